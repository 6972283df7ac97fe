"""What a site lists: data sets, each with a page for each method. A run is computed only when it is asked for."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from ...data import bundled
from ...data.dataset import Dataset
from ...fits.models import MODELS
from ...fits.solution import Solution
from ..runs import fitted
from .linked import Opening, opening_of

# The dashboard gives most teaching examples one description, but a list has to tell them apart.
TEACHING_LINES = {
    "teaching_waits": "18 simulated waiting times, in whole minutes: the sample of the tour.",
    "teaching": "19 simulated values, with a short run in which knots enter and leave.",
    "teaching_signal": "60 simulated z-scores. Are there more large values than a normal curve allows?",
    "teaching_gaussian": "13 simulated z-scores, few enough to follow each knot.",
    "teaching_gamma": "16 simulated positive values, held against a gamma reference.",
    "teaching_censored": "11 simulated times, some known only to lie in an interval.",
    "teaching_em": "11 simulated times, some censored, on which EM settles in a few iterations.",
    "teaching_mixture": "54 simulated values from two groups, which EM has to tell apart.",
}


class Page(NamedTuple):
    name: str  # of its file; never made of a user's text
    method: str  # as its link reads
    opening: Callable[[], Opening]


class Entry(NamedTuple):
    title: str
    about: str  # what the data are, and their credit
    model: str  # its title
    pages: list[Page]
    teaching: bool = False
    doubts: tuple[str, ...] = ()  # about how its table was read: for the lecturer, and on no page


def examples() -> list[Entry]:
    """Every bundled example, by model, with the runs that the dashboard shows for it."""
    return [
        _example(name, example)
        for model in MODELS
        for name, example in bundled.EXAMPLES.items()
        if example.model == model
    ]


def _example(name: str, example: bundled.Example) -> Entry:
    model = MODELS[example.model]
    methods = sorted(model.taught_first(), key=lambda method: method != example.options.get("method"))
    pages = [
        Page(
            f"{name}-{method}.html",
            model.methods[method].label,
            partial(opening_of, f"example={name}&method={method}"),
        )
        for method in methods
    ]
    title = example.title.removeprefix("Teaching: ")
    about = TEACHING_LINES.get(name, example.about)
    return Entry(title[0].upper() + title[1:], about, model.title, pages, example.teaching)


def of_link(number: int, link: str, title: str | None) -> Entry:
    """The one run that a link to the dashboard shows. `number` is its place among the added entries."""
    opening = opening_of(link)
    solution = opening.run.solution
    model, method = solution.model, solution.options["method"]
    page = Page(f"added-{number}-{method}.html", model.methods[method].label, lambda: opening)
    about = f"{opening.source}. " * bool(title) + opening.run.dataset.description
    return Entry(title or opening.source, about, model.title, [page])


def of_data(number: int, dataset: Dataset, solution: Solution, title: str) -> Entry:
    """A fit of the user's data by its own method and, if they are few enough, by the one for teaching."""
    model, own = solution.model, solution.options["method"]
    pages = []
    for name in model.taught_first():
        method = model.methods[name]
        if name != own and len(dataset.observations) > method.taught_up_to:
            continue
        try:
            run = fitted(dataset, model, {**solution.options, "method": name}, source=solution)
        except ValueError:
            if name == own:
                raise
            continue  # the user did not ask for this method
        pages.append(Page(f"added-{number}-{name}.html", method.label, partial(Opening, run)))
    return Entry(title, dataset.description, model.title, pages)
