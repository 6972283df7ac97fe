"""A student's move of a data point: the data that it leads to, and the words for it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...data.dataset import Dataset
from ...plots.drawing.words import Places

MOST_POINTS = 200  # that can be moved


def moved(dataset: Dataset, action: Mapping[str, Any]) -> tuple[Dataset, str]:
    """The data after "add", "drag" or "remove", and what was done. If nothing can be, a ValueError says why."""
    x, weights = np.array(dataset.x, dtype=float), dataset.weights
    at = Places(float(np.ptp(x)) or 1.0)
    if action["move"] == "add":
        if len(x) >= MOST_POINTS:
            raise ValueError(f"No point was added: {MOST_POINTS} is the most here. Remove one first.")
        done = f"Added a point at {at(action['x'])}."
        x = np.append(x, action["x"])
        if weights is not None:
            weights = np.append(weights, weights[weights > 0].min())
    elif (point := action["point"]) >= len(x):
        raise ValueError("Nothing changed: that point is already gone.")
    elif action["move"] == "drag":
        if x[point] == action["x"]:
            raise ValueError(f"Nothing changed: that point is already at {at(x[point])}.")
        done = f"Moved a point from {at(x[point])} to {at(action['x'])}."
        x[point] = action["x"]
    else:
        done = f"Removed the point at {at(x[point])}."
        x = np.delete(x, point)
        if weights is not None:
            weights = np.delete(weights, point)
    return replace(
        dataset, x=x, weights=weights, right=None, pair=None, table=dict, groups=dict, made_by=None
    ), done
