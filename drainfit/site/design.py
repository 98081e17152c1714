"""One scenario on a site: the design for its mean, and for a field that was not measured."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from drainfit.arrays import Floats
from drainfit.config.scenario import Scenario
from drainfit.design.choice import ChosenMethod, caution_checks, choose_method
from drainfit.design.criteria.irrigation import NO_FLOW, season_scenarios
from drainfit.design.methods import METHODS
from drainfit.design.recommendation.comparison import cross_section, spacing_row
from drainfit.design.recommendation.other_answers import answer_given_spacing, answer_interceptor
from drainfit.design.recommendation.spacing import choose_spacing, judge_given_spacing, safe_spacing
from drainfit.design.result import Answer, CrossSection
from drainfit.design.solver import solve, unknown_of, with_value
from drainfit.design.uncertainty.draws import Cases, Draws, first_case, solved_draws
from drainfit.design.uncertainty.extrapolation import extrapolation_checks
from drainfit.design.uncertainty.season import check_season
from drainfit.design.uncertainty.soil_cases import under_energy_balance
from drainfit.errors import DrainfitError, counted, listing
from drainfit.findings import Check, Findings
from drainfit.site.members import Site
from drainfit.site.pooling import site_parameters, spread_of
from drainfit.site.result import PooledPlot, SiteDesign, SiteRow, SiteSummary, Width
from drainfit.site.soil import SiteSoil, middle_member, site_soil, who_is_left_out
from drainfit.stats.resampling import DRAWS, effective_groups
from drainfit.stats.sample import student_t

# An outlier is named from this share of the highest probability that it can have among n plots.
OUTLYING = 0.8
# A τ of this many times the prior's gets a warning.
BEYOND_PRIOR = 1.3


@dataclass(frozen=True, eq=False)
class SiteSolver:
    """A site's pooled soil with the method that designs on it."""

    soil: SiteSoil
    method: ChosenMethod
    confidence: float

    @classmethod
    def of(cls, soil: SiteSoil, confidence: float) -> "SiteSolver":
        typical, name = soil.typical, next(iter(soil.pooled))
        case, known = soil.case(name, soil.pooled[name].site_mean), typical.plot.impermeable_depth
        method = choose_method(
            case.problem("hooghoudt"), case.problem("section").layers, None, bool(known)
        )
        if case.is_stratified_for(method.solved_with):
            soil = replace(soil, profiles=soil.layered_profiles)
        if method.name == "energy_calibrated":
            profiles, _ = under_energy_balance(
                soil.profiles, typical.plot, typical.calibration.soil
            )
            soil = replace(soil, profiles=profiles)
        return cls(soil, method, confidence)

    def cases(self, scope: str) -> Cases:
        soil = self.soil
        return {
            name: soil.case(name, getattr(pooled, scope)) for name, pooled in soil.pooled.items()
        }

    def quick_answers(self, case: Draws) -> Floats:
        """Each draw's spacing by a quick formula, or its discharge if that or the head is asked."""
        if unknown_of(case.scenario) in ("discharge", "head"):
            return case.quick_discharges(case.scenario.spacing or 0)
        return case.quick_spacings(self.method.solved_with)

    def answer(self, cases: Cases, exact_ends: bool = True) -> tuple[Answer, Floats]:
        """The answer, with draws of the spacing or else of the discharge at the design's head.

        An unknown impermeable layer is shallow in half of the draws. The lower estimate is adopted.
        """
        first, confidence, name = first_case(cases), self.confidence, self.method.solved_with
        if self.method.name == "interceptor":
            return answer_interceptor(first.problem("interceptor"), calibrated=True), np.zeros(0)
        if (unknown := unknown_of(first.scenario)) in ("discharge", "head"):
            answer = answer_given_spacing(self.method, cases, unknown, confidence)
            return answer, _mixed([self.quick_answers(case) for case in cases.values()])
        draws = _mixed(
            [solved_draws(name, case, "spacing", confidence, exact_ends) for case in cases.values()]
        )
        row = replace(spacing_row(self.method.name, draws, confidence), adopted=True)
        safe = safe_spacing(draws, confidence)
        recommended, choices, warnings = choose_spacing(draws, row, safe, first.scenario)
        cautions = caution_checks(self.method, first.problem(name, 0, draws[0]))
        findings = Findings.of(warnings, *extrapolation_checks(first, name), *cautions)
        sentence = judge_given_spacing(first.scenario.spacing, draws)
        return Answer((row,), sentence, findings, recommended, choices, safe=safe), draws

    def cross_section(self, cases: Cases, answer: Answer) -> CrossSection | None:
        """The drains as they would be laid, in the estimated soil.

        A drawdown is drawn at its end, with the discharge that holds that water table.
        """
        if not answer.choices or METHODS[self.method.solved_with].kind == "wells":
            return answer.cross_section
        laid = (answer.recommended or answer.spacings[0]).spacing
        case = min(cases.values(), key=lambda case: self.quick_answers(case)[0]).for_darcy()
        problem = case.problem("section", 0, laid)
        if case.scenario.days:
            steady = solve("hooghoudt", case.problem("hooghoudt", 0, laid), "discharge")
            problem = with_value(problem, "discharge", steady)
        return cross_section(problem, self.soil.typical.plot.impermeable_depth is None)[0]


def _mixed(by_case: list[Floats]) -> Floats:
    return np.concatenate([[min(draws[0] for draws in by_case)], *(draws[1:] for draws in by_case)])


def split_width(soil: SiteSoil, answers: Callable[[Draws], Floats]) -> Width:
    """Split the variance of the logarithm of `answers` by varying one source at a time."""
    variances, by_case = [], []
    for name, pooled in soil.pooled.items():
        effects = pooled.effects
        centre = np.full_like(effects.mean, effects.mean[0])
        sources = {
            "mean": effects.mean,
            "field": centre + effects.new_effect,
            "years": centre + pooled.year_errors,
            "depths": centre + pooled.extrapolation_errors,
        }
        logs = {
            key: np.log(answers(soil.varying_only(name, draws))) for key, draws in sources.items()
        }
        logs["criterion"] = np.log(
            answers(soil.case(name, centre).at_estimate("discharge", "head"))
        )
        by_source = {key: float(draws.var()) for key, draws in logs.items()}
        # The plots' independent errors are part of the mean's, but more years reduce them too.
        scale = by_source["mean"] / effects.mean.var()
        independent = min(
            float(scale * (pooled.record_variance - pooled.year_errors.var())), by_source["mean"]
        )
        variances.append(
            by_source
            | {"mean": by_source["mean"] - independent, "years": by_source["years"] + independent}
        )
        by_case.append(np.log(answers(soil.case(name, pooled.new_field))))
    part = {key: float(np.mean([of_case[key] for of_case in variances])) for key in variances[0]}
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
    """Warn of plots that were left out or are outliers, and of a τ well above its prior."""
    checks, effects = [], next(iter(soil.pooled.values())).effects
    if soil.left_out:
        message = f"The site's design is made without some plots: {who_is_left_out(soil.left_out)}."
        checks.append(Check("Plots left out", "warning", message))
    outlying = effects.outlier > max(OUTLYING * (1 - 1 / len(soil.members)), 1e-6)
    if outlying.any():
        names = listing(
            member.name
            for member, is_outlier in zip(soil.members, outlying, strict=True)
            if is_outlier
        )
        message = (
            f"The flow at equal head on {names} lies far from that of the others, and counts for "
            "little. Check the drained area and the meter. If the soil really differs, the design "
            "does not hold there: give that land a site of its own."
        )
        checks.append(Check("Outlying plots", "warning", message))
    if effects.tau[0] > BEYOND_PRIOR * max(np.log(between_plots), 0.01):
        message = (
            f"The plots differ more than between_plots: {between_plots:g} expects, so the interval "
            "may be too narrow. Check their drained areas and meters; then raise it, or divide "
            "the site."
        )
        checks.append(Check("Spread between plots", "warning", message))
    return checks


def _plots(solver: SiteSolver, estimate: float) -> list[PooledPlot]:
    """Each plot's answer, interpolated between the typical profile's at even steps of flow."""
    soil = solver.soil
    name = min(
        soil.pooled, key=lambda name: solver.quick_answers(solver.cases("site_mean")[name])[0]
    )
    pooled = soil.pooled[name]
    errors = np.sqrt(pooled.variances)
    logs = pooled.values + student_t(solver.confidence, np.inf) * np.outer([0, -1, 1], errors)
    steps = np.r_[pooled.effects.mean[0], np.linspace(logs.min(), logs.max(), DRAWS - 1)]
    answers = solver.quick_answers(soil.varying_only(name, steps))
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
    solver = SiteSolver.of(
        site_soil(site, scenario, middle_member(site, scenario).plot), site.confidence
    )
    soil, cases, typical = solver.soil, solver.cases("new_field"), solver.soil.typical
    field, of_field = solver.answer(cases)
    method = solver.method.solved_with
    exact_ends = not METHODS[method].approximated_by or first_case(cases).is_stratified_for(method)
    mean, of_mean = solver.answer(solver.cases("site_mean"), exact_ends)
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
        tau = pooled.effects.tau[0]
        ends = solver.quick_answers(
            soil.varying_only(name, pooled.effects.mean[0] + np.resize([-tau, tau], DRAWS))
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
            width=split_width(soil, solver.quick_answers),
        )
    return design, solver.cross_section(cases, field) if drawn else None


def design_site(
    site: Site, scenario: Scenario, drawn: bool = False
) -> tuple[SiteDesign, CrossSection | None]:
    """Design one scenario or say why it has no design. With `drawn`, add the cross-section.

    The recommended spacing has the scenario's `probability`, or else the study's confidence.
    """
    scenario = site.with_probability(scenario)
    answer = partial(_design, site.for_scenario(scenario), drawn=drawn)
    try:
        if not scenario.seasons:
            return answer(scenario)
        seasons = {name: answer(steady) for name, steady in season_scenarios(scenario).items()}
    except DrainfitError as error:
        return _no_design(str(error)), None
    if not seasons:
        return _no_design(NO_FLOW), None
    deciding = min(seasons, key=lambda name: _to_lay(seasons[name][0].new_field))
    design, section = seasons[deciding]
    of_mean = min((season.site_mean for season, _ in seasons.values()), key=_to_lay)
    return replace(design, site_mean=of_mean, sentence=f'The season "{deciding}" decides.'), section


def _to_lay(row: SiteRow) -> tuple[float, float]:
    return row.recommended or 0, row.spacing or 0


def summarise_site(
    site: Site, scenarios: dict[str, Scenario], drawn: bool = False
) -> tuple[SiteSummary, dict[str, CrossSection | None]]:
    """The site's parameters and designs, and each design's cross-section if they are `drawn`."""
    designed = {name: design_site(site, scenario, drawn) for name, scenario in scenarios.items()}
    designs = {name: design for name, (design, _) in designed.items()}
    sections = {name: section for name, (_, section) in designed.items()}
    return SiteSummary(site.name, designs, site_parameters(site)), sections
