"""Results that show themselves, and `plot`. What holds for every model is in test_every_model.py."""

import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from bokeh import plotting
from numpy.testing import assert_allclose
from pictures import drawn, words_in

import lcd_widgets as lcd
from lcd_widgets.plots.showing import embedding, svg

RNG = np.random.default_rng(0)
X = RNG.gamma(3, size=80)
FIT = lcd.fit_log_concave(X)
ROC = lcd.roc_curve(X, X + 2)
TEST = lcd.two_sample_test(X, X + 1, n_resamples=19, rng=0)
ESTIMATE = lcd.turnbull([1, 2, 3, 4], event=[1, 0, 1, 0])


def failed_check():
    return lcd.check(lcd.fit_log_concave(np.r_[X, X + 15]), n_resamples=39, rng=0)


def test_an_unpickled_result_shows_itself_without_bokeh_or_ipywidgets():
    code = """import pickle, sys
cards = [each._repr_html_() for each in pickle.load(sys.stdin.buffer)]
print(all("<img" in card for card in cards), {"bokeh", "ipywidgets"} & {*sys.modules})"""
    results = pickle.dumps([FIT, FIT.smoothed(), ROC, TEST, ESTIMATE, failed_check()])
    done = subprocess.run([sys.executable, "-c", code], input=results, capture_output=True, check=True)
    assert done.stdout.split() == [b"True", b"set()"]


def test_cards_give_the_figures():
    assert f">{FIT.median():.2f}<" in FIT._repr_html_()
    assert f">{ROC.area:.3f}<" in ROC._repr_html_()
    assert ">0 of 19<" in TEST._repr_html_()
    assert ">38%<" in ESTIMATE._repr_html_()  # 3/4 × 1/2 outlive the last row


@pytest.mark.slow
def test_cards_stay_small_on_many_values():
    x = RNG.gamma(3, size=200_000)
    fit = lcd.fit_log_concave(x)
    many = [
        fit,
        fit.smoothed(),
        lcd.roc_curve(x, x + 1),
        lcd.turnbull(x, x + 1e-7),
        lcd.turnbull(x, event=x < 5),
    ]
    assert max(len(each._repr_html_().encode()) for each in many) < 50_000


def test_a_check_shows_its_findings_and_leaves_the_advice_alone():
    result = failed_check()
    assert "second group" in "".join(words_in(result._repr_html_()))
    strip = drawn(lcd.plot(result), "pdf_finding")
    assert (strip["left"][0], strip["right"][0]) == (result.findings[0].low, result.findings[0].high)
    assert drawn(lcd.plot(result, "test"), "null")["top"].sum() == 39
    assert "advice" not in vars(result)


def test_names_stay_text():
    name = "</script><b>\"%41' & \0co"
    fit = lcd.fit_log_concave(pd.Series(X, name=name))
    plot = lcd.plot(fit, label=name)
    assert plot.figure.xaxis.axis_label == name
    for html in (fit._repr_html_(), plot._repr_html_()):
        assert name.replace("\0", "") in words_in(html)
        assert "</script><b>" not in html
    assert "$$" not in lcd.plot(lcd.fit_log_concave(pd.Series(X, name="$$x$$"))).figure.xaxis.axis_label


def test_the_axis_has_the_name_of_the_values_and_their_unit():
    stay = pd.Series(pd.to_timedelta([1, 2, 2, 3, 7], "D"), name="stay")
    for fit in (lcd.fit_log_concave(stay.value_counts()), lcd.fit_censored(stay, event=[1, 1, 0, 1, 1])):
        assert "stay (days)" in words_in(fit._repr_html_())


@pytest.mark.parametrize("limits", [(0, 1), (-3e-9, 2e-9), (1.7e9, 1.7e9 + 0.4), (999.2, 1000.9), (0, 1e200)])
def test_ticks_are_inside_and_can_be_told_apart(limits):
    places, texts = zip(*svg.ticks(limits, 5), strict=True)
    assert 2 <= len(set(texts)) == len(places) <= 6
    assert np.clip(places, *limits) == pytest.approx(places, rel=1e-15, abs=0)


@pytest.mark.parametrize(
    ("kinds", "title"),
    [
        ([None, "pdf", "Density"], "Density"),
        (["log-density", "log_density", "log density", "logpdf"], "Log-density"),
        (["sf", "survival"], "Survival"),
        (["qq", "Q–Q", "q-q"], "Q–Q plot"),
        (["H", "h", "knot_gain"], "The rate of gain from a bend"),
    ],
)
def test_obvious_spellings(kinds, title):
    assert {lcd.plot(FIT, kind).figure.title.text for kind in kinds} == {title}


def test_other_results_get_what_suits_them():
    rates, heights = drawn(lcd.plot(ROC), "roc").values()
    assert_allclose(heights, ROC(rates))
    assert drawn(lcd.plot(TEST), "observed")["x"] == [TEST.statistic]
    assert drawn(lcd.plot(ESTIMATE), "sf")["y"][-1] == pytest.approx(0.375)
    assert drawn(lcd.plot(ESTIMATE, "cdf"), "cdf")["y"][-1] == pytest.approx(0.625)
    assert drawn(lcd.plot(lcd.fit_gaussian_ratio(X)), "log_ratio")


def test_the_bars_of_binned_rows_are_their_shares():
    fit = lcd.fit_censored([0, 1, 2, 3], [1, 2, 3, 4], weights=[1, 4, 3, 2])
    left, right, _, top = drawn(lcd.plot(fit, "pdf"), "histogram").values()
    assert_allclose(np.cumsum(top * (right - left)), np.interp(right, [1, 2, 3, 4], [0.1, 0.5, 0.8, 1]))


@pytest.mark.parametrize(
    ("result", "options", "cause"),
    [
        (X, {}, "fit them first"),
        (FIT, {"kind": "roc"}, "It has 'density', 'log-density'"),
        (FIT, {"kind": "hazard", "band": True}, "No band"),
        (FIT, {"band": 0.9}, "True or False"),
        (FIT, {"figure": "left"}, "Bokeh figure"),
        (FIT.smoothed(), {"band": True}, "smoothed"),
        (lcd.fit_gaussian_ratio(X), {"kind": "pdf", "band": True}, "No interval for the density"),
        (ROC, {"band": True}, "bootstrap"),
    ],
)
def test_refusals_name_the_cause(result, options, cause):
    with pytest.raises(ValueError, match=cause):
        lcd.plot(result, **options)


def test_a_rejected_shape_has_no_band():
    with pytest.raises(ValueError, match="rejects"):
        lcd.plot(failed_check(), band=True)


def test_several_fits_and_a_users_changes_are_in_the_static_picture_too():
    first = lcd.plot(FIT, "cdf")
    assert isinstance(first.figure, plotting.figure)
    lcd.plot(lcd.fit_log_concave(X + 20), figure=first.figure)
    assert first.figure.x_range.end > X.max() + 20
    assert len({each.glyph.line_color for each in first.figure.select(name="cdf")}) == 2
    first.figure.line([0, 30], [0.5, 0.5], legend_label="half")
    first.figure.xaxis.axis_label = "minutes"
    assert {"fit", "fit 2", "half", "minutes"} <= set(words_in(first._repr_html_()))
    assert "mine" in words_in(lcd.plot(FIT, figure=plotting.figure(), label="mine")._repr_html_())


def test_bokehjs_is_sent_again_only_when_its_cell_runs_again():
    carrier = embedding.Carrier()
    runs = [("a", "1"), ("a", "1"), ("b", "2"), ("a", "3"), ("a", "3"), (None, "4")]
    assert [carrier.is_due(*run) for run in runs] == [True, False, False, True, False, False]


def test_a_picture_format_is_not_written_as_html(tmp_path):
    with pytest.raises(ValueError, match="saved as HTML"):
        lcd.plot(FIT).save(tmp_path / "fit.jpg")
