"""The design methods by name. Each module here lists its instances of `DesignMethod` in `METHODS`,
and is imported automatically. A config may name those in `MethodName`."""

import pkgutil
from importlib import import_module
from typing import get_args

from drainfit.config.names import MethodName
from drainfit.design.methods.base import DesignMethod

METHODS: dict[str, DesignMethod] = {
    method.name: method
    for module in pkgutil.iter_modules(__path__)
    for method in getattr(import_module(f"{__name__}.{module.name}"), "METHODS", ())
}
STEADY = tuple(name for name in get_args(MethodName) if METHODS[name].kind == "steady")
# Two further rows of design.csv are one of the methods on changed inputs.
TITLES = {name: method.title for name, method in METHODS.items()} | {
    "hooghoudt_ideal_drains": "Hooghoudt, without entrance resistance",
    "energy_calibrated": "Energy balance, recalibrated",
}
