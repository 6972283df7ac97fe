"""Whether two neighbouring components can be told apart. If not, their proportions mean little."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..log_concave.setting import best_fit
from ..sample import Sample
from . import em


class Overlap(NamedTuple):
    """Two measures of how distinct a pair of components is."""

    share: float  # of the smaller of the two, that lies under the other as well
    gain: float  # in the total log-likelihood of one observation, over a single component in their place


def overlaps(sample: Sample, parts: em.Parts) -> list[Overlap]:
    """Of each component and the next."""
    posteriors = em.expect(sample, parts).posteriors
    found = []
    for k in range(len(parts) - 1):
        pair = posteriors[k : k + 2]
        share = sample.weights @ pair.min(axis=0) / (pair @ sample.weights).min()
        # Fit one component to what the two hold together, and compare it with the two apart.
        held = pair.sum(axis=0) > em.NEGLIGIBLE
        weights = (sample.weights * pair.sum(axis=0))[held]
        both = Sample(sample.points[held], weights / weights.sum())
        apart = em.expect(both, parts[k : k + 2]).objective - np.log(weights.sum())
        found.append(Overlap(float(share), float(weights.sum() * (apart - best_fit(both).objective))))
    return found
