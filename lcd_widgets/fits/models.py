"""The models, by the names that files, links, the dashboard and the command line use."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from . import censored, log_concave, ratio
from .fit import Fit


class Model(NamedTuple):
    function: Callable[..., Fit]
    result: type[Fit]
    methods: tuple[str, ...]  # the default first
    parameters: tuple[str, ...]  # the arguments that say which model it is, as opposed to how it is fitted


MODELS = {
    model.result._model: model
    for model in (
        Model(log_concave.fit_log_concave, log_concave.LogConcaveFit, log_concave.METHODS, ()),
        Model(ratio.fit_gaussian_ratio, ratio.GaussianRatioFit, ratio.METHODS, ("loc", "scale")),
        Model(ratio.fit_gamma_ratio, ratio.GammaRatioFit, ratio.METHODS, ("shape", "rate")),
        Model(censored.fit_censored, censored.CensoredFit, censored.METHODS, ("cure", "pseudo_weight")),
    )
}
