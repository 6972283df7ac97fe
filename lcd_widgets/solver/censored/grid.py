"""EM's fixed grid, and what can be worked out from it once for as long as the support stays the same."""

from __future__ import annotations

import numpy as np

from ..measures.lebesgue import NEGLIGIBLE_FALL
from ..spline import Array, Spline
from .chunks import chunks
from .pieces import SERIES_BELOW
from .rows import Rows

FINE_POINTS = 400  # shared among the cells that may need a knot. Chosen: the paper only asks for a fine grid
LARGEST_TABLE = 100_000  # rows × cells, up to which a table is quicker than running sums; empirical


def grid_for(rows: Rows) -> Array:
    """The end points, and finer points in those cells between them in which the optimum may need a knot.

    This is the grid t at the end of Section 3. By Theorem 3.5, φ can be taken linear on a cell that no row
    covers, before the second distinct left end, and after the last but one distinct right end.
    """
    left, right, _ = rows.columns()
    low, high = rows.ends[:-1], rows.ends[1:]
    begun = rows.left.searchsorted(low, side="right")
    ended = np.sort(rows.right).searchsorted(low, side="right")
    first = left[left > left.min()].min(initial=np.inf)  # τ_{j₁}
    last = right[right < right.max()].max(initial=-np.inf)  # τ_{j₂}
    needed = (begun > ended) & (low >= first) & (high <= last)
    parts = max(2, FINE_POINTS // max(int(needed.sum()), 1))
    fine = low[needed, None] + (high - low)[needed, None] * np.arange(1, parts) / parts
    return np.union1d(rows.ends, fine)


class Mesh:
    """The cells of the grid within one support. In a tail, the outermost one goes on past its edge.

    `edges` are the two outer nodes and the grid's points between them. For each edge, `passed` counts the rows'
    end points up to it, and `atoms` has the weight of the exact values on it. If there are few rows, `covers`
    has a line for each, with ones for its cells (see `few_rows`).
    """

    def __init__(self, rows: Rows, grid: Array, spline: Spline) -> None:
        low, high = spline.nodes[0], spline.nodes[-1]
        self._support = low, high
        inner = grid[grid.searchsorted(low, "right") : grid.searchsorted(high)]
        self.edges = np.concatenate(([low], inner, [high]))
        self.widths = np.diff(self.edges)
        self.passed = rows.ends.searchsorted(self.edges, "right")
        latest = self.passed - 1
        self.atoms = np.where(rows.ends[latest] == self.edges, rows.atoms[latest], 0.0)
        self.covers: Array | None = None
        if len(rows.left) * len(self.widths) <= LARGEST_TABLE:
            covers = (rows.left[:, None] <= self.edges[:-1]) & (self.edges[1:] <= rows.right[:, None])
            self.covers = covers.astype(float)
        self._layout: tuple[list[float], list[int]] = [], []
        self._offsets: Array = np.zeros(0)
        self._piece = np.zeros(0, dtype=np.intp)
        self._latest: tuple[Spline, tuple[Array, Array]] | None = None

    def suits(self, spline: Spline) -> bool:
        """Whether the spline has this support. Its inner nodes always lie on the grid."""
        return self._support == (spline.nodes[0], spline.nodes[-1])

    def integrals(self, spline: Spline) -> tuple[Array, Array]:
        """The log of each cell's mass under exp φ, and its mean's distance from the left edge, in widths.

        The caller silences NumPy's warnings: a closed form may overflow where its result is not used.
        """
        if not self._latest or self._latest[0] is not spline:  # the likelihood and the next E-step both ask
            self._latest = spline, self._integrate(spline)
        return self._latest[1]

    def _integrate(self, spline: Spline) -> tuple[Array, Array]:
        """`integrals`, worked out afresh: each cell is a part of one exponential piece."""
        nodes, values, (left_tail, right_tail) = spline
        slopes = spline.slopes()
        # Go from each piece's higher node: the value at the other may be huge.
        summits = [j + 1 if slope > 0 else j for j, slope in enumerate(slopes)]
        self._lay_out(nodes, summits)
        lines = np.array([[values[j] for j in summits], slopes])

        log_mass = np.empty(len(self.widths))
        share = np.empty(len(self.widths))
        for chunk in chunks(len(self.widths)):
            height, slope = lines.take(self._piece[chunk], axis=1)
            rise = slope * self.widths[chunk]
            drop = -NEGLIGIBLE_FALL - np.abs(rise)
            top = height + slope * self._offsets[chunk]
            log_mass[chunk] = top + np.log(np.expm1(drop) / drop * self.widths[chunk])
            # The mean of u in [0, 1] under exp(rise · u). Its closed form cancels on a nearly level cell.
            series = 0.5 + rise * (1 / 12 - rise * rise / 720)
            share[chunk] = np.where(drop > -SERIES_BELOW, series, 1.0 + 1.0 / np.expm1(rise) - 1.0 / rise)

        # An exponential tail has its mean 1 / |slope| beyond its start, and that times its height as its mass.
        if left_tail:
            log_mass[0] = values[1] + slopes[0] * (self.edges[1] - nodes[1]) - np.log(slopes[0])
            share[0] = 1 - 1 / (slopes[0] * self.widths[0])
        if right_tail:
            log_mass[-1] = values[-2] + slopes[-1] * (self.edges[-2] - nodes[-2]) - np.log(-slopes[-1])
            share[-1] = -1 / (slopes[-1] * self.widths[-1])
        return log_mass, share

    def _lay_out(self, nodes: list[float], summits: list[int]) -> None:
        """Each cell's piece, and its higher edge's offset from that piece's summit. They seldom change."""
        if (nodes, summits) == self._layout:
            return
        self._layout = nodes, summits
        self._piece = np.arange(len(summits)).repeat(np.diff(self.edges.searchsorted(nodes)))
        summit = np.array(nodes)[summits][self._piece]
        self._offsets = np.clip(summit, self.edges[:-1], self.edges[1:]) - summit
