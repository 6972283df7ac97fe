"""Figures beyond the follow-up are marked wherever they are shown, with the restricted mean beside them."""

import json

import numpy as np

import lcd_widgets as lcd
from lcd_widgets.cli import main
from lcd_widgets.fits.fit import extrapolation_of
from lcd_widgets.plots.checking.verdict import Choices
from lcd_widgets.plots.models.table import VIEWS


def short_trial(**options):
    return lcd.fit_censored([3, 8, 11] + [12] * 47, event=[1] * 3 + [0] * 47, **options)


def lines_of(fit):
    return {line[2:24].strip(): line[24:] for line in fit.summary().splitlines()}


def test_the_summary_marks_them():
    lines = lines_of(short_trial())
    marks = [lines[name].count("*") for name in ("mode", "mean", "standard deviation", "quartiles")]
    assert marks == [0, 1, 1, 3]
    assert lines["restricted mean"] == "11.73, up to 12"
    assert "ends at 12" in lines["* extrapolated"]


def test_the_card_and_the_page_mark_them():
    fit = short_trial()
    for text in fit._repr_html_(), VIEWS["censored"].checking(fit).scene("x", Choices()).as_json():
        assert "104*" in text
        assert "The restricted mean up to then is 12" in text or "up to then is 11.7" in text


def test_the_command_line_marks_them(tmp_path, capsys):
    (path := tmp_path / "trial.csv").write_text("time,event\n3,1\n8,1\n11,1\n" + "12,0\n" * 47)
    main(["fit", str(path), "--json"])
    report = json.loads(capsys.readouterr().out)
    assert "median" in report["extrapolated"]
    assert (report["follow_up"], round(report["restricted_mean"], 2)) == (12, 11.73)


def test_only_what_lies_beyond_is_marked():
    x = np.random.default_rng(0).gamma(5, size=300)
    figures = extrapolation_of(lcd.fit_censored(np.minimum(x, 5.5), event=x < 5.5)).figures()
    assert figures == ["mean", "standard_deviation", "upper_quartile"]
    assert "mean" in extrapolation_of(short_trial(cure=0.5)).figures()


def test_a_mean_that_hardly_depends_on_the_tail_is_not_marked():
    x = np.random.default_rng(0).normal(10, 1, 300)
    for fit in lcd.fit_censored(x, event=x < x.max()), lcd.fit_log_concave(x):
        assert "*" not in fit.summary()
        assert "Extrapolated" not in fit._repr_html_()
