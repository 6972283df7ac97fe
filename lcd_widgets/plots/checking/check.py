"""The scene of Check my data: a fit beside its alternatives, its evidence, and a verdict."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ...fits.distribution import Distribution
from ...fits.fit import solution_of
from ...fits.solution import Solution
from ...inference import alternatives
from ...inference.bands import bootstrap
from ...inference.resampling import MonteCarloResult
from ...solver.measures.measure import quietly
from ...solver.spline import Array
from ..drawing import thinning
from ..drawing.figures import DATA, FIT, OTHER, REFERENCE, THIRD, Layer, Table, View
from ..drawing.scales import extent, padded
from ..drawing.scene import Layers, Scene
from ..drawing.words import Places
from ..stepping import panels
from . import evidence

LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
Job = tuple[str, Callable[[Any], Any]]  # in words, and as a function that is told of progress


def curves(name: str, title: str, y_label: str, *data: Layer) -> View:
    layers = (
        *data,
        Layer(f"{name}_band", "area", FIT, "95% band", alpha=0.2),
        Layer(f"{name}_normal", "line", REFERENCE, "normal", size=2.5, dash="dashdot"),
        Layer(f"{name}_kernel", "line", THIRD, "kernel", size=2.5, dash="dotted"),
        Layer(name, "line", FIT, "fit"),
        Layer(f"{name}_smoothed", "line", OTHER, "smoothed", dash="dashed"),
    )
    return View(name, title, y_label, layers)


DENSITY = curves("pdf", "Density", "density", panels.HISTOGRAM)
LOG_DENSITY = curves("logpdf", "Log-density", "log-density")
HAZARD = curves("hazard", "Hazard", "hazard")
CDF = curves("cdf", "CDF", "probability", Layer("ecdf", "line", DATA, "data", size=2))
DENSITIES = [DENSITY, LOG_DENSITY, HAZARD]
QQ = View(
    "qq",
    "Q–Q plot",
    "data's quantile",
    (Layer("diagonal", "line", FIT, "a perfect fit", size=2), Layer("qq", "circle", DATA, "data", size=6)),
)


class Choices(NamedTuple):
    """`smoothing` is the bandwidth and `bars` the number of bars, as multiples of their defaults."""

    smoothing: float
    bars: float
    kernel: bool
    normal: bool


class Verdict(NamedTuple):
    heading: str
    text: str
    warning: bool


@dataclass
class Checking:
    """What has been worked out about a fit so far, and its picture. Each model has a subclass."""

    fit: Any
    evidence: Any = None
    bands: dict[str, Any] = field(default_factory=dict)

    has_choices: ClassVar[bool] = False

    @property
    def solution(self) -> Solution:
        return solution_of(self.fit)

    def next_job(self, columns: tuple[Any, ...]) -> Job | None:
        """The evidence that is still to be worked out. `columns` are the data as they were given."""
        raise NotImplementedError

    def _span(self) -> tuple[float, float]:
        raise NotImplementedError

    def _panels(self) -> list[list[View]]:
        raise NotImplementedError

    def _draw_data(self, scene: Scene, top: float, choices: Choices) -> float:
        """Takes and returns the height that the densities need."""
        raise NotImplementedError

    def _verdict(self) -> Verdict:
        raise NotImplementedError

    @cached_property
    def grid(self) -> Array:
        knots, inner = (
            self.fit.knots,
            self.fit.ppf(np.linspace(0.01, 0.99, 50) * (1 - self.solution.law.cure)),
        )
        parts = np.linspace(*padded(*self._span()), 200), inner, knots[:60], np.nextafter(knots[:1], -np.inf)
        return np.unique(np.concatenate(parts))

    def banded(self, progress: Any) -> Checking:
        fits = bootstrap(self.fit, n_resamples=199, rng=0, progress=progress)
        bands = {name: fits.band(name, self.grid) for name in ("pdf", "cdf", "hazard")}
        return replace(self, bands={**bands, "ppf": fits.band("ppf", LEVELS), "cure": fits.cure_interval()})

    @quietly
    def scene(self, label: str, choices: Choices) -> Scene:
        scene = Scene([*self._panels(), [Table("summary", "Summary")]], label)
        bandwidth = choices.smoothing * (self.solution.bandwidth() or 0)
        smoothed = self.fit.smoothed(bandwidth) if bandwidth else None
        top = self._draw_data(scene, self._draw_curves(scene, smoothed), choices)
        scene.axes("pdf", self.grid[[0, -1]], (0, 1.1 * top))
        scene.table("summary", self._summary(smoothed))
        scene.still(*self._verdict())
        return scene

    def _draw_curves(self, scene: Scene, smoothed: Distribution | None) -> float:
        """Returns the height that the densities need."""
        fit, x, bands, cure = self.fit, self.grid, self.bands, self.solution.law.cure
        across, alive = x[[0, -1]], fit.sf(x) - cure > 0.02 * (1 - cure)
        hazard_top, top = 1.3 * extent(fit.hazard(x)[alive], [0])[1], extent(fit.pdf(x))[1]
        for suffix, curve in (("", fit), ("_smoothed", smoothed)):
            if curve:
                scene.fix(
                    {name + suffix: (x, getattr(curve, name)(x)) for name in ("pdf", "logpdf", "cdf", "sf")}
                )
                scene.fix({"hazard" + suffix: (x, np.minimum(curve.hazard(x), 9 * hazard_top))})
        low, high = extent(fit.logpdf(x))
        low = max(low, high - 25) - 1
        if bands:
            for name, most in (("pdf", 9 * top), ("cdf", 1), ("hazard", 9 * hazard_top)):
                scene.fix({f"{name}_band": (x, *np.minimum(bands[name], most))})
            scene.fix({"sf_band": (x, *np.subtract(1, bands["cdf"]))})
            scene.fix({"logpdf_band": (x, *np.clip(np.log(bands["pdf"]), low - 9, high + 9))})
            top = min(extent(bands["pdf"].high)[1], 1.5 * top)
        scene.axes("logpdf", across, (low, high + 0.7))
        scene.axes("hazard", across, (0, hazard_top or 1))
        for name in ("cdf", "sf"):
            scene.axes(name, across, (-0.03, 1.05))
        return top

    def _summary(self, smoothed: Any) -> list[list[str]]:
        fit, bands, cure = self.fit, self.bands, self.solution.law.cure
        at = Places(np.ptp(fit.ppf(np.array([0.25, 0.75]) * (1 - cure))) or 1.0)
        columns = {"": ["mode", "mean", "standard deviation", *(f"{level:.0%} quantile" for level in LEVELS)]}
        for title, curve in (("fit", fit), ("smoothed", smoothed)):
            if curve:
                figures = [
                    alternatives.mode_of(curve, self.grid),
                    curve.mean(),
                    curve.std(),
                    *curve.ppf(LEVELS),
                ]
                columns[title] = list(map(at, figures))
        if bands:
            columns["95% interval"] = [""] * 3 + [
                f"{at(low)} to {at(high)}" for low, high in zip(*bands["ppf"], strict=True)
            ]
        rows = [list(columns), *map(list, zip(*columns.values(), strict=True))]
        if smoothed:
            rows.append(["bandwidth", "", at(smoothed.bandwidth)])
        if cure:
            interval = ["{:.3f} to {:.3f}".format(*bands["cure"])] if bands else []
            rows.append(["cure fraction", f"{cure:.3f}", *interval])
        return rows


class SampleChecking(Checking):
    """For a model of exact values that has a Monte Carlo test."""

    drawn: ClassVar[str]  # the test's resamples, and
    statistic: ClassVar[str]  # its statistic, in words
    labels: ClassVar[tuple[tuple[str, str], ...]] = ()  # of layers

    def _test(self, columns: tuple[Any, ...], progress: Any) -> MonteCarloResult:
        raise NotImplementedError

    def _alternatives(self, choices: Choices) -> Layers:
        raise NotImplementedError

    def _judge(self, test: MonteCarloResult) -> Verdict:
        raise NotImplementedError

    def next_job(self, columns: tuple[Any, ...]) -> Job | None:
        if self.evidence:
            return None
        return "Testing…", lambda progress: replace(self, evidence=self._test(columns, progress))

    def _span(self) -> tuple[float, float]:
        return extent(self.solution.data.points[[0, -1]], self.fit.ppf([0.01, 0.99]))

    def _panels(self) -> list[list[View]]:
        return [DENSITIES, [CDF, QQ], [evidence.view("The evidence", self.drawn)]]

    def _draw_data(self, scene: Scene, top: float, choices: Choices) -> float:
        sample = self.solution.data
        bars, marks = thinning.histogram(sample, self.fit.n, choices.bars), thinning.landmarks(sample, 400)
        expected = alternatives.expected_places(self.fit, sample, marks)
        limits = padded(*extent(expected, marks))
        scene.fix({"histogram": bars, "ecdf": thinning.staircase(marks, sample.cdf_at(marks))})
        scene.fix({"qq": (expected, marks), "diagonal": (limits, limits), **self._alternatives(choices)})
        scene.axes("qq", limits, limits, x_label="fit's quantile")
        scene.extras["labels"] = dict(self.labels)
        evidence.draw(scene, self.evidence, self.statistic)
        return max(bars[3].max(), min(top, 2 * bars[3].max()))

    def _verdict(self) -> Verdict:
        if self.evidence:
            return self._judge(self.evidence)
        return Verdict(
            "No verdict yet",
            "It needs the test, which compares your data with many simulated samples.",
            False,
        )


def yardstick(other: Distribution, x: Array) -> Layers:
    """The normal fit, or a ratio fit's reference."""
    return {f"{name}_normal": (x, getattr(other, name)(x)) for name in ("pdf", "logpdf", "cdf", "hazard")}
