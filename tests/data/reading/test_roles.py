"""Each layout, when the user says it, gives the observations that are written out here by hand."""

import datetime
import io
import random
from math import inf

import pytest

from lcd_widgets.data.reading import samples
from lcd_widgets.data.reading.formats import files, python_objects
from lcd_widgets.data.reading.roles.layouts import LAYOUT_ROLES, LAYOUTS, NEEDED, layout_of
from lcd_widgets.data.reading.roles.roles import SAMPLE_ROLES, Roles
from lcd_widgets.data.reading.table import AmbiguousError, Format

KIND = {"time": "t", "kind": "k"}
KIND_AND_ENDS = {"left": "a", "right": "b", "kind": "k"}
R_CODES = "right=0,exact=1,left=2,interval=3"
TESTED = {"time": "t", "tested": "n", "positive": "p"}
LIFE = {"time": "t", "event_count": "d", "censored_count": "c"}
DATES = {"start": "a", "end": "b"}
FLAG = {"time": "t", "event": "e"}

# A table with bars for line ends, its roles, and (left, right) or (left, right, count) for each observation.
CLEAN = {
    "kind-with-time": (
        "t,k|3.5,exact|6.25,left|7.5,right|9,exact",
        KIND,
        [(3.5, 3.5), (0, 6.25), (7.5, inf), (9, 9)],
    ),
    "kind-with-ends": (
        "a,b,k|3.5,,1|6.25,,2|7.5,,0|9.5,11,3",
        KIND_AND_ENDS | {"kind_codes": R_CODES},
        [(3.5, 3.5), (0, 6.25), (7.5, inf), (9.5, 11)],
    ),
    "one-inspection": (
        "t,p|4.5,no|9,yes|13,no|18.5,yes",
        {"time": "t", "positive": "p"},
        [(4.5, inf), (0, 9), (13, inf), (0, 18.5)],
    ),
    "tested-and-positive": (
        "t,n,p|2,40,0|5.5,52,14|9,7,7",
        TESTED,
        [(2, inf, 40), (0, 5.5, 14), (5.5, inf, 38), (0, 9, 7)],
    ),
    "life-table": (
        "t,d,c|3,2,1|6.5,5,0|9,0,4",
        LIFE,
        [(3, 3, 2), (3, inf, 1), (6.5, 6.5, 5), (9, inf, 4)],
    ),
    "two-dates": (
        "a,b|14/01/2020,01/03/2020|03/02/2021,|31/12/2020,02/01/2021|01/01/2021,11/01/2021",
        DATES | {"until": "2021-03-01"},
        [(47, 47), (26, inf), (2, 2), (10, 10)],
    ),
}


def read(text, **roles):
    content = text.replace("|", "\n").encode() if isinstance(text, str) else text
    return samples.read(files.read(content, Format()), Roles(**roles))


def rows_of(sample):
    sample = sample.dataset.observations if hasattr(sample, "dataset") else sample
    columns = (sample.left, sample.right, sample.weights, sample.entry)
    return list(zip(*(column.tolist() for column in columns if column is not None), strict=True))


def with_columns(text, **columns):
    header, *lines = text.split("|")
    lines = [",".join([line, *map(str, more)]) for line, *more in zip(lines, *columns.values(), strict=False)]
    return "|".join([",".join([header, *columns]), *lines])


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
def test_the_example_of_a_layout_is_read_by_it(layout):
    roles = dict(zip(layout.needs, layout.header, strict=True))
    roles |= {"until": "2022-01-01"} if "until" in layout.may else {}
    account = read("|".join(map(",".join, (layout.header, *layout.rows))), **roles)
    assert (layout_of(account.roles), account.rows_used, account.doubts) == (layout, 2, [])


def test_the_layouts_use_the_roles_that_there_are():
    assert set(NEEDED) == set(SAMPLE_ROLES)
    assert set(LAYOUT_ROLES) <= vars(Roles()).keys()


@pytest.mark.parametrize(
    ("roles", "message"),
    [
        ({"time": "t"}, "time and event go together. Give both. Or give time with kind"),
        ({"start": "t"}, "start and end go together"),
        ({"time": "t", "tested": "d"}, "time, tested and positive go together"),
        ({"until": "2020-01-01"}, "start and end go together"),
        (FLAG | {"kind": "c"}, "only one of time with event; time with kind"),
        (FLAG | {"until": "2020-01-01"}, "Leave out until, or give it with start with end"),
        (FLAG | {"limit": "1"}, "Leave out limit, or give it with column"),
        (LIFE | {"censored_count": "d"}, "'d' cannot be both event_count and censored_count"),
    ],
)
def test_roles_that_do_not_go_together(roles, message):
    with pytest.raises(ValueError, match=message):
        read("t,e,d,c|1,1,2,3|2,0,3,4", **roles)


@pytest.mark.parametrize("name", CLEAN)
def test_a_layout_gives_its_rows(name):
    text, roles, expected = CLEAN[name]
    account = read(text, **roles)
    assert (rows_of(account), account.doubts, layout_of(account.roles).name) == (expected, [], name)


@pytest.mark.parametrize("name", CLEAN)
def test_a_layout_goes_with_weights_entry_and_groups(name):
    text, roles, expected = CLEAN[name]
    header, *lines = text.split("|")
    text = with_columns("|".join([header, *lines, *lines]), w=[3] * 8, s=[1] * 8, g="x" * len(lines) + "yyyy")
    dataset = read(text, **roles, weights="w", entry="s", group="g", level="y").dataset
    expected = [(left, right, 3 * (count or [1])[0], 1) for left, right, *count in expected]
    assert rows_of(dataset.observations) == expected
    assert {name: rows_of(rows) for name, rows in dataset.to_compare().items()} == dict.fromkeys(
        "yx", expected
    )


@pytest.mark.parametrize("name", CLEAN)
@pytest.mark.parametrize("seed", range(6))
def test_the_way_a_file_is_saved_changes_nothing(name, seed):
    text, roles, expected = CLEAN[name]
    pick = random.Random(f"{name} {seed}").choice
    separator = ",;\t"[seed % 3]
    lines = [line.split(",") for line in with_columns(text, größe="äöüß").split("|")]
    decimal, quote = pick([".", "." if separator == "," else ","]), pick(["", '"'])
    lines = [separator.join(quote + cell.replace(".", decimal) + quote for cell in line) for line in lines]
    lines.insert(pick([2, 3, len(lines)]), pick(["", separator * lines[0].count(separator)]))
    lines = pick([[], ["Follow-up of the 2021 cohort", ""], ["# exported"]]) + lines
    content = pick(["\n", "\r\n", "\r"]).join(lines).encode(pick(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    account = read(content, **roles)
    assert (rows_of(account), account.doubts) == (expected, [])


@pytest.mark.parametrize(
    ("ends", "cells"),
    [
        ((5, 5), "Exact|uncensored|none|not censored|=|Failed|exakt|no censurado|F|event"),
        ((0, 5), "left-censored|LeftCensored|L|<|linkszensiert|censuré à gauche|censura por la izquierda"),
        ((5, inf), "Right censored|RC|>|+|rechtszensiert|à droite|censored|suspended|destra|右删失"),
    ],
)
def test_words_for_a_kind(ends, cells):
    for cell in cells.split("|"):
        assert rows_of(read(f"t,k|1,exact|5,{cell}|7,right", **KIND))[1] == ends, cell


@pytest.mark.parametrize(
    "cell", ["left truncated", "left the study", "not left", "D", "S", "1", "left/right"]
)
def test_an_unknown_kind_is_not_guessed(cell):
    with pytest.raises(AmbiguousError, match=f"'k' has '{cell}' in row 3") as refusal:
        read(f"t,k|1,exact|5,{cell}|7,right", **KIND)
    assert refusal.value.choice == "kind_codes"
    assert rows_of(read(f"t,k|1,exact|5,{cell}|7,right", **KIND, kind_codes=f"right={cell}"))[1] == (5, inf)


def test_numeric_kinds_are_offered_and_not_taken():
    text, _, expected = CLEAN["kind-with-ends"]
    with pytest.raises(AmbiguousError) as refusal:
        read(text, **KIND_AND_ENDS)
    (answer,) = refusal.value.answers
    assert rows_of(read(text, **KIND_AND_ENDS, **answer.choices)) == expected


def test_codes_with_an_interval_are_not_offered_beside_one_time():
    with pytest.raises(AmbiguousError) as refusal:
        read("t,k|1,0|2,1|3,2", **KIND)
    (answer,) = refusal.value.answers
    assert rows_of(read("t,k|1,0|2,1|3,2", **KIND, **answer.choices)) == [(1, inf), (2, 2), (0, 3)]


@pytest.mark.parametrize("codes", ["left=-1,right=0,9", "-1=left, 0 = Right, right=9.0"])
def test_ways_to_write_codes(codes):
    assert rows_of(read("t,k|1,-1|2,0|3,9", **KIND, kind_codes=codes)) == [(0, 1), (2, inf), (3, inf)]


def test_a_row_with_one_time_may_have_it_in_either_column():
    text = "a,b,k|5,,left|,5,left|0,5,left|5,5,left|5,0,left|5,inf,right|,5,right|5,5,exact|,5,interval"
    expected = [(0, 5)] * 5 + [(5, inf)] * 2 + [(5, 5), (0, 5)]
    assert rows_of(read(text, **KIND_AND_ENDS)) == expected


def test_blank_kinds_are_exact_only_where_nothing_else_is():
    account = read("t,k|1,<|2,|3,>", **KIND)
    assert rows_of(account) == [(0, 1), (2, 2), (3, inf)]
    (doubt,) = account.doubts
    assert read("t,k|1,<|2,|3,>", **KIND, **doubt.answers[1].choices).rows_used == 2
    assert read("t,k|1,<|2,|3,=", **KIND).left_out["a missing value"].tolist() == [3]


@pytest.mark.parametrize(
    ("flags", "more"), [(("neg", "POS"), {}), (("-", "+"), {}), (("b", "a"), {"event_value": "a"})]
)
def test_flags_of_an_inspection(flags, more):
    account = read("t,p|2,{}|3,{}".format(*flags), time="t", positive="p", **more)
    assert (rows_of(account), account.kinds) == ([(2, inf), (0, 3)], {"positive": 1, "negative": 1})


def test_a_life_table_keeps_its_rows_names_and_cells():
    text = "t,d,c,g|3,2,,x|,1,1,x|6,5,3,y|9,0,4,y"
    account = read(text, **LIFE)
    assert (account.rows_used, account.kinds) == (3, {"events": 7, "censored": 7})
    assert account.dataset.table()["row"].tolist() == [2, 4, 4, 5]
    assert account.dataset.groups()["g"].tolist() == list("xyyy")
    assert read(text, **LIFE, rounded="up").dataset.observations.resolution == 3
    with pytest.raises(ValueError, match=r"In row 5, \(9, inf\] lies outside"):
        read(text, **LIFE, upper_bound="8")


@pytest.mark.parametrize(
    ("text", "roles", "message"),
    [
        ("t,k|1,exact|2,interval", KIND, "'k' has 'interval' in row 3, but an interval has two ends"),
        ("a,b,k|1,2,interval|2,,interval", KIND_AND_ENDS, "row 3, but 'b' gives that interval no right end"),
        ("a,b,k|1,2,interval|2,4,left", KIND_AND_ENDS, "row 3, but 'a' and 'b' give that row two times"),
        ("t,k|1,0|2,1", KIND | {"kind_codes": "dead=1"}, "with these four words; not 'dead=1'"),
        ("t,k|1,0|2,1", KIND | {"kind_codes": "left=1,right=1"}, "'1' two meanings"),
        ("t,n,p|1,5,2|2,5,6", TESTED, "'p' has '6' in row 3, which is more than in 'n'"),
        ("t,n,p|1,5,0|2,5,0.4", TESTED, "'p' has '0.4' in row 3, but it must be a count"),
        ("t,p|1,3|2,14|3,24", {"time": "t", "positive": "p"}, "name the column of those tested"),
        ("t,d,c|1,5,2|2,-1,6", LIFE, "'d' has '-1' in row 3"),
        ("t,d,c|1,5,2|2,1,x|3,1,1", LIFE, "'c' has 'x' in row 3"),
        ("t,d,c|1,0,0|2,0,0", LIFE, "every count in 't', 'd', 'c' is zero"),
        (
            "a,b|2021-01-01,2021-02-01|2021-03-01,2021-02-01",
            DATES,
            "'b' .* row 3: the end, 1 February 2021, is",
        ),
        (
            "a,b|2021-01-01,2021-02-01|2021-01-01,2021-02-30",
            DATES,
            "'2021-02-30' in row 3, which is not a date",
        ),
        ("a,b|2021-01-01,2021-02-01|2021-01,2021-02-03", DATES, "'a' has '2021-01' in row 3"),
        ("a,b|1,44210|2,44211", DATES, "'a' has '1' in row 2, which is not a date"),
        (
            "a,b|13/1/20,1/1/22|14/1/20,1/1/22|1/15/20,1/1/22",
            DATES,
            "row 4, which is no date if it is day-first",
        ),
        ("a,b|1/1/20,1/1/22|14/1/20,1/1/22", DATES | {"dates": "month-first"}, "'14/1/20' in row 3"),
        ("a,b|2020-01-01,2021-01-01|2023-01-01,", DATES | {"until": "2022-01-01"}, "row 3, which is after"),
        ("a,b|2020-01-01,2021-01-01|2020-01-01,", DATES | {"until": "400"}, "closing date must be a date"),
    ],
)
def test_a_bad_cell_is_named(text, roles, message):
    with pytest.raises(ValueError, match=message):
        read(text, **roles)


@pytest.mark.parametrize(
    ("days", "cells"),
    [
        (73, "2020-03-14|20200314|2020/3/14|14.3.2020|14. 3. 2020|3/14/20|14-03-2020|14MAR2020|14-Mar-20"),
        (73, "March 14th, 2020|Sat, 14 Mar 2020|14. März 2020|14 de marzo de 2020|2020年3月14日"),
        (73.75, "2020-03-14 18:00|2020-03-14T20:00:00+02:00|3/14/2020 6:00 PM|14MAR2020:18:00:00"),
        (73, "3/14/2020 12:00:00 AM|2020-03-14T00:00:00.000000000|2020-03-14 0:00"),
    ],
)
def test_ways_to_write_a_date(days, cells):
    for cell in cells.split("|"):
        account = read(f"a;b|2020-01-01;{cell}|2020-01-02;{cell}", **DATES)
        assert (rows_of(account)[0], account.doubts) == ((days, days), []), cell


def test_the_order_of_day_and_month_is_settled_or_doubted():
    text = "a,b|01/02/2021,03/05/2021|01/01/2021,02/02/2021"
    (doubt,) = (account := read(text, **DATES)).doubts
    assert rows_of(account)[0] == (91, 91)
    assert [answer.choices for answer in doubt.answers] == [{"dates": "day-first"}, {"dates": "month-first"}]
    account = read(text, **DATES, dates="month-first")
    assert (rows_of(account)[0], account.doubts) == ((62, 62), [])
    account = read("a,b|01/02/2021,02/13/2021|01/01/2021,02/02/2021", **DATES)
    assert (rows_of(account)[0], account.doubts) == ((42, 42), [])
    assert read("a,b|2021-01-01,|2021-01-01,2021-01-09", **DATES, until="03/02/2021").doubts


def test_blank_ends_are_never_dropped_in_silence():
    text = "a,b,e|2021-01-01,2021-01-11,1|2021-01-05,,0|2021-01-02,2021-01-08,0"
    with pytest.raises(AmbiguousError, match="'b' is blank in 1 row, first row 3") as refusal:
        read(text, **DATES)
    closed, left_out = (read(text, **DATES, **answer.choices) for answer in refusal.value.answers)
    assert (rows_of(closed), rows_of(left_out)) == ([(10, 10), (6, inf), (6, 6)], [(10, 10), (6, 6)])
    (doubt,) = read(text, **DATES, event="e").doubts
    assert rows_of(read(text, **DATES, event="e", **doubt.answers[1].choices)) == [
        (10, 10),
        (6, inf),
        (6, inf),
    ]


def test_an_entry_may_be_a_date():
    text = "a,b,s|2021-01-01,2021-01-31,2021-01-11|2021-02-01,2021-02-21,2021-01-11"
    assert rows_of(read(text, **DATES, entry="s")) == [(30, 30, 10), (20, 20, 0)]


def test_dates_of_python_and_of_a_workbook():
    pandas, openpyxl = pytest.importorskip("pandas"), pytest.importorskip("openpyxl")
    columns = {
        "a": [datetime.date(2021, 1, 2), datetime.date(2021, 1, 3)],
        "b": [datetime.datetime(2021, 2, 1, 12), None],
    }
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in (list(columns), *zip(*columns.values(), strict=True)):
        book.active.append(row)
    book.save(content)
    frame = pandas.DataFrame(columns).apply(pandas.to_datetime)
    zoned = frame.apply(lambda column: column.dt.tz_localize("UTC"))
    tables = [*map(python_objects.read, (columns, frame, zoned)), files.read(content.getvalue(), Format())]
    for table in tables:
        account = samples.read(table, Roles(**DATES, until="2021-03-01"))
        assert (rows_of(account), account.doubts) == ([(30.5, 30.5), (57, inf)], [])


@pytest.mark.parametrize("name", CLEAN)
@pytest.mark.parametrize("choices", [{"group": "g", "level": "x"}, {"skip": "3"}], ids=["group", "skipped"])
def test_rows_that_are_not_in_use_raise_nothing(name, choices):
    text, roles, expected = CLEAN[name]
    header, first, *others = with_columns(text, g="xxxx").split("|")
    account = read("|".join([header, first, "?," * header.count(",") + "y", *others]), **roles, **choices)
    assert (rows_of(account), account.doubts) == (expected, [])
    assert "level" not in choices or "'?' in row 3" in account.dataset.why_no_pair


@pytest.mark.parametrize("other", ["-999,1", "inf,1", "4,2", "4,", "4 kg,1"])
def test_another_group_raises_no_doubt(other):
    text = f"t,e,g|3,1,x|{other},y|5,0,x|{other},y|8,1,x|6,1,x"
    account = read(text, **FLAG, group="g", level="x")
    assert (rows_of(account), account.doubts) == ([(3, 3), (5, inf), (8, 8), (6, 6)], [])


def test_another_group_still_shows_how_events_are_coded():
    text = "t,e,g|3,1,x|4,2,y|5,1,x|6,1,y"
    account = read(text, **FLAG, group="g", level="x")
    assert (rows_of(account), len(account.doubts)) == ([(3, inf), (5, inf)], 1)
    assert rows_of(read(text, **FLAG, group="g", level="x", event_value="2")) == [(3, inf), (5, inf)]


def test_other_kinds_of_event_are_said_to_be_censored():
    text = "t,e|3,relapse|4,death|5,censored"
    (doubt,) = read(text, **FLAG).doubts
    assert [answer.choices["event_value"] for answer in doubt.answers][:3] == [
        "death,relapse",
        "relapse",
        "death",
    ]
    account = read(text, **FLAG, event_value="relapse")
    assert (rows_of(account), account.doubts) == ([(3, 3), (4, inf), (5, inf)], [])
    assert "overstates" in account.dataset.about
    assert "overstates" in read("t,e|3,0|4,1|5,2", **FLAG, event_value="1").dataset.about
    assert "overstates" not in read("t,e|3,0|4,1|5,1", **FLAG, event_value="1").dataset.about
    assert "overstates" not in read(text, **FLAG, event_value="death,relapse").dataset.about
