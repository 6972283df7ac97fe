"""Following an option of a doubt keeps all of the first reading that the doubt did not put in question."""

import json
from dataclasses import fields
from pathlib import Path

import pytest
from data.reading.test_finding_layouts import OFFERED

from lcd_widgets.data.reading import samples
from lcd_widgets.data.reading.doubts import as_flags
from lcd_widgets.data.reading.formats import files
from lcd_widgets.data.reading.roles.roles import Roles
from lcd_widgets.data.reading.table import AmbiguousError, Format

TABLES = Path(__file__).parents[1] / "tables"
CASES = json.loads((TABLES / "expected.json").read_text(encoding="utf-8"))
FORM = {field.name for field in fields(Format)}
# The doubts that ask whether the rows are censored at all, or counted.
QUESTION_CENSORING = ("may be two measurements", "may be a measurement", "may be no time to an event")
QUESTION_COUNTS = ("how often",)
TWO_TIMES = """site;analyte;os_days;pfs_days;died;count
a;x;41;50;1;2\nb;x;97;30;0;1\na;x;130;160;1;4\nb;x;188;20;1;1
a;y;203;250;0;3\nb;y;266;100;1;1\na;y;340;80;0;2\nb;y;415;500;1;5"""


def read(content, **choices):
    form = Format(**{name: choices.pop(name) for name in FORM & choices.keys()})
    return samples.read(files.read(content, form), Roles(**choices))


def follow_every_option(content, **given):
    first = read(content, **given)
    for doubt in first.doubts:
        for answer in doubt.answers:
            try:
                then = read(content, **{**(doubt.given or {}), **answer.choices})
            except AmbiguousError:
                continue  # the next question
            assert doubt.text not in [each.text for each in then.doubts]
            if FORM & answer.choices.keys():
                continue
            assert given.items() <= then.roles.chosen().items()
            if first.dataset.censored and not any(words in doubt.text for words in QUESTION_CENSORING):
                assert then.dataset.censored, answer
            for role in ("weights", "entry", "group", "below", "limit"):
                asked = role == "weights" and any(words in doubt.text for words in QUESTION_COUNTS)
                if (name := getattr(first.roles, role)) in first.columns and not asked:
                    assert name in then.columns or role in answer.choices, answer
    return first


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_each_option_gives_a_reading_or_the_next_question(name):
    content = (TABLES / name).read_bytes()
    try:
        read(content)
    except ValueError as refusal:
        for answer in getattr(refusal, "answers", ()):
            follow_every_option(content, **answer.choices)
    else:
        follow_every_option(content)


@pytest.mark.parametrize("name", OFFERED)
def test_each_option_of_a_layout_in_doubt_gives_a_reading_or_the_next_question(name):
    columns, _ = OFFERED[name]
    rows = (columns, *zip(*columns.values(), strict=True))
    follow_every_option("\n".join(";".join(map(str, row)) for row in rows).encode())


def test_the_flags_of_an_option_say_all_that_it_keeps():
    given = {"group": "analyte", "level": "x", "skip": "3", "missing": "-9", "lower_bound": "0"}
    (doubt,) = follow_every_option(TWO_TIMES.encode(), **given).doubts
    for option in doubt.sentence(as_flags).split("; or "):
        for flag in (
            "--event died",
            "--weights count",
            "--level x",
            "--skip 3",
            "--missing=-9",
            "--lower-bound 0",
        ):
            assert flag in option


def test_an_option_that_names_no_column_repeats_what_was_said():
    (doubt,) = read(b"a,b\n4.1,1\n2.5,2\n3.3,1\n7.9,2\n", time="a", event="b").doubts
    assert "--time a --event b --event-value 2" in doubt.sentence(as_flags)


def test_another_column_keeps_the_marks_of_limits():
    content = b"depth,lead,sign\n1.5,4.1,=\n9.5,0.5,<\n3.2,7.9,=\n0.4,3.3,=\n"
    (doubt,) = follow_every_option(content).doubts
    assert [answer.choices["below"] for answer in doubt.answers] == ["sign", "sign"]


def test_another_column_keeps_a_row_of_totals_out():
    content = b"a,b\n1.5,4.1\n9.5,0.5\n3.2,7.9\n0.4,3.3\n5.1,2.2\n19.7,6.5\n"
    assert read(content).doubts[0].answers[1].choices == {"column": "b", "skip": "7"}


def test_the_code_of_one_column_keeps_that_of_another_out():
    content = b"left,right\n1,2\n-99,4\n3,5\n2,9999\n4,9999\n5,7\n2,3\n"
    doubt = read(content).doubts[0]
    assert [answer.choices["missing"] for answer in doubt.answers] == ["-99,9999", "9999"]
