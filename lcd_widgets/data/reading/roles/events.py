"""The column that says whether a time is an event or the end of follow-up."""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

from ..cells import column_names
from ..cells.numerals import FULL_WIDTH, is_missing
from ..doubts import Answer, Doubt
from ..table import AmbiguousError, Cells, counted, listing, plain, quoted, shown
from .ends import Reading

YES = {"1", "t", "y", "j", "yes", "ja", "oui", "si", "sí", "sì", "sim", "tak"}
YES |= {
    "true",
    "wahr",
    "vrai",
    "verdadero",
    "verdadeiro",
    "vero",
    "waar",
    "prawda",
}  # as spreadsheets write it
NO = {"0", "f", "n", "no", "nein", "non", "nee", "não", "nao", "nie"}
NO |= {"false", "falsch", "faux", "falso", "onwaar", "fałsz"}
HAPPENED = column_names.EVENTS | {"tot", "mort", "muerto", "morto", "zgon"}
CENSORED = (
    column_names.SURVIVALS | column_names.CENSORINGS | {"censor", "cens", "survivor", "running", "lost"}
)
# What the two sides of a flag are read as.
AT_THAT_TIME = ("an event", "censored")
BY_THEN = ("an event by that time", "none yet")


def label(cell: object) -> str:
    """One spelling for TRUE and true, or for 1, 1.0 and 1,00."""
    text = shown(cell)
    if text[-1:] in "123456789" and text.replace(".", "").isdecimal():  # most numbers are spelled one way
        return text
    text = plain(text).translate(FULL_WIDTH)
    return "" if is_missing(text) else re.sub(r"(?<=\d)([.,]0*)?(e\+00)?$", "", text)


def labels_of(cells: Cells, spell: Callable[[object], str] = label) -> tuple[list[str], Cells]:
    """The distinct labels in order of appearance, and for each cell its label's position: −1 if missing."""
    items = np.where(np.isnan(cells), np.inf, cells).tolist() if cells.dtype.kind == "f" else cells.tolist()
    spelled = {item: "" if item == np.inf else spell(item) for item in dict.fromkeys(items)}
    names = dict.fromkeys(filter(None, spelled.values()))
    positions = {name: position for position, name in enumerate(names)}
    codes = {item: positions.get(name, -1) for item, name in spelled.items()}
    return list(positions), np.fromiter(map(codes.__getitem__, items), int, len(items))


def _meaning(words: str) -> bool | None:
    """Whether words such as "1:DECEASED" or "no event" say that the event happened."""
    negated = column_names.has(words, column_names.NEGATIONS | column_names.FREE)
    if column_names.has(words, CENSORED):
        return negated
    return not negated if column_names.has(words, HAPPENED) else None


def speak_of_events(labels: list[str]) -> bool:
    return any(_meaning(label) is not None for label in labels) and len(labels) > 1


def legend_of(name: str) -> dict[str, bool | None]:
    """What a name such as "status (1=dead, 0=censored)" says of each code, if it speaks of events at all."""
    pairs = re.findall(r"(?<![\w.])(\w)\s*[=:]\s*([^\W\d][^,;/=:()\d]*)", name[:300])
    if not pairs:  # "dead=1", with the code last
        pairs = [pair[::-1] for pair in re.findall(r"([^\W\d][^,;/=:()\d]*)=\s*(\d)\b", name[:300])]
    legend = {label(code): _meaning(words) for code, words in pairs}
    return legend if any(meaning is not None for meaning in legend.values()) else {}


def _coding(name: str, labels: list[str]) -> tuple[set[str] | None, str]:
    """The labels that mean an event, or None if there is no telling; and the reason for any doubt."""
    found = set(labels)
    legend = legend_of(name)
    meanings = {each: legend.get(each, _meaning(each)) for each in labels}
    happened, censored = ({each for each in labels if meanings[each] is side} for side in (True, False))
    if happened | censored == found or (len(found) == 2 and happened):
        return happened, "these may be several kinds of event, of which one counts" * (len(happened) > 1)
    if len(found) == 2 and censored:
        return found - censored, ""
    if ("s" in found and found <= {"f", "s"}) or found == {"f", "c"}:  # failed, and suspended or censored
        return found & {"f"}, ""
    inverse = column_names.has(
        name, column_names.SURVIVALS | column_names.CENSORINGS | {"censor", "censors", "censoring"}
    )
    inverse ^= column_names.has(name, column_names.NEGATIONS)
    if "2" in found and found <= {"1", "2"}:
        return {"2"}, "that is R's coding, but others use 1 for the event"
    if found <= YES | NO | happened | censored:
        both_ways = column_names.has(name, column_names.EITHER_WAY) or (
            inverse and column_names.has(name, column_names.EVENTS)
        )
        why = "a column of this name is coded either way" if both_ways and len(found) > 1 else ""
        if column_names.has(name, column_names.FREE) and column_names.has(name, column_names.EVENTS):
            inverse = not column_names.has(name, column_names.STATUSES | column_names.SURVIVALS)
            why = "a column of this name is coded either way"
        if re.search(r"(?<![\w.])\d\s*[=:]\s*[^\W\d]|[^\W\d]\s*=\s*\d\b", name) and not legend:
            why = "its name explains the codes, in words that are not understood"
        return happened | found & (NO if inverse else YES), why
    if len(found) == 1:  # a mark on some rows
        return set() if inverse else found, ""
    return None, ""


def parse(reading: Reading, name: str, states: tuple[str, str] = AT_THAT_TIME) -> tuple[Cells, Cells]:
    """Which rows are events, and which are missing."""
    table, roles, notes, doubts = reading.table, reading.roles, reading.notes, reading.doubts
    cells = table.columns[name]
    labels, codes = labels_of(cells)
    everywhere = labels
    if not reading.in_use.all():
        labels, codes[reading.in_use] = labels_of(cells[reading.in_use])
        codes[~reading.in_use] = -1
    blank = (codes < 0) & reading.in_use
    events, why = _events_among(name, labels, everywhere, roles.event_value)
    answers = [Answer(f"{quoted(each)} is the event", {"event_value": each}) for each in labels[:4]]
    says_none = (
        blank.any() and _blanks_in(cells, blank).casefold() == "'none'" and not set(labels) & (YES | NO)
    )
    if events is None and says_none and all(_meaning(each) is not False for each in labels):
        events = set(labels)
    if events is None:
        counts = np.bincount(codes[codes >= 0])
        known = [each in YES | NO or _meaning(each) is not None for each in labels]
        odd = min(range(len(labels)), key=lambda code: (known[code], counts[code]))
        raise AmbiguousError(
            f"{table.cell(name, (codes == odd).argmax())}. With the values {listing(labels)} it is not "
            "clear which rows are events. Say which value means an event. If they are kinds of censoring, such as "
            "exact, left and right, name this column as the kind instead.",
            "event_value",
            answers,
        )
    sides = [listing(sorted(side)) or "no value" for side in (events, set(labels) - events)]
    happened = np.isin(codes, [labels.index(event) for event in events])
    one_sided = bool(labels) and events in (set(), set(labels)) and blank.any()
    if one_sided and roles.unmarked != "missing":
        # Without the blank rows nothing would be censored, or everything; so a blank is the other state.
        happened = happened if events else blank
        sides[bool(events)] = _blanks_in(cells, blank)
        if roles.unmarked is None and roles.event_value is None:
            state = states[1] if events else "events"
            text = (
                f"In {quoted(name)}, {counted(blank.sum(), 'row')} with {sides[bool(events)]} are read as "
                f"{state}. They may be unknown."
            )
            kept = Answer(f"They are {state}", {"unmarked": "kept"})
            doubts.append(Doubt(text, (kept, Answer("Leave them out", {"unmarked": "missing"}))))
        blank = np.zeros(len(blank), dtype=bool)
    said = f"In {quoted(name)}, {sides[0]} is read as {states[0]} and {sides[1]} as {states[1]}"
    if why:
        answers.sort(key=lambda answer: answer.choices["event_value"] not in events)
        if len(events) > 1:
            answers.insert(0, Answer("All are the event", {"event_value": ",".join(sorted(events))}))
        doubts.append(Doubt(f"{said}; {why}.", tuple(answers)))
    else:
        notes.append(said + ".")
    if events and _may_compete(name, set(labels) - events):
        notes.append(
            "Any other kind of event is thus taken as censored. The curve is then that of a world without those "
            "others, if they act independently: where they prevent this event, it overstates its chance."
        )
    return happened, blank


def _events_among(
    name: str, labels: list[str], everywhere: list[str], event_value: str | None
) -> tuple[set[str] | None, str]:
    """As `_coding`. Rows that are not in use may help to show the coding, but cannot spoil it."""
    if event_value is not None:
        return _chosen(name, event_value, everywhere) & set(labels), ""
    events, why = _coding(name, labels)
    if len(labels) == 1 and (wider := _coding(name, everywhere))[0] is not None:
        return set(labels) & (wider[0] or set()), wider[1]
    return events, why


def _may_compete(name: str, others: set[str]) -> bool:
    """Whether the labels that are taken as censored may include another kind of event."""
    meanings = [legend_of(name).get(each, _meaning(each)) for each in others]
    return True in meanings or (len(others) > 1 and None in meanings)


def _blanks_in(cells: Cells, blank: Cells) -> str:
    text = shown(cells[blank.argmax()])
    return quoted(text) if text else "a blank"


def _chosen(name: str, event_value: str, labels: list[str]) -> set[str]:
    wanted = {label(event_value)} if label(event_value) in labels else {*map(label, event_value.split(","))}
    if not wanted <= set(labels):
        raise ValueError(f"Column {quoted(name)} has no value {quoted(event_value)}, only {listing(labels)}.")
    return wanted
