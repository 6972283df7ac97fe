"""The files that a user takes away from a comparison of all groups."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from ...fits.fit import solution_of
from ...inference.comparison.compare import Comparison
from ...inference.comparison.differences import Estimate
from ...inference.comparison.report import FIGURES
from ...inference.models.record import NoIntervalError
from ...plots.showing import plot
from .exports import CODE, IMPORTS, arguments_of, as_csv, literal
from .group_table import GroupComparison


def columns_of(comparison: Comparison) -> dict[str, Any]:
    """Its table, and each group's figures less the first group's."""
    columns = {title: np.array(column) for title, column in comparison.table.items()}
    for what in FIGURES:
        differences = np.array([_less_the_first(comparison, name, what) for name in comparison.fits])
        for part, column in zip(("", "_low", "_high"), differences.T, strict=True):
            columns[f"{what}_difference{part}"] = column
    return columns


def _less_the_first(comparison: Comparison, name: str, what: str) -> Estimate:
    names, figures = list(comparison.fits), comparison.table[what].tolist()
    if name == names[0]:
        return Estimate(math.nan, math.nan, math.nan)
    try:
        return comparison.difference(name, names[0], what)
    except NoIntervalError:
        return Estimate(figures[names.index(name)] - figures[0], math.nan, math.nan)


def table(comparison: Comparison) -> str:
    """A row for each group. The log-rank test is of them all, and stands in the first."""
    columns = columns_of(comparison)
    if test := comparison.logrank:
        others = [math.nan] * (len(comparison.fits) - 1)
        for name in ("statistic", "df", "pvalue"):
            columns[f"logrank_{name}"] = np.array([getattr(test, name), *others])
    return as_csv(columns)


def code(shown: GroupComparison) -> str:
    lines = [IMPORTS, "groups = {}\n"]
    for name, fit in shown.result.fits.items():
        model, sample = solution_of(fit).model, shown.samples[name]
        columns = {title: each for title, each in model.data.columns(sample).items() if each is not None}
        lines += [f"{title} = {literal(column)}" for title, column in columns.items()]
        arguments = arguments_of(columns, sample, {"cure": True} if shown.cure else {})
        lines.append(f"groups[{name!r}] = lcd.{model.function.__name__}({arguments})\n")
    lines += [f"# The group {name!r} cannot be fitted, and is left out." for name in shown.result.left_out]
    lines += [
        f"comparison = lcd.compare(groups, until={float(shown.result.until)!r})",
        "print(comparison.summary())",
        '# For the figure: lcd.plot(comparison).save("groups.pdf")\n',
    ]
    return "\n".join(lines)


def _figure(suffix: str, shown: GroupComparison) -> bytes:
    return plot.figure_bytes(shown.result, suffix)


# By their titles in the menu: the file's name, and what writes it.
FILES: dict[str, tuple[str, Callable[[GroupComparison], str | bytes]]] = {
    "The table (CSV)": ("groups.csv", lambda shown: table(shown.result)),
    **{
        f"The figure ({form.upper()})": (f"groups.{form}", partial(_figure, f".{form}"))
        for form in ("pdf", "svg", "png")
    },
    CODE: ("repeat_comparison.py", code),
}
