"""The table of inference, by the names of the models."""

from ...fits.fit import Fit, solution_of
from .censored import CensoredInference
from .log_concave import LogConcaveInference
from .ratio import RatioInference
from .record import Inference

INFERENCE: dict[str, type[Inference]] = {
    "log-concave": LogConcaveInference,
    "gaussian-ratio": RatioInference,
    "gamma-ratio": RatioInference,
    "censored": CensoredInference,
    "mixture": Inference,  # nothing is known of it that does not hold for any fit to exact values
}


def inference_for(fit: Fit) -> Inference:
    return INFERENCE[solution_of(fit).model.name](fit)
