import numpy as np


def test_comparing_two_censored_groups(dashboard, tmp_path):
    rng, path = np.random.default_rng(0), tmp_path / "trial.csv"
    time, end = rng.weibull(2, 40) * np.repeat([10, 25], 20), rng.uniform(5, 50, 40)
    rows = zip(np.minimum(time, end), time <= end, np.repeat(["placebo", "drug"], 20), strict=True)
    path.write_text("time,event,arm\n" + "".join(f"{t:.1f},{int(seen)},{arm}\n" for t, seen, arm in rows))
    dashboard.tab("Compare")
    assert "best cut-off (Youden)" in dashboard.verdict("The samples differ")
    assert dashboard.player().get_by_text("empirical area 0.861").is_visible()
    assert len(dashboard.drawn("roc_cutoff")) == len(dashboard.drawn("cutoff", "x")) == 1
    dashboard.select("Source", "Upload")
    dashboard.upload(path)
    assert "same censoring in both groups" in dashboard.verdict("log-rank test gives p")
    assert dashboard.player().get_by_text("Kaplan–Meier").count() == 2
    assert dashboard.drawn("sf0") != dashboard.drawn("sf1")
    assert dashboard.fits_without_scrolling()
    assert "sf of placebo" in dashboard.download("Both survival curves").read_text(encoding="utf-8")
