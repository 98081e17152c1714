"""The calibration of one plot, in order."""

from dataclasses import replace

from drainfit.calibration.conductivity.fit import fit_conductivity
from drainfit.calibration.entrance import fit_entrance, judge_performance
from drainfit.calibration.events.sample import Sample
from drainfit.calibration.events.selection import select_pairs
from drainfit.calibration.field_tests import evaluate_field_tests
from drainfit.calibration.periods import PeriodEstimate, check_trends, estimate_periods
from drainfit.calibration.predicted_days import predict_days
from drainfit.calibration.pumping_test import evaluate_pumping_test
from drainfit.calibration.recession.falls import daily_falls
from drainfit.calibration.recession.fit import fit_recessions
from drainfit.calibration.recession.result import Recession
from drainfit.calibration.regime import daily_record, with_gaps_filled
from drainfit.calibration.result import Calibration
from drainfit.calibration.transient.fit import fit_transient
from drainfit.calibration.water_balance import water_balance
from drainfit.calibration.wells import combine_wells
from drainfit.config.plot import Plot
from drainfit.findings import Findings
from drainfit.records.result import Records
from drainfit.stats.resampling import Resampling


def calibrate(records: Records, plot: Plot, confidence: float, seed: int) -> Calibration:
    """The parameters of a plot. Where the records hold none, `soil.insufficient` says why."""
    pumping, pumped = evaluate_pumping_test(plot, records, confidence)
    if plot.series is None:
        holes, tests = evaluate_field_tests(records.auger_tests, plot.retention, None, confidence)
        return Calibration(Findings.of(tests, pumped), holes=holes, pumping=pumping)
    resampling = Resampling.seeded(confidence, seed)

    records = replace(records, series={name: one.dated for name, one in records.series.items()})
    wells = combine_wells(records, plot, confidence)
    records = wells.applied_to(records)
    pairs = replace(select_pairs(records, plot, confidence), flow_error=wells.flow_error)
    entrance = fit_entrance(pairs, plot.spacing, resampling, wells.entrance_error)
    sample, soil = fit_conductivity(Sample(pairs, entrance.draws, plot, confidence), seed)
    readings, recession = sample.readings, Recession()
    periods: tuple[PeriodEstimate, ...] = ()
    if soil.fits and readings.timed:
        # On the same curve whichever is adopted, so that the choice moves no other estimator's α.
        falls = daily_falls(sample, next(iter(soil.fits.values())).curve)
        recession = fit_recessions(falls, soil.estimator, records.has_rain, seed)
        periods = estimate_periods(sample, soil, falls, resampling)

    found = Findings.of(
        *(step.findings for step in (sample.pairs, entrance, soil, recession)),
        *judge_performance(readings, soil, entrance, wells.findings),
        *check_trends(periods, confidence),
    )
    if soil.insufficient:
        found = found.unadopted()
    porosity = found.adopted("drainable_porosity")
    holes, tests = evaluate_field_tests(records.auger_tests, plot.retention, porosity, confidence)
    days = daily_record(records, plot)
    seasons, balanced = water_balance(days, records, plot, found, resampling)
    predicted = predict_days(soil, sample, records)
    if days and predicted:
        days = with_gaps_filled(days, predicted, sample.bypass or 0)
    found = Findings.of(found, wells.findings, tests, pumped, balanced)
    transient, modelled = fit_transient(records, plot, soil, found, confidence, seed)
    fits = readings, soil, recession, periods, holes, transient
    return Calibration(
        Findings.of(found, modelled), *fits, pumping, wells, days, seasons, predicted
    )
