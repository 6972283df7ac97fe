import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import lcd_widgets as lcd
from lcd_widgets import confidence_interval as interval

LEVELS = np.array([0.02, 0.1, 0.5, 0.9, 0.98])


@pytest.fixture(scope="module")
def fit():
    return lcd.fit_log_concave(np.random.default_rng(0).gamma(3, size=200))


def survival_rows(rng, n):
    x, end = rng.weibull(2, n), rng.uniform(0, 3, n)
    return np.minimum(x, end), x <= end


def test_the_ends_of_the_sample_get_the_limits_of_order_statistics(fit):
    first, last = fit.support()
    assert interval(fit, "cdf", first) == pytest.approx(stats.beta(1, 200).interval(0.95))
    assert interval(fit, "cdf", first - 1).low == 0
    assert interval(fit, "sf", last + 1).low == 0
    assert interval(fit, "ppf", 0.001).low == -np.inf
    assert interval(fit, "ppf", 0.999).high == np.inf


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 999), st.integers(30, 300), st.floats(0.2, 0.8), st.floats(0.5, 0.99))
def test_quantile_limits_invert_those_of_the_cdf(seed, n, q, level):
    fit = lcd.fit_log_concave(np.random.default_rng(seed).normal(size=n))
    low, high = interval(fit, "ppf", q, confidence_level=level)
    assert low < fit.ppf(q) < high
    assert interval(fit, "cdf", low, confidence_level=level).high == pytest.approx(q)
    assert interval(fit, "cdf", high, confidence_level=level).low == pytest.approx(q)


@pytest.mark.parametrize("what", ["cdf", "sf", "pdf", "ppf"])
def test_limits_are_shaped_like_x(fit, what):
    assert np.isscalar(interval(fit, what, 0.5).low)
    low, high = interval(fit, what, [[0.5, np.nan]])
    assert low.shape == (1, 2)
    assert low[0, 0] < high[0, 0]
    assert np.isnan(high[0, 1])


def test_the_mean_of_a_symmetric_sample_gets_students_interval():
    x = stats.norm.ppf(np.linspace(0.02, 0.98, 30))
    assert interval(lcd.fit_log_concave(x), "mean") == pytest.approx(
        stats.ttest_1samp(x, 0).confidence_interval()
    )


@pytest.mark.filterwarnings("ignore:The confidence interval is undefined")
def test_right_censored_limits_are_about_as_wide_as_greenwoods():
    time, died = survival_rows(np.random.default_rng(0), 2000)
    x = np.array([0.5, 0.8, 1.1])
    theirs = stats.ecdf(stats.CensoredData.right_censored(time, ~died)).sf.confidence_interval(
        method="log-log"
    )
    low, high = interval(lcd.fit_censored(time, event=died), "sf", x)
    assert high - low == pytest.approx(theirs.high.evaluate(x) - theirs.low.evaluate(x), rel=0.2)


def test_nothing_is_claimed_beyond_the_follow_up():
    x = np.random.default_rng(0).exponential(size=200)
    fit = lcd.fit_censored(np.minimum(x, 0.5), event=x <= 0.5)
    assert interval(fit, "sf", 1).low == 0
    assert interval(fit, "ppf", 0.9).high == np.inf
    low, high = interval(fit, "restricted_mean", 0.5)
    student = stats.ttest_1samp(np.minimum(x, 0.5), 0).confidence_interval()
    assert low < np.minimum(x, 0.5).mean() < high
    assert high - low == pytest.approx(student.high - student.low, rel=0.1)
    with pytest.raises(ValueError, match=r"beyond 0\.5"):
        interval(fit, "restricted_mean", 0.6)


@pytest.mark.parametrize(
    ("make", "arguments", "reason"),
    [
        (lambda: lcd.fit_censored([1, 2, 3, 4], event=[1, 1, 1, 0]), ("mean",), "tail that was not seen"),
        (lambda: lcd.fit_censored([1, 2, 3, 4], event=[1, 1, 1, 0]), ("pdf", 1), "exact values"),
        (lambda: lcd.fit_censored([1, 2, 3, 4], event=[1, 1, 1, 0]), ("cure",), "cure=True"),
        (lambda: lcd.fit_gaussian_ratio([1, 2, 3]), ("mode",), "log-concave"),
        (lambda: lcd.fit_log_concave([1, 2, 3]), ("cdf",), "needs x"),
        (lambda: lcd.fit_log_concave([1, 2, 3]), ("mean", 0.9), "takes no x"),
        (lambda: lcd.fit_log_concave([1, 2, 3]), ("hazard", 1), "what"),
    ],
)
def test_refusals_give_the_reason(make, arguments, reason):
    with pytest.raises(ValueError, match=reason):
        interval(make(), *arguments)


def test_no_events_leave_the_cure_fraction_open():
    with pytest.warns(lcd.NotUniqueWarning):
        fit = lcd.fit_censored(np.arange(1, 21), np.full(20, np.inf), cure=True)
    assert interval(fit, "cure") == (0, 1)
    assert lcd.bootstrap(fit, n_resamples=19, rng=0).cure_interval() == (0, 1)


@pytest.mark.slow
def test_three_early_events_give_nearly_the_binomial_interval():
    time = np.r_[1, 2, 3, np.linspace(500, 1000, 197)]
    fit = lcd.fit_censored(time, event=time < 4, cure=True)
    binomial = stats.binomtest(197, 200).proportion_ci()
    assert interval(fit, "cure") == pytest.approx(binomial, abs=0.007)
    assert lcd.bootstrap(fit, n_resamples=99, rng=0).cure_interval() == pytest.approx(binomial, abs=0.007)


def test_a_bootstrap_that_cannot_vary_warns():
    with pytest.warns(UserWarning, match="too narrow"):
        lcd.bootstrap(lcd.fit_log_concave([1, 2]), n_resamples=19, rng=0)
    with pytest.warns(UserWarning, match="too narrow"):
        lcd.roc_curve([1, 2], [1.5, 3]).bootstrap(n_resamples=19, rng=0)


@pytest.mark.slow
@pytest.mark.parametrize("truth", [stats.expon(), stats.laplace(), stats.uniform(), stats.gamma(2)])
def test_coverage(truth):
    rng, t, held = np.random.default_rng(0), truth.ppf(LEVELS), []
    for _ in range(400):
        fit = lcd.fit_log_concave(truth.rvs(50, rng))
        pairs = (interval(fit, "cdf", t), LEVELS), (interval(fit, "pdf", t), truth.pdf(t))
        held.append([(low <= true) & (true <= high) for (low, high), true in pairs])
    cdf, pdf = np.mean(held, axis=0)
    assert cdf.min() >= 0.92
    assert pdf.min() >= 0.85
    assert pdf.mean() >= 0.93


@pytest.mark.slow
def test_censored_coverage():
    rng, truth, held = np.random.default_rng(0), stats.weibull_min(2), []
    for _ in range(150):
        time, died = survival_rows(rng, 50)
        low, high = interval(lcd.fit_censored(time, event=died), "cdf", truth.ppf(LEVELS))
        held.append((low <= LEVELS) & (high >= LEVELS))
    assert np.mean(held, axis=0).min() >= 0.9


@pytest.mark.slow
def test_the_cure_fraction_is_covered_when_the_tail_is_not_seen():
    rng, held = np.random.default_rng(0), []
    for _ in range(60):
        x, end = np.where(rng.random(200) < 0.3, np.inf, rng.exponential(2, 200)), rng.uniform(0, 3, 200)
        low, high = interval(lcd.fit_censored(np.minimum(x, end), event=x <= end, cure=True), "cure")
        held.append(low <= 0.3 <= high)
    assert np.mean(held) >= 0.9
