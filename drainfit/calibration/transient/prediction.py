"""The ensemble of acceptable transient models: its fit, prediction intervals and validation."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import ndtri

from drainfit.arrays import Floats, Mask, to_days
from drainfit.calibration.transient.forcing import Forcing
from drainfit.calibration.transient.observations import Observed
from drainfit.calibration.transient.result import Band, Compared, Skill, Validation
from drainfit.calibration.transient.search import STARTS, Search, search_faults, space_of
from drainfit.calibration.transient.setting import Setting
from drainfit.errors import counted
from drainfit.findings import Check, Verdict
from drainfit.flow.lumped import FLOWS, Lumped
from drainfit.stats.resampling import prediction_half_widths

# The most steps of a search: from a starting point, from an optimum of the earlier part of the
# record, and in addition for the best optimum if it has not converged.
FIRST_STEPS, LATER_STEPS, LAST_STEPS = 12, 5, 30
# On real plots, heads that were not fitted err by so much more than those that were. Flows do not.
UNSEEN_HEAD = 1.45
FEWEST_JUDGED = 10
# From these efficiencies on, the model's porosity and seepage may be adopted.
CLOSE = {"water_table_depth": 0.5, "discharge": 0.3}
# A model that falls this much [m] under every reading is extrapolating.
DEEPER_THAN_SEEN = 0.15
# A smaller correction of the datum [m] is not worth a figure of its own.
SMALLEST_CORRECTION = 0.01
_UNTESTED = "The transient model could not be validated: too few readings were left out of its fit."


class Prediction(NamedTuple):
    """The members' mean flows in each step, with the head as the well would read it.

    The standard deviations are daily ones, of that head and of the square root of the discharge.
    """

    flows: dict[str, Floats]
    head_sd: Floats
    root_sd: Floats


@dataclass(frozen=True, eq=False)
class Ensemble:
    """The best member comes first. `optima` are the points about which they were drawn."""

    setting: Setting
    members: tuple[Lumped, ...]
    optima: list[Floats]
    # What went wrong in the search for the best member.
    faults: list[str]

    def predict(self, weather: Forcing) -> Prediction:
        """Run every member on the setting's weather, which may come in finer steps here."""
        setting, run = self.setting, self.setting.run(weather)
        flows = {name: np.zeros(weather.rain.size) for name in FLOWS}
        heads, roots = [], []
        for member in self.members:
            simulated = run.flows(member)
            heads.append(weather.daily(simulated["head"]))
            roots.append(np.sqrt(weather.daily(simulated["discharge"])))
            for name, total in flows.items():
                total += simulated[name] / len(self.members)
        misfit = setting.misfit(setting.observed)
        shifts = misfit.share_of_shifts(np.mean(heads, axis=0)[misfit.days]) * setting.datum_shifts
        flows["head"] += np.repeat(np.nan_to_num(shifts), weather.per_day)
        # A year without readings has an unknown datum, which varies as much as in the other years.
        variance = np.var(heads, axis=0) + np.isnan(shifts) * np.nanvar(shifts)
        return Prediction(flows, np.sqrt(variance), np.std(roots, axis=0))


def _search(setting: Setting, observed: Observed) -> Search:
    misfit = setting.misfit(observed)
    return Search(space_of(setting), setting.run(setting.weather, misfit.days), misfit)


def fit_ensemble(setting: Setting, seed: int, earlier: Ensemble | None = None) -> Ensemble:
    """Search from the optima of an `earlier` fit, or else from `STARTS`, and draw the members."""
    search = _search(setting, setting.observed)
    if earlier:
        optima = [search.descend(start, LATER_STEPS) for start in earlier.optima]
    else:
        optima = [search.descend(search.space.point(start), FIRST_STEPS) for start in STARTS]
    optima.sort(key=lambda optimum: optimum.cost)
    if not optima[0].converged:
        optima[0] = search.descend(optima[0].point, LAST_STEPS)
    points = search.members(optima, np.random.default_rng(seed))
    members = tuple(map(search.space.model, points))
    acceptable = search.acceptable(optima)
    faults = search_faults(acceptable[0].converged, search.space.names, acceptable[0].point)
    return Ensemble(setting, members, [optimum.point for optimum in acceptable], faults)


def _band_half_widths(
    simulated: Floats, seen: Floats, sd: Floats, confidence: float, unread_factor: float = 1.0
) -> Floats:
    """Return the half-widths of each day's prediction interval: a row below, and a row above."""
    from_errors = prediction_half_widths(simulated, simulated, seen, confidence)
    from_members = ndtri((1 + confidence) / 2) * sd
    return np.asarray(
        np.hypot(from_errors * np.where(np.isfinite(seen), 1, unread_factor), from_members)
    )


def head_band(
    prediction: Prediction, weather: Forcing, observed: Observed, confidence: float
) -> Band:
    head = prediction.flows["head"]
    widths = _band_half_widths(
        weather.daily(head), observed.head, prediction.head_sd, confidence, UNSEEN_HEAD
    )
    below, above = np.repeat(widths, weather.per_day, axis=1)
    return Band(head, head - below, head + above)


def flow_band(
    prediction: Prediction, weather: Forcing, observed: Observed, confidence: float
) -> Band:
    """Return the band of discharge, made on its square root, where errors are more even."""
    flow = prediction.flows["discharge"]
    root = np.sqrt(weather.daily(flow))
    below, above = _band_half_widths(
        root, np.sqrt(observed.discharge.clip(0)), prediction.root_sd, confidence
    )
    lower_share = (1 - below / np.maximum(root, 1e-12)).clip(0) ** 2
    upper_excess = (root + above) ** 2 - root**2
    lower = flow * np.repeat(lower_share, weather.per_day)
    return Band(flow, lower, flow + np.repeat(upper_excess, weather.per_day))


def nash_sutcliffe(simulated: Floats, observed: Floats) -> float:
    """One minus the mean squared error over the variance of the observations."""
    return float(1 - np.mean((simulated - observed) ** 2) / observed.var())


def kling_gupta(simulated: Floats, observed: Floats) -> float | None:
    """The efficiency of Gupta et al. (2009), from correlation, standard deviation and mean."""
    if not simulated.std() or not observed.mean():
        return None
    parts = (
        np.corrcoef(simulated, observed)[0, 1],
        simulated.std() / observed.std(),
        simulated.mean() / observed.mean(),
    )
    return float(1 - np.linalg.norm(np.subtract(parts, 1)))


def compared(dates: np.ndarray, head: Floats, observed: Observed, surface: float) -> Compared:
    days = observed.has_head & ~observed.dry
    return Compared(dates[days], surface - head[days], surface - observed.head[days])


def validate(
    runs: dict[str, tuple[Floats, Floats]],
    observed: Observed,
    corrected: Floats,
    dates: np.ndarray,
    withheld: Mask,
    surface: float,
) -> Validation:
    """Score the daily head and discharge of each model in `runs`, and judge the nonlinear one.

    The `corrected` heads are on a datum fitted to the withheld days, so they decide nothing.
    """
    seen = {"water_table_depth": surface - observed.head, "discharge": observed.discharge}
    simulated = {
        model: dict(zip(seen, (surface - head, flow), strict=True))
        for model, (head, flow) in runs.items()
    }
    skills = tuple(
        Skill(model, name, period, int(days.sum()), nash_sutcliffe(*pair), kling_gupta(*pair))
        for model, run in simulated.items()
        for period, chosen in {"fitted": ~withheld, "left out": withheld}.items()
        for name in seen
        if (days := chosen & np.isfinite(seen[name])).sum() >= FEWEST_JUDGED
        and (pair := (run[name][days], seen[name][days]))[1].std() > 1e-9
    )
    scores = {
        skill.series: skill.nash_sutcliffe
        for skill in skills
        if (skill.model, skill.period) == ("nonlinear", "left out")
    }
    start = str(dates[withheld][0]) if withheld.any() else None
    depths = compared(dates, runs["nonlinear"][0], observed.on(withheld), surface)
    if "water_table_depth" not in scores:
        return Validation(skills, start, False, False, _UNTESTED, depths)
    verdict, judged = "", withheld & observed.has_head
    if np.abs(corrected - observed.head)[judged].max() > SMALLEST_CORRECTION:
        pair = simulated["nonlinear"]["water_table_depth"][judged], surface - corrected[judged]
        scores_on_datum = nash_sutcliffe(*pair), kling_gupta(*pair)
        period = "left out, datum corrected"
        skills += (Skill("nonlinear", "water_table_depth", period, pair[0].size, *scores_on_datum),)
        verdict = (
            " With the well's datum corrected by a fit to those same days, that of the water "
            f"table is {scores_on_datum[0]:.2f}."
        ).replace("-", "−")
    passed = all(
        _beats_season(simulated["nonlinear"][name], seen[name], dates, withheld) for name in scores
    )
    close = passed and all(scores.get(name, 0) >= least for name, least in CLOSE.items())
    return Validation(skills, start, passed, close, _verdict(passed, scores) + verdict, depths)


def _beats_season(simulated: Floats, seen: Floats, dates: np.ndarray, withheld: Mask) -> bool:
    """Whether the model's squared error is under that of the fitted days' mean and yearly wave."""
    angle = 2 * np.pi * to_days(dates) / 365.25
    terms = np.column_stack([np.ones(angle.size), np.cos(angle), np.sin(angle)])
    fitted, judged = (period & np.isfinite(seen) for period in (~withheld, withheld))
    wave = terms[judged] @ np.linalg.lstsq(terms[fitted], seen[fitted])[0]
    guesses = simulated[judged], seen[fitted].mean(), wave.clip(seen[fitted].min())
    return int(np.argmin([np.mean((guess - seen[judged]) ** 2) for guess in guesses])) == 0


def _verdict(passed: bool, scores: dict[str, float]) -> str:
    efficiency = f"{scores['water_table_depth']:.2f} for the water table"
    if "discharge" in scores:
        efficiency += f" and {scores['discharge']:.2f} for discharge"
    outcome, does = ("passed", "beats") if passed else ("failed", "does not beat")
    return (
        f"The transient model {outcome} its validation: on the period left out it {does} both "
        "the mean and the yearly wave of the fitted days. Its Nash-Sutcliffe efficiency is "
        f"{efficiency.replace('-', '−')}."
    )


def validation_check(validation: Validation) -> Check:
    verdict: Verdict = "pass" if validation.passed else "note"
    figures = "squared error of daily values", "under that of the mean and the yearly wave"
    return Check("Transient model", verdict, validation.verdict, *figures)


def check_extrapolation(simulated: Floats, observed: Floats) -> list[Check]:
    """Note days deeper than any reading: wetter years cannot show what roots draw in a drought."""
    beyond = observed.min() - simulated
    if beyond.max() <= DEEPER_THAN_SEEN:
        return []
    message = (
        f"On {counted(int(np.sum(beyond > DEEPER_THAN_SEEN)), 'day')} the model's water table "
        f"falls up to {beyond.max():.2f} m below the deepest that it was fitted to. Those days of "
        "simulated.csv, and the recovery after them, are extrapolated."
    )
    return [Check("Transient model in droughts", "note", message)]
