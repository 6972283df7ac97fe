"""Finding the table among the rows of a file or a sheet: past titles and comments, with or without a header."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from ...cells import summary_rows
from ...doubts import Doubt
from ...table import TEXT, Cells, LeftOut, Table, counted, distinct_names, listing, quoted
from ..text.separators import SAMPLE
from . import chunks, first_row
from .headers import MOST_COLUMNS, UNIT, Head, Row, are_row_names, is_datum, is_rule

HEAD_CELLS = 30_000  # a wide table shows its layout in fewer rows


def table_of(records: Iterable[list[str]], header: bool | None) -> Table:
    """The table in these rows of cells. `header` is the user's word on whether there is one.

    The layout is judged from the first rows alone, so the rest can stream into columns. Titles above the data,
    and summaries and notes below them, are left out and kept in the table's `left_out`.
    """
    notes: list[str] = []
    comments: list[list[str]] = []
    below: list[Row] = []
    rows = chain.from_iterable(chunks.without_footnotes(chunks.with_content(records, comments), below))
    head = _head(rows)
    if not header and _is_a_stream(head):
        table = _one_sample(chain(head, rows))
    else:
        named, start, doubts = _header(head, header)
        columns, numbers = chunks.as_columns(chain(head[start:], rows))
        first_is_no_datum = header is False and start == 0 and Head(head).split(None)[1] == 1
        if header is None and start == 1 and _gives_size(head[0][1], len(numbers)):
            named = None
            doubts = [_size_line(*head[0])]
        elif first_is_no_datum and _gives_size(head[0][1], len(numbers) - 1):
            start = 1
            columns, numbers = [column[1:] for column in columns], numbers[1:]
        names = None if named is None else [_unquoted(name) for name in head[named][1]]
        if names is None and comments and header is None:
            names = _commented_names(comments[-1], len(columns))
        table = Table(_named(columns, names, numbers, notes), numbers, notes, doubts=doubts)
        places = {id(cells): place for place, cells in enumerate(columns)}
        table.places = {
            name: places[id(cells)] for name, cells in table.columns.items() if id(cells) in places
        }
        _leave_out(table, [row for index, row in enumerate(head[:start]) if index != named], "a title")
        if empty := int(numbers[-1] - numbers[0] + 1 - len(numbers)):
            notes.append(f"Skipped {counted(empty, 'empty or comment row')}.")
        _drop_summaries(table)
    _leave_out(table, below, "a note")
    return table


def _head(rows: Iterator[Row]) -> list[Row]:
    """Take the first rows, from which the layout is judged, and drop the ruled lines among the very first."""
    head: list[Row] = []
    size = 0
    for number, cells in rows:
        if len(head) > 5 or not is_rule(cells):
            head.append((number, [cell.strip() for cell in cells]))
            size += len(cells)
        if len(head) == SAMPLE or (size > HEAD_CELLS and len(head) >= 40):
            break
    if not head:
        raise ValueError("There is no data: it is empty, or holds only comments.")
    if len(head) == 1 and not any(re.search(r"\d", cell) or (cell and is_datum(cell)) for cell in head[0][1]):
        raise ValueError(f"There is no data: the header, {listing(head[0][1])}, has no rows below it.")
    return head


def _header(head: list[Row], header: bool | None) -> tuple[int | None, int, list[Doubt]]:
    """The position of the header, if there is one, and of the first row of data; and any doubt about them."""
    shape = Head(head)
    named, start = shape.split(header)
    if header is not None:
        return named, start, []
    if named and shape.width == 1 and head[named - 1][0] + 1 == head[named][0]:
        above, name = " ".join(head[named - 1][1]), head[named][1][0]
        if " " not in above + name and not UNIT.fullmatch(name):
            return named, start, [first_row.doubt_a_word(above, head[named][0], name)]
    if named is not None:
        doubted = first_row.could_be_data(head[named][1], shape.numeric)
        return named, start, [first_row.doubt(*head[named], True)] * doubted
    is_header, doubted = first_row.judge(shape.rows[start], shape.rows[start + 1 :])
    doubts = [first_row.doubt(*head[start], is_header)] * doubted
    return (start, start + 1, doubts) if is_header else (None, start, doubts)


def _gives_size(cells: list[str], rows: int) -> bool:
    """As "150,4,setosa,versicolor" does: the numbers of rows and of variables, and then words."""
    return len(cells) > 2 and cells[0] == str(rows) and cells[1].isdecimal() and not is_datum(cells[-1])


def _size_line(number: int, cells: list[str]) -> Doubt:
    text = (
        f"Row {number} ({listing(cells)}) begins with the number of rows below it, so it is left out as a "
        "description, and the columns have no names. It may be the header."
    )
    return Doubt(text, (first_row.DATA, first_row.NAMES))


def _unquoted(name: str) -> str:
    return name[1:-1] if len(name) > 2 and name[0] == name[-1] == "'" else name


def _commented_names(comment: list[str], width: int) -> list[str] | None:
    """The names in a comment such as "# time status", if there is one for each column."""
    names = [cell.strip("#/% ") for cell in comment]
    names = names[not names[0] :]
    fitting = len(names) == width and (width > 1 or " " not in names[0])
    return names if fitting and "```" not in comment[0] else None


def _one_sample(rows: Iterator[Row]) -> Table:
    cells = [(number, cell) for number, row in rows for cell in row if cell and not _is_counter(cell)]
    column = np.strings.strip(np.array([cell for _, cell in cells], dtype=TEXT))
    notes = ["The numbers are read as one sample, line after line."]
    return Table({"x": column}, np.array([number for number, _ in cells]), notes)


def _leave_out(table: Table, rows: list[Row], reason: str) -> None:
    if rows:
        where = "above" if reason == "a title" else "below"
        example = " ".join(filter(None, rows[0][1]))
        table.notes.append(
            f"Skipped {counted(len(rows), 'line')} of text {where} the data, such as {quoted(example)}."
        )
        table.left_out += [LeftOut(number, cells, reason) for number, cells in rows]


def _is_counter(cell: str) -> bool:
    """R's [1] at the start of a printed line."""
    return cell[0] == "[" and cell[1:-1].isdecimal()


def _is_a_stream(head: list[Row]) -> bool:
    """Numbers in one line, or running on from line to line, rather than in columns."""
    if not all(is_datum(cell) or _is_counter(cell) for _, cells in head for cell in cells[:100]):
        return False
    widths = [len(cells) for _, cells in head]
    printed_by_r = bool(head[0][1][0]) and _is_counter(head[0][1][0])
    one_line = len(head) == 1 and widths[0] > 1
    ragged = max(widths) > 3 and len(set(widths)) > 1
    return printed_by_r or one_line or ragged or min(widths) > MOST_COLUMNS


def _named(
    columns: list[Cells], names: list[str] | None, numbers: Cells, notes: list[str]
) -> dict[str, Cells]:
    """The columns by their names, without row names, and without those that have neither a name nor a cell."""
    used = [j for j, column in enumerate(columns) if column[0] or (column != "").any()]
    if names is None:
        names = distinct_names(["x"] if len(used) == 1 else [""] * len(used))
        return {name: columns[j] for name, j in zip(names, used, strict=True)}
    labels = columns[used[0]][:SAMPLE].tolist()
    one_more = used[-1] == len(names) and 2 * np.count_nonzero(columns[used[-1]] != "") > len(numbers)
    if one_more and are_row_names(labels):
        names = ["", *names]  # R leaves the row names without a heading
    if used[-1] >= len(names):
        row = numbers[(columns[used[-1]] != "").argmax()]
        raise ValueError(
            f"Row {row} has more cells than the header has names ({len(names)}). "
            "If a number or a text in it contains the separator, put it in quotation marks."
        )
    shuffled = all(map(str.isdecimal, labels)) and len(set(labels)) == len(labels) and names[used[-1]] == "0"
    if len(used) > 1 and not names[used[0]] and (shuffled or are_row_names(labels)):
        notes.append("The first column holds row names, and is left aside.")
        used = used[1:]
    # A named column stays though it is empty: all right ends may be open.
    used = sorted({*used, *(j for j, name in enumerate(names) if name)})
    blank = np.full(len(numbers), "", dtype=TEXT)
    kept = [columns[j] if j < len(columns) else blank for j in used]
    return dict(zip(distinct_names(names[j] for j in used), kept, strict=True))


def _drop_summaries(table: Table) -> None:
    if count := summary_rows.count_at_the_end(table):
        last = zip(*(cells[-count:].tolist() for cells in table.columns.values()), strict=True)
        rows = [
            LeftOut(int(number), list(cells), "a summary")
            for number, cells in zip(table.rows[-count:], last, strict=True)
        ]
        table.notes.append(
            f"Left out the last {counted(count, 'row')}: {listing(row.cells[0] for row in rows)}."
        )
        table.left_out += rows
        table.columns = {name: cells[:-count] for name, cells in table.columns.items()}
        table.rows = table.rows[:-count]
