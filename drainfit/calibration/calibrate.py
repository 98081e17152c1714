"""The calibration of one plot: the steps from screened records to parameters, in order."""

from dataclasses import replace

from drainfit.calibration.conductivity.fit import fit_conductivity
from drainfit.calibration.entrance import fit_entrance, judge_performance
from drainfit.calibration.events.sample import Sample
from drainfit.calibration.events.selection import select_pairs
from drainfit.calibration.field_tests import evaluate_field_tests
from drainfit.calibration.hindcast import predict_days
from drainfit.calibration.periods import PeriodEstimate, check_trends, estimate_periods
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
    """Fit the parameters of a plot. If the records give no soil, `soil.insufficient` says why."""
    pumping, of_pumping = evaluate_pumping_test(plot, records, confidence)
    if plot.series is None:
        holes, of_tests = evaluate_field_tests(
            records.auger_tests, plot.retention, None, confidence
        )
        return Calibration(Findings.of(of_tests, of_pumping), holes=holes, pumping=pumping)
    resampling = Resampling.seeded(confidence, seed)

    dated = {name: series.dated for name, series in records.series.items()}
    records = replace(records, series=dated)
    wells = combine_wells(records, plot, confidence)
    records = wells.applied_to(records)
    pairs = replace(select_pairs(records, plot, confidence), flow_error=wells.flow_error)
    entrance = fit_entrance(pairs, plot.spacing, resampling, wells.entrance_error)
    sample, soil = fit_conductivity(Sample(pairs, entrance.draws, plot, confidence), seed)
    readings, recession = sample.readings, Recession()
    periods: tuple[PeriodEstimate, ...] = ()
    if soil.fits and readings.timed:
        # The first curve is used whichever is adopted, so that the choice changes no estimator's α.
        falls = daily_falls(sample, next(iter(soil.fits.values())).curve)
        recession = fit_recessions(falls, soil.estimator, records.has_rain, seed)
        periods = estimate_periods(sample, soil, falls, resampling)

    findings = Findings.of(
        *(step.findings for step in (sample.pairs, entrance, soil, recession)),
        *judge_performance(readings, soil, entrance, wells.findings),
        *check_trends(periods, confidence),
    )
    if soil.insufficient:
        findings = findings.unadopted()
    porosity = findings.adopted("drainable_porosity")
    holes, of_tests = evaluate_field_tests(
        records.auger_tests, plot.retention, porosity, confidence
    )
    days = daily_record(records, plot)
    seasons, of_balance = water_balance(days, records, plot, findings, resampling)
    predicted = None
    if soil.hindcast:
        predicted = predict_days(soil.hindcast, soil.levels, soil.fitted_periods, sample, records)
    if days and predicted:
        days = with_gaps_filled(days, predicted, sample.bypass or 0)
    findings = Findings.of(findings, wells.findings, of_tests, of_pumping, of_balance)
    transient, of_transient = fit_transient(records, plot, soil, findings, confidence, seed)
    fits = readings, soil, recession, periods, holes, transient
    return Calibration(
        Findings.of(findings, of_transient), *fits, pumping, wells, days, seasons, predicted
    )
