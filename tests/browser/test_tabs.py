import numpy as np


def test_checking_data(dashboard):
    page = dashboard.page
    dashboard.tab("Check my data")
    assert "does not prove it" in dashboard.verdict("No evidence against log-concavity")
    before = dashboard.drawn("pdf_smoothed")
    dashboard.nudge("bandwidth ×")
    assert dashboard.drawn("pdf_smoothed") != before
    page.get_by_text("Bootstrap bands").click()
    page.get_by_text("95% interval").wait_for()
    dashboard.press("Q–Q plot")
    assert np.corrcoef(dashboard.drawn("qq", "x"), dashboard.drawn("qq"))[0, 1] > 0.999
    assert dashboard.fits_without_scrolling()
    sample = np.loadtxt(dashboard.download("A sample from the fit"), skiprows=1)
    assert 1660 < sample.mean() < 1700


def test_a_long_test_can_be_cancelled_and_overtaken(dashboard):
    page = dashboard.page
    dashboard.tab("Check my data")
    dashboard.select("Example", "Leukemia: χ²")
    page.get_by_text("Bootstrap bands").click()
    dashboard.verdict("The data depart")
    dashboard.select("Example", "Breast cosmesis")
    page.get_by_text("Cure profile", exact=True).wait_for()
    page.locator("button:visible", has_text="Cancel").click()
    page.get_by_text("Cancelled.").wait_for()
    assert dashboard.drawn("sf_band", "x") == []
    page.get_by_role("button", name="Continue").click()
    page.get_by_text("Bootstrap…").wait_for()
    dashboard.select("Example", "Gumbel sample of 25")
    dashboard.verdict("with 25 values")
    page.get_by_text("95% interval").wait_for()
    assert max(dashboard.drawn("pdf_band", "x")) < 5


def test_comparing_two_samples(dashboard):
    dashboard.tab("Compare two samples")
    assert "Kolmogorov–Smirnov" in dashboard.verdict("The samples differ")
    assert dashboard.player().get_by_text("area 0.864").is_visible()
    assert dashboard.drawn("observed", "x")[0] > max(dashboard.drawn("null", "right"))
    assert dashboard.fits_without_scrolling()
    dashboard.select("Source", "Simulate")
    dashboard.player().get_by_text("second (25)").first.wait_for()
    before = dashboard.drawn("cdf1")
    dashboard.nudge("2nd: shift")
    assert dashboard.drawn("cdf1") != before
    dashboard.tab("Step through")
    dashboard.verdict("This is the optimum")
