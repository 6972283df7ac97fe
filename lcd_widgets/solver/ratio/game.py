"""The game's rules for a density ratio: a knot sits between two observations, or on the boundary."""

from __future__ import annotations

import numpy as np

from ..game import Game
from ..spline import Array, Spline
from .setting import Ratio

CLEARANCE = 1e-7  # in units of `scale`. Empirical: a peak so near to a knot is that knot, found again


class RatioGame(Game[Ratio]):
    """Choosing the knots of a convex log-ratio."""

    def first_spline(self) -> Spline:
        return self.setting.start()

    def places(self, spline: Spline) -> Array:
        """In each gap, its candidate if it has one, and else its middle."""
        points = self.setting.sample.points
        places = points[:-1] + np.diff(points) / 2
        peaks, _ = self.setting.peaks(spline)
        in_gaps = peaks[peaks > points[0]]
        places[points.searchsorted(in_gaps) - 1] = in_gaps
        return np.append(places, self.setting.boundary_knots)

    def clearance(self) -> float:
        return CLEARANCE * self.setting.scale
