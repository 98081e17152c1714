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
    check_reach,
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

# A parameter is determined if its interval reaches no further than this share to either side.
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
    trusted: bool,
    known: Findings,
    confidence: float,
) -> list[Parameter]:
    """Only a `trusted` model has rows adopted, and only for what is not `known` already."""
    t, rows = student_t(confidence, max(n // ERROR_MEMORY - 1, 2)), []
    for name, values in {
        "k_above": [own.quadratic * spacing**2 / 4 for own in members],
        "transmissivity": [own.linear * spacing**2 / 8 for own in members],
        "drainable_porosity": [
            own.porosity / (1 + own.narrowing * POROSITY_HEAD) for own in members
        ],
        "seepage": [own.seepage for own in members],
    }.items():
        found = symmetric(float(np.mean(values)), float(np.std(values)), t)
        determined = t * found.se < DETERMINED * abs(found.value)
        if name != "seepage":
            found = replace(found, lower=max(found.lower, 0))
        # The drains' own records give conductivity more directly, so only the rest can be adopted.
        of_soil = name in ("k_above", "transmissivity")
        adopted = trusted and determined and not of_soil and known.adopted(name) is None
        if name == "drainable_porosity":
            adopted &= PLAUSIBLE_POROSITY[0] <= found.value <= PLAUSIBLE_POROSITY[1]
        note = "The record determines it." if determined else "The record does not determine it."
        rows.append(Parameter.of(name, "transient", found, n, adopted, note))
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
    """The model, if there is rain and enough of a record. It starts from what is `known`."""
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

    n, trusted = model.depths.dates.size, validation.close and ensemble.setting.drainage.fitted
    run, observed = model.simulation, ensemble.setting.observed
    heads = run.surface - ensemble.setting.drainage.usual_offset - run.daily(run.depth.value)
    return model, Findings.of(
        *nonlinear_rows(ensemble.members, n, plot.spacing, trusted, known, confidence),
        *linear_rows(linear, int(earlier.observed.has_head.sum())),
        validation_check(validation),
        _check_search("Transient search", "The search for the transient model", ensemble.doubts),
        _check_search("De Zeeuw-Hellinga search", "The fit of the linear store", linear.doubts),
        *check_reach(heads, observed.head[observed.has_head]),
        *(Check("Weather", "note", text) for text in ensemble.setting.weather.assumptions),
        None if plot.drains.depth else Check("Weather", "note", _NO_DEPTH),
    )


def _check_search(name: str, subject: str, doubts: list[str]) -> Check | None:
    message = f"{subject} {', and '.join(doubts)}. Do not read its parameters as those of the soil."
    return Check(name, "note", message) if doubts else None


def _split(
    whole: Setting, estimator: str, resampling: Resampling
) -> tuple[Setting, np.datetime64] | None:
    """The plot as it was known before the period that validates, and that period's first day."""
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
    """The depth at which the well shows a head of zero, as the setting counts heads."""
    plot = setting.plot
    # Without a design level, the fitted one is taken to lie at the drains' depth.
    levelled = design_level(plot, setting.records.level_name) is not None
    return (plot.drains.depth or 0) - setting.drainage.usual_offset * levelled


def _validated(
    trial: Ensemble, linear: LinearStore, whole: Setting, first: np.datetime64
) -> Validation:
    """On the withheld readings as they are. Beside that, on those corrected for the well's moves,
    which the whole record shows and whose size is fitted to those same readings."""
    earlier, dates = trial.setting, whole.weather.dates
    flows, withheld = trial.predict(earlier.weather).flows, dates >= first
    head, flow = (earlier.weather.daily(flows[name]) for name in ("head", "discharge"))
    shift = whole.drainage.usual_offset - earlier.drainage.usual_offset
    observed = replace(whole.observed, head=whole.observed.head + shift)
    moves = np.nan_to_num(whole.moves)
    moves = withheld * (moves - moves[observed.has_head & ~withheld].mean())
    misfit = Misfit(observed, moves)
    corrected = observed.head - misfit.share_of_moves(head[misfit.days]) * moves
    runs = {"nonlinear": (head, flow), "zeeuw_hellinga": linear.days}
    return validate(runs, observed, corrected, dates, withheld, _surface(earlier))


def _in_use(ensemble: Ensemble, validation: Validation, confidence: float) -> Transient:
    setting, surface = ensemble.setting, _surface(ensemble.setting)
    weather = forcing(setting.records.series, setting.plot, FINE_STEPS)
    found = ensemble.predict(weather)
    head = head_band(found, weather, setting.observed, confidence)
    simulation = Simulation(
        weather.edges,
        weather.per_day,
        Band(surface - head.value, surface - head.upper, surface - head.lower),
        flow_band(found, weather, setting.observed, confidence),
        surface + setting.drainage.usual_offset,
    )
    # Where the well's datum is in doubt, a fitted level is an error of it and not of the drains.
    datum = {"level": 0.0} if setting.drainage.levels or not setting.drainage.fitted else {}
    return Transient(
        tuple(member._asdict() | datum for member in ensemble.members),
        validation,
        _balance(weather, found.flows),
        simulation,
        compared(weather.dates, weather.daily(head.value), setting.observed, surface),
        weather.on_wave,
    )


def _balance(weather: Forcing, flows: dict[str, Floats]) -> dict[str, float]:
    """In m a year."""
    years = weather.dates.size / 365.25
    losses = ("evaporation", "discharge", "seepage", "runoff")
    return {
        "rain and irrigation": float(weather.rain.sum()) / years,
        **{name: float(flows[name].mean()) * 365.25 for name in losses},
        "change in storage": float(flows["storage"][-1]) / years,
    }
