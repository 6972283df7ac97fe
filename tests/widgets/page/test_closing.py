"""Running a cell again costs little, and closing an explorer leaves nothing behind."""

import json
import threading

import ipywidgets
import numpy as np
import pytest

import lcd_widgets as lcd
from lcd_widgets.widgets.tab_switching import CHECK


def open_widgets():
    module = ipywidgets.widgets.widget
    return dict(module._instances if hasattr(module, "_instances") else module.Widget.widgets)  # 8, or 7


@pytest.fixture
def new_widgets():
    lcd.explore().close()  # the player and BokehJS stay for good
    before = open_widgets()
    return lambda: [widget for name, widget in open_widgets().items() if name not in before]


@pytest.mark.slow
@pytest.mark.parametrize("n", [200, 1000, 10_000])
def test_twenty_runs_stay_under_8_mb(n, new_widgets):
    x = np.random.default_rng(n).normal(size=n)
    explorers = []
    for _ in range(20):
        explorers.append(lcd.explore(x, link="tab=check"))
        explorers[-1]._tabs.analyses[CHECK].stop()
    stage = explorers[0]._stage
    widgets = {*new_widgets(), stage.bokeh, stage.player, stage.sheet}
    assert len(json.dumps([widget.get_state() for widget in widgets])) < 8e6
    for explorer in explorers:
        explorer.close()


@pytest.mark.parametrize(
    "keywords",
    [
        {},
        {"link": "example=ovarian", "show": ["survival", "cure"]},
        {"data": {"weeks": [3, 5, 8, 9, 14, 15], "code": [2, 1, 2, 2, 1, 2]}},
        {"link": "family=normal&n=1000&tab=compare"},
    ],
    ids=["plain", "compact", "table", "busy"],
)
@pytest.mark.filterwarnings("ignore::lcd_widgets.ReadingWarning")
@pytest.mark.slow
def test_closing_frees_every_widget_and_thread(keywords, new_widgets):
    threads = set(threading.enumerate())
    explorer = lcd.explore(**keywords)
    for tab in (1, 2, 1):
        explorer._toolbar.tab = tab
    assert len(new_widgets()) > 100
    explorer.close()
    assert new_widgets() == []
    assert set(threading.enumerate()) <= threads
    explorer.close()
    assert explorer.fit.n > 0


@pytest.mark.slow
def test_buttons_that_were_replaced_are_freed(new_widgets):
    explorer = lcd.explore(np.random.default_rng(0).lognormal(sigma=1.5, size=200), link="tab=check")
    tab = explorer._tabs.analyses[CHECK]
    tab.wait()
    tab.next_step.buttons.children[0].click()
    explorer._fitter.worker.wait()
    explorer.close()
    assert new_widgets() == []


def test_a_refusal_and_a_handout_leave_no_widgets(new_widgets, tmp_path):
    with pytest.raises(ValueError, match="colour"):
        lcd.explore(show=["colour"])
    lcd.save_handout(lcd.fit_log_concave([1, 2, 2.5, 4]), tmp_path / "run.html")
    assert new_widgets() == []


def test_closing_the_first_explorer_leaves_the_second_what_they_shared(new_widgets):
    first, second = (lcd.explore([1, 2, 2.5, 3, 8.25]) for _ in range(2))
    stage = second._stage
    assert stage.first_scene is first._stage.first_scene
    first.close()
    assert all(parcel.comm and parcel.content for parcel in (stage.first_scene, stage.bokeh, stage.player))
    second.close()
    assert new_widgets() == []
