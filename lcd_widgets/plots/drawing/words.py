"""Numbers and lists as they are written in a sentence."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

from .scales import SUPERSCRIPTS


def amount(value: float, digits: int = 2) -> str:
    """A number to a few significant digits, with a real minus sign and no "e-05"."""
    mantissa, _, exponent = f"{value:.{digits}g}".partition("e")
    if exponent and 0 < int(exponent) < 6:
        mantissa = f"{float(f'{mantissa}e{exponent}'):,.0f}"
    elif exponent:
        mantissa += "×10" + str(int(exponent)).translate(SUPERSCRIPTS)
    return mantissa.replace("-", "−").replace("inf", "∞")


def percent(share: float) -> str:
    if 0.995 <= share < 1:
        return "over 99%"
    return f"{share:.0%}" if share >= 0.01 or share == 0 else f"{amount(100 * share, 1)}%"


def counted(count: float, noun: str) -> str:
    return f"{count:,.0f} {noun}{'' if count == 1 else 's'}"


@dataclass(frozen=True)
class Places:
    """Writes points of an axis to about a thousandth of the data's spread."""

    spread: float

    def __call__(self, *points: float) -> str:
        names = [self._one(point) for point in points[:4]]
        if len(points) > 4:
            names[3] = f"{len(points) - 3:,} more places"
        return listed(names)

    def _one(self, point: float) -> str:
        decimals = 2 - math.floor(math.log10(self.spread))
        if 0 < decimals <= 7 and point == round(point, decimals - 1):  # a value as it was recorded
            decimals = next(fewer for fewer in range(decimals) if point == round(point, fewer))
        if 0 <= decimals <= 7 or (decimals < 0 and abs(point) < 1e10):
            return f"{point:z.{max(decimals, 0)}f}".replace("-", "−").replace("inf", "∞")
        return amount(point, 3 + int(math.log10(1 + min(abs(point) / self.spread, 1e14))))


def listed(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"
