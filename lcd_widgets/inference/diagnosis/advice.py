"""Remedies for what was found. Each is tried, and only one after which the check passes is advised.

The exception is censoring at a limit, which is also advised where the censored rows have no test.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from inspect import signature
from typing import Any, NamedTuple

import numpy as np

from ...fits.fit import Fit
from ...fits.model import Model
from ...fits.models import MODELS
from ...fits.solution import Solution
from ...notes import collected
from ...observations.observations import Observations
from ...observations.recording import as_intervals
from ...solver.spline import Array
from .censoring import NO_LIMITS, Limits, limits_among
from .evidence import LEVEL, Examination, Finding
from .logarithms import log_entry_code, logarithms

FEWEST = 10  # observations, below which passing the check means nothing


class Remedy(NamedTuple):
    """What to do, in this order."""

    aside: tuple[float, ...] = ()  # leave out these values
    logarithm: bool = False
    model: Model | None = None  # take this model, with these arguments
    options: Mapping[str, Any] = {}
    reason: str = ""  # for the arguments, if the model stays the same
    group: str = ""  # fit the groups of this column one by one
    facts: tuple[str, ...] = ()  # the arguments that say how the data were recorded, as they are after it
    of_cells: bool = False  # the logarithm is that of the ends of rounded values' cells
    limits: Limits = NO_LIMITS  # values at these are censored, before any logarithm is taken
    code: str = ""  # Python that censors them and fits

    def kept(self, x: Array) -> np.ndarray:
        """Which of these values are not set aside. Rounding errors may have split a heap's value."""
        noise = 1e-9 * np.ptp(x[np.isfinite(x)]) if self.aside else 0.0
        return ~(np.abs(x[:, None] - np.array(self.aside)) <= noise).any(axis=1)

    def applied(self, observations: Observations) -> Observations:
        """Without the heaps or with them censored, and on the new axis. Splitting and fitting are the caller's."""
        rest = self.limits.applied(observations.at(self.kept(observations.left)))
        return logarithms(rest) if self.logarithm else rest

    @property
    def words(self) -> str:
        places = " and ".join(f"{value:.10g}" for value in self.aside)
        steps = [f"set the {'heaps' if len(self.aside) > 1 else 'heap'} at {places} aside"] * bool(self.aside)
        steps += [self.limits.words] * bool(self.limits.finite)
        steps += ["take the logarithm" + " of the ends of each value's cell" * self.of_cells] * self.logarithm
        steps += [f"split by {self.group!r}"] * bool(self.group)
        names_model = self.model and not self.limits.finite  # censoring implies its model
        if self.model and names_model:
            steps.append(_in_words(self.model, self.options, self.reason, self.facts))
        text = ", then ".join(steps)
        if self.facts and not names_model:
            text += f" (with {', '.join(self.facts)})"
        return text[0].upper() + text[1:]


def _in_words(model: Model, options: Mapping[str, Any], reason: str, facts: tuple[str, ...]) -> str:
    """What is to be done, for any reader, and then the fit function's arguments that do it."""
    switched_on = [each.help for each in model.parameters if options.get(each.name) is True]
    action = " and ".join(switched_on) or reason or f"use the model “{model.title}”"
    arguments = ", ".join([*(f"{name}={value!r}" for name, value in options.items()), *facts])
    return f"{action} ({arguments})"


def _arguments(remedy: Remedy, observations: Observations) -> tuple[str, ...]:
    """The facts of the data after the remedy, as they are written in a call."""
    written = {name: repr(fact) for name, fact in remedy.applied(observations).facts.items()}
    if "entry" in written:
        written["entry"] = log_entry_code(observations) if remedy.logarithm else "entry"
    return tuple(f"{name}={code}" for name, code in written.items())


def _censoring_code(remedy: Remedy, observations: Observations) -> str:
    """For the user's arrays: x or, if some rows are censored already, left and right."""
    if not remedy.limits.finite:
        return ""
    names = ("x", "x") if np.array_equal(observations.left, observations.right) else ("left", "right")
    ends = remedy.limits.code(*names, "np.log({})" if remedy.logarithm else "{}")
    options = (f"{name}={value!r}" for name, value in remedy.options.items() if value)
    aside = f"x = x[~np.isin(x, {list(remedy.aside)})]; " * bool(remedy.aside)
    return f"{aside}fit = lcd.fit_censored({', '.join([*ends, *remedy.facts, *options])})"


def _written_out(remedy: Remedy, observations: Observations) -> Remedy:
    remedy = remedy._replace(facts=_arguments(remedy, observations))
    return remedy._replace(code=_censoring_code(remedy, observations))


def _censorings(solution: Solution, limits: Limits, heaps: Remedy) -> Iterator[Remedy]:
    """Censor at these limits, with any other heaps set aside; and the same on the logarithmic axis."""
    rows, own = solution.observations, solution.model
    model = own if own.data.censored else MODELS.get(own.if_censored)
    if not model or not limits.finite:
        return
    others = tuple(heap for heap in heaps.aside if limits.floor < heap < limits.cap)
    options = model.defining(solution.options) if model is own else {}
    remedy = Remedy(others, model=model, options=options, limits=limits)
    yield remedy
    if not rows.censored and rows.left[remedy.kept(rows.left)].min() > 0:
        yield remedy._replace(logarithm=True)


def _takes(model: Model, observations: Observations) -> bool:
    """Whether the model can be told all that is known of how the data were recorded."""
    return set(observations.facts) <= set(signature(model.function).parameters)


@dataclass(frozen=True, eq=False)
class Advice:
    """A remedy that was tried on the data.

    Attributes
    ----------
    text : str
        What to do, and how the check comes out after it.
    pvalue : float or None
        That of the check after it; of the worst group, times their number, after a split. It is None only if the
        remedy censors a heap, and there is no test for the censored rows.
    fits : dict of str to Fit
        The fit after it, under the key "", or one for each group.
    """

    text: str
    pvalue: float | None
    fits: dict[str, Fit] = field(repr=False)
    _remedy: Remedy = field(repr=False)


def remedy_of(advice: Advice) -> Remedy:
    return advice._remedy  # noqa: SLF001


def remedies(
    solution: Solution, findings: list[Finding], groups: Mapping[str, Any], heaps: Remedy, own: list[Remedy]
) -> Iterator[Remedy]:
    """The simplest first. `heaps` and `own` are the model's; others say in their records what they answer."""
    kinds = {finding.kind for finding in findings}
    limits = limits_among(findings, solution.observations)
    has_zeros = limits.floor == 0  # they may well be real, so censoring them comes last
    yield from _censorings(solution, Limits(cap=limits.cap) if has_zeros else limits, heaps)
    if heaps.aside:
        yield heaps
    yield from (Remedy(group=name) for name in groups if kinds - {"reference"})
    yield from own
    rest = heaps.applied(solution.observations)
    unit_free = not any(parameter.unit for parameter in solution.model.parameters)
    if kinds - {"hole"} and unit_free and len(rest):
        cells = as_intervals(rest)
        if cells.right.min() > 0 and cells.left.min() >= 0:
            yield heaps._replace(logarithm=True, of_cells=bool(rest.rounded))
    for model in MODELS.values():
        suits = model.data is solution.model.data and _takes(model, rest)
        for kind in sorted(kinds & set(model.answers))[:1]:
            for options in model.answers[kind](solution) if suits else ():
                yield Remedy(model=model, options=options, reason="fit again" * (model is solution.model))
    if has_zeros:
        yield from _censorings(solution, limits, heaps)


def tried(
    remedy: Remedy,
    solution: Solution,
    observations: Observations,
    groups: Mapping[str, Any],
    examine: Callable[[Fit], Examination],
) -> Advice | None:
    """None if it cannot be done, or if the check still fails. `groups` holds each row's label, by column."""
    model = remedy.model or solution.model
    options = remedy.options if remedy.model else model.defining(solution.options)
    parts = {"": remedy.applied(observations)}
    if remedy.group:
        labels = groups[remedy.group]
        parts = {label: observations.at(labels == label) for label in dict.fromkeys(labels.tolist()) if label}
    fits = {}
    least = 1.0  # of the groups' p-values, times their number (Bonferroni)
    for label, part in parts.items():
        if not len(part) or part.size.n < FEWEST:
            return None
        try:
            with collected():
                fits[label] = model.function(part, **options)
        except ValueError:
            return None
        after = examine(fits[label])
        if not after.test and remedy.limits.finite:  # a limit calls for censoring, tested or not
            remedy = _written_out(remedy, observations)
            return Advice(f"{remedy.words}. There is no test for the rows after that.", None, fits, remedy)
        if not after.test or any(each.kind == "reference" for each in after.findings):
            return None
        least = min(least, len(parts) * after.test.pvalue)
        if least <= LEVEL:
            return None
    remedy = _written_out(remedy, observations)
    each = " in each group" * bool(remedy.group)
    return Advice(f"{remedy.words}: the check then passes{each} (p = {least:.2g}).", least, fits, remedy)
