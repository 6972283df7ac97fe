import numpy as np
import pytest
from numpy.testing import assert_allclose
from oracles import EXPECTED, cases, excess, quadrature, table
from scipy import special, stats

import lcd_widgets as lcd

RNG = np.random.default_rng(0)
X = RNG.gamma(2, size=40)
FITS = {
    "plain": lambda: lcd.fit_log_concave(X),
    "level": lambda: lcd.fit_log_concave([0, 1]),
    "nearly level": lambda: lcd.fit_log_concave([0, 1], [1, 1.001]),
    "steep": lambda: lcd.fit_log_concave([0, 1], [1, 1e-7]),
    "tails and cure": lambda: lcd.fit_censored([-np.inf, 1, 2, 4], [0.5, 1, 3, np.inf], cure=0.2),
    "gaussian ratio": lambda: lcd.fit_gaussian_ratio(X),
    "gamma ratio": lambda: lcd.fit_gamma_ratio(X, shape=0.5),
}


def mesh(fit, *more):
    levels = (1 - getattr(fit, "cure", 0)) * np.r_[
        np.geomspace(1e-60, 0.5, 150), 1 - np.geomspace(1e-15, 0.5, 60)
    ]
    return quadrature(np.clip(np.r_[fit.ppf(levels), fit.knots, *more], *fit.support()), 2)


@pytest.mark.slow
@pytest.mark.parametrize("bandwidth", [0.02, 0.5])
@pytest.mark.parametrize("name", FITS)
def test_is_the_convolution(name, bandwidth):
    fit = FITS[name]()
    smoothed, cure = fit.smoothed(bandwidth), getattr(fit, "cure", 0)
    x = np.r_[
        fit.ppf([0.01, 0.4, 0.7]),
        fit.knots[[0, -1]],
        fit.knots[0] - 25 * bandwidth,
        fit.knots[-1] + 25 * bandwidth,
    ]
    nodes, mass = mesh(fit, (x[:, None] + bandwidth * np.arange(-30, 30, 0.25)).ravel())
    mass, u = mass * fit.pdf(nodes), (x[:, None] - nodes) / bandwidth
    assert_allclose(smoothed.pdf(x), stats.norm.pdf(u) @ mass / bandwidth, rtol=1e-7)
    assert_allclose(smoothed.cdf(x), special.ndtr(u) @ mass, rtol=1e-7)
    assert_allclose(smoothed.sf(x), special.ndtr(-u) @ mass + cure, rtol=1e-7)
    levels = np.array([1e-100, 1e-5, 0.3, 0.79])
    assert_allclose(smoothed.cdf(smoothed.ppf(levels)), levels, rtol=1e-8)
    assert smoothed.pdf(smoothed.mode()) >= smoothed.pdf(np.linspace(-1, 8, 300)).max() * (1 - 1e-12)
    assert (
        stats.kstest(
            smoothed.cdf((draws := smoothed.rvs(500, rng=1))[draws < np.inf]) / (1 - cure), "uniform"
        ).pvalue
        > 0.001
    )
    assert smoothed.cdf([-np.inf, np.inf]).tolist() == [0, 1 - cure]


@pytest.mark.parametrize("name", [name for name in cases("log_concave") if "logcondens" in EXPECTED[name]])
def test_agrees_with_logcondens(name):
    other = EXPECTED[name]["logcondens"]
    smoothed = lcd.fit_log_concave(table(name)["x"]).smoothed(other["bandwidth"])
    assert_allclose(smoothed.pdf(other["at"]), other["smooth_pdf"], rtol=3e-3)
    assert_allclose(smoothed.cdf(other["at"]), other["smooth_cdf"], atol=1e-3)


def test_the_papers_example():
    x = table("normal40")["x"]
    fit = lcd.fit_log_concave(x)
    assert (round(fit.mode(), 3), round(fit.smoothed().mode(), 2)) == (-0.056, 0.27)
    assert fit.smoothed().var() == pytest.approx(x.var(ddof=1))


def test_counts_are_the_sample_size_of_the_bandwidth():
    assert lcd.fit_log_concave([1, 2, 4], [3, 5, 2]).smoothed().var() == pytest.approx(
        np.repeat([1, 2, 4], [3, 5, 2]).var(ddof=1)
    )


def test_other_fits_need_a_bandwidth():
    with pytest.raises(ValueError, match="Give one"):
        FITS["gamma ratio"]().smoothed()
    with pytest.raises(ValueError, match="bandwidth must be a positive"):
        FITS["plain"]().smoothed(0)


@pytest.mark.parametrize(
    ("name", "sign"), [("plain", 1), ("gaussian ratio", -1), ("gamma ratio", -1), ("tails and cure", 0)]
)
def test_the_integrated_cdf_and_the_gain_at_any_point(name, sign):
    fit, t = FITS[name](), np.array([9, 0.05, 1.7, 0.6, 3, 30, 1.7])
    nodes, mass = mesh(fit, t)
    mass *= fit.pdf(nodes)
    assert_allclose(fit.integrated_cdf(t), excess(-nodes, mass, -t), atol=1e-9)
    if sign:
        assert_allclose(
            fit.knot_gain(t), sign * (excess(nodes, mass, t) - excess(X, np.full(40, 1 / 40), t)), atol=1e-9
        )
    assert fit.knot_gain(np.r_[t, -np.inf, np.inf]).max() < 1e-8
    assert fit.knot_gain(t).min() < -1e-4
