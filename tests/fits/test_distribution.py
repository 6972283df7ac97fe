import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from oracles import quadrature, table
from scipy import stats

import lcd_widgets as lcd


@pytest.fixture(scope="module")
def fit():
    return lcd.fit_log_concave(table("gumbel25")["x"])


def test_agrees_with_quadrature(fit):
    at = np.linspace(*fit.support(), 9)
    nodes, mass = quadrature([*fit.knots, *at])
    mass *= fit.pdf(nodes)
    assert_allclose(fit.cdf(at), (nodes < at[:, None]) @ mass, atol=1e-12)
    assert_allclose(fit.sf(at), (nodes > at[:, None]) @ mass, atol=1e-12)
    assert_allclose(fit.hazard(at[:-1]), fit.pdf(at[:-1]) / fit.sf(at[:-1]))
    assert fit.mean() == pytest.approx(mass @ nodes, abs=1e-12)
    assert fit.var() == pytest.approx(mass @ (nodes - mass @ nodes) ** 2, abs=1e-12)
    assert fit.pdf(fit.mode()) >= fit.pdf(nodes).max()


def test_both_tails_keep_their_digits():
    fit = lcd.fit_log_concave([-1, 0, 1], [1, 2000, 1])
    rate = fit.logpdf(0) - fit.logpdf(1)
    assert rate == pytest.approx(1001)
    assert_allclose([fit.cdf(-0.5), fit.sf(0.5)], np.exp(-rate / 2) / 2, rtol=1e-6)
    assert fit.hazard(0.9) == pytest.approx(rate)  # where pdf and sf both underflow
    levels = np.array([1e-300, 1e-30, 1e-3, 0.5, 0.9])
    assert_allclose(fit.cdf(fit.ppf(levels)), levels, rtol=1e-10)
    assert fit.sf(fit.ppf(1 - 2.0**-50)) == pytest.approx(2.0**-50, rel=1e-10, abs=0)


def test_shapes_and_edges_follow_scipy(fit):
    low, high = fit.support()
    for method in (fit.pdf, fit.logpdf, fit.cdf, fit.sf, fit.ppf, fit.hazard):
        assert isinstance(method(0.5), float)
        assert method(np.full((2, 3), 0.5)).shape == (2, 3)
        assert method([]).shape == (0,)
        assert np.isnan(method(np.nan))
    outside = [-np.inf, low - 1, high + 1, np.inf]
    assert_array_equal(
        [fit.pdf(outside), fit.cdf(outside), fit.sf(outside)], [[0] * 4, [0, 0, 1, 1], [1, 1, 0, 0]]
    )
    assert_array_equal(fit.ppf([-0.1, 0, 1, 1.1]), [np.nan, low, high, np.nan])


def test_draws_follow_the_fit(fit):
    assert stats.kstest(fit.rvs(20_000, rng=0), fit.cdf).pvalue > 0.01
    assert_array_equal(fit.rvs(3, rng=1), fit.rvs(size=3, random_state=1))
    assert isinstance(fit.rvs(rng=1), float)


def test_describes_itself(fit):
    assert repr(fit) == "<LogConcaveFit: n=25, 4 knots, log_likelihood=-1.13414>"
    assert "-1.502, -0.4638, 0.3727, 2.413" in fit.summary()
    assert fit.trace is None
