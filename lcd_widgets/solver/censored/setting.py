"""The censored likelihood as a setting of the active-set loop.

The objective is Λ of Dümbgen, Rufibach and Schuhmacher (2014), equation (4.1). They reach it through EM, on
a fixed grid. Here the loop works on Λ itself, and three things differ from complete data:

- Λ is not concave and can be flat, so Newton's step needs a safeguard (`Censored.solve`).
- A knot may belong between two end points (their Theorem 3.5), so knots slide instead of keeping to a grid.
- The support is unknown, so its ends move in and out (`Censored.rearrange`).

EM takes its start and its final check of optimality from this setting too.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy.linalg import lapack

from ..measures.measure import quietly
from ..setting import Candidate, Newton
from ..sliding import EndWeights, Local, Sliding, at_ends, best_of_each_piece
from ..spline import Array, Spline
from ..steps import Step
from . import domain, hessian, rare
from .expectation import Cure, Expectation
from .gain import Gain
from .rows import Rows
from .sides import LEFT, RIGHT, inward, outermost

# All of these are chosen.
FIRST_CUT = 0.02  # the most mass that a cautious first cut takes, as a share of an average row's weight
FIRST_CUT_ROWS = 300  # with more rows than this, that mass shrinks no further
RIDGE = 1e-12  # relative; keeps the metric positive definite in spite of rounding
LEAST_METRIC = 1e-100  # does the same for a piece whose mass underflows
LEAST_CURVATURE = 1e-9  # prevents 0/0 along a flat direction at the optimum
KNOT_MARGIN = 100  # a knot is added for a gain this many times below the tolerance
END_MARGIN = 10  # the same for moving an end outward
LEAST_UNIT = 1e-4  # of the gap; the tolerance times less would be lost in the gradient's rounding
TERM_ROUNDING = 4e-15  # about twenty rounding errors for each unit of the objective's terms

# The loop looks for knots at a decrement of ROUGH / (m + ROUGH_OFFSET)^ROUGH_POWER, for m rows: more rows reveal
# smaller kinks, and need a finer solution. The rule is empirical.
ROUGH = 0.01
ROUGH_OFFSET = 30
ROUGH_POWER = 1.5


class Censored(Sliding):
    """The rows and the cure fraction, with what the loop asks of them."""

    sign = -1
    tolerance = 1e-7  # chosen: near √ε, below which a gradient's gain is lost in the rounding of Λ
    patience = 6  # chosen: Newton steps can creep towards a cut, so the ends soon get their turn
    least_promise = 0.0  # the first-order gain from a cut that makes it worth a trial
    most_rounds = 300  # chosen, to bound the wait

    def __init__(self, rows: Rows, cure: Cure, *, eager: bool = False) -> None:
        """Unless `eager`, the first cuts of the support take only what the fit has all but emptied."""
        self.rows = rows
        self.cure = cure
        self.scale = rows.scale
        self.unit = max(rows.information, LEAST_UNIT)  # gradients and gains are measured against this
        self.rough = rows.information * ROUGH / (len(rows) + ROUGH_OFFSET) ** ROUGH_POWER
        self._most_cut = np.inf if eager else rows.information * FIRST_CUT / min(len(rows), FIRST_CUT_ROWS)
        self._exact = EndWeights(rows.exact)
        self._state: Expectation | None = None
        self._expanded: Expectation | None = None
        self._gain: Gain | None = None
        self._largest_gain = 0.0

    @cached_property
    def narrowest(self) -> dict[int, float]:
        """How far in each end of the support can move."""
        return {side: domain.narrowest(self.rows, self.cure, side) for side in (LEFT, RIGHT)}

    def state(self, spline: Spline) -> Expectation:
        """The likelihood at a spline. The loop asks several things of each, and returns to one if a trial fails."""
        for known in (self._state, self._expanded):
            if known and known.spline is spline:
                return known
        self._state = Expectation(self.rows, spline, self.cure)
        return self._state

    def gain(self, spline: Spline) -> Gain:
        """H, the gain from a new kink, between the rows' end points."""
        if not self._gain or self._gain.state.spline is not spline:
            self._gain = Gain(self.state(spline), self.rows.ends)
        return self._gain

    def gain_on(self, state: Expectation, points: Array) -> tuple[Array, Array]:
        """These points, the end points and the nodes, as far as they are within the support, and H at each."""
        gain = Gain(state, np.union1d(self.rows.ends, points))
        return gain.cells.edges, gain.height

    def start(self, grid: Array) -> Spline:
        """A tent on the widest support, with its top at the grid point nearest to the imputed median."""
        rows = self.rows
        if rows.rare:
            return rare.start(rows, self.cure)
        median = rows.imputed.points[rows.imputed.middle]
        top = grid.item(np.abs(grid - median).argmin())
        low = domain.widest(rows, self.cure, LEFT)
        high = domain.widest(rows, self.cure, RIGHT)
        left_tail, right_tail = math.isinf(low), math.isinf(high)
        if left_tail:
            low = domain.anchor(rows, LEFT)
        if right_tail:
            high = domain.anchor(rows, RIGHT)
        nodes = sorted({low, top, high})
        values = [-abs(node - top) / (2 * rows.scale) for node in nodes]
        spline = Spline(nodes, values, (left_tail, right_tail))
        return spline.shifted(math.log1p(-(self.cure or 0)) - math.log(self.state(spline).mass))

    def moved(self, spline: Spline, direction: list[float], step: float) -> Spline:
        trial = spline.moved(direction, step)
        return rare.with_mass_one(self.rows, trial, self.cure) if self.rows.rare else trial

    def admit(self, spline: Spline) -> Spline:
        """If events are rare: with straight tails and mass one, for the reasons in `rare`."""
        if not self.rows.rare:
            return spline
        return rare.with_mass_one(self.rows, rare.with_straight_tails(self.rows, spline), self.cure)

    def newton(self, spline: Spline) -> Newton:
        """The step on fixed knots, with its residual measured against `unit`."""
        objective, direction, decrement, residual = super().newton(spline)
        return Newton(objective, direction, decrement, residual / self.unit)

    def objective(self, spline: Spline) -> float:
        state = self.state(spline)
        if not state.proper:
            return -math.inf
        if not len(self.rows.exact.points):
            return state.of_intervals
        return state.of_intervals + float(self._exact(spline.nodes).dot(at_ends(spline.values)))

    @quietly
    def expand(self, spline: Spline) -> Local | None:
        state = self.state(spline)
        if not state.proper:
            return None
        self._expanded = state
        if self._gain and self._gain.state is not state:
            self._gain = None  # the loop has moved on, and can use the memory
        local = hessian.expansion(state)
        if not len(self.rows.exact.points):
            return local
        gradient = local.gradient + self._exact(spline.nodes)
        return Local(self.objective(spline), gradient, local.curvature, local.metric)

    def solve(self, spline: Spline, local: Local, basis: Array, extra: Array | float) -> Array:
        """Newton's step, made to climb where Λ is flat or convex.

        The generalised eigenvalues measure each direction's curvature against the complete-data one. Taking
        their size turns a step towards a saddle into one away from it. Adding the gradient's norm keeps the
        step's length in the metric below one, and fades near the optimum, where Newton's speed is wanted.
        """
        curvature = basis.T.dot(local.curvature).dot(basis)
        metric = basis.T.dot(local.metric).dot(basis)
        gradient = local.gradient.dot(basis)
        sizes = _diagonal(metric)
        sizes += RIDGE * sizes + (np.abs(extra) + LEAST_METRIC)
        if isinstance(extra, np.ndarray):
            _diagonal(curvature)[:] += extra
        values, vectors, failed = lapack.dsygv(curvature, metric)
        if failed:
            return gradient / sizes  # a scaled gradient still climbs
        along = gradient.dot(vectors)
        damping = math.sqrt(along.dot(along)) + LEAST_CURVATURE * self.unit
        return vectors.dot(along / (abs(values) + damping))

    def stiffness(self, spline: Spline) -> Array:
        """The E-step's density less the fit's, at each knot. One on an exact value stays: Λ has a corner there."""
        state = self.state(spline)
        knots = np.array(spline.nodes[1:-1])
        exact = self.rows.exact.points
        stiffness = (state.pressure(knots, RIGHT) - state.level) * np.exp(spline.values[1:-1])
        if len(exact):
            stiffness[exact.take(exact.searchsorted(knots), mode="clip") == knots] = np.nan
        if self.rows.rare:  # and so does one at which a tail begins: further out, no row would notice it
            stiffness[np.isin(knots, self.rows.ends[[0, -1]])] = np.nan
        return stiffness

    def rearrange(self, spline: Spline, *, slide: bool) -> Iterator[Step]:
        """Slide the knots, if invited to. Then cut each end of the support, or else extend it."""
        if slide:
            for step in self.slide(spline):
                spline = step.spline
                yield step
        for side in (RIGHT, LEFT):
            if moved := self._reduced(spline, side) or self._extended(spline, side):
                spline = moved.spline
                yield moved

    def _reduced(self, spline: Spline, side: int) -> Step | None:
        """Cut where the fit's surplus over the E-step is largest, or else nearer to the end.

        The paper's (4.7) and (4.8) take one cell at a time, which is slow with thousands of cells. To first
        order a cut gains the surplus beyond it; Λ itself then decides.
        """
        rows = self.rows
        limit = self.narrowest[side]
        if limit == domain.end_of(spline, side) or self._all_needed(spline, side):
            return None
        gain = self.gain(spline)
        edges, surplus = self._cuts(gain, side, limit)
        if not len(edges):
            return None
        to_match = gain.state.objective - self.rounding(spline)
        position = int(surplus.argmax())
        while position >= 0:
            if surplus[position] > 0:
                end = edges.item(position)
                trial = Expectation(rows, domain.ending_at(spline, rows, side, end), self.cure)
                if trial.objective >= to_match:
                    self._state = trial
                    self._most_cut *= 2  # so that caution costs only logarithmically many cuts
                    return Step("reduce", trial.spline, trial.objective, spline, changed=[end])
            position = (position - 1) // 2
        return None

    def _all_needed(self, spline: Spline, side: int) -> bool:
        """Whether the pressure at this end already shows that there is no surplus to cut.

        Between an end and the narrowest support rows only begin, going inward, so the pressure only rises.
        The exception is a row that may be cured, which can lie wholly beyond the right end; and a late entry.
        """
        if (side == RIGHT and self.cure != 0) or (side == LEFT and self.rows.late):
            return False
        state = self.state(spline)
        end = np.array([spline.nodes[outermost(side)]])
        return state.pressure(end, -side).item() >= state.level

    def _cuts(self, gain: Gain, side: int, limit: float) -> tuple[Array, Array]:
        """Where this end may be cut, from the outside in, and the surplus beyond each. None unless one is promising."""
        order = inward(side)
        edges = gain.cells.edges[1:-1]
        count = (
            len(edges) - edges.searchsorted(limit) if side == RIGHT else edges.searchsorted(limit, "right")
        )
        edges = edges[order][:count]
        surplus = gain.surplus[order][:count].cumsum()
        promising = surplus > self.least_promise
        if promising.any():
            ends = self.rows.ends
            allowed = np.exp(gain.cells.log_mass[order][:count]).cumsum() <= self._most_cut
            # The support can be taken to end at an end point of a row (Theorem 3.5 (i)), not at a mere knot.
            allowed &= ends.take(ends.searchsorted(edges), mode="clip") == edges
            if promising[allowed].any():
                return edges[allowed], surplus[allowed]
        return edges[:0], surplus[:0]

    def _extended(self, spline: Spline, side: int) -> Step | None:
        """Move this end outward, if mass is missing beyond it and a wider support raises Λ."""
        state = self.state(spline)
        if not self._missing(state, side) > self.tolerance / END_MARGIN:
            return None
        least = 4 * self.rounding(spline)  # well above what a cut may lose, lest the two take turns
        wider = domain.extended(state, self.cure, self.rows.ends, side, least)
        if not wider:
            return None
        self._state = wider
        end = domain.end_of(wider.spline, side)
        return Step("extend", wider.spline, wider.objective, spline, changed=[end])

    def _missing(self, state: Expectation, side: int, *, one_cell: bool = False) -> float:
        """The first-order gain from moving this end outward: by a typical length, or at most to the next end point."""
        demand = domain.demand(state, self.cure, side)
        if demand <= 0:
            return 0.0
        beyond = side * (self.rows.ends - domain.end_of(state.spline, side))
        length = beyond[beyond > 0].min(initial=self.scale) if one_cell else self.scale
        density = math.exp(state.spline.values[outermost(side)])
        return demand * min(density * float(length), 1) / self.unit

    @quietly
    def candidates(self, spline: Spline, *, thorough: bool) -> list[Candidate]:
        """The search tries every cell, so it is always thorough. It notes the largest gain for `gap`."""
        gain = self.gain(spline)
        knots, gains = gain.peaks()
        # H is a length. The fit may be much narrower than the rows, and then sets the unit.
        _, variance = gain.state.measure.mean_and_variance
        length = min(self.scale, math.sqrt(variance)) * self.unit
        self._largest_gain = float(np.fmax.reduce(gains, initial=0.0)) / length
        return self._worth_adding(spline, knots, gains, self.tolerance / KNOT_MARGIN * length)

    def _worth_adding(self, spline: Spline, knots: Array, gains: Array, threshold: float) -> list[Candidate]:
        """Of the peaks of H, those that become knots. `Polishing` has a finer rule."""
        return best_of_each_piece(spline, knots, gains, threshold)

    def gap(self, spline: Spline, newton: Newton, candidates: list[Candidate]) -> float:
        """The largest first-order gain left: in the values, from a new knot, or from a wider support."""
        state = self.state(spline)
        missing = [self._missing(state, side, one_cell=True) for side in (LEFT, RIGHT)]
        return max(newton.residual, self._largest_gain, *missing)

    def finish(self, spline: Spline) -> Spline:
        """Scaled to satisfy (2.1), which can only raise Λ: see the lines before Lemma 4.1."""
        state = self.state(spline)
        return spline.shifted(-math.log(state.mass + state.cure)).tidied()

    def rounding(self, spline: Spline) -> float:
        """As for complete data, with a term for the logarithms of the rows' probabilities."""
        size = abs(max(spline.values)) + len(spline.nodes) + math.log(2 + len(self.rows.left))
        return TERM_ROUNDING * size


def _diagonal(matrix: Array) -> Array:
    """A view of the diagonal of a contiguous matrix that can be written to, unlike `matrix.diagonal()`."""
    return matrix.ravel()[:: len(matrix) + 1]
