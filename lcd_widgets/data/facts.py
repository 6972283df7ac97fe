"""What a user says of how data were recorded, as the text of a flag, a link or a control."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from ..observations import validation
from ..observations.cautions import with_cautions
from ..observations.observations import UNBOUNDED, Observations
from ..observations.recording import RowName, with_facts
from .dataset import Dataset

FACTS = ("entry", "rounded", "resolution", "lower_bound", "upper_bound", "weighting")
WEIGHTINGS = (
    "counts",
    "survey",
)  # what whole weights are. Unless it is said, they are counts, perhaps with a caution
NONE = "none"  # takes back a fact that the data brought with them
OWN_ENTRY = "entry"  # the name of the entries of an example, a simulation or a fit

Said = Mapping[str, str]  # by the names in FACTS


def facts_in(choices: Mapping[str, Any]) -> dict[str, str]:
    return {name: choices[name] for name in FACTS if choices.get(name) is not None}


def said_of(sample: Observations) -> dict[str, str]:
    """The facts that it has already."""
    low, high = sample.facts.get("bounds", (None, None))
    numbers = {"resolution": sample.resolution, "lower_bound": low, "upper_bound": high}
    texts = {name: repr(float(each)).removesuffix(".0") for name, each in numbers.items() if each is not None}
    return facts_in(
        {"entry": None if sample.entry is None else OWN_ENTRY, "rounded": sample.rounded, **texts}
    )


def restated(dataset: Dataset, said: Said) -> Dataset:
    """Data that came from no table, with what was said in place of their own facts."""
    if not said:
        return dataset
    said = {**said_of(dataset.observations), **said}
    entry = said.get("entry", NONE)
    if entry != NONE and (entry != OWN_ENTRY or dataset.observations.entry is None):
        raise ValueError(f"These data have no column {entry[:30]!r} to give the entry.")
    sample = replace(dataset.observations, rounded=None, resolution=None, bounds=UNBOUNDED)
    if entry == NONE:
        sample = replace(sample, entry=None)
    result = recorded(replace(dataset, observations=sample, teaching=False), said)
    return replace(result, origin=dataset.origin and (dataset.origin, result.censored))


def recorded(
    dataset: Dataset, said: Said, row_names: Sequence[RowName] = (validation.row_name,) * 3
) -> Dataset:
    """With these facts, and the model that they need. `row_names` are for the sample, and for each of the pair."""
    keywords = _keywords(said)
    weighting = said.get("weighting", NONE)
    if weighting != NONE:
        dataset = _weighted(dataset, validation.choice(weighting, "weighting", WEIGHTINGS))
    sample = _checked(dataset.observations, keywords, row_names[0])
    result = replace(dataset, observations=with_cautions(sample, row_names[0], counts=weighting == "counts"))
    if result.censored and dataset.model != "censored":
        result = replace(result, model="censored", options={})
    if not dataset.pair:
        return result
    try:
        if keywords["rounded"]:  # both samples lie on one grid
            both = Observations(*np.hstack([(each.left, each.right) for each in dataset.pair]))
            on_a_grid = with_facts(both, rounded=keywords["rounded"], resolution=keywords["resolution"])
            keywords["resolution"] = on_a_grid.resolution
        first, second = map(_checked, dataset.pair, (keywords, keywords), row_names[1:])
    except ValueError as problem:  # only a comparison minds the rows of another group
        return replace(result, pair=None, why_no_pair=str(problem))
    return replace(result, pair=(first, second))


def _weighted(dataset: Dataset, weighting: str) -> Dataset:
    """Survey weights are divided by their sum, as in Python. Generated code and saved fits then need no more."""
    sample, pair = dataset.observations, dataset.pair
    if sample.weights is None:
        raise ValueError("These data have no weights. Choose their column, or leave out weighting.")
    if weighting == "counts":
        if not sample.size.counted:
            raise ValueError(
                "The weights are not whole numbers, so they cannot be counts. Leave out weighting."
            )
        return dataset
    return replace(
        dataset,
        observations=sample.with_shares(),
        pair=pair and (pair[0].with_shares(), pair[1].with_shares()),
        about=f"{dataset.about} The weights are survey weights, not counts.".strip(),
    )


def _checked(sample: Observations, keywords: Mapping[str, Any], row_name: RowName) -> Observations:
    return with_facts(sample, entry=sample.entry, **keywords, row_name=row_name) if len(sample) else sample


def _keywords(said: Said) -> dict[str, Any]:
    """Those of a fit function, but for the entries."""
    rounded = None if said.get("rounded", NONE) == NONE else said["rounded"]
    resolution, low, high = (_number(said, name) for name in ("resolution", "lower_bound", "upper_bound"))
    if resolution is not None and rounded is None:
        raise ValueError("A resolution is the step of a rounding. Also choose rounded: nearest, up or down.")
    if low is not None and high is not None and low >= high:
        raise ValueError(f"The lower bound, {low:g}, must be below the upper bound, {high:g}.")
    bounds = None if low is None and high is None else (low, high)
    return {"rounded": rounded, "resolution": resolution, "bounds": bounds}


def _number(said: Said, name: str) -> float | None:
    text = said.get(name, NONE)
    if text == NONE:
        return None
    try:
        number = float(text.replace("−", "-"))
    except ValueError:
        number = math.nan
    if math.isnan(number):
        raise ValueError(f"The {name.replace('_', ' ')} must be a number, such as 0.5; not {text[:30]!r}.")
    return number
