"""Dates as people write them, with or without a time of day, as seconds since 1970.

03/02/2021 is in February in London and in March in Boston, so each cell is read in both orders.
"""

from __future__ import annotations

import math
import re
import unicodedata
from datetime import UTC, datetime, timedelta
from functools import lru_cache

import numpy as np

from ..table import TEXT, Array, Cells, shown
from .numerals import is_missing

DAY = 86_400
EPOCH = datetime(1970, 1, 1)
NO_DATE = (math.inf, math.inf)
LAST_SHORT_YEAR = 68  # 68 is 2068 and 69 is 1969, as in POSIX
MONTHS = (  # without accents. Any beginning of three letters or more will do, if it fits only one month
    "january januar januari janvier janner enero gennaio janeiro",
    "february februar februari fevrier febrero febbraio fevereiro",
    "march marz maerz mrz maart mrt mars marzo marco",
    "april avril abril aprile",
    "may mai mei mayo maggio maio maj",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august augustus augusti aout agosto",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember decembre diciembre dicembre dezembro",
)
_WEEKDAYS = " monday tuesday wednesday thursday friday saturday sunday"
_FILLERS = frozenset(["st", "nd", "rd", "th", "er", "of", "de", "del", "年", "月", "日"])
_ISO = re.compile(r"\d{4}-\d\d-\d\d|(?:19|20)\d{6}$").match
_WITH_CLOCK = re.compile(
    r"(.*?\d\.?日?)(?:,?\s+|[T:])(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*(?:([ap])\.?m\.?)?\s*(?:Z|UTC|GMT)?",
    re.IGNORECASE,
).fullmatch
_NUMERIC = re.compile(r"(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})\.?", re.ASCII).fullmatch


def both_ways(cells: Cells) -> Array:
    """Two rows: with the day first, and with the month first. NaN is a blank, and ∞ is no date in that order."""
    items = cells.tolist() if cells.dtype == TEXT else list(map(shown, cells.tolist()))
    positions = {item: position for position, item in enumerate(dict.fromkeys(items))}
    distinct = np.fromiter(map(seconds_of, positions), np.dtype((float, 2)), len(positions))
    return distinct[np.fromiter(map(positions.__getitem__, items), int, len(items))].T


def seconds_of(cell: str) -> tuple[float, float]:
    """With the day first, and with the month first."""
    if is_missing(cell) or cell == "NaT":
        return math.nan, math.nan
    if len(cell) > 60:
        return NO_DATE
    if _ISO(cell):
        try:
            moment = datetime.fromisoformat(cell)
        except ValueError:
            pass  # its time of day may be written in another way
        else:
            seconds = (moment - (EPOCH.replace(tzinfo=UTC) if moment.tzinfo else EPOCH)).total_seconds()
            return seconds, seconds
    if ":" not in cell or not (match := _WITH_CLOCK(cell)):
        return _midnight(cell)
    hour, minute, second = int(match[2]), int(match[3]), float(match[4] or 0)
    if hour > (12 if match[5] else 24) or minute > 59 or second >= 61:
        return NO_DATE
    if match[5]:
        hour = hour % 12 + 12 * (match[5] in "pP")
    clock = 3600 * hour + 60 * minute + second
    day_first, month_first = _midnight(match[1])
    return day_first + clock, month_first + clock


def is_date(cell: str) -> bool:
    return any(map(math.isfinite, seconds_of(cell)))


def in_words(seconds: float) -> str:
    moment = EPOCH + timedelta(seconds=seconds)
    return f"{moment.day} {MONTHS[moment.month - 1].split()[0].capitalize()} {moment.year}"


def as_iso(seconds: float) -> str:
    return (EPOCH + timedelta(seconds=math.ceil(seconds))).isoformat().removesuffix("T00:00:00")


@lru_cache(maxsize=50_000)
def _midnight(text: str) -> tuple[float, float]:
    if match := _NUMERIC(text):
        first, _, second, third = match.groups()
        if len(first) != 4:
            return _date(third, int(second), first), _date(third, int(first), second)
        seconds = _date(first, int(second), third)
    else:
        seconds = _with_a_named_month(text)
    return seconds, seconds


def _with_a_named_month(text: str) -> float:
    letters = "".join(
        c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c)
    )
    numbers = re.findall(r"[0-9]+", letters)
    words = [word for word in re.findall(r"[^\W\d]+", letters) if word not in _FILLERS]
    if len(numbers) == 3 and "年" in letters and not words:
        return _date(numbers[0], int(numbers[1]), numbers[2])
    if len(words) == 2 and f" {words[0]}" in _WEEKDAYS:
        del words[0]
    if len(numbers) != 2 or len(words) != 1 or re.search("[<>~?≤≥]", letters):
        return math.inf
    day, year = numbers[::-1] if len(numbers[0]) == 4 else numbers
    return _date(year, _month(words[0]), day)


def _month(word: str) -> int:
    """From 1, or 0 if it is none."""
    fitting = [number for number, names in enumerate(MONTHS, 1) if f" {word}" in f" {names}"]
    return fitting[0] if len(word) > 2 and len(fitting) == 1 else 0


def _date(year: str, month: int, day: str) -> float:
    if len(year) not in (2, 4) or len(day) > 2 or month > 12:
        return math.inf
    century = 0 if len(year) == 4 else 2000 if int(year) <= LAST_SHORT_YEAR else 1900
    try:
        return (datetime(century + int(year), month, int(day)) - EPOCH).total_seconds()
    except ValueError:
        return math.inf
