"""How much an EM iteration has changed the density: the bound on ∫ |exp new − exp old| by which EM stops.

It is from "Stopping the EM iterations" in Section 4 of Dümbgen, Rufibach and Schuhmacher (2014). Both
functions lie between the spline through their larger values on the grid and the one through their smaller
values. The bound is the difference of those two splines' masses.

The paper sums over every cell. But those two splines bend only at the nodes of the old and the new one, and at
the edges of a cell in which these cross. Summing from bend to bend gives the same bound, whatever the grid's size.
"""

from __future__ import annotations

import math
from itertools import pairwise

from ..measures.lebesgue import piece_mass
from ..spline import Array, Spline

Bend = tuple[float, float, float]  # a point of the grid, and the old and the new value there


def change_bound(old: Spline, new: Spline, grid: Array) -> float:
    """A bound on ∫ |exp new − exp old|, for splines with the same support and their knots on the grid."""
    bends = _bends(old, new, grid)
    bound = 0.0
    for (left, old_left, new_left), (right, old_right, new_right) in pairwise(bends):
        bound += piece_mass(max(old_left, new_left), max(old_right, new_right), right - left)
        bound -= piece_mass(min(old_left, new_left), min(old_right, new_right), right - left)
    for end in (0, -1):
        if old.tails[end]:
            _, *heights = bends[end]
            rates = abs(old.slopes()[end]), abs(new.slopes()[end])
            bound += math.exp(max(heights)) / min(rates) - math.exp(min(heights)) / max(rates)
    return bound


def _bends(old: Spline, new: Spline, grid: Array) -> list[Bend]:
    """The first and last grid point of the support, and those between at which the two envelopes may bend."""

    def bend(x: float) -> Bend:
        return x, old.at(x), new.at(x)

    low = max(old.nodes[0], grid.item(0))
    high = min(old.nodes[-1], grid.item(-1))
    if old.nodes == new.nodes:  # as in most iterations
        inner = list(zip(old.nodes, old.values, new.values, strict=True))[1:-1]
    else:
        inner = list(map(bend, sorted({*old.nodes[1:-1], *new.nodes[1:-1]})))
    at_nodes = [bend(low), *inner, bend(high)]
    bends = at_nodes[:1]
    for (left, old_left, new_left), (right, old_right, new_right) in pairwise(at_nodes):
        before, after = new_left - old_left, new_right - old_right
        if before * after < 0:
            crossing = left + (right - left) * (before / (before - after))
            # Rounding may put the crossing on a node, and then it belongs to the cell that lies inside.
            cell = grid.searchsorted(crossing, "right" if crossing < right else "left")
            bends += [bend(x) for x in grid[cell - 1 : cell + 1].tolist() if left < x < right]
        bends.append((right, old_right, new_right))
    return bends
