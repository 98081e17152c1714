"""Keeps the failure of one plot from stopping the others."""

import traceback
from collections.abc import Callable
from typing import TypeVar

from drainfit.errors import DrainfitError

Result = TypeVar("Result")


def attempt(name: str, step: str, work: Callable[[], Result]) -> tuple[Result | None, str]:
    """The work's result, or the sentence for status.csv.

    A full disk or lack of memory is not the plot's fault: that fails the job, so it runs again.
    """
    try:
        return work(), ""
    except (OSError, MemoryError):
        raise
    except DrainfitError as error:
        message = f"plot {name}, {error}"
        print(message)
    except Exception as error:
        traceback.print_exc()
        message = (
            f"plot {name}: drainfit failed in its {step} step ({type(error).__name__}: {error}). "
            f"This is a fault in drainfit; please report it with the plot's logs/{step}.log."
        )
    return None, message
