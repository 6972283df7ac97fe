"""Censored values written in one cell: 12+, 12*, <5, ND<2, >100, 10-20 and (3, 7]."""

from __future__ import annotations

import re

from .numerals import NUMBER, SIGNS, is_number

_END = rf"(?:{NUMBER}|na|)"
BRACKETS = rf"[(\[\]]\s*({_END})\s*[,;]\s*({_END})\s*[)\]\[]"
_NOT_FOUND = r"n\.?\s?d\.?|n\.n\.|bdl|blq|bql|bl?o[dq]|not?n?[ -]?detect(?:ed)?|undetect(?:ed|able)"
_LIMIT = r"l?lo[dq]|m?dl|rl|pql|l[dq]|[nb]g|(?:the )?(?:detection )?limit(?: of [^\W\d]+)?|detection"
_NO_VALUE = (
    rf"{_NOT_FOUND}|(?:<|below)\s*(?:{_LIMIT})|<\s*[^\W\d][^\d<>]{{0,30}}"  # whatever the limit's name
)
_MONTH = re.compile(r"(19|20)\d\d-\d\d|0[1-9]-(19|20)\d\d").fullmatch  # or a season, such as 2021-22
_FORMS = {
    name: re.compile(pattern, re.IGNORECASE).fullmatch
    for name, pattern in {
        "beyond": rf"({NUMBER})\s*\+()",
        "starred": rf"({NUMBER})\s*\*()",
        "above": rf"(?:>=?|≥)\s*({NUMBER})()",
        "below": rf"()(?:<=?|≤)\s*({NUMBER})",
        "range": rf"({NUMBER})(?<!,)\s*(?:-|—|to|\.\.)\s*({NUMBER})",
        "brackets": BRACKETS,
    }.items()
}
# ND<2, n.d. (2), <LOD (0.5), <LOQ = 0.5; and <5 U, <2 (ND).
_WITH_LIMIT = [
    re.compile(pattern, re.IGNORECASE).fullmatch
    for pattern in (
        rf"(?:{_NO_VALUE})\s*[(\[:=,<≤][\s(<=≤]*(?:(?:{_LIMIT})[\s:=]*)?({NUMBER})\s*[)\]]?",
        rf"(?:{_LIMIT}|nwg|n\.?\s?[bq]\.?)\s*\(?[<≤]\s*({NUMBER})\)?",
        rf"<\s*(?:{_LIMIT})\s+({NUMBER})",
        rf"[<≤]\s*({NUMBER})\s*\(?(?:uj?|l?lo[dq]|{_NOT_FOUND})\)?",
    )
]
_NONDETECT = re.compile(_NO_VALUE, re.IGNORECASE).fullmatch


def is_nondetect(cell: str) -> bool:
    """A value below a detection limit that the cell does not give: ND, BDL, <LOQ."""
    return _NONDETECT(cell) is not None


def split(cell: str) -> tuple[str, str, str] | None:
    """The form, and the text of the left and right end, which is empty if that end is open."""
    if len(cell) < 200 and not _MONTH(cell := cell.translate(SIGNS)):
        for name, form in _FORMS.items():
            if match := form(cell):
                return name, match[1], match[2]
        for form in _WITH_LIMIT:
            if match := form(cell):
                return "below", "", match[1]
    return None


def rough_size(cell: str) -> float:
    """The first number in a cell, by the likelier decimal mark. Good enough to compare cells, not to fit."""
    found = re.search(
        r"-?[.,]?\d[\d.,]*(e[+-]?\d+)?", re.sub(r"[\s'’]", "", cell.translate(SIGNS)), re.IGNORECASE
    )
    text = found[0] if found else "0"
    text = re.sub(r",(?=\d{3}(\D|$))|[.,](?=.*[.,])", "", text)
    return float(text.replace(",", "."))


def is_value(cell: str) -> bool:
    return is_number(cell) or split(cell) is not None
