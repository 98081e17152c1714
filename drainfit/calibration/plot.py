"""The calibration of one plot, in order: pairs, datum, storms, conductivity, recessions."""

from dataclasses import dataclass, replace

import numpy as np

from drainfit.calibration import (
    ageing,
    conductivity,
    datum,
    field_tests,
    fit_checks,
    performance,
    thresholds,
)
from drainfit.calibration.drawdown import fit_drawdown
from drainfit.calibration.events import COARSEST_STEP, Separation, numbered, separate
from drainfit.calibration.readings import Readings, Use, paired_readings
from drainfit.calibration.recessions import Decay, decay, event_table, reaction_factors
from drainfit.calibration.result import Calibration, Line, Parameter
from drainfit.checks import Check
from drainfit.errors import NoAnswerError
from drainfit.records.result import Records, design_level
from drainfit.settings.plot import Plot
from drainfit.stats import Estimate, resampling

# A dated record with fewer flowing readings than this, a day or so apart, was read by hand.
FEWEST_CONTINUOUS = 30
# No fitted level is better than this [m], however many readings it has.
LEVEL_PRECISION = 0.01
PLAUSIBLE_POROSITY = (0.003, 0.45)
PLAUSIBLE_CONDUCTANCE = (2e-5, 1.0)


@dataclass
class _Work:
    """The state that the steps share."""

    plot: Plot
    records: Records
    confidence: float
    generator: np.random.Generator
    result: Calibration
    readings: Readings

    @property
    def spacing(self) -> float:
        assert self.plot.drains.spacing is not None
        return self.plot.drains.spacing


def calibrate(
    plot: Plot, records: Records, confidence: float, seed: int
) -> tuple[Calibration, Readings | None]:
    """The parameters of a plot, and its pairs with the use made of each."""
    result, readings = Calibration(), None
    if plot.series is not None:
        work = _Work(
            plot,
            records,
            confidence,
            np.random.default_rng(seed),
            result,
            paired_readings(records, plot),
        )
        try:
            _calibrate_drains(work)
        except NoAnswerError as error:
            result.insufficient, result.draws = str(error), None
            result.parameters = [replace(row, adopted=False) for row in result.parameters]
        readings = work.readings
    field_tests.add_auger_tests(records.auger_tests, confidence, result)
    if plot.retention:
        field_tests.add_retention(plot.retention, result)
    return result, readings


def _require_flow(work: _Work) -> None:
    readings, series = work.readings, work.records.series
    for name in ("discharge", work.records.level_name):
        if not series[name].good.any():
            raise NoAnswerError(f"{name} has no usable reading: all are missing or flagged.")
    if np.any(readings.use < Use.NO_FLOW):
        return
    discharge = series["discharge"]
    if discharge.values[discharge.good].max() < max(
        work.plot.calibration.events.min_discharge, 1e-12
    ):
        raise NoAnswerError(
            "No drainage events: the drains never ran, so the soil cannot be calibrated. Add "
            "records of a wet period, or check the unit of discharge."
        )
    commonest = Use(
        int(np.bincount(readings.use[readings.use > Use.NO_FLOW], minlength=6).argmax())
        or Use.UNPAIRED_OR_FLAGGED
    )
    raise NoAnswerError(
        "No drainage events with a usable water table: while the drains ran, readings were left "
        f"out, mostly as {commonest.name.lower().replace('_', ' ')}. Add records of a wet period."
    )


def _separate_storms(work: _Work) -> tuple[Separation | None, bool]:
    """Mark the storms; also whether the readings are few enough to count as read by hand."""
    readings, settings = work.readings, work.plot.calibration
    flowing = int(readings.receding.sum())
    by_hand = (
        not readings.timed
        or settings.readings == "all"
        or (flowing < FEWEST_CONTINUOUS and readings.step >= 0.4)
    )
    if not readings.timed or settings.readings == "all":
        return None, by_hand
    storms = separate(readings, work.records, settings.events)
    kept = int(storms.readings.receding.sum())
    if by_hand and kept < max(flowing / 2, 4) and "rain" not in work.records.series:
        message = (
            "The readings are too few to tell storms from recessions, so all were taken as read "
            "during recession. Confirm that with calibration.readings: all, or add a rain record."
        )
        work.result.checks.append(Check("Recessions", "warning", message))
        return None, by_hand
    if storms.storms_seen:
        message = f"Readings count as recession from {storms.delay:.2g} d after a storm."
        work.result.checks.append(Check("Recessions", "pass", message))
    else:
        message = (
            "The readings are too far apart to show storms, so some may have been taken during "
            "one. The interval allows for that; a daily rain record would narrow it."
        )
        work.result.checks.append(Check("Recessions", "warning", message))
    work.readings = storms.readings
    return storms, by_hand


def _with_events(work: _Work) -> Readings:
    readings, settings = work.readings, work.plot.calibration.events
    low = readings.head - readings.outlet <= (settings.min_head if readings.timed else 0)
    return numbered(readings.marked(low & readings.receding, Use.LOW_HEAD), settings)


def _calibrate_drains(work: _Work) -> None:
    plot, result, confidence = work.plot, work.result, work.confidence
    _require_flow(work)
    mode = datum.choose_datum(work.readings, plot, result)
    storms, by_hand = _separate_storms(work)
    if mode != "design":
        work.readings, result.levels = datum.on_fitted_levels(
            work.readings, mode == "fit_by_year", confidence
        )
    if not by_hand or plot.drains.capacity:
        work.readings = datum.without_capacity_flow(work.readings, plot, confidence, result)
    resistance = performance.entrance_resistance(
        work.readings, work.spacing, confidence, work.generator, result
    )

    fit = None
    if not by_hand or mode != "design":
        daily_means = (
            bool(work.records.series["discharge"].lengths.any()) if work.readings.timed else False
        )
        fit = conductivity.fit_curve(
            _with_events(work),
            storms,
            plot,
            mode != "design",
            daily_means,
            resistance[0],
            confidence,
            work.generator,
        )
        if mode != "design":
            _settle_levels(work, fit)
        conductivity.adopt_curve(fit, work.readings, plot, resistance[0], confidence, result)
    work.readings = _with_events(work)
    try:
        conductivity.handbook(
            work.readings, plot, fit is None, resistance, confidence, work.generator, result
        )
    except NoAnswerError:
        if fit is None:
            raise
    if fit:
        result.checks += fit_checks.check_fit(fit, int(work.readings.event.max()) + 1, confidence)
    _look_for_layer(work)
    of_head = _recessions(work)
    result.checks += performance.check_performance(work.readings, result)
    if fit and work.readings.timed:
        ageing.add_periods(work.readings, fit, of_head, work.spacing, confidence, result)
    _check_size(work)


def _settle_levels(work: _Work, fit: conductivity.Fit) -> None:
    """Move each period's level from the segmented line to the adopted curve."""
    result, readings = work.result, work.readings
    fitted = np.unique(readings.period[fit.windows.middle])
    draws = np.array([result.levels[number].segmented for number in fitted]) + fit.curve.shifts
    shift = np.zeros(len(result.levels) + 1)
    shift[fitted] = fit.curve.shifts[0]
    work.readings = replace(readings, head=readings.head - shift[readings.period])
    segmented = [result.levels[number] for number in fitted]
    for column, number in enumerate(fitted):
        found = resampling.summary(draws[:, column], work.confidence).at_least(LEVEL_PRECISION)
        result.levels[number] = replace(
            result.levels[number], level=found.value, lower=found.lower, upper=found.upper
        )
    depth = work.plot.drains.depth
    if depth is None or design_level(work.plot, work.records.level_name) is None:
        depth = work.plot.surface if work.records.level_name == "water_level" else None
    if depth is None:
        return
    found = resampling.summary(depth - draws.mean(axis=1), work.confidence).at_least(
        LEVEL_PRECISION
    )
    note = "Depth at which the well reads when flow starts."
    if fitted.size > 1:
        note += (
            f" Mean of {fitted.size} periods, "
            f"from {depth - draws[0].max():.2f} to {depth - draws[0].min():.2f} m."
        )
    n = sum(level.readings for level in segmented)
    mean = float(np.mean([level.segmented for level in segmented]))
    reach = (
        float(np.sqrt(sum((level.upper - level.lower) ** 2 / 4 for level in segmented)))
        / fitted.size
    )
    by_line = Estimate(depth - mean, np.nan, depth - mean - reach, depth - mean + reach)
    method = "storm_balance" if fit.windows.integrated else "recession_fit"
    result.parameters += [
        Parameter.of("drain_level", method, found, n, True, note),
        Parameter.of(
            "drain_level",
            "segmented",
            by_line,
            n,
            note="Where a straight line reaches zero discharge.",
        ),
    ]
    if work.plot.drains.depth and abs(offset := found.value - work.plot.drains.depth) > 0.1:
        result.checks.append(
            Check(
                "Fitted drain level",
                "warning" if offset < -0.15 else "note",
                f"Flow starts with the well {abs(offset):.2f} m "
                f"{'below' if offset > 0 else 'above'} the design drain depth. "
                "The design takes that as an error of the well's datum; "
                f"if the drains really lie at {found.value:.2f} m, correct drains.depth"
                + (", since the spacing is then too wide." if offset < 0 else "."),
            )
        )


def _look_for_layer(work: _Work) -> None:
    found = thresholds.permeable_layer(work.readings, work.confidence)
    if found is None or work.result.method == "procedure_4":
        return
    bend = found.fit
    note = "Above this head a more permeable layer takes over."
    work.result.parameters.append(
        Parameter.of("break_head", "segmented", found.estimate, bend.n, True, note)
    )
    x = np.array([0, bend.breakpoint, np.nanmax(work.readings.head[work.readings.valid])])
    work.result.draw("discharge", Line.of("Segmented line", x, bend.predict(x)))
    message = (
        f"Above a head of {bend.breakpoint:.2f} m discharge climbs much faster, as in a more "
        "permeable topsoil. One conductivity above drain level does not describe that, so the "
        "spacing is less certain than its interval."
    )
    work.result.checks.append(Check("Layered soil", "warning", message))


def _recessions(work: _Work) -> Decay | None:
    """The reaction factor and the drainable porosity, where there are events."""
    readings, result = work.readings, work.result
    if readings.event.max() < 0:
        if readings.timed:
            message = "No recession has enough readings in a row for a reaction factor."
            result.checks.append(Check("Reaction factor", "note", message))
        return None
    assert result.draws is not None
    decays = {
        "head": decay(readings, readings.head - readings.outlet),
        "discharge": decay(readings, readings.discharge),
    }
    result.events = event_table(readings, decays["head"], decays["discharge"])
    has_rain = "rain" in work.records.series
    fall = fit_drawdown(
        readings, result.draws, work.spacing, work.confidence, work.generator, has_rain
    )
    result.parameters += reaction_factors(decays, fall, len(result.events), work.confidence)
    # The volume drained between readings is known only if they follow the recession closely.
    alpha = result.adopted("reaction_factor")
    followed = readings.step <= COARSEST_STEP or (
        "rain" in work.records.series and alpha is not None and alpha.estimate * readings.step < 0.7
    )
    if fall.porosity is not None and followed:
        found = resampling.summary(
            fall.porosity.clip(0, max(0.6, fall.porosity[0])), work.confidence
        )
        plausible = PLAUSIBLE_POROSITY[0] <= found.value <= PLAUSIBLE_POROSITY[1]
        note = "Volume drained against fall in head, " + (
            "apart from evaporation and seepage."
            if fall.allows_for_losses
            else "with no other loss assumed."
        )
        result.parameters.append(
            Parameter.of("drainable_porosity", "volume_drained", found, fall.n, plausible, note)
        )
        if plausible:
            result.draws = replace(result.draws, drainable_porosity=fall.porosity.tolist())
        else:
            message = (
                f"The volume drained gives a drainable porosity of {found.value:.2g}, "
                "which no soil has. Check the units of discharge and head and the drained area, "
                "and look for seepage."
            )
            result.checks.append(Check("Drainable porosity", "warning", message))
    result.checks += fit_checks.check_consistency(result, work.spacing, fall.head)
    return decays["head"]


def _check_size(work: _Work) -> None:
    found = work.result.adopted("conductance")
    if found and not PLAUSIBLE_CONDUCTANCE[0] <= found.estimate <= PLAUSIBLE_CONDUCTANCE[1]:
        message = (
            f"A metre of head gives {found.estimate * 1000:.2g} mm/d, far from what drained fields "
            "show. Check the units of discharge and head."
        )
        work.result.checks.append(Check("Unit and sign", "warning", message))
