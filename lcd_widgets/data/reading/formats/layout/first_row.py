"""A first row that holds numbers: the names of the columns, such as years, or the first observations?"""

from __future__ import annotations

import re
from itertools import pairwise

from ...cells import censored_notation, units_and_classes
from ...doubts import Answer, Doubt
from ...table import listing

YEARS = range(1800, 2101)
_MONTH = re.compile(r"(19|20)\d\d-\d\d").fullmatch  # which as a range would run backwards
FEWEST_ROWS = 4  # below it, to show what the values are like
NAMES, DATA = Answer("It is the header", {"header": True}), Answer("It is not a header", {"header": False})


def doubt(number: int, cells: list[str], is_header: bool) -> Doubt:
    start = f"Row {number} ({listing([cell for cell in cells if cell])})"
    if is_header:
        return Doubt(
            f"{start} is read as the header, though it holds numbers. It may be data.", (NAMES, DATA)
        )
    return Doubt(
        f"{start} is read as data, but is unlike the rows below. It may be the header.", (DATA, NAMES)
    )


def judge(cells: list[str], below: list[list[str]]) -> tuple[bool, bool]:
    """For a row that could be data: whether it is taken for the header, and whether that is in doubt."""
    own = {j: cell for j, cell in enumerate(cells) if censored_notation.is_value(cell)}
    if (
        own
        and below
        and all(map(_MONTH, own.values()))
        and not any(_MONTH(row[j]) for row in below for j in own if j < len(row))
    ):
        return True, False
    if not own or not below or not all(re.fullmatch(r"\d{1,9}", cell) for cell in own.values()):
        return False, False
    numbers = [int(cell) for cell in own.values()]
    steps = {b - a for a, b in pairwise(numbers)}
    years = all(number in YEARS for number in numbers) and 0 not in steps
    positions = numbers == list(range(len(numbers)))  # pandas names its columns 0, 1, 2
    if (years or positions) and not cells[0] and all(row[0] for row in below):
        return True, False  # the corner above the row names is blank
    if len(below) < (2 if years else FEWEST_ROWS) or not (years or positions or (steps and min(steps) > 0)):
        return False, False
    columns = [[row[j] for row in below if j < len(row) and censored_notation.is_value(row[j])] for j in own]
    filled = [(number, column) for number, column in zip(numbers, columns, strict=True) if column]
    far = [_is_far(number, column, 0.5 if positions else 2) for number, column in filled]
    whole = [all(re.search(r"[.,]\d", cell) for cell in column) for _, column in filled]
    if not filled or not all(a or b for a, b in zip(far, whole, strict=True)):
        return False, False
    named = len(numbers) > 1 and ((years and all(far)) or (positions and len(numbers) > 2))
    return named, not (named and years and len(numbers) > 2)


def _is_far(number: int, column: list[str], ranges: float) -> bool:
    sizes = [censored_notation.rough_size(cell) for cell in column]
    low, high = min(sizes), max(sizes)
    return max(low - number, number - high) > ranges * (high - low) > 0 or (
        low == high and abs(low - number) > 99
    )


def doubt_a_word(above: str, number: int, name: str) -> Doubt:
    """Two single words above one column are a title and the header, or the header and a word such as "trace"."""
    text = (
        f"Row {number} ({listing([name])}) is read as the header, and {listing([above])} as a title. "
        "If it stands for a value, write it as a number or as ND."
    )
    return Doubt(text, (NAMES,))


def could_be_data(names: list[str], numeric: list[int]) -> bool:
    """Whether a header has a value, such as 12.5 or "under 5", above a column of numbers."""
    own = [names[j] for j in numeric if j < len(names)]
    numbers = [name for name in own if censored_notation.is_value(name)]
    if (
        len(numbers) > 1
        and all(name.isdecimal() for name in numbers)
        and not censored_notation.is_value(own[0])
    ):
        return False  # a name, and then years or doses
    worded = any(not (found := units_and_classes.of([name])).unit and found.plain for name in own)
    return worded or any(name != "0" and not (name.isdecimal() and int(name) in YEARS) for name in numbers)
