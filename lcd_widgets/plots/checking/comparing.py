"""The scene of Compare two samples."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...inference import distance
from ...inference.bands import Interval
from ...inference.curves import sample_from, unsmoothed
from ...inference.roc import FittedPair
from ...inference.two_sample import TwoSampleResult
from ...solver.measures.measure import quietly
from ..drawing import thinning
from ..drawing.figures import DATA, FIT, GAIN, OTHER, Layer, View
from ..drawing.scales import extent, padded
from ..drawing.scene import Scene
from ..drawing.words import Places, amount
from . import evidence

RATES = np.linspace(0, 1, 61) ** 2
STYLES = ((FIT, "solid"), (OTHER, "dashed"))


def _both(name: str, mark: str, label: str = "", **style: Any) -> list[Layer]:
    return [
        Layer(f"{name}{j}", mark, colour, label, **{"dash": dash, **style})
        for j, (colour, dash) in enumerate(STYLES)
    ]


PANELS = [
    [
        View(
            "densities",
            "Both fits",
            "density",
            (*_both("bars", "bars", alpha=0.15), *_both("pdf", "line", "fit")),
        )
    ],
    [
        View(
            "cdfs",
            "Their CDFs",
            "probability",
            (
                *_both("ecdf", "line", size=1.5, alpha=0.5, dash="solid"),
                *_both("cdf", "line", "fit"),
                Layer("gap", "segments", GAIN, "largest gap", size=5),
            ),
        )
    ],
    [evidence.view("The evidence", "permutations")],
    [
        View(
            "roc",
            "ROC curve",
            "true positive rate",
            (
                Layer("chance", "line", DATA, size=1.5, dash="dotted"),
                Layer("roc_band", "area", FIT, "95% band", alpha=0.2),
                Layer("roc_data", "line", DATA, "data", size=2),
                Layer("roc", "line", FIT, "fit"),
            ),
        )
    ],
]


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
    scene, pair = Scene(PANELS, comparison.label), comparison.pair
    fits, samples = pair.fits, [sample_from(values) for values in pair.values]
    across = padded(*extent(*(sample.points[[0, -1]] for sample in samples)))
    knots = np.concatenate([unsmoothed(law).spline.knots for law in pair.laws])
    x = np.unique(
        np.concatenate(
            (np.linspace(*across, 250), knots, np.nextafter(knots, np.inf), np.nextafter(knots, -np.inf))
        )
    )
    heights = []
    for j, (fit, sample, values) in enumerate(zip(fits, samples, pair.values, strict=True)):
        bars, marks, density = (
            thinning.histogram(sample, len(values)),
            thinning.landmarks(sample, 300),
            fit.pdf(x),
        )
        scene.fix(
            {
                f"bars{j}": bars,
                f"pdf{j}": (x, density),
                f"cdf{j}": (x, fit.cdf(x)),
                f"ecdf{j}": thinning.staircase(marks, sample.cdf_at(marks)),
            }
        )
        heights += [bars[3], density]
    place = distance.between(*pair.laws)[1]
    levels = [float(fit.cdf(place)) for fit in fits]
    scene.fix({"gap": ([place], levels[:1], [place], levels[1:])})
    scene.axes("densities", across, (0, 1.08 * extent(*heights)[1]))
    scene.axes("cdfs", across, (-0.03, 1.05))
    evidence.draw(scene, comparison.test, "largest gap, scaled by the sample sizes")
    cuts = np.union1d(*(thinning.landmarks(sample, 200) for sample in samples))
    scene.fix(
        {
            "chance": ([0, 1], [0, 1]),
            "roc": (RATES, pair.true_positive_rate(RATES)),
            "roc_data": pair.empirical(cuts),
        }
    )
    if comparison.band:
        scene.fix({"roc_band": (RATES, *comparison.band)})
    scene.axes(
        "roc",
        (-0.02, 1.02),
        (-0.03, 1.05),
        x_label=f"false positive rate, if {comparison.names[1][:30]} is positive",
    )
    labels = {
        f"{name}{j}": f"{comparison.names[j][:18]} ({len(pair.values[j]):,})"
        for name in ("pdf", "cdf")
        for j in (0, 1)
    }
    area = f"area {pair.area:.3f}" + (
        " ({:.3f} to {:.3f})".format(*comparison.area) if comparison.area else ""
    )
    scene.extras["labels"] = {**labels, "roc": area}
    found = (
        f"The fitted CDFs differ most at {Places(samples[0].spread)(place)}, "
        f"by {amount(abs(levels[0] - levels[1]))}"
    )
    scene.still(*_verdict(comparison, found))
    return scene


def _verdict(comparison: Comparison, found: str) -> tuple[str, str, bool]:
    if not (test := comparison.test):
        return "No verdict yet", f"{found}. The permutation test says whether chance could do that.", False
    other = comparison.kolmogorov
    text = (
        f"{found}; {evidence.tally(test, 'permutations')}. Kolmogorov–Smirnov finds "
        f"{amount(other.statistic)} (p = {amount(other.pvalue)})."
    )
    if test.pvalue <= evidence.LEVEL:
        return "The samples differ", text, True
    return "No evidence of a difference", f"{text} That does not show that they are the same.", False
