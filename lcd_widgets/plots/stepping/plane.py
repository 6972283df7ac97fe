"""The plane: a map on which each point is a curve, the score is a hill, and each constraint is a wall.

Three splines a, b and c span the plane of curves a + s (b − a) + t (c − a). Every bend is linear in s and t. So
two bends can serve as the map's coordinates, and the curves at which a bend is flat lie on a straight line.
Here a is the current curve, b the proposal, and c the best curve that is flat at one of their knots. Without
such a third curve, the map is the line from a to b, and the score is drawn over it.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from ...solver import active_set
from ...solver.measures.measure import masses
from ...solver.setting import Setting
from ...solver.spline import Array, Spline
from ...solver.steps import Step
from ..drawing.scales import padded
from ..drawing.scene import Picture, Range
from ..drawing.words import Places
from .beats import Beat
from .contours import contours, cut
from .magnifying import length

LEAST_RISE = 1e-10  # of the score, below which rounding would shape the contours
LEAST_SHARE = 0.04  # of the map: a shorter distance, or a thinner triangle, could not be seen
FARTHEST_WALL = 5  # in lengths of the move; a map that held a wall further off would hide the move
MOST_KNOTS = 60  # beyond which a map takes too long to make


class Plane:
    def __init__(self, setting: Setting, corners: Sequence[Spline], knots: Sequence[float]) -> None:
        """The plane through three `corners`, or the line through two. The bends at `knots` are its axes."""
        self.setting = setting
        self.knots = knots
        nodes = sorted({node for corner in corners for node in corner.nodes})
        self.corners = [corner.with_knots(nodes) for corner in corners]
        self.values = np.array([corner.values for corner in self.corners])
        self.bends = np.array([corner.kinks(setting.sign) for corner in self.corners])
        self.places = self.bends[:, [nodes.index(knot) - 1 for knot in knots]]  # of the corners, on the map
        self.limits = [_holding(bends) for bends in self.places.T]
        self.sides = self.places[1:] - self.places[0]

    @property
    def is_legible(self) -> bool:
        size = np.prod([length(limits) for limits in self.limits])
        return bool(abs(np.linalg.det(self.sides)) > LEAST_SHARE * size / len(self.knots))

    def _shares(self, places: Array) -> Array:
        """s and t."""
        return (places - self.places[0]) @ np.linalg.inv(self.sides)

    def _mass(self, shares: Array) -> Array:
        values = self.values[0] + shares @ (self.values[1:] - self.values[0])
        return masses(self.corners[0], values, self.setting.reference)

    @cached_property
    def _data_term(self) -> tuple[float, Array]:
        """Σ wᵢ φ(xᵢ) + 1 is linear in s and t: its value at the first corner, and its two slopes.

        They are taken from the solver's own objective, and near that corner, since a proposal can overflow.
        """
        start = self.corners[0]
        near = 0.01
        nearby = [start.moved((values - self.values[0]).tolist(), near) for values in self.values[1:]]
        objectives = np.array([self.setting.newton(spline).objective for spline in (start, *nearby)])
        terms = objectives + self._mass(near * np.eye(len(self.corners))[:, 1:])
        return terms[0], (terms[1:] - terms[0]) / near

    def score(self, places: Array) -> Array:
        """The objective at places on the map, one in each row."""
        shares = self._shares(places)
        level, slopes = self._data_term
        return np.nan_to_num(level + shares @ slopes - self._mass(shares), nan=-np.inf, neginf=-np.inf)

    @cached_property
    def ground(self) -> tuple[Range, dict[str, Any]]:
        """The y axis, and the layers that no step changes: the hill, the walls and what lies behind them."""
        if len(self.knots) == 2:
            heights = self.limits[1]
            hill = contours(self.score, self.places, np.array(self.limits))
        else:
            bends = np.linspace(*self.limits[0], 160)
            scores = self.score(bends[:, None])
            low = max(self.score(self.places).min(), 2 * self.score(self.places[:1])[0] - scores.max())
            heights = padded(low, scores.max(), 0.3)
            hill = bends, np.maximum(scores, heights[0] - length(heights))
        (left, right), (bottom, top) = self.limits[0], heights
        box = np.array([[left, bottom], [right, bottom], [right, top], [left, top]])
        shares = self._shares(box[:, : len(self.knots)])
        at_box = self.bends[0] + shares @ (self.bends[1:] - self.bends[0])
        # Each corner of the outline carries its bends along. One that is only rounding makes no wall.
        allowed = np.hstack((box, at_box))
        walls = []
        for bend in np.flatnonzero(at_box.min(axis=0) < -1e-9 * np.abs(at_box).max()).tolist():
            allowed = cut(allowed, 2 + bend)
            on_wall = [corner for corner in cut(np.hstack((box, at_box)), 2 + bend) if corner[2 + bend] == 0]
            walls += [*(corner[:2] for corner in on_wall), (np.nan, np.nan)]
        layers: dict[str, Any] = {"plane_contours" if len(self.knots) == 2 else "plane_hill": hill}
        if walls:
            hole = allowed[::-1, :2]  # against the box's direction, so that it is not filled
            layers["plane_forbidden"] = np.vstack((box, box[:1], hole, hole[:1])).T
            layers["plane_walls"] = np.transpose(walls)
        return heights, layers

    def point(self, *splines: Spline) -> tuple[Array, Array]:
        """Where these curves are on the map."""
        places = np.array(
            [[_bend(spline, knot, self.setting.sign) for knot in self.knots] for spline in splines]
        )
        return places[:, 0], places[:, 1] if len(self.knots) == 2 else self.score(places)

    def draw(self, picture: Picture, beat: Beat, way: str, at: Places) -> None:
        """`way` is that in which a curve may bend."""
        heights, layers = self.ground
        at = Places(min(at.spread, 10 * np.ptp(self.knots) or np.inf))  # so that close knots differ
        labels = [f"{way} bend at {at(knot)}" for knot in self.knots] + ["score"]
        picture.magnify("plane", self.limits[0], heights, xLabel=labels[0], yLabel=labels[1])
        start = self.corners[0]
        step = beat.step
        assert step.before
        now = beat.spline
        picture.layers |= layers | {"plane_now": self.point(now), "plane_start": self.point(start)}
        if len(self.knots) == 2:
            picture.layers["plane_path"] = self.point(start, step.before, now)
        if beat.proposal:
            picture.layers["plane_proposal"] = self.point(beat.proposal)
            if len(self.knots) == 2:
                picture.layers["plane_ahead"] = self.point(now, beat.proposal)


def planes_of(setting: Setting, steps: Sequence[Step], shown: Sequence[int]) -> dict[int, Plane]:
    """By the positions of the steps that have one. The move along a wall shares that of the move to it."""
    planes: dict[int, Plane] = {}
    for index in shown:
        step = steps[index]
        if step.kind not in ("newton", "drop") or not step.before or len(step.before.nodes) > MOST_KNOTS:
            continue
        if (earlier := planes.get(index - 1)) and _follows_drop(steps, index) and len(earlier.knots) == 2:
            planes[index] = earlier
        elif plane := next((each for each in _choices(setting, steps, index) if _shows(each, step)), None):
            planes[index] = plane
    return planes


def _choices(setting: Setting, steps: Sequence[Step], index: int) -> Iterator[Plane]:
    """Maps for this step, the most telling first."""
    step = steps[index]
    start, proposal = step.before, step.proposal
    assert start
    assert proposal
    entered = {knot: j for j, each in enumerate(steps[:index]) if each.kind == "add" for knot in each.changed}
    change = dict(zip(start.nodes[1:-1], np.abs(np.subtract(proposal.kinks(1), start.kinks(1))), strict=True))
    latest = sorted(change, key=lambda knot: (entered.get(knot, -1), change[knot]), reverse=True)
    if step.kind == "drop":
        leaving = step.changed[0]
        follows = index + 1 < len(steps) and _follows_drop(steps, index + 1)
        on_wall = steps[index + 1].spline if follows else active_set.best_on_nodes(setting, step.spline)
        for knot in [knot for knot in latest if knot != leaving][:6]:
            yield Plane(setting, [start, proposal, on_wall], [knot, leaving])
        yield Plane(setting, [start, proposal], [leaving])
        return
    for knot in latest[1:3]:
        without = setting.admit(start.without([start.nodes.index(knot)]))
        if setting.newton(without).objective > -np.inf:
            third = active_set.best_on_nodes(setting, without)
            yield Plane(setting, [start, proposal, third], [latest[0], knot])
    for knot in latest[:2]:
        yield Plane(setting, [start, proposal], [knot])


def _shows(plane: Plane, step: Step) -> bool:
    """Whether the move and the hill can be seen on this map and, if a knot leaves, both sides of its wall."""
    if not plane.is_legible:
        return False
    along = plane.places[0] + np.outer([0, 0.01, 0.5, 1], plane.sides[0])
    scores = plane.score(along)
    if not LEAST_RISE * max(1, abs(scores[0])) < scores.max() - scores[0] < np.inf or scores[1] == -np.inf:
        return False
    before, beyond = plane.places[:2, -1] / length(plane.limits[-1])
    if step.kind == "drop" and (beyond > -LEAST_SHARE or (before < LEAST_SHARE and step.fraction > 0)):
        return False
    try:
        (bottom, top), layers = plane.ground
    except FloatingPointError:
        return False
    if len(plane.knots) == 1:
        return scores[-1] > bottom
    x, y = layers["plane_contours"]
    left, right = plane.limits[0]
    rings = np.isnan(x).cumsum()[(left < x) & (x < right) & (bottom < y) & (y < top)]
    return len(set(rings)) > 1  # a single line would not show a hill


def _follows_drop(steps: Sequence[Step], index: int) -> bool:
    return steps[index].kind == "newton" and steps[index - 1].kind == "drop"


def _bend(spline: Spline, knot: float, sign: int) -> float:
    return spline.kinks(sign)[spline.nodes.index(knot) - 1] if knot in spline.nodes else 0.0


def _holding(bends: Array) -> Range:
    """An axis for these bends, and for the wall at zero if that is near."""
    low, high = float(bends.min()), float(bends.max())
    return padded(min(low, 0) if low < FARTHEST_WALL * (high - low) else low, high, 0.3)
