"""How well the transient models predict the period that was left out of their fit."""

import numpy as np

from drainfit.arrays import Floats, Mask, to_days
from drainfit.calibration.transient.observations import Observed
from drainfit.calibration.transient.result import Compared, Skill, Validation
from drainfit.checks import Check, Verdict
from drainfit.errors import counted
from drainfit.stats.efficiency import kling_gupta, nash_sutcliffe

FEWEST_JUDGED = 10
# With these efficiencies a model follows the days closely enough to lend its parameters.
CLOSE = {"water_table_depth": 0.5, "discharge": 0.3}
# A model that falls this much [m] under every reading is extrapolating.
DEEPER_THAN_SEEN = 0.15
# A smaller correction of the datum [m] is not worth a figure of its own.
SMALLEST_CORRECTION = 0.01
_UNTESTED = "The transient model could not be validated: too few readings were left out of its fit."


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
    """`runs` has each model's daily head and discharge.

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
        own.series: own.nash_sutcliffe
        for own in skills
        if (own.model, own.period) == ("nonlinear", "left out")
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
    """Whether it errs less than the fitted days' mean, and than a yearly wave through them."""
    angle = 2 * np.pi * to_days(dates) / 365.25
    terms = np.column_stack([np.ones(angle.size), np.cos(angle), np.sin(angle)])
    fitted, judged = (own & np.isfinite(seen) for own in (~withheld, withheld))
    wave = terms[judged] @ np.linalg.lstsq(terms[fitted], seen[fitted])[0]
    guesses = simulated[judged], seen[fitted].mean(), wave.clip(seen[fitted].min())
    return int(np.argmin([np.mean((own - seen[judged]) ** 2) for own in guesses])) == 0


def _verdict(passed: bool, scores: dict[str, float]) -> str:
    efficiency = f"{scores['water_table_depth']:.2f} for the water table"
    if "discharge" in scores:
        efficiency += f" and {scores['discharge']:.2f} for discharge"
    outcome, does = ("passed", "beats") if passed else ("failed", "does not beat")
    return (
        f"The transient model {outcome} its validation: on the period left out it {does} the "
        f"season's mean, with an efficiency of {efficiency.replace('-', '−')}."
    )


def validation_check(validation: Validation) -> Check:
    verdict: Verdict = "pass" if validation.passed else "note"
    figures = "squared error of daily values", "under that of the season's mean"
    return Check("Transient model", verdict, validation.verdict, *figures)


def check_reach(simulated: Floats, observed: Floats) -> list[Check]:
    """Wetter years cannot show how much the roots draw from a water table in a drought."""
    beyond = observed.min() - simulated
    if beyond.max() <= DEEPER_THAN_SEEN:
        return []
    message = (
        f"On {counted(int(np.sum(beyond > DEEPER_THAN_SEEN)), 'day')} the model's water table "
        f"falls up to {beyond.max():.2f} m below the deepest that it was fitted to. Those days of "
        "simulated.csv, and the recovery after them, are extrapolated."
    )
    return [Check("Transient model in droughts", "note", message)]
