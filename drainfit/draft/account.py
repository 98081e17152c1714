"""What `drainfit init --from` prints: which series it uses and why, or why it has no plot."""

from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath

from drainfit.config.units import parse_unit
from drainfit.draft.drains import fact_in
from drainfit.draft.meaning import FLOWS, KINDS, LEVELS, UNSAID
from drainfit.draft.study import Draft
from drainfit.draft.survey import UNREADABLE
from drainfit.draft.vocabulary import concepts
from drainfit.errors import counted, listing
from drainfit.records.tables.table import Column

# The most plots whose series are listed, and the most items in any other list.
MOST_PLOTS, MOST_LISTED = 12, 4
# For each series that a plot needs: the concepts that hint at it, a header, and its config key.
_NEEDED = {
    "discharge": ({"discharge", "drain", "stage"}, "discharge (mm/d)", "discharge"),
    "well": (LEVELS | {"height", "elevation"}, "water table depth (cm)", "water_table_depth"),
}


def _first_few(things: Iterable[object]) -> list[str]:
    distinct = list(dict.fromkeys(map(str, things)))
    more = [f"and {len(distinct) - MOST_LISTED:,} more"] * (len(distinct) > MOST_LISTED)
    return distinct[:MOST_LISTED] + more


def _column(file: PurePosixPath, sheet: str | None, column: Column) -> str:
    return f'"{column.name[:60]}" in {file}' + f', sheet "{sheet}"' * bool(sheet)


def unreadable(draft: Draft) -> Iterator[str]:
    if errors := draft.survey.aside.get(UNREADABLE):
        yield "These could not be read, and were left out:"
        yield from ("  " + line for line in _first_few(errors))


def summary(draft: Draft, given: dict[str, str]) -> Iterator[str]:
    """Yield the lines that describe a draft. `given` has the values of --spacing and --depth."""
    yield f"Found {counted(len(draft.plots), 'plot')}."
    for name, plot in list(draft.plots.items())[:MOST_PLOTS]:
        yield name
        for role, options, why in dict.fromkeys(plot.reasons):
            yield f"  {role}: {'; or '.join(_first_few(options))} ({why})"
    if len(draft.plots) > MOST_PLOTS:
        yield f"Likewise {listing(list(draft.plots)[MOST_PLOTS:], 20)}."
    aside = {why: list(things) for why, things in draft.survey.aside.items()}
    for place, why in draft.survey.unused.items():
        if not (any(draft.facts.values()) and fact_in(place[2].name, beside_spacing=True)):
            aside.setdefault(why, []).append(_column(*place))
    aside.pop(UNREADABLE, None)
    lines = [f"  {why}: {'; '.join(_first_few(things))}" for why, things in aside.items()]
    yield from ["Left aside:", *lines] if lines else []
    yield from unreadable(draft)
    for key in ("spacing", "depth"):
        stated = {plot: facts[key] for plot, facts in draft.facts.items() if key in facts}
        if key in given and (values := [f"{v} for {plot}" for plot, v in stated.items() if v]):
            lead = f"The {key} that the files state is used in place of --{key}"
            yield f"{lead}: {listing(values, 8)}."
        if unclear := [plot for plot, value in stated.items() if not value]:
            yield (
                f"The files state the {key} of {listing(unclear, 8)} without a unit, or with "
                "values that differ, so it is asked."
            )


def _nearest(draft: Draft, needed: str) -> list[str]:
    """List the unused columns whose name, unit or file is most like a discharge's or a well's."""
    hints, kinds = _NEEDED[needed][0], KINDS["level" if needed == "well" else needed]
    scores = {}
    for (file, sheet, column), why in draft.survey.unused.items():
        unit = parse_unit(column.unit)
        scores[f"{_column(file, sheet, column)}: {why}"] = (
            bool(hints & concepts(f"{column.label} {column.name}")),
            bool(unit and unit.kind in kinds),
            bool(hints & concepts(f"{file.stem} {sheet}")),
            why == UNSAID,
        )
    return sorted(scores, key=scores.__getitem__, reverse=True)[:MOST_LISTED]


def refusal(draft: Draft, folder: Path) -> Iterator[str]:
    """Yield the lines that say why there is no plot, and how to get one."""
    series = {
        "discharge": [sensor for sensor in draft.series if sensor.quantity in FLOWS],
        "well": [sensor for sensor in draft.series if sensor.quantity == "level"],
    }
    lacking = [needed for needed, recognised in series.items() if not recognised]
    what = " and no ".join(lacking) or "discharge and well that clearly belong together"
    yield f"{folder} has no {what}, so no config was written."
    shown: list[str] = []
    for needed, recognised in series.items():
        if recognised:
            yield f"Found as a {needed}: {'; '.join(_first_few(recognised))}."
        elif nearest := [line for line in _nearest(draft, needed) if line not in shown]:
            yield f"No {needed} was found. These columns came nearest:"
            yield from (f"  {line}" for line in nearest)
            shown += nearest
    if not lacking:
        yield (
            "A drain and its well must cover the same dates. Put the name of their plot in both "
            'headers, as in "A discharge (mm/d)" and "A water table depth (cm)".'
        )
        return
    headers = " or ".join(f'"{_NEEDED[needed][1]}"' for needed in lacking)
    yield f"To use a column, give it a header like {headers}, in a table of dated readings."
    yield (
        "Or run `drainfit init DIR`, and name it in the config, as in "
        f"`{_NEEDED[lacking[0]][2]}: {{file: FILE, column: COLUMN, unit: UNIT}}`."
    )
