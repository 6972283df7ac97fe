"""How often plain samples are cautioned, and how often an interval that misses by far is.

python benchmarks/needless_cautions.py [samples of each shape, size and kind]

The cautions are: the data contradict an interval; a heap at an extreme is a limit; a mixture has a heap. Plain
samples are log-concave, and each is asked for 5 quantiles, the cdf at 50 places and a restricted mean. An interval
misses by far if the truth lies more than its own width outside it.
"""

import sys
from collections import Counter

import numpy as np
from scipy import stats

import lcd_widgets as lcd
from lcd_widgets.fits.fit import solution_of
from lcd_widgets.inference.models.record import NoIntervalError
from lcd_widgets.notes import collected
from lcd_widgets.solver.mixture.heap import largest_heap

PLAIN = [stats.norm(10), stats.expon(), stats.uniform(), stats.gamma(2), stats.laplace(20)]
WRONG = [stats.lomax(1), stats.lomax(2), stats.lognorm(1.5), stats.weibull_min(0.5)]
SIZES = (10, 30, 100, 500, 5000)
KINDS = ("exact", "rounded", "censored", "late entry")
LEVELS = np.array([0.05, 0.25, 0.5, 0.75, 0.95])


def fitted(law, n, kind, rng):
    """Rounding is to a tenth of a standard deviation, and the fit is not told of it."""
    x = law.rvs(4 * n, random_state=rng)
    if kind == "exact":
        return lcd.fit_log_concave(x[:n])
    if kind == "rounded":
        step = law.std() / 10
        return lcd.fit_log_concave(np.round(x[:n] / step) * step)
    if kind == "censored":
        end = law.ppf(rng.uniform(0.3, 1, n))
        return lcd.fit_censored(np.minimum(x[:n], end), event=x[:n] <= end)
    entry = np.where(rng.random(4 * n) < 0.3, 0, law.ppf(rng.uniform(0, 0.6, 4 * n)))
    x, entry = x[x > entry][:n], entry[x > entry][:n]
    end = law.ppf(rng.uniform(0.6, 1, n))
    return lcd.fit_censored(np.minimum(x, end), event=x <= end, entry=entry)


def asked(fit, what, x):
    """The interval, and whether it is said to be contradicted."""
    with collected() as notes:
        try:
            interval = lcd.confidence_interval(fit, what, x)
        except NoIntervalError:
            return None, False
    return interval, any("contradict" in note for note in notes)


def has_limit(fit):
    """A heap takes three equal values, so the check is run only if an extreme has as many."""
    rows = solution_of(fit).observations
    extremes = (rows.left == rows.right) & np.isin(rows.left, [rows.left.min(), rows.left.max()])
    if not (fit.n * rows.weights[extremes] > 2.5).any():
        return False
    findings = lcd.check(fit, n_resamples=199, rng=0).findings
    return any(each.kind == "heap" and each.low in rows.left[extremes] for each in findings)


def plain(repeats, rng):
    print("plain samples: kind, n, samples, contradicted, limit, mixture's heap")
    for kind in KINDS:
        for n in SIZES:
            tally = Counter()
            for law in PLAIN * repeats:
                try:
                    with collected():
                        fit = fitted(law, n, kind, rng)
                except ValueError:  # a few small censored samples have no estimate
                    continue
                places = law.ppf(np.linspace(0.005, 0.995, 50))
                questions = ("ppf", LEVELS), ("cdf", places), ("restricted_mean", law.median())
                tally["samples"] += 1
                tally["contradicted"] += any(asked(fit, *question)[1] for question in questions)
                tally["limit"] += has_limit(fit)
                if kind in ("exact", "rounded"):
                    tally["heap"] += largest_heap(solution_of(fit).data, n) is not None
            counts = (tally[name] for name in ("samples", "contradicted", "limit", "heap"))
            print(f"{kind:12}{n:6}", *(f"{count:6}" for count in counts), flush=True)


def wrong(repeats, rng):
    print("heavy tails: kind, n, quantiles' intervals that miss by far, of which warned")
    for kind in ("exact", "censored"):
        for n in (100, 400, 2000):
            missed = warned = 0
            for law in WRONG * repeats:
                with collected():
                    fit = fitted(law, n, kind, rng)
                for level in LEVELS:
                    (low, high), is_warned = asked(fit, "ppf", level)
                    if max(low - law.ppf(level), law.ppf(level) - high) > high - low:
                        missed, warned = missed + 1, warned + is_warned
            print(f"{kind:12}{n:6}{missed:7}{warned:7}", flush=True)


if __name__ == "__main__":
    repeats = int(sys.argv[1]) if len(sys.argv) > 1 else 20
    plain(repeats, np.random.default_rng(0))
    wrong(repeats, np.random.default_rng(1))
