"""Find the drains, one for each plot, and what the files state of their spacing, depth and area."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from drainfit.config.units import parse_unit
from drainfit.draft import matching, questions
from drainfit.draft.meaning import FLOWS
from drainfit.draft.pressure import Barometers, is_pressure
from drainfit.draft.questions import Keys
from drainfit.draft.series import DraftSeries, merit, name_words
from drainfit.draft.sources import Sources, described
from drainfit.draft.survey import Survey, groups, names_plots, names_sites
from drainfit.draft.values import Values, correlation
from drainfit.draft.vocabulary import concepts, unknown_words
from drainfit.records.cells.names import split_header
from drainfit.records.cells.numbers import lone_number
from drainfit.records.tables.table import Table

# Two records of one drain correlate at least this well.
ONE_DRAIN = 0.999
# Two statements agree within this share, as 4 ft and 1.2 m do.
ROUNDING = 0.02
# A smaller spacing [m] is that of a crop's rows, and a smaller depth that of its seed.
_LEAST = {"spacing": 1.5, "depth": 0.25}


@dataclass(frozen=True)
class DraftDrain:
    """A drain's discharge series. `tokens` are the words that tell it from the other drains."""

    series: DraftSeries
    tokens: frozenset[str]
    flow: Values


def _flow(series: DraftSeries, barometers: Barometers) -> Values:
    if series.quantity == "stage":
        return barometers.water_column(series)
    return series.values.increments if series.values.running_total else series.values


def drain_of(series: DraftSeries, drains: dict[str, DraftDrain]) -> str | None:
    """Return the drain whose name a series has, or else the only drain in its table."""
    named = matching.by_name({name: drain.tokens for name, drain in drains.items()}, series.tokens)
    beside = [n for n, drain in drains.items() if drain.series.first.table is series.first.table]
    return named or (beside[0] if len(beside) == 1 else None)


def _of_plot_column(series: DraftSeries, beside: list[DraftSeries]) -> frozenset[str]:
    """Return the words in the plot column, so that plot N keeps its name in a file "N loads"."""
    cells = (
        cell
        for key, cell in series.first.where.items()
        if "plot" in concepts(key) and any(other.first.where.get(key) != cell for other in beside)
    )
    return frozenset(word.token for cell in cells for word in name_words(cell))


def _distinctive(series: DraftSeries, all_series: list[DraftSeries]) -> frozenset[str]:
    """Return a series' words, without those that its whole table or all series share."""
    beside = [other for other in all_series if other.first.table is series.first.table]
    common = frozenset.intersection(*(other.tokens for other in beside))
    if len({other.tokens for other in beside}) > 1:
        return series.tokens - common | _of_plot_column(series, beside)
    distinct = {other.tokens for other in all_series}
    return series.tokens - (frozenset.intersection(*distinct) if len(distinct) > 1 else frozenset())


def _name(drain: DraftDrain, fallback: str) -> str:
    spelt = dict.fromkeys(word.spelt for word in drain.series.words if word.token in drain.tokens)
    return " ".join(spelt)[:100] or fallback


def _repeats(one: DraftDrain, other: DraftDrain) -> bool:
    """Whether both record one drain: by the same name, or by a longer one and the same flow."""
    if one.tokens == other.tokens:
        return True
    nested = one.tokens <= other.tokens or other.tokens <= one.tokens
    first, second = one.series.first, other.series.first
    if first.table is second.table and first.where:
        return nested and first.where == second.where
    return nested and correlation(one.flow, other.flow) > ONE_DRAIN


def _by_site(drains: list[DraftDrain], wells: list[DraftSeries]) -> list[DraftDrain]:
    """Add the site to drains with the same name. A site is named by both its drain and its well."""
    alike: dict[frozenset[str], list[DraftDrain]] = {}
    for drain in drains:
        alike.setdefault(drain.tokens, []).append(drain)
    wider: dict[DraftSeries, frozenset[str]] = {}
    for tokens, namesakes in alike.items():
        named = [well.tokens for well in wells if tokens <= well.tokens] if namesakes[1:] else []
        shared = {
            drain.series: max(
                (drain.series.tokens & well for well in named), key=len, default=tokens
            )
            for drain in namesakes
        }
        if any(not (a <= b or b <= a) for a, b in combinations(set(shared.values()), 2)):
            wider |= shared
    return [replace(drain, tokens=wider.get(drain.series, drain.tokens)) for drain in drains]


def find_drains(
    series: list[DraftSeries], barometers: Barometers, survey: Survey
) -> dict[str, DraftDrain]:
    """Return the drains by name, in the order of the files, each with its best record."""
    flows = [flow for flow in series if flow.quantity in FLOWS]
    drains = [
        DraftDrain(flow, _distinctive(flow, flows), _flow(flow, barometers)) for flow in flows
    ]
    drains = _by_site(drains, [well for well in series if well.quantity == "level"])
    kept: list[DraftDrain] = []
    for drain in sorted(drains, key=lambda d: (merit(d.series), -len(d.tokens)), reverse=True):
        if any(_repeats(better, drain) for better in kept):
            survey.set_aside(drain.series, "a further record of the same drain")
        else:
            kept.append(drain)
    kept.sort(key=drains.index)
    fallback = survey.folder.name if survey.folder.name.lower() != "data" else "plot"
    names = [_name(drain, fallback or "plot") for drain in kept]
    counts = Counter(names)
    return {
        name if counts[name] == 1 else f"{name} {names[: number + 1].count(name)}": drain
        for number, (name, drain) in enumerate(zip(names, kept, strict=True))
    }


def amount_keys(series: DraftSeries, sources: Sources) -> Keys:
    """Return the keys of a discharge or rain, which may be in tips or a running total."""
    keys, unit = sources.keys(series), series.first.unit
    if "tips" in series.concepts and not unit:
        keys["tips"] = {"size": questions.of_tip(described(series))}
    if series.values.running_total and (not unit or unit.kind in ("length", "volume")):
        keys["meter"] = {}
    return keys


def _angle(series: DraftSeries) -> str | None:
    """Return the angle of the notch, if the header or a text about a weir states just one."""
    first = series.first
    around = [*first.context, *first.table.preamble.split("\n")]
    of_weir = [text for text in around if "stage" in concepts(text)]
    for text in (f"{first.column.name} {first.column.label}", " ".join(of_weir)):
        stated = re.findall(r"(?<![\d.])(\d{2,3}(?:\.\d+)?)[ _-]?(?:°|º|deg|gra)(?! ?[CF]\b)", text)
        if len(set(stated)) == 1:
            return str(stated[0])
    return None


def discharge_keys(series: DraftSeries, sources: Sources, barometers: Barometers) -> Keys:
    if series.quantity == "discharge":
        return amount_keys(series, sources)
    keys = sources.keys(series) | {"v_notch": {"angle": _angle(series) or questions.ANGLE}}
    if is_pressure(series):
        keys["v_notch"]["crest"] = questions.CREST
        keys["pressure"] = barometers.keys(series, sources)
    return keys


def needs_area(series: DraftSeries) -> bool:
    unit = series.first.unit
    if series.quantity == "stage" or ("tips" in series.concepts and not unit):
        return True
    return bool(unit and unit.kind in ("flow", "volume"))


def fact_in(header: str, beside_spacing: bool = False) -> str | None:
    """Return which property of a plot a header names, such as its spacing, or None."""
    name = split_header(header)[0]
    stated = concepts(name) - {"generic", "plot"}
    if "treatment" in stated:
        return "group"
    if stated & {"foreign", "sample", "well", "groundwater", "outlet", "weir", "substance"}:
        return None
    of_drains = "drain" in stated or name.lower().startswith(("drain", "drän"))
    if unknown_words(name) and not of_drains:
        return None
    if "depth" in stated and "sensor" in stated:
        return "sensor_depth"
    if "depth" in stated:
        amount = "discharge" in stated and not beside_spacing
        bare = beside_spacing and len(stated) == 1
        return "depth" if (of_drains and not amount) or bare else None
    if "length" in stated:
        return "length" if of_drains else None
    return next((fact for fact in ("spacing", "area") if fact in stated), None)


def _measure(fact: str, cell: str, unit: str) -> tuple[float, str] | None:
    """Return a cell's size [m or m²] and its text for the config. Without a unit it is NaN."""
    stated = re.fullmatch(r"([\d.,]+) ?(\D.*)?", cell.strip())
    if not stated:
        return None
    digits, unit = stated[1], stated[2] or unit
    number = lone_number(digits) or ("," not in digits and lone_number(digits + "0"))
    parsed = parse_unit(unit)
    if not (number and parsed and parsed.kind == ("area" if fact == "area" else "length")):
        return (np.nan, cell) if number else None
    size = number * parsed.factor
    return (size, f"{number:.10g} {unit}") if size >= _LEAST.get(fact, 0) else None


def _statements(table: Table, drains: dict[str, DraftDrain]) -> Iterator[tuple[str, str, str, str]]:
    """Yield plot, fact, cell and unit: by a column of plots, or for the drains in the table."""
    names = {name: drain.tokens for name, drain in drains.items()}
    inside = [name for name, drain in drains.items() if drain.series.first.table is table]
    for line in table.preamble.split("\n")[:-1][:60] if inside else ():
        header, _, cell = re.sub(r"[=,]\s", ":", line.replace("=", ":"), count=1).partition(":")
        if fact := fact_in(header):
            yield from ((plot, fact, cell.strip(" :,"), split_header(header)[1]) for plot in inside)
    spaced = any(fact_in(column.name) == "spacing" for column in table.columns)
    facts = {column: fact for column in table.columns if (fact := fact_in(column.name, spaced))}
    keys = list(filter(names_plots, table.columns))[:1] if facts else []
    keys += [column for column in table.columns if keys and names_sites(column)][:1]
    for where, rows in groups(keys, np.arange(table.rows.size)) if facts else ():
        plot = inside[0] if len(inside) == 1 and not keys else None
        if where:
            named = frozenset(word.token for cell in where.values() for word in name_words(cell))
            plot = matching.by_name(names, named)
            plot = plot or (next(iter(drains)) if len(drains) == table.rows.size == 1 else None)
        for column, fact in facts.items():
            cells = list(filter(None, column.cells.take(rows).unique().to_pylist())) if plot else []
            if plot and len(cells) == 1:
                yield plot, fact, cells[0], column.unit


def stated_facts(
    tables: list[Table], drains: dict[str, DraftDrain], given: dict[str, str]
) -> dict[str, dict[str, str]]:
    """Return each plot's facts. One without a unit, or with differing values, is empty."""
    measures: dict[tuple[str, str], list[tuple[float, str]]] = {}
    for table in tables:
        for plot, fact, cell, unit in _statements(table, drains):
            # A bare number that the flag repeats has the flag's unit.
            if not unit and re.fullmatch(rf"{re.escape(cell)} ?\D*", given.get(fact, "")):
                continue
            if value := (1.0, cell) if fact == "group" else _measure(fact, cell, unit):
                measures.setdefault((plot, fact), []).append(value)
    stated: dict[str, dict[str, str]] = {plot: {} for plot in drains}
    for (plot, fact), values in measures.items():
        sizes, texts = zip(*([v for v in values if v[0] > 0] or values), strict=True)
        agree = len(set(texts)) == 1 if fact == "group" else np.ptp(sizes) <= ROUNDING * sizes[0]
        stated[plot][fact] = texts[0] if agree else ""
    return stated
