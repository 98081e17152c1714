"""From drain discharge and water-table records to conductivity and drain spacing.

The public Python interface is the names below, and the modules `drainfit.equations`,
`drainfit.stats` and `drainfit.design`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from drainfit.errors import DrainfitError, DrainfitWarning
from drainfit.installation import VERSION, workflow_file

if TYPE_CHECKING:
    from drainfit import design, equations, stats  # noqa: F401
    from drainfit.api.calibrating import calibrate
    from drainfit.api.finished_run import open_results
    from drainfit.api.fitted_site import pool
    from drainfit.api.reading import read

__version__ = VERSION
__all__ = [
    "DrainfitError",
    "DrainfitWarning",
    "calibrate",
    "open_results",
    "pool",
    "read",
    "workflow_file",
]
# These bring in pandas, so each is imported at its first use.
_MODULES = {
    "calibrate": "calibrating",
    "open_results": "finished_run",
    "pool": "fitted_site",
    "read": "reading",
}
_PUBLIC_MODULES = ("design", "equations", "stats")


def __getattr__(name: str) -> Any:
    if name in _PUBLIC_MODULES:
        return import_module(f"drainfit.{name}")
    if name not in _MODULES:
        raise AttributeError(f"module 'drainfit' has no attribute {name!r}")
    return getattr(import_module(f"drainfit.api.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__, *_PUBLIC_MODULES})
