"""EM's shortcuts against the long way: its cells, its bound on the change, and the cuts that it skips."""

import math
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

from lcd_widgets.solver.censored import domain
from lcd_widgets.solver.censored.change import change_bound
from lcd_widgets.solver.censored.em import e_step
from lcd_widgets.solver.censored.expectation import Expectation
from lcd_widgets.solver.censored.few_rows import Tabled, expectation_on
from lcd_widgets.solver.censored.grid import Mesh
from lcd_widgets.solver.censored.rows import Rows
from lcd_widgets.solver.censored.sides import LEFT, RIGHT
from lcd_widgets.solver.sample import Sample
from lcd_widgets.solver.spline import Spline

GRID = np.linspace(0, 6, 13)
TAILS = [(False, False), (False, True), (True, True)]


def spline_on(knots, values, tails):
    return Spline([-2.0 if tails[0] else 0.0, *knots, 8.0 if tails[1] else 6.0], values, tails)


def integral(function, low, high):
    return quad(function, low, high, epsabs=0, epsrel=1e-12)[0]


@pytest.mark.parametrize("tails", TAILS)
@pytest.mark.parametrize("rise", [0.0, 0.01, 0.5])
def test_the_mass_and_mean_of_each_cell(tails, rise):
    spline = spline_on([1.0, 4.0], [-30.0, -1.0, rise - 1, -3.0], tails)
    mesh = Mesh(Rows(GRID[:-1], GRID[1:], np.ones(12)), GRID, spline)
    with np.errstate(all="ignore"):
        log_mass, share = mesh.integrals(spline)
    start, stop = spline.domain
    for j, (low, high) in enumerate(pairwise([start, *mesh.edges[1:-1], stop])):
        mass = integral(lambda x: math.exp(spline.at(x)), low, high)
        mean = integral(lambda x: x * math.exp(spline.at(x)), low, high) / mass
        found = math.exp(log_mass[j]), mesh.edges[j] + share[j] * mesh.widths[j]
        assert_allclose(found, [mass, mean], rtol=1e-11)


@pytest.mark.parametrize("tails", TAILS)
def test_the_bound_on_the_change_is_the_sum_over_all_cells(tails):
    old = spline_on([1.0, 4.0], [-3.0, -1.0, -1.4, -4.0], tails)
    new = spline_on([2.5], [-2.1, -0.9, -4.3], tails)
    heights = np.array([old(GRID), new(GRID)])

    def gap(x):
        return math.exp(np.interp(x, GRID, heights.max(axis=0))) - math.exp(
            np.interp(x, GRID, heights.min(axis=0))
        )

    expected = sum(integral(gap, low, high) for low, high in pairwise(GRID))
    for end in (0, -1):
        rates = np.abs([old.slopes()[end], new.slopes()[end]])
        ends = np.exp(heights[:, end])
        expected += tails[end] * (ends.max() / rates.min() - ends.min() / rates.max())
    assert change_bound(old, new, GRID) == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize("cure", [0.0, 0.2, None])
@pytest.mark.parametrize("side", [LEFT, RIGHT])
def test_only_cuts_that_would_fail_are_skipped(cure, side):
    rng = np.random.default_rng(3)
    verdicts = set()
    for _ in range(60):
        left, right = np.sort(rng.choice(np.r_[-np.inf, GRID, np.inf], (2, 8)), axis=0)
        keep = (left < 6) & (right > 0)
        rows = Rows(np.r_[left[keep], 0, 1], np.r_[right[keep], 5, 6], rng.random(keep.sum() + 2))
        spline = spline_on([3.0], [rng.uniform(-5, -1), -1.0, rng.uniform(-5, -1)], TAILS[rng.integers(3)])
        end = domain.inside(spline, GRID, side).item(0)
        needed = domain.surely_needed(Expectation(rows, spline, cure), cure, side, end)
        verdicts.add(needed)
        if needed:
            trial = Expectation(rows, domain.ending_at(spline, rows, side, end), cure)
            assert trial.objective == -math.inf or trial.pressure(np.array([end]), side)[0] > trial.level
    assert verdicts == {False, True}


@pytest.mark.parametrize("size", [5, 50])
def test_the_average_of_a_spline(size):
    sample = Sample(np.linspace(0, 7, size), np.full(size, 1 / size))
    values = [-3.0, -1.0, -4.0]
    expected = np.interp(sample.points, [0, 2, 8], values).mean()
    assert sample.average_of(spline_on([2.0], values, (False, True))) == pytest.approx(expected, rel=1e-14)
    assert sample.average_of(spline_on([2.0], values, (False, False))) == -math.inf


@pytest.mark.parametrize("cure", [0.0, 0.2, None])
@pytest.mark.parametrize("tails", TAILS)
@pytest.mark.parametrize(("first_value", "by_table"), [(-6.0, True), (-9000.0, False)])
def test_the_table_gives_the_same_e_step_unless_a_row_underflows(cure, tails, first_value, by_table):
    left, right = np.array([[-np.inf, 0.5], [0, 3], [2, 2], [2.5, 4], [1, np.inf], [5.5, np.inf]]).T
    rows = Rows(left, right, np.arange(1.0, 7))
    spline = spline_on([1.0, 4.0], [first_value, -1.0, -1.5, -6.0], tails)
    mesh = Mesh(rows, GRID, spline)
    state, general = expectation_on(mesh, rows, spline, cure), Expectation(rows, spline, cure)
    assert isinstance(state, Tabled) == by_table
    for name in ("objective", "cure", "level", "mass"):
        assert getattr(state, name) == pytest.approx(getattr(general, name), rel=1e-12)
    assert_allclose(e_step(state, mesh)[0].weights, e_step(general, mesh)[0].weights, atol=1e-14)
