"""What people hold in a notebook, as the reader of tables takes it."""

from collections import Counter
from datetime import timedelta

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from scipy import stats

import lcd_widgets as lcd
from lcd_widgets.data.reading import samples
from lcd_widgets.data.reading.formats import python_objects
from lcd_widgets.data.reading.roles.roles import Roles

DAYS = [31, 5, 8, 130, 21, 44, 67]
DIED = [True, True, False, True, False, True, True]
RIGHT = np.where(DIED, DAYS, np.inf).tolist()
SPANS = [timedelta(days=days) for days in DAYS]
X = [2.5, 1.0, 2.5, 4.0, 2.5, 7.5, 4.0]
WHOLE = [2, 0, 2, 1, 2, 3, 1]


def read(data, **roles):
    return samples.read(python_objects.read(data), Roles(**roles))


FOLLOW_UP = {
    "numpy": {"time": np.array(DAYS, "m8[D]"), "died": DIED},
    "timedelta": {"stay": SPANS, "died": DIED},
    "pandas": pd.DataFrame({"died": DIED, "followup": SPANS}),
    "pandas on arrow": pa.table({"time": SPANS, "died": DIED}).to_pandas(types_mapper=pd.ArrowDtype),
    "polars": pl.DataFrame({"time": SPANS, "event": DIED}),
    "lazy": pl.LazyFrame({"time": SPANS, "event": DIED}),
    "pyarrow": pa.table({"time": SPANS, "event": DIED}),
    "batch": pa.record_batch({"time": SPANS, "event": DIED}),
    "pair": (SPANS, np.array(DIED, int)),
    "pair of Series": (pd.Series(SPANS, name="a"), pd.Series(DIED, name="b")),
}


@pytest.mark.parametrize("name", FOLLOW_UP)
def test_durations_beside_events_are_survival_times_in_days(name):
    account = read(FOLLOW_UP[name])
    assert (account.dataset.observations.left.tolist(), account.dataset.observations.right.tolist()) == (
        DAYS,
        RIGHT,
    )
    assert account.dataset.label.endswith("(days)")
    assert not account.doubts


@pytest.mark.parametrize(
    ("tick", "values", "unit"), [("h", [2, 5, 9], "hours"), ("ms", [250, 410, 1300], "milliseconds")]
)
def test_short_durations_get_a_short_unit(tick, values, unit):
    dataset = read(np.array(values, f"m8[{tick}]").astype("m8[ns]")).dataset
    assert (dataset.observations.left.tolist(), dataset.label) == (values, f"x ({unit})")


@pytest.mark.parametrize("column", [list, pd.Series, pl.Series, pa.array])
def test_a_missing_duration_is_left_out(column):
    assert read(column([None, *SPANS])).dataset.observations.left.tolist() == DAYS


def test_the_two_ends_share_a_unit():
    dataset = read({"left": np.array([1, 2, 3], "m8[h]"), "right": np.array([1, 2, 3], "m8[D]")}).dataset
    assert (dataset.observations.right / dataset.observations.left).tolist() == pytest.approx([24] * 3)


@pytest.mark.parametrize("values", [X, WHOLE])
@pytest.mark.parametrize(
    "count",
    [
        Counter,
        lambda x: dict(Counter(x)),
        np.unique_counts,
        lambda x: pd.Series(x).value_counts(),
        lambda x: pd.Series(x, name="size").value_counts().sort_index(),
        lambda x: pd.DataFrame({"size": x}).value_counts(),
        lambda x: pl.Series("size", x).value_counts(),
        lambda x: pa.array(x).value_counts(),
        lambda x: pd.Series(x).value_counts().to_frame(),
        lambda x: pd.Series(x).value_counts().reset_index(),
    ],
)
def test_counts_are_the_weights_of_their_values(count, values):
    account = read(count(values))
    assert dict(
        zip(account.dataset.observations.left, account.dataset.observations.weights, strict=True)
    ) == Counter(values)
    assert not account.doubts


def test_proportions_are_weights():
    dataset = read(pl.Series("size", X).value_counts(normalize=True)).dataset
    assert np.average(dataset.observations.left, weights=dataset.observations.weights) == pytest.approx(
        np.mean(X)
    )


def test_a_measured_proportion_is_a_sample():
    shares = [0.2, 0.9, 0.35, 0.6]
    assert read({"id": [7, 3, 9, 4], "proportion": shares}).dataset.observations.left.tolist() == shares


@pytest.mark.parametrize(
    "form", [lambda frame: frame, lambda frame: frame["count"], pd.DataFrame.reset_index]
)
def test_a_column_called_count_is_a_sample(form):
    account = read(form(pd.DataFrame({"count": DAYS})))
    assert (
        account.dataset.observations.left.tolist(),
        account.dataset.observations.weights,
        account.doubts,
    ) == (DAYS, None, [])


@pytest.mark.parametrize(
    "series", [pd.Series(WHOLE).value_counts().sort_index(), pd.DataFrame({"x": X}).groupby("x").size()]
)
def test_a_series_that_may_be_counts_is_doubted_with_both_readings(series):
    (doubt,) = read(series).doubts
    readings = {tuple(read(series, **answer.choices).dataset.observations.left) for answer in doubt.answers}
    assert readings == {tuple(series), tuple(series.index)}


@pytest.mark.parametrize(
    "form",
    [
        lambda cut: cut,
        pd.Series,
        lambda cut: pd.DataFrame({"class": cut}),
        lambda cut: cut.value_counts(),
        lambda cut: pd.Series(cut).value_counts(),
        lambda cut: pd.Series(cut).value_counts().reset_index(),
        Counter,
        list,
    ],
)
def test_cut_gives_binned_rows(form):
    dataset = read(form(pd.cut(X, [0, 2, 3, 5, 10]))).dataset
    rows = np.repeat(
        np.c_[dataset.observations.left, dataset.observations.right],
        1 if dataset.observations.weights is None else dataset.observations.weights.astype(int),
        0,
    )
    assert Counter(map(tuple, rows)) == {(0, 2): 1, (2, 3): 3, (3, 5): 2, (5, 10): 1}


def test_rows_outside_the_classes_are_left_out():
    account = read(pd.cut(np.linspace(-1.95, 1.95, 40), [-1, 0, 0.5, 1]))
    assert (Counter(account.dataset.observations.left), account.doubts) == ({-1: 10, 0: 5, 0.5: 5}, [])


def test_censored_data_give_the_same_fit_in_the_dashboard():
    data = stats.CensoredData([1, 2, 4.5], left=[1.5], right=[3], interval=[[2, 6]])
    assert lcd.explore(data).fit.log_likelihood == pytest.approx(
        lcd.fit_censored(data).log_likelihood, abs=1e-4
    )


@pytest.mark.parametrize("form", [lambda a, b: (a, b), lambda a, b: {"time": a, "event": b}])
def test_series_in_another_order_are_doubted(form):
    (doubt,) = read(form(pd.Series(DAYS).sort_values(), pd.Series(DIED))).doubts
    assert "different order" in doubt.text


@pytest.mark.parametrize("name", ["gap", "age", "index"])
def test_durations_are_a_time_whatever_their_name(name):
    account = read({"dose": X, name: SPANS, "status": np.array(DIED, int)})
    assert (account.dataset.observations.right.tolist(), account.doubts) == (RIGHT, [])


def test_a_counter_keeps_its_counts_when_its_values_are_named():
    assert read(Counter(X), column="x").dataset.observations.weights.tolist() == [3, 1, 2, 1]
    assert read(Counter(X), column="count").dataset.observations.weights is None


def test_the_users_choices_outrank_those_of_the_source():
    data = stats.CensoredData([2, 3, 5, 999], left=[1])
    assert read(data).dataset.observations.left.tolist() == [2, 3, 5, 999, -np.inf]
    assert read(data, open_left=0.0, missing="999").dataset.observations.left.tolist() == [2, 3, 5, 0]
    assert read(Counter(X), weights="x").roles.weights == "x"


def test_a_doubt_about_the_source_ends_with_any_of_its_answers():
    series = pd.Series(X).groupby(X).size()
    (doubt,) = read(series).doubts
    assert [read(series, **answer.choices).doubts for answer in doubt.answers] == [[], []]


def test_an_infinite_value_is_named():
    with pytest.raises(ValueError, match=r"'inf' in row 2.*must be finite"):
        read([1, 2, np.inf])


def test_boolean_weights_are_explained():
    with pytest.warns(lcd.ReadingWarning, match="True is taken as 1 and False as 0, which leaves out 2 rows"):
        assert lcd.explore({"days": DAYS, "died": DIED}, column="days", weights="died").fit.n == 5


def test_a_fit_keeps_its_unit_when_it_is_loaded_or_explored(tmp_path):
    fit, path = lcd.fit_log_concave(SPANS), tmp_path / "fit.json"
    fit.save(path)
    assert lcd.load_fit(path).unit == "days"
    assert lcd.explore(fit).fit.unit == "days"
    assert lcd.explore(fit, link="method=icma").fit.unit == "days"
    path.write_text(path.read_text().replace('"days"', '"furlongs"'))
    with pytest.raises(ValueError, match="its unit is unknown"):
        lcd.load_fit(path)
