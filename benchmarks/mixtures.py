"""Mixtures: rows put in the wrong group, the choice of the number of components, and speed.

Prints Markdown tables, of all parts or of those named.
"""

import argparse
import time
import tracemalloc
import warnings

import numpy as np
from scipy import stats

import lcd_widgets as lcd
from lcd_widgets.fits.fit import solution_of
from lcd_widgets.solver.mixture import gaussian

CASES = {  # each component's proportion and distribution, by increasing mean
    "N(0, 1) and N(3.5, 1), equal": [(0.5, stats.norm()), (0.5, stats.norm(3.5))],
    "40% Gamma(2), 60% the same plus 5": [(0.4, stats.gamma(2)), (0.6, stats.gamma(2, 5))],
    "60% exponential, 40% N(5, 1)": [(0.6, stats.expon()), (0.4, stats.norm(5))],
    "30% Laplace, 70% the same plus 5": [(0.3, stats.laplace()), (0.7, stats.laplace(5))],
    "U(0, 3) and Gamma(3) plus 3, equal": [(0.5, stats.uniform(0, 3)), (0.5, stats.gamma(3, 3))],
    "N(0, 1) and N(3, 1), equal": [(0.5, stats.norm()), (0.5, stats.norm(3))],
    "80% N(0, 1), 20% N(4, 1.5²)": [(0.8, stats.norm()), (0.2, stats.norm(4, 1.5))],
    "N(0, 0.5²) and N(4, 2²), equal": [(0.5, stats.norm(0, 0.5)), (0.5, stats.norm(4, 2))],
    "20% N(0, 0.5²), 80% N(4, 1.5²)": [(0.2, stats.norm(0, 0.5)), (0.8, stats.norm(4, 1.5))],
    "90% Gamma(3), 10% N(11, 1)": [(0.9, stats.gamma(3)), (0.1, stats.norm(11))],
    "Gumbel and logistic plus 7, equal": [(0.5, stats.gumbel_r()), (0.5, stats.logistic(7))],
    "three normals, 4 apart": [(0.3, stats.norm()), (0.4, stats.norm(4)), (0.3, stats.norm(8))],
    "three Gamma(3), 7 apart": [(1 / 3, stats.gamma(3, shift)) for shift in (0, 7, 14)],
}


def draw(case, n, rng):
    groups = rng.choice(len(case), n, p=[share for share, _ in case])
    return np.choose(groups, [each.rvs(n, rng) for _, each in case]), groups


def errors(samples):
    """Percent of 500 rows in the wrong group; and percent of fits that warn of overlap."""
    print(
        "| Components | Best possible | Gaussian mixture | Log-concave mixture | Warns |\n|---|---|---|---|---|"
    )
    for name, case in CASES.items():
        found = []
        for seed in range(samples):
            x, groups = draw(case, 500, np.random.default_rng(seed))
            fit = lcd.fit_mixture(x, n_components=len(case))
            scores = (
                [share * each.pdf(x) for share, each in case],
                gaussian.candidates(solution_of(fit).data, len(case))[0].log_parts(x),
                fit.posterior(x).T,
            )
            found.append([np.mean(np.argmax(each, axis=0) != groups) for each in scores])
            found[-1].append(bool(solution_of(fit).caveat))
        print(f"| {name} |", *(f"{100 * share:.1f} |" for share in np.mean(found, axis=0)), flush=True)


def choice(samples):
    """Percent of samples in which the fewest components that pass the check are too few / right / too many."""
    print("| Components | n = 100 | 500 |\n|---|---|---|")
    names = list(CASES)
    cases = {
        "one Gamma(2)": [(1, stats.gamma(2))],
        **{name: CASES[name] for name in np.take(names, [0, 1, 5, 8])},
    }
    for name, case in cases.items():
        cells = []
        for n in (100, 500):
            signs = []
            for seed in range(samples // 2):
                x, _ = draw(case, n, np.random.default_rng(seed))
                fits = (lcd.fit_mixture(x, n_components=count) for count in range(1, len(case) + 1))
                passing = (
                    len(fit.components)
                    for fit in fits
                    if lcd.check(fit, n_resamples=39, rng=seed).pvalue > 0.05
                )
                signs.append(np.sign(next(passing, len(case) + 1) - len(case)))
            cells.append(" / ".join(f"{100 * np.mean(np.equal(signs, sign)):.0f}" for sign in (-1, 0, 1)))
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def intervals(samples):
    """Percent of 95% intervals that hold the CDF, at the worst place from its 2% to its 98% quantile."""
    print("| Components | n = 50 | 500 |\n|---|---|---|")
    for name, case in list(CASES.items())[:5]:
        t = np.quantile(draw(case, 10**5, np.random.default_rng(0))[0], np.linspace(0.02, 0.98, 25))
        truth, cells = sum(share * each.cdf(t) for share, each in case), []
        for n in (50, 500):
            fits = (
                lcd.fit_mixture(draw(case, n, np.random.default_rng(seed))[0]) for seed in range(3 * samples)
            )
            low, high = np.swapaxes([lcd.confidence_interval(fit, "cdf", t) for fit in fits], 0, 1)
            cells.append(f"{100 * ((low <= truth) & (truth <= high)).mean(axis=0).min():.0f}")
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def speed(_):
    """Two components: CPU time, from the quickest to the slowest of the first five cases, and the most memory."""
    print("| Values | ms | MB |\n|---|---|---|")
    for n in (1000, 10_000, 100_000, 1_000_000):
        times = []
        for case in list(CASES.values())[:5]:
            x, _ = draw(case, n, np.random.default_rng(0))
            start = time.process_time()
            lcd.fit_mixture(x)
            times.append(1000 * (time.process_time() - start))
        tracemalloc.start()
        lcd.fit_mixture(x)
        print(
            f"| {n:,} | {min(times):,.0f} to {max(times):,.0f} | {tracemalloc.get_traced_memory()[1] / 1e6:.1f} |"
        )
        tracemalloc.stop()


def main():
    parts = {part.__name__: part for part in (errors, choice, intervals, speed)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--samples", type=int, default=60)
    options = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    for name in options.parts or parts:
        print(f"\n{parts[name].__doc__}\n")
        parts[name](options.samples)


if __name__ == "__main__":
    main()
