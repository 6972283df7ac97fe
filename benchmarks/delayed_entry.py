"""Fits with delayed entry: whether they converge and reach a parametric floor, their error, and their cost.

The floor and the product-limit curve are computed here, without the package. Prints Markdown tables.
"""

import argparse
import time
import tracemalloc
import warnings

import numpy as np
from scipy import optimize, stats

import lcd_widgets as lcd

LAWS = {
    "Weibull(2)": stats.weibull_min(2),
    "Gamma(3)": stats.gamma(3),
    "exponential": stats.expon(),
    "lognormal(0.5), not log-concave": stats.lognorm(0.5),
}


def cohort(law, n, rng, visits=False):
    """Entries up to the law's 80% point, and about a quarter censored. With visits, events are intervals."""
    entry = rng.uniform(0, law.ppf(0.8), n)
    value, stop = law.isf(rng.random(n) * law.sf(entry)), entry + rng.exponential(4 * law.std(), n)
    left, right = np.minimum(value, stop), np.where(value <= stop, value, np.inf)
    if visits:
        step = law.std() / 2
        left = entry + (left - entry) // step * step
        right = np.where(right < np.inf, left + step, np.inf)
    return left, right, entry


def floor(left, right, entry):
    """The mean conditional log-likelihood of the best log-concave Weibull law."""

    def loss(parameters):
        shape, scale = 1 + parameters[0] ** 2, np.exp(parameters[1])
        low, high, start = ((end / scale) ** shape for end in (left, right, entry))
        with np.errstate(all="ignore"):
            beyond_left = np.where(left == right, shape * low / left, -np.expm1(low - high))
            return -np.mean(np.log(beyond_left) - low + start)

    return -optimize.minimize(loss, [0.5, np.log(left.mean())], method="Nelder-Mead").fun


def product_limit(left, right, entry, t):
    events = np.sort(left[left == right])
    at_risk = ((entry[:, None] < events) & (events <= left[:, None])).sum(axis=0)
    return np.append(1, np.cumprod(1 - 1 / at_risk))[events.searchsorted(t, "right")]


def judged(law, rng):
    left, right, entry = cohort(law, 150, rng)
    t = np.linspace(entry.min(), law.ppf(0.95), 400)
    truth = law.sf(t) / law.sf(entry.min())
    fit = lcd.fit_censored(left, right, entry=entry)
    curves = fit.sf(t), product_limit(left, right, entry, t), lcd.fit_censored(left, right).sf(t)
    rows = cohort(law, 150, rng, visits=True)
    visited = lcd.fit_censored(*rows[:2], entry=rows[2])
    return (
        int(fit.converged) + visited.converged,
        int(fit.log_likelihood >= floor(left, right, entry)) + (visited.log_likelihood >= floor(*rows)),
        *(np.abs(curve - truth).max() for curve in curves),
    )


def accuracy(samples):
    print(
        "| Law, n = 150 | Fits | Converged | At their floor | Largest error | Product-limit | Ignoring entry |"
    )
    print("|---|---|---|---|---|---|---|")
    for name, law in LAWS.items():
        rng = np.random.default_rng(0)
        converged, at_floor, *errors = np.array([judged(law, rng) for _ in range(samples)]).T
        means = " | ".join(f"{error.mean():.3f}" for error in errors)
        print(f"| {name} | {2 * samples} | {converged.sum():.0f} | {at_floor.sum():.0f} | {means} |")


def spent(left, right, entry):
    """Seconds, and the peak of memory in MB."""
    start = time.process_time()
    lcd.fit_censored(left, right, entry=entry)
    seconds = time.process_time() - start
    tracemalloc.start()
    lcd.fit_censored(left, right, entry=entry)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return seconds, peak / 1e6


def cost(sizes):
    print(
        "\n| Rows, over the four laws | n | Seconds | Without entry | MB | Without entry | Worst ratio of times |"
    )
    print("|---|---|---|---|---|---|---|")
    for visits in (False, True):
        for n in sizes:
            rng = np.random.default_rng(n)
            cohorts = [cohort(law, n, rng, visits) for law in LAWS.values()]
            late = np.array([spent(*rows) for rows in cohorts])
            plain = np.array([spent(*rows[:2], None) for rows in cohorts])
            (seconds, memory), (plain_seconds, plain_memory) = late.mean(axis=0), plain.mean(axis=0)
            print(
                f"| {'visits' if visits else 'events'} | {n:,} | {seconds:.3f} | {plain_seconds:.3f} | {memory:.1f} | "
                f"{plain_memory:.1f} | {(late / plain)[:, 0].max():.1f} |",
                flush=True,
            )


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=100, help="of each law")
    parser.add_argument("--sizes", type=int, nargs="*", default=[1000, 10_000, 100_000])
    options = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    if options.samples:
        accuracy(options.samples)
    cost(options.sizes)
