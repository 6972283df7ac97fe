"""Parsing a saved fit's JSON in little memory.

Python's numbers take four times the room of NumPy's, and nearly all of a large file is the columns of its
data. These go straight into arrays, a piece at a time. The rest is parsed as usual, if there is room for it.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from ..solver.spline import Array

LONG_COLUMN = re.compile(rb'\[[-+\d.eE,\s"inf]{10000,}+\]')
PIECE = 500_000  # bytes
PLACE = "column number"  # the key of the object that stands in for a column
MOST_MEMORY = 290_000_000  # for a file of up to 100 MB, and in proportion beyond
COSTS = {b",": 40, b'"': 30, b"[": 90, b"{": 190}  # bytes of Python objects for each such mark, roughly
NUMBER_COST = 24  # in a column, with the copies that checking it takes


def parsed(content: bytes) -> Any:
    data = content.rfind(b'"data":')
    spans = [found.span() for found in LONG_COLUMN.finditer(content, data)] if data >= 0 else []
    rest = _without(content, spans)
    numbers = sum(content.count(b",", *span) for span in spans)
    if _room(rest) + NUMBER_COST * numbers > MOST_MEMORY * max(1, len(content) / 1e8):
        raise ValueError(
            "This JSON file would take too much memory to read: it is not a saved fit, or it is damaged."
        )
    try:
        columns = {str(place): _column(content, *span) for place, span in enumerate(spans)}
        return json.loads(rest, object_hook=lambda found: columns.get(str(found.get(PLACE)), found))
    except (ValueError, OverflowError, RecursionError) as problem:
        raise ValueError(
            f"This is not a saved fit, or it is damaged: it is not valid JSON ({problem})."
        ) from None


def _without(content: bytes, spans: list[tuple[int, int]]) -> bytes:
    pieces, position = [], 0
    for place, (start, end) in enumerate(spans):
        pieces += [content[position:start], json.dumps({PLACE: place}).encode()]
        position = end
    return b"".join([*pieces, content[position:]])


def _room(text: bytes) -> int:
    width = 1 if text.isascii() and b"\\u" not in text else 4  # of a character in memory
    return (1 + 2 * width) * len(text) + sum(cost * text.count(mark) for mark, cost in COSTS.items())


def _column(content: bytes, start: int, end: int) -> Array:
    pieces = _pieces(content, start + 1, end - 1)
    return np.concatenate([np.array(json.loads(b"[%b]" % piece), dtype=float) for piece in pieces])


def _pieces(content: bytes, start: int, end: int) -> Iterator[bytes]:
    while (comma := content.find(b",", start + PIECE, end)) >= 0:
        yield content[start:comma]
        start = comma + 1
    yield content[start:end]
