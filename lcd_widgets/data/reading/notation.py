"""Censored values written in one cell: 12+, <5, >100, 10-20 and (3, 7]."""

from __future__ import annotations

import re

from .numerals import NUMBER, SIGNS, is_number

_END = rf"(?:{NUMBER}|na|)"
BRACKETS = rf"[(\[\]]\s*({_END})\s*[,;]\s*({_END})\s*[)\]\[]"
_FORMS = {
    name: re.compile(pattern, re.IGNORECASE).fullmatch
    for name, pattern in {
        "beyond": rf"({NUMBER})\s*\+()",
        "above": rf"(?:>=?|≥)\s*({NUMBER})()",
        "below": rf"()(?:<=?|≤)\s*({NUMBER})",
        "range": rf"({NUMBER})\s*(?:-|—|to|\.\.)\s*({NUMBER})",
        "brackets": BRACKETS,
    }.items()
}


def split(cell: str) -> tuple[str, str, str] | None:
    """The form, and the text of the left and right end, which is empty if that end is open."""
    if len(cell) < 200:
        cell = cell.translate(SIGNS)
        for name, form in _FORMS.items():
            if match := form(cell):
                return name, match[1], match[2]
    return None


def is_value(cell: str) -> bool:
    return is_number(cell) or split(cell) is not None
