import numpy as np


def test_a_three_armed_trial_becomes_a_table_and_a_pdf(dashboard, tmp_path):
    rng, path = np.random.default_rng(0), tmp_path / "trial.csv"
    time, end = rng.weibull(2, 90) * np.repeat([10, 18, 25], 30), rng.uniform(5, 50, 90)
    rows = zip(np.minimum(time, end), time <= end, np.repeat(["Placebo", "Low", "High"], 30), strict=True)
    path.write_text("time,event,arm\n" + "".join(f"{t:.1f},{int(seen)},{arm}\n" for t, seen, arm in rows))
    dashboard.select("Source", "Upload")
    dashboard.upload(path)
    dashboard.tab("Compare")
    assert "log-rank test gives" in dashboard.verdict("The groups differ")
    assert dashboard.drawn("names", "text") == ["Placebo", "Low", "High"]
    assert dashboard.page.locator(".lcd-group-table tr").count() == 4
    assert dashboard.fits_without_scrolling()
    assert "\nHigh,30," in dashboard.download("The table (CSV)").read_text(encoding="utf-8")
    assert dashboard.download("The figure (PDF)").read_bytes().startswith(b"%PDF")
