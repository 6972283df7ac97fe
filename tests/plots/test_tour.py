"""The tour's frames. Its words are free, but each number in them must be one that its picture holds."""

import copy
import functools
import re

import numpy as np
import pytest
from judge import Given, Objection, read
from judge.framing import share_below
from judge.mixtures import mass
from judge.rules import NUMBER, VISIBLE, last_digit, require, value
from judge.seeing import bend
from screens import screens_of

from lcd_widgets.data import bundled
from lcd_widgets.plots.tour import GAMMA, INTERVALS, NORMAL, WAITS
from lcd_widgets.widgets.tour import tour_scene

pytestmark = pytest.mark.slow


@functools.cache
def tour():
    return screens_of(tour_scene())


def chapter(number):
    return [screen for screen in tour() if screen.frame["chapter"] == number]


@functools.cache
def given_of(name):
    sample = bundled.load(name).observations
    return Given(1 if name in (NORMAL, GAMMA) else -1, sample.left, sample.right, np.ones(len(sample)))


def given_for(screen):
    """The example whose values the ticks mark."""
    for given in map(given_of, (WAITS, INTERVALS, NORMAL, GAMMA)):
        if np.isin(np.float32(screen["rug"][0]), np.float32(np.r_[given.left, given.right])).all():
            return given
    raise Objection("the ticks are those of no example")


def score(x, y, values):
    return np.interp(values, x, y).mean() - mass(np.array(x), np.exp(y)) + 1


def numbers_in(screen, given):
    """Counts, places and scores that the frame draws."""
    knots, inner = screen["knots"][0], len({*given.left}) - 2
    numbers = [len(given.left), inner, len(knots), len(screen["held"][0]), *knots]
    if given is given_of(WAITS) and "curve" in screen.layers:
        x = screen["density"][0]
        numbers += [score(*screen["curve"], given.left), np.interp(0.5, share_below(screen, x), x)]
    return np.array(numbers)


def check(screen):
    given = given_for(screen)
    _, checked = read(screen, given)
    for number in re.finditer(NUMBER, screen.words):
        if not checked[number.start()]:
            distance = np.abs(numbers_in(screen, given) - value(number[0])).min()
            require(distance <= 0.505 * last_digit(number[0]), f"{number[0]} is not in the picture")
    if "H(t)" in screen.words:
        require("gain" in screen.views, "H is not shown")
    if re.search(r"\b(map|wall|hill)\b", screen.words):
        require("plane" in screen.views, "the plane is not shown")


def test_every_frame_agrees_with_its_words():
    objections = []
    for screen in tour():
        try:
            check(screen)
        except Objection as objection:
            objections.append(f"{objection} | {screen.frame['step']}: {screen.words}")
    assert objections == []


def test_a_number_that_is_not_drawn_is_noticed():
    screen = copy.copy(tour()[0])
    screen.frame = screen.frame | {"text": "There are 77 values."}
    with pytest.raises(Objection, match="77 is not in the picture"):
        check(screen)


def test_the_first_four_chapters_are_short():
    assert sum(len(chapter(number)) for number in range(4)) < 30


@pytest.mark.parametrize("number", range(6))
def test_a_chapter_opens_with_a_question_has_a_tool_and_ends_with_an_answer(number):
    screens = chapter(number)
    assert screens[0].frame["title"].endswith("?")
    assert any(screen.tool.get("kind", "none") != "none" for screen in screens)
    assert not screens[-1].words.endswith("?")


def test_the_run_names_the_active_set_and_has_a_knot_that_leaves():
    words = " ".join(screen.words for screen in chapter(2))
    assert all(word in words for word in ("constraint", "active set", "released"))
    assert {"add", "part", "drop"} <= {screen.frame["line"] for screen in chapter(2)}


def test_each_knot_of_the_fit_is_a_bend_that_can_be_seen():
    screen = copy.copy(chapter(2)[-1])
    screen.layers = screen.layers | {"curve_proposal": screen["curve"]}
    assert len(screen["knots"][0]) > 1
    assert all(-bend(screen, "curve", knot) > 2 * VISIBLE for knot in screen["knots"][0])


def peaks(heights):
    steps = np.sign(np.diff(np.r_[0, heights, 0]).round(9))
    return int((np.diff(steps[steps != 0]) < 0).sum())


def test_histograms_of_one_sample_tell_different_stories():
    screen, values = chapter(0)[0], given_of(WAITS).left
    assert peaks(screen["histogram"][3]) == 1 < peaks(screen["other_bars"][3])
    for key, caption in zip(screen.keys, screen.tool["captions"], strict=True):
        left, right, _, top = key["histogram"]
        counts = ((left[:, None] <= values) & (values < right[:, None])).sum(axis=1)
        assert np.allclose(right - left, value(re.search(NUMBER, caption)[0]))
        assert np.allclose(top * (right - left) * len(values), counts)
        assert counts.sum() == len(values)
        assert screen.holds("density", np.r_[left[0], values[-1]], top)


def test_a_curve_in_the_hand_has_its_true_score_and_the_fit_is_the_best_allowed():
    values, by_hand = given_of(WAITS).left, [each for each in chapter(1) if each.tool.get("kind") == "bend"]
    best, allowed = score(*chapter(2)[-1]["curve"], values), []
    for screen in by_hand:
        x, y, weights, goal = (screen.tool[key] for key in ("x", "y", "weights", "goal"))
        assert np.allclose(screen["curve"], [x, y])
        assert np.dot(weights, y) == pytest.approx(score(x, y, values), abs=1e-4)
        assert all(abs(value(text) - best) <= 0.505 * last_digit(text) for text in re.findall(NUMBER, goal))
        wrong = np.array(x[1:-1])[np.diff(np.diff(y) / np.diff(x)) > 1e-9]
        assert np.array_equal(wrong, screen["offending"][0])
        screen = copy.copy(screen)
        screen.layers = screen.layers | {"curve_proposal": screen["curve"]}
        assert all(bend(screen, "curve", place) >= VISIBLE for place in wrong)
        allowed += [] if len(wrong) else [np.dot(weights, y)]
    assert len(allowed) < len(by_hand)
    assert allowed[0] < allowed[-1] == pytest.approx(best, abs=1e-4)
