"""drainfit pumping-test: fit an aquifer's parameters to one test, without a config."""

import argparse
import json
from pathlib import Path
from typing import get_args

from drainfit.cli.shared import NewCommand, as_option
from drainfit.config.names import PumpingMethod
from drainfit.errors import DrainfitError

_OPTIONS = {
    "rate": "m³/d, or with a unit",
    "distance": "m from the pumped well; its radius, if that one was read",
    "pumped": "how long the pump ran before a recovery or one round of readings, such as 600min",
    "thickness": "m, of an unconfined aquifer, to correct the drawdowns",
    "well_loss": "m, to take off the drawdowns",
    "start": "leave out readings before this time, or nearer than this; such as 10min",
    "drawdown_column": "the column to use, where the file has several",
    "unit": "of lengths whose header states none",
}


def add_command(new: NewCommand) -> None:
    parser = new("pumping-test", "fit an aquifer to drawdowns against time or distance")
    parser.add_argument("file", metavar="FILE")
    parser.add_argument(
        "--method",
        required=True,
        choices=get_args(PumpingMethod),
        type=lambda text: text.lower().replace("-", "_"),
    )
    for key, about in _OPTIONS.items():
        parser.add_argument(as_option((key,)), metavar="X", required=key == "rate", help=about)
    parser.add_argument("--figure", type=Path, metavar="FILE", help="ending in .png, .svg or .pdf")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.set_defaults(run=_fit)


def _fit(arguments: argparse.Namespace) -> int:
    from drainfit.calibration.pumping_test import fit_pumping_test
    from drainfit.config.messages import validated
    from drainfit.config.plot import PumpingTest
    from drainfit.findings import UNITS
    from drainfit.records.reader import Reader
    from drainfit.records.sheets import read_drawdowns

    if arguments.figure and arguments.figure.suffix not in (".png", ".svg", ".pdf"):
        raise DrainfitError("--figure must end in .png, .svg or .pdf.")
    keys = {key: text for key in ("file", "method", *_OPTIONS) if (text := vars(arguments)[key])}
    test = validated(PumpingTest, keys, as_option)
    fit = fit_pumping_test(test, read_drawdowns(Reader(), test), 0.9)
    if arguments.figure:
        from drainfit.report.field_figures import pumping_test

        pumping_test(fit, test).figure.savefig(arguments.figure)
    rows = {
        row.parameter.removeprefix("aquifer_"): row
        for row in fit.findings.parameters
        if row.method == test.method
    }
    if arguments.json:
        values = {name: row.estimate for name, row in rows.items()}
        intervals = {name: [row.lower, row.upper] for name, row in rows.items()}
        checks = {
            f"{verdict}s": [c.message for c in fit.findings.checks if c.verdict == verdict]
            for verdict in ("warning", "note")
        }
        output = {"method": test.method, **values, "limits": intervals, **checks}
        print(json.dumps(output, indent=1))
        return 0
    for name, row in rows.items():
        span = f"(90%: {row.lower:.4g} to {row.upper:.4g})" if row.lower and row.upper else ""
        unit = UNITS[row.parameter].strip("-")
        parts = f"{row.estimate:.4g}", unit, span, row.note
        print(f"{name.replace('_', ' '):<22}{' '.join(filter(None, parts))}")
    for check in fit.findings.checks:
        print(f"{check.verdict}: {check.message}")
    return 0
