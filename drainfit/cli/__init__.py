"""The command line. Each command imports what it needs only when it runs."""

import argparse
import io
import os
import sys
from collections.abc import Sequence

from drainfit.cli import check, design, frequency, init, leaching, pumping_test, read, update
from drainfit.cli.shared import unexpected
from drainfit.errors import DrainfitError
from drainfit.installation import VERSION

BAD_INPUT = 2
# EX_SOFTWARE of sysexits.h.
INTERNAL_ERROR = 70


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="drainfit", description="From drainage records to drain spacings.", allow_abbrev=False
    )
    parser.add_argument("--version", action="version", version=f"drainfit {VERSION}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in (init, read, frequency, check, update, design, leaching, pumping_test):
        module.add_command(
            lambda name, about: commands.add_parser(
                name, help=about, description=about, allow_abbrev=False
            )
        )
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    arguments = build_parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A console or a cron job may not have UTF-8.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        return int(arguments.run(arguments))
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except (DrainfitError, OSError) as error:
        print(f"drainfit: {error}", file=sys.stderr)
        return BAD_INPUT
    except Exception as error:
        print(f"drainfit: {unexpected(error)}", file=sys.stderr)
        return INTERNAL_ERROR
