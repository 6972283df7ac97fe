"""A grid is named when its rounding rivals the sampling error, and only then."""

import numpy as np
import pytest

from lcd_widgets.inference.coarse_grid import coarse_grid, coarse_step
from lcd_widgets.observations.observations import Observations


def normal(n, step):
    return step * np.rint(np.random.default_rng(0).normal(size=n) / step)


@pytest.mark.parametrize(
    ("n", "step", "named"),
    [(200, 0.5, True), (200, 0.1, False), (5000, 0.1, True), (5000, 0.01, False), (10, 0.5, False)],
)
def test_the_same_grid_is_coarse_for_many_values_and_fine_for_few(n, step, named):
    half_a_cell, standard_error = step / np.sqrt(2 * np.pi) / 2, np.sqrt(0.25 / n)
    assert (half_a_cell > standard_error) == named
    assert coarse_step(Observations.exact(normal(n, step))) == (step if named else None)


def test_the_sentence_names_the_step_and_the_keyword():
    said = coarse_grid(Observations.exact(normal(500, 0.5)))
    assert "steps of 0.5" in said
    assert "rounded=" in said


def test_counts_are_as_good_as_repeated_values():
    values, counts = np.unique(normal(500, 0.5), return_counts=True)
    assert coarse_step(Observations.exact(values, counts.astype(float))) == 0.5
    assert coarse_step(Observations.exact(values)) is None


def test_times_of_censoring_need_not_lie_on_the_grid():
    rng = np.random.default_rng(0)
    time, end = np.ceil(rng.exponential(4, 1000)), rng.uniform(0, 12, 1000)
    rows = Observations(np.minimum(time, end), np.where(time <= end, time, np.inf))
    assert coarse_grid(rows).startswith("The event times lie on a grid with steps of 1,")


@pytest.mark.parametrize(
    "observations",
    [
        Observations.exact(np.random.default_rng(0).normal(size=1000)),
        Observations.exact(np.r_[np.zeros(900), np.abs(normal(100, 0.01))]),
        Observations.exact(normal(500, 0.5), rounded="up", resolution=0.5),
        Observations(normal(500, 0.5), normal(500, 0.5) + 0.5),
        Observations.exact(np.ones(100)),
    ],
    ids=["continuous", "one heap", "rounding stated", "intervals", "one value"],
)
def test_nothing_is_said_of(observations):
    assert coarse_grid(observations) == ""
