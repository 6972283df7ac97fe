"""What the tail-inflation settings share: a convex log-ratio θ to a reference distribution M.

The problem is from Dümbgen, Mösching and Strähl, "Active set algorithms for estimating shape-constrained
density ratios" (arXiv 1808.09340): maximise

    L(θ) = Σ wᵢ θ(xᵢ) − ∫ exp θ dM + 1

over convex θ. The maximiser is a linear spline with at most one knot in each gap between observations.
Its outer pieces go on for ever, so a spline's outer nodes are no knots: they only anchor the two tails.

We depart from the textbook method, which adds one knot a round and never moves it, in three ways.

- Two knots in one gap make the Hessian ill-conditioned, so they are merged, which always raises L.
- In the fast form, knots slide (see `sliding`). Otherwise a knot reaches its place only through a long
  series of additions and drops.
- Gaps that cannot hold the best new knot of their piece are passed over (see `search`).
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.linalg import lapack

from .. import active_set
from ..active_set import Candidate, Newton
from ..measures.measure import Measure, quietly
from ..measures.tilted import Gamma, Gaussian
from ..sample import Sample
from ..sliding import (
    LEFT_ENDS,
    RIGHT_ENDS,
    EndWeights,
    Local,
    Sliding,
    at_ends,
    best_of_each_piece,
    blocks,
    envelope,
    pieces_of,
)
from ..spline import Array, Spline
from ..steps import Step
from . import search
from .gain import Gain

# θ and the reference's log-density cancel, so rounding errors grow with their size, the `height`. The
# limits that follow from it are empirical margins over the machine epsilon of 2.2e-16, not proven bounds.
ROUNDING = 4e-15  # of the objective and of a gain, for each unit of height: about 20 epsilons
TOLERANCE = 1e-9  # the optimality gap of a converged fit, as for a log-concave density
TOLERANCE_PER_HEIGHT = 1e-13  # 25 times the rounding, so that it can be reached
LEAST_GAIN = TOLERANCE / 50  # that earns a knot, in units of `scale`; so a fit ends well within tolerance

# The fast form looks for knots once the decrement is under ROUGH / (m + ROUGH_OFFSET)^ROUGH_POWER, for m
# points. The rule is empirical, and does not set the accuracy: the last round is always exact.
ROUGH = 0.1
ROUGH_OFFSET = 30
ROUGH_POWER = 1.5

HOPELESS = -1e100  # an objective that counts as −∞, well before sums of its terms could overflow
LEAST_CURVATURE = 1e-100  # any tiny number: it keeps a piece whose mass underflows from a zero pivot
RIDGES = (1e-15, 1e-12, 1e-8, 1.0)  # shares of the diagonal, from a few epsilons up to doubling it


class Ratio(Sliding):
    """The part that holds for any reference. `GaussianRatio` and `GammaRatio` complete it.

    `anchors` are the two outer nodes of every spline. `height` is the rough size of the reference's
    log-density at the data.
    """

    sign = +1
    boundary_knots: tuple[float, ...] = ()  # places outside the data's gaps where a knot may sit

    def __init__(
        self, sample: Sample, reference: Gaussian | Gamma, anchors: list[float], height: float
    ) -> None:
        self.sample = sample
        self.reference = reference
        self.anchors = anchors
        self.height = height
        self.scale = reference.deviation + sample.spread
        self.rough = ROUGH / (len(sample.points) + ROUGH_OFFSET) ** ROUGH_POWER
        self.tolerance = max(TOLERANCE, TOLERANCE_PER_HEIGHT * height)
        self.threshold = max(LEAST_GAIN, ROUNDING * height) * self.scale
        self._end_weights = EndWeights(sample)
        self._measure: Measure | None = None
        self._largest_gain = 0.0

    def start(self) -> Spline:
        """The best member of the reference's own family."""
        raise NotImplementedError

    def measure_of(self, spline: Spline) -> Measure:
        """P_θ = exp θ dM. The latest is kept, since a Newton step and a search need the same moments."""
        if self._measure is None or self._measure.spline is not spline:
            self._measure = Measure(spline, self.reference)
        return self._measure

    def expand(self, spline: Spline) -> Local | None:
        """L and its derivatives in the values at the ends of the pieces.

        On a piece, θ = a·u + b·v, where u falls from 1 to 0 and v = 1 − u. So the gradient is the data's
        sum of u or v less its integral against P_θ, and minus the Hessian holds the integrals of u², uv
        and v². Since u and v are linear, the piece's mass, mean and variance give all of these.
        """
        measure = self.measure_of(spline)
        log_mass, mean, variance = measure.moments
        mass = np.exp(log_mass)
        weights = self._end_weights(spline.nodes)
        objective = float(weights @ at_ends(spline.values) - mass.sum() + 1)
        if not objective > HOPELESS:
            return None
        nodes = np.array(spline.nodes)
        width = nodes[1:] - nodes[:-1]
        to_left = (nodes[1:] - measure.lines.at - mean) / width  # the mean of u
        to_right = (measure.lines.at - nodes[:-1] + mean) / width  # the mean of v
        variance = variance / (width * width)  # of either
        curvature = blocks(
            mass * (to_left**2 + variance),
            mass * (to_left * to_right - variance),
            mass * (to_right**2 + variance),
        )
        gradient = weights.copy()
        gradient[LEFT_ENDS] -= mass * to_left
        gradient[RIGHT_ENDS] -= mass * to_right
        return Local(objective, gradient, curvature, curvature)

    def solve(self, spline: Spline, local: Local, basis: Array, extra: Array | float) -> Array:
        matrix = basis.T @ local.curvature @ basis
        diagonal = matrix.reshape(-1)[:: len(matrix) + 1]  # a view that can be written to
        diagonal += extra + LEAST_CURVATURE
        return self.best_step(spline, basis, matrix, local.gradient @ basis)

    def best_step(self, spline: Spline, basis: Array, matrix: Array, gradient: Array) -> Array:
        """The permitted step s that maximises gradient·s − s·matrix·s / 2."""
        return solve_positive(matrix, gradient)

    def stiffness(self, spline: Spline) -> Array:
        """The fitted density at each knot. A knot on the edge of the support cannot move."""
        knots = np.array(spline.nodes[1:-1])
        density = np.exp(spline.values[1:-1] + self.reference.log_density(knots))
        return np.where(knots > self.reference.lower, density, np.nan)

    def rearrange(self, spline: Spline, *, slide: bool) -> Iterator[Step]:
        if merged := self._merged(spline):
            yield merged
            spline = merged.spline
        if slide:
            yield from self.slide(spline)

    def _merged(self, spline: Spline) -> Step | None:
        """Leave out the pieces that hold no observation: θ stays the same on the data, and its mass falls."""
        counts = np.diff(self.sample.points.searchsorted(spline.nodes))
        # A piece that ends at a boundary knot lies outside the support, and is meant to be empty.
        meant_empty = 1 if spline.nodes[1] in self.boundary_knots else 0
        if np.count_nonzero(counts) + meant_empty == len(counts):
            return None
        kept = [piece for piece, count in zip(pieces_of(spline), counts, strict=True) if count]
        merged = envelope(kept, spline, self.sign)
        if not merged:
            return None
        merged = self.admit(merged)
        local = self.local(merged)
        gone = sorted(set(spline.nodes) - set(merged.nodes))
        return Step("merge", merged, local.objective, spline, changed=gone) if local and gone else None

    def rounding(self, spline: Spline) -> float:
        return ROUNDING * (self.height + len(spline.nodes))

    def gap(self, spline: Spline, newton: Newton, candidates: list[Candidate]) -> float:
        """This counts the latest search's largest gain even if it was too small to make a candidate."""
        return max(newton.residual, self._largest_gain / self.scale)

    @quietly
    def gain(self, spline: Spline, t: Array) -> Array:
        """h at any points of the support."""
        return self._gain_of(spline)(t)

    @quietly
    def candidates(self, spline: Spline, *, thorough: bool) -> list[Candidate]:
        """The search misses no piece's best knot, so it is always thorough."""
        gain = self._gain_of(spline)
        gaps = search.promising_gaps(gain, self.threshold)
        knots, gains = search.peaks(gain, gaps, self.boundary_knots)
        self._largest_gain = float(gains.max(initial=0.0))
        return best_of_each_piece(spline, knots, gains, self.threshold)

    @quietly
    def peaks(self, spline: Spline) -> tuple[Array, Array]:
        """Every candidate, and h there."""
        gain = self._gain_of(spline)
        return search.peaks(gain, search.gaps_with_a_peak(gain), self.boundary_knots)

    def _gain_of(self, spline: Spline) -> Gain:
        return Gain(self.sample, self.reference, self.measure_of(spline))


def solve_positive(matrix: Array, vector: Array) -> Array:
    """Solve by Cholesky's method, or give zeros if that cannot be done.

    The matrix is positive definite, but rounding can hide that. A ridge on its diagonal then shortens
    the step, which still leads uphill.
    """
    for ridge in RIDGES:
        _, solution, failed = lapack.dposv(matrix + ridge * np.diag(matrix.diagonal()), vector)
        if not failed:
            return solution
    return np.zeros(len(vector))


def solve(setting: Ratio, *, textbook: bool) -> Iterator[Step]:
    """The steps from the setting's start to the maximiser."""
    return active_set.iterate(setting, setting.start(), textbook=textbook)
