"""The plain-float and array forms of the integral over a piece, against quadrature and each other."""

import math

import numpy as np
import pytest
from scipy.integrate import quad

from lcd_widgets.solver.measures import lebesgue
from lcd_widgets.solver.measures.lebesgue import LEBESGUE, SERIES_BELOW, Lines

FALLS = [
    0.0,
    1e-25,
    1e-9,
    1e-3,
    0.1,
    SERIES_BELOW - 1e-9,
    SERIES_BELOW,
    SERIES_BELOW + 1e-9,
    1.0,
    30.0,
    800.0,
]


def close_to(expected):
    return pytest.approx(expected, rel=1e-12, abs=0)


def integral(function, end=1.0):
    return quad(function, 0, end, epsabs=0, epsrel=1e-13)[0]


def by_quadrature(fall, end=1.0):
    return [integral(lambda u, k=k: u**k * math.exp(-fall * u), end) for k in range(3)]


def by_arrays(fall, end=1.0):
    zero = np.zeros(1)
    with np.errstate(all="ignore"):
        found = LEBESGUE.moments(Lines(zero, zero, np.array([-fall])), zero, np.array([end]))
    log_mass, mean, variance = np.concatenate(found)
    return list(math.exp(log_mass) * np.array([1, mean, variance + mean**2]))


@pytest.mark.parametrize("fall", FALLS)
def test_both_forms_give_the_moments_of_a_piece(fall):
    assert lebesgue.piece_moments(fall) == close_to(by_quadrature(fall))
    assert by_arrays(fall) == close_to(by_quadrature(fall))
    assert lebesgue.piece_moments(fall) == close_to(by_arrays(fall))


@pytest.mark.parametrize("fall", [0.1, 1.0, 30.0])
def test_both_forms_give_the_moments_of_a_tail(fall):
    assert lebesgue.tail_moments(fall) == close_to(by_quadrature(fall, math.inf))
    assert lebesgue.tail_moments(fall) == close_to(by_arrays(fall, math.inf))


@pytest.mark.parametrize("fall", FALLS)
def test_the_mass_is_the_same_from_either_end(fall):
    expected = 3 * integral(lambda u: math.exp(2 - fall * u))
    assert lebesgue.piece_mass(2, 2 - fall, 3) == close_to(expected)
    assert lebesgue.piece_mass(2 - fall, 2, 3) == close_to(expected)


@pytest.mark.parametrize("y", [-lebesgue.J10_SERIES_BELOW, 0.0, lebesgue.J10_SERIES_BELOW])
def test_the_series_of_j10(y):
    assert lebesgue.j10_series(y) == close_to(integral(lambda t: (1 - t) * math.exp(t * y)))
