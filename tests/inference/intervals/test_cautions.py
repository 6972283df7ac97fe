"""Lifetimes' intervals start at zero, and an interval that the data contradict comes with a warning."""

from datetime import timedelta

import numpy as np
import pytest
from scipy import stats

import lcd_widgets as lcd
from lcd_widgets.fits.fit import solution_of
from lcd_widgets.inference.diagnosis.alternatives import gap_to_unconstrained
from lcd_widgets.inference.intervals.contradiction import RISK, ProductLimit
from lcd_widgets.notes import collected
from lcd_widgets.plots.checking.verdict import Choices
from lcd_widgets.plots.models.table import VIEWS

TIMES, EVENTS = np.array([12.0, 30, 7, 45, 9, 22, 18, 51]), [1, 1, 0, 1, 1, 0, 1, 1]
PARETO = np.random.default_rng(0).pareto(1, 400)


def notes_of(*arguments):
    with collected() as notes:
        lcd.confidence_interval(*arguments)
    return " ".join(notes)


def lowest(fit):
    return lcd.confidence_interval(fit, "ppf", 0.1).low


def test_intervals_of_lifetimes_start_at_zero():
    assert lowest(lcd.fit_censored(TIMES, event=EVENTS)) == 0
    assert lowest(lcd.fit_censored(TIMES, event=np.ones(8))) == 0
    durations = lcd.fit_log_concave([timedelta(days=days) for days in (1, 2, 40)])
    assert lowest(durations) == lcd.confidence_interval(durations, "mean").low == 0


def test_other_intervals_are_not_cut():
    assert lowest(lcd.fit_censored(np.log(TIMES / 20), event=EVENTS)) == -np.inf
    assert lowest(lcd.fit_log_concave(TIMES)) == -np.inf
    assert lowest(lcd.fit_censored(TIMES, event=EVENTS, bounds=(-5, None))) == -5
    assert lowest(lcd.fit_censored([-np.inf, *TIMES], [8, *np.where(EVENTS, TIMES, np.inf)])) == -np.inf


def test_the_median_of_pareto_values_is_contradicted():
    with pytest.warns(UserWarning, match=r"contradict the interval for the median.*lower.*lcd\.check"):
        lcd.confidence_interval(lcd.fit_log_concave(PARETO), "ppf", 0.5)


@pytest.mark.parametrize(
    ("what", "x", "side"), [("cdf", 1, "higher"), ("sf", 1, "lower"), ("restricted_mean", 5, "lower")]
)
def test_censored_rows_contradict_with_weights_and_entry(what, x, side):
    rows = {
        "weights": np.arange(400) % 3 + 1,
        "event": PARETO < 200,
        "entry": np.arange(400) % 2 * np.minimum(PARETO / 9, 0.2),
    }
    assert f"clearly {side}" in notes_of(lcd.fit_censored(np.minimum(PARETO, 200), **rows), what, x)


def test_intervals_contradict_too():
    fit = lcd.fit_censored(np.floor(PARETO), np.floor(PARETO) + 1)
    assert "contradict" in notes_of(fit, "ppf", 0.5)


def test_plain_samples_are_quiet():
    x = np.random.default_rng(1).gamma(2, size=400)
    for fit in lcd.fit_log_concave(x), lcd.fit_censored(np.minimum(x, 3), event=x < 3):
        for what in ("cdf", "sf", "ppf", "restricted_mean"):
            assert not notes_of(fit, what, [0, 0.1, 0.5, 0.9, 1, np.nan])


def test_the_datas_own_limits_are_clopper_and_pearsons():
    own = ProductLimit(solution_of(lcd.fit_log_concave(PARETO)).observations)
    expected = stats.binomtest(int((PARETO < 1).sum()), 400).proportion_ci(1 - 2 * RISK)
    assert [own.lowest_cdf(np.ones(1))[0], own.highest_cdf(np.ones(1))[0]] == pytest.approx(list(expected))


def test_their_curve_is_the_product_limit_curve_with_entries_tied_to_events():
    rows = {"event": EVENTS, "entry": [0, 12, 0, 18, 0, 9, 9, 0], "weights": [1, 2, 1, 1, 3, 1, 1, 1]}
    fit, free = lcd.fit_censored(TIMES, **rows), lcd.turnbull(TIMES, **rows)
    own = ProductLimit(solution_of(fit).observations)
    assert own.sf[1:] == pytest.approx(free.sf(own.times), abs=1e-6)
    gap = np.abs(fit.sf(free.right) - free.sf(free.right)).max()
    assert gap_to_unconstrained(fit, solution_of(fit).observations) == pytest.approx(gap)


def test_the_page_says_it_beside_its_intervals():
    fit = lcd.fit_log_concave(PARETO)
    scene = VIEWS["log-concave"].checking(fit).scene("x", Choices())
    assert "contradict the interval for the median" in scene.as_json()
