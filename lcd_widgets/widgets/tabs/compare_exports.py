"""The files that a user takes away from a comparison of two samples."""

from __future__ import annotations

import numpy as np

from ...fits.fit import solution_of
from ...fits.turnbull import name_for, turnbull
from ...inference.comparison.survival_gap import common_start, survival_from
from ...plots.checking.comparing import Comparison
from ...plots.checking.comparing_rows import SurvivalComparison
from .exports import IMPORTS, arguments_of, as_csv, literal


def both_curves(comparison: Comparison) -> str:
    pooled = np.concatenate([group.x for group in comparison.pair.groups])
    columns = {"x": (x := np.linspace(pooled.min(), pooled.max(), 501))}
    for name, fit in zip(comparison.names, comparison.pair.fits, strict=True):
        columns |= {f"pdf of {name}": fit.pdf(x), f"cdf of {name}": fit.cdf(x)}
    return as_csv(columns)


def roc(comparison: Comparison) -> str:
    rates = np.linspace(0, 1, 501)
    return _rates(rates, comparison.pair.true_positive_rate(rates))


def empirical_roc(comparison: Comparison) -> str:
    return _rates(*comparison.pair.empirical_curve)


def _rates(false: np.ndarray, true: np.ndarray) -> str:
    return as_csv({"false positive rate": false, "true positive rate": true})


def comparison_code(comparison: Comparison, n_resamples: int) -> str:
    columns, weights = {}, []
    for name, group in zip("xy", comparison.pair.groups, strict=True):
        columns[name] = group.x
        if group.as_argument is not None:
            columns[f"{name}_weights"] = group.as_argument
        weights.append("None" if group.as_argument is None else f"{name}_weights")
    weighted = f", weights=({', '.join(weights)})" if len(columns) > 2 else ""
    arguments = f"x, y{weighted}, smooth={comparison.pair.smooth}"
    lines = [
        IMPORTS,
        *(f"{name} = {literal(column)}" for name, column in columns.items()),
        f"\nprint(lcd.two_sample_test({arguments}, n_resamples={n_resamples}, rng=0))",
        f"curve = lcd.roc_curve({arguments})",
        "print(curve)",
        "print(curve.best_cutoff)\n",
    ]
    return "\n".join(lines)


def survival_curves(comparison: SurvivalComparison) -> str:
    """With delayed entry they are of those who reached the time by which each group had its first entrant."""
    both = [solution_of(fit) for fit in comparison.fits]
    start = common_start([each.observations for each in both])
    ends = np.union1d(both[0].data.ends, both[1].data.ends).clip(min=start)
    columns = {"x": (x := np.union1d(np.linspace(ends[0], ends[-1], 501), ends))}
    for name, fit, each in zip(comparison.names, comparison.fits, both, strict=True):
        columns[f"sf of {name}"] = survival_from(fit, start, x)
        columns[f"{name_for(each.data)} of {name}"] = survival_from(turnbull(each.observations), start, x)
    if start > -np.inf:
        columns["of those who reached"] = np.full(len(x), start)
    return as_csv(columns)


def survival_code(comparison: SurvivalComparison, n_resamples: int) -> str:
    lines = [IMPORTS]
    for name, fit in zip("xy", comparison.fits, strict=True):
        solution = solution_of(fit)
        columns = solution.model.data.columns(solution.observations.with_counts())
        columns = {"counts" if title == "weights" else title: column for title, column in columns.items()}
        lines += [f"{title} = {literal(column)}" for title, column in columns.items()]
        arguments = arguments_of(columns, solution.observations, {"cure": solution.options["cure"]})
        lines.append(f"{name} = lcd.fit_censored({arguments})\n")
    lines += [
        "# The permutations assume the same censoring in both groups.",
        f"print(lcd.two_sample_test(x, y, n_resamples={n_resamples}, rng=0))\n",
    ]
    return "\n".join(lines)
