"""Hold censored fits against a release's, on seeded random mixes of censoring, sizes and units.

With NumPy's warnings as errors, each fit has to converge, and may not be less likely than the release's by more
than 1e-6. Prints the mixes that fail and a summary, and exits with 1 if there are any.
"""

import argparse
import json
import os
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np

import lcd_widgets as lcd

ALLOWED_LOSS = 1e-6  # of the mean log-likelihood
SIZES = {(3, 30): 0.4, (30, 300): 0.45, (300, 3000): 0.11, (3000, 30_000): 0.04}  # and how often each comes
SHAPES = {
    "normal": lambda rng, n: rng.normal(4, 1, n),
    "gamma": lambda rng, n: rng.gamma(3, size=n),
    "Weibull": lambda rng, n: 3 * rng.weibull(1.5, n),
    "exponential": lambda rng, n: rng.exponential(2, n),
    "uniform": lambda rng, n: rng.uniform(1, 6, n),
    "lognormal": lambda rng, n: rng.lognormal(1, 0.7, n),
    "two humps": lambda rng, n: rng.normal(rng.choice([2, 6], n), 0.7),
}


def exact(rng, x):
    return x, x


def right_censored(rng, x):
    limit = rng.uniform(0, rng.uniform(4, 15), len(x))
    return np.minimum(x, limit), np.where(x <= limit, x, np.inf)


def left_censored(rng, x):
    limit = rng.uniform(0, 4, len(x))
    return np.where(x < limit, -np.inf, x), np.maximum(x, limit)


def binned(rng, x):
    width = rng.choice([0.1, 0.5, 2])
    bins = np.floor(x / width)
    return bins * width, (bins + 1) * width


def inspected_once(rng, x):
    visit = rng.uniform(0, 8, len(x))
    earliest = np.where(x > 0, rng.choice([0, -np.inf]), -np.inf)
    return np.where(x <= visit, earliest, visit), np.where(x <= visit, visit, np.inf)


def intervals(rng, x):
    before, after = rng.exponential(rng.choice([0.02, 0.3, 1, 3]), (2, len(x)))
    return x - before, x + after


SCHEMES = (exact, right_censored, left_censored, binned, inspected_once, intervals)


def mix(seed):
    """The arguments of one fit, and a description of them."""
    rng = np.random.default_rng([17, seed])
    sizes = list(SIZES)[rng.choice(len(SIZES), p=list(SIZES.values()))]
    n = round(np.exp(rng.uniform(*np.log(sizes))))
    shape = rng.choice(list(SHAPES))
    x = SHAPES[shape](rng, n)
    words = [f"{n} {shape}"]
    if rng.random() < 0.15:
        x[: rng.integers(1, 3)] += rng.choice([-20, 20, 300])
        words.append("outliers")

    schemes = [SCHEMES[j] for j in rng.choice(len(SCHEMES), rng.integers(1, 4), replace=False)]
    ends = np.array([scheme(rng, x) for scheme in schemes])
    left, right = ends[rng.integers(len(schemes), size=n), :, np.arange(n)].T
    words += [scheme.__name__ for scheme in schemes]

    cure = [False, True, 0.2][rng.choice(3, p=[0.55, 0.3, 0.15])]
    if cure and rng.random() < 0.8:
        cured = rng.random(n) < 0.25
        left = np.where(cured, rng.uniform(2, 14, n), left)
        right = np.where(cured, np.inf, right)
    if rng.random() < 0.2:
        tied = left == right
        left = np.floor(4 * left) / 4
        right = np.where(tied, left, np.ceil(4 * right) / 4)
        words.append("ties")
    weights = [None, rng.integers(1, 9, n), rng.lognormal(0, 2, n)][rng.choice(3, p=[0.7, 0.15, 0.15])]
    unit = 10.0 ** rng.choice([0, 0, 0, -9, -3, 4, 12])
    offset = rng.choice([0, 0, 0, -50, 2000, 1e6])
    words += [f"cure={cure}", f"weights={weights is not None}", f"unit {unit:g}", f"offset {offset:g}"]
    arguments = {"left": unit * (left + offset), "right": unit * (right + offset), "weights": weights}
    return {**arguments, "cure": cure}, ", ".join(words)


def fit(seed):
    """None if the rows have no estimate."""
    arguments, _ = mix(seed)
    try:
        return lcd.fit_censored(**arguments)
    except ValueError as error:
        if "No estimate exists" not in str(error):
            raise
        return None


def print_likelihoods(count):
    warnings.simplefilter("ignore")
    fits = map(fit, range(count))
    print(json.dumps([found and found.log_likelihood for found in fits]))


def released_likelihoods(folder, count, cache):
    """From the cache, or else from this script, run with the release in place of the package."""
    if cache and cache.exists() and len(known := json.loads(cache.read_text())) >= count:
        return known
    command = [sys.executable, __file__, str(folder), "--mixes", str(count), "--likelihoods"]
    printed = subprocess.check_output(command, env={**os.environ, "PYTHONPATH": str(folder)}, text=True)
    if cache:
        cache.write_text(printed)
    return json.loads(printed)


def judged(seed, released):
    """The gain over the release's log-likelihood, and what is wrong with the fit, if anything."""
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            warnings.filterwarnings("error", "(overflow|underflow|invalid value|divide by zero) encountered")
            found = fit(seed)
            likelihood = found and found.log_likelihood
    except RuntimeWarning as warning:
        return 0.0, f"NumPy warns: {warning}"
    if found is None or released is None:
        return 0.0, "" if found is released else "only one of the two finds an estimate"
    gain = likelihood - released
    if not gain >= -ALLOWED_LOSS:
        return gain, f"less likely by {-gain:.2g}"
    return gain, "" if found.converged else f"not converged, with a gap of {found.optimality_gap:.2g}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("release", type=Path, help="a folder that holds the release's lcd_widgets")
    parser.add_argument("--cache", type=Path, help="a file to keep the release's likelihoods in")
    parser.add_argument("--mixes", type=int, default=1000)
    parser.add_argument("--likelihoods", action="store_true", help="only print them, as JSON")
    options = parser.parse_args()
    if options.likelihoods:
        return print_likelihoods(options.mixes)
    if not (options.release / "lcd_widgets").is_dir():
        parser.error(f"There is no lcd_widgets in {options.release}.")

    released = released_likelihoods(options.release.resolve(), options.mixes, options.cache)
    gains, failures = [], 0
    for seed in range(options.mixes):
        gain, fault = judged(seed, released[seed])
        gains.append(gain)
        if fault:
            failures += 1
            print(f"Mix {seed} ({mix(seed)[1]}): {fault}", flush=True)
    print(
        f"{failures} of {options.mixes} mixes fail; {released[: options.mixes].count(None)} have no estimate. "
        f"Less the release's, the log-likelihood ranges from {min(gains):.2g} to {max(gains):.2g}."
    )
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
