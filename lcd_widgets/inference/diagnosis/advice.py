"""Remedies for what was found. Each is tried, and only one after which the check passes is advised."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ...fits.fit import Fit, solution_of
from ...fits.model import Model
from ...fits.models import MODELS
from ...fits.ratio import RatioSolution
from ...notes import collected
from ...solver.spline import Array
from .evidence import LEVEL, Examination, Finding
from .reference import mismatch

FEWEST = 10  # observations, below which passing the check means nothing

Columns = tuple[Any, ...]  # the first arguments of a fit function, the weights last


class Remedy(NamedTuple):
    """What to do, in this order."""

    aside: tuple[float, ...] = ()  # leave out these values
    logarithm: bool = False
    model: Model | None = None  # take this model, with these arguments
    options: Mapping[str, Any] = {}
    reason: str = ""  # for the arguments, if the model stays the same
    group: str = ""  # fit the groups of this column one by one

    def kept(self, x: Array) -> np.ndarray:
        """Rounding errors may have split a heap's value."""
        noise = 1e-9 * np.ptp(x[np.isfinite(x)]) if self.aside else 0.0
        return ~(np.abs(x[:, None] - np.array(self.aside)) <= noise).any(axis=1)

    def applied(self, columns: Columns) -> Columns:
        *ends, weights = columns
        kept = self.kept(ends[0])
        with np.errstate(divide="ignore", invalid="ignore"):
            ends = [np.log(np.maximum(end[kept], 0)) if self.logarithm else end[kept] for end in ends]
        return *ends, None if weights is None else weights[kept]

    @property
    def words(self) -> str:
        places = " and ".join(f"{value:.10g}" for value in self.aside)
        steps = [f"set the {'heaps' if len(self.aside) > 1 else 'heap'} at {places} aside"] * bool(self.aside)
        steps += ["take the logarithm"] * self.logarithm + [f"split by {self.group!r}"] * bool(self.group)
        if self.model:
            steps.append(_in_words(self.model, self.options, self.reason))
        text = ", then ".join(steps)
        return text[0].upper() + text[1:]


def _in_words(model: Model, options: Mapping[str, Any], reason: str) -> str:
    """What is to be done, for any reader, and then the fit function's arguments that do it."""
    switched_on = [each.help for each in model.parameters if options.get(each.name) is True]
    action = " and ".join(switched_on) or reason or f"use the model “{model.title}”"
    arguments = ", ".join(f"{name}={value!r}" for name, value in options.items())
    return f"{action} ({arguments})"


@dataclass(frozen=True, eq=False)
class Advice:
    """A remedy that was tried on the data.

    Attributes
    ----------
    text : str
        What to do, and how the check comes out after it.
    pvalue : float
        That of the check after it; of the worst group, times their number, after a split.
    fits : dict of str to Fit
        The fit after it, under the key "", or one for each group.
    """

    text: str
    pvalue: float
    fits: dict[str, Fit] = field(repr=False)
    _remedy: Remedy = field(repr=False)


def remedy_of(advice: Advice) -> Remedy:
    return advice._remedy  # noqa: SLF001


def remedies(fit: Fit, findings: list[Finding], groups: Mapping[str, Any]) -> Iterator[Remedy]:
    """The simplest first. A model says itself, in its record, which findings it answers."""
    solution, kinds = solution_of(fit), {finding.kind for finding in findings}
    (*ends, _), censored = solution.model.data.columns_of(solution.data), solution.model.data.censored
    heaps = Remedy(tuple(finding.low for finding in findings if finding.kind == "heap" and not censored))
    if heaps.aside:
        yield heaps
    yield from (Remedy(group=name) for name in groups if kinds - {"reference"})
    if isinstance(solution, RatioSolution) and "reference" in kinds and (centre := mismatch(solution)):
        yield heaps._replace(
            model=solution.model, options=centre.options, reason="take the empirical reference"
        )
    rest = [end[heaps.kept(ends[0])] for end in ends]
    unit_free = not any(parameter.unit for parameter in solution.model.parameters)
    if kinds - {"hole"} and unit_free and len(rest[0]) and rest[-1].min() > 0 and rest[0].min() >= 0:
        yield heaps._replace(logarithm=True)
    for model in MODELS.values():
        for kind in sorted(kinds & set(model.answers))[:1]:
            for options in model.answers[kind](solution) if model.data is solution.model.data else ():
                yield Remedy(model=model, options=options, reason="fit again" * (model is solution.model))


def tried(
    remedy: Remedy,
    fit: Fit,
    columns: Columns,
    groups: Mapping[str, Any],
    examine: Callable[[Fit], Examination],
) -> Advice | None:
    """None if it cannot be done, or if the check still fails. `groups` holds each row's label, by column."""
    solution = solution_of(fit)
    model = remedy.model or solution.model
    options = remedy.options if remedy.model else model.defining(solution.options)
    parts = {"": remedy.applied(columns)}
    if remedy.group:
        labels = groups[remedy.group]
        parts = {
            label: tuple(None if column is None else column[labels == label] for column in columns)
            for label in dict.fromkeys(labels.tolist())
            if label
        }
    fits, least = {}, 1.0
    for label, part in parts.items():
        try:
            with collected():
                fits[label] = model.function(*part, **options)
        except ValueError:
            return None
        after = examine(fits[label]) if fits[label].n >= FEWEST else None
        if not after or not after.test or any(each.kind == "reference" for each in after.findings):
            return None
        least = min(least, len(parts) * after.test.pvalue)
        if least <= LEVEL:
            return None
    each = " in each group" * bool(remedy.group)
    return Advice(f"{remedy.words}: the check then passes{each} (p = {least:.2g}).", least, fits, remedy)
