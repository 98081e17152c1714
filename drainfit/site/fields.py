"""A field with auger holes and no drains: the site's design, adjusted by its holes."""

from dataclasses import replace

import numpy as np
import scipy

from drainfit.arrays import Floats
from drainfit.calibration.result import Calibration
from drainfit.config.plot import Plot
from drainfit.config.scenario import Scenario
from drainfit.design.answer import with_seasons_and_salt
from drainfit.design.recommendation.laterals import size_laterals
from drainfit.design.result import Answer, ScenarioResult, Spacing
from drainfit.design.uncertainty.draws import Cases, first_case
from drainfit.design.uncertainty.soil_cases import check_radius
from drainfit.errors import DrainfitError, NoAnswerError, counted
from drainfit.findings import Check, Findings, Parameter
from drainfit.site.design import SiteSolver, site_checks
from drainfit.site.members import Site
from drainfit.site.pooling import PlotValue, Pooled, pool_values
from drainfit.site.soil import SiteSoil, middle_member, site_soil
from drainfit.stats.resampling import normal_scores

# The regression slopes of the drains' ln K on the holes', and their prior probabilities.
SLOPES, SLOPE_PRIOR = np.linspace(0, 1, 5), np.array([8, 1, 1, 1, 1]) / 12
# The standard deviation of ln K between holes, from the mean and deviation of Figure 12.2.
HOLE_SD = 0.67
# Holes that differ by this factor from all that the site has shown may stand in another soil.
OTHER_SOIL = 3.0


def _holes(calibration: Calibration, method: str | None = None) -> Parameter | None:
    rows = (row for row in calibration.findings.parameters if row.parameter == "k_auger_hole")
    return next((row for row in rows if method in (None, row.method)), None)


def _regress_on_holes(
    soil: SiteSoil, holes: list[Parameter | None], of_field: Parameter, site: Site
) -> tuple[dict[str, Floats], float]:
    """Draws of the field's log flow in each case, and the posterior median of the slope."""
    measured = [row for row in holes if row]
    logs = np.log([row.estimate for row in measured])
    generator = np.random.default_rng([site.seed, 9])
    unknown = np.sqrt(logs.var() + HOLE_SD**2 / logs.size) * normal_scores(generator)
    offsets = [np.log(row.estimate) - logs.mean() if row else unknown for row in holes]
    # The slope holds for means of as many holes as the plots have.
    extra_variance = max(1 / of_field.n - np.mean([1 / row.n for row in measured]), 0)
    offset = (
        np.log(of_field.estimate)
        - logs.mean()
        + HOLE_SD * np.sqrt(extra_variance) * normal_scores(generator)
    )

    def fit(values: list[PlotValue], slope: float) -> Pooled:
        pairs = zip(values, offsets, strict=True)
        return pool_values(
            [replace(plot, draws=plot.draws - slope * shift) for plot, shift in pairs], site
        )

    fits = {name: [fit(values, slope) for slope in SLOPES] for name, values in soil.values.items()}
    evidence = np.mean([[fit.effects.log_evidence for fit in row] for row in fits.values()], axis=0)
    posterior = SLOPE_PRIOR * np.exp(evidence - evidence.max())
    shares: Floats = scipy.special.ndtr(normal_scores(generator))
    chosen = np.searchsorted(np.cumsum(posterior) / posterior.sum(), shares)
    draws = {
        name: np.choose(chosen, [fit.new_field for fit in row]) + SLOPES[chosen] * offset
        for name, row in fits.items()
    }
    return draws, float(SLOPES[chosen[0]])


def _by_holes(
    soil: SiteSoil, field: Calibration, site: Site
) -> tuple[dict[str, Floats], list[Check]]:
    """Draws of the field's log flow in each case, and checks that say how its holes were used."""
    logs = {name: pooled.new_field for name, pooled in soil.pooled.items()}
    if (of_field := _holes(field)) is None:
        message = (
            "No hole gives a conductivity, so the design is that of any new field of the site."
        )
        return logs, [Check("Auger holes", "warning", message)]
    holes = [_holes(member.calibration, of_field.method) for member in soil.members]
    site_ks = measured = [row.estimate for row in holes if row]
    if measured:
        moved, slope = _regress_on_holes(soil, holes, of_field, site)
        plots = f"On {counted(len(measured), 'plot')} with holes and records,"
        factor = np.exp(np.mean([moved[name][0] - logs[name][0] for name in logs]))
        message = (
            f"{plots} the drains' conductivity goes with that of the holes to the power {slope:g}. "
            f"So this field is taken to carry {factor:.2f} times the site's flow at equal head."
            if slope
            else f"{plots} holes are not shown to predict drains, so they move only the interval."
        )
        logs = moved
    else:
        message = (
            "No measured plot has such holes, so nothing shows how they predict drains, and they "
            "do not move the design. Auger the measured plots too."
        )
        site_ks = [
            row.estimate
            for member in soil.members
            if (row := member.calibration.adopted("k_effective"))
        ]
    checks = [Check("Holes and drains", "note", message)]
    if not min(site_ks) / OTHER_SOIL <= of_field.estimate <= max(site_ks) * OTHER_SOIL:
        span = " to ".join(dict.fromkeys(f"{k:.2g}" for k in (min(site_ks), max(site_ks))))
        message = (
            f"The field's holes give {of_field.estimate:.2g} m/d, and the measured plots' "
            f"{'holes' if measured else 'drains'} {span} m/d. It may be another soil, for which "
            "the site's design does not hold."
        )
        checks.append(Check("Another soil", "warning", message))
    return logs, checks


def _on_field_base(cases: Cases, plot: Plot) -> Cases:
    """Keep the site's conductivities, but end them at the field's impermeable layer."""
    base = plot.impermeable_depth if isinstance(plot.impermeable_depth, float) else np.inf
    if base < (depth := first_case(cases).drain.depth):
        raise DrainfitError(
            f"The drains ({depth:g} m deep) would lie below the impermeable layer ({base:g} m). "
            "Lay them shallower."
        )
    return {name: replace(case, base=base) for name, case in cases.items()}


def _answer(site: Site, field: Plot, holes: Calibration, scenario: Scenario) -> ScenarioResult:
    if not (site.members or site.absent):
        raise NoAnswerError(
            "A plot with auger holes alone is designed from the plots with records of its site, "
            "and there are none. Give it their `site`, or give it a `soil`."
        )
    has_drains = field.drains.depth or scenario.drain_depth
    drains_of = field if has_drains else middle_member(site, scenario).plot
    soil = site_soil(site, scenario, drains_of)
    solver, (logs, checks) = SiteSolver.of(soil, site.confidence), _by_holes(soil, holes, site)
    cases = {name: solver.soil.case(name, draws) for name, draws in logs.items()}
    if field.impermeable_depth not in (None, soil.typical.plot.impermeable_depth):
        cases = _on_field_base(cases, field)
    answer = solver.answer(cases)[0]
    source = f"From {counted(len(soil.members), 'plot')} of its site."
    note = f"{answer.spacings[0].note} {source} {checks[0].message}"
    answer = replace(
        answer,
        spacings=(replace(answer.spacings[0], note=note.strip()),),
        cross_section=solver.cross_section(cases, answer),
    )
    laterals = None
    if (section := answer.cross_section) and answer.choices and not scenario.days:
        laterals = size_laterals(scenario.lateral, float(soil.demand.discharge[0]), section.spacing)
    findings = Findings.of(
        *checks,
        check_radius(scenario, drains_of),
        *site_checks(soil, site.between_plots),
        soil.demand.findings,
        answer.findings,
        laterals,
    )
    return ScenarioResult(answer, findings, soil.demand, None, scenario.currency)


def design_field(site: Site, field: Plot, holes: Calibration, scenario: Scenario) -> ScenarioResult:
    """Answer a scenario as for any plot. If it has no answer, a row says why."""
    # Its soil was not measured, so the estimate is no spacing to lay.
    scenario = site.with_probability(scenario)

    def answer(season: Scenario) -> ScenarioResult:
        try:
            return _answer(site.for_scenario(season), field, holes, season)
        except DrainfitError as error:
            row = Spacing(season.implied_method or "hooghoudt", None, note=str(error))
            findings = Findings.of(Check("Design", "warning", str(error)))
            return ScenarioResult(Answer((row,), str(error)), findings, None, None, "")

    return with_seasons_and_salt(scenario, answer)
