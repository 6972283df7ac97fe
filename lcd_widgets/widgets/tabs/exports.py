"""The files that a user takes away."""

from __future__ import annotations

import csv
import io
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ...data.dataset import Array, Dataset
from ...data.reading.cells.numerals import is_number
from ...data.reading.doubts import as_keywords
from ...fits import saving
from ...fits.fit import Fit, solution_of
from ...inference.check import Check
from ...notes import collected
from ...observations.observations import Observations
from ...plots.checking.verdict import Selection
from ...plots.drawing.handout import handout
from ...plots.showing.plot import PICTURES, figure_bytes
from ...progress import pausing
from ..panels.sources import TableData
from ..runs import Run
from .remedies import Applied, history
from .toolbar import Offer

IMPORTS = "import numpy as np\n\nimport lcd_widgets as lcd\n"
CODE = "Code that repeats it (Python)"
M_STEPS = 4  # that can be opened in a handout
MOST_LISTED = 2000  # longer columns are written as text, which Python reads faster than a list


def offers(run: Run) -> dict[str, Offer]:
    """The download menu of a run. A file is made only when it is asked for."""
    fit, dataset = run.fit, run.dataset
    selections = run.views.selections(fit)
    return {
        **{title: Offer(each.file_name, partial(rows, dataset, each)) for title, each in selections.items()},
        **figure_offers(partial(figure, fit, dataset.label)),
        "Fitted curves (CSV)": Offer("curves.csv", lambda: curves(fit, dataset.label)),
        "A sample from the fit (CSV)": Offer("sample.csv", lambda: sample(fit, dataset.label)),
        "The fit (JSON)": Offer("fit.json", lambda: saving.as_json(fit, run.solution)),
        CODE: Offer("repeat_fit.py", lambda: code(run)),
        "A handout of this run (HTML)": Offer("handout.html", lambda: page(run)),
    }


def figure_offers(make: Callable[[str], bytes]) -> dict[str, Offer]:
    """One for each format. `make` takes the ending of the file's name."""
    return {
        f"The figure ({suffix[1:].upper()})": Offer(f"figure{suffix}", partial(make, suffix))
        for suffix in PICTURES
    }


def figure(result: Fit | Check, label: str, suffix: str, band: bool = False) -> bytes:
    """As on the page, a band that does not hold is left out."""
    with collected():  # the page has said what there is to say
        if band:
            with suppress(ValueError):
                return figure_bytes(result, suffix, band=True, x_label=label)
        return figure_bytes(result, suffix, x_label=label)


def page(run: Run) -> str:
    first = run.replay.first_m_steps(M_STEPS)
    m_steps = {step: inner.scene(run.dataset.label) for step, inner in first.items()}
    return handout(run.solution.model.title, run.dataset.description, run.scene, m_steps)


def _inert(cell: Any) -> Any:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front. NaN is an empty cell."""
    if isinstance(cell, str):
        return f"'{cell}" if cell.lstrip().startswith(("=", "+", "-", "@")) and not is_number(cell) else cell
    return "" if cell != cell else cell


def as_csv(columns: Mapping[str, Any]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL).writerow(map(_inert, columns))
    csv.writer(text, lineterminator="\n").writerows(
        pausing(zip(*(map(_inert, column.tolist()) for column in columns.values()), strict=True))
    )
    return "\ufeff" * (not text.getvalue().isascii()) + text.getvalue()  # Excel needs the mark to see UTF-8


def rows(dataset: Dataset, selection: Selection) -> str:
    """In the user's order, with all of the user's columns."""
    x = dataset.observations.left
    chosen, added = selection.chosen(x)
    columns = {name: cells[chosen] for name, cells in (dataset.table() or {dataset.label: x}).items()}
    for name, column in added.items():
        while name in columns:
            name += "_"
        columns[name] = column
    return as_csv(columns)


def curves(fit: Fit, label: str) -> str:
    solution = solution_of(fit)
    ends = np.array(fit.support())
    ends = np.where(np.isinf(ends), fit.ppf(np.array([1e-4, 1 - 1e-4]) * (1 - solution.law.cure)), ends)
    x = np.union1d(np.linspace(ends[0], ends[1], 501), fit.knots)
    names = ("pdf", "logpdf", "cdf", "sf", "hazard", *solution.model.curves)
    columns = {name: getattr(fit, name)(x) for name in names}
    if (entry := solution.observations.entry) is not None:  # the curves are those of the rows that reached it
        columns["earliest entry"] = np.full(len(x), entry.min())
    return as_csv({"x" if label in columns else label: x, **columns})


def sample(fit: Fit, label: str) -> str:
    """As many draws as there are observations, but at least a thousand and at most a million."""
    return as_csv({label: fit.rvs(int(np.clip(fit.n, 1000, 1_000_000)))})


def code(run: Run, n_resamples: int = 0) -> str:
    """A script that holds its data, so that it runs anywhere. Text of the user's is in it only as strings.

    With `n_resamples` it also repeats the check.
    """
    model = run.solution.model
    steps = history(run.dataset)
    lines = [IMPORTS, *_choices(steps[0].before if steps else run.dataset)]
    # A logarithm changes the facts too, so the script then begins after it.
    while any(step.remedy.logarithm and step.before.observations.facts for step in steps):
        if steps.pop(0).remedy.logarithm:
            lines.append(
                "# These are logarithms: of the values or their cells' ends, and of any entries and bounds."
            )
    given = model.data.columns((steps[0].before if steps else run.dataset).observations)
    columns = {name: column for name, column in given.items() if column is not None}
    arguments = arguments_of(columns, run.dataset.observations, run.solution.options)
    if str(size := run.solution.size) != str(replace(run.dataset.observations, stated_size=None).size):
        lines.append(f"# These weights are shares of n = {size}. They give the same curve, but not that n.")
    lines += [f"{name} = {literal(column)}" for name, column in columns.items()]
    for step in steps:
        lines += _remedy(step, list(columns))
    lines += [f"\nfit = lcd.{model.function.__name__}({arguments})", "print(fit.summary())"]
    lines.append(
        f"print(lcd.check(fit, n_resamples={n_resamples}, rng=0).summary())\n" if n_resamples else ""
    )
    return "\n".join(lines)


def _choices(dataset: Dataset) -> Iterator[str]:
    """The lines that repeat what the user said of the table, if there was one."""
    if isinstance(dataset, TableData) and dataset.choices:
        yield "# How the table was read. To read it again: lcd.explore(table_or_path, **choices)"
        yield f"choices = dict({as_keywords(dataset.choices)})\n"


def arguments_of(columns: Iterable[str], sample: Observations, options: Mapping[str, Any]) -> str:
    """Of a fit function: the variables of these names, how the sample was recorded, and the options."""
    facts = {name: fact for name, fact in sample.facts.items() if name != "entry"}
    if "resolution" in facts:
        facts["resolution"] = float(facts["resolution"])
    variables = ["entry=entry" if name == "entry" else name for name in columns]
    return ", ".join([*variables, *(f"{name}={value!r}" for name, value in {**facts, **options}.items())])


def _remedy(step: Applied, names: list[str]) -> Iterator[str]:
    """The lines of a script that do to the columns of these names what the remedy did."""
    remedy = step.remedy
    if remedy.group:
        labels = step.before.groups()[remedy.group]
        codes = sum((labels == level) * number for number, level in enumerate(step.levels, 1))
        yield f"\n# The rows' groups, numbered from 1.\ngroup = {literal(np.asarray(codes))}"
        yield f"kept = group == {step.levels.index(step.level) + 1}"
    elif remedy.aside:
        aside = np.unique(step.before.observations.left[~step.kept()]).tolist()
        yield f"\n# Set the heap aside.\nkept = ~np.isin({names[0]}, {aside})"
    if remedy.group or remedy.aside:
        yield from (f"{name} = {name}[kept]" for name in names)
    if remedy.limits.finite:
        yield "\n# Censor the values at a limit.\nleft, right = {}, {}".format(
            *remedy.limits.code("left", "right")
        )
    for name in names if remedy.logarithm else ():
        if name == "left":  # where 0 stands for an open end
            yield "left = np.log(left, out=np.full(len(left), -np.inf), where=left > 0)"
        elif name != "weights":
            yield f"{name} = np.log({name})"


def literal(column: Array) -> str:
    """Python that gives this column again, to the last digit."""
    numbers = list(map(repr, np.asarray(column, dtype=float).tolist()))
    if len(numbers) > MOST_LISTED:
        lines = "\n".join(" ".join(numbers[start : start + 5]) for start in range(0, len(numbers), 5))
        return f'np.array("""\n{lines}\n""".split(), dtype=float)'
    listed = textwrap.fill(", ".join(numbers).replace("inf", "np.inf"), 92, break_on_hyphens=False)
    return f"np.array([\n{textwrap.indent(listed, '    ')},\n])"
