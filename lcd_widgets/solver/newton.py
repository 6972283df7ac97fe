"""Moves on fixed knots: Newton's method, and how far a step may go before a kink changes sign.

These are ψ̃(A) and t(ψ, ψ_cand) in Section 3.1 of Dümbgen, Hüsler and Rufibach (arXiv:0707.4643). The
paper leaves ψ̃(A) to any method of Newton's type (Section 2). Ours is damped by backtracking, because
far from the maximum a quadratic is a poor model of an exponential.
"""

from __future__ import annotations

import math

from .setting import EXACT, MAX_NEWTON_STEPS, Newton, Setting
from .spline import Spline

# Armijo's rule: a step must gain this share of what its slope promises. A full step on a quadratic gains
# one half, so any smaller share lets Newton's method converge at full speed.
SUFFICIENT_GAIN = 0.1

# The rest are empirical.
SHRINK = 0.5  # of a step that failed
DISASTER = -1e3  # a change of L which shows that the exponential has blown up
SHRINK_AFTER_DISASTER = 0.1
UNMEASURABLE = 10  # a promise of up to this many rounding errors cannot be checked on L
SUFFICIENT_FALL = 0.7  # the share of the decrement that may remain after such a step
SLOPE_ROUNDING = 1e-15  # the relative error of a difference quotient: a few machine epsilons


def maximise(setting: Setting, spline: Spline, newton: Newton) -> tuple[Spline, Newton, int]:
    """ψ̃(A): the best spline on these nodes, whatever becomes of the kinks.

    `newton` is the step at the given spline. Returns the best spline, the step there, and the number of steps taken.
    """
    count = 0
    while newton.decrement > EXACT and count < MAX_NEWTON_STEPS:
        found = line_search(setting, spline, newton, 1.0)
        if found is None:
            break
        spline, newton = found
        count += 1
    return spline, newton, count


def line_search(
    setting: Setting, spline: Spline, newton: Newton, step: float
) -> tuple[Spline, Newton] | None:
    """Shorten the step until it gains a fair part of what it promises. None if rounding hides all progress."""
    while True:
        trial = setting.moved(spline, newton.direction, step)
        at_trial = setting.newton(trial)
        gained = at_trial.objective - newton.objective
        promised = step * newton.decrement
        if gained >= SUFFICIENT_GAIN * promised:
            return trial, at_trial
        noise = setting.rounding(spline)
        if gained >= -noise and promised <= UNMEASURABLE * noise:
            # The objective is too coarse to judge so small a step; the gradient is not.
            closer = at_trial.decrement < SUFFICIENT_FALL * newton.decrement
            return (trial, at_trial) if closer else None
        if not EXACT < promised < math.inf:
            return None
        step *= SHRINK if gained > DISASTER else SHRINK_AFTER_DISASTER


def feasible_fraction(spline: Spline, direction: list[float], sign: int) -> tuple[float, list[int]]:
    """t(ψ, ψ_cand): how much of the step keeps every kink's sign, and which kinks are flat there.

    A kink is linear in the values, by (13). So one that the whole step changes by `change` < 0 is flat
    at the fraction kink / −change, and t is the least of these. No flat kink means that ψ_cand ∈ K.
    """
    nodes, values = spline.nodes, spline.values
    fraction = 1.0
    flat: list[int] = []
    # A piece's `turn` is what the whole step adds to its slope.
    width = nodes[1] - nodes[0]
    turn = (direction[1] - direction[0]) / width
    for j in range(1, len(nodes) - 1):
        next_width = nodes[j + 1] - nodes[j]
        next_turn = (direction[j + 1] - direction[j]) / next_width
        change = sign * (next_turn - turn)
        if change < 0.0:  # only a kink that shrinks can stop the step
            slope = (values[j] - values[j - 1]) / width
            kink = sign * ((values[j + 1] - values[j]) / next_width - slope)
            if kink + change <= 0.0:
                # A new kink is zero only to rounding. The paper allows a fixed ε; ours follows the units.
                noise = SLOPE_ROUNDING * ((abs(values[j]) + 1) * (1 / width + 1 / next_width) + abs(slope))
                limit = kink / -change if kink > noise else 0.0
                if limit < fraction:
                    fraction = limit
                    flat = [j]
                elif limit == fraction:
                    flat.append(j)
        width, turn = next_width, next_turn
    return fraction, flat
