"""What rows and columns mean: settled, doubted or refused, but never wrong in silence."""

import json
import string
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import lcd_widgets as lcd
from lcd_widgets.cli import main
from lcd_widgets.data.reading import samples
from lcd_widgets.data.reading.formats import files
from lcd_widgets.data.reading.roles.roles import Roles
from lcd_widgets.data.reading.table import Format

TABLES = Path(__file__).parents[1] / "tables"
CASES = json.loads((TABLES / "expected.json").read_text(encoding="utf-8"))
INF = np.inf
TIME = [12.5, 3.25, 30.5, 7.75, 21.5, 9.25, 16.5, 5.5]
EVENT = [1, 1, 0, 1, 0, 1, 1, 0]
RIGHT = [t if e else INF for t, e in zip(TIME, EVENT, strict=True)]
ENTRY = [4, 0, 18.5, 2, 11, 0, 9.5, 1]
AGE = [61, 48, 73, 55, 67, 59, 44, 70]
ARM = list("abababab")


def table(**columns):
    return "\n".join(";".join(map(str, row)) for row in (columns, *zip(*columns.values(), strict=True)))


def read(text, **roles):
    return samples.read(files.read(text.encode(), Format()), Roles(**roles))


def coded(yes, no):
    return [yes if event else no for event in EVENT]


def doubts_of(account):
    return " ".join(doubt.text for doubt in account.doubts)


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
@pytest.mark.filterwarnings("ignore::lcd_widgets.NotUniqueWarning")
def test_tables_as_people_keep_them(name, capsys):
    case = CASES[name]

    def run(*flags):
        status, printed = main(["fit", str(TABLES / name), "--json", *flags]), capsys.readouterr()
        if status:
            return False, printed.err.replace(str(TABLES / name), "")
        result, right = json.loads(printed.out), False
        if "sample" in case:
            rows = [(*token.split("*"), "1")[:2] for token in case["sample"].split()]
            ends = ([float(row.split(":")[end]) for row, _ in rows] for end in (0, -1))
            wanted = lcd.fit_censored(*ends, [int(count) for _, count in rows])
            right = (result["n"], result["log_likelihood"]) == (
                wanted.n,
                pytest.approx(wanted.log_likelihood),
            )
        assert all(doubt in printed.err for doubt in result["reading"]["doubts"])
        return right, " ".join(result["reading"]["doubts"])

    right, said = run()
    asked = bool(said) and all(word.lower() in said.lower() for word in case.get("names", []))
    assert {"read quietly": right and not said, "read": right, "read or ask": right or asked, "ask": asked}[
        case["must"]
    ]
    if "flags" in case:
        assert run(*case["flags"], "--strict") == (True, "")


@pytest.mark.parametrize(
    "text",
    [
        table(height=TIME),
        table(name=string.ascii_letters[:8], depth=TIME),
        table(sex=coded("m", "f"), height=TIME),
        table(site=ARM, value=TIME),
        table(group=EVENT, result=TIME),
        table(SampleID=AGE, value=TIME, temperature=ENTRY[::-1]),
        table(year=range(1990, 1998), rainfall=TIME),
        table(id=AGE, age=AGE, arm=ARM, months=TIME, died=EVENT),
        table(left=ENTRY, right=TIME, sex=ARM),
        table(value=sorted(TIME), count=AGE),
    ],
    ids=lambda text: text.split("\n")[0],
)
def test_a_plain_table_raises_no_doubt(text):
    assert read(text).doubts == []


@pytest.mark.parametrize(
    "columns",
    [
        {"minutes": TIME, "failed": EVENT},
        {"Überlebenszeit": TIME, "verstorben": coded("ja", "nein")},
        {"durée": TIME, "censuré": coded(0, 1)},
        {"SurvTime": TIME, "not censored": EVENT},
        {"days": TIME, "outcome [0: died; 1: alive]".replace(";", ","): coded(0, 1)},
        {"weeks": TIME, "code (dead=2, alive=7)": coded(2, 7)},
        {"weeks": TIME, "q": coded("0:Recurred", "1:Censored")},
        {"Age (years)": AGE, "cycles": TIME, "State": coded("Failed", "Suspended")},
        {"months": TIME, "living": coded("FALSE", "TRUE")},
    ],
    ids=lambda columns: ",".join(columns),
)
def test_event_codings_that_the_table_settles(columns):
    account = read(table(**columns))
    assert (account.dataset.observations.left.tolist(), account.dataset.observations.right.tolist()) == (
        TIME,
        RIGHT,
    )
    assert (account.kinds, account.doubts) == ({"events": 5, "censored": 3}, [])


SHAPES = {  # what the columns hold, and the reading that must be taken or offered
    "flag": ((TIME, EVENT), {"time": 0, "event": 1}),
    "flag first": ((coded(2, 1), TIME), {"time": 1, "event": 0}),
    "flag in words": ((TIME, coded("kuollut", "elossa")), {"time": 0, "event": 1}),
    "marks only": ((TIME, coded("x", "")), {"time": 0, "event": 1}),
    "limits": ((TIME, coded("TRUE", "FALSE")), {"column": 0, "below": 1}),
    "entry": ((ENTRY, TIME, EVENT), {"time": 1, "event": 2}),
    "ends": ((ENTRY, TIME), {"left": 0, "right": 1}),
    "open ends": ((ENTRY, RIGHT), {"left": 0, "right": 1}),
    "counts": ((range(8), AGE), {"column": 0, "weights": 1}),
    "counts from one": ((range(1, 9), AGE), {"column": 0, "weights": 1}),
    "counts of uneven values": ((sorted(TIME), AGE), {"column": 0, "weights": 1}),
    "classes": (([f"{a}-{a + 5}" for a in range(0, 40, 5)], AGE), {"column": 0, "weights": 1}),
    "second measurement": ((AGE, TIME), {"column": 1}),
}
unknown_names = st.lists(st.text("ąęłżкдж", min_size=4, max_size=8), min_size=3, max_size=3, unique=True)


@pytest.mark.parametrize("shape", SHAPES)
@given(unknown_names)
@pytest.mark.slow
def test_in_an_unknown_language_the_right_reading_is_offered_and_settles_the_doubt(shape, names):
    columns, wanted = SHAPES[shape]
    text = table(**dict(zip(names, columns, strict=False)))
    choices = {role: names[position] for role, position in wanted.items()}
    doubt = read(text).doubts[0]
    assert choices in [answer.choices for answer in doubt.answers]
    assert all(name in doubt.text for name in choices.values())
    assert (
        read(text, **doubt.answers[0].choices).dataset.observations.left.tolist()
        == read(text).dataset.observations.left.tolist()
    )


@pytest.mark.parametrize(
    ("text", "word", "kept"),
    [
        (table(x=[*TIME, 9999, 9999]), "9999", 8),
        (table(x=[*TIME, 999]), "999", 9),
        (table(x=[*AGE, -1]), "-1", 9),
        (table(x=[-99, *TIME]), "-99", 8),
        (table(x=[*TIME, sum(TIME)]), "sum", 8),
        (table(x=[*AGE, 59.625]), "mean", 8),
        (table(x=[*TIME, sum(TIME), np.mean(TIME)]), "sum", 8),
        (table(name=[*"abcdefgh", "Razem"], x=[*TIME, sum(TIME)]), "sum", 8),
        (table(name=["World", *"abcdefgh"], x=[sum(TIME), *TIME]), "sum", 9),
        (table(name=[*"abcd", "Total", *"efgh"], x=[*TIME[:4], 54, *TIME[4:]]), "Total", 8),
        (table(time=[*TIME, -999], event=[*EVENT, 0]), "-999", 8),
    ],
)
def test_numbers_that_are_no_observations_are_doubted_and_either_answer_settles_it(text, word, kept):
    account = read(text)
    assert (word in doubts_of(account), account.rows_used) == (True, kept)
    settled = [read(text, **answer.choices) for answer in account.doubts[0].answers]
    assert [each.doubts for each in settled] == [[], []]
    assert {each.rows_used for each in settled} == {8, text.count("\n")}


@pytest.mark.parametrize("digits", [0, 1, 3])
@pytest.mark.slow
def test_ordinary_samples_are_rarely_doubted_and_almost_never_cut(digits):
    rng = np.random.default_rng(digits)
    draws = [
        rng.gamma(shape, 20, n).round(digits) for shape in (1, 5) for n in (8, 20, 100) for _ in range(50)
    ]
    accounts = [read(table(x=x)) for x in draws]
    assert sum(bool(account.doubts) for account in accounts) <= 3
    assert sum(account.rows_used < len(x) for account, x in zip(accounts, draws, strict=True)) <= 1


@pytest.mark.parametrize(
    ("columns", "roles"),
    [
        ({"flag": ["<", "=", "U", "", ">"], "result": [0.5, 1.2, 1, 3, 9]}, {}),
        ({"lead": ["n.d.", 1.2, "<LOQ", 3, ">9"], "MDL": [0.5, 0.5, 1, 1, 1]}, {}),
        (
            {"lead": ["", 1.2, 0, 3, "9+"], "detected": ["N", "Y", "N", "Y", "Y"], "LOD": [0.5, 1, 1, 1, 1]},
            {},
        ),
        ({"a": ["BDL", 1.2, "<1", 3, ">9"]}, {"limit": "0.5"}),
        ({"a": [0.5, 1.2, 1, 3, ">9"], "b": [1, 0, 1, 0, 0]}, {"column": "a", "below": "b"}),
    ],
)
def test_detection_limits(columns, roles):
    account = read(table(**columns), **roles)
    assert (account.dataset.observations.left.tolist(), account.dataset.observations.right.tolist()) == (
        [0, 1.2, 0, 3, 9],
        [0.5, 1.2, 1, 3, INF],
    )
    assert account.doubts == []


@pytest.mark.parametrize(
    ("text", "roles", "cause"),
    [
        ("x\n1\nND\n2\n", {}, "'ND' in row 3.*limit"),
        ("x;f\n1;maybe\n2;<\n3;=\n", {"column": "x", "below": "f"}, "'maybe' in row 2"),
        ("x\n1\n2\n", {"skip": "7"}, "no row 7"),
        ("x\n1\n2\n", {"missing": "all"}, "numbers between commas"),
        (table(t=TIME, e=EVENT), {"time": "t"}, "go together"),
    ],
)
def test_what_allows_no_reading_is_refused(text, roles, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, **roles)


def test_the_command_reports_its_reading_and_strict_refuses_a_doubt(tmp_path, capsys):
    (path := tmp_path / "t.csv").write_text(table(time=[*TIME, "NA"], censor=[*EVENT, 1], age=[*AGE, 50]))
    assert main(["fit", str(path), "--json"]) == 0
    reading = json.loads(capsys.readouterr().out)["reading"]
    assert reading["columns"] == {"time": "time", "censor": "event"}
    assert (reading["rows_used"], reading["rows_left_out"], reading["left_out"]) == (
        8,
        1,
        {"a missing value": [10]},
    )
    assert "--event-value 1" in reading["doubts"][0]
    assert main(["fit", str(path), "--strict"]) == 1
    printed = capsys.readouterr()
    assert (printed.out, "'censor'" in printed.err) == ("", True)
    assert main(["fit", str(path), "--strict", "--event-value", "1"]) == 0
