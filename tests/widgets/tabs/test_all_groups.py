import csv
import json

import numpy as np
import pytest

import lcd_widgets as lcd
from lcd_widgets.widgets.tab_switching import COMPARE
from lcd_widgets.widgets.tabs import compare_tab
from lcd_widgets.widgets.tabs.group_table import ALL_GROUPS, PAIR

RNG = np.random.default_rng(0)
NAMES = ["Placebo", "=Low()", "<b>High</b>'"]
TIME = np.ceil(RNG.weibull(3, 60) * np.repeat([10, 20, 30], 20))
TRIAL = {"t": TIME, "died": np.arange(60) % 4 > 0, "arm": np.repeat(NAMES, 20)}
TRIAL |= {"k": RNG.integers(1, 4, 60), "w": RNG.uniform(1, 2, 60), "since": TIME // 3}
TIMED = {"time": "t", "event": "died"}


@pytest.fixture(autouse=True)
def _few_permutations(monkeypatch):
    monkeypatch.setattr(compare_tab, "resamples_for", lambda n: 19)


def opened(table=TRIAL, **roles):
    explorer = lcd.explore(table, link="tab=compare", group="arm", **roles)
    tab = explorer._tabs.analyses[COMPARE]
    tab.wait()
    assert not tab.problem.value
    return tab, explorer._toolbar


def headline(tab):
    tab.wait()
    frame = json.loads(tab.stage.scene)["frames"][0]
    return f"{frame['title']}. {frame['text']}"


def assert_code_repeats(tab, toolbar):
    names = {}
    exec(toolbar._offers["Code that repeats it (Python)"].make(), names)
    for title, column in tab.comparison.result.table.items():
        assert list(names["comparison"].table[title]) == pytest.approx(list(column), nan_ok=True)


def test_three_arms_get_a_table_whose_names_stay_text():
    tab, toolbar = opened(**TIMED)
    assert headline(tab).startswith("The groups differ")
    assert "&lt;b&gt;High" in tab.table.value
    assert "<b>" not in tab.table.value
    rows = list(csv.DictReader(toolbar._offers["The table (CSV)"].make().splitlines()))
    assert [row["group"] for row in rows] == ["Placebo", "'=Low()", NAMES[2]]
    medians = [lcd.fit_censored(TIME[j : j + 20], event=TRIAL["died"][j : j + 20]).median() for j in (0, 40)]
    assert float(rows[2]["median_difference"]) == pytest.approx(medians[1] - medians[0])
    assert_code_repeats(tab, toolbar)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("roles", "kept"),
    [
        ({**TIMED, "entry": "since"}, lambda rows: rows.entry is not None),
        ({**TIMED, "weights": "k"}, lambda rows: rows.size.n > 20),
        ({"column": "t", "weights": "w"}, lambda rows: not rows.size.counted),
        ({"column": "t", "rounded": "up"}, lambda rows: rows.resolution == 1),
        ({"column": "t", "bounds": (0, None)}, lambda rows: rows.bounds[0] == 0),
    ],
)
def test_how_the_rows_were_recorded_is_kept(roles, kept):
    tab, toolbar = opened(**roles)
    assert all(map(kept, tab.comparison.samples.values()))
    assert_code_repeats(tab, toolbar)


@pytest.mark.slow
def test_a_cure_fraction_is_kept():
    tab, toolbar = opened({**TRIAL, "t": TIME.clip(max=25), "died": TIME < 25}, **TIMED)
    tab.cure.value = True
    tab.wait()
    assert "cure=True" in toolbar._offers["Code that repeats it (Python)"].make()
    assert_code_repeats(tab, toolbar)


def test_a_bad_horizon_leaves_the_table_standing():
    tab, _ = opened(column="t")
    tab.bar.until.value = "9"
    assert "mean up to 9" in headline(tab)
    tab.bar.until.value = "soon"
    assert "soon" in tab.bar.problem.value
    assert tab.comparison.result.until == 9


def test_a_group_that_cannot_be_fitted_is_named():
    tab, _ = opened({"t": [*TIME, 4], "arm": [*TRIAL["arm"], "Lone"]}, column="t")
    assert "“Lone” cannot be fitted" in headline(tab)
    assert list(tab.comparison.result.fits) == NAMES


@pytest.mark.slow
def test_a_pair_and_the_table_are_a_click_apart():
    tab, toolbar = opened(column="t", versus=NAMES[2])
    assert tab.bar.view.value == PAIR
    assert "The ROC curve (CSV)" in toolbar.offers
    assert not tab.table.value
    tab.bar.view.value = ALL_GROUPS
    assert headline(tab).startswith("The groups differ")
    assert "The figure (PDF)" in toolbar.offers


def test_too_many_groups_get_a_way_out():
    tab, _ = opened({"t": TIME, "arm": [f"site {j % 21}" for j in range(60)]}, column="t")
    assert "has 21 groups" in headline(tab)
    assert "Merge some" in headline(tab)
