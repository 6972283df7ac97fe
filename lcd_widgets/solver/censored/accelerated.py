"""The accelerated method for censored data: the active-set loop on the censored likelihood itself.

EM climbs a lower bound whose curvature is that of complete data, so it creeps wherever censoring has
hidden most of the information. Here Newton's method uses the true Hessian, knots slide, and the ends of
the support move in and out. The likelihood is not concave and can be flat. So each direction's
curvature, measured against the complete-data one, is taken by its size and raised by the gradient's norm.

The likelihood can also have several local maxima, which differ in their support. So the method runs
twice, inward from the widest support and outward from the narrowest, and keeps the better result.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from scipy.linalg import lapack

from .. import active_set
from ..active_set import Candidate, Newton
from ..measures.measure import quietly
from ..sliding import EndWeights, Local, Sliding, best_of_each_piece, blocks
from ..spline import Array, Spline
from ..steps import Step, run
from . import domain
from .expectation import Cure, Expectation
from .gain import Gain
from .rows import Rows

CHUNK = 2048  # rows at a time in the Hessian
MANY_ROWS, THINNING = 2000, 10  # a large sample starts from the fit to a part of it


class Censored(Sliding):
    sign = -1
    tolerance = 1e-7
    patience = 6
    most_rounds = 300

    def __init__(self, rows: Rows, cure: Cure, *, eager: bool = False) -> None:
        """Unless `eager`, the first cuts of the support take only what the fit has all but emptied."""
        self.rows, self.cure, self.scale = rows, cure, rows.scale
        self._most_cut = np.inf if eager else 0.02 / min(len(rows), 300)
        self.rough = 0.01 / (len(rows) + 30) ** 1.5
        self._exact = EndWeights(rows.exact)
        self._state: Expectation | None = None
        self._gain: Gain | None = None
        self._largest_gain = 0.0

    def state(self, spline: Spline) -> Expectation:
        if not self._state or self._state.spline is not spline:
            self._state = Expectation(self.rows, spline, self.cure)
        return self._state

    def gain(self, spline: Spline) -> Gain:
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
        top = grid.item(np.abs(grid - rows.imputed.points[rows.imputed.middle]).argmin())
        limits = [domain.widest(rows, self.cure, side) for side in (-1, 1)]
        low, high = (
            domain.anchor(rows, side) if math.isinf(end) else end
            for side, end in zip((-1, 1), limits, strict=True)
        )
        nodes = sorted({low, top, high})
        spline = Spline(
            nodes,
            [-abs(node - top) / (2 * rows.scale) for node in nodes],
            (math.isinf(limits[0]), math.isinf(limits[1])),
        )
        return spline.shifted(math.log1p(-(self.cure or 0)) - math.log(self.state(spline).mass))

    def expand(self, spline: Spline) -> Local | None:
        state, rows, count = self.state(spline), self.rows, len(self.rows.left)
        if not state.proper:
            return None
        nodes, piece, pieces = np.array(spline.nodes), state.piece, len(spline.nodes) - 1
        width, at = nodes[1:] - nodes[:-1], state.measure.lines.at
        per_width = (1 / width)[piece]
        # The means of the two basis functions: on each row's two parts, and then on the whole pieces.
        to_left = ((nodes[1:] - at)[piece] - state.mean) * per_width
        to_right = ((at - nodes[:-1])[piece] + state.mean) * per_width
        variance = state.variance * per_width * per_width
        parts, whole = slice(0, 2 * count), slice(2 * count, None)
        shares = np.exp(state.log_mass[parts].reshape(2, -1) - state.log_rows)
        outer, cross, expected, gradient = self._products(state, shares, to_left, to_right)
        mass = np.exp(state.log_mass[whole])
        spread = np.concatenate(((shares * rows.weights).ravel(), expected))
        moments = (
            to_left * to_left + variance,
            to_left * to_right - variance,
            to_right * to_right + variance,
        )
        spread_blocks = blocks(
            *(np.bincount(piece, spread * moment, pieces).astype(float) for moment in moments)
        )
        mass_blocks = blocks(*((1 + state.odds) * mass * moment[whole] for moment in moments))
        curvature = outer + mass_blocks - spread_blocks
        if self.cure is None and state.cure:  # it follows φ, which takes some of the curvature away
            cured = np.exp(math.log(state.cure) - state.log_rows[rows.open])
            curvature -= np.outer(cross, cross) / (rows.weights[rows.open] @ (cured * cured))
        exact = self._exact(spline.nodes)
        gradient += exact
        gradient[::2] -= (1 + state.odds) * mass * to_left[whole]
        gradient[1::2] -= (1 + state.odds) * mass * to_right[whole]
        objective = state.of_intervals + float(exact @ np.repeat(spline.values, 2)[1:-1])
        return Local(objective, gradient, curvature, (mass_blocks + spread_blocks) / 2)

    def _products(
        self, state: Expectation, shares: Array, to_left: Array, to_right: Array
    ) -> tuple[Array, Array, Array, Array]:
        """Sums over rows that involve the score u, the gradient of log P.

        They are Σ w u uᵀ, Σ w u (cure / P), the weight spread over each whole piece, and Σ w u.
        """
        rows, count, pieces = self.rows, len(self.rows.left), len(state.measure.low)
        outer, expected = np.zeros((2 * pieces, 2 * pieces)), np.zeros(pieces)
        cross, total = np.zeros((2, 2 * pieces))
        means = np.array([to_left, to_right])
        on_parts, on_pieces = means[:, : 2 * count].reshape(2, 2, count) * shares, means[:, 2 * count :].T
        for start in range(0, count, CHUNK):
            part = slice(start, start + CHUNK)
            first, last, weights = state.first[part], state.last[part], rows.weights[part]
            # Rows are in order, so a chunk of them touches only some of the pieces.
            low, high = (0, pieces) if state.odds else (first[0], last.max() + 1)
            touched, ends = np.arange(low, high)[:, None], slice(2 * low, 2 * high)
            factor, is_open = (first < touched) & (touched < last), rows.right[part] == np.inf
            whole = np.exp(np.minimum(state.log_mass[2 * count + touched] - state.log_rows[part], 600))
            whole *= factor + state.odds * is_open if state.odds else factor
            scores, row = whole[:, None, :] * on_pieces[low:high, :, None], np.arange(len(weights))
            scores[first - low, :, row] += on_parts[:, 0, part].T
            scores[last - low, :, row] += on_parts[:, 1, part].T
            scores = scores.reshape(-1, len(weights))
            weighted = scores * weights
            outer[ends, ends] += weighted @ scores.T
            total[ends] += scores @ weights
            expected[low:high] += whole @ weights
            if self.cure is None and state.cure:
                cured = np.exp(np.minimum(math.log(state.cure) - state.log_rows[part], 0))
                cross[ends] += weighted @ (is_open * cured)
        return outer, cross, expected, total

    def solve(self, spline: Spline, local: Local, basis: Array, extra: Array | float) -> Array:
        curvature, metric = basis.T @ local.curvature @ basis, basis.T @ local.metric @ basis
        diagonal = slice(None, None, len(metric) + 1)
        curvature.reshape(-1)[diagonal] += extra
        sizes = metric.reshape(-1)[diagonal]
        sizes += np.abs(extra) + 1e-12 * sizes + 1e-100
        values, vectors, failed = lapack.dsygv(curvature, metric)
        gradient = local.gradient @ basis
        if failed:
            return gradient / sizes
        along = gradient @ vectors
        return vectors @ (along / (np.abs(values) + math.sqrt(along @ along) + 1e-9))

    def stiffness(self, spline: Spline) -> Array:
        state, knots, exact = self.state(spline), np.array(spline.nodes[1:-1]), self.rows.exact.points
        stiffness = (state.pressure(knots, 1) - state.level) * np.exp(spline.values[1:-1])
        return np.where(
            exact.searchsorted(knots) < exact.searchsorted(knots, side="right"), np.nan, stiffness
        )

    def rearrange(self, spline: Spline, *, slide: bool) -> Iterator[Step]:
        if slide:
            for step in self.slide(spline):
                spline = step.spline
                yield step
        for side in (1, -1):
            if moved := self._reduced(spline, side) or self._extended(spline, side):
                spline = moved.spline
                yield moved

    def _reduced(self, spline: Spline, side: int) -> Step | None:
        """Cut where the fit's surplus over the E-step is largest, or else nearer to the end."""
        rows, limit = self.rows, domain.narrowest(self.rows, self.cure, side)
        if limit == domain.end_of(spline, side):
            return None
        gain = self.gain(spline)
        edges, surplus = gain.cells.edges[1:-1][::-side], gain.surplus[::-side][:-1].cumsum()
        small = np.exp(gain.cells.log_mass[::-side][:-1]).cumsum() <= self._most_cut
        allowed = np.flatnonzero(small & (side * edges >= side * limit))
        allowed = allowed[
            rows.ends[np.minimum(rows.ends.searchsorted(edges[allowed]), len(rows.ends) - 1)]
            == edges[allowed]
        ]
        edges, surplus = edges[allowed], surplus[allowed]
        if not len(edges) or surplus.max() <= 0:
            return None
        position, objective = int(surplus.argmax()), gain.state.objective - self.rounding(spline)
        while position >= 0:
            if surplus[position] > 0:
                trial = Expectation(
                    rows, domain.ending_at(spline, rows, side, edges.item(position)), self.cure
                )
                if trial.objective >= objective:
                    self._state, self._most_cut = trial, 2 * self._most_cut
                    return Step(
                        "reduce", trial.spline, trial.objective, spline, changed=[edges.item(position)]
                    )
            position = (position - 1) // 2
        return None

    def _extended(self, spline: Spline, side: int) -> Step | None:
        state = self.state(spline)
        if self._missing(state, side) > self.tolerance / 10 and (
            wider := domain.extended(state, self.cure, self.rows.ends, side, 4 * self.rounding(spline))
        ):
            self._state = wider
            return Step(
                "extend", wider.spline, wider.objective, spline, changed=[domain.end_of(wider.spline, side)]
            )
        return None

    def _missing(self, state: Expectation, side: int, *, one_cell: bool = False) -> float:
        """The first-order gain from moving this end outward: by a typical length, or at most to the next end point."""
        if (demand := domain.demand(state, self.cure, side)) <= 0:
            return 0.0
        beyond = side * (self.rows.ends - domain.end_of(state.spline, side))
        length = beyond[beyond > 0].min(initial=self.scale) if one_cell else self.scale
        return demand * min(math.exp(state.spline.values[-(side > 0)]) * float(length), 1)

    @quietly
    def candidates(self, spline: Spline, *, thorough: bool) -> list[Candidate]:
        gain = self.gain(spline)
        knots, gains = gain.peaks()
        length = min(self.scale, math.sqrt(gain.state.measure.mean_and_variance[1]))
        self._largest_gain = float(np.fmax.reduce(gains, initial=0.0)) / length
        return best_of_each_piece(spline, knots, gains, self.tolerance / 100 * length)

    def gap(self, spline: Spline, newton: Newton, candidates: list[Candidate]) -> float:
        return max(
            newton.residual,
            self._largest_gain,
            *(self._missing(self.state(spline), side, one_cell=True) for side in (-1, 1)),
        )

    def finish(self, spline: Spline) -> Spline:
        state = self.state(spline)
        return spline.shifted(-math.log(state.mass + state.cure)).tidied()

    def rounding(self, spline: Spline) -> float:
        return 4e-15 * (abs(max(spline.values)) + len(spline.nodes) + math.log(2 + len(self.rows.left)))


def _warm_start(setting: Censored) -> Spline:
    """A spline on the widest support."""
    rows, cure = setting.rows, setting.cure
    plain = setting.start(rows.ends)
    if len(rows) <= MANY_ROWS:
        return plain
    part = Rows(*(column[THINNING // 2 :: THINNING] for column in rows.columns()))
    if len(part.exact.points) == 1 or not part.earliest_end < part.latest_start:
        return plain  # it may have no estimate
    coarse = Censored(part, cure, eager=True)
    coarse.tolerance, coarse.most_rounds = 1e-2, 10
    spline = run(active_set.iterate(coarse, _warm_start(coarse)), keep=False)[-1].spline
    for side in (1, -1):
        end, rise = domain.widest(rows, cure, side), side * spline.slopes()[-(side > 0)]
        spline = domain.ending_at(spline, rows, side, end, max(rise + 0.5 / rows.scale, 0))
    return spline if setting.state(plain).objective < setting.state(spline).objective else plain


def _until_it_joins(steps: Iterator[Step], known: Step) -> Iterator[Step]:
    """A run that has come to the support of a known optimum, and nearly to its height, will end there."""
    for step in steps:
        yield step
        near = known.objective - 1e-4 < step.objective <= known.objective + 1e-9
        if (
            near
            and step.kind == "add"
            and known.kind == "optimal"
            and step.spline.domain == known.spline.domain
        ):
            return


def solve(setting: Censored) -> Iterator[Step]:
    rows, cure = setting.rows, setting.cure
    wide = narrow = _warm_start(setting)
    for step in active_set.iterate(setting, wide):
        if step.kind not in ("optimal", "stopped"):
            yield step
    for side in (1, -1):
        if (end := domain.narrowest(rows, cure, side)) != domain.end_of(wide, side):
            narrow = domain.ending_at(narrow, rows, side, end)
    if narrow is not wide:
        second = active_set.iterate(Censored(rows, cure, eager=True), narrow)
        other = run(_until_it_joins(second, step), keep=False)[-1]
        if other.kind in ("optimal", "stopped") and other.objective > step.objective + (
            1e-9 if step.kind == "optimal" else -1e-13
        ):
            yield Step("restart", other.spline, other.objective, step.spline)
            step = other
    yield step
