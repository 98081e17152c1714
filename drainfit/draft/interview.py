"""Put a draft's questions to someone at a terminal."""

from collections.abc import Callable
from typing import Any

from drainfit.config.names import LEVELS
from drainfit.draft.questions import GAUGE, LEFT_OUT, Question, open_questions
from drainfit.draft.sources import Keys
from drainfit.errors import DrainfitError, listing


def _filled(value: Any, text: str, answer: str) -> Any:
    if isinstance(value, Question) and value.text == text:
        return value.value(answer)
    if not isinstance(value, dict):
        return value
    filled: Keys = {}
    for key, inner in value.items():
        if (
            isinstance(inner, Question)
            and inner.text == text
            and inner.otherwise
            and answer == LEFT_OUT
        ):
            return None
        new_key, new_inner = _filled(key, text, answer), _filled(inner, text, answer)
        if isinstance(new_key, dict):
            filled |= new_key
        elif new_inner is not None:
            filled[new_key] = new_inner
    return filled


def _has_well(keys: Keys) -> bool:
    """Or may get one: a choice of rain gauges is the only other key that is a question."""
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
    """The plots with the answers filled in. An empty answer leaves its question open."""
    plots, done = dict(plots), set()
    while left := [asked for asked in open_questions(plots) if asked.text not in done]:
        # The series that is chosen brings its own questions, and a plot without a well needs none.
        question = max(left, key=lambda asked: asked.chooses_series)
        done.add(question.text)
        names = [
            name
            for name, keys in plots.items()
            if any(own.text == question.text for own in open_questions(keys))
        ]
        each = len(names) > 1 and question.may_differ
        lead = listing(names, 6) + " (empty if they differ)" * each
        common = "" if each and question.apart else _answer(question, lead, ask)
        for name in names:
            if answer := common or (_answer(question, name, ask) if each else ""):
                plots[name] = _filled(plots[name], question.text, answer)
        plots = {name: keys for name, keys in plots.items() if _has_well(keys)}
    return plots
