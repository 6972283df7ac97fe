"""Numbers that are no observations: a code for a missing value, or a row that sums up the others."""

from __future__ import annotations

import re

import numpy as np

from ..cells import numerals
from ..cells import summary_rows as summaries
from ..cells.summary_rows import SUMMARIES, last_digit
from ..doubts import Answer, Doubt
from ..table import TEXT, Array, Cells, Table, counted, quoted, shown
from .roles import Roles

CODE = re.compile(r"-?(9{2,7}|9{2,4}[78]|8{3,5}|7{3,5})(\.9+)?|-?(\d)\3{3,6}|-([6-8])\4{1,2}|-[1789]")
FAR = 2  # a positive code lies at least this many ranges beyond the other values
LIKELY = 1e-4  # the chance of a coincidence below which last rows are doubted
SURE = 1e-7  # and below which they are also left out
FINE = 300  # steps of the last digit in the values' spread, from which a mean is not hit by chance


def _numbers(text: str, choice: str) -> list[float]:
    parts = [] if text.strip().casefold() == "none" else [part.strip() for part in text.split(",")]
    try:
        return [float(part.replace("−", "-")) for part in parts]
    except ValueError:
        raise ValueError(
            f"The choice {choice} takes numbers between commas, or none; not {quoted(text)}."
        ) from None


def without_codes(table: Table, name: str, values: Array, roles: Roles, doubts: list[Doubt]) -> Array:
    """The values, with NaN for the codes that the user has named or, failing that, for unmistakable ones."""
    if roles.missing is not None:
        return np.where(np.isin(values, _numbers(roles.missing, "missing")), np.nan, values)
    rest = values[np.isfinite(values)]
    codes = []
    for pick in (np.min, np.min, np.max, np.max):
        if len(rest) > 3 and CODE.fullmatch(shown(code := pick(rest))):
            others = rest[rest != code]
            others = others[np.abs(others - code) > 2] if abs(code) > 90 else others  # 997 and 998 beside 999
            if len(others) > 2 and others.min() < others.max() and _stands_out(code, others):
                rest = rest[rest != code]
                codes.append(code)
    if not codes:
        return values
    found = np.isin(values, codes)
    sure = min(codes) <= -99 or (max(codes) >= 999 and found.sum() > 1)
    written = ",".join(map(shown, codes))
    answers = [
        Answer(f"{written} is missing", {"missing": written}),
        Answer("It is a value", {"missing": "none"}),
    ]
    reading = (
        "is left out as a code for a missing value. It may be real"
        if sure
        else "is fitted, but may be a code for a missing value"
    )
    text = (
        f"In {quoted(name)}, {written} ({counted(found.sum(), 'row')}, first {table.row(found.argmax())}) "
        f"stands apart and {reading}."
    )
    doubts.append(Doubt(text, tuple(answers if sure else answers[::-1])))
    return np.where(found, np.nan, values) if sure else values


def _stands_out(code: float, others: Array) -> bool:
    low, high = others.min(), others.max()
    if -90 < code < 0:  # among other values it is nothing special
        return bool(low >= 0 and (low - code > (high - low) / 4 or np.median(others) > 10))
    ranges = FAR if abs(code) < 999 else 1
    return bool(code < 0 <= low or max(low - code, code - high) > ranges * (high - low))


def rows_in(skip: str | None) -> list[float]:
    return [] if skip is None else _numbers(skip, "skip")


def chosen_rows(table: Table, skip: str) -> Cells:
    wanted = rows_in(skip)
    known = {*table.rows[np.isin(table.rows, wanted)].tolist(), *(row.number for row in table.left_out)}
    known |= {fault.row for fault in table.faults}  # a row of nothing but faults counts as empty
    if unknown := sorted(set(wanted) - known):
        raise ValueError(f"There is no row {shown(unknown[0])} of data to skip.")
    return np.isin(table.rows, wanted)


def summary_rows(table: Table, name: str, values: Array, in_use: Cells, doubts: list[Doubt]) -> Cells:
    """The rows that sum up the column. Those of another group raise no doubt."""
    present = np.flatnonzero(np.isfinite(values))
    # Each gives the rows' positions, what they are in words, and whether that is sure enough to leave them out.
    positions, what, sure = (
        _block(table, values, present) or _labelled(table, present) or _computed(table, name, values, present)
    )
    skipped = np.zeros(len(values), dtype=bool)
    skipped[positions] = sure
    if in_use[positions].any():
        rows = ",".join(map(str, table.rows[positions]))
        answers = [Answer("Leave it out", {"skip": rows}), Answer("It is an observation", {"skip": "none"})]
        reading = (
            "so it is left out. It may be an observation"
            if sure
            else "so it may be no observation. It is fitted"
        )
        text = f"{table.cell(name, positions[0])}, which {what}, {reading}."
        doubts.append(Doubt(text, tuple(answers if sure else answers[::-1])))
    return skipped


def _block(table: Table, values: Array, present: Cells) -> tuple[list[int], str, bool] | None:
    """Several last rows that equal statistics of the rest: its mean, standard deviation, extremes and so on."""
    values = values[present]
    best = (LIKELY, 0)
    total = values.sum()
    for count in range(2, min(summaries.MOST_ROWS, len(values) - 4) + 1):
        body, block = values[:-count], values[-count:]
        rest = total - block.sum()
        apart = _is_set_apart(table, present[-count])
        # Quantiles of a million values take time, so they wait for a first sign.
        if apart or _equals(block, rest).any() or _equals(block, rest / len(body)).any():
            odds = 10**4 if summaries.has_another_label(table, present[-count]) else 100 if apart else 1
            best = min(best, (summaries.coincidence(body, block) / odds, count))
    chance, count = best
    if chance >= LIKELY:
        return None
    what = f"with the {counted(count - 1, 'row')} below it gives statistics of the others, such as their sum or mean"
    labelled = summaries.has_another_label(table, present[-count])
    labelled_mean = labelled and _equals(values[-count:], values[:-count].mean())[0]
    return present[-count:].tolist(), what, bool(chance < SURE or labelled_mean)


def _labelled(table: Table, present: Cells) -> tuple[list[int], str, bool] | None:
    """A few rows among the others that call themselves a total."""
    words = [form for word in (*SUMMARIES, "subtotal") for form in (word, word.capitalize(), word.upper())]
    for cells in list(table.columns.values())[:3]:
        if cells.dtype == TEXT and len(cells) <= 100_000 and len(table.columns) > 1:
            marked = [position for position, cell in enumerate(cells.tolist()) if cell in words]
            marked = np.intersect1d(marked, present).astype(int).tolist()
            if 0 < len(marked) <= min(len(present) // 4, 50):
                more = f", like {counted(len(marked) - 1, 'other row')}" if len(marked) > 1 else ""
                return marked, f"is labelled {quoted(cells[marked[0]])}{more}", True
    return None


def _computed(table: Table, name: str, values: Array, present: Cells) -> tuple[list[int], str, bool]:
    """Last rows, or a first one, that equal the sum or the mean of the rest."""
    finite = values[present]
    for ends, body in [*((present[-k:], finite[:-k]) for k in (3, 2, 1)), (present[:1], finite[1:])]:
        if len(body) < 4:
            continue
        at_top = ends[0] == present[0]
        unit = min(map(last_digit, body[:200].tolist()))
        apart = not at_top and _is_set_apart(table, ends[0])
        is_sum = _equals(values[ends], body.sum())
        if len(ends) > 1 and not apart and not is_sum.any():
            continue
        if is_sum.any() and (apart or body.sum() > 2 * np.abs(body).max()):
            others = ends[~is_sum]
            if apart or _equals(values[others], body.mean()).all():
                order = [*ends[is_sum], *others]
                return [int(end) for end in order], "is the sum of the other rows", apart or not at_top
        if not at_top and _equals(values[ends[:1]], body.mean()).all():
            finer = last_digit(values[ends[0]]) < unit
            if apart or finer or (body.std() > FINE * unit and last_digit(values[ends[0]]) <= unit):
                return ends.tolist(), "is the mean of the rows above it", apart or finer
    if len(finite) > 4 and summaries.has_another_label(table, last := int(present[-1])):
        after_gap = table.rows[last] > table.rows[last - 1] + 1
        if after_gap or summaries.coincidence(finite[:-1], finite[-1:]) < 1:
            return [last], "is labelled unlike the rows above and may be a statistic of them", False
    return [], "", False


def _is_set_apart(table: Table, position: int) -> bool:
    """By an empty line, where the other rows have none; or by a blank or another kind of label."""
    rows = table.rows
    if rows[position] > rows[position - 1] + 1 and rows[position - 1] - rows[0] == position - 1:
        return True
    if summaries.has_another_label(table, position):
        return True
    blanks = (
        numerals.missing_cells(cells[max(position - 50, 0) : position + 1])
        for cells in list(table.columns.values())[:5]
    )
    return any(blank[-1] and not blank[:-1].any() for blank in blanks)


def _equals(values: Array, target: float) -> Cells:
    """To the digits that each is written with."""
    units = np.array([last_digit(value) for value in values.tolist()])
    with np.errstate(all="ignore"):
        return np.abs(values - target) <= units / 2 + 1e-9 * abs(target)
