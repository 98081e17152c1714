"""The flow curve: steady discharge against head, as every estimator gives it to the designs."""

from dataclasses import dataclass, replace

import numpy as np

from drainfit.arrays import Floats, Values
from drainfit.calibration.drain_shape import equivalent_depths
from drainfit.calibration.events.sample import Sample
from drainfit.flow import hooghoudt
from drainfit.stats.resampling import normal_scores

# Most designs hold the water table about this far above the drains [m].
DESIGN_HEAD = 0.5
# A curve is tabulated at this many heads, in even steps up to the highest observed.
HEADS = 24


@dataclass(frozen=True, eq=False)
class FlowCurve:
    """Joint draws, of which the first is the estimate itself. In metres and days.

    Hooghoudt's equation with Ka, Kb·d and λ carries the fitted flow at `design_head`. At each of
    `heads`, `deviations` has the logarithm of the fitted flow over the equation's, a row a draw.
    """

    spacing: float
    k_above: Floats
    transmissivity: Floats
    k_gradient: Floats
    entrance_resistance: Floats
    # The range of the fitted heads (see `observed_range`), and their mean weighted by discharge.
    observed: tuple[float, float]
    typical_head: float
    deviations: Floats | None = None

    @property
    def heads(self) -> Floats:
        return curve_heads(self.observed)

    @property
    def design_head(self) -> float:
        """The usual head of a design, or the nearest to it that was observed."""
        return float(np.clip(DESIGN_HEAD, *self.observed))

    def total_transmissivity(self, head: Values) -> Floats:
        """Kb·d + Ka·h/2 [m²/d]. Times 8·h/L², it gives the discharge to an ideal drain."""
        return self.transmissivity + (self.k_above + self.k_gradient * head) * head / 2

    def estimate(self) -> "FlowCurve":
        """The curve with only its first draw, which is the estimate."""
        drawn = [name for name in vars(self) if isinstance(getattr(self, name), np.ndarray)]
        return replace(self, **{name: getattr(self, name)[:1] for name in drawn})

    def _terms(self, head: Floats) -> tuple[Floats, Floats]:
        """The factors of h and of h² in Hooghoudt's equation, with the deviation at each head."""
        size: Values = 4 / self.spacing**2
        if self.deviations is not None:
            size = size * np.exp(self.deviations @ interpolation(self.observed, head).T)
        above = self.k_above[:, None] + self.k_gradient[:, None] * head
        return size * 2 * self.transmissivity[:, None], size * above

    def ideal_discharge(self, head: Values) -> Floats:
        """Steady discharge without entrance resistance: a row a draw, a column a head."""
        head = np.atleast_1d(head).clip(0)
        linear, quadratic = self._terms(head)
        return np.asarray((linear + quadratic * head) * head)

    def discharge(self, head: Values) -> Floats:
        """Steady discharge to the existing drains, with their entrance resistance [m/d]."""
        ideal, entrance = (
            self.ideal_discharge(head),
            self.entrance_resistance[:, None] * self.spacing,
        )
        linear, quadratic = self._terms(np.atleast_1d(head).clip(0))
        half = (1 + entrance * linear) / 2
        return np.asarray(ideal / (half + np.sqrt(half**2 + quadratic * entrance**2 * ideal)))

    def over_outlet(self, head: Floats, outlet: Values) -> Floats:
        """The estimate of the steady discharge with the water at the drains held at `outlet`."""
        curve = self.estimate()
        return (curve.discharge(head) - curve.discharge(outlet))[0].clip(0)


def curve_heads(observed: tuple[float, float]) -> Floats:
    return observed[1] * np.arange(1, HEADS + 1) / HEADS


def interpolation(observed: tuple[float, float], head: Floats) -> Floats:
    """Weights that interpolate a curve's deviations, a row a head; constant beyond the ends."""
    steps = np.arange(HEADS)
    place = np.interp(np.log(head.clip(1e-9)), np.log(curve_heads(observed)), steps)
    return (1 - np.abs(place[:, None] - steps)).clip(0)


def typical_head(head: Floats, drained: Floats) -> float:
    return max(float(np.average(head.clip(0), weights=drained)), 0.05)


def observed_range(head: Floats, typical: float) -> tuple[float, float]:
    return max(float(head.min()), 0.0), max(float(np.quantile(head, 0.995)), typical)


def curve_through(
    flows: Floats,
    observed: tuple[float, float],
    typical: float,
    residual_sd: float,
    sample: Sample,
    generator: np.random.Generator,
) -> FlowCurve:
    """Build the curve from draws of the steady discharge at `curve_heads`, which must rise.

    `residual_sd` is that of a day's discharge, as a share of the usual flow.
    """
    heads, spacing = curve_heads(observed), sample.plot.spacing
    # An error in the entrance resistance is offset by one in the soil, so it is not drawn.
    resistance = np.full(len(flows), sample.resistance[0])
    entrance = np.minimum(resistance[0] * spacing * flows, 0.9 * heads)
    quadratic = _quadratic_share(flows, heads, entrance, typical)
    share = _share_above(quadratic, typical, residual_sd, sample)
    flows = np.maximum(
        _with_datum_error(flows, heads, sample, generator), 1e-4 * flows[:, -1:] * heads / heads[-1]
    )
    above, below = 2 * share / typical, 1 - share
    unscaled = hooghoudt.discharge(heads, spacing, above[:, None], below[:, None], entrance)
    logs = np.log(flows / unscaled)
    at_design = logs @ interpolation(observed, np.array([np.clip(DESIGN_HEAD, *observed)])).T
    size = np.exp(at_design[:, 0])
    return FlowCurve(
        spacing,
        size * above,
        size * below,
        0 * size,
        resistance,
        observed,
        typical,
        logs - at_design,
    )


def _with_datum_error(
    flows: Floats, heads: Floats, sample: Sample, generator: np.random.Generator
) -> Floats:
    """Add the error of the design drain level. That of a fitted level is in the draws already."""
    pairs = sample.pairs
    tolerance = 0.0 if pairs.levels else sample.plot.calibration.level_tolerance
    too_shallow = tolerance * normal_scores(generator)
    too_shallow += pairs.datum_error * normal_scores(generator).clip(0, 1.5)
    place = (heads + too_shallow[:, None]) / heads[0]
    step = place.astype(int).clip(0, HEADS - 1)
    from_zero = np.pad(flows, ((0, 0), (1, 0)))
    lower, upper = (np.take_along_axis(from_zero, step + n, axis=1) for n in (0, 1))
    return np.asarray(lower + (upper - lower) * (place - step))


def _quadratic_share(flows: Floats, heads: Floats, entrance: Floats, typical: float) -> Floats:
    """Each draw's quadratic share at the typical head, from a line of q/h′ on h* near it."""
    near = np.argsort(np.abs(heads - typical))[: max(np.sum(abs(heads / typical - 1) < 0.6), 3)]
    x, y = (heads + entrance)[:, near], (flows / (heads - entrance))[:, near]
    dx = x - x.mean(axis=1, keepdims=True)
    slope = np.sum(dx * y, axis=1) / np.sum(dx * dx, axis=1)
    at_typical = y.mean(axis=1) + slope * (typical - x.mean(axis=1))
    return np.asarray(slope * typical / np.maximum(at_typical, 0.1 * y.mean(axis=1) + 1e-30))


def _share_above(quadratic: Floats, typical: float, residual_sd: float, sample: Sample) -> Floats:
    """Draw the share of the flow above drain level, in the rank order of the quadratic share.

    The quadratic share alone is often zero or negative, since vertical flow, entrance resistance
    and a filling pipe all straighten the curve. So a prior keeps Ka near Kb unless the data differ.
    """
    (least, most), priors = equivalent_depths(sample.plot), sample.priors
    if most == 0:
        return np.ones_like(quadratic)

    def log_density(scores: Floats) -> Floats:
        degrees_of_freedom = priors.degrees_of_freedom
        return -(degrees_of_freedom + 1) / 2 * np.log1p(scores**2 / degrees_of_freedom)

    contrasts = np.linspace(-10, 10, 801)
    odds = np.exp(contrasts) * typical / (2 * np.sqrt(least * most))
    shares, fitted = odds / (1 + odds), quadratic[0]
    # An unknown depth of the impermeable layer widens the prior of ln(Ka/Kb).
    scale = np.hypot(priors.contrast_sd, np.log(most / least) / np.sqrt(12))
    # A share that no soil can have is in error by that much at least.
    error = np.linalg.norm([quadratic.std(), residual_sd / 2, fitted - np.clip(fitted, 0, 1), 1e-6])
    logs = log_density(contrasts / scale) + log_density((shares - fitted) / error)
    weights = np.exp(logs - logs.max())
    # Where all draws have one shape, rounding errors must not rank them: those differ by machine.
    order = np.round(quadratic - fitted, 9).argsort(kind="stable")
    ranks = (order.argsort() + 0.5) / quadratic.size
    ranks[0] = 0.5
    return np.interp(ranks, (np.cumsum(weights) - weights / 2) / weights.sum(), shares)
