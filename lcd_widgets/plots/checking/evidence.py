"""A Monte Carlo test, as a picture and in words."""

from __future__ import annotations

import numpy as np

from ...inference.resampling.replicates import MonteCarloResult, as_extreme
from ..drawing.figures import DATA, FIT, Layer, View
from ..drawing.scales import extent, padded
from ..drawing.scene import Scene
from ..drawing.words import amount


def view(title: str, drawn: str) -> View:
    layers = (
        Layer("null", "bars", DATA, drawn, alpha=0.4),
        Layer("observed", "vertical", FIT, "your data", size=4),
    )
    return View("evidence", title, "count", layers)


def draw(scene: Scene, result: MonteCarloResult | None, x_label: str) -> None:
    if result is None:
        scene.axes("evidence", (0, 1), (0, 1), x_label=x_label)
        return
    null = result.null_distribution
    counts, edges = np.histogram(null, 30, (min(null.min(), 0), max(null.max(), 1e-9)))
    scene.axes(
        "evidence", padded(*extent(edges, [result.statistic])), (0, 1.08 * counts.max()), x_label=x_label
    )
    scene.fix({"null": (edges[:-1], edges[1:], 0 * counts, counts), "observed": ([result.statistic],)})


def tally(result: MonteCarloResult, drawn: str) -> str:
    """Such as "3 of 999 permutations reach that (p = 0.004)"."""
    total = len(result.null_distribution)
    count = as_extreme(result.statistic, result.null_distribution)
    return (
        f"{count or 'none'} of {total} {drawn} "
        f"{'reaches' if count < 2 else 'reach'} that (p = {amount(result.pvalue)})"
    )
