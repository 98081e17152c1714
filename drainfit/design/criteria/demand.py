"""The drain that a scenario designs, and the discharge and head that it must reach."""

import calendar
from collections.abc import Sequence

import numpy as np

from drainfit import stats
from drainfit.arrays import Floats
from drainfit.calibration.drain_shape import drain_of
from drainfit.config.criteria import Criterion, FromRain, FromYields
from drainfit.config.drains import DrainShape
from drainfit.config.names import WELLS
from drainfit.config.plot import Plot
from drainfit.config.scenario import Scenario
from drainfit.design.problem import GUESSED_DISCHARGE, design_head
from drainfit.design.result import DesignTarget, YieldCurve
from drainfit.errors import DrainfitError, NoAnswerError
from drainfit.findings import Check, Findings, Parameter
from drainfit.flow.strata import Drain
from drainfit.records.series import Series
from drainfit.stats.resampling import DRAWS, Resampling, normal_scores

FEWEST_FIELDS = 8


def fit_yields(depths: Floats, yields: Floats, confidence: float) -> YieldCurve:
    if depths.size < FEWEST_FIELDS:
        raise NoAnswerError(
            f"A critical depth takes {FEWEST_FIELDS} yields with their depths, "
            f"and there are {depths.size}."
        )
    fit = stats.segmented(depths, yields, "slope_then_plateau", confidence=confidence, min_points=3)
    rises = stats.linear(np.minimum(depths, fit.breakpoint), yields)
    # The breakpoint was chosen to make this slope steep, so the significance level is halved.
    if (
        fit.breakpoint_limits is None
        or rises.slope.value <= 0
        or rises.p_value > (1 - confidence) / 2
    ):
        return YieldCurve(depths, yields, fit)
    lower, upper = fit.breakpoint_limits
    note = "The seasonal mean depth under which yields fall."
    row = Parameter("critical_depth", "segmented", fit.breakpoint, lower, upper, fit.n, note=note)
    open_ended = bool(upper >= np.sort(depths)[-3])
    message = (
        f"Yields stop rising at a depth of {fit.breakpoint:.2f} m ({lower:.2f} to {upper:.2f}). "
        "That is a seasonal mean, so use it with the season's mean discharge."
        + (" The data also allow yields to keep rising with depth." if open_ended else "")
    )
    check = Check("Critical depth", "warning" if open_ended else "note", message)
    return YieldCurve(depths, yields, fit, Findings.of(row, check))


def critical_depths(curve: YieldCurve, resampling: Resampling) -> Floats:
    """Draws of the depth beyond which yields stop rising."""
    if not (curve.findings.parameters and curve.fit.breakpoint_limits):
        raise NoAnswerError(
            "Yields do not rise significantly with the depth of the water table, "
            f"so they show no critical depth; it may be under {curve.depths.min():.2f} m. "
            "Give water_table_depth as a number."
        )
    depth, (lower, upper) = curve.fit.breakpoint, curve.fit.breakpoint_limits
    scores = normal_scores(resampling.generator, resampling.confidence)
    return np.maximum(depth + scores * np.where(scores < 0, depth - lower, upper - depth), 0)


def month_names(months: Sequence[int]) -> str:
    """Name the months, as in "December to February"."""
    names = [calendar.month_name[month] for month in dict.fromkeys(months)]
    in_a_row = len(names) > 2 and all(np.diff(list(dict.fromkeys(months))) % 12 == 1)
    return f"{names[0]} to {names[-1]}" if in_a_row else ", ".join(names)


def _criterion(criterion: Criterion) -> str:
    level, limit = f"{criterion.depth:g} m", criterion.limit or 0
    condition = {
        "mean_depth": f"at a mean depth of {level} or more",
        "days_above": f"below {level} depth, except for at most {limit:g} days",
        "drawdown_days": f"below {level} depth, except for at most {limit:g} days in a row",
        "sum_of_exceedances": f"below {level} depth, except for at most {limit:g} metre-days",
    }[criterion.index]
    months = criterion.months
    season = f" in months {months[0]} to {months[-1]}" if len(months) < 12 else ""
    return f"Keep the water table {condition}{season}, in {criterion.years:.0%} of years"


def question(
    scenario: Scenario, drain: Drain, discharge: float, head: float, depth_is_known: bool
) -> str:
    flow = f"{discharge * 1000:.3g} mm/d"
    level = (
        f"{drain.depth - head:.2f} m deep" if depth_is_known else f"{head:.2f} m above drain level"
    )
    kind = "ditches with their water" if drain.water_depth else "drains"
    kind = "wells pumped to" if scenario.implied_method in WELLS else kind
    drains = f", with {kind} {drain.depth:.2f} m deep" if depth_is_known else ""
    if scenario.spacing:
        drains += f"{' and' if drains else ','} {scenario.spacing:g} m apart"
    if scenario.is_seasonal:
        drains += f", on the soil of {month_names(scenario.months)}"
    if scenario.criterion:
        return f"{_criterion(scenario.criterion)}{drains}."
    if scenario.days:
        start = scenario.initial_water_table_depth
        return (
            f"Lower the water table from {start:.2f} m to {level} within "
            f"{scenario.days:g} days{drains}."
        )
    if scenario.interceptor:
        hill = scenario.interceptor
        return (
            f"Intercept {flow} from {hill.uphill_length:g} m of a {hill.slope:.1%} slope, "
            f"with a drain {drain.depth:.2f} m deep."
        )
    if scenario.discharge is None:
        return f"The discharge with the water table {level}{drains}."
    if not scenario.given("head", "water_table_depth"):
        return f"The water table under {flow}{drains}."
    return f"Carry {flow} with the water table {level}{drains}."


def find_demand(
    scenario: Scenario,
    plot: Plot,
    weather: dict[str, Series],
    yields: YieldCurve | None,
    resampling: Resampling,
) -> DesignTarget:
    drain, depth = designed_drain(scenario, plot), scenario.water_table_depth
    if isinstance(scenario.discharge, FromRain):
        # Imported here because it brings in pandas, which no other criterion needs.
        from drainfit.design.criteria.rain_frequency import design_discharge

        discharge, rain, findings = design_discharge(weather, scenario.discharge, resampling)
    else:
        discharge = np.full(DRAWS, scenario.discharge or GUESSED_DISCHARGE)
        rain, findings = None, Findings()
    if isinstance(depth, FromYields):
        assert yields is not None
        depths = critical_depths(yields, resampling)
        least = design_head(scenario, drain.depth, float(depths[0])) / 20
        head = np.maximum(drain.depth - depths, least)
    else:
        head = np.full(DRAWS, design_head(scenario, drain.depth, depth))
    depth_is_known = bool(scenario.drain_depth or plot.drains.depth)
    asked = question(scenario, drain, discharge[0], head[0], depth_is_known)
    return DesignTarget(asked, drain, discharge, head, findings, rain)


def designed_drain(scenario: Scenario, plot: Plot) -> Drain:
    """The drain to design: the existing one, as far as the scenario describes no other."""
    depth = scenario.drain_depth or plot.drains.depth
    if depth is None and scenario.head is not None and plot.soil is None:
        # Only the head matters then, so any depth that holds it will do.
        depth = scenario.head + 0.5
    if depth is None:
        raise DrainfitError("The scenario needs a drain_depth, since the plot has no drains.depth.")
    shape: DrainShape = scenario
    if not scenario.given("radius", "ditch"):
        trench = scenario.trench_width or plot.drains.trench_width
        shape = plot.drains.model_copy(update={"trench_width": trench})
    return drain_of(shape, depth)
