"""Telling titles, the header and data apart, from the first rows."""

from __future__ import annotations

import re
from collections import Counter
from itertools import pairwise

from ...cells import censored_notation, dates, units_and_classes
from ...cells.numerals import is_missing

Row = tuple[int, list[str]]  # its number, and its cells
MOST_COLUMNS = 2000  # that are looked at
MOST_SPELLED = 50  # columns in which units and words are looked for
UNIT = re.compile(
    r"[kcmµun]?[gmlsh](/\w+)?|min|sec|days?|weeks?|months?|years?|units?|°.|[-%$€£]|", re.IGNORECASE
)


def is_value(cell: str) -> bool:
    """Here amounts and percentages count, so that reading them names the sign that is in the way."""
    return censored_notation.is_value(cell.strip("%$€£ "))


def is_datum(cell: str) -> bool:
    """Whether the cell can stand in a column of values: as one, as a blank, or as ND."""
    return is_missing(cell) or is_value(cell) or censored_notation.is_nondetect(cell)


def is_rule(cells: list[str]) -> bool:
    """A line drawn with dashes or the like, as under a Markdown header."""
    return re.fullmatch(r"[-=_:+|─━┼ ]*[-=_─━]{3}[-=_:+|─━┼ ]*", "".join(cells[:20])[:200]) is not None


def are_row_names(labels: list[str]) -> bool:
    """Rising whole numbers, or distinct words."""
    if all(label.isdecimal() and len(label) < 18 for label in labels):
        return all(int(a) < int(b) for a, b in pairwise(labels))
    return len(set(labels)) == len(labels) and not any(map(is_value, labels))


def dates_to_numbers(rows: list[list[str]], body: list[list[str]]) -> None:
    """Put a number in place of each date, in the columns where `body` is mostly dates: they are data too."""
    for j in range(min(max(map(len, body)), MOST_SPELLED)):
        filled = [cells[j] for cells in body if j < len(cells) and not is_missing(cells[j])]
        if 2 * sum(map(dates.is_date, filled)) > len(filled):
            for cells in rows:
                if j < len(cells) and dates.is_date(cells[j]):
                    cells[j] = "0.5"


class Head:
    """The later half of the first rows shows what data look like."""

    def __init__(self, rows: list[Row]) -> None:
        self.numbers = [number for number, _ in rows]
        self.rows = [cells[:MOST_COLUMNS] for _, cells in rows]
        self.body = self.rows[len(rows) // 2 :]
        self._respell()
        if not any(is_value(cell) for cells in self.body for cell in cells):
            dates_to_numbers(self.rows, self.body)  # beside numbers, a date may as well be a title
        placed = [each for cells in self.body for each in enumerate(cells)]
        values = Counter(j for j, cell in placed if is_value(cell))
        self.filled = Counter(j for j, cell in placed if not is_missing(cell))
        self.numeric = [j for j in values if 2 * values[j] >= self.filled[j]]
        self.width = Counter(map(len, self.body)).most_common(1)[0][0]

    def _respell(self) -> None:
        """Without the units and words that the later rows have too, so that "4 kg" is data but "24 h" a name."""
        for j in range(min(max(map(len, self.body)), MOST_SPELLED)):
            later = [cells[j] for cells in self.body if j < len(cells)]
            if units_and_classes.of(later).plain or self._has_classes(j):
                rows = [cells for cells in self.rows if j < len(cells)]
                texts = units_and_classes.plainly([cells[j] for cells in rows])
                for cells, text in zip(rows, texts, strict=True):
                    cells[j] = text

    def _has_classes(self, j: int) -> bool:
        return any(censored_notation.split(cells[j]) for cells in self.body[:20] if j < len(cells))

    def split(self, header: bool | None) -> tuple[int | None, int]:
        """The position of the header, if there is one, and of the first row of data."""
        start = self._start()
        if header is False:
            return None, 0 if start == 1 and self._could_name(0, start) else start
        fitting = [index for index in range(start) if self._could_name(index, start)]
        if not fitting:
            return (start, start + 1) if header else (None, start)
        while len(fitting) > 1 and self._is_faulty_data(self.rows[fitting[-1]]):
            start = fitting.pop()
        if len(fitting) > 1 and self.width > 1 and all(map(UNIT.fullmatch, self.rows[fitting[-1]])):
            fitting.pop()
        return fitting[-1], start

    def _start(self) -> int:
        """The position of the first row that looks like data."""
        rows = self.rows
        like_data = (index for index, cells in enumerate(rows) if self._is_data(cells))
        start = next(like_data, min(1, len(rows) - 1))
        # Lines such as "subjects, 25" look like data, but an empty line and a header follow them.
        for index in range(start + 1, min(start + 12, len(rows) - 1)):
            after_gap = self.numbers[index] > self.numbers[index - 1] + 1
            labelled = not any(is_value(cells[0]) for cells in rows[:index])
            names = [cell for cell in rows[index] if not is_datum(cell)]
            names_all = len(names) >= max(len(self.filled), 2)
            if after_gap and labelled and names_all and not self._is_faulty_data(rows[index]):
                return index + 1
        return start

    def _is_data(self, cells: list[str]) -> bool:
        if all(map(is_datum, cells)):
            return True
        own = [cells[j] for j in self.numeric if j < len(cells)]
        return (
            len(cells) >= self.width and any(own) and all(map(is_datum, own)) and not cells[0].endswith(":")
        )

    def _is_faulty_data(self, cells: list[str]) -> bool:
        """A row that has text among its numbers, but otherwise looks like the others."""
        if any(is_value(cells[j]) for j in self.numeric if j < len(cells)):
            return len(cells) == self.width
        if len(self.filled) == 1 and re.search(r"\d[.,]\d|^\W*\d|\d\s+\d", "".join(cells)):
            return True
        return any(
            cell and cell == other for row in self.body for cell, other in zip(cells, row, strict=False)
        )

    def _could_name(self, index: int, start: int) -> bool:
        """Whether the row at `index` could be the header of data that begin at `start`."""
        cells = self.rows[index]
        if all(re.fullmatch(r"[(\[].*[)\]]|", cell) for cell in cells):
            return False  # a row of units
        if any(re.fullmatch(r"=[\d.,]*", cell) for cell in cells[1:]):
            return False  # a title such as n = 8, cut at its spaces
        size, needed = sum(map(bool, cells)), len(self.filled)
        if size >= needed:
            return True
        return size == needed - 1 and (
            size > 1 or (index == start - 1 and are_row_names([row[0] for row in self.rows[start:]]))
        )
