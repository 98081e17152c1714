"""A plot's page with its figures, and the page of a plot that ended in an error."""

import base64
from dataclasses import dataclass, replace
from itertools import chain
from math import inf

import matplotlib as mpl
import numpy as np

from drainfit.area.analysis import Analysis
from drainfit.area.ranking import ranked_warnings
from drainfit.area.summary import Summary
from drainfit.calibration.conductivity.rows import NO_PATTERN
from drainfit.calibration.events.readings import Use
from drainfit.calibration.result import Calibration
from drainfit.config.scenario import Scenario
from drainfit.design.result import Answer
from drainfit.findings import Parameter
from drainfit.report.design_figures import design_figures
from drainfit.report.explorer import explorer_data
from drainfit.report.exports import SWAP_FILE, exports
from drainfit.report.field_figures import pumping_test, row_of_wells
from drainfit.report.fit_figures import (
    conductivity_regression,
    fit_figures,
    hindcast_figures,
    recession_regression,
)
from drainfit.report.pages import LIBRARY, SCRIPTS, library, method_title, render
from drainfit.report.record_figures import durations, hydrographs, transient
from drainfit.report.references import BIBTEX_FILE, Citations
from drainfit.report.shown_units import Units
from drainfit.report.sliders import slider_data
from drainfit.report.style import STYLE, Picture, in_units
from drainfit.results.layout import safe_names

# Estimates within this share of the adopted one are said to agree with it.
ALIKE = 0.1
BANNER = "<!-- banner -->"


def safe_to_lay(answer: Answer, scenario: Scenario, units: Units) -> float | None:
    """Round the safe spacing [m] down to a standard one."""
    if answer.safe is None:
        return None
    if scenario.standard_spacings:
        return max(
            (size for size in scenario.standard_spacings if size <= answer.safe), default=None
        )
    return units.rounded_down(answer.safe)


def how_they_differ(rows: dict[str, Parameter], adopted: str) -> str:
    """Say how far the estimates of one parameter, by estimator, lie from the adopted one."""
    if adopted not in rows or len(rows) < 2:
        return ""
    chosen, others = rows[adopted], {name: row for name, row in rows.items() if name != adopted}
    excess = {name: row.estimate / chosen.estimate - 1 for name, row in others.items()}
    if (largest := max(map(abs, excess.values()))) <= ALIKE:
        return f"The other estimates lie within {max(largest, 0.01):.0%} of the adopted value."
    sentence = " and ".join(
        f"the {method_title(name).lower()} estimate lies {abs(excess[name]):.0%} "
        + ("above" if excess[name] > 0 else "below")
        for name in dict.fromkeys(pick(excess, key=excess.__getitem__) for pick in (min, max))
    )
    between = " The others lie between these two." * (len(others) > 2)
    apart = [
        method_title(name).lower()
        for name, row in others.items()
        if (row.lower or 0) > (chosen.upper or inf) or (row.upper or inf) < (chosen.lower or 0)
    ]
    overlap = (
        f" These intervals do not overlap the adopted one: {', '.join(apart)}." if apart else ""
    )
    return f"T{sentence[1:]} the adopted value.{between}{overlap}"


@dataclass(frozen=True)
class Figures:
    """The figures of a page, by the section or the scenario that shows them."""

    parts: dict[str, list[Picture]]
    designs: dict[str, list[Picture]]

    def all(self) -> list[Picture]:
        return list(chain(*self.parts.values(), *self.designs.values()))


def _transient(analysis: Analysis) -> list[Picture]:
    records, plot, calibration = analysis.midway, analysis.plot, analysis.calibration
    if calibration.transient is None:
        return []
    head = records.head(plot)
    depth = replace(head, values=calibration.transient.simulation.surface - head.values)
    return [transient(records, depth, calibration.transient)]


def _calibration_figures(analysis: Analysis) -> dict[str, list[Picture]]:
    calibration, confidence = analysis.calibration, analysis.confidence
    test = analysis.plot.pumping_test
    pumped = (
        {"pumping": [pumping_test(calibration.pumping, test)]}
        if test and calibration.pumping
        else {}
    )
    if (readings := calibration.readings) is None:
        return pumped
    days, wells = calibration.days, calibration.wells
    return pumped | {
        "hindcast": hindcast_figures(calibration, confidence),
        "regime": [durations(days)] if days and np.isfinite(days.drained).sum() > 30 else [],
        "wells": [row_of_wells(wells)] if len(wells.profile) > 1 else [],
        "records": hydrographs(analysis.midway, readings),
        "fits": fit_figures(readings, calibration, analysis.plot.spacing, confidence),
        "k_effective": [
            conductivity_regression(fit.regression, confidence)
            for fit in calibration.soil.fits.values()
            if fit.regression
        ],
        "reaction_factor": [
            recession_regression(fit.regression, confidence)
            for fit in calibration.recession.reactions.values()
            if fit.regression
        ],
        "transient": _transient(analysis),
    }


@mpl.rc_context(STYLE)
def plot_figures(analysis: Analysis, units: Units) -> Figures:
    designs = {
        name: design_figures(analysis.scenarios[name], stem)
        for name, stem in safe_names(analysis.scenarios).items()
    }
    return Figures(
        *(
            {
                name: [in_units(picture, units) for picture in pictures]
                for name, pictures in group.items()
            }
            for group in (_calibration_figures(analysis), designs)
        )
    )


def _by_estimator(calibration: Calibration) -> dict[str, dict[str, Parameter]]:
    """Return the rows of K and of α for each estimator that gave them."""
    rows = {(row.parameter, row.method): row for row in calibration.findings.parameters}
    return {
        "k_effective": {
            name: rows["k_effective", fit.method] for name, fit in calibration.soil.fits.items()
        },
        "reaction_factor": {
            name: rows["reaction_factor", fit.method]
            for name, fit in calibration.recession.reactions.items()
        },
    }


def plot_page(
    analysis: Analysis, summary: Summary, title: str | None, units: Units
) -> tuple[str, list[Picture], dict[str, str]]:
    """Return the page, its figures, and the text of the files that lie beside it.

    With the `title` of a study, the page links to the overview and to the study's scripts.
    Without a title it stands alone, and holds the scripts itself.
    """
    figures = plot_figures(analysis, units)
    readings, explorer = analysis.calibration.readings, explorer_data(analysis, units)
    counts = np.bincount(readings.use).tolist() if readings else []
    estimates, estimator = _by_estimator(analysis.calibration), analysis.calibration.soil.estimator
    exported, cite = exports(analysis), Citations()
    page = render(
        "plot.html",
        units,
        **vars(analysis),
        title=title,
        summary=summary,
        soil=analysis.calibration.soil,
        figures=figures,
        warnings=ranked_warnings(summary.checks),
        uses={Use(number).name.lower(): count for number, count in enumerate(counts) if count},
        explorer=explorer,
        library=explorer and _library_url(title is not None),
        sliders={name: slider_data(analysis, name, units) for name in analysis.scenarios},
        safe={
            name: safe_to_lay(scenario.answer, analysis.asked[name], units)
            for name, scenario in analysis.scenarios.items()
        },
        new_fields=analysis.new_fields(),
        estimates=estimates,
        differences={name: how_they_differ(rows, estimator) for name, rows in estimates.items()},
        exports=exported,
        no_pattern=NO_PATTERN,
        cite=cite,
    )
    files = {SWAP_FILE: exported.swap} if exported else {}
    return page, figures.all(), files | {BIBTEX_FILE: cite.bibtex()}


def _library_url(in_study: bool) -> str:
    if in_study:
        return f"../../{SCRIPTS}/{LIBRARY}"
    return f"data:text/javascript;charset=utf-8;base64,{base64.b64encode(library()).decode()}"


def error_page(title: str, name: str, error: str, last_good: str | None) -> str:
    """Show the error, above the last good page if there is one, which is marked as out of date."""
    if last_good is None:
        return render("error.html", Units(), title=title, name=name, error=error)
    return last_good.replace(BANNER, render("out_of_date.html", Units(), error=error), 1)
