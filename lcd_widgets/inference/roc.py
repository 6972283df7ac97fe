"""The ROC curve of two log-concave fits."""

from __future__ import annotations

import math
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from ..fits.distribution import elementwise
from ..solver.spline import Array
from .bands import Interval, percentiles, until_it_exists
from .curves import concave_fit, sample_from, smoothed_fit
from .resampling import Progress, Workers, replicate
from .two_sample import two_columns

NODES, WEIGHTS = np.polynomial.legendre.leggauss(10)
LEVELS = special.ndtr(np.arange(-7, 7.1, 0.5))


class RocCurve:
    """What `roc_curve` returns. Called with false positive rates, it gives the true positive rates."""

    def __init__(self, controls: Array, cases: Array, smooth: bool) -> None:
        fitter: Any = smoothed_fit if smooth else concave_fit
        self._data, self._smooth = (controls, cases), smooth
        self._controls, self._cases = (fitter(sample_from(x), len(x)) for x in self._data)

    def __call__(self, false_positive_rate: ArrayLike) -> Any:
        def curve(rate: Array) -> Array:
            inside = np.clip(np.nan_to_num(rate), 0, 1)
            height = np.where(rate == 1, 1.0, self._cases.sf(self._controls._quantile(1 - inside, inside)))
            return np.where(rate == inside, height, np.nan)

        return elementwise(curve, false_positive_rate)

    @cached_property
    def area(self) -> float:
        """The area under the curve: the chance that a case exceeds a control."""
        controls, cases = (fit._fit if self._smooth else fit for fit in (self._controls, self._cases))
        edges = [fit.knots for fit in (controls, cases)] + [fit.ppf(LEVELS) for fit in (controls, cases)]
        if self._smooth:  # both fits' noise can be added to the cases alone
            noise = math.hypot(self._controls.bandwidth, self._cases.bandwidth)
            edges.append((cases.knots[:, None] + noise * np.arange(-6, 7, 2)).ravel())
            cases = cases.smoothed(noise)
        mesh = np.unique(np.clip(np.concatenate(edges), *controls.support()))
        half = np.diff(mesh)[:, None] / 2
        x = mesh[:-1, None] + half * (1 + NODES)
        return min(float((half * WEIGHTS * controls.pdf(x) * cases.sf(x)).sum()), 1.0)

    def bootstrap(
        self, *, n_resamples: int = 999, rng: Any = None, workers: Workers = 1, progress: Progress = None
    ) -> RocBootstrap:
        """Resample controls and cases separately. The arguments are as in `tail_inflation_test`."""
        task = partial(until_it_exists, partial(_resampled, *self._data, self._smooth))
        return RocBootstrap(replicate(task, n_resamples, rng, workers, progress))

    def __repr__(self) -> str:
        return f"<RocCurve: area={self.area:.4f}>"


class RocBootstrap:
    def __init__(self, curves: list[RocCurve]) -> None:
        self._curves = curves

    def band(self, false_positive_rate: ArrayLike, confidence_level: float = 0.95) -> Interval:
        return percentiles([curve(false_positive_rate) for curve in self._curves], confidence_level)

    def area_interval(self, confidence_level: float = 0.95) -> Interval:
        return percentiles([curve.area for curve in self._curves], confidence_level)


def _resampled(controls: Array, cases: Array, smooth: bool, rng: np.random.Generator) -> RocCurve:
    curve = roc_curve(rng.choice(controls, len(controls)), rng.choice(cases, len(cases)), smooth=smooth)
    curve.area  # noqa: B018  (computed here, by the worker)
    del curve._data
    return curve


def roc_curve(controls: ArrayLike, cases: ArrayLike, *, smooth: bool = False) -> RocCurve:
    """The ROC curve of the rule "large values are cases", from log-concave fits, smoothed if `smooth`."""
    return RocCurve(*two_columns(controls, cases, ("controls", "cases")), smooth)
