"""The estimate with no shape constraint, for rows that entered late, were rounded, or lie within bounds."""

import csv
from pathlib import Path

import numpy as np
import pytest

import lcd_widgets as lcd
from lcd_widgets.fits.fit import solution_of
from lcd_widgets.plots.drawing.unconstrained import survival_steps

INF = np.inf


def channing(sex):
    with (Path(__file__).parents[1] / "cases" / "channing.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["sex"] == sex]
    entry, time, died = (np.array([float(row[name]) for row in rows]) for name in ("entry", "exit", "died"))
    return entry[entry <= time], time[entry <= time], died[entry <= time] == 1


def product_limit(entry, time, died, weights):
    survival, curve = 1.0, {}
    for t in np.unique(time[died]):
        dying = died & (time == t)
        survival *= 1 - weights[dying].sum() / weights[((entry < t) & (t <= time)) | dying].sum()
        curve[t] = survival
    return np.array(list(curve)), np.array(list(curve.values()))


def late_visits(seed, n):
    """Rows that are exact, censored, or known to lie between two visits."""
    rng = np.random.default_rng(seed)
    entry, time = rng.uniform(-2, 4, 4 * n).clip(0), rng.gamma(3, size=4 * n)
    entry, time = entry[time > entry][:n], time[time > entry][:n]
    before, after = np.maximum(time - rng.exponential(size=n), entry), time + rng.exponential(size=n)
    end = entry + rng.exponential(5, n)
    exact = rng.random(n) < 0.2
    left = np.where(end < time, end, np.where(exact, time, before))
    return entry, left, np.where(end < time, INF, np.where(exact, time, after))


@pytest.mark.parametrize("sex", ["male", "female"])
def test_channing_gives_the_product_limit_curve(sex):
    entry, time, died = channing(sex)
    t, expected = product_limit(entry, time, died, np.ones(len(time)))
    assert lcd.turnbull(time, event=died, entry=entry).sf(t) == pytest.approx(expected, abs=1e-12)


def test_the_men_of_channing_fall_to_zero_for_good():
    entry, time, died = channing("male")
    estimate = lcd.turnbull(time, event=died, entry=entry)
    assert estimate.sf([776, 777, 781, 1000]) == pytest.approx([1, 0.5, 0, 0], abs=1e-12)
    assert "those who reached 751" in repr(estimate)


@pytest.mark.parametrize("seed", range(30))
def test_ties_weights_and_events_at_the_entry(seed):
    rng = np.random.default_rng(seed)
    entry = rng.integers(0, 6, 25).astype(float)
    time, died, weights = entry + rng.integers(0, 8, 25), rng.random(25) < 0.6, rng.uniform(0.1, 3, 25)
    t, expected = product_limit(entry, time, died, weights)
    estimate = lcd.turnbull(time, weights=weights, event=died, entry=entry)
    assert estimate.sf(t) == pytest.approx(expected, abs=1e-12)
    assert estimate.mass.sum() == pytest.approx(1)


@pytest.mark.parametrize(("seed", "n"), [(0, 40), (1, 40), (2, 300), (3, 300), (4, 1000)])
def test_no_new_atom_raises_the_conditional_likelihood(seed, n):
    entry, left, right = late_visits(seed, n)
    estimate = lcd.turnbull(left, right, entry=entry)

    def holds(x):
        return np.where(
            (left == right)[:, None], x == left[:, None], (left[:, None] < x) & (x <= right[:, None])
        )

    atoms, mass = estimate.right, estimate.mass
    chance, reached = holds(atoms) @ mass, (atoms > entry[:, None]) @ mass

    def slope(x):
        return (1 / chance @ holds(x) - 1 / reached @ (x > entry[:, None])) / n

    ends = np.unique(np.r_[entry, left, right])
    assert slope(np.r_[ends, ends + 1e-9]).max() < 1e-7
    assert np.abs(mass * slope(atoms)).max() < 1e-7


def test_mass_may_lie_just_before_an_entry():
    """The first row most likely ended before the third entered, when only one other was at risk."""
    estimate = lcd.turnbull([1, 6, 7], [5, 8, 9], entry=[0, 0, 3])
    assert (estimate.left[0], estimate.right[0], estimate.mass[0]) == pytest.approx((1, 3, 0.5))


def test_entries_before_every_row_change_nothing():
    left, right = [1, 2, 3, 1], [4, 3, INF, 2]
    assert lcd.turnbull(left, right, entry=[0, 1, 0.5, 1]).mass == pytest.approx(
        lcd.turnbull(left, right).mass
    )


def test_rounded_values_are_their_cells_and_open_rows_end_at_the_bounds():
    cells = lcd.turnbull([2, 2, 4, 8], rounded="up")
    assert np.c_[cells.left, cells.right, cells.mass].tolist() == [[0, 2, 0.5], [2, 4, 0.25], [6, 8, 0.25]]
    bounded = lcd.turnbull([-INF, 2, 3], [1, 2, INF], bounds=(0, 5))
    assert (bounded.left.tolist(), bounded.right.tolist()) == ([0, 2, 3], [1, 2, 5])


def test_the_drawn_staircase_counts_rows_from_their_entry():
    entry, time, died = channing("male")
    rows = solution_of(lcd.fit_censored(time, event=died, entry=entry)).observations
    name, layers = survival_steps(rows, (700, 1200))
    x, y = layers["unconstrained"]
    assert name == "Kaplan–Meier"
    assert y[x > 781] == pytest.approx(0, abs=1e-12)


def test_a_row_that_enters_at_the_first_event_is_not_drawn_at_risk():
    solution = solution_of(lcd.fit_censored([3, 4, 5, 6], entry=[0, 0, 3, 3]))
    x, y = survival_steps(solution.observations, (0, 7))[1]["unconstrained"]
    assert y[x == 3].min() == pytest.approx(1 / 2)
