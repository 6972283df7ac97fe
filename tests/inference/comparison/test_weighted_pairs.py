import tracemalloc

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lcd_widgets as lcd
from lcd_widgets.inference.resampling.groups import without_replacement

pytestmark = pytest.mark.filterwarnings("ignore:The weights of one sample are so uneven")

RNG = np.random.default_rng(0)
X, Y = RNG.normal(size=20), RNG.normal(0.5, 1, 30)
COUNTS, SHARES = RNG.integers(0, 5, 20), RNG.lognormal(size=30)
SEEDED = {"n_resamples": 19, "rng": 0}


def everything(x, y, **options):
    test, curve = lcd.two_sample_test(x, y, **options, **SEEDED), lcd.roc_curve(x, y, **options)
    areas = curve.area, curve.empirical_area, *curve.bootstrap(**SEEDED).area_interval()
    return [test.statistic, *test.null_distribution, *areas, *curve.best_cutoff]


@pytest.mark.parametrize("smooth", [False, True])
def test_counts_are_repeated_values(smooth):
    counted = everything(X, Y, weights=(COUNTS, None), smooth=smooth)
    assert_allclose(counted, everything(np.repeat(X, COUNTS), Y, smooth=smooth), atol=1e-9)


def test_only_the_proportions_of_other_weights_count():
    assert_allclose(*(everything(X, Y, weights=(COUNTS, SHARES * by)) for by in (1, 1e-7)), atol=1e-7)
    assert_allclose(everything(X, Y, weights=(None, np.full(30, 0.3))), everything(X, Y), atol=1e-9)


def test_the_statistic_has_kishs_size():
    first, second = lcd.fit_log_concave(X), lcd.fit_log_concave(Y, SHARES)
    t, n = np.linspace(-4, 4, 20_001), SHARES.sum() ** 2 / (SHARES**2).sum()
    expected = np.abs(first.cdf(t) - second.cdf(t)).max() / np.sqrt(1 / 20 + 1 / n)
    result = lcd.two_sample_test(X, Y, weights=(None, SHARES), n_resamples=1)
    assert result.statistic == pytest.approx(expected, abs=1e-3)


def test_huge_counts_take_no_memory():
    everything(X, Y)  # so that imports are not counted
    tracemalloc.start()
    statistic, *others = everything(X, Y, weights=(COUNTS * 10**11, np.full(30, 10**6)))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 5e6
    assert max(others[:19]) < 3 < 100 < statistic


def test_drawing_from_the_urn_is_hypergeometric():
    rng, counts = np.random.default_rng(0), np.array([5, 12, 3])
    draws = np.array([without_replacement(counts, 8, rng) for _ in range(3000)])
    assert (draws.sum(axis=1) == 8).all()
    expected = 3000 * stats.hypergeom(20, 5, 8).pmf(range(6))
    assert stats.chisquare(np.bincount(draws[:, 0], minlength=6), expected).pvalue > 0.001


@pytest.mark.slow
@pytest.mark.parametrize(
    "weigh",
    [lambda x, y, rng: (rng.lognormal(0, 1.5, len(x)), None), lambda x, y, rng: (np.exp(x), 9 * np.exp(y))],
    ids=["in one sample", "by value"],
)
def test_the_level_holds_with_weights(weigh):
    rng, rejected = np.random.default_rng(0), 0
    for _ in range(300):
        x, y = rng.normal(size=20), rng.normal(size=40)
        rejected += lcd.two_sample_test(x, y, weights=weigh(x, y, rng), n_resamples=9, rng=rng).pvalue <= 0.1
    low, high = stats.binom.interval(0.999, 300, 0.1)
    assert low <= rejected <= high


@pytest.mark.parametrize("function", [lcd.two_sample_test, lcd.roc_curve])
@pytest.mark.parametrize(
    ("weights", "cause"),
    [
        (COUNTS, "must be a pair"),
        ((1, 2), "must be a pair"),
        ((SHARES, None), "unequal lengths, 20 and 30"),
        ((None, -SHARES), "negative"),
        ((np.eye(20)[0], None), "single distinct value"),
        ((np.full(20, 2.0**52), None), "too many"),
    ],
)
def test_bad_weights_are_refused(function, weights, cause):
    with pytest.raises(ValueError, match=cause):
        function(X, Y, weights=weights)


def test_uneven_weights_in_a_small_sample_are_warned_of():
    with pytest.warns(UserWarning, match="p-value may be too small"):
        lcd.two_sample_test(X, Y, weights=(np.geomspace(0.001, 0.9, len(X)) ** 2, None), n_resamples=1)
