"""The active-set loop, shared by every setting.

It maximises L(ψ) = Σ wᵢ ψ(xᵢ) − ∫ exp ψ dM + 1 over linear splines ψ whose kinks all have one sign. It
follows Section 3.1 and Table 1 of Dümbgen, Hüsler and Rufibach, "Active set and EM algorithms for
log-concave densities based on complete and censored data" (arXiv:0707.4643), alternating two moves:

Basic procedure 1. Maximise L on the current knots. If a kink would change sign on the way, stop where
it is flat, drop that knot and go on.

Basic procedure 2. Find where a new kink would raise L fastest, and add a knot there. If there is no
such place, ψ is the maximiser (Theorem 3.1).

The paper lists the active constraints A, the places where ψ may not bend. We list the few others, the
knots, as its Section 3.2 does. So A grows when a knot is dropped, and shrinks when one is added.

    The paper       Here
    ψ               spline
    A               every place that is not in spline.nodes
    K               the feasible splines, whose kinks have the sign setting.sign
    ψ_cand, ψ̃(A)    proposal, from newton.maximise
    t(ψ, ψ_cand)    fraction, from newton.feasible_fraction
    bₐᵀ∇L(ψ)        Candidate.gain

Comments that start with "Table 1" give the paper's lines. Tables 2 and 3 differ only in how they start:
see `best_on_nodes` and `prune`.

Departures from the paper
-------------------------
- L has 1 added, so that at mass one it is the mean log-likelihood.
- Table 1 spells out procedure 1 twice, ending at (*) and at (**). Here it stands once, atop the loop.
- The paper guards against endless loops by a constant ε. We compare each gain and kink with its own
  rounding error, which holds in any units, and stop if a set of knots comes back.
- A setting may rearrange its knots after procedure 1. The paper's, being data points, never move.
- Only `textbook=True` takes the paper's path. The fast form reaches the same maximiser with less work:
  it looks at the kinks after every Newton step (see `fast_form`), solves roughly while knots are still
  coming, and adds the best knot of every piece at once.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator, Sequence

from .fast_form import check_every_step
from .newton import feasible_fraction, maximise
from .setting import EXACT, Candidate, Moves, Newton, Setting
from .spline import Spline
from .steps import Step

__all__ = ["Setting", "best_on_nodes", "iterate", "prune", "settle"]

# While L still rises, go on until the gradient is this many times below the tolerance. Empirical.
SAFETY_FACTOR = 100


def iterate(setting: Setting, spline: Spline, *, textbook: bool = False) -> Iterator[Step]:
    """The steps from a feasible spline to the maximiser. The last is "optimal", or "stopped" short of it."""
    # Table 1: ψ ← ψₒ;  A ← A(ψ)
    newton = setting.newton(spline)
    yield Step("start", spline, newton.objective)
    precision = EXACT if textbook else setting.rough
    visited: set[tuple[float, ...]] = set()
    for _ in range(setting.most_rounds):
        previous_objective = newton.objective

        # Table 1: down to (*) in the first round, and down to (**) in the others
        spline, newton = yield from basic_procedure_1(setting, spline, newton, textbook, precision)

        # Table 1: while max bₐᵀ∇L(ψ) > 0 do
        exact = precision == EXACT
        candidates = setting.candidates(spline, thorough=exact)
        if not newton.decrement < math.inf or newton.objective == -math.inf:
            break  # overflow has left no direction to follow
        # L rises in every round, so in exact arithmetic no set of knots comes back: that is why the
        # method is finite. If one does come back, its gains were rounding errors.
        knots = tuple(spline.nodes)
        if candidates and knots not in visited:
            visited.add(knots)
            # Table 1: a ← argmax bₐᵀ∇L(ψ). Of equal gains the paper takes the first, and we the last.
            chosen = [max(candidates)] if textbook else candidates
            spline, newton = yield from basic_procedure_2(setting, spline, chosen)
            continue

        # Table 1: end while. Theorem 3.1 needs ψ to be optimal on its knots, which a rough one is not.
        rising = newton.objective > previous_objective
        unfinished = rising and newton.residual > setting.tolerance / SAFETY_FACTOR
        if exact and not unfinished:
            break
        precision = EXACT
        visited.clear()
    else:
        # The rounds have run out, perhaps just after knots were added: make the best of those.
        spline, newton = yield from basic_procedure_1(setting, spline, newton, textbook, EXACT)
    yield conclude(setting, spline, newton, candidates)


def basic_procedure_1(
    setting: Setting, spline: Spline, newton: Newton, textbook: bool, precision: float
) -> Moves:
    """Reach a feasible spline that is optimal on its own knots, without lowering L: condition (10).

    In the log-concave setting, which has nothing to rearrange, one pass does it.
    """
    for attempt in range(setting.most_rounds):
        if textbook:
            spline, newton = yield from _solve_then_check(setting, spline, newton)
        else:
            spline, newton = yield from check_every_step(setting, spline, newton, precision)
        settled = spline
        for step in setting.rearrange(spline, slide=attempt == 0 and not textbook):
            spline = step.spline
            yield step
        if spline is settled:
            break
        newton = setting.newton(spline)
    return spline, newton


def _solve_then_check(setting: Setting, spline: Spline, newton: Newton) -> Moves:
    """Basic procedure 1 as the paper has it. It ends, because each pass but the last drops a knot."""
    while True:
        # Table 1: ψ_cand ← ψ̃(A)
        proposal, at_proposal, count = maximise(setting, spline, newton)

        # Table 1: while ψ_cand ∉ K do
        direction = [new - old for new, old in zip(proposal.values, spline.values, strict=True)]
        fraction, flat = feasible_fraction(spline, direction, setting.sign)
        if not flat:
            break

        # Table 1: ψ ← (1 − t) ψ + t ψ_cand. L is concave and is higher at ψ_cand, so it cannot fall.
        before = spline
        spline = spline.moved(direction, fraction)

        # Table 1: A ← A(ψ)
        spline = spline.without(flat)
        newton = setting.newton(spline)
        dropped = [before.nodes[j] for j in flat]
        yield Step("drop", spline, newton.objective, before, proposal, fraction, dropped)

    # Table 1: end while;  ψ ← ψ_cand;  A ← A(ψ)
    if count:
        yield Step("newton", proposal, at_proposal.objective, spline, proposal, count=count)
    return proposal, at_proposal


def basic_procedure_2(setting: Setting, spline: Spline, chosen: Sequence[Candidate]) -> Moves:
    """Let the spline bend at the chosen knots. The function stays as it is until procedure 1 moves it."""
    # Table 1: A ← A ∖ {a}
    gains, knots = zip(*chosen, strict=True)
    spline = spline.with_knots(knots)
    newton = setting.newton(spline)
    yield Step("add", spline, newton.objective, changed=knots, gains=gains)
    return spline, newton


def conclude(setting: Setting, spline: Spline, newton: Newton, candidates: list[Candidate]) -> Step:
    """The last step. It is judged by the conditions of Theorem 3.1, whatever made the loop end."""
    gap = setting.gap(spline, newton, candidates)
    kind = "optimal" if gap <= setting.tolerance else "stopped"
    return Step(kind, setting.finish(spline), newton.objective, gap=gap)


def settle(setting: Setting, spline: Spline, new: Sequence[Candidate] = ()) -> Moves:
    """One textbook round from a feasible spline, with knots of the caller's choice."""
    if new:
        spline, newton = yield from basic_procedure_2(setting, spline, new)
    else:
        newton = setting.newton(spline)
    return (yield from basic_procedure_1(setting, spline, newton, textbook=True, precision=EXACT))


def best_on_nodes(setting: Setting, spline: Spline) -> Spline:
    """ψ̃(A), which may not be feasible. With no inner node it is, and is the start of Table 2."""
    best, _, _ = maximise(setting, spline, setting.newton(spline))
    return best


def prune(setting: Setting, spline: Spline) -> Generator[Step, None, Spline]:
    """The start of Table 3: fit on all nodes, drop every wrong kink, and repeat until none is left."""
    kind = "unconstrained"
    before: Spline | None = None
    dropped: list[float] = []
    while True:
        # Table 3: ψ ← ψ̃(A)
        spline, newton, count = maximise(setting, spline, setting.newton(spline))

        # Table 3: while ψ ∉ K do
        wrong = [j for j, kink in enumerate(spline.kinks(setting.sign), start=1) if kink <= 0]
        yield Step(kind, spline, newton.objective, before, changed=dropped, count=count, feasible=not wrong)
        if not wrong:
            return spline

        # Table 3: A ← A(ψ)
        kind = "prune"
        before = spline
        dropped = [spline.nodes[j] for j in wrong]
        spline = spline.without(set(wrong))
        # A chord between two spikes can hold any amount of mass, so start the next fit from below them.
        ceiling = -math.log(setting.scale)
        spline = spline.with_values([min(value, ceiling) for value in spline.values])
