"""A column that says of each row whether it is exact, left-censored, right-censored or an interval."""

from __future__ import annotations

import numpy as np

from ..cells.kind_words import KINDS, kind_of
from ..cells.numerals import without_dashes
from ..doubts import Answer, Doubt
from ..table import AmbiguousError, Array, Cells, counted, listing, plain, quoted, shown
from . import events
from .ends import Ends, Reading, intervals

EXACT, LEFT, RIGHT, INTERVAL = range(len(KINDS))
UNKNOWN = -1
# These are offered, but never taken unasked: the same digits mean other kinds in each.
USUAL_CODES = {
    "As in R's Surv": "right=0,exact=1,left=2,interval=3",
    "As in brms": "left=-1,exact=0,right=1,interval=2",
}


def with_a_time(reading: Reading, time_column: str, kind_column: str) -> Ends:
    time, kinds = reading.times(time_column), _kinds(reading, kind_column)
    why = "but an interval has two ends. Name their columns as left and right, in place of the time"
    reading.refuse(kind_column, (kinds == INTERVAL) & ~np.isnan(time), why)
    return intervals(reading, time_column, *_ends_at(time, kinds))


def with_two_ends(reading: Reading, left_column: str, right_column: str, kind_column: str) -> Ends:
    """A row that is no interval has one time. R keeps it in the first column, and others at its own end."""
    first, second = (
        reading.numbers(name, without_dashes(reading.table.columns[name]))
        for name in (left_column, right_column)
    )
    kinds = _kinds(reading, kind_column)
    is_interval = kinds == INTERVAL
    why = f"but {quoted(right_column)} gives that interval no right end"
    reading.refuse(kind_column, is_interval & np.isnan(second) & ~np.isnan(first), why)
    in_second = ~np.isfinite(first) | ((kinds == LEFT) & (first == 0) & (second > 0) & np.isfinite(second))
    two_times = ~in_second & np.isfinite(second) & (first < second)
    why = f"but {quoted(left_column)} and {quoted(right_column)} give that row two times. Leave one of them blank"
    reading.refuse(kind_column, two_times & np.isin(kinds, (EXACT, LEFT, RIGHT)), why)
    time = np.where(in_second, second, first)
    left, right = _ends_at(np.where(np.isinf(time), np.nan, time), kinds)
    return intervals(
        reading, left_column, np.where(is_interval, first, left), np.where(is_interval, second, right)
    )


def _ends_at(time: Array, kinds: Cells) -> tuple[Array, Array]:
    return (
        np.where(np.isin(kinds, (EXACT, RIGHT)), time, np.nan),
        np.where(np.isin(kinds, (EXACT, LEFT)), time, np.nan),
    )


def _label(cell: object) -> str:
    """Elsewhere "none" is a missing value. Here it says that there is no censoring."""
    return "none" if plain(shown(cell)) == "none" else events.label(cell)


def codes_in(text: str) -> dict[str, str]:
    """The kind for each label, from "right=0,exact=1". A kind may have several, as in "right=0,9"."""
    codes: dict[str, str] = {}
    kind = ""
    for part in filter(None, map(str.strip, text.split(","))):
        before, equals, code = part.partition("=")
        if not equals:
            code = part
        elif plain(before) in KINDS:
            kind = plain(before)
        else:
            code, _, kind = plain(part).rpartition("=")  # "0=right" is clear too
            kind = kind.strip()
        if kind not in KINDS or not (code := _label(code.strip())):
            raise ValueError(
                "The kind codes are written as in right=0,exact=1,left=2,interval=3, with these four words; "
                f"not {quoted(part)}."
            )
        if codes.setdefault(code, kind) != kind:
            raise ValueError(f"The kind codes give {quoted(code)} two meanings, {codes[code]} and {kind}.")
    return codes


def _kinds(reading: Reading, name: str) -> Cells:
    """Each row's position in KINDS, or UNKNOWN."""
    cells = reading.table.columns[name]
    labels, codes = events.labels_of(cells, _label)
    given = codes_in(reading.roles.kind_codes or "")
    if "f" in labels:  # failed and suspended. Alone, S may be the Italian for left
        given = {"s": "right"} | given
    meanings = []
    for position, label in enumerate(labels):
        first = int((codes == position).argmax())
        if (kind := given.get(label) or kind_of(shown(cells[first]))) is None:
            raise _not_understood(reading.table.cell(name, first), labels, bool(reading.roles.right))
        meanings.append(kind)
    said = (
        f"{listing(label for label, meaning in zip(labels, meanings, strict=True) if meaning == kind)} as "
        + {"exact": "exact", "interval": "an interval"}.get(kind, f"{kind}-censored")
        for kind in KINDS
        if kind in meanings
    )
    if labels:
        reading.notes.append(f"{quoted(name)} is read so: {'; '.join(said)}.")
    blank = UNKNOWN
    if labels and "exact" not in meanings and (unmarked := (codes < 0) & reading.in_use).any():
        blank = _unmarked(reading, name, int(unmarked.sum()))
    return np.array([*map(KINDS.index, meanings), blank])[codes]


def _not_understood(cell: str, labels: list[str], has_two_ends: bool) -> AmbiguousError:
    possible = set(KINDS) if has_two_ends else set(KINDS) - {"interval"}
    answers = [
        Answer(f"{source}: {codes}", {"kind_codes": codes})
        for source, codes in USUAL_CODES.items()
        if set(map(codes_in(codes).get, labels)) <= possible
    ]
    return AmbiguousError(
        f"{cell}, which does not say whether the row is exact, left, right or interval. Correct it, or say what "
        f"{listing(labels)} stand for, as in right=0,exact=1,left=2,interval=3.",
        "kind_codes",
        answers,
    )


def _unmarked(reading: Reading, name: str, count: int) -> int:
    """The kind of the blank rows, in a column that marks only censored ones."""
    if reading.roles.unmarked == "missing":
        return UNKNOWN
    text = f"In {quoted(name)}, a blank is read as exact ({counted(count, 'row')})."
    if reading.roles.unmarked is None:
        kept, left_out = {"unmarked": "kept"}, {"unmarked": "missing"}
        answers = (Answer("They are exact", kept), Answer("Leave them out", left_out))
        reading.doubts.append(Doubt(f"{text} Their kind may be unknown.", answers))
    else:
        reading.notes.append(text)
    return EXACT
