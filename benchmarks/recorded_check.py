"""How often `check` raises a false alarm, and how often it finds two groups, for data with entry or rounding.

The check stops early on most samples, and so takes about 45 of its 199 resamples on average.
"""

import argparse
import time
import warnings
import zlib

import numpy as np
from scipy import stats

import lcd_widgets as lcd

SHAPES = {  # each with a mean near one
    "exponential": stats.expon().rvs,
    "Laplace": lambda size, random_state: 1 + stats.laplace(0, 0.3).rvs(size, random_state),
    "uniform": stats.uniform(0, 2).rvs,
    "Gamma(3)": stats.gamma(3, scale=1 / 3).rvs,
    "two groups": lambda size, random_state: (
        random_state.choice([0.7, 1.9], size) + random_state.normal(0, 0.2, size)
    ),
}
STEP = 0.25


def entrants(draw, n, rng, cure=0.0):
    """The times and entries of n rows that lived to enter, between 0 and 1."""
    x, entry = draw(size=20 * n, random_state=rng), rng.uniform(0, 1, 20 * n)
    x[rng.random(len(x)) < cure] = np.inf
    seen = np.flatnonzero(x > entry)[:n]
    return x[seen], entry[seen]


def up(x):
    return STEP * np.ceil(x / STEP)


def down(x):
    return STEP * np.floor(x / STEP)


def rounded(draw, n, rng):
    return lcd.fit_censored(up(draw(size=n, random_state=rng)), rounded="up", resolution=STEP)


def rounded_and_censored(draw, n, rng):
    """Some drop out, and the study ends on a point of the grid."""
    x, limit = draw(size=n, random_state=rng), np.minimum(rng.uniform(0, 5, n), 2.25)
    return lcd.fit_censored(up(np.minimum(x, limit)), event=x <= limit, rounded="up", resolution=STEP)


def entry_alone(draw, n, rng):
    x, entry = entrants(draw, n, rng)
    return lcd.fit_censored(x, entry=entry)


def entry_and_censored(draw, n, rng, cure=0.0, record=lambda x: x, record_entry=lambda x: x, **options):
    """Follow-up is counted from entry, so that late entrants are followed to a later age."""
    x, entry = entrants(draw, n, rng, cure)
    limit = entry + rng.uniform(0.5, 2.5, n)
    times = record(np.minimum(x, limit))
    return lcd.fit_censored(times, event=x <= limit, entry=record_entry(entry), cure=cure > 0, **options)


DESIGNS = {
    "rounded": rounded,
    "rounded, censored": rounded_and_censored,
    "entry": entry_alone,
    "entry, censored": entry_and_censored,
    "entry, cure": lambda *given: entry_and_censored(*given, cure=0.3),
    "entry, rounded": lambda *given: entry_and_censored(*given, record=up, rounded="up", resolution=STEP),
    "entry, all tied": lambda *given: entry_and_censored(*given, record=up, record_entry=up),
    "entry, all up": lambda *given: entry_and_censored(
        *given, record=up, record_entry=up, rounded="up", resolution=STEP
    ),
    "entry, all down": lambda *given: entry_and_censored(
        *given, record=down, record_entry=down, rounded="down", resolution=STEP
    ),
}


def rejections(design, shape, options):
    rng = np.random.default_rng([options.seed, zlib.crc32(f"{design} {shape}".encode())])
    fits = (DESIGNS[design](SHAPES[shape], options.n, rng) for _ in range(options.samples))
    return sum(lcd.check(fit, n_resamples=options.resamples, rng=rng).pvalue <= 0.05 for fit in fits)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--designs", nargs="+", choices=DESIGNS, default=list(DESIGNS))
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=list(SHAPES))
    parser.add_argument("--n", type=int, default=200)
    parser.add_argument("--samples", type=int, default=200)
    parser.add_argument("--resamples", type=int, default=199)
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    warnings.simplefilter("ignore")
    for design in options.designs:
        for shape in options.shapes:
            start = time.process_time()
            count = rejections(design, shape, options)
            share, seconds = count / options.samples, time.process_time() - start
            print(
                f"{design:20}{shape:13}{count:4} of {options.samples} {share:6.1%} {seconds:5.1f} s",
                flush=True,
            )


if __name__ == "__main__":
    main()
