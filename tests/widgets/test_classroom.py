import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lcd_widgets as lcd
from lcd_widgets.fits.fit import solution_of
from lcd_widgets.plots.models.table import VIEWS


def act(explorer, move, **more):
    explorer._steps._act(None, {"move": move, **more}, [])
    explorer._fitter.worker.wait()
    return json.loads(explorer._stage.scene)["frames"][0]


@given(st.integers(0, 9999), st.sampled_from(["log-concave", "gaussian", "gamma"]), st.integers(2, 40))
@settings(max_examples=45)
def test_any_choices_never_lose_and_can_still_reach_the_optimum(seed, model, n):
    rng = np.random.default_rng(seed)
    x = rng.gamma(2, 1.5, n).round(rng.choice([1, 6]))
    fit = {
        "log-concave": lcd.fit_log_concave,
        "gaussian": lcd.fit_gaussian_ratio,
        "gamma": lambda x: lcd.fit_gamma_ratio(x, shape=1),
    }[model](np.r_[x, 0.01])
    game = VIEWS[solution_of(fit).model.name].game(solution_of(fit).setting())
    for t in rng.uniform(-1, x.max() + 1, 6):
        game.play(t)
    for _ in range(40):
        if helpful := game.helpful():
            game.play(max(helpful).knot)
    assert not game.helpful()
    assert all(played.rise > -1e-12 for played in game.rounds)
    assert game.now.objective == pytest.approx(
        getattr(fit, "log_likelihood_ratio", fit.log_likelihood), abs=1e-7
    )


@pytest.mark.slow
@pytest.mark.parametrize("link", ["example=gumbel25", "family=shifted", "family=inflated"])
def test_a_game_in_each_setting(link):
    explorer = lcd.explore(link=f"{link}&mode=turn")
    assert act(explorer, "ask")["title"] == "Not yet"
    assert "gain" not in act(explorer, "undo")["data"]
    assert "gain" in act(explorer, "reveal")["data"]
    while helpful := explorer._steps._game.helpful():
        assert "algorithm's own pick" in act(explorer, "knot", x=max(helpful).knot)["text"]
    assert act(explorer, "ask")["title"] == "Yes, you are done"
    useless = act(explorer, "knot", x=1.2)
    assert useless["title"].endswith("cannot stay")
    assert "would have stopped" in useless["text"]


def test_a_knot_stays_where_the_student_put_it():
    game = VIEWS["gaussian-ratio"].game(
        solution_of(lcd.fit_gaussian_ratio(lcd.example("leukemia_z")["x"])).setting()
    )
    game.play(2)
    assert game.now.spline.knots == pytest.approx([2], abs=0.15)
    assert game.rounds[0].rise < game.rounds[0].pick_rise


def test_moving_points_changes_the_fit_and_a_refusal_loses_nothing():
    explorer = lcd.explore([1, 2, 4], link="mode=points")
    act(explorer, "add", x=7)
    act(explorer, "drag", point=0, x=0)
    assert explorer.fit.mean() == pytest.approx(np.mean([0, 2, 4, 7]))
    for _ in range(3):
        act(explorer, "remove", point=0)
    assert "single distinct value" in explorer._model.problem.value
    assert explorer.fit.support() == (4, 7)
    act(explorer, "reset")
    assert explorer.fit.support() == (1, 4)


def test_every_move_is_answered_in_words():
    explorer = lcd.explore([1, 2, 4], link="mode=points")
    for move, more, words in [
        ("reset", {}, "Nothing to reset"),
        ("add", {"x": 1.2}, "Added a point at 1.2."),
        ("drag", {"point": 3, "x": 3}, "Moved a point from 1.2 to 3."),
        ("drag", {"point": 3, "x": 3}, "already at 3"),
        ("remove", {"point": 3}, "Removed the point at 3."),
        ("remove", {"point": 3}, "already gone"),
        ("remove", {"point": 0}, "Removed the point at 1."),
        ("remove", {"point": 0}, "single distinct value"),
        ("reset", {}, "back where they began"),
    ]:
        assert words in act(explorer, move, **more)["text"]


def test_the_limit_on_points_is_told():
    explorer = lcd.explore(np.arange(200.0), link="mode=points")
    assert "200 is the most" in act(explorer, "add", x=3.5)["text"]
    assert explorer.fit.n == 200


def test_a_value_that_the_model_refuses_is_told_and_forgotten():
    explorer = lcd.explore([1, 2, 9], link="model=gamma-ratio&shape=1&mode=points")
    act(explorer, "add", x=4)
    assert "negative value" in act(explorer, "add", x=-1)["text"]
    explorer._model.controls["shape"].value = 2
    explorer._fitter.worker.wait()
    assert not explorer._model.problem.value
    assert explorer.fit.n == 4
    act(explorer, "reset")
    assert explorer.fit.n == 3


def test_a_game_with_no_free_place_says_so():
    assert "No knot was added" in act(lcd.explore([1, 2], link="mode=turn"), "knot", x=1.5)["text"]


@pytest.mark.parametrize(
    "link",
    [
        "example=gumbel25&method=icma&step=4",
        "model=gamma-ratio&shape=0.7&rate=0.25",
        "example=reliability&model=gaussian-ratio&loc=1680&scale=60",
        "family=gamma&true_shape=4.5&n=50&seed=7&scheme=bins&cured=0.2&cure=fixed&fixed_cure=0.15&step=2",
        "family=beta&true_a=3&shift=0.2&tab=compare",
    ],
)
@pytest.mark.slow
def test_a_link_made_from_a_page_gives_that_page(link):
    first = lcd.explore(link=link)
    assert set(link.split("&")) <= set(first._link().split("&"))
    second = lcd.explore(link=first._link())
    assert (second.fit.summary(), second.step, second._link()) == (
        first.fit.summary(),
        first.step,
        first._link(),
    )


@pytest.mark.parametrize(
    "link",
    [
        "example=../x",
        "exmaple=gumbel25",
        "step=soon",
        "family=normal&n=1",
        "family=normal&seed=nan",
        "method=em",
        "model=gamma-ratio&shape=-1",
    ],
)
def test_a_malformed_link_is_an_error(link):
    with pytest.raises(ValueError, match=r"none of|means nothing|not a number|must be a positive"):
        lcd.explore(link=link)
