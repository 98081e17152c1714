"""drainfit leaching: the water that must percolate to hold the root zone's salinity."""

import argparse
import json

from drainfit.cli.shared import NewCommand, as_option

_REQUIRED = {
    "deficit": "evaporation less rain, in m or with a unit",
    "ec_water": "ECi of the irrigation water, in dS/m",
    "ec_soil": "ECe that the crop tolerates, in dS/m",
}
_OPTIONAL = {
    "efficiency": "the share of the irrigation water that mixes with soil water; default: 1",
    "layers": "1, or 4 for a root zone that is saltier below; default: 1",
    "capillary_rise": "m, of groundwater that seeps in",
    "ec_groundwater": "dS/m, of the groundwater that seeps in",
}


def add_command(new: NewCommand) -> None:
    parser = new("leaching", "calculate the leaching requirement of irrigated land")
    for key, about in (_REQUIRED | _OPTIONAL).items():
        parser.add_argument(as_option((key,)), metavar="X", required=key in _REQUIRED, help=about)
    parser.add_argument("--json", action="store_true", help="print the result as JSON")
    parser.set_defaults(run=_leaching)


def _leaching(arguments: argparse.Namespace) -> int:
    from drainfit.config.criteria import Leaching
    from drainfit.config.messages import validated
    from drainfit.design.criteria.irrigation import leaching_notes
    from drainfit.flow.salt import leaching_requirement

    keys = {key: text for key in _REQUIRED | _OPTIONAL if (text := getattr(arguments, key))}
    asked = validated(Leaching, keys, as_option)
    leaching = leaching_requirement(
        asked.deficit,
        asked.ec_water,
        asked.ec_soil,
        asked.efficiency,
        int(asked.layers),
        asked.capillary_rise,
        asked.ec_groundwater or 0,
    )
    irrigation = asked.deficit + leaching
    fraction = leaching / irrigation if irrigation else 0.0
    notes = leaching_notes(fraction, asked.efficiency, int(asked.layers))
    if arguments.json:
        amounts = {"leaching": leaching, "irrigation": irrigation, "leaching_fraction": fraction}
        print(json.dumps({**amounts, "notes": notes}, indent=1))
    else:
        print(f"{leaching:.3f} m must percolate: {fraction:.0%} of {irrigation:.3f} m irrigated.")
        print(*(f"note: {text}" for text in notes), sep="\n")
    return 0
