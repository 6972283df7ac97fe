"""A choice that the table does not settle, and the answers that would."""

from __future__ import annotations

import math
import shlex
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

Choices = Mapping[str, Any]  # by the fields of `Roles` or of `Format`

NAME_THE_SAMPLE = ("column", "left", "time", "start")  # any of these ends all guessing
OF_THE_SAMPLE = (
    *NAME_THE_SAMPLE,
    *("right", "end", "event", "kind", "positive", "tested", "event_count", "censored_count"),
)
COMPANIONS = ("below", "limit", "weights", "group", "entry")  # columns that go with a sample
# Each of these choices speaks of the column in another role, and means nothing for a different one.
ABOUT = {
    "event_value": "event",
    "unmarked": "event",
    "kind_codes": "kind",
    "until": "end",
    "dates": "start",
    "level": "group",
}


class Answer(NamedTuple):
    label: str  # on its button
    choices: Choices


class Doubt(NamedTuple):
    text: str  # names the columns, the reading that was taken, and the other one
    answers: tuple[Answer, ...] = ()  # the reading that was taken comes first
    given: Choices | None = None  # what the user has said already, to which each answer adds

    def adding(self, text: str, answers: Sequence[Answer]) -> Doubt:
        """With further readings."""
        return self._replace(text=f"{self.text} {text}", answers=(*self.answers, *answers))

    def sentence(self, spell: Callable[[Choices], str]) -> str:
        """With the answers, as flags or as keywords."""
        ways = "; or ".join(spell({**(self.given or {}), **answer.choices}) for answer in self.answers)
        return f"{self.text} To settle it: {ways}." if ways else self.text


def whole(doubts: Sequence[Doubt], reading: Choices, given: Choices) -> list[Doubt]:
    """The doubts, with answers that keep all of the `reading` that they do not put in question.

    An answer that names the sample ends all guessing, so it must name the guessed counts, limits and groups
    too. Any other answer adds to what was `given`, and the rest is guessed as before.
    """
    result = []
    for doubt in doubts:
        taken = doubt.answers[0].choices if doubt.answers else {}
        others = [each.answers[0].choices for each in doubts if each is not doubt and each.answers]
        if not _names_the_sample(taken):
            answers = [_with_other_codes(answer, others) for answer in doubt.answers]
            # With another header, the columns have other names.
            result.append(Doubt(doubt.text, tuple(answers), None if "header" in taken else given))
            continue
        # What the first answer spells out, the others leave out on purpose.
        kept = {name: value for name, value in reading.items() if name in given or name not in taken}
        skips = [each["skip"] for each in others if each.keys() == {"skip"} and each["skip"] != "none"]
        answers = []
        for answer in doubt.answers:
            choices = _keeping(answer.choices, kept, reading)
            if skips and any(choices.get(name) != reading.get(name) for name in NAME_THE_SAMPLE):
                choices.setdefault("skip", skips[0])  # a row of totals may not show as one in other columns
            if "column" in choices or not choices.keys() & {"below", "limit"}:  # limits suit only one column
                answers.append(Answer(answer.label, choices))
        result.append(Doubt(doubt.text, tuple(answers)))
    return result


def _names_the_sample(choices: Choices) -> bool:
    return any(name in choices for name in NAME_THE_SAMPLE)


def _keeping(own: Choices, kept: Choices, reading: Choices) -> dict[str, Any]:
    """An answer's own choices, and those of `kept` whose columns it has not put to another use."""
    choices = dict(own)
    for name, value in kept.items():
        if name not in (*OF_THE_SAMPLE, *ABOUT) and not (name in COMPANIONS and value in own.values()):
            choices.setdefault(name, value)
    for name, role in ABOUT.items():
        if name in kept and role in choices and choices[role] == reading.get(role):
            choices.setdefault(name, kept[name])
    return choices


def _with_other_codes(answer: Answer, others: Sequence[Choices]) -> Answer:
    """`missing` speaks for all columns, so it must repeat the codes that were left out of the others."""
    if "missing" not in answer.choices:
        return answer
    own = answer.choices["missing"]
    theirs = [each["missing"] for each in others if each.keys() == {"missing"}]
    codes = dict.fromkeys(code for text in (own, *theirs) for code in text.split(",") if code != "none")
    return Answer(answer.label, {**answer.choices, "missing": ",".join(codes) or "none"})


def _given(choices: Choices) -> dict[str, Any]:
    """The choices that are made, with the values that a user would type."""
    given = {name: value for name, value in choices.items() if value is not None}
    if "open_left" in given:
        given["open_left"] = "infinite" if math.isinf(given["open_left"]) else "zero"
    return given


def as_flags(choices: Choices) -> str:
    def flag(name: str, value: Any) -> str:
        name = name.replace("_", "-")
        if isinstance(value, bool):
            return f"--{'' if value else 'no-'}{name}"
        # A terminal would obey control characters.
        text = "".join(each if each.isprintable() else "?" for each in str(value))
        return f"--{name}{'=' if text.startswith('-') else ' '}{shlex.quote(text)}"

    return " ".join(flag(name, value) for name, value in _given(choices).items())


def as_keywords(choices: Choices) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in _given(choices).items())
