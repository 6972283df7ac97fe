"""The table of views, by the names of their models."""

from . import censored, log_concave, mixture, ratio

VIEWS = {
    "log-concave": log_concave.VIEWS,
    "gaussian-ratio": ratio.GAUSSIAN_VIEWS,
    "gamma-ratio": ratio.GAMMA_VIEWS,
    "censored": censored.VIEWS,
    "mixture": mixture.VIEWS,
}
