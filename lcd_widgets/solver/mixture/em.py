"""EM for a mixture of log-concave densities, f = Σ πₖ fₖ.

A *part* is the spline log(πₖ fₖ). Each iteration has two steps:

E-step. Share each value out to the components by their posteriors, πₖ fₖ(x) / f(x).
M-step. Fit each component to its shares, by the active-set loop, from where it was. πₖ is their total.

The likelihood has no maximum: it grows without bound as a component collapses onto one value. Long runs also
drift, since a component's support can only shrink. So the estimate is defined by its start and by the rule
that stops it, and nothing certifies it.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.special import entr

from ...progress import pause
from .. import active_set
from ..log_concave import setting as log_concave
from ..measures.measure import Measure
from ..sample import Sample
from ..spline import Array, Spline
from ..steps import Step, last_of, run
from . import gaussian

# The stopping rule: a gain in the mean log-likelihood, or a number of iterations. Chosen by simulation.
LEAST_GAIN = 2e-4
MOST_ITERATIONS = 20

TRIAL = 3  # iterations after which the starts are compared
COST_OF_DOUBT = 0.03  # in that comparison, per unit of the posteriors' mean entropy; chosen by simulation
FEWEST_VALUES = 2.5  # among which a component's weight must be spread, by Kish's count; fewer is a collapse
NEGLIGIBLE = 1e-7  # a posterior at which a component's support ends

# A Gaussian start is drawn as a spline. All three are chosen.
START_NODES = 13  # evenly spaced
START_REACH = 4  # of those nodes from the mean, in standard deviations
FAR_NODES = (1.5, 2.5, 5)  # in reaches, on either side: one long chord would give far values too little

Parts = Sequence[Spline]


class Expectation(NamedTuple):
    """What an E-step finds."""

    posteriors: Array  # by component and point
    objective: float  # the mean log-likelihood


def expect(sample: Sample, parts: Parts) -> Expectation:
    """The E-step."""
    logs = np.array([np.interp(sample.points, part.nodes, part.values, -np.inf, -np.inf) for part in parts])
    top = logs.max(axis=0)
    densities = np.exp(logs - top)
    totals = densities.sum(axis=0)
    return Expectation(densities / totals, float(sample.weights @ (top + np.log(totals))))


def mass_of(part: Spline) -> float:
    """A part's proportion πₖ."""
    return math.exp(Measure(part).log_total)


def share_of(sample: Sample, posteriors: Array) -> tuple[Sample, float]:
    """A component's own sample, and its proportion."""
    held = np.flatnonzero(posteriors > NEGLIGIBLE)
    inside = slice(held[0], held[-1] + 1)
    # Every point inside keeps some weight, since a knot may sit on it.
    weights = sample.weights[inside] * np.maximum(posteriors[inside], NEGLIGIBLE**2)
    proportion = float(weights.sum())
    return Sample(sample.points[inside], weights / proportion), proportion


def m_step(own: Sample, part: Spline) -> Iterator[Step]:
    """The active-set steps of one component, from its last curve cut to its support and scaled to mass one."""
    first, last = own.points.item(0), own.points.item(-1)
    nodes = [first, *(node for node in part.nodes if first < node < last), last]
    start = Spline(nodes, np.interp(nodes, part.nodes, part.values).tolist())
    return active_set.iterate(log_concave.LogConcave(own), _with_mass(start, 1))


def collapses(sample: Sample, posteriors: Array) -> bool:
    """Whether some component rests on too few values, from where its likelihood would grow without bound."""
    shares = posteriors * sample.weights
    spread_out = shares.sum(axis=1) ** 2 > FEWEST_VALUES * np.vecdot(shares, shares)
    return not (spread_out & (np.count_nonzero(posteriors > NEGLIGIBLE, axis=1) > 2)).all()


def iterate(sample: Sample, parts: Parts) -> Iterator[Step]:
    """The last step is "settled" by the stopping rule, or "stopped" because a component would collapse.

    A step's objective is the mean log-likelihood. While only some components have been refitted, it is the lower
    bound for that on which EM rests: each M-step adds what it gains on its own shares.
    """
    state = expect(sample, parts)
    yield Step("start", parts[0], state.objective, parts=parts)
    for count in range(1, MOST_ITERATIONS + 1):
        posteriors, earlier = state
        before = parts
        yield Step("expect", parts[0], earlier, count=count, parts=parts, parts_before=before)
        objective = earlier
        for k, old in enumerate(before):
            own, proportion = share_of(sample, posteriors[k])
            new = last_of(m_step(own, old)).spline.shifted(math.log(proportion))
            parts = [*parts[:k], new, *parts[k + 1 :]]
            if k < len(parts) - 1:
                at_new = np.interp(own.points, new.nodes, new.values)
                at_old = np.interp(own.points, old.nodes, old.values)
                gained = own.weights @ (at_new - at_old)
                objective += float(proportion * (gained - 1) + mass_of(old))
            else:
                state = expect(sample, parts)
                objective = state.objective
            yield Step("maximise", new, objective, old, count=count, parts=parts, parts_before=before)
        gain = max(state.objective - earlier, 0.0)
        if (collapsing := collapses(sample, state.posteriors)) or gain < LEAST_GAIN:
            break
    kind = "stopped" if collapsing else "settled"
    yield Step(kind, parts[0], state.objective, count=count, gap=gain, parts=parts, parts_before=before)


def solve(sample: Sample, count: int) -> list[Step]:
    """The run from the most promising start that ends at least as likely as a single log-concave density."""
    single = log_concave.best_fit(sample)
    for steps in _runs(sample, count, single.spline):
        if steps[-1].objective >= single.objective:
            return _by_mean(steps)
    # Copies of the single fit are as likely as it is, and EM leaves them as they are.
    copies = [single.spline.shifted(-math.log(count))] * count
    kinds = "start", "settled"
    return [Step(kind, copies[0], single.objective, parts=copies, parts_before=copies) for kind in kinds]


def _runs(sample: Sample, count: int, single: Spline) -> Iterator[list[Step]]:
    """Whole runs, the most promising first. Each is finished only when it is asked for.

    EM is slow to move the border between two components, so the start matters. A Gaussian mixture puts that border
    badly if the groups are skewed, and one with equal variances if their widths differ. Both get a trial.
    """
    if count == 1:
        return
    trials = [_tried(iterate(sample, parts)) for parts in _gaussian_starts(sample, count)]
    for begun, rest in sorted(trials, key=lambda trial: -_promise(sample, trial[0][-1])):
        yield run(chain(begun, rest), keep=True)
    parts = _shared(sample, count, single)
    if not collapses(sample, expect(sample, parts).posteriors):
        yield run(iterate(sample, parts), keep=True)


def _tried(steps: Iterator[Step]) -> tuple[list[Step], Iterator[Step]]:
    """The steps up to the E-step that follows the trial, and the rest."""
    begun = []
    for step in steps:
        begun.append(step)
        pause()
        if step.count > TRIAL:
            break
    return begun, steps


def _promise(sample: Sample, step: Step) -> float:
    """The likelihood barely tells a clean split from a wide component under a narrow one, so doubt costs a little."""
    doubt = sample.weights @ entr(expect(sample, step.parts).posteriors).sum(axis=0)
    # Rounded, so that of two starts that lead to the same place the first is taken on every machine.
    return -math.inf if step.kind == "stopped" else round(step.objective - COST_OF_DOUBT * doubt, 9)


def _by_mean(steps: list[Step]) -> list[Step]:
    """The same steps, with their components in the order of the final means."""
    order = np.argsort([Measure(part).mean_and_variance[0] for part in steps[-1].parts]).tolist()
    for step in steps:
        step.parts = [step.parts[k] for k in order]
        step.parts_before = [step.parts_before[k] for k in order if step.parts_before]
    return steps


def _gaussian_starts(sample: Sample, count: int) -> Iterator[Parts]:
    """Of either kind, the most likely mixture that has not collapsed."""
    for tied in (True, False):
        for mixture in gaussian.candidates(sample, count, tied=tied):
            parts = [_drawn(sample, gaussian.Gaussians(*each)) for each in zip(*mixture, strict=True)]
            if not collapses(sample, expect(sample, parts).posteriors):
                yield parts
                break


def _shared(sample: Sample, count: int, single: Spline) -> Parts:
    """The single fit, shared out softly from left to right. Those shares are log-concave, and so are the parts."""
    nodes = np.union1d(single.nodes, sample.quantiles((np.arange(4 * count) + gaussian.OFFSET) / (4 * count)))
    centres = sample.quantiles((np.arange(count) + gaussian.OFFSET) / count)
    logs = -(((nodes - centres[:, None]) / sample.spread) ** 2) / 2
    logs += single(nodes) - np.logaddexp.reduce(logs, axis=0)
    masses = [mass_of(Spline(nodes.tolist(), row.tolist())) for row in logs]
    return [Spline(nodes.tolist(), (row - math.log(sum(masses))).tolist()) for row in logs]


def _drawn(sample: Sample, component: gaussian.Gaussians) -> Spline:
    """A Gaussian part as a spline, whose nodes are data points."""
    points = sample.points
    wanted = component.means + component.deviations * np.linspace(-START_REACH, START_REACH, START_NODES)
    far = component.means + component.deviations * START_REACH * np.outer([-1, 1], FAR_NODES).ravel()
    nodes = points[np.unique(np.r_[0, points[:-1].searchsorted(np.r_[wanted, far]), len(points) - 1])]
    heights = -(((nodes - component.means) / component.deviations) ** 2) / 2
    return _with_mass(Spline(nodes.tolist(), heights.tolist()), float(component.proportions))


def _with_mass(spline: Spline, mass: float) -> Spline:
    return spline.shifted(math.log(mass) - Measure(spline).log_total)
