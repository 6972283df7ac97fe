"""The geometry of the plane: contours of a concave function, and the part of a polygon on one side of a wall."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...solver.spline import Array

RAYS = 56  # corners of a contour, which then looks round
COUNT = 7  # of contours
RADII = np.geomspace(0.3, 30, 13)  # at which a ray is sampled, in units of the first contour's


def contours(score: Callable[[Array], Array], corners: Array) -> tuple[Array, Array]:
    """Closed lines of equal `score` around its top, separated by NaN. One runs through the third corner.

    A concave function falls along every ray from its top, so each ray meets each contour once. The rays are
    spread evenly in the units that make the hill round, and the levels evenly in *depth*, the root of the fall.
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
    angles = np.linspace(0, 2 * np.pi, RAYS, endpoint=False)
    rays = unit * np.column_stack((np.cos(angles), np.sin(angles))) @ round_axes

    # Depth grows nearly as a power of the radius, so interpolate between logarithms.
    depths = np.log(depth(top + RADII[:, None, None] * rays))
    beyond = np.clip((depths[None] < levels[:, None, None]).sum(axis=1), 1, len(RADII) - 1)
    near, far = np.log(RADII[beyond - 1]), np.log(RADII[beyond])
    near_depth, far_depth = (np.take_along_axis(depths, each, axis=0) for each in (beyond - 1, beyond))
    radii = np.exp(near + (far - near) * (levels[:, None] - near_depth) / (far_depth - near_depth))
    lines = top + radii[..., None] * rays
    closed = np.concatenate((lines, lines[:, :1], np.full((COUNT, 1, 2), np.nan)), axis=1)
    return closed[..., 0].ravel(), closed[..., 1].ravel()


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
