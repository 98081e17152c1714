"""Fit the transient models to one plot, validate them, and run them over its weather."""

from dataclasses import replace

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.conductivity.result import Conductivity
from drainfit.calibration.transient.forcing import Forcing, forcing
from drainfit.calibration.transient.linear_store import LinearStore, fit_linear_store
from drainfit.calibration.transient.observations import (
    FEWEST_DAYS,
    Misfit,
    first_withheld,
    withhold,
)
from drainfit.calibration.transient.prediction import (
    Ensemble,
    check_extrapolation,
    compared,
    fit_ensemble,
    flow_band,
    head_band,
    validate,
    validation_check,
)
from drainfit.calibration.transient.result import Band, Simulation, Transient, Validation
from drainfit.calibration.transient.search import ERROR_MEMORY
from drainfit.calibration.transient.setting import Setting, calibrate_drainage, drainage_of
from drainfit.config.plot import Plot
from drainfit.findings import PLAUSIBLE_POROSITY, Check, Findings, Parameter
from drainfit.flow.lumped import Lumped
from drainfit.records.result import Records, design_level
from drainfit.stats.resampling import Resampling
from drainfit.stats.sample import student_t, symmetric

# A parameter is determined if the half-width of its interval is under this share of it.
DETERMINED = 0.25
# The model's porosity changes with height, and is reported at this head [m].
POROSITY_HEAD = 0.25
# The most steps a day in simulated.csv.
FINE_STEPS = 24
_TOO_SHORT = (
    f"No transient model was fitted: it takes {FEWEST_DAYS} days with rain, water table and flow."
)
_NO_DEPTH = "Without drains.depth, simulated depths count from drain level, not the surface."


def nonlinear_rows(
    members: tuple[Lumped, ...],
    n: int,
    spacing: float,
    close_fit: bool,
    known: Findings,
    confidence: float,
) -> list[Parameter]:
    """Summarise the ensemble. Only a `close_fit` supplies a parameter, and none that is `known`."""
    t, rows = student_t(confidence, max(n // ERROR_MEMORY - 1, 2)), []
    for name, by_member in {
        "k_above": [model.quadratic * spacing**2 / 4 for model in members],
        "transmissivity": [model.linear * spacing**2 / 8 for model in members],
        "drainable_porosity": [
            model.porosity / (1 + model.narrowing * POROSITY_HEAD) for model in members
        ],
        "seepage": [model.seepage for model in members],
    }.items():
        estimate = symmetric(float(np.mean(by_member)), float(np.std(by_member)), t)
        determined = t * estimate.se < DETERMINED * abs(estimate.value)
        if name != "seepage":
            estimate = replace(estimate, lower=max(estimate.lower, 0))
        # The flow curve gives conductivity more directly, so only the rest can be adopted.
        of_soil = name in ("k_above", "transmissivity")
        adopted = close_fit and determined and not of_soil and known.adopted(name) is None
        if name == "drainable_porosity":
            adopted &= PLAUSIBLE_POROSITY[0] <= estimate.value <= PLAUSIBLE_POROSITY[1]
        note = "The record determines it." if determined else "The record does not determine it."
        rows.append(Parameter.of(name, "transient", estimate, n, adopted, note))
    return rows


def linear_rows(store: LinearStore, n: int) -> list[Parameter]:
    note = "As published: one linear store, with rain less evaporation as recharge."
    values = {"reaction_factor": store.reaction_factor, "drainable_porosity": store.porosity}
    return [
        Parameter(name, "zeeuw_hellinga", value, None, None, n, note=note)
        for name, value in values.items()
    ]


def fit_transient(
    records: Records, plot: Plot, soil: Conductivity, known: Findings, confidence: float, seed: int
) -> tuple[Transient | None, Findings]:
    """Fit, validate and run the models; None without rain or with too short a record."""
    settings = plot.calibration.transient
    if not (settings.fit and records.has_rain and records.series["rain"].good.any()):
        return None, Findings()
    whole = Setting(records, plot, drainage_of(soil, known, plot))
    if (split := _split(whole, soil.estimator, Resampling.seeded(confidence, seed))) is None:
        return None, Findings.of(Check("Transient model", "note", _TOO_SHORT))
    earlier, first = split
    trial = fit_ensemble(earlier, seed)
    linear = fit_linear_store(earlier.weather, earlier.misfit(earlier.observed))
    validation = _validated(trial, linear, whole, first)
    ensemble = trial if settings.fit_until else fit_ensemble(whole, seed, trial)
    model = _in_use(ensemble, validation, confidence)

    n, close_fit = model.depths.dates.size, validation.close and ensemble.setting.drainage.fitted
    run, observed = model.simulation, ensemble.setting.observed
    heads = run.surface - ensemble.setting.drainage.usual_offset - run.daily(run.depth.value)
    return model, Findings.of(
        *nonlinear_rows(ensemble.members, n, plot.spacing, close_fit, known, confidence),
        *linear_rows(linear, int(earlier.observed.has_head.sum())),
        validation_check(validation),
        _check_search("Transient search", "The search for the transient model", ensemble.faults),
        _check_search("De Zeeuw-Hellinga search", "The fit of the linear store", linear.faults),
        *check_extrapolation(heads, observed.head[observed.has_head]),
        *(Check("Weather", "note", text) for text in ensemble.setting.weather.assumptions),
        None if plot.drains.depth else Check("Weather", "note", _NO_DEPTH),
    )


def _check_search(name: str, subject: str, faults: list[str]) -> Check | None:
    message = f"{subject} {', and '.join(faults)}. Do not read its parameters as those of the soil."
    return Check(name, "note", message) if faults else None


def _split(
    whole: Setting, estimator: str, resampling: Resampling
) -> tuple[Setting, np.datetime64] | None:
    """Return the setting without the withheld readings, and the first withheld day."""
    if not whole.observed.suffice(FEWEST_DAYS):
        return None
    dates, plot = whole.weather.dates, whole.plot
    first = first_withheld(dates[whole.observed.has_head], plot.calibration.transient.fit_until)
    if not whole.observed.on(dates < first).suffice(FEWEST_DAYS // 2):
        return None
    records = withhold(whole.records, first)
    earlier = Setting(records, plot, calibrate_drainage(records, plot, estimator, resampling))
    return (earlier, first) if earlier.observed.suffice(FEWEST_DAYS // 2) else None


def _surface(setting: Setting) -> float:
    """Return the depth [m] below the surface at which the setting's head is zero."""
    plot = setting.plot
    # Without a design level, the fitted one is taken to lie at the drains' depth.
    levelled = design_level(plot, setting.records.level_name) is not None
    return (plot.drains.depth or 0) - setting.drainage.usual_offset * levelled


def _validated(
    trial: Ensemble, linear: LinearStore, whole: Setting, first: np.datetime64
) -> Validation:
    """Score both models on the withheld readings, as read and corrected for datum shifts."""
    earlier, dates = trial.setting, whole.weather.dates
    flows, withheld = trial.predict(earlier.weather).flows, dates >= first
    head, flow = (earlier.weather.daily(flows[name]) for name in ("head", "discharge"))
    offset_change = whole.drainage.usual_offset - earlier.drainage.usual_offset
    observed = replace(whole.observed, head=whole.observed.head + offset_change)
    shifts = np.nan_to_num(whole.datum_shifts)
    shifts = withheld * (shifts - shifts[observed.has_head & ~withheld].mean())
    misfit = Misfit(observed, shifts)
    corrected = observed.head - misfit.share_of_shifts(head[misfit.days]) * shifts
    runs = {"nonlinear": (head, flow), "zeeuw_hellinga": linear.days}
    return validate(runs, observed, corrected, dates, withheld, _surface(earlier))


def _in_use(ensemble: Ensemble, validation: Validation, confidence: float) -> Transient:
    setting, surface = ensemble.setting, _surface(ensemble.setting)
    weather = forcing(setting.records.series, setting.plot, FINE_STEPS)
    prediction = ensemble.predict(weather)
    head = head_band(prediction, weather, setting.observed, confidence)
    simulation = Simulation(
        weather.edges,
        weather.per_day,
        Band(surface - head.value, surface - head.upper, surface - head.lower),
        flow_band(prediction, weather, setting.observed, confidence),
        surface + setting.drainage.usual_offset,
    )
    # Where the well's datum is uncertain, `level` corrects that datum, so designs must not use it.
    datum = {"level": 0.0} if setting.drainage.levels or not setting.drainage.fitted else {}
    return Transient(
        tuple(member._asdict() | datum for member in ensemble.members),
        validation,
        _balance(weather, prediction.flows),
        simulation,
        compared(weather.dates, weather.daily(head.value), setting.observed, surface),
        weather.on_wave,
    )


def _balance(weather: Forcing, flows: dict[str, Floats]) -> dict[str, float]:
    """Return the terms of the model's water balance [m a year]."""
    years = weather.dates.size / 365.25
    losses = ("evaporation", "discharge", "seepage", "runoff")
    return {
        "rain and irrigation": float(weather.rain.sum()) / years,
        **{name: float(flows[name].mean()) * 365.25 for name in losses},
        "change in storage": float(flows["storage"][-1]) / years,
    }
