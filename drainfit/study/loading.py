"""Read, merge and validate the config."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from drainfit.config.messages import keys_of, validated
from drainfit.config.names import LEVELS
from drainfit.config.plot import Plot
from drainfit.config.study import Study
from drainfit.errors import DrainfitError, counted, suggestion
from drainfit.study.yaml_file import OPEN, Lines, OpenQuestion, read_yaml

DEFAULT_CONFIG = Path("config/config.yaml")
MOST_PLOTS = 20_000
# A plot that gives one of these keys does not inherit the others.
_ALTERNATIVES = (
    set(LEVELS),
    {"series", "soil"},
    {"radius", "ditch"},
    {"trench_width", "ditch"},
    {"area", "length"},
)


def merged(base: Any, override: Any) -> Any:
    """Lay `override` over `base`, key by key. An empty value removes a default."""
    if not isinstance(override, dict):
        return override
    base = base if isinstance(base, dict) else {}
    given = {key for key, value in override.items() if value is not None}
    displaced = set().union(*(keys - given for keys in _ALTERNATIVES if keys & given))
    combined = {key: value for key, value in base.items() if key not in displaced}
    for key, value in override.items():
        if value is None and key in base:
            combined.pop(key, None)
        else:
            combined[key] = merged(base.get(key), value)
    return combined


def _with_plot_name(value: Any, name: str) -> Any:
    if isinstance(value, dict):
        return {
            _with_plot_name(key, name): _with_plot_name(inner, name) for key, inner in value.items()
        }
    if isinstance(value, list):
        return [_with_plot_name(inner, name) for inner in value]
    return value.replace("{plot}", name) if isinstance(value, str) and value != OPEN else value


def _questions(value: Any) -> Iterator[tuple[str, int, str]]:
    if isinstance(value, OpenQuestion):
        yield value.asked
    elif isinstance(value, dict | list):
        for inner in (*value, *value.values()) if isinstance(value, dict) else value:
            yield from _questions(inner)


def _refuse_open_questions(raw: dict[str, Any]) -> None:
    """Raise an error that lists the open questions. Those in `defaults` count if inherited."""
    asked = set(_questions({key: value for key, value in raw.items() if key != "defaults"}))
    if asked:
        lead = f"The config has {counted(len(asked), 'open question')}. Write over each {OPEN}."
        in_order = [f"{file}, line {line}: {text}" for file, line, text in sorted(asked)]
        raise DrainfitError("\n".join([lead, *in_order]))


class _Places:
    """Names the file and line in which a key of the merged config was written."""

    def __init__(self, files: list[tuple[Path, Lines]]) -> None:
        self.files = files
        self.rows: dict[str, str] = {}

    def _line(self, path: tuple[str | int, ...]) -> str:
        return next(
            (f"{file}, line {lines[path]}" for file, lines in self.files[::-1] if path in lines), ""
        )

    def __call__(self, path: tuple[str | int, ...]) -> str:
        dotted = ".".join(map(str, path))
        for length in range(len(path), 0, -1):
            if line := self._line(path[:length]):
                row = self.rows.get(str(path[1])) if length == 1 and len(path) > 1 else None
                return f"{row or line}, {dotted}"
            may_inherit = path[0] == "plots" and length > 2 and path[1] not in self.rows
            if may_inherit and (line := self._line(("defaults", *path[2:length]))):
                return f"{line}, {'.'.join(map(str, ('defaults', *path[2:])))}"
        file = self.files[-1][0] if self.files else "The config in the Snakefile"
        return f"{file}, {dotted}" if dotted else str(file)


def _part(file: Path, section: tuple[str, ...]) -> tuple[Path, dict[str, Any], Lines]:
    content, lines = read_yaml(file)
    for key in section:
        content = content.get(key) or {}
        lines = {path[1:]: line for path, line in lines.items() if path[:1] == (key,)}
    return file, content, lines


def load_study(
    files: Sequence[str | Path], *overrides: Mapping[str, Any], section: tuple[str, ...] = ()
) -> Study:
    """Load the study under the keys `section`. Each file or override overrules those before it."""
    read = [_part(Path(file), section) for file in files]
    places = _Places([(file, lines) for file, _, lines in read])
    raw: dict[str, Any] = {}
    for layer in (*(content for _, content, _ in read), *map(dict, overrides)):
        raw = merged(raw, layer)
    raw = {
        key: value
        for key, value in raw.items()
        if value is not None or key not in ("defaults", "design")
    }
    if str(raw.get("version", 1)) != "1":
        raise DrainfitError(
            f"{places(('version',))}: this drainfit reads config version 1. Upgrade drainfit."
        )
    plots, defaults = raw.get("plots"), raw.get("defaults", {})
    if isinstance(plots, str):
        from drainfit.study.plot_sheet import read_plot_sheet

        try:
            plots, places.rows = read_plot_sheet(plots)
        except DrainfitError as error:
            raise DrainfitError(f"{places(('plots',))}: {error}") from None
    if isinstance(plots, list) and all(isinstance(name, str) for name in plots):
        plots = dict.fromkeys(plots)
    if isinstance(plots, dict) and isinstance(defaults, dict):
        if len(plots) > MOST_PLOTS:
            raise DrainfitError(
                f"{places(('plots',))}: over {MOST_PLOTS:,} plots. Split the study."
            )
        for key in defaults.keys() - keys_of(Plot).keys():
            raise DrainfitError(
                f'{places(("defaults", key))}: unknown key "{key}".'
                + suggestion(key, keys_of(Plot))
            )
        raw["plots"] = {
            str(name): _with_plot_name(merged(defaults, plots[name] or {}), str(name))
            for name in plots
        }
    _refuse_open_questions(raw)
    study = validated(Study, raw, places)
    _check_names(study, places)
    return study


def _check_names(study: Study, places: _Places) -> None:
    for section, names in (("plots", study.plots), ("design", study.design)):
        for name in names:
            if not name.strip() or len(name) > 200:
                raise DrainfitError(
                    f"{places((section, name))}: a name must have 1 to 200 characters."
                )
    for name, scenario in study.design.items():
        for plot in scenario.plots or []:
            if plot not in study.plots:
                raise DrainfitError(
                    f'{places(("design", name, "plots"))}: there is no plot "{plot}".'
                    + suggestion(plot, study.plots)
                )
