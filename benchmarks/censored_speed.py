"""Time the accelerated method for censored data, beside a release on the same rows.

Times are of the processor, for the whole call and its log-likelihood. Prints a Markdown table, with the range over
the shapes, and for large samples also over fits with and without cure.
"""

import argparse
import json
import os
import subprocess
import sys
import time
import tracemalloc
from pathlib import Path

import numpy as np

import lcd_widgets as lcd

SHAPES = {
    "normal": lambda rng, n: rng.normal(5, 1, n),
    "gamma": lambda rng, n: rng.gamma(3, size=n),
    "Weibull": lambda rng, n: 3 * rng.weibull(1.5, n),
}
CURED = 0.3  # the share of subjects, in a sample with cure
SMALL, SMALL_SAMPLES = 100, 10  # the path of a small fit varies so much that we average over several
LARGE = 10**5  # the size that is held against the exact fit and the release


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
    if scheme is None:
        return lambda: lcd.fit_log_concave(x).log_likelihood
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


def timed(scheme, shape, n, cure):
    seeds = range(SMALL_SAMPLES if n == SMALL else 1)
    return float(np.mean([seconds(fitter(scheme, shape, n, cure, seed)) for seed in seeds]))


def timed_in(release, *job):
    """The same, in a process that has the release in place of the package."""
    command = [sys.executable, __file__, str(release), "--job", json.dumps(job)]
    return float(subprocess.check_output(command, env={**os.environ, "PYTHONPATH": str(release)}))


def peak_bytes(fit):
    tracemalloc.start()
    fit()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak


def show(job, values, unit):
    low, high = (f"{float(f'{value:.3g}'):,g}" for value in (np.min(values), np.max(values)))
    print(f"| {job} | {low} to {high}{unit} |", flush=True)


def small_fits(release, scheme):
    jobs = [(scheme, shape, SMALL, False) for shape in SHAPES]
    now, then = np.transpose([(timed(*job), timed_in(release, *job)) for job in jobs])
    show(f"{SMALL} {scheme}", 1000 * now, " ms")
    show("the same, speed against the release", then / now, "×")


def large_fits(release, scheme):
    cases = [(shape, cure) for shape in SHAPES for cure in (False, True)]
    sizes = (LARGE // 10, LARGE, 10 * LARGE)
    times = [
        [timed(None, shape, LARGE, cure), *(timed(scheme, shape, n, cure) for n in sizes)]
        for shape, cure in cases
    ]
    exact, fewer, now, more = np.transpose(times)
    show(f"10⁵ {scheme}", now, " s")
    show("the same, in exact fits of 10⁵ values", now / exact, "×")
    show("the time from 10⁴ to 10⁵", now / fewer, "×")
    show("the time from 10⁵ to 10⁶", more / now, "×")
    memory = [peak_bytes(fitter(scheme, "gamma", n, False)) / n for n in sizes[1:]]
    print(f"| peak memory for a row, at 10⁵ and 10⁶ (gamma) | {memory[0]:.0f} and {memory[1]:.0f} bytes |")
    then = [timed_in(release, scheme, shape, LARGE, cure) for shape, cure in cases]
    show("speed at 10⁵ against the release", then / now, "×")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", type=Path, help="a folder that holds the release's lcd_widgets")
    parser.add_argument("--small", action="store_true", help="leave out the large fits, which take minutes")
    parser.add_argument("--job", type=json.loads, help="print only the seconds for [scheme, shape, n, cure]")
    options = parser.parse_args()
    if options.job:
        print(timed(*options.job))
        return
    if not (options.release / "lcd_widgets").is_dir():
        parser.error(f"There is no lcd_widgets in {options.release}.")
    print("| Job | Range |\n|---|---|")
    for scheme in SCHEMES:
        small_fits(options.release.resolve(), scheme)
    if not options.small:
        for scheme in ("right-censored rows", "intervals"):
            large_fits(options.release.resolve(), scheme)


if __name__ == "__main__":
    main()
