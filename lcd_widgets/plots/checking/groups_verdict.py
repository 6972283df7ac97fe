"""The scene of the Compare tab for all groups: whether they differ, over their one figure."""

from __future__ import annotations

import math

from ...inference.comparison.compare import Comparison, samples_of
from ...inference.comparison.report import about_logrank
from ...inference.diagnosis.evidence import LEVEL
from ..drawing.scene import Scene
from . import comparing_groups
from .curve_names import shortened

LETTERS = 90  # that fit across the figure on a page


def groups_scene(comparison: Comparison) -> Scene:
    scene = Scene([[comparing_groups.view_of(comparison)]], comparing_groups.axis_label(comparison))
    comparing_groups.draw(scene, comparison, letters=LETTERS)
    scene.still(*verdict(comparison))
    return scene


def verdict(comparison: Comparison) -> tuple[str, str, bool]:
    """A heading, a text, and whether the groups differ."""
    names, means = shortened(comparison.fits, 40), comparison.table["restricted_mean"]
    followed = any(each.follow_up < math.inf for each in samples_of(comparison).values())
    largest = max(each.right.max() for each in samples_of(comparison).values())
    mean = f"mean up to {comparison.until:g}" if followed or comparison.until < largest else "mean"
    ranking = f"The {mean} is highest in “{names[means.argmax()]}”, and lowest in “{names[means.argmin()]}”."
    left_out = "".join(
        f" “{name}” cannot be fitted, and is left out." for name in shortened(comparison.left_out, 40)
    )
    test = about_logrank(comparison)
    if not comparison.logrank:
        text = f"{ranking} Where the interval of a difference holds 0, it may be chance. {test}{left_out}"
        return "No test applies, so judge by the table's intervals", text, False
    if comparison.logrank.pvalue <= LEVEL:
        return "The groups differ", f"{ranking} {test}{left_out}", True
    caution = "That does not show that they are the same: this test can miss curves that cross."
    return "No evidence that the groups differ", f"{test} {caution}{left_out}", False
