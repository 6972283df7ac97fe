"""Tables whose names the reader does not know, so that only their values can guide it."""

import pytest

from lcd_widgets.data.reading import samples
from lcd_widgets.data.reading.formats import files
from lcd_widgets.data.reading.roles.roles import Roles
from lcd_widgets.data.reading.table import Format

X = [4.1, 5.3, 2.2, 6.8, 3.9, 4.4, 7.5, 5.1, 3.3, 4.8]
TIME = [12.5, 3.2, 30.5, 7.7, 21.4, 9.2, 16.8, 5.5, 41.3, 2.9]
FLAG = [1, 1, 0, 1, 0, 1, 1, 0, 0, 1]
COUNTS = [12, 30, 41, 17, 5, 1]
SHARES = [0.1, 0.3, 0.35, 0.15, 0.07, 0.03]


def read(columns, **roles):
    rows = (columns, *zip(*columns.values(), strict=True))
    text = "\n".join(",".join(map(str, row)) for row in rows)
    return samples.read(files.read(text.encode(), Format()), Roles(**roles))


@pytest.mark.parametrize(
    "beside",
    [
        {"lp": range(1, 11)},
        {"vzorek": range(101, 111)},
        {"rok": range(2001, 2011)},
        {"nimi": "ABCDEFGHIJ"},
        {"laji": "abcabcabca"},
        {"päivä": [f"2024-01-{day}" for day in range(10, 20)]},
    ],
    ids=lambda beside: next(iter(beside)),
)
def test_a_plain_table_is_read_quietly(beside):
    account = read({**beside, "paino": X})
    assert (account.dataset.observations.left.tolist(), account.doubts) == (X, [])


DOUBTED = {
    "a flag before its time": ({"zgon": FLAG, "czas": TIME}, {"time": "czas", "event": "zgon"}),
    "a flag beside an age": ({"age": TIME, "zmarl": FLAG}, {"time": "age", "event": "zmarl"}),
    "free of the event": ({"months": TIME, "relapse_free": FLAG}, {"event_value": "1"}),
    "a legend": ({"time": TIME, "status (0=kuollut 1=elossa)": FLAG}, {"event_value": "0"}),
    "a date for some": (
        {"days": TIME, "zgon": ["2020-01-05", "", "3.2.2021", "", ""] * 2},
        {"column": "days", "group": "zgon"},
    ),
    "counted times": (
        {"time": TIME, "event": FLAG, "ile": [3, 1, 7, 2, 11, 1, 4, 2, 9, 5]},
        {"time": "time", "event": "event", "weights": "ile"},
    ),
    "commonest first": ({"value": X[:6], "ile": sorted(COUNTS)[::-1]}, {"column": "value", "weights": "ile"}),
    "two ends": ({"od": TIME, "do": [time + 3 for time in TIME]}, {"left": "od", "right": "do"}),
    "counts first": ({"rodziny": COUNTS, "dzieci": range(6)}, {"column": "dzieci", "weights": "rodziny"}),
    "counts and shares": (
        {"value": range(6), "ile": COUNTS, "udzial": SHARES},
        {"column": "value", "weights": "ile"},
    ),
    "shares": ({"pituus": range(150, 156), "osuus": SHARES}, {"column": "pituus", "weights": "osuus"}),
    **{f"code {code}": ({"paino": [*X, code, 4.5]}, {"missing": code}) for code in ("-8", "-77", "6666")},
}


@pytest.mark.parametrize("name", DOUBTED)
def test_the_other_reading_is_offered_and_settles_the_doubt(name):
    columns, choices = DOUBTED[name]
    (doubt,) = read(columns).doubts
    assert choices in [answer.choices for answer in doubt.answers]
    assert read(columns, **choices).doubts == []


@pytest.mark.parametrize("name", ["ohne Ereignis", "senza evento", "event_free"])
def test_a_negated_event_is_censoring(name):
    assert read({"time": TIME, name: FLAG}).kinds == {"events": 4, "censored": 6}


def test_a_total_below_a_table_of_counts_is_left_out():
    account = read({"dzieci": [*range(6), "Razem"], "rodziny": [*COUNTS, sum(COUNTS)]})
    assert account.dataset.observations.weights.tolist() == COUNTS
    assert account.left_out["a summary"].tolist() == [8]
