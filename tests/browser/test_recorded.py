"""Data that entered late, were rounded or have a bound, from the upload to the fit that is taken away."""

import numpy as np
import pytest

import lcd_widgets as lcd


def test_each_fact_is_offered_and_applied_with_one_button(dashboard, tmp_path):
    page, rng = dashboard.page, np.random.default_rng(0)

    def upload(name, **columns):
        rows = np.column_stack(list(columns.values()))
        np.savetxt(tmp_path / name, rows, "%.6g", ",", header=",".join(columns), comments="")
        dashboard.upload(tmp_path / name)

    def fit():
        return lcd.load_fit(dashboard.download("The fit (JSON)"))

    dashboard.select("Source", "Upload")
    upload("months.csv", months=np.ceil(rng.exponential(4, 1000)))
    page.locator(".lcd-suggestion", has_text="coarse for their number").wait_for()
    assert dashboard.fits_without_scrolling()
    dashboard.answer("Rounded up")
    assert fit().sf(2) == pytest.approx(np.exp(-0.5), abs=0.03)
    assert dashboard.control("Rounded").locator("select").input_value() == "Up"

    x = rng.exponential(size=200)
    upload("limits.csv", left=np.where(x < 0.7, -np.inf, x), right=np.maximum(x, 0.7))
    assert fit().cdf(0) > 0.01
    dashboard.answer("Bound it at zero")
    assert fit().cdf(0) == 0

    men = lcd.example("channing")
    upload("men.csv", entry=men["entry"], exit=men["left"], died=np.isfinite(men["right"]))
    dashboard.answer("Rows entered at 'entry'")
    assert fit().sf(1000) == pytest.approx(0.37, abs=0.005)

    upload("waits.csv", x=x)
    dashboard.tab("Check my data")
    page.get_by_text("More to draw").click()
    page.get_by_label("Smoothed fit").check()
    dashboard.answer("Bound it at zero")
    page.get_by_text("Bounds: 0 to ∞.").first.wait_for()
    assert fit().smoothed().cdf(0) == 0
