"""What a fit does with delayed entry, rounding and bounds: its smoothing, its words, and its saved files."""

import json
import warnings
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import lcd_widgets as lcd
from lcd_widgets.fits.fit import solution_of
from lcd_widgets.plots.showing.cards import card
from lcd_widgets.plots.showing.fit_charts import FitCharts

INF = np.inf
SAVED = Path(__file__).parents[1] / "saved" / "2"  # never write them again
SUGGESTION = "bounds=(0, None)"

WAITS = np.random.default_rng(0).exponential(size=200)
SHARES = np.random.default_rng(1).uniform(size=200)
GROUPS = np.r_[WAITS[:100], np.random.default_rng(2).normal(9, 0.7, 100)]
BELOW_LIMIT = np.where(WAITS < 0.7, -INF, WAITS), np.maximum(WAITS, 0.7)
TIME, DIED, ENTRY = [3, 4, 4, 6, 7, 8, 9, 12], [1, 1, 0, 1, 1, 0, 1, 0], [1, 1, 2, 2, 5, 3, 6, 7]

RECORDED = {
    "entry": lambda: lcd.fit_censored(TIME, event=DIED, entry=ENTRY),
    "rounded": lambda: lcd.fit_censored(TIME, event=DIED, rounded="up"),
    "bounds": lambda: lcd.fit_censored([-INF, -INF, 1, 2, 3, 4], [1, 1, 1, 3, 3, INF], bounds=(0, 6)),
    "smoothed_within_bounds": lambda: lcd.fit_log_concave(
        [0.1, 0.2, 0.4, 0.7, 1.1, 1.8, 3.5], bounds=(0, None)
    ).smoothed(),
}
SMOOTHED = {
    "one bound": lambda: lcd.fit_log_concave(WAITS, bounds=(0, None)).smoothed(),
    "upper bound": lambda: lcd.fit_log_concave(-WAITS, bounds=(None, 0)).smoothed(),
    "two bounds": lambda: lcd.fit_log_concave(SHARES, bounds=(0, 1)).smoothed(),
    "narrow": lambda: lcd.fit_log_concave(WAITS, bounds=(0, None)).smoothed(0.01),
    "wide": lambda: lcd.fit_log_concave(WAITS, bounds=(0, 10)).smoothed(300),
    "mixture": lambda: lcd.fit_mixture(GROUPS, bounds=(0, 11)).smoothed(0.4),
    "censored": lambda: lcd.fit_censored(*BELOW_LIMIT, bounds=(0, None)).smoothed(0.3),
    "entry": lambda: RECORDED["entry"]().smoothed(2.5),
}


def integral(function, low, high):
    """Over each panel, by the tanh-sinh rule, which SciPy has only from 1.15."""
    t, step = np.linspace(-3, 3, 769, retstep=True)
    u = np.pi / 2 * np.sinh(t)
    half = np.subtract(high, low) / 2
    nodes = np.add(low, np.outer(1 + np.tanh(u), half))
    return step * np.pi / 2 * np.cosh(t) / np.cosh(u) ** 2 @ function(nodes) * half


@pytest.mark.parametrize("kind", SMOOTHED)
def test_the_methods_of_a_bounded_smoothing_agree_with_quadrature(kind):
    fit = SMOOTHED[kind]()
    (low, high), levels = fit.support(), np.r_[1e-6, np.linspace(0.05, 0.95, 19), 1 - 1e-6]
    x = fit.ppf(levels)
    edges = np.r_[max(low, x[0] - 60), x, min(high, x[-1] + 200)]

    def panels(weight):
        return integral(lambda t: weight(t) * fit.pdf(t), edges[:-1], edges[1:])

    assert_allclose(panels(np.ones_like).cumsum(), [*levels, 1], atol=1e-8)
    assert_allclose([fit.cdf(x), 1 - fit.sf(x), np.exp(fit.logcdf(x))], [levels] * 3, atol=1e-9)
    assert fit.isf(1 - levels) == pytest.approx(x, abs=1e-7)
    assert fit.mean() == pytest.approx(panels(lambda t: t).sum(), rel=1e-7)
    assert fit.var() == pytest.approx(panels(lambda t: (t - fit.mean()) ** 2).sum(), rel=1e-7)
    assert fit.pdf(fit.mode()) >= fit.pdf(edges).max() - 1e-9
    outside = [low - 1e-9, high + 1e-9]
    assert_array_equal([fit.pdf(outside), fit.cdf(outside), fit.ppf([0, 1])], [[0, 0], [0, 1], [low, high]])
    assert stats.kstest(fit.rvs(500, rng=0), fit.cdf).pvalue > 0.01


def test_an_exponential_fit_is_its_own_smoothing():
    """Convolution only scales a straight φ that goes on, so the density must not sag at the bound."""
    fit = lcd.fit_log_concave([0, 30], [29, 1], bounds=(0, None))
    x = np.linspace(0, 10, 21)
    assert fit.smoothed(0.5).pdf(x) == pytest.approx(stats.expon.pdf(x), rel=1e-9)


def test_a_short_steep_piece_at_the_bound_does_not_make_it_sag():
    x = np.r_[0, 0.02 + stats.expon.ppf(np.arange(199) / 199)]
    fit = lcd.fit_log_concave(x, bounds=(0, None))
    assert fit.pdf(0) < 0.5
    assert fit.smoothed(0.3).pdf(0) == pytest.approx(1, abs=0.1)


def test_a_bound_far_from_the_data_changes_nothing():
    x = np.linspace(9, 16, 30)
    free, bounded = (lcd.fit_log_concave(10 + WAITS, bounds=each).smoothed() for each in (None, (0, None)))
    assert bounded.pdf(x) == pytest.approx(free.pdf(x), rel=1e-12)
    assert (bounded.mean(), bounded.var()) == pytest.approx((free.mean(), free.var()), rel=1e-9)


def test_the_tails_keep_their_digits_at_the_bounds():
    fit = SMOOTHED["two bounds"]()
    assert fit.cdf(1e-30) == pytest.approx(1e-30 * fit.pdf(0), rel=1e-9, abs=0)
    assert fit.hazard(1 - 2**-40) == pytest.approx(2**40, rel=1e-9)


def test_smoothing_keeps_the_cured_and_starts_at_the_earliest_entry():
    fit = lcd.fit_censored(TIME, event=DIED, entry=ENTRY, cure=0.2).smoothed(1)
    assert fit.support() == (1, INF)
    assert integral(fit.pdf, [1, 15], [15, 300]).sum() == pytest.approx(0.8)
    assert (fit.mean(), fit.ppf(0.9), fit.cdf(fit.ppf(0.7))) == (INF, INF, pytest.approx(0.7))


@pytest.mark.parametrize("kind", SMOOTHED)
def test_a_bounded_smoothing_is_saved_whole(kind, tmp_path):
    fit = SMOOTHED[kind]()
    fit.save(tmp_path / "fit.json")
    loaded, x = lcd.load_fit(tmp_path / "fit.json"), np.linspace(-3, 12, 31)
    assert (loaded.support(), repr(loaded)) == (fit.support(), repr(fit))
    assert_array_equal(loaded.pdf(x), fit.pdf(x))


@pytest.mark.parametrize(
    ("kind", "words"),
    [("entry", "those who reached 1, the earliest"), ("rounded", "up, in steps of 1"), ("bounds", "0 to 6")],
)
def test_the_facts_are_stated_wherever_a_fit_is_shown(kind, words):
    fit = RECORDED[kind]()
    assert words in fit.summary()
    for shown in (fit, fit.smoothed(0.5)):
        charts = FitCharts(shown)
        for text in (repr(shown), card(shown), *(charts.chart(name).title for name in charts.views)):
            assert words in text


def test_the_card_of_turnbulls_estimate_states_the_entry():
    assert "those who reached 1" in card(lcd.turnbull(TIME, event=DIED, entry=ENTRY))


def test_the_chart_counts_rows_from_their_entry():
    fit = lcd.fit_censored(TIME, event=DIED, entry=np.add(ENTRY, 0.5))
    series = {each.layer.name: each for each in FitCharts(fit).chart("sf").series}
    levels = series["unconstrained"].columns[1]
    assert np.unique(levels)[::-1] == pytest.approx(np.cumprod([1, 3 / 4, 3 / 4, 2 / 3, 2 / 3, 1 / 2]))


def test_mass_below_zero_brings_a_suggestion_and_no_warning():
    with warnings.catch_warnings(action="error"):
        fit, smoothed = lcd.fit_censored(*BELOW_LIMIT), lcd.fit_log_concave(WAITS).smoothed()
    for text in (fit.summary(), card(fit), solution_of(fit).caveat):
        assert SUGGESTION in text
        assert f"{fit.cdf(0):.1%}" in text
    for text in (repr(smoothed), card(smoothed)):
        assert SUGGESTION in text
        assert f"{smoothed.cdf(0):.1%}" in text


@pytest.mark.parametrize(
    "make",
    [
        lambda: lcd.fit_log_concave(WAITS),
        lambda: lcd.fit_log_concave(WAITS).smoothed(0.01),
        lambda: lcd.fit_log_concave(WAITS - 0.01).smoothed(),
        lambda: lcd.fit_log_concave(WAITS, bounds=(-1, None)).smoothed(),
        lambda: lcd.fit_censored(*(each - 0.7 for each in BELOW_LIMIT)),
        lambda: lcd.fit_gaussian_ratio(WAITS),
    ],
)
def test_no_bound_is_suggested_without_cause(make):
    assert SUGGESTION not in card(make())


def test_only_a_fit_with_facts_needs_the_second_version(tmp_path):
    plain = lcd.fit_censored(TIME, event=DIED), lcd.fit_log_concave(WAITS, bounds=(None, None)).smoothed()
    for version, fits in ((1, plain), (2, [make() for make in RECORDED.values()])):
        for fit in fits:
            fit.save(tmp_path / "fit.json")
            assert json.loads((tmp_path / "fit.json").read_text())["version"] == version


@pytest.mark.parametrize(
    ("kind", "facts", "support", "survival"),
    [
        ("entry", {"entry"}, (3, INF), [1, 1, np.exp(-2 * 5 / 20)]),  # from 3 on: 5 events in 20 at risk
        ("rounded", {"rounded", "resolution"}, (2, INF), [1, 1, 0.6779]),
        ("bounds", {"bounds"}, (0, 6), [0.8299, 0.4425, 0.0530]),
        ("smoothed_within_bounds", {"bounds"}, (0, INF), [0.6555, 0.1639, 0.0008]),
    ],
)
def test_files_of_version_two_open(kind, facts, support, survival):
    loaded = lcd.load_fit(SAVED / f"{kind}.json")
    assert set(solution_of(loaded).observations.facts) == facts
    assert loaded.support() == support
    for fit in (loaded, RECORDED[kind]()):
        assert fit.sf([0.5, 2, 5]) == pytest.approx(survival, abs=1e-4)
