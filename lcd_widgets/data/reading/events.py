"""The column that says whether a time is an event or the end of follow-up."""

from __future__ import annotations

import re

import numpy as np

from .numerals import is_missing
from .table import Cells, Table, listing, plain, quoted, shown

YES = {"1", "true", "t", "yes", "y", "ja", "wahr", "oui", "vrai"}
NO = {"0", "false", "f", "no", "n", "nein", "falsch", "non", "faux"}
HAPPENED = {"event", "dead", "died", "death", "deceased", "failed", "failure", "observed"}
CENSORED = {"censored", "censor", "alive", "living"}


def label(cell: object) -> str:
    """One spelling for TRUE and true, or for 1, 1.0 and 1,00."""
    text = plain(shown(cell))
    return "" if is_missing(text) else re.sub(r"(?<=\d)[.,]0*$", "", text)


def labels_of(cells: Cells) -> tuple[list[str], Cells]:
    """The distinct labels in order of appearance, and for each cell its label's position: −1 if missing."""
    items = np.where(np.isnan(cells), np.inf, cells).tolist() if cells.dtype.kind == "f" else cells.tolist()
    spelled = {item: "" if item == np.inf else label(item) for item in dict.fromkeys(items)}
    positions = {
        name: position for position, name in enumerate(dict.fromkeys(filter(None, spelled.values())))
    }
    codes = {item: positions.get(name, -1) for item, name in spelled.items()}
    return list(positions), np.fromiter(map(codes.__getitem__, items), int, len(items))


def meaning_event(name: str, labels: list[str]) -> set[str] | None:
    """The labels that mean an event, if the coding is a known one. In a column named "censored", yes means no."""
    found = set(labels)
    if "2" in found and found <= {"1", "2"}:
        return {"2"}
    if len(found) == 2 and len(found & CENSORED) == 1:
        return found - CENSORED
    if not found <= YES | NO | HAPPENED | CENSORED:
        return None
    return found & (HAPPENED | (NO if "censor" in plain(name) else YES))


def parse(table: Table, name: str, event_value: str | None, notes: list[str]) -> tuple[Cells, Cells]:
    """Which rows are events, and which are missing."""
    labels, codes = labels_of(table.columns[name])
    if event_value is not None and label(event_value) not in labels:
        raise ValueError(f"Column {quoted(name)} has no value {quoted(event_value)}, only {listing(labels)}.")
    events = meaning_event(name, labels) if event_value is None else {label(event_value)}
    if events is None:
        odd = int(np.bincount(codes[codes >= 0]).argmin())
        raise ValueError(
            f"{table.cell(name, (codes == odd).argmax())}. With the values {listing(labels)} it is not "
            "clear which rows are events. Use 0/1, TRUE/FALSE, yes/no or 1/2, or say which value means an event."
        )
    sides = [listing(sorted(side)) or "no value" for side in (events, set(labels) - events)]
    notes.append(f"In {quoted(name)}, {sides[0]} is read as an event and {sides[1]} as censored.")
    return np.isin(codes, [labels.index(event) for event in events]), codes < 0
