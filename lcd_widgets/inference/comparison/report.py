"""A comparison of groups in words, for a prompt and for a page."""

from __future__ import annotations

import math
from typing import Any

from ..models.record import NoIntervalError
from .differences import Estimate

FIGURES = {"median": "median", "restricted_mean": "restricted mean"}
EXTRAPOLATED = "* Extrapolated: it lies beyond that group's follow-up."


def table_cells(comparison: Any) -> list[list[str]]:
    """A heading, and a row for each group."""
    table, level = comparison.table, f"({100 * comparison.confidence_level:g}% interval)"
    rows = [["group", "n", "events", *(f"{title} {level}" for title in FIGURES.values())]]
    for j, name in enumerate(table["group"]):
        figures = (
            written(
                Estimate(*(table[what + part][j] for part in ("", "_low", "_high"))),
                table[f"{what}_extrapolated"][j],
            )
            for what in FIGURES
        )
        rows.append([str(name), f"{table['n'][j]:,.0f}", f"{table['events'][j]:,.0f}", *figures])
    return rows


def difference_cells(comparison: Any) -> list[list[str]]:
    """A heading, and a row for each group less the first."""
    table, (first, *others) = comparison.table, comparison.fits
    rows = [[f"minus {first}", "", "", *FIGURES.values()]]
    for j, name in enumerate(others, 1):
        rows.append([str(name), "", ""])
        for what in FIGURES:
            try:
                found = comparison.difference(name, first, what)
            except NoIntervalError:
                found = Estimate(float(table[what][j]) - float(table[what][0]), math.nan, math.nan)
            rows[-1].append(written(found, table[f"{what}_extrapolated"][[0, j]].any()))
    return rows


def about_logrank(comparison: Any) -> str:
    if not (test := comparison.logrank):
        return "The log-rank test does not apply: it takes counts of exact or right-censored rows, with some events."
    pvalue = f"p = {test.pvalue:.2g}" if test.pvalue > 1e-300 else "p < 1e-300"
    degrees = f"{test.df} degree{'s' * (test.df > 1)} of freedom"
    return f"The log-rank test gives χ² = {test.statistic:.2f} on {degrees}, {pvalue}."


def footnotes(comparison: Any, remarks: list[str]) -> list[str]:
    marked = any(comparison.table[f"{what}_extrapolated"].any() for what in FIGURES)
    return [*[EXTRAPOLATED] * marked, about_logrank(comparison), *remarks]


def as_text(comparison: Any, remarks: list[str]) -> str:
    rows = [*table_cells(comparison), [""] * 5, *difference_cells(comparison)]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ["  " + "   ".join(map(str.ljust, row, widths)) for row in rows]
    unit = next(iter(comparison.fits.values())).unit
    title = f"Comparison of {len(comparison.fits)} groups" + (f", in {unit}" if unit else "")
    return "\n".join([title, *map(str.rstrip, lines), "", *footnotes(comparison, remarks)])


def written(found: Estimate, extrapolated: bool) -> str:
    """With the decimals that give the interval's width two digits."""
    sizes = (
        found.high - found.low,
        found.estimate - found.low,
        abs(found.estimate) / 10,
        abs(found.low) / 10,
    )
    size = next((each for each in sizes if 0 < each < math.inf), 1.0)
    decimals = max(1 - math.floor(math.log10(size)), 0)
    estimate, low, high = (f"{each:z.{decimals}f}".replace("inf", "∞").replace("nan", "?") for each in found)
    return estimate + "*" * bool(extrapolated) + ("" if math.isnan(found.low) else f" ({low} to {high})")
