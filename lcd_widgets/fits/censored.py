"""The maximum-likelihood log-concave density of censored observations, with a cure fraction if wanted."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..solver.censored import accelerated as censored
from ..solver.censored import degenerate, em
from ..solver.censored.expectation import Cure, Expectation
from ..solver.censored.rows import Rows
from ..solver.log_concave import setting as log_concave
from ..solver.spline import Array, Spline
from ..solver.steps import Step, run
from . import checks
from .distribution import elementwise
from .log_concave import ConcaveFit
from .notes import NotUniqueWarning, warn
from .observations import Size, rows_of

METHODS = ("accelerated", "em")


class CensoredFit(ConcaveFit):
    """What `fit_censored` returns."""

    _model = "censored"
    _title = "Log-concave density of censored data"

    def __init__(
        self, steps: list[Step], rows: Rows, size: Size, options: dict[str, Any], *, traced: bool
    ) -> None:
        super().__init__(steps, size, options, traced=traced)
        self._rows, self._wanted = rows, _cure_of(options["cure"])
        left_over = -math.expm1(self._measure.log_total)
        self._cure = self._wanted if self._wanted is not None else left_over if left_over > 1e-13 else 0.0

    @property
    def cure(self) -> float:
        """The mass at infinity. If it was estimated, it is the largest value in `cure_range`."""
        return self._cure

    @cached_property
    def cure_range(self) -> tuple[float, float]:
        """The cure fractions that fit just as well, since mass beyond the last end point looks like cure.

        At most the straight continuation of the log-density can lie there.
        """
        last, end = self._rows.ends[-1], self.support()[1]
        if self._wanted is not None or end < last:
            return self.cure, self.cure
        if end > last:
            return 0.0, float(self.sf(last))
        slope = self._spline.slopes()[-1]
        return max(
            self.cure + math.exp(self._spline.values[-1]) / slope, 0.0
        ) if slope < 0 else 0.0, self.cure

    def cure_profile(self, cure: ArrayLike) -> Any:
        """The profile likelihood: the best `log_likelihood` with the cure fraction fixed at each value."""

        def best(value: float) -> float:
            if np.isnan(value):
                return np.nan
            options = {**self._options, "cure": _fixed(value), "method": "accelerated"}
            return _fit(self._rows, self._size, options, False)[0].log_likelihood

        return elementwise(lambda values: np.array([best(value) for value in values.tolist()]), cure)

    @cached_property
    def log_likelihood(self) -> float:
        """The weighted mean, over the rows, of the log-density or the log of the interval's probability."""
        return Expectation(self._rows, self._spline, self.cure).objective

    def _gain(self, t: Array) -> Array:
        spline, setting = self._spline, self._setting()
        nodes = (
            [min(spline.nodes[0], t[0]), *spline.nodes[1:-1], max(spline.nodes[-1], t[-1])]
            if len(t)
            else spline.nodes
        )
        state = setting.state(Spline(nodes, spline(nodes).tolist(), spline.tails))  # tails anchored beyond t
        return np.interp(t, *setting.gain_on(state, t))

    def _setting(self) -> censored.Censored:
        return censored.Censored(_padded(self._rows, self._size, self._options), self._wanted)

    def _observations(self) -> tuple[tuple[Array, ...], Array]:
        left, right, weights = self._rows.columns()
        return (left, right), self._size.restore(weights)

    @cached_property
    def _cure_caveat(self) -> str:
        low, high = self.cure_range
        if high - low >= 5e-4:
            reason = f"every fraction from {low:.3f} to {high:.3f} fits equally well"
        elif self._wanted is None and self.cure and 2 * self.n * (self.log_likelihood - self._uncured) < 2.71:
            reason = "no cure at all fits nearly as well"  # 2.71 is the 5% point of the likelihood ratio
        else:
            return ""
        return f"The data cannot tell cure from a late tail: {reason}."

    @property
    def _uncured(self) -> float:
        try:
            return float(self.cure_profile(0.0))
        except ValueError:  # without cure there may be no estimate
            return -np.inf

    def _particulars(self) -> dict[str, str]:
        cure = f"{self.cure:.4g}{'' if self._wanted is None else ' (fixed)'}. {self._cure_caveat}".rstrip(
            ". "
        )
        return {**({"cure fraction": cure} if self._wanted != 0 else {}), **super()._particulars()}


def fit_censored(
    left: ArrayLike,
    right: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    cure: bool | float = False,
    method: str = "accelerated",
    pseudo_weight: float = 0.0,
    trace: bool = False,
) -> CensoredFit:
    """Fit the log-concave density of greatest likelihood to values known to lie in (left, right].

    Parameters
    ----------
    left, right
        The ends of each row's interval; equal for an exact value. `right` may be ∞ and `left` −∞.
    weights
        One weight or count for each row.
    cure
        True estimates the mass at infinity, and a number in [0, 1) fixes it.
    method
        "accelerated" takes Newton steps on the likelihood itself. "em" is the EM algorithm of Dümbgen,
        Rufibach and Schuhmacher; it creeps, and warns if 2,000 iterations were too few.
    pseudo_weight
        Add an artificial observation at either end, each worth this share of a real one (such as 0.001).
        They keep the density from vanishing there.
    trace
        Keep the method's steps in the fit's `trace`.
    """
    options = {
        "cure": bool(cure) if isinstance(cure, bool | np.bool_) else _fixed(cure),
        "method": checks.choice(method, "method", METHODS),
        "pseudo_weight": checks.number(pseudo_weight, "pseudo_weight"),
    }
    if not 0 <= pseudo_weight <= 1:
        raise ValueError(f"pseudo_weight must lie between 0 and 1, not {pseudo_weight!r}.")
    fit, reason = _fit(*rows_of(left, right, weights), options, trace)
    if reason:
        warn(
            f"The estimate is not unique: {reason}. This is one of many that fit equally well.",
            NotUniqueWarning,
            2,
        )
    fit._warn_unless_converged('Use method="accelerated".' if method == "em" else "")
    return fit


def _fixed(cure: Any) -> float:
    if not 0 <= checks.number(cure, "cure, unless True or False,") < 1:
        raise ValueError(f"A fixed cure fraction must be at least 0 and less than 1, not {cure!r}.")
    return float(cure)


def _cure_of(option: bool | float) -> Cure:
    return None if option is True else float(option)


def _fit(rows: Rows, size: Size, options: dict[str, Any], trace: bool) -> tuple[CensoredFit, str]:
    """The fit, and if it is one of many, the reason."""
    cure = _cure_of(options["cure"])
    degenerate.require_estimate(rows, cure)
    if len(rows.ends) > 1:
        checks.require_span(rows.ends.item(0), rows.ends.item(-1), "left and right")
    if simple := degenerate.simple_estimate(rows, cure):
        step = Step("optimal", simple[0], Expectation(rows, simple[0], cure).objective)
        return CensoredFit([step], rows, size, options, traced=trace), simple[1]
    setting = censored.Censored(_padded(rows, size, options), cure)
    if options["method"] == "em":
        steps = em.iterate(setting)
    else:
        steps = censored.solve(setting) if len(setting.rows.left) or cure else _exact_steps(rows)
    fit = CensoredFit(run(steps, keep=trace), rows, size, options, traced=trace)
    degenerate.require_no_escape(rows, cure, fit.log_likelihood)
    return fit, ""


def _exact_steps(rows: Rows) -> Iterator[Step]:
    return log_concave.solve(log_concave.LogConcave(rows.exact), "feasible", textbook=False)


def _padded(rows: Rows, size: Size, options: dict[str, Any]) -> Rows:
    """The rows with the pseudo-observations: at the first end point, and at or beyond the last."""
    if not options["pseudo_weight"]:
        return rows
    (left, right, weights), first, last = rows.columns(), rows.ends[0], rows.ends[-1]
    for a, b in (
        (-np.inf if left.min() == -np.inf else first, first),
        (last, last if options["cure"] is True else np.inf),
    ):
        if not ((left == a) & (right == b)).any():
            left, right, weights = (
                np.r_[left, a],
                np.r_[right, b],
                np.r_[weights, options["pseudo_weight"] / size.n],
            )
    return Rows(left, right, weights)
