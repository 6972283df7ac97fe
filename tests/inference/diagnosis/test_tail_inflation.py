from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from scipy import stats

import lcd_widgets as lcd


@pytest.mark.parametrize(
    ("reference", "fit"),
    [
        (stats.norm(5, 2), lambda x: lcd.fit_gaussian_ratio(x, loc=5, scale=2)),
        (stats.chi2(1), lambda x: lcd.fit_gamma_ratio(x, shape=0.5, rate=0.5)),
    ],
)
@pytest.mark.slow
def test_holds_its_level(reference, fit):
    rng = np.random.default_rng(0)
    pvalues = [
        lcd.tail_inflation_test(fit(reference.rvs(20, rng)), n_resamples=9, rng=rng).pvalue
        for _ in range(200)
    ]
    low, high = stats.binom.interval(0.999, 200, 0.1)
    assert low <= np.sum(np.array(pvalues) <= 0.1) <= high


def test_finds_a_contamination():
    x = np.random.default_rng(0).normal(size=200) * np.repeat([1, 4], [180, 20])
    fit = lcd.fit_gaussian_ratio(x)
    result = lcd.tail_inflation_test(fit, n_resamples=99, rng=0)
    assert result.statistic == pytest.approx(fit.log_ratio(x).sum())
    assert result.pvalue == 0.01


def test_a_seed_gives_one_result_whatever_the_workers():
    fit, seen = lcd.fit_gaussian_ratio([0, 1, 3], [4, 2, 1]), []
    alone = lcd.tail_inflation_test(fit, n_resamples=120, rng=7, progress=lambda *state: seen.append(state))
    assert seen == [(done, 120) for done in range(1, 121)]
    with ThreadPoolExecutor(3) as pool:
        for workers in (2, pool.map):
            shared = lcd.tail_inflation_test(fit, n_resamples=120, rng=7, workers=workers)
            assert_array_equal(shared.null_distribution, alone.null_distribution)
