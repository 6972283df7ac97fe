"""Both ways of summing over censored rows, against quadrature and finite differences."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.integrate import quad

from lcd_widgets.solver.censored import chunks, expectation
from lcd_widgets.solver.censored.expectation import Expectation
from lcd_widgets.solver.censored.rows import Rows
from lcd_widgets.solver.censored.setting import Censored
from lcd_widgets.solver.sliding import at_ends
from lcd_widgets.solver.spline import Spline

# With two tails, a level piece, and a piece so nearly level that the series serve.
SPLINE = Spline([-3.0, 1.0, 2.0, 3.0, 4.0, 5.5, 12.0], [-7, -2.5, -2, -2, -2.004, -3, -11], (True, True))


@pytest.fixture(params=["by rows", "by pairs"], autouse=True)
def _sums(request, monkeypatch):
    if request.param == "by pairs":
        monkeypatch.setattr(expectation, "FEW_STRETCHES", 0)
        monkeypatch.setattr(chunks, "CHUNK", 16)


def mixed_rows():
    rng = np.random.default_rng(3)
    left = rng.uniform(0, 6, 60)
    right = left + rng.choice([0, 1e-7, 0.3, 1.5, 4, np.inf], 60)
    right[left > 4.5] = np.inf  # enough of these to call for some cure
    left[:6] = -np.inf
    left[6:8], right[6:8] = (1, 2), (3, 3)  # these start and end on knots
    return Rows(left, right, rng.uniform(0.5, 2, 60))


def mass(spline, low, high):
    edges = [low, *(node for node in spline.nodes if low < node < high), high]
    return sum(quad(lambda x: np.exp(spline(x)), a, b, epsabs=0)[0] for a, b in pairwise(edges))


def test_the_probabilities_are_the_integrals():
    rows = mixed_rows()
    integrals = [mass(SPLINE, *ends) for ends in zip(rows.left, rows.right, strict=True)]
    assert Expectation(rows, SPLINE, 0.0).log_rows == pytest.approx(np.log(integrals), abs=1e-9)


def test_a_probability_far_below_the_smallest_float_keeps_its_digits():
    rows = Rows(np.array([0.0, 2000.0]), np.array([1.0, 2001.0]), np.ones(2))
    exponential = Spline([0.0, 0.5, 3000.0], [0.0, -0.5, -3000.0])
    expected = np.log(1 - np.exp(-1)) - np.array([0, 2000])
    assert Expectation(rows, exponential, 0.0).log_rows == pytest.approx(expected, abs=1e-11)


@pytest.mark.parametrize("cure", [0.0, 0.2, None])
def test_the_derivatives_are_those_of_the_objective(cure):
    setting = Censored(mixed_rows(), cure)
    assert (setting.state(SPLINE).cure > 0) == (cure != 0)
    directions = np.eye(len(SPLINE.nodes))
    hats = at_ends(directions)
    step = 1e-5

    def derivative(function):
        def at(direction, length):
            return function(SPLINE.moved(direction.tolist(), length))

        return np.array([at(direction, step) - at(direction, -step) for direction in directions]) / (2 * step)

    local = setting.expand(SPLINE)
    assert local.objective == pytest.approx(setting.state(SPLINE).objective, abs=1e-13)
    assert local.gradient @ hats == pytest.approx(derivative(lambda s: setting.state(s).objective), abs=1e-8)
    assert -hats.T @ local.curvature == pytest.approx(
        derivative(lambda s: setting.expand(s).gradient), abs=1e-8
    )


def test_the_e_step_is_the_pressure_times_the_mass():
    """The narrow rows have huge rates, which must leave no rounding errors in other cells."""
    rows = mixed_rows()
    state = Expectation(rows, SPLINE, 0.0)
    cells = state.cells(rows.ends)
    middles = (cells.edges[:-1] + cells.edges[1:]) / 2
    covers = (rows.left[:, None] < middles) & (middles < rows.right[:, None])
    pressure = (rows.weights / np.exp(state.log_rows)) @ covers
    assert cells.expected == pytest.approx(pressure * np.exp(cells.log_mass), rel=1e-12, abs=1e-16)
    assert cells.expected.sum() + cells.atoms.sum() == pytest.approx(1, abs=1e-13)
