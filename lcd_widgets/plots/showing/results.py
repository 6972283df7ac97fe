"""Which charts each kind of result has."""

from __future__ import annotations

import math
from typing import Any

from ...fits.fit import Fit, SmoothedFit
from ...fits.turnbull import Turnbull, name_of, statements_of
from ...inference.check import Check, parts_of
from ...inference.comparison.roc import RocCurve, pair_of
from ...inference.comparison.two_sample import TwoSampleResult
from ...inference.resampling.replicates import MonteCarloResult
from ...solver.measures.measure import quietly
from ..checking import comparing, evidence
from ..drawing.figures import DATA, FIT, Layer, View
from ..drawing.scales import extent, padded, probabilities
from ..drawing.unconstrained import steps_of
from . import kinds
from .chart import Chart, Sheet
from .fit_charts import FitCharts, titled

UNIT = -0.03, 1.05  # an axis of probabilities


@quietly
def chart_of(result: Any, kind: str | None = None, band: bool = False) -> Chart:
    if isinstance(result, Fit | SmoothedFit | Check):
        return _of_fit(result, kind, band)
    if not isinstance(result, Turnbull | MonteCarloResult | RocCurve):
        raise ValueError(
            f"plot needs a fit, a check, a test's result or an ROC curve, not a {type(result).__name__}. "
            "For data, fit them first: plot(fit_log_concave(x))."
        )
    if band:
        way_out = " Its bootstrap() gives one by resampling." if isinstance(result, RocCurve) else ""
        raise ValueError(f"There is no band to draw for a {type(result).__name__}.{way_out}")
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
