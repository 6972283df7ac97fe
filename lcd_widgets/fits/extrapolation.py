"""Which of a fit's figures lie beyond the follow-up, where its tail is only a continuation of what was seen."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any, NamedTuple

from .distribution import Distribution

MARK = "*"
SLIGHT = 0.01  # standard deviations that the unseen tail may add to the mean without a mark; chosen
QUARTILES = {"lower_quartile": 0.25, "median": 0.5, "upper_quartile": 0.75}


class Extrapolation(NamedTuple):
    """`follow_up` is the last time at which a row was seen. It is infinite unless some are open to the right."""

    curve: Distribution
    follow_up: float

    def of_place(self, x: float) -> str:
        """The mark of a quantile or the mode, if it needs one."""
        return MARK if x > self.follow_up else ""

    def of_moments(self) -> str:
        """The mark of the mean and the standard deviation, unless they hardly depend on the unseen tail."""
        if self.follow_up == math.inf:
            return ""
        added = self.curve.mean() - self.restricted_mean
        return MARK if added == math.inf or added > SLIGHT * self.curve.std() else ""

    @property
    def restricted_mean(self) -> float:
        return float(self.curve.restricted_mean(self.follow_up))

    def figures(self) -> list[str]:
        """The names of those that are marked."""
        if self.follow_up == math.inf:
            return []
        places = {name: self.curve.ppf(level) for name, level in QUARTILES.items()}
        if hasattr(self.curve, "mode"):
            places["mode"] = self.curve.mode()
        moments = ["mean", "standard_deviation"] if self.of_moments() else []
        return moments + [name for name, place in places.items() if self.of_place(place)]

    def footnote(self, write: Callable[[float], str]) -> str:
        return (
            f"{MARK} Extrapolated: it rests on the fit's tail beyond the follow-up, which ends at "
            f"{write(self.follow_up)}. The restricted mean up to then is {write(self.restricted_mean)}."
        )

    def as_json(self) -> dict[str, Any]:
        if not math.isfinite(self.follow_up):
            return {}
        return {
            "follow_up": self.follow_up,
            "restricted_mean": self.restricted_mean,
            "extrapolated": self.figures(),
        }
