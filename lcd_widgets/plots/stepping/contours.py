"""The geometry of the plane: contours of a concave function, and the part of a polygon on one side of a wall."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...solver.spline import Array, Indices

RAYS = 56  # corners of a contour, before its sharp turns get more
COUNT = 7  # of contours
RADII = np.log(np.r_[1e-3, 0.1, np.geomspace(0.6, 10, 6), 40, 1e4])  # first tried, in the first contour's
SAG = 0.003  # how far a side may stray from its contour, as a share of the map: about a pixel


def contours(score: Callable[[Array], Array], corners: Array, limits: Array) -> tuple[Array, Array]:
    """Closed lines of equal `score` around its top, separated by NaN. One runs through the third corner.

    A concave function falls along every ray from its top, so each ray meets each contour once. The rays are
    spread evenly in the units that make the hill round, and the levels evenly in *depth*, the root of the fall.
    `limits` has a row for each axis of the map.
    """
    top, round_axes = _top(score, corners)
    height = score(top[None])[0]

    def depth(places: Array) -> Array:
        fall = height - score(places.reshape(-1, 2)).reshape(places.shape[:-1])
        return np.sqrt(np.clip(fall, 1e-300, 1e300))

    start, _, third = depth(corners)
    through = third if start / 5 < third < 2 * start else start
    unit = through / max(1, round(3 * through / start))
    levels = np.log(unit * np.arange(1, COUNT + 1))

    def meet(angles: Array) -> Array:
        rays = unit * np.column_stack((np.cos(angles), np.sin(angles))) @ round_axes
        return top + _reach(lambda offsets: np.log(depth(top + offsets)), rays, levels)

    angles = np.linspace(0, 2 * np.pi, RAYS + 1)
    lines = meet(angles)
    for _ in range(8):
        if not len(rough := _rough((lines - limits[:, 0]) / np.diff(limits).T)):
            break
        between = (angles[rough] + angles[rough + 1]) / 2
        angles, lines = (
            np.insert(angles, rough + 1, between),
            np.insert(lines, rough + 1, meet(between), axis=1),
        )
    apart = np.concatenate((lines, np.full((COUNT, 1, 2), np.nan)), axis=1)
    return apart[..., 0].ravel(), apart[..., 1].ravel()


def _reach(rising: Callable[[Array], Array], rays: Array, levels: Array) -> Array:
    """For each level and ray, the multiple of the ray at which a function has that level.

    By false position in the logarithm of the multiple. No guess is at the very end of its bracket, or a cliff
    would stall the search.
    """
    tried = rising(np.exp(RADII)[:, None, None] * rays)
    level, ray = np.indices((len(levels), len(rays))).reshape(2, -1)
    ends = np.clip((tried[:, ray] < levels[level]).sum(axis=0), 1, len(RADII) - 1) - np.array([[1], [0]])
    radii = RADII[ends]
    misses = np.clip(tried[ends, ray] - levels[level], -1, 1)
    found = np.zeros(len(ray))
    open_ = np.arange(len(ray))
    for _ in range(30):
        (near, far), (short, over) = radii[:, open_], misses[:, open_]
        found[open_] = near + (far - near) * np.clip(short / np.minimum(short - over, -1e-9), 0.02, 0.98)
        miss = rising(np.exp(found[open_, None]) * rays[ray[open_]]) - levels[level[open_]]
        side = (miss > 0).astype(int)
        radii[side, open_], misses[side, open_] = found[open_], np.clip(miss, -1, 1)
        misses[1 - side, open_] *= 0.8
        if not len(open_ := open_[(np.abs(miss) > 3e-4) & (far - near > 1e-4)]):
            break
    return (np.exp(found[:, None]) * rays[ray]).reshape(len(levels), -1, 2)


def _rough(lines: Array) -> Indices:
    """The sides at which one of these closed lines turns too sharply for their length, within the unit square."""
    start, end = lines[:, :-1], lines[:, 1:]
    sides = (end - start) @ np.array([1, 1j])
    turns = np.abs(np.angle(sides * np.roll(sides, 1, axis=1).conj()))
    sag = np.abs(sides) * (turns + np.roll(turns, -1, axis=1)) / 8
    seen = (np.maximum(start, end) > -sag[..., None]) & (np.minimum(start, end) < 1 + sag[..., None])
    return np.flatnonzero(((sag > SAG) & seen.all(axis=2)).any(axis=0))


def _top(score: Callable[[Array], Array], corners: Array) -> tuple[Array, Array]:
    """The top, by Newton's method from the best corner, and two steps from it that fall by about 1."""
    top = corners[score(corners).argmax()]
    sides = 0.02 * (corners[1:] - corners[0])
    stencil = np.array([[s, t] for s in (-1, 0, 1) for t in (-1, 0, 1)]) @ sides
    for _ in range(4):
        around = score(top + stencil).reshape(3, 3)
        slope = np.array([around[2, 1] - around[0, 1], around[1, 2] - around[1, 0]]) / 2
        twist = (around[2, 2] + around[0, 0] - around[2, 0] - around[0, 2]) / 4
        curvature = -np.array([[around[:, 1] @ [1, -2, 1], twist], [twist, around[1] @ [1, -2, 1]]])
        if not (np.isfinite(curvature).all() and np.linalg.eigvalsh(curvature)[0] > 0):
            raise FloatingPointError("Rounding or overflow hides the hill.")
        trials = top + np.outer([0, 1, 0.5, 0.1], np.linalg.solve(curvature, slope) @ sides)
        scores = score(trials)
        top = trials[scores.argmax()]
        if scores.max() - scores[0] < 0.01 * curvature.trace():
            break
    sizes, directions = np.linalg.eigh(curvature / 2)
    return top, (directions / np.sqrt(sizes)).T @ sides


def cut(polygon: Array, column: int) -> Array:
    """The part of a convex polygon where a linear function is not negative.

    Each row is a corner, with that function in this column. A new corner gets all columns by interpolation.
    """
    kept = []
    for here, there in zip(polygon, np.roll(polygon, -1, axis=0), strict=True):
        if here[column] >= 0:
            kept.append(here)
        if here[column] * there[column] < 0:
            kept.append(here + (there - here) * here[column] / (here[column] - there[column]))
            kept[-1][column] = 0
    return np.reshape(kept, (-1, polygon.shape[1]))
