"""How often the check raises a false alarm or finds a fault, and how often 95% intervals hold the truth.

Prints Markdown tables, of all parts or of those named. Every sample has its own seed.
"""

import argparse
import warnings
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from scipy import integrate, stats

import lcd_widgets as lcd
from lcd_widgets.inference.confidence import limits_of

SIZES = (50, 200, 1000)
LEVELS = np.array([0.02, 0.05, 0.1, 0.25, 0.4, 0.5, 0.6, 0.75, 0.9, 0.95, 0.98])
RESAMPLES = 199

SHAPES = {  # with the mode, if there is just one
    "normal": (stats.norm(), 0),
    "Gamma(2)": (stats.gamma(2), 1),
    "Beta(2, 5)": (stats.beta(2, 5), 0.2),
    "logistic": (stats.logistic(), 0),
    "exponential": (stats.expon(), 0),
    "Laplace": (stats.laplace(), 0),
    "uniform": (stats.uniform(), None),
}
LOG_CONCAVE = {
    **{name: shape.rvs for name, (shape, _) in SHAPES.items() if name not in ("Beta(2, 5)", "logistic")},
    "normal, rounded to one standard deviation": lambda size, random_state: random_state.normal(
        size=size
    ).round(),
    "exponential, rounded down to half its mean": lambda size, random_state: np.floor(
        2 * random_state.exponential(size=size)
    ),
    "exponential, to two significant digits": lambda size, random_state: np.array(
        [float(f"{x:.1e}") for x in random_state.exponential(size=size)]
    ),
}


def replaced(share, rng, plain, odd):
    return np.where(rng.random(len(plain)) < share, odd, plain)


def holed(n, rng):
    x = rng.normal(size=3 * n)
    return x[np.abs(x) > 0.15][:n]


FAULTS = {  # with a place that the strongest finding must touch
    "Gamma(2), with 10% exact zeros": (lambda n, rng: replaced(0.1, rng, rng.gamma(2, size=n), 0), (0, 0)),
    "normal, with 10% in a narrow spike": (
        lambda n, rng: replaced(0.1, rng, rng.normal(size=n), rng.normal(1, 0.03, n)),
        (0.95, 1.05),
    ),
    "normal, with nothing within ±0.15": (holed, (-0.15, 0.15)),
    "two normals, 4 apart": (lambda n, rng: rng.normal(size=n) + 4 * (rng.random(n) < 0.5), (1.5, 2.5)),
    "two normals, 3 apart": (lambda n, rng: rng.normal(size=n) + 3 * (rng.random(n) < 0.5), (1, 2)),
    "Student's t₃": (lambda n, rng: rng.standard_t(3, n), None),
    "lognormal": (lambda n, rng: rng.lognormal(size=n), None),
}


def right_censored(x, rng):
    end = rng.uniform(0, 3, len(x))
    return np.minimum(x, end), np.where(x <= end, x, np.inf)


def rounded_up(x, rng):
    time, end = np.ceil(5 * x), np.ceil(5 * rng.uniform(0, 3, len(x)))
    return np.minimum(time, end) / 5, np.where(time <= end, time / 5, np.inf)


def below_limits(x, rng):
    limit = rng.choice([0.3, 0.6], len(x))
    return np.where(x < limit, -np.inf, x), np.maximum(x, limit)


def binned(x, rng):
    edges = np.array([0, 0.3, 0.6, 0.9, 1.2, 1.6, 2, 3, np.inf])
    cell = np.minimum(edges.searchsorted(x), len(edges) - 1)
    return edges[cell - 1], edges[cell]


def inspected_once(x, rng):
    time = rng.uniform(0, 3, len(x))
    return np.where(x <= time, 0, time), np.where(x <= time, time, np.inf)


def visited(x, rng):
    """Visits are a Poisson process of rate three until time 6."""
    left, right = np.minimum(x, 6) - rng.exponential(1 / 3, len(x)), x + rng.exponential(1 / 3, len(x))
    return np.maximum(left, 0), np.where(right > 6, np.inf, right)


REPEATABLE = {
    "right-censored": right_censored,
    "below two limits": below_limits,
    "bins": binned,
    "one inspection": inspected_once,
}
TESTED = {**REPEATABLE, "right-censored, rounded up": rounded_up}
DESIGNS = {**REPEATABLE, "random visits": visited}
NOT_LOG_CONCAVE = {"Weibull(0.6)": stats.weibull_min(0.6), "two groups": stats.dgamma(6, 1.2, 0.1)}
TIMES = {
    "Weibull(2)": stats.weibull_min(2),
    "exponential": stats.expon(),
    "uniform": stats.uniform(0, 2),
}
SIGNALS = {  # a ratio fit, the null, the signal and its share
    "z-scores, 10% at 3": (lcd.fit_gaussian_ratio, stats.norm(), stats.norm(3), 0.1),
    "z-scores, no signal": (lcd.fit_gaussian_ratio, stats.norm(), stats.norm(), 0),
    "χ²₁, 20% times 6": (
        partial(lcd.fit_gamma_ratio, shape=0.5, rate=0.5),
        stats.chi2(1),
        stats.chi2(1, 0, 6),
        0.2,
    ),
}


def holds(fit, what, x, truth):
    """NaN where the interval is refused."""
    try:
        low, high = lcd.confidence_interval(fit, what, x)
    except ValueError:
        return np.nan * np.asarray(truth)
    return 1.0 * ((low <= truth) & (truth <= high))


def worst_and_mean(shares):
    return f"{100 * shares.min():.0f} / {100 * shares.mean():.0f}"


def percent(share):
    return "–" if np.isnan(share) else f"{100 * share:.1f}".removesuffix(".0")


def table(*header):
    print(f"\n| {' | '.join(header)} |\n{'|---' * len(header)}|")


def row(*cells):
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def alarm(name, n, rng):
    fit = lcd.fit_log_concave(LOG_CONCAVE[name](size=n, random_state=rng))
    return [lcd.check(fit, n_resamples=RESAMPLES, rng=rng).pvalue <= 0.05]


def levels(average):
    """Percent of false alarms at the 5% level."""
    table("Log-concave data", "n = 100", "500")
    for name in LOG_CONCAVE:
        row(name, *(percent(*average(alarm, name, n)) for n in (100, 500)))


def shortfall_alarm(name, rng):
    x = LOG_CONCAVE[name](size=100, random_state=rng)
    return [lcd.log_concavity_test(x, n_resamples=RESAMPLES // 2, rng=rng).pvalue <= 0.05]


def shortfall(average):
    """Percent of false alarms of `log_concavity_test` at the 5% level; n = 100."""
    table("Log-concave data", "Rejected")
    for name in LOG_CONCAVE:
        row(name, percent(*average(shortfall_alarm, name, share=0.5)))


def found(name, n, rng):
    draw, place = FAULTS[name]
    result = lcd.check(lcd.fit_log_concave(draw(n, rng)), n_resamples=RESAMPLES // 2, rng=rng)
    if result.pvalue > 0.05:
        return [False, False]
    first = result.findings[0]
    return [True, first.low <= place[1] and first.high >= place[0] if place else first.kind == "heavy tail"]


def powers(average):
    """Percent rejected at the 5% level / rejected, with the strongest finding in the right place."""
    table("Data", "n = 100", "500")
    for name in FAULTS:
        row(name, *(" / ".join(map(percent, average(found, name, n, share=0.25))) for n in (100, 500)))


def censored_alarm(design, name, rng):
    x = np.abs({**TIMES, **NOT_LOG_CONCAVE}[name].rvs(200, rng))
    fit = lcd.fit_censored(*TESTED[design](x, rng))
    return [lcd.check(fit, n_resamples=RESAMPLES // 2, rng=rng).pvalue <= 0.05]


def censored_tests(average):
    """Percent rejected at the 5% level, of samples of 200 censored rows."""
    table("Rows", *TIMES, *NOT_LOG_CONCAVE)
    for design in TESTED:
        true = (average(censored_alarm, design, name, share=0.25) for name in TIMES)
        false = (average(censored_alarm, design, name, share=0.05) for name in NOT_LOG_CONCAVE)
        row(design, *(percent(*share) for share in (*true, *false)))


def covered(name, n, rng):
    truth, mode = SHAPES[name]
    x, t = truth.rvs(n, rng), truth.ppf(LEVELS)
    fit, below = lcd.fit_log_concave(x), (x[:, None] <= t).sum(axis=0)
    low, high = lcd.confidence_interval(fit, "cdf", t)
    exact = np.nan_to_num(stats.beta.ppf(0.975, below + 1, n - below), nan=1)
    exact -= np.nan_to_num(stats.beta.ppf(0.025, below, n - below + 1))
    return [
        holds(fit, "cdf", t, LEVELS),
        holds(fit, "ppf", LEVELS, t),
        holds(fit, "pdf", t, truth.pdf(t)),
        np.nan if mode is None else holds(fit, "mode", None, mode),
        holds(fit, "mean", None, truth.mean()),
        (high - low).sum() / exact.sum(),
    ]


def intervals(average):
    """Percent covered: at the worst of the quantiles from 2% to 98% / on average."""
    table("Shape", "n", "CDF", "Quantile", "Density", "Mode", "Mean", "CDF's width over Clopper–Pearson's")
    for name in SHAPES:
        for n in SIZES:
            *curves, mode, mean, width = average(covered, name, n, share=2.5)
            row(name, n, *map(worst_and_mean, curves), percent(mode), percent(mean), f"{width:.2f}")


def ratio_alarm(name, decimals, rng):
    function, null, signal, share = SIGNALS[name]
    x = replaced(share, rng, null.rvs(300, rng), signal.rvs(300, rng)).round(decimals)
    return [bool(lcd.check(function(x), n_resamples=RESAMPLES // 2, rng=rng).findings)]


def ratio_levels(average):
    """Percent of samples of 300 with any finding, although the ratio model holds."""
    table("Data", "Exact", "To one decimal")
    for name in SIGNALS:
        row(name, *(percent(*average(ratio_alarm, name, decimals, share=0.25)) for decimals in (15, 1)))


def ratio_covered(name, n, rng):
    function, null, signal, share = SIGNALS[name]
    fit = function(replaced(share, rng, null.rvs(n, rng), signal.rvs(n, rng)))
    t = np.r_[null.ppf(LEVELS[:-2]), signal.ppf([0.5, 0.8])]
    cdf, mean = (
        (1 - share) * null.cdf(t) + share * signal.cdf(t),
        (1 - share) * null.mean() + share * signal.mean(),
    )
    return [holds(fit, "cdf", t, cdf), holds(fit, "ppf", cdf, t), holds(fit, "mean", None, mean)]


def ratio_intervals(average):
    """Percent covered, for ratio fits."""
    table("Data", "n", "CDF", "Quantile", "Mean")
    for name in SIGNALS:
        for n in SIZES:
            *curves, mean = average(ratio_covered, name, n)
            row(name, n, *map(worst_and_mean, curves), percent(mean))


def censored_covered(design, name, n, rng):
    truth = TIMES[name]
    fit, t = lcd.fit_censored(*DESIGNS[design](truth.rvs(n, rng), rng)), truth.ppf(LEVELS)
    low, high = lcd.confidence_interval(fit, "sf", truth.median())
    horizon = min(limits_of(fit).horizon, 6)  # the latest that is offered
    return [
        holds(fit, "sf", t, 1 - LEVELS),
        holds(fit, "ppf", 0.5, truth.median()),
        holds(fit, "restricted_mean", horizon, integrate.quad(truth.sf, 0, horizon)[0]),
        high - low,
    ]


def censored_intervals(average):
    """Percent covered, for censored rows. A dash stands for a refusal."""
    table("Rows", "Times", "n", "Survival", "Median", "Restricted mean", "Survival's width at the median")
    for design in DESIGNS:
        for name in TIMES:
            for n in SIZES:
                survival, median, mean, width = average(censored_covered, design, name, n, share=0.5)
                row(design, name, n, worst_and_mean(survival), percent(median), percent(mean), f"{width:.2f}")


def cure_covered(design, name, cure, n, rng):
    x = replaced(cure, rng, TIMES[name].rvs(n, rng), np.inf)
    fit = lcd.fit_censored(*DESIGNS[design](x, rng), cure=True)
    t = TIMES[name].ppf(LEVELS)
    return [holds(fit, "cure", None, cure), holds(fit, "sf", t, 1 - (1 - cure) * LEVELS)]


def cure_intervals(average):
    """Percent covered, with a cure fraction."""
    table("Rows", "Times", "Cured", "n", "Cure fraction", "Survival")
    for case in (
        ("right-censored", "Weibull(2)", 0.3),
        ("right-censored", "exponential", 0.3),
        ("right-censored", "exponential", 0.0),
        ("right-censored", "Weibull(2)", 0.9),
        ("random visits", "Weibull(2)", 0.3),
    ):
        for n in SIZES:
            cure, survival = average(cure_covered, *case, n, share=0.25)
            row(*case, n, percent(cure), worst_and_mean(survival))


def resampled_covered(name, rng):
    truth = SHAPES[name][0]
    fits, t = (
        lcd.bootstrap(lcd.fit_log_concave(truth.rvs(100, rng)), n_resamples=199, rng=rng),
        truth.ppf(LEVELS),
    )
    bands = (fits.band("cdf", t), LEVELS), (fits.band("pdf", t), truth.pdf(t))
    return [(low <= true) & (true <= high) for (low, high), true in bands]


def bootstrap(average):
    """Percent covered by the bootstrap's percentile bands, for comparison; n = 100."""
    table("Shape", "CDF", "Density")
    for name in ("normal", "exponential"):
        row(name, *map(worst_and_mean, average(resampled_covered, name, share=0.5)))


WEIGHTINGS = {  # the raw mean of x and of y, and their weights, after which both are standard normal
    "lognormal weights in both": (0, 0, lambda x, y, rng: (rng.lognormal(size=30), rng.lognormal(size=90))),
    "lognormal weights in the smaller": (0, 0, lambda x, y, rng: (rng.lognormal(size=30), None)),
    "both moved by 1 and weighted back": (1, 1, lambda x, y, rng: (np.exp(-x), np.exp(-y))),
    "the smaller moved by 0.5 and weighted back": (0.5, 0, lambda x, y, rng: (np.exp(-x / 2), None)),
    "the smaller moved by 1 and weighted back": (1, 0, lambda x, y, rng: (np.exp(-x), None)),
}
PERMUTATIONS = 19  # the fewest that allow a test at 5%; more would add some power


def weighted_rejected(name, shift, rng):
    first, second, weigh = WEIGHTINGS[name]
    x, y = rng.normal(first, 1, 30), rng.normal(second, 1, 90)
    result = lcd.two_sample_test(x, y + shift, weights=weigh(x, y, rng), n_resamples=PERMUTATIONS, rng=rng)
    return [result.pvalue <= 0.05]


def weighted_pairs(average):
    """Percent rejected at the 5% level, of weighted normal samples of 30 and 90."""
    table("Weights", "No difference", "Shift of 1")
    for name in WEIGHTINGS:
        level, power = average(weighted_rejected, name, 0), average(weighted_rejected, name, 1, share=0.25)
        row(name, percent(*level), percent(*power))


def survival_rejected(stretch, follow_up, rng):
    samples = []
    for scale, longest in ((1, 3), (stretch, follow_up)):
        time, end = scale * rng.weibull(2, 30), rng.uniform(0, longest, 30)
        samples.append((np.minimum(time, end), time <= end))
    result = lcd.two_sample_test(*samples, n_resamples=PERMUTATIONS, rng=rng)
    return [result.pvalue <= 0.05, result.logrank.pvalue <= 0.05]


def censored_pairs(average):
    """Percent rejected at the 5% level, of two right-censored groups of 30."""
    table("Second group", "Permutation", "Log-rank")
    for name, stretch, follow_up in (
        ("the same", 1, 3),
        ("the same, followed half as long", 1, 1.5),
        ("lives 1.5 times as long", 1.5, 3),
    ):
        row(name, *map(percent, average(survival_rejected, stretch, follow_up, share=0.125)))


def roc_warned(draw, n, rng):
    controls, cases = draw(size=n, random_state=rng), draw(size=n, random_state=rng) + 1
    if not np.ptp(controls) or not np.ptp(cases):
        return None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        lcd.roc_curve(controls, cases)
    return [bool(caught)]


def log_concave_roc_warned(n, rng):
    return roc_warned(LOG_CONCAVE[rng.choice(list(LOG_CONCAVE))], n, rng)


def roc_warnings(average):
    """Percent of ROC curves with a warning. The cases are the controls' distribution, moved by 1."""
    sizes = 10, 50, 500
    table("Data", *(f"n = {n}" for n in sizes))
    row("log-concave", *(percent(*average(log_concave_roc_warned, n, share=2.5)) for n in sizes))
    row("Cauchy", *(percent(*average(roc_warned, stats.cauchy().rvs, n, share=0.25)) for n in sizes))


def area_covered(rng):
    curve = lcd.roc_curve(rng.normal(size=50), rng.normal(1, 1, 50))
    low, high = curve.bootstrap(n_resamples=79, rng=rng).area_interval()
    return [low <= stats.norm.cdf(0.5**0.5) <= high]


def roc_areas(average):
    """Percent covered by the bootstrap's interval for the ROC area; 50 controls and 50 cases."""
    table("Data", "Area")
    row("normal, 1 apart", percent(*average(area_covered, share=0.5)))


PARTS = [
    levels,
    shortfall,
    powers,
    ratio_levels,
    censored_tests,
    intervals,
    ratio_intervals,
    censored_intervals,
    cure_intervals,
    bootstrap,
    weighted_pairs,
    censored_pairs,
    roc_warnings,
    roc_areas,
]


def trial(function, arguments, seed):
    """None if the sample has no estimate."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        try:
            return function(*arguments, np.random.default_rng(seed))
        except ValueError as error:
            if "No estimate exists" not in str(error):
                raise
    return None


def main():
    parts = {part.__name__: part for part in PARTS}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--samples", type=int, default=400, help="slow parts take fewer, and quick ones more")
    parser.add_argument("--workers", type=int, help="default: one a core")
    options = parser.parse_args()
    with ProcessPoolExecutor(options.workers) as pool, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Mean of empty slice")

        def average(function, *arguments, share=1.0):
            seeds = range(round(share * options.samples))
            results = filter(None, pool.map(partial(trial, function, arguments), seeds, chunksize=5))
            return [np.nanmean(column, axis=0) for column in zip(*results, strict=True)]

        for name in options.parts or parts:
            print(f"\n{parts[name].__doc__}")
            parts[name](average)


if __name__ == "__main__":
    main()
