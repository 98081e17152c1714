"""The fitted transient model."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from drainfit.arrays import Floats


@dataclass(frozen=True)
class Skill:
    """The efficiencies of one model for one series in one period."""

    model: str
    series: str
    period: str
    days: int
    nash_sutcliffe: float
    kling_gupta: float | None


@dataclass(frozen=True, eq=False)
class Compared:
    """Simulated and observed daily depths of the water table [m], on the days with a reading."""

    dates: np.ndarray
    simulated: Floats
    observed: Floats


@dataclass(frozen=True)
class Validation:
    """How the models did on the days from `start` on, which were left out of their fit.

    A model has `passed` if it beats the mean and the yearly wave of the fitted days. It is `close`
    if its efficiencies are also high enough for its parameters to be adopted.
    """

    skills: tuple[Skill, ...]
    start: str | None
    passed: bool
    close: bool
    verdict: str
    depths: Compared


class Band(NamedTuple):
    """A value in each step, and the prediction interval of a day's observation."""

    value: Floats
    lower: Floats
    upper: Floats


@dataclass(frozen=True, eq=False)
class Simulation:
    """Water-table depth [m] and discharge [m/d] between `edges`, which are days since 1970.

    The depth is `surface` less the head that the well would read.
    """

    edges: Floats
    per_day: int
    depth: Band
    discharge: Band
    surface: float

    def daily(self, values: Floats) -> Floats:
        return np.asarray(values.reshape(-1, self.per_day).mean(axis=1))


@dataclass(frozen=True)
class Transient:
    """The parameters of each acceptable model, the best first, and their run over the weather.

    `balance` is in m a year, and `depths` are those that the models were fitted to.
    """

    members: tuple[dict[str, float], ...]
    validation: Validation
    balance: dict[str, float]
    simulation: Simulation
    depths: Compared
    # Whether a yearly wave stood in for most of the evaporation in the fit.
    on_wave: bool
