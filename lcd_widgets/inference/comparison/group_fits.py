"""From the argument of `compare` to a fit for each group, all on one axis and from one start."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...fits.fit import Fit, solution_of
from ...fits.models import DEFAULT, MODELS
from ...observations import door
from ...observations.observations import Observations
from .common_start import common_start, rows_from

MOST_GROUPS = 20  # more curves than this cannot be told apart, and the column is seldom one of groups
CENSORED = MODELS[DEFAULT.if_censored]


def fitted_groups(groups: Any, cure: bool | float) -> tuple[dict[Any, Fit], dict[Any, str]]:
    """The fits by name, and for each group that has none the reason."""
    if not isinstance(groups, Mapping):
        raise ValueError(
            "compare needs a dictionary from each group's name to its fit or its sample, such as "
            f'{{"placebo": fit_a, "treated": fit_b}}, not a {type(groups).__name__}.'
        )
    if not 2 <= len(groups) <= MOST_GROUPS:
        raise ValueError(f"compare takes from 2 to {MOST_GROUPS} groups, not {len(groups):,}.")
    given = {name: _fit_or_sample(name, group) for name, group in groups.items()}
    unit = _common_unit(given)
    fits, left_out = {}, {}
    for name, group in given.items():
        try:
            fits[name] = _in_unit(group, unit, cure)
        except ValueError as problem:
            left_out[name] = str(problem)
    start = common_start([solution_of(fit).observations for fit in fits.values()]) if fits else -np.inf
    for name in [name for name, fit in fits.items() if fit.cdf(start) > 0]:
        try:
            fits[name] = _from_start(fits[name], start)
        except ValueError as problem:
            del fits[name]
            left_out[name] = str(problem)
    if len(fits) < 2:
        reasons = " ".join(f"In the group {name!r}: {reason}" for name, reason in left_out.items())
        raise ValueError(f"Fewer than two groups can be fitted. {reasons}")
    return fits, left_out


def _fit_or_sample(name: Any, group: Any) -> Fit | Observations:
    return group if isinstance(group, Fit) else door.either_form(group, None, f"the group {name!r}")


def _common_unit(groups: dict[Any, Fit | Observations]) -> str | None:
    timed = [name for name, group in groups.items() if group.unit]
    if timed and len(timed) < len(groups):
        raise ValueError(
            f"The group {timed[0]!r} holds durations, and another holds plain numbers, whose unit is unknown. Give "
            "all as durations, or all as numbers."
        )
    return groups[timed[0]].unit if timed else None


def _in_unit(group: Fit | Observations, unit: str | None, cure: bool | float) -> Fit:
    """The group's fit. One that was made in another unit is made again."""
    if isinstance(group, Fit):
        if group.unit == unit:
            return group
        solution = solution_of(group)
        if any(parameter.unit for parameter in solution.model.parameters):
            raise ValueError(f"Its reference is in {group.unit}, and the first group is in {unit}.")
        rows = solution.observations.in_unit(str(unit))
        return solution.model.function(rows, **solution.model.defining(solution.options))
    if not group.size.n:
        raise ValueError("It has no rows.")
    rows = group if group.unit == unit else group.in_unit(str(unit))
    return CENSORED.function(rows, cure=cure) if cure or door.holds_rows(rows) else DEFAULT.function(rows)


def _from_start(fit: Fit, start: float) -> Fit:
    solution, rows = solution_of(fit), rows_from(fit, start)
    if not len(rows):
        raise ValueError(
            f"None of its rows was followed to {start:g}, when another group had its first entrant."
        )
    return CENSORED.function(
        rows, **(CENSORED.defining(solution.options) if solution.model is CENSORED else {})
    )
