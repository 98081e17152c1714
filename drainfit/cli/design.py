"""drainfit design: calculate one design from given soil values, without field data."""

import argparse
import json
from typing import TYPE_CHECKING, Any, get_args

from drainfit.cli.shared import NewCommand
from drainfit.config.names import MethodName
from drainfit.errors import DrainfitError

if TYPE_CHECKING:
    from drainfit.design import Solution

# By heading: each option with its key in a scenario and its help.
_OPTIONS = {
    "criterion (leave out one of the first three to solve for it)": (
        ("--spacing", "spacing", "m"),
        ("--discharge", "discharge", "m/d"),
        ("--water-table-depth", "water_table_depth", "m below the surface, midway"),
        ("--head", "head", "m above drain level, in place of the depth"),
    ),
    "drains": (
        ("--drain-depth", "drain_depth", "m to the water level in the drain or well"),
        ("--radius", "radius", "m, of a pipe or well"),
        ("--trench-width", "trench_width", "m, of a permeable trench around the pipe"),
        ("--ditch-width", "ditch.bottom_width", "m, at the bottom"),
        ("--ditch-water-depth", "ditch.water_depth", "m"),
        ("--ditch-side-slope", "ditch.side_slope", "horizontal m for each vertical m"),
        ("--entrance-resistance", "entrance_resistance", "d/m"),
        (
            "--geometry-factor",
            "geometry_factor",
            "Ernst's a, in place of Table 8.2 of Ritzema (1994)",
        ),
    ),
    "glover_dumm": (
        ("--initial-water-table-depth", "initial_water_table_depth", "m below the surface"),
        ("--days", "days", "days allowed for the fall to --water-table-depth"),
        ("--drainable-porosity", "drainable_porosity", "such as 0.05"),
    ),
    "wells and welldrain": (
        ("--pattern", "wells.pattern", "triangular, square or rectangular"),
        ("--line-spacing", "wells.line_spacing", "m between the lines of a rectangular field"),
        ("--well-bottom", "wells.bottom", "m, if above the impermeable layer"),
        ("--aquitard-resistance", "wells.aquitard_resistance", "d"),
    ),
    "interceptor": (
        ("--slope", "interceptor.slope", "of the impermeable layer"),
        ("--uphill-length", "interceptor.uphill_length", "m"),
    ),
    "pipe size": (
        ("--lateral-slope", "lateral.slope", "lists the greatest length of each pipe"),
        ("--lateral-length", "lateral.length", "m; gives the diameter needed"),
        ("--roughness", "lateral.roughness", "Manning's n"),
    ),
}
_UNITS = {
    "discharge": "m/d",
    "well_discharge": "m³/d",
    "inflow": "m²/d",
    "intercepted": "m²/d",
    "reaction_factor": "1/d",
    "conductivity_factor": "",
}


def add_command(new: NewCommand) -> None:
    parser = new("design", "calculate one design from given soil values, without field data")
    parser.epilog = "A length or rate may carry its own unit, as in --discharge 7mm/d."
    parser.add_argument(
        "--method",
        # A design from weather needs records.
        choices=[method for method in get_args(MethodName) if method != "weather"],
        type=lambda text: text.lower().replace("-", "_"),
        help="default: the one that fits the soil",
    )
    parser.add_argument(
        "--layer",
        action="append",
        required=True,
        metavar="BOTTOM:KH[:KV]",
        help="m and m/d, from the top down; the last BOTTOM may be deep",
    )
    parser.add_argument(
        "--solve-conductivity",
        action="store_true",
        help="find the factor on K that fits a given spacing, discharge and water table",
    )
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    for heading, options in _OPTIONS.items():
        group = parser.add_argument_group(heading)
        for flag, key, about in options:
            group.add_argument(flag, dest=key, metavar="X", help=about)
    parser.add_argument(
        "--diameter",
        action="append",
        dest="lateral.diameters",
        metavar="X",
        help="m, the inside diameter of a pipe to choose from",
    )
    parser.set_defaults(run=_design)


def _design(arguments: argparse.Namespace) -> int:
    from drainfit.design import calculate

    flags = {key: flag for options in _OPTIONS.values() for flag, key, _ in options}
    keys: dict[str, Any] = {}
    for key in (*flags, "method", "lateral.diameters"):
        if (value := getattr(arguments, key)) is not None:
            group, _, name = key.rpartition(".")
            (keys.setdefault(group, {}) if group else keys)[name] = value
    layers = [
        ["deep" if part == "inf" else part for part in layer.split(":")]
        for layer in arguments.layer
    ]
    if any(len(layer) not in (2, 3) for layer in layers):
        raise DrainfitError("--layer takes BOTTOM:KH or BOTTOM:KH:KV, such as 6.8:0.14.")
    try:
        solution = calculate(layers, solve_conductivity=arguments.solve_conductivity, **keys)
    except DrainfitError as error:
        lines = [line.partition(": ") for line in str(error).splitlines()]
        raise DrainfitError(
            "\n".join(flags.get(key, key) + colon + rest for key, colon, rest in lines)
        ) from None
    print(json.dumps(vars(solution), indent=1) if arguments.json else _as_text(solution))
    return 0


def _as_text(solution: "Solution") -> str:
    values = {
        key: getattr(solution, key) for key in ("spacing", "discharge", "head", "water_table_depth")
    }
    lines = [f"{'method':<26}{solution.method}"]
    lines += [
        f"{key.replace('_', ' '):<26}{value:.4g} {_UNITS.get(key, 'm')}".rstrip()
        for key, value in (values | solution.details).items()
        if value is not None
    ]
    for heading, rows in (
        ("distance (m)  height (m)", solution.profile[::2]),
        ("diameter (m)  greatest length (m)", solution.laterals),
    ):
        if rows:
            lines += ["", heading, *(f"{first:12.3f}  {second:10.3f}" for first, second in rows)]
    lines += [f"warning: {text}" for text in solution.warnings]
    return "\n".join([*lines, *(f"note: {text}" for text in solution.notes)])
