"""`lcd-widgets fit`: fit a file and print the result."""

from __future__ import annotations

import argparse
import json
import math
import sys
from dataclasses import fields
from typing import Any

from ..data.reading import files
from ..data.reading.roles import Roles, complete
from ..data.reading.samples import dataset_of
from ..data.reading.separators import SEPARATORS
from ..data.reading.table import AmbiguousError, Format
from ..fits.models import MODELS
from ..fits.notes import collected
from ..fits.storage import headline

PARAMETERS = {"loc": "0", "scale": "1", "shape": "none", "rate": "1"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", help="CSV, TSV, text or an Excel workbook; - for standard input")
    parser.add_argument("--json", action="store_true", help="print JSON instead of a summary")
    columns = parser.add_argument_group("columns, by name or position; guessed if none is given")
    for name, text in {
        "column": "the values, which may be written as 12+, <5, 10-20 or (3, 7]",
        "weights": "weights or counts",
        "left": "left ends of intervals",
        "right": "right ends of intervals",
        "time": "times of events or of censoring",
        "event": "whether the time is an event",
        "group": "groups, of which --level picks one",
    }.items():
        columns.add_argument(f"--{name}", metavar="C", help=text)
    columns.add_argument("--level", metavar="VALUE", help="fit only this group")
    model = parser.add_argument_group("model")
    model.add_argument("--model", choices=list(MODELS), help="default: log-concave, censored if the data are")
    model.add_argument("--cure", action="store_true", help="estimate a cure fraction")
    for name, default in PARAMETERS.items():
        owner = "Gaussian" if name in MODELS["gaussian-ratio"].parameters else "gamma"
        model.add_argument(f"--{name}", type=float, help=f"of the {owner} reference (default: {default})")
    reading = parser.add_argument_group("reading; detected unless given")
    reading.add_argument("--sheet")
    reading.add_argument("--encoding")
    reading.add_argument("--separator", type=_name_of(SEPARATORS), choices=list(SEPARATORS))
    reading.add_argument("--decimal", type=_name_of({"point": ".", "comma": ","}), choices=["point", "comma"])
    reading.add_argument("--header", action=argparse.BooleanOptionalAction)
    reading.add_argument("--event-value", metavar="VALUE", help="the value of --event that means an event")
    reading.add_argument("--open-left", choices=["zero", "infinite"], help="what an open left end means")


def _name_of(marks: dict[str, str]) -> Any:
    """Lets a mark stand for its name."""
    return lambda text: next((name for name, mark in marks.items() if mark == text), text)


def run(options: argparse.Namespace) -> None:
    roles = _roles(options)
    content = (
        sys.stdin.buffer.read(files.LIMIT + 1) if options.file == "-" else files.content_of(options.file)
    )
    try:
        table = files.read(
            content, Format(**{field.name: getattr(options, field.name) for field in fields(Format)})
        )
        dataset = dataset_of(table, complete(table, roles))
    except AmbiguousError as problem:
        raise ValueError(f"{problem} Use --{problem.choice}.") from None
    model = options.model or "log-concave"
    if model == "log-concave" and (options.cure or dataset.right is not None):
        model = "censored"
    with collected() as notes:
        fit = MODELS[model].function(*dataset.columns(model), **_parameters(options, model))
    print(dataset.about, *notes, sep="\n", file=sys.stderr)
    print(json.dumps(headline(fit), allow_nan=False) if options.json else fit.summary())


def _roles(options: argparse.Namespace) -> Roles:
    for one, other in (("left", "right"), ("time", "event")):
        if (getattr(options, one) is None) != (getattr(options, other) is None):
            raise ValueError(f"--{one} and --{other} go together. Give both.")
    if sum(name is not None for name in (options.column, options.left, options.time)) > 1:
        raise ValueError("Give only one of --column, --left with --right, and --time with --event.")
    given = {field.name: getattr(options, field.name, None) for field in fields(Roles)}
    given["open_left"] = {"zero": 0.0, "infinite": -math.inf, None: None}[options.open_left]
    return Roles(**given)


def _parameters(options: argparse.Namespace, model: str) -> dict[str, Any]:
    given = {name: value for name in PARAMETERS if (value := getattr(options, name)) is not None}
    given |= {"cure": True} if options.cure else {}
    for name in given:
        if name not in MODELS[model].parameters:
            owner = next(other for other in MODELS if name in MODELS[other].parameters)
            raise ValueError(f"--{name} belongs to --model {owner}, not to {model}.")
    if model == "gamma-ratio" and "shape" not in given:
        raise ValueError(
            "--model gamma-ratio needs --shape. For χ² with one degree of freedom: --shape 0.5 --rate 0.5."
        )
    return given
