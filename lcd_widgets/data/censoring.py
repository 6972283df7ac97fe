"""Ways of observing a simulated sample incompletely."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .dataset import Dataset, Truth
from .simulate import uniforms

SCHEMES = {
    "right": "Right-censored",
    "inspections": "Inspections",
    "status": "Current status",
    "bins": "Bins",
}
ABOUT = {
    "right": "A value is seen unless follow-up ends first.",
    "inspections": "A value is known to lie between two random visits.",
    "status": "One visit tells only whether the value has passed.",
    "bins": "A value is known by its bin.",
}


class Censoring(NamedTuple):
    scheme: str
    intensity: float  # between 0 and 1: shorter follow-up, rarer visits or wider bins
    cured: float


def censor(dataset: Dataset, censoring: Censoring, seed: int) -> Dataset:
    """The simulated sample as it would be seen. A cured row's value is ∞, and the truth has that much less mass.

    Rows that entered late are watched from then on.
    """
    scheme, intensity, cured = censoring
    truth = dataset.truth
    assert truth
    n = len(dataset.observations)
    entry = dataset.observations.entry
    # The cured outlive every entry, so they are commoner among those who entered late.
    share = cured if entry is None else cured / (1 - (1 - cured) * truth.cdf(entry))
    x = np.where(uniforms(seed, 2, n) < share, np.inf, dataset.observations.left)
    start, high = truth.bulk
    lowest = 0.0 if truth.is_of_lifetimes else -np.inf
    start = 0.0 if lowest == 0 else start
    first, second = uniforms(seed, 3, n), uniforms(seed, 4, n)
    span = high - start
    end = start + 1.5 * span  # of the study
    if scheme in ("right", "status"):
        visit = (start if entry is None else entry) + first * span * 3 * (1.05 - intensity)
        left = np.where(x > visit, visit, x if scheme == "right" else lowest)
        right = np.where(x > visit, np.inf, x if scheme == "right" else visit)
    elif scheme == "inspections":  # visits are a Poisson process, so both waits are exponential
        wait = 0.3 * intensity * span
        left, right = np.minimum(x, end) + wait * np.log1p(-first), x - wait * np.log1p(-second)
        left, right = np.maximum(left, lowest), np.where(right > end, np.inf, right)
    else:
        edges = np.concatenate(([lowest], np.arange(start, end, 0.4 * intensity * span)[1:], [np.inf]))
        above = np.maximum(edges.searchsorted(x), 1)
        left, right = edges[above - 1], edges[above]
    if entry is not None:
        left = np.maximum(left, entry)
    return replace(
        dataset,
        observations=replace(dataset.observations, left=left, right=right),
        about=ABOUT[scheme],
        model="censored",
        options={"cure": cured > 0},
        truth=Truth(lambda t: (1 - cured) * truth.pdf(t), lambda t: (1 - cured) * truth.cdf(t), truth.bulk),
        origin=(dataset.origin, cured > 0),
    )
