import numpy as np
import pytest
from pictures import drawn, words_in

import lcd_widgets as lcd
from lcd_widgets.inference.diagnosis.evidence import Finding
from lcd_widgets.plots.checking import marks


def test_each_name_starts_in_its_own_strip():
    findings = [Finding(25, 35, "", "misfit"), Finding(40, 45, "", "misfit")]
    layers = marks.marked("sf", findings, (0, 60), (0, 1))
    assert layers["sf_named"][0].tolist() == [25]
    assert layers["sf_named_before"][0].tolist() == [45]


def test_kaplan_meier_ends_with_the_follow_up():
    fit = lcd.fit_censored([1, 2, 3, 4, 9, 10], event=[1, 1, 1, 1, 0, 0])
    plot = lcd.plot(fit, "survival")
    assert max(drawn(plot, "unconstrained")["x"]) == pytest.approx(10)
    assert plot.figure.x_range.end > 11


def test_the_reference_fits_under_the_top_of_the_figure():
    fit = lcd.fit_gaussian_ratio(np.random.default_rng(0).normal(0, 1.7, 300))
    assert lcd.plot(fit, "density").figure.y_range.end > 1 / np.sqrt(2 * np.pi)


def test_a_mixture_shows_its_components():
    fit = lcd.fit_mixture(lcd.example("old_faithful")["x"])
    assert {"component 1", "component 2"} <= set(words_in(fit._repr_html_()))
    part = drawn(lcd.plot(fit), "part1")
    assert np.nan_to_num(part["y"]) == pytest.approx(fit.proportions[1] * fit.components[1].pdf(part["x"]))
