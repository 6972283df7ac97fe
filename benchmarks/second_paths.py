"""What each of the solver's second code paths gains: a common job, with the path on and switched off.

A path is kept if it makes such a job 1.5 times as fast, prevents a fault, or if another benchmark would be a tenth
slower without it. Times are of the processor, and the best of three. Prints a Markdown table.
"""

import math
import time
from unittest.mock import patch

import numpy as np
from censored_speed import intervals

import lcd_widgets as lcd
from lcd_widgets.solver.censored import expectation, grid
from lcd_widgets.solver.log_concave.batch import loop
from lcd_widgets.solver.measures import smoothing


def values(n):
    return np.random.default_rng(0).gamma(3, size=n)


def testing(n):
    return lambda: lcd.log_concavity_test(values(n), rng=0)


def fitting(n):
    left, right = intervals(np.random.default_rng(1), values(n))
    return lambda: lcd.fit_censored(left, right)


def em_on(example):
    data = lcd.example(example)
    return lambda: lcd.fit_censored(data["left"], data["right"], method="em")


def smoothed_curves():
    fit = lcd.fit_log_concave(values(1000)).smoothed()
    x = np.linspace(0, 12, 500)
    return fit.pdf(x), fit.cdf(x)


NO_BATCH = patch.object(loop, "MOST_POINTS", 0)
NO_TABLE = patch.object(grid, "LARGEST_TABLE", -1)
NO_PAIRS = patch.object(expectation, "FEW_STRETCHES", math.inf)
ONLY_PAIRS = patch.object(expectation, "FEW_STRETCHES", -1)
NO_CLOSED_FORMS = patch.object(smoothing, "ClosedForms", smoothing.Quadrature)

CASES = [
    ("batch", NO_BATCH, "test of log-concavity, 100 values", testing(100)),
    ("few_rows", NO_TABLE, "EM on `breast_cosmesis`", em_on("breast_cosmesis")),
    ("few_rows", NO_TABLE, "EM on `ovarian`", em_on("ovarian")),
    ("scores", ONLY_PAIRS, "fit, 100 intervals", fitting(100)),
    ("scores_by_piece_pairs", NO_PAIRS, "fit, 100,000 intervals", fitting(100_000)),
    ("smoothing_exact", NO_CLOSED_FORMS, "smoothed fit and its curves, 1,000 values", smoothed_curves),
]


def seconds(job):
    start = time.process_time()
    job()
    return time.process_time() - start


def with_and_without(switch_off, job):
    on = seconds(job)
    with switch_off:
        return on, seconds(job)


if __name__ == "__main__":
    print("| Path | Job | On (s) | Off (s) | Gain |\n|---|---|---|---|---|")
    for path, switch_off, name, job in CASES:
        on, off = np.min([with_and_without(switch_off, job) for _ in range(3)], axis=0)
        print(f"| {path} | {name} | {on:.3f} | {off:.3f} | {off / on:.2f} |", flush=True)
