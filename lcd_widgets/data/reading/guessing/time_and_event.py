"""Finding a time and its event flag among the columns."""

from __future__ import annotations

from typing import Any

import numpy as np

from ..cells import column_names
from ..doubts import Answer, Doubt
from ..roles import events
from ..table import listing, quoted
from .column_kinds import MOST_DOSES, Column, as_values
from .entries import looks_like_entry, with_entry

OF_EVENTS = column_names.EVENTS | column_names.SURVIVALS | column_names.CENSORINGS | column_names.EITHER_WAY


def as_survival(time: Column, event: Column) -> Answer:
    label = f"Time {quoted(time.name)}, event {quoted(event.name)}"
    return Answer(label, {"time": time.name, "event": event.name})


def as_inspection(time: Column, flag: Column) -> Answer:
    label = f"{quoted(flag.name)} had happened by {quoted(time.name)}"
    return Answer(label, {"time": time.name, "positive": flag.name})


def speaks_of_events(column: Column) -> bool:
    return (
        column.has(OF_EVENTS) or bool(events.legend_of(column.name)) or events.speak_of_events(column.labels)
    )


def likely_times(columns: list[Column]) -> list[Column]:
    """Those named as a time or, if there is none, all that are not named as something else."""
    possible = [each for each in columns if each.is_nonnegative and not each.is_flag] or columns
    named = [each for each in possible if each.is_time and not each.has(column_names.ENTRIES)]
    unnamed = [each for each in possible if not each.has(column_names.MEASURES | column_names.COVARIATES)]
    return named or unnamed or possible


def _may_mean_by_then(time: Column, flag: Column) -> bool:
    """Names speak of an inspection; or the rows were seen at a few set times, and ever more of them are flagged."""
    if not flag.is_flag:
        return False
    words = column_names.INSPECTIONS | column_names.POSITIVES
    if time.has(column_names.INSPECTIONS) or flag.has(words | {"by"}):
        return True
    known = np.isfinite(time.values)
    times, at, sizes = np.unique(time.values[known], return_inverse=True, return_counts=True)
    if len(times) < 3 or sizes.min() < 4 or flag.has(OF_EVENTS - column_names.EVENTS):
        return False
    labels, codes = flag.coded
    flagged = np.isin(codes[known], [code for code, label in enumerate(labels) if label in events.YES])
    shares = np.bincount(at, flagged) / sizes
    return bool(shares[-1] - shares[0] > 0.5 and (np.diff(shares) > -0.2).all())


class FollowUp:
    """`free` are the columns without a role, and `measured` those of them that may be the sample."""

    def __init__(self, free: list[Column], measured: list[Column]) -> None:
        self.free, self.measured = free, measured
        self.timed = [each for each in measured if each.is_time and not each.is_flag]
        flags = [
            each for each in free if not each.has(column_names.BELOW | {"left"}) and self._says_event(each)
        ]
        self.events = [flag for flag in flags if any(each is not flag for each in measured)]

    def _says_event(self, column: Column) -> bool:
        """By its name or by its labels. A mere status must stand beside a time, and not be a smoking status."""
        few_words = not column.is_numeric and 0 < len(column.labels) <= 3
        if not (column.is_code or few_words or column.labels in (["0"], ["1"])):
            return False
        if speaks_of_events(column):
            return True
        general = column_names.STATUSES | column_names.OF_STATUS | column_names.DURATIONS
        rest = column_names.words_of(column.name) - general
        timed = [each for each in self.timed if each is not column]
        beside_its_time = any(rest <= column_names.words_of(each.name) for each in timed)
        return column.has(column_names.STATUSES) and beside_its_time

    def guess(self, doubts: list[Doubt]) -> dict[str, Any] | None:
        """The roles, with one doubt that names every rival reading; or None if no column speaks of events."""
        if not self.events:
            return None
        plain = OF_EVENTS | column_names.STATUSES
        event = max(self.events, key=lambda flag: (column_names.is_only(flag.name, plain), flag.is_flag))
        time = self._time_for(event)
        if event.has(column_names.CENSORINGS | column_names.EITHER_WAY):
            exact = [each for each in self.measured if not each.has_intervals]
            assayed = [each for each in exact if each.has(column_names.CONCENTRATIONS)]
            if not time.is_time or (assayed and not time.has(column_names.DURATIONS)):
                return self._above_or_below((assayed or [time])[0], event, doubts)
        text = ""
        answers = [as_survival(time, event)]
        if entry := self._entry(time):
            text += (
                f" {quoted(entry.name)} is never above the time. If rows came under observation only then, this fit "
                "overstates survival, and that column is their entry."
            )
            answers.append(with_entry(answers[0], entry))
            if not np.isfinite(time.values).all():  # only open ends can say what the event says
                text += " The two may also be an interval's ends."
                answers.append(Answer("An interval's ends", {"left": entry.name, "right": time.name}))
        elif exit_time := self._exit(time):
            text += (
                f" But it is never above {quoted(exit_time.name)}, so it may be the entry, and that the time."
            )
            answers.append(with_entry(as_survival(exit_time, event), time))
        if _may_mean_by_then(time, event):
            text += " If each row was inspected once, the event came by that time, and not at it."
            answers.append(as_inspection(time, event))
        if flags := [flag for flag in self.events if flag is not event]:
            text += f" The event may also be in {listing(flag.name for flag in flags)}."
            answers += [as_survival(self._time_for(flag), flag) for flag in flags[:3]]
        if times := [each for each in self._times(event) if each is not time and each is not entry]:
            text += f" The time may also be in {listing(each.name for each in times)}."
            unpaired = [each for each in times if all(self._time_for(flag) is not each for flag in flags)]
            answers += [as_survival(each, event) for each in unpaired[:3]]
        # A few classes that repeat, such as 40-49 and 50-59, are a covariate.
        others = [each for each in self.measured if each is not time and not _are_few_classes(each)]
        if written := [each for each in others if each.has_intervals or each.has_nondetects]:
            text += f" {quoted(written[0].name)} also holds censored values, and may be the sample."
            answers.append(as_values(written[0]))
        if (time.has(column_names.MEASURES) and not time.holds_durations) or not time.is_nonnegative:
            text += f" But {quoted(time.name)} may be no time to an event, and then is not censored."
            answers.append(as_values(time))
        if text:
            taken = f"{quoted(time.name)} is read as the time, and {quoted(event.name)} as its event."
            doubts.append(Doubt(taken + text, tuple(answers)))
        return dict(answers[0].choices)

    def _times(self, event: Column) -> list[Column]:
        others = [each for each in self.measured if each is not event]
        return likely_times([each for each in others if each not in self.events]) or others

    def _time_for(self, event: Column) -> Column:
        """One end point's time never goes with another's event, so a shared word counts most."""
        times = self._times(event)

        def merit(time: Column) -> tuple[int, bool, bool, bool]:
            words = column_names.words_of(time.name) & column_names.words_of(event.name)
            shared = words or _suffix(time) & _suffix(event)
            entry = time.has(column_names.ENTRIES) or (
                any(time.never_above(each) and time.overlaps(each) for each in times[:20])
            )
            plainly_named = column_names.is_only(time.name, column_names.DURATIONS)
            return len(shared), plainly_named, not entry, time.has(column_names.DURATIONS)

        return max(times, key=merit)

    def _entry(self, time: Column) -> Column | None:
        """A column that looks like the start of each row's observation."""
        taken = [time, *self.events, *map(self._time_for, self.events)]
        possible = (each for each in self.free if each in self.measured or each.has(column_names.ENTRIES))
        return next((each for each in possible if each not in taken and looks_like_entry(each, time)), None)

    def _exit(self, time: Column) -> Column | None:
        """A column that looks like the end of each row's observation, if no name says that `time` is."""
        later = (each for each in self.measured if time.never_above(each) and time.overlaps(each))
        return None if time.is_time else next(later, None)

    def _above_or_below(self, values: Column, flag: Column, doubts: list[Doubt]) -> dict[str, Any]:
        """With no time in sight, "censored" may as well mean below a laboratory's limit."""
        below = Answer("Below their values", {"column": values.name, "below": flag.name})
        above = as_survival(values, flag)._replace(label="Above their values")
        answers = [below, above] if values.has(column_names.CONCENTRATIONS) else [above, below]
        text = (
            f"The rows that {quoted(flag.name)} marks are taken to lie {'below' if answers[0] is below else 'above'} "
            f"their value of {quoted(values.name)}. Detection limits censor below, and follow-up censors above."
        )
        if times := [each for each in self._times(flag) if each is not values]:
            text += f" The sample may also be in {listing(each.name for each in times)}."
            answers += [as_survival(each, flag) for each in times[:3]]
        doubts.append(Doubt(text, tuple(answers)))
        return dict(answers[0].choices)


def _are_few_classes(column: Column) -> bool:
    few = len(column.labels) <= min(MOST_DOSES, len(column.cells) // 2)
    return few and not len(column.finite) and not column.has(column_names.VALUES) and not column.is_time


def _suffix(column: Column) -> set[str]:
    """The 2 of "time2" and "status2"."""
    return {word[-1] for word in column_names.words_of(column.name) if word[-1].isdigit()}
