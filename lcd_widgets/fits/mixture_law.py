"""The law of a mixture, from those of its components."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..solver.measures.measure import quietly
from ..solver.spline import Array
from .laws import Law, Shape

MOST_STEPS = 200  # in the search for a quantile; halving alone would need at most that many
CLOSE = 1e-14  # the relative error of a mass


class MixtureLaw(Law):
    def __init__(self, laws: Sequence[Any], proportions: Array, bandwidth: float = 0.0) -> None:
        """The components are all plain, or all smoothed with the `bandwidth`."""
        self.laws, self.proportions, self.bandwidth = laws, proportions, bandwidth

    def log_parts(self, x: Array) -> Array:
        return self._terms(lambda law: law.log_density(x))

    def _terms(self, log_of: Callable[[Law], Array]) -> Array:
        return np.log(self.proportions)[:, None] + [log_of(law) for law in self.laws]

    def log_density(self, x: Array) -> Array:
        return np.logaddexp.reduce(self.log_parts(x))

    def log_below(self, x: Array) -> Array:
        return np.logaddexp.reduce(self._terms(lambda law: law.log_below(x)))

    def log_above(self, x: Array) -> Array:
        return np.logaddexp.reduce(self._terms(lambda law: law.log_above(x)))

    def integrated_cdf(self, t: Array) -> Array:
        return self.proportions @ [law.integrated_cdf(t) for law in self.laws]

    @quietly
    def quantile(self, below: Array, above: Array) -> Array:
        """By Newton's method on the log of the nearer tail's mass, kept between the components' own quantiles."""
        own = np.array([law.quantile(below, above) for law in self.laws])
        low, high, left = own.min(axis=0), own.max(axis=0), below <= above
        wanted, sign = np.log(np.minimum(below, above)), np.where(left, 1, -1)
        x = np.where(left, low, high)
        active = np.flatnonzero(np.isfinite(wanted) & (low < high))
        for _ in range(MOST_STEPS):
            if not len(active):
                break
            at = x[active]
            log_mass = np.where(left[active], self.log_below(at), self.log_above(at))
            excess = sign[active] * (log_mass - wanted[active])
            low[active] = np.where(excess < 0, at, low[active])
            high[active] = np.where(excess > 0, at, high[active])
            newton = at - excess * np.exp(log_mass - self.log_density(at))
            inside = (newton > low[active]) & (newton < high[active])
            following = np.where(inside, newton, low[active] + (high[active] - low[active]) / 2)
            going = (np.abs(excess) > CLOSE * (1 - wanted[active])) & (following != at) & (newton != at)
            active = active[going]
            x[active] = following[going]
        # Between two supports the distribution function is level, and its quantile is where that begins.
        lows, highs = np.array([law.support() for law in self.laws]).T
        for end in highs[highs < highs.max()]:
            if not ((lows <= end) & (end < highs)).any():
                x[np.isclose(below, self.proportions @ (highs <= end), rtol=100 * CLOSE, atol=0)] = end
        return x

    def support(self) -> tuple[float, float]:
        lows, highs = zip(*(law.support() for law in self.laws), strict=True)
        return min(lows), max(highs)

    def mean_and_variance(self) -> tuple[float, float]:
        means, variances = np.array([law.mean_and_variance() for law in self.laws]).T
        mean = means[0] + self.proportions @ (means - means[0])
        return float(mean), float(self.proportions @ (variances + (means - mean) ** 2))

    def draw(self, size: Shape, rng: np.random.Generator) -> Any:
        chosen = np.asarray(rng.choice(len(self.laws), size, p=self.proportions))
        x = np.empty(chosen.shape)
        for k, law in enumerate(self.laws):
            x[chosen == k] = law.draw(int(np.count_nonzero(chosen == k)), rng)
        return x[()]

    def smoothed(self, bandwidth: float) -> MixtureLaw:
        return MixtureLaw([law.smoothed(bandwidth) for law in self.laws], self.proportions, bandwidth)

    @quietly
    def mode(self) -> float:
        """Between knots a sum of exponentials is convex. Smoothed, it peaks between its components' modes."""
        if not self.bandwidth:
            x = np.concatenate([law.spline.knots for law in self.laws])
            return float(x[self.log_density(x).argmax()])
        modes = [law.mode() for law in self.laws]
        x = np.union1d(modes, np.linspace(min(modes), max(modes), 500))
        for _ in range(6):
            best = int(self.log_density(x).argmax())
            x = np.union1d(x[best], np.linspace(x[max(best - 1, 0)], x[min(best + 1, len(x) - 1)], 40))
        return float(x[self.log_density(x).argmax()])

    @quietly
    def posteriors(self, x: Array) -> Array:
        """By component and point. Where none has density, the nearest gets all; equally near ones, their shares."""
        logs = self.log_parts(x)
        lows, highs = np.array([law.support() for law in self.laws]).T[..., None]
        inside = np.clip(x, lows.min(), highs.max())
        distances = np.maximum(lows - inside, inside - highs).clip(0)
        nearest = np.log(self.proportions[:, None] * (distances == distances.min(axis=0)))
        logs = np.where(np.isfinite(logs).any(axis=0), logs, nearest)
        return np.where(np.isnan(x), np.nan, np.exp(logs - np.logaddexp.reduce(logs)))
