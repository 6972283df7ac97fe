import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from oracles import EXPECTED, table
from scipy import integrate, optimize, stats

import lcd_widgets as lcd


def groups(name, *labels):
    data = table(name)
    return [data["x"][data["group"] == label] for label in labels]


@pytest.mark.parametrize(("smooth", "name"), [(False, ""), (True, "_smooth")])
def test_agrees_with_logcondens(smooth, name):
    result = lcd.two_sample_test(*groups("two_samples", "a", "b"), smooth=smooth, n_resamples=399, rng=0)
    assert result.statistic == pytest.approx(EXPECTED["two_samples"][f"statistic{name}"], abs=1e-3)
    assert result.pvalue == pytest.approx(EXPECTED["two_samples"][f"pvalue{name}_999"], abs=0.1)


@given(st.integers(0, 2**32), st.booleans(), st.sampled_from(["normal", "standard_cauchy", "exponential"]))
def test_the_statistic_is_the_supremum(seed, smooth, family):
    rng = np.random.default_rng(seed)
    x, y = (
        getattr(rng, family)(size=n) * rng.choice([1, 1, 0.01]) + rng.choice([0, 0, 1])
        for n in rng.integers(2, 200, 2)
    )
    fits = [lcd.fit_log_concave(x), lcd.fit_log_concave(y)]
    first, second = (fit.smoothed() if smooth else fit for fit in fits)

    def gap(t):
        return np.abs(first.cdf(t) - second.cdf(t))

    levels = np.linspace(1e-7, 1 - 1e-7, 300)
    t = np.sort(np.r_[first.ppf(levels), second.ppf(levels)])
    best = np.clip(gap(t).argmax(), 1, len(t) - 2)
    found = -optimize.minimize_scalar(
        lambda t: -gap(t), bounds=t[[best - 1, best + 1]], options={"xatol": 1e-10}
    ).fun
    result = lcd.two_sample_test(x, y, smooth=smooth, n_resamples=1, rng=0)
    distance = result.statistic * np.sqrt(1 / len(x) + 1 / len(y))
    assert distance >= found - 1e-8
    assert distance == pytest.approx(gap(result.statistic_location), abs=1e-8)


@pytest.mark.parametrize("smooth", [False, True])
def test_permutations_with_a_single_distinct_value(smooth):
    result = lcd.two_sample_test([0, 0, 1], [0, 1, 1], smooth=smooth, n_resamples=200, rng=0)
    assert result.null_distribution.max() == pytest.approx(np.sqrt(1.5))
    assert result.pvalue == 1
    assert np.isfinite(
        lcd.two_sample_test([0, 1], [0, 0, 0, 2, 3], smooth=smooth, n_resamples=50).null_distribution
    ).all()
    with pytest.raises(ValueError, match="y has a single distinct value"):
        lcd.two_sample_test([0, 1], [2, 2])


@pytest.mark.slow
def test_holds_its_level_also_without_log_concavity():
    rng = np.random.default_rng(0)
    pvalues = np.array(
        [lcd.two_sample_test(*rng.lognormal(size=(2, 10)), n_resamples=9, rng=rng).pvalue for _ in range(400)]
    )
    low, high = stats.binom.interval(0.999, 400, 0.1)
    assert low <= np.sum(pvalues <= 0.1) <= high


@pytest.mark.slow
@pytest.mark.parametrize(("smooth", "name"), [(False, "roc"), (True, "roc_smooth")])
def test_the_pancreas_roc_curve(smooth, name):
    curve, case = (
        lcd.roc_curve(*groups("pancreas_log_ca199", "control", "case"), smooth=smooth),
        EXPECTED["pancreas_log_ca199"],
    )
    assert_allclose(curve(case["fpr"]), case[name], atol=5e-3)
    assert curve.area == pytest.approx(case["auc"], abs=5e-3)
    assert curve.area == pytest.approx(integrate.quad(curve, 0, 1, epsabs=1e-6)[0], abs=1e-5)
    alone, shared = (curve.bootstrap(n_resamples=59, rng=1, workers=workers) for workers in (1, 2))
    assert_array_equal(alone.band([0.1, 0.5]), shared.band([0.1, 0.5]))
    low, high = alone.area_interval()
    assert low < curve.area < high
    assert high - low == pytest.approx(0.12, abs=0.04)  # Hanley and McNeil's standard error is 0.03
