"""Each layout can be said by keywords or on the page, and the code to take away repeats it."""

import datetime
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lcd_widgets as lcd
from lcd_widgets.data.reading.roles.layouts import LAYOUTS
from lcd_widgets.widgets.tabs import exports

TABLE = {
    "a": [3.5, 6.0, 7.5, 9.0, 12.5, 15.0, 21.5, 26.0],
    "b": [3.5, 8.0, np.nan, 9.0, 14.0, 15.0, 21.5, np.nan],
    "flag": [0, 1, 0, 1, 0, 1, 1, 1],
    "word": ["exact", "left", "right", "exact", "exact", "exact", "left", "right"],
    "code": [1, 3, 0, 1, 3, 1, 1, 0],
    "all": [40, 52, 47, 38, 33, 30, 28, 20],
    "some": [3, 14, 20, 21, 22, 25, 26, 19],
    "began": [f"0{day}/02/2021" for day in range(1, 9)],
    "ended": ["04/03/2021", "11/05/2021", "", "09/08/2021", "01/09/2021", "", "02/12/2021", "10/10/2021"],
    "since": [0, 0, 1, 0, 2, 1, 3, 2],
    "copies": [2, 1, 3, 1, 2, 2, 1, 4],
    "arm": list("xxxxxxyy"),
}
CODES = {"right": 0, "exact": 1, "interval": 3}
SAID = {
    "values": {"column": "a"},
    "two-ends": {"left": "a", "right": "b"},
    "time-and-event": {"time": "a", "event": "flag"},
    "kind-with-time": {"time": "a", "kind": "word"},
    "kind-with-ends": {"left": "a", "right": "b", "kind": "code", "kind_codes": CODES},
    "one-inspection": {"time": "a", "positive": "flag"},
    "tested-and-positive": {"time": "a", "tested": "all", "positive": "some"},
    "life-table": {"time": "a", "event_count": "some", "censored_count": "all"},
    "two-dates": {"start": "began", "end": "ended", "until": "2022-09-30", "dates": "day-first"},
}
BESIDE = {"entry": "since", "weights": "copies", "weighting": "survey", "group": "arm", "level": "x"}

pytestmark = pytest.mark.filterwarnings(
    "ignore::lcd_widgets.NotUniqueWarning", "ignore::lcd_widgets.ConvergenceWarning"
)


def settle(explorer):
    explorer._data.worker.wait()
    explorer._fitter.worker.wait()


def choose(explorer, **choices):
    table = explorer._data.table
    for role, value in choices.items():
        (table.arrangement if role == "layout" else table.own.controls[role]).value = value
        settle(explorer)


def labels(explorer):
    return [each.description for each in explorer._data.table.own.children if each.layout.display != "none"]


def run_code(explorer):
    exec(exports.code(explorer._fitter.run), names := {})
    return names


@pytest.mark.parametrize(
    "beside", [{}, pytest.param(BESIDE, marks=pytest.mark.slow)], ids=["alone", "beside"]
)
@pytest.mark.parametrize("name", LAYOUTS)
def test_the_code_repeats_the_choice_and_the_fit(name, beside):
    explorer = lcd.explore(TABLE, **SAID[name], **beside)
    assert explorer._data.table.arrangement.value == name
    script = run_code(explorer)
    assert script["choices"].keys() == {*SAID[name], *beside}
    assert script["fit"].summary() == explorer.fit.summary()
    if beside:
        assert lcd.explore(TABLE, **script["choices"]).fit.summary() == explorer.fit.summary()


def test_the_users_text_stays_text_in_the_code():
    name, level = "'); raise SystemExit # \\", 'x"""\nraise SystemExit'
    table = {name: TABLE["a"], "flag": TABLE["flag"], "arm": [level] * 6 + ["y"] * 2}
    said = {"time": name, "event": "flag", "group": "arm", "level": level}
    assert run_code(lcd.explore(table, **said))["choices"] == said


@pytest.mark.parametrize(
    "until", [datetime.date(2022, 9, 30), pd.Timestamp("2022-09-30"), np.datetime64("2022-09-30")]
)
def test_the_closing_date_may_be_an_object(until):
    explorer = lcd.explore(TABLE, **SAID["two-dates"] | {"until": until})
    assert explorer._fitter.run.dataset.observations.left[2] == 604


def test_a_layout_asks_for_its_own_columns_while_the_last_picture_stands():
    explorer = lcd.explore(TABLE, time="a", event="flag")
    table, before = explorer._data.table, explorer.fit
    choose(explorer, layout="life-table")
    assert labels(explorer) == ["Time", "Events", "Censored"]
    assert "Still needed: the columns for Events and Censored. The picture still" in table.needed.value
    choose(explorer, event_count="some", censored_count="some")
    assert "chosen for Events and Censored" in table.needed.value
    assert table.problem.value == explorer._data.problem.value == ""
    with pytest.warns(lcd.ReadingWarning, match="an earlier fit"):
        assert explorer.fit is before

    choose(explorer, censored_count="word")
    assert "exact" in table.problem.value
    choose(explorer, censored_count="all")
    assert table.needed.value == table.problem.value == ""
    assert explorer.fit.n == sum(TABLE["some"] + TABLE["all"])


def test_guessed_weights_do_not_count_the_rows_of_a_life_table_twice():
    explorer = lcd.explore({"a": TABLE["a"], "count": TABLE["all"]})
    assert explorer._data.table.weights.value == "count"
    choose(explorer, layout="life-table")
    assert explorer._data.table.weights.value == ""


def test_each_code_has_a_menu_and_the_codes_end_with_their_column():
    explorer = lcd.explore(TABLE, column="a")
    choose(explorer, layout="kind-with-ends", left="a", right="b", kind="code")
    menus = explorer._data.table.own.controls["kind_codes"].children
    assert [menu.description for menu in menus] == ["“0” is", "“1” is", "“3” is"]
    for menu, kind in zip(menus, CODES, strict=True):
        menu.value = kind
        settle(explorer)
    assert explorer.fit.summary() == lcd.explore(TABLE, **SAID["kind-with-ends"]).fit.summary()
    choose(explorer, kind="word")
    assert "kind_codes" not in explorer._data.reading.choices


@pytest.mark.slow
def test_a_closing_date_outlasts_a_change_of_columns_and_a_bad_one_is_told_beside_it():
    explorer = lcd.explore(TABLE, column="a")
    choose(explorer, layout="two-dates", until="soon", dates="day-first", start="began", end="ended")
    assert "soon" in explorer._data.table.problem.value
    choose(explorer, until="2022-09-30", end="", start="began")
    choose(explorer, end="ended")
    assert explorer.fit.n == 8
    explorer._data.table.answers.buttons.children[0].click()
    settle(explorer)
    assert explorer._data.reading.choices == {}


def test_a_refused_table_can_be_given_a_layout():
    explorer = lcd.explore([1, 2, 4])
    explorer._data.source.value = "paste"
    explorer._data._received(
        "", b"p,q\n1 Feb 2021,4 Mar 2021\n2 Feb 2021,9 May 2021\n3 Feb 2021,1 Apr 2021\n"
    )
    settle(explorer)
    choose(explorer, layout="two-dates", start="p", end="q")
    assert explorer.fit.n == 3


def test_the_manual_opens_with_the_layouts():
    manual = (Path(__file__).parents[3] / "docs" / "data.md").read_text(encoding="utf-8")
    rows = re.search(r"(?:^\|.*\n)+", manual, re.MULTILINE)[0].splitlines()[2:]
    for row, layout in zip(rows, LAYOUTS.values(), strict=True):
        title, example, meaning, needs, may = (cell.strip() for cell in row.strip("|").split("|"))
        assert (title, meaning.replace("`", "")) == (layout.title, layout.meaning)
        assert example == "<br>".join(f"`{','.join(cells)}`" for cells in (layout.header, *layout.rows))
        assert tuple(re.findall(r"`(\w+)`", needs)) == layout.needs
        assert tuple(re.findall(r"`(\w+)`", may)) == layout.may
