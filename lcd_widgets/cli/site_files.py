"""A site's entry for a file of the user's: a table, read and fitted as by `lcd-widgets fit`, or a saved fit."""

from __future__ import annotations

import argparse
from pathlib import Path

from ..data.reading.formats import files
from ..fits import loading
from ..fits.fit import solution_of
from ..widgets.panels.sources import Reading
from ..widgets.site import entries
from . import fit


def entry_of(number: int, options: argparse.Namespace, defaults: argparse.Namespace) -> entries.Entry:
    """`defaults` are the options of this file with no flags."""
    if options.json:
        raise ValueError("--json belongs to lcd-widgets fit alone.")
    path = Path(options.file).expanduser()
    title = options.title or (f"Run {number}" if options.file == "-" else path.stem)
    content = files.content_of(path) if path.is_file() else b""  # a pipe can be read only once
    if not loading.is_saved_fit(content):
        result, account = fit.fitted(options)
        entry = entries.of_data(number, account.dataset, solution_of(result), title)
        return entry._replace(doubts=tuple(account.as_json()["doubts"]))

    if vars(options) | {"title": None, "strict": False} != vars(defaults):
        raise ValueError("A saved fit brings its data and its model, so it takes no flag but --title.")
    reading = Reading().with_fit(loading.from_json(content))
    assert reading.own
    assert reading.solution
    return entries.of_data(number, reading.own, reading.solution, title)
