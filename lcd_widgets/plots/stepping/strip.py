"""The active set, drawn: a strip under the curve that shows where it is held flat, and where it may bend."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ...solver.spline import Array, Spline
from ..drawing.figures import DATA, FIT, GAIN, LEAVING, PAPER, Layer
from ..drawing.scene import Layers, Range
from ..drawing.thinning import evenly
from .magnifying import length

HEIGHT = 0.12  # as a share of the curve's axis
GAP = 0.014  # half of a gap in the band, as a share of the data's axis: about a knot's radius
MOST_SQUARES = 40  # more would run together
MOST_KNOTS = 150

HELD = "held flat: the active set"
LAYERS = (
    Layer("strip", "bars", PAPER),
    Layer("rug", "segments", DATA, size=1.5),
    Layer("held_band", "bars", DATA, HELD, alpha=0.75),
    Layer("gaps", "bars", PAPER),
    Layer("held", "square", DATA, HELD, size=12, in_key=True),
    Layer("released", "circle", GAIN, size=19),
    Layer("free", "circle", FIT, "free to bend: a knot", size=17, alpha=0, in_key=True),
    Layer("held_again", "square", LEAVING, size=17),
)
CONSTRAINTS = [layer.name for layer in LAYERS[2:]]


def axis(heights: Range) -> Range:
    """The figure's axis, if the curve has these heights."""
    return heights[0] - HEIGHT * length(heights), heights[1]


def layers(
    spline: Spline,
    changes: Mapping[str, Sequence[float]],
    data: Array,
    at_data: bool,
    across: Range,
    heights: Range,
) -> Layers:
    """`changes` are knots by what happens to them. Knots sit `at_data` points only, or else anywhere."""
    bottom = axis(heights)[0]
    middle = (bottom + heights[0]) / 2
    tick = (heights[0] - bottom) / 7
    held_again = [*changes.get("flat", ()), *changes.get("leaving", ())]
    free = np.setdiff1d(spline.nodes[1:-1], held_again)
    marks = {"free": free, "released": changes.get("entering", ()), "held_again": held_again}
    drawn: dict[str, Any] = {
        "strip": ([across[0]], [across[1]], [bottom], [heights[0]]),
        "rug": (data, np.full(len(data), middle - tick), data, np.full(len(data), middle + tick)),
    }
    if at_data and len(data) <= MOST_SQUARES + 2:
        marks["held"] = np.setdiff1d(data[1:-1], free)
    else:
        low, high = np.clip(spline.domain, *across)
        drawn["held_band"] = ([low], [high], [middle - tick / 2], [middle + tick / 2])
        gaps = free[evenly(len(free), MOST_KNOTS)]
        left, right = gaps - GAP * length(across), gaps + GAP * length(across)
        drawn["gaps"] = (left, right, np.full(len(gaps), bottom), np.full(len(gaps), heights[0]))
    few = {name: np.asarray(x)[evenly(len(x), MOST_KNOTS)] for name, x in marks.items()}
    return drawn | {name: (x, np.full(len(x), middle)) for name, x in few.items()}
