"""`lcd-widgets compare`: compare the groups of a file, in a table and a figure."""

from __future__ import annotations

import argparse
import json
import math
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..data.reading import samples
from ..data.reading.cells.dates import is_date
from ..data.reading.cells.numerals import is_number
from ..data.reading.roles import events
from ..data.reading.roles.description import Account
from ..data.reading.roles.roles import Roles
from ..data.reading.table import Table, listing, quoted
from ..fits.saving import write_atomically
from ..inference.comparison.compare import Comparison, compare, remarks_on
from ..observations.observations import Observations
from . import tables
from .fit import FLAGGED

FIGURES = (".pdf", ".svg", ".png", ".html")
# The flags of `fit` that choose a model, by the names of their options. Here the data choose it.
OF_A_MODEL = {"model": "--model"} | {each.name: each.flag for each in FLAGGED if each.name != "cure"}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.conflict_handler = "resolve"  # so that a flag for tables can be described anew
    own = parser.add_argument_group("the comparison")
    tables.add_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print JSON instead of a summary")
    for name, flag in OF_A_MODEL.items():
        own.add_argument(flag, dest=name, help=argparse.SUPPRESS)
    own.add_argument("--group", metavar="C", help="the column of 2 to 20 groups (default: guessed)")
    own.add_argument(
        "--level", metavar="VALUE", help="the group that comes first, and that the others are set against"
    )
    own.add_argument(
        "--until",
        action="append",
        default=[],
        metavar="TIME|DATE",
        help="a number is the horizon of the restricted means (default: one that every group reaches); "
        "a date is the closing date, for rows whose --end is blank. Give it twice for both",
    )
    own.add_argument("--cure", action="store_true", help="allow each group a cure fraction")
    own.add_argument("--table", metavar="OUT.csv", help="write the table to this file")
    own.add_argument(
        "--figure", metavar="OUT.pdf", help="write the figure to this file: PDF, SVG, PNG or HTML"
    )


def run(options: argparse.Namespace) -> None:
    _check(options)
    horizon, options.until = _horizon_and_closing_date(options)
    account = tables.read(options, _with_groups)
    doubts = _doubts(account, guessed=not options.group)
    description = f"{account.dataset.description} The groups are those of {quoted(str(account.roles.group))}."
    with tables.fitting(description, doubts, strict=options.strict):
        comparison = compare(_groups(account, options.level), horizon, cure=options.cure)
    if options.table:
        from ..widgets.tabs.group_exports import table  # the widgets are slow to load

        write_atomically(options.table, table(comparison))
    if options.figure:
        from .. import plot

        plot(comparison).save(options.figure)
    reading = account.as_json() | {"doubts": doubts}
    print(
        json.dumps(_as_json(comparison) | {"reading": reading}, allow_nan=False)
        if options.json
        else comparison
    )


def _check(options: argparse.Namespace) -> None:
    """Before anything is fitted or written."""
    for name, flag in OF_A_MODEL.items():
        if getattr(options, name) is not None:
            raise ValueError(f"compare gives each group a log-concave fit, so it takes no {flag}.")
    if options.figure and Path(options.figure).suffix.lower() not in FIGURES:
        raise ValueError(f"The name after --figure must end in one of {', '.join(FIGURES)}.")
    paths = [
        Path(each).expanduser().resolve() for each in (options.file, options.table, options.figure) if each
    ]
    if len(set(paths)) < len(paths):
        raise ValueError("The data, --table and --figure need a file each, or one would be overwritten.")


def _horizon_and_closing_date(options: argparse.Namespace) -> tuple[float | None, str | None]:
    """The two meanings of --until. Only two dates have a closing date, which may be written as 20210301."""
    horizon = closing = None
    for text in options.until:
        if options.start and (is_date(text) or not is_number(text)):
            closing = text
            continue
        try:
            horizon = float(text)
        except ValueError:
            raise ValueError(
                f"--until takes a number, or with --start and --end a closing date; not {quoted(text)}."
            ) from None
    return horizon, closing


def _with_groups(table: Table, roles: Roles) -> Account:
    """All groups' rows. Here a level only says which comes first."""
    roles = replace(roles, level=None)
    account = samples.read(table, roles)
    if account.roles.group:
        return account
    possible = list(account.dataset.groups())
    if len(possible) == 1:
        return samples.read(table, replace(roles, group=possible[0]))
    hint = f"These have few levels: {listing(possible)}." if possible else "It may have from 2 to 20 levels."
    raise ValueError(f"Name the column of groups with --group. {hint}")


def _doubts(account: Account, *, guessed: bool) -> list[str]:
    group, doubts = str(account.roles.group), account.as_json()["doubts"]
    if guessed and (others := [name for name in account.dataset.groups() if name != group]):
        doubts.append(
            f"The groups may be those of {listing(others)}, not of {quoted(group)}. Say which with --group."
        )
    return [*doubts, *account.dataset.observations.cautions]


def _groups(account: Account, first: str | None) -> dict[str, Observations]:
    if not (groups := account.dataset.to_compare()):
        raise ValueError(account.dataset.why_no_pair)
    if first is None:
        return groups
    chosen = {name: rows for name, rows in groups.items() if events.label(name) == events.label(first)}
    if not chosen:
        raise ValueError(f"There is no group {quoted(first)}, only {listing(groups)}.")
    return chosen | groups


def _as_json(comparison: Comparison) -> dict[str, Any]:
    """JSON has no infinity and no NaN, so these are null."""
    from ..widgets.tabs.group_exports import columns_of

    columns = {
        title: [
            None if isinstance(cell, float) and not math.isfinite(cell) else cell for cell in column.tolist()
        ]
        for title, column in columns_of(comparison).items()
    }
    test = comparison.logrank
    return {
        "groups": [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)],
        "left_out": comparison.left_out,
        "logrank": test and {"statistic": test.statistic, "df": test.df, "pvalue": test.pvalue},
        "remarks": remarks_on(comparison),
    }
