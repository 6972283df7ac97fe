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
from .numerals import DASHES, is_missing

DAY = 86_400
EPOCH = datetime(1970, 1, 1)
NO_DATE = (math.inf, math.inf)
LAST_SHORT_YEAR = 39  # 39 is 2039 and 40 is 1940: tables hold more births than dates far ahead
NEVER = (datetime(9999, 1, 1) - EPOCH).total_seconds()  # databases write the year 9999 for "no end yet"
MONTHS = (  # without accents. Any beginning of three letters or more will do, if it fits only one month
    "january januar januari janvier janner enero gennaio janeiro styczen stycznia",
    "february februar februari fevrier febrero febbraio fevereiro luty lutego",
    "march marz maerz mrz maart mrt mars marzo marco marzec marca",
    "april avril abril aprile kwiecien kwietnia",
    "may mai mei mayo maggio maio maj maja",
    "june juni juin junio giugno junho czerwiec czerwca",
    "july juli juillet julio luglio julho lipiec lipca",
    "august augustus augusti aout agosto sierpien sierpnia",
    "september septembre septiembre settembre setembro wrzesien wrzesnia",
    "october oktober octobre octubre ottobre outubro pazdziernika",
    "november novembre noviembre novembro listopada",
    "december dezember decembre diciembre dicembre dezembro grudzien grudnia",
)
_WEEKDAYS = """ monday tuesday wednesday thursday friday saturday sunday montag dienstag mittwoch donnerstag freitag
    samstag sonntag lundi mardi mercredi jeudi vendredi samedi dimanche lunes martes miercoles jueves viernes sabado
    domingo lunedi martedi mercoledi giovedi venerdi sabato domenica maandag dinsdag woensdag donderdag vrijdag
    zaterdag zondag"""
_FILLERS = frozenset(["st", "nd", "rd", "th", "er", "of", "de", "del", "r", "年", "月", "日"])
_ISO = re.compile(r"\d{4}-\d\d-\d\d|(?:19|20)\d{6}$").match
_WITH_CLOCK = re.compile(
    r"(.*?\d\.?日?)(?:,?\s+(?:(?:at|um|à|om|a las|alle)\s+)?|[T:])(\d\d?)[:h](\d\d)(?::(\d\d(?:\.\d+)?))?"
    r"\s*(?:([ap])\.?\s?m\.?)?\s*(?:Z|UTC|GMT|Uhr|uur|h)?",
    re.IGNORECASE,
).fullmatch
# Perhaps after a weekday, or before the Polish "r." for year.
_NUMERIC = re.compile(
    r"(?:([^\W\d]+)\.?,? )?([0-9]{1,4})([-/.]) ?([0-9]{1,2})\3 ?([0-9]{1,4})(?: ?r)?\.?"
).fullmatch


def both_ways(cells: Cells) -> Array:
    """Two rows: with the day first, and with the month first. NaN is a blank, and ∞ is no date in that order."""
    items = cells.tolist() if cells.dtype == TEXT else list(map(shown, cells.tolist()))
    positions = {item: position for position, item in enumerate(dict.fromkeys(items))}
    distinct = np.fromiter(map(seconds_of, positions), np.dtype((float, 2)), len(positions))
    return distinct[np.fromiter(map(positions.__getitem__, items), int, len(items))].T


def seconds_of(cell: str) -> tuple[float, float]:
    """With the day first, and with the month first."""
    if is_missing(cell) or cell in DASHES or cell == "NaT":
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
    if not ((":" in cell or "h" in cell) and (match := _WITH_CLOCK(cell))):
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
        weekday, first, _, second, third = match.groups()
        if weekday and not _is_weekday(_without_accents(weekday)):
            return NO_DATE
        if len(first) != 4:
            return _date(third, int(second), first), _date(third, int(first), second)
        seconds = _date(first, int(second), third)
    else:
        seconds = _with_a_named_month(text)
    return seconds, seconds


def _without_accents(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(c))


def _is_weekday(word: str) -> bool:
    return len(word) > 1 and f" {word}" in _WEEKDAYS


def _with_a_named_month(text: str) -> float:
    letters = _without_accents(text)
    numbers = re.findall(r"[0-9]+", letters)
    words = [word for word in re.findall(r"[^\W\d]+", letters) if word not in _FILLERS]
    if len(numbers) == 3 and "年" in letters and not words:
        return _date(numbers[0], int(numbers[1]), numbers[2])
    if len(words) == 2 and _is_weekday(words[0]):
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
