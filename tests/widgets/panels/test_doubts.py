"""A doubt reaches the user, an answer settles it, and the fit on screen is the user's own."""

import argparse
import json
import re
import warnings
from collections import Counter
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import lcd_widgets as lcd
from lcd_widgets.cli import main
from lcd_widgets.cli.fit import add_arguments
from lcd_widgets.fits.models import MODELS
from lcd_widgets.widgets.panels.table_choices import KEYWORDS
from lcd_widgets.widgets.tabs import exports

TABLES = Path(__file__).parents[2] / "data" / "tables"
CASES = json.loads((TABLES / "expected.json").read_text(encoding="utf-8"))
TIME = [12.5, 3.25, 30.5, 7.75, 21.5, 9.25, 16.5, 5.5]
EVENT = [1, 1, 0, 1, 0, 1, 1, 0]

pytestmark = pytest.mark.filterwarnings("error::lcd_widgets.ReadingWarning")


def opened(data, **keywords):
    """The explorer, and the warnings that it gave."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        explorer = lcd.explore(data, **keywords)
    return explorer, [str(each.message) for each in caught if each.category is lcd.ReadingWarning]


def settle(explorer):
    explorer._data.worker.wait()
    explorer._fitter.worker.wait()


def press(explorer, panel, words):
    next(button for button in panel.buttons.children if words in button.description).click()
    settle(explorer)


def is_asking(explorer):
    return bool(explorer._data.asking.children)


def is_shown(control):
    return control.layout.display != "none"


def repeated(explorer):
    exec(exports.code(explorer._fitter.run), names := {})
    return names["fit"]


@pytest.mark.parametrize("name", CASES)
@pytest.mark.filterwarnings("ignore::lcd_widgets.NotUniqueWarning", "ignore::lcd_widgets.ConvergenceWarning")
@pytest.mark.slow
def test_the_dashboard_and_its_code_read_as_the_command_does(name, capsys):
    status, printed = main(["fit", str(TABLES / name), "--json"]), capsys.readouterr().out
    explorer, said = opened(TABLES / name)
    if status:
        assert said
        with pytest.warns(lcd.ReadingWarning, match="fit of an example"):
            _ = explorer.fit
        return
    result = json.loads(printed)
    assert len(said) == len(result["reading"]["doubts"])
    assert is_asking(explorer) == bool(said)
    assert explorer.fit.n == result["n"]
    assert repeated(explorer).summary() == explorer.fit.summary()
    for _ in said:  # agreeing with each doubt changes nothing, and ends the questions
        before = explorer.fit.summary()
        if is_asking(explorer) and (buttons := explorer._data.question.buttons.children):
            buttons[0].click()
            settle(explorer)
            assert explorer.fit.summary() == repeated(explorer).summary() == before


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, case in CASES.items() if "flags" in case])
@pytest.mark.filterwarnings("ignore::lcd_widgets.NotUniqueWarning", "ignore::lcd_widgets.ConvergenceWarning")
def test_keywords_do_what_the_flags_do(name, capsys):
    flags = CASES[name]["flags"]
    assert main(["fit", str(TABLES / name), "--json", *flags]) == 0
    result = json.loads(capsys.readouterr().out)
    parser = argparse.ArgumentParser()
    add_arguments(parser)
    options = vars(parser.parse_args([name, *flags]))
    explorer = lcd.explore(TABLES / name, **{key: options.get(key) for key in KEYWORDS})
    assert explorer.fit.n == result["n"]
    assert explorer.fit.log_likelihood == pytest.approx(result["log_likelihood"])
    assert repeated(explorer).summary() == explorer.fit.summary()


def test_a_warnings_keywords_and_a_button_give_the_same_fit_and_the_answer_can_be_undone():
    table = {"time": TIME, "censor": EVENT}
    with pytest.warns(lcd.ReadingWarning, match="event_value='1'") as caught:
        explorer = lcd.explore(table)
    assert caught.pop(lcd.ReadingWarning).filename == __file__
    guessed = explorer.fit.summary()
    assert "8 rows used: 3 events, 5 censored." in explorer._data.question.title.value

    press(explorer, explorer._data.question, "'1' is the event")
    assert not is_asking(explorer)
    assert "5 events, 3 censored" in explorer._data.table.tally.value
    assert explorer.fit.summary() == lcd.explore(table, event_value=1).fit.summary() != guessed
    assert repeated(explorer).summary() == explorer.fit.summary()

    press(explorer, explorer._data.table.answers, "'1' is the event")
    assert is_asking(explorer)
    assert explorer.fit.summary() == guessed


def test_an_answer_about_the_columns_keeps_the_counts():
    explorer, said = opened({"ąę": TIME, "żk": EVENT, "count": [2, 3, 1, 4, 2, 2, 5, 1]})
    assert "time='ąę', event='żk', weights='count'" in said[0]
    press(explorer, explorer._data.question, "żk")
    assert explorer._data.reading.account.kinds
    assert explorer.fit.n == 20


def test_an_answer_does_not_silence_another_question():
    explorer, said = opened({"ąę": TIME, "żk": TIME[::-1], "analyte": list("abababab")})
    assert len(said) == 2
    press(explorer, explorer._data.question, "Values: 'ąę'")
    press(explorer, explorer._data.question, "Only 'b'")
    assert (explorer.fit.support(), is_asking(explorer)) == ((3.25, 9.25), False)


def test_a_picker_keeps_earlier_answers():
    explorer = lcd.explore({"a": [*TIME, 77], "b": [77, *TIME]}, column="a", missing=[77])
    explorer._data.table.own.controls["column"].value = "b"
    settle(explorer)
    assert explorer.fit.n == 8


def test_what_has_no_best_reading_is_asked_too(tmp_path):
    (path := tmp_path / "data.csv").write_text("x\n1,234\n2,345\n")
    explorer, [said] = opened(path)
    assert re.search("may mean 1.234.*decimal='point'.*an example", said)
    with pytest.warns(lcd.ReadingWarning, match="fit of an example"):
        _ = explorer.fit
    with pytest.raises(ValueError, match="may mean"):
        lcd.save_handout(path, tmp_path / "handout.html")
    press(explorer, explorer._data.question, "point")
    assert explorer.fit.support() == (1234, 2345)
    explorer._data.table.decimal.value = "comma"
    settle(explorer)
    assert explorer.fit.support() == (1.234, 2.345)


@pytest.mark.parametrize(("content", "cause"), [(b"x\n1\nthree\n4\n", "'three'"), (b"x\n2\n2\n", "single")])
def test_an_earlier_fit_is_not_passed_off_as_that_of_an_upload(content, cause):
    explorer = lcd.explore(TIME)
    explorer._data.source.value = "upload"
    explorer._data._received("bad.csv", content)
    settle(explorer)
    with pytest.warns(lcd.ReadingWarning, match=f"an earlier fit.*{cause}"):
        assert explorer.fit.n == 8
    explorer._data._received("good.csv", b"x\n1\n2\n4\n")
    settle(explorer)
    assert explorer.fit.n == 3


def test_the_preview_marks_roles_and_rows_far_down():
    values = np.random.default_rng(0).normal(size=5000)
    values[4321] = np.nan
    table = lcd.explore({"name": [f"<b>{row}" for row in range(5000)], "value": values})._data.table
    assert re.search(r'"lcd-out"><td[^>]*>4321<.*?&lt;b&gt;4321', table.preview.value)
    assert re.search(">values<.*>unused<.*>value<.*>name<", table.preview.value)
    assert "4,999 rows used; 1 left out." in table.tally.value
    assert not any(map(is_shown, (table.own.controls["below"], table.own.controls["limit"], table.answers)))


def test_the_controls_for_detection_limits():
    columns = {"a": [0.5, 1.2, 1, 3, 9], "b": [1, 0, 1, 0, 0], "c": [1.5, 1.1, 1.3, 1.4, 1.6]}
    explorer = lcd.explore(columns, column="a")
    table = explorer._data.table
    assert is_shown(table.own.controls["below"])
    for control, value, right in [
        (table.own.controls["below"], "b", [0.5, 1.2, 1, 3, 9]),
        (table.own.controls["limit"], "c", [0.5, 1.2, 1, 3, 9]),
        (table.own.controls["below"], "", [1.5, 1.2, 1.3, 3, 9]),
        (table.own.controls["limit"], "1.1", [1.1, 1.2, 1.1, 3, 9]),
    ]:
        control.value = value
        settle(explorer)
        dataset = explorer._fitter.run.dataset
        assert (dataset.observations.left.tolist(), dataset.observations.right.tolist()) == (
            [0, 1.2, 0, 3, 9],
            right,
        )
        assert is_shown(table.own.controls["limit"])


@pytest.mark.parametrize(
    ("data", "keywords", "error", "words"),
    [
        ({"a": TIME, "b": EVENT}, {"column": "c"}, ValueError, "no column 'c'"),
        ({"a": TIME, "b": EVENT}, {"time": "a"}, ValueError, "go together"),
        (TIME, {"colum": "x"}, TypeError, "'colum'"),
        (TIME, {"weights": EVENT}, ValueError, "one table"),
        (TIME, {"sheet": "One"}, ValueError, "not a file"),
        (TIME, {"open_left": "low"}, ValueError, "none of 'zero'"),
        (None, {"column": "x"}, ValueError, "no table"),
        (lcd.fit_log_concave(TIME), {"column": "x"}, ValueError, "no table"),
    ],
)
def test_a_wrong_keyword_is_an_error(data, keywords, error, words):
    with pytest.raises(error, match=words):
        lcd.explore(data, **keywords)


@pytest.mark.parametrize("in_file", [False, True])
def test_true_can_be_the_event(in_file, tmp_path):
    frame = pd.DataFrame({"a": TIME, "b": np.array(EVENT, dtype=bool)})
    frame.to_csv(path := tmp_path / "trial.csv", index=False)
    explorer = lcd.explore(path if in_file else frame, time="a", event="b", event_value=True)
    assert explorer._data.reading.account.kinds == {"events": 5, "censored": 3}


@pytest.mark.parametrize(
    ("data", "tally"),
    [
        ((TIME, EVENT), "5 events, 3 censored"),
        (stats.CensoredData.right_censored(TIME, np.logical_not(EVENT)), "3 (right-)?censored"),
        (Counter([1, 2, 2, 3, 3, 3, 7]), "4 rows used; their weights sum to 7"),
        (pd.Series([1, 2, 2, 3, 3, 3, 7]).value_counts(), "4 rows used; their weights sum to 7"),
        (pd.cut(TIME, [0, 5, 10, 20, 40]), "8 in an interval"),
    ],
)
def test_what_a_notebook_holds(data, tally):
    explorer = lcd.explore(data)
    assert re.search(tally, explorer._data.table.tally.value)
    assert repeated(explorer).summary() == explorer.fit.summary()


def test_the_unit_of_durations_is_named():
    explorer = lcd.explore({"wait": pd.to_timedelta([3, 5, 8, 9, 14, 20, 21, 30], unit="D"), "died": EVENT})
    assert "time (days)" in explorer._data.table.preview.value
    assert "wait (days)" in explorer._stage.scene


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)
@pytest.mark.parametrize("saved", [False, True])
@pytest.mark.filterwarnings("ignore:Components 1 and 2 overlap")
def test_a_fit_with_ties_and_fractional_weights_arrives_as_it_is(model, saved, tmp_path):
    rng = np.random.default_rng(1)
    x = rng.gamma(3, size=60).round(1) + 0.1
    needed = {each.name: each.suggested for each in model.parameters if each.default is None}
    fit = model.function(*[x] * (len(model.data.names) - 1), weights=rng.uniform(0.2, 2, 60), **needed)
    fit.save(path := tmp_path / "fit.json")
    shown = lcd.explore(path if saved else fit).fit
    assert (shown.n, shown.summary()) == (fit.n, fit.summary())
    assert shown.pdf(x).tolist() == fit.pdf(x).tolist()
    assert shown.trace


def test_a_binned_fit_keeps_its_sample_size_under_another_method():
    fit = lcd.fit_log_concave(np.random.default_rng(0).normal(size=300), grid=13)
    explorer = lcd.explore(fit)
    assert (explorer.fit.n, explorer.fit.summary()) == (300, fit.summary())
    assert "shares of n = 300" in exports.code(explorer._fitter.run)
    assert repeated(explorer).log_likelihood == pytest.approx(fit.log_likelihood)
    explorer._model.method.value = "textbook"
    settle(explorer)
    assert (explorer.fit.n, explorer._fitter.run.solution.method) == (300, "textbook")
