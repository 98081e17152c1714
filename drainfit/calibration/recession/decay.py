"""Each recession's own decay of head and of discharge (Ritzema 1994, Section 8.3)."""

from dataclasses import dataclass

import numpy as np

from drainfit.arrays import Floats
from drainfit.calibration.events.readings import Readings
from drainfit.calibration.recession.result import Event, ReactionFit
from drainfit.errors import NoAnswerError, counted
from drainfit.stats import Estimate
from drainfit.stats.resampling import effective_groups, student_draws


@dataclass(frozen=True, eq=False)
class _Decay:
    """Sums for the regression of a logarithm on time, by event."""

    tt: Floats
    ty: Floats
    yy: Floats
    n: Floats

    def rate(self, event: int) -> float | None:
        return float(-self.ty[event] / self.tt[event]) if self.tt[event] > 0 else None

    def r_squared(self, event: int) -> float | None:
        spread = self.tt[event] * self.yy[event]
        return float(self.ty[event] ** 2 / spread) if spread > 0 else None


def _decay(readings: Readings, name: str) -> _Decay:
    """Readings weigh as their value, since noise and evaporation dominate the tail."""
    values = readings.above_outlet if name == "head" else readings.discharge
    used = (readings.event >= 0) & (values > 0)
    event, count = readings.event[used], int(readings.event.max()) + 1
    weight, t, y = values[used], readings.days[used], np.log(values[used])

    def total(of: Floats) -> Floats:
        return np.asarray(np.bincount(event, weight * of, count), dtype=float)

    mass = np.maximum(total(np.ones_like(t)), 1e-300)
    t, y = t - (total(t) / mass)[event], y - (total(y) / mass)[event]
    n = np.bincount(event, minlength=count).astype(float)
    return _Decay(np.where(n > 1, total(t * t), 0), total(t * y), total(y * y), n)


def pooled_decay(readings: Readings, name: str, generator: np.random.Generator) -> ReactionFit:
    """One slope of `head` or `discharge` for all events, each with its own height.

    The limits come from leaving out whole events.
    """
    sums = _decay(readings, name)
    tt, ty = sums.tt[sums.tt > 0], sums.ty[sums.tt > 0]
    if not tt.size or ty.sum() >= 0:
        raise NoAnswerError("No recession is long enough to be an event.")
    draws = np.array([-ty.sum() / tt.sum()])
    if tt.size > 1:
        error = np.std((ty.sum() - ty) / (tt.sum() - tt)) * np.sqrt(tt.size - 1)
        freedom = max(effective_groups(tt) - 1, 1)
        draws = student_draws(Estimate(draws[0], error, 0, 0), freedom, generator).clip(0)
    note = f"Pooled over {counted(sums.n.size, 'event')}; evaporation and seepage are in it."
    return ReactionFit(draws, f"{name}_recession", note, int(sums.n.sum()))


def event_table(readings: Readings) -> tuple[Event, ...]:
    if readings.event.max() < 0:
        return ()
    events, of_head, of_discharge = [], _decay(readings, "head"), _decay(readings, "discharge")
    for number, rows in enumerate(readings.by_event()):
        head, flow = readings.head[rows], readings.discharge[rows]
        start, end = np.datetime_as_string(readings.times[rows[[0, -1]]])
        events.append(
            Event(
                event=number + 1,
                start=str(start),
                end=str(end),
                readings=rows.size,
                head_start=float(head[0]),
                head_end=float(head[-1]),
                discharge_start=float(flow[0]),
                discharge_end=float(flow[-1]),
                drained=float(np.trapezoid(flow, readings.days[rows])),
                conductance=float(flow.sum() / head.sum()) if head.sum() > 0 else None,
                reaction_factor_head=of_head.rate(number),
                reaction_factor_discharge=of_discharge.rate(number),
                r_squared_head=of_head.r_squared(number),
                r_squared_discharge=of_discharge.r_squared(number),
            )
        )
    return tuple(events)
