"""The models that a record leaves acceptable, and what they predict together."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.transient.forcing import Forcing
from drainfit.calibration.transient.observations import Observed
from drainfit.calibration.transient.search import STARTS, Search, search_doubts
from drainfit.calibration.transient.setting import Setting
from drainfit.flow.lumped import FLOWS, Lumped

# The steps of a descent from afar, from an optimum of a part of the same record, and those that
# the best may take beyond that.
FIRST_STEPS, LATER_STEPS, LAST_STEPS = 12, 5, 30


class Prediction(NamedTuple):
    """The members' mean flows in each step, with the head as the well would read it.

    The spreads are daily standard deviations of that head and of the root of the discharge.
    """

    flows: dict[str, Floats]
    head_spread: Floats
    root_spread: Floats


@dataclass(frozen=True, eq=False)
class Ensemble:
    """The best member comes first. `optima` are the points about which they were drawn."""

    setting: Setting
    members: tuple[Lumped, ...]
    optima: list[Floats]
    # Of the search for the best.
    doubts: list[str]

    def predict(self, weather: Forcing) -> Prediction:
        """`weather` is the setting's own, in steps of any length."""
        setting, run = self.setting, self.setting.run(weather)
        flows = {name: np.zeros(weather.rain.size) for name in FLOWS}
        heads, roots = [], []
        for member in self.members:
            own = run.flows(member)
            heads.append(weather.daily(own["head"]))
            roots.append(np.sqrt(weather.daily(own["discharge"])))
            for name, total in flows.items():
                total += own[name] / len(self.members)
        misfit = setting.misfit(setting.observed)
        moves = misfit.share_of_moves(np.mean(heads, axis=0)[misfit.days]) * setting.moves
        flows["head"] += np.repeat(np.nan_to_num(moves), weather.per_day)
        # In a year without readings, the well may hang anywhere that it did in the others.
        variance = np.var(heads, axis=0) + np.isnan(moves) * np.nanvar(moves)
        return Prediction(flows, np.sqrt(variance), np.std(roots, axis=0))


def _search(setting: Setting, observed: Observed) -> Search:
    misfit = setting.misfit(observed)
    return Search(setting.space, setting.run(setting.weather, misfit.days), misfit)


def fit_ensemble(setting: Setting, seed: int, earlier: Ensemble | None = None) -> Ensemble:
    """From the optima of the `earlier` part of the record, or else from soils of all habits."""
    search = _search(setting, setting.observed)
    if earlier:
        optima = [search.descend(start, LATER_STEPS) for start in earlier.optima]
    else:
        optima = [search.descend(search.space.point(start), FIRST_STEPS) for start in STARTS]
    optima.sort(key=lambda optimum: optimum.cost)
    if not optima[0].converged:
        optima[0] = search.descend(optima[0].point, LAST_STEPS)
    points = search.members(optima, np.random.default_rng(seed))
    members = tuple(map(search.space.model, points))
    acceptable = search.acceptable(optima)
    doubts = search_doubts(acceptable[0].converged, search.space.names, acceptable[0].point)
    return Ensemble(setting, members, [own.point for own in acceptable], doubts)
