"""Fit the flow curve by each estimator, adopt one of them, and check it."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from drainfit.calibration.conductivity.fitted_level import (
    level_findings,
    on_fitted_datum,
    settled_levels,
)
from drainfit.calibration.conductivity.flow_curve import FlowCurve
from drainfit.calibration.conductivity.hierarchical import with_bypass
from drainfit.calibration.conductivity.procedures import pattern_check
from drainfit.calibration.conductivity.result import Conductivity, CurveFit, Model
from drainfit.calibration.conductivity.rows import conductivity_rows
from drainfit.calibration.estimators import ESTIMATORS
from drainfit.calibration.events import thresholds
from drainfit.calibration.events.readings import Readings, Use, blocks, is_ponding
from drainfit.calibration.events.sample import Sample
from drainfit.calibration.events.storms import with_events
from drainfit.calibration.events.windows import FEWEST_STORMS
from drainfit.calibration.hindcast import Hindcast, check_hindcast, hindcast
from drainfit.errors import NoAnswerError, counted
from drainfit.findings import Check, Findings, Parameter, Verdict, judged, named_figures
from drainfit.stats import Segmented
from drainfit.stats.mixed_model import MONTH
from drainfit.stats.resampling import effective_groups
from drainfit.stats.sample import tail_probabilities

FEWEST_BLOCKS = 2.5
PLAUSIBLE_CONDUCTANCE = (2e-5, 1.0)
# Flow that could not be used gets a note from the first share on, and a warning from the second.
LEFT_OUT = (0.02, 0.75)
_REASONS = {
    Use.OUTLET_UNKNOWN: "the weir's setting is unknown",
    Use.LEVEL_UNKNOWN: "too few readings show the drain level",
    Use.DROWNED: "the drain was drowned",
}


def fit_conductivity(sample: Sample, seed: int) -> tuple[Sample, Conductivity]:
    """Return the sample on its final datum with its recessions numbered, and the fitted soil."""
    asked = sample.plot.calibration.estimator
    usual = "handbook" if sample.pairs.as_in_handbook else "hierarchical"
    first = usual if asked == "auto" else asked
    sample, soil = fit_curves(sample, first, ESTIMATORS, seed)
    if soil.insufficient:
        return sample, soil
    fits = soil.fits
    hindcasts = {
        name: hindcast(fit.curve, partial(_curve, name, seed), sample) for name, fit in fits.items()
    }
    # Readings in undetected storms make a correct curve look too low, and pull the others up.
    undetected = sample.pairs.storms is not None and not sample.pairs.storms.detectable
    may_replace = asked == "auto" and not (undetected and hindcasts[first].wet_ratio < 1)
    adopted, replaced = _choose(first, hindcasts, may_replace)
    ratios = {name: hindcasts[name].wet_ratio for name in fits}
    soil = replace(soil, estimator=adopted, wet_ratios=ratios, hindcast=hindcasts[adopted])
    layering, layer_findings = find_layering(soil, sample)
    findings = Findings.of(
        *conductivity_rows(fits, adopted, sample),
        check_hindcast(hindcasts[adopted]),
        replaced,
        level_findings(soil, sample),
        *check_fit(soil, sample),
        layer_findings,
    )
    return sample, replace(soil, findings=findings, layering=layering)


def fit_curves(
    sample: Sample, needed: str, others: Iterable[str], seed: int
) -> tuple[Sample, Conductivity]:
    """Fit these estimators on one datum, unchecked. If `needed` gives no curve, say why."""
    if sample.pairs.insufficient:
        return sample, Conductivity(insufficient=sample.pairs.insufficient)
    fits, refusals = {}, {}
    for name in dict.fromkeys(["hierarchical", *others, needed]):
        try:
            if name == "hierarchical":
                sample, fits[name] = settle_datum(sample, seed)
            else:
                fits[name] = _fit(name, sample, seed)
        except NoAnswerError as error:
            refusals[name] = str(error)
    sample = sample.with_readings(with_events(sample.readings, sample.plot.calibration.events))
    if needed in fits:
        soil = Conductivity(estimator=needed, fits=fits)
        return sample, replace(soil, levels=settled_levels(soil.model, sample))
    reason = refusals[needed]
    if sample.plot.calibration.estimator != "auto":
        reason = f"The {needed} estimator gives no curve. {reason} Try calibration.estimator: auto."
    guesses = tuple(level for level in sample.pairs.levels if level.segmented is not None)
    return sample, Conductivity(levels=guesses, insufficient=reason)


def _fit(name: str, sample: Sample, seed: int) -> CurveFit:
    """Fit with a fresh generator, so that no estimator's curve depends on another's draws."""
    return ESTIMATORS[name].flow_curve(sample, np.random.default_rng([seed, 1]))


def _curve(name: str, seed: int, sample: Sample) -> FlowCurve:
    return _fit(name, sample, seed).curve


def settle_datum(sample: Sample, seed: int) -> tuple[Sample, CurveFit]:
    """Fit the hierarchical model, and put the sample on its levels, crest and bypass share.

    A first fit shows any bypass flow, and the ponding that a well which reads too deep hides.
    """
    first = _fit("hierarchical", sample, seed)
    if sample.pairs.levels:
        ponded = is_ponding(on_fitted_datum(sample, first).readings, sample.plot)
        sample = sample.with_readings(sample.readings.marked(ponded, Use.PONDING))
    sample = with_bypass(sample, first)
    fit = _fit("hierarchical", sample, seed)
    return on_fitted_datum(sample, fit), fit


def _choose(
    first: str, hindcasts: dict[str, Hindcast], may_replace: bool
) -> tuple[str, Check | None]:
    """Adopt `first`. If it fails its hindcast, adopt the passing estimator that explains most."""
    passing = [name for name in hindcasts if hindcasts[name].passes]
    if first in passing or not passing:
        return first, None
    best = max(passing, key=lambda name: hindcasts[name].explained)
    if not may_replace:
        message = f"With calibration.estimator: {best}, the curve passes its hindcast."
        return first, Check("Estimator", "note", message)
    failed = hindcasts[first]
    message = (
        f"The {first} estimator fails its hindcast: it gives {failed.wet_ratio:.2f} times the "
        f"discharge of the wet days, and explains {max(failed.explained, 0):.0%} of the variance. "
        f"So the {best.replace('_', '-')} estimator, which passes, is adopted."
    )
    return best, Check("Estimator", "note", message)


def check_fit(soil: Conductivity, sample: Sample) -> Iterator[Check | None]:
    fit = soil.fits[soil.estimator]
    if fit.handbook:
        yield from pattern_check(fit.handbook.fits, fit.handbook.chosen, sample.confidence)
    else:
        yield _check_split(fit.curve, sample.confidence)
    if not sample.pairs.as_in_handbook:
        yield _check_stretches(sample)
    if fit.model:
        yield _check_model(fit.model)
    yield _check_left_out(sample.readings)
    yield _check_size(fit.curve)


def _check_stretches(sample: Sample) -> Check:
    days, events = sample.days.take(sample.days.flowing), int(sample.readings.event.max()) + 1
    count = effective_groups(np.bincount(blocks(days, days.flowing), days.discharge + 1e-30))
    return judged(
        "Independent stretches",
        count < FEWEST_BLOCKS or (0 < events < FEWEST_STORMS),
        "The fit rests on very few storms, so its interval is wide and itself uncertain. "
        "Record more of them.",
        "The fit rests on enough separate stretches of the record.",
        f"{count:.1f} stretches, {counted(events, 'event')}",
        f"at least {FEWEST_BLOCKS}, and {FEWEST_STORMS} events",
    )


def _check_model(model: Model) -> Check:
    sds = model.fit.sds
    random_effects = (
        f"At equal head the flow has a standard deviation of {sds[MONTH]:.0%} between months, "
        f"and of {sds['year']:.0%} between years. The intervals allow for that."
    )
    problems = model.fit.problems
    message = f"The hierarchical model {' and '.join(problems)}, so its interval may be too narrow."
    figures = named_figures(model.fit.scales | model.derived)
    passed = f"It converged. {random_effects}"
    return judged("Hierarchical model", bool(problems), message, passed, figures, "")


def _check_split(curve: FlowCurve, confidence: float) -> Check:
    head = curve.typical_head
    share = 1 - curve.transmissivity / curve.total_transmissivity(head)
    low, high = np.quantile(share, tail_probabilities(confidence))
    name, figures = "Flow above and below drain level", f"{low:.0%} to {high:.0%} above"
    threshold = "an interval of at most 50 percentage points"
    if high - low <= 0.5:
        message = (
            f"About {share[0]:.0%} of the flow is above drain level, at a head of {head:.2f} m."
        )
        return Check(name, "pass", message, figures, threshold)
    message = (
        "The data cannot separate flow above from flow below drain level. Use Ka and Kb·d only "
        "together, as the spacing does."
    )
    return Check(name, "note", message, figures, threshold)


def _check_left_out(readings: Readings) -> Check | None:
    """Name the years whose flow was left out for an unknown level or a drowned drain."""
    flow = np.where(np.isfinite(readings.head), np.nan_to_num(readings.discharge), 0)
    parts, total = [], 0.0
    for use, reason in _REASONS.items():
        unused = (readings.use == use) & (flow > 0)
        if (share := flow[unused].sum() / flow.sum()) >= LEFT_OUT[0]:
            years = ", ".join(map(str, np.unique(readings.times[unused].astype("datetime64[Y]"))))
            parts.append(f"{share:.0%} of the flow was left out in {years}, since {reason}.")
            total += share
    verdict: Verdict = "warning" if total > LEFT_OUT[1] else "note"
    return Check("Flow left out", verdict, " ".join(parts)) if parts else None


def _check_size(curve: FlowCurve) -> Check | None:
    conductance = curve.discharge(curve.typical_head)[0, 0] / curve.typical_head
    if PLAUSIBLE_CONDUCTANCE[0] <= conductance <= PLAUSIBLE_CONDUCTANCE[1]:
        return None
    message = (
        f"A metre of head gives {conductance * 1000:.2g} mm/d, far from what drained fields "
        "show. Check the units of discharge and head."
    )
    return Check("Unit and sign", "warning", message)


def find_layering(soil: Conductivity, sample: Sample) -> tuple[Segmented | None, Findings]:
    """Look for a more permeable upper layer, as a breakpoint of discharge on head."""
    if soil.method == "procedure_4":
        return None, Findings()
    if not (layer := thresholds.permeable_layer(sample.readings, sample.confidence)):
        return None, Findings()
    note = "Above this head a more permeable layer takes over."
    row = Parameter.of("break_head", "segmented", layer.estimate, layer.fit.n, True, note)
    message = (
        f"Above a head of {row.estimate:.2f} m discharge climbs faster than in one soil, as in a "
        "more permeable topsoil. "
    )
    if followed := soil.fits[soil.estimator].follows_layers:
        message += "A design takes the flow that was observed at its own water table."
    else:
        message += "The curve cannot follow that, so the spacing's interval is too narrow."
    return layer.fit, Findings.of(
        row, Check("Layered soil", "note" if followed else "warning", message)
    )
