"""drainfit.read: one column of any file that the workflow reads, as a pandas Series.

pandas hands `attrs` on through arithmetic and resampling, so a Series that was divided by 100
would still claim to be in cm. A sample of the values as they were read shows such a change.
"""

import json
import os
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, replace
from datetime import timedelta, timezone
from typing import Any

import numpy as np
import pandas as pd

from drainfit.api.arguments import as_keys, warn_of
from drainfit.arrays import DAY
from drainfit.config.messages import validated
from drainfit.config.plot import Plot
from drainfit.config.reference import lists_keys
from drainfit.config.series import SeriesSettings
from drainfit.errors import DrainfitError
from drainfit.records.assembly import as_written
from drainfit.records.listing import describe
from drainfit.records.quantities import Quantities
from drainfit.records.reader import Reader
from drainfit.records.screening.flags import flag_excluded
from drainfit.records.series import Series

SAMPLE = 200
File = str | os.PathLike[str]
_UNITS = {"length": "m", "volume": "m3", "rate": "m/d", "flow": "m3/d"}


@dataclass(frozen=True)
class Origin:
    """What a Series from `read` remembers of its file, for `calibrate`."""

    unit: str | None = None
    stamp: str | None = None
    # A logger's 00:00 is a moment, where a spreadsheet's is a date.
    moments: bool = False
    screening: dict[str, Any] = field(default_factory=dict)
    # The keys `distance` and `height`, where they were given.
    place: dict[str, float] = field(default_factory=dict)
    # The only series that it can be, if an instrument made it one.
    quantity: str | None = None


def _positions(series: pd.Series) -> np.ndarray:
    if isinstance(series.index, pd.DatetimeIndex):
        return np.asarray(series.index.as_unit("us").asi8)
    return np.asarray(series.index)


def _step(series: pd.Series) -> float:
    return float(np.median(np.diff(np.sort(_positions(series))))) if len(series) > 1 else 0.0


def with_origin(series: pd.Series, origin: Origin) -> pd.Series:
    """Store the origin in the Series, with a sample of its values to show later changes."""
    # A zero would be the same in any unit.
    nonzero = series[series.abs() > 0]
    sample = nonzero.iloc[:: len(nonzero) // SAMPLE + 1]
    kept = [asdict(origin), _step(series), _positions(sample).tolist(), sample.tolist()]
    # As text, since pandas copies `attrs` deeply in every operation.
    series.attrs = {"unit": origin.unit, "drainfit": json.dumps(kept)}
    return series


def origin_of(series: pd.Series) -> Origin:
    """Return the origin, without its unit if the values changed, or stamp if the step did."""
    if "drainfit" not in series.attrs:
        return Origin()
    keys, step, positions, values = json.loads(series.attrs["drainfit"])
    origin, now = Origin(**keys), series.set_axis(_positions(series))
    ratios = (now[~now.index.duplicated()].reindex(positions) / values).dropna()
    if values and not (len(ratios) and np.isclose(ratios, 1).mean() > 0.9):
        origin = replace(origin, unit=None, quantity=None)
    if not np.isclose(_step(series), step, rtol=0.2):
        origin = replace(origin, stamp=None, moments=False)
    return origin


@lists_keys(SeriesSettings, but="file column")
def read(file: File | Sequence[File], column: str | None = None, **keys: Any) -> pd.Series:
    r"""Read one column of logger files or sheets as a pandas Series.

    Parameters
    ----------
    file : str, path or list of them
        A file, a glob, or several, in any format that the workflow reads.
    column : str
        Name of the column. Without it, the error lists the columns that the file has.
    **keys
        The keys of a series in the config, which are listed below. A dot stands for a dict:
        ``v_notch.angle`` is given as ``v_notch={"angle": 30}``.

    Returns
    -------
    pandas.Series
        The readings on their times, or on numbered rows if the file has no times. They are in the
        file's unit, which ``attrs["unit"]`` names if it is known. An instrument, such as
        ``v_notch``, gives metres and days. Missing and excluded readings are NaN. The readings are
        not screened until `calibrate`, which sees all series together.

    Other Parameters
    ----------------
    {keys}

    Raises
    ------
    DrainfitError
        If a key is wrong, or the file cannot be read or reads in more than one way.

    Examples
    --------
    >>> import pathlib, tempfile, drainfit
    >>> text = "time,Stage (cm)\n2021-03-15 01:00,10\n2021-03-15 02:00,20\n"
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     file = pathlib.Path(folder, "weir.csv")
    ...     _ = file.write_text(text)
    ...     stage = drainfit.read(file, column="Stage")
    ...     rating = {"unit": "L/s", "coefficient": 100, "exponent": 2}
    ...     flow = drainfit.read(file, column="Stage", rating=rating)
    >>> stage.tolist(), stage.attrs["unit"]
    ([10.0, 20.0], 'cm')

    The rating gives 100 × 0.1² = 1 L/s and 4 L/s:

    >>> flow.round(1).tolist(), flow.attrs["unit"]
    ([86.4, 345.6], 'm3/d')
    """
    reader, given = Reader(), as_keys({"file": file, "column": column or "", **keys})
    settings = validated(SeriesSettings, given)
    if column is None:
        held = "\n".join(describe(reader, settings.file[0]))
        raise DrainfitError(f"Name a column, as in read(file, column=...).\n{held}")
    series, origin = _measured(reader, settings)
    series = flag_excluded(series, settings)
    warn_of(reader.findings)
    index = None
    if series.timed:
        zone = None if series.utc_offset is None else timezone(timedelta(seconds=series.utc_offset))
        index = pd.DatetimeIndex(series.time, name="time").tz_localize(zone)
    screening = settings.screening.model_dump(exclude_defaults=True)
    place = {key: getattr(settings, key) for key in settings.given("distance", "height")}
    return with_origin(
        pd.Series(np.where(series.good, series.values, np.nan), index, name=column),
        replace(origin, moments=not series.dates_only, screening=screening, place=place),
    )


def _measured(reader: Reader, settings: SeriesSettings) -> tuple[Series, Origin]:
    quantities = Quantities(Plot.model_construct(), reader)
    if settings.given("v_notch", "rating", "bucket", "tips", "meter"):
        series = quantities.gauged(settings)
        unit = _UNITS[str(series.kind)]
        if not settings.meter:
            return series, Origin(unit, _stamp(series))
        # A Series has one time for each reading. As a rate, an amount stays right after a gap.
        rates = series.values / np.where(series.lengths > 0, series.lengths, np.nan)
        series = replace(series, values=rates, time=series.end, dates_only=False)
        return series, Origin(f"{unit}/d", "end")
    if settings.pressure and not (settings.dips or settings.pressure.sensor_depth is not None):
        raise DrainfitError("pressure needs sensor_depth, or dips, to fix its datum.")
    if settings.given("pressure", "dips"):
        series = quantities.read("water_table_depth", settings)
        quantity = "water_table_depth" if settings.pressure else None
        return series, Origin("m", _stamp(series), quantity=quantity)
    written, written_in = as_written(reader, settings)
    return written.series, Origin(written_in, written.stamp)


def _stamp(series: Series) -> str | None:
    """Which end of its interval each reading is stamped with; None for a moment or a whole day."""
    if not series.timed or not series.lengths.any():
        return None
    if (series.time == series.end).all():
        return "end"
    return None if series.dates_only and (series.end - series.time == DAY).all() else "start"
