"""The bias from putting a rounded time of censoring at the middle of its cell.

If a share γ of the rows at risk is censored at a cell's middle, an event in its second half is seen only with the
probability 1 − γ. The fit's likelihood leaves that factor out, and so moves mass later within the cell. Concavity
prevents most of this, but not in the first cell, and the bias does not shrink with n.

A second fit restores the factor: it confines the share (γ/2) / (1 − γ/2) of a cell's events to the first half.
Limits hold for both fits, and are taken at the cells' edges alone.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from ...fits.fit import Fit, solution_of
from ...notes import collected
from ...observations.observations import Observations
from ...observations.recording import as_intervals
from ...solver.spline import Array


def has_rounded_censoring(observations: Observations) -> bool:
    return bool(observations.rounded) and bool(_followed(observations).any())


def cell_edges(observations: Observations) -> Array:
    cells = _cells(observations)
    edges = np.unique(np.r_[cells.left, cells.right])
    return edges[np.isfinite(edges)]


def corrected(fit: Fit) -> Fit:
    """The second fit; or the fit itself, if the corrected rows have no estimate."""
    solution = solution_of(fit)
    rows: Any = as_intervals(solution.observations)
    middle, early = _early_events(solution.observations)
    (split,) = early.nonzero()
    moved = rows.weights[split] * early[split]
    both = replace(
        rows.at(np.r_[np.arange(len(rows)), split]),
        right=np.r_[rows.right, middle[split]],
        weights=np.r_[rows.weights * (1 - early), moved],
        stated_size=rows.size,
    )
    try:
        with collected():
            return solution.model.function(both, cure=solution.options["cure"])
    except ValueError:
        return fit


def _early_events(observations: Observations) -> tuple[Array, Array]:
    """For each row, the middle of its cell, and the share of its weight that is confined to the first half."""
    rows: Any = as_intervals(observations)
    cells, is_event = _cells(observations), observations.left == observations.right
    starts, cell = np.unique(cells.left, return_inverse=True)
    events = np.bincount(cell, rows.weights * is_event)[cell]
    censored = np.bincount(cell, rows.weights * _followed(observations))[cell]
    middle = np.where(is_event, cells.left, 0) / 2 + np.where(is_event, cells.right, 0) / 2
    at_risk = _weight_from(cells.left, rows.weights, starts)[cell] - events / 2
    if rows.entry is not None:
        at_risk -= _weight_from(rows.entry, rows.weights, middle)
    share = censored / np.maximum(at_risk, np.maximum(censored, 1e-300))
    return middle, np.where(is_event & (rows.left < middle), share / (2 - share), 0.0)


def _followed(observations: Observations) -> Any:
    return (observations.right == np.inf) & (observations.left > -np.inf)


def _cells(observations: Observations) -> Observations:
    """The whole cell of each time, of censoring too."""
    as_events = np.where(_followed(observations), observations.left, observations.right)
    return as_intervals(replace(observations, right=as_events, entry=None))


def _weight_from(places: Array, weights: Array, x: Array) -> Array:
    """The total weight of the places at or beyond each x."""
    order = places.argsort()
    return np.r_[weights[order][::-1].cumsum()[::-1], 0][places[order].searchsorted(x)]
