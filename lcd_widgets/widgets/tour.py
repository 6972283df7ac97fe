"""The tour, on the bundled examples."""

from __future__ import annotations

from functools import cache

from ..data import bundled
from ..fits.fit import solution_of
from ..fits.models import MODELS
from ..plots.drawing.scene import Scene
from ..plots.tour import EXAMPLES, TO_DASHBOARD, Exit, Tour


@cache
def tour_scene(way_out: Exit = TO_DASHBOARD) -> Scene:
    examples = {}
    for name in EXAMPLES:
        dataset = bundled.load(name)
        fit = MODELS[dataset.model].function(dataset.unnamed, **dataset.options, trace=True)
        examples[name] = solution_of(fit), dataset.label
    return Tour(examples).whole(way_out)
