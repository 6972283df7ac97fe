"""What people hold in a notebook, as the fit functions take it."""

import json
from collections import Counter
from datetime import timedelta
from functools import partial

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import stats

import lcd_widgets as lcd

pytestmark = pytest.mark.filterwarnings("error::lcd_widgets.ReadingWarning")

DAYS = np.array([31, 5, 8, 130, 21, 44, 67, 21, 21, 8])
DIED = np.array([1, 1, 0, 1, 0, 1, 1, 1, 1, 0])
RIGHT = np.where(DIED, DAYS, np.inf)
SPANS = [timedelta(days=days) for days in DAYS.tolist()]
AT = [10, 30, 60]
COLUMNS = [list, pd.Series, pl.Series, pa.array, partial(np.array, dtype="m8[ns]"), iter]
COUNTS = [
    Counter,
    lambda x: dict(Counter(x)),
    np.unique_counts,
    lambda x: pd.Series(x).value_counts(),
    lambda x: pl.Series("x", x).value_counts(),
    lambda x: pa.array(x).value_counts(),
    lambda x: pd.Series(x).value_counts().to_frame(),
]


def assert_same(fit, expected):
    np.testing.assert_allclose(fit.sf(AT), expected.sf(AT), rtol=1e-6)


@pytest.mark.parametrize("column", COLUMNS)
@pytest.mark.parametrize("function", [lcd.fit_censored, lcd.turnbull])
def test_durations_with_events(function, column):
    fit = function(column(SPANS), event=DIED == 1)
    assert_same(fit, function(DAYS, RIGHT))
    assert fit.unit == "days"
    assert "days" in repr(fit)


def test_durations_may_have_infinite_ends():
    right = [span if died else np.inf for span, died in zip(SPANS, DIED, strict=True)]
    assert_same(lcd.fit_censored(SPANS, right), lcd.fit_censored(DAYS, RIGHT))


@pytest.mark.parametrize("data", [(DAYS, DIED), stats.CensoredData.right_censored(DAYS, DIED == 0)])
def test_one_object_may_be_the_censored_sample(data):
    assert_same(lcd.fit_censored(data), lcd.fit_censored(DAYS, RIGHT))


def test_a_pair_whose_flags_are_called_censored_warns():
    with pytest.warns(lcd.ReadingWarning, match="taken as an event"):
        lcd.fit_censored((DAYS, pd.Series(DIED, name="censored")))


def test_censored_data_of_every_kind():
    data = stats.CensoredData([10, 20, 45], left=[15], right=[30], interval=[[20, 60]])
    assert_same(
        lcd.fit_censored(data), lcd.fit_censored([10, 20, 45, -np.inf, 30, 20], [10, 20, 45, 15, np.inf, 60])
    )


def test_cut_and_its_counts_are_intervals():
    cut = pd.Series(pd.cut(DAYS, [0, 10, 25, 50, 150]))
    expected = lcd.fit_censored([0, 10, 25, 50], [10, 25, 50, 150], [3, 3, 2, 2])
    assert_same(lcd.fit_censored(cut), expected)
    assert_same(lcd.fit_censored(cut.value_counts()), expected)


@pytest.mark.parametrize("count", COUNTS)
def test_counts_are_weights_everywhere(count):
    counted, x = count(DAYS.tolist()), np.sort(DAYS)
    for function in (lcd.fit_log_concave, partial(lcd.fit_gamma_ratio, shape=2, rate=0.1)):
        assert_same(function(counted), function(x))
        assert function(counted).n == len(x)
    assert lcd.roc_curve(counted, x + 9).area == pytest.approx(lcd.roc_curve(x, x + 9).area)
    for test in (lcd.log_concavity_test, partial(lcd.two_sample_test, y=x + 9)):
        assert test(counted, n_resamples=3).statistic == pytest.approx(test(x, n_resamples=3).statistic)


@pytest.mark.parametrize(
    "series",
    [
        pd.Series([0, 1, 1, 2, 2, 2, 3]).value_counts().sort_index(),
        pd.Series([0, 1, 1, 2, 2, 2, 3]).value_counts(sort=False),
        pd.DataFrame({"x": DAYS}).groupby("x").size(),
        pd.Series(list("aaabbc")).value_counts(),
    ],
)
def test_what_may_be_counts_is_never_taken_in_silence(series):
    with pytest.warns(lcd.ReadingWarning, match="counts of"):
        lcd.fit_log_concave(series)


def test_a_column_called_count_is_a_sample():
    assert_same(lcd.fit_log_concave(pd.Series(DAYS, name="count")), lcd.fit_log_concave(DAYS))


@pytest.mark.parametrize("table", [pa.table, pl.LazyFrame])
def test_a_table_of_one_column(table):
    assert_same(lcd.fit_log_concave(table({"x": SPANS})), lcd.fit_log_concave(DAYS))


def test_two_samples_share_a_unit():
    hours = (DAYS * 5).astype("m8[h]")
    result = lcd.two_sample_test(SPANS, hours, n_resamples=3)
    assert result.statistic == pytest.approx(
        lcd.two_sample_test(DAYS, DAYS * 5 / 24, n_resamples=3).statistic
    )
    assert result.unit == "days"


@pytest.mark.parametrize(
    "call",
    [
        lambda x: lcd.fit_censored(x, pd.Series(DAYS + 200)),
        lambda x: lcd.turnbull(x, event=pd.Series(DIED)),
        lambda x: lcd.fit_log_concave(x, pd.Series(DIED + 1)),
    ],
)
@pytest.mark.filterwarnings("ignore::lcd_widgets.NotUniqueWarning")
def test_series_in_another_order(call):
    call(pd.Series(DAYS))
    with pytest.warns(lcd.ReadingWarning, match="different order.*by position"):
        call(pd.Series(DAYS).sort_values())


def test_boolean_weights_warn_at_the_callers_line():
    with pytest.warns(lcd.ReadingWarning, match="leaves out 3 of 10 rows.*event=") as caught:
        fit = lcd.fit_log_concave(DAYS, DIED == 1)
    assert_same(fit, lcd.fit_log_concave(DAYS[DIED == 1]))
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    "point", [timedelta(days=1), pd.Timedelta("1D"), np.timedelta64(1440, "m"), pa.scalar(timedelta(1))]
)
def test_durations_are_taken_in_the_unit_of_the_fit(point):
    hours = DAYS.astype("m8[h]")
    fit = lcd.fit_log_concave(hours)
    band = partial(lcd.bootstrap(fit, n_resamples=3, rng=0).band, "sf")
    for curve in (fit.sf, fit.pdf, fit.cdf, fit.smoothed().hazard, band, lcd.turnbull(hours, hours).sf):
        with pytest.warns(lcd.ReadingWarning, match="in hours"):
            assert curve(point) == curve(24)


@pytest.mark.parametrize(
    ("point", "unit"),
    [(pd.Series([timedelta(30)]), "days"), (np.timedelta64(30, "h"), "hours"), (timedelta(30), "days")],
)
def test_a_fit_to_numbers_says_how_it_took_durations(point, unit):
    fit = lcd.fit_log_concave(DAYS)
    with pytest.warns(lcd.ReadingWarning, match=f"in {unit}, but"):
        assert fit.sf(point) == fit.sf(30)


def test_a_reference_must_suit_the_unit():
    with pytest.warns(lcd.ReadingWarning, match="in days, which loc and scale"):
        assert lcd.fit_gaussian_ratio(SPANS, loc=30, scale=20).unit == "days"


def test_the_unit_is_summarised_and_saved(tmp_path):
    fit = lcd.fit_log_concave(SPANS)
    fit.save(path := tmp_path / "fit.json")
    assert "days" in fit.summary()
    assert json.loads(path.read_text())["unit"] == "days"
    assert_same(lcd.load_fit(path), fit)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: lcd.fit_censored(DAYS, DIED), "event="),
        (lambda: lcd.fit_censored(SPANS, DIED), "event="),
        (lambda: lcd.turnbull(DAYS / 200, DIED == 1), "event="),
        (lambda: lcd.fit_censored(DAYS), "event="),
        (lambda: lcd.fit_censored(DAYS, RIGHT, event=DIED), "either right"),
        (lambda: lcd.fit_censored(DAYS, event=DIED + 1), "event has 2 in row 0"),
        (lambda: lcd.fit_censored(DAYS, event=["dead"] * 10), "event holds text"),
        (lambda: lcd.fit_censored(DAYS, event=DIED[1:]), "time and event have unequal"),
        (lambda: lcd.fit_censored(SPANS, RIGHT), "unit is unknown"),
        (lambda: lcd.fit_log_concave([*SPANS, None]), "missing value"),
        (lambda: lcd.fit_log_concave(pd.cut(DAYS, 3).value_counts()), "fit_censored"),
        (lambda: lcd.fit_log_concave(stats.CensoredData(DAYS)), "fit_censored"),
        (lambda: lcd.fit_log_concave(Counter([1, 2]), [1, 2]), "Leave out weights"),
        (lambda: lcd.fit_log_concave(SPANS).smoothed(np.timedelta64(1, "ns")), "not a duration"),
    ],
)
def test_refusals_name_the_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()
