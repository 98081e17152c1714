"""What the files do not say. It stands in the config's place until someone answers it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from drainfit.config.drains import Drains
from drainfit.config.instruments import Pressure, Tips, VNotch
from drainfit.config.messages import validated
from drainfit.config.series import WellSeries
from drainfit.config.units import parse_unit
from drainfit.errors import DrainfitError

NONE_OF_THESE = "none of these"
# The answer that takes a further well out of the config.
LEFT_OUT = "none"


@dataclass(frozen=True)
class Question:
    """Questions with one `text` get one answer. `options` give the value of each answer allowed."""

    text: str
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    check: Callable[[str], object] = field(default=str, compare=False)
    # Whether plots may differ in it, and whether they are so likely to that each is asked.
    may_differ: bool = field(default=False, compare=False)
    apart: bool = field(default=False, compare=False)
    # What to do in the config if no answer fits.
    otherwise: str = ""

    def value(self, answer: str) -> Any:
        """Or an error that says what to answer."""
        if not self.options:
            if not (self.otherwise and answer == LEFT_OUT):
                self.check(answer)
            return answer
        numbered = {str(number): own for number, own in enumerate(self.options, 1)}
        if (label := numbered.get(answer, answer)) not in self.options:
            raise DrainfitError(f"Answer with a number from 1 to {len(numbered)}.")
        return self.options[label]

    @property
    def chooses_series(self) -> bool:
        """Such a question stands as a key, and its answer is the keys that take its place."""
        return NONE_OF_THESE in self.options

    @property
    def prompt(self) -> str:
        if self.otherwise and not self.options:
            return f'{self.text} Answer "{LEFT_OUT}" to leave it out.'
        listed = (f"  {number}: {own}" for number, own in enumerate(self.options, 1))
        return "\n".join([self.text, *listed])


def open_questions(value: Any) -> Iterator[Question]:
    if isinstance(value, Question):
        yield value
    elif isinstance(value, dict):
        for inner in (own for pair in value.items() for own in pair):
            yield from open_questions(inner)


def _key(model: Any, key: str, **others: Any) -> Callable[[str], object]:
    return lambda answer: validated(model, {key: answer, **others})


def of_unit(column: str, kinds: tuple[str, ...], examples: str) -> Question:
    def check(answer: str) -> None:
        if (unit := parse_unit(answer)) is None or unit.kind not in kinds:
            raise DrainfitError(f"Write it like {examples}.")

    return Question(f"In which unit is {column}? Such as {examples}.", check=check)


def choice(text: str, values: list[str]) -> Question:
    return Question(text, {own: own for own in values})


def which_series(text: str, options: dict[str, Any], otherwise: str) -> Question:
    return Question(
        text, options | {NONE_OF_THESE: {}}, otherwise=f"If {NONE_OF_THESE}, {otherwise}."
    )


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
