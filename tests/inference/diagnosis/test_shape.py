import numpy as np
import pytest
from oracles import table
from scipy import stats

import lcd_widgets as lcd


@pytest.mark.parametrize(
    "draw",
    [
        lambda rng: rng.exponential(size=40),
        lambda rng: rng.laplace(size=100),
        lambda rng: rng.normal(size=300).round(),
        lambda rng: np.floor(rng.exponential(2, size=300)),
        lambda rng: np.log(np.ceil(rng.lognormal(1.5, 0.5, size=100))),
    ],
)
@pytest.mark.slow
def test_holds_its_level(draw):
    rng = np.random.default_rng(0)
    pvalues = np.array([lcd.log_concavity_test(draw(rng), n_resamples=9, rng=rng).pvalue for _ in range(120)])
    assert np.sum(pvalues <= 0.1) <= stats.binom.ppf(0.999, 120, 0.1)


@pytest.mark.parametrize("decimals", [9, 0])
def test_rejects_two_modes_rounded_or_not(decimals):
    assert (
        lcd.log_concavity_test(table("bimodal400")["x"].round(decimals), n_resamples=199, rng=0).pvalue
        <= 0.01
    )


def test_counts_are_repeated_values():
    x = table("exponential_rounded")["x"]
    values, counts = np.unique(x, return_counts=True)
    plain, counted = (
        lcd.log_concavity_test(x, n_resamples=99, rng=0),
        lcd.log_concavity_test(values, weights=counts, n_resamples=99, rng=0),
    )
    assert plain.pvalue == counted.pvalue > 0.05
