"""A heap at the largest or the smallest value is probably a limit of measurement, and its rows censored ones."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ...observations.observations import Observations
from .evidence import Finding


class Limits(NamedTuple):
    """Values at the floor are that or less, and values at the cap that or more. An infinite limit is none."""

    floor: float = -math.inf
    cap: float = math.inf

    @property
    def finite(self) -> list[float]:
        return [limit for limit in self if math.isfinite(limit)]

    def applied(self, rows: Observations) -> Observations:
        if not self.finite:
            return rows
        left = np.where(rows.right <= self.floor, -np.inf, rows.left)
        return replace(rows, left=left, right=np.where(rows.left >= self.cap, np.inf, rows.right))

    @property
    def words(self) -> str:
        sides = [f"{self.floor:.10g} as left-censored (that or less)"] * math.isfinite(self.floor)
        sides += [f"{self.cap:.10g} as right-censored (that or more)"] * math.isfinite(self.cap)
        doubt = ", unless the zeros are real" * (self.floor == 0)
        return f"treat the heap at {' and that at '.join(sides)}{doubt}"

    def code(self, left: str, right: str, written: str = "{}") -> tuple[str, str]:
        """Python for the new ends, from the variables of these names. `written` may transform what is kept."""
        low, high = written.format(left), written.format(right)
        if math.isfinite(self.floor):
            low = f"np.where({right} <= {self.floor!r}, -np.inf, {low})"
        if math.isfinite(self.cap):
            high = f"np.where({left} >= {self.cap!r}, np.inf, {high})"
        return low, high


NO_LIMITS = Limits()


def limits_among(findings: list[Finding], rows: Observations) -> Limits:
    """The heaps beyond which nothing was seen. No value can pass a stated bound, so a heap there is not censored."""
    ends = np.r_[rows.left, rows.right]
    ends = ends[np.isfinite(ends)]
    floor, cap = NO_LIMITS
    for heap in (finding.low for finding in findings if finding.kind == "heap"):
        same = ends[np.abs(ends - heap) <= 1e-9 * np.ptp(ends)]  # rounding errors may have split its value
        if rows.bounds[0] < ends.min() and ends.min() in same:
            floor = float(same.max())
        elif ends.max() < rows.bounds[1] and ends.max() in same:
            cap = float(same.min())
    return Limits(floor, cap)


def hint_for(heap: Finding, rows: Observations) -> str:
    """What a heap at an extreme probably is, or "" for any other finding."""
    floor, cap = limits_among([heap], rows)
    if math.isfinite(cap):
        return "It is the largest value, so it is probably a cap, and the true values are that or more."
    if floor == 0:
        return "These may be real zeros, or values below a detection limit."
    if math.isfinite(floor):
        return "It is the smallest value, so it is probably a floor, such as a detection limit."
    return ""


def hinted(findings: list[Finding], rows: Observations) -> list[Finding]:
    """Each heap at an extreme gets its own hint. What any other may be is said once."""
    found, general = [], "It may be a code, a limit or a default."
    for each in findings:
        hint = hint_for(each, rows) if each.kind == "heap" else ""
        if each.kind == "heap" and not hint:
            hint, general = general, ""
        found.append(replace(each, text=f"{each.text} {hint}".strip()))
    return found
