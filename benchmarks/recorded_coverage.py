"""How often 95% intervals hold the truth when times are rounded, or rows enter late.

Rounded times are rounded up to 0.4 standard deviations, and survival is asked for at the edges of cells, where
its limits are narrowest. With entry, the truth is the law of those who reached the sample's earliest entry.
Prints a Markdown table: for survival the lowest coverage among five places, and the mean width at the middle one.
"""

import argparse
import warnings

import numpy as np
from scipy import stats
from scipy.integrate import trapezoid

import lcd_widgets as lcd

SHAPES = {"exponential": stats.expon(), "Weibull(2)": stats.weibull_min(2), "Gamma(3)": stats.gamma(3)}
LEVELS = np.array([0.1, 0.25, 0.5, 0.75, 0.9])  # of the truth, at the places
STEP = 0.4

# The share of the law that has ended when a row would enter.
ENTRIES = {
    "early": lambda rng, n: rng.uniform(0, 0.3, n),
    "late": lambda rng, n: rng.uniform(0, 0.9, n),
    "late, few at first": lambda rng, n: rng.beta(3, 2, n),
    "in two waves": lambda rng, n: np.where(rng.random(n) < 0.1, 0.1, 0.7),
}
DESIGNS = {
    "rounded": {"rounded": True, "censored": False},
    "rounded, censored": {"rounded": True},
    **{f"entry {name}": {"entries": entries} for name, entries in ENTRIES.items()},
    "entry late, rounded": {"rounded": True, "entries": ENTRIES["late"]},
}


def fitted(rng, shape, n, rounded=False, censored=True, entries=None):
    """A fit to n rows that were seen, and their earliest entry. Follow-up lasts up to four standard deviations."""
    time, entry = shape.rvs(20 * n, random_state=rng), np.zeros(20 * n)
    if entries:
        entry = shape.ppf(entries(rng, 20 * n))
    seen = np.flatnonzero(time > entry)[:n]
    time, entry = time[seen], entry[seen]
    end = entry + rng.uniform(0, 4 * shape.std(), n) if censored else np.inf
    time, event = np.minimum(time, end), time <= end
    facts = {"entry": entry} if entries else {}
    if rounded:
        step = STEP * shape.std()
        time, facts = step * np.ceil(time / step), facts | {"rounded": "up", "resolution": step}
    return lcd.fit_censored(time, event=event, **facts), entry.min()


def trial(rng, shape, n, design, resamples):
    """Whether each place is covered, then whether the restricted mean is, then the width."""
    fit, start = fitted(rng, shape, n, **design)
    places = shape.isf(shape.sf(start) * (1 - LEVELS))
    if design.get("rounded"):
        step = STEP * shape.std()
        places = step * np.ceil(places / step)
    if resamples:
        low, high = lcd.bootstrap(fit, n_resamples=resamples, rng=rng).band("sf", places)
    else:
        low, high = lcd.confidence_interval(fit, "sf", places)
    truth = shape.sf(places) / shape.sf(start)
    t = np.linspace(start, places[2], 200)
    mean = start + trapezoid(shape.sf(t), t) / shape.sf(start)
    least, most = lcd.confidence_interval(fit, "restricted_mean", places[2])
    return *((low <= truth) & (truth <= high)), least <= mean <= most, high[2] - low[2]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=200)
    parser.add_argument("--sizes", type=int, nargs="+", default=[200, 2000])
    parser.add_argument("--designs", nargs="+", choices=DESIGNS, default=list(DESIGNS))
    parser.add_argument("--shapes", nargs="+", choices=SHAPES, default=list(SHAPES))
    parser.add_argument("--resamples", type=int, default=0, help="take survival's limits from the bootstrap")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    print(
        "| Rows | n | Shape | Survival, worst | At each place | Width | Restricted mean |"
        + "\n"
        + "|---" * 7
        + "|"
    )
    for name in options.designs:
        for n in options.sizes:
            for label in options.shapes:
                rng, shape = np.random.default_rng([options.seed, n]), SHAPES[label]
                trials = [
                    trial(rng, shape, n, DESIGNS[name], options.resamples) for _ in range(options.samples)
                ]
                *covered, mean, width = np.mean(trials, axis=0)
                each = " ".join(f"{100 * share:.0f}" for share in covered)
                print(
                    f"| {name} | {n:,} | {label} | {min(covered):.1%} | {each} | {width:.2f} | {mean:.1%} |",
                    flush=True,
                )


if __name__ == "__main__":
    main()
