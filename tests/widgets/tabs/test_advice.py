import csv
import io
import json

import numpy as np
import pytest

import lcd_widgets as lcd
from lcd_widgets.inference.resampling import replicates
from lcd_widgets.widgets.tab_switching import CHECK
from lcd_widgets.widgets.tabs import exports


@pytest.fixture(autouse=True)
def few_resamples(monkeypatch):
    monkeypatch.setattr(replicates, "PAGE_RESAMPLES", 149)


def settled(explorer):
    explorer._fitter.worker.wait()
    tab = explorer._tabs.analyses[CHECK]
    tab.wait()
    assert not tab.problem.value
    return tab


def press(box, words):
    next(button for button in box.buttons.children if words in button.description).click()


def scene(tab):
    return json.loads(tab.stage.scene)


def cases():
    rng = np.random.default_rng(0)
    sex = rng.choice(["f", "=m"], 300)
    x = rng.lognormal(size=300)
    wide = rng.lognormal(0, 1.5, 200)
    return {
        "heap": ({"x": np.where(rng.random(300) < 0.15, 0, x)}, "logarithm"),
        "groups": ({"x": rng.normal(size=300) + 6 * (sex == "f"), "sex": sex}, "Split by"),
        "tails": (rng.standard_t(2, 300), "Gaussian tail inflation"),
        "reference": (lcd.fit_gaussian_ratio(rng.normal(0, 2, 400)), "empirical reference"),
        "below a limit": (
            {"left": np.where(wide < 0.2, 0, wide), "right": np.maximum(wide, 0.2)},
            "logarithm",
        ),
    }


@pytest.mark.slow
@pytest.mark.parametrize("name", cases())
def test_advice_is_applied_repeated_by_the_code_and_taken_back(name, capsys):
    data, words = cases()[name]
    explorer = lcd.explore(data, link="tab=check")
    tab, before = settled(explorer), explorer.fit
    advice = next(each for each in tab.advice if words in each.text)
    press(tab.next_step, words)
    settled(explorer)
    assert explorer.fit.log_likelihood == pytest.approx(
        next(iter(advice.fits.values())).log_likelihood, abs=1e-4
    )
    assert tab.checking.findings == []

    code, names = explorer._toolbar._offers[exports.CODE].make(), {}
    exec(code, names)
    assert names["fit"].log_likelihood == explorer.fit.log_likelihood
    assert "=m" not in code
    assert "No evidence against" in capsys.readouterr().out

    press(explorer._fitter.way_back, "Go back")
    settled(explorer)
    assert type(explorer.fit) is type(before)
    assert explorer.fit.log_likelihood == before.log_likelihood
    assert not explorer._fitter.way_back.children


@pytest.mark.slow
def test_each_group_can_be_shown():
    data, _ = cases()["groups"]
    explorer = lcd.explore(data, link="tab=check")
    press(settled(explorer).next_step, "Split by")
    for label in ("f", "=m"):
        settled(explorer)
        press(explorer._fitter.way_back, label)
        settled(explorer)
        assert explorer.fit.mean() == pytest.approx(data["x"][data["sex"] == label].mean())
        assert explorer._fitter.run.dataset.label == f"x (sex: {label})"


def test_the_rows_under_a_rate_are_counted_and_handed_out():
    rng = np.random.default_rng(0)
    z = rng.normal(size=400) + 4 * (rng.random(400) < 0.1)
    genes = [f"=gene{number}" for number in range(400)]
    explorer = lcd.explore({"gene": genes, "z": z}, link="model=gaussian-ratio&method=active-set&tab=check")
    tab = settled(explorer)
    tab.rate.value = 0.1
    under = np.flatnonzero(lcd.fit_gaussian_ratio(z).local_fdr(z) < 0.1)
    assert f"{len(under)} values under" in scene(tab)["frames"][0]["text"]
    text = explorer._toolbar._offers["The rows under the chosen rate (CSV)"].make()
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [row["gene"] for row in rows] == [f"'{genes[row]}" for row in under]
    assert all(float(row["local_fdr"]) < 0.1 for row in rows)


def test_simulated_data_show_the_truth():
    assert "pdf_true" in scene(settled(lcd.explore(link="family=gamma&n=25&tab=check")))["fixed"]


def test_smoothing_gives_positive_data_no_negative_quantile():
    x = -np.log(np.linspace(0.02, 0.99, 15))
    assert lcd.fit_log_concave(x).smoothed().ppf(0.05) < 0
    tab = settled(lcd.explore(x, link="tab=check"))
    tab.smoothed.value = True
    tab.wait()
    table = scene(tab)["tables"]["summary"]
    assert next(row for row in table if row[0] == "5% quantile")[-1] == "–"
    assert "below zero" in table[-1][0]


def test_censored_rows_get_the_median_and_the_restricted_mean():
    rng = np.random.default_rng(0)
    x, end = rng.weibull(2, 100), rng.uniform(0, 3, 100)
    tab = settled(lcd.explore(lcd.fit_censored(np.minimum(x, end), event=x <= end), link="tab=check"))
    table = {row[0].partition(",")[0]: row for row in scene(tab)["tables"]["summary"]}
    for name in ("median", "restricted mean"):
        low, high = map(float, table[name][2].split(" to "))
        assert low < float(table[name][1]) < high


@pytest.mark.slow
def test_the_strip_says_when_the_advised_model_is_no_longer_in_use():
    explorer = lcd.explore(cases()["groups"][0]["x"], link="tab=check")
    press(settled(explorer).next_step, "Mixture")
    settled(explorer)
    assert "changed since" not in explorer._fitter.way_back.text.value
    explorer._model.model.value = "log-concave"
    explorer._fitter.worker.wait()
    assert "changed since" in explorer._fitter.way_back.text.value
    settled(explorer)


@pytest.mark.slow
def test_advice_is_applied_to_the_fit_on_screen_after_another_model_has_failed():
    x = np.r_[np.random.default_rng(0).normal(size=200), [-4] * 30]
    explorer = lcd.explore(x, link="tab=check")
    tab = settled(explorer)
    explorer._model.model.value = "gamma-ratio"
    settled(explorer)
    assert explorer._model.problem.value
    press(tab.next_step, "aside")
    settled(explorer)
    assert explorer.fit.log_likelihood == pytest.approx(lcd.fit_log_concave(x[:200]).log_likelihood)


def test_a_wrong_reference_gives_no_share_of_signal():
    text = scene(settled(lcd.explore(cases()["reference"][0], link="tab=check")))["frames"][0]["text"]
    assert "mislead" in text
    assert "signal is about" not in text


def test_posteriors_can_be_matched_to_the_rows_when_one_is_left_out():
    x = lcd.example("old_faithful")["x"].tolist()
    explorer = lcd.explore({"x": [x[0], None, *x[1:]]}, link="model=mixture")
    rows = list(csv.DictReader(io.StringIO(explorer._toolbar._offers["Each row's posteriors (CSV)"].make())))
    assert [int(row["row"]) for row in rows[:3]] == [0, 2, 3]
    assert [float(row["posterior_1"]) for row in rows] == pytest.approx(explorer.fit.posterior(x)[:, 0])
