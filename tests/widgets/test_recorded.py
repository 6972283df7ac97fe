"""Delayed entry, rounding and bounds in the dashboard."""

import csv
import io
from datetime import timedelta

import numpy as np
import pytest

import lcd_widgets as lcd
from lcd_widgets.fits.fit import solution_of
from lcd_widgets.inference.diagnosis.advice import Remedy
from lcd_widgets.widgets.tab_switching import CHECK, COMPARE
from lcd_widgets.widgets.tabs import compare_tab, exports
from lcd_widgets.widgets.tabs.moves import moved
from lcd_widgets.widgets.tabs.remedies import Applied

RNG = np.random.default_rng(0)
ENTRY = RNG.integers(0, 4, 30) + np.repeat([0, 2], 15)
COHORT = {
    "in": ENTRY,
    "out": ENTRY + np.ceil(RNG.gamma(3, 2, 30)),
    "died": (RNG.random(30) < 0.8).astype(int),
    "arm": np.repeat(["a", "b"], 15),
}
ROLES = {"time": "out", "event": "died"}
ALL_THREE = {"entry": "in", "rounded": "up", "bounds": (0, 90)}


def opened(data=None, link="", **keywords):
    return lcd.Explorer(data, link=link, reading=keywords)


def facts(explorer):
    explorer._data.worker.wait()
    explorer._fitter.worker.wait()
    return solution_of(explorer._fitter.run.fit).observations.facts


def control(explorer, name):
    return explorer._data.recording.controls[name]


def shown(explorer):
    return [name for name, each in explorer._data.recording.controls.items() if each.layout.display != "none"]


def offered(explorer):
    facts(explorer)
    return {
        each.description: each for strip in explorer._tabs.suggestions.children for each in strip.children[1:]
    }


def assert_code_repeats(explorer):
    names = {}
    exec(exports.code(explorer._fitter.run), names)
    np.testing.assert_equal(solution_of(names["fit"]).observations.facts, facts(explorer))
    assert names["fit"].log_likelihood == pytest.approx(explorer.fit.log_likelihood, abs=1e-9)


@pytest.mark.slow
def test_keywords_links_controls_and_a_fit_give_the_same_facts(tmp_path):
    fit = lcd.fit_censored(COHORT["out"], event=COHORT["died"], entry=ENTRY, rounded="up", bounds=(0, 90))
    fit.save(tmp_path / "fit.json")
    by_controls = opened(COHORT, **ROLES)
    for name, text in {"entry": "in", "rounded": "up", "lower_bound": "0", "upper_bound": "90"}.items():
        control(by_controls, name).value = text
        facts(by_controls)
    for explorer in (
        by_controls,
        opened(COHORT, **ROLES, **ALL_THREE),
        opened(COHORT, "entry=in&rounded=up&lower_bound=0&upper_bound=90", **ROLES),
        opened(fit),
        opened(tmp_path / "fit.json"),
    ):
        np.testing.assert_equal(facts(explorer), solution_of(fit).observations.facts)
        assert control(explorer, "upper_bound").value == "90"
        assert "those who reached 0" in explorer._data.about.value
    assert_code_repeats(by_controls)


def test_the_facts_of_a_fit_can_be_changed_and_brought_back():
    explorer = opened(lcd.fit_log_concave([1, 2, 4, 7], bounds=(0, 9)), upper_bound=8)
    assert facts(explorer) == {"bounds": (0, 8)}
    control(explorer, "lower_bound").value = ""
    assert facts(explorer) == {"bounds": (None, 8)}
    explorer._data.table.answers.buttons.children[0].click()
    assert facts(explorer) == {"bounds": (0, 8)}
    assert_code_repeats(explorer)


def test_the_model_follows_the_facts_and_the_link_keeps_them():
    explorer = opened(link="example=teaching_waits")
    assert shown(explorer) == ["rounded", "lower_bound", "upper_bound"]
    control(explorer, "rounded").value = "down"
    control(explorer, "resolution").value = "0.5"
    assert facts(explorer) == {"rounded": "down", "resolution": 0.5}
    assert isinstance(explorer.fit, lcd.CensoredFit)
    assert facts(opened(link=explorer._link())) == facts(explorer)
    control(explorer, "rounded").value = ""
    assert facts(explorer) == {}
    assert isinstance(explorer.fit, lcd.LogConcaveFit)


@pytest.mark.slow
def test_an_examples_entries_can_be_ignored():
    explorer = opened(link="example=channing")
    assert explorer.fit.sf(1000) == pytest.approx(0.37, abs=0.005)
    control(explorer, "entry").value = ""
    assert facts(explorer) == {}
    men = lcd.example("channing")
    ignoring = lcd.fit_censored(men["left"], men["right"])
    assert opened(link=explorer._link()).fit.sf(1000) == pytest.approx(ignoring.sf(1000), abs=1e-4)


def test_a_ratio_model_has_no_controls_for_bounds():
    assert shown(opened(link="example=teaching_gaussian")) == ["rounded"]


def test_a_bound_that_the_data_break_leaves_the_picture_and_can_be_taken_back():
    explorer = opened(link="example=teaching")
    before = explorer.fit
    control(explorer, "upper_bound").value = "3"
    assert "lies outside the bounds" in explorer._data.problem.value
    with pytest.warns(lcd.ReadingWarning, match="an earlier fit"):
        assert explorer.fit is before
    control(explorer, "upper_bound").value = "30"
    assert facts(explorer) == {"bounds": (None, 30)}
    assert not explorer._data.problem.value
    with pytest.raises(ValueError, match="outside the bounds"):
        moved(explorer._fitter.dataset, {"move": "add", "x": 31})


@pytest.mark.parametrize(
    ("data", "keywords", "words"),
    [
        (None, {"link": "example=teaching&lower_bound=5"}, "outside the bounds"),
        (None, {"link": "example=teaching&entry=age"}, "no column 'age'"),
        (None, {"link": "example=teaching&rounded=sideways"}, "none of"),
        ([1, 2, 4], {"bounds": 0}, "must be a pair"),
        ([1, 2, 4], {"bounds": (0, 5), "lower_bound": 0}, "either bounds"),
        ({"x": [1, 2, 4], "e": [0, 3, 1]}, {"column": "x", "entry": "e"}, r"row 1 \(counting from 0\)"),
    ],
)
def test_refusals(data, keywords, words):
    with pytest.raises(ValueError, match=words):
        opened(data, **keywords)


def test_entries_that_are_durations_come_in_the_unit_of_the_times():
    time, entry = [timedelta(days=n) for n in (30, 50, 80, 130)], [timedelta(hours=n) for n in (0, 6, 12, 24)]
    explorer = opened({"t": time, "e": entry}, column="t", entry="e")
    assert facts(explorer)["entry"].max() / explorer.fit.knots[-1] == pytest.approx(1 / 130)


def test_the_question_about_a_column_of_entries_has_a_button_for_them():
    explorer = opened({"entry": ENTRY, "exit": COHORT["out"], "died": COHORT["died"]})
    next(each for each in explorer._data.question.buttons.children if "entered" in each.description).click()
    assert facts(explorer).keys() == {"entry"}
    assert not explorer._data.asking.children


@pytest.mark.parametrize(
    ("label", "expected"), [("Rounded up", {"rounded": "up", "resolution": 1}), ("Exact", {})]
)
def test_a_coarse_grid_is_offered_but_not_applied(label, expected):
    explorer = opened(np.ceil(np.random.default_rng(0).exponential(2, 400)))
    assert facts(explorer) == {}
    offered(explorer)[label].click()
    assert facts(explorer) == expected
    assert not offered(explorer)


def test_a_bound_is_offered_for_a_fit_with_mass_below_zero():
    explorer = opened({"left": [-np.inf] * 5 + [1.2, 1.5, 2.1, 4], "right": [1] * 5 + [1.2, 1.5, 2.1, 4]})
    assert facts(explorer) == {}
    offered(explorer)["Bound it at zero"].click()
    assert facts(explorer) == {"bounds": (0, None)}
    assert not offered(explorer)


@pytest.mark.slow
def test_a_bound_is_offered_once_the_smoothed_fit_is_drawn():
    explorer = opened(np.random.default_rng(0).exponential(size=50), "tab=check")
    assert not offered(explorer)
    explorer._tabs.analyses[CHECK].smoothed.value = True
    offered(explorer)["Bound it at zero"].click()
    assert facts(explorer) == {"bounds": (0, None)}
    assert explorer.fit.smoothed().cdf(0) == 0
    explorer.close()


@pytest.mark.slow
@pytest.mark.parametrize("remedy", [Remedy(logarithm=True), Remedy(group="arm"), Remedy(aside=(7.0,))])
def test_remedies_and_their_code_keep_the_facts(remedy):
    explorer = opened(COHORT, **ROLES, **ALL_THREE)
    fitter = explorer._fitter
    fitter._apply(Applied(fitter.dataset, "censored", fitter.model.options, remedy, ("a", "b"), "b"))
    assert facts(explorer).keys() >= {"entry", "bounds"}
    assert fitter.run.dataset.made_by
    assert_code_repeats(explorer)


@pytest.mark.slow
def test_a_comparison_and_its_downloads_keep_the_facts(monkeypatch, capsys):
    monkeypatch.setattr(compare_tab, "CENSORED_RESAMPLES", 3)
    explorer = opened(COHORT, "tab=compare", **ROLES, **ALL_THREE, group="arm")
    tab = explorer._tabs.analyses[COMPARE]
    tab.wait()
    for fit in tab.comparison.fits:
        assert solution_of(fit).observations.facts.keys() == {"entry", "rounded", "resolution", "bounds"}
    offers = explorer._toolbar._offers
    exec(offers[exports.CODE].make(), {})
    assert capsys.readouterr().out.splitlines()[0] == repr(tab.comparison.test)
    rows = list(csv.DictReader(io.StringIO(offers["Both survival curves (CSV)"].make().lstrip("\ufeff"))))
    x, curve = (np.array([float(row[name]) for row in rows]) for name in ("x", "sf of a"))
    assert float(rows[0]["of those who reached"]) == 2
    assert curve == pytest.approx(tab.comparison.fits[0].sf(x) / tab.comparison.fits[0].sf(2))


def test_a_comparison_names_the_row_of_the_other_group_that_breaks_a_bound():
    table = {"x": [1, 2, 4, 2, -3, 5], "g": list("aaabbb")}
    explorer = opened(table, "tab=compare", column="x", group="g", level="a", lower_bound=0)
    explorer._tabs.analyses[COMPARE].wait()
    assert "In row 4" in explorer._tabs.analyses[COMPARE].stage.scene


@pytest.mark.parametrize(
    "link",
    [
        "family=gamma&lateness=1",
        "family=normal&lateness=0.8&scheme=right&cured=0.3",
        "family=gamma&lateness=0.8&scheme=inspections",
        "family=gamma&lateness=0.8&scheme=status&intensity=0.9",
        "family=gamma&lateness=0.8&scheme=bins&intensity=0.2",
        "family=gamma&lateness=0.8&rounding=down&grid=1",
        "family=gumbel&rounding=up&grid=1&scheme=right",
    ],
)
@pytest.mark.slow
def test_the_fit_of_a_large_simulation_is_near_its_truth(link):
    explorer = opened(link=f"{link}&n=5000")
    truth = explorer._fitter.dataset.truth
    x = np.linspace(*truth.bulk, 30)
    assert explorer.fit.cdf(x) == pytest.approx(truth.cdf(x), abs=0.05)
    assert opened(link=explorer._link()).fit.log_likelihood == explorer.fit.log_likelihood


def test_the_truth_of_late_entrants_begins_at_the_earliest_entry():
    dataset = opened(link="family=normal&lateness=1&n=5")._fitter.dataset
    x = np.linspace(dataset.observations.entry.min(), 9, 2001)
    assert dataset.truth.cdf(x[[0, -1]]) == pytest.approx([0, 1])
    assert np.trapezoid(dataset.truth.pdf(x), x) == pytest.approx(1, abs=1e-4)


def test_explore_takes_the_facts_as_keywords():
    explorer = lcd.explore(COHORT, link="method=accelerated", **ROLES, **ALL_THREE, resolution=0.5)
    assert facts(explorer).keys() == {"entry", "rounded", "resolution", "bounds"}
    assert facts(explorer)["resolution"] == 0.5
    assert facts(lcd.explore([1, 2, 4], lower_bound=0, upper_bound=5)) == {"bounds": (0, 5)}
