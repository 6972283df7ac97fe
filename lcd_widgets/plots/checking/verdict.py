"""The scene of Check my data: the verdict, the picture that shows it, and the fit's figures.

The statistics come from `inference`. A `Checking` can be drawn as soon as there is a fit, and again once the
slower test has run (`checked`). Where the test finds a departure from the model, its place is marked and
bands and intervals are withheld, since they assume the model.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ...fits.distribution import Distribution
from ...fits.fit import solution_of
from ...fits.solution import Solution
from ...inference import check as diagnosis
from ...inference.confidence import offered
from ...inference.diagnosis import alternatives
from ...inference.diagnosis.evidence import Finding
from ...inference.resampling.replicates import resamples_for
from ...solver.measures.measure import quietly
from ...solver.spline import Array
from ..drawing import thinning
from ..drawing.figures import DATA, FIT, OTHER, REFERENCE, THIRD, Layer, Table, View
from ..drawing.scales import extent, padded, probabilities
from ..drawing.scene import Layers, Range, Scene
from ..stepping import panels
from ..stepping.replay import Truth
from . import evidence, marks, summary

Job = tuple[str, Callable[[Any], Any]]  # in words, and as a function that is told of progress


def curves(name: str, title: str, y_label: str, *data: Layer) -> View:
    """A view of one function of the fit, over the layers in `data`, with all that it may be compared to."""
    strip, *names = marks.layers(name)
    layers = (
        strip,
        *data,
        Layer(f"{name}_band", "area", FIT, "95% band", alpha=0.2),
        Layer(f"{name}_normal", "line", REFERENCE, "normal", size=2.5, dash="dashdot"),
        Layer(f"{name}_kernel", "line", THIRD, "kernel", size=2.5, dash="dotted"),
        Layer(name, "line", FIT, "fit"),
        Layer(f"{name}_smoothed", "line", OTHER, "smoothed", dash="dashed"),
        panels.truth(f"{name}_true"),
        *names,
    )
    return View(name, title, y_label, layers)


DENSITY = curves("pdf", "Density", "density", panels.HISTOGRAM)
LOG_DENSITY = curves("logpdf", "Log-density", "log-density")
HAZARD = curves("hazard", "Hazard", "hazard")
CDF = curves("cdf", "CDF", "probability", Layer("ecdf", "line", DATA, "data", size=2))
SURVIVAL = curves("sf", "Survival", "probability", *panels.UNCONSTRAINED, panels.CURE)
DENSITIES = [DENSITY, LOG_DENSITY, HAZARD]
QQ = View(
    "qq",
    "Q–Q plot",
    "data's quantile",
    (
        marks.layers("qq")[0],
        Layer("diagonal", "line", FIT, "a perfect fit", size=2),
        Layer("qq", "circle", DATA, "data", size=6),
    ),
)
SUMMARY = Table("summary", "Summary")
EVIDENCE = evidence.view("The test", "samples from the fit")


class Choices(NamedTuple):
    """`smoothing` is the bandwidth and `bars` the number of bars, as multiples of their defaults."""

    bands: bool = True
    smoothed: bool = False
    smoothing: float = 1.0
    bars: float = 1.0
    kernel: bool = False
    normal: bool = False
    rate: float = 0.2  # of false discoveries


class Verdict(NamedTuple):
    heading: str
    text: str
    warning: bool


class Selection(NamedTuple):
    """Rows to take away, with columns to add to the user's own."""

    file_name: str
    # Takes the values; returns the positions of the chosen ones, and those columns.
    chosen: Callable[[Array], tuple[np.ndarray, dict[str, Array]]]


@dataclass
class Checking:
    """What has been worked out about a fit so far, and its picture. Each model has a subclass."""

    fit: Any
    truth: Truth | None = None
    result: diagnosis.Check | None = None
    evidence: Any = None  # what else this model works out

    choices: ClassVar[tuple[str, ...]] = ("bands",)  # those that apply
    many: ClassVar[int] = 10_000  # observations, beyond which the check takes fewer resamples
    # For `plot`: further methods of the fit that it can draw, with their axes' labels; and what it draws unasked.
    own_curves: ClassVar[dict[str, str]] = {"knot_gain": "H(t)"}
    usual_view: ClassVar[str] = ""  # by default the first

    @property
    def solution(self) -> Solution:
        return solution_of(self.fit)

    @property
    def findings(self) -> list[Finding]:
        return self.result.findings if self.result else []

    @property
    def n_resamples(self) -> int:
        return resamples_for(self.fit.n, self.many)

    def checked(self, progress: Any) -> Checking:
        """A copy with the result of the test. The seed is fixed, so the same data get the same verdict."""
        result = diagnosis.check(self.fit, n_resamples=self.n_resamples, rng=0, progress=progress)
        return replace(self, result=result)

    def further_job(self) -> Job | None:
        """The model's own evidence, if that is still to be worked out."""
        return None

    def selections(self, choices: Choices) -> dict[str, Selection]:
        """By their titles in the menu."""
        return {}

    def _span(self) -> tuple[float, float]:
        raise NotImplementedError

    def _panels(self) -> list[list[Any]]:
        raise NotImplementedError

    def _draw_data(self, scene: Scene, top: float, choices: Choices) -> float:
        """Takes and returns the height that the densities need."""
        raise NotImplementedError

    def _verdict(self, choices: Choices) -> Verdict:
        shortfall = self.solution.shortfall
        if not self.result:
            needs = "It needs the test, which compares your data with simulated samples."
            text = " ".join(filter(None, (needs, diagnosis.how_recorded(self.fit), shortfall)))
            return Verdict("No verdict yet", text, bool(shortfall))
        heading, text = diagnosis.verdict(self.result)
        numbers = marks.numbered(self.findings)
        found = [number + each.text for number, each in zip(numbers, self.findings, strict=True)]
        return Verdict(heading, " ".join([*found, text]).strip(), bool(found or shortfall))

    @cached_property
    def grid(self) -> Array:
        """Where curves are evaluated. A point just before the first knot makes the density's jump upright."""
        knots = self.fit.knots
        inner = self.fit.ppf(np.linspace(0.01, 0.99, 50) * (1 - self.solution.law.cure))
        span = padded(*self._span())
        parts = np.linspace(*span, 200), np.clip(inner, *span), knots[:60], np.nextafter(knots[:1], -np.inf)
        return np.unique(np.concatenate(parts))

    @cached_property
    def _bands(self) -> dict[str, Any]:
        return {name: offered(self.fit, name, self.grid) for name in ("pdf", "cdf")}

    def _shown_intervals(self) -> list[tuple[str, Any]]:
        """Those that the data might contradict, as arguments of `confidence_interval`. The median comes first."""
        return [("ppf", sorted(summary.QUANTILES.values(), key=lambda q: abs(q - 0.5))), ("cdf", self.grid)]

    @cached_property
    def _doubts(self) -> list[str]:
        return [doubt for asked in self._shown_intervals() for doubt in summary.doubts(self.fit, *asked)]

    @quietly
    def scene(self, label: str, choices: Choices) -> Scene:
        scene = Scene(self._panels(), label)
        bandwidth = choices.smoothed and choices.smoothing * (self.solution.bandwidth() or 0)
        smoothed = self.fit.smoothed(bandwidth) if bandwidth else None
        self.draw(scene, choices, smoothed, self._bands if choices.bands and not self.findings else {})
        if self.truth:
            pdf, cdf = self.truth.pdf(self.grid), self.truth.cdf(self.grid)
            true = {"pdf": pdf, "logpdf": np.log(pdf), "cdf": cdf, "sf": 1 - cdf, "hazard": pdf / (1 - cdf)}
            scene.fix({f"{name}_true": (self.grid, curve) for name, curve in true.items()})
        test = diagnosis.parts_of(self.result)[1].test if self.result else None
        evidence.draw(scene, test, "how badly a sample fits")
        table = self._summary(smoothed)
        caution = [summary.WITHHELD] if self.findings else self._doubts[:1]
        scene.table("summary", table + summary.footnotes(self.fit, table) + [caution] * bool(caution))
        scene.still(*self._verdict(choices))
        return scene

    @property
    def views(self) -> list[View]:
        """The figures of the scene, with the one that it opens on first."""
        return [view for panel in self._panels() for view in panel if isinstance(view, View)]

    def draw(
        self, scene: Scene, choices: Choices, smoothed: Distribution | None, bands: dict[str, Any]
    ) -> None:
        """The fit and its data, without the tables and words that take longer."""
        top = self._draw_curves(scene, smoothed, bands)
        self._axes(scene, "pdf", (0, 1.15 * self._draw_data(scene, top, choices)))

    def _axes(self, scene: Scene, view: str, y: Range) -> None:
        """Set a view's axes, and mark the findings on it."""
        x = self.grid[0], self.grid[-1]
        scene.axes(view, x, y)
        scene.fix(marks.marked(view, self.findings, x, y))

    def _draw_curves(self, scene: Scene, smoothed: Distribution | None, bands: dict[str, Any]) -> float:
        """The fit, its smoothed form and its bands, in every view. Returns the height that the densities need."""
        fit, x = self.fit, self.grid
        cure = self.solution.law.cure
        # The hazard grows without bound at the end of the support, so the last 2% do not set its axis.
        alive = fit.sf(x) - cure > 0.02 * (1 - cure)
        hazard_top = 1.3 * extent(fit.hazard(x)[alive], [0])[1]
        top = extent(fit.pdf(x))[1]
        for suffix, curve in (("", fit), ("_smoothed", smoothed)):
            if curve:
                for name in ("pdf", "logpdf", "cdf", "sf"):
                    scene.fix({name + suffix: (x, getattr(curve, name)(x))})
                scene.fix({"hazard" + suffix: (x, np.minimum(curve.hazard(x), 9 * hazard_top))})
        low, high = extent(fit.logpdf(x))
        low = max(low, high - 25) - 1
        if band := bands.get("cdf"):
            scene.fix({"cdf_band": (x, *band), "sf_band": (x, *np.subtract(1, band))})
        if band := bands.get("pdf"):
            # Outside the data its upper limit is only a bound carried on.
            inside = fit.pdf(x) > 0
            scene.fix({"pdf_band": (x[inside], *np.minimum(band, 9 * top)[:, inside])})
            scene.fix({"logpdf_band": (x[inside], *np.clip(np.log(band), low - 9, high + 9)[:, inside])})
            top = min(extent(band.high)[1], 1.5 * top)
            low, high = low - 1, high + 0.5  # room for the band
        self._axes(scene, "logpdf", (low, high + 0.7))
        self._axes(scene, "hazard", (0, hazard_top or 1))
        reached = extent(fit.cdf(x[-1:]), band.high[band.high < 1] if (band := bands.get("cdf")) else [])[1]
        self._axes(scene, "cdf", probabilities(reached))
        self._axes(scene, "sf", probabilities(reached, falling=True))
        return top

    def _summary(self, smoothed: Any) -> list[list[str]]:
        return summary.rows(self.fit, self.grid, smoothed, intervals=not self.findings)


class SampleChecking(Checking):
    """For a model of exact values."""

    choices: ClassVar[tuple[str, ...]] = ("bands", "bars")
    labels: ClassVar[tuple[tuple[str, str], ...]] = ()  # of layers

    def _alternatives(self, choices: Choices) -> Layers:
        raise NotImplementedError

    def _span(self) -> tuple[float, float]:
        return extent(self.solution.data.points[[0, -1]], self.fit.ppf([0.01, 0.99]))

    def _panels(self) -> list[list[Any]]:
        # A tail shows only in the Q–Q plot, and without intervals the table has little to say.
        first = [QQ, SUMMARY] if self.findings else [SUMMARY, QQ]
        return [[*DENSITIES, CDF], [*first, EVIDENCE]]

    def _draw_data(self, scene: Scene, top: float, choices: Choices) -> float:
        sample = self.solution.data
        bars = marks.bars_around(thinning.histogram(sample, self.fit.n, choices.bars), sample, self.findings)
        points = thinning.landmarks(sample, 400)
        expected = alternatives.expected_places(self.fit, sample, points)
        limits = padded(*extent(expected, points))
        scene.fix({"histogram": bars, "ecdf": thinning.staircase(points, sample.cdf_at(points))})
        scene.fix({"qq": (expected, points), "diagonal": (limits, limits), **self._alternatives(choices)})
        scene.fix(marks.marked("qq", self.findings, limits, limits, across=True))
        scene.axes("qq", limits, limits, x_label="fit's quantile")
        scene.extras["labels"] = dict(self.labels)
        return max(bars[3].max(), min(top, 2 * bars[3].max()))


def yardstick(other: Distribution, x: Array) -> Layers:
    """The normal fit, or a ratio fit's reference."""
    return {f"{name}_normal": (x, getattr(other, name)(x)) for name in ("pdf", "logpdf", "cdf", "hazard")}
