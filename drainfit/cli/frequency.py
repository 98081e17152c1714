"""drainfit frequency: depth, duration and frequency of a rain record."""

import argparse
import sys
from typing import get_args

from drainfit.cli.shared import NewCommand, add_source_options, as_option, source_keys
from drainfit.config.names import Distribution
from drainfit.errors import DrainfitError


def add_command(new: NewCommand) -> None:
    parser = new("frequency", "print the depth, duration and frequency of a rain record as CSV")
    add_source_options(parser, True)
    add, months = parser.add_argument, list(range(1, 13))
    add("--unit", help="of the rain, if the file states none")
    add("--distribution", choices=get_args(Distribution), default="gumbel", help="default: gumbel")
    add("--days", type=int, nargs="+", help="the durations")
    add("--return-period", type=float, nargs="+", metavar="YEARS", help="the return periods")
    about = "the season, as months from 1 to 12; default: the whole year"
    add("--months", type=int, nargs="+", choices=months, default=months, metavar="M", help=about)
    add("--confidence", type=float, default=0.9, help="of the intervals; default: 0.9")
    parser.set_defaults(run=_frequency)


def _frequency(arguments: argparse.Namespace) -> int:
    from drainfit.config.criteria import WeatherSeries
    from drainfit.config.drains import Drains
    from drainfit.config.messages import validated
    from drainfit.config.plot import Plot
    from drainfit.config.series import SeriesSettings
    from drainfit.design.criteria.rain_frequency import DURATIONS, RETURN_PERIODS, RainRecord
    from drainfit.records.read import read_weather
    from drainfit.records.reader import Reader
    from drainfit.results.writing import csv_text

    days, periods = arguments.days or DURATIONS, arguments.return_period or RETURN_PERIODS
    if min(days) < 1:
        raise DrainfitError("--days must be 1 or more.")
    reader, rain = Reader(), validated(SeriesSettings, source_keys(arguments), as_option)
    series = read_weather(WeatherSeries(rain=rain), Plot.model_construct(drains=Drains()), reader)
    record = RainRecord(series["rain"], arguments.months)
    table = record.depth_duration_frequency(
        arguments.distribution, arguments.confidence, days, periods
    )
    sys.stdout.write(csv_text(table.columns, table.rows))
    notes = [record.seasons.note, *(finding.message for finding in reader.findings)]
    print(*notes, sep="\n", file=sys.stderr)
    return 0
