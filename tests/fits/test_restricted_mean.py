"""The mean of min(X, until), against quadrature."""

import numpy as np
import pytest
from scipy import integrate

import lcd_widgets as lcd

X = np.random.default_rng(0).gamma(3, size=80)
FITS = {
    "plain": lambda: lcd.fit_log_concave(X),
    "smoothed": lambda: lcd.fit_log_concave(X).smoothed(),
    "smoothed within bounds": lambda: lcd.fit_log_concave(X, bounds=(0, None)).smoothed(),
    "gaussian ratio": lambda: lcd.fit_gaussian_ratio(X, loc=2),
    "gamma ratio": lambda: lcd.fit_gamma_ratio(X, shape=2),
    "censored": lambda: lcd.fit_censored(np.minimum(X, 4), event=X < 4),
    "cured": lambda: lcd.fit_censored(np.where(X < 4, X, 9), event=X < 4, cure=True),
    "cured and smoothed": lambda: lcd.fit_censored(np.where(X < 4, X, 9), event=X < 4, cure=True).smoothed(
        0.3
    ),
    "smoothed mixture": lambda: lcd.fit_mixture(np.r_[X, X + 40]).smoothed(0.3),
}


@pytest.mark.parametrize("name", FITS)
def test_it_is_the_area_under_the_survival_curve(name):
    fit, t = FITS[name](), np.linspace(-10, 45, 27501)
    area = -10 + integrate.cumulative_trapezoid(fit.sf(t), t, initial=0)
    assert fit.restricted_mean(t[::2500]) == pytest.approx(area[::2500], abs=2e-6)
    assert fit.restricted_mean(np.inf) == pytest.approx(fit.mean())
    assert fit.restricted_mean(-np.inf) == -np.inf
    assert np.isnan(fit.restricted_mean(np.nan))


def test_a_huge_horizon_keeps_the_digits():
    assert FITS["plain"]().restricted_mean(1e30) == pytest.approx(X.mean())


def test_that_of_kaplan_and_meier():
    estimate = lcd.turnbull([1, 2, 3, 4], event=[1, 0, 1, 0])  # 1 until 1, then 3/4 until 3, then 3/8
    assert estimate.restricted_mean([0.5, 2, 4, 6]) == pytest.approx([0.5, 1.75, 2.875, 3.625])
    assert lcd.turnbull(X, X).restricted_mean([3, np.inf]) == pytest.approx(
        [np.minimum(X, 3).mean(), X.mean()]
    )


def test_exact_values_get_an_interval_too():
    low, high = lcd.confidence_interval(FITS["plain"](), "restricted_mean", 3)
    cut = np.minimum(X, 3)
    assert (high - low) / 2 == pytest.approx(1.99 * cut.std(ddof=1) / np.sqrt(80), rel=0.1)
    assert low < cut.mean() < high
