"""Time the fits of censored data, beside the exact fit and a sort of as many values.

Times are of the processor, for the whole call and its log-likelihood. Prints a Markdown table, with the range over
the shapes, and for large samples also over fits with and without cure.
"""

import argparse
import time
import tracemalloc
from functools import partial

import numpy as np

import lcd_widgets as lcd

SHAPES = {
    "normal": lambda rng, n: rng.normal(5, 1, n),
    "gamma": lambda rng, n: rng.gamma(3, size=n),
    "Weibull": lambda rng, n: 3 * rng.weibull(1.5, n),
}
CURED = 0.3  # the share of subjects, in a sample with cure
SMALL, SMALL_SAMPLES = 100, 10  # the path of a small fit varies so much that we average over several
LARGE = 10**5  # the size that is held against the exact fit and the sort


def right_censored(rng, x):
    limit = rng.uniform(0, 12, len(x))
    return np.minimum(x, limit), np.where(x <= limit, x, np.inf)


def intervals(rng, x):
    """Between the inspections of a Poisson process that starts at zero. The cured have ten of them."""
    before, after = rng.exponential(size=(2, len(x)))
    return np.where(x < np.inf, np.maximum(x - before, 0), rng.gamma(10, size=len(x))), x + after


def inspected_once(rng, x):
    visit = rng.uniform(0, 8, len(x))
    return np.where(x <= visit, 0, visit), np.where(x <= visit, visit, np.inf)


SCHEMES = {
    "right-censored rows": right_censored,
    "intervals": intervals,
    "single inspections": inspected_once,
}


def fitter(scheme, shape, n, cure, seed=0):
    """A function that fits one sample."""
    rng = np.random.default_rng(seed)
    x = SHAPES[shape](rng, n)
    if cure:
        x[rng.random(n) < CURED] = np.inf
    left, right = SCHEMES[scheme](rng, x)
    return lambda: lcd.fit_censored(left, right, cure=cure).log_likelihood


def seconds(fit):
    """The best of three runs, or of fewer once they have taken two seconds."""
    times = []
    while len(times) < 3 and sum(times) < 2:
        start = time.process_time()
        fit()
        times.append(time.process_time() - start)
    return min(times)


def timed(scheme, shape, n, cure=False):
    seeds = range(SMALL_SAMPLES if n == SMALL else 1)
    return float(np.mean([seconds(fitter(scheme, shape, n, cure, seed)) for seed in seeds]))


def peak_bytes(fit):
    tracemalloc.start()
    fit()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def show(job, values, unit):
    low, high = (f"{float(f'{value:.3g}'):,g}" for value in (np.min(values), np.max(values)))
    print(f"| {job} | {low} to {high}{unit} |", flush=True)


def small_fits(scheme):
    for n in (SMALL, 10 * SMALL):
        show(f"{n:,} {scheme}", [1000 * timed(scheme, shape, n) for shape in SHAPES], " ms")


def em_fit(example):
    data = lcd.example(example)
    for method in ("accelerated", "em"):
        taken = seconds(partial(lcd.fit_censored, data["left"], data["right"], method=method))
        print(f"| `{example}`, {method} | {1000 * taken:.3g} ms |")


def yardsticks(shape):
    """Seconds to fit and to sort the times of a large sample, were they all known exactly."""
    x = SHAPES[shape](np.random.default_rng(0), LARGE)
    return seconds(lambda: lcd.fit_log_concave(x).log_likelihood), seconds(lambda: np.sort(x))


def large_fits(scheme, million):
    cases = [(shape, cure) for shape in SHAPES for cure in (False, True)]

    def times(n):
        return np.array([timed(scheme, shape, n, cure) for shape, cure in cases])

    large = times(LARGE)
    exact, sort = np.transpose([yardsticks(shape) for shape, _ in cases])
    show(f"10⁵ {scheme}", large, " s")
    show("the same, in exact fits of 10⁵ values", large / exact, "×")
    show("the same, in sorts of 10⁵ values", large / sort, "×")
    show("the time from 10⁴ to 10⁵", large / times(LARGE // 10), "×")
    if million:
        show("the time from 10⁵ to 10⁶", times(10 * LARGE) / large, "×")
    memory = peak_bytes(fitter(scheme, "gamma", LARGE, False)) / LARGE
    print(f"| peak memory for a row (gamma) | {memory:.0f} bytes |")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--million", action="store_true", help="fit 10⁶ rows too, which takes minutes")
    options = parser.parse_args()
    print("| Job | Range |\n|---|---|")
    for scheme in SCHEMES:
        small_fits(scheme)
    em_fit("breast_cosmesis")
    for scheme in ("right-censored rows", "intervals"):
        large_fits(scheme, options.million)


if __name__ == "__main__":
    main()
