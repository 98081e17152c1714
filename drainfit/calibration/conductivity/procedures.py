"""Procedures 1 to 4 for parallel drains, as published (Ritzema 1994, Section 12.7.2)."""

from dataclasses import dataclass

import numpy as np

from drainfit import stats
from drainfit.arrays import Floats
from drainfit.errors import NoAnswerError
from drainfit.findings import Check, Verdict
from drainfit.flow.recession import FACTOR_BELOW, HANDBOOK_FACTOR_ABOVE
from drainfit.stats import Estimate
from drainfit.stats.resampling import DRAWS, student_draws

FEWEST_READINGS = 4
# Procedures 1, 2 and 4 take q/h' as a constant times this power of h*.
POWERS = {1: 0, 2: 1, 4: 2}
_PARAMETERS = {1: "transmissivity", 2: "k_above", 4: "k_gradient"}


@dataclass(frozen=True, eq=False)
class Procedures:
    """The fits of the intensity q/h' [1/d] on h* = h + he [m], with h' = h − he."""

    h_star: Floats
    intensity: Floats
    spacing: float
    ratios: dict[int, stats.Ratio]
    two_way: stats.TwoWay | None

    def _factor(self, parameter: str) -> float:
        return self.spacing**2 / (
            FACTOR_BELOW if parameter == "transmissivity" else HANDBOOK_FACTOR_ABOVE
        )

    def estimates(self, number: int) -> dict[str, Estimate]:
        """A procedure's parameters (Eqs. 12.21 to 12.26); empty where it does not apply."""
        if number != 3:
            fitted = {_PARAMETERS[number]: self.ratios[number].mean}
        elif self.two_way and self.two_way.significant and self.two_way.r > 0:
            fitted = {"k_above": self.two_way.slope, "transmissivity": self.two_way.intercept}
        else:
            fitted = {}
        return {name: e.scaled(self._factor(name)) for name, e in fitted.items() if e.value > 0}

    def draws(self, number: int, generator: np.random.Generator) -> dict[str, Floats]:
        """Joint draws of a procedure's parameters, none negative."""
        n = self.h_star.size
        if number != 3:
            mean = self.ratios[number].mean
            drawn = {
                _PARAMETERS[number]: student_draws(mean, n - 1, generator).clip(mean.value / 100)
            }
        else:
            assert self.two_way is not None
            # The line pivots on the centre of the data, which is uncertain too.
            se = self.two_way.y_upon_x.residual_sd / np.sqrt(n)
            centre = student_draws(
                Estimate(float(self.intensity.mean()), se, 0, 0), n - 2, generator
            )
            centre = centre.clip(centre[0] / 100)
            slope = student_draws(self.two_way.slope, n - 2, generator).clip(
                0, centre / self.h_star.mean()
            )
            drawn = {
                "k_above": slope,
                "transmissivity": (centre - slope * self.h_star.mean()).clip(0),
            }
        nothing = dict.fromkeys(_PARAMETERS.values(), np.zeros(DRAWS))
        return nothing | {name: values * self._factor(name) for name, values in drawn.items()}


def run_procedures(
    discharge: Floats, head: Floats, entrance_head: Floats, spacing: float, confidence: float
) -> Procedures:
    if discharge.size < FEWEST_READINGS:
        raise NoAnswerError(
            f"Only {discharge.size} readings in recession have both flow and a head above drain "
            f"level, and {FEWEST_READINGS} are the least that can be fitted. Add readings, or "
            "check drains.level."
        )
    h_star, intensity = head + entrance_head, discharge / (head - entrance_head)
    ratios = {
        number: stats.ratio(
            np.ones_like(h_star) if not power else h_star**power, intensity, confidence=confidence
        )
        for number, power in POWERS.items()
    }
    try:
        two_way = stats.two_way(h_star, intensity, confidence=confidence)
    except NoAnswerError:
        two_way = None
    return Procedures(h_star, intensity, spacing, ratios, two_way)


def choose(fits: Procedures, on_impermeable_layer: bool) -> tuple[int, str]:
    """The procedure whose pattern (Figure 12.20) the data show, and the reason."""
    line = fits.two_way
    relative_sd = {number: fit.sd / fit.mean.value for number, fit in fits.ratios.items()}
    rises = line is not None and line.significant and line.r > 0 and relative_sd[1] > 1e-4
    if line is not None and rises and line.intercept.upper < 0 and relative_sd[4] < relative_sd[2]:
        return 4, (
            "q/h′ bends upward with h*, so conductivity falls with depth and flow below drain "
            "level is negligible."
        )
    if on_impermeable_layer:
        return 2, "The drains lie on the impermeable layer, so all flow is above drain level."
    if line is None or not rises:
        return 1, "q/h′ does not rise with h*, so the flow is mainly below drain level."
    if line.intercept.lower > 1e-4 * fits.intensity.mean():
        return 3, (
            "q/h′ rises with h* along a line that misses the origin, so water flows both above "
            "and below drain level."
        )
    return 2, (
        "q/h′ rises with h*, but procedure 3 finds no significant flow below drain level, so it "
        "falls back to procedure 2."
    )


def pattern_check(fits: Procedures, number: int, confidence: float) -> list[Check]:
    """Check that the ratio which a procedure averages has no trend with the head."""
    if number == 3 or np.ptp(fits.h_star) <= 1e-9:
        return []
    ratios = fits.intensity / fits.h_star ** POWERS[number]
    trend = stats.linear(fits.h_star, ratios, confidence=confidence)
    change = trend.slope.value * np.ptp(fits.h_star) / ratios.mean()
    name, statistic = "Trend in the ratio", f"p = {trend.p_value:.2g}"
    threshold = f"at least {1 - confidence:.2g}; a warning under 0.01"
    if trend.p_value >= 1 - confidence or abs(change) < 0.02:
        message = f"The ratio of procedure {number} does not change with head."
        return [Check(name, "pass", message, statistic, threshold)]
    message = (
        f"The ratio of procedure {number} {'rises' if change > 0 else 'falls'} by "
        f"{abs(change):.0%} over the heads observed, "
        "so its mean holds best near the middle of them."
    )
    verdict: Verdict = "warning" if trend.p_value < 0.01 and abs(change) > 0.1 else "note"
    return [Check(name, verdict, message, statistic, threshold)]
