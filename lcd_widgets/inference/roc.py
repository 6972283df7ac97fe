"""The ROC curve of two log-concave fits."""

from __future__ import annotations

import math
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..fits.distribution import Distribution, elementwise
from ..fits.laws import SmoothedLaw
from ..solver.spline import Array
from .bands import Interval, percentiles, resampled
from .curves import fitted_law, sample_from, unsmoothed
from .resampling import Progress, Workers
from .two_sample import two_columns, two_samples

NODES, WEIGHTS = np.polynomial.legendre.leggauss(10)
LEVELS = special.ndtr(np.arange(-7, 7.1, 0.5))


class FittedPair:
    """Controls and cases, with the log-concave fit to each."""

    def __init__(self, controls: Array, cases: Array, smooth: bool) -> None:
        self.values = controls, cases
        self.smooth = smooth
        self.laws = [fitted_law(sample_from(x), len(x), smooth) for x in self.values]

    @property
    def fits(self) -> list[Distribution]:
        return [Distribution(law) for law in self.laws]

    def true_positive_rate(self, rate: Array) -> Array:
        controls, cases = self.laws
        inside = np.clip(np.nan_to_num(rate), 0, 1)
        height = np.where(rate == 1, 1.0, Distribution(cases).sf(controls.quantile(1 - inside, inside)))
        return np.where(rate == inside, height, np.nan)

    @cached_property
    def area(self) -> float:
        """∫ (the controls' density) (the cases' survival function), by Gauss–Legendre rules between knots."""
        controls, cases = map(unsmoothed, self.laws)
        edges = [law.spline.knots for law in (controls, cases)]
        edges += [Distribution(law).ppf(LEVELS) for law in (controls, cases)]
        # Both fits' noise can be added to the cases alone.
        noise = math.hypot(*(law.bandwidth for law in self.laws if isinstance(law, SmoothedLaw)))
        if noise:
            edges.append((cases.spline.knots[:, None] + noise * np.arange(-6, 7, 2)).ravel())
        mesh = np.unique(np.clip(np.concatenate(edges), *controls.support()))
        half = np.diff(mesh)[:, None] / 2
        x = mesh[:-1, None] + half * (1 + NODES)
        exceeding = Distribution(cases.smoothed(noise) if noise else cases).sf(x)
        return min(float((half * WEIGHTS * Distribution(controls).pdf(x) * exceeding).sum()), 1.0)

    def empirical(self, cuts: Array) -> list[Array]:
        """The data's own false and true positive rates: with every value positive, and then at these cuts."""
        return [np.r_[1, 1 - sample_from(x).cdf_at(cuts)] for x in self.values]


class RocCurve:
    """What `roc_curve` returns. Called with false positive rates, it gives the true positive rates."""

    def __init__(self, pair: FittedPair) -> None:
        self._pair = pair

    def __call__(self, false_positive_rate: ArrayLike) -> Any:
        """The curve's height.

        Parameters
        ----------
        false_positive_rate : array_like
            Shares of the controls that are called cases.

        Returns
        -------
        float or ndarray
            The shares of the cases that are then found; NaN outside [0, 1].
        """
        return elementwise(self._pair.true_positive_rate, false_positive_rate)

    @property
    def area(self) -> float:
        """The area under the curve: the chance that a case exceeds a control."""
        return self._pair.area

    def bootstrap(
        self, *, n_resamples: int = 999, rng: Any = None, workers: Workers = 1, progress: Progress = None
    ) -> RocBootstrap:
        """Resample controls and cases separately, and fit the curve again each time.

        Parameters
        ----------
        n_resamples : int, default 999
            The number of resamples.
        rng : int or numpy.random.Generator, optional
            A seed or a generator. A seed gives the same result whatever the workers.
        workers : int or callable, default 1
            A number of processes, −1 for one a core, or a function like `map`.
        progress : callable, optional
            Called as ``progress(done, total)``. An exception from it cancels the run.

        Returns
        -------
        RocBootstrap
            With `band` and `area_interval`.
        """
        attempt, n = (
            partial(_resampled, *self._pair.values, self._pair.smooth),
            min(map(len, self._pair.values)),
        )
        return RocBootstrap(resampled(attempt, n, n_resamples, rng, workers, progress))

    def __repr__(self) -> str:
        return f"<RocCurve: area={self.area:.4f}>"


class RocBootstrap:
    """What `RocCurve.bootstrap` returns: the curves of the resamples."""

    def __init__(self, curves: list[RocCurve]) -> None:
        self._curves = curves

    def band(self, false_positive_rate: ArrayLike, confidence_level: float = 0.95) -> Interval:
        """Pointwise percentile limits for the curve.

        Parameters
        ----------
        false_positive_rate : array_like
            Where the limits are wanted.
        confidence_level : float, default 0.95
            The share of the resamples that lies between the limits.

        Returns
        -------
        Interval
            Limits for the true positive rate at each.
        """
        return percentiles([curve(false_positive_rate) for curve in self._curves], confidence_level)

    def area_interval(self, confidence_level: float = 0.95) -> Interval:
        """Percentile limits for the area under the curve.

        Parameters
        ----------
        confidence_level : float, default 0.95
            The share of the resamples that lies between the limits.

        Returns
        -------
        Interval
            Two numbers.
        """
        return percentiles([curve.area for curve in self._curves], confidence_level)


def _resampled(controls: Array, cases: Array, smooth: bool, rng: np.random.Generator) -> RocCurve:
    drawn = rng.choice(controls, len(controls)), rng.choice(cases, len(cases))
    pair = FittedPair(*two_columns(*drawn, ("controls", "cases")), smooth)
    pair.area  # noqa: B018  (computed here, by the worker)
    del pair.values
    return RocCurve(pair)


def roc_curve(controls: ArrayLike, cases: ArrayLike, *, smooth: bool = False) -> RocCurve:
    """The ROC curve of the rule "large values are cases", from two log-concave fits.

    Parameters
    ----------
    controls, cases : array_like
        A marker's values in the two groups, in any form that `fit_log_concave` takes; at least two must
        differ in each.
    smooth : bool, default False
        Use the smoothed fits.

    Returns
    -------
    RocCurve
        A function of the false positive rate, with `area` and `bootstrap`.

    Notes
    -----
    With the fits F₀ for controls and F₁ for cases, the curve is u ↦ 1 − F₁(F₀⁻¹(1 − u)).

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> data = lcd.example("pancreas_log_ca199")
    >>> x, group = data["x"], data["group"]
    >>> round(lcd.roc_curve(x[group == "control"], x[group == "case"]).area, 2)
    0.86
    """
    controls, cases, _ = two_samples(controls, cases, ("controls", "cases"))
    return RocCurve(FittedPair(controls, cases, smooth))
