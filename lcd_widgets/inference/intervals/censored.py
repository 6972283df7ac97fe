"""Limits from censored rows: how many exact values are they worth, at each place?

The axis is cut into a few cells. Within each the fit's shape is taken as known, and the cells' masses are
free, so the likelihood's curvature gives their covariance. The variance v of F(x) that follows is that of
F(1 − F)/v exact values, and with that number `beta_limits` applies. For right-censored rows it is close to
Greenwood's formula. The cells shrink with n faster than the fit's pieces do, so its bias is covered too.

Between two end points of rows the data say only that F does not fall, and so do the limits.

`late_entry.py` has what differs if rows entered late, and `rounded_censoring.py` if times of censoring were rounded.
"""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import betaincinv, stdtrit

from ...fits.fit import Fit, solution_of
from ...observations.observations import Observations
from ...solver.censored.rows import Rows
from ...solver.spline import Array
from .known_range import KnownRange
from .late_entry import CHUNK, cell_shares, information, unseen_hazard, widened
from .limits import beta_limits
from .rounded_censoring import cell_edges, corrected, has_rounded_censoring

# These are chosen by simulation.
CELLS_PER_ROOT = 1.5  # times the cube root of n or, for vague rows, the sixth
MOST_CELLS = 30
VAGUE = 0.4  # the mean probability of a row; with one inspection each it is above one half
FOLLOWED = 10  # rows that must be known to outlast the horizon of a restricted mean
FEWEST_BEYOND = 3  # rows known to lie beyond a place, without which the fit there is a guess
PRIOR = 0.5  # exact values that are added, so that a mass of which the rows say nothing has a finite variance

POINTS = 20  # in each cell, for a mean
NOTHING = 1e-9  # a mass
SLACK = 1e-9  # of a step of rounding: a place so near the edge of a cell, as 0.3 is to 3 × 0.1, is that edge


class RowLimits:
    """For a fit to censored rows. Each limit is wrong with the probability `risk`."""

    def __init__(self, fit: Fit, rows: Rows, n: float, risk: float) -> None:
        self.fit, self.rows, self.n, self.risk = fit, rows.seen, n, risk
        solution: Any = solution_of(fit)
        self._recorded: Observations = solution.observations
        self._late = solution.rows.entries
        self._unseen = unseen_hazard(self._recorded)

    @cached_property
    def _fits(self) -> list[Fit]:
        """Those that the limits have to hold for."""
        return [self.fit, corrected(self.fit)] if has_rounded_censoring(self._recorded) else [self.fit]

    @cached_property
    def _ends(self) -> Array:
        """The end points in the stretch that enough rows reach into. Only an open side can hide mass."""
        left, right, _ = self.rows.columns()
        first, last = self.rows.ends[[0, -1]].tolist()
        if self._recorded.right.max() == np.inf:
            last = max(-self._reached_by(-left, FEWEST_BEYOND), first)
        if self._recorded.left.min() == -np.inf:
            first = min(self._reached_by(right, FEWEST_BEYOND), last)
        return self.rows.ends[(self.rows.ends >= first) & (self.rows.ends <= last)]

    @cached_property
    def horizon(self) -> float:
        """The latest for which the restricted mean has an interval."""
        return self._followed if len(self.rows.open) else np.inf

    @cached_property
    def _followed(self) -> float:
        """The time that enough rows outlast, if some were recorded as open to the right."""
        is_open = self._recorded.right.max() == np.inf
        return -self._reached_by(-self.rows.columns()[0], FOLLOWED) if is_open else np.inf

    def _reached_by(self, ends: Array, count: int) -> float:
        """The first of the rows' ends at or below which there are that many, or a quarter of all."""
        order, share = ends.argsort(), min(count / self.n, 0.25) * (1 - 1e-9)
        return float(ends[order[self.rows.columns()[2][order].cumsum().searchsorted(share)]])

    @cached_property
    def _edges(self) -> tuple[Array, Array]:
        """End points of rows that cut the fit's mass about evenly, and F̂ at them, with 0 and 1 added."""
        ends = self._ends
        reached = self.fit.cdf(ends)
        vague = self.rows.weights @ (self.fit.sf(self.rows.left) - self.fit.sf(self.rows.right)) > VAGUE
        information = self.rows.information
        count = round(CELLS_PER_ROOT * (self.n * information) ** (1 / 6 if vague else 1 / 3))
        count = min(max(count, 1), MOST_CELLS)
        wanted = np.linspace(reached[0], reached[-1], count + 1)
        chosen = np.rint(np.interp(wanted, reached, np.arange(len(ends)))).astype(int)
        levels, kept = np.unique(reached[chosen].round(9 if information == 1 else 14), return_index=True)
        inner = np.minimum(levels, 1 - levels) > NOTHING * information
        return ends[chosen[kept][inner]], np.r_[0.0, levels[inner], 1.0]

    @cached_property
    def _covariance(self) -> Array:
        """Of the logarithms of the cells' masses, apart from their common scale."""
        edges, levels = self._edges
        masses = np.diff(levels)
        if len(self._late.points):  # the scores say nothing of the common scale, so the last term fixes it
            curvature = information(self.fit, self._recorded, edges, levels) + np.outer(masses, masses)
        else:
            curvature = self._curvature(edges, levels)
        inverse = np.linalg.inv(curvature + np.diag(PRIOR / self.n * masses))
        tied = inverse @ masses  # the masses must keep their sum
        return (inverse - np.outer(tied, tied) / (masses @ tied)) / self.n

    def _curvature(self, edges: Array, levels: Array) -> Array:
        rows = self.rows
        seen = np.bincount(edges.searchsorted(rows.exact.points), rows.exact.weights, len(edges) + 1)
        curvature = np.diag(seen.astype(float))
        for start in range(0, len(rows.left), CHUNK):
            part = slice(start, start + CHUNK)
            shares = cell_shares(self.fit, levels, rows.left[part], rows.right[part])
            curvature += shares.T @ (shares * rows.weights[part, None])
        return curvature

    def _variance(self, by_cell: Array) -> Array:
        """Of Σ mass·value over the cells, for each row of values."""
        gradient = by_cell * np.diff(self._edges[1])
        return np.vecdot(gradient @ self._covariance, gradient)

    def _worth(self, x: Array) -> Array:
        """In exact values: at most as many as at the edges on either side."""
        edges, levels = self._edges
        if not len(edges):  # the fit puts all rows in one cell, so only those that exclude x count
            return np.array([self.n * self._deciding(place) for place in x]).clip(1)
        below = np.tri(len(edges), len(edges) + 1)
        worth = np.clip(levels[1:-1] * (1 - levels[1:-1]) / self._variance(below), 1, self.n)
        before, after = edges.searchsorted(x, "right") - 1, edges.searchsorted(x)
        return np.minimum(worth.take(before, mode="clip"), worth.take(after, mode="clip"))

    def _deciding(self, x: float) -> float:
        left, right, weights = self.rows.columns()
        return float(weights @ ((left >= x) | (right <= x)) - self._late.weights.sum())

    @cached_property
    def _steps(self) -> tuple[Array, Array, Array]:
        """End points, and the limits at them, with those that hold before and after them all."""
        ends = self._ends
        if has_rounded_censoring(self._recorded):
            edges = cell_edges(self._recorded)
            ends = edges[edges <= max(ends[-1], edges[0])]
        if len(ends) > 2000:
            spaced = np.linspace(0, len(ends) - 1, 1900).astype(int)
            ends = np.unique(np.r_[ends[:50], ends[spaced], ends[-50:]])
        lows, highs = zip(*(self._around(fit.cdf(ends), ends) for fit in self._fits), strict=True)
        low, high = np.min(lows, axis=0), np.max(highs, axis=0)
        return ends, np.r_[0, np.maximum.accumulate(low)], np.r_[np.minimum.accumulate(high[::-1])[::-1], 1]

    def _around(self, cdf: Array, ends: Array) -> tuple[Array, Array]:
        """The limits about an estimate at these end points."""
        worth = self._worth(ends)
        low, high = beta_limits(cdf, worth, self.risk)
        if self.rows.rare:  # a few events have Clopper and Pearson's limits, which lie one event further out
            ended = np.sort(self.rows.right).searchsorted(ends, "right")
            straddling = self.rows.left.searchsorted(ends) - ended
            binomial = (straddling == 0) & (len(self._late.points) == 0)  # the count of the events below
            worth = np.where(binomial, self.n, worth)
            low = betaincinv(cdf * worth, (1 - cdf) * worth + 1, self.risk)
            high = betaincinv(cdf * worth + 1, (1 - cdf) * worth, 1 - self.risk)
        low = np.where(cdf * worth < 0.5, 0.0, np.minimum(low, cdf))  # not even half a row is below
        high = np.where((1 - cdf) * worth < 0.5, 1.0, np.maximum(high, cdf))
        if self._unseen:
            high = np.minimum(cdf + widened(high - cdf, 1 - cdf, self._unseen, self.risk), 1)
        return low, high

    def cdf(self, x: Array) -> tuple[Array, Array]:
        ends, low, high = self._steps
        slack = SLACK * (self._recorded.resolution or 0)
        return low[ends.searchsorted(x + slack, "right")], high[ends.searchsorted(x - slack)]

    def ppf(self, level: Array) -> tuple[Array, Array]:
        ends, low, high = self._steps
        places = np.r_[-np.inf, ends, np.inf]
        return places[high.searchsorted(level)], places[low.searchsorted(level, "right")]

    def restricted_mean(self, horizon: float) -> tuple[float, float]:
        """Open rows may end at a bound. Their mass can then lie anywhere between the follow-up and that bound."""
        if horizon <= self._followed:
            return self._followed_mean(horizon)
        low, high = self._followed_mean(self._followed)
        surviving = 1 - self.cdf(np.array([self._followed]))[0].item()
        return low, high + surviving * (min(horizon, self._recorded.bounds[1]) - self._followed)

    def _followed_mean(self, horizon: float) -> tuple[float, float]:
        levels = self._edges[1]
        masses = np.diff(levels)
        inside = levels[:-1, None] + masses[:, None] * (np.arange(POINTS) + 0.5) / POINTS
        values = np.minimum(self.fit.ppf(inside), horizon)
        means = values.mean(axis=1)
        variance = self._variance(means - masses @ means) + masses @ values.var(axis=1) / self.n
        worth = max(
            self.n * (1 - np.average(self._recorded.right == np.inf, weights=self._recorded.weights)), 3
        )
        reach = stdtrit(worth - 1, 1 - self.risk) * np.sqrt(max(variance, 0))
        # Where no event was seen the variance is zero, so allow for one more, at either end.
        first, last = self.rows.ends[0], min(horizon, float(self.fit.ppf(0.95)))
        reach += max(last - first, 0) / self._worth(np.minimum(self.fit.ppf([0.5]), horizon)).item()
        estimates = [float(fit.restricted_mean(horizon)) for fit in self._fits]
        mean, high = min(estimates), min(max(estimates) + reach, horizon)
        if self._unseen:  # at worst, the unseen mass lies at the earliest entry
            reach = widened(reach, mean - KnownRange.of(self._recorded).low, self._unseen, self.risk)
        return mean - reach, high
