"""The estimate from censored data that assumes no shape, for comparison."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..notes import ConvergenceWarning, warn
from ..observations.axis import points_of
from ..observations.door import recorded_observations
from ..observations.observations import Observations
from ..observations.recording import statements
from ..solver.censored import turnbull as solver
from ..solver.censored.rows import Rows
from ..solver.spline import Array
from .distribution import elementwise
from .notebook_display import Shown
from .solver_data import entries_of, rows_of


def name_for(rows: Rows) -> str:
    return "Kaplan–Meier" if len(rows.seen.open) == len(rows.seen.left) else "Turnbull"


class Turnbull(Shown):
    """What `turnbull` returns: a distribution that is known only up to intervals.

    Attributes
    ----------
    unit : str or None
        The unit of `left` and `right`, such as "days", if the data were durations.
    """

    def __init__(self, rows: Rows, unit: str | None = None, recorded: Observations | None = None) -> None:
        self.unit = unit
        self._statements = {} if recorded is None else statements(recorded)
        left, right, mass, gap = solver.solve(rows, None if recorded is None else entries_of(recorded))
        self._left, self._right, self._mass = left[mass > 0], right[mass > 0], mass[mass > 0]
        self._name = name_for(rows)
        if not gap <= 1e-6:
            text = f"Turnbull's estimate has not converged: its optimality gap is {gap:.1e}."
            warn(text, ConvergenceWarning, 3)

    @property
    def left(self) -> Array:
        """The left ends of the intervals that have mass."""
        return self._left.copy()

    @property
    def right(self) -> Array:
        """Their right ends. Where the two are equal, the interval is that point."""
        return self._right.copy()

    @property
    def mass(self) -> Array:
        """The probability ``mass[j]`` lies somewhere in (``left[j]``, ``right[j]``]."""
        return self._mass.copy()

    def sf(self, x: ArrayLike) -> Any:
        """The survival function.

        Parameters
        ----------
        x : array_like
            Points on the data's axis.

        Returns
        -------
        float or ndarray
            P(X > x). Inside an interval the data leave it open; as for Kaplan–Meier, it drops at the right end.
        """
        beyond: Array = np.append(self._mass[::-1].cumsum()[::-1], 0.0)
        points = points_of(x, self.unit)
        return elementwise(lambda t: np.minimum(beyond[self._right.searchsorted(t, side="right")], 1), points)

    def cdf(self, x: ArrayLike) -> Any:
        """The distribution function.

        Parameters
        ----------
        x : array_like
            Points on the data's axis.

        Returns
        -------
        float or ndarray
            ``1 - sf(x)``.
        """
        return 1 - self.sf(x)

    def restricted_mean(self, until: ArrayLike) -> Any:
        """The mean of min(X, until). For lifetimes, it is the area under `sf` up to that time.

        Parameters
        ----------
        until : array_like
            The horizon. After the last time of censoring, the curve is taken to stay level.

        Returns
        -------
        float or ndarray
            Shaped like `until`. As in `sf`, each interval's mass is at its right end.
        """
        ended = np.append(0, (self._mass * self._right).cumsum())
        beyond = np.append(self._mass[::-1].cumsum()[::-1], 0.0)

        def mean(t: Array) -> Array:
            count = self._right.searchsorted(t, side="right")
            return ended[count] + np.where(beyond[count] > 0, t * beyond[count], 0.0)

        return elementwise(mean, points_of(until, self.unit))

    def __repr__(self) -> str:
        unit = f", in {self.unit}" if self.unit else ""
        said = "".join(f"; {name}: {text}" for name, text in self._statements.items())
        return f"<{self._name} estimate: mass in {len(self._mass)} places{unit}{said}>"


def name_of(estimate: Turnbull) -> str:
    return estimate._name  # noqa: SLF001


def statements_of(estimate: Turnbull) -> dict[str, str]:
    return estimate._statements  # noqa: SLF001


def turnbull(
    left: ArrayLike | Observations,
    right: ArrayLike | None = None,
    weights: ArrayLike | None = None,
    *,
    event: ArrayLike | None = None,
    entry: ArrayLike | None = None,
    rounded: str | None = None,
    resolution: float | None = None,
    bounds: tuple[float | None, float | None] | None = None,
) -> Turnbull:
    """The most likely distribution of any shape, for censored rows.

    For exact and right-censored rows this is the Kaplan–Meier estimate.

    Parameters
    ----------
    left, right : array_like
        The ends of each row's interval (left, right]; equal for an exact value. `right` may be ∞ and `left` −∞.
        They may be durations, whose unit the result's `unit` names. `left` alone may be the whole sample:
        `scipy.stats.CensoredData`, ``(time, event)``, the intervals of `pandas.cut`, or their ``value_counts()``.
    weights : array_like, optional
        One weight or count for each row.
    event : array_like, optional
        In place of `right`, with times as `left`: 1 or True where the event was seen, and 0 or False where
        the time is right-censored.
    entry : array_like, optional
        When each row came under observation. It is at risk only after that, and the estimate is the law of those
        who reached the earliest entry. It falls to zero for good if all who are at risk at some time die then.
    rounded : {"nearest", "up", "down"}, optional
        How the values were rounded. Each then stands for its cell, as in `fit_censored`.
    resolution : float, optional
        The step of that rounding. By default, the widest grid that holds the values.
    bounds : (low, high), optional
        Limits that no value can pass, such as ``(0, None)``. Open rows end there.

    Returns
    -------
    Turnbull
        The estimate, with `sf` and `cdf`.

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> lcd.turnbull([1, 2, 3, 4], [1, float("inf"), 3, 4]).sf([1, 3])
    array([0.75 , 0.375])
    """
    observations = recorded_observations(
        left, right, weights, event, entry=entry, rounded=rounded, resolution=resolution, bounds=bounds
    )
    return Turnbull(rows_of(observations), observations.unit, observations)
