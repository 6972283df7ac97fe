from datetime import timedelta

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import lcd_widgets as lcd

SEEDED = {"n_resamples": 5, "rng": 0}


def followed(seed, scale, n=25):
    rng = np.random.default_rng(seed)
    time, end = scale * rng.weibull(2, n), rng.uniform(0, 6, n)
    return np.minimum(time, end), time <= end


def scipys(time, event):
    return stats.CensoredData.right_censored(time, ~event)


def numbers(result):
    return [result.statistic, result.logrank.pvalue, *result.null_distribution]


A, B = followed(0, 1), followed(1, 2.5)


def test_two_groups_that_differ():
    told = []
    result = lcd.two_sample_test(
        scipys(*A), scipys(*B), n_resamples=19, rng=0, progress=lambda *counts: told.append(counts)
    )
    assert (result.pvalue, told[-1]) == (0.05, (19, 19))
    assert result.logrank.pvalue == pytest.approx(stats.logrank(scipys(*A), scipys(*B)).pvalue)
    t = np.linspace(0, min(A[0].max(), B[0].max()), 2001)
    gaps = np.abs(lcd.fit_censored(A).sf(t) - lcd.fit_censored(B).sf(t))
    assert result.statistic == pytest.approx(gaps.max() * np.sqrt(25 / 2), rel=0.01)


def test_every_form_gives_the_same_result():
    expected = numbers(lcd.two_sample_test(scipys(*A), scipys(*B), **SEEDED))
    assert_array_equal(numbers(lcd.two_sample_test(A, B, **SEEDED, workers=2)), expected)
    assert_allclose(
        numbers(lcd.two_sample_test(lcd.fit_censored(A), lcd.fit_censored(B), **SEEDED)), expected
    )


def test_counts_are_repeated_rows():
    counts = np.arange(25) % 3
    repeated = [np.repeat(column, counts) for column in A]
    counted = lcd.two_sample_test(A, B, weights=(counts, None), **SEEDED)
    assert_allclose(numbers(counted), numbers(lcd.two_sample_test(repeated, B, **SEEDED)))
    assert lcd.two_sample_test(A, B, weights=(counts / 7, None), **SEEDED).logrank is None


def test_durations_come_to_one_unit():
    days = [timedelta(days=10 * t) for t in A[0]], A[1]
    hours = [timedelta(hours=3 * t) for t in B[0]], B[1]
    plain = lcd.two_sample_test((240 * A[0], A[1]), (3 * B[0], B[1]), **SEEDED)
    assert_allclose(numbers(lcd.two_sample_test(days, hours, **SEEDED)), numbers(plain), rtol=1e-4)


def test_without_censoring_it_is_the_plain_test():
    result = lcd.two_sample_test(stats.CensoredData(A[0]), B[0], **SEEDED)
    assert_array_equal(result.null_distribution, lcd.two_sample_test(A[0], B[0], **SEEDED).null_distribution)


def test_intervals_have_no_logrank_test():
    x, y = (
        stats.CensoredData.interval_censored(np.floor(2 * t), np.floor(2 * t) + 1) for t in (A[0], 3 * B[0])
    )
    result = lcd.two_sample_test(x, y, n_resamples=9, rng=0)
    assert (result.pvalue, result.logrank) == (0.1, None)


def test_groups_without_events_or_without_an_estimate():
    time = np.arange(1.0, 5)
    result = lcd.two_sample_test((time, time > 3), (time, time > 9), n_resamples=19, rng=0)
    assert result.statistic == pytest.approx(np.sqrt(2))
    assert np.isfinite(result.null_distribution).all()
    silent = lcd.two_sample_test((time, time > 9), (time + 1, time > 9), **SEEDED)
    assert (silent.pvalue, silent.logrank) == (1, None)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: lcd.two_sample_test(A, B, smooth=True), "Leave out smooth"),
        (lambda: lcd.two_sample_test(scipys(*A), B, weights=(np.arange(25), None)), "reorders"),
        (lambda: lcd.two_sample_test(A, (B[0], B[0])), "In y: event has"),
        (lambda: lcd.two_sample_test(lcd.fit_log_concave(A[0]), B), "values themselves"),
        (lambda: lcd.two_sample_test(lcd.fit_censored(A, weights=A[0]), B), "whole-number"),
        (lambda: lcd.two_sample_test(lcd.fit_censored(A, cure=True), lcd.fit_censored(B)), "same way"),
        (lambda: lcd.roc_curve(scipys(*A), B[0]), "censored data"),
    ],
)
def test_refusals_name_the_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()


def entering(seed, scale, first=0.0, n=40):
    rng = np.random.default_rng(seed)
    law = stats.weibull_min(2, scale=scale)
    entry = rng.uniform(first, 1.2, n)
    time, end = law.isf(rng.random(n) * law.sf(entry)), entry + rng.exponential(2, n)
    return {"left": np.minimum(time, end), "event": time <= end, "entry": entry}


def test_with_entry_the_logrank_test_counts_rows_from_their_entry():
    x, y = entering(0, 1), entering(1, 1.5)
    time, event, entry = (np.r_[x[key], y[key]] for key in ("left", "event", "entry"))
    excess = variance = 0
    for row in np.flatnonzero(event):
        at_risk = (entry < time[row]) & (time[row] <= time)
        share = at_risk[:40].sum() / at_risk.sum()
        excess += (row < 40) - share
        variance += share * (1 - share)
    result = lcd.two_sample_test(lcd.fit_censored(**x), lcd.fit_censored(**y), **SEEDED)
    assert result.logrank.statistic == pytest.approx(excess / np.sqrt(variance))


def test_with_entry_the_curves_are_compared_from_the_later_start():
    x, y = entering(0, 1), entering(1, 1.5, first=0.6)
    fits = lcd.fit_censored(**x), lcd.fit_censored(**y)
    result = lcd.two_sample_test(*fits, **SEEDED)
    start, place = y["entry"].min(), result.statistic_location
    gap = fits[0].sf(place) / fits[0].sf(start) - fits[1].sf(place)
    assert place > start
    assert result.statistic == pytest.approx(abs(gap) * np.sqrt(20), rel=1e-4)


def test_rounded_samples_are_compared_as_their_cells():
    x, y = np.ceil(4 * A[0]), np.ceil(4 * B[0])
    rounded = lcd.two_sample_test(*(lcd.fit_censored(each, rounded="up") for each in (x, y)), **SEEDED)
    cells = lcd.two_sample_test(*(lcd.fit_censored(each - 1, each) for each in (x, y)), **SEEDED)
    assert_allclose(rounded.null_distribution, cells.null_distribution)
    assert rounded.statistic == pytest.approx(cells.statistic)


@pytest.mark.parametrize(
    ("fact", "cause"),
    [
        ({"entry": B[0] / 2}, "only y was given “delayed entry”"),
        ({"bounds": (0, 99)}, "only y was given “bounds”"),
    ],
)
def test_samples_that_were_recorded_differently_are_refused(fact, cause):
    with pytest.raises(ValueError, match=cause):
        lcd.two_sample_test(A, lcd.fit_censored(B, **fact), **SEEDED)
