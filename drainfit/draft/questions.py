"""Questions on what the files do not say, and the interview that asks them at a terminal."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from drainfit.config.drains import Drains
from drainfit.config.instruments import Pressure, Tips, VNotch
from drainfit.config.messages import validated
from drainfit.config.names import LEVELS
from drainfit.config.series import WellSeries
from drainfit.config.units import parse_unit
from drainfit.errors import DrainfitError, listing

# A part of the config, in which a key or a value may be a question.
Keys = dict[Any, Any]
NONE_OF_THESE = "none of these"
# The answer that takes a further well out of the config.
LEFT_OUT = "none"


@dataclass(frozen=True)
class Question:
    """Questions with one `text` get one answer. `options` give the value of each answer allowed."""

    text: str
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    check: Callable[[str], object] = field(default=str, compare=False)
    # Whether the answer may differ between plots, and whether each plot is asked apart at once.
    may_differ: bool = field(default=False, compare=False)
    apart: bool = field(default=False, compare=False)
    # What to do in the config if no answer fits.
    otherwise: str = ""

    def value(self, answer: str) -> Any:
        """Return the config's value for an answer, or raise an error that says what to answer."""
        if not self.options:
            if not (self.otherwise and answer == LEFT_OUT):
                self.check(answer)
            return answer
        numbered = {str(number): option for number, option in enumerate(self.options, 1)}
        if (label := numbered.get(answer, answer)) not in self.options:
            raise DrainfitError(f"Answer with a number from 1 to {len(numbered)}.")
        return self.options[label]

    @property
    def chooses_series(self) -> bool:
        """Whether it stands as a key, to be replaced by the keys of the chosen series."""
        return NONE_OF_THESE in self.options

    @property
    def prompt(self) -> str:
        if self.otherwise and not self.options:
            return f'{self.text} Answer "{LEFT_OUT}" to leave it out.'
        listed = (f"  {number}: {option}" for number, option in enumerate(self.options, 1))
        return "\n".join([self.text, *listed])


def open_questions(value: Any) -> Iterator[Question]:
    if isinstance(value, Question):
        yield value
    elif isinstance(value, dict):
        for inner in chain.from_iterable(value.items()):
            yield from open_questions(inner)


def _key(model: Any, key: str, **others: Any) -> Callable[[str], object]:
    return lambda answer: validated(model, {key: answer, **others})


def of_unit(column: str, kinds: tuple[str, ...], examples: str) -> Question:
    def check(answer: str) -> None:
        if (unit := parse_unit(answer)) is None or unit.kind not in kinds:
            raise DrainfitError(f"Write it like {examples}.")

    return Question(f"In which unit is {column}? Such as {examples}.", check=check)


def choice(text: str, values: list[str]) -> Question:
    return Question(text, {option: option for option in values})


def which_series(text: str, options: dict[str, Any], otherwise: str) -> Question:
    advice = f"If {NONE_OF_THESE}, {otherwise}."
    return Question(text, options | {NONE_OF_THESE: {}}, otherwise=advice)


def of_tip(column: str) -> Question:
    text = f"How much is one tip of {column}? Such as 0.2 mm or 1.5 L."
    return Question(text, check=_key(Tips, "size"))


def of_distance(well: str) -> Question:
    return Question(
        f"How far from the drain is the well {well}? Such as 0.4 m or 7.5 m.",
        check=_key(WellSeries, "distance", file="-", column="-"),
        otherwise="If it is not in this plot, remove the well.",
    )


def _of_a_plot(text: str, model: Any, key: str, apart: bool = False, **others: Any) -> Question:
    return Question(text, {}, _key(model, key, **others), True, apart)


SPACING = _of_a_plot("How far apart are the drains? Such as 15 m or 60 ft.", Drains, "spacing")
DEPTH = _of_a_plot("How deep are the drains? Such as 1.2 m or 4 ft.", Drains, "depth")
AREA = _of_a_plot("What area drains to the meter? Such as 3000 m2 or 0.3 ha.", Drains, "area")
ANGLE = _of_a_plot(
    "What is the V-notch's angle in degrees? Another weir takes a `rating`.", VNotch, "angle"
)
CREST = _of_a_plot(
    "How high is the notch above the sensor? Such as 12 cm.", VNotch, "crest", True, angle=90
)
SENSOR_DEPTH = _of_a_plot(
    "How far under the soil surface does the sensor hang? Such as 2.1 m.",
    Pressure,
    "sensor_depth",
    apart=True,
    vented=True,
)
GAUGE = "Which rain gauge is nearest?"
NO_BAROMETER = {
    "file": Question("The pressure includes the air's. Which file has the barometer?"),
    "column": Question("Which column of that file has the air pressure?"),
}


def _filled(value: Any, text: str, answer: str) -> Any:
    if isinstance(value, Question) and value.text == text:
        return value.value(answer)
    if not isinstance(value, dict):
        return value
    filled: Keys = {}
    for key, inner in value.items():
        is_asked = isinstance(inner, Question) and inner.text == text
        if is_asked and inner.otherwise and answer == LEFT_OUT:
            return None
        new_key, new_inner = _filled(key, text, answer), _filled(inner, text, answer)
        if isinstance(new_key, dict):
            filled |= new_key
        elif new_inner is not None:
            filled[new_key] = new_inner
    return filled


def _has_well(keys: Keys) -> bool:
    """Whether a plot has a well, or an open choice of series other than that of a rain gauge."""
    return any(
        key in LEVELS or (isinstance(key, Question) and key.text != GAUGE) for key in keys["series"]
    )


def _answer(question: Question, lead: str, ask: Callable[[str], str]) -> str:
    prompt = f"{lead}: {question.prompt}\n> "
    while answer := ask(prompt).strip():
        try:
            question.value(answer)
        except DrainfitError as error:
            prompt = f"{error}\n> "
        else:
            break
    return answer


def interview(plots: dict[str, Keys], ask: Callable[[str], str]) -> dict[str, Keys]:
    """Ask the open questions, and return the plots with the answers. An empty one stays open."""
    plots, done = dict(plots), set()
    while left := [asked for asked in open_questions(plots) if asked.text not in done]:
        # The series that is chosen brings its own questions, and a plot without a well needs none.
        question = max(left, key=lambda asked: asked.chooses_series)
        done.add(question.text)
        names = [n for n in plots if question.text in (q.text for q in open_questions(plots[n]))]
        each = len(names) > 1 and question.may_differ
        lead = listing(names, 6) + " (empty if they differ)" * each
        common = "" if each and question.apart else _answer(question, lead, ask)
        for name in names:
            if answer := common or (_answer(question, name, ask) if each else ""):
                plots[name] = _filled(plots[name], question.text, answer)
        plots = {name: keys for name, keys in plots.items() if _has_well(keys)}
    return plots
