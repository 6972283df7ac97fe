"""From rows to columns, a chunk at a time, so that a long file is never held as Python's strings."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from operator import itemgetter

import numpy as np

from ...cells.censored_notation import is_value
from ...table import TEXT, Cells
from ..text.separators import is_comment
from . import footnotes
from .headers import MOST_COLUMNS, Row

CHUNK = 500
_MAY_BE_NO_CONTENT = re.compile(r"\n[\s#/%`]").search


def with_content(records: Iterable[list[str]], leading_comments: list[list[str]]) -> Iterator[list[Row]]:
    """Numbered rows, a chunk at a time, without the empty ones and the comments."""
    source = iter(records)
    count = 0
    started = False
    while chunk := list(islice(source, CHUNK)):
        rows = list(enumerate(chunk, count + 1))
        count += len(chunk)
        # One search of the first cells clears most chunks, in a fraction of the time that the loop takes.
        if all(chunk) and not _MAY_BE_NO_CONTENT("\n".join(["", *map(itemgetter(0), chunk), ""])):
            started = True
            yield rows
            continue
        kept = []
        for number, cells in rows:
            first = cells[0].lstrip()[:1] if cells else ""
            commented = first and first in "#/%`" and is_comment(cells[0] + " ")
            if commented and not (started and _is_labelled_row(cells)):
                if not started:
                    leading_comments.append(cells)
            elif first or any(map(str.strip, cells)):
                started = True
                kept.append((number, cells))
        yield kept


def _is_labelled_row(cells: list[str]) -> bool:
    """Such as #12, 3.4."""
    label, *others = map(str.strip, cells)
    return re.fullmatch(r"#\w+", label) is not None and any(map(is_value, others))


def without_footnotes(chunks: Iterator[list[Row]], below: list[Row]) -> Iterator[list[Row]]:
    """The last rows are held back until it is known that they are the last. Notes among them go to `below`."""
    held: list[Row] = []
    for chunk in chunks:
        held += chunk
        yield held[: -footnotes.MOST_ROWS]
        held = held[-footnotes.MOST_ROWS :]
    end = len(held) - (footnotes.count_in(held) if held else 0)
    below.extend(held[end:])
    yield held[:end]


def as_columns(rows: Iterator[Row]) -> tuple[list[Cells], Cells]:
    """The columns, and the rows' numbers. NumPy's strings take a fraction of the room of Python's."""
    parts: list[list[Cells]] = []
    numbers: list[Cells] = []
    total = filled = 0
    while chunk := list(islice(rows, CHUNK)):
        labels, cells = [number for number, _ in chunk], [row for _, row in chunk]
        widths = list(map(len, cells))
        width = max(widths)
        filled += sum(widths)
        # Short rows are padded, so one very wide row could take more memory than all the data.
        if max(width, len(parts)) * (total + len(chunk)) > 20 * filled + 10**6 or width > MOST_COLUMNS * 10:
            widest = labels[widths.index(width)]
            raise ValueError(
                f"This is not a table: row {widest} has {width:,} cells, far more than the others."
            )
        parts += [[np.full(total, "", dtype=TEXT)] for _ in range(width - len(parts))]
        if min(widths) < len(parts):
            cells = [row + [""] * (len(parts) - len(row)) for row in cells]
        flat = list(map(str.strip, chain.from_iterable(cells)))
        for place, part in enumerate(parts):
            part.append(np.array(flat[place :: len(parts)], dtype=TEXT))
        numbers.append(np.array(labels))
        total += len(chunk)
    if not total:
        raise ValueError("There is no data: the header has no rows below it.")
    return [np.concatenate(parts.pop(0)) for _ in range(len(parts))], np.concatenate(numbers)
