"""The plots: one for each drain that has a discharge."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from itertools import combinations

from drainfit.draft import questions
from drainfit.draft.downloads import Found, merit
from drainfit.draft.labels import name_words
from drainfit.draft.meaning import FLOWS
from drainfit.draft.pressure import Barometers, is_pressure
from drainfit.draft.sources import Keys, Sources, described
from drainfit.draft.survey import Survey
from drainfit.draft.values import Values, correlation
from drainfit.draft.vocabulary import concepts

# Two records of one drain correlate at least this well.
ONE_DRAIN = 0.999


@dataclass(frozen=True)
class DraftDrain:
    """`keys` are the words that tell it from the others."""

    series: Found
    keys: frozenset[str]
    flow: Values


def _flow(series: Found, barometers: Barometers) -> Values:
    values = barometers.water_column(series) if series.quantity == "stage" else series.values
    return values.increments if series.quantity != "stage" and values.running_total else values


def _of_plot_column(series: Found, beside: list[Found]) -> frozenset[str]:
    """Plot N keeps its name in a file that is called "N loads"."""
    cells = (
        cell
        for key, cell in series.first.where.items()
        if "plot" in concepts(key) and any(other.first.where.get(key) != cell for other in beside)
    )
    return frozenset(word.key for cell in cells for word in name_words(cell))


def _telling(series: Found, all_series: list[Found]) -> frozenset[str]:
    """Its words, without those of a file that holds several plots or that all series have."""
    beside = [own for own in all_series if own.first.table is series.first.table]
    common = frozenset.intersection(*(own.keys for own in beside))
    if len({own.keys for own in beside}) > 1:
        return series.keys - common | _of_plot_column(series, beside)
    distinct = {own.keys for own in all_series}
    return series.keys - (frozenset.intersection(*distinct) if len(distinct) > 1 else frozenset())


def _name(drain: DraftDrain, fallback: str) -> str:
    spelt = dict.fromkeys(word.spelt for word in drain.series.words if word.key in drain.keys)
    return " ".join(spelt)[:100] or fallback


def _repeats(one: DraftDrain, other: DraftDrain) -> bool:
    """Whether both are of one drain: by the same name, or by a longer one and the same course."""
    if one.keys == other.keys:
        return True
    nested = one.keys <= other.keys or other.keys <= one.keys
    first, second = one.series.first, other.series.first
    if first.table is second.table and first.where:
        return nested and first.where == second.where
    return nested and correlation(one.flow, other.flow) > ONE_DRAIN


def _by_site(drains: list[DraftDrain], wells: list[Found]) -> list[DraftDrain]:
    """Two sites may each have a plot 1. A site's name is in the files of its drain and its well."""
    alike: dict[frozenset[str], list[DraftDrain]] = {}
    for drain in drains:
        alike.setdefault(drain.keys, []).append(drain)
    wider: dict[Found, frozenset[str]] = {}
    for keys, namesakes in alike.items():
        named = [well.keys for well in wells if keys <= well.keys] if namesakes[1:] else []
        shared = {
            drain.series: max((drain.series.keys & well for well in named), key=len, default=keys)
            for drain in namesakes
        }
        if any(not (a <= b or b <= a) for a, b in combinations(set(shared.values()), 2)):
            wider |= shared
    return [replace(drain, keys=wider.get(drain.series, drain.keys)) for drain in drains]


def find_drains(
    series: list[Found], barometers: Barometers, survey: Survey
) -> dict[str, DraftDrain]:
    """By their names, in the order of the files. Of two records of one drain, the better."""
    flows = [own for own in series if own.quantity in FLOWS]
    drains = [DraftDrain(own, _telling(own, flows), _flow(own, barometers)) for own in flows]
    drains = _by_site(drains, [well for well in series if well.quantity == "level"])
    kept: list[DraftDrain] = []
    for drain in sorted(drains, key=lambda d: (merit(d.series), -len(d.keys)), reverse=True):
        if any(_repeats(better, drain) for better in kept):
            survey.set_aside(drain.series, "a further record of the same drain")
        else:
            kept.append(drain)
    kept.sort(key=drains.index)
    fallback = survey.folder.name if survey.folder.name.lower() != "data" else "plot"
    names = [_name(own, fallback or "plot") for own in kept]
    counts = Counter(names)
    return {
        name if counts[name] == 1 else f"{name} {names[: number + 1].count(name)}": drain
        for number, (name, drain) in enumerate(zip(names, kept, strict=True))
    }


def amount_keys(series: Found, sources: Sources) -> Keys:
    """For discharge or rain, which may be counted in tips or as a running total."""
    keys, unit = sources.keys(series), series.first.unit
    if "tips" in series.said and not unit:
        keys["tips"] = {"size": questions.of_tip(described(series))}
    if series.values.running_total and (not unit or unit.kind in ("length", "volume")):
        keys["meter"] = {}
    return keys


def _angle(series: Found) -> str | None:
    """Of the notch, where the header or a text about a weir states just one."""
    first = series.first
    around = [*first.context, *first.table.preamble.split("\n")]
    of_weir = [text for text in around if "stage" in concepts(text)]
    for text in (f"{first.column.name} {first.column.label}", " ".join(of_weir)):
        stated = re.findall(r"(?<![\d.])(\d{2,3}(?:\.\d+)?)[ _-]?(?:°|º|deg|gra)(?! ?[CF]\b)", text)
        if len(set(stated)) == 1:
            return str(stated[0])
    return None


def discharge_keys(series: Found, sources: Sources, barometers: Barometers) -> Keys:
    if series.quantity == "discharge":
        return amount_keys(series, sources)
    keys = sources.keys(series) | {"v_notch": {"angle": _angle(series) or questions.ANGLE}}
    if is_pressure(series):
        keys["v_notch"]["crest"] = questions.CREST
        keys["pressure"] = barometers.keys(series, sources)
    return keys


def needs_area(series: Found) -> bool:
    unit = series.first.unit
    if series.quantity == "stage" or ("tips" in series.said and not unit):
        return True
    return bool(unit and unit.kind in ("flow", "volume"))
