"""The hierarchical model of discharge on head, as docs/model.md writes it down.

Averaged from one calm moment to the next, Boussinesq's equation gives the steady flow and a term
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

# The spline has so many pieces, of equal height up to the highest heads.
PIECES = 8
# In a balance, the rises of the water table should add up to this share of its falls.
LEAST_RISE = 0.2
# No month moves the curve by more than so many standard deviations.
FARTHEST_EFFECT = 2
_REASONS = {
    "storm_balance": (
        "Discharge and head were averaged over whole storms and over each day between them, "
        "which removes the effect of the water table's shape and of noise in the well."
    ),
    "recession_fit": (
        "Discharge was fitted to head during recessions, with the shape factors of a falling "
        "water table and limits from whole stretches of the record."
    ),
}


class _WindowFlow:
    """The mean discharge of each window, from the values of the model's terms."""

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
        """Of Hooghoudt's ln q from the typical head to each head: by draw, piece and head.

        Beyond 0 and 1, the quadratic share goes on as a power of the head.
        """
        clipped = np.r_[head, self.typical_head].clip(self.knots[:-1, None], self.knots[1:, None])
        height, share = clipped / self.typical_head, share[..., None]
        within = share.clip(0, 1)
        logs = (1 + share - within) * np.log(height) + np.log(1 - within + within * height)
        return np.asarray(logs[..., :-1] - logs[..., -1:])

    def curve(self, draws: Parameters, head: Floats) -> Floats:
        """The discharge of a usual month and year, a row a draw. It always rises with the head."""
        rises = np.exp(draws["spline"])[..., None] * self._rises(draws["share"], head)
        return np.asarray(
            self.usual_flow * np.exp((draws["scale"] + rises.sum(axis=1)).clip(None, 20))
        )

    def _table(self, values: Parameters) -> Floats:
        """On the grid, a row each: the shape, and its derivatives by head, share and piece."""
        shares = values["share"] + np.array([[0], [1e-3]])
        rises = np.exp(values["spline"])[:, None] * self._rises(shares, self._grid)
        shape, bent = np.exp(rises.sum(axis=1).clip(None, 20))
        by_head = np.r_[0, np.gradient(shape, self._grid)[1:]]
        return np.vstack([shape, by_head, (bent - shape) / 1e-3, shape * rises[0]])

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
        spread = self.usual_flow / np.sqrt(windows.lengths)
        # Trickles are too quiet to show the noise of the flows that a design is for.
        relevance = ((steady + self.discharge) / (1.4 * self.usual_flow)).clip(0, 1)
        return Linearised(fitted, jacobian, spread, relevance)


def _terms(flow: _WindowFlow, sample: Sample, whole: Model | None) -> dict[str, Term]:
    priors, pairs = sample.priors, sample.pairs
    # Only free flow shows a level. Without any, the first guess stands.
    shows_level = bool(pairs.levels) and not flow.inside.controlled[flow.windows.first].all()
    # Hooghoudt has 2d, but vertical flow and the capillary fringe straighten the curve.
    uniform = flow.typical_head / (flow.typical_head + 3 * likely_equivalent_depth(sample.plot))
    share, spline = (
        (whole.fit.draws[name][0] for name in ("share", "spline")) if whole else (uniform, 0)
    )
    # A weir hides the curve under its crest, and then only the share says how it runs there.
    drained = flow.discharge * flow.windows.lengths
    hidden = np.average(flow.inside.controlled[flow.windows.first], weights=drained) > 0.5
    # A fitted level cannot be told from the shape of the curve's foot.
    foot = (flow.knots[:-1] < flow.typical_head) & bool(pairs.levels)
    # The top of a recession is its early part, whose surplus of flow would pass for a layer.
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
    """The flow of recession windows as a share of the steady flow, by the power that it follows.

    Where storms cannot be seen, it is halfway to 1.
    """
    if flow.windows.integrated:
        return 1.0
    lower, upper = flow.curve(draws, flow.typical_head * np.array([0.5, 1]))[0]
    share = float(np.interp(np.log2(upper / lower), [1, 2], [FACTOR_BELOW / 8, FACTOR_ABOVE / 4]))
    return (1 + share) / 2 if sample.pairs.storms and not sample.pairs.storms.seen else share


def _mean_effect(fit: MixedFit, flow: _WindowFlow, block: Indices, volume: Floats) -> float:
    """Of the years and months, by what they drain, since a design is for the wet ones."""
    effects = flow.in_year @ fit.draws["year"][0] + fit.months[block]
    farthest = FARTHEST_EFFECT * np.hypot(fit.sds["year"], fit.sds[MONTH])
    return float(np.average(effects.clip(-farthest, farthest), weights=volume.clip(0)))


def _method_errors(sample: Sample, windows: Windows, generator: np.random.Generator) -> Floats:
    """Draws of the error in ln q that the scatter of the record cannot show."""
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
    # Recessions carry from π/4 of the steady flow to all of it, and only storms show how much. The
    # recession fit takes the one end, and a balance whose storms are mostly spoiled the other.
    change = windows.rate(readings.head[windows.index]) * windows.lengths
    few_rises = change.clip(0).sum() < LEAST_RISE * -change.clip(None, 0).sum()
    open_side = few_rises & (scores > 0) if windows.integrated else scores < 0
    excess = priors.one_sided_error * open_side
    return np.asarray(scores * np.sqrt(variance + excess**2))


def fit_hierarchical(
    sample: Sample, generator: np.random.Generator, whole: Model | None = None
) -> CurveFit:
    """The plot's curve over the years.

    Given the `whole` record's model with some of its windows, it is that of their own time, without
    the errors that all times share. Its shape has that of the whole as prior mean, since a level
    and a shape are hard to tell apart.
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
    terms, freedom = _terms(flow, sample, whole), priors.degrees_of_freedom
    fit = fit_mixed(
        flow, flow.discharge, block, terms, priors.month_sd, priors.noise, freedom, generator
    )
    draws, estimates = fit.draws, {name: values[0] for name, values in fit.draws.items()}
    usual = {MONTH: 0 * flow.discharge, "year": 0 * estimates["year"]}
    steady = flow(estimates | usual).jacobian["scale"]
    if not np.any(steady > 1e-9):
        raise NoAnswerError(
            "Discharge does not rise with the head, so no conductivity can be fitted. Check "
            "the sign and datum of the water table, and that both series are of one plot."
        )
    periods = np.unique(readings.period[windows.middle])
    shift = windows.each_reading(flow.in_period @ estimates["level"])
    observed = observed_range(flow.inside.head - shift, flow.typical_head)
    errors = _method_errors(sample, windows, generator) * (not whole)
    centre = _mean_effect(fit, flow, block, steady * windows.lengths)
    flows = flow.curve(draws, curve_heads(observed)) * np.exp(centre + errors)[:, None]
    flows /= _steady_share(flow, draws, sample)
    curve = curve_through(flows, observed, flow.typical_head, fit.sds[NOISE], sample, generator)
    derived = {"q0": flow.usual_flow, "h0": flow.typical_head, "top": PIECES * flow.knots[1]}
    model = Model(windows, block, periods, fit, derived | {"m": centre, "eta": errors.std()})
    method = "storm_balance" if windows.integrated else "recession_fit"
    return CurveFit(curve, method, _REASONS[method], np.unique(windows.index).size, model=model)


def with_bypass(sample: Sample, fit: CurveFit) -> Sample:
    """With the share of the rain that bypasses the water table, if the fit shows it beyond doubt.

    Where the water table answers every rain at once, the rain on the strip beside the drains looks
    the same. That is up to a third of it.
    """
    assert fit.model is not None
    windows, draws = fit.model.windows, fit.model.fit.draws["bypass"][:, 0]
    inside = sample.readings.take(windows.index)
    rain, flow = windows.mean(inside.supply), windows.mean(inside.discharge)
    answers = np.column_stack([np.ones_like(rain), flow, windows.rate(inside.head)])
    at_once = np.var(rain - answers @ np.linalg.lstsq(answers, rain)[0]) <= 0.1 * rain.var()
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
        "range is wider. The pipes must carry it all the same."
    )
    pairs = replace(
        sample.pairs,
        findings=Findings.of(sample.pairs.findings, row, Check("Bypass flow", "warning", message)),
        flow_error=float(np.hypot(sample.pairs.flow_error, sample.priors.bypass_error * share)),
    )
    return replace(sample, pairs=pairs, bypass=float(draws[0]))
