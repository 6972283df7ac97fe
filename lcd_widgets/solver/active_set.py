"""The active-set loop, shared by every setting.

It maximises L(θ) = Σ wᵢ θ(xᵢ) − ∫ exp θ dM + 1 over linear splines θ whose kinks all have one sign,
by alternating two moves:

1. Maximise L on the current knots. If a kink would change sign on the way, stop where it is flat,
   drop that knot and go on.
2. Find where a new kink would raise L fastest, and add a knot there. If there is no such place, θ is
   the maximiser.

The textbook form solves each problem on fixed knots to the end before it looks at the kinks, and adds
one knot a round. The fast form looks after every Newton step, solves roughly while knots are still
coming, and adds the best knot of every piece at once.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator, Sequence
from typing import NamedTuple

from .spline import Spline
from .steps import Step

MAX_ROUNDS = 3000
MAX_NEWTON_STEPS = 3000
EXACT = 1e-20  # a Newton decrement that counts as zero


class Newton(NamedTuple):
    """The objective at a spline, and Newton's step for the values on its nodes."""

    objective: float
    direction: list[float]
    decrement: float  # gradient · direction: twice the gain that the step promises
    residual: float  # the largest entry of the gradient, which has no units


OUT_OF_BOUNDS = Newton(-math.inf, [], 0.0, math.inf)


class Candidate(NamedTuple):
    gain: float
    knot: float


class Setting:
    """What differs between the problems that the loop solves."""

    sign: int  # of a permitted kink: +1 for convex, −1 for concave
    scale: float  # a length in the data's units, which frees a gain of them
    tolerance = 1e-9  # the optimality gap up to which a fit has converged
    rough = EXACT  # the decrement at which the fast form may look for new knots
    most_rounds = MAX_ROUNDS
    patience = MAX_NEWTON_STEPS  # Newton steps in one round of the fast form

    def newton(self, spline: Spline) -> Newton:
        raise NotImplementedError

    def candidates(self, spline: Spline, *, thorough: bool) -> list[Candidate]:
        """The best new knot of each piece that has a positive gain. Only a thorough search misses none."""
        raise NotImplementedError

    def rearrange(self, spline: Spline, *, slide: bool) -> Iterator[Step]:
        """Moves other than adding and dropping knots. None may lower the objective.

        Once in each round of the fast form, `slide` invites the knots to move.
        """
        return iter(())

    def finish(self, spline: Spline) -> Spline:
        """The same function, to rounding, in the form in which users get it."""
        return spline.tidied()

    def rounding(self, spline: Spline) -> float:
        """A bound on the rounding error of the objective."""
        return 4e-15 * (abs(max(spline.values)) + len(spline.nodes))

    def gap(self, spline: Spline, newton: Newton, candidates: list[Candidate]) -> float:
        return max(newton.residual, max(candidates).gain / self.scale if candidates else 0.0)


Moves = Generator[Step, None, tuple[Spline, Newton]]


def iterate(setting: Setting, spline: Spline, *, textbook: bool = False) -> Iterator[Step]:
    """The steps from a feasible spline to the maximiser. The last is "optimal", or "stopped" short of it."""
    newton = setting.newton(spline)
    yield Step("start", spline, newton.objective)
    precision = EXACT if textbook else setting.rough
    visited: set[tuple[float, ...]] = set()
    for _ in range(setting.most_rounds):
        reached = newton.objective
        spline, newton = yield from _settle(setting, spline, newton, textbook, precision)
        exact = precision == EXACT
        candidates = setting.candidates(spline, thorough=exact)
        # In exact arithmetic no set of knots comes back; if one does, rounding has the last word.
        knots = tuple(spline.nodes)
        if not newton.decrement < math.inf or newton.objective == -math.inf:
            break
        if not candidates or knots in visited:
            unfinished = newton.residual > setting.tolerance / 100 and newton.objective > reached
            if exact and not unfinished:
                break
            precision = EXACT
            visited.clear()
            continue
        visited.add(knots)
        spline, newton = yield from _add(setting, spline, [max(candidates)] if textbook else candidates)
    else:
        spline, newton = yield from _settle(setting, spline, newton, textbook, EXACT)
    yield conclude(setting, spline, newton, candidates)


def conclude(setting: Setting, spline: Spline, newton: Newton, candidates: list[Candidate]) -> Step:
    gap = setting.gap(spline, newton, candidates)
    kind = "optimal" if gap <= setting.tolerance else "stopped"
    return Step(kind, setting.finish(spline), newton.objective, gap=gap)


def settle(setting: Setting, spline: Spline, new: Sequence[Candidate] = ()) -> Moves:
    """One textbook round from a feasible spline, with knots of the caller's choice."""
    if new:
        spline, newton = yield from _add(setting, spline, new)
    else:
        newton = setting.newton(spline)
    return (yield from _settle(setting, spline, newton, True, EXACT))


def best_on_nodes(setting: Setting, spline: Spline) -> Spline:
    return _maximise(setting, spline, setting.newton(spline))[0]


def prune(setting: Setting, spline: Spline) -> Generator[Step, None, Spline]:
    """The unconstrained start: fit on all nodes, drop every wrong kink, and repeat until none is left."""
    before: Spline | None = None
    wrong: set[int] = set()
    while True:
        spline, newton, count = _maximise(setting, spline, setting.newton(spline))
        dropped = [before.nodes[j] for j in sorted(wrong)] if before else []
        wrong = {j + 1 for j, kink in enumerate(spline.kinks(setting.sign)) if kink <= 0}
        kind = "prune" if before else "unconstrained"
        yield Step(kind, spline, newton.objective, before, changed=dropped, count=count, feasible=not wrong)
        if not wrong:
            return spline
        before, spline = spline, spline.without(wrong)
        # A chord between two spikes can hold any amount of mass, so start the next fit from below them.
        ceiling = -math.log(setting.scale)
        spline = spline.with_values([min(value, ceiling) for value in spline.values])


def _add(setting: Setting, spline: Spline, chosen: Sequence[Candidate]) -> Moves:
    gains, knots = zip(*chosen, strict=True)
    spline = spline.with_knots(knots)
    newton = setting.newton(spline)
    yield Step("add", spline, newton.objective, changed=knots, gains=gains)
    return spline, newton


def _settle(setting: Setting, spline: Spline, newton: Newton, textbook: bool, precision: float) -> Moves:
    """Reach the best feasible spline on these knots or fewer, where the setting sees nothing to rearrange."""
    for attempt in range(setting.most_rounds):
        if textbook:
            spline, newton = yield from _solve_then_check(setting, spline, newton)
        else:
            spline, newton = yield from _check_every_step(setting, spline, newton, precision)
        settled = spline
        for step in setting.rearrange(spline, slide=attempt == 0 and not textbook):
            spline = step.spline
            yield step
        if spline is settled:
            break
        newton = setting.newton(spline)
    return spline, newton


def _solve_then_check(setting: Setting, spline: Spline, newton: Newton) -> Moves:
    while True:
        proposal, at_proposal, count = _maximise(setting, spline, newton)
        direction = [new - old for new, old in zip(proposal.values, spline.values, strict=True)]
        fraction, flat = _reach(spline, direction, setting.sign)
        if not flat:
            if count:
                yield Step("newton", proposal, at_proposal.objective, spline, proposal, count=count)
            return proposal, at_proposal
        before, spline = spline, spline.moved(direction, fraction).without(flat)
        newton = setting.newton(spline)
        yield Step(
            "drop", spline, newton.objective, before, proposal, fraction, [before.nodes[j] for j in flat]
        )


def _check_every_step(setting: Setting, spline: Spline, newton: Newton, precision: float) -> Moves:
    origin, count = spline, 0
    for _ in range(setting.patience):
        if newton.decrement <= (precision if count else EXACT):
            break
        fraction, flat = _reach(spline, newton.direction, setting.sign)
        if flat:
            trial = spline.moved(newton.direction, fraction).without(flat)
            at_trial = setting.newton(trial)
            if fraction == 0 or at_trial.objective >= newton.objective - setting.rounding(spline):
                if count:
                    yield Step("newton", spline, newton.objective, origin, spline, count=count)
                proposal, dropped = spline.moved(newton.direction, 1.0), [spline.nodes[j] for j in flat]
                yield Step("drop", trial, at_trial.objective, spline, proposal, fraction, dropped)
                origin, spline, newton, count = trial, trial, at_trial, 0
                continue
        if not (found := _line_search(setting, spline, newton, fraction / 2 if flat else 1.0)):
            break
        spline, newton = found
        count += 1
    if count:
        yield Step("newton", spline, newton.objective, origin, spline, count=count)
    return spline, newton


def _maximise(setting: Setting, spline: Spline, newton: Newton) -> tuple[Spline, Newton, int]:
    """Newton's method on fixed nodes, whatever becomes of the kinks."""
    count = 0
    while newton.decrement > EXACT and count < MAX_NEWTON_STEPS:
        if not (found := _line_search(setting, spline, newton, 1.0)):
            break
        spline, newton = found
        count += 1
    return spline, newton, count


def _line_search(
    setting: Setting, spline: Spline, newton: Newton, step: float
) -> tuple[Spline, Newton] | None:
    """Shorten the step until it gains a fair part of what it promises. None if rounding hides all progress."""
    while True:
        trial = spline.moved(newton.direction, step)
        at_trial = setting.newton(trial)
        gained, promised = at_trial.objective - newton.objective, step * newton.decrement
        if gained >= 0.1 * promised:
            return trial, at_trial
        noise = setting.rounding(spline)
        if gained >= -noise and promised <= 10 * noise:
            # The objective is too coarse to judge so small a step; the gradient is not.
            return (trial, at_trial) if at_trial.decrement < 0.7 * newton.decrement else None
        if not promised > EXACT or promised == math.inf:
            return None
        step *= 0.5 if gained > -1e3 else 0.1


def _reach(spline: Spline, direction: list[float], sign: int) -> tuple[float, list[int]]:
    """How much of the step keeps every kink's sign, and the positions of the kinks that are flat there."""
    nodes, values = spline.nodes, spline.values
    fraction, flat = 1.0, []
    width = nodes[1] - nodes[0]
    slope, turn = (values[1] - values[0]) / width, (direction[1] - direction[0]) / width
    for j in range(1, len(nodes) - 1):
        next_width = nodes[j + 1] - nodes[j]
        next_slope = (values[j + 1] - values[j]) / next_width
        next_turn = (direction[j + 1] - direction[j]) / next_width
        kink, change = sign * (next_slope - slope), sign * (next_turn - turn)
        if change < 0 and kink + change <= 0:
            noise = 1e-15 * ((abs(values[j]) + 1) * (1 / width + 1 / next_width) + abs(slope))
            limit = kink / -change if kink > noise else 0.0
            if limit < fraction:
                fraction, flat = limit, [j]
            elif limit == fraction:
                flat.append(j)
        width, slope, turn = next_width, next_slope, next_turn
    return fraction, flat
