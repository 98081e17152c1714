"""The reaction factor and the drainable porosity of a plot, from its recessions."""

from contextlib import suppress

import numpy as np

from drainfit.calibration.estimators import ESTIMATORS
from drainfit.calibration.events.storms import COARSEST_STEP
from drainfit.calibration.recession.falls import Falls, fit_rate
from drainfit.calibration.recession.reaction import equivalent_kd, event_table, pooled_decay
from drainfit.calibration.recession.result import (
    ALL_PORES,
    DailyFalls,
    Porosity,
    ReactionFit,
    Recession,
)
from drainfit.errors import NoAnswerError
from drainfit.findings import PLAUSIBLE_POROSITY, Check, Findings, Parameter
from drainfit.flow.recession import reaction_factor, with_entrance_resistance
from drainfit.stats.resampling import summary

# A change with depth is reported if it is significant and at least this factor.
NOTABLE_CHANGE = 1.2
# Parameters that should agree may differ by this factor.
LARGEST_DISAGREEMENT = 2.0


def fit_porosity(falls: Falls, generator: np.random.Generator) -> tuple[Porosity | None, Findings]:
    """Fit μ, and return it with its rows. It is None if no soil can have that value."""
    try:
        porosity = Porosity(
            fit_rate("μ", falls, falls.of_mean_height, falls.days.discharge, 0, generator)
        )
    except NoAnswerError:
        return None, Findings()
    sample = falls.sample
    n = int(sample.readings.receding.sum())
    rows = _rows(porosity, n, sample.plot.drains.depth, sample.confidence)
    findings = Findings.of(rows, porosity.fall.check)
    return porosity if findings.adopted("drainable_porosity") else None, findings


def _place(head: float, drain_depth: float | None) -> str:
    return (
        f"the water table {drain_depth - head:.2f} m deep"
        if drain_depth
        else f"a head of {head:.2f} m"
    )


def _rows(porosity: Porosity, n: int, drain_depth: float | None, confidence: float) -> Findings:
    """The row at the usual head, and one for each end of the recessions if they differ."""
    (low, high), typical_head = porosity.fall.heads, porosity.fall.typical_head
    estimate = summary(porosity.at(typical_head), confidence)
    plausible = PLAUSIBLE_POROSITY[0] <= estimate.value <= PLAUSIBLE_POROSITY[1]
    note = (
        "Volume drained against fall in head, apart from evaporation and seepage, "
        f"with {_place(typical_head, drain_depth)}."
    )
    row = Parameter.of("drainable_porosity", "volume_drained", estimate, n, plausible, note)
    if not plausible:
        return Findings.of(row, _implausible(row))
    change = summary(porosity.at(low) / porosity.at(high), confidence)
    if change.lower <= 1 <= change.upper or 1 / NOTABLE_CHANGE < change.value < NOTABLE_CHANGE:
        return Findings.of(row)
    ends = (
        Parameter.of(
            "drainable_porosity",
            f"{name}_water_table",
            summary(porosity.at(head), confidence),
            n,
            note=f"With {_place(head, drain_depth)}.",
        )
        for name, head in (("shallow", high), ("deep", low))
    )
    return Findings.of(row, *ends)


def _implausible(row: Parameter) -> Check:
    """Slow percolation can make μ somewhat too high. Far too high suggests an error in K too."""
    message = f"The volume drained gives a drainable porosity of {row.estimate:.2g}, "
    if PLAUSIBLE_POROSITY[1] < row.estimate < ALL_PORES:
        message += (
            "more than sand has, so it is not adopted. Seepage, or rain that is still "
            "percolating, can do that; so can too small a drained area."
        )
        return Check("Drainable porosity", "note", message)
    message += (
        "which no soil has. Check the units of discharge and head and the drained area, "
        "and look for seepage."
    )
    return Check("Drainable porosity", "warning", message)


def check_consistency(observed: float, porosity: Porosity, falls: Falls) -> Check:
    """Compare the `observed` α with the α that `falls.curve` and μ imply by Eq. 8.29.

    A disagreement is only a note here, since no steady design uses α. A drawdown design warns.
    """
    curve, head = falls.curve, falls.reaction_head
    kd = equivalent_kd(curve, head, float(falls.days.outlet.mean()))
    slowed = with_entrance_resistance(kd, curve.spacing, curve.entrance_resistance[0])
    implied = float(reaction_factor(slowed, porosity.at(head)[0], curve.spacing))
    name, ratio = "Ka, Kb·d, α and μ agree", observed / implied
    figures = (
        f"observed/implied α = {ratio:.2f}",
        f"{1 / LARGEST_DISAGREEMENT:g} to {LARGEST_DISAGREEMENT:g}",
    )
    if 1 / LARGEST_DISAGREEMENT <= ratio <= LARGEST_DISAGREEMENT:
        message = "The reaction factor agrees with conductivity and porosity."
        return Check(name, "pass", message, *figures)
    message = (
        f"The parameters contradict each other: conductivity and porosity imply a reaction "
        f"factor of {implied:.2g}/d, and the recessions give {observed:.2g}/d. Seepage, "
        "evaporation or a layered soil can do that; do not rely on designs for drawdown."
    )
    return Check(name, "note", message, *figures)


def fit_recessions(falls: Falls | None, estimator: str, has_rain: bool, seed: int) -> Recession:
    """Fit α by each estimator and adopt that of `estimator`. Then fit μ, and compare the two."""
    if falls is None:
        message = "No recession has enough readings in a row for a reaction factor."
        return Recession(Findings.of(Check("Reaction factor", "note", message)))
    readings, confidence = falls.sample.readings, falls.sample.confidence
    reactions, rows, generator = {}, [], np.random.default_rng([seed, 2])
    for name in ESTIMATORS:
        with suppress(NoAnswerError):
            reactions[name] = ESTIMATORS[name].reaction_factor(falls, generator)
    adopted = reactions.get(estimator)
    for fit in sorted(reactions.values(), key=lambda fit: fit is not adopted):
        rows.append(Findings.of(_row(fit, fit is adopted, confidence), fit.findings))
    with suppress(NoAnswerError):
        of_discharge = pooled_decay(readings, "discharge", generator)
        rows.append(Findings.of(_row(of_discharge, False, confidence)))
    # The volume drained between readings is known only if they follow the recession closely.
    alpha = reactions["hierarchical"].draws[0] if "hierarchical" in reactions else np.inf
    followed = readings.step <= COARSEST_STEP or (has_rain and alpha * readings.step < 0.7)
    porosity, drained = fit_porosity(falls, generator) if followed else (None, None)
    agreement = (
        check_consistency(adopted.draws[0], porosity, falls) if adopted and porosity else None
    )
    findings = Findings.of(*rows, drained, agreement)
    points = DailyFalls(falls.days, falls.of_head, falls.of_mean_height)
    return Recession(findings, event_table(readings), reactions, porosity, agreement, points)


def _row(fit: ReactionFit, adopted: bool, confidence: float) -> Parameter:
    alpha = summary(fit.draws, confidence)
    lower, upper = (alpha.lower, alpha.upper) if fit.draws.size > 1 else (None, None)
    return Parameter(
        "reaction_factor", fit.method, alpha.value, lower, upper, fit.n, adopted, fit.note
    )
