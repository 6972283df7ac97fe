"""Whether the data plainly contradict an interval, as they can if the model is wrong. Nothing is resampled.

The data set limits of their own, which assume no shape and are wrong far more rarely than an interval is. An
interval that lies wholly outside those is contradicted. For exact values they are Clopper and Pearson's. For
right-censored rows they are the same about the product-limit curve, with the number of exact values that would give
Greenwood's variance. Other intervals count only where they lie wholly on one side.
"""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import betaincinv, ndtri

from ...observations.axis import unmasked
from ...observations.observations import Observations
from ...observations.recording import as_intervals
from ...solver.spline import Array

RISK = 0.0005  # that one of the data's own limits is wrong; chosen
FEWEST_AT_RISK = (
    5  # chosen: with fewer, as after a late entry, one event moves the area further than a normal law says
)
NEARLY_ONE = 1 - 1e-9  # a hazard, in place of one, at which Greenwood's sum would be infinite
ADVICE = "The model may not suit these data: lcd.check tests it, and says what would help."


def contradiction(observations: Observations, what: str, x: ArrayLike, interval: Any) -> str:
    """A warning about the first of these intervals that is contradicted, or "". The observations are a fit's."""
    if what not in ("cdf", "sf", "ppf", "restricted_mean") or not (data := _own_limits(observations)):
        return ""
    at, low, high = (unmasked(each).ravel() for each in (x, *interval))
    if what == "ppf":
        wrong = (data.lowest_cdf(low) > at) | (data.highest_cdf(high) < at)
    else:
        if what == "restricted_mean":
            least, most = data.restricted_mean(at)
        else:
            least, most = data.lowest_cdf(at), data.highest_cdf(at)
        if what == "sf":
            least, most = 1 - most, 1 - least
        wrong = (high < least) | (low > most)
    if not wrong.any():
        return ""
    k, *others = np.flatnonzero(wrong).tolist()
    if what == "ppf":
        name = "the median" if at[k] == 0.5 else f"the {100 * at[k]:g}% quantile"
        side = "lower" if data.lowest_cdf(low[[k]]) > at[k] else "higher"
    else:
        name = "the restricted mean up to" if what == "restricted_mean" else f"the {what} at"
        name, side = f"{name} {at[k]:g}", "lower" if low[k] > most[k] else "higher"
    more = f" They contradict {len(others):,} more of these intervals." if others else ""
    return (
        f"The data contradict the interval for {name}, {low[k]:.4g} to {high[k]:.4g}: by themselves they put it "
        f"clearly {side}.{more} {ADVICE}"
    )


def _own_limits(observations: Observations) -> ProductLimit | Counts | None:
    left, right = observations.left, observations.right
    if (((left == right) | (right == np.inf)) & (left > -np.inf)).all():
        return ProductLimit(observations)
    return Counts(observations) if observations.entry is None else None


def _lower(share: Array, n: Array | float) -> Array:
    """Clopper and Pearson's limit for a probability. The upper one is that of the complement."""
    share = np.clip(share, 0, 1)
    return np.where(share * n > 1e-6, betaincinv(share * n, (1 - share) * n + 1, RISK), 0.0)


def _total_before(places: Array, weights: Array, x: Array, side: Any = "left") -> Array:
    """The weight at places below x or, with side="right", up to x."""
    order = places.argsort(kind="stable")
    return np.r_[0, weights[order].cumsum()][places[order].searchsorted(x, side)]


class Counts:
    """For rows of any kind, without delayed entry: those that are surely below x, and those surely above."""

    def __init__(self, observations: Observations) -> None:
        self.rows, self.n = as_intervals(observations), observations.size.n
        self.shares = np.asarray(observations.weights)

    def lowest_cdf(self, x: Array) -> Array:
        return _lower(_total_before(self.rows.right, self.shares, x), self.n)

    def highest_cdf(self, x: Array) -> Array:
        return 1 - _lower(_total_before(-self.rows.left, self.shares, -x), self.n)

    def restricted_mean(self, horizons: Array) -> tuple[Array, Array]:
        """The counts set no useful limits."""
        return np.full(len(horizons), -np.inf), np.full(len(horizons), np.inf)


class ProductLimit:
    """For exact and right-censored rows. Its arrays have a place before the first time, and one after each."""

    def __init__(self, observations: Observations) -> None:
        n, entry = observations.size.n, observations.entry
        counts, is_event = n * np.asarray(observations.weights), observations.right < np.inf
        self.times, position = np.unique(observations.left, return_inverse=True)
        events = np.bincount(position, counts * is_event)
        at_risk = np.bincount(position, counts)[::-1].cumsum()[::-1]
        if entry is not None:  # a row is at risk after its entry, or at it if it ends there
            entry = np.where(entry == observations.left, np.nextafter(entry, -np.inf), entry)
            at_risk -= _total_before(-entry, counts, -self.times, "right")
        at_risk = np.maximum(at_risk, np.maximum(events, 1e-9))
        hazard = np.minimum(events / at_risk, NEARLY_ONE)
        hazard[1:][np.maximum.accumulate(hazard)[:-1] == NEARLY_ONE] = (
            0  # the curve has reached zero for good
        )
        self.sf = np.r_[1, np.cumprod(1 - hazard)]
        self.greenwood = hazard / (at_risk * (1 - hazard))
        spread = self.sf * np.r_[0, self.greenwood.cumsum()]
        self.worth = np.divide(1 - self.sf, spread, out=np.full(len(spread), float(n)), where=spread > 0)
        self.still_at_risk = np.r_[at_risk, 0]
        # Values may have been rounded, whether or not that was said. The step is then at most their least distance.
        distances = np.diff(self.times[events > 0])
        self.step = observations.resolution or (distances.min() if len(distances) else 0.0)

    def lowest_cdf(self, x: Array) -> Array:
        k = self.times.searchsorted(x - self.step)
        return _lower(1 - self.sf[k], self.worth[k])

    def highest_cdf(self, x: Array) -> Array:
        """Greenwood's variance does not grow as rows leave without an event, so Peto's is taken if it is larger."""
        k = self.times.searchsorted(x + self.step, "right")
        peto = self.still_at_risk[k] / np.maximum(self.sf[k], 1e-300)
        return 1 - _lower(self.sf[k], np.minimum(self.worth[k], peto))

    def restricted_mean(self, horizons: Array) -> tuple[Array, Array]:
        low, high = np.reshape([self._area_limits(t) for t in horizons.tolist()], (-1, 2)).T
        return low, high

    def _area_limits(self, horizon: float) -> tuple[float, float]:
        """Normal limits about the area under the curve, within the follow-up and while enough rows are at risk."""
        sparse = (self.times < horizon) & (self.greenwood > 0) & (self.still_at_risk[:-1] < FEWEST_AT_RISK)
        sparse &= self.sf[:-1] > 0.25  # late on, few rows move the area little
        if sparse.any() or not self.times[0] < horizon <= self.times[-1]:
            return -np.inf, np.inf
        pieces = self.sf[1:] * np.diff(np.minimum(self.times, horizon), append=horizon)
        beyond = pieces[::-1].cumsum()[::-1]
        reach = -ndtri(RISK) * np.sqrt(beyond**2 @ self.greenwood) + self.step
        mean = self.times[0] + beyond[0]
        return mean - reach, mean + reach
