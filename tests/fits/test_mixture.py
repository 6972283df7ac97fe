import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

import lcd_widgets as lcd


def groups(seed, n=500):
    rng = np.random.default_rng(seed)
    second = rng.random(n) < 0.6
    return rng.gamma(2, size=n) + 5 * second, second


@pytest.fixture(scope="module")
def fit():
    return lcd.fit_mixture(groups(0)[0], trace=True)


def test_it_is_the_sum_of_its_components(fit):
    x = np.linspace(-1, 16, 200)
    parts = fit.proportions * np.transpose([each.pdf(x) for each in fit.components])
    inside = parts.sum(axis=1) > 0
    assert_allclose(fit.pdf(x), parts.sum(axis=1))
    assert_allclose(fit.posterior(x)[inside], parts[inside] / fit.pdf(x)[inside, None], atol=1e-12)
    assert fit.components[0].mean() < fit.components[1].mean()
    assert fit.proportions == pytest.approx([0.4, 0.6], abs=0.05)
    assert fit.pdf(fit.mode()) >= fit.pdf(x).max()
    assert fit.integrated_cdf(7) == pytest.approx(
        integrate.quad(fit.cdf, 0, 7, points=fit.knots[fit.knots < 7])[0]
    )


def test_each_component_is_the_log_concave_fit_to_its_shares(fit):
    x = groups(0)[0]
    for component, shares in zip(fit.components, fit.posterior(x).T, strict=True):
        assert component.converged
        assert_allclose(component.cdf(x), lcd.fit_log_concave(x, shares).cdf(x), atol=0.002)


def test_skewed_groups_are_told_apart_nearly_as_well_as_possible():
    excess = []
    for seed in range(8):
        x, second = groups(seed)
        best = 0.6 * stats.gamma.pdf(x, 2, 5) > 0.4 * stats.gamma.pdf(x, 2)
        excess.append(
            np.mean(lcd.fit_mixture(x).posterior(x).argmax(axis=1) != second) - np.mean(best != second)
        )
    assert np.mean(excess) < 0.015


def test_draws_and_smoothing(fit):
    assert stats.kstest(fit.rvs(5000, rng=0), fit.cdf).pvalue > 0.01
    assert np.isscalar(fit.rvs(rng=0))
    smoothed = fit.smoothed(0.5)
    assert smoothed.var() == pytest.approx(fit.var() + 0.25)
    assert_allclose(smoothed.cdf(smoothed.ppf([1e-30, 0.4, 0.9])), [1e-30, 0.4, 0.9], rtol=1e-9)
    assert smoothed.pdf(smoothed.mode()) >= smoothed.pdf(np.linspace(0, 10, 999)).max()


def test_where_no_component_has_density_the_nearest_gets_all():
    fit = lcd.fit_mixture(np.r_[np.linspace(0, 1, 30), np.linspace(9, 10, 30)])
    assert fit.pdf(4) == 0
    assert_allclose(fit.posterior([-np.inf, -5, 4, 5, 6, 99, np.inf])[:, 0], [1, 1, 1, 0.5, 0, 0, 0])
    assert np.isnan(fit.posterior(np.nan)).all()
    assert fit.posterior(np.zeros((3, 4))).shape == (3, 4, 2)
    assert fit.cdf(fit.ppf(0.5)) == pytest.approx(0.5)


def test_one_component_is_the_log_concave_fit():
    x = groups(1)[0]
    assert_allclose(
        lcd.fit_mixture(x, n_components=1).logpdf(x), lcd.fit_log_concave(x).logpdf(x), atol=1e-12
    )


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    st.integers(0, 999),
    st.integers(2, 6),
    st.sampled_from(["normal", "uniform", "standard_cauchy", "lognormal"]),
)
@pytest.mark.slow
def test_any_sample_gives_the_same_fit_twice_and_no_less_likely_than_one_component(seed, count, shape):
    rng = np.random.default_rng(seed)
    x = np.r_[np.arange(24) / 24, getattr(rng, shape)(size=rng.integers(200)).round(rng.integers(1, 4))]
    x = np.r_[x, np.zeros(rng.choice([0, 40]))]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        fit, again = (
            lcd.fit_mixture(each, n_components=count, trace=True) for each in (x, rng.permutation(x))
        )
    assert_array_equal(fit.logpdf(x), again.logpdf(x))
    assert fit.log_likelihood >= lcd.fit_log_concave(x).log_likelihood - 1e-12
    assert np.diff([step.objective for step in fit.trace]).min() > -1e-6
    assert_allclose(fit.posterior(x).sum(axis=1), 1)
    assert (np.diff([each.mean() for each in fit.components]) >= -1e-9).all()
    assert min(each.std() for each in fit.components) > 1e-3


def test_a_heap_does_not_capture_a_component():
    x = np.r_[np.zeros(50), np.random.default_rng(0).gamma(2, size=200)]
    with pytest.warns((lcd.ConvergenceWarning, lcd.NotUniqueWarning), match="collaps"):
        fit = lcd.fit_mixture(x)
    assert min(each.std() for each in fit.components) > 0.01


@pytest.mark.parametrize("second", [stats.norm(), stats.norm(1), stats.norm(0, 4)])
def test_overlap_is_warned_of(second):
    with pytest.warns(lcd.NotUniqueWarning, match="overlap"):
        fit = lcd.fit_mixture(np.r_[stats.norm.rvs(size=500, random_state=0), second.rvs(500, 1)])
    assert "overlap" in fit.summary()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"x": [1, 2, 3, 3, 3, 3, 3, 3, 3]}, "too few distinct values, 3"),
        ({"x": range(99), "n_components": 7}, "from 1 to 6"),
        ({"x": range(99), "n_components": 0}, "n_components"),
        ({"x": range(99), "n_components": 2.5}, "n_components"),
        ({"x": stats.CensoredData(range(20), right=[30])}, "censored"),
    ],
)
def test_refusals(arguments, cause):
    with pytest.raises(ValueError, match=cause):
        lcd.fit_mixture(**arguments)


@pytest.mark.slow
def test_the_check_advises_as_many_components_as_are_needed():
    rng = np.random.default_rng(0)
    x = rng.normal(size=450) + 6 * rng.integers(3, size=450)
    (advice,) = lcd.check(lcd.fit_log_concave(x), n_resamples=39, rng=0).advice
    assert len(advice.fits[""].components) == 3


def test_a_component_has_no_intervals(fit):
    assert lcd.confidence_interval(fit, "cdf", 5).low < fit.cdf(5)
    with pytest.raises(ValueError, match="themselves estimated"):
        lcd.confidence_interval(fit.components[0], "mean")
