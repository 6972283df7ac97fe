import json

import numpy as np
import pytest

import lcd_widgets as lcd
from lcd_widgets.cli import main

TIME = (np.random.default_rng(0).weibull(2, 45) * np.repeat([10, 20, 30], 15)).round(2)
DIED = np.arange(45) % 4 > 0
ARM = np.repeat(["Low", "Placebo", "High"], 15)


@pytest.fixture
def command(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def command(flags, **more):
        columns = {"time": TIME, "died": DIED.astype(int), "arm": ARM, **more}
        rows = [columns, *zip(*columns.values(), strict=True)]
        (tmp_path / "trial.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
        return main(["compare", "trial.csv", *flags.split()]), *capsys.readouterr()

    return command


def test_the_table_is_that_of_python(command):
    status, out, err = command("--time time --event died --until 12 --json")
    expected = lcd.compare(
        {arm: (TIME[arm == ARM], DIED[arm == ARM]) for arm in ("Placebo", "Low", "High")}, 12
    )
    found = json.loads(out)
    assert status == 0
    assert "The groups are those of 'arm'" in err
    for title in ("group", "events", "median", "restricted_mean_low"):
        assert [row[title] for row in found["groups"]] == pytest.approx(list(expected.table[title]))
    assert found["logrank"]["pvalue"] == pytest.approx(expected.logrank.pvalue)


@pytest.mark.slow
def test_from_a_file_to_a_table_and_a_figure(command, tmp_path):
    _, out, _ = command("--level high --table out.csv --figure out.pdf")
    assert "minus High" in out
    assert (tmp_path / "out.csv").read_text().splitlines()[1].startswith("High,15,")
    assert (tmp_path / "out.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("--time time --event died", "with --group. These have few levels: 'arm', 'sex'"),
        ("--strict", "may be those of 'sex'"),
        ("--level none_such", "no group 'none_such'"),
        ("--figure out.jpg", "must end in"),
        ("--table trial.csv", "overwritten"),
        ("--model mixture", "takes no --model"),
        ("--group site", "has 45 groups"),
    ],
)
def test_what_cannot_be_done_is_said(command, flags, said):
    status, out, err = command(flags, sex=np.resize(["f", "m"], 45), site=[f"s{j}" for j in range(45)])
    assert (status, out) == (1, "")
    assert said in err
