"""The ROC curve of two log-concave fits."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...fits.distribution import elementwise
from ...fits.notebook_display import Shown
from ...notes import warn
from ...observations import validation
from ...observations.axis import masked_like, unmasked
from ...solver.spline import Array, Indices
from ..intervals.bootstrap_bands import Interval, percentiles, resampled
from ..resampling.groups import Group
from ..resampling.refits import MOST_ROWS, MOST_SMOOTHED, Refits, batch_size
from ..resampling.replicates import Batched, Progress, Workers
from .fitted_groups import LABELS, Cutoff, FittedPair, Pair
from .group_arguments import exact_groups


class RocCurve(Shown):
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

    @property
    def empirical_area(self) -> float:
        """The share of the pairs of a case and a control in which the case is larger. Ties count half."""
        return self._pair.empirical_area

    @property
    def empirical_curve(self) -> tuple[Array, Array]:
        """The data's own false and true positive rates at every cut-off, from (0, 0) to (1, 1)."""
        return self._pair.empirical_curve

    @property
    def best_cutoff(self) -> Cutoff:
        """The `value` at which the fits' `sensitivity` + `specificity` is largest (Youden's index).

        It is ∞ if no cut-off beats guessing, as when the cases are the smaller values.
        """
        return self._pair.best_cutoff

    @property
    def unit(self) -> str | None:
        """The unit of the cut-off, such as "days", if the samples were durations; or None."""
        return self._pair.groups[0].rows.unit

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
        groups, smooth = self._pair.groups, self._pair.smooth
        size = batch_size(max(len(group.x) for group in groups), MOST_SMOOTHED if smooth else MOST_ROWS)
        attempt = partial(_redrawn, groups)
        finish = Batched(partial(_refitted, groups, smooth), size)
        n = min(group.n for group in groups)
        return RocBootstrap(resampled(attempt, finish, n, n_resamples, rng, workers, progress))

    def __repr__(self) -> str:
        return f"<RocCurve: area={self.area:.4f}, empirical_area={self.empirical_area:.4f}>"


def pair_of(curve: RocCurve) -> FittedPair:
    return curve._pair  # noqa: SLF001


class RocBootstrap:
    """What `RocCurve.bootstrap` returns: the curves of the resamples."""

    def __init__(self, pairs: list[Pair]) -> None:
        self._pairs = pairs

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
        rates = unmasked(false_positive_rate)
        heights = [elementwise(pair.true_positive_rate, rates) for pair in self._pairs]
        band = percentiles(heights, confidence_level)
        return Interval(*(masked_like(false_positive_rate, limit) for limit in band))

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
        return percentiles([pair.area for pair in self._pairs], confidence_level)


def _redrawn(groups: tuple[Group, Group], rng: np.random.Generator) -> list[Indices]:
    """New counts for the controls and for the cases, if a density can be fitted to each."""
    drawn = [group.redrawn(rng) for group in groups]
    for group, counts in zip(groups, drawn, strict=True):
        values = group.x[counts > 0]
        validation.require_span(values.min(), values.max(), "a resample")
    return drawn


def _refitted(groups: tuple[Group, Group], smooth: bool, drawn: list[list[Indices]]) -> list[Pair]:
    by_group = zip(*drawn, strict=True)
    refits = [Refits(group, np.array(counts)) for group, counts in zip(groups, by_group, strict=True)]
    pairs = [Pair([each.law(row, smooth) for each in refits]) for row in range(len(drawn))]
    for pair in pairs:
        pair.area  # noqa: B018  (computed here, by the worker)
    return pairs


def _are_two_words(sample: Any) -> bool:
    """Whether it holds labels such as "healthy" and "ill"."""
    items = np.asarray(sample, dtype=object).ravel().tolist()
    return all(isinstance(item, str) for item in items) and len(set(items)) == 2


def roc_curve(
    controls: ArrayLike,
    cases: ArrayLike,
    *,
    weights: tuple[ArrayLike | None, ArrayLike | None] | None = None,
    smooth: bool = False,
) -> RocCurve:
    """The ROC curve of the rule "large values are cases", from two log-concave fits.

    Parameters
    ----------
    controls, cases : array_like
        A marker's values in the two groups, in any form that `fit_log_concave` takes; at least two must
        differ in each.
    weights : pair of array_like, optional
        The weights of the controls and of the cases; either may be None. Whole numbers are counts. Other weights count
        by their proportions within a sample, and give Kish's effective size. So divide survey weights by their sum.
    smooth : bool, default False
        Use the smoothed fits.

    Returns
    -------
    RocCurve
        A function of the false positive rate, with `area`, `best_cutoff` and `bootstrap`, and the data's own
        `empirical_curve` and `empirical_area`.

    Warns
    -----
    UserWarning
        If the two areas disagree by more than chance and ties explain. One outlier can do that to a fit. Also
        if the marker is clearly lower in the cases, and if the arguments look like labels and scores.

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
    try:
        groups, _ = exact_groups(controls, cases, weights, ("controls", "cases"))
    except ValueError as problem:
        if _are_two_words(controls) or _are_two_words(cases):
            raise ValueError(f"{problem} {LABELS}") from None
        raise
    if smooth and any("bounds" in group.rows.facts for group in groups):
        raise ValueError(
            "The smoothed fits of an ROC curve do not keep within bounds. Leave out smooth, or the bounds."
        )
    pair = FittedPair(*groups, smooth)
    if pair.caveat:
        warn(pair.caveat, UserWarning, 2)
    return RocCurve(pair)
