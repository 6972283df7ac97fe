"""A site's first page: the tour, the lecturer's own runs, and the examples by model."""

from __future__ import annotations

import html
from collections.abc import Sequence
from itertools import groupby

from ...version import __version__
from .entries import Entry
from .pages import BOKEH, HEAD, NEEDS_PYTHON, TOUR, encoded, method_links

PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>Densities with a shape, step by step</title>
{head}
<main class="lcd-index">
<h1>Densities with a shape, step by step</h1>
<p>Assume a shape, and the data choose the density: there is no bin width or bandwidth to tune.
These pages replay how it is found, one explained step at a time.</p>
<a class="lcd-start" href="{tour}"><strong>Start with the tour →</strong>
<span>Six questions, each with something to try, from histograms to censored data and heavy tails.</span></a>
<p>Or choose a method beside an example, and step through its run. The first is the one to begin with.
<b>Textbook</b> is the active-set method in its plain form, and <b>Fast</b> takes short cuts.</p>
{sections}
<footer>
{needs_python}
<p>Made with lcd-widgets {version}. The figures are drawn by BokehJS, whose BSD licence is at the top of
<a href="{bokeh}">its file</a>.</p>
</footer>
</main>
</html>
"""


def index_page(added: Sequence[Entry], examples: Sequence[Entry]) -> bytes:
    """The `examples` are in the order of their models."""
    sections = [_section("For this course", _list(added, with_model=True))] if added else []
    for model, group in groupby(examples, key=lambda entry: entry.model):
        entries = list(group)
        kinds = {
            "Small examples, chosen for teaching": [entry for entry in entries if entry.teaching],
            "Real data and other samples": [entry for entry in entries if not entry.teaching],
        }
        lists = [f"<h3>{heading}</h3>\n{_list(each)}" for heading, each in kinds.items() if each]
        sections.append(_section(model, "\n".join(lists)))
    page = PAGE.format(
        head=HEAD,
        tour=TOUR,
        sections="\n".join(sections),
        needs_python=NEEDS_PYTHON,
        version=__version__,
        bokeh=BOKEH,
    )
    return encoded(page)


def _section(heading: str, body: str) -> str:
    return f"<section>\n<h2>{html.escape(heading)}</h2>\n{body}\n</section>"


def _list(entries: Sequence[Entry], *, with_model: bool = False) -> str:
    items = []
    for entry in entries:
        about = f"{entry.model}. {entry.about}" if with_model else entry.about
        words = f"<strong>{html.escape(entry.title)}</strong><p>{html.escape(about)}</p>"
        items.append(f"<li><div>{words}</div>{method_links(entry)}</li>\n")
    return f"<ul>\n{''.join(items)}</ul>"
