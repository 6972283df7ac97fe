"""Intervals and bands for data that were rounded, lie within bounds, or entered late."""

import pickle
import warnings

import numpy as np
import pytest
from scipy import stats

import lcd_widgets as lcd
from lcd_widgets.fits.fit import solution_of
from lcd_widgets.inference.intervals.late_entry import unseen_hazard
from lcd_widgets.inference.models.table import inference_for


def holds(interval, truth):
    return bool(np.all((interval.low <= truth) & (truth <= interval.high)))


def months():
    return np.ceil(np.random.default_rng(0).exponential(4, 1000))


def late(n=200, seed=0):
    """Exponential times have no memory, so each lies an exponential time beyond its entry."""
    rng = np.random.default_rng(seed)
    entry = np.r_[0, rng.uniform(0, 2, n - 1)]
    return lcd.fit_censored(entry + rng.exponential(size=n), event=np.ones(n), entry=entry)


def test_whole_months_rounded_up_give_an_interval_that_holds_the_truth():
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        interval = lcd.confidence_interval(lcd.fit_censored(months(), rounded="up"), "sf", 2)
    assert holds(interval, np.exp(-2 / 4))
    assert interval.high - interval.low == pytest.approx(2 * 1.96 * np.sqrt(0.61 * 0.39 / 1000), rel=0.1)


def test_whole_months_taken_as_exact_miss_it_and_say_so_at_the_callers_line():
    with pytest.warns(UserWarning, match="steps of 1,.*rounded=") as caught:
        interval = lcd.confidence_interval(lcd.fit_log_concave(months()), "sf", 2)
    assert not holds(interval, np.exp(-2 / 4))
    assert caught[0].filename == __file__


def test_the_edge_of_a_cell_is_found_in_spite_of_floating_point():
    tenths = lcd.confidence_interval(lcd.fit_censored(months() / 10, rounded="up"), "sf", [0.3, 0.6, 0.7])
    whole = lcd.confidence_interval(lcd.fit_censored(months(), rounded="up"), "sf", [3, 6, 7])
    np.testing.assert_allclose(tenths, whole, atol=1e-3)


def test_rounded_times_of_censoring_do_not_mislead_in_the_first_cell():
    """The counts are those expected of 20,000 exponential times, censored evenly from 0 to 4."""
    edges = np.linspace(0, 4, 11)
    censored, events = -np.diff(np.exp(-edges)) / 4, -np.diff((3 - edges) * np.exp(-edges)) / 4
    counts = np.rint(20_000 * np.r_[events, censored])
    fit = lcd.fit_censored(np.tile(edges[1:], 2), weights=counts, event=np.repeat([1, 0], 10), rounded="up")
    t = np.array([0.2, 0.4, 0.6, 0.8, 2])
    assert holds(lcd.confidence_interval(fit, "sf", t), np.exp(-t))
    assert holds(lcd.confidence_interval(fit, "restricted_mean", t), 1 - np.exp(-t))
    assert holds(lcd.bootstrap(fit, n_resamples=3, rng=0).band("sf", t), np.exp(-t))


def test_limits_for_values_stay_within_the_bounds():
    x = np.random.default_rng(0).uniform(size=6)
    free, fit = lcd.fit_log_concave(x), lcd.fit_log_concave(x, bounds=(0, 1))
    for what, at in (("ppf", [0.01, 0.5, 0.99]), ("mode", None), ("mean", None)):
        wide = lcd.confidence_interval(free, what, at, confidence_level=0.99)
        assert np.min(wide) < 0 or np.max(wide) > 1
        cut = lcd.confidence_interval(fit, what, at, confidence_level=0.99)
        np.testing.assert_allclose(cut, np.clip(wide, 0, 1))
    np.testing.assert_array_equal(lcd.confidence_interval(fit, "sf", [-1, 0, 1, 2]), [[1, 1, 0, 0]] * 2)
    np.testing.assert_array_equal(lcd.confidence_interval(fit, "pdf", [-0.1, 1.1]), np.zeros((2, 2)))


def test_a_bound_does_not_reveal_the_tail_that_was_not_followed():
    """Two log-concave laws agree up to the end of the study, and the interval has to hold both means."""
    time = stats.expon.ppf((np.arange(500) + 0.5) / 500)
    fit = lcd.fit_censored(np.minimum(time, 1), event=time < 1, bounds=(0, 30))
    interval = lcd.confidence_interval(fit, "mean")
    assert holds(interval, np.array([1 - np.exp(-1), 1]))
    assert interval.high < 30


def test_bands_for_rows_below_a_detection_limit_stay_within_the_bounds():
    x = np.random.default_rng(0).exponential(size=60)
    fit = lcd.fit_censored(np.where(x < 0.7, -np.inf, x), np.maximum(x, 0.7), bounds=(0, None))
    assert lcd.bootstrap(fit, n_resamples=5, rng=0).band("ppf", 0.001).low >= 0
    assert lcd.confidence_interval(fit, "ppf", 0.001).low == 0


def test_a_resample_keeps_every_fact():
    fit = lcd.fit_censored([2, 3, 3, 5, 6, 8], entry=[0, 0, 1, 1, 2, 4], rounded="up", bounds=(0, 20))
    model = inference_for(fit)
    model.kept_of = lambda refit: solution_of(refit).observations
    drawn = model.resampling(np.full(6, 1 / 6), 6)[0](np.random.default_rng(0))
    assert (drawn.rounded, drawn.resolution, drawn.bounds) == ("up", 1, (0, 20))
    assert set(zip(drawn.entry, drawn.left, strict=True)) < {(0, 2), (0, 3), (1, 3), (1, 5), (2, 6), (4, 8)}


def test_a_common_entry_changes_nothing_after_it():
    time = 1 + np.random.default_rng(0).exponential(size=80)
    plain, entered = (lcd.fit_censored(time, event=time < 3, entry=each) for each in (None, np.ones(80)))
    np.testing.assert_allclose(*(lcd.confidence_interval(fit, "sf", [1.2, 2]) for fit in (plain, entered)))
    assert lcd.confidence_interval(entered, "sf", 1) == (1, 1)
    assert lcd.confidence_interval(entered, "ppf", 0.001).low == 1


def test_with_two_waves_of_entry_the_width_is_greenwoods():
    """Greenwood's variance of log S(1.5) is ∫ hazard / number at risk, here in closed form."""
    rng, early, later = np.random.default_rng(0), 400, 1600
    entry = np.repeat([0.0, 1.0], [early, later])
    fit = lcd.fit_censored(entry + rng.exponential(size=2000), event=np.ones(2000), entry=entry)
    variance = (np.e - 1) / early + (np.exp(0.5) - 1) / (early / np.e + later)
    low, high = lcd.confidence_interval(fit, "sf", 1.5)
    assert np.log(high / low) == pytest.approx(2 * 1.96 * np.sqrt(variance), rel=0.2)


def test_the_unseen_hazard_is_one_over_the_mean_number_at_risk():
    fit = lcd.fit_censored([4, 5, 6, 7.5], event=[1, 1, 1, 1], entry=[0, 2, 2, 5])
    assert unseen_hazard(solution_of(fit).observations) == pytest.approx(4 / (4 + 2 + 2) - 1 / 4)


def test_survival_may_have_fallen_while_one_row_was_at_risk():
    entry = np.r_[0, np.ones(200)]
    time = 1 + np.random.default_rng(0).exponential(size=201)
    fit = lcd.fit_censored(time, event=np.ones(201), entry=entry)
    t = np.array([0.5, 1.5, 2])
    assert holds(lcd.confidence_interval(fit, "sf", t), np.exp(-t))
    assert holds(lcd.confidence_interval(fit, "restricted_mean", t), 1 - np.exp(-t))
    resamples = lcd.bootstrap(fit, n_resamples=3, rng=0)
    assert holds(resamples.band("sf", t), np.exp(-t))
    with pytest.raises(ValueError, match="few rows had entered"):
        resamples.band("pdf", t)


def test_results_say_whose_law_it_is():
    fit = late(40)
    resamples = lcd.bootstrap(fit, n_resamples=3, rng=0)
    interval = pickle.loads(pickle.dumps(lcd.confidence_interval(fit, "sf", 1)))
    for result in (interval, resamples, resamples.band("sf", 1)):
        assert "those who reached 0," in repr(result)


@pytest.mark.slow
def test_intervals_with_entry_cover():
    t = np.array([0.1, 0.3, 0.7, 2])
    limits = np.array([lcd.confidence_interval(late(seed=seed), "sf", t) for seed in range(80)])
    assert ((limits[:, 0] <= np.exp(-t)) & (np.exp(-t) <= limits[:, 1])).mean(axis=0).min() >= 0.9
