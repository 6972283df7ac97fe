"""`logcdf`, `logsf`, `isf`, `median` and `interval`, against closed forms and quadrature."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

import lcd_widgets as lcd

TINY = np.array([1e-300, 1e-200, 1e-20, 0.3, 1 - 1e-12])


@pytest.mark.parametrize("bandwidth", [0, 0.01, 0.75, 5])
def test_a_shifted_gaussian_at_45_standard_deviations(bandwidth):
    # Values closer together than the reference's have no kink: the fit is the reference, moved to their mean.
    fit = lcd.fit_gaussian_ratio([0.9, 1.0, 1.1])
    fit, truth = fit.smoothed(bandwidth) if bandwidth else fit, stats.norm(1, np.hypot(1, bandwidth))
    x = 1 + truth.std() * np.array([-45, -30, -9, 0, 9, 30, 45])
    assert_allclose(fit.logcdf(x), truth.logcdf(x), rtol=1e-6)
    assert_allclose(fit.logsf(x), truth.logsf(x), rtol=1e-6)
    assert_allclose(fit.isf(TINY), truth.isf(TINY), rtol=1e-7)
    assert_allclose([fit.median(), *fit.interval(0.99)], [1, *truth.interval(0.99)], rtol=1e-7)


@pytest.mark.parametrize("side", [-1, 1])
def test_tails_beyond_kinks_match_quadrature(side):
    fit = lcd.fit_gaussian_ratio(np.random.default_rng(0).standard_t(4, 200))
    assert len(fit.knots)
    x = 45.0 * side
    relative = integrate.quad(lambda t: np.exp(fit.logpdf(x + side * t) - fit.logpdf(x)), 0, 2)[0]
    tail = fit.logsf(x) if side > 0 else fit.logcdf(x)
    assert tail == pytest.approx(fit.logpdf(x) + np.log(relative), abs=1e-8)


def test_a_scaled_gamma_far_out():
    fit, truth = lcd.fit_gamma_ratio([5.9, 6.0, 6.1], shape=3), stats.gamma(3, scale=2)
    x = np.array([1e-40, 1e-3, 6, 100, 1200])
    assert_allclose(fit.logcdf(x), np.r_[truth.logcdf(x[:3]), -truth.sf(x[3:])], rtol=1e-5)
    assert_allclose(fit.logsf(x), np.r_[np.log1p(-truth.cdf(x[:3])), truth.logsf(x[3:])], rtol=1e-5)
    assert_allclose(fit.isf(TINY[:4]), truth.isf(TINY[:4]), rtol=1e-6)


def test_ends_shapes_and_bad_levels():
    fit = lcd.fit_log_concave([0, 4])  # uniform
    x = [-np.inf, 0, 1, 4, np.inf, np.nan]
    assert_allclose(fit.logcdf(x), [-np.inf, -np.inf, np.log(0.25), 0, 0, np.nan])
    assert_allclose(fit.logsf(x), [0, 0, np.log(0.75), -np.inf, -np.inf, np.nan])
    assert_allclose(fit.isf([-0.1, 0, 0.25, 1, 1.1, np.nan]), [np.nan, 4, 3, 0, np.nan, np.nan])
    assert_allclose(fit.interval([[0.5, 1]]), [[[1, 0]], [[3, 4]]])
    assert all(isinstance(each, float) for each in (fit.logcdf(1), fit.isf(0.5), *fit.interval(0.5)))
    with pytest.raises(ValueError, match=r"from 0 to 1.* not 95"):
        fit.interval(95)


@pytest.mark.parametrize("bandwidth", [0, 0.5])
def test_the_cured_outlast_every_time(bandwidth):
    fit = lcd.fit_censored([1, 2, 3, 4, 50, 50, 50], event=[1, 1, 1, 1, 0, 0, 0], cure=0.6)
    fit = fit.smoothed(bandwidth) if bandwidth else fit
    assert_allclose([fit.logsf(1e3), fit.logcdf(np.inf)], np.log([0.6, 0.4]), rtol=1e-8)
    assert_array_equal([fit.isf(0.59), fit.median(), fit.interval(0.5)[1]], np.inf)
    assert_allclose(fit.sf(fit.isf([0.61, 0.9])), [0.61, 0.9], rtol=1e-8)


@pytest.mark.parametrize("method", ["logcdf", "logsf"])
def test_durations_are_taken_in_the_unit_of_the_fit(method):
    curve = getattr(lcd.fit_log_concave(np.array([1, 2, 3, 7], dtype="timedelta64[D]")), method)
    with pytest.warns(lcd.ReadingWarning, match="in days"):
        assert curve(np.timedelta64(60, "h")) == curve(2.5)
