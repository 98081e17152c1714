"""Errors whose message is written for the user, and helpers to word them."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches
from typing import Any


class DrainfitError(ValueError):
    """Input that drainfit cannot use. The message names the place and the remedy.

    It is a ``ValueError``.

    Examples
    --------
    >>> import drainfit
    >>> try:
    ...     drainfit.equations.reaction_factor(4.63, drainable_porosity=5, spacing=90)
    ... except drainfit.DrainfitError as error:
    ...     print(error)
    drainable_porosity is 5, but must be under 1. For 5%, write 0.05.
    """


class NoAnswerError(DrainfitError):
    """Valid input that does not determine the answer asked for."""


class AmbiguousError(DrainfitError):
    """A file that reads in several ways. `options` are the values of the key that settles it."""

    def __init__(self, message: str, key: str = "", options: Sequence[Any] = ()) -> None:
        super().__init__(message)
        self.key, self.options = key, options


class DrainfitWarning(UserWarning):
    """A reason to doubt an answer, from a function whose result has no place for warnings.

    It is a ``UserWarning``.

    Examples
    --------
    To stop a script at any such warning:

    >>> import warnings, drainfit
    >>> warnings.simplefilter("error", drainfit.DrainfitWarning)
    """


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return a "Did you mean" sentence with a leading space, or "" if no choice is close."""
    by_folded = {choice.casefold(): choice for choice in choices}
    close = get_close_matches(word.casefold()[:200], by_folded, n=1, cutoff=0.6)
    return f' Did you mean "{by_folded[close[0]]}"?' if close else ""


def listing(items: Iterable[str], most: int = 45) -> str:
    """Join the distinct items with commas, and cut the list to a readable length."""
    distinct = [item[:100] for item in dict.fromkeys(items)]
    rest = f" and {len(distinct) - most} more" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + rest


def counted(count: int, noun: str) -> str:
    """Write a number with its noun in the singular or plural."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
