"""The flags that say a layout, in each command."""

import json
from math import inf

import pytest

import lcd_widgets as lcd
from lcd_widgets.cli import main

DATES = """joined,left,plan
2021-01-01,2021-01-11,a\n2021-01-01,2021-01-26,a\n2021-01-11,,a\n2021-01-01,2021-02-01,a
2021-01-01,2021-01-06,b\n2021-01-01,2021-01-19,b\n2021-01-21,,b\n2021-01-01,2021-01-28,b"""
LIFE = "month,died,lost,arm\n3,2,1,a\n3,4,0,b\n6,5,0,a\n6,6,2,b\n9,3,4,a\n9,1,1,b"


@pytest.fixture
def command(tmp_path, capsys):
    def command(name, text, flags):
        (path := tmp_path / "table.csv").write_text(text)
        status, printed = main([name, str(path), "--json", *flags.split()]), capsys.readouterr()
        return printed.err if status else json.loads(printed.out)

    return command


def assert_same(found, expected):
    for title in ("group", "events", "restricted_mean"):
        assert [row[title] for row in found["groups"]] == pytest.approx(list(expected.table[title]))


@pytest.mark.parametrize(
    "until", ["--until 2021-03-01 --until 20", "--until 20 --until 2021-03-01", "--until 20 --until 20210301"]
)
def test_until_is_a_closing_date_and_a_horizon(command, until):
    found = command("compare", DATES, f"--start joined --end left --group plan {until}")
    groups = {"a": ([10, 25, 49, 31], [1, 1, 0, 1]), "b": ([5, 18, 39, 27], [1, 1, 0, 1])}
    assert_same(found, lcd.compare(groups, 20))


def test_life_tables_are_compared_by_their_groups(command):
    flags = "--time month --event-count died --censored-count lost --group arm --until 8"
    groups = {
        "a": ([3] * 3 + [6] * 5 + [9] * 7, [1, 1, 0] + [1] * 8 + [0] * 4),
        "b": ([3] * 4 + [6] * 8 + [9] * 2, [1] * 10 + [0, 0, 1, 0]),
    }
    assert_same(command("compare", LIFE, flags), lcd.compare(groups, 8))


def test_tested_and_positive_are_fitted_as_intervals(command):
    found = command("fit", "age,n,pos\n2,40,3\n5,52,14\n9,47,24", "--time age --tested n --positive pos")
    expected = lcd.fit_censored([0, 2, 0, 5, 0, 9], [2, inf, 5, inf, 9, inf], [3, 37, 14, 38, 24, 23])
    assert (found["n"], found["log_likelihood"]) == (139, pytest.approx(expected.log_likelihood))
    assert found["reading"]["kinds"] == {"positive": 41, "negative": 98}


@pytest.mark.parametrize(
    ("name", "text", "flags", "way_out"),
    [
        ("fit", DATES, "--start joined --end left", "Use --until."),
        ("compare", DATES, "--start joined --end left --group plan --until 20", "Give the closing date"),
        ("compare", LIFE, "--column month --group arm --until 2021-03-01", "--until takes a number"),
        ("check", LIFE, "--time month --kind lost", "Use --kind-codes."),
        (
            "compare",
            LIFE,
            "--time month --event-count died",
            "--event-count and --censored-count go together",
        ),
    ],
)
def test_a_refusal_names_the_flag(command, name, text, flags, way_out):
    assert way_out in command(name, text, flags)
