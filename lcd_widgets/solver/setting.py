"""What the active-set loop needs to know about a problem.

Section 3.1 of Dümbgen, Hüsler and Rufibach (arXiv:0707.4643) states the method for any concave L, and
asks for two things only: a way to maximise L on fixed knots, and the derivative of L towards each new
knot. A `Setting` supplies them, as `newton` and `candidates`.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator
from typing import Any, NamedTuple

from .measures.lebesgue import LEBESGUE
from .spline import Spline
from .steps import Step

# The method is finite in exact arithmetic. These empirical limits make it so in floating point too.
MAX_ROUNDS = 3000
MAX_NEWTON_STEPS = 3000
# A Newton decrement that counts as zero. It is quadratic in the gradient, which is then about 1e-10.
EXACT = 1e-20
# The rounding error of one term of L, relative to its size: 18 machine epsilons, an empirical margin.
TERM_ROUNDING = 4e-15


class Newton(NamedTuple):
    """The objective at a spline, and Newton's step for the values on its nodes."""

    objective: float
    direction: list[float]
    decrement: float  # gradient · direction: twice the gain that the step promises
    residual: float  # the largest entry of the gradient, which has no units


# The answer for a spline outside dom(L), or one whose integral overflows.
OUT_OF_BOUNDS = Newton(-math.inf, [], 0.0, math.inf)

# A part of the loop: it reports its steps, and returns where it ended.
Moves = Generator[Step, None, tuple[Spline, Newton]]


class Candidate(NamedTuple):
    """A place for a new knot. The gain comes first, so that `max` picks the best."""

    gain: float  # the derivative of L towards a kink here: the paper's bₐᵀ∇L, or Hⱼ in (15)
    knot: float


class Setting:
    """What differs between the problems that the loop solves."""

    sign: int  # of a permitted kink: +1 for convex, −1 for concave
    scale: float  # a length in the data's units, which frees a gain of them
    reference: Any = LEBESGUE  # the measure M: a `Reference`, of which a setting may ask more
    tolerance = 1e-9  # the optimality gap up to which a fit has converged: ten times the root of EXACT
    rough = EXACT  # the decrement at which the fast form may look for new knots
    most_rounds = MAX_ROUNDS
    patience = MAX_NEWTON_STEPS  # Newton steps in one round of the fast form

    def newton(self, spline: Spline) -> Newton:
        """L and Newton's step on the spline's own nodes, or OUT_OF_BOUNDS."""
        raise NotImplementedError

    def candidates(self, spline: Spline, *, thorough: bool) -> list[Candidate]:
        """The best new knot of each piece that has a positive gain. Only a thorough search misses none."""
        raise NotImplementedError

    def rearrange(self, spline: Spline, *, slide: bool) -> Iterator[Step]:
        """Moves other than adding and dropping knots. None may lower the objective.

        Once in each round of the fast form, `slide` invites the knots to move.
        """
        return iter(())

    def moved(self, spline: Spline, direction: list[float], step: float) -> Spline:
        """Where a part of Newton's step leads."""
        return spline.moved(direction, step)

    def admit(self, spline: Spline) -> Spline:
        """A spline whose knots have been changed, adjusted to the setting's rules."""
        return spline

    def finish(self, spline: Spline) -> Spline:
        """The same function, to rounding, in the form in which users get it."""
        return spline.tidied()

    def rounding(self, spline: Spline) -> float:
        """A bound on the rounding error of the objective."""
        return TERM_ROUNDING * (abs(max(spline.values)) + len(spline.nodes))

    def gap(self, spline: Spline, newton: Newton, candidates: list[Candidate]) -> float:
        """The largest violation of (8) in Theorem 3.1: no gradient on the knots, and no gain elsewhere."""
        best_gain = max(candidates).gain if candidates else 0.0
        return max(newton.residual, best_gain / self.scale)
