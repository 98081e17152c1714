"""SWAP's drainage file, with the fitted curve as its table of flux against groundwater level."""

import re
import textwrap
import unicodedata

import numpy as np

from drainfit.arrays import Floats
from drainfit.installation import VERSION
from drainfit.report.exports.relation import Relation

# SWAP's limits: the rows of the table, the spacing [m] and the flux [cm/d].
ROWS, SPACINGS, MOST_FLUX = 25, (1, 1000), 1000
_ASSUMED = (
    "In the .swp file, SWDRA = 1, and DRFIL = 'swap' names this file.",
    "The soil profile reaches below {depth:.0f} cm, the level at which the drains start to flow.",
    "SWAP's groundwater level stands for the water table midway between the drains.",
    "Seepage is not in this table. Give it as the bottom boundary.",
    "The water leaves from the bottom of the profile (SWDIVD = 0). So SWAP may stop unless each "
    "layer under the water table has a saturated conductivity above the highest flux. The travel "
    "times of solutes are not those of real drains.",
    "The table holds for these drains only, and LM1 does not change it.",
)


def _heads(relation: Relation) -> Floats:
    """Whole millimetres from the surface down, added where straight lines miss the curve most."""
    heads = np.arange(round(1000 * relation.depth) + 1) / 1000
    flows, chosen = relation.discharge(heads), [0, heads.size - 1]
    # A trickle may be a little off.
    scale = flows + 0.01 * relation.discharge(np.array(relation.observed[1:])) + 1e-12
    while len(chosen) < ROWS:
        missed = np.abs(np.interp(heads, heads[chosen], flows[chosen]) - flows) / scale
        if missed.max() < 1e-3:
            break
        chosen = sorted([*chosen, int(missed.argmax())])
    return heads[chosen[::-1]]


def _comment(text: str, lead: str = "* ") -> str:
    return textwrap.fill(text, 90, initial_indent=lead, subsequent_indent="*".ljust(len(lead)))


def drainage_file(relation: Relation, name: str) -> str:
    """In ASCII, with a point in every real, since SWAP stops at anything else."""
    name = re.sub(
        r"[^ -~]", "?", re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", name))
    )
    heads, depth = _heads(relation), 100 * relation.depth
    fluxes = np.minimum(100 * relation.discharge(heads), MOST_FLUX)
    deepest, shallowest = (depth - 100 * head for head in relation.observed)
    about = (
        f"Drainage of plot {name[:60]} for SWAP 4.2.0, from drainfit {VERSION}.",
        "The table is the fitted steady discharge, with any entrance resistance in it. It rests on "
        f"water tables {shallowest:.0f} to {deepest:.0f} cm deep, and is extrapolated beyond.",
        *(
            [f"The pipes carry {100 * relation.capacity:.3g} cm/d at most."]
            if relation.capacity
            else []
        ),
        *relation.cautions,
    )
    rows = zip(fluxes, 100 * heads - depth, strict=True)
    lines = (
        *map(_comment, about),
        "*",
        "* What this file assumes:",
        *(_comment(text.format(depth=depth), "* - ") for text in _ASSUMED),
        "",
        "  DRAMET = 1",
        "  SWDIVD = 0",
        "  SWDISLAY = 0",
        f"  LM1 = {np.clip(relation.curve.spacing, *SPACINGS):.2f}",
        "",
        "* Flux in cm/d, and groundwater level in cm, negative below the surface.",
        "     QDRAIN      GWL",
        *(f"{flux:11.6f} {round(level, 1) + 0:8.1f}" for flux, level in rows),
        "* End of table",
    )
    return "\n".join(lines) + "\n"
