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
                if (
                    not (expected := isinstance(error, DrainfitError | OSError))
                    and sys.flags.dev_mode
                ):
                    raise
                errors += 1
                print(f"plot {name}, {error if expected else unexpected(error)}", file=sys.stderr)
                continue
            sizes = ", ".join(f"{key} {len(series):,}" for key, series in records.series.items())
            without = "auger holes only" if plot.is_field else "soil values only"
            print(f"plot {name}: {f'readings of {sizes}' if sizes else without}")
            for line in overview(records):
                print(f"  {line}")
            for found in records.checks:
                if found.verdict != "pass":
                    print(f"  {found.verdict}: {found.message}")
    print(f"{counted(len(study.plots), 'plot')} checked, {errors} with an error.")
    return 1 if errors else 0
