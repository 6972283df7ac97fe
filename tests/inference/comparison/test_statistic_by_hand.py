"""The two-sample statistic, worked out again from the groups' own fits."""

from itertools import combinations

import numpy as np
import pytest

import lcd_widgets as lcd

EARLY = np.array([1.0, 2, 3, 4, 5, 6]), np.array([1, 1, 0, 1, 0, 0])
LATE = np.array([1.5, 2.5, 4.5, 20, 21, 22, 23, 24]), np.array([1, 0, 1, 0, 0, 0, 0, 0])


def kish(weights):
    return weights.sum() ** 2 / (weights @ weights)


@pytest.mark.parametrize("weights", [np.ones(6), np.array([1.5, 1.2, 0.7, 1.3, 0.6, 0.8])])
def test_censored_fits_are_compared_while_both_groups_are_followed(weights):
    first = lcd.fit_censored(EARLY[0], weights=weights, event=EARLY[1])
    second = lcd.fit_censored(LATE[0], event=LATE[1])
    times = np.r_[EARLY[0], LATE[0][:3]]
    gap = np.abs(first.sf(times) - second.sf(times)).max()
    result = lcd.two_sample_test(EARLY, LATE, weights=(weights, None), n_resamples=1, rng=0)
    assert result.statistic == pytest.approx(gap / np.sqrt(1 / kish(weights) + 1 / 8), rel=1e-5)


def test_a_permuted_group_of_one_repeated_value_is_a_point_mass():
    pooled = np.array([1.0, 0, 1, 2.5, 4])
    grid = np.union1d(np.linspace(0, 4, 4001), [1 - 1e-9])

    def cdf(x):
        return lcd.fit_log_concave(x).cdf(grid) if np.ptp(x) else 1.0 * (grid >= x[0])

    gaps = [
        np.abs(cdf(pooled[list(pair)]) - cdf(np.delete(pooled, pair))).max()
        for pair in combinations(range(5), 2)
    ]
    null = lcd.two_sample_test(pooled[:2], pooled[2:], n_resamples=99, rng=0).null_distribution
    apart = np.abs(null[:, None] / np.sqrt(2 * 3 / 5) - gaps)
    assert apart.min(axis=1).max() < 1e-5  # each permutation is one of the splits
    assert apart.min(axis=0).max() < 1e-5  # and each split has come up
