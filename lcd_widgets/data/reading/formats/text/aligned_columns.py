"""Columns that are lined up with spaces, where a cell may itself hold a space or be blank."""

from __future__ import annotations

import re
from itertools import pairwise

from ...cells import censored_notation
from ...cells.numerals import is_missing

Span = tuple[int, int]  # a column's first position in the line, and the one after its last
_WORD = re.compile(r"\S+")
_WIDE_GAP = re.compile(r" {2,}")
WIDEST = 2000  # characters in a line that someone has lined up


def spans_of(lines: list[str]) -> list[Span]:
    """Where the columns are; nothing if they are not lined up, or if cutting at every space does as well."""
    valued = [
        index for index, line in enumerate(lines) if any(map(censored_notation.is_value, line.split()[:50]))
    ]
    if len(valued) < 2 or not any(_WIDE_GAP.search(lines[index].strip()) for index in valued):
        return []
    # Titles and notes have numbers too, but no wide gaps.
    spaced = [index for index in valued if _WIDE_GAP.search(lines[index].strip())]
    body = [lines[index] for index in valued if spaced[0] <= index <= spaced[-1]]
    above = [line for line in lines[: spaced[0]] if re.search(r"\w", line)][-1:]
    if any(len(line) > WIDEST or re.search(r'["\t]|[,;|]  | [,;|]', line) for line in body):
        return []
    words = {word for line in (*above, *body) for word in line.split() if word[0].isalpha()}
    if all(is_missing(word) or censored_notation.is_value(word) for word in words):
        return []
    spans = _columns(body)
    widths = {len(line.split()) for line in body}
    if len(widths) == 1:
        width = widths.pop()
        names = above[0].split() if above else []
        row_names = len(names) == width - 1 and len({line.split()[0] for line in body}) == len(body)
        header_lines_up = above and len(_WIDE_GAP.split(above[0].strip())) == len(spans)
        if len(names) == width or row_names or not header_lines_up:
            return []
    return spans if len(spans) > 1 else []


def _columns(body: list[str]) -> list[Span]:
    inked = {position for line in body for word in _WORD.finditer(line) for position in range(*word.span())}
    outline = "".join("x" if position in inked else " " for position in range(max(inked) + 1))
    runs = [run.span() for run in _WORD.finditer(outline)]
    spans = runs[:1]
    for left, right in pairwise(runs):
        pairs = [(line[slice(*left)], line[slice(*right)]) for line in body]
        pairs = [(a, b) for a, b in pairs if a.strip() and b.strip()]
        padded = right[0] - left[1] > 1 or any(a.endswith(" ") or b.startswith(" ") for a, b in pairs)
        if padded or all(censored_notation.is_value(cell.strip()) for pair in pairs for cell in pair):
            spans.append(right)
        else:  # the spaces in "North Bay" and "South Bay" line up by chance
            spans[-1] = (spans[-1][0], right[1])
    return spans


def cut(line: str, spans: list[Span]) -> list[str]:
    """Each word goes to the column that it overlaps most, or is nearest to."""
    if len(pieces := _WIDE_GAP.split(line.strip())) == len(spans):
        return pieces
    cells: list[list[str]] = [[] for _ in spans]
    for word in _WORD.finditer(line):
        overlaps = [min(word.end(), end) - max(word.start(), start) for start, end in spans]
        cells[overlaps.index(max(overlaps))].append(word[0])
    return [" ".join(words) for words in cells]
