"""Tests a column as its file has it, for codes among the values and for faults of the clock."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from drainfit.arrays import Floats
from drainfit.config.source import Source
from drainfit.errors import counted
from drainfit.findings import Verdict
from drainfit.records.part import Part
from drainfit.records.times import clocks

Finding = tuple[Verdict, str]
# Runs of one digit, small negative numbers, and the ends of a logger's range of integers.
_CODES = (
    *(9.99, 9.999, 99, 99.9, 99.99, 99.999, 999, 999.9, 999.99, 9999, 99999, 88.8, 88.88, 888),
    *(888.8, 8888, 8888.8, 777, 7777, 6999, 7999, 255, 32767, 3276.7, 327.67, 65535, 6553.5),
)
_NEGATIVE_CODES = (-1, -2, -8, -9, -9.9, -32768, *(-code for code in _CODES))
FEWEST_REPEATS = 2


def repeated_codes(values: Floats) -> list[float]:
    """Return values that occur more often than all near them, or repeat far beyond all others."""
    values = values[np.isfinite(values)]
    if not values.size:
        return []
    low, high, codes = values.min(), values.max(), []
    likely = [code for code in (*_CODES, *_NEGATIVE_CODES) if low <= code <= high]
    for code in {*np.unique(values[np.isin(values, likely)]).tolist(), low, high} - {0}:
        is_code = values == code
        if (count := int(is_code.sum())) < FEWEST_REPEATS:
            continue
        others = values[~is_code]
        if others.size < 5 or others.min() == others.max():
            continue
        distance, span = np.abs(others - code), np.ptp(others)
        is_varied = np.unique(others[:5000]).size >= 8
        if -3 < code < 0:
            # Rain is never negative, where a temperature or a depth may well pass through zero.
            is_amount = np.mean(values <= 0) > 0.3 or distance.min() > 5
            stands_out = is_amount and np.sum(others < 0) < count / 10
        else:
            stands_out = count > 2 * np.sum(distance <= 0.25 * abs(code))
            # A weir has few settings, and one of them may be 99 cm.
            stands_out &= (count > 2 and is_varied) or distance.min() > 2 * span
        is_far = count > 2 and is_varied and distance.min() > 3 * span
        if is_far or (code in likely and stands_out):
            codes.append(float(code))
    return sorted(codes)


def code_warnings(parts: list[Part], source: Source) -> Iterator[str]:
    if source.skips("code"):
        return
    values = np.concatenate([part.values for part in parts])
    for code in set(repeated_codes(values)) - {part.column.trace for part in parts}:
        part = next(part for part in parts if (part.values == code).any())
        row = part.index[np.argmax(part.values == code)]
        dry = f"If it stands for no rain or a trace, set `trace: {code:g}`. " * (-3 < code < 0)
        yield (
            f'{part.table.at(row)}: the value {code:g} in column "{part.column.name}" occurs '
            f"{np.sum(values == code):,} times, which suggests a code. {dry}If it stands for a "
            f"missing value, set `missing: [{code:g}]`. If it was measured, add `code` to "
            "`screening.skip`."
        )


def with_checked_clock(part: Part, source: Source) -> tuple[Part, list[Finding]]:
    """Return the part with a 12-hour clock completed and misdated rows marked, and findings."""
    if part.times is None or source.skips("clock") or part.times.size < 3:
        return part, []
    times, findings = part.times, list[Finding]()
    if (completed := clocks.with_afternoons(times)) is not None:
        times = completed
        note = "has a 12-hour clock without AM and PM; the order of its rows gave the afternoons"
        findings.append(("note", f"{part.table.place} {note}."))
    part = replace(part, times=times)
    if clocks.has_day_and_month_swapped(times):
        message = (
            f"{part.table.place}: the step between its dates changes as when day and month are "
            "swapped. Check `date_format`. If a spreadsheet has swapped them, use the original "
            "file. If the dates are right, add `clock` to `screening.skip`."
        )
        return part, [*findings, ("warning", message)]

    def jump(stretch: clocks.Stretch) -> str:
        row = stretch.first or stretch.stop
        before, after = np.datetime_as_string(
            times[[row - 1, row]], "D" if part.dates_only else "m"
        )
        return f"{part.table.at(part.index[row])}: the time jumps from {before} to {after}"

    wrong = np.zeros(times.size, dtype=bool)
    for stretch in (stretches := clocks.misdated(times)):
        wrong[stretch.first : stretch.stop] = True
    if stretches:
        message = (
            f"{jump(stretches[0])}, as when a clock is reset or a date is mistyped; "
            f"{counted(int(wrong.sum()), 'reading')} flagged and left out. Correct their times. "
            "If they are right, add `clock` to `screening.skip`."
        )
        return replace(part, misdated=wrong), [*findings, ("warning", message)]
    if back := clocks.jump_back(times):
        rows = part.table.rows[part.index[[back[0].first, back[0].stop - 1]]]
        message = (
            f"{jump(back[0])}. The readings were put in the order of their times. If the clock "
            f"was wrong, correct or remove rows {rows[0]} to {rows[1]}."
        )
        if_right = " If it was right, add `clock` to `screening.skip`."
        findings.append(("note", message) if back[1] else ("warning", message + if_right))
    return part, findings
