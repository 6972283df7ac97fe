"""What the reader asks the user, and what the user has answered."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import ipywidgets

from ...data.reading.roles.description import tally
from ..page.controls import Text, button, replace_buttons, reveal
from .sources import Reading
from .table_choices import in_words


class Question(ipywidgets.VBox):
    """The first open doubt, with a button for each reading. One at a time leaves room for the picture."""

    def __init__(self, on_reading: Callable[[Reading], None]) -> None:
        self._on_reading = on_reading
        self.title, self.text, self.buttons = Text("asks"), Text("doubt"), ipywidgets.HBox()
        super().__init__([self.title, self.text, self.buttons])
        self.add_class("lcd-question")

    def show(self, reading: Reading, meanwhile: str) -> None:
        """`meanwhile` says what the picture shows if there is no reading yet."""
        doubt, *others = reading.doubts
        count = f" (1 of {len(others) + 1} questions)" * bool(others and doubt.answers)
        if reading.account:
            self.title.say(f"Is this the right reading?{count} {tally(reading.account)}")
        else:
            self.title.say(f"How should this be read? {meanwhile}")
        # Those without answers come last, and no button would lead from one to the next.
        self.text.say(doubt.text if doubt.answers else " ".join(each.text for each in reading.doubts))
        buttons = [
            button(answer.label, partial(self._answered, reading, position), answer.label)
            for position, answer in enumerate(doubt.answers)
        ]
        if reading.account and buttons:
            buttons[0].add_class("lcd-taken")
        replace_buttons(self.buttons, buttons)

    def _answered(self, reading: Reading, position: int) -> None:
        doubt = reading.doubts[0]
        self._on_reading(reading.answering(doubt, doubt.answers[position]))


class Answers(ipywidgets.VBox):
    """Every choice that the user has made, by button, picker or keyword. A click takes it back."""

    def __init__(self, on_reading: Callable[[Reading], None]) -> None:
        self._on_reading = on_reading
        self.buttons = ipywidgets.HBox()
        super().__init__([Text("note", "Your choices. Click one to undo it."), self.buttons])
        self.add_class("lcd-answers")

    def show(self, reading: Reading) -> None:
        buttons = [
            button(phrase, partial(self._undone, reading, names), f"Undo: {phrase}")
            for names, phrase in in_words(reading.choices).items()
        ]
        replace_buttons(self.buttons, buttons)
        reveal(self, bool(buttons))

    def _undone(self, reading: Reading, names: tuple[str, ...]) -> None:
        self._on_reading(reading.undoing(names))
