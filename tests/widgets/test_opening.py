"""What an explorer opens on: the front door, links, and the compact form."""

import html
import json

import ipywidgets
import pytest

import lcd_widgets as lcd
from lcd_widgets.fits.fit import solution_of
from lcd_widgets.fits.models import MODELS
from lcd_widgets.widgets.served import dashboard


def on_screen(widget):
    if widget.layout.display != "none":
        yield widget
        for child in getattr(widget, "children", ()):
            yield from on_screen(child)


def choose(explorer, control, value):
    control.value = value
    explorer._fitter.worker.wait()
    return solution_of(explorer.fit).options["method"]


def at_the_end(explorer):
    return explorer.step == len(explorer.fit.trace) - 1


@pytest.mark.parametrize("opened", [lcd.explore, dashboard, lambda: lcd.explore(link="utm_source=mail")])
def test_the_bare_page_has_a_heading_and_opens_on_the_first_step(opened):
    explorer = opened()
    assert (explorer._data.example.value, explorer.step, explorer._stage.step) == ("teaching", 0, 0)
    assert explorer._heading in on_screen(explorer)


@pytest.mark.parametrize("name", list(MODELS)[1:])
def test_a_model_brings_its_teaching_example_and_its_question(name):
    explorer = lcd.explore(link="example=gumbel25")
    choose(explorer, explorer._model.model, name)
    topic = name.partition("-")[0].replace("gaussian", "signal")
    assert explorer._data.example.value == f"teaching_{topic}"
    assert explorer.step == 0
    assert html.escape(MODELS[name].title) in explorer._heading.value
    assert json.loads(explorer._stage.scene)["frames"][0]["title"].endswith("?")


def test_own_data_open_on_the_fit_and_have_a_heading_only_on_a_page_of_their_own():
    explorer, served = lcd.explore([1, 2, 2.5, 7]), lcd.Explorer([1, 2, 2.5, 7], served=True)
    assert at_the_end(explorer)
    assert explorer._heading not in on_screen(explorer)
    assert served._heading in on_screen(served)


@pytest.mark.parametrize(
    ("link", "example", "step"),
    [
        ("example=teaching", "teaching", 0),
        ("example=teaching&step=3", "teaching", 3),
        ("example=teaching&step=-1", "teaching", 10),
        ("step=12", "reliability", 12),
        ("model=gamma-ratio&method=active-set&step=1", "leukemia_chisq", 1),
    ],
)
def test_a_link_opens_where_it_says(link, example, step):
    explorer = lcd.explore(link=link)
    assert (explorer._data.example.value, explorer.step) == (example, step)


@pytest.mark.parametrize(
    ("teaching", "real", "method"),
    [("teaching_censored", "ovarian", "em"), ("teaching_gaussian", "gumbel25", "textbook")],
)
def test_a_teaching_examples_method_leaves_with_it(teaching, real, method):
    explorer = lcd.explore(link=f"example={teaching}")
    assert choose(explorer, explorer._data.example, real) == method
    assert at_the_end(explorer)
    assert choose(explorer, explorer._data.example, teaching) != method
    assert explorer.step == 0


def test_the_users_own_method_stays():
    explorer = lcd.explore()
    choose(explorer, explorer._model.method, "active-set")
    assert choose(explorer, explorer._data.example, "gumbel25") == "active-set"


def test_the_compact_form_has_only_what_it_is_told_to_show():
    explorer = lcd.explore(link="family=gumbel", show=["gain", "seed", "curve", "method"])
    seed, shown = explorer._data.simulation.seed, list(on_screen(explorer))
    leaves = [widget for widget in shown if not isinstance(widget, ipywidgets.Box)]
    assert leaves == [seed, explorer._model.method, explorer._stage]
    assert explorer.step == 0
    before, explorer.step = explorer.fit, 2
    choose(explorer, seed, 5)
    assert explorer.fit.mean() != before.mean()
    assert explorer.step == 0
    panels = json.loads(explorer._stage.scene)["panels"]
    assert [[view["name"] for view in panel] for panel in panels] == [["gain"], ["curve"]]


def test_the_compact_form_follows_a_links_step_and_opens_m_steps():
    explorer = lcd.explore(link="example=teaching_em&step=3", show=["curve", "iteration"])
    assert explorer.step == 3
    explorer._steps.open.click()
    assert explorer._steps.back in on_screen(explorer)
    assert len(json.loads(explorer._stage.scene)["panels"]) == 1


def test_showing_the_race_runs_it():
    [[view]] = json.loads(lcd.explore(show=["race"])._stage.scene)["panels"]
    assert view["name"] == "race"


@pytest.mark.parametrize(
    ("link", "show", "words"),
    [("", "kurve", "no 'kurve' to show"), ("", ["seed"], "no 'seed'"), ("tab=check", ["cdf"], "link's tab")],
)
def test_what_cannot_be_shown_is_an_error(link, show, words):
    with pytest.raises(ValueError, match=words):
        lcd.explore(link=link, show=show)


@pytest.mark.parametrize(
    ("data", "link"),
    [
        (None, "family=normal&scheme=none"),
        (None, "family=gamma&scheme=bins&method=accelerated"),
        ({"x": [1, 2, 4.5, 7], "arm": list("abab")}, ""),
        ({"days": [3, 5, 8, 9], "dead": [1, 1, 0, 1]}, ""),
    ],
)
def test_no_menu_is_blank(data, link):
    menus = [
        each for each in on_screen(lcd.explore(data, link=link)) if isinstance(each, ipywidgets.Dropdown)
    ]
    assert len(menus) > 3
    assert [menu.description for menu in menus if menu.value is None or menu.index is None] == []
