"""From the stretches that the scan has found to a diagnosis.

One fault disturbs a fit in several places: beside a spike the fit is too high, and at both of two groups it is
too low. So a stretch is named by how the data in it compare with the data beside it, and its echoes are dropped.
"""

from __future__ import annotations

import numpy as np

from ...solver.sample import Sample
from .cells import Cells
from .evidence import Finding
from .scan import Scan
from .writing import Writer

# These are judgements of what each word should mean. None affects the p-value.
HEAP = 0.6  # the share of a stretch's excess that one value holds
LONE = 5.0  # its count, over that of any other value
SPIKE = 2.0  # its density, over that of the data beside it
EMPTY = 0.3  # a hole's share of what the fit expects
NARROW = 0.6  # a spike or a hole is at most this wide, in the data's mean distances from their median
VALLEY = 1.25  # the density of the lower of two groups, over that between them
SMALLEST_GROUP = 0.04  # as a share
FEWEST = 5  # observations in a group or a lone heap
SHARP = 4.0  # standard errors by which a spike or a hole differs from the data beside it
CLEAR = 2.0  # the same, for a valley
MOST = 4  # findings


def read(cells: Cells, n: float, scanned: Scan, limit: float, tails: bool) -> list[Finding]:
    """`limit` is the score that few resamples reach, and `tails` whether the fit lacks too much variance."""
    reader = _Reader(cells, n, scanned)
    too_many = scanned.data > scanned.fit
    stretches = strongest(scanned, scanned.score > limit)
    named = {each: reader.excess(each) if too_many[each] else reader.lack(each) for each in stretches}
    heaps = [finding for finding in named.values() if finding and finding.kind == "heap"]
    found = [] if heaps else reader.lone_heap()
    heaps += found
    for stretch, finding in named.items():
        peaks = heaps + [each for each in found if each.kind == "spike"]
        is_new = finding and not any(_repeats(finding, each) for each in found)
        if finding and is_new and not reader.echoes(stretch, peaks):
            found.append(finding)
    if not found:  # a shallow valley may show in the variance only
        lacking = strongest(scanned, scanned.data < scanned.fit)[:1]
        found = [finding for stretch in lacking if (finding := reader.lack(stretch))]
    if tails and not any(map(reader.explains_the_variance, found)):
        found += reader.tails()
    return found[:MOST] or [reader.misfit(int(scanned.score.argmax()))]


def strongest(scanned: Scan, eligible: np.ndarray) -> list[int]:
    """The best stretch, then the best of those that do not overlap it, and so on."""
    chosen: list[int] = []
    while eligible.any() and len(chosen) < 2 * MOST:
        chosen.append(best := int(np.where(eligible, scanned.score, -np.inf).argmax()))
        eligible = eligible & ((scanned.high <= scanned.low[best]) | (scanned.low >= scanned.high[best]))
        eligible[best] = False
    return chosen


def _repeats(one: Finding, other: Finding) -> bool:
    """Two parts of one valley, say, or the peak of a group that is already known."""
    if (one.kind, other.kind) == ("spike", "second group"):
        return True
    apart = max(one.low - other.high, other.low - one.high)
    return one.kind == other.kind and apart <= max(one.high - one.low, other.high - other.low)


class _Reader:
    """Names the scan's stretches, each of which is given by its position in the scan."""

    def __init__(self, cells: Cells, n: float, scanned: Scan) -> None:
        self.cells, self.n, self.scanned = cells, n, scanned
        self.places, self.levels = cells.edges()
        self.spread = Sample(cells.values, cells.weights).spread
        self.writer = Writer(self.spread)

    def _density(self, low: float, high: float) -> float:
        return float(np.diff(np.interp([low, high], self.places, self.levels))[0] / (high - low))

    def _counts(self, stretch: int) -> str:
        data, fit = self.n * self.scanned.data[stretch], self.n * self.scanned.fit[stretch]
        return f"{self.writer.values(data)} where the fit expects {fit:,.0f}"

    def echoes(self, stretch: int, peaks: list[Finding]) -> bool:
        """A peak lifts the fit all around it, and makes a hole of the empty stretch that leads up to it."""
        low, high, data, fit, _ = (column[stretch] for column in self.scanned)
        near = any(max(low - peak.high, peak.low - high) < high - low for peak in peaks)
        return bool(peaks) and data < fit and (near or data > EMPTY * fit)

    def explains_the_variance(self, finding: Finding) -> bool:
        values = self.cells.values
        share = self.cells.weights @ ((values >= finding.low) & (values <= finding.high))
        return finding.kind in ("second group", "hole") or bool(share > SMALLEST_GROUP)

    def _contrast(self, share: float, width: float, density: float, other_width: float) -> float:
        """By how many standard errors two stretches' densities differ. A count's root has the error ½."""
        roots = np.sqrt(self.n * np.array([share / width, density]))
        return float(2 * abs(roots[0] - roots[1]) / np.sqrt(1 / width + 1 / other_width))

    def _heap(self, position: int) -> Finding:
        value, share = float(self.cells.values[position]), self.cells.weights[position]
        text = f"A heap at {value:.10g}: {self.writer.values(share * self.n)} ({share:.0%}) are exactly that."
        return Finding(value, value, text, "heap")

    def lone_heap(self) -> list[Finding]:
        """At an end of the data the fit can rise to a heap, and then the scan sees only the gap beside it."""
        second, top = self.cells.weights.argsort()[-2:]
        share, other = self.cells.weights[[top, second]]
        return [self._heap(top)] if share >= max(FEWEST / self.n, LONE * other) else []

    def excess(self, stretch: int) -> Finding | None:
        """Too many values are a heap or a spike, unless they are just the top of a group."""
        low, high, data, fit, _ = (float(column[stretch]) for column in self.scanned)
        values, weights = self.cells.values, self.cells.weights
        inside = np.flatnonzero((values >= low) & (values <= high))
        top = inside[weights[inside].argmax()]
        beside = np.r_[weights[max(top - 1, 0) : top], weights[top + 1 : top + 2]].max()
        if weights[top] >= max(HEAP * (data - fit), 2.5 / self.n) and weights[top] > 1.5 * beside:
            return self._heap(top)
        width = high - low
        around = max(self._density(low - 2 * width, low), self._density(high, high + 2 * width))
        if width > NARROW * self.spread or data / width < SPIKE * around:
            return None
        if self._contrast(data, width, around, 4 * width) < SHARP:
            return None
        text = f"A spike {self.writer.between(low, high)}: {self._counts(stretch)}."
        return Finding(low, high, text, "spike")

    def lack(self, stretch: int) -> Finding | None:
        """Too few values are a hole or the valley between two groups, unless they are in a tail."""
        low, high, data, fit, _ = (float(column[stretch]) for column in self.scanned)
        below, up_to = np.interp([low, high], self.places, self.levels)
        smaller = min(below, 1 - up_to)
        if smaller < max(SMALLEST_GROUP, FEWEST / self.n):
            return None
        width = high - low
        where = self.writer.between(low, high)
        if data < EMPTY * fit and width < NARROW * self.spread:
            around = min(self._density(low - 2 * width, low), self._density(high, high + 2 * width))
            if data / width < around and self._contrast(data, width, around, 4 * width) > SHARP:
                return Finding(low, high, f"A hole {where}: {self._counts(stretch)}.", "hole")
        peak, peak_width = min(self._peak(0, below), self._peak(up_to, 1))
        if peak < VALLEY * data / width or self._contrast(data, width, peak, peak_width) < CLEAR:
            return None  # the data thin out here for good: that is a tail
        if data < EMPTY * fit and width < NARROW * self.spread / 2:
            return None
        side = "below" if below < 1 - up_to else "above"
        text = (
            f"A second group: the data thin out {where} ({self._counts(stretch)}), and about "
            f"{smaller + data / 2:.0%} lie {side}."
        )
        return Finding(low, high, text, "second group")

    def _peak(self, start: float, stop: float) -> tuple[float, float]:
        """The density and the width of the densest half of the data between two levels."""
        firsts = np.linspace(start, (start + stop) / 2, 20)
        half = (stop - start) / 2
        lows, highs = np.interp([firsts, firsts + half], self.levels, self.places)
        width = max(float((highs - lows).min()), 1e-300)
        return half / width, width

    def tails(self) -> list[Finding]:
        """The sides whose outer values lie furthest beyond the bulk, the longer first."""
        share = max(0.025, 1.5 / self.n)
        first, last = self.cells.values[[0, -1]].tolist()
        low, middle, high = np.interp([share, 0.5, 1 - share], self.levels, self.places).tolist()
        left = middle - first, "left", first, max(low, first)
        right = last - middle, "right", min(high, last), last
        sides = sorted([left, right], reverse=True)
        text = "A heavy {} tail: values {} lie further out than the shape allows."
        return [
            Finding(start, stop, text.format(side, self.writer.between(start, stop)), "heavy tail")
            for reach, side, start, stop in sides
            if reach > 0.6 * sides[0][0]
        ]

    def misfit(self, stretch: int) -> Finding:
        low, high = float(self.scanned.low[stretch]), float(self.scanned.high[stretch])
        text = f"The fit is off {self.writer.between(low, high)}: {self._counts(stretch)}."
        return Finding(low, high, text, "misfit")
