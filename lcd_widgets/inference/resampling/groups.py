"""One of two samples that are compared, and the random ways to deal its observations out again."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ...fits.solver_data import proportions
from ...observations.observations import Observations
from ...solver.sample import Sample, pool
from ...solver.spline import Array, Indices

MOST_LISTED = 100_000  # observations that counts are written out to, which takes under a megabyte; chosen
MOST_COUNTED = 2**53  # floating point holds every whole number up to here


@dataclass(frozen=True, eq=False)
class Group:
    """Row i stands for `counts[i]` observations, each of weight `weights[i]`.

    The two are kept apart because a permutation deals out the counts, while an observation keeps its weight.
    """

    rows: Observations  # without weights of their own
    counts: Indices
    weights: Array

    @classmethod
    def of(cls, observations: Observations) -> Group:
        """A copy of the rows that have weight. Whole numbers are counts; other weights get the mean one."""
        rows = replace(observations, weights=None, stated_size=None)
        ones = np.ones(len(rows))
        given = ones if observations.weights is None else observations.weights
        if not observations.size.counted:
            relative = proportions(given)
            return cls(rows, ones.astype(np.intp), relative / relative[relative > 0].mean()).at(relative > 0)
        if given.sum() > MOST_COUNTED:
            raise ValueError(
                f"The weights count {given.sum():.3g} observations, too many to tell apart. If they are not "
                "counts, divide them by their sum."
            )
        return cls(rows, given.astype(np.intp), ones).at(given > 0)

    def at(self, rows: Any) -> Group:
        return Group(self.rows.at(rows), self.counts[rows], self.weights[rows])

    @property
    def x(self) -> Array:
        """The values, or the left ends of censored rows."""
        return self.rows.left

    @cached_property
    def total(self) -> int:
        return int(self.counts.sum())

    @cached_property
    def n(self) -> float:
        """Kish's effective size. With equal weights it is the number of observations."""
        mass = self.counts * self.weights
        return float(mass.sum() * (mass.sum() / (mass @ self.weights)))

    @property
    def is_weighted(self) -> bool:
        return bool((self.weights != 1).any())

    @property
    def observations(self) -> Observations:
        return replace(self.rows, weights=self.as_argument)

    @property
    def as_argument(self) -> Array | None:
        """The `weights` that give this group again."""
        mass = self.counts * self.weights
        return mass if (mass != 1).any() else None

    @cached_property
    def sample(self) -> Sample:
        """Of exact values."""
        points, mass = pool(self.x, self.counts * self.weights)
        return Sample(points, mass / mass.sum())

    @cached_property
    def listed(self) -> Indices | None:
        """The row of every single observation; None if the counts make that list too long."""
        if self.total > max(MOST_LISTED, len(self.x)):
            return None
        return np.repeat(np.arange(len(self.x)), self.counts)

    def split(self, size: int, rng: np.random.Generator) -> tuple[Group, Group]:
        """A random `size` of the observations, and the rest. Each keeps its weight."""
        taken = self.dealt(size, rng)
        return self._recounted(taken), self._recounted(self.counts - taken)

    def dealt(self, size: int, rng: np.random.Generator) -> Indices:
        """The counts of a random `size` of the observations."""
        if self.listed is None:
            return without_replacement(self.counts, size, rng)
        return np.bincount(rng.permutation(self.listed)[:size], minlength=len(self.x))

    def redrawn(self, rng: np.random.Generator) -> Indices:
        """The counts of as many observations, drawn with replacement."""
        if self.listed is None:
            return rng.multinomial(self.total, self.counts / self.total)
        return np.bincount(self.listed[rng.integers(self.total, size=self.total)], minlength=len(self.x))

    def _recounted(self, counts: Indices) -> Group:
        return replace(self, counts=counts).at(counts > 0)


def without_replacement(counts: Indices, size: int, rng: np.random.Generator) -> Indices:
    """How many of each kind are among `size` drawn from an urn. NumPy's own method stops at 10⁹ balls.

    Toss a coin for every ball, and then put back the surplus, or draw what is missing, in the same way.
    No ball is favoured, so every subset is equally likely; and the error shrinks to about its square root.
    """
    if size == 0:
        return np.zeros_like(counts)
    taken = rng.binomial(counts, size / counts.sum())
    surplus = int(taken.sum()) - size
    if surplus > 0:
        return taken - without_replacement(taken, surplus, rng)
    return taken + without_replacement(counts - taken, -surplus, rng)
