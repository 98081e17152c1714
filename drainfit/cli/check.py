"""drainfit check: validate the config and every input, and fit nothing."""

import argparse
import sys
import tempfile
from pathlib import Path

from drainfit.cli.in_snakemake import configured_study
from drainfit.cli.shared import NewCommand, add_config_option, unexpected
from drainfit.errors import DrainfitError, counted


def add_command(new: NewCommand) -> None:
    parser = new("check", "validate the config and every input, and fit nothing")
    add_config_option(parser)
    parser.set_defaults(run=_check)


def _check(arguments: argparse.Namespace) -> int:
    from drainfit.records.listing import overview
    from drainfit.records.read import read_records, read_scenario
    from drainfit.records.reader import Reader

    study, errors = configured_study(arguments.configfile)[0], 0
    with tempfile.TemporaryDirectory() as workbooks:
        for name, plot in study.plots.items():
            try:
                records = read_records(plot, Reader(Path(workbooks)))
                for title, scenario in study.scenarios_of(name).items():
                    read_scenario(title, scenario, plot, records, Path(workbooks))
            except Exception as error:
                message = error if isinstance(error, DrainfitError | OSError) else unexpected(error)
                errors += 1
                print(f"plot {name}, {message}", file=sys.stderr)
                continue
            sizes = ", ".join(f"{key} {len(series):,}" for key, series in records.series.items())
            without = "auger holes only" if plot.is_field else "soil values only"
            print(f"plot {name}: {f'readings of {sizes}' if sizes else without}")
            for line in overview(records):
                print(f"  {line}")
            for check in records.checks:
                if check.verdict != "pass":
                    print(f"  {check.verdict}: {check.message}")
    print(f"{counted(len(study.plots), 'plot')} checked, {errors} with an error.")
    return 1 if errors else 0
