"""Censored fits on the designs that people have, each judged against its best parametric log-concave fit.

The floors are computed by SciPy alone. Prints a Markdown table, and any set that fails.
"""

import argparse
import sys
import time
import warnings
from pathlib import Path

import numpy as np

import lcd_widgets as lcd

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
from field_designs import DESIGNS, SLACK, drawn, floor, total_log_likelihood


def judged(name, seed, method):
    """Whether it converged, its total log-likelihood over the floor, and its seconds."""
    rows, cure = drawn(name, seed)
    start = time.process_time()
    fit = lcd.fit_censored(*rows, cure=cure, method=method)
    seconds = time.process_time() - start
    return (
        fit.converged,
        total_log_likelihood(fit.logpdf, fit.logcdf, fit.logsf, *rows) - floor(*rows, cure),
        seconds,
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sets", type=int, default=100, help="of each design")
    parser.add_argument("--method", default="accelerated")
    options = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    print(
        "| Design | Sets | Converged | At their floor | Median, s | Slowest, s |\n|---|---|---|---|---|---|"
    )
    for name in DESIGNS:
        converged, margin, seconds = np.array(
            [judged(name, seed, options.method) for seed in range(options.sets)]
        ).T
        print(
            f"| {name} | {options.sets} | {converged.sum():.0f} | {(margin > -SLACK).sum()} | "
            f"{np.median(seconds):.3f} | {seconds.max():.2f} |"
        )
        for seed in np.flatnonzero((converged == 0) | ~(margin > -SLACK)):
            print(
                f"{name}, seed {seed}: converged {converged[seed]:.0f}, margin {margin[seed]:.3g}",
                file=sys.stderr,
            )


if __name__ == "__main__":
    main()
