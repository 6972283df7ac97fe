"""Rounded values and known bounds, and how all three facts are saved."""

import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lcd_widgets as lcd
from lcd_widgets.observations.recording import grid_step

INF = np.inf
TIMES, EVENTS = np.array([1.0, 2, 2, 3, 5, 4, 7]), np.array([1, 1, 1, 0, 1, 0, 1])


def same(one, other):
    return one.log_likelihood == pytest.approx(other.log_likelihood, abs=1e-9)


@pytest.mark.parametrize(("rounded", "start"), [("nearest", -0.5), ("up", -1), ("down", 0)])
def test_an_event_is_its_cell_and_a_censoring_the_middle_of_it(rounded, start):
    left = TIMES + start + 0.5 * (1 - EVENTS)
    by_hand = lcd.fit_censored(left, np.where(EVENTS, TIMES + start + 1, INF))
    assert same(lcd.fit_censored(TIMES, event=EVENTS, rounded=rounded), by_hand)
    assert same(lcd.fit_censored(TIMES / 10, event=EVENTS, rounded=rounded), by_hand)


def test_months_rounded_up_give_the_survival_of_the_true_times():
    months = np.ceil(np.random.default_rng(0).exponential(4, 20_000))
    assert lcd.fit_censored(months, rounded="up").sf(2) == pytest.approx(np.exp(-0.5), abs=0.01)


@pytest.mark.parametrize("rounded", ["nearest", "up", "down"])
def test_lifetimes_get_no_cell_below_zero(rounded):
    assert lcd.fit_censored(TIMES - 1, event=EVENTS, rounded=rounded).support()[0] >= 0
    assert lcd.fit_censored(TIMES - 3, event=EVENTS, rounded=rounded).support()[0] < -1


@given(
    st.lists(st.integers(-500, 500), min_size=2, max_size=30, unique=True),
    st.sampled_from([0.001, 0.1, 0.25, 1 / 12, 1, 7, 500]),
    st.sampled_from([0, 0.5, 1000]),
)
def test_the_step_of_a_grid_is_found(counts, step, origin):
    assert grid_step((origin + np.array(counts)) * step) == pytest.approx(
        step * np.gcd.reduce(np.diff(counts))
    )


def test_values_on_no_grid_need_their_resolution():
    x = np.random.default_rng(0).normal(size=40)
    with pytest.raises(ValueError, match="resolution="):
        lcd.fit_censored(x, rounded="nearest")
    assert same(lcd.fit_censored(x, rounded="down", resolution=0.3), lcd.fit_censored(x, x + 0.3))


def test_an_event_in_the_month_of_its_entry_is_kept():
    fit = lcd.fit_censored(TIMES, event=EVENTS, rounded="up", entry=[0, 0, 2, 3, 1, 0, 0])
    assert fit.converged
    assert fit.n == 7


def test_open_rows_end_at_the_bounds():
    left, right = np.array([-INF, -INF, -INF, 1.5, 2, 3, 4]), np.array([1, 1, 1, 1.5, 2, 3, INF])
    fit = lcd.fit_censored(left, right, bounds=(0, 5))
    assert same(fit, lcd.fit_censored(left.clip(0, 5), right.clip(0, 5)))
    assert fit.cdf([0, 5]) == pytest.approx([0, 1])
    assert lcd.fit_censored(left, right, bounds=(0, 5), pseudo_weight=0.01).support()[1] <= 5


@pytest.mark.parametrize("function", [lcd.fit_log_concave, lcd.fit_mixture])
def test_a_value_outside_the_bounds_is_named(function):
    with pytest.raises(ValueError, match=r"row 2 .*-1 lies outside the bounds, 0 to inf"):
        function([0, 3, -1, *range(20)], bounds=(0, None))


@pytest.mark.parametrize(
    ("facts", "message"),
    [
        ({"bounds": (None, 3)}, r"row 3 .*\(3, inf\] lies outside"),
        ({"bounds": (2, 1)}, "low below high"),
        ({"bounds": 0}, "must be a pair"),
        ({"bounds": (0, 10), "cure": True}, "cure fraction lies at infinity"),
        ({"rounded": True}, "rounded must be one of"),
        ({"resolution": 1}, "Say which"),
        ({"rounded": "up", "resolution": 0}, "positive"),
    ],
)
def test_facts_that_cannot_hold_are_refused(facts, message):
    with pytest.raises(ValueError, match=message):
        lcd.fit_censored(TIMES, event=EVENTS, **facts)


@pytest.mark.parametrize("facts", [{}, {"entry": TIMES // 2}, {"rounded": "up"}, {"bounds": (0, 9)}])
def test_only_a_fit_with_such_a_fact_is_saved_in_the_second_format(facts, tmp_path):
    fit, path = lcd.fit_censored(TIMES, event=EVENTS, **facts), tmp_path / "fit.json"
    fit.save(path)
    saved = path.read_text()
    assert json.loads(saved)["version"] == (2 if facts else 1)
    again = lcd.load_fit(path)
    again.save(path)
    assert path.read_text() == saved
    assert again.summary() == fit.summary()
