"""A traced fit, with the data that it came from and the scene that replays it."""

from __future__ import annotations

from typing import Any, NamedTuple

from ..data.dataset import Dataset
from ..fits.censored import CensoredFit
from ..fits.fit import Fit
from ..fits.log_concave import LogConcaveFit
from ..fits.models import MODELS
from ..fits.notes import collected
from ..plots.drawing.scene import Scene
from ..plots.models.log_concave import race
from ..plots.models.table import replay


class Run(NamedTuple):
    dataset: Dataset
    fit: Fit
    scene: Scene
    notes: list[str]


def fitted(dataset: Dataset, model: str, options: dict[str, Any], racing: bool = False) -> Run:
    with collected() as notes:
        fit = MODELS[model].function(*dataset.columns(model), **options, trace=True)
    scene = replay(fit, dataset.label, dataset.truth)
    if racing and isinstance(fit, LogConcaveFit):
        race.add_race(scene, fit)
        notes.append(race.left_out(fit))
    if isinstance(fit, CensoredFit):
        notes.append(fit._cure_caveat)
    return Run(dataset, fit, scene, notes)
