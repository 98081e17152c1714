"""One scenario on a site: the design for its mean, and for a field that was not measured."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from drainfit.arrays import Floats
from drainfit.config.scenario import Scenario
from drainfit.design.criteria.irrigation import NO_FLOW, season_scenarios
from drainfit.design.result import Answer, CrossSection
from drainfit.design.uncertainty.draws import Draws, first_case
from drainfit.design.uncertainty.season import check_season
from drainfit.errors import DrainfitError, counted, listing
from drainfit.findings import Check, Findings
from drainfit.site.members import Site
from drainfit.site.pooling import site_parameters, spread_of
from drainfit.site.result import PooledPlot, SiteDesign, SiteRow, SiteSummary, Width
from drainfit.site.soil import SiteSoil, middle_member, site_soil, who_is_left_out
from drainfit.site.solver import Solver
from drainfit.stats.resampling import DRAWS, effective_groups
from drainfit.stats.sample import student_t

# An outlier is named from this share of the highest chance that it can have among so many plots.
OUTLYING = 0.8
# A τ of this many times the prior's gets a warning.
BEYOND_PRIOR = 1.3


def split_width(soil: SiteSoil, answers: Callable[[Draws], Floats]) -> Width:
    """By the variance of the logarithm of `answers`, with one source of doubt at a time."""
    variances, by_case = [], []
    for name, pooled in soil.pooled.items():
        effects = pooled.effects
        centre = np.full_like(effects.mean, effects.mean[0])
        sources = {
            "mean": effects.mean,
            "field": centre + effects.new_effect,
            "years": centre + pooled.of_years,
            "depths": centre + pooled.of_depths,
        }
        logs = {key: np.log(answers(soil.alone(name, own))) for key, own in sources.items()}
        logs["criterion"] = np.log(
            answers(soil.case(name, centre).at_estimate("discharge", "head"))
        )
        found = {key: float(own.var()) for key, own in logs.items()}
        # The plots' own errors are in the mean, but come from their years as well.
        scale = found["mean"] / effects.mean.var()
        own_errors = min(float(scale * (pooled.measuring - pooled.of_years.var())), found["mean"])
        variances.append(
            found | {"mean": found["mean"] - own_errors, "years": found["years"] + own_errors}
        )
        by_case.append(np.log(answers(soil.case(name, pooled.new_field))))
    part = {key: float(np.mean([own[key] for own in variances])) for key in variances[0]}
    part["depths"] += float(np.var(by_case, axis=0).mean())
    total, weights = sum(part.values()), pooled.effects.weights
    years = weights @ [
        effective_groups(np.array([*member.years.values()])) for member in soil.members
    ]
    removed: dict[str, float] = {
        "plot": part["mean"] / (effective_groups(weights) + 1),
        "year": part["years"] / (float(years) + 1),
        "auger": part["depths"],
    }
    shares = {"plots": part.pop("mean") + part.pop("field"), **part}
    return Width(
        {key: value / total for key, value in shares.items()},
        {key: float(1 - np.sqrt(1 - value / total)) for key, value in removed.items()},
    )


def site_checks(soil: SiteSoil, between_plots: float) -> list[Check]:
    """Which plots were left out or count for little, and whether the others belie the prior."""
    checks, effects = [], next(iter(soil.pooled.values())).effects
    if soil.left_out:
        message = f"The site's design is made without some plots: {who_is_left_out(soil.left_out)}."
        checks.append(Check("Plots left out", "warning", message))
    far = effects.outlier > max(OUTLYING * (1 - 1 / len(soil.members)), 1e-6)
    if far.any():
        names = listing(member.name for member, own in zip(soil.members, far, strict=True) if own)
        message = (
            f"The flow at equal head on {names} lies far from that of the others, and counts for "
            "little. Check the drained area and the meter. If the soil really differs, the design "
            "does not hold there: give that land a site of its own."
        )
        checks.append(Check("Outlying plots", "warning", message))
    if effects.spread[0] > BEYOND_PRIOR * max(np.log(between_plots), 0.01):
        message = (
            f"The plots differ more than between_plots: {between_plots:g} expects, so the interval "
            "may be too narrow. Check their drained areas and meters; then raise it, or divide "
            "the site."
        )
        checks.append(Check("Spread between plots", "warning", message))
    return checks


def _plots(solver: Solver, estimate: float) -> list[PooledPlot]:
    """Each plot's answer is read off those of the profile, at even steps of its flow."""
    soil = solver.soil
    name = min(soil.pooled, key=lambda name: solver.quick(solver.cases("site_mean")[name])[0])
    pooled = soil.pooled[name]
    errors = np.sqrt(pooled.variances)
    logs = pooled.values + student_t(solver.confidence, np.inf) * np.outer([0, -1, 1], errors)
    steps = np.r_[pooled.effects.mean[0], np.linspace(logs.min(), logs.max(), DRAWS - 1)]
    answers = solver.quick(soil.alone(name, steps))
    values = np.interp(logs, steps[1:], answers[1:]) * estimate / answers[0]
    columns = np.array(
        [pooled.values, errors, pooled.effects.weights, pooled.effects.outlier, *values]
    )
    return [
        PooledPlot(member.name, *row)
        for member, row in zip(soil.members, columns.T.tolist(), strict=True)
    ]


def _row(answer: Answer, note: str) -> SiteRow:
    row, laid = answer.spacings[0], answer.recommended
    note = " ".join(filter(None, [answer.sentence, note]))
    return SiteRow(row.spacing, row.lower, row.upper, laid.spacing if laid else None, note)


def _no_design(reason: str) -> SiteDesign:
    row = SiteRow(note=reason)
    return SiteDesign("", row, row, sentence=reason, checks=[Check("Design", "warning", reason)])


def _design(site: Site, scenario: Scenario, drawn: bool) -> tuple[SiteDesign, CrossSection | None]:
    solver = Solver.of(
        site_soil(site, scenario, middle_member(site, scenario).plot), site.confidence
    )
    soil, cases, typical = solver.soil, solver.cases("new_field"), solver.soil.typical
    field, of_field = solver.answer(cases)
    mean, of_mean = solver.answer(solver.cases("site_mean"), solver.engine != "section")
    season = check_season(
        first_case(cases), typical.calibration.soil.hindcast, typical.plot, site.confidence
    )
    checks = Findings.of(
        *site_checks(soil, site.between_plots), soil.demand.findings, field.findings, season
    ).checks
    note = f"From {counted(len(soil.members), 'plot')}."
    note += f" Left out: {who_is_left_out(soil.left_out)}." * bool(soil.left_out)
    design = SiteDesign(
        soil.demand.question,
        _row(mean, note),
        _row(field, note),
        scenario.probability or 0,
        field.sentence,
        left_out=soil.left_out,
        checks=[check for check in dict.fromkeys(checks) if check.verdict == "warning"],
        profile_of=typical.name,
        base_known=len(cases) == 1,
        pooled=len(soil.members),
    )
    if of_field.size:
        name, pooled = next(iter(soil.pooled.items()))
        tau = pooled.effects.spread[0]
        ends = solver.quick(
            soil.alone(name, pooled.effects.mean[0] + np.resize([-tau, tau], DRAWS))
        )
        quantity = ("spacing", "m") if field.choices else ("discharge", "m/d")
        factor = float(np.sqrt(ends[1] / ends[0]))
        design = replace(
            design,
            plots=_plots(solver, of_mean[0]),
            spread=spread_of(
                *quantity, len(soil.members), factor, (of_mean, of_field), site.confidence
            ),
            between_plots=float(np.exp(tau)),
            width=split_width(soil, solver.quick),
        )
    return design, solver.cross_section(cases, field) if drawn else None


def design_site(
    site: Site, scenario: Scenario, drawn: bool = False
) -> tuple[SiteDesign, CrossSection | None]:
    """The design, or why there is none; and if it is to be `drawn`, its cross-section.

    The recommended spacing has the scenario's `probability`, or else the study's confidence.
    """
    scenario = scenario.model_copy(update={"probability": scenario.probability or site.confidence})
    answer = partial(_design, site.asked(scenario), drawn=drawn)
    try:
        if not scenario.seasons:
            return answer(scenario)
        seasons = {name: answer(own) for name, own in season_scenarios(scenario).items()}
    except DrainfitError as error:
        return _no_design(str(error)), None
    if not seasons:
        return _no_design(NO_FLOW), None
    deciding = min(seasons, key=lambda name: _to_lay(seasons[name][0].new_field))
    design, section = seasons[deciding]
    of_mean = min((own.site_mean for own, _ in seasons.values()), key=_to_lay)
    return replace(design, site_mean=of_mean, sentence=f'The season "{deciding}" decides.'), section


def _to_lay(row: SiteRow) -> tuple[float, float]:
    return row.recommended or 0, row.spacing or 0


def summarise_site(
    site: Site, scenarios: dict[str, Scenario], drawn: bool = False
) -> tuple[SiteSummary, dict[str, CrossSection | None]]:
    """The site's parameters and designs, and each design's cross-section if they are `drawn`."""
    found = {name: design_site(site, scenario, drawn) for name, scenario in scenarios.items()}
    designs = {name: design for name, (design, _) in found.items()}
    sections = {name: section for name, (_, section) in found.items()}
    return SiteSummary(site.name, designs, site_parameters(site)), sections
