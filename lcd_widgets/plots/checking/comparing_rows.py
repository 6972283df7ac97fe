"""The scene of Compare two samples, for censored groups."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...fits.censored import CensoredFit
from ...fits.fit import solution_of
from ...inference.comparison.survival_gap import largest_gap
from ...inference.comparison.two_sample import TwoSampleResult
from ...solver.measures.measure import quietly
from ..drawing.figures import View
from ..drawing.scales import extent, padded, probabilities
from ..drawing.scene import Scene
from ..drawing.unconstrained import survival_steps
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
    groups = [solution_of(fit).data for fit in fits]
    across = padded(*extent(*(rows.ends for rows in groups)))
    labels: dict[str, str] = {}
    for j, (fit, rows, name) in enumerate(zip(fits, groups, comparison.names, strict=True)):
        # Past a group's last end its curves would be guesses, unless nobody is left.
        last = rows.ends[-1] if len(rows.open) else across[1]
        x = np.union1d(np.linspace(across[0], last, 250), np.clip(fit.knots, across[0], last))
        estimate, layers = survival_steps(rows, (across[0], last))
        scene.fix({f"sf{j}": (x, fit.sf(x)), **{f"{layer}{j}": data for layer, data in layers.items()}})
        labels |= {f"sf{j}": f"{name[:18]} ({fit.n:,.0f})", f"unconstrained{j}": estimate}
    gap, place = largest_gap(list(fits), [rows.ends for rows in groups])
    scene.fix({"gap": ([place], [fits[0].sf(place)], [place], [fits[1].sf(place)])})
    scene.axes("survival", across, probabilities(max(fit.cdf(across[1]) for fit in fits), falling=True))
    scene.extras["labels"] = labels
    evidence.draw(scene, comparison.test, "largest gap, scaled by the sample sizes")
    found = f"The fitted survival curves differ most at {Places(groups[0].scale)(place)}, by {amount(gap)}"
    title, text, differ = verdict(comparison.test, found, _about_logrank(comparison.test))
    scene.still(title, f"{text} {ASSUMPTION}", differ)
    return scene


def _about_logrank(test: TwoSampleResult | None) -> str:
    if test and test.logrank:
        return f"The log-rank test gives p = {amount(test.logrank.pvalue)}."
    return "The log-rank test does not apply to these rows."
