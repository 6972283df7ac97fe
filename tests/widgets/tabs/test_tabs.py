import json
import threading

import numpy as np
import pytest

import lcd_widgets as lcd
from lcd_widgets.inference.resampling import replicates
from lcd_widgets.widgets.tab_switching import CHECK, COMPARE, TABS
from lcd_widgets.widgets.tabs import analysis


def opened(explorer, name):
    explorer._toolbar.tab = TABS.index(name)
    return explorer._tabs.analyses[name]


def verdict(tab):
    tab.wait()
    assert not tab.problem.value
    return json.loads(tab.stage.scene)["frames"][0]["title"]


@pytest.mark.parametrize(
    ("fit", "heading"),
    [
        (lambda: lcd.fit_log_concave([0, 1]), "No evidence against log-concavity"),
        (lambda: lcd.fit_log_concave(np.r_[0:20, 100:120], method="icma"), "Log-concavity is not plausible"),
        (lambda: lcd.fit_gaussian_ratio([0.2]), "No evidence of tail inflation"),
        (lambda: lcd.fit_gamma_ratio([0, 1, 40], shape=0.5), "The data depart from the reference"),
        (lambda: lcd.fit_censored([1, 2, 4], [1, 3, np.inf], cure=True), "There is no test for these data"),
    ],
)
@pytest.mark.slow
def test_every_kind_of_fit_gets_a_verdict_and_bands(fit, heading, monkeypatch):
    monkeypatch.setattr(replicates, "PAGE_RESAMPLES", 39)
    tab = opened(lcd.explore(fit()), CHECK)
    tab.normal.value = tab.smoothed.value = True
    assert verdict(tab) == heading
    bands = {name for name in json.loads(tab.stage.scene)["fixed"] if name.endswith("_band")}
    assert bool(bands) == ("not plausible" not in heading)


def test_a_result_for_old_data_never_lands_on_new_data():
    delivered, release = [], threading.Event()
    worker = analysis.Worker(threading.RLock(), delivered.append, patience=0)
    worker.run("old", lambda _: release.wait() and "old", delivered.append)
    old = worker._job
    worker.run("new", lambda _: "new", delivered.append)
    worker.wait()
    release.set()
    old.finished.wait()
    worker._deliver(old)
    assert delivered == ["new"]


def test_two_columns_or_a_group_column_give_the_same_comparison():
    x, y = [1, 2, 2.5, 4], [6, 7, 9, 9.5, 12]
    long = opened(lcd.explore({"x": x + y, "arm": ["a"] * 4 + ["b"] * 5}), COMPARE)
    explorer = lcd.explore({"a": [*x, None], "b": y}, column="a")
    wide = opened(explorer, COMPARE)
    assert verdict(wide) == "Two samples are needed"
    explorer._data.table.versus.value = "b"
    explorer._data.worker.wait()
    assert verdict(long) == verdict(wide) == "The samples differ"
    assert long.comparison.test.statistic == wide.comparison.test.statistic == pytest.approx(np.sqrt(20 / 9))


def test_the_compare_tab_hands_out_the_comparison(capsys):
    explorer = lcd.explore(link="family=normal&tab=compare")
    tab, offers = explorer._tabs.analyses[COMPARE], explorer._toolbar._offers
    tab.wait()
    assert "pdf of second" in offers["Both fits' curves (CSV)"].make()
    exec(offers["Code that repeats it (Python)"].make(), {})
    assert capsys.readouterr().out.splitlines() == [
        repr(tab.comparison.test),
        repr(lcd.RocCurve(tab.comparison.pair)),
        repr(tab.comparison.pair.best_cutoff),
    ]
