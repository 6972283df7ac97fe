"""From the arguments of `two_sample_test` and `roc_curve` to two groups on one axis."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...fits.censored import CensoredFit
from ...fits.fit import Fit, solution_of
from ...fits.solver_data import Size, rows_of
from ...observations import containers, durations, validation
from ...observations.counts import counted_in, counted_in_frame
from ...observations.door import (
    Intervals,
    exact_and_counted,
    intervals_of,
    on_one_axis,
    values_of,
    weights_of,
)
from ..resampling.groups import Group

Names = tuple[str, str]
Groups = tuple[Group, Group]


def exact_groups(x: Any, y: Any, weights: Any, names: Names) -> tuple[Groups, str | None]:
    """Also the unit, if they were durations."""
    values, given = {}, []
    for sample, its_weights, name in zip((x, y), _two_weights(weights, names), names, strict=True):
        values[name], counts = exact_and_counted(sample, its_weights, name)
        given.append(counts)
    columns, unit = on_one_axis(values)
    first, second = (
        with_density(
            Group.of(column, column, weights_of(counts, len(column), name, {name: values[name]})), name
        )
        for column, counts, name in zip(columns, given, names, strict=True)
    )
    return (first, second), unit


def with_density(group: Group, name: str) -> Group:
    """The same group, if a density can be fitted to it."""
    low, high = group.x.min(), group.x.max()
    if low == high:
        raise ValueError(f"{name} has a single distinct value, {low:g}. A density needs at least two.")
    validation.require_span(low, high, name)
    return group


def _two_weights(weights: Any, names: Names) -> tuple[Any, Any]:
    if weights is None:
        return None, None
    is_pair = isinstance(weights, tuple | list) or getattr(weights, "ndim", 0) == 2
    if not is_pair or len(weights) != 2 or any(map(np.isscalar, weights)):
        raise ValueError(
            f"weights must be a pair: (the weights of {names[0]}, the weights of {names[1]}). Either may be None."
        )
    return weights[0], weights[1]


def holds_rows(sample: Any) -> bool:
    """Whether it has one of the forms of censored data. A fit of another kind is refused later."""
    if counted := counted_in(sample) or counted_in_frame(sample):
        return bool(containers.ends_of(counted.values))
    return isinstance(sample, Fit) or containers.is_pair(sample) or bool(containers.ends_of(sample))


def censored_groups(x: Any, y: Any, weights: Any, names: Names) -> tuple[Groups, str | None]:
    """Also the unit, if they were durations. One of the two may be plain values."""
    both = [_rows(*each) for each in zip((x, y), _two_weights(weights, names), names, strict=True)]
    unit = both[0].unit
    if bool(unit) != bool(both[1].unit):
        raise ValueError(
            f"Only one of {names[0]} and {names[1]} holds durations. Give both as durations, or both as numbers."
        )
    groups = []
    for left, right, counts, own_unit in both:
        rows_of(left, right, counts)  # refuses ends in the wrong order
        if unit and own_unit:
            factor = durations.in_unit(np.ones(1), unit) / durations.in_unit(np.ones(1), own_unit)
            left, right = left * factor, right * factor
        group = Group.of(left, right, counts)
        if group.is_censored:  # sorted, so that a seed gives one result for every form of the same rows
            group = group.at(np.lexsort((group.right, group.x)))
        groups.append(group)
    return (groups[0], groups[1]), unit


def _rows(sample: Any, weights: Any, name: str) -> Intervals:
    if isinstance(sample, Fit):
        return _rows_of_fit(sample, weights, name)
    try:
        if not holds_rows(sample):
            values = values_of(sample, weights)
            return Intervals(values.x, values.x, values.weights, values.unit)
        rows = intervals_of(sample, None, weights, None)
    except ValueError as problem:
        raise ValueError(f"In {name}: {problem}") from None
    if weights is not None and hasattr(sample, "num_censored") and sample.num_censored():
        raise ValueError(
            f"CensoredData reorders its rows, so weights cannot be matched to {name}. Pass (time, event) with "
            "the weights, or fit_censored(left, right, counts)."
        )
    return rows


def _rows_of_fit(fit: Fit, weights: Any, name: str) -> Intervals:
    if not isinstance(fit, CensoredFit):
        raise ValueError(f"{name} is a fit to exact values. Pass the values themselves.")
    if weights is not None:
        raise ValueError(f"{name} is a fit, which has its weights already. Leave out weights.")
    (left, right), counts = solution_of(fit).observations()
    if not solution_of(fit).size.counted or not Size.of(counts, len(left)).counted:
        raise ValueError(
            f"The weights of {name} are not whole-number counts, and a fit does not keep the single rows that "
            "a permutation needs. In Python, pass (time, event) to two_sample_test, with the weights."
        )
    return Intervals(left, right, counts, fit.unit)


def shared_options(x: Any, y: Any) -> dict[str, Any]:
    """The arguments of `fit_censored` for both groups: those of the samples that are fits."""
    solutions = [solution_of(sample) for sample in (x, y) if isinstance(sample, CensoredFit)]
    options = [solution.model.defining(solution.options) for solution in solutions]
    if options and options[0] != options[-1]:
        raise ValueError(f"Both fits must be made in the same way, not with {options[0]} and {options[1]}.")
    return options[0] if options else {}
