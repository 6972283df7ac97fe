"""The flags that say how to read a table, and the reading itself, for every command that takes a file."""

from __future__ import annotations

import argparse
import math
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields

from ..data.facts import WEIGHTINGS
from ..data.reading import samples
from ..data.reading.formats import files
from ..data.reading.formats.text.separators import SEPARATORS
from ..data.reading.roles.description import Account
from ..data.reading.roles.layouts import require_a_layout
from ..data.reading.roles.roles import DATE_ORDERS, Roles
from ..data.reading.table import AmbiguousError, Format, Table
from ..notes import collected
from ..observations.recording import CELL_STARTS
from .bar import bar


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="CSV, TSV, text or an Excel workbook; - for standard input")
    parser.add_argument(
        "--strict", action="store_true", help="fail if there is a doubt about how to read the table"
    )
    columns = parser.add_argument_group("columns, by name or position; guessed if none is given")
    for name, text in {
        "column": "the values, which may be written as 12+, <5, 10-20 or (3, 7]",
        "weights": "weights or counts",
        "left": "left ends of intervals",
        "right": "right ends of intervals",
        "time": "times of events, of censoring or of inspection",
        "event": "whether the time is an event",
        "kind": "whether each row is exact, left, right or interval; with --time, or --left and --right",
        "positive": "whether the event had happened by --time; with --tested, in how many",
        "tested": "how many were inspected at --time",
        "event-count": "how many had the event at --time, in a life table",
        "censored-count": "how many were censored at --time, in a life table",
        "start": "dates from which the days are counted",
        "end": "dates of events, or with --event also of censoring",
        "below": "which values of --column are only detection limits: <, or a flag",
        "group": "groups, of which --level picks one",
    }.items():
        columns.add_argument(f"--{name}", metavar="C", help=text)
    columns.add_argument(
        "--limit", metavar="VALUE", help="the detection limit for cells such as ND: a number or a column"
    )
    columns.add_argument(
        "--until",
        metavar="DATE",
        help="the closing date, for rows whose --end is blank; or none to leave them out",
    )
    columns.add_argument("--level", metavar="VALUE", help="fit only this group")
    recording = parser.add_argument_group("how the data were recorded; never guessed")
    recording.add_argument(
        "--entry", metavar="C", help="the column of times at which rows came under observation"
    )
    recording.add_argument("--rounded", choices=list(CELL_STARTS), help="how the values were rounded")
    recording.add_argument(
        "--resolution", metavar="STEP", help="of the rounding (default: found from the data)"
    )
    recording.add_argument("--lower-bound", metavar="VALUE", help="that no value can be below, such as 0")
    recording.add_argument("--upper-bound", metavar="VALUE", help="that no value can be above")
    recording.add_argument("--weighting", choices=WEIGHTINGS, help="what whole weights are (default: counts)")
    reading = parser.add_argument_group("reading; detected unless given")
    reading.add_argument("--sheet")
    reading.add_argument("--encoding")
    reading.add_argument("--separator", type=_name_of(SEPARATORS), choices=list(SEPARATORS))
    reading.add_argument("--decimal", type=_name_of({"point": ".", "comma": ","}), choices=["point", "comma"])
    reading.add_argument("--header", action=argparse.BooleanOptionalAction)
    reading.add_argument(
        "--event-value", metavar="VALUE", help="the value of --event or --positive that means an event"
    )
    reading.add_argument(
        "--kind-codes", metavar="CODES", help="what the cells of --kind stand for, such as right=0,exact=1"
    )
    reading.add_argument("--dates", choices=DATE_ORDERS, help="how to read a date such as 03/02/2021")
    reading.add_argument(
        "--unmarked", choices=["kept", "missing"], help="blanks in an --event that marks only some rows"
    )
    reading.add_argument(
        "--missing", metavar="CODES", help="numbers that mean a missing value, such as =-999; or none"
    )
    reading.add_argument("--skip", metavar="ROWS", help="rows to leave out, such as 11,12; or none")
    reading.add_argument("--open-left", choices=["zero", "infinite"], help="what an open left end means")


def _name_of(marks: dict[str, str]) -> Callable[[str], str]:
    """Lets a mark stand for its name."""
    return lambda text: next((name for name, mark in marks.items() if mark == text), text)


def read(
    options: argparse.Namespace, understand: Callable[[Table, Roles], Account] = samples.read
) -> Account:
    """The file as the flags describe it. A question about it becomes an error that names the flag to use."""
    roles = _roles(options)
    form = Format(**{field.name: getattr(options, field.name) for field in fields(Format)})
    content = (
        sys.stdin.buffer.read(files.LIMIT + 1) if options.file == "-" else files.content_of(options.file)
    )
    try:
        with bar("Reading"):
            return understand(files.read(content, form), roles)
    except AmbiguousError as problem:
        raise ValueError(f"{problem} Use {_flag(problem.choice)}.") from None


def _roles(options: argparse.Namespace) -> Roles:
    given = {field.name: getattr(options, field.name, None) for field in fields(Roles)}
    given["open_left"] = {"zero": 0.0, "infinite": -math.inf, None: None}[options.open_left]
    roles = Roles(**given)
    require_a_layout(roles, _flag, prefix="")
    return roles


def _flag(choice: str) -> str:
    return "--" + choice.replace("_", "-")


@contextmanager
def fitting(description: str, doubts: list[str], *, strict: bool) -> Iterator[None]:
    """Around the work on a table that was read. Afterwards, how it was read goes to standard error."""
    if strict and doubts:
        raise ValueError(" ".join(doubts))
    try:
        with collected() as notes, bar("Fitting"):
            yield
    except ValueError as problem:  # a misreading may be the cause
        raise ValueError(" ".join([str(problem), *doubts])) from None
    print(
        description, *dict.fromkeys(notes), *(f"Doubt: {each}" for each in doubts), sep="\n", file=sys.stderr
    )
