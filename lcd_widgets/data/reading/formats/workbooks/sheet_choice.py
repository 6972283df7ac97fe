"""A table from a workbook: which sheet, and what its durations and faulty cells mean."""

from __future__ import annotations

from itertools import islice

from ...doubts import Answer
from ...roles import faulty_cells
from ...sheets import DAMAGED, Book, Sheet
from ...table import AmbiguousError, Format, Table, listing, plain, quoted
from ..layout.table_finder import table_of
from . import sheet_durations


def read(book: Book, form: Format) -> Table:
    """The table on the chosen sheet, with notes on the other sheets and on whatever was changed or left aside."""
    name, sheet = _chosen(book, form.sheet)
    about_faults = [faulty_cells.about(sheet.faults)] if sheet.faults else []
    if about_faults and not any(map(_has_number, sheet.rows)):
        raise ValueError(f"Sheet {quoted(name)} holds no numbers. {about_faults[0]}")
    if book.hidden and form.sheet is None and not any(map(_has_number, sheet.rows)):
        raise AmbiguousError(
            f"No visible sheet holds data. Hidden in the workbook: {listing(sorted(book.hidden))}. Choose a sheet.",
            "sheet",
            [Answer(f"Sheet {quoted(each)}", {"sheet": each}) for each in sorted(book.hidden)],
        )
    far_cells = sheet.remove_far_cells()
    unit, durations = sheet_durations.as_numbers(sheet)
    try:
        table = table_of(sheet.drain(), form.header)
    except ValueError as problem:
        problem.args = (" ".join([str(problem), *about_faults]),)
        raise
    table.sheets, table.sheet = tuple(book.names), name
    names = {sheet.columns[place]: name for name, place in table.places.items()}
    table.faults = {fault: names.get(fault.column) for fault in sheet.faults}
    if far_cells:
        table.notes.append(f"Left aside {' and '.join(far_cells)}, far from the table.")
    if unit:
        table.units = dict.fromkeys(sheet_durations.names_of(durations, table), unit)
        table.notes.append(f"Durations are read in {unit}.")
    if hidden := [each for each in book.names if each in book.hidden]:
        table.notes.insert(0, f"Hidden in the workbook: {listing(hidden)}.")
    if len(book.names) > 1:
        table.notes.insert(0, f"Sheet {quoted(name)}, of {listing(book.names)}.")
    return table


def _chosen(book: Book, given: str | None) -> tuple[str, Sheet]:
    """The sheet that was asked for, or else the first visible one with more numbers than a cover sheet has."""
    if not book.names:
        raise ValueError(DAMAGED)
    if given is None:
        names = [name for name in book.names if name not in book.hidden] or book.names
    elif not (names := [name for name in book.names if plain(name) == plain(given)]):
        raise ValueError(f"There is no sheet {quoted(given)}. The sheets are {listing(book.names)}.")
    for name in names:
        sheet = book.sheet(name)
        filled = islice((row for row in sheet.rows if any(cell != "" for cell in row)), 100)
        if len(names) == 1 or sum(map(_has_number, filled)) + len(sheet.faults) > 1:
            return name, sheet
    return names[0], book.sheet(names[0])


def _has_number(row: list[object]) -> bool:
    return any(isinstance(cell, float) or str(cell)[:1].isdigit() for cell in row)
