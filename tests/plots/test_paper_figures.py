"""Plots on Matplotlib axes, and as PDF, SVG and PNG files."""

import io
import re
import struct
import subprocess
import sys
from itertools import combinations
from unittest import mock
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pandas as pd
import pytest
from bokeh import models
from matplotlib import style
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from numpy.testing import assert_allclose

import lcd_widgets as lcd
from lcd_widgets.plots.showing import paper
from lcd_widgets.plots.showing.plot import figure_bytes
from lcd_widgets.plots.showing.results import chart_of
from lcd_widgets.solver.mixture import em
from lcd_widgets.widgets.tab_switching import CHECK

RNG = np.random.default_rng(0)
X = RNG.gamma(3, size=80)
FIT, LATER = lcd.fit_log_concave(X), lcd.fit_log_concave(X + 20)
LIVES = {
    name: scale * RNG.weibull(1.5, 40) for name, scale in {"placebo": 9, "$5 to $10": 14, "_a": 22}.items()
}
TIMES = {name: np.minimum(lives, 25) for name, lives in LIVES.items()}
TRIAL = lcd.compare({name: lcd.fit_censored(times, event=times < 25) for name, times in TIMES.items()})
AWKWARD = ["$5 to $10", "_a", "<b> & 50%", r"\$x^$ \frac{"]


@pytest.fixture
def ax():
    return Figure().subplots()


def words(svg):
    return [node.text for node in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def saved(plot, path):
    plot.save(path)
    return path.read_bytes()


def line(ax, label):
    (found,) = (each for each in ax.lines if each.get_label() == label)
    return found


def test_the_curve_is_the_fits_and_the_band_its_interval(ax):
    assert lcd.plot(FIT, "cdf", band=True, label="mine", ax=ax).figure is ax.figure
    x, y = line(ax, "mine").get_data()
    assert_allclose(y, FIT.cdf(x), atol=1e-12)
    (band,) = (each for each in ax.collections if each.get_label() == "95% band")
    corners = band.get_paths()[0].vertices
    middle = x[len(x) // 2]
    assert_allclose(sorted(corners[corners[:, 0] == middle, 1]), lcd.confidence_interval(FIT, "cdf", middle))


def test_the_bars_are_a_histogram_of_the_data(ax):
    lcd.plot(FIT, ax=ax)
    boxes = [path.get_extents() for path in ax.collections[0].get_paths()]
    edges = [-np.inf, *(box.x0 for box in boxes[1:]), np.inf]
    assert_allclose([box.width * box.height for box in boxes], np.histogram(X, edges)[0] / len(X))


def test_the_style_is_followed_and_nothing_global_changes(tmp_path):
    own = {"lines.linewidth": 4, "font.family": "serif", "axes.prop_cycle": matplotlib.cycler(color="rgb")}
    with style.context(["dark_background", own]):
        before, ax = matplotlib.rcParams.copy(), Figure().subplots()
        ax.plot([0, 1], [0, 1])
        lcd.plot(FIT, "cdf", ax=ax)
        lcd.plot(LATER, ax=ax).save(tmp_path / "both.svg")
        lcd.plot(FIT).save(tmp_path / "one.svg")
        assert all(dict.get(matplotlib.rcParams, name) == value for name, value in dict.items(before))
    curves = line(ax, "fit"), line(ax, "fit 2")
    assert [to_hex(each.get_color()) for each in curves] == [to_hex("g"), to_hex("b")]
    assert [(each.get_linewidth(), each.get_linestyle()) for each in curves] == [(4, "-"), (4, "--")]
    assert (ax.title.get_family(), to_hex(ax.title.get_color())) == (["serif"], "#ffffff")
    assert curves[1].get_ydata()[-1] == 1  # it took the first one's kind
    assert ax.get_xlim()[1] > X.max() + 20


def test_what_the_user_has_set_stays(ax):
    ax.set(title="Mine", xlabel=r"$\tau$", xlim=(1, 2))
    ax.axhline(0.1, label="limit")
    lcd.plot(FIT, ax=ax)
    assert (ax.get_title(), ax.get_xlabel(), ax.get_xlim()) == ("Mine", r"$\tau$", (1, 2))
    assert {each.get_text() for each in ax.get_legend().get_texts()} == {"limit", "data", "fit"}


@pytest.mark.slow
def test_files_are_one_column_wide_with_real_text(tmp_path):
    pdf, png = (saved(lcd.plot(FIT), tmp_path / name) for name in ("fit.PDF", "fit.png"))
    assert float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) == pytest.approx(85 / 25.4 * 72)
    assert b"/FontFile2" in pdf
    assert b"/Type3" not in pdf
    assert png.startswith(b"\x89PNG")
    assert struct.unpack(">I", png[16:20])[0] == pytest.approx(85 / 25.4 * 300, abs=1)


def test_overlays_and_changes_are_saved(tmp_path):
    first = lcd.plot(FIT, "cdf", label="before")
    lcd.plot(LATER, figure=first.figure, label="after")
    first.figure.title.text, first.figure.yaxis.axis_label = "Waiting", "share"
    first.figure.step([0, 30], [0.4, 0.5], color=(1, 2, 3), legend_label="half")
    svg = saved(first, tmp_path / "both.svg")
    assert {"before", "after", "half", "Waiting", "share", "25"} <= set(words(svg))
    assert b"#010203" in svg
    first.figure.add_layout(models.Span(location=1))
    first.figure.vbar([1], 1, [1])
    with pytest.warns(UserWarning, match="without Bokeh's Span, VBar"):
        first.save(tmp_path / "both.svg")


@pytest.mark.slow
@pytest.mark.parametrize("name", AWKWARD)
def test_labels_stay_text(name, ax, tmp_path):
    fit = lcd.fit_log_concave(pd.Series(X, name=name))
    plot = lcd.plot(fit, label=name)
    plot.figure.title.text = name
    assert words(saved(plot, tmp_path / "a.svg")).count(name) == 3
    assert words(saved(lcd.plot(fit, label=name, ax=ax), tmp_path / "b.svg")).count(name) == 2
    assert len(ax.legend().get_texts()) == 2  # also in a legend that the user makes again


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:Glyph")
def test_letters_that_the_font_lacks_do_no_harm():
    fit = lcd.fit_log_concave(pd.Series(X, name="時間\0"))
    assert figure_bytes(fit, ".pdf").startswith(b"%PDF")
    assert "時間" in words(figure_bytes(fit, ".svg"))


def test_a_fit_that_has_not_converged_says_so_under_any_title(ax):
    with (
        mock.patch.object(em, "MOST_ITERATIONS", 1),
        pytest.warns(lcd.ConvergenceWarning),
    ):
        fit = lcd.fit_mixture(lcd.example("teaching_mixture")["x"])
    assert "Density (not converged)" in words(figure_bytes(fit, ".svg"))
    lcd.plot(FIT, ax=ax)
    lcd.plot(fit, ax=ax, label="slow")
    assert "slow (not converged)" in [each.get_text() for each in ax.get_legend().get_texts()]


@pytest.mark.slow
def test_a_comparison_has_its_names_and_numbers_at_risk(ax, tmp_path):
    lcd.plot(TRIAL, ax=ax)
    assert ax.get_legend() is None
    rows = {}
    for text in ax.texts:
        rows.setdefault(text.get_position()[1], []).append(text.get_text().replace("\\", ""))
    table = {row[-1]: list(map(int, row[:-1])) for height, row in rows.items() if height < 0 and len(row) > 1}
    assert table == {name: [(times >= t).sum() for t in ax.get_xticks()] for name, times in TIMES.items()}
    assert min(ax.get_yticks()) == 0
    by_way_of_bokeh = words(saved(lcd.plot(TRIAL), tmp_path / "trial.svg"))
    assert by_way_of_bokeh == words(figure_bytes(TRIAL, ".svg"))
    assert [by_way_of_bokeh.count(name) for name in TIMES] == [2, 2, 2]
    titles = [lcd.plot(TRIAL, kind).figure.title.text for kind in ("survival", "cdf", "density")]
    assert titles == ["Survival", "CDF", "Density"]


def assert_legible(chart):
    with matplotlib.rc_context(paper.COLUMN):
        figure = paper.in_one_column(chart)
        figure.savefig(io.BytesIO(), format="png", dpi=figure.dpi)
    (ax,) = figure.axes
    texts = [each for each in (ax.title, ax.xaxis.label, ax.yaxis.label, *ax.texts) if each.get_text()]
    assert min(each.get_size() for each in texts) >= 6
    boxes = [each.get_window_extent() for each in (*texts, *figure.legends)]
    assert all(figure.bbox.contains(*corner) for box in boxes for corner in box.corners())
    assert not any(one.fully_overlaps(other) for one, other in combinations(boxes, 2))


def test_words_neither_overlap_nor_leave_the_page():
    assert_legible(chart_of(TRIAL))
    assert_legible(chart_of(FIT, band=True)._replace(title="A LONG TITLE " * 9, x_label="a long name " * 7))


@pytest.mark.slow
def test_twenty_groups_are_legible():
    times = {f"centre {j}": np.minimum((8 + j) * RNG.weibull(1.5, 40), 20) for j in range(20)}
    fits = {name: lcd.fit_censored(each, event=each < 20) for name, each in times.items()}
    assert_legible(chart_of(lcd.compare(fits)))


@pytest.mark.slow
def test_every_result_and_kind_is_drawn_both_ways(tmp_path):
    kinds = ["density", "log-density", "cdf", "survival", "hazard", "qq"]
    two = np.r_[X, X + 15]
    cases = [
        (FIT.smoothed(), kinds),
        (TRIAL.fits["placebo"], [*kinds, "H"]),
        (lcd.fit_gaussian_ratio(X), ["log-ratio", "fdr"]),
        (lcd.fit_mixture(two), [None]),
        (lcd.check(lcd.fit_log_concave(two), n_resamples=39, rng=0), [*kinds, "H", "test"]),
        (lcd.turnbull(X, X + 1), ["survival", "cdf"]),
        (lcd.roc_curve(X, X + 2), [None]),
        (lcd.two_sample_test(X, X + 1, n_resamples=19, rng=0), [None]),
    ]
    for result, kind in ((result, kind) for result, kinds in cases for kind in kinds):
        in_bokeh = lcd.plot(result, kind)
        for plot in (in_bokeh, lcd.plot(result, kind, ax=Figure().subplots())):
            assert in_bokeh.figure.title.text in words(saved(plot, tmp_path / "plot.svg"))
        assert_legible(chart_of(result, kind))


@pytest.mark.slow
def test_a_failed_save_leaves_the_old_file(ax, tmp_path):
    path = tmp_path / "fit.pdf"
    path.write_text("old")
    with (
        mock.patch("os.fsync", side_effect=OSError(28, "No space")),
        pytest.raises(OSError, match=r"fit\.pdf"),
    ):
        lcd.plot(FIT, ax=ax).save(path)
    assert [each.read_text() for each in tmp_path.iterdir()] == ["old"]


def test_refusals_name_the_cause(ax, tmp_path):
    with pytest.raises(ValueError, match="one Matplotlib Axes"):
        lcd.plot(FIT, ax=Figure().subplots(2))
    with pytest.raises(ValueError, match="given as ax"):
        lcd.plot(FIT, figure=ax)
    with pytest.raises(ValueError, match="not both"):
        lcd.plot(FIT, ax=ax, figure=lcd.plot(FIT))
    with pytest.raises(ValueError, match="without ax"):
        lcd.plot(FIT, ax=ax).save(tmp_path / "fit.html")
    with pytest.raises(ValueError, match="comes first"):
        lcd.plot(TRIAL, ax=ax)


@pytest.mark.slow
def test_each_library_loads_only_when_it_is_needed(tmp_path):
    code = """import sys, lcd_widgets as lcd
fit = lcd.fit_log_concave([1, 2, 2.5, 4])
fit._repr_html_(), lcd.plot(fit)._repr_html_(), lcd.explore(fit)
print("matplotlib" in sys.modules)
lcd.plot(fit).save("fit.png")
print("matplotlib" in sys.modules, "matplotlib.pyplot" in sys.modules)"""
    done = subprocess.run([sys.executable, "-c", code], cwd=tmp_path, capture_output=True, check=True)
    assert done.stdout.split()[-3:] == [b"False", b"True", b"False"]


@pytest.mark.slow
def test_the_dashboard_offers_the_figure():
    def figure(explorer):
        return words(explorer._toolbar._offers["The figure (SVG)"].make())

    assert {"wait", "fit"} <= set(figure(lcd.explore(pd.Series(X, name="wait"))))
    for x, expected in ((X, "95% band"), (np.r_[X, X + 15], "finding")):
        explorer = lcd.explore(pd.Series(x, name="wait"), link="tab=check")
        explorer._tabs.analyses[CHECK].wait()
        assert {"wait", expected} <= set(figure(explorer))
