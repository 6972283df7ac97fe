"""Limits against closed forms and mirror images, which show errors too small for a study of coverage."""

import numpy as np
import pytest
from scipy import stats

import lcd_widgets as lcd

SKEWED = np.random.default_rng(3).gamma(2, size=60)


def test_students_interval_is_lengthened_only_towards_the_longer_tail():
    low, high = lcd.confidence_interval(lcd.fit_log_concave(SKEWED), "mean")
    plain = stats.ttest_1samp(SKEWED, 0).confidence_interval()
    assert low == pytest.approx(plain.low)
    assert high > plain.high + 0.01
    assert lcd.confidence_interval(lcd.fit_log_concave(-SKEWED), "mean") == pytest.approx((-high, -low))


def test_the_limits_at_the_extremes_are_those_of_their_order_statistics():
    fit, n = lcd.fit_log_concave(SKEWED), len(SKEWED)
    assert lcd.confidence_interval(fit, "cdf", SKEWED.min()) == pytest.approx(stats.beta(1, n).interval(0.95))
    assert lcd.confidence_interval(fit, "cdf", SKEWED.max()) == pytest.approx(stats.beta(n, 1).interval(0.95))


def test_the_limits_of_the_density_are_mirrored_with_the_data():
    x = np.linspace(SKEWED.min(), SKEWED.max(), 50)
    low, high = lcd.confidence_interval(lcd.fit_log_concave(SKEWED), "pdf", x)
    mirrored = lcd.confidence_interval(lcd.fit_log_concave(-SKEWED), "pdf", -x)
    assert mirrored.low == pytest.approx(low, abs=1e-6)
    assert mirrored.high == pytest.approx(high, abs=1e-6)


def test_censored_rows_are_resampled_by_their_counts():
    fit = lcd.fit_censored([0, 1, 2, 3], [1, 2, 3, 4], [280, 80, 30, 10])
    limits = lcd.bootstrap(fit, n_resamples=19, rng=0).band("cdf", 1, 0.9)
    assert limits == pytest.approx(np.divide(stats.binom(400, 0.7).interval(0.9), 400), abs=0.04)
