"""The charts of a fit: its model's views from Check my data, each with the data."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...fits.fit import Fit, SmoothedFit, solution_of
from ...inference.check import Check, parts_of
from ...inference.confidence import confidence_interval
from ...observations.recording import statements
from ...solver.measures.measure import quietly
from ...solver.spline import Array
from ..checking import marks, verdict
from ..checking.verdict import Checking, Choices
from ..drawing import thinning
from ..drawing.figures import FIT, Layer, View
from ..drawing.scales import extent, padded
from ..models.table import VIEWS
from ..stepping import panels
from . import kinds
from .chart import Chart, Sheet

CURVES = ("pdf", "logpdf", "cdf", "sf", "hazard")  # views that are named after a distribution's methods
BANDS = {"pdf": "pdf", "logpdf": "pdf", "cdf": "cdf", "sf": "cdf"}  # the interval that each is drawn from
SHARED = (
    verdict.DENSITY,
    verdict.curves("logpdf", "Log-density", "log-density", panels.HISTOGRAM._replace(name="log_histogram")),
    verdict.CDF,
    verdict.SURVIVAL,
    verdict.curves("hazard", "Hazard", "hazard", panels.RUG),
    verdict.QQ,
)
TITLES = {"knot_gain": "The rate of gain from a bend", "log_ratio": "Log-ratio θ"}


class FitCharts:
    def __init__(self, result: Fit | SmoothedFit | Check) -> None:
        self.shown = parts_of(result)[0] if isinstance(result, Check) else result
        self.smoothed = isinstance(self.shown, SmoothedFit)
        solution = solution_of(self.shown)
        fit = solution.model.result(solution) if self.smoothed else self.shown
        self.checking: Checking = VIEWS[solution.model.name].checking(
            fit, result=result if isinstance(result, Check) else None
        )
        self.first = self.checking.views[0].name
        self.usual = (
            self.checking.usual_view if isinstance(result, Fit) and self.checking.usual_view else self.first
        )
        self.views = {view.name: view for view in SHARED}
        if not self.smoothed:
            own = [*self.checking.views, *(_own_view(*each) for each in self.checking.own_curves.items())]
            # A model may draw more in its density, such as the parts that it is made of.
            taken = {*self.views, "evidence"} - {"pdf"}
            self.views |= {view.name: view for view in own if view.name not in taken}

    @quietly
    def chart(self, name: str, band: bool = False) -> Chart:
        sheet, checking = Sheet(_axis_label(self.shown)), self.checking
        if self.smoothed:  # it reaches further than the fit
            levels = np.array([0.002, 0.998]) * self.shown.cdf(np.inf)
            checking.grid = np.linspace(*extent(checking.grid, self.shown.ppf(levels)), 200)
        checking.draw(sheet, Choices(), None, self._band(name) if band else {})
        _complete_data(sheet, checking.grid)
        if name in checking.own_curves:
            self._draw_own(sheet, name)
        elif name == "qq" and (self.smoothed or "qq" not in sheet.layers):
            self._draw_quantiles(sheet)
        elif name in CURVES and self.smoothed:
            sheet.fix({name: (checking.grid, getattr(self.shown, name)(checking.grid))})
            sheet.rename(name, "smoothed")
        _draw_rug(sheet, name)
        chart = sheet.chart(self.views[name])
        title = chart.title if checking.fit.converged else f"{chart.title} (not converged)"
        title = titled(title, statements(checking.solution.observations))
        return chart._replace(title=title, converged=checking.fit.converged)

    def _band(self, name: str) -> dict[str, Any]:
        if self.smoothed:
            raise ValueError("No band is known to hold for a smoothed fit. Plot the plain fit for one.")
        if self.checking.findings:
            raise ValueError("No band holds: it would assume the shape that this check rejects.")
        if name not in BANDS:
            raise ValueError(
                f"No band is known to hold for the kind {kinds.spelled(name)!r}. Those for 'cdf' and 'survival' do."
            )
        return {BANDS[name]: confidence_interval(self.checking.fit, BANDS[name], self.checking.grid)}

    def _draw_own(self, sheet: Sheet, name: str) -> None:
        fit, across = self.checking.fit, sheet.ranges["cdf"][0]
        knots = fit.knots[thinning.evenly(len(fit.knots), 150)]
        x = np.unique(np.clip(np.r_[np.linspace(*across, 600), knots, self.checking.grid], *fit.support()))
        heights = getattr(fit, name)(np.r_[x, knots])
        limits = padded(*extent(heights, [0]), 0.1)
        sheet.fix({name: (x, heights[: len(x)]), "knots": (knots, heights[len(x) :]), "zero": ([0],)})
        sheet.fix(marks.marked(name, self.checking.findings, across, limits))
        sheet.axes(name, across, limits)

    def _draw_quantiles(self, sheet: Sheet) -> None:
        """Each jump of the data's distribution function, against where the fit would put it."""
        places, before, after = _jumps(sheet)
        expected = self.shown.ppf((before + after) / 2)
        limits = padded(*extent(expected, places))
        sheet.fix({"qq": (expected, places), "diagonal": (limits, limits)})
        sheet.fix(marks.marked("qq", self.checking.findings, limits, limits, across=True))
        sheet.axes("qq", limits, limits, x_label="fit's quantile")


def titled(title: str, said: dict[str, str]) -> str:
    """With a line for each statement of how the data were recorded."""
    return "\n".join([title, *(f"{name.capitalize()}: {text}" for name, text in said.items())])


def _own_view(name: str, y_label: str) -> View:
    strip, *names = marks.layers(name)
    curve = Layer(name, "line", FIT, "fit"), Layer("knots", "circle", FIT, "knots", size=8)
    return View(name, TITLES.get(name, y_label), y_label, (strip, panels.RUG, panels.ZERO, *curve, *names))


def _axis_label(fit: Fit | SmoothedFit) -> str:
    name = solution_of(fit).observations.name
    return f"{name} ({fit.unit})" if name and fit.unit else name or fit.unit or "x"


def _jumps(sheet: Sheet) -> tuple[Array, Array, Array]:
    """Where the data's distribution function jumps, and its levels before and after."""
    x, levels = sheet.layers["ecdf"]
    jumps = np.flatnonzero(np.diff(levels) > 0)
    return x[jumps], levels[jumps], levels[jumps + 1]


def _complete_data(sheet: Sheet, grid: Array) -> None:
    """A model draws its data as a distribution function or as a survival curve. The other forms follow."""
    name = sheet.extras.get("labels", {}).get("unconstrained", "data")
    for given, missing in (("ecdf", "unconstrained"), ("unconstrained", "ecdf")):
        if missing not in sheet.layers:
            x, levels = sheet.layers[given]
            sheet.fix({missing: (x, 1 - levels)})
            sheet.rename(missing, name)
    if "histogram" not in sheet.layers:
        _draw_bars(sheet, grid)
        sheet.rename("histogram", name)
        sheet.rename("log_histogram", name)
    left, right, _, top = sheet.layers["histogram"]
    filled, (across, (low, high)) = top > 0, sheet.ranges["logpdf"]
    logs = np.log(top[filled])
    sheet.fix({"log_histogram": (left[filled], right[filled], np.minimum(logs, low), logs)})
    sheet.axes("logpdf", across, (low, logs.max(initial=high - 0.3) + 0.3))


def _draw_bars(sheet: Sheet, grid: Array) -> None:
    """A histogram of censored rows. Its edges are at jumps, since only there is the estimate determined."""
    places, _, levels = _jumps(sheet)
    start = min(sheet.layers["undetermined"][0].min(initial=np.inf), places.min(initial=grid[-1]))
    goals = np.linspace(start, places.max(initial=start), 2 + int(np.sqrt(len(places))))[1:]
    ends = np.unique(places.searchsorted(goals[goals > start]))
    edges = np.r_[start, places[ends]]
    heights = np.diff(np.r_[0, levels[ends]]) / np.diff(edges)
    sheet.fix({"histogram": (edges[:-1], edges[1:], 0 * heights, heights)})
    across, (_, top) = sheet.ranges["pdf"]
    sheet.axes("pdf", across, (0, np.clip(1.1 * heights.max(initial=0), top, 2 * top)))


def _draw_rug(sheet: Sheet, view: str) -> None:
    places, (bottom, top) = _jumps(sheet)[0], sheet.ranges[view][1]
    base = np.full(len(places), bottom)
    sheet.fix({"rug": (places, base, places, base + 0.035 * (top - bottom))})
