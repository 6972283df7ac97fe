"""A table from JSON: records, columns or rows, as pandas, R and web services write them."""

from __future__ import annotations

import json
import re
from contextlib import suppress
from typing import Any

import numpy as np

from ..doubts import Doubt
from ..sheets import written
from ..table import TEXT, Cells, Format, Table, distinct_names, listing, quoted
from .layout.table_finder import table_of

START = re.compile(rb'(?:\xef\xbb\xbf)?\s*+(?:(?P<object>(?:\[\s*+)?\{\s*+["}])|(?P<rows>\[\s*+\[)|\[)')
LONG_LIST = 1_000_000  # bytes; a shorter list of numbers is read as text, whoever wrote it
MOST_MEMORY = 290_000_000
MOST_CELLS = 5_000_000
COSTS = {b",": 40, b'"': 30, b"[": 90, b"{": 190}  # bytes of Python objects for each such mark, roughly
WAY_OUT = "Save the table as CSV, or load it in Python with pandas.read_json and pass it."
NO_TABLE = f"This is JSON, but not one table: a list of records, or named columns of equal length. {WAY_OUT}"


def read(content: bytes, form: Format) -> Table | None:
    """None if it is not JSON. Intervals and what R prints begin with a bracket too."""
    start = START.match(content)
    if not start:
        return None
    long_list = len(content) > LONG_LIST and content.find(b"]", 0, LONG_LIST) < 0
    if not (start["object"] or start["rows"] or long_list):
        return None
    if b'"lcd-widgets fit"' in content[:200]:
        raise ValueError(
            "This JSON file is a saved fit, not a table. Open it in the dashboard, or with load_fit in Python."
        )
    _require_room(content)
    try:
        document = _parsed(content.decode(form.encoding or "utf-8-sig", errors="replace"))
    except (ValueError, LookupError, RecursionError) as problem:
        if not start["object"]:
            return None
        raise ValueError(f"This is not valid JSON ({problem}). Mend it, or save the table as CSV.") from None
    return _table(document, form)


def _require_room(content: bytes) -> None:
    """Parsed JSON can take thirty times the room of its text, so the room is estimated first."""
    width = 1 if content.isascii() and b"\\u" not in content else 4  # of a character in memory
    room = (1 + 2 * width) * len(content) + sum(cost * content.count(mark) for mark, cost in COSTS.items())
    if room > MOST_MEMORY:
        raise ValueError(f"This JSON file would take too much memory to read. {WAY_OUT}")


def _parsed(text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as problem:
        if problem.msg != "Extra data" or not text.lstrip().startswith("{"):
            raise
    return json.loads(re.sub(r"\}\s*\n\s*\{", "},{", f"[{text}]"))  # one record a line


def _table(document: Any, form: Format) -> Table:
    if not document:
        raise ValueError("There is no data: this JSON file is empty.")
    if isinstance(document, dict):
        return _of_object(document, form)
    if _all(document, dict):
        names = dict.fromkeys(name for record in document for name in record)
        if len(names) * len(document) > MOST_CELLS:
            raise ValueError(f"These JSON records have too many fields. {WAY_OUT}")
        return _of_columns({name: [record.get(name) for record in document] for name in names})
    if _all(document, list):
        return table_of((list(map(_text, row)) for row in document), form.header)
    return _of_columns({"x": document})


def _of_object(document: dict[str, Any], form: Format) -> Table:
    values = list(document.values())
    names, rows = document.get("columns"), document.get("data")
    if isinstance(names, list) and isinstance(rows, list) and _all(rows, list):  # pandas' "split"
        if any(len(row) != len(names) for row in rows):
            raise ValueError(NO_TABLE)
        return _of_columns(dict(zip(distinct_names(map(str, names)), zip(*rows, strict=True), strict=False)))
    if all(name == str(position) for position, name in enumerate(document)):  # by the numbers of the rows
        return _table(values, form)
    if _all(values, dict) and all(value.keys() == values[0].keys() for value in values):
        if all(label.isdecimal() for label in values[0]):  # by column, then by the number of the row
            return _of_columns(
                {name: [column[row] for row in values[0]] for name, column in document.items()}
            )
        raise ValueError(NO_TABLE)  # either level could be the columns
    lists = {name: value for name, value in document.items() if isinstance(value, list) and value}
    if len(lists) == 1:
        ((name, items),) = lists.items()
        if _all(items, dict) or _all(items, list):
            table = _table(items, form)
            table.notes.insert(0, f"The table is the JSON file's {quoted(name)}.")
            return table
    if any(isinstance(value, dict) for value in values):
        raise ValueError(NO_TABLE)  # the data could as well be in there
    return _of_columns(lists)


def _all(items: list[Any], kind: type) -> bool:
    return all(isinstance(item, kind) for item in items)


def _of_columns(columns: dict[str, Any]) -> Table:
    lengths = set(map(len, columns.values()))
    if len(lengths) != 1 or 0 in lengths:
        raise ValueError(NO_TABLE)
    if all(isinstance(items[0], dict | list) for items in columns.values()):
        raise ValueError(NO_TABLE)
    cells = dict(zip(distinct_names(map(_text, columns)), map(_cells, columns.values()), strict=True))
    table = Table(cells, np.arange(1, lengths.pop() + 1))
    if nested := [name for name, items in columns.items() if isinstance(items[0], dict | list)]:
        table.doubts.append(
            Doubt(
                f"The JSON fields {listing(nested)} are nested, and what they hold is not read. "
                "If the data are there, save them as CSV."
            )
        )
    return table


def _cells(items: Any) -> Cells:
    if set(map(type, items)) <= {float, int, type(None)}:
        with suppress(OverflowError):  # a whole number of hundreds of digits is named later, as text
            return np.array(items, dtype=float)
    return np.fromiter(map(_text, items), dtype=TEXT, count=len(items))


def _text(item: Any) -> str:
    if isinstance(item, dict | list):
        return "(nested)"
    if isinstance(item, str):
        return item.strip().encode(errors="replace").decode()  # JSON can spell half a character
    return "" if item is None else written(item)
