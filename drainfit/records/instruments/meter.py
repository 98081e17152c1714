"""A running total to the amount in each interval."""

from dataclasses import replace

import numpy as np

from drainfit.records.series import Flag, Series


def increments(meter: Series, factor: float, rollover: float | None) -> Series:
    """What passed since the reading before. `factor` converts the unit of the dial.

    A roll-over is bridged. After a reset the amount is only known to be at least the new
    reading, so it is kept with a flag. A reading that dips and comes back is a misreading.
    """
    values = np.where(meter.good, meter.values, np.nan)
    known = np.flatnonzero(meter.good)
    dial = values[known]
    dipped = np.zeros(dial.size, dtype=bool)
    dipped[1:-1] = (dial[1:-1] < dial[:-2]) & (dial[2:] >= dial[:-2])
    leapt = np.zeros(dial.size, dtype=bool)
    leapt[1:-1] = (dial[1:-1] > dial[2:]) & (dial[2:] >= dial[:-2]) & ~dipped[2:]
    misread = np.zeros(len(meter), dtype=bool)
    misread[known[dipped | leapt]] = True
    meter, known, dial = (
        meter.flagged(misread, Flag.SPIKE),
        known[~(dipped | leapt)],
        dial[~(dipped | leapt)],
    )

    before, after = dial[:-1], dial[1:]
    amounts = after - before
    fell = amounts < 0
    top = factor * (rollover or 10 ** np.ceil(np.log10(np.maximum(before / factor, 1))))
    wrapped = top - before + after
    plausible = top / 2 if rollover else np.minimum(0.2 * top, 3 * amounts.max(initial=0))
    rolled = fell & (wrapped >= 0) & (wrapped <= plausible)
    amounts = np.where(
        rolled, wrapped, np.where(fell, np.where(after < before / 2, after, 0), amounts)
    )

    # A reading by date only is taken at noon.
    moments = meter.start + (meter.end - meter.start) // 2
    result, start = np.full(len(meter), np.nan), moments.copy()
    result[known[1:]], start[known[1:]] = amounts, moments[known[:-1]]
    reset = np.zeros(len(meter), dtype=bool)
    reset[known[1:]] = fell & ~rolled
    meter = replace(meter, values=result, start=start, end=moments).flagged(reset, Flag.METER_RESET)
    return meter.flagged(np.isnan(result), Flag.UNKNOWN_INTERVAL)
