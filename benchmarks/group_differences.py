"""How often the 95% intervals of `Comparison.difference` hold the truth, and how often log-rank rejects."""

import argparse
import warnings

import numpy as np
from scipy import integrate, stats

import lcd_widgets as lcd

WEIBULL = stats.weibull_min
PAIRS = {  # all medians are near one
    "equal, exponential": (stats.expon(scale=1.4), stats.expon(scale=1.4)),
    "proportional hazards, Weibull(2)": (WEIBULL(2, scale=1.5), WEIBULL(2)),
    "crossing: Weibull(3), exponential": (WEIBULL(3, scale=1.2), stats.expon(scale=1.4)),
    "skewed: lognormal(1), Gamma(3)": (stats.lognorm(1), stats.gamma(3, scale=0.4)),
    "skewed and crossing: Weibull(0.6), Weibull(2)": (WEIBULL(0.6, scale=1.8), WEIBULL(2, scale=1.2)),
}
AT = 0.8  # the time at which survival is compared


def fitted(law, design, n, rng):
    entry = rng.uniform(0, 1, n) * (rng.random(n) < 0.6) if design == "entering late" else np.zeros(n)
    value, stop = law.isf(rng.random(n) * law.sf(entry)), entry + rng.uniform(0.5, 4, n)
    time, event = np.minimum(value, stop), value <= stop
    if design == "exact":
        return lcd.fit_log_concave(value)
    if design == "rounded":
        return lcd.fit_censored(np.ceil(5 * time) / 5, event=event, rounded="up", resolution=0.2)
    return lcd.fit_censored(time, event=event, entry=entry if entry.any() else None)


def covered(laws, design, n, rng):
    both = lcd.compare({name: fitted(law, design, n, rng) for name, law in enumerate(laws)})
    t = np.linspace(0, both.until, 2000)
    truths = {
        ("median", None): laws[0].median() - laws[1].median(),
        ("restricted_mean", None): integrate.trapezoid(laws[0].sf(t) - laws[1].sf(t), t),
        ("sf", AT): laws[0].sf(AT) - laws[1].sf(AT),
    }
    found = [both.difference(0, 1, *figure) for figure in truths]
    holds = [each.low <= truth <= each.high for each, truth in zip(found, truths.values(), strict=True)]
    return *holds, both.logrank.pvalue <= 0.05


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=200)
    parser.add_argument("--rows", type=int, default=80, help="in a group")
    options = parser.parse_args()
    warnings.simplefilter("ignore", UserWarning)
    designs = ("exact", "censored", "rounded", "entering late")
    print("Percent covered, for the median / restricted mean / survival; and percent rejected by log-rank\n")
    print(f"| Groups | {' | '.join(designs)} |\n|---|---|---|---|---|")
    for name, laws in PAIRS.items():
        cells = []
        for design in designs:
            rng = np.random.default_rng(0)
            shares = np.mean(
                [covered(laws, design, options.rows, rng) for _ in range(options.samples)], axis=0
            )
            cells.append("{:.0f} / {:.0f} / {:.0f}; {:.0f}".format(*100 * shares))
        print(f"| {name} | {' | '.join(cells)} |", flush=True)
