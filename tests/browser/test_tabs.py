import numpy as np
import pytest


def test_checking_data(dashboard):
    page = dashboard.page
    dashboard.tab("Check my data")
    assert "does not prove it" in dashboard.verdict("No evidence against log-concavity")
    assert min(dashboard.drawn("pdf_band", "y2")) > 0
    page.get_by_text("95% interval").wait_for()
    page.get_by_text("More to draw").click()
    with dashboard.new_scene():
        page.get_by_text("Smoothed fit").click()
    before = dashboard.drawn("pdf_smoothed")
    dashboard.nudge("bandwidth ×")
    assert dashboard.drawn("pdf_smoothed") != before
    dashboard.press("Q–Q plot")
    assert np.corrcoef(dashboard.drawn("qq", "x"), dashboard.drawn("qq"))[0, 1] > 0.999
    dashboard.press("Summary")
    dashboard.press("Q–Q plot")
    assert dashboard.player().get_by_role("img", name="Q–Q plot").is_visible()
    assert dashboard.player().get_by_text("a perfect fit").is_visible()
    assert dashboard.fits_without_scrolling()
    sample = np.loadtxt(dashboard.download("A sample from the fit"), skiprows=1)
    assert 1660 < sample.mean() < 1700


def test_a_finding_leads_to_its_advice_and_back(dashboard, tmp_path):
    rng, page, path = np.random.default_rng(0), dashboard.page, tmp_path / "costs.csv"
    costs = np.where(rng.random(300) < 0.15, 0, rng.lognormal(size=300))
    np.savetxt(path, costs, header="cost", comments="")
    dashboard.select("Source", "Upload")
    dashboard.upload(path)
    dashboard.tab("Check my data")
    dashboard.verdict("A heap at 0")
    assert dashboard.drawn("pdf_finding", "left")[0] < 0 < dashboard.drawn("pdf_finding", "right")[0]
    assert dashboard.drawn("pdf_band", "x") == []
    advice = page.get_by_role("button", name="Set the heap at 0 aside, then take the logarithm")
    advice.wait_for()
    assert dashboard.fits_without_scrolling()
    advice.click()
    dashboard.verdict("No evidence against log-concavity")
    assert dashboard.drawn("histogram", "left")[0] == pytest.approx(np.log(costs[costs > 0].min()))
    assert dashboard.fits_without_scrolling()
    assert "x = np.log(x)" in dashboard.download("Code that repeats it").read_text()
    page.get_by_role("button", name="Go back").click()
    dashboard.verdict("A heap at 0")


def test_a_long_test_can_be_cancelled_and_overtaken(dashboard, tmp_path):
    page, path = dashboard.page, tmp_path / "long.csv"
    np.savetxt(path, np.random.default_rng(0).standard_t(2, 9000), header="x", comments="")
    dashboard.select("Source", "Upload")
    dashboard.upload(path)
    dashboard.tab("Check my data")
    page.locator("button:visible", has_text="Cancel").click()
    page.get_by_text("Cancelled.").wait_for()
    dashboard.verdict("No verdict yet")
    page.get_by_role("button", name="Continue").click()
    page.get_by_text("Testing…").wait_for()
    dashboard.select("Source", "Example")
    dashboard.verdict("with 786 observations")


def test_comparing_two_samples(dashboard):
    dashboard.tab("Compare")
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
    dashboard.verdict("The density is highest at")


def test_from_two_groups_to_their_posteriors(dashboard, tmp_path):
    rng, page, path = np.random.default_rng(0), dashboard.page, tmp_path / "lengths.csv"
    second = rng.random(300) < 0.5
    lengths = rng.normal(size=300) + 5 * second
    np.savetxt(path, lengths, header="length", comments="")
    dashboard.select("Source", "Upload")
    dashboard.upload(path)
    dashboard.tab("Check my data")
    dashboard.verdict("A second group")
    page.get_by_role("button", name="Mixture of log-concave densities").click()
    dashboard.verdict("No evidence against this mixture")
    rows = np.genfromtxt(dashboard.download("Each row's posteriors"), delimiter=",", names=True)
    assert rows["length"] == pytest.approx(lengths)
    assert np.mean((rows["posterior_2"] > 0.5) == second) > 0.97
    dashboard.tab("Step through")
    dashboard.go(4)
    dashboard.verdict("M-step: refit component 2")
    page.get_by_role("button", name="Open its M-step").click()
    dashboard.verdict("Which density fits")
    dashboard.press("Next step")
    dashboard.verdict("Inside M-step 1, for component 2")
