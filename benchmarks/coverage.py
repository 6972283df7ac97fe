"""How often the 95% bootstrap intervals hold the truth, and how often the tests reject a true hypothesis.

Prints Markdown tables. Samples have 100 observations; bands use 199 resamples, and tests 99.
"""

import argparse
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
from scipy import stats

import lcd_widgets as lcd

LEVELS, N = np.array([0.02, 0.25, 0.5, 0.9]), 100
CASES = {
    "normal": (stats.norm(), None),
    "exponential": (stats.expon(), None),
    "Gamma(3), inspected, 30% cured": (stats.gamma(3), 0.3),
}
NULLS = {
    "normal": lambda rng: rng.normal(size=N),
    "exponential": lambda rng: rng.exponential(size=N),
    "Laplace": lambda rng: rng.laplace(size=N),
    "uniform": lambda rng: rng.random(N),
    "normal, rounded to one standard deviation": lambda rng: rng.normal(size=N).round(),
    "exponential, rounded down to half its mean": lambda rng: np.floor(2 * rng.exponential(size=N)),
    "exponential, to two significant digits": lambda rng: [
        float(f"{x:.1e}") for x in rng.exponential(size=N)
    ],
}


def covered(case, seed):
    (truth, cured), rng = CASES[case], np.random.default_rng(seed)
    x, t, share = truth.rvs(N, rng), truth.ppf(LEVELS), 1 - (cured or 0)
    if cured is None:
        fit = lcd.fit_log_concave(x)
    else:  # visits are a Poisson process of rate one until time 12
        x[rng.random(N) < cured] = np.inf
        left, right = np.minimum(x, 12) - rng.exponential(size=N), x + rng.exponential(size=N)
        fit = lcd.fit_censored(np.maximum(left, 0), np.where(right > 12, np.inf, right), cure=True)
    fits, density, cdf = lcd.bootstrap(fit, n_resamples=199, rng=rng), share * truth.pdf(t), share * LEVELS
    pairs = [
        (fits.band(name, t), true)
        for name, true in (("pdf", density), ("cdf", cdf), ("hazard", density / (1 - cdf)))
    ]
    pairs += [(fits.band("ppf", cdf), t), (fits.cure_interval(), np.full(len(t), cured or 0))]
    return [(low <= true) & (true <= high) for (low, high), true in pairs]


def area_covered(seed):
    rng = np.random.default_rng(seed)
    low, high = (
        lcd.roc_curve(rng.normal(size=50), rng.normal(1, 1, 50))
        .bootstrap(n_resamples=199, rng=rng)
        .area_interval()
    )
    return low <= stats.norm.cdf(0.5**0.5) <= high


def rejected(name, seed):
    rng = np.random.default_rng(seed)
    return lcd.log_concavity_test(NULLS[name](rng), n_resamples=99, rng=rng).pvalue <= 0.05


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=200)
    seeds = range(parser.parse_args().samples)
    with ProcessPoolExecutor() as pool:
        print("| Data | Density | CDF | Hazard | Quantile |\n|---|---|---|---|---|")
        for case in CASES:
            shares = np.mean(list(pool.map(partial(covered, case), seeds)), axis=0)
            print(
                f"| {case} |",
                *(" ".join(f"{100 * share:.0f}" for share in row) + " |" for row in shares[:4]),
                flush=True,
            )
        print(f"\nEach cell: at the quantiles {LEVELS}. Cure fraction: {shares[4, 0]:.0%}.")
        print(f"ROC area: {np.mean(list(pool.map(area_covered, seeds))):.0%}.\n")
        print("| Log-concave data | Rejected at 5% |\n|---|---|")
        for name in NULLS:
            print(f"| {name} | {np.mean(list(pool.map(partial(rejected, name), seeds))):.1%} |", flush=True)


if __name__ == "__main__":
    main()
