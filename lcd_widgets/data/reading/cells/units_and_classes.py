"""Values that only their whole column explains: one unit on every cell, and classes written in words.

Alone, "24 h" or "under 5" may as well be a column's name, and "1 a 5" three cells. So `censored_notation`
does not know them, and this module rewrites them into forms that it does know.
"""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..table import Cells
from . import censored_notation
from .numerals import NUMBER, is_number

_DIGIT = re.compile(r"\d").search
_SYMBOL = re.compile(r"[%‰]|°[CF]?|(?:\b[A-Z]{1,2})?[$¢£¥\u20a0-\u20bf]|^[A-Z]{3}(?=\s[\d.,'’ ]+[.,]\d\d$)")
_WORD_AFTER = re.compile(r"(?:(?<=\d)|(?<=\d[+)]))\s?([^\W\d][^\s\d,;]{0,11}(?:(?<=m)[23])?)(?=$|\s\D+$)")
_ONE_NUMBER = re.compile(rf"(\D*?)\s*({NUMBER})\s*(\D*)", re.ASCII).fullmatch
_TWO_NUMBERS = re.compile(rf"([^\W\d]+\s)?({NUMBER})\s([^\W\d]+(?:\s[^\W\d]+)?)\s({NUMBER})").fullmatch
_BELOW = re.compile(
    r"(under|below|less than|fewer than|up to|at most|unter|weniger als|bis( zu)?|moins de|jusqu'à|menos de|hasta)"
    r"|(or|and|oder|und|ou|et|o|y) (less|fewer|under|below|younger|weniger|jünger|moins|menos)"
).fullmatch
_ABOVE = re.compile(
    r"(over|above|more than|greater than|at least|über|mehr als|ab|plus de|au moins|más de|mais de)"
    r"|(or|and|oder|und|ou|et|o|y) (more|over|above|older|up|mehr|älter|plus|más|mais)"
).fullmatch
JOINERS = {"to", "bis", "bis unter", "à"}
MOST_CLASSES = 200


class Spelling(NamedTuple):
    plain: dict[str, str]  # for each cell that is rewritten
    unit: str
    odd: list[str]  # cells that lack the unit which the others have


def of(cells: Iterable[str]) -> Spelling:
    distinct = [cell for cell in dict.fromkeys(cells) if len(cell) < 80 and _DIGIT(cell)]
    unread = [cell for cell in distinct if not censored_notation.is_value(cell)]
    if not unread:
        return Spelling({}, "", [])
    unread += [cell for cell in distinct if cell[0] == "<" and cell[-1] == "U"]  # beside "7 U", U is a unit
    unit, bare = _without_unit(unread, len(distinct))
    classes = _classes([bare.get(cell, cell) for cell in distinct])
    rewritten = {cell: classes.get(bare.get(cell, cell), bare.get(cell, cell)) for cell in unread}
    plain = {cell: text for cell, text in rewritten.items() if censored_notation.is_value(text)}
    if not plain:
        return Spelling({}, "", [])
    return Spelling(
        plain, unit, [cell for cell in distinct if cell not in bare and cell != "0"] if unit else []
    )


def plainly(cells: list[str]) -> list[str]:
    plain = of(cells).plain
    return [plain.get(cell, cell) for cell in cells]


def is_needed(cells: Cells) -> bool:
    """A quick look at a long column. Units are on every cell, but an open class may be on one."""
    glance = cells[:: max(len(cells) // 200, 1)].tolist()
    if of(glance).plain:
        return True
    return bool((np.strings.find(cells, " ") > 0).any())


def _without_unit(cells: list[str], total: int) -> tuple[str, dict[str, str]]:
    """The unit that most of a column's cells have, and those cells without it."""
    for pattern in (_SYMBOL, _WORD_AFTER):
        found = {cell: match[0].strip() for cell in cells if (match := pattern.search(cell))}
        if not found:
            continue
        unit = Counter(found.values()).most_common(1)[0][0]
        bare = {
            cell: (cell.replace(own, "") if pattern is _SYMBOL else pattern.sub("", cell)).strip()
            for cell, own in found.items()
            if _is_same_unit(own, unit)
        }
        if 2 * len(bare) > total:
            return unit, bare
    return "", {}


def _is_same_unit(one: str, other: str) -> bool:
    """A day and days are, but m and mm are not."""
    short, long = sorted((one, other), key=len)
    return one == other or (
        len(short) > 1 and long in (short + "s", short + "es", short + "e", short + "n") and long != "min"
    )


def _classes(cells: list[str]) -> dict[str, str]:
    """Words that are not known are understood from how the classes fit together."""
    worded = [cell for cell in cells if not censored_notation.is_value(cell)]
    if len(worded) > MOST_CLASSES:
        return {}
    pairs = [match for match in map(_TWO_NUMBERS, worded) if match]
    chained = len({match[3] for match in pairs}) == 1 and _adjoin([(match[2], match[4]) for match in pairs])
    plain = {match[0]: f"{match[2]} to {match[4]}" for match in pairs if chained or match[3] in JOINERS}
    ranges = [censored_notation.split(plain.get(cell, cell)) for cell in cells[:MOST_CLASSES]]
    ends = sorted(
        censored_notation.rough_size(end) for parts in ranges if parts and all(parts) for end in parts[1:]
    )
    among_numbers = any(map(is_number, cells))
    for match in filter(None, map(_ONE_NUMBER, worded)):
        words = f"{match[1]} {match[3]}".strip().casefold()
        size = censored_notation.rough_size(match[2])
        placed = bool(ends) and " " in match[0]
        limit = among_numbers and match[1].endswith("<") and match[3] in ("", ")")  # ND<2, in any language
        lowest = placed and not _ABOVE(words) and 0 <= ends[0] - size <= 1 and size < ends[-1]
        if limit or lowest or _BELOW(words):
            plain[match[0]] = f"<{match[2]}"
        elif _ABOVE(words) or (placed and 0 <= size - ends[-1] <= 1):
            plain[match[0]] = f">{match[2]}"
    return plain


def _adjoin(ends: list[tuple[str, str]]) -> bool:
    """Whether each class begins where the one before it ends, or at most one unit later."""
    classes = sorted(
        (censored_notation.rough_size(left), censored_notation.rough_size(right)) for left, right in ends
    )
    ordered = all(left < right for left, right in classes)
    return ordered and len(classes) > 1 and all(0 <= b[0] - a[1] <= 1 for a, b in pairwise(classes))
