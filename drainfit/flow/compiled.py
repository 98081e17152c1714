"""Loops that numba compiles."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

from numba import njit

Function = TypeVar("Function", bound=Callable[..., object])
# Division gives infinity as in NumPy, and may become multiplication by a reciprocal.
_OPTIONS: dict[str, Any] = {"error_model": "numpy", "fastmath": {"arcp"}}


def compiled(function: Function) -> Function:
    """Compile a function at its first call, and cache it on disk where that is possible."""
    try:
        return cast(Function, njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        # Neither the package's folder nor the home folder can be written.
        return cast(Function, njit(**_OPTIONS)(function))
