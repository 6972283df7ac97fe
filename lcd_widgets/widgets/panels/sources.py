"""The user's own data, from whatever they came as to a `Dataset`. Nothing here touches a widget."""

from __future__ import annotations

import os
from contextlib import suppress
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from ...data.dataset import Dataset
from ...data.facts import FACTS, facts_in, restated
from ...data.reading import samples
from ...data.reading.doubts import Answer, Choices, Doubt, as_keywords
from ...data.reading.formats import files, python_objects
from ...data.reading.formats.text.separators import SEPARATORS
from ...data.reading.guessing import sample_columns
from ...data.reading.roles.description import Account
from ...data.reading.roles.layouts import LAYOUT_ROLES, LAYOUTS, Layout, layout_of
from ...data.reading.roles.roles import Roles
from ...data.reading.table import AmbiguousError, Format, Table, quoted
from ...fits import loading
from ...fits.fit import Fit, SmoothedFit, solution_of
from ...fits.solution import Solution
from .table_choices import COMPANIONS, COUNTS, DATING, EXPLAINING, FORM, LEADING, SAMPLE, SHOWN, label_of


class IncompleteError(ValueError):
    """The user is still choosing a layout's columns."""


@dataclass(frozen=True, eq=False)
class TableData(Dataset):
    """A data set that remembers what the user said of its table, for the code that repeats the fit."""

    choices: Choices = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class Reading:
    """How far reading has come. Each stage that is filled in is kept, so a changed choice redoes only the rest."""

    name: str = ""
    content: bytes | None = None
    form: Format = Format()  # noqa: RUF009
    table: Table | None = None
    roles: Roles = Roles()  # noqa: RUF009
    understood: Roles = Roles()  # noqa: RUF009  # with the guesses, even if they led to a problem
    account: Account | None = None
    dataset: Dataset | None = None
    solution: Solution | None = None  # if the data came as a fit,
    own: Dataset | None = None  # and those data, with the fit's own facts
    problem: ValueError | None = None
    unanswered: tuple[Doubt, ...] = ()  # the reader drops these once an answer has named the sample
    picked: Layout | None = None  # on the page, where its columns are chosen one at a time

    @classmethod
    def of(cls, data: Any, choices: Choices) -> Reading:
        if isinstance(data, Fit | SmoothedFit):
            return cls().choosing(choices).with_fit(data)
        if isinstance(data, str | os.PathLike):
            return cls(Path(data).name, files.content_of(data)).choosing(choices)
        for name in choices:
            if name in FORM and name != "decimal":
                raise ValueError(f"{name} says how a file is written, but these data are not a file.")
        return cls(table=python_objects.read(data)).choosing(choices)

    def advanced(self) -> Reading:
        """Read as far as possible: bytes to a table, and that to a data set. What stops it is kept as `problem`."""
        reading = replace(self, problem=None)
        try:
            if reading.dataset:
                return reading
            if (content := reading.content) is not None and not (reading.own or reading.table):
                if loading.is_saved_fit(content):
                    reading = reading.with_fit(loading.from_json(content))
                else:
                    reading = replace(reading, table=files.read(content, reading.form))
            if reading.own:
                return replace(reading, dataset=restated(reading.own, reading.facts))
            assert reading.table
            if needed := reading.still_needed():
                return replace(reading, understood=reading.roles, problem=IncompleteError(needed))
            account = samples.read(reading.table, reading.roles)
            dataset = TableData(**vars(account.dataset), choices=reading.choices)
            return replace(reading, understood=account.roles, account=account, dataset=dataset)
        except ValueError as problem:
            understood = reading.roles
            if reading.table:
                with suppress(ValueError):
                    understood, _ = sample_columns.complete(reading.table, reading.roles)
            return replace(reading, understood=understood, problem=problem)

    def still_needed(self) -> str:
        """What the layout that was picked lacks, in a sentence."""
        if self.picked is None:
            return ""
        columns = {role: getattr(self.roles, role) for role in SAMPLE}
        if lacking := [label_of(role) for role in self.picked.needs if columns[role] is None]:
            *others, last = lacking
            names = f"columns for {', '.join(others)} and {last}" if others else f"column for {last}"
            return f"Still needed: the {names}."
        for name in filter(None, columns.values()):
            if len(labels := [label_of(role) for role in SAMPLE if columns[role] == name]) > 1:
                return f"Column {quoted(name)} is chosen for {' and '.join(labels)}. Each needs its own."
        return ""

    def with_fit(self, fit: Fit | SmoothedFit) -> Reading:
        if choices := [name for name in self.choices if name not in FACTS]:
            raise ValueError(f"A fit has no table to read, so leave out {', '.join(choices)}.")
        solution = solution_of(fit)
        sample = solution.observations.with_counts()
        label = f"x ({sample.unit})" if sample.unit else "x"
        smoothed = " It is shown without its smoothing." * isinstance(fit, SmoothedFit)
        about = f"The data of a fit, with n = {solution.size}.{smoothed}"
        dataset = Dataset(
            replace(sample, name=label, unit=None), about, solution.model.name, solution.options
        )
        return replace(self, own=dataset, solution=solution)

    @property
    def layout(self) -> Layout | None:
        """As picked, or else as understood. A table of one column can have no other than values."""
        lone = LAYOUTS["values"] if self.table and len(self.table.columns) == 1 else None
        return self.picked or layout_of(self.understood) or lone

    @property
    def facts(self) -> dict[str, str]:
        """What the user has said of how the data were recorded."""
        return facts_in(self.roles.chosen())

    @property
    def choices(self) -> dict[str, Any]:
        """All that the user has said."""
        form = {name: value for name, value in asdict(self.form).items() if value is not None}
        return form | self.roles.chosen()

    @property
    def doubts(self) -> list[Doubt]:
        """What the user should be asked, be it about the reading that was taken or about why none was."""
        if isinstance(self.problem, AmbiguousError):
            answers = self.problem.answers or self._ways_to_write(self.problem.choice)
            return [Doubt(str(self.problem), answers)]
        doubts = [*self.account.doubts, *self.unanswered] if self.account else []
        return sorted(doubts, key=lambda doubt: not doubt.answers)

    def doubts_for_python(self) -> list[str]:
        """Each with keywords that read the table as its buttons would."""

        def in_full(doubt: Doubt, answer: Answer) -> Answer:
            chosen = self.answering(doubt, answer).choices
            kept = {name: chosen[name] for name in chosen if name in COMPANIONS and name != "group"}
            return Answer(answer.label, {**answer.choices, **kept})

        return [
            Doubt(doubt.text, tuple(in_full(doubt, each) for each in doubt.answers)).sentence(as_keywords)
            for doubt in self.doubts
        ]

    def _ways_to_write(self, choice: str) -> tuple[Answer, ...]:
        if choice == "decimal":
            return tuple(Answer(f"Decimal {mark}", {"decimal": mark}) for mark in ("point", "comma"))
        if choice == "separator" and self.content:
            start = self.content[:10_000]
            found = [name for name, mark in SEPARATORS.items() if name == "none" or mark.encode() in start]
            return tuple(Answer(f"Separator: {name}", {"separator": name}) for name in found)
        return ()

    def choosing(self, changes: Choices) -> Reading:
        """With these choices changed, and what depends on them still to be read. None takes a choice back."""
        form = replace(self.form, **{name: changes[name] for name in changes if name in FORM})
        roles = replace(self.roles, **{name: changes[name] for name in changes if name not in FORM})
        table = self.table
        if form != self.form:
            table = replace(table, decimal=form.decimal) if table and self.content is None else None
        picked = None if changes.keys() & {*SAMPLE} else self.picked
        if self.table and replace(form, decimal=None) != replace(self.form, decimal=None):
            picked = None
            roles = Roles(**{name: changes[name] for name in changes if name not in FORM})  # other columns
        same_question = table is self.table and not changes.keys() & {*SAMPLE, *COMPANIONS}
        unanswered = self.unanswered if same_question else ()
        return Reading(
            self.name,
            self.content,
            form,
            table,
            roles,
            understood=self.understood if table is self.table else Roles(),  # until it is read again
            solution=self.solution,
            own=self.own,
            unanswered=unanswered,
            picked=picked,
        )

    def picking(self, layout: Layout) -> Reading:
        """With this layout, and with those of the present roles that it has too."""
        old = self.understood
        foreign = [role for role in LAYOUT_ROLES if role not in (*layout.needs, *layout.may)]
        changes: dict[str, Any] = dict.fromkeys(foreign)
        if "column" in layout.needs:
            changes["column"] = old.column or old.time or old.left
        elif old.column and not old.group:
            changes["versus"] = None
        if {*COUNTS} & {*layout.needs}:
            changes["weights"] = self.roles.weights  # a guess would count the rows twice
        return self.assigning(changes, layout)

    def assigning(self, changes: Choices, layout: Layout | None) -> Reading:
        """With other columns. All on show become choices, since none is guessed beside a sample that is named."""
        old = self.understood
        chosen = {name: getattr(old, name) for name in SHOWN} | dict(changes)
        sample = [chosen[name] for name in SAMPLE]
        chosen |= {name: None for name in COMPANIONS if chosen[name] in sample}
        if old.entry and old.entry in chosen.values():
            chosen["entry"] = None
        if chosen["group"] != old.group:
            chosen |= {"level": None, "versus": None}
        if chosen["versus"] == chosen["level"]:
            chosen["versus"] = None
        reading = self.choosing(chosen | self._outdated_by(chosen))
        return replace(reading, understood=reading.roles, picked=layout)

    def _outdated_by(self, sample: Choices) -> dict[str, None]:
        """Takes back what was said of the cells of columns that this sample replaces."""
        replaced = [role for role in EXPLAINING if sample.get(role) != getattr(self.understood, role)]
        return {name: None for role in replaced for name in EXPLAINING[role]}

    def answering(self, doubt: Doubt, answer: Answer) -> Reading:
        """With this doubt settled, and nothing else."""
        others = [each for each in self.doubts if each is not doubt]
        if not _names_the_sample(answer):
            unanswered = tuple(each for each in self.unanswered if each is not doubt)
            return replace(self, unanswered=unanswered).choosing(answer.choices)
        # Naming the sample ends all guessing, so the guesses that were not in question are made choices.
        asked = {name for each in doubt.answers for name in each.choices}
        kept = {name: getattr(self.understood, name) for name in COMPANIONS if name not in asked}
        same = all(getattr(self.understood, name) == answer.choices.get(name) for name in SAMPLE)
        if not same:  # limits belong to their column, but weights and groups to the rows
            kept |= {"below": None, "limit": None}
        if any(map(answer.choices.get, COUNTS)):
            kept["weights"] = self.roles.weights  # a guess would count the rows twice
        if not answer.choices.get("end"):
            kept |= dict.fromkeys(DATING)
        kept |= self._outdated_by(answer.choices)
        kept = {name: None if value in answer.choices.values() else value for name, value in kept.items()}
        reading = self.choosing({**dict.fromkeys([*SAMPLE, *asked]), **kept, **answer.choices})
        dropped = tuple(_narrowed(each) for each in others if any(map(_names_the_sample, each.answers)))
        return replace(reading, unanswered=dropped if same else ())

    def undoing(self, names: tuple[str, ...]) -> Reading:
        """Without these choices, and without those that mean nothing on their own."""
        dependent = [each for name in names for each in EXPLAINING.get(name, ())]
        dependent += DATING * ("end" in names)
        return self.choosing(dict.fromkeys([*names, *dependent, *["resolution"] * ("rounded" in names)]))


def given_reading(data: Any, chosen: Choices) -> Reading | None:
    """The reading of what was passed to `explore`, if anything was."""
    if data is None:
        if names := [name for name in chosen if name not in FACTS]:
            raise ValueError(f"There is no table to which to apply {', '.join(names)}. Pass it first.")
        return None
    reading = Reading.of(data, chosen).advanced()
    if chosen and reading.problem and not isinstance(reading.problem, AmbiguousError):
        raise reading.problem  # a keyword is mended where it was typed
    return reading


def _narrowed(doubt: Doubt) -> Doubt:
    """Without the guesses that all its answers repeat, which another answer may overrule in the meantime."""

    def is_asked(name: str) -> bool:
        return name in SAMPLE or len({answer.choices.get(name) for answer in doubt.answers}) > 1

    answers = (
        Answer(label, {name: value for name, value in choices.items() if is_asked(name)})
        for label, choices in doubt.answers
    )
    return Doubt(doubt.text, tuple(answers))


def _names_the_sample(answer: Answer) -> bool:
    return any(map(answer.choices.get, LEADING))
