"""Two groups of exact values with their log-concave fits, and what an ROC curve needs of them."""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import special

from ...fits.distribution import Distribution
from ...fits.laws import SmoothedLaw, SplineLaw
from ...solver.spline import Array
from ..resampling.bare_fits import fitted_law, unsmoothed
from ..resampling.groups import Group
from . import cdf_distance
from .area_under_roc import chance_of_order

NODES, WEIGHTS = np.polynomial.legendre.leggauss(10)
LEVELS = special.ndtr(np.arange(-7, 7.1, 0.5))
NEGLIGIBLE_AREA = 0.01  # chosen: a disagreement that would change no decision, however large the samples
CLEARLY_LOWER = 2.75  # standard errors below one half, which a useless marker's area is 3 times in 1,000
CODES = ([0, 1], [-1, 1], [1, 2])  # that labels usually have
MOST_GRADES = (
    10  # distinct whole numbers that a marker may have in one group, and only two in the other; chosen
)
LABELS = (
    "These look like labels and scores, but an ROC curve takes the scores of the controls and those of the cases. "
    "Pass roc_curve(scores[labels != case], scores[labels == case]), where case is the label of the cases."
)


class Cutoff(NamedTuple):
    """The rule "values above `value` are cases", and how well it does on the fitted distributions.

    Attributes
    ----------
    value : float
        The cut-off, on the data's axis.
    sensitivity : float
        The share of the cases above it.
    specificity : float
        The share of the controls at or below it.
    """

    value: float
    sensitivity: float
    specificity: float


class Pair:
    """The laws of controls and cases."""

    def __init__(self, laws: list[SplineLaw | SmoothedLaw]) -> None:
        self.laws = laws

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
        controls, cases = map(unsmoothed, self.laws)
        # Both fits' noise can be added to the cases alone.
        noise = math.hypot(*(law.bandwidth for law in self.laws if isinstance(law, SmoothedLaw)))
        return _area(controls, cases, noise)

    @cached_property
    def best_cutoff(self) -> Cutoff:
        """Youden's index, sensitivity + specificity − 1, is the controls' CDF less the cases'."""
        controls, cases = self.fits
        index, place = cdf_distance.between(*self.laws, size=np.positive)
        if index < 1e-9:
            return Cutoff(math.inf, 0.0, 1.0)
        if (last := controls.support()[1]) < (first := cases.support()[0]):
            place = last + (first - last) / 2  # every cut between the groups is perfect
        return Cutoff(float(place), float(cases.sf(place)), float(controls.cdf(place)))


class FittedPair(Pair):
    """Controls and cases, with the log-concave fit to each."""

    def __init__(self, controls: Group, cases: Group, smooth: bool) -> None:
        self.groups = controls, cases
        self.smooth = smooth
        super().__init__([fitted_law(group.sample, group.n, smooth) for group in self.groups])

    def empirical(self, cuts: Array) -> list[Array]:
        """The data's own false and true positive rates: with every value positive, and then at these cuts."""
        rates = []
        for sample in (group.sample for group in self.groups):
            above = np.append(sample.tail / sample.tail[0], 0.0)
            rates.append(np.r_[1.0, above[sample.points.searchsorted(cuts, side="right")]])
        return rates

    @property
    def empirical_curve(self) -> tuple[Array, Array]:
        """Its corners, from (0, 0) to (1, 1)."""
        false, true = self.empirical(np.union1d(*(group.sample.points for group in self.groups)))
        return false[::-1], true[::-1]

    @cached_property
    def empirical_area(self) -> float:
        """A tie is a slanting piece of the curve, so the trapezoid rule counts it half."""
        false, true = self.empirical_curve
        return min(float(np.trapezoid(true, false)), 1.0)

    @cached_property
    def caveat(self) -> str:
        """What someone who reads the curve should be told, if anything."""
        controls, cases = self.groups
        if _are_labels_of(controls, cases) or _are_labels_of(cases, controls):
            return LABELS
        return f"{self.misfit} {self.direction}".strip()

    @property
    def chance(self) -> float:
        """The area's standard error for a useless marker."""
        return math.sqrt(sum(1 / group.n for group in self.groups) / 12)

    @property
    def direction(self) -> str:
        """A hint, if the marker is clearly lower in the cases."""
        if 0.5 - self.empirical_area <= max(CLEARLY_LOWER * self.chance, NEGLIGIBLE_AREA):
            return ""
        return (
            f"The ROC area, {self.area:.3f}, is for the rule that large values are cases, but the marker is lower "
            "in the cases. If small values point to a case, change the sign of both samples, which gives "
            f"{1 - self.area:.3f}. If the groups are the wrong way round, swap them."
        )

    @cached_property
    def misfit(self) -> str:
        """A warning, if the fitted area is further from the empirical one than good fits would be."""
        # A density smooths a staircase. If both have the same steps, this is half the share of tied pairs.
        steps = sum(float(group.sample.weights @ group.sample.weights) for group in self.groups) / 4
        # The smoothed fits are wider on purpose, so it is the plain ones that are judged.
        plain = _area(unsmoothed(self.laws[0]), unsmoothed(self.laws[1]), 0.0)
        # Both areas come from the same data, so they differ by far less than either errs.
        if abs(plain - self.empirical_area) <= max(self.chance + steps, NEGLIGIBLE_AREA):
            return ""
        return (
            f"The fitted ROC area, {self.area:.3f}, disagrees with the empirical one, {self.empirical_area:.3f}: "
            "a group is not log-concave. Trust the empirical curve, not the fits or their cut-off; look for "
            "outliers, or take logarithms."
        )


def _are_labels_of(labels: Group, scores: Group) -> bool:
    """Whether one has two codes, and the other as many rows, on a finer scale."""
    if len(labels.x) != len(scores.x) or len(labels.sample.points) != 2:
        return False
    values = scores.sample.points
    is_finer = len(values) > MOST_GRADES or bool((values % 1).any())
    return labels.sample.points.tolist() in CODES and is_finer


def _area(controls: SplineLaw, cases: SplineLaw, noise: float) -> float:
    """∫ (the controls' density) (the cases' survival function). With noise, by Gauss–Legendre rules."""
    if not noise:
        return min(chance_of_order(controls.spline, cases.spline), 1.0)
    edges = [law.spline.knots for law in (controls, cases)]
    edges += [Distribution(law).ppf(LEVELS) for law in (controls, cases)]
    edges.append((cases.spline.knots[:, None] + noise * np.arange(-6, 7, 2)).ravel())
    mesh = np.unique(np.clip(np.concatenate(edges), *controls.support()))
    half = np.diff(mesh)[:, None] / 2
    x = mesh[:-1, None] + half * (1 + NODES)
    exceeding = Distribution(cases.smoothed(noise)).sf(x)
    return min(float((half * WEIGHTS * Distribution(controls).pdf(x) * exceeding).sum()), 1.0)
