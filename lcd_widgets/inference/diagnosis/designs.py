"""The ways of censoring that can be repeated on simulated values. Only they allow a valid test.

A design makes rows from values, and sets the events that rows show against those that a law expects. If
the counts are large, it draws counts, so that its time depends on the distinct rows. Rows that entered late, or
were rounded, have their design in `follow_up.py`.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from ...fits.distribution import Distribution
from ...fits.laws import Law
from ...observations.observations import Observations
from ...solver.censored.rows import Rows
from ...solver.sample import Sample, pool
from ...solver.spline import Array, Indices
from ..resampling.replicates import draws_for
from ..rounding import Rounding, without_noise

MOST_DRAWN = 10_000  # values, beyond which drawing counts is quicker than drawing each


class Tally(NamedTuple):
    """Shares of all rows, in the cells between increasing `places`."""

    places: Array
    observed: np.ndarray
    expected: Array


class Design(ABC):
    counted: ClassVar[str] = "events"

    @abstractmethod
    def described(self) -> str:
        """How the rows are taken."""

    @abstractmethod
    def prepared(self) -> Observations:
        """The data, in the form of the simulated rows."""

    @abstractmethod
    def drawn(self, source: Law, n: int, rng: np.random.Generator) -> Observations:
        """The rows that n values of this law give."""

    @abstractmethod
    def tally(self, rows: Observations, fit: Distribution) -> Tally: ...


@dataclass
class Censoring(Design):
    """A design in which all values have the same law, since no row entered late."""

    data: Rows
    words: ClassVar[str]

    def described(self) -> str:
        return self.words

    def prepared(self) -> Observations:
        return Observations(*self.data.columns())

    def drawn(self, source: Law, n: int, rng: np.random.Generator) -> Observations:
        if n > MOST_DRAWN:
            return Observations(*self.by_counts(Distribution(source), n, rng).columns())
        return Observations(*self.censored(source.draw(n, rng), rng).columns())

    @abstractmethod
    def censored(self, x: Array, rng: np.random.Generator) -> Rows:
        """The rows that these values give."""

    @abstractmethod
    def by_counts(self, law: Distribution, n: int, rng: np.random.Generator) -> Rows:
        """The same for n values of a law, without drawing each."""


@dataclass
class OneSided(Censoring):
    """Exact values and rows open on one side, whose limits are drawn from the reverse Kaplan–Meier estimate.

    Times are the values times `sign`, so that the open side is the right one. It ends at the time `far`.
    """

    sign: int
    far: float
    n: float
    words = "The rows are taken as censored on one side, independently of their values."

    def __post_init__(self) -> None:
        left, right, weights = self.data.columns()
        times = left if self.sign > 0 else -right
        clean = without_noise(Sample(*pool(times, weights)))
        between = (clean.points[1:] + clean.points[:-1]) / 2
        self.times = clean.points[between.searchsorted(times)]
        self.events = left == right
        self.weights = weights
        events = np.bincount(between.searchsorted(times), weights * self.events, len(clean.points))
        tied = events * self.n > 1.5
        self.rounding = Rounding.for_cells(clean, events * self.n) if tied.any() and len(tied) > 1 else None
        # At a shared time the events come first.
        hazard = np.clip((clean.weights - events) / np.maximum(clean.tail - events, 1e-300), 0, 1)
        self.limits = np.r_[clean.points, np.inf]
        self.limit_cdf = 1 - np.cumprod(1 - hazard)

    def _rows(self, times: Array, events: np.ndarray, weights: Array) -> Rows:
        low, high = times, times
        if self.rounding:  # neighbouring cells have to meet exactly
            origin, grain = self.limits[0], (self.limits[-2] - self.limits[0]) * 1e-9
            low, high = origin + grain * np.rint((np.array(self.rounding.around(times)) - origin) / grain)
        start, stop = np.where(events, low, high), np.where(events, high, np.maximum(self.far, high))
        return Rows(start, stop, weights) if self.sign > 0 else Rows(-stop, -start, weights)

    def prepared(self) -> Observations:
        return Observations(*self._rows(self.times, self.events, self.weights).columns())

    def censored(self, x: Array, rng: np.random.Generator) -> Rows:
        limits = self.limits[self.limit_cdf.searchsorted(rng.random(len(x)))]
        times, finite = self.sign * x, np.isfinite(x)
        if self.rounding:
            times[finite] = self.rounding.onto_values(times[finite])
            limits[limits < np.inf] = self.rounding.onto_values(limits[limits < np.inf])
        events = finite & (times <= limits)
        # Someone who is cured is last seen at some time.
        limits = np.where(limits < np.inf, limits, self.limits[-2])
        return self._rows(np.where(events, times, limits), events, np.ones(len(x)))

    def by_counts(self, law: Distribution, n: int, rng: np.random.Generator) -> Rows:
        """Each limit gets its share of the units. Only those whose event comes first need a time."""
        units = rng.multinomial(n, np.diff(np.r_[0, self.limit_cdf, 1]))
        limits = self.limits
        if self.rounding:
            limits = np.r_[self.rounding.around(self.rounding.onto_values(limits[:-1]))[1], np.inf]
        chances = law.cdf(limits) if self.sign > 0 else law.sf(-limits)
        events = rng.binomial(units, chances)
        levels = rng.random(draws_for(events.sum()))[: events.sum()] * chances.repeat(events)
        times = law.ppf(levels) if self.sign > 0 else -law.isf(levels)
        times = np.r_[times, self.limits[:-1], self.limits[-2]]
        if self.rounding:
            times = self.rounding.onto_values(times)
        is_event = np.arange(len(times)) < len(levels)
        return self._rows(times, is_event, np.r_[np.ones(len(levels)), units - events])

    def tally(self, rows: Observations, fit: Distribution) -> Tally:
        """In each cell the fit expects its hazard there, times the rows that are at risk."""
        left, right, weights = rows.left, rows.right, np.asarray(rows.weights)
        start, stop = (left, right) if self.sign > 0 else (-right, -left)
        events = stop < self.far
        last_seen = np.where(events, stop, start)
        places = np.unique(np.r_[start, last_seen])
        cell = places.searchsorted(last_seen)
        at_risk = np.bincount(cell, weights, len(places))[::-1].cumsum()[::-1]
        alive = np.r_[1, fit.sf(places) if self.sign > 0 else fit.cdf(-places)]
        expected = at_risk * (1 - alive[1:] / np.maximum(alive[:-1], 1e-300))
        observed = np.bincount(cell, weights * events, len(places))
        places = np.r_[places[0], places]
        if self.sign > 0:
            return Tally(places, observed, expected)
        return Tally(-places[::-1], observed[::-1], expected[::-1])


@dataclass
class Bins(Censoring):
    """Classes that do not overlap. Beyond the outer ones, more of their width are supposed."""

    edges: Array
    words = "The rows are taken as classes that were fixed beforehand."
    counted = "values"

    def _reaching(self, low: float, high: float) -> Array:
        """The edges, with up to 20 more on either side."""
        edges = self.edges
        for _ in range(20):
            if low <= edges[0]:
                edges = np.r_[2 * edges[0] - edges[1], edges]
            if high > edges[-1]:
                edges = np.r_[edges, 2 * edges[-1] - edges[-2]]
        return edges

    def censored(self, x: Array, rng: np.random.Generator) -> Rows:
        edges = self._reaching(x.min(), x.max())
        cell = np.clip(edges.searchsorted(x), 1, len(edges) - 1)
        return Rows(edges[cell - 1], edges[cell], np.ones(len(x)))

    def by_counts(self, law: Distribution, n: int, rng: np.random.Generator) -> Rows:
        edges = self._reaching(law.ppf(0.01 / n), law.isf(0.01 / n))
        shares = np.diff(np.r_[0, law.cdf(edges[1:-1]), 1]).clip(0)
        return Rows(edges[:-1], edges[1:], rng.multinomial(n, shares / shares.sum()).astype(float))

    def tally(self, rows: Observations, fit: Distribution) -> Tally:
        edges = np.unique(np.r_[rows.left, rows.right, self.edges])
        observed = np.bincount(edges.searchsorted(rows.left), rows.weights, len(edges) - 1)
        return Tally(edges, observed, np.diff(np.where(edges == np.inf, 1, fit.cdf(edges))))


@dataclass
class OneInspection(Censoring):
    """Each row says only whether its value had been reached by its time. The times are kept."""

    floor: float
    times: Array
    units: Indices  # inspected at each time
    words = "Each row is taken as one inspection, at a time that does not depend on its value."
    counted = "inspections that find the event"

    def censored(self, x: Array, rng: np.random.Generator) -> Rows:
        times = self.times.repeat(self.units)
        return self._rows(times, x <= times, np.ones(len(x)))

    def by_counts(self, law: Distribution, n: int, rng: np.random.Generator) -> Rows:
        found = rng.binomial(self.units, law.cdf(self.times))
        reached = np.repeat([True, False], len(found))
        return self._rows(np.tile(self.times, 2), reached, np.r_[found, self.units - found])

    def _rows(self, times: Array, reached: np.ndarray, counts: np.ndarray) -> Rows:
        return Rows(np.where(reached, self.floor, times), np.where(reached, times, np.inf), counts)

    def tally(self, rows: Observations, fit: Distribution) -> Tally:
        reached = rows.right < np.inf
        times, cell = np.unique(np.where(reached, rows.right, rows.left), return_inverse=True)
        expected = np.bincount(cell, rows.weights) * fit.cdf(times)
        places = np.r_[times[0], (times[1:] + times[:-1]) / 2, times[-1]]
        return Tally(places, np.bincount(cell, np.asarray(rows.weights) * reached), expected)


def design_of(rows: Rows, n: int) -> Design | None:
    """The design that these rows show, if any. n is their total count."""
    left, right, exact = rows.left, rows.right, rows.exact.points
    if len(exact):
        if (right == np.inf).all():
            return OneSided(rows, 1, np.inf, n)
        # Values below a limit, written with 0 or with −∞ for their left end.
        return OneSided(rows, -1, -left[0], n) if left[0] == left[-1] < exact[0] else None
    if (left[1:] >= right[:-1]).all():
        return Bins(rows, np.unique(np.r_[left, right]))
    reached = right < np.inf
    if reached.any() and (left[reached] == left[0]).all():
        units = np.rint(rows.weights * n).astype(np.intp)
        return OneInspection(rows, left[0], np.where(reached, right, left), units)
    return None
