"""The design of a follow-up: each row is watched from its entry to its limit, and its event may be put in a class.

A simulated row keeps its entry, and its value is drawn beyond that. A row that was censored keeps its limit too.
The limit of a row with an event was not seen. It is drawn from the reverse Kaplan–Meier estimate of the length of
follow-up, given that it came after the event, so that late entrants may be followed to a later age.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...fits.distribution import Distribution
from ...fits.laws import Law
from ...observations.observations import Observations
from ...observations.recording import as_intervals
from ...solver.sample import Sample, pool
from ...solver.spline import Array
from ..resampling.replicates import draws_for
from ..rounding import Rounding, without_noise
from .classes import Classes
from .designs import Design, Tally

FEW_TIES = 3  # tied event times that may be heaps or chance. More are a sign of rounding; chosen


@dataclass
class FollowUp(Design):
    """`rows` have counts, and are events or open to the right. Without `classes` the events are exact."""

    rows: Observations
    classes: Classes | None
    remark: str = ""

    def __post_init__(self) -> None:
        rows = self.rows
        self.entry = np.full(len(rows), -np.inf) if rows.entry is None else rows.entry
        self.counts = np.asarray(rows.weights).astype(np.intp)
        self.events = rows.right < np.inf
        # When each row was last seen, and from when its follow-up is measured.
        self.last_seen = np.where(rows.left > -np.inf, (rows.left + rows.right) / 2, rows.right)
        self.last_seen[~self.events] = rows.left[~self.events]
        self.start = np.zeros(len(rows)) if rows.entry is None else rows.entry

        self.limits = np.unique(self.last_seen[~self.events])
        self.end = self._end()
        self.lengths, self.own = np.unique(self.last_seen - self.start, return_inverse=True)
        ended = np.bincount(self.own, self.counts)
        censored = np.bincount(self.own, self.counts * ~self.events)
        # At a shared length the events come first.
        at_risk = ended[::-1].cumsum()[::-1] - (ended - censored)
        self.length_cdf = 1 - np.cumprod(1 - censored / np.maximum(at_risk, 1))

    def _end(self) -> float:
        """Where the study ended, or ∞ if the last row is an event.

        If it ended within a class, nobody knows how much of that was watched, and so the test stops at its start.
        """
        if not len(self.limits) or self.limits[-1] < self.rows.left.max():
            return np.inf
        if not self.classes:
            return float(self.limits[-1])
        low, high = self.classes.around(self.limits[-1:])
        return high.item() if high == self.limits[-1] else low.item()

    def described(self) -> str:
        ways = ["entering"] * (self.rows.entry is not None) + ["censored"] * bool(len(self.limits))
        taken = f"The rows are taken as {' and '.join(ways)} independently of their values." * bool(ways)
        return f"{taken} {self.remark}".strip()

    def prepared(self) -> Observations:
        return self._sample(self.entry, self.rows.left, self.rows.right, self.counts)

    def _sample(self, entry: Array, left: Array, right: Array, counts: np.ndarray) -> Observations:
        """Rows that reach beyond the end of the study are censored there."""
        beyond = right > self.end
        left = np.maximum(np.where(beyond, np.minimum(left, self.end), left), entry)
        kept = counts > 0
        return Observations(
            left[kept],
            np.where(beyond, np.inf, right)[kept],
            counts[kept].astype(float),
            entry=None if self.rows.entry is None else entry[kept],
        )

    def _with_limits(self, rng: np.random.Generator) -> tuple[Array, Array, np.ndarray]:
        """The entry, the limit and the count of each group of units."""
        if not len(self.limits):
            return self.entry, np.full(len(self.entry), np.inf), self.counts
        draws_for(self.counts[self.events].sum())  # refuses too many
        row = np.flatnonzero(self.events).repeat(self.counts[self.events])
        passed = np.r_[0, self.length_cdf][self.own[row]]
        levels = passed + (1 - passed) * rng.random(len(row))
        drawn = self.start[row] + np.r_[self.lengths, np.inf][self.length_cdf.searchsorted(levels)]
        # The nearest limit that was seen, since limits may lie on a grid; or none, beyond the last row.
        places = np.r_[self.limits, self.last_seen.max()]
        nearest = ((places[1:] + places[:-1]) / 2).searchsorted(drawn)
        nearest = np.maximum(nearest, self.limits.searchsorted(self.last_seen[row]))
        limits = np.r_[self.limits, np.inf][nearest]
        censored = ~self.events
        return (
            np.r_[self.entry[row], self.entry[censored]],
            np.r_[limits, self.last_seen[censored]],
            np.r_[np.ones(len(row), np.intp), self.counts[censored]],
        )

    def drawn(self, source: Law, n: int, rng: np.random.Generator) -> Observations:
        """Only the units whose event comes before their limit need a time."""
        law = Distribution(source)
        entry, limits, units = self._with_limits(rng)
        at_entry, at_limit = law.sf(entry), np.maximum(law.sf(np.minimum(limits, self.end)), source.cure)
        chances = np.clip(1 - at_limit / np.maximum(at_entry, 1e-300), 0, 1) * (at_entry > 0)
        events = rng.binomial(units, chances)
        draws_for(events.sum())
        row = np.arange(len(units)).repeat(events)
        times = law.isf(at_entry[row] * (1 - chances[row] * rng.random(len(row))))
        times = np.maximum(times, np.nextafter(entry[row], np.inf))
        left, right = self.classes.around(times) if self.classes else (times, times)
        # Someone who is cured is last seen at some time.
        limits = np.where(limits < np.inf, limits, self.last_seen.max())
        return self._sample(
            np.r_[entry[row], entry],
            np.r_[left, limits],
            np.r_[right, np.full(len(limits), np.inf)],
            np.r_[np.ones(len(row)), units - events],
        )

    def tally(self, rows: Observations, fit: Distribution) -> Tally:
        """The fit expects its hazard times the rows at risk. One that is watched for part of a class counts in part."""
        weights = np.asarray(rows.weights) / np.asarray(rows.weights).sum()
        events = rows.right < np.inf
        last_seen = np.where(events, rows.right, rows.left)
        entry = np.full(len(rows), -np.inf) if rows.entry is None else rows.entry
        times = np.r_[last_seen, rows.left, entry]
        times = times[times > -np.inf]
        places = np.unique(self.classes.around(times) if self.classes else times)
        places = places[places > -np.inf]
        at_risk = _reaching(last_seen, weights, places) - _reaching(entry, weights, places)
        alive = np.r_[1, fit.sf(places)]
        expected = np.maximum(at_risk, 0) * (1 - alive[1:] / np.maximum(alive[:-1], 1e-300))
        observed = np.bincount(places.searchsorted(last_seen[events]), weights[events], len(places))
        return Tally(np.r_[places[0], places], observed, expected)


def _reaching(times: Array, weights: Array, places: Array) -> Array:
    """For the cell before each place, the weight of the times beyond it. One within it counts for the part passed."""
    cell = np.minimum(places.searchsorted(times), len(places) - 1)
    part = np.where(cell > 0, np.interp(times, places, np.arange(len(places))) - cell + 1, times > -np.inf)
    ended = np.bincount(cell, weights, len(places))
    return ended[::-1].cumsum()[::-1] - ended + np.bincount(cell, weights * part, len(places))


def follow_up_of(observations: Observations) -> FollowUp | None:
    """The design, if the rows are open to the right or else all exact, or all in classes that do not overlap."""
    counted = replace(observations, weights=np.rint(np.asarray(observations.weights) * observations.size.n))
    rows, remark = (counted, "") if counted.rounded else _with_cells_of_ties(counted)
    if rows is None:
        return None
    rows = replace(as_intervals(rows), stated_size=None)
    rows = replace(rows, right=np.where(observations.right == np.inf, np.inf, rows.right))
    if observations.rounded:
        rows = _with_one_lowest_class(rows, (observations.left < observations.right) & (rows.right < np.inf))
    events = rows.right < np.inf
    if (rows.left == -np.inf)[~events].any() or not events.any():
        return None
    left, right = rows.left[events], rows.right[events]
    if (left == right).any():
        return FollowUp(rows, None) if (left == right).all() else None
    classes = Classes.of(
        left, right, np.full(len(left), -np.inf) if rows.entry is None else rows.entry[events]
    )
    return FollowUp(rows, classes, remark) if classes else None


def _with_cells_of_ties(rows: Observations) -> tuple[Observations | None, str]:
    """Exact times with many ties, as rounded ones, and a remark that says so. None if the ties show no cells."""
    exact = rows.left == rows.right
    if not exact.any():
        return rows, ""
    events = without_noise(Sample(*pool(rows.left[exact], np.asarray(rows.weights)[exact])))
    tied = np.count_nonzero(events.weights > 1.5)
    if not tied or len(events.points) < 2:
        return rows, ""
    rounding = Rounding.for_cells(
        Sample(events.points, events.weights / events.weights.sum()), events.weights
    )
    if rounding.step:
        # Events at their own entry show that both were rounded alike. Otherwise each came some time before its record.
        alike = rows.entry is not None and (rows.left - rows.entry < rounding.step / 1000)[exact].any()
        rows = replace(rows, rounded="nearest" if alike else "up", resolution=rounding.step)
        return rows, f"The times are taken as rounded to steps of {rounding.step:.3g}."
    if tied <= FEW_TIES:
        return rows, ""
    if (rounding.low == rounding.high).any():
        return None, ""
    cell = ((events.points[1:] + events.points[:-1]) / 2).searchsorted(rows.left)
    high = rounding.high
    low = np.r_[rounding.low[0], np.maximum(rounding.low[1:], high[:-1])]  # lest rounding errors overlap
    rows = replace(
        rows, left=np.where(exact, low[cell], rows.left), right=np.where(exact, high[cell], rows.right)
    )
    return rows, "The times are taken as rounded."


def _with_one_lowest_class(rows: Observations, intervals: np.ndarray) -> Observations:
    """Rows below a detection limit make one class with the cells that they overlap."""
    floor = rows.left.min()
    starts = floor if rows.entry is None else np.maximum(rows.entry, floor)
    if not intervals.any() or (rows.left > starts)[intervals].any():
        return rows
    inside = rows.left < rows.right[intervals].max()
    top = rows.right[inside].max()
    if top == np.inf:
        return rows
    return replace(rows, left=np.where(inside, starts, rows.left), right=np.where(inside, top, rows.right))
