"""Last rows that describe the others: a sum, a mean, a standard deviation. Their values show it in any language."""

from __future__ import annotations

import math
import re

import numpy as np

from ..table import TEXT, Array, Cells, Table, plain
from . import censored_notation, column_names, numerals, units_and_classes

MOST_ROWS = 12  # in a block of statistics
LOOK_BACK = 50  # rows that show what an ordinary label is like
RIVALS = 4  # roughly how many of the statistics lie among the values, where one may be hit by chance
CERTAIN = 1e-4  # the chance of a coincidence below which labelled rows are left out without a question
SUMMARIES = {"total", "totals", "sum", "mean", "average", "grand total", "median"}
SUMMARIES |= {"summe", "gesamt", "insgesamt", "somme", "suma", "totale", "totaal", "ogółem"}
BESIDE_A_SUMMARY = {"sd", "std", "stdev", "se", "sem", "variance", "n", "count", "min", "max"}

# These only draw attention to a row, whose values must then bear it out.
TELLING = frozenset(
    [
        "total",
        "sum",
        "mean",
        "average",
        "avg",
        "median",
        "min",
        "max",
        "minimum",
        "maximum",
        "sd",
        "std",
        "summe",
        "gesamt",
        "insgesamt",
        "mittelwert",
        "mittel",
        "durchschnitt",
        "somme",
        "moyenne",
        "mediane",
        "suma",
        "promedio",
        "media",
        "mediana",
        "minimo",
        "maximo",
        "totale",
        "somma",
        "totaal",
        "gemiddelde",
    ]
)


def last_digit(value: float) -> float:
    """The place of its last digit after the point, or one."""
    return 10.0 ** -len(np.format_float_positional(float(f"{value:.12g}")).partition(".")[2])


def _statistics(body: Array) -> list[float]:
    size, spread = len(body), body.std(ddof=1)
    quantiles = np.quantile(body, [0, 0.25, 0.5, 0.75, 1])
    spreads = [spread, body.std(), spread**2, body.var(), spread / np.sqrt(size), np.ptp(body)]
    return [body.sum(), body.mean(), size, *spreads, *quantiles]


def coincidence(body: Array, block: Array) -> float:
    """Roughly, the chance that observations would equal statistics of `body` as well as those in `block` do."""
    with np.errstate(all="ignore"):
        unused = _statistics(body)
        spread = body.std()
    unit = min(map(last_digit, body[:200].tolist()))
    usual = [body.mean(), body.std(ddof=1)]
    chance = 1.0
    misses = 0
    for value in block.tolist():
        step = min(last_digit(value), unit)
        equal = [each for each in unused if abs(value - each) <= step / 2 + 1e-9 * abs(value)]
        if not equal and value == block[0]:
            return 1.0
        if not equal:
            misses += 1
            continue
        unused.remove(equal[0])
        ties = (np.count_nonzero(body == value) - 1) / len(body)
        scale = spread or step
        # The mean, with the standard deviation below it, is so usual that the other statistics hardly compete.
        rivals = 1 if len(block) > 1 and np.allclose(block[:2], usual, rtol=0, atol=unit / 2) else RIVALS
        # Few observations would lie far outside the others, or have more digits than they have.
        outside = max(body.min() - value, value - body.max()) / scale
        rarity = 10**4 if outside > 5 else 100 if outside > 2 or step < unit else 1
        chance *= min(1.0, rivals * max(step / scale, ties)) / rarity
    # A few rows may be statistics that are not tried here, but any of the rows might have been those.
    return chance * math.comb(len(block), misses) if 3 * misses <= len(block) else 1.0


def has_another_label(table: Table, position: int) -> bool:
    """Whether it is named like a summary, or the rows above are numbered or repeat a few labels and it does not."""
    for cells in list(table.columns.values())[:3] if len(table.columns) > 1 else []:
        if cells.dtype != TEXT:
            continue
        *above, own = cells[max(position - LOOK_BACK, 0) : position + 1].tolist()
        if numerals.is_missing(own) or re.search(r"\d", own) or own in above or not all(above):
            continue
        if own in cells[position + 1 : position + MOST_ROWS].tolist():
            continue  # a new group begins
        if column_names.has(own, TELLING):
            return True
        if all(re.search(r"\d", label) for label in above) or 3 * len(set(above)) <= len(above):
            return True
    return False


def count_at_the_end(table: Table) -> int:
    """How many last rows are beyond doubt no observations."""
    size = len(table.rows)
    for count in range(min(MOST_ROWS, size - 3), 0, -1):
        if has_another_label(table, size - count) and _describe_the_rest(table, count):
            return count
    if size > 3 and _totals_a_tally(table):
        return 1
    return _named_so(next(iter(table.columns.values()))) if len(table.columns) > 1 else 0


def _totals_a_tally(table: Table) -> bool:
    """A word below a column of numbers, and beside it the sums of the counts: of the next column, or of two others."""
    if not has_another_label(table, len(table.rows) - 1):
        return False
    names = list(table.columns)
    for place, name in enumerate(names[:2]):
        *above, last = table.columns[name][-LOOK_BACK:].tolist()
        is_word = not (
            re.search(r"\d", last) or numerals.is_missing(last) or censored_notation.is_nondetect(last)
        )
        if is_word and all(map(censored_notation.is_value, above)):
            sums = [_ends_in_its_sum(table, other) for other in names[place + 1 : place + 10]]
            return sum(sums) > 1 or (len(table.rows) > 4 and any(sums[:1]))
    return False


def _ends_in_its_sum(table: Table, name: str) -> bool:
    try:
        counts = np.nan_to_num(numerals.parse(table, name, [], numerals.without_dashes(table.columns[name])))
    except ValueError:
        return False
    return bool(counts[-1] == counts[:-1].sum() > counts[:-1].max())


def _describe_the_rest(table: Table, count: int) -> bool:
    for name in list(table.columns)[:20]:
        cells = table.columns[name]
        if units_and_classes.is_needed(cells):
            cells = np.array(units_and_classes.plainly(cells.tolist()), dtype=TEXT)
        try:
            values = numerals.parse(table, name, [], cells)
        except ValueError:
            continue
        body, block = values[:-count], values[-count:]
        body = body[np.isfinite(body)]
        if len(body) > 2 and np.isfinite(block).all() and coincidence(body, block) < CERTAIN:
            return True
    return False


def _named_so(first: Cells) -> int:
    """Last rows labelled Total, or Mean, SD and N."""
    labels = [plain(cell).rstrip(":.") for cell in first[:0:-1][:8].tolist()]
    count = 0
    while (
        count < len(labels)
        and labels[count] in SUMMARIES | BESIDE_A_SUMMARY
        and (first == first[-1 - count]).sum() == 1
    ):
        count += 1
    return count if SUMMARIES.intersection(labels[:count]) else 0
