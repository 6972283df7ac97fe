"""Basic procedure 1 in its fast form. Read the textbook form in `active_set` first.

Table 1 of Dümbgen, Hüsler and Rufibach (arXiv:0707.4643) computes ψ̃(A) in full before it looks at the
kinks, and that precision is wasted whenever a knot then has to go. Here the candidate is the end of a
single Newton step. This is our own variant, not the paper's.

The price: L is sure to rise on the way to ψ̃(A), but a Newton step can overshoot. So a knot is dropped
only after a check that L does not fall.
"""

from __future__ import annotations

from .newton import feasible_fraction, line_search
from .setting import EXACT, Moves, Newton, Setting
from .spline import Spline
from .steps import Step


def check_every_step(setting: Setting, spline: Spline, newton: Newton, precision: float) -> Moves:
    """Take feasible Newton steps until the decrement is down to `precision`, dropping knots on the way."""
    # Newton steps in a row are reported as one move: `count` of them, starting from `origin`.
    origin = spline
    count = 0
    for _ in range(setting.patience):
        # However rough the precision, one step is needed to bend the knots that were just added.
        if newton.decrement <= (precision if count else EXACT):
            break
        fraction, flat = feasible_fraction(spline, newton.direction, setting.sign)
        step = 1.0
        if flat:
            trial = setting.moved(spline, newton.direction, fraction).without(flat)
            at_trial = setting.newton(trial)
            if fraction == 0 or at_trial.objective >= newton.objective - setting.rounding(spline):
                if count:
                    yield Step("newton", spline, newton.objective, origin, spline, count=count)
                proposal = spline.moved(newton.direction, 1.0)
                dropped = [spline.nodes[j] for j in flat]
                yield Step("drop", trial, at_trial.objective, spline, proposal, fraction, dropped)
                spline, newton = trial, at_trial
                origin = spline
                count = 0
                continue
            # L peaks before the kink is flat, so the knot stays.
            step = fraction / 2
        found = line_search(setting, spline, newton, step)
        if found is None:
            break
        spline, newton = found
        count += 1
    if count:
        yield Step("newton", spline, newton.objective, origin, spline, count=count)
    return spline, newton
