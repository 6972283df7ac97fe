"""The scene of the Compare tab for two samples."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...inference.comparison import cdf_distance
from ...inference.comparison.fitted_groups import FittedPair
from ...inference.comparison.two_sample import TwoSampleResult
from ...inference.diagnosis.evidence import LEVEL
from ...inference.intervals.bootstrap_bands import Interval
from ...inference.resampling.bare_fits import unsmoothed
from ...inference.resampling.groups import Group
from ...solver.measures.measure import quietly
from ..drawing import thinning
from ..drawing.figures import DATA, FIT, GAIN, OTHER, PROPOSAL, Layer, View
from ..drawing.scales import extent, padded
from ..drawing.scene import Scene
from ..drawing.words import Places, amount, percent
from . import evidence

RATES = np.linspace(0, 1, 61) ** 2  # of false positives: close together near 0, where a ROC curve is steep
STYLES = ((FIT, "solid"), (OTHER, "dashed"))


def both(name: str, mark: str, label: str = "", **style: Any) -> list[Layer]:
    """A layer for each of the two samples, named `name` with 0 or 1 after it."""
    return [
        Layer(f"{name}{j}", mark, colour, label, **{"dash": dash, **style})
        for j, (colour, dash) in enumerate(STYLES)
    ]


ROC = View(
    "roc",
    "ROC curve",
    "true positive rate",
    (
        Layer("chance", "line", DATA, size=1.5, dash="dotted"),
        Layer("roc_band", "area", FIT, "95% band", alpha=0.2),
        Layer("roc_data", "line", DATA, "data", size=2),
        Layer("roc", "line", FIT, "fit"),
        Layer("roc_cutoff", "diamond", PROPOSAL, "best cut-off", size=18),
    ),
)
CUTOFF = Layer("cutoff", "vertical", PROPOSAL, "best cut-off", dash="dashdot")
GAP = Layer("gap", "segments", GAIN, "largest gap", size=5)
HISTOGRAMS = both("bars", "bars", alpha=0.15)
ECDFS = both("ecdf", "line", size=1.5, alpha=0.5, dash="solid")
DENSITIES = View("densities", "Both fits", "density", (*HISTOGRAMS, *both("pdf", "line", "fit"), CUTOFF))
CDFS = View("cdfs", "Their CDFs", "probability", (*ECDFS, *both("cdf", "line", "fit"), GAP))
EVIDENCE = evidence.view("The evidence", "permutations")
PANELS = [[DENSITIES], [CDFS], [EVIDENCE], [ROC]]


@dataclass
class Comparison:
    """What has been worked out about two samples so far. The second counts as the cases."""

    pair: FittedPair
    names: tuple[str, str]
    label: str
    test: TwoSampleResult | None = None
    kolmogorov: Any = None
    band: Interval | None = None
    area: Interval | None = None


@quietly
def compare_scene(comparison: Comparison) -> Scene:
    """Both fits, their largest gap, the ROC curve and the verdict, from as much as has been worked out."""
    scene = Scene(PANELS, comparison.label)
    pair = comparison.pair
    fits = pair.fits
    samples = [group.sample for group in pair.groups]
    across = padded(*extent(*(sample.points[[0, -1]] for sample in samples)))
    knots = np.concatenate([unsmoothed(law).spline.knots for law in pair.laws])
    # A density jumps at its outer knots, so each knot comes with its neighbours on both sides.
    beside_knots = np.r_[np.nextafter(knots, -np.inf), knots, np.nextafter(knots, np.inf)]
    x = np.union1d(np.linspace(*across, 250), beside_knots)
    heights = []
    for j, (fit, sample, group) in enumerate(zip(fits, samples, pair.groups, strict=True)):
        bars = thinning.histogram(sample, group.n)
        marks = thinning.landmarks(sample, 300)
        density = fit.pdf(x)
        scene.fix({f"bars{j}": bars, f"pdf{j}": (x, density), f"cdf{j}": (x, fit.cdf(x))})
        scene.fix({f"ecdf{j}": thinning.staircase(marks, sample.cdf_at(marks))})
        heights += [bars[3], density]
    place = cdf_distance.between(*pair.laws)[1]
    levels = [float(fit.cdf(place)) for fit in fits]
    scene.fix({"gap": ([place], levels[:1], [place], levels[1:])})
    scene.axes("densities", across, (0, 1.08 * extent(*heights)[1]))
    scene.axes("cdfs", across, (-0.03, 1.05))
    evidence.draw(scene, comparison.test, "largest gap, scaled by the sample sizes")
    draw_roc(scene, pair)
    if np.isfinite(pair.best_cutoff.value):
        scene.fix({"cutoff": ([pair.best_cutoff.value],)})
    if comparison.band:
        scene.fix({"roc_band": (RATES, *comparison.band)})
    x_label = f"false positive rate, if {comparison.names[1][:30]} is positive"
    scene.axes("roc", (-0.02, 1.02), (-0.03, 1.05), x_label=x_label)
    labels = {
        f"{name}{j}": legend(comparison.names[j], pair.groups[j]) for name in ("pdf", "cdf") for j in (0, 1)
    }
    interval = " ({:.3f} to {:.3f})".format(*comparison.area) if comparison.area else ""
    area = f"fitted area {pair.area:.3f}{interval}"
    scene.extras["labels"] = {**labels, "roc": area, "roc_data": f"empirical area {pair.empirical_area:.3f}"}
    places = Places(samples[0].spread)
    found = f"The fitted CDFs differ most at {places(place)}, by {amount(abs(levels[0] - levels[1]))}"
    other = comparison.kolmogorov
    beside = (
        f"Kolmogorov–Smirnov finds {amount(other.statistic)} (p = {amount(other.pvalue)})." if other else ""
    )
    title, text, differ = verdict(comparison.test, found, beside)
    if pair.misfit and differ:
        scene.still(f"{title}, but the fitted ROC curve misleads", f"{pair.caveat} {text}", True)
    elif pair.misfit:  # the test compares the same poor fits, so its silence means little
        pvalue = f" (p = {amount(comparison.test.pvalue)})" if comparison.test else ""
        text = (
            f"{pair.caveat} The permutation test{pvalue} uses these fits, and may miss a difference. {beside}"
        )
        scene.still("The fitted ROC curve misleads", text.strip(), True)
    else:
        scene.still(title, f"{text} {pair.caveat or _about_cutoff(comparison, places)}", differ)
    return scene


def draw_roc(scene: Scene, pair: FittedPair) -> None:
    cuts = np.union1d(*(thinning.landmarks(group.sample, 200) for group in pair.groups))
    scene.fix({"chance": ([0, 1], [0, 1]), "roc": (RATES, pair.true_positive_rate(RATES))})
    scene.fix({"roc_data": pair.empirical(cuts)})
    if np.isfinite((cutoff := pair.best_cutoff).value):
        scene.fix({"roc_cutoff": ([1 - cutoff.specificity], [cutoff.sensitivity])})


def legend(name: str, group: Group) -> str:
    return f"{name[:18]} ({group.n:,.0f}{' effective' if group.is_weighted else ''})"


def _about_cutoff(comparison: Comparison, places: Places) -> str:
    value, sensitivity, specificity = comparison.pair.best_cutoff
    if np.isinf(value):
        return "No cut-off beats guessing: try swapping controls and cases."
    return (
        f"The best cut-off (Youden) is {places(value)}: {percent(sensitivity)} of cases lie above it "
        f"(sensitivity), and {percent(specificity)} of controls below (specificity)."
    )


def verdict(test: TwoSampleResult | None, found: str, beside: str) -> tuple[str, str, bool]:
    """A heading, a text, and whether the samples differ. `beside` is a sentence on the classical test."""
    if not test:
        return "No verdict yet", f"{found}. The permutation test says whether chance could do that.", False
    text = f"{found}; {evidence.tally(test, 'permutations')}. {beside}".strip()
    if test.pvalue <= LEVEL:
        return "The samples differ", text, True
    return "No evidence of a difference", f"{text} That does not show that they are the same.", False
