"""The files that a user takes away."""

from __future__ import annotations

import csv
import io
import textwrap
from collections.abc import Mapping

import numpy as np

from ..data.dataset import Array
from ..fits import saving
from ..fits.fit import Fit, solution_of
from ..fits.observations import Size
from ..plots.drawing.handout import handout
from .runs import Run
from .toolbar import Offer

IMPORTS = "import numpy as np\n\nimport lcd_widgets as lcd\n"
M_STEPS = 4  # that can be opened in a handout
MOST_LISTED = 2000  # longer columns are written as text, which Python reads faster than a list


def offers(run: Run) -> dict[str, Offer]:
    fit, dataset = run.fit, run.dataset
    return {
        "Fitted curves (CSV)": Offer("curves.csv", lambda: curves(fit, dataset.label)),
        "A sample from the fit (CSV)": Offer("sample.csv", lambda: sample(fit, dataset.label)),
        "The fit (JSON)": Offer("fit.json", lambda: saving.as_json(fit, run.solution)),
        "Code that repeats it (Python)": Offer("repeat_fit.py", lambda: code(run)),
        "A handout of this run (HTML)": Offer("handout.html", lambda: page(run)),
    }


def page(run: Run) -> str:
    m_steps = {
        step: inner.scene(run.dataset.label) for step, inner in run.replay.first_m_steps(M_STEPS).items()
    }
    return handout(run.solution.model.title, run.dataset.about, run.scene, m_steps)


def as_csv(columns: Mapping[str, Array]) -> str:
    """A name that a spreadsheet would run as a formula gets an apostrophe in front."""
    text = io.StringIO()
    names = [f"'{name}" if name.lstrip().startswith(("=", "+", "-", "@")) else name for name in columns]
    csv.writer(text, lineterminator="\n", quoting=csv.QUOTE_ALL).writerow(names)
    csv.writer(text, lineterminator="\n").writerows(
        zip(*(column.tolist() for column in columns.values()), strict=True)
    )
    return "\ufeff" * (not text.getvalue().isascii()) + text.getvalue()  # Excel needs the mark to see UTF-8


def curves(fit: Fit, label: str) -> str:
    solution, ends = solution_of(fit), np.array(fit.support())
    ends = np.where(np.isinf(ends), fit.ppf(np.array([1e-4, 1 - 1e-4]) * (1 - solution.law.cure)), ends)
    x = np.union1d(np.linspace(ends[0], ends[1], 501), fit.knots)
    columns = {
        name: getattr(fit, name)(x)
        for name in ("pdf", "logpdf", "cdf", "sf", "hazard", *solution.model.curves)
    }
    return as_csv({"x" if label in columns else label: x, **columns})


def sample(fit: Fit, label: str) -> str:
    """As many draws as there are observations, but at least a thousand and at most a million."""
    return as_csv({label: fit.rvs(int(np.clip(fit.n, 1000, 1_000_000)))})


def code(run: Run) -> str:
    """A script that holds its data, so that it runs anywhere. It contains no text of the user's."""
    model = run.solution.model
    columns = {
        name: column for name, column in zip(model.data.names, run.columns, strict=True) if column is not None
    }
    arguments = [*columns, *(f"{name}={value!r}" for name, value in run.solution.options.items())]
    size, remarks = run.solution.size, []
    if str(size) != str(Size.of(run.dataset.weights, len(run.dataset.x))):
        remarks.append(f"# These weights are shares of n = {size}. They give the same curve, but not that n.")
    return "\n".join(
        [
            IMPORTS,
            *remarks,
            *(f"{name} = {literal(column)}" for name, column in columns.items()),
            f"\nfit = lcd.{model.function.__name__}({', '.join(arguments)})",
            "print(fit.summary())\n",
        ]
    )


def literal(column: Array) -> str:
    numbers = list(map(repr, np.asarray(column, dtype=float).tolist()))
    if len(numbers) > MOST_LISTED:
        lines = "\n".join(" ".join(numbers[start : start + 5]) for start in range(0, len(numbers), 5))
        return f'np.array("""\n{lines}\n""".split(), dtype=float)'
    listed = textwrap.fill(
        ", ".join(numbers).replace("inf", "np.inf"),
        96,
        initial_indent="    ",
        subsequent_indent="    ",
        break_on_hyphens=False,
    )
    return f"np.array([\n{listed},\n])"
