import json

import numpy as np
import pytest

import lcd_widgets as lcd
from lcd_widgets.widgets.tab_switching import COMPARE
from lcd_widgets.widgets.tabs import compare_tab

RNG = np.random.default_rng(0)
ARM = np.repeat(["placebo", "drug"], 20)
TIME = (RNG.weibull(3, 40) * np.repeat([10, 30], 20)).round(1)


@pytest.fixture(autouse=True)
def _few_permutations(monkeypatch):
    monkeypatch.setattr(compare_tab, "CENSORED_RESAMPLES", 19)
    monkeypatch.setattr(compare_tab, "resamples_for", lambda n: 19)


def compared(table, **roles):
    explorer = lcd.explore(table, link="tab=compare", **roles)
    tab = explorer._tabs.analyses[COMPARE]
    tab.wait()
    assert not tab.problem.value
    return tab, json.loads(tab.stage.scene)["frames"][0], explorer._toolbar._offers


def assert_code_repeats(tab, offers, capsys):
    exec(offers["Code that repeats it (Python)"].make(), {})
    assert capsys.readouterr().out.splitlines()[0] == repr(tab.comparison.test)


@pytest.mark.parametrize("weights", [RNG.uniform(0.5, 2, 40), RNG.integers(1, 9, 40) * 10**9])
def test_weighted_groups(weights, capsys):
    tab, frame, offers = compared({"x": TIME, "arm": ARM, "w": weights}, column="x", weights="w", group="arm")
    assert frame["title"] == "The samples differ"
    assert "Kolmogorov" not in frame["text"]
    assert offers["The empirical ROC curve (CSV)"].make().splitlines()[-1] == "1.0,1.0"
    assert_code_repeats(tab, offers, capsys)


def test_a_misleading_roc_curve_is_named():
    _, frame, _ = compared({"x": np.r_[5000, TIME[1:]], "arm": ARM}, column="x", group="arm")
    assert "misleads" in frame["title"]
    assert "disagrees with the empirical" in frame["text"]


@pytest.mark.parametrize(
    ("columns", "estimate", "logrank"),
    [
        ({"time": TIME, "event": np.arange(40) % 4 > 0}, "Kaplan–Meier", "log-rank test gives p"),
        ({"left": TIME // 4 * 4, "right": TIME // 4 * 4 + 4}, "Turnbull", "log-rank test does not apply"),
    ],
)
@pytest.mark.slow
def test_censored_groups(columns, estimate, logrank, capsys):
    tab, frame, offers = compared({**columns, "arm": ARM})
    assert frame["title"] == "The samples differ"
    assert logrank in frame["text"]
    assert "same censoring in both groups" in frame["text"]
    assert f"{estimate} of drug" in offers["Both survival curves (CSV)"].make()
    assert_code_repeats(tab, offers, capsys)
    tab.cure.value = True
    tab.wait()
    assert_code_repeats(tab, offers, capsys)
