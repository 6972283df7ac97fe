"""Simulated samples.

Every draw is a quantile of a uniform number that depends only on the seed and the row. So a parameter's
slider moves the points smoothly, and a larger n adds points to the ones already there.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from ..observations.observations import Observations
from .dataset import Array, Dataset, Truth

Mixture = list[tuple[float, Any]]  # shares and frozen scipy.stats distributions


class Parameter(NamedTuple):
    name: str
    default: float
    low: float
    high: float
    step: float


class Family(NamedTuple):
    title: str
    parameters: tuple[Parameter, ...]
    mixture: Callable[..., Mixture]  # from scipy.stats, which is slow to import, and the parameters
    about: str
    model: str = "log-concave"  # that suits it
    options: Mapping[str, Any] = {}
    least_n: int = 2  # to begin with: a contamination needs some points to show


LOCATION = Parameter("location", 0, -5, 5, 0.1)
SCALE = Parameter("scale", 1, 0.1, 5, 0.1)
SHARE = Parameter("share", 0.1, 0, 0.5, 0.01)

FAMILIES = {
    "gumbel": Family(
        "Gumbel",
        (LOCATION, SCALE),
        lambda stats, location, scale: [(1, stats.gumbel_r(location, scale))],
        "Log-concave and skewed.",
    ),
    "normal": Family(
        "Normal",
        (LOCATION, SCALE),
        lambda stats, location, scale: [(1, stats.norm(location, scale))],
        "Log-concave: its log-density is a parabola.",
    ),
    "gamma": Family(
        "Gamma",
        (Parameter("shape", 3, 0.3, 10, 0.1), SCALE),
        lambda stats, shape, scale: [(1, stats.gamma(shape, scale=scale))],
        "Log-concave if the shape is at least 1.",
    ),
    "beta": Family(
        "Beta",
        (Parameter("a", 2, 0.5, 8, 0.1), Parameter("b", 4, 0.5, 8, 0.1)),
        lambda stats, a, b: [(1, stats.beta(a, b))],
        "Log-concave if a and b are at least 1; uniform if both are 1.",
    ),
    "laplace": Family(
        "Laplace",
        (LOCATION, SCALE),
        lambda stats, location, scale: [(1, stats.laplace(location, scale))],
        "Only just log-concave: two straight lines.",
    ),
    "student": Family(
        "Student's t",
        (Parameter("degrees", 3, 1, 30, 1),),
        lambda stats, degrees: [(1, stats.t(degrees))],
        "Not log-concave: its tails are too heavy. One degree of freedom gives Cauchy.",
    ),
    "lognormal": Family(
        "Log-normal",
        (Parameter("sigma", 0.8, 0.1, 2, 0.1),),
        lambda stats, sigma: [(1, stats.lognorm(sigma))],
        "Not log-concave: its right tail is too heavy.",
    ),
    "bimodal": Family(
        "Two normals",
        (Parameter("distance", 4, 0, 8, 0.1), Parameter("share", 0.5, 0.05, 0.95, 0.05)),
        lambda stats, distance, share: [(1 - share, stats.norm()), (share, stats.norm(distance))],
        "Not log-concave once the distance exceeds 2.",
    ),
    "skewed_groups": Family(
        "Two skewed groups",
        (Parameter("distance", 5, 0, 10, 0.1), Parameter("share", 0.6, 0.05, 0.95, 0.05)),
        lambda stats, distance, share: [(1 - share, stats.gamma(2)), (share, stats.gamma(2, distance))],
        "Gamma(2), but a share is shifted by the distance.",
        "mixture",
        {"n_components": 2},
        200,
    ),
    "shifted": Family(
        "z, some shifted",
        (SHARE, Parameter("strength", 3, 0, 8, 0.1)),
        lambda stats, share, strength: [(1 - share, stats.norm()), (share, stats.norm(strength))],
        "Standard normal, but a share is shifted by the strength.",
        "gaussian-ratio",
        {"loc": 0.0, "scale": 1.0},
        least_n=200,
    ),
    "widened": Family(
        "z, some wider",
        (SHARE, Parameter("strength", 3, 1, 8, 0.1)),
        lambda stats, share, strength: [(1 - share, stats.norm()), (share, stats.norm(0, strength))],
        "Standard normal, but a share is multiplied by the strength.",
        "gaussian-ratio",
        {"loc": 0.0, "scale": 1.0},
        least_n=200,
    ),
    "inflated": Family(
        "χ², some inflated",
        (SHARE, Parameter("strength", 5, 1, 20, 0.5)),
        lambda stats, share, strength: [(1 - share, stats.chi2(1)), (share, stats.chi2(1, scale=strength))],
        "χ² with one degree of freedom, but a share is multiplied by the strength.",
        "gamma-ratio",
        {"shape": 0.5, "rate": 0.5},
        least_n=200,
    ),
}


def uniforms(seed: int, stream: int, n: int) -> Array:
    """Each use of chance has a stream of its own: 0 the values, 1 their components, 2 to 4 the censoring."""
    return np.random.default_rng([seed, stream]).random(n)


def draw(mixture: Mixture, n: int, seed: int) -> tuple[Array, Truth]:
    levels = uniforms(seed, 0, n)
    x = np.empty(n)
    component = np.cumsum([share for share, _ in mixture[:-1]]).searchsorted(uniforms(seed, 1, n))
    for index, (_, distribution) in enumerate(mixture):
        x[component == index] = distribution.ppf(levels[component == index])
    return x, Truth(
        lambda t: sum(share * distribution.pdf(t) for share, distribution in mixture),
        lambda t: sum(share * distribution.cdf(t) for share, distribution in mixture),
        (min(part.ppf(0.01) for _, part in mixture), max(part.ppf(0.99) for _, part in mixture)),
    )


def simulate(family: str, parameters: Mapping[str, float], n: int, seed: int) -> Dataset:
    return _simulate(family, tuple(parameters.items()), n, seed)


@lru_cache(maxsize=2)
def _simulate(family: str, parameters: tuple[tuple[str, float], ...], n: int, seed: int) -> Dataset:
    from scipy import stats

    chosen = FAMILIES[family]
    x, truth = draw(chosen.mixture(stats, **dict(parameters)), n, seed)
    return Dataset(
        Observations.exact(x), chosen.about, chosen.model, dict(chosen.options), truth, origin=family
    )


def paired(first: Dataset, second: Dataset, shift: float, stretch: float) -> Dataset:
    """The first sample, paired with the second once that is stretched about its centre and shifted."""
    assert second.truth
    centre = sum(second.truth.bulk) / 2
    moved = centre + stretch * (second.observations.left - centre) + shift
    pair = replace(first.observations, name="first"), Observations.exact(moved, name="second")
    return replace(first, pair=pair)
