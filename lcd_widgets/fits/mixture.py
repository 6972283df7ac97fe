"""A mixture of log-concave densities, fitted by EM."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..notes import NotUniqueWarning, warn
from ..observations import validation
from ..observations.axis import masked_like, points_of, unmasked
from ..observations.door import exact_observations
from ..observations.observations import UNBOUNDED, Size
from ..observations.recording import with_facts
from ..solver.measures.measure import Measure
from ..solver.mixture import em
from ..solver.mixture.heap import largest_heap
from ..solver.mixture.overlap import overlaps
from ..solver.sample import Sample
from ..solver.spline import Array, Spline
from ..solver.steps import Step, run
from .bounded_law import BoundedSmoothing
from .fit import Fit, warn_unless_converged
from .laws import Law, SplineLaw
from .log_concave import LOG_CONCAVE, LogConcaveFit, LogConcaveSolution
from .mixture_law import MixtureLaw
from .model import Method, Model, Parameter, Type
from .solution import Solution
from .solver_data import VALUES, pooled_as, sample_of, without_sums

METHODS = {"em": Method("EM")}
MOST_COMPONENTS = 6
VALUES_EACH = 4  # distinct ones that each of several components needs

# Two components cannot be told apart if they have this much in common, or if they gain less than this over a
# single one, in the total log-likelihood. On a single group they gain up to about 7, whatever its size.
MOST_OVERLAP, LEAST_WORTH = 0.3, 8.0
COLLAPSING = (
    "EM was stopped because a component was collapsing onto a few values, which would raise the likelihood "
    "without bound. Take fewer components, or set a heap or an outlier aside."
)
COPIES = (
    "Every mixture that was tried collapsed onto a few values, or was less likely than a single density. So the "
    "components are copies of that: they overlap entirely, and their proportions mean nothing."
)


def law_of(parts: Sequence[Spline]) -> MixtureLaw:
    logs = np.array([Measure(part).log_total for part in parts])
    laws = [SplineLaw(part.shifted(-log)) for part, log in zip(parts, logs.tolist(), strict=True)]
    return MixtureLaw(laws, np.exp(logs - np.logaddexp.reduce(logs)))


class ComponentSolution(LogConcaveSolution):
    no_intervals = (
        "No interval for a component is known to hold: its data are themselves estimated. Those for the whole "
        "mixture do."
    )


class MixtureSolution(Solution):
    @cached_property
    def law(self) -> MixtureLaw:  # type: ignore[override]
        return law_of(self.steps[-1].parts)

    @property
    def converged(self) -> bool:
        return self.steps[-1].kind == "settled" and self.steps[-1].gap < em.LEAST_GAIN

    @property
    def shortfall(self) -> str:
        last = self.steps[-1]
        if last.kind == "stopped":
            return (
                f"EM was stopped because a component was collapsing. {self._heap}"
                if self._heap
                else COLLAPSING
            )
        at_cap = (
            f"EM has not converged: it stopped at its cap of {last.count} iterations, of which the last still "
            f"gained {last.gap:.1e}. The groups may not be well determined."
        )
        return "" if self.converged else at_cap

    def knots_of(self, step: Step) -> Array:
        return np.unique(np.concatenate([part.knots for part in step.parts]))

    def curve_of(self, step: Step) -> Callable[[Any], Array]:
        return partial(_log_sum, step.parts)

    def solve(self, trace: bool) -> list[Step]:
        steps = em.solve(without_sums(self.data), self.options["n_components"])
        return steps if trace else steps[-1:]

    def log_likelihood(self) -> float:
        return self.data.average(self.curve_of(self.steps[-1]))

    def gain(self, t: Array) -> Array:
        raise ValueError(
            "A mixture has no gain of its own, and no optimum to certify. Each of its components has."
        )

    def refitter(self) -> Callable[[Sample], Law]:
        return partial(_refitted, self.options["n_components"])

    def smoothed(self, bandwidth: float) -> MixtureLaw:  # type: ignore[override]
        """Each component is smoothed within any bounds by itself, and keeps its proportion."""
        law, bounds = self.law, self.observations.bounds
        if bounds == UNBOUNDED:
            return law.smoothed(bandwidth)
        laws = [BoundedSmoothing(each, bandwidth, bounds) for each in law.laws]
        return MixtureLaw(laws, law.proportions, bandwidth)

    def m_step(self, step: Step, k: int, *, trace: bool) -> ComponentSolution:
        """How component k was fitted in the iteration of this step, found again."""
        own, proportion = em.share_of(self.data, em.expect(self.data, step.parts_before).posteriors[k])
        steps = run(em.m_step(own, step.parts_before[k]), keep=trace)
        size = self.size if len(step.parts) == 1 else Size(self.size.n * proportion, False)
        observations = pooled_as(replace(self.observations, stated_size=size, name=""), own)
        return ComponentSolution(LOG_CONCAVE, observations, LOG_CONCAVE.quickest(), steps, trace)

    @cached_property
    def _heap(self) -> str:
        """What to say of a heap, if there is one. Only counts can show it: one heavy weight would look the same."""
        if not self.size.counted or (k := largest_heap(self.data, self.size.n)) is None:
            return ""
        value, share = self.data.points[k], self.data.weights[k]
        advice = "Set it aside, and fit the rest."
        if k == 0 and value == 0:
            advice = (
                "If the zeros are real, set them aside and fit the rest; if below a limit, use fit_censored."
            )
        elif k in (0, len(self.data.points) - 1):
            advice = (
                "It is probably a limit: give those rows to fit_censored as censored, or else set them aside."
            )
        return (
            f"There is a heap at {value:.10g}: {share * self.size.n:,.0f} values ({share:.0%}) are exactly that. No "
            f"density can describe it, so the proportions and posteriors may mislead. {advice}"
        )

    @cached_property
    def caveat(self) -> str:
        if self.steps[-1].kind == "stopped":
            return ""  # see `shortfall`
        if self._heap:  # it is then the cause of any overlap
            return self._heap
        if self.steps[-1].count == 0 and len(self.steps[-1].parts) > 1:
            return COPIES
        for k, (share, gain) in enumerate(overlaps(self.data, self.steps[-1].parts), start=1):
            if share > MOST_OVERLAP or self.size.n * gain < LEAST_WORTH:
                reason = f"{share:.0%} of the smaller lies under the other"
                if share <= MOST_OVERLAP:
                    reason = "a single one in their place fits nearly as well"
                return (
                    f"Components {k} and {k + 1} overlap so much that their proportions and posteriors mean "
                    f"little: {reason}."
                )
        return ""


def _log_sum(parts: Sequence[Spline], x: ArrayLike) -> Array:
    with np.errstate(invalid="ignore"):
        return np.logaddexp.reduce([part(x) for part in parts])


def _refitted(count: int, sample: Sample) -> Law:
    return law_of(em.solve(sample, min(count, max(len(sample.points) // VALUES_EACH, 1)))[-1].parts)


class MixtureFit(Fit):
    """What `fit_mixture` returns: a weighted sum of log-concave densities.

    There is no optimum to certify. `converged` says that EM ended because it gained too little, and `optimality_gap` is
    what its last iteration gained in `log_likelihood`.
    """

    _solution: MixtureSolution

    @cached_property
    def components(self) -> tuple[LogConcaveFit, ...]:
        """The components, by increasing mean. Each is the log-concave fit to its share of the data."""
        last = self._solution.steps[-1]
        return tuple(
            LogConcaveFit(self._solution.m_step(last, k, trace=False)) for k in range(len(last.parts))
        )

    @property
    def proportions(self) -> Array:
        """The components' shares of the mass, which sum to one."""
        return self._solution.law.proportions.copy()

    def posterior(self, x: ArrayLike) -> Array:
        """The probability that a value came from each component.

        Parameters
        ----------
        x : array_like
            Points on the data's axis.

        Returns
        -------
        ndarray
            Shaped like `x`, with one more axis, for the components, along which it sums to one. Where no
            component has density, all of it goes to the one whose support is nearest.
        """
        points = unmasked(points_of(x, self.unit))
        shares = self._solution.law.posteriors(points.reshape(-1)).T
        return masked_like(x, shares.reshape(*points.shape, len(self.proportions)))

    def mode(self) -> float:
        """Where the density is highest.

        Returns
        -------
        float
            A knot of one of the components.
        """
        return self._solution.law.mode()

    def _particulars(self) -> dict[str, str]:
        law = self._solution.law
        caution = f"{self._solution.shortfall} {self._solution.caveat}".strip()
        return {
            "proportions": ", ".join(f"{share:.3f}" for share in law.proportions),
            "components' means": self._show(*(each.mean_and_variance()[0] for each in law.laws)),
            **({"caution": caution} if caution else {}),
        }

    def _convergence(self) -> str:
        count = self._solution.steps[-1].count
        return f"{'by its stopping rule' if self.converged else 'NO'}, at iteration {count}; no optimum is certified"


def fit_mixture(
    x: ArrayLike,
    weights: ArrayLike | None = None,
    *,
    n_components: int = 2,
    method: str = "em",
    bounds: tuple[float | None, float | None] | None = None,
    trace: bool = False,
) -> MixtureFit:
    """Fit a mixture of log-concave densities, for data that come from several groups.

    Parameters
    ----------
    x : array_like
        Exact observations. Ties are welcome, but each of several components needs four distinct values.
    weights : array_like, optional
        One weight of zero or more for each observation. Only their proportions affect the fit. Where a
        sample size matters, whole numbers are counts, and other weights give Kish's effective size.
        So pass survey weights as ``weights / weights.sum()``.
    n_components : int, default 2
        From 1 to 6. Take the fewest with which `check` passes.
    method : {"em"}
        The EM algorithm of [1]_, which is the only one.
    bounds : (low, high), optional
        Limits that no value can pass, such as ``(0, None)``. Intervals and the smoothed fit stay within them.
    trace : bool, default False
        Keep the method's steps in the fit's `trace`.

    Returns
    -------
    MixtureFit
        A distribution with `components`, `proportions` and `posterior`, at least as likely as the fit of
        `fit_log_concave`. It comes with a `NotUniqueWarning` if two components cannot be told apart, and with a
        `ConvergenceWarning` if one was collapsing onto a few values, or if EM reached its cap on iterations.
        A heap of equal values, which no density can describe, is warned of in place of those causes.

    Notes
    -----
    The likelihood has no maximum, so the estimate is defined by its start and its stopping rule. EM starts from
    two Gaussian mixtures, with equal and with free variances, and goes on from the more promising after
    three iterations. It stops once an iteration gains less than 0.0002 in `log_likelihood`, or after 20.
    Nothing is random.

    References
    ----------
    .. [1] Chang and Walther (2007). Clustering with mixtures of log-concave distributions. Computational
       Statistics & Data Analysis 51.

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> fit = lcd.fit_mixture(lcd.example("old_faithful")["x"])
    >>> fit.proportions.round(1), fit.posterior(50).round()
    (array([0.4, 0.6]), array([1., 0.]))
    """
    count = validation.count(n_components, "n_components")
    if count > MOST_COMPONENTS:
        raise ValueError(f"n_components must be from 1 to {MOST_COMPONENTS}, not {count}.")
    options = {"n_components": count, "method": validation.choice(method, "method", METHODS)}
    observations = with_facts(exact_observations(x, weights), bounds=bounds)
    sample = sample_of(observations)
    distinct = len(sample.points)
    needed = 2 if count == 1 else VALUES_EACH * count
    if distinct < needed:
        raise ValueError(
            f"x has too few distinct values, {distinct}, for n_components={count}, which needs {needed}: a component "
            f"would collapse onto one of them. {'Take fewer components.' if distinct > 1 else ''}".strip()
        )
    validation.require_span(sample.points.item(0), sample.points.item(-1), "x")
    solution = MixtureSolution(MIXTURE, pooled_as(observations, sample), options, [], trace)
    solution.steps = solution.solve(trace)
    warn_unless_converged(solution)
    if solution.caveat:
        warn(solution.caveat, NotUniqueWarning, 2)
    return MixtureFit(solution)


def _more_components(solution: Solution) -> list[dict[str, Any]]:
    count = solution.options.get("n_components", 1)
    return [{"n_components": more} for more in (count + 1, count + 2) if more <= MOST_COMPONENTS]


MIXTURE = Model(
    name="mixture",
    title="Mixture of log-concave densities",
    label="Mixture",
    function=fit_mixture,
    result=MixtureFit,
    solution=MixtureSolution,
    data=VALUES,
    methods=METHODS,
    parameters=(
        Parameter(
            "n_components",
            Type.COUNT,
            2,
            "Components",
            "the number of groups",
            flag="--components",
            limits=(1, MOST_COMPONENTS),
        ),
    ),
    figures=("proportions",),
    assumption="this mixture",
    answers=dict.fromkeys(("second group", "hole", "spike"), _more_components),
)
