"""Fits that are made together reach the optimum of the one loop."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lcd_widgets as lcd
from lcd_widgets.progress import checkpoint
from lcd_widgets.solver.log_concave.batch import loop, newton
from lcd_widgets.solver.log_concave.batch.stack import Stack
from lcd_widgets.solver.measures.measure import Measure

pytestmark = pytest.mark.filterwarnings("error")

ROWS = 12
VALUES = {
    "normal": lambda rng, shape: rng.normal(size=shape),
    "gamma": lambda rng, shape: rng.gamma(0.8, size=shape),
    "Weibull": lambda rng, shape: rng.weibull(1.5, shape),
    "evenly spaced": lambda _, shape: np.indices(shape, dtype=float)[1],
    "tied": lambda rng, shape: rng.normal(size=shape).round(1),
    "nearly tied": lambda rng, shape: rng.integers(0, 9, shape) + 1e-12 * rng.normal(size=shape),
    "Cauchy": lambda rng, shape: rng.standard_cauchy(shape),
    "far outlier": lambda rng, shape: rng.normal(size=shape) + 1e9 * (np.arange(shape[1]) == 0),
    "timestamps": lambda rng, shape: 1.7e9 + rng.gamma(3, 20, shape).round(),
    "tiny unit": lambda rng, shape: 1e-90 * rng.normal(size=shape),
    "huge unit": lambda rng, shape: 1e90 * rng.normal(size=shape),
}
WEIGHTS = {
    "equal": lambda _, shape: np.ones(shape),
    "counts": lambda rng, shape: rng.multinomial(shape[1], np.full(shape[1], 1 / shape[1]), shape[0]),
    "fractions": lambda rng, shape: rng.exponential(size=shape),
    "very uneven": lambda rng, shape: rng.lognormal(0, 6, shape),
}


def rows(values, weights, length):
    rng = np.random.default_rng(length)
    x = np.sort(VALUES[values](rng, (ROWS, length)))
    mass = WEIGHTS[weights](rng, x.shape)
    return x, mass / mass.sum(axis=1, keepdims=True)


def assert_optimal(splines, x, weights):
    for spline, points, shares in zip(splines, x, weights, strict=True):
        kept = shares > 0
        if np.ptp(points[kept]) == 0:
            assert spline is None
            continue
        fit = lcd.fit_log_concave(points, shares)
        assert spline.domain == fit.support()
        assert Measure(spline).log_total == pytest.approx(0, abs=1e-9)
        assert shares[kept] @ spline(points[kept]) == pytest.approx(fit.log_likelihood, abs=1e-9)
        assert_allclose(np.exp(Measure(spline).log_cdf(points)), fit.cdf(points), atol=1e-8)


@pytest.mark.parametrize("length", [2, 5, 100, 700])
@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("values", VALUES)
@pytest.mark.slow
def test_it_reaches_the_optimum_of_the_loop(values, weights, length):
    x, shares = rows(values, weights, length)
    assert_optimal(loop.maximisers(x, shares), x, shares)


@pytest.mark.parametrize("weights", ["equal", "counts"])
@pytest.mark.parametrize("values", [name for name in VALUES if name != "far outlier"])
def test_the_batch_itself_finishes_ordinary_samples(values, weights):
    assert None not in loop.together(*rows(values, weights, 100))


def test_a_fit_does_not_depend_on_its_neighbours():
    x, shares = rows("normal", "counts", 100)
    x[3, -10:] += 1e9
    x[7] = 1.0
    alone = [loop.maximisers(x[[row]], shares[[row]])[0] for row in range(ROWS)]
    assert loop.maximisers(x, shares) == alone


def test_every_step_raises_the_objective_and_stays_concave():
    x, shares = rows("Cauchy", "equal", 100)
    stack = Stack(x, shares)
    splines, objectives = stack.bell_start(), []
    for _ in range(15):
        curves = stack.unstacked(splines)
        assert all(min(curve.kinks(-1), default=0) > -1e-9 for curve in curves)
        masses = np.exp([Measure(curve).log_total for curve in curves])
        objectives.append([curve(row).mean() for curve, row in zip(curves, x, strict=True)] - masses)
        with np.errstate(all="ignore"):
            splines = newton.step(stack, splines).splines
    assert np.diff(objectives, axis=0).min() > -1e-12


def test_what_the_batch_does_not_finish_goes_to_the_loop(monkeypatch):
    monkeypatch.setattr(loop, "MOST_TURNS", 11)
    x, shares = rows("normal", "equal", 100)
    assert 0 < loop.together(x, shares).count(None) < ROWS
    assert_optimal(loop.maximisers(x, shares), x, shares)


def test_a_failed_solve_goes_to_the_loop(monkeypatch):
    monkeypatch.setattr(newton, "LEAST_PIVOT", -1.0)
    x, shares = rows("normal", "equal", 100)
    assert loop.together(x, shares) == [None] * ROWS
    assert_optimal(loop.maximisers(x, shares), x, shares)


def test_it_can_be_cancelled():
    def cancel():
        raise KeyboardInterrupt

    token = checkpoint.set(cancel)
    try:
        with pytest.raises(KeyboardInterrupt):
            loop.together(*rows("normal", "equal", 100))
    finally:
        checkpoint.reset(token)
