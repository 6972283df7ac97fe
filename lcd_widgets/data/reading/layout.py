"""Finding the table among the rows of a file or a sheet: past titles and comments, with or without a header."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice, zip_longest

import numpy as np

from .headers import MOST_COLUMNS, Head, Row, are_row_names, is_datum
from .notation import is_value
from .separators import SAMPLE, is_comment
from .table import TEXT, Cells, Table, counted, distinct_names, listing, plain, quoted

CHUNK = 2000
SUMMARIES = {"total", "totals", "sum", "mean", "average", "grand total", "median"}
STATISTICS = {
    "sd",
    "std",
    "stdev",
    "se",
    "sem",
    "variance",
    "n",
    "count",
    "min",
    "max",
}  # only beside a summary


def table_of(records: Iterable[list[str]], header: bool | None) -> Table:
    notes: list[str] = []
    comments: list[list[str]] = []
    rows = _content(records, comments)
    head = [(number, [cell.strip() for cell in cells]) for number, cells in islice(rows, SAMPLE)]
    if not head:
        raise ValueError("There is no data: it is empty, or holds only comments.")
    if not header and _is_a_stream(head):
        cells = [
            (number, cell)
            for number, row in chain(head, rows)
            for cell in row
            if cell and not _is_counter(cell)
        ]
        notes.append("The numbers are read as one sample, line after line.")
        column = np.strings.strip(np.array([cell for _, cell in cells], dtype=TEXT))
        return Table({"x": column}, np.array([number for number, _ in cells]), notes)
    named, start = Head(head).split(header)
    names = head[named][1] if named is not None else None
    if skipped := start - (named is not None):
        title = " ".join(filter(None, head[named == 0][1]))
        notes.append(f"Skipped {counted(skipped, 'line')} of text above the data, such as {quoted(title)}.")
    columns, numbers = _columns(chain(head[start:], rows))
    if names is None and comments and header is None and "```" not in comments[-1][0]:
        commented = [cell.strip("#/% ") for cell in comments[-1]]
        commented = commented[not commented[0] :]
        names = (
            commented
            if len(commented) == len(columns) and (len(columns) > 1 or " " not in commented[0])
            else None
        )
    table = Table(_named(columns, names, numbers, notes), numbers, notes)
    if empty := int(numbers[-1] - numbers[0] + 1 - len(numbers)):
        notes.append(f"Skipped {counted(empty, 'empty or comment row')}.")
    return _without_summary(table)


def _content(records: Iterable[list[str]], leading_comments: list[list[str]]) -> Iterator[Row]:
    started = False
    for number, cells in enumerate(records, 1):
        first = cells[0].lstrip()[:1] if cells else ""
        if (
            first
            and first in "#/%`"
            and is_comment(cells[0] + " ")
            and not (started and _is_labelled_row(cells))
        ):
            if not started:
                leading_comments.append(cells)
        elif first or any(map(str.strip, cells)):
            started = True
            yield number, cells


def _is_labelled_row(cells: list[str]) -> bool:
    """Such as #12, 3.4."""
    return re.fullmatch(r"#\w+", cells[0].strip()) is not None and any(
        is_value(cell.strip()) for cell in cells[1:]
    )


def _is_counter(cell: str) -> bool:
    """R's [1] at the start of a printed line."""
    return cell[0] == "[" and cell[1:-1].isdecimal()


def _is_a_stream(head: list[Row]) -> bool:
    """Numbers in one line, or running on from line to line, rather than in columns."""
    if not all(is_datum(cell) or _is_counter(cell) for _, cells in head for cell in cells[:100]):
        return False
    widths = [len(cells) for _, cells in head]
    counter = bool(head[0][1][0]) and _is_counter(head[0][1][0])
    return (
        counter
        or (len(head) == 1 and widths[0] > 1)
        or (max(widths) > 3 and len(set(widths)) > 1)
        or min(widths) > MOST_COLUMNS
    )


def _columns(rows: Iterator[Row]) -> tuple[list[Cells], Cells]:
    """A chunk at a time, because Python's strings take several times the room of NumPy's."""
    parts: list[list[Cells]] = []
    numbers: list[Cells] = []
    total = filled = 0
    while chunk := list(islice(rows, CHUNK)):
        labels, cells = zip(*chunk, strict=True)
        width, filled = max(map(len, cells)), filled + sum(map(len, cells))
        if max(width, len(parts)) * (total + len(chunk)) > 20 * filled + 10**6 or width > MOST_COLUMNS * 10:
            widest = labels[max(range(len(cells)), key=lambda index: len(cells[index]))]
            raise ValueError(
                f"This is not a table: row {widest} has {width:,} cells, far more than the others."
            )
        parts += [[np.full(total, "", dtype=TEXT)] for _ in range(width - len(parts))]
        for part, column in zip_longest(parts, zip_longest(*cells, fillvalue=""), fillvalue=None):
            part.append(np.strings.strip(np.array(column or [""] * len(chunk), dtype=TEXT)))  # type: ignore[union-attr]
        numbers.append(np.array(labels))
        total += len(chunk)
    if not total:
        raise ValueError("There is no data below the header.")
    return [np.concatenate(parts.pop(0)) for _ in range(len(parts))], np.concatenate(numbers)


def _named(
    columns: list[Cells], names: list[str] | None, numbers: Cells, notes: list[str]
) -> dict[str, Cells]:
    used = [j for j, column in enumerate(columns) if (column != "").any()]
    if names is None:
        return dict(
            zip(
                distinct_names(["x"] if len(used) == 1 else [""] * len(used)),
                (columns[j] for j in used),
                strict=True,
            )
        )
    labels = columns[used[0]][:SAMPLE].tolist()
    if (
        used[-1] == len(names)
        and 2 * np.count_nonzero(columns[used[-1]] != "") > len(numbers)
        and are_row_names(labels)
    ):
        names = ["", *names]  # R leaves the row names without a heading
    if used[-1] >= len(names):
        row = numbers[(columns[used[-1]] != "").argmax()]
        raise ValueError(
            f"Row {row} has more cells than the header has names ({len(names)}). "
            "If a number or a text in it contains the separator, put it in quotation marks."
        )
    if len(used) > 1 and not names[used[0]] and are_row_names(labels):
        notes.append("The first column holds row names, and is left aside.")
        used = used[1:]
    # A named column stays though it is empty: all right ends may be open.
    used = sorted({*used, *(j for j, name in enumerate(names) if name)})
    blank = np.full(len(numbers), "", dtype=TEXT)
    return dict(
        zip(
            distinct_names(names[j] for j in used),
            (columns[j] if j < len(columns) else blank for j in used),
            strict=True,
        )
    )


def _without_summary(table: Table) -> Table:
    """Leave out last rows labelled Total, or Mean, SD and N."""
    first, count = next(iter(table.columns.values())), 0
    labels = (
        [plain(cell).rstrip(":.") for cell in first[:0:-1][:8].tolist()] if len(table.columns) > 1 else []
    )
    while (
        count < len(labels)
        and labels[count] in SUMMARIES | STATISTICS
        and (first == first[-1 - count]).sum() == 1
    ):
        count += 1
    if SUMMARIES.intersection(labels[:count]):
        table.notes.append(f"Left out the last {counted(count, 'row')}: {listing(first[-count:].tolist())}.")
        table.columns, table.rows = (
            {name: cells[:-count] for name, cells in table.columns.items()},
            table.rows[:-count],
        )
    return table
