"""What a result shows as a cell's last line: a small picture and a few figures, as static HTML.

Nothing here refits or resamples. The words take their colour from the page, so they suit any theme.
"""

from __future__ import annotations

import html
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ...fits.extrapolation import MARK
from ...fits.fit import Fit, SmoothedFit, advice_on, extrapolation_of, solution_of
from ...fits.turnbull import Turnbull, name_of, statements_of
from ...inference.check import Check, parts_of, verdict
from ...inference.comparison.compare import Comparison, remarks_on
from ...inference.comparison.report import footnotes, table_cells
from ...inference.comparison.roc import RocCurve, pair_of
from ...inference.comparison.two_sample import TwoSampleResult
from ...inference.resampling.replicates import MonteCarloResult, as_extreme
from ...observations.recording import statements
from ...solver.measures.measure import quietly
from ..checking import marks
from ..checking.summary import places_of
from ..drawing.words import amount, percent
from . import svg
from .fit_charts import FitCharts
from .results import chart_of

WIDTH, HEIGHT = 400, 230
BESIDE = "display:inline-block;vertical-align:top;margin:4px 16px 4px 0"
CELL = "padding:1px 12px 1px 0;text-align:left"


class Words(NamedTuple):
    heading: str
    figures: dict[str, str]
    notes: Sequence[str] = ()
    table: Sequence[Sequence[str]] = ()  # in place of the figures, if it has more than two columns


@quietly
def card(result: Any) -> str:
    if isinstance(result, Fit | SmoothedFit | Check):
        charts = FitCharts(result)
        chart = charts.chart(charts.first)
    else:
        chart = chart_of(result)
    heading, figures, notes, wide = _words(result)
    rows = "".join(map(_row, wide or figures.items()))
    table = f'<table style="margin:4px 0">{rows}</table>' if rows else ""
    width = 560 if wide else 340
    sentences = "".join(f'<div style="margin-top:4px">{html.escape(note)}</div>' for note in notes if note)
    return (
        f'<div class="lcd-card"><div style="{BESIDE}">{svg.image(chart, WIDTH, HEIGHT)}</div>'
        f'<div style="{BESIDE};max-width:{width}px"><b>{html.escape(heading)}</b>{table}{sentences}</div></div>'
    )


def _row(cells: Sequence[str]) -> str:
    written = "".join(f'<td style="{CELL}">{html.escape(cell)}</td>' for cell in cells)
    return f'<tr style="background:none">{written}</tr>'


def _words(result: Any) -> Words:
    if isinstance(result, Comparison):
        return _about_comparison(result)
    if isinstance(result, Fit | SmoothedFit):
        return _about_fit(result)
    if isinstance(result, Check):
        return _about_check(result)
    if isinstance(result, Turnbull):
        return _about_estimate(result)
    return _about_roc(result) if isinstance(result, RocCurve) else _about_test(result)


def _about_fit(shown: Fit | SmoothedFit) -> Words:
    solution = solution_of(shown)
    fit = shown if isinstance(shown, Fit) else solution.model.result(solution)
    at, title = places_of(fit), solution.model.title
    figures = {"observations": str(solution.size), **({"unit": fit.unit} if fit.unit else {})}
    figures |= statements(solution.observations)
    beyond = extrapolation_of(shown)
    figures["median"] = at(shown.median()) + beyond.of_place(shown.median())
    if np.isfinite(shown.mean()):
        mark = beyond.of_moments()
        figures |= {"mean": at(shown.mean()) + mark, "standard deviation": amount(shown.std(), 3) + mark}
    is_marked = any(text.endswith(MARK) for text in figures.values())
    notes = [beyond.footnote(at) if is_marked else "", solution.shortfall, advice_on(shown)]
    if isinstance(shown, SmoothedFit):
        return Words(f"{title}, smoothed", figures | {"bandwidth": amount(shown.bandwidth, 3)}, notes)
    figures["knots"] = f"{len(fit.knots):,}"
    figures["mean log-likelihood"] = amount(fit.log_likelihood, 5)
    for name in solution.model.figures:
        values = np.ravel(getattr(fit, name))
        # Zero is what the plainer model has, and a range of no width repeats the figure before it.
        if (
            values.dtype.kind == "f"
            and values.any()
            and not (name.endswith("range") and np.ptp(values) < 5e-4)
        ):
            between = " to " if name.endswith("range") else ", "
            text = between.join(amount(value, 3) for value in values)
            figures[name.replace("log_", "mean log-").replace("_", " ")] = text
    return Words(title, figures, notes)


def _about_check(result: Check) -> Words:
    heading, evidence = verdict(result)
    numbers = marks.numbered(result.findings)
    found = [number + each.text for number, each in zip(numbers, result.findings, strict=True)]
    said = statements(solution_of(parts_of(result)[0]).observations)
    return Words(heading, said, [*found, evidence, "For remedies, call summary()." if found else ""])


def _about_comparison(comparison: Comparison) -> Words:
    unit = next(iter(comparison.fits.values())).unit
    heading = f"Comparison of {len(comparison.fits)} groups" + (f", in {unit}" if unit else "")
    return Words(heading, {}, footnotes(comparison, remarks_on(comparison)), table_cells(comparison))


def _about_estimate(estimate: Turnbull) -> Words:
    left, right, mass = estimate.left, estimate.right, estimate.mass
    middle = mass.cumsum().searchsorted(0.5 - 1e-12)
    median = " to ".join(amount(end, 6) for end in np.unique([left[middle], right[middle]]))
    figures = {**statements_of(estimate), "places with mass": f"{len(mass):,}", "median": median}
    if right[-1] == np.inf:
        figures[f"share beyond {amount(left[-1], 6)}"] = percent(mass[-1])
    return Words(
        f"{name_of(estimate)} estimate", figures | ({"unit": estimate.unit} if estimate.unit else {})
    )


def _about_test(test: MonteCarloResult) -> Words:
    null = test.null_distribution
    figures = {
        "statistic": amount(test.statistic, 4),
        "p-value": amount(test.pvalue, 3),
        "resamples as extreme": f"{as_extreme(test.statistic, null):,} of {len(null):,}",
    }
    if not isinstance(test, TwoSampleResult):
        return Words("Monte Carlo test", figures)
    figures["largest gap at"] = f"{amount(test.statistic_location, 6)} {test.unit or ''}".strip()
    if test.logrank:
        figures["log-rank p-value"] = amount(test.logrank.pvalue, 3)
    return Words("Permutation test of two samples", figures)


def _about_roc(curve: RocCurve) -> Words:
    pair = pair_of(curve)
    figures = {"area": f"{pair.area:.3f}", "empirical area": f"{pair.empirical_area:.3f}"}
    value, sensitivity, specificity = pair.best_cutoff
    if np.isfinite(value):
        figures["best cut-off"] = amount(value, 6)
        figures |= {"sensitivity": percent(sensitivity), "specificity": percent(specificity)}
    return Words("ROC curve", figures, [pair.caveat])
