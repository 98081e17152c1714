"""Rendering the templates, with the labels of parameters and methods that all pages share."""

import base64
import re
from collections.abc import Mapping
from functools import cache
from importlib.util import find_spec
from itertools import cycle
from operator import contains
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import quote

from jinja2 import Environment, FileSystemBytecodeCache, FileSystemLoader, StrictUndefined
from markupsafe import Markup, escape

from drainfit.calibration.hindcast import LARGEST_MISS
from drainfit.config.scenario import Scenario
from drainfit.design.criteria.demand import month_names
from drainfit.design.methods import METHODS, STEADY, TITLES
from drainfit.design.uncertainty.draws import ERROR_PER_LOG_HEAD, ERROR_PER_MOVE, LEAST_MOVE
from drainfit.design.uncertainty.soil_cases import ENTRANCE_SHARE
from drainfit.installation import VERSION
from drainfit.report.shown_units import Units, plain, with_interval
from drainfit.report.style import Picture
from drainfit.results.layout import SCRATCH
from drainfit.site.pooling import SHARED_BY_YEARS
from drainfit.stats.random_effects import PRIOR_SD_OF_LOG_TAU
from drainfit.stats.resampling import DRAWS

# The paragraphs of methods take these from the code that uses them, so that both agree.
CONSTANTS = {
    "draws": DRAWS,
    "entrance_share": ENTRANCE_SHARE,
    "largest_miss": LARGEST_MISS,
    "least_move": LEAST_MOVE,
    "per_extrapolation": ERROR_PER_LOG_HEAD,
    "per_move": ERROR_PER_MOVE,
    "shared_by_years": SHARED_BY_YEARS,
    "sd_of_log_tau": PRIOR_SD_OF_LOG_TAU,
}
# The folder and the file in which the pages of a study find Bokeh's script.
SCRIPTS, LIBRARY = "scripts", "bokeh.js"
# For each parameter: its label, its unit as shown, and the factor from the stored unit to that.
PARAMETERS = {
    "k_effective": ("Effective conductivity, K", "m/d", 1),
    "k_above": ("Conductivity above drain level, Ka", "m/d", 1),
    "k_gradient": ("Gradient of Ka with height, λ", "m/d per m", 1),
    "k_below": ("Conductivity below drain level, Kb", "m/d", 1),
    "transmissivity": ("Transmissivity below drain level, Kb·d", "m²/d", 1),
    "k_auger_hole": ("Conductivity in auger holes", "m/d", 1),
    "conductance": ("Conductance, q/h", "mm/d per m", 1000),
    "reaction_factor": ("Reaction factor, α", "1/d", 1),
    "drainable_porosity": ("Drainable porosity, μ", "%", 100),
    "entrance_resistance": ("Entrance resistance", "d/m", 1),
    "drain_level": ("Depth at which flow starts", "m", 1),
    "crest_offset": ("Depth of the weir's crest below its setting", "m", 1),
    "capacity": ("Capacity of the pipe", "mm/d", 1000),
    "bypass_share": ("Share of the rain that bypasses the soil", "%", 100),
    "break_head": ("Head at which a more permeable layer begins", "m", 1),
    "recession_break_head": ("Head at the breakpoint of the recessions", "m", 1),
    "seepage": ("Downward seepage", "mm/d", 1000),
    "critical_depth": ("Critical depth for the crop", "m", 1),
    "head_loss_vertical": ("Head lost in vertical flow", "m", 1),
    "head_loss_soil": ("Head lost in the soil", "m", 1),
    "head_loss_entrance": ("Head lost on entering the drain", "m", 1),
    "head_loss_pipe": ("Head lost in the pipe", "m", 1),
    "aquifer_transmissivity": ("Transmissivity of the aquifer, KH", "m²/d", 1),
    "storativity": ("Storativity, S", "", 1),
    "storativity_ratio": ("Ratio of storativity in recovery to that in pumping, S′/S", "", 1),
    "aquitard_resistance": ("Resistance of the aquitard, c", "d", 1),
    "drainage_intensity": ("Drainage intensity, DI", "mm/d", 1000),
    "drainage_coefficient": ("Drainage coefficient, DC", "mm/d", 1000),
    "kirkham_coefficient": ("Kirkham coefficient, KC", "mm/d", 1000),
}
_SPELLINGS = {
    "zeeuw_hellinga": "De Zeeuw-Hellinga",
    "two_way": "Two-way",
    "de_glee": "De Glee",
    "hantush_jacob": "Hantush-Jacob",
}


class Pooling(NamedTuple):
    """The settings with which sites were pooled and designed."""

    between_plots: float
    seed: int
    scenarios: Mapping[str, Scenario]


def method_title(method: str) -> str:
    base, _, case = method.rpartition("_")
    if case in ("shallow", "deep") and base in TITLES:
        return f"{TITLES[base]}, {case} impermeable layer"
    return TITLES.get(method) or _SPELLINGS.get(method) or words(method)


def words(name: str) -> str:
    text = name.replace("_", " ")
    return text[:1].upper() + text[1:]


def _labelled(rows: str, headings: list[str]) -> Markup:
    """Label each cell with its column's heading, for narrow screens that stack a row's cells."""
    labels = cycle(escape(heading.removeprefix("#")) for heading in headings)
    return Markup(
        re.sub(r"<t[dh](?=[ >])", lambda tag: f'{tag[0]} data-label="{next(labels)}"', rows)
    )


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).with_name("templates")),
        autoescape=True,
        # Compiling the templates again for each plot would take a tenth of its report.
        bytecode_cache=FileSystemBytecodeCache(str(SCRATCH.absolute()))
        if SCRATCH.is_dir()
        else None,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "plain": plain,
        "labelled": _labelled,
        "words": words,
        "method": method_title,
        "month_names": month_names,
        "link": lambda name: quote(name, safe=""),
        "base64": lambda content: base64.b64encode(content).decode(),
    }
    environment.tests["contains"] = contains
    environment.globals |= {
        "with_interval": with_interval,
        "version": VERSION,
        "CONSTANTS": CONSTANTS,
        "METHODS": METHODS,
        "STEADY": STEADY,
    }
    return environment


def render(template: str, units: Units, **values: Any) -> str:
    shown = {
        name: (label, units.name(unit), factor * units.factor(unit))
        for name, (label, unit, factor) in PARAMETERS.items()
    }
    return _environment().get_template(template).render(u=units, PARAMETERS=shown, **values)


def library() -> bytes:
    """Return Bokeh's JavaScript, without the slow import of its Python package."""
    spec = find_spec("bokeh")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("No module named 'bokeh'")
    folder = Path(spec.origin).parent / "server" / "static" / "js"
    return b"\n".join((folder / name).read_bytes() for name in ("bokeh.min.js", "bokeh-api.min.js"))


def as_files(pictures: list[Picture]) -> dict[str, bytes]:
    return {
        f"{picture.name}.{kind}": content
        for picture in pictures
        for kind, content in {"png": picture.png, "svg": picture.svg}.items()
    }
