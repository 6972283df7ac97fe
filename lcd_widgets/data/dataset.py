"""A sample on its way to a fit, with what is known about it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


class Truth(NamedTuple):
    """The distribution that a simulated sample came from."""

    pdf: Callable[[Array], Any]
    cdf: Callable[[Array], Any]
    bulk: tuple[float, float]  # a range with about 98% of it


@dataclass(frozen=True, eq=False)
class Dataset:
    x: Any
    weights: Array | None = None
    right: Array | None = None  # of censored rows, whose left ends are x
    label: str = "x"  # of the axis
    about: str = ""  # what it is, and its credit
    model: str = "log-concave"  # the model that suits it
    options: dict[str, Any] = field(default_factory=dict)  # and that model's arguments
    truth: Truth | None = None
    pair: Pair | None = None  # two samples to compare
    origin: object = None  # equal for samples that differ only by a slider, which keep the user's model
    teaching: bool = False  # chosen for its run, which is therefore shown from the start
    made_by: Any = None  # the remedy that turned another data set into this one
    # Of the table that it was read from, and for its own rows. They are worked out when asked for.
    table: Callable[[], dict[str, Any]] = dict  # every column's cells
    groups: Callable[[], dict[str, Any]] = dict  # the labels in the columns that might split it

    def columns(self, censored: bool) -> tuple[Any, ...]:
        """The first arguments of a fit function that takes censored rows, or of one that takes values."""
        if censored:
            return self.x, self.x if self.right is None else self.right, self.weights
        if self.right is not None and not np.array_equal(self.x, self.right):
            raise ValueError("These data are censored, which only the censored model can take.")
        return self.x, self.weights


Pair = tuple[Dataset, Dataset]
