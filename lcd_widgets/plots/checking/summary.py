"""The table of a fit's figures, with their intervals."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from ...fits.extrapolation import MARK
from ...fits.fit import Fit, SmoothedFit, extrapolation_of, solution_of
from ...inference.confidence import doubt_of, offered
from ...inference.diagnosis import alternatives
from ...solver.spline import Array
from ..drawing.words import Places

QUANTILES = {
    "5% quantile": 0.05,
    "25% quantile": 0.25,
    "median": 0.5,
    "75% quantile": 0.75,
    "95% quantile": 0.95,
}
WITHHELD = "No intervals or bands: they assume the shape that the check rejects."
SPILLS = "A dash: smoothing spills below zero, where there are no data."


def places_of(fit: Fit) -> Places:
    return Places(np.ptp(fit.ppf(np.array([0.25, 0.75]) * (1 - solution_of(fit).law.cure))) or 1.0)


def between(limits: Any, write: Callable[[float], str]) -> str:
    return f"{write(limits[0])} to {write(limits[1])}" if limits else ""


def footnotes(fit: Fit, table: list[list[str]]) -> list[list[str]]:
    is_marked = any(cell.endswith(MARK) for row in table for cell in row)
    return [[extrapolation_of(fit).footnote(places_of(fit))]] if is_marked else []


def doubts(fit: Fit, what: str, x: Any) -> list[str]:
    """What `confidence_interval` warns of, if the data contradict one of these intervals."""
    limits = offered(fit, what, x)
    return [doubt] if limits and (doubt := doubt_of(fit, what, x, limits)) else []


def rows(fit: Fit, grid: Array, smoothed: SmoothedFit | None, *, intervals: bool) -> list[list[str]]:
    at = places_of(fit)
    levels = np.array(list(QUANTILES.values()))

    def figures(curve: Any) -> list[float]:
        return [alternatives.mode_of(curve, grid), curve.mean(), curve.std(), *curve.ppf(levels)]

    beyond, (mode, _, _, *quantiles) = extrapolation_of(fit), figures(fit)
    marks = [beyond.of_place(mode), *[beyond.of_moments()] * 2, *map(beyond.of_place, quantiles)]

    def marked(cells: Iterable[str]) -> list[str]:
        return [cell and cell + mark for cell, mark in zip(cells, marks, strict=True)]

    columns = {"": ["mode", "mean", "standard deviation", *QUANTILES], "fit": marked(map(at, figures(fit)))}
    if intervals and not solution_of(fit).no_intervals:
        limits = [
            offered(fit, "mode"),
            offered(fit, "mean"),
            None,
            *zip(*offered(fit, "ppf", levels), strict=True),
        ]
        columns["95% interval"] = marked(between(each, at) for each in limits)
    notes = []
    if smoothed:
        lowest = 0 if fit.support()[0] >= 0 else -np.inf
        columns["smoothed"] = [at(figure) if figure >= lowest else "–" for figure in figures(smoothed)]
        notes = [[f"The smoothing's bandwidth is {at(smoothed.bandwidth)}."]]
        notes += [[SPILLS]] * ("–" in columns["smoothed"])
    return [list(columns), *map(list, zip(*columns.values(), strict=True)), *notes]
