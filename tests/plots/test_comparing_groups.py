from itertools import combinations

import numpy as np
import pytest

import lcd_widgets as lcd
from lcd_widgets.plots.checking import comparing_groups
from lcd_widgets.plots.checking.curve_names import shortened, spread
from lcd_widgets.plots.checking.groups_verdict import verdict
from lcd_widgets.plots.showing.chart import Sheet


def arm(seed, scale, end):
    time = scale * np.random.default_rng(seed).weibull(2, 30)
    return np.minimum(time, end), time < end


ARMS = {"placebo": arm(0, 10, 12), "low": arm(1, 20, 30), "high": arm(2, 30, 21)}


def drawn(comparison, kind=None):
    sheet = Sheet()
    comparing_groups.draw(sheet, comparison, kind)
    return sheet


@pytest.fixture(scope="module")
def trial():
    return lcd.compare(ARMS)


def test_a_curve_ends_with_its_follow_up(trial):
    layers = drawn(trial).layers
    for j, (fit, end) in enumerate(zip(trial.fits.values(), (12, 30, 21), strict=True)):
        x, y = layers[f"curve{j}"]
        assert x[-1] == layers[f"steps{j}"][0][-1] == end
        assert np.allclose(y, fit.sf(x))


def test_the_numbers_at_risk_are_those_of_the_rows(trial):
    _, heights, texts = drawn(trial).layers["at_risk"]
    for name, (time, _) in ARMS.items():
        row = [text for y, text in zip(heights, texts, strict=True) if y == heights[texts.index(name)]]
        assert row == [*(str((time >= tick).sum()) for tick in (0, 5, 10, 15, 20, 25, 30)), name]


@pytest.mark.parametrize("kind", ["sf", "cdf", "pdf"])
def test_equal_groups_have_their_names_apart_and_inside(kind):
    values = np.random.default_rng(0).normal(size=12)
    comparison = lcd.compare({f"group {j}": values for j in range(6)})
    sheet = drawn(comparison, kind)
    (left, right), (bottom, top) = sheet.ranges[kind]
    x, y, names = sheet.layers["names"]
    line = (top - bottom) / comparing_groups.lines_of(comparison, kind)
    assert all(abs(one - other) > 0.999 * line for one, other in combinations(y, 2))
    assert bottom < min(y) < max(y) < top
    assert max(x) + len(names[0]) * (right - left) / comparing_groups.COLUMN <= right
    assert "at_risk" not in sheet.layers
    assert comparing_groups.view_of(comparison).name == "pdf"


def test_names_keep_their_order_and_stay_distinct():
    assert np.allclose(spread(np.array([0.5, 0.0, 0.01]), 0.1, (0, 1)), [0.5, 0.0, 0.1], atol=0.05)
    assert len(set(shortened([f"a very long {j} name of a group" for j in range(3)], 12))) == 3


def test_the_headline_follows_the_test(trial):
    assert verdict(trial)[0] == "The groups differ"
    assert "lowest in “placebo”" in verdict(trial)[1]
    assert verdict(lcd.compare({"a": ARMS["low"], "b": ARMS["low"]}))[0].startswith("No evidence")


def test_weights_that_are_not_counts_get_no_numbers_at_risk_and_no_verdict():
    shares = np.linspace(0.01, 0.05, 30)
    fits = {name: lcd.fit_censored(time, event=seen, weights=shares) for name, (time, seen) in ARMS.items()}
    comparison = lcd.compare(fits)
    assert "at_risk" not in drawn(comparison).layers
    assert verdict(comparison)[0].startswith("No test applies")
