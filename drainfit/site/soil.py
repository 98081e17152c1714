"""A site's soil for one scenario: the flow that each plot's soil would give to the same drains."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from drainfit.arrays import Values
from drainfit.calibration.conductivity.flow_curve import interpolation
from drainfit.config.plot import Plot
from drainfit.config.scenario import Scenario
from drainfit.design.criteria.demand import designed_drain, find_demand
from drainfit.design.recommendation.other_answers import at_steady_head
from drainfit.design.result import DesignTarget
from drainfit.design.solver import unknown_of
from drainfit.design.uncertainty.draws import Cases, Draws, first_case
from drainfit.design.uncertainty.extrapolation import check_readings
from drainfit.design.uncertainty.soil_cases import soil_cases
from drainfit.errors import DrainfitError, NoAnswerError, listing
from drainfit.findings import Findings
from drainfit.site.members import Member, Site
from drainfit.site.pooling import PlotValue, Pooled, pool_values
from drainfit.stats.resampling import DRAWS, Resampling

# The checks of a plot's design that hold for the site's as well.
_OF_CRITERION = (
    "Design rain",
    "Critical depth",
    "Weather record",
    "Transient model on the criterion",
)


@dataclass(frozen=True, eq=False)
class SiteSoil:
    """By case of the impermeable layer: the pooled logarithm of the flow, and a profile to scale.

    The profile is that of the `typical` member, whose logarithm is in `profile_values`.
    `values` has each member's by case, and `left_out` the reason for each other plot.
    """

    demand: DesignTarget
    members: list[Member]
    left_out: dict[str, str]
    values: dict[str, list[PlotValue]]
    pooled: dict[str, Pooled]
    typical: Member
    profiles: Cases
    # For drains that are moved into another layer, whose conductivity then matters by itself.
    layered_profiles: Cases
    profile_values: dict[str, float]

    def case(self, name: str, logs: Values) -> Draws:
        return self.profiles[name].scaled_flow(np.exp(logs - self.profile_values[name]))

    def varying_only(self, name: str, logs: Values) -> Draws:
        """Hold all but `logs` at the estimate. A measured entrance resistance varies with them."""
        case = self.case(name, logs)
        return case.at_estimate(
            "k_factor", *["entrance_resistance"] * (case.entrance_factor is None)
        )


def middle_member(site: Site, scenario: Scenario) -> Member:
    """The plot with the median drain depth, whose drains stand for those of the site."""
    depths = {}
    for member in site.members:
        with suppress(DrainfitError):
            depths[member] = designed_drain(scenario, member.plot).depth, member.name
    if not (ranked := sorted(depths, key=depths.__getitem__) or site.members):
        raise NoAnswerError(_none_pooled(site.absent))
    return ranked[len(ranked) // 2]


def _demands(
    site: Site, scenario: Scenario, drains_of: Plot
) -> tuple[DesignTarget, dict[Member, float]]:
    """The site's demand and, from weather, each plot's log discharge over the median."""
    if not scenario.reads_records:
        resampling = Resampling.seeded(site.confidence, site.seed)
        return find_demand(scenario, drains_of, {}, None, resampling), {}
    drain, demands = designed_drain(scenario, drains_of), {}
    for member in site.members:
        result = None if member.exclusion else member.answer(scenario)
        if result and result.demand and result.demand.drain.depth == drain.depth:
            demand = result.answer.as_steady if scenario.criterion else result.demand
            if demand:
                checks = (check for check in result.findings.checks if check.name in _OF_CRITERION)
                question, findings = result.demand.question, Findings.of(*checks)
                demands[member] = replace(demand, question=question, drain=drain, findings=findings)
    if not demands:
        raise NoAnswerError(
            f"No plot that can be pooled answers this scenario with drains {drain.depth:g} m deep. "
            "Their pages say why; or give the scenario a drain_depth."
        )
    most_precise = min(
        demands.values(), key=lambda demand: np.log(demand.discharge / demand.head).std()
    )
    if not scenario.criterion:
        return most_precise, {}
    logs = np.log([demand.discharge for demand in demands.values()])
    # The estimates differ with the soil's storage and seepage, but the years are the same for all.
    middle = np.median(logs[:, 0])
    shared = np.exp(middle + np.mean(logs - logs[:, :1], axis=0))
    return replace(most_precise, discharge=shared), dict(
        zip(demands, logs[:, 0] - middle, strict=True)
    )


def _cases(member: Member, scenario: Scenario, demand: DesignTarget, site: Site) -> Cases:
    resampling = Resampling.seeded(site.confidence, site.seed)
    return soil_cases(scenario, demand, member.plot, member.calibration, resampling)


def _measured(member: Member, scenario: Scenario, demand: DesignTarget, site: Site) -> Cases:
    """A member's cases without the errors that plots share. Raises if it must be left out."""
    if member.exclusion:
        raise NoAnswerError(member.exclusion)
    if scenario.entrance_resistance is not None or not member.calibration.adopted(
        "entrance_resistance"
    ):
        scenario = scenario.model_copy(update={"entrance_resistance": 0.0})
    try:
        cases = _cases(member, scenario, replace(demand, head=np.full(DRAWS, demand.head[0])), site)
    except DrainfitError:
        raise NoAnswerError("has its impermeable layer above the drains") from None
    if any(check.refuses for check in check_readings(first_case(cases), member.calibration.soil)):
        raise NoAnswerError("is not borne out by readings at the design's head")
    if scenario.days and first_case(cases).porosity is None:
        raise NoAnswerError("gives no drainable porosity")
    return cases


def _value(member: Member, case: Draws, spacing: float, surplus: float) -> PlotValue:
    """A member's log flow at the common spacing. For a drawdown it is divided by the porosity."""
    logs = np.log(replace(case, extrapolation_scores=None).quick_discharges(spacing)) - surplus
    if case.scenario.days and case.porosity is not None:
        logs -= np.log(case.porosity)
    assert case.extrapolation_scores is not None
    error = np.hypot(case.extrapolation_error, _shape_error(case))
    return PlotValue(logs, member.years, case.extrapolation_scores * error)


def _shape_error(case: Draws) -> float:
    """The standard error of ln K from reading the flow curve at equal depth, not at equal head.

    Under moved drains the two differ, and half of the difference is taken.
    """
    if case.observed is None or case.deviations is None:
        return 0.0
    heads = case.flow_head[0] - np.array([case.lower_by, 0])
    return float(np.ptp(interpolation(case.observed, heads) @ case.deviations[0]) / 2)


def _usual_spacing(scenario: Scenario, cases: list[Cases]) -> float:
    """A spacing [m] near the answer, at which plots with different layers are compared."""
    method = "glover_dumm_extended" if scenario.days else "hooghoudt"
    sample = cases[:: len(cases) // 5 + 1]
    return scenario.spacing or float(
        np.median([first_case(of_plot).quick_spacings(method)[0] for of_plot in sample])
    )


def site_soil(site: Site, scenario: Scenario, drains_of: Plot) -> SiteSoil:
    """Pool the soils under the drains of `drains_of`, unless the scenario describes others."""
    usable = [member for member in site.members if not member.exclusion]
    if not usable:
        raise NoAnswerError(
            _none_pooled(site.absent | {member.name: member.exclusion for member in site.members})
        )
    demand, surplus = _demands(site, scenario, drains_of)
    if unknown_of(scenario) == "head":
        middle = middle_member(replace(site, members=tuple(usable)), scenario)
        demand = replace(
            demand, head=at_steady_head(first_case(_cases(middle, scenario, demand, site))).head
        )
    measured, left_out = {}, dict(site.absent)
    for member in sorted(site.members, key=lambda member: member.name):
        try:
            measured[member] = _measured(member, scenario, demand, site)
        except NoAnswerError as reason:
            left_out[member.name] = str(reason)
    if not measured:
        raise NoAnswerError(_none_pooled(left_out))
    members, spacing = list(measured), _usual_spacing(scenario, list(measured.values()))
    values = {
        name: [
            _value(member, cases.get(name) or cases["known"], spacing, surplus.get(member, 0))
            for member, cases in measured.items()
        ]
        for name in max(measured.values(), key=len)
    }
    pooled = {name: pool_values(plots, site) for name, plots in values.items()}
    place = _typical(measured, next(iter(pooled.values())))
    typical, cases = members[place], _cases(members[place], scenario, demand, site)
    hidden = ("entrance_resistance", "entrance_factor") * (
        first_case(cases).entrance_factor is not None
    )
    profiles = {
        name: (cases.get(name) or cases["known"]).at_estimate("discharge", "head", *hidden)
        for name in values
    }
    layered = {
        name: _with_uncertain_layers(profile, cases.get(name) or cases["known"], spacing)
        for name, profile in profiles.items()
    }
    logs = {name: float(pooled[name].values[place] + surplus.get(typical, 0)) for name in values}
    return SiteSoil(demand, members, left_out, values, pooled, typical, profiles, layered, logs)


def _with_uncertain_layers(profile: Draws, case: Draws, spacing: float) -> Draws:
    """Give the profile the case's draws of Ka and Kb, each scaled to the estimate's flow.

    The pooled draws hold the uncertainty of the flow, but not of its split over the layers.
    """
    layers = {name: getattr(case, name) for name in ("k_above", "k_gradient", "k_below")}
    ideal = replace(profile.at_estimate(), entrance_resistance=np.zeros(DRAWS), **layers)
    flows = ideal.quick_discharges(spacing)
    return replace(profile, **{name: k * flows[0] / flows for name, k in layers.items()})


def _typical(measured: dict[Member, Cases], pooled: Pooled) -> int:
    """The index of the plot whose profile stands for the site, by the ranks in their order."""
    ranks = [
        (outlier < 0.5, len(cases) == 1, not first_case(cases).is_moved, weight)
        for cases, outlier, weight in zip(
            measured.values(), pooled.effects.outlier, pooled.effects.weights, strict=True
        )
    ]
    return ranks.index(max(ranks))


def who_is_left_out(left_out: dict[str, str]) -> str:
    """Name the plots with their reasons, as in "S3 fails its hindcast"."""
    by_reason: dict[str, list[str]] = {}
    for name, reason in left_out.items():
        by_reason.setdefault(reason, []).append(name)
    return "; ".join(
        f"{'each of ' * (len(names) > 1)}{listing(names)} {reason}"
        for reason, names in by_reason.items()
    )


def _none_pooled(left_out: dict[str, str]) -> str:
    return f"No plot can be pooled, since {who_is_left_out(left_out)}."
