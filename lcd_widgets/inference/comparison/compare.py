"""`compare`: several groups in one table, with the differences between them."""

from __future__ import annotations

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Any

import numpy as np

from ...fits.fit import Fit, Summary, solution_of
from ...fits.notebook_display import Shown
from ...notes import collected, warn_caller
from ...observations import validation
from ...observations.axis import points_of
from ...observations.observations import Observations
from ..confidence import confidence_interval, limits_of
from ..intervals.bootstrap_bands import checked_level
from ..models.record import NoIntervalError
from . import differences, report
from .common_start import common_start
from .differences import Estimate
from .group_fits import fitted_groups
from .logrank import LogRank, logrank

FIGURES = ("median", "restricted_mean", "sf")


class Comparison(Shown):
    """What `compare` returns.

    Attributes
    ----------
    fits : dict
        Each group's fit, by its name.
    left_out : dict
        For each group that could not be fitted, the reason. The table and the test are of the others.
    until : float
        The horizon of the restricted means.
    confidence_level : float
        That of all the intervals.
    """

    def __init__(
        self, fits: dict[Any, Fit], left_out: dict[Any, str], until: float | None, level: float
    ) -> None:
        self.fits = fits
        self.left_out = left_out
        self.until = _reached_by_all(list(fits.values())) if until is None else until
        self.confidence_level = level
        self._chose_until = until is None
        self._notes = [f"The group {name!r} is left out. {reason}" for name, reason in left_out.items()]
        self._missing: list[str] = []  # why some intervals are
        self._rows = [self._row(name) for name in fits]

    @property
    def table(self) -> dict[str, Any]:
        """A dictionary of columns, with a row for each group: ``pandas.DataFrame(both.table)``.

        They are `group`, `n`, `events` (the rows that are not open to the right), `until`, and `median` and
        `restricted_mean`, each also with `_low`, `_high` and `_extrapolated`. A limit is NaN where none holds.
        """
        columns: dict[str, Any] = {key: [row[key] for row in self._rows] for key in self._rows[0]}
        return {key: column if key == "group" else np.array(column) for key, column in columns.items()}

    @cached_property
    def logrank(self) -> LogRank | None:
        """The log-rank test of all groups, with `statistic` (χ²), `df`, `pvalue`, `observed` and `expected`.

        None unless the rows are exact or right-censored, and any weights are counts.
        """
        return logrank(list(samples_of(self).values()))

    def difference(self, first: Any, second: Any, what: str = "median", x: Any = None) -> Estimate:
        """The first group's figure less the second's, with a confidence interval.

        Parameters
        ----------
        first, second : str
            The names of two groups.
        what : {"median", "restricted_mean", "sf"}
            The figure.
        x : float, optional
            For "sf", the time at which survival is compared. For "restricted_mean", a horizon other than `until`.

        Returns
        -------
        Estimate
            With `estimate`, `low` and `high`. It holds for this pair alone: of many pairs, some will miss.
        """
        validation.choice(what, "what", FIGURES)
        for name in (first, second):
            if name not in self.fits:
                known = self.left_out.get(name) or f"They are {', '.join(map(repr, self.fits))}."
                raise ValueError(f"{name!r} is not among the groups that were fitted. {known}")
        if first == second:
            raise ValueError(f"Both groups are {first!r}. Name two different ones.")
        if what == "median" and x is not None:
            raise ValueError("A difference of medians takes no x.")
        if what == "sf" and x is None:
            raise ValueError('A difference of survival needs the time, as in difference(a, b, "sf", x=12).')
        pair = self.fits[first], self.fits[second]
        x = self.until if x is None else _place(x, "x", pair[0].unit)
        with collected():  # `compare` has said what there is to say of each fit
            one, other = (_estimate(fit, what, x, self.confidence_level) for fit in pair)
            shape_free = differences.shape_free(pair[0], what, x) - differences.shape_free(pair[1], what, x)
        found = differences.difference(one, other, shape_free)
        return found._replace(low=max(found.low, -1.0), high=min(found.high, 1.0)) if what == "sf" else found

    def summary(self) -> Summary:
        """The table as text, each group against the first, the test, and what a reader should know.

        Returns
        -------
        str
            Lines that show as such at a prompt.
        """
        return Summary(report.as_text(self, remarks_on(self)))

    def _row(self, name: Any) -> dict[str, Any]:
        fit = self.fits[name]
        sample = solution_of(fit).observations
        events = fit.n * np.average(sample.right < math.inf, weights=sample.weights)
        row = {"group": name, "n": fit.n, "events": round(events) if sample.size.counted else events}
        for what in ("median", "restricted_mean"):
            found = self._tabled(name, what)
            place = found.estimate if what == "median" else self.until
            row |= {what: found.estimate, f"{what}_low": found.low, f"{what}_high": found.high}
            row[f"{what}_extrapolated"] = bool(place > sample.follow_up)
        return row | {"until": self.until}

    def _tabled(self, name: Any, what: str) -> Estimate:
        fit = self.fits[name]
        with collected() as notes:
            try:
                found = _estimate(fit, what, self.until, self.confidence_level)
            except NoIntervalError as reason:
                found = Estimate(_figure(fit, what, self.until), math.nan, math.nan)
                self._missing.append(f"In the group {name!r}: {reason}")
        self._notes += [
            said for note in notes if (said := f"In the group {name!r}: {note}") not in self._notes
        ]
        return found

    def __repr__(self) -> str:
        return str(self.summary())


def samples_of(comparison: Comparison) -> dict[Any, Observations]:
    """Each group's rows as they were recorded, with their counts."""
    return {name: solution_of(fit).observations.with_counts() for name, fit in comparison.fits.items()}


def remarks_on(comparison: Comparison) -> list[str]:
    """What is said under the table, wherever it is shown."""
    samples = list(samples_of(comparison).values())
    horizon = f"The restricted mean is that up to {comparison.until:.10g}"
    if comparison._chose_until:  # noqa: SLF001
        censored = any(each.follow_up < math.inf for each in samples)
        horizon += (
            ", which every group's follow-up reaches"
            if censored
            else ", the largest value, so it is the mean"
        )
    remarks = [f"{horizon}."]
    if (start := common_start(samples)) > -math.inf:
        remarks.append(f"With delayed entry, the laws are those of the rows that reached {start:.10g}.")
    return remarks + comparison._notes + comparison._missing  # noqa: SLF001


def compare(
    groups: Mapping[Any, Any],
    until: Any = None,
    *,
    cure: bool | float = False,
    confidence_level: float = 0.95,
) -> Comparison:
    """Compare from two to twenty groups: a table, differences with intervals, and the log-rank test.

    Parameters
    ----------
    groups : dict
        From each group's name to its fit. A sample, in any form that `fit_log_concave` or `fit_censored` takes as
        one argument, is fitted here; if it cannot be, a warning names it and the others are compared.
    until : float, optional
        The horizon of the restricted means. By default, the last time that ten rows of every group outlast, or a
        quarter of a small one. If no row is open to the right, it is the largest value.
    cure : bool or float, default False
        As in `fit_censored`, for the groups that are fitted here.
    confidence_level : float, default 0.95
        That of all the intervals.

    Returns
    -------
    Comparison
        With `table`, `difference`, `logrank` and `summary`. `plot` draws it.

    Notes
    -----
    With delayed entry, the groups are compared from the time by which each had its first entrant. A fit that has
    mass before then is made again, from its rows that reached that time.

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> data = lcd.example("pancreas_log_ca199")
    >>> both = lcd.compare({name: data["x"][data["group"] == name] for name in ("control", "case")})
    >>> both.table["n"]
    array([51, 90])
    >>> both.difference("case", "control", "median").low > 0
    True
    """
    level = checked_level(confidence_level)
    fits, left_out = fitted_groups(groups, cure)
    unit = next(iter(fits.values())).unit
    if until is not None:
        until, first = _place(until, "until", unit), min(fit.support()[0] for fit in fits.values())
        if until <= first:
            raise ValueError(f"until must lie after the first value, {first:.10g}, not at {until:.10g}.")
    comparison = Comparison(fits, left_out, until, level)
    for note in comparison._notes:  # noqa: SLF001
        warn_caller(note, UserWarning)
    return comparison


def _place(x: Any, name: str, unit: str | None) -> float:
    if np.ndim(x) or isinstance(x, str | bool):
        raise ValueError(f"{name} must be one number, not {x!r}.")
    return validation.number(points_of(x, unit).item(), name)


def _reached_by_all(fits: list[Fit]) -> float:
    samples = [solution_of(fit).observations for fit in fits]
    ends = [np.concatenate((sample.left, sample.right)) for sample in samples]
    last = [float(each[np.isfinite(each)].max()) for each in ends]
    followed = [fit for fit, sample in zip(fits, samples, strict=True) if sample.follow_up < math.inf]
    if not followed:
        return max(*last, *(end for fit in fits if (end := fit.support()[1]) < math.inf), -math.inf)
    return min(*last, *(limits_of(fit).horizon for fit in followed))


def _figure(fit: Fit, what: str, x: float) -> float:
    return float(fit.median() if what == "median" else getattr(fit, what)(x))


def _estimate(fit: Fit, what: str, x: float, level: float) -> Estimate:
    asked = ("ppf", 0.5) if what == "median" else (what, x)
    low, high = confidence_interval(fit, *asked, confidence_level=level)
    return Estimate(_figure(fit, what, x), float(low), float(high))
