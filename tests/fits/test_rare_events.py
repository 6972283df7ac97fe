"""A few events among very many rows."""

import numpy as np
import pytest
from field_designs import DESIGNS, SLACK, drawn, floor, total_log_likelihood
from scipy import stats

import lcd_widgets as lcd

INF = np.inf
FAILURES = [120, 340, 610, 870]
EDGES = [0, 24, 168, 500, 1000, INF]


def life_test(survivors, **options):
    return lcd.fit_censored(
        [*FAILURES, 1000], event=[1, 1, 1, 1, 0], weights=[1, 1, 1, 1, survivors], **options
    )


def best_exponential(survivors, start=0):
    exposure = sum(FAILURES) + 1000 * survivors - start * (survivors + 4)
    return 4 * np.log(4 / exposure) - 4


@pytest.mark.parametrize("method", ["accelerated", "em"])
@pytest.mark.parametrize("survivors", [1000, 100_000, 10**6, 10**8])
def test_four_failures_give_the_exponential_that_starts_at_the_first(survivors, method):
    fit = life_test(survivors, method=method)
    assert fit.converged
    assert fit.n * fit.log_likelihood == pytest.approx(best_exponential(survivors, start=120), abs=1e-5)
    assert fit.n * fit.cdf(1000) == pytest.approx(4, rel=1e-3)


@pytest.mark.parametrize("cure", [True, 0.5, 0.9999])
def test_a_cure_fraction_changes_little(cure):
    fit = life_test(10**6, cure=cure)
    assert fit.converged
    assert fit.n * fit.log_likelihood > best_exponential(10**6)
    assert fit.n * fit.cdf(1000) == pytest.approx(4, rel=0.02)


def test_the_open_side_may_be_the_left():
    mirrored = lcd.fit_censored(
        [-INF, *-np.array(FAILURES)], [-1000, *-np.array(FAILURES)], [10**6, 1, 1, 1, 1]
    )
    assert mirrored.converged
    assert mirrored.log_likelihood == pytest.approx(life_test(10**6).log_likelihood, rel=1e-7)


def test_survivors_may_be_rows_of_their_own():
    fit = lcd.fit_censored(np.r_[FAILURES, np.full(100_000, 1000)], event=np.arange(100_004) < 4)
    assert fit.log_likelihood == pytest.approx(life_test(100_000).log_likelihood, rel=1e-9)


def test_readouts_expect_the_failures_that_were_seen():
    fit = lcd.fit_censored(EDGES[:-1], EDGES[1:], [1, 2, 3, 5, 50_000])
    assert fit.converged
    assert fit.n * fit.cdf(1000) == pytest.approx(11, rel=1e-3)


@pytest.mark.filterwarnings("ignore::lcd_widgets.NotUniqueWarning")
@pytest.mark.parametrize("name", DESIGNS)
@pytest.mark.slow
def test_the_fields_designs_reach_their_floors(name):
    for seed in range(4):
        rows, cure = drawn(name, seed)
        least = floor(*rows, cure) - SLACK
        for method in ("accelerated", "em"):
            fit = lcd.fit_censored(*rows, cure=cure, method=method)
            assert fit.converged or method == "em"
            assert total_log_likelihood(fit.logpdf, fit.logcdf, fit.logsf, *rows) > least


@pytest.mark.filterwarnings("ignore::lcd_widgets.NotUniqueWarning")
@pytest.mark.parametrize("survivors", [1000, 10**5, 10**8])
def test_the_interval_for_the_failures_is_the_binomial_one(survivors):
    exact = stats.binomtest(4, survivors + 4).proportion_ci()
    for fit in (life_test(survivors), lcd.fit_censored([0, 1000], [1000, INF], [4, survivors])):
        assert tuple(lcd.confidence_interval(fit, "cdf", 1000)) == pytest.approx(tuple(exact), rel=0.02)


def test_the_cure_interval_ends_near_the_binomial_limit():
    fit = life_test(10**6, cure=True)
    low, high = lcd.confidence_interval(fit, "cure")
    assert low == 0
    assert 1 - high == pytest.approx(stats.binomtest(4, 10**6).proportion_ci().low, rel=0.2)
    assert "0.9999960" in fit.summary()


def test_resampling_takes_any_count():
    low, high = lcd.bootstrap(life_test(10**8), n_resamples=39, rng=0).band("cdf", 1000)
    assert 10**8 * low < 2.5 < 6.5 < 10**8 * high < 12


EARLY = np.r_[np.geomspace(0.01, 5, 30), 400, 900]
AGES = np.arange(1.0, 7)


@pytest.mark.parametrize(
    ("rows", "fits"),
    [
        (([*FAILURES, 1000], [*FAILURES, INF], [1, 1, 1, 1, 10**8]), True),
        ((np.r_[EARLY, 1000], np.r_[EARLY, INF], np.r_[np.ones(32), 10**8]), False),
        ((np.r_[-EARLY, -INF], np.r_[-EARLY, -1000], np.r_[np.ones(32), 10**8]), False),
        ((EDGES[:-1], EDGES[1:], [1, 2, 3, 5, 10**8]), True),
        ((EDGES[:-1], EDGES[1:], [40, 2, 3, 5, 10**8]), False),
        ((np.r_[0 * AGES, AGES], np.r_[AGES, INF * AGES], np.r_[3 * AGES, [10**7] * 6]), True),
        ((np.r_[0 * AGES, AGES], np.r_[AGES, INF * AGES], np.r_[[40] * 6, [10**7] * 6]), False),
    ],
)
@pytest.mark.slow
def test_the_check_tells_a_falling_hazard_from_a_level_one(rows, fits):
    assert (lcd.check(lcd.fit_censored(*rows), n_resamples=59, rng=0).pvalue > 0.05) == fits


def test_the_survival_curve_has_its_own_axis():
    axis = lcd.plot(life_test(10**5), "survival", band=True).figure.y_range
    assert 0.9998 < axis.start < 1 - 4e-5 < 1 < axis.end < 1.0001


def test_a_knot_that_slides_beyond_the_data_does_not_stop_the_fit():
    left, right = [1, 4, 5, 9, *range(1, 11)], [2, 5, 6, 10, *[INF] * 10]
    assert lcd.fit_censored(left, right, [1, 1, 1, 1, 5, 6, 5, 5, 7, 8, 10, 5, 9, 60]).converged


def test_a_light_row_that_overlaps_the_survivors_does_not_hide_their_tail():
    fit = lcd.fit_censored([-INF, 0.2, 2.32], [2.77, 0.55, INF], [1, 1, 10**7])
    assert fit.converged
    assert fit.median() > 10**6
