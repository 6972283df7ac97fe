"""A sample on its way to a fit, with what is known about it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..observations import validation
from ..observations.observations import Observations
from ..observations.recording import statements

Array = NDArray[np.float64]
Pair = tuple[Observations, Observations]  # each under the name of its group or column


class Truth(NamedTuple):
    """The distribution that a simulated sample came from."""

    pdf: Callable[[Array], Any]
    cdf: Callable[[Array], Any]
    bulk: tuple[float, float]  # a range with about 98% of it

    @property
    def is_of_lifetimes(self) -> bool:
        """Whether no value can be negative."""
        return bool(self.cdf(np.zeros(1))[0] == 0)


@dataclass(frozen=True, eq=False)
class Dataset:
    """`observations` are the sample, and their name labels the axis. The rest is what only a page knows."""

    observations: Observations
    about: str = ""  # what it is, and its credit
    model: str = "log-concave"  # the model that suits it
    options: dict[str, Any] = field(default_factory=dict)  # and that model's arguments
    truth: Truth | None = None
    pair: Pair | None = None  # two samples to compare
    why_no_pair: str = ""  # if there are two, but one disagrees with what was said of its recording
    levels: Callable[[], dict[str, Observations]] = dict  # all of its group column, worked out when asked for
    pair_first: bool = True  # there are only two groups, or the user has chosen the two
    origin: object = None  # equal for samples that differ only by a slider, which keep the user's model
    teaching: bool = False  # chosen for its run, which is therefore shown from the start
    made_by: Any = None  # the remedy that turned another data set into this one
    # Of the table that it was read from, and for its own rows. They are worked out when asked for.
    table: Callable[[], dict[str, Any]] = dict  # every column's cells
    groups: Callable[[], dict[str, Any]] = dict  # the labels in the columns that might split it

    @property
    def label(self) -> str:
        return self.observations.name or "x"

    @property
    def unnamed(self) -> Observations:
        """The sample to fit. A label such as "log x (sex: f)" belongs to the page, not to the fit."""
        return replace(self.observations, name="")

    def to_compare(self) -> dict[str, Observations]:
        """All groups, or else the two samples. Each is under its own name, and has that of the axis."""
        if not self.pair:
            return {}
        label = "value" if self.label in (each.name for each in self.pair) else self.label
        return self.levels() or {each.name: replace(each, name=label) for each in self.pair}

    @property
    def has_two_ends(self) -> bool:
        """Whether the rows were written as censored ones, even if each turned out to be exact."""
        return self.observations.right is not self.observations.left

    @property
    def censored(self) -> bool:
        """Whether the censored model is the one for it."""
        return self.has_two_ends or self.observations.censored

    @property
    def description(self) -> str:
        """What it is, and how it was recorded."""
        facts = (f"{name.capitalize()}: {text}." for name, text in statements(self.observations).items())
        return " ".join([self.about, *facts])


def require_data(observations: Observations, name: str = "x") -> Observations:
    """The same sample, unless a choice of rows has left none with weight. Fit functions do not look again."""
    validation.column(observations.left, name, infinite=observations.right is not observations.left)
    validation.weights_for(observations.weights, len(observations))
    return observations
