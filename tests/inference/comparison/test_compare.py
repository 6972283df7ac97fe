"""Several groups: the table, the differences and the log-rank test."""

from datetime import timedelta

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import CASES
from scipy import stats

import lcd_widgets as lcd

TRIAL = pd.read_csv(CASES / "three_arms.csv")
ARMS = dict(list(TRIAL.groupby("arm", sort=False)))
SAMPLES = {name: (rows["months"].to_numpy(), rows["died"].to_numpy()) for name, rows in ARMS.items()}


@pytest.fixture(scope="module")
def trial():
    return lcd.compare(SAMPLES)


def test_the_logrank_test_agrees_with_statsmodels(trial):
    assert (trial.logrank.statistic, trial.logrank.pvalue) == pytest.approx((18.7973578, 8.2833424e-05))
    assert trial.logrank.df == 2
    assert trial.logrank.expected.sum() == pytest.approx(TRIAL["died"].sum())


def test_the_logrank_test_with_entry_agrees_with_statsmodels():
    fits = {
        name: lcd.fit_censored(SAMPLES[name], entry=rows["entry"].to_numpy()) for name, rows in ARMS.items()
    }
    assert lcd.compare(fits).logrank.statistic == pytest.approx(23.4345122)


def test_the_table_has_each_fits_own_figures(trial):
    table = pd.DataFrame(trial.table).set_index("group")
    assert list(table.index) == list(SAMPLES)
    for name, (time, died) in SAMPLES.items():
        fit, row = lcd.fit_censored(time, event=died), table.loc[name]
        assert (row["n"], row["events"]) == (len(time), died.sum())
        assert (row["median_low"], row["median_high"]) == lcd.confidence_interval(fit, "ppf", 0.5)
        assert row["median"] == fit.median()
        assert row["restricted_mean_low"] < fit.restricted_mean(trial.until) < row["restricted_mean_high"]
        assert (time >= trial.until).sum() >= 10
    assert f"up to {trial.until:g}, which every group's follow-up reaches" in trial.summary()


def test_a_difference_of_means_is_near_welchs():
    rng = np.random.default_rng(0)
    x, y = rng.normal(1, 1, 300), rng.normal(0, 2, 200)
    found = lcd.compare({"x": x, "y": y}).difference("x", "y", "restricted_mean")
    assert found.estimate == pytest.approx(x.mean() - y.mean())
    welch = stats.ttest_ind(x, y, equal_var=False).confidence_interval()
    assert (found.low, found.high) == pytest.approx(welch, abs=0.01)


@pytest.mark.filterwarnings("ignore:The confidence interval is undefined")
def test_a_difference_of_survival_is_near_greenwoods(trial):
    curves = [stats.ecdf(stats.CensoredData.right_censored(t, d == 0)).sf for t, d in SAMPLES.values()]
    reach = [curve.confidence_interval().high.evaluate(8) - curve.evaluate(8) for curve in curves]
    found = trial.difference("high", "placebo", "sf", 8)
    assert found.low < curves[2].evaluate(8) - curves[0].evaluate(8) < found.high
    assert 0.9 < (found.high - found.low) / (2 * np.hypot(reach[0], reach[2])) < 1.5


@pytest.mark.filterwarnings("ignore:In the group")
def test_a_difference_holds_where_the_fits_are_biased():
    quantiles = (np.arange(2000) + 0.5) / 2000
    skewed, plain = stats.lognorm(1.2).ppf(quantiles), stats.norm(1, 0.2).ppf(quantiles)
    found = lcd.compare({"skewed": skewed, "plain": plain}).difference("skewed", "plain")
    assert found.low < 0 < found.high  # both medians are 1
    assert found.estimate > 0.3


@settings(max_examples=15, derandomize=True, deadline=None)
@given(st.permutations(list(SAMPLES)), st.sampled_from(["median", "restricted_mean", "sf"]))
def test_the_order_of_the_groups_only_changes_signs(trial, order, what):
    x = 6 if what == "sf" else None
    first, second = trial.difference(*order[:2], what, x), trial.difference(*order[1::-1], what, x)
    assert (first.estimate, first.low, first.high) == pytest.approx(
        (-second.estimate, -second.high, -second.low)
    )
    reordered = lcd.compare({name: trial.fits[name] for name in order})
    assert reordered.logrank.statistic == pytest.approx(trial.logrank.statistic)


def test_counts_are_repeated_rows(trial):
    counted = {}
    for name, rows in ARMS.items():
        distinct = rows.groupby(["months", "died"]).size().reset_index(name="count").to_numpy()
        counted[name] = lcd.fit_censored(distinct[:, 0], event=distinct[:, 1], weights=distinct[:, 2])
    assert lcd.compare(counted).summary() == trial.summary()


def test_a_group_without_a_fit_is_named_and_the_rest_are_shown(trial):
    with pytest.warns(UserWarning, match="'lone' is left out.*single distinct value"):
        both = lcd.compare({**SAMPLES, "lone": [3.0]})
    assert both.table["group"] == list(SAMPLES)
    assert "'lone' is left out" in both.summary()
    with pytest.raises(ValueError, match="single distinct value"):
        both.difference("lone", "low")


def test_figures_beyond_the_follow_up_are_marked():
    few = np.r_[3, 8, 11, [12] * 47], np.arange(50) < 3
    both = lcd.compare({"few": few, "placebo": SAMPLES["placebo"]})
    assert (both.until, both.table["median_extrapolated"].tolist()) == (12, [True, False])
    assert both.difference("few", "placebo").high == np.inf
    assert "* Extrapolated" in both.summary()
    late = lcd.compare(both.fits, until=20)
    assert late.table["restricted_mean_extrapolated"][0]
    assert np.isnan(late.table["restricted_mean_low"][0])
    assert "too few rows were followed" in late.summary()


def test_groups_that_enter_at_different_ages_are_compared_from_the_later():
    rng, law = np.random.default_rng(0), stats.weibull_min(2, scale=10)
    fits = {}
    for name, first in (("young", 0), ("old", 8)):
        entry = rng.uniform(first, 10, 1500)
        fits[name] = lcd.fit_censored(law.isf(rng.random(1500) * law.sf(entry)), entry=entry)
    both = lcd.compare(fits)
    assert fits["old"].median() - fits["young"].median() > 2.5
    assert both.table["median"] == pytest.approx(law.isf(law.sf(8) / 2), abs=0.5)
    assert "the laws are those of the rows that reached 8.0" in both.summary()


def test_durations_come_to_one_unit():
    time, died = SAMPLES["low"]
    days, hours = ([timedelta(hours=factor * t) for t in time] for factor in (240, 2.4))
    both = lcd.compare({"days": (days, died), "hours": lcd.fit_censored(hours, event=died)})
    assert both.table["median"][0] == pytest.approx(100 * both.table["median"][1], rel=1e-4)


def test_rounding_and_bounds_are_kept():
    fits = {
        name: lcd.fit_censored(np.ceil(time), event=died, rounded="up", bounds=(0, None))
        for name, (time, died) in SAMPLES.items()
    }
    both = lcd.compare(fits)
    assert both.table["median"].tolist() == [fit.median() for fit in fits.values()]
    assert both.difference("high", "placebo", "restricted_mean").low > 0


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda trial: lcd.compare(list(SAMPLES.values())), "dictionary"),
        (lambda trial: lcd.compare({"a": [1, 2]}), "from 2 to 20 groups, not 1"),
        (lambda trial: lcd.compare(dict.fromkeys(range(21), (1, 2))), "not 21"),
        (lambda trial: lcd.compare({"a": [1, 2], "b": [3, 3]}), "Fewer than two.*'b'"),
        (lambda trial: lcd.compare({"a": [1, 2], "b": [3, "x"]}), "In the group 'b'"),
        (lambda trial: lcd.compare(trial.fits, until="soon"), "until must be one number"),
        (lambda trial: lcd.compare(trial.fits, until=-5), "after the first value"),
        (lambda trial: trial.difference("high", "none"), "They are 'placebo', 'low', 'high'"),
        (lambda trial: trial.difference("high", "low", "sf"), "needs the time"),
        (lambda trial: trial.difference("high", "low", "mode"), "restricted_mean"),
    ],
)
def test_errors_name_their_cause(trial, call, cause):
    with pytest.raises(ValueError, match=cause):
        call(trial)
