"""The widest spacing that meets a water-table criterion over a weather record."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from drainfit.arrays import Floats, runs
from drainfit.calibration.transient.forcing import Forcing, forcing
from drainfit.calibration.transient.result import Compared, Transient
from drainfit.calibration.transient.search import ERROR_MEMORY
from drainfit.calibration.transient.setting import COARSE_STEPS, WarmRun
from drainfit.config.criteria import Criterion
from drainfit.config.plot import Plot
from drainfit.design.criteria.seasons import Seasons, require_rain, seasons
from drainfit.design.result import DesignTarget
from drainfit.design.uncertainty.draws import Cases, Draws, first_case
from drainfit.errors import NoAnswerError
from drainfit.findings import Cell, Check, DataTable, Findings, Verdict
from drainfit.flow.hooghoudt import equivalent_depth
from drainfit.flow.lumped import Lumped
from drainfit.records.series import Series
from drainfit.stats.resampling import DRAWS, normal_scores

INDEX_TITLES = {
    "mean_depth": "mean depth (m)",
    "days_above": "days above",
    "sum_of_exceedances": "sum of exceedances (m·d)",
    "drawdown_days": "longest drawdown (d)",
}
# All indices but the mean depth are decided on the wettest days: this share, or at least so many.
WETTEST_SHARE, FEWEST_WETTEST = 0.05, 10
# With fewer days in the criterion's months, the model is judged on all that it has.
FEWEST_IN_SEASON = 30
# A model whose standard error is over this [m] gets a warning.
LARGE_ERROR = 0.15
# So many draws are run through the model; each takes a separate search.
RUNS = 40
NARROWEST, WIDEST = 2.0, 400.0
# The estimate rests on the median indices of so many of the acceptable models.
CENTRAL = 7
FEWEST_YEARS = 10
_UNLIKE = (
    "The plot and the scenario differ in their evaporation: only one takes it from a yearly "
    "wave. So the fitted factor on evaporation may not hold. Give both the same series."
)


def indices(depths: Floats, level: float) -> dict[str, float]:
    """The indices of one season's daily depths. Drawdown is the longest spell above the level."""
    first, stop = runs(depths < level)
    return {
        "mean_depth": float(depths.mean()),
        "days_above": float(np.sum(depths < level)),
        "sum_of_exceedances": float(np.sum(np.maximum(level - depths, 0))),
        "drawdown_days": float(np.max(stop - first, initial=0)),
    }


@dataclass(frozen=True)
class ModelError:
    """`bias` is how much too deep the model lies, and `sd` the standard error that remains [m]."""

    bias: float
    sd: float
    check: Check


def _in_season(days: Compared, months: list[int]) -> Compared:
    chosen = np.isin(days.dates.astype("datetime64[M]").astype(int) % 12 + 1, months)
    if chosen.sum() < FEWEST_IN_SEASON:
        return days
    return Compared(days.dates[chosen], days.simulated[chosen], days.observed[chosen])


def _too_deep(days: Compared, criterion: Criterion) -> float:
    """Return the bias [m] on the deciding days. Indices ignore timing, so depths are sorted."""
    count = max(round(WETTEST_SHARE * days.dates.size), FEWEST_WETTEST)
    deciding = slice(None if criterion.index == "mean_depth" else count)
    return float(np.mean((np.sort(days.simulated) - np.sort(days.observed))[deciding]))


def model_error(transient: Transient, criterion: Criterion) -> ModelError:
    """Take the bias from the fitted days, and the standard error from the withheld days."""
    fitted = _in_season(transient.depths, criterion.months)
    withheld = _in_season(transient.validation.depths, criterion.months)
    bias, withheld_bias = _too_deep(fitted, criterion), _too_deep(withheld, criterion)
    residual_sd = np.std(withheld.simulated - withheld.observed)
    sampling_error = residual_sd * np.sqrt(min(ERROR_MEMORY / withheld.dates.size, 1))
    # A bias at the existing spacing holds only roughly at another.
    sd = float(np.linalg.norm([withheld_bias - bias, bias / 2, sampling_error]))
    simulated, observed = (
        indices(depths, criterion.depth)[criterion.index]
        for depths in (withheld.simulated, withheld.observed)
    )
    days = "mean water table" if criterion.index == "mean_depth" else "wettest days"
    message = (
        f"On {withheld.dates.size} days left out of its fit, the model gives {simulated:.3g} for "
        f"{INDEX_TITLES[criterion.index]}, and the well {observed:.3g}. It put the {days} "
        f"{abs(withheld_bias):.2f} m too {'deep' if withheld_bias > 0 else 'shallow'}. The design "
        f"{'raises' if bias > 0 else 'lowers'} its water table by the {abs(bias):.2f} m that the "
        f"fit leaves, and the interval allows for a standard error of {sd:.2f} m."
    )
    verdict: Verdict = "warning" if sd > LARGE_ERROR else "note"
    return ModelError(bias, sd, Check("Transient model on the criterion", verdict, message))


@dataclass(frozen=True, eq=False)
class WeatherDesign:
    """Runs the fitted models with new drains, and with the adopted conductivities for theirs.

    Each draw of the soil is joined to one model and to one draw of that model's error.
    """

    transient: Transient
    weather: Forcing
    seasons: Seasons
    criterion: Criterion
    error: ModelError

    def _model(self, member: int, draws: Draws, index: int, spacing: float) -> Lumped:
        members = self.transient.members
        model = Lumped(**members[member % len(members)])
        above, below = (float(k[index]) for k in draws.two_layers)
        kd = below * float(equivalent_depth(spacing, draws.depth_below_drain, draws.drain.radius))
        lower_by = draws.lower_by
        narrower = 1 + model.narrowing * max(-lower_by, 0)
        porous = 1.0 if draws.porosity is None else float(draws.porosity[index] / draws.porosity[0])
        return model._replace(
            linear=8 * kd / spacing**2,
            quadratic=4 * above / spacing**2,
            entrance=float(draws.entrance_resistance[index]) * spacing,
            # New pipes are taken as large enough.
            capacity=np.inf,
            surface=draws.drain.depth,
            porosity=model.porosity * porous / narrower,
            narrowing=model.narrowing / narrower,
            seepage=model.seepage - model.leakance * lower_by,
        )

    @cached_property
    def _running(self) -> WarmRun:
        return WarmRun(self.weather, np.zeros(self.weather.rain.size))

    def yearly(self, draws: Draws, index: int, spacing: float) -> dict[str, Floats]:
        """Each index in each whole season, for one draw at this spacing."""
        score = ndtri((index - 0.5) / RUNS) if index else 0.0
        surface = draws.drain.depth - self.error.bias + score * self.error.sd
        by_member = []
        for member in [index] if index else range(CENTRAL):
            depths = surface - self._running.daily(self._model(member, draws, index, spacing))[0]
            seasons = self.seasons.whole.values()
            by_member.append([indices(depths[days], self.criterion.depth) for days in seasons])
        return {
            key: np.median([[year[key] for year in years] for years in by_member], axis=0)
            for key in INDEX_TITLES
        }

    def met(self, yearly: dict[str, Floats]) -> np.ndarray:
        """Mark the years in which the criterion holds."""
        values, limit = yearly[self.criterion.index], self.criterion.limit
        return values >= self.criterion.depth if limit is None else values <= limit

    def widest(self, draws: Draws, index: int, weights: Floats, steps: int) -> float:
        """Return the widest spacing [m] for one draw and these weights on the years, by bisection.

        Where the answer lies beyond a bound of the search, that bound is returned.
        """
        low, high = NARROWEST, WIDEST
        for _ in range(steps):
            middle = float(np.sqrt(low * high))
            share = np.average(self.met(self.yearly(draws, index, middle)), weights=weights)
            low, high = (middle, high) if share >= self.criterion.years - 1e-9 else (low, middle)
        return WIDEST if high == WIDEST else low

    def spacings(self, draws: Draws, generator: np.random.Generator) -> Floats:
        """The estimate, then draws of the parameters and of the years together."""
        years = len(self.seasons.whole)
        estimate = self.widest(draws, 0, np.ones(years), 13)
        if estimate == NARROWEST:
            raise NoAnswerError(
                f"Even drains {NARROWEST:g} m apart do not meet the criterion. "
                "Lay them deeper, or relax it."
            )
        if estimate == WIDEST:
            raise NoAnswerError(
                f"Drains {WIDEST:g} m apart still meet the criterion, so it sets no spacing."
            )
        weights = generator.dirichlet(np.ones(years), RUNS)
        drawn = [self.widest(draws, index, row, 9) for index, row in enumerate(weights, 1)]
        return np.array([estimate, *drawn])

    def overview(self, by_depth: list[Draws], around: float) -> DataTable:
        """The indices for a range of spacings and drain depths."""
        rows: list[list[Cell]] = []
        for draws in by_depth:
            for spacing in np.round(around * np.array([0.5, 0.65, 0.8, 1, 1.25, 1.6, 2]), 1):
                yearly = self.yearly(draws, 0, spacing)
                means = [100 * self.met(yearly).mean(), *map(np.mean, yearly.values())]
                rows.append([draws.drain.depth, float(spacing), *map(float, means)])
        columns = ["drain depth (m)", "spacing (m)", "years that meet it (%)"]
        level = self.criterion.depth
        title = f"Water-table indices for a level of {level:g} m, as means over the years"
        return DataTable("indices", title, [*columns, *INDEX_TITLES.values()], rows)


def spacings_from_weather(
    cases: Cases, series: dict[str, Series], plot: Plot, transient: Transient | None, seed: int
) -> tuple[dict[str, Floats], DesignTarget, Findings]:
    """Return draws of the spacing for each case, and the steady discharge that is equivalent."""
    scenario = first_case(cases).scenario
    criterion = scenario.criterion
    assert criterion is not None
    if transient is None:
        raise NoAnswerError(
            "A design from weather needs a transient model, which takes a plot with dated rain, "
            "water table and flow."
        )
    if not transient.validation.passed:
        raise NoAnswerError(
            f"{transient.validation.verdict} So it is not used for design; use a steady scenario."
        )
    require_rain(series)
    weather = forcing(series, plot, COARSE_STEPS)
    years = seasons(weather.dates, weather.daily(weather.known) > 0.5, criterion.months)
    enough = _check_years(years)
    error = model_error(transient, criterion)
    model = WeatherDesign(transient, weather, years, criterion, error)
    head = max(first_case(cases).drain.depth - criterion.depth, 0.05)
    cases = {name: case.with_head(head) for name, case in cases.items()}
    spacings = {
        name: model.spacings(case, np.random.default_rng(seed)) for name, case in cases.items()
    }
    governing = min(spacings, key=lambda name: spacings[name][0])
    case = cases[governing]
    by_depth = [
        case.at_depth(case.drain.depth + change)
        for change in (-0.2, 0, 0.2)
        if -head < change <= case.depth_below_drain
    ]
    assumed = [Check("Weather record", "note", text) for text in weather.assumptions]
    table = model.overview(by_depth, spacings[governing][0])
    alike = weather.on_wave == transient.on_wave
    unlike = None if alike else Check("Weather record", "warning", _UNLIKE)
    findings = Findings.of(
        enough, error.check, unlike, *(assumed if scenario.weather else ()), table
    )
    return spacings, _as_steady(case, spacings[governing], seed), findings


def _as_steady(case: Draws, spacings: Floats, seed: int) -> DesignTarget:
    """Return each draw's steady discharge at its spacing; it varies by weather and model error."""
    carried = case.quick_discharges(np.resize(spacings, DRAWS))[: spacings.size]
    shares = ndtr(normal_scores(np.random.default_rng([seed, 7])))
    return DesignTarget(
        "", case.drain, np.r_[carried[0], np.quantile(carried, shares[1:])], case.head
    )


def _check_years(years: Seasons) -> Check:
    if len(years.whole) < 2:
        raise NoAnswerError(
            "A design from weather needs two whole years at least. "
            f"{years.note} Give the scenario `weather`."
        )
    if len(years.whole) >= FEWEST_YEARS:
        return Check("Weather record", "pass", years.note)
    message = (
        f"{years.note} That is too few to show the rare wet year; "
        f"give the scenario {FEWEST_YEARS} or more under `weather`."
    )
    return Check("Weather record", "warning", message)
