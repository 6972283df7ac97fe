"""How often plain samples are told that the question may be wrong, and how often real mistakes are.

    python benchmarks/needless_warnings.py [samples of each design and size]

No plain design may get a warning more than once in 100. Those that a table can hold are also read from CSV text.
"""

import sys
from collections.abc import Callable
from typing import Any

import numpy as np

import lcd_widgets as lcd
from lcd_widgets.data.reading import samples
from lcd_widgets.data.reading.formats import files
from lcd_widgets.data.reading.roles.roles import Roles
from lcd_widgets.data.reading.table import Format
from lcd_widgets.notes import collected
from lcd_widgets.observations.door import recorded_observations

SIZES = (8, 15, 30, 100, 1000)
rng = np.random.default_rng(0)
Columns = dict[str, Any]  # by their roles


def followed(
    draw: Callable[[int], Any], change: Callable[[Any], Any] = np.positive
) -> Callable[[int], Columns]:
    """A quarter are censored, each at the latest of three more draws."""

    def design(n: int) -> Columns:
        time, end = draw(n), np.maximum.reduce([draw(n), draw(n), draw(n)])
        return {"time": change(np.minimum(time, end)), "event": (time <= end).astype(int)}

    return design


def inspected(x: Any, step: float) -> Columns:
    left = (np.floor(x / step) - rng.integers(2, size=len(x))) * step
    return {"left": left, "right": (np.floor(x / step) + 1) * step}


def centred(x: Any) -> Any:
    return x - x.mean()


def tallied(x: Any) -> Columns:
    values, counts = np.unique(x, return_counts=True)
    return {"column": values, "weights": counts}


def stratified(n: int) -> Columns:
    """Several tables of counts, one after the other."""
    tables = [tallied(rng.normal(rng.normal(0, n / 20), n / 20, 20_000).round()) for _ in range(5)]
    return {name: np.concatenate([table[name] for table in tables]) for name in tables[0]}


def binned(edges: Any, *, midpoints: bool = False) -> Columns:
    counts = rng.multinomial(1000 * len(edges), np.diff(edges) / np.ptp(edges))
    if midpoints:
        return {"column": (edges[:-1] + edges[1:]) / 2, "weights": counts}
    return {"left": edges[:-1], "right": edges[1:], "weights": counts}


def life_test(n: int) -> Columns:
    """Single failures, and survivors that are withdrawn by the thousand at one time or at many."""
    groups = rng.choice([1, n])
    weights = np.r_[np.ones(n), rng.integers(1000, 9000, groups)]
    return {"time": 900 * rng.random(n + groups), "event": (weights == 1).astype(int), "weights": weights}


def with_one(value: float) -> Callable[[Any], Any]:
    return lambda time: np.r_[value, time[1:]]


def weibull(shape: float, scale: float) -> Callable[[int], Any]:
    return lambda n: scale * rng.weibull(shape, n)


def survey(n: int) -> Any:
    return rng.integers(1000, 9000, n)


PLAIN_TABLES: dict[str, Callable[[int], Columns]] = {
    "lifetimes": followed(weibull(1.5, 100)),
    **{
        f"log Weibull({shape}, {scale})": followed(weibull(shape, scale), np.log)
        for shape in (0.5, 1, 3)
        for scale in (1, 3, 10, 100, 1000)
    },
    **{f"log lognormal({mean})": followed(lambda n, m=mean: rng.normal(m, 1, n)) for mean in (0, 1, 2, 3)},
    **{f"log log-logistic({mean})": followed(lambda n, m=mean: rng.logistic(m, 1, n)) for mean in (2, 4, 6)},
    "log Lomax": followed(lambda n: 30 * rng.pareto(2, n), np.log),
    "log times, one decimal": followed(weibull(1, 30), lambda time: np.log(time).round(1)),
    "whole log₂ titres": followed(lambda n: rng.normal(4, 2, n).round()),
    "centred normal": followed(lambda n: rng.normal(0, 100, n)),
    "centred exponential": followed(weibull(1, 100), centred),
    "centred t₃": followed(lambda n: 30 * rng.standard_t(3, n)),
    "intervals of times": lambda n: inspected(10 + weibull(1, 50)(n), 10),
    "intervals of log times": lambda n: inspected(np.log(weibull(1, 30)(n)), 0.5),
    "centred intervals": lambda n: inspected(rng.normal(0, 40, n), 10),
    "counts on a grid": lambda n: tallied(rng.normal(0, n / 60, 300 * n).round(1)),
    "counts in five strata": stratified,
    "Poisson counts": lambda n: tallied(rng.poisson(n / 2, 20_000)),
    "counts with a long tail": lambda n: tallied(rng.zipf(2, 100 * n)),
    "counts of months": lambda n: binned(np.resize([31, 28, 31, 30, 31, 30, 31], n).cumsum(), midpoints=True),
    "midpoints of growing bins": lambda n: binned(np.geomspace(1, 30, n), midpoints=True),
    "uneven bins": lambda n: binned(np.sort(100 * rng.random(n))),
    "bins from below zero": lambda n: binned(np.linspace(-10, 100, n)),
    "life test": life_test,
    "small whole weights": lambda n: {"column": rng.normal(size=n), "weights": rng.integers(1, 9, n)},
    "weights with decimals": lambda n: {"column": rng.normal(size=n), "weights": survey(n) * 1.0137},
}
MISTAKEN_TABLES: dict[str, Callable[[int], Columns]] = {
    "−365 among weeks": followed(weibull(2, 30), with_one(-365)),
    "−9 among months": followed(weibull(1, 6), with_one(-9)),
    "−1 among days": followed(weibull(1, 300), with_one(-1)),
    "survey weights": lambda n: {"column": rng.normal(size=n), "weights": survey(n)},
    "survey weights, one decimal": lambda n: {"column": rng.normal(170, 9, n).round(1), "weights": survey(n)},
}
PLAIN_CALLS: dict[str, Callable[[int], Any]] = {
    "ROC, useless marker": lambda n: lcd.roc_curve(*rng.normal(size=(2, n))),
    "ROC, useless, unequal sizes": lambda n: lcd.roc_curve(rng.gamma(2, size=3 * n), rng.gamma(2, size=n)),
    "ROC, good marker": lambda n: lcd.roc_curve(rng.normal(size=n), rng.normal(1, 1, n)),
    "ROC, small counts": lambda n: lcd.roc_curve(rng.poisson(0.5, n), rng.poisson(3, n)),
    "ROC, grades": lambda n: lcd.roc_curve(rng.integers(1, 3, n), rng.integers(1, 6, n)),
    "z-scores": lambda n: lcd.fit_gaussian_ratio(rng.normal(size=n)),
    "narrow reference": lambda n: lcd.fit_gaussian_ratio(rng.normal(0.5, 0.15, n), loc=0.5, scale=0.15),
    "χ² statistics": lambda n: lcd.fit_gamma_ratio(rng.chisquare(1, n), shape=0.5, rate=0.5),
    "small variances": lambda n: lcd.fit_gamma_ratio(rng.gamma(2, 0.1, n), shape=2, rate=10),
}
MISTAKEN_CALLS: dict[str, Callable[[int], Any]] = {
    "labels and scores": lambda n: lcd.roc_curve(np.arange(n) % 2, rng.random(n)),
    "marker lower in the cases": lambda n: lcd.roc_curve(rng.normal(1.5, 1, n), rng.normal(size=n)),
    "p-values, Gaussian": lambda n: lcd.fit_gaussian_ratio(rng.random(n)),
    "p-values, χ²": lambda n: lcd.fit_gamma_ratio(rng.random(n), shape=0.5, rate=0.5),
}
WORDS = ("negative time", "taken as counts", "like labels", "lower in the cases", "like p-values")


def from_python(columns: Columns) -> None:
    values = columns.get("column")
    left = columns.get("time", columns.get("left", values))
    recorded_observations(left, columns.get("right", values), columns.get("weights"), columns.get("event"))


def from_a_file(columns: Columns) -> None:
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    text = "\n".join(",".join(map(str, row)) for row in [columns, *rows])
    roles: dict[str, Any] = {name: name for name in columns}
    account = samples.read(files.read(text.encode(), Format()), Roles(**roles))
    recorded_observations(account.dataset.unnamed, None, None, None)


def rate(attempt: Callable[[int], Any], n: int, times: int) -> float:
    """Among the samples that are not refused."""
    warned = []
    for _ in range(times):
        try:
            with collected() as notes:
                attempt(n)
        except ValueError:
            continue
        warned.append(any(words in note for words in WORDS for note in notes))
    return float(np.mean(warned))


def report(title: str, tables: dict[str, Any], calls: dict[str, Any], times: int) -> None:
    print(f"\n{title:<44}", *(f"{f'n = {n}':>9}" for n in SIZES))
    attempts = {name: (call, times) for name, call in calls.items()}
    for name, design in tables.items():
        attempts[name] = (lambda n, design=design: from_python(design(n))), times
        attempts[f"{name}, from a file"] = (lambda n, design=design: from_a_file(design(n))), times // 10
    for name, (attempt, count) in attempts.items():
        rates = (rate(attempt, n, count if n < 1000 else count // 5) for n in SIZES)
        print(f"{name:<44}", *(f"{each:>9.1%}" for each in rates), flush=True)


if __name__ == "__main__":
    times = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    report("Mistakes", MISTAKEN_TABLES, MISTAKEN_CALLS, times // 5)
    report("Plain samples", PLAIN_TABLES, PLAIN_CALLS, times)
