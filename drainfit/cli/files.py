"""drainfit read and drainfit frequency: look into a file without a config."""

import argparse
import sys
from typing import Any

from drainfit.cli.shared import NewCommand, as_option
from drainfit.errors import DrainfitError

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


def _add_source_options(parser: argparse.ArgumentParser, column_required: bool) -> None:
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


def add_commands(new: NewCommand) -> None:
    read = new(
        "read", "print a column as CSV time,value; without --column, list what the file holds"
    )
    _add_source_options(read, False)
    read.set_defaults(run=_read)
    frequency = new("frequency", "print the depth, duration and frequency of a rain record as CSV")
    _add_source_options(frequency, True)
    frequency.add_argument("--unit")
    frequency.add_argument(
        "--distribution", choices=("gumbel", "lognormal", "normal", "exponential"), default="gumbel"
    )
    frequency.add_argument("--days", type=int, nargs="+", default=[1, 2, 3, 5, 10, 30])
    frequency.add_argument(
        "--return-period", type=float, nargs="+", default=[2, 5, 10, 25], metavar="YEARS"
    )
    frequency.add_argument(
        "--months",
        type=int,
        nargs="+",
        choices=range(1, 13),
        default=list(range(1, 13)),
        metavar="MONTH",
    )
    frequency.add_argument("--confidence", type=float, default=0.9)
    frequency.set_defaults(run=_frequency)


def _source_keys(arguments: argparse.Namespace) -> dict[str, Any]:
    keys = {
        key: value for key in _SOURCE_KEYS if (value := getattr(arguments, key, None)) is not None
    }
    for condition in arguments.where:
        name, equals, value = condition.partition("=")
        if not equals:
            raise DrainfitError(f'--where takes COLUMN=VALUE, not "{condition}".')
        keys.setdefault("where", {}).setdefault(name, []).append(value)
    return keys


def _read(arguments: argparse.Namespace) -> int:
    from drainfit.records import listing
    from drainfit.records.extraction import Reader
    from drainfit.settings.messages import validated
    from drainfit.settings.source import Source

    reader = Reader()
    if arguments.column is None:
        print(*listing.describe(reader, arguments.file), sep="\n")
    else:
        sys.stdout.writelines(
            listing.readings_as_csv(reader, validated(Source, _source_keys(arguments), as_option))
        )
    for finding in reader.findings:
        print(f"{finding.verdict}: {finding.message}", file=sys.stderr)
    return 0


def _frequency(arguments: argparse.Namespace) -> int:
    from drainfit.design.rain_frequency import RainRecord
    from drainfit.records.extraction import Reader
    from drainfit.records.plot_records import read_weather
    from drainfit.results.writing import csv_text
    from drainfit.settings.criteria import Weather
    from drainfit.settings.drains import Drains
    from drainfit.settings.messages import validated
    from drainfit.settings.plot import Plot
    from drainfit.settings.series import SeriesSettings

    if min(arguments.days) < 1:
        raise DrainfitError("--days must be 1 or more.")
    reader, rain = Reader(), validated(SeriesSettings, _source_keys(arguments), as_option)
    series = read_weather(Weather(rain=rain), Plot.model_construct(drains=Drains()), reader)
    record = RainRecord(series["rain"], arguments.months)
    table = record.depth_duration_frequency(
        arguments.distribution, arguments.confidence, arguments.days, arguments.return_period
    )
    sys.stdout.write(csv_text(table.columns, table.rows))
    print(
        record.seasons.note,
        *(finding.message for finding in reader.findings),
        sep="\n",
        file=sys.stderr,
    )
    return 0
