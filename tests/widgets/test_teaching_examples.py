"""The teaching examples have the runs that they were chosen for."""

import numpy as np
import pytest

import lcd_widgets as lcd
from lcd_widgets.data import bundled
from lcd_widgets.fits.fit import solution_of
from lcd_widgets.fits.models import MODELS

ACTIVE_SET = ["teaching", "teaching_gaussian", "teaching_gamma", "teaching_censored"]
TEACHING = [*ACTIVE_SET, "teaching_em"]


def solved(name):
    return solution_of(lcd.explore(link=f"example={name}").fit)


def span(name):
    values = np.concatenate(list(lcd.example(name).values()))
    return np.ptp(values[np.isfinite(values)])


def test_they_come_first_and_every_model_has_one():
    first = list(bundled.EXAMPLES)[:9]
    assert set(first) == {
        *TEACHING,
        "teaching_waits",
        "teaching_signal",
        "teaching_entry",
        "teaching_mixture",
    }
    assert {bundled.EXAMPLES[name].model for name in first} == set(MODELS)


@pytest.mark.parametrize("name", TEACHING)
def test_the_knots_stay_well_apart(name):
    steps = solved(name).steps
    assert steps[-1].kind == "optimal"
    assert min(np.diff(step.spline.knots).min(initial=np.inf) for step in steps) >= 0.06 * span(name)


@pytest.mark.parametrize("name", ACTIVE_SET)
def test_in_a_dozen_steps_knots_enter_and_one_leaves_midway(name):
    solution = solved(name)
    steps, sign = solution.steps, solution.setting().sign
    assert 9 <= len(steps) <= 16
    gains = [gain for step in steps for gain in step.gains]
    assert len(gains) >= 2
    assert min(gains) >= 0.03 * max(gains)
    drop = next(step for step in steps if step.kind == "drop")
    assert 0.25 <= drop.fraction <= 0.75
    kinks = np.array(drop.proposal.kinks(sign))
    assert kinks.min() < -0.3 * kinks.max()


def test_em_is_short_and_a_knot_enters_and_leaves_between_its_m_steps():
    steps = solved("teaching_em").steps
    assert steps[-1].count <= 10
    changes = np.diff([len(step.spline.knots) for step in steps if step.kind in ("start", "maximise")])
    assert changes.min() < 0 < changes.max()


@pytest.mark.parametrize("name", ["teaching_censored", "teaching_em"])
def test_the_censored_rows_are_of_every_kind(name):
    rows = lcd.example(name)
    widths = rows["right"] - rows["left"]
    assert np.sum(widths == 0) >= 2
    assert np.sum(widths == np.inf) == 1
    assert np.sum(np.isfinite(widths) & (widths > 0.15 * span(name))) >= 5


def test_ignoring_the_entries_overstates_survival_and_em_is_short():
    rows, explorer = lcd.example("teaching_entry"), lcd.explore(link="example=teaching_entry")
    last = solution_of(explorer.fit).steps[-1]
    assert (solution_of(explorer.fit).method, last.kind) == ("em", "optimal")
    assert last.count <= 20
    assert lcd.fit_censored(rows["left"], rows["right"]).sf(5) > explorer.fit.sf(5) + 0.1


def test_the_numbers_that_lesson_2_quotes():
    steps = solved("teaching").steps
    assert steps[1].gains[0] == pytest.approx(0.17, abs=0.005)
    assert (list(steps[5].changed), list(steps[6].changed)) == ([4.0], [4.6])
    assert steps[6].fraction == pytest.approx(0.34, abs=0.005)
