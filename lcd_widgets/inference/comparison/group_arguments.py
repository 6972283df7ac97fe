"""From the arguments of `two_sample_test` and `roc_curve` to two groups on one axis."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...fits.fit import Fit, solution_of
from ...observations import door, validation
from ...observations.observations import Observations
from ...observations.recording import statements
from ..models.table import inference_for
from ..resampling.groups import Group

Names = tuple[str, str]  # of the two arguments, for messages
Groups = tuple[Group, Group]


def exact_groups(x: Any, y: Any, weights: Any, names: Names) -> tuple[Groups, str | None]:
    """Also the unit, if they were durations."""
    pair = door.exact_pair(x, y, weights, names)
    first, second = map(with_density, map(Group.of, pair), names)
    return (first, second), first.rows.unit


def with_density(group: Group, name: str) -> Group:
    """The same group, if a density can be fitted to it."""
    low, high = group.x.min(), group.x.max()
    if low == high:
        raise ValueError(f"{name} has a single distinct value, {low:g}. A density needs at least two.")
    validation.require_span(low, high, name)
    return group


def censored_groups(x: Any, y: Any, weights: Any, names: Names) -> tuple[Groups, str | None]:
    """As `exact_groups`, but either may be censored, or be a fit that stands for its rows."""
    pair = door.censored_pair(_rows_if_fit(x, names[0]), _rows_if_fit(y, names[1]), weights, names)
    for position, sample in enumerate((x, y)):
        if isinstance(sample, Fit) and weights is not None and weights[position] is not None:
            raise ValueError(f"{names[position]} is a fit, which has its weights already. Leave out weights.")
    _require_one_recording(*pair, names)
    first, second = (_in_order(Group.of(each)) for each in pair)
    return (first, second), first.rows.unit


def _require_one_recording(first: Observations, second: Observations, names: Names) -> None:
    """A row can change group only if both groups were recorded alike."""
    said = [statements(first), statements(second)]
    for fact in sorted(said[0].keys() | said[1].keys()):
        if (fact in said[0]) != (fact in said[1]):
            difference = f"only {names[fact in said[1]]} was given “{fact}”"
        elif fact != "delayed entry" and said[0][fact] != said[1][fact]:
            difference = f"“{fact}” is {said[0][fact]} for {names[0]}, and {said[1][fact]} for {names[1]}"
        else:
            continue
        raise ValueError(
            f"The permutations need samples that were recorded alike, but {difference}. Give both the same."
        )


def pool(first: Group, second: Group) -> Group:
    """Both groups as one."""
    one, other = first.rows, second.rows
    entry = None if one.entry is None else np.r_[one.entry, other.entry]
    rows = replace(one, left=np.r_[one.left, other.left], right=np.r_[one.right, other.right], entry=entry)
    return Group(rows, np.r_[first.counts, second.counts], np.r_[first.weights, second.weights])


def _rows_if_fit(sample: Any, name: str) -> Any:
    return inference_for(sample).rows_to_compare(name) if isinstance(sample, Fit) else sample


def _in_order(group: Group) -> Group:
    """Censored rows are sorted, so that a seed gives one result for every form of the same rows."""
    return group.at(np.lexsort((group.rows.right, group.x))) if group.rows.censored else group


def shared_options(x: Any, y: Any) -> dict[str, Any]:
    """The arguments of `fit_censored` for both groups: those of the samples that are fits."""
    solutions = [solution_of(sample) for sample in (x, y) if isinstance(sample, Fit)]
    options = [solution.model.defining(solution.options) for solution in solutions]
    if options and options[0] != options[-1]:
        raise ValueError(f"Both fits must be made in the same way, not with {options[0]} and {options[1]}.")
    return options[0] if options else {}
