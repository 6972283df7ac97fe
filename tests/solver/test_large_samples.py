"""The shortcuts that the log-concave setting takes on many points."""

import numpy as np
import pytest

import lcd_widgets as lcd
from lcd_widgets.fits.fit import solution_of
from lcd_widgets.solver import active_set
from lcd_widgets.solver.log_concave.gain import LONG, Piece


@pytest.mark.parametrize("seed", range(20))
def test_a_thorough_search_finds_the_best_of_all_points(seed):
    rng = np.random.default_rng(seed)
    x = rng.choice([-1, 1]) * rng.exponential(size=3 * LONG)
    weights = np.ones(len(x))
    weights[rng.integers(len(x), size=seed)] = 30  # a heavy point makes a sharp peak of H between two cuts
    setting = solution_of(lcd.fit_log_concave(x, weights)).setting()
    points = setting.sample.points
    line = active_set.best_on_nodes(setting, setting.linear_start())
    piece = Piece(setting.sample, line, 0, 0, len(points) - 1)
    _, position = piece.best(thorough=True)
    assert position == 1 + piece.gain(points[1:-1]).argmax()


@pytest.mark.parametrize("sign", [-1, 1])
def test_a_steep_sample_starts_from_a_line(sign):
    x = sign * np.random.default_rng(0).gamma(0.9, size=2000)
    fast = lcd.fit_log_concave(x, trace=True)
    textbook = lcd.fit_log_concave(x, method="textbook", start="feasible", trace=True)
    assert len(fast.trace[0].knots) == 2 < len(textbook.trace[0].knots)
    assert fast.log_likelihood == pytest.approx(textbook.log_likelihood, abs=1e-9)


@pytest.mark.parametrize("unit", [1e-70, 1e-29, 1e27, 1e67])
@pytest.mark.parametrize("n", [23_231, 36_372, 41_463])
def test_the_drift_of_long_sums_does_not_keep_a_flat_knot(n, unit):
    fit = lcd.fit_log_concave(unit * (1000 + np.linspace(0, 1, n)))
    assert fit.converged
    assert fit.log_likelihood == pytest.approx(-np.log(unit), abs=1e-9)
