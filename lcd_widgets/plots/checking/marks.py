"""Findings, marked on the figures."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...inference.diagnosis.evidence import Finding
from ...solver.sample import Sample
from ...solver.spline import Array
from ..drawing.figures import LEAVING, Layer
from ..drawing.scene import Layers, Range

NAMES = {"reference": "the centre", "misfit": "here", "second group": "edge of a second group"}
NARROWEST = 0.012  # of the axis: a heap has no width of its own
THIN = 0.04  # likewise: about the width of a finding's number


def layers(view: str) -> tuple[Layer, ...]:
    return (
        Layer(f"{view}_finding", "bars", LEAVING, "finding", alpha=0.18),
        Layer(f"{view}_named", "text", LEAVING, size=15),
        Layer(f"{view}_named_before", "text_before", LEAVING, size=15),
    )


def numbered(findings: list[Finding]) -> list[str]:
    """What goes in front of each, in the text and on the figure alike."""
    return [f"({number}) " * (len(findings) > 1) for number in range(1, len(findings) + 1)]


def marked(view: str, findings: list[Finding], x: Range, y: Range, *, across: bool = False) -> Layers:
    """Strips over the findings' places, which lie on the y axis if the strips go `across`."""
    along = y if across else x
    ends = np.clip([(each.low, each.high) for each in findings], *along).reshape(-1, 2)
    extra = np.maximum(NARROWEST * (along[1] - along[0]) - np.ptp(ends, axis=1), 0) / 2
    low, high = ends[:, 0] - extra, ends[:, 1] + extra
    ones = np.ones(len(findings))
    if across:
        return {f"{view}_finding": (x[0] * ones, x[1] * ones, low, high)}
    result: dict[str, Any] = {f"{view}_finding": (low, high, y[0] * ones, y[1] * ones)}
    kinds = [NAMES.get(each.kind, each.kind) for each in findings]
    names = np.array([f" {number}{kind} " for number, kind in zip(numbered(findings), kinds, strict=True)])
    heights = y[1] - (y[1] - y[0]) * (0.05 + 0.1 * np.arange(len(findings)))
    # A name starts inside its strip, lest it be read as a neighbour's, unless it would hide a thin one.
    wide = high - low > THIN * (x[1] - x[0])
    early = low + high < x[0] + x[1] + 0.3 * (x[1] - x[0])  # it runs towards the middle
    places = np.where(early == wide, low, high)
    for layer, chosen in (("named", early), ("named_before", ~early)):
        result[f"{view}_{layer}"] = places[chosen], heights[chosen], names[chosen].tolist()
    return result


def bars_around(bars: tuple[Array, ...], sample: Sample, findings: list[Finding]) -> tuple[Array, ...]:
    """The histogram, with a bar of its own for each heap, spike and hole, which wider bars would average away."""
    edges = np.r_[bars[0], bars[1][-1]]
    width = bars[1][0] - bars[0][0]
    for each in findings:
        margin = width / 6 if each.kind == "heap" else 0
        low, high = each.low - margin, each.high + margin
        if each.kind in ("heap", "spike", "hole") and low < high:
            kept = (edges < low - width / 3) | (edges > high + width / 3)
            edges = np.unique(np.r_[edges[kept], low, high])
    shares = np.diff(np.r_[0, sample.cdf_at(edges[1:-1]), 1])
    return edges[:-1], edges[1:], np.zeros(len(shares)), shares / np.diff(edges)
