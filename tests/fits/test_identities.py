"""A fit's figures against quadrature, against rows written out, and against the same data in other units."""

import numpy as np
import pytest
from scipy import integrate, stats

import lcd_widgets as lcd

INF = np.inf


def spread_like(distribution, n):
    return distribution.ppf((np.arange(n) + 0.5) / n)


@pytest.fixture(scope="module")
def with_cure():
    rows = lcd.example("ovarian")
    return lcd.fit_censored(rows["left"], rows["right"], cure=True)


@pytest.fixture(scope="module")
def uneven_groups():
    return lcd.fit_mixture(np.r_[spread_like(stats.norm(0, 1), 90), spread_like(stats.norm(12, 2), 30)])


def test_binning_keeps_the_weighted_mean():
    x, counts = [0, 0.4, 1.3, 2.9, 3.2, 4], [1, 9, 4, 2, 1, 1]
    assert lcd.fit_log_concave(x, counts, grid=5).mean() == pytest.approx(np.repeat(x, counts).mean())


def test_pseudo_observations_are_two_more_rows():
    left, right, counts = [0, 1, 2, 3], [2, 3, 4, 5], [3, 9, 6, 2]
    padded = lcd.fit_censored(left, right, counts, pseudo_weight=0.5)
    written_out = lcd.fit_censored([*left, 0, 5], [*right, 0, INF], [*counts, 0.5, 0.5])
    assert padded.cdf([1, 2, 3, 4, 5]) == pytest.approx(written_out.cdf([1, 2, 3, 4, 5]), abs=1e-6)


def test_isf_inverts_sf_above_the_cure_fraction(with_cure):
    levels = with_cure.cure + (1 - with_cure.cure) * np.array([0.01, 0.1, 0.5, 0.9])
    assert with_cure.sf(with_cure.isf(levels)) == pytest.approx(levels)


def test_the_cured_stay_at_risk_in_the_hazard(with_cure):
    start, end = with_cure.support()[0], with_cure.ppf(0.4)
    total = integrate.quad(with_cure.hazard, start, end, points=with_cure.knots)[0]
    assert np.exp(-total) == pytest.approx(0.6)


def test_a_mixtures_variance_is_that_of_its_density(uneven_groups):
    fit = uneven_groups
    mean = fit.mean()
    variance = integrate.quad(
        lambda x: (x - mean) ** 2 * fit.pdf(x), *fit.support(), points=fit.knots, limit=200
    )
    assert fit.var() == pytest.approx(variance[0])


def test_separate_components_have_the_sizes_of_their_groups(uneven_groups):
    assert [component.n for component in uneven_groups.components] == pytest.approx([90, 30], abs=0.01)


def test_the_gain_of_a_ratio_fit_on_both_sides_of_the_data():
    x = np.array([-1.2, -0.5, -0.1, 0.3, 0.8, 4.5])
    fit = lcd.fit_gaussian_ratio(x)
    for t in (-3.0, -1.5, 0.5, 6.0):
        fitted = integrate.quad(fit.sf, t, 20, points=fit.knots)[0]
        assert fit.knot_gain(t) == pytest.approx(np.maximum(x - t, 0).mean() - fitted, abs=1e-7)


def test_the_share_of_signal_moves_with_a_gaussian_reference():
    z = np.r_[spread_like(stats.norm(), 80), spread_like(stats.norm(3), 20)]
    standard = lcd.fit_gaussian_ratio(z)
    moved = lcd.fit_gaussian_ratio(10 + 2 * z, loc=10, scale=2)
    assert standard.signal_share == pytest.approx(0.2, abs=0.05)
    assert moved.signal_share == pytest.approx(standard.signal_share, abs=1e-5)


def test_the_share_of_signal_stretches_with_a_gamma_reference():
    x = np.r_[spread_like(stats.gamma(2), 80), spread_like(stats.gamma(2, scale=6), 20)]
    standard = lcd.fit_gamma_ratio(x, shape=2)
    stretched = lcd.fit_gamma_ratio(x / 10, shape=2, rate=10)
    assert standard.signal_share == pytest.approx(0.2, abs=0.05)
    assert stretched.signal_share == pytest.approx(standard.signal_share, abs=1e-5)


@pytest.mark.parametrize("shape", [0.5, 2, 30])
def test_the_hazard_where_a_gamma_tail_underflows(shape):
    fit = lcd.fit_gamma_ratio(spread_like(stats.gamma(shape, scale=1.2), 20), shape=shape)
    far = 2000.0
    assert fit.sf(far) == 0
    beyond = integrate.quad(lambda x: np.exp(fit.logpdf(x) - fit.logpdf(far)), far, far + 100)[0]
    assert fit.hazard(far) == pytest.approx(1 / beyond, rel=1e-9)
