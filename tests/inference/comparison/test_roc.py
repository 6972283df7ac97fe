import warnings

import numpy as np
import pytest
from scipy import stats

import lcd_widgets as lcd


@pytest.mark.parametrize("smooth", [False, True])
@pytest.mark.parametrize(("shift", "stretch"), [(1, 1), (0, 3), (-1, 3), (0.5, 0.2), (20, 1)])
def test_the_best_cutoff_beats_a_fine_grid(smooth, shift, stretch):
    rng = np.random.default_rng(0)
    x, y = rng.normal(size=60), rng.normal(shift, stretch, 40)
    controls, cases = (fit.smoothed() if smooth else fit for fit in map(lcd.fit_log_concave, (x, y)))
    t = np.linspace(-15, 25, 40_001)
    value, sensitivity, specificity = lcd.roc_curve(x, y, smooth=smooth).best_cutoff
    assert (sensitivity, specificity) == pytest.approx((cases.sf(value), controls.cdf(value)))
    assert sensitivity + specificity >= (cases.sf(t) + controls.cdf(t)).max() - 1e-8


def test_groups_that_lie_apart():
    assert lcd.roc_curve([0, 1, 2], [6, 7, 8]).best_cutoff == (4, 1, 1)
    assert lcd.roc_curve([6, 7, 8], [0, 1, 2]).best_cutoff == (np.inf, 0, 1)


def test_the_empirical_area_is_mann_and_whitneys():
    rng = np.random.default_rng(0)
    x, y = rng.normal(size=70).round(), rng.normal(1, 1, 40).round()
    curve = lcd.roc_curve(x, y)
    assert curve.empirical_area == pytest.approx(stats.mannwhitneyu(y, x).statistic / (70 * 40))
    cuts = np.r_[np.union1d(x, y)[::-1], -np.inf][:, None]
    np.testing.assert_allclose(curve.empirical_curve, [(x > cuts).mean(axis=1), (y > cuts).mean(axis=1)])
    w, v = rng.random(70), rng.random(40)
    wins = (np.sign(y - x[:, None]) + 1) / 2
    assert lcd.roc_curve(x, y, weights=(w, v)).empirical_area == pytest.approx(
        w @ wins @ v / w.sum() / v.sum()
    )


@pytest.mark.parametrize("smooth", [False, True])
def test_an_outlier_that_ruins_the_fit_is_not_passed_in_silence(smooth):
    rng = np.random.default_rng(0)
    with pytest.warns(UserWarning, match="disagrees with the empirical") as caught:
        curve = lcd.roc_curve(np.r_[rng.normal(size=50), 500], rng.normal(2, 1, 50), smooth=smooth)
    assert caught[0].filename == __file__
    assert curve.area < 0.6 < 0.85 < curve.empirical_area
    assert f"empirical_area={curve.empirical_area:.4f}" in repr(curve)


@pytest.mark.parametrize("family", ["normal", "exponential", "uniform", "laplace", "poisson"])
def test_log_concave_data_raise_no_warning(family):
    draw = getattr(np.random.default_rng(0), family)
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        for n in (15, 50, 2000) * 8:
            lcd.roc_curve(draw(size=n), draw(size=n) + 1)
