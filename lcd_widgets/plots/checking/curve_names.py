"""Where the names of several curves go, for a figure that is described once and drawn at any size.

Text is measured in the units of the axes: so many to a `line`, and so many to a `letter`. Each name gets a line of its
own, near a point of its curve, and moves right along it until no curve crosses it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

import numpy as np

from ...solver.spline import Array
from ..drawing.scene import Range

Curve = tuple[Array, Array]


def shortened(names: Iterable[object], letters: int) -> list[str]:
    """On one line, and without the middle of a long one. If two then look alike, all get their numbers."""
    texts = [" ".join(str(name).split()) for name in names]
    tail = letters // 3
    texts = [
        text if len(text) <= letters else f"{text[: letters - tail - 1]}…{text[-tail:]}" for text in texts
    ]
    return texts if len(set(texts)) == len(texts) else [f"{j}. {text}" for j, text in enumerate(texts, 1)]


def spread(wanted: Array, line: float, limits: Range) -> Array:
    """Heights in the order of those wanted and near them, a line apart and within the limits."""
    order = wanted.argsort(kind="stable")
    steps = line * np.arange(len(wanted))
    lowered = wanted[order] - steps  # heights are a line apart where these do not fall
    pushed_up, pushed_down = np.maximum.accumulate(lowered), np.minimum.accumulate(lowered[::-1])[::-1]
    heights = np.empty(len(wanted))
    heights[order] = steps + np.clip((pushed_up + pushed_down) / 2, limits[0], limits[1] - steps[-1])
    return heights


def clear_start(curves: Sequence[Curve], x: float, band: Range, width: float, letter: float) -> float:
    """The first place beyond x where a name of this width can start, in a band of heights, and meet no curve."""
    start = x + 1.5 * letter
    for place in _crossings(curves, band):
        if start - letter < place < start + width + letter:
            start = place + letter
    return float(start)


def is_clear(curves: Sequence[Curve], across: Range, band: Range) -> bool:
    """Whether no curve enters this box."""
    places = _crossings(curves, band)
    return not ((across[0] < places) & (places < across[1])).any()


def _crossings(curves: Sequence[Curve], band: Range) -> Array:
    """The places, in order, at which a curve is within a band of heights."""
    places = []
    for along, heights in curves:
        low, high = np.minimum(heights[:-1], heights[1:]), np.maximum(heights[:-1], heights[1:])
        places.append(along[1:][(low < band[1]) & (high > band[0])])
    return np.sort(np.concatenate(places))
