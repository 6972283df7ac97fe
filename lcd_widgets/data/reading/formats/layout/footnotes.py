"""Text below the data: a source, a legend, a count of the rows."""

from __future__ import annotations

import re
from collections import Counter

from ...cells import censored_notation, units_and_classes
from .headers import Row, dates_to_numbers, is_datum, is_rule, is_value

MOST_ROWS = 120  # at the end, that are looked at
MOST_CELLS = 50
_MARKED = re.compile(r"[*†‡©¹²³]+\s*[^\W\d]|[^\W\d][^\d:]{0,30}:\s+\S|[(\[]\d+ [^\W\d]{3}").match


def count_in(rows: list[Row]) -> int:
    """How many of the last rows are notes. A stray word among the values is none: reading will name it."""
    rows = rows[-MOST_ROWS:]
    texts = [" ".join(filter(None, map(str.strip, cells[:MOST_CELLS]))) for _, cells in rows]
    grid = [[cell.strip() for cell in cells[:MOST_CELLS]] for _, cells in rows]
    for j in range(max(map(len, grid))):
        plain = units_and_classes.of(cells[j] for cells in grid if j < len(cells)).plain
        for cells in grid:
            cells[j : j + 1] = [plain.get(cell, cell) for cell in cells[j : j + 1]]
    dates_to_numbers(grid, grid)
    valued = [index for index, cells in enumerate(grid) if any(map(is_value, cells))]
    if not valued:
        return 0
    places = Counter(j for index in valued for j, cell in enumerate(grid[index]) if is_value(cell))
    numeric = {j for j, count in places.items() if 2 * count > len(valued)}
    # Where rows of data begin like notes, as with "Site: A", that says nothing.
    marks_tell = 2 * sum(bool(_MARKED(texts[index])) for index in valued) < len(valued)
    gaps = [index for index in range(valued[0] + 1, len(rows)) if rows[index][0] > rows[index - 1][0] + 1]
    start = len(rows)
    for index in range(len(rows) - 1, valued[0], -1):
        cells, text = grid[index], texts[index]
        marked = (marks_tell and bool(_MARKED(text))) or is_rule(cells)
        if not (marked or _is_text(cells, numeric)):
            break
        sentence = len(text.split()) > 3 and sum(map(bool, cells)) == 1 and not re.search(r"\d", text)
        if marked or sentence or (index in gaps and 3 * gaps.index(index) < len(valued)):
            start = index
    return len(rows) - start


def _is_text(cells: list[str], numeric: set[int]) -> bool:
    """Words alone, or words where the numbers belong."""
    filled = [cell for cell in cells if cell]
    words = sum(bool(re.search(r"[^\W\d]{2}", word)) for cell in filled for word in cell.split())
    if all(map(is_datum, filled)) or any(map(censored_notation.is_nondetect, filled)):
        return False
    if not any(re.search(r"\d", cell) for cell in filled):
        return len(filled) == 1 or words > 2
    own = [cells[j] for j in numeric if j < len(cells)]
    worded = words > 1 or re.match(r"\(?[^\W\d]|\d\) ", filled[0]) is not None  # but not "12 kg"
    return worded and not any(map(is_value, own)) and (len(filled) == 1 or not all(map(is_datum, own)))
