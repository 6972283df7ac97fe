"""The maximum-likelihood log-concave density of censored observations, with a cure fraction if wanted."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..notes import NotUniqueWarning, warn
from ..observations import validation
from ..observations.door import recorded_observations
from ..observations.observations import Observations
from ..solver.censored import accelerated as censored
from ..solver.censored import degenerate, em
from ..solver.censored.expectation import Cure, Expectation
from ..solver.censored.rows import Rows
from ..solver.log_concave import setting as log_concave
from ..solver.spline import Array, Spline
from ..solver.steps import Step, run
from .distribution import Distribution, elementwise
from .fit import warn_unless_converged
from .laws import SplineLaw
from .log_concave import ConcaveFit
from .model import Method, Model, Parameter, Type
from .solution import Solution
from .solver_data import INTERVALS, entered, pooled_rows

METHODS = {"accelerated": Method("Accelerated"), "em": Method("EM", taught_up_to=1000)}
NO_CURE_REJECTED = 2.71  # the 5% point of twice the log-likelihood ratio, for a parameter on its boundary


class CensoredSolution(Solution):
    data: Rows
    not_unique: str | None = None  # for an estimate in closed form: the reason, if it is one of many

    @property
    def wanted_cure(self) -> Cure:
        return _cure_of(self.options["cure"])

    @cached_property
    def law(self) -> SplineLaw:
        law = SplineLaw(self.spline, cure=self.wanted_cure or 0.0)
        left_over = -math.expm1(law.measure.log_total)
        if self.wanted_cure is None and left_over > 1e-13:
            law.cure = left_over
        return law

    @cached_property
    def rows(self) -> Rows:
        """The rows of the likelihood: those that were seen, which are `data`, and any late entries."""
        return entered(self.data, self.observations)

    def setting(self) -> censored.Censored:
        return censored.Censored(
            self._padded() if self.options["pseudo_weight"] else self.rows, self.wanted_cure
        )

    def _padded(self) -> Rows:
        """The rows with the pseudo-observations: at the first end point, and at or beyond the last."""
        left, right, weights = self.data.columns()
        first, last = self.data.ends[[0, -1]]
        beyond = last if self.wanted_cure is None else self.observations.bounds[1]
        for a, b in ((-np.inf if left.min() == -np.inf else first, first), (last, beyond)):
            if not ((left == a) & (right == b)).any():
                left, right = np.append(left, a), np.append(right, b)
                weights = np.append(weights, self.options["pseudo_weight"] / self.size.n)
        return entered(Rows(left, right, weights), self.observations, 1 / weights.sum())

    def solve(self, trace: bool) -> list[Step]:
        rows, cure = self.rows, self.wanted_cure
        if simple := degenerate.simple_estimate(rows, cure):
            spline, self.not_unique = simple
            return [Step("optimal", spline, Expectation(rows, spline, cure).objective)]
        setting = self.setting()
        if self.method == "em":
            return run(em.iterate(setting), keep=trace)
        if len(setting.rows.left) or cure:
            return run(censored.solve(setting), keep=trace)
        return run(
            log_concave.solve(log_concave.LogConcave(rows.exact), "feasible", textbook=False), keep=trace
        )

    def log_likelihood(self) -> float:
        return Expectation(self.rows, self.spline, self.law.cure).objective

    def gain(self, t: Array) -> Array:
        spline, setting = self.spline, self.setting()
        nodes = spline.nodes
        if len(t):  # the tails' anchors must lie beyond t
            nodes = [min(nodes[0], t[0]), *nodes[1:-1], max(nodes[-1], t[-1])]
        state = setting.state(Spline(nodes, spline(nodes).tolist(), spline.tails))
        return np.interp(t, *setting.gain_on(state, t))

    def with_cure(self, cure: float) -> float:
        """The best log-likelihood with the cure fraction fixed."""
        options = {**self.options, "cure": _fixed(cure), "method": "accelerated"}
        return _solved(self.observations, self.data, options, False).log_likelihood()

    @cached_property
    def cure_range(self) -> tuple[float, float]:
        cure, last, end = self.law.cure, self.data.ends[-1], self.law.support()[1]
        if self.wanted_cure is not None or end < last:
            return cure, cure
        if end > last:
            return 0.0, float(Distribution(self.law).sf(last))
        slope = self.spline.slopes()[-1]
        continuation = math.exp(self.spline.values[-1]) / -slope if slope < 0 else math.inf
        return max(cure - continuation, 0.0), cure

    @cached_property
    def caveat(self) -> str:
        return f"{self.doubt_of_cure} {self.bound_advice(self.law, 'The fit')}".strip()

    @cached_property
    def doubt_of_cure(self) -> str:
        low, high = self.cure_range
        if high - low >= 5e-4:
            reason = f"every fraction from {written(low)} to {written(high)} fits equally well"
        elif self.wanted_cure is None and self.law.cure and not self._needs_cure():
            reason = "no cure at all fits nearly as well"
        else:
            return ""
        return f"The data cannot tell cure from a late tail: {reason}."

    def _needs_cure(self) -> bool:
        try:
            return 2 * self.size.n * (self.log_likelihood() - self.with_cure(0.0)) >= NO_CURE_REJECTED
        except ValueError:  # without cure there may be no estimate
            return True


class CensoredFit(ConcaveFit):
    """What `fit_censored` returns: a log-concave density, and possibly some mass at infinity.

    With a cure fraction the density integrates to ``1 - cure``. `rvs` then draws ∞ that often, and the mean,
    the variance and the quantiles above ``1 - cure`` are ∞.
    """

    _solution: CensoredSolution

    @property
    def cure(self) -> float:
        """The mass at infinity. If it was estimated, it is the largest value in `cure_range`."""
        return self._law.cure

    @property
    def cure_range(self) -> tuple[float, float]:
        """The cure fractions that fit just as well, since mass beyond the last end point looks like cure.

        At most the straight continuation of the log-density can lie there.
        """
        return self._solution.cure_range

    def cure_profile(self, cure: ArrayLike) -> Any:
        """The profile likelihood of the cure fraction.

        Parameters
        ----------
        cure : array_like
            Fractions in [0, 1). Each one costs a fit.

        Returns
        -------
        float or ndarray
            The best `log_likelihood` with the cure fraction fixed at each value.
        """

        def profile(values: Array) -> Array:
            return np.array([np.nan if np.isnan(q) else self._solution.with_cure(q) for q in values.tolist()])

        return elementwise(profile, cure)

    def _particulars(self) -> dict[str, str]:
        wanted = self._solution.wanted_cure
        if wanted == 0:
            return super()._particulars()
        share = written(self.cure) if self.cure > 0.99 else f"{self.cure:.4g}"
        text = f"{share}{'' if wanted is None else ' (fixed)'}. {self._solution.doubt_of_cure}"
        return {"cure fraction": text.rstrip(". "), **super()._particulars()}


def fit_censored(
    left: ArrayLike | Observations,
    right: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    *,
    event: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    rounded: str | None = None,
    resolution: float | None = None,
    bounds: tuple[float | None, float | None] | None = None,
    cure: bool | float = False,
    method: str = "accelerated",
    pseudo_weight: float = 0.0,
    trace: bool = False,
) -> CensoredFit:
    """Fit the log-concave density of greatest likelihood to values known to lie in (left, right].

    Parameters
    ----------
    left, right : array_like
        The ends of each row's interval; equal for an exact value. `right` may be ∞ and `left` −∞.
        They may be durations, whose unit the result's `unit` names. `left` alone may be the whole sample:
        `scipy.stats.CensoredData`, ``(time, event)``, the intervals of `pandas.cut`, or their ``value_counts()``.
    weights : array_like, optional
        One weight of zero or more for each observation. Only their proportions affect the fit. Where a
        sample size matters, whole numbers are counts, and other weights give Kish's effective size.
        So pass survey weights as ``weights / weights.sum()``.
    event : array_like, optional
        In place of `right`, with times as `left`: 1 or True where the event was seen, and 0 or False where
        the time is right-censored.
    entry : array_like, optional
        When each row came under observation, if an earlier event would have kept it out of the data. The fit is
        then the law of those who reached the earliest entry, and its `log_likelihood` is conditional on the entries.
    rounded : {"nearest", "up", "down"}, optional
        How the values were rounded. Each then stands for its cell, and a time of censoring for the middle of its
        cell. The ends of intervals are taken as exact, and so are entries, unless an event is rounded up to its own.
        If no value is negative, cells end at zero.
    resolution : float, optional
        The step of that rounding. By default, the widest grid that holds the values.
    bounds : (low, high), optional
        Limits that no value can pass, such as ``(0, None)``. Open rows end there, and so do intervals and smoothing.
    cure : bool or float, default False
        True estimates the mass at infinity, and a number in [0, 1) fixes it.
    method : {"accelerated", "em"}
        "accelerated" takes Newton steps on the likelihood itself. "em" is the EM algorithm of [1]_; it
        creeps, and warns if 2,000 iterations were too few. If under 3% of the rows are events it would hardly
        move, and so starts from the accelerated fit.
    pseudo_weight : float, default 0
        Add an artificial observation at either end, each worth this share of a real one (such as 0.001).
        They keep the density from vanishing there.
    trace : bool, default False
        Keep the method's steps in the fit's `trace`.

    Returns
    -------
    CensoredFit
        A distribution, with `cure`. If all rows share a point it is one of many that fit equally well, and
        comes with a `NotUniqueWarning`.

    Notes
    -----
    The likelihood can have several local maxima. The accelerated method tries two starts, and certifies
    only first-order optimality.

    References
    ----------
    .. [1] Dümbgen, Rufibach and Schuhmacher (2014). Maximum-likelihood estimation of a log-concave density
       based on censored data. Electronic Journal of Statistics 8.

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> rows = lcd.example("ovarian")
    >>> fit = lcd.fit_censored(rows["left"], rows["right"], cure=True)
    >>> round(fit.cure, 2)
    0.49
    >>> from datetime import timedelta
    >>> time = [timedelta(days=days) for days in (3, 5, 8, 13, 21)]
    >>> lcd.fit_censored(time, event=[1, 1, 0, 1, 0]).unit
    'days'
    """
    options = {
        "cure": bool(cure) if isinstance(cure, bool | np.bool_) else _fixed(cure),
        "method": validation.choice(method, "method", METHODS),
        "pseudo_weight": validation.number(pseudo_weight, "pseudo_weight"),
    }
    if not 0 <= pseudo_weight <= 1:
        raise ValueError(f"pseudo_weight must lie between 0 and 1, not {pseudo_weight!r}.")
    observations = recorded_observations(
        left, right, weights, event, entry=entry, rounded=rounded, resolution=resolution, bounds=bounds
    )
    solution = _solved(*pooled_rows(observations), options, trace)
    if reason := solution.not_unique:
        warn(
            f"The estimate is not unique: {reason}. This is one of many that fit equally well.",
            NotUniqueWarning,
            2,
        )
    warn_unless_converged(solution, 'Use method="accelerated".' if method == "em" else "")
    return CensoredFit(solution)


def written(cure: float) -> str:
    """With three decimals, or with as many as it takes to show the few that are not cured."""
    return f"{cure:.{max(3, 1 - math.floor(math.log10(1 - cure))) if cure < 1 else 3}f}"


def _fixed(cure: Any) -> float:
    if not 0 <= validation.number(cure, "cure, unless True or False,") < 1:
        raise ValueError(f"A fixed cure fraction must be at least 0 and less than 1, not {cure!r}.")
    return float(cure)


def _cure_of(option: bool | float) -> Cure:
    return None if option is True else float(option)


def _solved(observations: Observations, rows: Rows, options: dict[str, Any], trace: bool) -> CensoredSolution:
    """Run the method, if there is an estimate."""
    solution = CensoredSolution(CENSORED, observations, options, [], trace)
    solution.data = rows  # pooling them again would take as long as sorting
    if solution.wanted_cure != 0 and (high := observations.bounds[1]) < math.inf:
        raise ValueError(
            f"A cure fraction lies at infinity, beyond the upper bound, {high:g}. Leave out one of the two."
        )
    degenerate.require_estimate(solution.rows, solution.wanted_cure)
    if len(rows.ends) > 1:
        validation.require_span(rows.ends.item(0), rows.ends.item(-1), "left and right")
    solution.steps = solution.solve(trace)
    if solution.not_unique is None:
        degenerate.require_no_escape(rows, solution.wanted_cure, solution.log_likelihood())
    return solution


def _with_cure(solution: CensoredSolution) -> list[dict[str, Any]]:
    """Events that stop while rows are still followed look like a heavy tail."""
    return [{"cure": True}] if len(solution.data.open) and solution.wanted_cure is not None else []


CENSORED = Model(
    name="censored",
    title="Log-concave density of censored data",
    label="Censored",
    function=fit_censored,
    result=CensoredFit,
    solution=CensoredSolution,
    data=INTERVALS,
    methods=METHODS,
    parameters=(
        Parameter(
            "cure", Type.SHARE, False, "Cure", "estimate a cure fraction", suggested=0.2, flag="--cure"
        ),
        Parameter(
            "pseudo_weight",
            Type.SWITCH,
            0.0,
            "Pseudo-observations",
            "keep the density from vanishing at the outer end points",
            suggested=0.001,
        ),
    ),
    figures=("cure", "cure_range"),
    answers={"misfit": _with_cure},
)
