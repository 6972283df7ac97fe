"""With no role given, each layout is read rightly or offered whole, whatever its columns are called."""

import numpy as np
import pytest

from lcd_widgets.data.reading import samples
from lcd_widgets.data.reading.formats import files
from lcd_widgets.data.reading.roles.roles import Roles
from lcd_widgets.data.reading.table import Format

TIME = [3.5, 6.1, 7.4, 9.2, 12.8, 15.3, 21.7, 26.4]
FLAG = [1, 1, 0, 1, 1, 0, 1, 0]
ENTRY = [0.5, 2, 1, 4.5, 3, 8, 6, 11]
UPPER = ["", "", "", 11, "", 19, "", ""]
QUANTITY = [1, 2, 14, 1, 3, 22, 1, 60]
AGE = [61, 47, 72, 55, 67, 59, 44, 70]
STEPS, AT_RISK, FAILED, LOST = [3, 6, 9, 12, 15], [60, 57, 49, 38, 23], [2, 5, 9, 11, 8], [1, 3, 2, 4, 15]
TESTED, POSITIVE = [40, 52, 47, 38, 33], [3, 14, 24, 29, 30]
START = [f"{day}.0{month}.2021" for month, day in enumerate([14, 3, 20, 29, 16, 5, 23, 19], 1)]
END = [f"{day}.0{month}.2022" for month, day in enumerate([24, 11, 30, 3, 5, 26, 29, 7], 2)]
OPEN_END = [end if flag else "" for end, flag in zip(END, FLAG, strict=True)]


def read_text(text, **roles):
    return samples.read(files.read(text.encode(), Format()), Roles(**roles))


def read(columns, **roles):
    rows = (columns, *zip(*columns.values(), strict=True))
    return read_text("\n".join(";".join(map(str, row)) for row in rows), **roles)


def layout(choices):
    return {role: name for role, name in choices.items() if role != "group"}


SETTLED = {
    "kinds in words": (
        {"a": TIME, "b": ["exact", "left", "right", "exact"] * 2},
        {"time": "a", "kind": "b"},
    ),
    "kinds in words beside two ends": (
        {
            "a": TIME,
            "b": UPPER,
            "c": ["exact", "left", "right", "interval", "exact", "interval", "exact", "right"],
        },
        {"left": "a", "right": "b", "kind": "c"},
    ),
    "a life table that balances": (
        {"Monat": STEPS, "Bestand": AT_RISK, "Abgänge": LOST, "Ausfälle": FAILED},
        {"time": "Monat", "event_count": "Ausfälle", "censored_count": "Abgänge"},
    ),
    "a life table of small counts": (
        {"week": STEPS, "died": [0, 2, 1, 3, 1], "censored": [1, 0, 0, 2, 4]},
        {"time": "week", "event_count": "died", "censored_count": "censored"},
    ),
    "tested and positive": (
        {"age": STEPS, "pos": POSITIVE, "n": TESTED},
        {"time": "age", "positive": "pos", "tested": "n"},
    ),
    "two dates and an event": (
        {"Alter": AGE, "Aufnahme": START, "Kontakt": END, "verstorben": FLAG},
        {"start": "Aufnahme", "end": "Kontakt", "event": "verstorben"},
    ),
    "two dates": ({"id": AGE, "do": END, "od": START}, {"start": "od", "end": "do"}),
    "dates beside a result": ({"sampled": START, "analysed": END, "result": TIME}, {"column": "result"}),
    "dates beside their time": (
        {"in": START, "out": END, "days": TIME, "died": FLAG},
        {"time": "days", "event": "died"},
    ),
    "two eyes": (
        {"months": TIME, "eye": ["left", "right"] * 4, "failed": FLAG},
        {"time": "months", "event": "failed"},
    ),
    "covariates": (
        {
            "months": TIME,
            "died": FLAG,
            "karno": AGE,
            "nodes": [0, 13, 1, 7, 2, 0, 12, 4],
            "stage": [1, 2, 3, 2] * 2,
        },
        {"time": "months", "event": "died"},
    ),
    "classes as a covariate": (
        {"band": ["40-49", "50-59"] * 4, "months": TIME, "died": FLAG},
        {"time": "months", "event": "died"},
    ),
    "sizes": ({"size": [*"SMLSMLSM"], "ozone": TIME}, {"column": "ozone"}),
    "months": ({"mes": [f"2021-0{month}" for month in range(1, 9)], "lluvia": TIME}, {"column": "lluvia"}),
    "short months": ({"mes": [f"2021-{month}" for month in range(1, 9)], "mm": TIME}, {"column": "mm"}),
    "months first": ({"mes": [f"{month:02}-2021" for month in range(5, 13)], "mm": TIME}, {"column": "mm"}),
}


@pytest.mark.parametrize("name", SETTLED)
def test_what_the_table_settles_is_read_quietly(name):
    columns, choices = SETTLED[name]
    account = read(columns)
    assert (layout(account.roles.chosen()), account.doubts) == (choices, [])


OFFERED = {
    "codes beside two ends": (
        {"a": TIME, "b": UPPER, "status": [1, 2, 0, 3, 1, 3, 1, 0]},
        {"left": "a", "right": "b", "kind": "status", "kind_codes": "right=0,exact=1,left=2,interval=3"},
    ),
    "unknown words beside two ends": (
        {"alku": TIME, "loppu": UPPER, "laji": ["t", "t", "o", "v", "t", "v", "t", "o"]},
        {"left": "alku", "right": "loppu", "kind": "laji", "kind_codes": "right=o,exact=t,interval=v"},
    ),
    "a code beside equal ends": (
        {
            "left": TIME,
            "right": [up or time for up, time in zip(UPPER, TIME, strict=True)],
            "c": [1, 1, 0, 2, 1, 2, 1, 0],
        },
        {"left": "left", "right": "right", "kind": "c", "kind_codes": "right=0,exact=1,interval=2"},
    ),
    "a nameless life table": (
        {"a": STEPS, "b": AT_RISK, "c": LOST, "k": FAILED},
        {"time": "a", "event_count": "k", "censored_count": "c"},
    ),
    "a life table with no number at risk": (
        {"kk": STEPS, "kuolleet": FAILED, "poistuneet": LOST},
        {"time": "kk", "event_count": "kuolleet", "censored_count": "poistuneet"},
    ),
    "life tables of two groups": (
        {"g": [*"xxxxxyyyyy"], "a": STEPS * 2, "b": AT_RISK * 2, "c": FAILED * 2, "k": LOST * 2},
        {"time": "a", "event_count": "c", "censored_count": "k"},
    ),
    "tested and positive": (
        {"wiek": STEPS, "dodatnie": POSITIVE, "zbadane": TESTED},
        {"time": "wiek", "positive": "dodatnie", "tested": "zbadane"},
    ),
    "so many of n": (
        {"dose": [0.5, 1, 2, 4, 8], "n": [20] * 5, "dead": [1, 4, 9, 13, 18]},
        {"time": "dose", "positive": "dead", "tested": "n"},
    ),
    "counts beside a nameless flag": (
        {"czas": TIME, "stan": FLAG, "ile": QUANTITY},
        {"time": "czas", "event": "stan", "weights": "ile"},
    ),
    "counts among covariates": (
        {"hours": TIME, "failed": FLAG, "lot": [*"abababab"], "Stück": QUANTITY},
        {"time": "hours", "event": "failed", "weights": "Stück"},
    ),
    "small counts": (
        {"hours": TIME, "failed": FLAG, "Stück": [1, 2, 1, 1, 3, 1, 1, 2]},
        {"time": "hours", "event": "failed", "weights": "Stück"},
    ),
    "counts beside sorted distances": (
        {"km": [350, 610, 740, 920, 1280, 1530, 2170, 2640], "Zustand": FLAG, "Menge": QUANTITY},
        {"time": "km", "event": "Zustand", "weights": "Menge"},
    ),
    "a life table of ones": (
        {"week": STEPS, "deaths": [1, 0, 1, 1, 0], "censored": [0, 1, 1, 0, 1]},
        {"time": "week", "event_count": "deaths", "censored_count": "censored"},
    ),
    "signed codes": (
        {"time": TIME, "cens": [0, -1, 1, 0] * 2},
        {"time": "time", "kind": "cens", "kind_codes": "left=-1,exact=0,right=1"},
    ),
    "an entry that passes for the time": (
        {"ageentry": ENTRY, "age": TIME, "death": FLAG},
        {"time": "age", "event": "death", "entry": "ageentry"},
    ),
    "mostly words": ({"co": [*"bbbbbaaa"], "ile": [*"vwxyz", *TIME[:3]]}, {"level": "a"}),
    "an inspection after a nameless covariate": (
        {"ikä": AGE, "aika": TIME, "löydös": FLAG},
        {"time": "aika", "positive": "löydös"},
    ),
    "an entry after an age": (
        {"age": AGE, "tulo": ENTRY, "lähtö": TIME, "kuollut": FLAG},
        {"time": "lähtö", "event": "kuollut", "entry": "tulo"},
    ),
    "a nameless entry and counts": (
        {"tulo": ENTRY, "lähtö": TIME, "kuollut": FLAG, "kpl": QUANTITY},
        {"time": "lähtö", "event": "kuollut", "entry": "tulo", "weights": "kpl"},
    ),
    "dates and nameless counts": (
        {"alku": START, "loppu": END, "kuollut": FLAG, "kpl": QUANTITY},
        {"start": "alku", "end": "loppu", "event": "kuollut", "weights": "kpl"},
    ),
    "a quantity beside an id": (
        {"id": [*"abcdefgh"], "hours": TIME, "failed": FLAG, "qty": [4, 2, 14, 7, 3, 22, 5, 60]},
        {"time": "hours", "event": "failed", "weights": "qty"},
    ),
    "one known word of three": (
        {"a": TIME, "b": ["exakt", "früher", "später", "exakt"] * 2},
        {"time": "a", "kind": "b", "kind_codes": "exact=exakt,left=früher,right=später"},
    ),
    "codes beside two ends and a smaller covariate": (
        {"z": ENTRY, "a": TIME, "b": UPPER, "c": [1, 2, 0, 3, 1, 3, 1, 0]},
        {"left": "a", "right": "b", "kind": "c", "kind_codes": "right=0,exact=1,left=2,interval=3"},
    ),
    "an entry beside two ends": (
        {"lower": TIME, "upper": UPPER, "entry": ENTRY},
        {"left": "lower", "right": "upper", "entry": "entry"},
    ),
    "a nameless entry beside kinds": (
        {"tulo": ENTRY, "time": TIME, "kind": ["exact", "left", "right", "exact"] * 2},
        {"time": "time", "kind": "kind", "entry": "tulo"},
    ),
    "a life table of periods": (
        {"from": [0, *STEPS[:-1]], "to": STEPS, "deaths": FAILED, "withdrawn": LOST},
        {"time": "to", "event_count": "deaths", "censored_count": "withdrawn"},
    ),
    "a life table with few losses": (
        {"Woche": STEPS, "Ausfälle": FAILED, "Entnommen": [1, 0, 0, 1, 1]},
        {"time": "Woche", "event_count": "Ausfälle", "censored_count": "Entnommen"},
    ),
    "a nameless entry": ({"a": ENTRY, "b": TIME, "c": FLAG}, {"time": "b", "event": "c", "entry": "a"}),
    "an entry and counts": (
        {"entry": ENTRY, "exit": TIME, "died": FLAG, "count": QUANTITY},
        {"time": "exit", "event": "died", "entry": "entry", "weights": "count"},
    ),
    "a nameless inspection": ({"dzień": TIME, "guz": FLAG}, {"time": "dzień", "positive": "guz"}),
    "an inspection by name": (
        {"inspection_hours": TIME, "failed": FLAG},
        {"time": "inspection_hours", "positive": "failed"},
    ),
    "inspections at set times": (
        {"weeks": np.repeat([4, 8, 12], 4), "failed": [0, 0, 0, 0, 0, 1, 0, 1, 1, 1, 0, 1]},
        {"time": "weeks", "positive": "failed"},
    ),
    "blank ends": ({"od": START, "do": OPEN_END}, {"start": "od", "end": "do", "until": "2022-08-29"}),
    "blank ends beside a fee": (
        {"od": START, "do": OPEN_END, "opłata": TIME},
        {"start": "od", "end": "do", "until": "2022-08-29"},
    ),
    "dates and a nameless flag": (
        {"od": START, "do": END, "zgon": FLAG},
        {"start": "od", "end": "do", "event": "zgon"},
    ),
    "a group of words": (
        {"co": [*"aaaaaabb"], "ile": [*TIME[:6], "słaby", "silny"]},
        {"level": "a"},
    ),
}


@pytest.mark.parametrize("name", OFFERED)
def test_what_it_leaves_open_is_offered_whole(name):
    columns, choices = OFFERED[name]
    (doubt,) = read(columns).doubts
    (answer,) = [each for each in doubt.answers if layout(each.choices) == choices]
    assert read(columns, **answer.choices).doubts == []


@pytest.mark.parametrize(
    "cell",
    [
        "ND<2",
        "ND (<2)",
        "n.d. < 2",
        "BDL<2",
        "<LOD (2)",
        "< LOQ = 2",
        "<LOD 2",
        "ND(2)",
        "<2 U",
        "<2 (ND)",
        "ei hav. <2",
    ],
)
@pytest.mark.parametrize("line", ["{}", "w,{}", "w;{}"])
def test_a_cell_may_carry_its_own_limit(cell, line):
    cells = ["lead", "4.1", cell, "7.9", "3.3", "5.6"]
    sample = read_text("\n".join(map(line.format, cells))).dataset.observations
    assert (sample.left.tolist(), sample.right.tolist()) == ([4.1, 0, 7.9, 3.3, 5.6], [4.1, 2, 7.9, 3.3, 5.6])


@pytest.mark.parametrize("dose", ["$5 to $10", "5-10", "<5", "10%"])
def test_a_label_that_looks_like_a_value_names_a_group_beside_a_word(dose):
    account = read({"given": ["Placebo", dose] * 4, "height": TIME})
    assert (account.roles.chosen(), account.doubts) == ({"column": "height", "group": "given"}, [])


def test_a_covariate_that_falls_into_the_pattern_of_kinds_does_not_displace_named_ends():
    account = read({"left": TIME, "right": UPPER, "stage": [1, 4, 1, 2, 4, 2, 1, 4]})
    assert layout(account.roles.chosen()) == {"left": "left", "right": "right"}


def test_a_limit_with_a_decimal_comma_is_no_interval():
    assert read({"Ort": "abc", "Blei": ["4,1", "<BG (0,5)", "7,9"]}).dataset.observations.right[1] == 0.5


def test_enzyme_units_are_no_qualifier():
    assert read({"id": "abcd", "x": ["4 U", "<2 U", "7 U", "9 U"]}).dataset.observations.right[1] == 2


@pytest.mark.parametrize("name", ["status", "zgon"])
def test_a_flag_far_to_the_right_is_noticed(name):
    genes = {f"g{index}": np.random.default_rng(index).normal(size=8).round(2) for index in range(300)}
    account = read({"time": TIME, **genes, name: FLAG})
    offered = [answer.choices for doubt in account.doubts for answer in doubt.answers]
    assert {"time": "time", "event": name} in [account.roles.chosen(), *offered]


@pytest.mark.parametrize(
    ("header", "values"),
    [('"weeks, from surgery","relapse"', [41, 97, 13]), ('"weight,kg"', [41.1, 97.1, 13.0])],
)
def test_a_quoted_comma_separates_nothing(header, values):
    assert read_text(f"{header}\n41,1\n97,1\n13,0\n").dataset.observations.left.tolist() == values
