"""A spline's measure convolved with N(0, γ²).

Against Lebesgue measure each piece has a closed form. With u = (y − x)/γ and κ = slope·γ, its density at x is

    D = exp(φ(x) + κ²/2) [Φ(u − κ)]   between the piece's ends,

and its part of the distribution function is ([exp φ(y) Φ(−u)] + D) / slope. On a steep piece the first
factor overflows as the second underflows, so both are combined through Mills's ratio R, in logarithms. On a
nearly level piece the division by the slope is replaced by a series. Other references use quadrature.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
from scipy import special

from ..sample import Sample
from ..spline import Array
from .lebesgue import LEBESGUE, Lines
from .measure import Measure, quietly

LEVEL = 3e-3  # |κ| below which a piece counts as level
LOG_ROOT_TAU = 0.5 * math.log(2 * math.pi)
NODES, WEIGHTS = np.polynomial.legendre.leggauss(12)


def _mills(z: Array) -> Array:
    return math.sqrt(math.pi / 2) * special.erfcx(z / math.sqrt(2))


def _log_signed_sum(logs: Array, signs: Array | float) -> Array:
    """Over the first axis; −∞ where rounding leaves nothing positive."""
    top = np.maximum(logs.max(axis=0), -1e300)
    return top + np.log(np.maximum((signs * np.exp(logs - top)).sum(axis=0), 0))


def matching_bandwidth(sample: Sample, n: float, variance: float) -> float:
    """The γ that makes up the difference between the sample's variance (divisor n − 1) and the fit's."""
    own = sample.variance
    return math.sqrt(max(own * n / max(n - 1, 1e-9) - variance, 1e-16 * own))


class Smoothing:
    def __init__(self, measure: Measure, bandwidth: float) -> None:
        self.measure, self.bandwidth = measure, bandwidth
        self._lines = Lines(*(column[:, None] for column in measure.lines))
        self._ends = np.array([measure.low, measure.high])[:, :, None]

    @quietly
    def log_density(self, x: Array) -> Array:
        if self.measure.reference != LEBESGUE:
            return self._in_parts(
                x,
                lambda part: self._integrate(
                    part, lambda u: -u * u / 2 - LOG_ROOT_TAU - math.log(self.bandwidth)
                ),
                -np.inf,
                -np.inf,
            )
        return self._in_parts(
            x, lambda part: _log_signed_sum(self._piece_densities(part), 1.0), -np.inf, -np.inf
        )

    @quietly
    def log_tail(self, x: Array, side: int) -> Array:
        """The log of the mass above (+1) or below (−1) x."""
        limits = (self.measure.log_total, -np.inf)[::side]
        if self.measure.reference != LEBESGUE:
            return self._in_parts(
                x, lambda part: self._integrate(part, lambda u: special.log_ndtr(side * u)), *limits
            )
        return self._in_parts(x, lambda part: _log_signed_sum(self._piece_tails(part, side), 1.0), *limits)

    def cdf_and_density(self, x: Array) -> tuple[Array, Array]:
        """To absolute accuracy only, which is several times quicker. For a spline on a bounded support."""
        gamma, lines, ends = self.bandwidth, self._lines, self._ends
        kappa, u, heights = lines.slope * gamma, (ends - x) / gamma, np.exp(lines(ends))
        z = u - kappa
        outer = np.copysign(heights * np.exp(-u * u / 2) * special.erfcx(np.abs(z) / math.sqrt(2)), z) / 2
        peaked = np.signbit(z[0]) & ~np.signbit(z[1])
        density = outer[0] - outer[1] + np.where(peaked, np.exp(lines(x) + kappa * kappa / 2), 0.0)
        at_ends = heights * special.ndtr(-u)
        cdf = (at_ends[1] - at_ends[0] + density) / lines.slope
        if len(level := np.flatnonzero(np.abs(kappa) < LEVEL / 100)):
            cdf[level] = np.exp(self._level_tails(lines.take(level), ends[:, level], x, -1))
        return cdf.sum(axis=0), density.sum(axis=0)

    @staticmethod
    def _in_parts(x: Array, function: Callable[[Array], Array], at_left: float, at_right: float) -> Array:
        parts = [function(x[start : start + 512]) for start in range(0, len(x), 512)]
        return np.where(
            x < -1e150, at_left, np.where(x > 1e150, at_right, np.concatenate([np.zeros(0), *parts]))
        )

    def _piece_densities(self, x: Array) -> Array:
        gamma, lines, ends = self.bandwidth, self._lines, self._ends
        kappa, u = lines.slope * gamma, (ends - x) / gamma
        z = u - kappa
        outer = np.where(
            np.isinf(ends), -np.inf, lines(ends) - u * u / 2 - LOG_ROOT_TAU + np.log(_mills(np.abs(z)))
        )
        whole = np.where((z[0] < 0) & (z[1] >= 0), lines(x) + kappa * kappa / 2, -np.inf)
        sign = np.where(z < 0, -1.0, 1.0)
        return _log_signed_sum(
            np.array([whole, outer[0], outer[1]]), np.array([np.ones_like(whole), sign[0], -sign[1]])
        )

    def _piece_tails(self, x: Array, side: int) -> Array:
        lines, ends = self._lines, self._ends
        at_ends = np.where(
            np.isinf(ends), -np.inf, lines(ends) + special.log_ndtr(side * (ends - x) / self.bandwidth)
        )
        signs = np.array([-1, 1, -side])[:, None, None] * np.sign(lines.slope)
        tails = _log_signed_sum(np.array([*at_ends, self._piece_densities(x)]), signs) - np.log(
            np.abs(lines.slope)
        )
        if len(level := np.flatnonzero(np.abs(lines.slope) * self.bandwidth < LEVEL)):
            tails[level] = self._level_tails(lines.take(level), ends[:, level], x, side)
        return tails

    def _level_tails(self, lines: Lines, ends: Array, x: Array, side: int) -> Array:
        """The piece's own mass beyond x, less what the noise carries back over x, plus what it carries out."""
        middle = np.clip(x, ends[0], ends[1])
        inner, outer = ends[::side]
        own = LEBESGUE.log_mass(lines, np.minimum(middle, outer), np.maximum(middle, outer))

        def crossing(y: Array, direction: int) -> Array:
            """log ∫ exp(line) Φ(−|u|) from y on, away from x: a divided difference of R, by its series."""
            u, kappa = np.abs(y - x) / self.bandwidth, direction * lines.slope * self.bandwidth
            m = u - kappa / 2
            ratio = _mills(m)
            series = 1 - m * ratio + kappa * kappa / 24 * (m * m + 2 - m * (m * m + 3) * ratio)
            series = np.where(m > 200, (1 - 3 / (m * m) + 15 / m**4) / (u * (u - kappa)), series)
            return np.where(
                np.isinf(y), -np.inf, lines(y) - u * u / 2 - LOG_ROOT_TAU + np.log(series * self.bandwidth)
            )

        terms = [own]
        for direction, end in ((side, outer), (-side, inner)):
            terms += [np.where(end == middle, -np.inf, crossing(y, direction)) for y in (middle, end)]
        return _log_signed_sum(np.array(terms), np.array([1, -1, 1, 1, -1])[:, None, None])

    @cached_property
    def _mesh(self) -> Array:
        """Points between which the measure's density is tame: knots, quantiles and, towards zero, a grading."""
        scores = np.arange(-37, 37.1, 0.5)
        mesh = np.union1d(
            self.measure.quantile(special.ndtr(scores), special.ndtr(-scores)), self.measure.spline.knots
        )
        if self.measure.reference.lower == 0:
            least = 1e-17 * min(self.bandwidth, mesh[-1])
            mesh = np.union1d(mesh[mesh > least], np.geomspace(least, mesh[-1], 60))
        return mesh

    def _integrate(self, x: Array, log_kernel: Callable[[Array], Array]) -> Array:
        mesh, x = self._mesh, x[:, None]
        near = np.clip(x + self.bandwidth * np.arange(-39, 40, 2), mesh[0], mesh[-1])
        edges = np.sort(np.hstack((near, np.broadcast_to(mesh, (len(x), len(mesh))))))
        half = np.diff(edges)[:, :, None] / 2
        y = (edges[:, :-1, None] + half * (1 + NODES)).reshape(len(x), -1)
        logs = (
            self.measure.log_density(y)
            + np.log(half * WEIGHTS).reshape(y.shape)
            + log_kernel((y - x) / self.bandwidth)
        )
        rest = self.measure.log_cdf(mesh[:1]) + log_kernel((mesh[0] - x) / self.bandwidth)
        return _log_signed_sum(np.hstack((logs, rest)).T, 1.0)

    @quietly
    def quantile(self, below: Array, above: Array) -> Array:
        result = np.where(below <= above, -np.inf, np.inf)
        for side, mass, chosen in ((-1, below, below <= above), (1, above, below > above)):
            if (chosen := chosen & (mass > 0)).any():
                result[chosen] = self._invert(mass[chosen], side)
        return result

    def _invert(self, mass: Array, side: int) -> Array:
        """Newton's method on the log of a tail, inside a bracket from the quantiles of the two summands."""
        total = math.exp(self.measure.log_total)

        def bound(share: Array) -> Array:
            own = self.measure.quantile(*(total * share, total * (1 - share))[::-side])
            return own - side * self.bandwidth * special.ndtri(share)

        outer, inner = bound(mass / total / 2), bound(np.sqrt(mass / total))
        x, target, live = (outer + inner) / 2, np.log(mass), np.arange(len(mass))
        for _ in range(100):
            at = x[live]
            tail = self.log_tail(at, side)
            excess = tail - target[live]
            inner[live], outer[live] = (
                np.where(excess > 0, at, inner[live]),
                np.where(excess > 0, outer[live], at),
            )
            newton = at + side * excess * np.exp(tail - self.log_density(at))
            x[live] = np.where(
                (newton - inner[live]) * (newton - outer[live]) <= 0, newton, (inner[live] + outer[live]) / 2
            )
            if not len(live := live[(np.abs(excess) > 1e-9) & (x[live] != at)]):
                break
        return x

    def mode(self) -> float:
        """Zoom in on the highest of many points. The smoothed density is log-concave if the fit is."""
        levels = np.linspace(0.001, 0.999, 200) * math.exp(self.measure.log_total)
        x = np.union1d(self.measure.quantile(levels, levels[::-1]), self.measure.spline.knots)
        x = np.concatenate(([x[0] - self.bandwidth], x, [x[-1] + self.bandwidth]))
        for _ in range(7):
            heights = self.log_density(x)
            top = np.flatnonzero(heights >= heights.max() - 1e-13)
            x = np.linspace(x[max(top[0] - 1, 0)], x[min(top[-1] + 1, len(x) - 1)], 65)
        return float(x[32])
