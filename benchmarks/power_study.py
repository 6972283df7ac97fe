"""The power study of Dümbgen and Rufibach (2011), settings 1 to 3: samples of 20 and 25, level 5%.

Prints the share of rejections for the plain and smoothed log-concave tests and for Kolmogorov–Smirnov.
The results do not depend on where the work runs.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from scipy import stats

import lcd_widgets as lcd

SHIFTS, SHAPES = [0, 0.5, 1, 1.5, 2], [1, 1.5, 2, 2.5, 3]
SETTINGS = {
    "N(0, 1) against N(μ, 1)": ("μ", SHIFTS, stats.norm(), stats.norm),
    "Gamma(2) against Gamma(2) + μ": ("μ", SHIFTS, stats.gamma(2), partial(stats.gamma, 2)),
    "Gamma(2) against Gamma(τ)": ("τ", SHAPES, stats.gamma(2), stats.gamma),
}
TESTS = {"log-concave": "o-", "smoothed": "s--", "Kolmogorov–Smirnov": "^:"}
BATCH = 10


def rejections(job):
    first, second, permutations, seed = job
    rng, count = np.random.default_rng(seed), np.zeros(len(TESTS))
    for _ in range(BATCH):
        x, y = first.rvs(20, rng), second.rvs(25, rng)
        tests = [
            lcd.two_sample_test(x, y, smooth=smooth, n_resamples=permutations, rng=rng)
            for smooth in (False, True)
        ]
        count += [test.pvalue <= 0.05 for test in (*tests, stats.ks_2samp(x, y))]
    return count


def run_all(jobs, options):
    if options.dask is None:
        with ProcessPoolExecutor(options.workers) as pool:
            return list(pool.map(rejections, jobs))
    from dask.distributed import Client

    local = {
        "n_workers": options.workers,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with Client(**local) if options.dask == "local" else Client(options.dask) as client:
        return client.gather(client.map(rejections, jobs))


def plot(power, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(10, 3.3), layout="constrained")
    for axes, (title, (symbol, values, _, _)), shares in zip(
        figure.subplots(1, 3, sharey=True), SETTINGS.items(), power, strict=True
    ):
        for (name, style), colour, share in zip(
            TESTS.items(), ("#0a7ac2", "#a64fc4", "#555"), shares.T, strict=True
        ):
            axes.plot(values, share, style, color=colour, label=name)
        axes.axhline(0.05, color="#aaa", linewidth=1)
        axes.set(title=title, xlabel=symbol)
    figure.axes[0].set(ylabel="share rejected", ylim=(0, 1.03))
    figure.axes[0].legend(frameon=False, loc="lower right")
    figure.savefig(path, dpi=100)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--full", action="store_true", help="the paper's size: 1,000 runs of 999 permutations"
    )
    parser.add_argument("--runs", type=int, default=200, help=f"a multiple of {BATCH}")
    parser.add_argument("--workers", type=int, help="local processes; default: one a core")
    parser.add_argument(
        "--dask", metavar="ADDRESS", help='a Dask scheduler, or "local" to start a cluster here'
    )
    parser.add_argument("--plot", metavar="FILE")
    options = parser.parse_args()
    batches, permutations = (1000 // BATCH, 999) if options.full else (max(options.runs // BATCH, 1), 99)
    jobs = [
        (first, second(value), permutations, [setting, position, batch])
        for setting, (_, values, first, second) in enumerate(SETTINGS.values())
        for position, value in enumerate(values)
        for batch in range(batches)
    ]
    power = np.reshape(run_all(jobs, options), (len(SETTINGS), -1, batches, len(TESTS))).mean(axis=2) / BATCH
    for (title, (symbol, values, _, _)), shares in zip(SETTINGS.items(), power, strict=True):
        print(f"{title}; {symbol} = {values}")
        for name, share in zip(TESTS, shares.T, strict=True):
            print(f"  {name:20}", *(f"{value:.3f}" for value in share))
    if options.plot:
        plot(power, options.plot)


if __name__ == "__main__":
    main()
