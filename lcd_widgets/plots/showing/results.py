"""Which charts each kind of result has."""

from __future__ import annotations

import math
from typing import Any

from ...fits.fit import Fit, SmoothedFit
from ...fits.turnbull import Turnbull, name_of, statements_of
from ...inference.check import Check, parts_of
from ...inference.comparison.compare import Comparison
from ...inference.comparison.roc import RocCurve, pair_of
from ...inference.comparison.two_sample import TwoSampleResult
from ...inference.resampling.replicates import MonteCarloResult
from ...solver.measures.measure import quietly
from ..checking import comparing, comparing_groups, evidence
from ..drawing.figures import DATA, FIT, Layer, View
from ..drawing.scales import extent, padded, probabilities
from ..drawing.unconstrained import steps_of
from . import kinds
from .chart import Chart, Sheet
from .fit_charts import FitCharts, titled

UNIT = -0.03, 1.05  # an axis of probabilities


@quietly
def chart_of(
    result: Any, kind: str | None = None, band: bool = False, letters: int = comparing_groups.COLUMN
) -> Chart:
    """`letters` is how many fit across the axes, for a chart that has words among its curves."""
    if isinstance(result, Fit | SmoothedFit | Check):
        return _of_fit(result, kind, band)
    if not isinstance(result, Turnbull | Comparison | MonteCarloResult | RocCurve):
        raise ValueError(
            f"plot needs a fit, a check, a comparison, a test's result or an ROC curve, not a {type(result).__name__}. "
            "For data, fit them first: plot(fit_log_concave(x))."
        )
    if band:
        way_out = " Its bootstrap() gives one by resampling." if isinstance(result, RocCurve) else ""
        raise ValueError(f"There is no band to draw for a {type(result).__name__}.{way_out}")
    if isinstance(result, Comparison):
        name = kinds.chosen(kind, comparing_groups.KINDS, comparing_groups.kind_of(result))
        return _of_comparison(result, name, letters)
    if isinstance(result, Turnbull):
        return _of_estimate(result, kinds.chosen(kind, ("sf", "cdf"), "sf"))
    only, draw = ("roc", _of_roc) if isinstance(result, RocCurve) else ("evidence", _of_test)
    kinds.chosen(kind, [only], only)
    return draw(result)


def _of_fit(result: Fit | SmoothedFit | Check, kind: str | None, band: bool) -> Chart:
    charts = FitCharts(result)
    test = parts_of(result)[1].test if isinstance(result, Check) else None
    name = kinds.chosen(kind, [*charts.views, *["evidence"] * bool(test)], charts.usual)
    if name == "evidence":
        return chart_of(test, None, band)._replace(x_label="how badly a sample fits")
    return charts.chart(name, band)


def _of_comparison(comparison: Comparison, name: str, letters: int) -> Chart:
    sheet = Sheet(comparing_groups.axis_label(comparison))
    comparing_groups.draw(sheet, comparison, name, letters)
    chart = sheet.chart(comparing_groups.view_of(comparison, name))
    unfinished = ", ".join(str(group) for group, fit in comparison.fits.items() if not fit.converged)
    said = {"not converged": unfinished, "left out": ", ".join(map(str, comparison.left_out))}
    title = titled(chart.title, {what: groups for what, groups in said.items() if groups})
    return chart._replace(title=title, lines=comparing_groups.lines_of(comparison, name))


def _of_test(test: Any) -> Chart:
    sheet = Sheet()
    evidence.draw(sheet, test, "statistic")
    drawn = "permutations" if isinstance(test, TwoSampleResult) else "resamples"
    return sheet.chart(evidence.view("The test", drawn))


def _of_roc(curve: Any) -> Chart:
    sheet = Sheet("false positive rate")
    comparing.draw_roc(sheet, pair_of(curve))
    sheet.axes("roc", (-0.02, 1.02), UNIT)
    return sheet.chart(comparing.ROC)


def _of_estimate(estimate: Turnbull, name: str) -> Chart:
    sheet, across = Sheet(estimate.unit or "x"), padded(*extent(estimate.left, estimate.right))
    layers: Any = steps_of(estimate, across)
    (x, levels), (left, right, bottom, top) = layers["unconstrained"], layers["undetermined"]
    if name == "cdf":
        levels, bottom, top = 1 - levels, 1 - top, 1 - bottom
    sheet.fix({name: (x, levels), "undetermined": (left, right, bottom, top)})
    reached = estimate.mass[estimate.right < math.inf].sum()
    sheet.axes(name, across, probabilities(reached, falling=name == "sf"))
    title = titled("Survival" if name == "sf" else "CDF", statements_of(estimate))
    boxes = Layer("undetermined", "bars", DATA, "not determined", alpha=0.2)
    curve = Layer(name, "line", FIT, name_of(estimate), size=2.5)
    return sheet.chart(View(name, title, "probability", (boxes, curve)))
