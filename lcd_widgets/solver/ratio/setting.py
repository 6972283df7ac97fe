"""The tail-inflation settings: a convex log-ratio θ to a Gaussian or gamma reference.

The gain from a kink at t is h(t) = Σ wᵢ (xᵢ − t)₊ − ∫ (x − t)₊ dP_θ, with h′ = 𝔽 − F_θ. It is concave
between observations, so a gap's one candidate is where F_θ passes the level of 𝔽.

The outer nodes only anchor the two tails. For the gamma reference the first piece is level, and its
anchor lies below zero, so that "θ does not fall" is one more kink that must not change sign.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np
from scipy.linalg import lapack

from .. import active_set
from ..active_set import Candidate, Newton
from ..measures.measure import Measure, quietly
from ..measures.tilted import Gamma, Gaussian
from ..sample import Sample
from ..sliding import EndWeights, Local, Sliding, best_of_each_piece, blocks, envelope, pieces_of
from ..spline import Array, Indices, Spline
from ..steps import Step

FIRST_BLOCKS, SUBDIVISION = 400, 16  # of the search for candidates


class Ratio(Sliding):
    sign = +1

    def __init__(self, sample: Sample, reference: Gaussian | Gamma) -> None:
        self.sample, self.reference = sample, reference
        self.scale = reference.deviation + sample.spread
        self.rough = 0.1 / (len(sample.points) + 30) ** 1.5
        self.flat_start = isinstance(reference, Gamma)
        low, high = sample.points.item(0), sample.points.item(-1)
        if isinstance(reference, Gamma):
            self.anchors = [-1 / reference.rate, 2 * high + 1 / reference.rate]
            self.height = reference.rate * high + reference.shape * max(1, math.log(reference.shape))
        else:
            margin = max(reference.scale, high - low)
            self.anchors = [low - margin, high + margin]
            self.height = min(max(high - reference.loc, reference.loc - low) / reference.scale, 1e100) ** 2
        # θ and the reference's log-density, both of this height, cancel: that limits the accuracy.
        self.tolerance = max(1e-9, 1e-13 * self.height)
        self.threshold = max(2e-11, 4e-15 * self.height) * self.scale
        self._end_weights = EndWeights(sample)

    def start(self) -> Spline:
        """The best member of the reference's own family."""
        reference, (low, high), mean = self.reference, self.anchors, self.sample.mean
        if isinstance(reference, Gaussian):
            shift = (mean - reference.loc) / reference.scale
            values = [shift * ((x - reference.loc) / reference.scale - shift / 2) for x in (low, high)]
            return Spline([low, high], values, (True, True))
        if (stretch := mean * reference.rate / reference.shape) <= 1 + 1e-12:
            return Spline([low, high], [0.0, 0.0], (True, True))
        level, slope = -reference.shape * math.log(stretch), reference.rate * (1 - 1 / stretch)
        return Spline([low, 0.0, high], [level, level, level + slope * high], (True, True))

    def expand(self, spline: Spline) -> Local | None:
        self._measure = measure = Measure(spline, self.reference)
        log_mass, mean, variance = measure.moments
        nodes, mass, weights = np.array(spline.nodes), np.exp(log_mass), self._end_weights(spline.nodes)
        objective = float(weights @ np.repeat(spline.values, 2)[1:-1] - mass.sum() + 1)
        if not objective > -1e100:
            return None
        width, at = nodes[1:] - nodes[:-1], measure.lines.at
        to_left, to_right = (nodes[1:] - at - mean) / width, (at - nodes[:-1] + mean) / width
        variance = variance / (width * width)
        curvature = blocks(
            mass * (to_left**2 + variance),
            mass * (to_left * to_right - variance),
            mass * (to_right**2 + variance),
        )
        gradient = weights.copy()
        gradient[::2] -= mass * to_left
        gradient[1::2] -= mass * to_right
        return Local(objective, gradient, curvature, curvature)

    def solve(self, spline: Spline, local: Local, basis: Array, extra: Array | float) -> Array:
        matrix, gradient = basis.T @ local.curvature @ basis, local.gradient @ basis
        matrix.reshape(-1)[:: len(matrix) + 1] += extra + 1e-100
        step = _solve_positive(matrix, gradient)
        if not isinstance(self.reference, Gamma) or len(spline.nodes) == 2:
            return step
        # On badly placed knots the best last slope can be closer to the rate than floating point can say.
        # At the optimum the last piece's mean is at most xₘ, so a bound that keeps it below 2xₘ is harmless.
        steepest = self.reference.rate - self.reference.shape / self.anchors[1]
        room = max(
            steepest * (spline.nodes[-1] - spline.nodes[-2]) - (spline.values[-1] - spline.values[-2]), 0
        )
        if (basis[-1] - basis[-2]) @ step <= room:
            return step
        last, tied = int(basis[-1].argmax()), np.eye(len(step))
        tied[last] = basis[-2]
        tied = np.delete(tied, last, axis=1)
        step = tied @ _solve_positive(tied.T @ matrix @ tied, (gradient - room * matrix[last]) @ tied)
        step[last] += room
        return step

    def stiffness(self, spline: Spline) -> Array:
        knots = np.array(spline.nodes[1:-1])
        density = np.exp(spline.values[1:-1] + self.reference.log_density(knots))
        return np.where(knots > self.reference.lower, density, np.nan)

    def admit(self, spline: Spline) -> Spline:
        """A gamma ratio whose level piece has left the support gets a knot at zero instead."""
        nodes, values, _ = spline
        if not self.flat_start or (nodes[1] >= 0 and values[1] - values[0] <= 1e-13 * (1 + abs(values[0]))):
            return spline
        first, level = next(j for j, node in enumerate(nodes) if node > 0), float(spline(0.0))
        return Spline([nodes[0], 0.0, *nodes[first:]], [level, level, *values[first:]], spline.tails)

    def rearrange(self, spline: Spline, *, slide: bool) -> Iterator[Step]:
        if merged := self._merged(spline):
            yield merged
            spline = merged.spline
        if slide:
            yield from self.slide(spline)

    def _merged(self, spline: Spline) -> Step | None:
        """Leave out the pieces that hold no observation: θ stays the same on the data, and its mass falls."""
        counts = np.diff(self.sample.points.searchsorted(spline.nodes))
        if np.count_nonzero(counts) + (self.flat_start and spline.nodes[1] == 0) == len(counts):
            return None
        kept = [piece for piece, count in zip(pieces_of(spline), counts, strict=True) if count]
        if not (merged := envelope(kept, spline, self.sign)):
            return None
        local = self.local(merged := self.admit(merged))
        gone = sorted(set(spline.nodes) - set(merged.nodes))
        return Step("merge", merged, local.objective, spline, changed=gone) if local and gone else None

    def rounding(self, spline: Spline) -> float:
        return 4e-15 * (self.height + len(spline.nodes))

    def gap(self, spline: Spline, newton: Newton, candidates: list[Candidate]) -> float:
        return max(newton.residual, self._largest_gain / self.scale)

    def finish(self, spline: Spline) -> Spline:
        spline = spline.tidied()
        if self.flat_start and len(spline.nodes) == 2:
            return spline.with_values([0.0, 0.0])
        return spline.with_values([spline.values[1], *spline.values[1:]]) if self.flat_start else spline

    @quietly
    def gain(self, spline: Spline, t: Array) -> Array:
        """h at any points of the support."""
        return _Gain(self, spline)(t)[0]

    @quietly
    def candidates(self, spline: Spline, *, thorough: bool) -> list[Candidate]:
        gain = _Gain(self, spline)
        knots, gains = gain.peaks(self._gaps_worth_a_look(gain))
        self._largest_gain = float(gains.max(initial=0.0))
        return best_of_each_piece(spline, knots, gains, self.threshold)

    @quietly
    def peaks(self, spline: Spline) -> tuple[Array, Array]:
        """Every candidate, and h there."""
        gain, count = _Gain(self, spline), len(self.sample.points)
        surplus, levels = np.exp(gain.measure.log_sf(self.sample.points)), self.sample.tail[1:]
        return gain.peaks(np.arange(count - 1)[(surplus[:-1] > levels) & (surplus[1:] < levels)])

    def _gaps_worth_a_look(self, gain: _Gain) -> Indices:
        """Branch and bound: h′ is bounded on a block of observations by F_θ and 𝔽 at the block's ends."""
        points, tail, last = self.sample.points, self.sample.tail, len(self.sample.points) - 1
        stride = 1 if last <= 3 * FIRST_BLOCKS else -(-last // FIRST_BLOCKS)
        at = np.minimum(np.arange(0, last + stride, stride), last)[None, :]
        best = np.zeros(len(gain.measure.low))
        while True:
            x = points[at]
            height, survival = (values.reshape(at.shape) for values in gain(x.ravel()))
            starts, ends = at[:, :-1], at[:, 1:]
            most, least = survival[:, :-1] - tail[ends], survival[:, 1:] - tail[np.minimum(starts + 1, last)]
            rise = height[:, 1:] - height[:, :-1] - least * (x[:, 1:] - x[:, :-1])
            bound, piece = height[:, :-1] + most * rise / (most - least), gain.measure.piece_of(x)
            np.maximum.at(best, piece.ravel(), height.ravel())
            worth = (
                (most > 0)
                & (least < 0)
                & (ends > starts)
                & (bound >= best[piece[:, :-1]] - self.threshold / 2)
            )
            if stride == 1 or not worth.any():
                return starts[worth]
            stride = 1 if stride <= 2 * SUBDIVISION else -(-stride // SUBDIVISION)
            offsets = np.arange(0, (ends - starts).max() + stride, stride)
            at = np.minimum(starts[worth][:, None] + offsets, ends[worth][:, None])


def _solve_positive(matrix: Array, vector: Array) -> Array:
    for ridge in (1e-15, 1e-12, 1e-8, 1.0):
        _, solution, failed = lapack.dposv(matrix + ridge * np.diag(matrix.diagonal()), vector)
        if not failed:
            return solution
    return np.zeros(len(vector))


class _Gain:
    """h, less its interpolant between the knots, where it vanishes once θ is optimal on them."""

    def __init__(self, setting: Ratio, spline: Spline) -> None:
        self.sample, self.reference = setting.sample, setting.reference
        setting.local(spline)
        self.measure = measure = (
            setting._measure if setting._measure.spline is spline else Measure(spline, self.reference)
        )
        log_mass, mean, _ = measure.moments
        mass, low, lines = np.exp(log_mass), measure.low, measure.lines
        # Beyond the right end of each piece: the fit's mass, and its ∫ (x − end) dP.
        self.beyond, self.excess = np.zeros(len(mass)), np.zeros(len(mass))
        self.beyond[:-1] = mass[:0:-1].cumsum()[::-1]
        own = mass * (lines.at - low + mean)
        own[1:-1] += self.beyond[1:-1] * (low[2:] - low[1:-1])
        self.excess[:-1] = own[:0:-1].cumsum()[::-1]
        self.knots, self.at_knots = low[1:], self.sample.above_at(low[1:]) - self.excess[:-1]
        self.ends = np.append(low[1:], 0.0)
        self.excess -= self.reference.flux(lines, measure.high)
        # A line lies below θ, so its mass past its piece is under one and can be subtracted safely.
        self.overhang = self.reference.mass_above(lines, measure.high)
        self.means = self.reference.tilt(lines)[1]

    def __call__(self, t: Array) -> tuple[Array, Array]:
        """h and the fit's mass above t."""
        piece = self.measure.piece_of(t)
        lines, beyond = self.measure.lines.take(piece), self.beyond[piece]
        part = self.reference.mass_above(lines, t) - self.overhang[piece]
        gain = self.sample.above_at(t) - self.excess[piece] - beyond * (self.ends[piece] - t)
        gain -= (lines.at - t + self.means[piece]) * part + self.reference.flux(lines, t)
        return gain - np.interp(t, self.knots, self.at_knots) if len(self.knots) else gain, part + beyond

    def peaks(self, gaps: Indices) -> tuple[Array, Array]:
        """The maximum of h in each of these gaps, and at zero for the gamma reference."""
        sample = self.sample
        knots = self.measure.quantile(sample.cdf[gaps], sample.tail[gaps + 1])
        knots = knots[(knots > sample.points[gaps]) & (knots < sample.points[gaps + 1])]
        if self.reference.lower == 0:
            knots = np.concatenate(([0.0], knots))
        return knots, self(knots)[0]


def solve(setting: Ratio, *, textbook: bool) -> Iterator[Step]:
    return active_set.iterate(setting, setting.start(), textbook=textbook)
