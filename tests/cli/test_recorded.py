"""Delayed entry, rounding and bounds, as flags."""

import json
import re

import numpy as np
import pytest

import lcd_widgets as lcd
from lcd_widgets.cli import main

COHORT = "in,out,died,k,arm\n0,3,1,2,a\n2,6,1,1,a\n1,7,0,3,a\n,8,1,1,a\n4,9,1,1,a\n3,12,1,2,a\n1,5,1,1,b\n9,4,1,1,b\n"


@pytest.fixture
def command(tmp_path, capsys):
    def command(text, flags="", name="fit"):
        (tmp_path / "data.csv").write_text(text)
        status = main([name, str(tmp_path / "data.csv"), *flags.split()])
        return status, *capsys.readouterr()

    return command


def table(**columns):
    rows = zip(*(np.asarray(column).tolist() for column in columns.values()), strict=True)
    return "\n".join(",".join(map(str, row)) for row in [columns, *rows])


def assert_prints(fit, outcome):
    status, output, notes = outcome
    assert status == 0, notes
    printed = json.loads(output)
    assert (printed["n"], printed["log_likelihood"]) == (fit.n, pytest.approx(fit.log_likelihood, abs=1e-12))
    assert printed["knots"] == pytest.approx(fit.knots)


def test_months_that_were_rounded_up(command):
    months = np.ceil(np.random.default_rng(0).exponential(4, 1000))
    fit = lcd.fit_censored(months, rounded="up")
    assert fit.sf(2) == pytest.approx(np.exp(-0.5), abs=0.03)
    outcome = command(table(months=months), "--rounded up --json")
    assert_prints(fit, outcome)
    assert "Rounded: up, in steps of 1." in outcome[2]


def test_concentrations_below_a_limit_stay_above_the_bound(command):
    x = np.random.default_rng(0).exponential(size=200)
    left, right = np.where(x < 0.7, -np.inf, x), np.maximum(x, 0.7)
    text = table(left=left, right=right)
    assert "of its mass below zero" in command(text)[1]
    fit = lcd.fit_censored(left, right, bounds=(0, None))
    assert fit.cdf(0) == 0
    assert_prints(fit, command(text, "--lower-bound 0 --json"))


def test_an_open_left_end_reaches_to_the_bound_and_not_only_to_zero(command):
    fit = lcd.fit_censored([-2, -2, 1.5, 2, 4], [1, 1, 1.5, 2, 4], bounds=(-2, None))
    assert_prints(fit, command("x\n<1\n<1\n1.5\n2\n4\n", "--lower-bound -2 --json"))


def test_exact_values_keep_their_model_and_their_bounds(command):
    x = np.random.default_rng(0).exponential(size=200)
    output = command(table(x=x), "--lower-bound 0 --upper-bound 50")[1]
    assert output.strip() == lcd.fit_log_concave(x, bounds=(0, 50)).summary()
    assert "0 to 50" in output


def test_the_men_of_channing_house(command):
    men = lcd.example("channing")
    text = table(entry=men["entry"], exit=men["left"], died=np.isfinite(men["right"]).astype(int))
    doubt = json.loads(command(text, "--json")[1])["reading"]["doubts"][0]
    flags = re.search(r"--time exit --event died --entry entry", doubt).group()
    fit = lcd.fit_censored(**men)
    assert fit.sf(1000) == pytest.approx(0.37, abs=0.005)
    assert_prints(fit, command(text, f"{flags} --json --strict"))


def test_the_facts_go_with_weights_and_groups_and_another_groups_fault_does_not_matter(command):
    flags = "--time out --event died --entry in --weights k --group arm --level a --rounded nearest --json"
    outcome = command(COHORT, flags)
    rows = {"weights": [2, 1, 3, 1, 2], "event": [1, 1, 0, 1, 1], "entry": [0, 2, 1, 4, 3]}
    assert_prints(lcd.fit_censored([3, 6, 7, 9, 12], **rows, rounded="nearest"), outcome)
    assert json.loads(outcome[1])["reading"]["left_out"]["a missing value"] == [5]


@pytest.mark.parametrize("name", ["fit", "check"])
@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--time out --event died --entry in", "In row 9, the entry, 9,"),
        ("--column out --group arm --level b --lower-bound 4.5", "In row 9, 4 lies outside"),
        ("--column out --entry out", "cannot be the entry too"),
        ("--column out --resolution 1", "Also choose rounded"),
        ("--column out --lower-bound 1,5", "must be a number"),
        ("--column out --lower-bound 5 --upper-bound 2", "must be below the upper"),
        ("--column out --rounded up --model mixture", "only the censored model"),
        ("--column out --lower-bound 0 --model gaussian-ratio", "cannot take bounds"),
    ],
)
def test_refusals_name_the_cause_and_the_files_row(command, name, flags, words):
    status, output, message = command(COHORT, flags, name)
    assert (status, output) == (1, "")
    assert words in message
