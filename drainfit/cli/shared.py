"""The options and error messages that several commands share."""

import argparse
import sys
from collections.abc import Callable
from typing import Any

from drainfit.errors import DrainfitError

NewCommand = Callable[[str, str], argparse.ArgumentParser]
_SOURCE_KEYS = "file column unit time date_format timezone sheet decimal missing"


def add_config_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--configfile", nargs="+", default=[], metavar="FILE", help="in place of config/config.yaml"
    )


def as_option(path: tuple[str | int, ...]) -> str:
    """Return the command-line option for a config key, to name it in an error message."""
    return f"--{str(path[0]).replace('_', '-')}" if path else ""


def unexpected(error: Exception) -> str:
    """Describe a fault of drainfit itself. In Python's development mode, raise it instead."""
    if sys.flags.dev_mode:
        raise error
    return (
        f"stopped by {type(error).__name__}: {str(error)[:300].rstrip('.')}. This is a "
        "fault of the program. Please report it with the traceback, which PYTHONDEVMODE=1 shows."
    )


def add_source_options(parser: argparse.ArgumentParser, column_required: bool) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="a path or a glob")
    add("--column", required=column_required, metavar="NAME", help="the column with the values")
    add("--time", action="append", metavar="NAME", help="a column that holds the time, or none")
    add("--date-format", metavar="FORMAT", help="such as DD/MM/YYYY")
    add("--timezone", metavar="ZONE", help="such as +01:00 or Europe/Amsterdam")
    add("--sheet", action="append", metavar="NAME", help="a sheet of a workbook to read")
    add("--where", action="append", default=[], metavar="COLUMN=VALUE", help="the rows to read")
    add("--decimal", choices=".,", help="the decimal mark")
    add("--missing", action="append", metavar="CODE", help="a code for a missing value")


def source_keys(arguments: argparse.Namespace) -> dict[str, Any]:
    given = vars(arguments)
    keys = {key: given[key] for key in _SOURCE_KEYS.split() if given.get(key) is not None}
    for condition in arguments.where:
        name, equals, value = condition.partition("=")
        if not equals:
            raise DrainfitError(f'--where takes COLUMN=VALUE, not "{condition}".')
        keys.setdefault("where", {}).setdefault(name, []).append(value)
    return keys
