"""The two simulation studies of Dümbgen, Rufibach and Schuhmacher (2014, Section 6).

Gamma(3, 1) times are inspected by Poisson processes of rate one that start at zero. In the second study
30% are cured and each subject has six inspections. Prints a Markdown table of means and standard errors.
"""

import argparse

import numpy as np
from scipy import stats

import lcd_widgets as lcd

TIMES = np.linspace(0, 30, 6001)


def errors(rng, cured, inspections):
    x = np.where(rng.random(100) < cured, np.inf, rng.gamma(3, size=100))
    visits = np.c_[
        np.zeros(100), rng.exponential(size=(100, inspections)).cumsum(axis=1), np.full(100, np.inf)
    ]
    after = (visits < x[:, None]).sum(axis=1)
    left, right = visits[np.arange(100), after - 1], visits[np.arange(100), after]
    fit, free = lcd.fit_censored(left, right, cure=cured > 0), lcd.turnbull(left, right)
    jumps = free.right[np.isfinite(free.right)]
    t = np.r_[TIMES, jumps, np.nextafter(jumps, 0)]
    truth = cured + (1 - cured) * stats.gamma.sf(t, 3)
    sup = [np.abs(estimate.sf(t) - truth).max() for estimate in (fit, free)]
    return *sup, abs(fit.cure - cured), abs(free.sf(1e300) - cured), fit.converged


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=500)
    parser.add_argument(
        "--inspections", type=int, default=6, help="in the second study, not counting time zero"
    )
    options, rng = parser.parse_args(), np.random.default_rng(2014)
    plain = np.array([errors(rng, 0, 80) for _ in range(options.samples)])
    cured = np.array([errors(rng, 0.3, options.inspections) for _ in range(options.samples)])

    def cell(values):
        return f"{values.mean():.4f} ± {stats.sem(values):.4f}"

    print("| Mean error | Log-concave | Paper | Turnbull | Paper |\n|---|---|---|---|---|")
    for name, results, ours, theirs in (
        ("survival, largest", plain[:, :2], "0.0614", "0.1540"),
        ("the same, 30% cured", cured[:, :2], "0.0763", "0.1482"),
        ("cure fraction", cured[:, 2:4], "0.0514", "0.0720"),
    ):
        print(f"| {name} | {cell(results[:, 0])} | {ours} | {cell(results[:, 1])} | {theirs} |")
    print(f"\n{plain[:, 4].sum() + cured[:, 4].sum():.0f} of {2 * options.samples} fits converged.")


if __name__ == "__main__":
    main()
