"""Time the ratio fits and EM against an earlier release, in one run. Prints Markdown tables.

    python benchmarks/against_release.py FOLDER

FOLDER holds that release's `lcd_widgets`. Each version runs in a process of its own, and the two take turns.
A time is the least CPU time of a few turns, averaged over several samples.
"""

import argparse
import contextlib
import importlib
import multiprocessing
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

SAMPLES = {400: 10, 1000: 6, 10**4: 4, 10**5: 2}  # how many are fitted, by their size
RATIO_JOBS = [("active-set", 400), ("active-set", 10**4), ("active-set", 10**5), ("textbook", 1000)]
EM_SIZES = (10**4, 10**5)
EM_ITERATIONS = 10  # the first so many are timed
INSPECTIONS = 6  # of each row, at most


def with_signal(x, count, signal):
    return np.concatenate((signal(x[:count]), x[count:]))


# The reference's parameters, and a way to draw n values
GAUSSIAN = {
    "√n from N(1.5, 1.1²)": (
        {},
        lambda rng, n: with_signal(rng.normal(size=n), int(n**0.5), lambda z: 1.5 + 1.1 * z),
    ),
    "noise alone": ({}, lambda rng, n: rng.normal(size=n)),
    "20% three times as wide": ({}, lambda rng, n: with_signal(rng.normal(size=n), n // 5, lambda z: 3 * z)),
    "t₃": ({}, lambda rng, n: rng.standard_t(3, n)),
}
CHI_SQUARED = {"shape": 0.5, "rate": 0.5}
GAMMA = {
    "χ²₁, 15% doubled": (
        CHI_SQUARED,
        lambda rng, n: with_signal(rng.chisquare(1, n), 15 * n // 100, lambda x: 2 * x),
    ),
    "χ²₁ alone": (CHI_SQUARED, lambda rng, n: rng.chisquare(1, n)),
    "Gamma(3), 20% tripled": (
        {"shape": 3},
        lambda rng, n: with_signal(rng.gamma(3, size=n), n // 5, lambda x: 3 * x),
    ),
    "Lomax(4) against the exponential": ({"shape": 1}, lambda rng, n: 4 * rng.pareto(4, n)),
}
MODELS = {"gaussian": GAUSSIAN, "gamma": GAMMA}
EVENT_TIMES = {
    "Gamma(3)": lambda rng, n: rng.gamma(3, size=n),
    "Weibull(1.5)": lambda rng, n: 3 * rng.weibull(1.5, n),
    "normal": lambda rng, n: np.abs(rng.normal(4, 1, n)),
}


def package():
    """The version that this process was started for."""
    return importlib.import_module("lcd_widgets")


def use(folder):
    sys.path.insert(0, str(folder))
    if Path(package().__file__).parents[1] != folder:
        raise SystemExit(f"{folder} holds no lcd_widgets.")


def ratio_fit(model, shape, method, n):
    """Seconds for one fit."""
    parameters, draw = MODELS[model][shape]
    fit = getattr(package(), f"fit_{model}_ratio")
    samples = [draw(np.random.default_rng(seed), n) for seed in range(SAMPLES[n])]
    start = time.process_time()
    for x in samples:
        fit(x, method=method, **parameters)
    return (time.process_time() - start) / len(samples)


def em_fit(example):
    """Seconds for the whole fit."""
    data = package().example(example)
    start = time.process_time()
    package().fit_censored(data["left"], data["right"], method="em")
    return time.process_time() - start


def inspected(times, rng):
    """Each time is seen only between two inspections of a Poisson process, or after the last one."""
    n = len(times)
    visits = np.c_[np.zeros(n), rng.exponential(size=(n, INSPECTIONS)).cumsum(axis=1), np.full(n, np.inf)]
    after = (visits < times[:, None]).sum(axis=1)
    return visits[np.arange(n), after - 1], visits[np.arange(n), after]


class EnoughError(Exception):
    """Ends a fit whose first iterations have been timed."""


def em_iteration(shape, n):
    """Seconds for one iteration, without the work before the first."""
    rng = np.random.default_rng(0)
    left, right = inspected(EVENT_TIMES[shape](rng, n), rng)
    package()
    em = sys.modules.get("lcd_widgets.solver.censored.em") or sys.modules["lcd_widgets.solver.em"]
    iterate = em.iterate
    starts = []

    def timed(setting):
        for step in iterate(setting):
            if step.kind == "expect":
                starts.append(time.process_time())
            if len(starts) > EM_ITERATIONS:
                raise EnoughError
            yield step

    em.iterate = timed
    try:
        with contextlib.suppress(EnoughError):
            package().fit_censored(left, right, method="em")
    finally:
        em.iterate = iterate
    return np.diff(starts).mean()


def span(values, unit=""):
    low, high = (f"{value:.3g}" if value < 100 else f"{value:,.0f}" for value in (min(values), max(values)))
    return f"{low}{unit}" if low == high else f"{low} to {high}{unit}"


def print_row(job, times):
    """`times` has a line for each shape: the release's seconds, and ours."""
    then, now = 1000 * np.transpose(times)
    print(f"| {job} | {span(then)} | {span(now)} | {span((then / now).round(1), '×')} |", flush=True)


def report(measure):
    print("| Job | Release, ms | Now, ms | Faster by |\n|---|---|---|---|")
    for method, n in RATIO_JOBS:
        for model, shapes in MODELS.items():
            times = [measure(ratio_fit, model, shape, method, n) for shape in shapes]
            print_row(f"`fit_{model}_ratio`, {method}, n = {n:,}", times)
    for example in ("breast_cosmesis", "ovarian"):
        print_row(f"EM on `{example}`", [measure(em_fit, example)])
    by_size = np.array([[measure(em_iteration, shape, n) for shape in EVENT_TIMES] for n in EM_SIZES])
    for n, times in zip(EM_SIZES, by_size, strict=True):
        print_row(f"An EM iteration, {n:,} rows", times)
    then, now = (by_size[1] / by_size[0]).round(1).T
    print("\n| Growth | Release | Now |\n|---|---|---|")
    print(
        f"| An EM iteration, {EM_SIZES[0]:,} to {EM_SIZES[1]:,} rows | {span(then, '×')} | {span(now, '×')} |"
    )


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("release", type=Path, help="the folder that holds the release's lcd_widgets")
    parser.add_argument("--turns", type=int, default=3, help="how often each job is timed")
    arguments = parser.parse_args()
    if not (arguments.release / "lcd_widgets").is_dir():
        parser.error(f"{arguments.release} holds no lcd_widgets")
    fresh = multiprocessing.get_context("spawn")
    with (
        ProcessPoolExecutor(1, fresh, use, (arguments.release.resolve(),)) as then,
        ProcessPoolExecutor(1, fresh, use, (Path(__file__).resolve().parents[1],)) as now,
    ):

        def measure(*job):
            turns = [[pool.submit(*job).result() for pool in (then, now)] for _ in range(arguments.turns)]
            return np.min(turns, axis=0)

        report(measure)


if __name__ == "__main__":
    main()
