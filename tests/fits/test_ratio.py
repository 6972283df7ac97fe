import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from oracles import EXPECTED, cases, excess, quadrature, table
from scipy import integrate, special, stats

import lcd_widgets as lcd
from lcd_widgets.solver.measures.lebesgue import Lines
from lcd_widgets.solver.measures.tilted import Gamma

METHODS = ["active-set", "textbook"]


@st.composite
def problems(draw):
    """Data, weights, and the shape of a gamma reference or None for a Gaussian one."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n, shape = draw(st.integers(1, 60)), draw(st.sampled_from([None, None, None, 0.1, 0.5, 2, 500]))
    x = rng.normal(size=n) if shape is None else rng.gamma(shape, size=n)
    x *= rng.choice([1, 1, draw(st.sampled_from([0.5, 1, 1.3, 4]))], n)
    return (
        x.round(draw(st.sampled_from([0, 1, 14]))),
        draw(st.sampled_from([np.ones(n), rng.random(n)])),
        shape,
    )


def fitted(x, weights, shape, unit=1.0, **options):
    if shape is None:
        return lcd.fit_gaussian_ratio(x, weights, scale=unit, **options)
    return lcd.fit_gamma_ratio(x, weights, shape=shape, rate=1 / unit, **options)


def require_optimal(fit, x, weights, shape):
    x, weights = np.asarray(x, dtype=float), np.asarray(weights) / np.sum(weights)
    if shape is None:
        t = np.union1d(np.r_[x, fit.knots], np.arange(x.min() - 12, x.max() + 12, 0.5))
        nodes, mass = quadrature(t, 1)
        mass *= np.exp(fit.log_ratio(nodes) + stats.norm.logpdf(nodes))
    else:
        far = (x.max() + shape) * (2 + 60 / shape)
        t = np.union1d(np.r_[x, fit.knots], np.r_[np.geomspace(1e-200, far, 400), np.linspace(0, far, 400)])
        nodes, mass = quadrature(t[t > 0], 1)
        mass *= np.exp(fit.log_ratio(nodes) + stats.gamma.logpdf(nodes, shape))
        assert fit.log_ratio(0.01) >= fit.log_ratio(0)
    size = 1 + np.abs(x).max()
    assert fit.converged
    assert mass.sum() == pytest.approx(1, abs=1e-9)
    assert np.diff(fit.log_ratio(np.linspace(t[0], x.max() + 1, 999)), 2).min() > -1e-11 * size
    assert (excess(x, weights, t) - excess(nodes, mass, t)).max() < 1e-9 * size
    assert_allclose(excess(x, weights, fit.knots), excess(nodes, mass, fit.knots), atol=1e-9 * size)
    assert_allclose(fit.cdf(x), (nodes < x[:, None]) @ mass, atol=1e-9)
    assert fit.mean() == pytest.approx(nodes @ mass, abs=1e-9 * size)
    assert fit.var() == pytest.approx((nodes - fit.mean()) ** 2 @ mass, rel=1e-8)
    inner = fit.knots if shape is None else fit.knots[fit.knots > 0]
    gaps = np.unique(x).searchsorted(inner)
    assert np.all(np.diff(np.r_[0, gaps, len(np.unique(x))]) > 0) or len(inner) == 0
    assert not np.isin(inner, x).any()


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("name", cases("gaussian_ratio") + cases("gamma_ratio"))
def test_agrees_with_other_programs(name, method):
    case = EXPECTED[name]
    fit = fitted(table(name)["x"], None, case.get("shape"), 1 / case.get("rate", 1), method=method)
    assert -1e-9 < fit.log_likelihood_ratio - case["log_likelihood_ratio"] < 1e-6
    assert_allclose(fit.log_ratio(case["at"]), case["log_ratio"], atol=1e-2)


@pytest.mark.slow
@given(problems(), st.sampled_from(METHODS))
def test_meets_the_optimality_conditions_and_never_falls(problem, method):
    fit = fitted(*problem, method=method, trace=True)
    require_optimal(fit, *problem)
    assert np.diff([step.objective for step in fit.trace]).min() > -1e-10


@given(problems(), st.integers(-12, 12))
def test_units_do_not_matter(problem, exponent):
    x, weights, shape = problem
    plain, scaled = fitted(*problem), fitted(x * 10.0**exponent, weights, shape, 10.0**exponent)
    assert scaled.converged
    assert scaled.log_likelihood_ratio == pytest.approx(plain.log_likelihood_ratio, abs=1e-8)


NOISE = np.random.default_rng(1)


@pytest.mark.slow
@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("x", "shape"),
    [
        ([40], None),
        ([-40, 40], None),
        (np.r_[NOISE.normal(size=300), -40, 40], None),
        ([0], 0.5),
        ([1e-12, 3000], 0.1),
        (np.r_[NOISE.gamma(0.5, size=500), NOISE.gamma(0.5, 3, 50), 0, 1e-12, 5000], 0.5),
        (np.r_[NOISE.gamma(500, size=50), 2000], 500),
    ],
)
def test_extreme_data(x, shape, method):
    require_optimal(fitted(x, None, shape, method=method), x, np.ones(len(x)), shape)


def test_a_large_sample_is_searched_without_a_miss():
    x = np.random.default_rng(2).standard_t(8, 30_000)
    fit, t = lcd.fit_gaussian_ratio(x), np.linspace(-6, 6, 601)
    nodes, mass = quadrature(np.r_[-30, t, fit.knots, 30], 1)
    assert (excess(x, np.full(len(x), 1 / len(x)), t) - excess(nodes, mass * fit.pdf(nodes), t)).max() < 1e-9


def test_timestamps():
    z = np.random.default_rng(3).normal(0, 2, 300).round(3)
    fit = lcd.fit_gaussian_ratio(1.7e9 + z, loc=1.7e9)
    assert fit.converged
    assert fit.log_likelihood_ratio == pytest.approx(lcd.fit_gaussian_ratio(z).log_likelihood_ratio, abs=1e-6)


def test_a_fit_without_knots_is_a_member_of_the_family_far_into_both_tails():
    pairs = [
        (lcd.fit_gaussian_ratio([2.9, 3.1], loc=1, scale=2), stats.norm(3, 2)),
        (lcd.fit_gamma_ratio([1, 2], shape=4, rate=2), stats.gamma(4, scale=0.5)),
    ]
    for fit, exact in pairs:
        assert len(fit.knots) == 0
        assert "none" in fit.summary()
        assert fit.support() == exact.support()
        low, high = exact.ppf([1e-200, 1e-9, 0.4]), exact.isf([1e-200, 1e-9, 0.4])
        assert_allclose(fit.cdf(low), exact.cdf(low), rtol=1e-10)
        assert_allclose(fit.sf(high), exact.sf(high), rtol=1e-10)
        assert_allclose(fit.ppf([0, 1e-200, 0.3, 0.99, 1]), exact.ppf([0, 1e-200, 0.3, 0.99, 1]), rtol=1e-10)
    assert pairs[1][0].hazard(5000) == pytest.approx(2 / sum(special.perm(3, k) / 1e4**k for k in range(4)))


@given(problems())
def test_quantiles_invert_the_distribution_function(problem):
    fit, levels = fitted(*problem), np.array([1e-20, 1e-3, 0.3, 0.5, 0.8, 0.999])
    assert_allclose(fit.cdf(fit.ppf(levels)), levels, rtol=1e-8)


@pytest.mark.parametrize("slope", [-30, 0.5, 1, 4])
@pytest.mark.parametrize(
    ("shape", "low", "high"), [(0.1, 0, 9), (0.5, 2, 2 + 1e-7), (7, 0.1, 12), (500, 300, 310)]
)
def test_gamma_moments_also_for_slopes_beyond_the_rate(shape, low, high, slope):
    def moment(k):
        return integrate.quad(
            lambda x: (x - low) ** k * np.exp(slope * (x - low)) * stats.gamma.pdf(x, shape),
            low,
            high,
            epsabs=0,
        )[0]

    with np.errstate(all="ignore"):
        got = Gamma(shape, 1).moments(
            Lines(*np.array([[low], [0.0], [slope]])), *np.array([[low], [high]], dtype=float)
        )
    mean = moment(1) / moment(0)
    assert_allclose(np.ravel(got), [np.log(moment(0)), mean, moment(2) / moment(0) - mean**2], rtol=1e-7)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: lcd.fit_gamma_ratio([1, -2], shape=1), "negative value, -2, in row 1"),
        (lambda: lcd.fit_gamma_ratio([1], shape=0), "shape must be a positive"),
        (lambda: lcd.fit_gamma_ratio([1], shape=1, rate=-1), "rate must be a positive"),
        (lambda: lcd.fit_gaussian_ratio([1], scale=0), "scale must be a positive"),
        (lambda: lcd.fit_gaussian_ratio([1], loc=np.nan), "loc must be a finite"),
        (lambda: lcd.fit_gaussian_ratio([1], method="icma"), "method must be one of"),
        (lambda: lcd.fit_gaussian_ratio([1.7e9]), "too far from the reference"),
        (lambda: lcd.tail_inflation_test([1, 2]), "needs the result of fit_gaussian_ratio"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
