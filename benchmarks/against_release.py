"""Is any job slower in this checkout than in another folder? Prints a Markdown table.

    python benchmarks/against_release.py FOLDER [WORD ...]

FOLDER holds another `lcd_widgets`. With words, only the jobs whose names have one of them are timed.
Each version runs in a process of its own, and the two take turns. A time is the least CPU time of those turns.
The jobs use only the public functions and the command line, so the two may be laid out differently.
"""

import argparse
import contextlib
import functools
import importlib
import io
import multiprocessing
import sys
import tempfile
import time
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np

TOLERATED = 1.1  # a greater ratio of the times is marked
ROUND = 0.02  # seconds for which a turn repeats its job, since the processor's clock may tick slowly
SMALL, SMALL_SAMPLES = 100, 4  # the path of a small fit varies so much that we average over several
RESAMPLES = {"n_resamples": 199, "rng": 0}


def values(rng, n):
    return (rng.gamma(3, size=n),)


def two_samples(rng, n):
    return values(rng, n) + values(rng, n)


def signal(rng, n):
    return (rng.normal(size=n) + 2 * (np.arange(n) < n / 5),)


def inflated(rng, n):
    return (rng.gamma(3, size=n) * np.where(np.arange(n) < n / 5, 3, 1),)


def two_humps(rng, n):
    return (rng.normal(size=n) + 4 * (np.arange(n) < n / 3),)


def right_censored(rng, n):
    x = rng.gamma(3, size=n)
    limit = rng.uniform(0, 12, n)
    return np.minimum(x, limit), np.where(x <= limit, x, np.inf)


def intervals(rng, n):
    x = rng.gamma(3, size=n)
    return np.maximum(x - rng.exponential(size=n), 0), x + rng.exponential(size=n)


def csv_file(rng, n):
    """The file lasts as long as the object does."""
    folder = tempfile.TemporaryDirectory()
    table = np.c_[np.arange(n), rng.gamma(3, size=n)]
    np.savetxt(Path(folder.name, "data.csv"), table, "%d,%.6f", header="id,x", comments="")
    return (folder,)


def fit_file(_, folder):
    command_line = importlib.import_module("lcd_widgets.cli")
    printed = io.StringIO()
    with contextlib.redirect_stdout(printed), contextlib.redirect_stderr(printed):
        if command_line.main(["fit", str(Path(folder.name, "data.csv")), "--column", "x"]):
            raise RuntimeError(printed.getvalue())


# A job's sizes, a way to draw its data, and what it does with the package and those data
JOBS = {
    "log-concave fit": ((25, 100, 1000, 10**5), values, lambda lcd, x: lcd.fit_log_concave(x)),
    "Gaussian ratio fit": ((25, 100, 10**5), signal, lambda lcd, x: lcd.fit_gaussian_ratio(x)),
    "gamma ratio fit": ((25, 100, 10**5), inflated, lambda lcd, x: lcd.fit_gamma_ratio(x, shape=3)),
    "textbook ratio fit": ((1000,), signal, lambda lcd, x: lcd.fit_gaussian_ratio(x, method="textbook")),
    "mixture fit": ((25, 100, 10**4), two_humps, lambda lcd, x: lcd.fit_mixture(x)),
    "right-censored fit": ((25, 100, 10**4), right_censored, lambda lcd, *ends: lcd.fit_censored(*ends)),
    "interval-censored fit": ((25, 100, 10**4), intervals, lambda lcd, *ends: lcd.fit_censored(*ends)),
    "EM fit": ((200,), right_censored, lambda lcd, *ends: lcd.fit_censored(*ends, method="em")),
    "bootstrap": ((100,), values, lambda lcd, x: lcd.bootstrap(lcd.fit_log_concave(x), **RESAMPLES)),
    "log-concavity test": ((100,), values, lambda lcd, x: lcd.log_concavity_test(x, **RESAMPLES)),
    "two-sample test": ((100,), two_samples, lambda lcd, x, y: lcd.two_sample_test(x, y, **RESAMPLES)),
    "check": ((200,), values, lambda lcd, x: lcd.check(lcd.fit_log_concave(x), rng=0)),
    "CSV file, read and fitted": ((100, 10**5), csv_file, fit_file),
}


def use(folder):
    """Make this process run the package in that folder."""
    sys.path.insert(0, str(folder))
    if Path(importlib.import_module("lcd_widgets").__file__).parents[1] != folder:
        raise SystemExit(f"{folder} holds no lcd_widgets.")
    warnings.simplefilter("ignore")


@functools.lru_cache(maxsize=1)
def samples(draw, n):
    return [draw(np.random.default_rng(seed), n) for seed in range(SMALL_SAMPLES if n <= SMALL else 1)]


def milliseconds(name, n):
    """One turn: the job's average time for a sample."""
    _, draw, job = JOBS[name]
    lcd = importlib.import_module("lcd_widgets")
    drawn = samples(draw, n)
    calls = 0
    start = time.process_time()
    while time.process_time() - start < ROUND:
        for sample in drawn:
            job(lcd, *sample)
        calls += len(drawn)
    return 1000 * (time.process_time() - start) / calls


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", type=Path, help="the folder that holds the other lcd_widgets")
    parser.add_argument("words", nargs="*", metavar="WORD", help='such as "censored" or "CSV"')
    parser.add_argument("--turns", type=int, default=5, help="how often each job is timed")
    options = parser.parse_args()
    if not (options.folder / "lcd_widgets").is_dir():
        parser.error(f"{options.folder} holds no lcd_widgets")
    names = [name for name in JOBS if not options.words or any(word in name for word in options.words)]
    if not names:
        parser.error(f"No job has such a name. The jobs are: {'; '.join(JOBS)}.")
    fresh = multiprocessing.get_context("spawn")
    with (
        ProcessPoolExecutor(1, fresh, use, (options.folder.resolve(),)) as other,
        ProcessPoolExecutor(1, fresh, use, (Path(__file__).resolve().parents[1],)) as ours,
    ):
        print("| Job | n | There, ms | Here, ms | Here / there |\n|---|---|---|---|---|")
        for name in names:
            sizes, _, _ = JOBS[name]
            for n in sizes:
                turns = [
                    [version.submit(milliseconds, name, n).result() for version in (other, ours)]
                    for _ in range(options.turns)
                ]
                there, here = np.min(turns, axis=0)
                mark = ", slower" if here > TOLERATED * there else ""
                print(f"| {name} | {n:,} | {there:.3f} | {here:.3f} | {here / there:.2f}{mark} |", flush=True)


if __name__ == "__main__":
    main()
