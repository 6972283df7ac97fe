"""The mean L¹ error of smoothing with and without bounds, on shapes that are positive at a bound and that are not.

The last two shapes have a bound that the data do not reach. Prints a Markdown table.
"""

import numpy as np
from scipy import stats

import lcd_widgets as lcd

N, SAMPLES = 200, 400
SHAPES = {
    "exponential": (stats.expon(), (0, None)),
    "half-normal": (stats.halfnorm(), (0, None)),
    "uniform": (stats.uniform(), (0, 1)),
    "Gamma(3)": (stats.gamma(3), (0, None)),
    "Beta(2, 5)": (stats.beta(2, 5), (0, 1)),
    "1 + exponential": (stats.expon(1), (0, None)),
    "0.1 + exponential": (stats.expon(0.1), (0, None)),
}


def error(estimate, truth):
    """Both have mass one, so ∫ |f − g| is twice the ∫ of what the truth has in excess."""
    edges = np.linspace(truth.support()[0], truth.isf(1e-6), 2001)
    x = (edges[:-1] + edges[1:]) / 2
    return 2 * np.maximum(truth.pdf(x) - estimate.pdf(x), 0) @ np.diff(edges)


def errors(truth, bounds, rng):
    x = truth.rvs(N, random_state=rng)
    plain, bounded = lcd.fit_log_concave(x), lcd.fit_log_concave(x, bounds=bounds)
    return [error(each, truth) for each in (plain, plain.smoothed(), bounded.smoothed())]


if __name__ == "__main__":
    print(f"| Mean L¹ error ± standard error, n = {N} | Plain | Smoothed | Smoothed within bounds |")
    print("|---|---|---|---|")
    for name, (truth, bounds) in SHAPES.items():
        rng = np.random.default_rng(0)
        table = np.array([errors(truth, bounds, rng) for _ in range(SAMPLES)])
        cells = (f"{column.mean():.3f} ± {stats.sem(column):.3f}" for column in table.T)
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
