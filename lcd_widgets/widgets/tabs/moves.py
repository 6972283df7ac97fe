"""A student's move of a data point: the data that it leads to, and the words for it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...data.dataset import Dataset, require_data
from ...observations.recording import require_agreement
from ...plots.drawing.words import Places

MOST_POINTS = 200  # that can be moved


def moved(dataset: Dataset, action: Mapping[str, Any]) -> tuple[Dataset, str]:
    """The data after "add", "drag" or "remove", and what was done. If nothing can be, a ValueError says why."""
    sample = dataset.observations
    x = sample.left
    rows = np.arange(len(x))
    at = Places(float(np.ptp(x)) or 1.0)
    if action["move"] == "add":
        if len(x) >= MOST_POINTS:
            raise ValueError(f"No point was added: {MOST_POINTS} is the most here. Remove one first.")
        done = f"Added a point at {at(action['x'])}."
        # But for its place, the new row is a copy of the lightest one that has any weight.
        like = 0 if sample.weights is None else np.where(sample.weights > 0, sample.weights, np.inf).argmin()
        rows, x = np.append(rows, like), np.append(x, float(action["x"]))
    elif (point := action["point"]) >= len(x):
        raise ValueError("Nothing changed: that point is already gone.")
    elif action["move"] == "drag":
        if x[point] == action["x"]:
            raise ValueError(f"Nothing changed: that point is already at {at(x[point])}.")
        done = f"Moved a point from {at(x[point])} to {at(action['x'])}."
        x = np.where(rows == point, float(action["x"]), x)
    else:
        done = f"Removed the point at {at(x[point])}."
        rows, x = np.delete(rows, point), np.delete(x, point)
    try:
        sample = require_data(replace(sample.at(rows), left=x, right=x))
        require_agreement(sample)
    except ValueError as problem:
        raise ValueError(f"That move was not made. {problem}") from None
    return replace(dataset, observations=sample, pair=None, table=dict, groups=dict, made_by=None), done
