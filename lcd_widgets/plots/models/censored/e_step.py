"""The E-step, drawn: each row's weight spreads over its interval, and the rows add up to bars."""

from __future__ import annotations

from typing import Any

import numpy as np

from ....observations.observations import Observations
from ....observations.recording import as_intervals
from ....solver.censored.expectation import Cells, Expectation
from ....solver.censored.rows import Rows
from ....solver.spline import Array
from ...drawing import thinning
from ...drawing.figures import DATA, OTHER, PROPOSAL, REFERENCE, Layer, View
from ...drawing.scene import Layers, Picture, Range, Scene
from ...drawing.words import Places, percent
from ...stepping import panels, tools
from ...stepping.beats import Beat
from .narration import cured_weight

MOST_ROWS, RIDGE_POINTS = 12, 14
BARS, FEW_BARS = 60, 24  # in a narrow bar, one exact value of a small sample would tower over the rest
ROW_BY_ROW = 2  # the iterations whose sum is built up one row at a time
MOST_SUMMED = 5000  # rows, beyond which that would take too long

SPREAD = View(
    "spread",
    "Their sum",
    "density",
    (
        Layer("beyond", "bars", DATA, alpha=0.12),
        Layer("spread", "bars", PROPOSAL, "E-step's weights", alpha=0.4),
        Layer("unseen_bars", "bars", OTHER, "of the unseen", alpha=0.45),
        *panels.GUIDES,
        panels.truth("true_density"),
        panels.DENSITY_LINE._replace(name="density_before", label="before", size=2, alpha=0.35),
        panels.DENSITY_LINE,
        panels.DENSITY_PROPOSAL,
        Layer("below_text", "text", DATA, size=13),
        Layer("beyond_text", "text_before", DATA, size=13),
    ),
    hint="The rows' spread-out weights, added up, under the fitted density.",
)


def _with_unseen(state: Expectation, cells: Cells) -> Array:
    """The E-step's share of all rows in each cell, counting those that late entrants stand for."""
    if not state.unseen:
        return cells.expected
    unseen = state.unseen * np.exp(cells.log_mass) / (state.mass + state.cure)
    return np.maximum(cells.expected + unseen, 0) / (1 + state.unseen)


def _outline(x: Array, level: Array, height: Array) -> tuple[Array, Array]:
    """One closed shape for each row, on its level."""
    rim, gap = np.zeros((len(x), 1)), np.full((len(x), 1), np.nan)
    return np.hstack((x[:, :1], x, x[:, -1:], gap)), level[:, None] + np.hstack((rim, height, rim, gap))


class EStep:
    def __init__(self, rows: Rows, observations: Observations) -> None:
        left, right, weights = rows.columns()
        size, cells = observations.size, as_intervals(observations)
        entry = np.full(len(left), -np.inf)
        # The solver's rows do not know their own entries.
        if cells.entry is not None and cells.weights is not None:
            left, right, weights, entry = cells.left, cells.right, cells.weights, cells.entry
        order = np.lexsort((right, left, entry))
        self.entries, self.late = entry[order], cells.entry is not None
        self.rows, self.all = rows, (left[order], right[order], weights[order])
        self.drawn = thinning.evenly(len(order), MOST_ROWS)
        self.left, self.right = left[order][self.drawn], right[order][self.drawn]
        self.level = np.arange(len(self.drawn), dtype=float)
        # The solver merges equal rows. The user has not, so each line says how many it stands for.
        counts = np.rint(weights[order][self.drawn] * size.n) if size.counted else np.ones(len(self.drawn))
        self.ticks = [(float(level), f"×{count:,.0f}") for level, count in enumerate(counts) if count > 1]
        total = f"{size.n:,}" if size.counted else f"{len(rows):,} distinct"
        self.title = (
            f"Rows ({counts.sum():,.0f} of {total})" if len(self.drawn) < len(rows) else f"Rows ({total})"
        )

    @property
    def view(self) -> View:
        layers = (
            Layer("row_now", "bars", DATA, alpha=0.25),
            Layer("intervals", "segments", DATA, "interval", size=1.5),
            Layer("exact", "circle", PROPOSAL, "exact", size=9, in_key=True),
            Layer("open_ends", "text_before", DATA, size=13),
            Layer("ridges", "patch", PROPOSAL, "its weight", alpha=0.65),
            Layer("followed", "segments", DATA, size=1, dash="dotted"),
            Layer("entries", "circle", OTHER, "entry", size=7, in_key=True),
            Layer("unseen", "patch", OTHER, "unseen", alpha=0.45),
            Layer("cured", "bars", REFERENCE, "its chance of cure", alpha=0.8),
            *panels.GUIDES,
        )
        hint = "Each line is a row: the interval in which its value lies. An arrow means no end."
        return View("rows", self.title, "rows, in order", layers, own_ticks=True, hint=hint)

    def stage(self, scene: Scene, span: Range, across: Range, top: float) -> None:
        """`top` is the height that the densities need."""
        exact = self.rows.exact
        self.count = FEW_BARS if len(exact.points) and len(self.rows) < BARS else BARS
        self.span, self.across, self.edges = span, across, np.linspace(*span, self.count + 1)
        atoms = np.histogram(exact.points, self.edges, weights=exact.weights)[0] / np.diff(self.edges)
        self.top = top = float(np.clip(atoms.max() + top / 2, top, 3 * top))
        level, point, endless = self.level, self.left == self.right, self.right == np.inf
        left, right = np.clip(self.left, *across), np.clip(self.right, *across)
        scene.axes("spread", across, (0, top))
        scene.axes("rows", across, (-0.7, len(level) + 0.3), ticks=self.ticks)
        scene.fix({"intervals": (left, level, right, level), "exact": (left[point], level[point])})
        if self.late:
            entry = np.clip(self.entries[self.drawn], *across)
            scene.fix({"entries": (entry, level), "followed": (entry, level, left, level)})
        scene.fix({"open_ends": (right[endless], level[endless], ["▸"] * int(endless.sum()))})

    def draw(self, picture: Picture, state: Expectation, beat: Beat) -> None:
        """At the start nothing is spread yet, and the first beat of an E-step has no sum."""
        if beat.name == "start":
            return
        ridges, heights = self._ridges(state), self._heights(state)
        if state.unseen:
            ridges["unseen"] = self._unseen(state)
        lumps = {"ridges": self._lumps(*ridges["ridges"])}
        if beat.name == "expect":
            picture.layers |= ridges
            picture.tool = tools.film("Spread the rows", [lumps, {"ridges": ridges["ridges"]}])
            return
        picture.layers |= {
            **ridges,
            **self._sum(heights, self._unseen_heights(state)),
            **self._outside(state),
        }
        if beat.name == "sum":
            picture.tool = tools.film("Add the rows up", self._partial_sums(state, heights, beat.step.count))

    def _sum(self, heights: Array, unseen: Array) -> Layers:
        """The bars. With delayed entry, their lower part is the weight of the unseen rows."""
        left, right, ground = self.edges[:-1], self.edges[1:], np.zeros(self.count)
        if not self.late:
            return {"spread": (left, right, ground, heights)}
        return {
            "spread": (left, right, unseen, np.maximum(heights, unseen)),
            "unseen_bars": (left, right, ground, unseen),
        }

    def _unseen_heights(self, state: Expectation, rows: Any = slice(None)) -> Array:
        """The part of the bars that these rows stand for."""
        if not state.unseen:
            return np.zeros(self.count)
        before = np.exp(state.measure.log_cdf(self.entries[rows]))  # in order, as the entries are
        factor = self.all[2][rows] / (state.mass + state.cure - before)
        below = np.exp(state.measure.log_cdf(self.edges))
        # Up to an edge, a row that entered earlier has all its unseen weight, and any other a part.
        earlier = before.searchsorted(below)
        whole, factors = np.append(0, np.cumsum(factor * before)), np.append(0, np.cumsum(factor))
        mass = whole[earlier] + below * (factors[-1] - factors[earlier])
        return np.diff(mass) / np.diff(self.edges) / (1 + state.unseen)

    def _heights(self, state: Expectation) -> Array:
        edges = self.edges
        cells = state.cells(np.union1d(state.rows.ends, edges))
        mass = np.histogram(cells.edges[:-1] + cells.mean, edges, weights=_with_unseen(state, cells))[0]
        mass = mass + np.histogram(cells.edges, edges, weights=cells.atoms)[0] / (1 + state.unseen)
        return mass / np.diff(edges)

    def _partial_sums(self, state: Expectation, heights: Array, iteration: int) -> list[Layers]:
        """The bars after none of the rows, after those up to each that is drawn, and so after all."""
        left, right, weights = self.all
        if iteration > ROW_BY_ROW or len(left) > MOST_SUMMED:
            return [self._sum(share * heights, share * self._unseen_heights(state)) for share in (0, 1)]
        below, low, high = (np.exp(state.measure.log_cdf(x)) for x in (self.edges, left, right))
        chance = high - low + state.cure * (right == np.inf)
        shares = np.nan_to_num(np.diff(np.clip(below, low[:, None], high[:, None])) / chance[:, None])
        exact = np.flatnonzero((left == right) & (left >= self.span[0]) & (left <= self.span[1]))
        shares[exact, np.minimum(self.edges.searchsorted(left[exact], "right"), self.count) - 1] = 1
        seen = (
            (weights[:, None] * shares).cumsum(axis=0)[self.drawn] / np.diff(self.edges) / (1 + state.unseen)
        )
        unseen = [self._unseen_heights(state, slice(stop)) for stop in (0, *(self.drawn + 1))]
        stages = [np.zeros(self.count), *(seen + unseen[1:])[:-1], heights]
        return [
            {
                **self._sum(stage, unseen[row]),
                "row_now": ([self.across[0]], [self.across[1]], [row - 1.1], [row - 0.1]),
            }
            for row, stage in enumerate(stages)
        ]

    def _outside(self, state: Expectation) -> Layers:
        """Words for the weight that no end point pins down: in the tails, and the cure."""
        ends, at = self.rows.ends, Places(self.rows.scale)
        cells, (left_tail, right_tail) = state.cells(state.rows.ends), state.spline.tails
        layers: dict[str, Any] = {}
        words, shaded = [], []
        if left_tail:
            text = f" below the first end point, {at(ends[0])}:\n {percent(cells.expected[0])} of the weight"
            layers["below_text"] = ([self.across[0]], [0.85 * self.top], [text])
            shaded.append((self.across[0], ends[0]))
        if right_tail:
            words.append(
                f"beyond the last end\npoint, {at(ends[-1])}: {percent(_with_unseen(state, cells)[-1])}"
            )
            shaded.append((ends[-1], self.across[1]))
        if state.cure:
            words.append(f"cured, at ∞: {percent(cured_weight(state))} ▸")
        if words:
            layers["beyond_text"] = ([self.across[1]], [0.8 * self.top], ["\n".join(words)])
        if shaded:
            layers["beyond"] = (
                *np.clip(shaded, *self.across).T,
                np.zeros(len(shaded)),
                np.full(len(shaded), self.top),
            )
        return layers

    def _lumps(self, x: Array, y: Array) -> tuple[Array, Array]:
        """The same outlines, each squeezed to the middle of its interval."""
        middle = (x[:, :1] + x[:, -2:-1]) / 2
        width = np.minimum(x[:, -2:-1] - x[:, :1], 0.015 * (self.across[1] - self.across[0]))
        across = np.r_[-0.5, np.linspace(-0.5, 0.5, RIDGE_POINTS), 0.5, np.nan]
        return middle + width * across, y[:, :1] + np.r_[0, np.full(RIDGE_POINTS, 0.9), 0, np.nan]

    def _unseen(self, state: Expectation) -> tuple[Array, Array]:
        """Before each entry, the rows that were never seen: the density's shape, higher where there are more."""
        measure, entry = state.measure, self.entries[self.drawn]
        low, high = measure.clip(np.clip([np.full(len(entry), -np.inf), entry], *self.across))
        drawn = low < high
        x = np.linspace(low[drawn], high[drawn], RIDGE_POINTS, axis=1)
        height = np.exp(state.spline(x)) / (np.exp(measure.log_sf(entry[drawn, None])) + state.cure)
        return _outline(x, self.level[drawn], 0.9 * np.sqrt(height / height.max(initial=0.0)))

    def _ridges(self, state: Expectation) -> dict[str, Any]:
        """On each interval the density's own shape, at a height that shows the share of the row not cured."""
        measure, level = state.measure, self.level
        low, high = (measure.clip(np.clip(ends, *self.across)) for ends in (self.left, self.right))
        drawn = low < high
        x = np.linspace(low[drawn], high[drawn], RIDGE_POINTS, axis=1)
        cured = np.zeros(len(level))
        if state.cure:
            chance = state.cure / (state.cure + np.exp(measure.log_sf(self.left)))
            cured = np.where(self.right == np.inf, chance, 0.0)
        height = state.spline(x)
        height = np.exp(height - height.max(axis=1, keepdims=True, initial=-np.inf))
        height *= 0.9 * np.sqrt(1 - cured[drawn, None])
        edge, width = self.across[1], 0.05 * (self.across[1] - self.across[0])
        some = cured > 0.005
        return {
            "ridges": _outline(x, level[drawn], height),
            "cured": (edge - width * cured[some], np.full(some.sum(), edge), level[some], level[some] + 0.7),
        }
