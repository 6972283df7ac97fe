"""The masses of the estimate with no shape constraint, if rows entered late (Turnbull, 1976).

Give innermost interval j the cumulative hazard λⱼ, so that it ends the share 1 − exp(−λⱼ) of those who reach it.
The conditional log-likelihood is then

    Σᵢ weightᵢ log(1 − exp(−uᵢ)) − Σⱼ survivorsⱼ λⱼ,

where uᵢ is the sum of λ within row i, and the *survivors* of an interval are the rows that entered before it and
are known to outlive it. That is concave in λ, though not in the masses. So the two steps of `turnbull`, one for
self-consistency and one isotonic, are taken on the cumulative hazard (Pan and Chappell, 1998).

The *pressure* on an interval is the sum of weight / (exp u − 1) over the rows that contain it, divided by its
survivors. At the optimum none exceeds one. An interval without survivors can take all the mass that is left at no
cost, which is how the estimate may fall to zero for good while later rows are still to come.
"""

from __future__ import annotations

import numpy as np

from ...progress import pause
from ..spline import Array, Indices

# All of these are chosen.
MAX_ITERATIONS = 2000  # bounds the wait
TOLERANCE = 1e-9  # on the excess pressure
STEP_LENGTHS = (1, 0.5, 0.25, 0.1, 0.01)  # tried in turn; if none gains, self-consistency goes on alone
LARGEST_LOSS = 0.99  # the share of its probability that a row may lose in one isotonic step
NOBODY = 1e-10  # what rounding leaves of the survivors' share, once all who entered have gone
LEAST_CURVATURE = 1e-3  # of the smallest weight, where only entries and censoring meet


def masses(low: Indices, high: Indices, weights: Array, entering: Array) -> tuple[Array, float]:
    """The masses and the optimality gap. `entering[j]` is the weight that enters just before interval j."""
    count = len(entering) - 1
    survivors = np.flip(np.flip(np.bincount(low, weights, count + 1) - entering).cumsum())[1:]
    outlived = survivors > NOBODY
    # A row that holds intervals without survivors is made certain by the last of them.
    last_free = np.maximum.accumulate(np.where(outlived, -1, np.arange(count)))[high - 1]
    certain = last_free >= low
    hazard, gap = np.zeros(count), 0.0
    hazard[last_free[certain]] = 1
    rank = np.append(0, outlived.cumsum())  # among the outlived intervals
    low, high, weights = rank[low[~certain]], rank[high[~certain]], weights[~certain]
    if np.all(high - low == 1):  # the product-limit estimate
        events = np.bincount(low, weights, rank[-1])
        hazard[outlived] = events / (events + survivors[outlived])
    else:
        increments, gap = _iterate(low, high, weights, survivors[outlived])
        hazard[outlived] = -np.expm1(-increments)
    return hazard * np.append(1.0, (1 - hazard[:-1]).cumprod()), gap


def _iterate(low: Indices, high: Indices, weights: Array, survivors: Array) -> tuple[Array, float]:
    """Each interval's λ, and the optimality gap."""
    from scipy.optimize import isotonic_regression  # slow to import

    count = len(survivors)

    def at_ends(values: Array, sign: int) -> Array:
        """Each row's value at its upper end, and `sign` times it at its lower end, summed by place."""
        return np.bincount(high, values, count + 1) + float(sign) * np.bincount(low, values, count + 1)

    def in_intervals(values: Array) -> Array:
        """The sum over the rows that contain each interval."""
        return np.maximum(-at_ends(values, -1).cumsum()[:-1], 0)

    within = in_intervals(weights)
    cumulative = np.linspace(0, 1, count + 1)
    for _ in range(MAX_ITERATIONS):
        pull = in_intervals(weights / np.expm1(cumulative[high] - cumulative[low]))
        # Where the pressure is below one, a hazard that is still positive is an error too.
        excess = pull / survivors - 1
        if (gap := float(max(excess.max(), (-excess * np.diff(cumulative)).max()))) <= TOLERANCE:
            break
        # Self-consistency: the events expected in each interval, over the weight at risk there.
        cumulative[1:] = (np.diff(cumulative) * (within + pull) / (within + survivors)).cumsum()
        odds = 1 / np.expm1(cumulative[high] - cumulative[low])  # of outliving a row's interval
        # Newton's step with only the Hessian's diagonal, projected onto the rising functions.
        gradient = at_ends(weights * odds, -1)[1:] + np.diff(survivors, append=0)
        curvature = at_ends(weights * odds * (1 + odds), 1)[1:] + LEAST_CURVATURE * weights.min()
        goal = isotonic_regression(cumulative[1:] + gradient / curvature, weights=curvature).x
        direction = np.append(0, np.maximum(goal, 0)) - cumulative
        change, cost = direction[high] - direction[low], survivors @ np.diff(direction)
        for step in STEP_LENGTHS:
            relative = -np.expm1(-step * change) * odds
            if relative.min() > -LARGEST_LOSS and weights @ np.log1p(relative) > step * cost:
                cumulative = np.maximum.accumulate(cumulative + step * direction)
                break
        pause()
    return np.diff(cumulative), gap
