"""Cutting text into cells."""

from __future__ import annotations

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise, zip_longest

from ...cells import censored_notation, dates, units_and_classes
from ...cells.numerals import is_missing, is_number
from ...table import AmbiguousError, quoted
from . import aligned_columns

SEPARATORS = {"tab": "\t", "semicolon": ";", "bar": "|", "comma": ",", "space": " ", "none": "\x1f"}
SAMPLE = 300  # lines from which the layout is judged

_BARE_BRACKETS = re.compile(rf'(?<!"){censored_notation.BRACKETS}(?!")', re.IGNORECASE)
_QUOTED = re.compile(r'"[^"]*"')
_COMMA_AT_A_WORD = re.compile(r"[^\d\s],\S|,[^\d\s]")  # neither a decimal mark, nor a comma in a sentence
_SPACED_NOTATION = re.compile(r"(?<=[<>=≤≥]) +(?=[-\d.])|(?<=\d) +[-–] +(?=\d)")
_COMMENT = re.compile(
    r'\s*"?(#(?!N/A|NV|NUM!|DIV/0|VALUE!|REF!|NAME\?|NULL!|##|"?\s*[,;\t])|```|//|%\s)', re.IGNORECASE
)


def is_comment(line: str) -> bool:
    return _COMMENT.match(line) is not None


def records(text: str, separator: str) -> Iterator[list[str]]:
    """One list of cells for each line, or for several lines that a quoted cell spans."""
    if separator == "space" and (spans := aligned_columns.spans_of(_first_lines(text))):
        return ([line] if is_comment(line) else aligned_columns.cut(line, spans) for line in text.split("\n"))
    return _delimited(text, separator)


def _first_lines(text: str) -> list[str]:
    lines = (line.rstrip(" \n")[:20_000] for line in islice(io.StringIO(text[:2_000_000]), 20 * SAMPLE))
    return list(islice((line for line in lines if line.strip() and not is_comment(line)), SAMPLE))


def _delimited(text: str, separator: str) -> Iterator[list[str]]:
    head = text[:50_000]
    if _BARE_BRACKETS.search(head) and separator != "none":
        mark = "" if separator == "space" else SEPARATORS[separator]
        text = _BARE_BRACKETS.sub(lambda match: f'"{match[0]}"' if mark in match[0] else match[0], text)
    lines: Iterable[str] = io.StringIO(text)
    if separator == "space":
        if _SPACED_NOTATION.search(head):
            lines = (_SPACED_NOTATION.sub(lambda match: match[0].strip(), line) for line in lines)
        lines = (line.replace("\t", " ").strip(" \n") for line in lines)
    if '"' in text and any(mark in text for mark in "#%/"):  # a quote in a comment must not swallow rows
        lines = (line.replace('"', "") if is_comment(line) else line for line in lines)
    reader = csv.reader(lines, delimiter=SEPARATORS[separator], skipinitialspace=True)
    try:
        yield from reader
    except csv.Error:
        raise ValueError(
            f"Near row {reader.line_num} a cell is over {csv.field_size_limit():,} characters long. "
            "Look for a quotation mark that is not closed."
        ) from None


def detect(text: str, decimal: str | None) -> str:
    """The separator, as a key of SEPARATORS. `decimal` is the user's word on the decimal mark.

    A tab, a semicolon or a bar in most lines settles it, unless only commas fit the header. Commas and spaces
    occur inside numbers too, so they are judged by the widths and the cells that they would give.
    """
    padded = _first_lines(text)
    lines = [line.strip(" ") for line in padded]
    body = [line for line in lines[len(lines) // 4 :] if re.search(r"\d", line)] or lines
    unquoted = [_QUOTED.sub("", _BARE_BRACKETS.sub("", line)) for line in body]
    marks = ("tab", "semicolon", "bar")
    if common := [
        name for name in marks if 2 * sum(SEPARATORS[name] in line for line in unquoted) > len(body)
    ]:
        name = min(common, key=lambda name: _top(lines, name))
        above = lines[_top(lines, "comma") : _top(lines, name)]
        if _have_a_comma_at_a_word(line for line in above if SEPARATORS[name] not in line):
            return "comma"
        lined_up = name == "tab" and len(_widths(body, "tab")) > 1 == len(_widths(body, "space"))
        return "space" if lined_up else name
    if aligned_columns.spans_of(padded):
        return "space"
    lines, body = _plainly(lines, body)
    first = next((index for index, line in enumerate(lines) if _is_single(line) and not is_missing(line)), 0)
    if 2 * sum(map(_is_single, body)) > len(body) or not any(re.search("[, ]", line) for line in unquoted):
        singles = [line for line in lines[first:] if _is_single(line)]
        return _one_or_several(lines[first - 1] if first else None, singles, decimal)
    return "comma" if _commas_make_a_table(lines) else _comma_or_space(lines, body)


def _top(lines: list[str], separator: str) -> int:
    """The first of the lines that have the usual number of cells; or the end, if most lines share no such number."""
    widths = [len(row) for row in _rows(lines, separator)]
    usual, count = Counter(widths[len(lines) // 4 :]).most_common(1)[0]
    if usual == 1 or 2 * count <= len(widths[len(lines) // 4 :]):
        return len(lines)
    return next((index for index, pair in enumerate(pairwise(widths)) if pair == (usual, usual)), len(lines))


def _commas_make_a_table(lines: list[str]) -> bool:
    """Whether they give the rows one width from as high up as spaces do, and cannot all be decimal marks."""
    top, spaced_top = _top(lines, "comma"), _top(lines, "space")
    if top == len(lines) or top > spaced_top:
        return False
    return _have_a_comma_at_a_word(lines[top : top + 3]) or (top < spaced_top and ", " in lines[top + 1])


def _have_a_comma_at_a_word(lines: Iterable[str]) -> bool:
    return any(_COMMA_AT_A_WORD.search(_QUOTED.sub("name", _BARE_BRACKETS.sub("0", line))) for line in lines)


def _comma_or_space(lines: list[str], body: list[str]) -> str:
    """Whichever makes more of the cells values or, failing that, more of the lines equally wide."""
    merits = {
        name: (_share_of_values(body, name, _has_header(lines, name)), max(_widths(lines, name).values()))
        for name in ("comma", "space")
    }
    before = [match[1] for line in body if (match := re.search(r"(?:^| )(\d{1,15}),\d+(?: |$)", line))]
    tied = merits["comma"] == merits["space"]
    if tied and len(before) == len(body) > 2 and all(" " in line for line in body):
        # In "Site 1,84" the comma separates if the sites are numbered in order, or recur.
        if all("  " in line for line in body):
            return "space"
        if before != sorted(before, key=int) and 2 * len(set(before)) > len(before):
            raise AmbiguousError(
                f"In a line such as {quoted(body[0])} the comma may separate cells, or be a decimal mark. "
                "Say which the separator is: comma or space.",
                "separator",
            )
    return max(merits, key=merits.__getitem__)


def _plainly(lines: list[str], body: list[str]) -> tuple[list[str], list[str]]:
    """The space in "4.1 kg" or "under 5" separates nothing, unless a header names both sides of it."""
    bare = [line.strip('"') for line in lines]
    plain, unit, odd = units_and_classes.of(bare)
    first = next((index for index, line in enumerate(bare) if line in plain or _is_single(line)), 0)
    names = len(bare[first - 1].split()) if first else 0
    two_columns = names > 1 and all(
        len(line.split()) == names and is_number(line.split()[0]) for line in body
    )
    # Words that differ from line to line are labels, and "20,10mg" may be a value beside a dose.
    labels = (
        unit[:1].isalpha()
        and names != 1
        and (
            any(cell in bare[first:] and len(cell.split()) == 2 for cell in odd)
            or (not first and all(re.search(r",\d+[^\W\d]", line) for line in body))
        )
    )
    if two_columns or labels:
        return lines, body
    respelled = [plain.get(line, own) for line, own in zip(bare, lines, strict=True)]
    return respelled, [plain.get(line.strip('"'), line) for line in body]


def _is_single(line: str) -> bool:
    cell = line.strip()
    cell = cell[1:-1].strip() if len(cell) > 1 and cell[0] == cell[-1] == '"' else cell
    return is_missing(cell) or censored_notation.is_value(cell) or censored_notation.is_nondetect(cell)


def _rows(lines: list[str], separator: str) -> list[list[str]]:
    return [next(_delimited(line, separator), []) for line in lines]


def _widths(lines: list[str], separator: str) -> Counter[int]:
    return Counter(map(len, _rows(lines, separator)))


def _has_header(lines: list[str], separator: str) -> bool:
    """Whether the line above the first number has as many cells as that one, and several."""
    first = next((index for index, line in enumerate(lines) if re.search(r"\d", line)), 0)
    widths = _widths(lines[first - 1 : first + 1], separator) if first else Counter()
    return len(widths) == 1 and 1 not in widths


def _share_of_values(lines: list[str], separator: str, has_header: bool) -> float:
    columns = zip_longest(*(row[:50] for row in _rows(lines, separator)), fillvalue="")
    cells: list[str] = []
    for column in columns:
        found = units_and_classes.of(stripped := [cell.strip() for cell in column])
        # Without a header, a word after a number may as well be a column of its own.
        plain = found.plain if has_header or not found.unit[:1].isalpha() else {}
        cells += [plain.get(cell, cell) for cell in stripped]
    if separator == "space":  # "7," in "7, .5" is a number only on a technicality
        cells = ["?" if cell.endswith(",") else cell for cell in cells]
    valued = sum(censored_notation.is_value(cell) or dates.is_date(cell) for cell in cells)
    return round(valued / max(sum(not is_missing(cell) for cell in cells), 1), 1)


def _one_or_several(header: str | None, lines: list[str], decimal: str | None) -> str:
    """Every line could be one number, such as 1,234 or 1 234. Could it be two as well?"""
    numbers = [line for line in lines if not is_missing(line)]
    header = header and _QUOTED.sub("name", header)  # a comma between quotes separates nothing
    for name, mark in (("comma", ","), ("space", " ")):
        widths = _widths(numbers, name)
        if max(widths, default=1) == 1:
            continue
        if name == decimal:
            break
        spaced_header = name == "comma" and header is not None and ", " in header  # such as "Weight, kg"
        if header is not None and not spaced_header:
            if _widths([header], name).keys() == widths.keys() or (name == "comma" and mark in header):
                return name
            continue
        only_as_one = re.compile(rf"{mark}0\d|^-0{mark}|,\d{{5}}|,\d+e", re.IGNORECASE)
        if len(widths) == 1 and all(map(is_number, numbers)) and not any(map(only_as_one.search, numbers)):
            raise AmbiguousError(
                f"A line such as {quoted(numbers[0])} may be one number or {next(iter(widths))}. "
                f"Say which the separator is: {name}, or none for one column.",
                "separator",
            )
    return "none"
