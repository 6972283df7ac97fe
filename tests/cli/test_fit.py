import json

import numpy as np
import pytest

import lcd_widgets as lcd
from lcd_widgets.cli import main

X = [0.5, 1.25, 2, 2.5, 7]


@pytest.fixture
def command(tmp_path, capsys):
    def command(text, *flags):
        (tmp_path / "data.csv").write_text(text)
        try:
            status = main(["fit", str(tmp_path / "data.csv"), *flags])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return command


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        ("--column x", lambda: lcd.fit_log_concave(X)),
        ("--column 1 --weights k", lambda: lcd.fit_log_concave(X, [1, 2, 0, 1, 1])),
        (
            "--column x --model gaussian-ratio --loc -1 --scale 2",
            lambda: lcd.fit_gaussian_ratio(X, loc=-1, scale=2),
        ),
        ("--column x --model gamma-ratio --shape 2", lambda: lcd.fit_gamma_ratio(X, shape=2)),
        ("--time x --event e --cure", lambda: lcd.fit_censored(X, [*X[:4], np.inf], cure=True)),
        ("--left x --right r", lambda: lcd.fit_censored(X, [1, 3, 2, 4, np.inf])),
    ],
)
def test_json_is_the_fit_that_python_gives(command, flags, expected):
    text = "x;k;e;r\n0,5;1;1;1\n1,25;2;1;3\n2;0;1;2\n2,5;1;1;4\n7;1;0;\nNA;1;1;NA\n"
    status, output, notes = command(text, *flags.split(), "--json")
    fit, printed = expected(), json.loads(output)
    assert status == 0
    assert (printed["n"], printed["knots"], printed["converged"]) == (fit.n, fit.knots.tolist(), True)
    assert printed["log_likelihood"] == fit.log_likelihood
    assert "Left out 1 row" in notes


def test_the_default_is_a_summary(command):
    assert command("1\n2\n4\n")[1].strip() == lcd.fit_log_concave([1, 2, 4]).summary()


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        ("x\n1,234\n2,345\n", "", "Use --decimal"),
        ("x\n1\n2\n", "--column y", "no column 'y'. The columns are 'x'"),
        ("x\n1\n1\n", "", "single distinct value"),
        ("x\n1\n2\n", "--left x", "go together"),
        ("x\n1\n2\n", "--shape 2", "belongs to --model gamma-ratio"),
        ("x\n1\n2\n", "--model gamma-ratio", "needs --shape"),
        ("x\n1\n2+\n", "--model gaussian-ratio", "censored"),
        ("x\n1\n2\n", "--model nice", "invalid choice"),
    ],
)
def test_bad_input_gives_one_message(command, text, flags, cause):
    status, output, message = command(text, *flags.split())
    assert status != 0
    assert (output, message.count("\n")) == ("", 1)
    assert cause in message


@pytest.mark.parametrize("arguments", [["fit", "absent.csv"], ["absent.csv"]])
def test_a_missing_file_is_named(arguments, capsys):
    assert main(arguments) == 1
    assert "absent.csv: No such file" in capsys.readouterr().err


def test_the_flags_that_settle_a_doubt_keep_the_counts(tmp_path, capsys):
    path = tmp_path / "counted.csv"
    path.write_text("a,b,count\n1,1,4\n2,0,3\n3,1,7\n4,1,2\n5,0,3\n6,0,1\n")
    main(["fit", str(path), "--json"])
    (doubt,) = json.loads(capsys.readouterr().out)["reading"]["doubts"]
    for flags in doubt.partition("To settle it: ")[2].rstrip(".").split("; or "):
        main(["fit", str(path), "--json", *flags.split()])
        assert json.loads(capsys.readouterr().out)["n"] == 20
