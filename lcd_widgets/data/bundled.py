"""The examples that come with the package. examples/README.md repeats their credits."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from importlib.resources import files
from typing import Any, NamedTuple

import numpy as np

from ..observations.observations import Observations
from .dataset import Dataset

LOGCONDENS = "from the R package logcondens (GPL\u00a0≥\u00a02)"
GOLUB = "Golub et al. (1999), from the R package multtest (LGPL)."
STARS = f"Hoffleit and Warren (1991), {LOGCONDENS}."
TEACHING = "A small simulated sample, chosen for a short run."


class Example(NamedTuple):
    title: str
    label: str
    about: str
    model: str = "log-concave"
    options: Mapping[str, Any] = {}
    teaching: bool = False  # its options name the method for whose run it was chosen


def _teaching(title: str, label: str, model: str, **options: Any) -> Example:
    return Example(f"Teaching: {title}", label, TEACHING, model, options, teaching=True)


EXAMPLES = {
    "teaching_waits": _teaching("waits", "minutes", "log-concave", method="textbook", start="linear"),
    "teaching": _teaching("log-concave", "x", "log-concave", method="textbook", start="linear"),
    "teaching_signal": _teaching(
        "signal", "z-score", "gaussian-ratio", method="active-set", loc=0.0, scale=1.0
    ),
    "teaching_gaussian": _teaching(
        "Gaussian tails", "z-score", "gaussian-ratio", method="active-set", loc=0.0, scale=1.0
    ),
    "teaching_gamma": _teaching("gamma tails", "x", "gamma-ratio", method="active-set", shape=2.0, rate=1.0),
    "teaching_censored": _teaching("censored", "time", "censored", method="accelerated", cure=False),
    "teaching_em": _teaching("EM", "time", "censored", method="em", cure=False),
    "teaching_entry": _teaching("late entry", "time", "censored", method="em", cure=False)._replace(
        about="Ten made-up rows, six of which entered late."
    ),
    "teaching_mixture": _teaching("mixture", "x", "mixture", method="em", n_components=2),
    "reliability": Example(
        "Reliability",
        "input parameter",
        f"786 values of an input parameter of a device. Dümbgen and Rufibach (2009), {LOGCONDENS}.",
    ),
    "gumbel25": Example(
        "Gumbel sample of 25", "x", "A simulated sample, small enough to follow every point."
    ),
    "star_radial_velocity": Example(
        "Stars: radial velocity", "radial velocity (km/s)", f"9,092 stars of the Bright Star Catalog. {STARS}"
    ),
    "star_rotational_velocity": Example(
        "Stars: rotation", "rotational velocity (km/s)", f"3,933 stars of the Bright Star Catalog. {STARS}"
    ),
    "pancreas_log_ca199": Example(
        "Pancreas: two groups",
        "log CA 19-9",
        "A serum marker in 90 cancer cases and 51 controls; a single fit takes the cases. "
        f"Wieand, Gail, James and James (1989), {LOGCONDENS}.",
    ),
    "leukemia_z": Example(
        "Leukemia: z-scores",
        "z-score",
        f"z-scores of 3,051 genes, comparing two kinds of leukemia. {GOLUB}",
        "gaussian-ratio",
        {"loc": 0.0, "scale": 1.0},
    ),
    "leukemia_chisq": Example(
        "Leukemia: χ²",
        "squared z-score",
        f"Squared z-scores of 3,051 genes; without an effect they are χ²₁. {GOLUB}",
        "gamma-ratio",
        {"shape": 0.5, "rate": 0.5},
    ),
    "breast_cosmesis": Example(
        "Breast cosmesis",
        "months",
        "Months until cosmetic deterioration, known only between visits. "
        "Beadle et al. (1984), from the R package KMsurv (GPL\u00a0≥\u00a03).",
        "censored",
        {"cure": False},
    ),
    "ovarian": Example(
        "Ovarian cancer",
        "days",
        "Survival of 26 patients, 14 of them censored. "
        "Edmunson et al. (1979), from the R package survival (LGPL\u00a0≥\u00a02).",
        "censored",
        {"cure": True},
    ),
    "channing": Example(
        "Channing House",
        "age in months",
        "Lifetimes of 96 men, each watched from the age at which he joined a retirement home. "
        "Hyde (1980), as distributed in the R package boot (unlimited use).",
        "censored",
        {"cure": False},
    ),
    "old_faithful": Example(
        "Old Faithful",
        "minutes between eruptions",
        "272 waiting times of the geyser in Yellowstone. Härdle (1991), after Azzalini and Bowman (1990), from "
        "the R package datasets (GPL\u00a02 or 3).",
        "mixture",
        {"n_components": 2},
    ),
}


def suiting(model: str, *, teaching: bool) -> str | None:
    """The name of the model's first teaching example, or of its first other one."""
    names = (name for name, each in EXAMPLES.items() if (each.model, each.teaching) == (model, teaching))
    return next(names, None)


def columns(name: str) -> dict[str, Any]:
    if name not in EXAMPLES:
        raise ValueError(f"There is no example {name!r}. Choose from {', '.join(EXAMPLES)}.")
    lines = files(__package__).joinpath("examples", f"{name}.csv").read_text(encoding="utf-8").splitlines()
    cells = np.array([line.split(",") for line in lines[1:]]).T
    return {
        title: column if title == "group" else column.astype(float)
        for title, column in zip(lines[0].split(","), cells, strict=True)
    }


@cache
def load(name: str) -> Dataset:
    """An example with two groups offers them as its pair, and its cases as the single sample."""
    example = EXAMPLES[name]
    data = columns(name)
    left = data["left" if "left" in data else "x"]
    sample = Observations(left, data.get("right", left), name=example.label, entry=data.get("entry"))
    pair = None
    if "group" in data:
        controls, cases = (
            replace(sample.at(data["group"] == each), name=each) for each in ("control", "case")
        )
        pair = controls, cases
        sample = replace(cases, name=example.label)
    options = dict(example.options)
    return Dataset(sample, example.about, example.model, options, pair=pair, teaching=example.teaching)
