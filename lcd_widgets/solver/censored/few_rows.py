"""The likelihood and the E-step for few rows, from a table of the cells that each row covers.

EM's grid is fixed, so the table is too. A row's probability is then the sum of its cells' masses, and the pressure
on a cell the sum of its rows' rates: two products with the table, in which nothing cancels. The table grows with the
square of the rows, so larger samples go the way of `expectation`, which gives the same to rounding.

The gain is modest, but falls on the samples that EM is taught with: without the table, EM on the bundled examples
takes 1.2 times as long (benchmarks/second_paths.py).
"""

from __future__ import annotations

import math

import numpy as np

from ..measures.measure import quietly
from ..spline import Array, Indices, Spline
from .expectation import Cure, Expectation
from .grid import Mesh
from .rows import Rows

LEAST_LOG_CHANCE = -500.0  # chosen, far above underflow at −708; a row with less needs logarithms throughout


class Tabled(Expectation):
    """An `Expectation` whose sums come from the table `covers`. It serves EM, and has no Hessian."""

    def __init__(self, rows: Rows, spline: Spline, cure: Cure, covers: Array, masses: Array) -> None:
        """`masses` has ∫ exp φ over each cell."""
        self.rows = rows
        self.spline = spline
        self._covers = covers
        self._masses = masses
        self.log_rows = np.log(covers.dot(masses))
        self.mass = float(masses.sum())
        self._complete(cure)

    @property
    def proper(self) -> bool:
        """A tail that does not fall has no finite mass, and then `of_intervals` is no number."""
        return math.isfinite(self.of_intervals)

    def spread(self, edges: Array, passed: Indices, log_mass: Array) -> Array:
        return self._rates.dot(self._covers) * self._masses


@quietly
def expectation_on(mesh: Mesh, rows: Rows, spline: Spline, cure: Cure) -> Expectation:
    """By the mesh's table, if it has one and no row is too improbable for it."""
    if mesh.covers is not None:
        log_mass, _ = mesh.integrals(spline)
        state = Tabled(rows, spline, cure, mesh.covers, np.exp(log_mass))
        if state.proper and state.log_rows.min(initial=0.0) > LEAST_LOG_CHANCE:
            return state
    return Expectation(rows, spline, cure)
