"""A whole site, from its entries to its folder."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from . import entries, folder, pages
from .entries import Entry
from .index import index_page


class Written(NamedTuple):
    pages: int
    size: int  # in bytes
    largest_visit: int  # bytes of the largest page and all that it loads
    leftovers: folder.Leftovers


def write_site(path: Path, added: Sequence[Entry], tell: Callable[[str], None]) -> Written:
    """Nothing is written until every page has been made. `tell` hears of each as it is begun."""
    examples = entries.examples()
    runs = [(entry, page) for entry in (*added, *examples) for page in entry.pages]
    shared = pages.shared()
    folder.require_room(path, [pages.INDEX, pages.TOUR, *shared, *(page.name for _, page in runs)])

    made = {}
    for number, (entry, page) in enumerate(runs, 1):
        what = f"{entry.title} ({page.method})"
        tell(f"{number}/{len(runs)} {what}")
        try:
            made[page.name] = pages.run_page(entry, page)
        except ValueError as problem:
            raise ValueError(f"{what}: {problem}") from None
    made[pages.TOUR] = pages.tour_page()
    made[pages.INDEX] = index_page(added, examples)

    leftovers = folder.write(path, shared | made)
    common, sizes = sum(map(len, shared.values())), [len(content) for content in made.values()]
    return Written(len(made), common + sum(sizes), common + max(sizes), leftovers)
