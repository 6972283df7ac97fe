import subprocess
import sys
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from oracles import EXPECTED, cases, excess, quadrature, table

import lcd_widgets as lcd
from lcd_widgets.solver import active_set
from lcd_widgets.solver.log_concave import icma

WAYS = [
    {"method": method, "start": start}
    for method in ("active-set", "textbook")
    for start in ("linear", "feasible", "unconstrained")
]


@st.composite
def samples(draw):
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n = draw(st.integers(2, 80))
    x = getattr(rng, draw(st.sampled_from(["normal", "exponential", "uniform", "laplace", "lognormal"])))(
        size=n
    )
    x = x.round(draw(st.sampled_from([0, 1, 9])))
    weights = draw(st.sampled_from([np.ones(n), rng.exponential(size=n), rng.integers(0, 4, n)]))
    assume(len(np.unique(x[weights > 0])) > 1)
    return x, weights


@pytest.mark.parametrize("way", WAYS, ids=str)
@pytest.mark.parametrize("name", cases("log_concave"))
def test_agrees_with_other_programs(name, way):
    data, expected = table(name), EXPECTED[name]
    fit = lcd.fit_log_concave(data["x"], data["weight"] if "weight" in data.dtype.names else None, **way)
    assert fit.log_likelihood == pytest.approx(expected["log_likelihood"], abs=1e-9)
    assert_allclose(fit.knots, expected["knots"], rtol=1e-12)


@given(samples())
def test_meets_the_optimality_conditions(sample):
    x, weights = sample
    fit = lcd.fit_log_concave(x, weights)
    x, weights = x[weights > 0], weights[weights > 0] / weights.sum()
    nodes, mass = quadrature(x)
    mass *= fit.pdf(nodes)
    assert mass.sum() == pytest.approx(1, abs=1e-9)
    assert np.all(np.diff(np.diff(fit.logpdf(fit.knots)) / np.diff(fit.knots)) < 0)
    assert (excess(nodes, mass, x) - excess(x, weights, x)).max() < 1e-9
    assert_allclose(excess(nodes, mass, fit.knots), excess(x, weights, fit.knots), atol=1e-9)
    assert fit.converged
    assert fit.optimality_gap < 1e-9


@given(samples(), st.integers(-12, 12), st.sampled_from([-1, 1]), st.floats(-100, 100))
def test_units_do_not_matter(sample, exponent, sign, shift):
    x, weights = sample
    scale = sign * 10.0**exponent
    fit, moved = lcd.fit_log_concave(x, weights), lcd.fit_log_concave(scale * (x + shift), weights)
    x = x[weights > 0]
    assert_allclose(moved.logpdf(scale * (x + shift)) + np.log(abs(scale)), fit.logpdf(x), atol=1e-6)
    assert moved.var() == pytest.approx(scale**2 * fit.var(), rel=1e-8, abs=0)


def test_timestamps():
    seconds = np.random.default_rng(0).gamma(3, 20, 500).round()
    fit, stamped = lcd.fit_log_concave(seconds), lcd.fit_log_concave(1.7e9 + seconds)
    assert_array_equal(stamped.knots - 1.7e9, fit.knots)
    assert stamped.log_likelihood == pytest.approx(fit.log_likelihood, abs=1e-12)
    assert stamped.var() == pytest.approx(fit.var(), rel=1e-9)
    assert "17000000" in stamped.summary()


@given(samples())
def test_methods_agree_and_never_fall_once_feasible(sample):
    fits = [lcd.fit_log_concave(*sample, **way, trace=True) for way in WAYS]
    assert np.ptp([fit.log_likelihood for fit in fits]) < 1e-10
    for fit in fits:
        infeasible = sum(step.kind in ("unconstrained", "prune") for step in fit.trace)
        assert np.diff([step.objective for step in fit.trace[max(infeasible - 1, 0) :]]).min() > -1e-12
        assert fit.trace[-1].objective == pytest.approx(fit.log_likelihood, abs=1e-9)


@pytest.mark.slow
def test_the_textbook_trace_is_the_printed_method():
    x = table("reliability")["x"]
    trace = lcd.fit_log_concave(x, method="textbook", trace=True).trace
    points, weights = np.unique(x), np.full(len(x), 1 / len(x))
    nodes, widths = quadrature(points, parts=1)
    assert len(trace[0].knots) == 2
    assert {step.kind for step in trace} == {"start", "add", "newton", "drop", "optimal"}
    for before, step in pairwise(trace):
        mass = widths * np.exp(step.curve(nodes))
        assert step.objective == pytest.approx(step.curve(x).mean() - mass.sum() + 1, abs=1e-10)
        if step.kind == "add":
            best = points[np.argmax(excess(nodes, mass, points) - excess(x, weights, points))]
            assert_array_equal(np.setdiff1d(step.knots, before.knots), [best])
        if step.kind == "drop":
            slopes = np.diff(step.proposal(before.knots)) / np.diff(before.knots)
            assert np.diff(slopes).max() > 0
            assert len(step.knots) < len(before.knots)


RNG = np.random.default_rng(1)
BASE = RNG.normal(size=200)
HARD = {
    "two points": [0.0, 1.0],
    "heavy ties": RNG.poisson(1, 100_000),
    "points 1e-12 apart": np.concatenate([BASE, BASE + 1e-12, BASE + 2e-12]),
    "Cauchy": RNG.standard_cauchy(3000),
    "far outlier": np.append(BASE, 1e12),
    "far outliers on both sides": np.concatenate([[-1e9], RNG.normal(size=3000), [1e9]]),
}


@pytest.mark.parametrize("name", HARD)
def test_converges_on_hard_samples(name):
    x = np.asarray(HARD[name], dtype=float)
    fits = [lcd.fit_log_concave(x, **way) for way in WAYS]
    assert all(fit.converged for fit in fits)
    assert np.ptp([fit.log_likelihood for fit in fits]) < 1e-9
    assert fits[0].mean() == pytest.approx(x.mean(), abs=1e-8 * x.std())


def test_a_large_sample_leaves_no_gain_unseen():
    x = np.sort(np.random.default_rng(2).exponential(size=200_000))
    fit = lcd.fit_log_concave(x)
    nodes, mass = quadrature(x[::50].tolist() + fit.knots.tolist(), parts=1)
    assert mass @ fit.pdf(nodes) == pytest.approx(1, abs=1e-10)
    middles = (x[1:] + x[:-1]) / 2
    simpson = (fit.cdf(x[1:]) + 4 * fit.cdf(middles) + fit.cdf(x[:-1])) / 6
    assert np.cumsum(np.diff(x) * (simpson - np.arange(1, len(x)) / len(x))).max() < 1e-9


def test_two_points_give_the_uniform_density():
    fit = lcd.fit_log_concave([2, 6])
    assert (fit.pdf(3), fit.cdf(3), fit.ppf(0.75), fit.mode(), fit.var()) == pytest.approx(
        (0.25, 0.25, 5, 4, 16 / 12)
    )


def test_weights_are_counts_and_only_proportions_matter():
    x, counts = np.array([0.0, 1, 2, 4, 9]), np.array([1, 5, 3, 2, 0])
    repeated = lcd.fit_log_concave(np.repeat(x, counts))
    for factor in (1, 1e-300, 1e300):
        fit = lcd.fit_log_concave(x, counts * factor)
        assert fit.support() == (0, 4)
        assert fit.log_likelihood == pytest.approx(repeated.log_likelihood, abs=1e-12)
    assert lcd.fit_log_concave(x, counts).n == 11
    assert lcd.fit_log_concave(x, counts / 2).n == pytest.approx(11**2 / 39)


def test_linear_binning():
    by_hand = lcd.fit_log_concave([0, 1, 2], [1.75, 0.75, 1.5])
    for grid in (3, [-1, 0, 1, 2, 3]):
        fit = lcd.fit_log_concave([0, 0.25, 1.5, 2], grid=grid)
        assert_allclose(fit.logpdf([0, 1, 2]), by_hand.logpdf([0, 1, 2]), atol=1e-9)
        assert fit.log_likelihood == pytest.approx(fit.logpdf([0, 0.25, 1.5, 2]).mean())


@pytest.mark.parametrize(
    ("x", "options", "cause"),
    [
        ([1, np.nan, 2], {}, "NaN.*row 1"),
        ([1, None, 2], {}, "missing.*row 1"),
        (np.ma.array([1, 2, 3], mask=[0, 0, 1]), {}, "masked.*row 2"),
        ([1, 2, np.inf], {}, "infinite.*row 2"),
        ([1, 2], {"weights": [1, -1]}, "negative.*row 1"),
        ([1, 2], {"weights": [1, np.nan]}, "weights has NaN"),
        ([1, 2], {"weights": [1]}, "unequal lengths"),
        ([1, 2], {"weights": [0, 0]}, "all weights are zero"),
        ([1, 2], {"weights": [0, 1]}, "single distinct value"),
        ([1, "two"], {}, "text, 'two', in row 1"),
        ([1, 2j], {}, "not a real number"),
        (np.array(["2020", "2021"], dtype="datetime64"), {}, "dates"),
        ([], {}, "empty"),
        ([3, 3, 3], {}, "single distinct value"),
        ([[1, 2], [3, 4]], {}, "one-dimensional"),
        ([-1e308, 1e308], {}, "Change the units"),
        ([1, 2], {"method": "best"}, "method must be one of"),
        ([1, 2], {"start": "here"}, "start must be one of"),
        ([1, 2], {"grid": 1}, "at least 2"),
        ([1, 2], {"grid": [1.5, 3]}, "must cover"),
        (np.arange(20_000), {"start": "unconstrained"}, "too slow.*grid="),
    ],
)
def test_bad_input_names_its_cause(x, options, cause):
    with pytest.raises(ValueError, match=cause):
        lcd.fit_log_concave(x, **options)


def test_a_fit_that_stops_short_says_so(monkeypatch):
    monkeypatch.setattr(active_set.Setting, "most_rounds", 2)
    with pytest.warns(lcd.ConvergenceWarning):
        fit = lcd.fit_log_concave(table("reliability")["x"], method="textbook")
    assert not fit.converged
    assert fit.optimality_gap > 1e-4
    assert "NOT converged" in repr(fit)


def test_fitting_loads_no_picture_library():
    code = "import sys, lcd_widgets as l; l.fit_log_concave([1, 2]); print({'bokeh', 'ipywidgets'} & {*sys.modules})"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


@pytest.mark.parametrize("name", ["gumbel25", "normal40"])
def test_icma_reaches_the_optimum(name):
    fit = lcd.fit_log_concave(table(name)["x"], method="icma", trace=True)
    assert fit.converged
    assert fit.log_likelihood == pytest.approx(EXPECTED[name]["log_likelihood"], abs=1e-9)
    assert np.all(np.diff([step.objective for step in fit.trace]) >= -1e-14)
    x = np.sort(table(name)["x"])
    before, after = (np.diff(np.diff(step.proposal(x)) / np.diff(x)) for step in fit.trace[1:3])
    assert before.max() > 0.1
    assert after.max() < 1e-9


def test_icma_admits_to_stopping_short(monkeypatch):
    monkeypatch.setattr(icma, "MAX_ITERATIONS", 50)
    with pytest.warns(lcd.ConvergenceWarning, match="active-set"):
        fit = lcd.fit_log_concave(table("gumbel25")["x"], method="icma")
    assert not fit.converged
    assert fit.optimality_gap > 1e-4


def test_icma_refuses_at_once_what_would_take_long():
    with pytest.raises(ValueError, match=r'too slow.*method="active-set"'):
        lcd.fit_log_concave(np.arange(5000), method="icma")
