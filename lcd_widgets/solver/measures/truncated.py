"""The mass, mean and variance of a standard Gaussian or gamma distribution between two points.

These are the closed forms, in plain floats: for the few pieces of a spline they are many times quicker than
quadrature in NumPy. But they cancel on a narrow or distant piece. So each estimates how much it has magnified
its rounding errors, and gives None if that is too much.

Both come from integration by parts. With the density f and the mean μ there is a *kernel* k for which
k′ = −(y − μ) f. Then ∫ (y − μ) f = −[k], and ∫ (y − μ)² f = ∫ k − [(y − μ) k].
"""

from __future__ import annotations

import math

from scipy.special.cython_special import gammainc, gammaincc  # for one number, quicker than the ufuncs

from .gamma_tails import near_zero

Moments = tuple[float, float, float]  # mass, mean and variance

ROOT_HALF = math.sqrt(0.5)
GAUSSIAN_PEAK = 1 / math.sqrt(2 * math.pi)
LEAST_MASS = 1e-100  # any tiny number with a wide margin to underflow

# The variance cancels worst, and this leaves it half of its digits. That is ample for a Hessian, and the
# mass and the mean, which decide where a fit ends, then keep eleven or more.
MOST_MAGNIFIED = 1e8


def gaussian(low: float, high: float) -> Moments | None:
    """Of N(0, 1), whose kernel is its density."""
    side = 1.0
    if high < -low:  # the upper tails would both be near one, so take the mirror image
        side = -1.0
        low, high = -high, -low
    tail = 0.5 * math.erfc(low * ROOT_HALF)
    mass = tail - 0.5 * math.erfc(high * ROOT_HALF)
    if not mass > LEAST_MASS:
        return None
    at_low = GAUSSIAN_PEAK * math.exp(-0.5 * low * low) / mass
    at_high = GAUSSIAN_PEAK * math.exp(-0.5 * high * high) / mass
    mean = at_low - at_high
    square = mean * mean
    # At an infinite end the kernel is zero, and so is its product with the end.
    variance = 1.0 + (low * at_low if at_low else 0.0) - (high * at_high if at_high else 0.0) - square
    # The errors grow in the difference of the tails, in the exponent, and in the variance's own difference.
    magnified = tail / mass * (1.0 + square) * (1.0 + square)
    return (mass, side * mean, variance) if magnified < MOST_MAGNIFIED * variance else None


def gamma(shape: float, low: float, high: float) -> Moments | None:
    """Of Gamma(shape, 1), whose kernel is y times its density."""
    if low > shape and low > near_zero(shape):
        tail = gammaincc(shape, low)
        mass = tail - gammaincc(shape, high)
    else:
        tail = gammainc(shape, high)
        mass = tail - gammainc(shape, low)
    if not mass > LEAST_MASS:
        return None
    log_gamma = math.lgamma(shape)
    at_low = math.exp(shape * math.log(low) - low - log_gamma) / mass if low > 0 else 0.0
    at_high = math.exp(shape * math.log(high) - high - log_gamma) / mass if high < math.inf else 0.0
    shift = at_low - at_high
    mean = shape + shift
    square = shift * shift
    variance = mean + (low - shape) * at_low - ((high - shape) * at_high if at_high else 0.0) - square
    magnified = tail / mass * (1.0 + mean + abs(log_gamma)) * (shape + square)
    return (mass, mean, variance) if magnified < MOST_MAGNIFIED * variance else None
