"""What the commands share."""

import argparse
from collections.abc import Callable
from typing import Any

from drainfit.errors import DrainfitError

NewCommand = Callable[[str, str], argparse.ArgumentParser]
_SOURCE_KEYS = (
    "file",
    "column",
    "unit",
    "time",
    "date_format",
    "timezone",
    "sheet",
    "decimal",
    "missing",
)


def add_config_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--configfile", nargs="+", default=[], metavar="FILE", help="in place of config/config.yaml"
    )


def as_option(path: tuple[str | int, ...]) -> str:
    """The option that a key of the settings came from."""
    return f"--{str(path[0]).replace('_', '-')}" if path else ""


def unexpected(error: Exception) -> str:
    """The last resort, for a fault that is drainfit's and not the input's."""
    return (
        f"stopped by {type(error).__name__}: {str(error)[:300].rstrip('.')}. This is a "
        "fault of the program. Please report it with the traceback, which PYTHONDEVMODE=1 shows."
    )


def add_source_options(parser: argparse.ArgumentParser, column_required: bool) -> None:
    parser.add_argument("file", metavar="FILE", help="a path or a glob")
    parser.add_argument("--column", required=column_required, metavar="NAME")
    parser.add_argument(
        "--time", action="append", metavar="NAME", help="a column that holds the time, or none"
    )
    parser.add_argument("--date-format", metavar="FORMAT", help="such as DD/MM/YYYY")
    parser.add_argument("--timezone", metavar="ZONE", help="such as +01:00 or Europe/Amsterdam")
    parser.add_argument("--sheet", action="append", metavar="NAME")
    parser.add_argument("--where", action="append", default=[], metavar="COLUMN=VALUE")
    parser.add_argument("--decimal", choices=".,")
    parser.add_argument("--missing", action="append", metavar="CODE")


def source_keys(arguments: argparse.Namespace) -> dict[str, Any]:
    keys = {
        key: value for key in _SOURCE_KEYS if (value := getattr(arguments, key, None)) is not None
    }
    for condition in arguments.where:
        name, equals, value = condition.partition("=")
        if not equals:
            raise DrainfitError(f'--where takes COLUMN=VALUE, not "{condition}".')
        keys.setdefault("where", {}).setdefault(name, []).append(value)
    return keys
