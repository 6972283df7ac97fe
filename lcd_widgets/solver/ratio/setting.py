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

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from .. import active_set
from ..measures.lebesgue import MAX_EXPONENT
from ..measures.measure import quietly
from ..measures.tilted import Gamma, Gaussian
from ..sample import Sample
from ..setting import OUT_OF_BOUNDS, Candidate, Newton
from ..sliding import RIGHT_ENDS, EndWeights, SlidingKnots, best_of_each_piece, envelope, pieces_of
from ..spline import Array, Spline
from ..steps import Step
from . import search
from .expansion import Expansion, expand, newton_step, residual
from .gain import Gain

# θ and the reference's log-density cancel, so rounding errors grow with their size, the `height`. The
# limits that follow from it are empirical margins over the machine epsilon of 2.2e-16, not proven bounds.
ROUNDING = 4e-15  # of the objective and of a gain, for each unit of height: about 20 epsilons
FINE_ROUNDING = 1e-15  # the same with a narrower margin: about 5 epsilons
TOLERANCE = 1e-9  # the optimality gap of a converged fit, as for a log-concave density
TOLERANCE_PER_HEIGHT = 1e-13  # 25 times the rounding, so that it can be reached
LEAST_GAIN = TOLERANCE / 50  # that earns a knot, in units of `scale`; so a fit ends well within tolerance

# The fast form looks for knots once the decrement is under ROUGH / (m + ROUGH_OFFSET)^ROUGH_POWER, for m
# points. The rule is empirical, and does not set the accuracy: the last round is always exact.
ROUGH = 0.1
ROUGH_OFFSET = 30
ROUGH_POWER = 1.5


class Ratio(SlidingKnots[Expansion]):
    """The part that holds for any reference. `GaussianRatio` and `GammaRatio` complete it.

    `anchors` are the two outer nodes of every spline. `height` is the rough size of the reference's
    log-density at the data.
    """

    sign = +1
    flat_start = False  # the first piece has to stay level
    few_points: int  # up to which looking at every gap is quicker than the branch and bound of `search`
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
        self._nodes: list[float] = []
        self._weights: list[tuple[float, float]] = []
        self._searched: tuple[Gain, Array, Array] | None = None  # the latest search's h, peaks and gains

    def heed_smaller_gains(self) -> None:
        """For the fast form. Beside a far outlier, a gain near its rounding error can still be worth 1e-9 of L.

        Sliding collects that in a step or two, where the textbook method would spend a round on every crumb.
        """
        self.threshold = max(LEAST_GAIN, FINE_ROUNDING * self.height) * self.scale

    def start(self) -> Spline:
        """The best member of the reference's own family."""
        raise NotImplementedError

    def room(self, spline: Spline) -> float:
        """How much one step may add to the rise of the last piece."""
        return math.inf

    def expand(self, spline: Spline) -> Expansion | None:
        if spline.nodes is not self._nodes:  # they stay the same through many Newton steps
            self._nodes = spline.nodes
            self._weights = self._share_out(spline.nodes)
        return expand(spline, self.reference, self._weights)

    def _share_out(self, nodes: list[float]) -> list[tuple[float, float]]:
        """The weight of each piece's points, shared out linearly to its two ends."""
        cuts = self._end_weights.cuts(nodes)
        shares = []
        for j, (left, right) in enumerate(pairwise(nodes)):
            weight, moment = self._end_weights.sums(left, cuts[j], cuts[j + 1])
            to_right = moment / (right - left)
            shares.append((weight - to_right, to_right))
        return shares

    def newton(self, spline: Spline) -> Newton:
        """The step on fixed knots: an infinite penalty on a jump holds each in place."""
        local = self.local(spline)
        if not local:
            return OUT_OF_BOUNDS
        held = [math.inf] * (len(spline.nodes) - 2)
        steps, decrement = newton_step(local.terms, held, flat_start=self.flat_start, room=self.room(spline))
        direction = [steps[0], *steps[RIGHT_ENDS]]
        largest_gradient = residual(local.terms, flat_start=self.flat_start)
        return Newton(local.objective, direction, decrement, largest_gradient)

    def slide_direction(self, spline: Spline, local: Expansion) -> tuple[list[float], float] | None:
        """A knot's stiffness is the fitted density there. A flat one, or one on the boundary, has to stay."""
        penalties = []
        for j, kink in enumerate(spline.kinks(self.sign), start=1):
            knot = spline.nodes[j]
            if kink > 0 and knot > self.reference.lower:
                log_density = spline.values[j] + self.reference.log_density_at(knot)
                penalties.append(math.exp(min(log_density, MAX_EXPONENT)) / kink)
            else:
                penalties.append(math.inf)
        if min(penalties) == math.inf:
            return None
        return newton_step(local.terms, penalties, flat_start=self.flat_start, room=self.room(spline))

    def rearrange(self, spline: Spline, *, slide: bool) -> Iterator[Step]:
        """Merge knots that share a gap, and then slide them, if invited to."""
        if merged := self._merged(spline):
            yield merged
            spline = merged.spline
        if slide:
            yield from self.slide(spline)

    def _merged(self, spline: Spline) -> Step | None:
        """Leave out the pieces that hold no observation: θ stays the same on the data, and its mass falls."""
        counts = [stop - first for first, stop in pairwise(self._end_weights.cuts(spline.nodes))]
        # A piece that ends at a boundary knot lies outside the support, and is meant to be empty.
        meant_empty = 1 if spline.nodes[1] in self.boundary_knots else 0
        if counts.count(0) == meant_empty:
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
        """This counts the latest search's largest gain even if it was too small to make a candidate.

        Taking off a negative remainder adds to a gain, and far out in a tail that rounding error can be all of it.
        """
        if not self._searched:
            return newton.residual
        gain, knots, gains = self._searched
        largest = (gains + np.minimum(gain.remainder(knots), 0)).max(initial=0.0)
        return max(newton.residual, float(largest) / self.scale)

    @quietly
    def gain(self, spline: Spline, t: Array) -> Array:
        """h at any points of the support."""
        return self._gain_of(spline)(t)

    @quietly
    def candidates(self, spline: Spline, *, thorough: bool) -> list[Candidate]:
        """The search misses no piece's best knot, so it is always thorough."""
        if not self.local(spline):
            return []
        gain = self._gain_of(spline)
        few = len(self.sample.points) <= self.few_points
        gaps = search.gaps_with_a_peak(gain) if few else search.promising_gaps(gain, self.threshold)
        knots, gains = search.peaks(gain, gaps, self.boundary_knots)
        self._searched = gain, knots, gains
        return best_of_each_piece(spline, knots, gains, self.threshold)

    @quietly
    def peaks(self, spline: Spline) -> tuple[Array, Array]:
        """Every candidate, and h there."""
        gain = self._gain_of(spline)
        return search.peaks(gain, search.gaps_with_a_peak(gain), self.boundary_knots)

    def _gain_of(self, spline: Spline) -> Gain:
        local = self.local(spline)
        if not local:
            raise ValueError("A log-ratio of infinite mass has no gains.")
        return Gain(self.sample, self.reference, spline, local)


def solve(setting: Ratio, *, textbook: bool) -> Iterator[Step]:
    """The steps from the setting's start to the maximiser."""
    return active_set.iterate(setting, setting.start(), textbook=textbook)
