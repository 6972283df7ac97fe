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


@dataclass(frozen=True, eq=False)
class Dataset:
    x: Any
    weights: Array | None = None
    label: str = "x"  # of the axis
    about: str = ""  # what it is, and its credit
    model: str = "log-concave"  # the model that suits it
    options: dict[str, Any] = field(default_factory=dict)  # and that model's arguments
    truth: Truth | None = None
    origin: object = None  # equal for samples that differ only by a slider, which keep the user's model
