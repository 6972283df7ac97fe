"""A traced fit, with the data that it came from and the scene that replays it."""

from __future__ import annotations

import time
from dataclasses import replace
from typing import Any, NamedTuple

from ..data.dataset import Dataset
from ..fits.fit import Fit, solution_of
from ..fits.model import Model
from ..fits.solution import Solution
from ..notes import collected
from ..plots.drawing.scene import Scene
from ..plots.models.record import Views
from ..plots.models.table import VIEWS
from ..plots.stepping.replay import Playback


class Run(NamedTuple):
    dataset: Dataset
    fit: Fit
    replay: Playback
    scene: Scene
    notes: list[str]
    seconds: float  # that it took to compute

    @property
    def solution(self) -> Solution:
        return solution_of(self.fit)

    @property
    def views(self) -> Views:
        return VIEWS[self.solution.model.name]


def fitted(
    dataset: Dataset,
    model: Model,
    options: dict[str, Any],
    racing: bool = False,
    source: Solution | None = None,
) -> Run:
    """If the data are those of a fit, `source` is its solution, whose steps may serve again and whose unit is kept."""
    start = time.thread_time()
    with collected() as notes:
        if source and source.model is model and options.items() <= source.options.items():
            fit = source.retraced()
        else:
            fit = model.function(dataset.unnamed, **options, trace=True)
            if source:
                in_unit = replace(solution_of(fit).observations, unit=source.observations.unit)
                fit = model.result(replace(solution_of(fit), observations=in_unit))
    solution = solution_of(fit)
    views = VIEWS[model.name]
    replay = views.replay(solution)
    scene = replay.scene(dataset.label, dataset.truth)
    if racing and views.race:
        notes.append(views.race(scene, solution))
    notes = list(dict.fromkeys([*(notes or [solution.shortfall]), solution.caveat]))
    return Run(dataset, fit, replay, scene, notes, time.thread_time() - start)


def glimpse(dataset: Dataset, model: Model, options: dict[str, Any]) -> Scene:
    """The fit by the quickest method, in the figures of the chosen one."""
    with collected():
        fit = model.function(dataset.unnamed, **model.defining(options))
    solution = replace(solution_of(fit), options={**solution_of(fit).options, **options})
    return VIEWS[model.name].replay(solution).result(dataset.label, dataset.truth)
