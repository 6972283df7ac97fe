"""The scene of Check my data: a fit beside its alternatives, its evidence, and a verdict."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...fits.censored import CensoredFit
from ...fits.distribution import Distribution
from ...fits.fit import Fit, SampleFit
from ...fits.log_concave import ConcaveFit, LogConcaveFit
from ...fits.ratio import RatioFit
from ...inference.bands import Bootstrap
from ...inference.resampling import MonteCarloResult
from ...solver.measures.measure import Measure, quietly
from ...solver.measures.tilted import Gamma, Gaussian
from ...solver.sample import Sample, bin_linearly
from ...solver.spline import Array
from ..drawing import thinning
from ..drawing.figures import DATA, FIT, OTHER, REFERENCE, THIRD, Layer, Table, View
from ..drawing.scales import extent, padded
from ..drawing.scene import Layers, Scene
from ..drawing.words import Places
from ..models.censored.stepping import span_of, survival_steps
from ..stepping import views
from . import evidence, verdicts

LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
PROFILE_DROP = 1.92  # half the 95% point of χ²₁


def _curves(name: str, title: str, y_label: str, *data: Layer) -> View:
    layers = (
        *data,
        Layer(f"{name}_band", "area", FIT, "95% band", alpha=0.2),
        Layer(f"{name}_normal", "line", REFERENCE, "normal", size=2.5, dash="dashdot"),
        Layer(f"{name}_kernel", "line", THIRD, "kernel", size=2.5, dash="dotted"),
        Layer(name, "line", FIT, "fit"),
        Layer(f"{name}_smoothed", "line", OTHER, "smoothed", dash="dashed"),
    )
    return View(name, title, y_label, layers)


DENSITY = _curves("pdf", "Density", "density", views.HISTOGRAM)
LOG_DENSITY = _curves("logpdf", "Log-density", "log-density")
HAZARD = _curves("hazard", "Hazard", "hazard")
CDF = _curves("cdf", "CDF", "probability", Layer("ecdf", "line", DATA, "data", size=2))
SURVIVAL = _curves("sf", "Survival", "probability", *views.UNCONSTRAINED, views.CURE)
QQ = View(
    "qq",
    "Q–Q plot",
    "data's quantile",
    (Layer("diagonal", "line", FIT, "a perfect fit", size=2), Layer("qq", "circle", DATA, "data", size=6)),
)
PROFILE = View(
    "profile",
    "Cure profile",
    "log-likelihood − best",
    (
        Layer("limit", "horizontal", DATA, "95% limit", size=2, dash="dashed"),
        Layer("profile", "line", FIT, "best fit with that cure"),
    ),
)


@dataclass
class Findings:
    """What has been worked out about a fit so far."""

    fit: Fit
    test: MonteCarloResult | None = None
    bands: Bootstrap | None = None
    profile: tuple[Array, Array] | None = None  # cure fractions and log-likelihoods
    _limits: dict[str, Any] | None = None

    @cached_property
    def grid(self) -> Array:
        fit = self.fit
        low, high = (
            span_of(fit)
            if isinstance(fit, CensoredFit)
            else extent(fit._observations()[0][0][[0, -1]], fit.ppf([0.01, 0.99]))
        )
        inner = fit.ppf(np.linspace(0.01, 0.99, 50) * (1 - fit._cure))
        return np.unique(
            np.concatenate(
                (
                    np.linspace(*padded(low, high), 200),
                    inner,
                    fit.knots[:60],
                    np.nextafter(fit.knots[:1], -np.inf),
                )
            )
        )

    def limits(self) -> dict[str, Any]:
        if self._limits is None and self.bands:
            self._limits = {name: self.bands.band(name, self.grid) for name in ("pdf", "cdf", "hazard")}
            self._limits["ppf"] = self.bands.band("ppf", LEVELS)
        return self._limits or {}


def kernel_estimate(sample: Sample, n: float, x: Array, factor: float) -> Array:
    """With a normal kernel and a multiple of Silverman's rule of thumb."""
    spread = np.ptp(sample.quantiles(np.array([0.25, 0.75]))) / 1.34
    bandwidth = factor * 0.9 * min(np.sqrt(sample.variance), spread or np.inf) * n**-0.2
    points, weights = sample.points, sample.weights
    if len(points) > 2000:
        points, weights = bin_linearly(points, weights, thinning.landmarks(sample, 2000))
    return (
        np.exp(-0.5 * ((x[:, None] - points) / bandwidth) ** 2) @ weights / (bandwidth * np.sqrt(2 * np.pi))
    )


@quietly
def check_scene(
    findings: Findings, label: str, *, smoothing: float, bars: float, kernel: bool, normal: bool
) -> Scene:
    """`smoothing` is the bandwidth and `bars` the number of bars, as multiples of their defaults."""
    fit, x = findings.fit, findings.grid
    if isinstance(fit, CensoredFit):
        panels = [[SURVIVAL], [DENSITY, LOG_DENSITY, HAZARD], [PROFILE if findings.profile else CDF]]
    else:
        drawn = "samples from the reference" if isinstance(fit, RatioFit) else "log-concave samples"
        panels = [[DENSITY, LOG_DENSITY, HAZARD], [CDF, QQ], [evidence.view("The evidence", drawn)]]
    scene = Scene([*panels, [Table("summary", "Summary")]], label)
    smoothed = (
        fit.smoothed(smoothing * fit._bandwidth()) if smoothing and isinstance(fit, LogConcaveFit) else None
    )
    top = _draw_curves(scene, findings, smoothed)
    if isinstance(fit, CensoredFit):
        _draw_censored(scene, findings, fit)
    else:
        assert isinstance(fit, SampleFit)
        top = _draw_sample(scene, fit, top, bars)
        scene.fix(_alternatives(fit, x, kernel=smoothing * kernel, normal=normal))
        evidence.draw(
            scene,
            findings.test,
            "likelihood ratio statistic"
            if isinstance(fit, RatioFit)
            else "share of the variance that the fit lacks",
        )
    if isinstance(fit, RatioFit):
        scene.extras["labels"] = {
            f"{name}_normal": "reference" for name in ("pdf", "logpdf", "cdf", "hazard")
        }
    scene.axes("pdf", x[[0, -1]], (0, 1.1 * top))
    scene.table("summary", _summary(findings, smoothed))
    scene.still(*verdicts.verdict(fit, findings.test))
    return scene


def _draw_curves(scene: Scene, findings: Findings, smoothed: Distribution | None) -> float:
    """Returns the height that the densities need."""
    fit, x, limits = findings.fit, findings.grid, findings.limits()
    across, alive = x[[0, -1]], fit.sf(x) - fit._cure > 0.02 * (1 - fit._cure)
    hazard_top, top = 1.3 * extent(fit.hazard(x)[alive], [0])[1], extent(fit.pdf(x))[1]
    for suffix, curve in (("", fit), ("_smoothed", smoothed)):
        for name in ("pdf", "logpdf", "cdf", "sf", "hazard") if curve else ():
            scene.fix(
                {
                    name + suffix: (
                        x,
                        np.minimum(getattr(curve, name)(x), 9 * hazard_top if name == "hazard" else np.inf),
                    )
                }
            )
    low, high = extent(fit.logpdf(x))
    low = max(low, high - 25) - 1
    if limits:
        scene.fix(
            {
                f"{name}_band": (x, *np.minimum(limits[name], most))
                for name, most in (("pdf", 9 * top), ("cdf", 1), ("hazard", 9 * hazard_top))
            }
        )
        scene.fix(
            {
                "sf_band": (x, *np.subtract(1, limits["cdf"])),
                "logpdf_band": (x, *np.clip(np.log(limits["pdf"]), low - 9, high + 9)),
            }
        )
        top = min(extent(limits["pdf"].high)[1], 1.5 * top)
    scene.axes("logpdf", across, (low, high + 0.7))
    scene.axes("hazard", across, (0, hazard_top or 1))
    for name in ("cdf", "sf"):
        scene.axes(name, across, (-0.03, 1.05))
    return top


def _draw_sample(scene: Scene, fit: SampleFit, top: float, fineness: float) -> float:
    sample = fit._sample
    bars, marks = thinning.histogram(sample, fit.n, fineness), thinning.landmarks(sample, 400)
    own = sample.points.searchsorted(marks)
    expected = fit.ppf(np.clip(sample.cdf[own] - sample.weights[own] / 2, 0, 1))
    limits = padded(*extent(expected, marks))
    scene.fix(
        {
            "histogram": bars,
            "ecdf": thinning.staircase(marks, sample.cdf[own]),
            "qq": (expected, marks),
            "diagonal": (limits, limits),
        }
    )
    scene.axes("qq", limits, limits, x_label="fit's quantile")
    return max(bars[3].max(), min(top, 2 * bars[3].max()))


def _alternatives(fit: SampleFit, x: Array, *, kernel: float, normal: bool) -> Layers:
    sample = fit._sample
    layers: dict[str, Any] = {}
    if isinstance(fit, RatioFit):
        return _yardstick(fit._reference, x)
    if kernel:
        density = kernel_estimate(sample, fit.n, x, kernel)
        layers |= {"pdf_kernel": (x, density), "logpdf_kernel": (x, np.log(density + 1e-30 * density.max()))}
    if normal:
        layers |= _yardstick(Gaussian(sample.mean, sample.variance**0.5), x)
    return layers


def _yardstick(reference: Gaussian | Gamma, x: Array) -> Layers:
    """The normal fit, or a ratio fit's reference."""
    measure, height = Measure.of(reference), reference.log_density(x)
    return {
        "pdf_normal": (x, np.exp(height)),
        "logpdf_normal": (x, height),
        "cdf_normal": (x, np.exp(measure.log_cdf(x))),
        "hazard_normal": (x, np.exp(height - measure.log_sf(x))),
    }


def _draw_censored(scene: Scene, findings: Findings, fit: CensoredFit) -> None:
    name, layers = survival_steps(fit._rows, (findings.grid[0], findings.grid[-1]))
    scene.fix({**layers, "cure": ([fit.cure] if fit.cure else [],)})
    scene.extras["labels"] = {"unconstrained": name}
    if findings.profile:
        cure, likelihood = findings.profile
        lost = fit.n * (likelihood - max(likelihood.max(), fit.log_likelihood))
        scene.fix({"profile": (cure, np.maximum(lost, -50)), "limit": ([-PROFILE_DROP],)})
        scene.axes("profile", padded(0, cure.max(), 0.03), (-6, 0.5), x_label="cure fraction")


def _summary(findings: Findings, smoothed: Any) -> list[list[str]]:
    fit, limits = findings.fit, findings.limits()
    at = Places(np.ptp(fit.ppf(np.array([0.25, 0.75]) * (1 - fit._cure))) or 1.0)
    names = ["mode", "mean", "standard deviation", *(f"{level:.0%} quantile" for level in LEVELS)]
    columns = {"": names}
    curve: Any
    for title, curve in (("fit", fit), ("smoothed", smoothed)):
        if curve:
            mode = (
                curve.mode()
                if isinstance(fit, ConcaveFit)
                else findings.grid[fit.logpdf(findings.grid).argmax()]
            )
            columns[title] = list(map(at, [mode, curve.mean(), curve.std(), *curve.ppf(LEVELS)]))
    if limits:
        columns["95% interval"] = [""] * 3 + [
            f"{at(low)} to {at(high)}" for low, high in zip(*limits["ppf"], strict=True)
        ]
    rows = [list(columns), *map(list, zip(*columns.values(), strict=True))]
    if smoothed:
        rows.append(["bandwidth", "", at(smoothed.bandwidth)])
    if isinstance(fit, CensoredFit) and fit.cure:
        interval = ["{:.3f} to {:.3f}".format(*findings.bands.cure_interval())] if findings.bands else []
        rows.append(["cure fraction", f"{fit.cure:.3f}", *interval])
    return rows
