"""The table of models. The first is the default."""

from .censored import CENSORED
from .log_concave import LOG_CONCAVE
from .mixture import MIXTURE
from .ratio import GAMMA_RATIO, GAUSSIAN_RATIO

MODELS = {
    model.name: model
    for model in (
        LOG_CONCAVE,
        GAUSSIAN_RATIO,
        GAMMA_RATIO,
        CENSORED,
        MIXTURE,
    )
}
DEFAULT = next(iter(MODELS.values()))
PARAMETERS = {parameter.name: parameter for model in MODELS.values() for parameter in model.parameters}
