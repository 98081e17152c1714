"""The hierarchical model of discharge on head, as docs/model.md writes it down.

Averaged between two moments in recession, Boussinesq's equation gives the steady flow and a term
in the rise of the water table, whatever the rain, evaporation or seepage did in between. On a real
field the flow at equal head also differs from month to month, and from year to year.
"""

from dataclasses import replace

import numpy as np

from drainfit.arrays import Floats, Indices
from drainfit.calibration.conductivity.flow_curve import (
    curve_heads,
    curve_through,
    observed_range,
    typical_head,
)
from drainfit.calibration.conductivity.procedures import FEWEST_READINGS
from drainfit.calibration.conductivity.result import CurveFit, Model
from drainfit.calibration.drain_shape import likely_equivalent_depth
from drainfit.calibration.events.readings import blocks
from drainfit.calibration.events.sample import Sample
from drainfit.calibration.events.storms import COARSEST_STEP, with_events
from drainfit.calibration.events.windows import FEWEST_STORMS, Windows
from drainfit.errors import NoAnswerError
from drainfit.findings import Check, Findings, Parameter
from drainfit.flow.recession import FACTOR_ABOVE, FACTOR_BELOW
from drainfit.stats.mixed_model import (
    MONTH,
    NOISE,
    Linearised,
    MixedFit,
    Parameters,
    Term,
    fit_mixed,
    indicators,
)
from drainfit.stats.resampling import normal_scores, summary

# The spline has this many pieces, of equal height up to the highest heads.
PIECES = 8
# In a balance, the rises of the water table should add up to this share of its falls.
LEAST_RISE = 0.2
# In the mean random effect, no month counts for more than this many standard deviations.
LARGEST_EFFECT = 2
_REASONS = {
    "storm_balance": (
        "Discharge and head were averaged over whole storms and over each day between them, "
        "which removes the effect of the water table's shape and of noise in the well."
    ),
    "recession_fit": (
        "Discharge was fitted to head during recessions, with the shape factors of a falling "
        "water table and an interval from whole stretches of the record."
    ),
}


class _WindowFlow:
    """The model: each window's mean discharge and its Jacobian, from the values of the terms."""

    def __init__(self, sample: Sample, windows: Windows) -> None:
        self.windows, self.inside = windows, sample.readings.take(windows.index)
        inside, middle = self.inside, sample.readings.take(windows.middle)
        self.discharge = windows.mean(inside.discharge)
        self._supply, drained = windows.mean(inside.supply), windows.lengths * self.discharge
        self.usual_flow = float(np.average(self.discharge, weights=drained))
        self.typical_head = typical_head(windows.mean(inside.head), drained)
        top = observed_range(inside.head, self.typical_head)[1]
        self.knots = np.r_[1e-9, top * np.arange(1, PIECES) / PIECES, np.inf]
        self.in_period, self.in_year = indicators(middle.period), indicators(middle.years)
        # The curve is worked out at these heads alone, since a record may have a million.
        self._grid = np.linspace(0, 1.3 * max(inside.head.max(), self.typical_head) + 0.1, 300)

    def _rises(self, share: Floats, head: Floats) -> Floats:
        """The rise of ln q from the typical head to each head, by draw, spline piece and head.

        A quadratic share outside 0 to 1 turns Hooghoudt's shape into a power of the head.
        """
        clipped = np.r_[head, self.typical_head].clip(self.knots[:-1, None], self.knots[1:, None])
        height, share = clipped / self.typical_head, share[..., None]
        within = share.clip(0, 1)
        logs = (1 + share - within) * np.log(height) + np.log(1 - within + within * height)
        return np.asarray(logs[..., :-1] - logs[..., -1:])

    def curve(self, draws: Parameters, head: Floats) -> Floats:
        """The discharge without random effects [m/d], a row a draw. It rises with the head."""
        rises = np.exp(draws["spline"])[..., None] * self._rises(draws["share"], head)
        return np.asarray(
            self.usual_flow * np.exp((draws["scale"] + rises.sum(axis=1)).clip(None, 20))
        )

    def _table(self, values: Parameters) -> Floats:
        """Tabulate the shape and its derivatives by head, quadratic share and spline piece."""
        shares = values["share"] + np.array([[0], [1e-3]])
        rises = np.exp(values["spline"])[:, None] * self._rises(shares, self._grid)
        shape, perturbed = np.exp(rises.sum(axis=1).clip(None, 20))
        by_head = np.r_[0, np.gradient(shape, self._grid)[1:]]
        return np.vstack([shape, by_head, (perturbed - shape) / 1e-3, shape * rises[0]])

    def __call__(self, values: Parameters) -> Linearised:
        windows, table = self.windows, self._table(values)
        head = self.inside.head - windows.each_reading(self.in_period @ values["level"])
        outlet = np.minimum(self.inside.with_crest_lower_by(values["crest"][0]).outlet, head)
        effects = values["scale"] + self.in_year @ values["year"] + values[MONTH]
        size = self.usual_flow * np.exp(effects.clip(None, 20))

        def means(level: Floats) -> Floats:
            return np.asarray(
                size * (windows.on_grid(level * (head > outlet), self._grid) @ table.T).T
            )

        midway = means(head)
        held = means(outlet) if self.inside.controlled.any() else 0 * midway
        (steady, _, by_share, *by_piece), above = midway - held, head - outlet
        rises = windows.rate(above), windows.rate(above * (above - 2 * self.typical_head))
        jacobian = {
            "scale": steady,
            "share": by_share,
            "spline": np.column_stack(by_piece),
            "storage": np.column_stack(rises),
            "bypass": self._supply,
            "level": -self.in_period * midway[1][:, None],
            "crest": held[1],
            "year": self.in_year * steady[:, None],
            MONTH: steady,
        }
        fitted = steady + jacobian["storage"] @ values["storage"] + self._supply * values["bypass"]
        error_scale = self.usual_flow / np.sqrt(windows.lengths)
        # Small flows have small errors, and would understate the noise of a design's flows.
        noise_weight = ((steady + self.discharge) / (1.4 * self.usual_flow)).clip(0, 1)
        return Linearised(fitted, jacobian, error_scale, noise_weight)


def _terms(flow: _WindowFlow, sample: Sample, whole: Model | None) -> dict[str, Term]:
    priors, pairs = sample.priors, sample.pairs
    # Only free flow shows a level. Without any, the first guess stands.
    shows_level = bool(pairs.levels) and not flow.inside.controlled[flow.windows.first].all()
    # A uniform soil has 2d, but vertical flow and the capillary fringe straighten the curve.
    uniform = flow.typical_head / (flow.typical_head + 3 * likely_equivalent_depth(sample.plot))
    share, spline = (
        (whole.fit.draws[name][0] for name in ("share", "spline")) if whole else (uniform, 0)
    )
    # A weir hides the curve under its crest, where it then depends on the quadratic share alone.
    drained = flow.discharge * flow.windows.lengths
    hidden = np.average(flow.inside.controlled[flow.windows.first], weights=drained) > 0.5
    # A fitted level is confounded with the shape of the curve at low heads.
    foot = (flow.knots[:-1] < flow.typical_head) & bool(pairs.levels)
    # Recession windows get no spline: their extra flow soon after a storm would look like a layer.
    spline_sd = priors.spline_sd * np.where(foot, priors.foot_share, 1) * flow.windows.integrated
    return {
        "scale": Term(priors.scale_sd, bounds=(-9, 9)),
        "share": Term(
            priors.hidden_share_sd if hidden else priors.share_sd, share, bounds=(-0.9, 9)
        ),
        "spline": Term(
            spline_sd, spline, size=flow.knots.size - 1, relative_to=NOISE, bounds=(-5, 5)
        ),
        "storage": Term(priors.storage_sd, size=2),
        "bypass": Term(priors.bypass_sd * (sample.bypass is None), sample.bypass or 0),
        "level": Term(priors.level_sd * shows_level, size=flow.in_period.shape[1]),
        "crest": Term(priors.crest_sd * (sample.part_of is None), pairs.crest_drop),
        "year": Term(priors.year_sd * (not whole), size=flow.in_year.shape[1], relative_to=MONTH),
    }


def _steady_share(flow: _WindowFlow, draws: Parameters, sample: Sample) -> float:
    """The flow of recession windows as a share of the steady flow, from the curve's exponent.

    Where storms cannot be detected, it is halfway to 1.
    """
    if flow.windows.integrated:
        return 1.0
    lower, upper = flow.curve(draws, flow.typical_head * np.array([0.5, 1]))[0]
    share = float(np.interp(np.log2(upper / lower), [1, 2], [FACTOR_BELOW / 8, FACTOR_ABOVE / 4]))
    return (1 + share) / 2 if sample.pairs.storms and not sample.pairs.storms.detectable else share


def _mean_effect(fit: MixedFit, flow: _WindowFlow, block: Indices, volume: Floats) -> float:
    """The mean random effect, weighted by volume drained, since a design is for wet months."""
    effects = flow.in_year @ fit.draws["year"][0] + fit.months[block]
    largest = LARGEST_EFFECT * np.hypot(fit.sds["year"], fit.sds[MONTH])
    return float(np.average(effects.clip(-largest, largest), weights=volume.clip(0)))


def _method_errors(sample: Sample, windows: Windows, generator: np.random.Generator) -> Floats:
    """Draw the systematic error in ln q, which the residuals cannot show."""
    priors, readings, scores = sample.priors, sample.readings, normal_scores(generator)
    if not windows.integrated:
        error = priors.recession_error
    elif readings.step < 0.5:
        error = priors.balance_error
    else:
        error = priors.daily_error if sample.pairs.are_means else priors.spot_error
    variance = error**2 + sample.pairs.flow_error**2
    events = with_events(readings, sample.plot.calibration.events).event.max() + 1
    if readings.timed and readings.step <= COARSEST_STEP and events < FEWEST_STORMS:
        variance += priors.storm_sd**2 / max(events, 1)
    # A recession carries between π/4 of the steady flow and all of it. The recession fit assumes
    # π/4, so it can only be too high. A balance that lacks its storms can only be too low.
    change = windows.rate(readings.head[windows.index]) * windows.lengths
    few_rises = change.clip(0).sum() < LEAST_RISE * -change.clip(None, 0).sum()
    biased_side = few_rises & (scores > 0) if windows.integrated else scores < 0
    excess = priors.one_sided_error * biased_side
    return np.asarray(scores * np.sqrt(variance + excess**2))


def fit_hierarchical(
    sample: Sample, generator: np.random.Generator, whole: Model | None = None
) -> CurveFit:
    """Fit the plot's mean flow curve over the years.

    To fit one year or season, pass the `whole` record's model with only those windows. The errors
    that all periods share are then left out. The whole record's shape is the prior mean, since a
    level and a shape are hard to tell apart.
    """
    priors, readings = sample.priors, sample.readings
    windows = whole.windows if whole else sample.windows
    if len(windows) < FEWEST_READINGS + bool(sample.pairs.levels):
        raise NoAnswerError(
            f"The drains run during only {len(windows)} stretches of recession, too few to fit. "
            "Add readings, shorten calibration.events.delay, or set calibration.readings: all if "
            "every reading was taken during recession."
        )
    flow, block = _WindowFlow(sample, windows), blocks(readings, windows.middle)
    terms = _terms(flow, sample, whole)
    error_priors = priors.month_sd, priors.noise, priors.degrees_of_freedom
    fit = fit_mixed(flow, flow.discharge, block, terms, *error_priors, generator)
    draws, estimates = fit.draws, {name: values[0] for name, values in fit.draws.items()}
    no_effects = {MONTH: 0 * flow.discharge, "year": 0 * estimates["year"]}
    steady = flow(estimates | no_effects).jacobian["scale"]
    if not np.any(steady > 1e-9):
        raise NoAnswerError(
            "Discharge does not rise with the head, so no conductivity can be fitted. Check "
            "the sign and datum of the water table, and that both series are of one plot."
        )
    periods = np.unique(readings.period[windows.middle])
    shift = windows.each_reading(flow.in_period @ estimates["level"])
    observed = observed_range(flow.inside.head - shift, flow.typical_head)
    errors = _method_errors(sample, windows, generator) * (not whole)
    mean_effect = _mean_effect(fit, flow, block, steady * windows.lengths)
    flows = flow.curve(draws, curve_heads(observed)) * np.exp(mean_effect + errors)[:, None]
    flows /= _steady_share(flow, draws, sample)
    curve = curve_through(flows, observed, flow.typical_head, fit.sds[NOISE], sample, generator)
    derived = {"q0": flow.usual_flow, "h0": flow.typical_head, "top": PIECES * flow.knots[1]}
    model = Model(windows, block, periods, fit, derived | {"m": mean_effect, "eta": errors.std()})
    method = "storm_balance" if windows.integrated else "recession_fit"
    n = np.unique(windows.index).size
    return CurveFit(curve, method, _REASONS[method], n, model, follows_layers=windows.integrated)


def with_bypass(sample: Sample, fit: CurveFit) -> Sample:
    """Fix the share of the rain that bypasses the water table: as fitted if clear, and else 0.

    Where the water table responds to every rain at once, the rain on the strip beside the drains
    looks like bypass flow. That is up to a third of the rain.
    """
    assert fit.model is not None
    windows, draws = fit.model.windows, fit.model.fit.draws["bypass"][:, 0]
    inside = sample.readings.take(windows.index)
    rain, flow = windows.mean(inside.supply), windows.mean(inside.discharge)
    responses = np.column_stack([np.ones_like(rain), flow, windows.rate(inside.head)])
    at_once = np.var(rain - responses @ np.linalg.lstsq(responses, rain)[0]) <= 0.1 * rain.var()
    if np.quantile(draws, 0.05) <= (1 / 3 if at_once else sample.priors.least_bypass):
        return replace(sample, bypass=0.0)
    share = min(draws[0] * (rain @ windows.lengths) / (flow @ windows.lengths), 1)
    note = "The share of the rain that reaches the drains without raising the water table."
    row = Parameter.of(
        "bypass_share", fit.method, summary(draws, sample.confidence), fit.n, True, note
    )
    message = (
        f"About {share:.0%} of the discharge comes with the rain and bypasses the water table, as "
        "through surface inlets or cracks. It is not counted as flow through the soil, so the "
        "interval is wider. The pipes must carry it all the same."
    )
    pairs = replace(
        sample.pairs,
        findings=Findings.of(sample.pairs.findings, row, Check("Bypass flow", "warning", message)),
        flow_error=float(np.hypot(sample.pairs.flow_error, sample.priors.bypass_error * share)),
    )
    return replace(sample, pairs=pairs, bypass=float(draws[0]))
