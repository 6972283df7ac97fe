"""The scene of the Compare tab for two censored groups."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...fits.censored import CensoredFit
from ...fits.fit import solution_of
from ...fits.turnbull import name_of, turnbull
from ...inference.comparison.common_start import common_start, survival_from
from ...inference.comparison.survival_gap import largest_gap
from ...inference.comparison.two_sample import TwoSampleResult
from ...observations.observations import Observations
from ...solver.measures.measure import quietly
from ..drawing.figures import View
from ..drawing.scales import extent, padded, probabilities
from ..drawing.scene import Layers, Range, Scene
from ..drawing.unconstrained import steps_of
from ..drawing.words import Places, amount
from . import evidence
from .comparing import EVIDENCE, GAP, both, verdict

SURVIVAL = View(
    "survival",
    "Survival",
    "probability",
    (
        *both("undetermined", "bars", alpha=0.1),
        *both("unconstrained", "line", "no shape", size=1.5, alpha=0.6, dash="solid"),
        *both("sf", "line", "fit"),
        GAP,
    ),
)
PANELS = [[SURVIVAL], [EVIDENCE]]
ASSUMPTION = "The permutation test assumes the same censoring in both groups."


@dataclass
class SurvivalComparison:
    """What has been worked out about two censored groups so far."""

    fits: tuple[CensoredFit, CensoredFit]
    names: tuple[str, str]
    label: str
    test: TwoSampleResult | None = None


@quietly
def survival_scene(comparison: SurvivalComparison) -> Scene:
    scene = Scene(PANELS, comparison.label)
    fits = comparison.fits
    solutions = [solution_of(fit) for fit in fits]
    groups = [solution.data for solution in solutions]
    samples = [solution.observations for solution in solutions]
    start = common_start(samples)
    low, high = padded(*extent(*(rows.ends for rows in groups)))
    across = max(low, start), high
    labels: dict[str, str] = {}
    for j, (fit, rows, name) in enumerate(zip(fits, groups, comparison.names, strict=True)):
        # Past a group's last end its curves would be guesses, unless nobody is left.
        last = rows.ends[-1] if len(rows.open) else across[1]
        x = np.union1d(np.linspace(across[0], last, 250), np.clip(fit.knots, across[0], last))
        estimate, layers = steps_from(samples[j], start, (across[0], last))
        scene.fix(
            {
                f"sf{j}": (x, survival_from(fit, start, x)),
                **{f"{layer}{j}": data for layer, data in layers.items()},
            }
        )
        labels |= {f"sf{j}": f"{name[:18]} ({fit.n:,.0f})", f"unconstrained{j}": estimate}
    gap, place = largest_gap(list(fits), samples)
    first, second = (survival_from(fit, start, place) for fit in fits)
    scene.fix({"gap": ([place], [first], [place], [second])})
    scene.axes("survival", across, probabilities(max(fit.cdf(across[1]) for fit in fits), falling=True))
    scene.extras["labels"] = labels
    evidence.draw(scene, comparison.test, "largest gap, scaled by the sample sizes")
    found = f"The fitted survival curves differ most at {Places(groups[0].scale)(place)}, by {amount(gap)}"
    title, text, differ = verdict(comparison.test, found, _about_logrank(comparison.test))
    late = f" With delayed entry, the curves are of those who reached {start:g}." if start > -np.inf else ""
    scene.still(title, f"{text}{late} {ASSUMPTION}", differ)
    return scene


def steps_from(sample: Observations, start: float, span: Range) -> tuple[str, Layers]:
    """The estimate that assumes no shape, for those who reached the start."""
    estimate = turnbull(sample)
    layers: Any = steps_of(estimate, span)
    reached = 1.0 if start == -np.inf else estimate.sf(start) or 1.0
    x, y = layers["unconstrained"]
    left, right, low, high = layers["undetermined"]
    y, low, high = (np.minimum(each / reached, 1) for each in (y, low, high))
    return name_of(estimate), {"unconstrained": (x, y), "undetermined": (left, right, low, high)}


def _about_logrank(test: TwoSampleResult | None) -> str:
    if test and test.logrank:
        return f"The log-rank test gives p = {amount(test.logrank.pvalue)}."
    return "The log-rank test does not apply to these rows."
