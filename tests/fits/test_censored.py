import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from oracles import EXPECTED, cases, excess, quadrature, table
from scipy import stats

import lcd_widgets as lcd
from lcd_widgets.fits.fit import solution_of
from lcd_widgets.solver.censored import em

INF = np.inf


@st.composite
def mixes(draw):
    """Left, right, weights and the cure argument, for a random mix of row types."""
    rng, n = np.random.default_rng(draw(st.integers(0, 2**32))), draw(st.integers(1, 40))
    x, visit, lowest = rng.gamma(3, size=n), rng.uniform(0, 7, n), draw(st.sampled_from([0, -INF]))
    forms = [
        (x, x),
        (np.minimum(x, visit), np.where(x > visit, INF, x)),
        (np.where(x > visit, visit, lowest), np.where(x > visit, INF, visit)),
        (np.floor(x), np.floor(x) + 1),
        (x - rng.exponential(size=n), x + rng.exponential(size=n)),
    ]
    kinds = rng.choice(draw(st.lists(st.integers(0, 4), min_size=1, max_size=3)), n)
    left, right = np.array(forms)[kinds, :, np.arange(n)].T.round(draw(st.sampled_from([0, 1, 6])))
    return (
        left,
        right,
        draw(st.sampled_from([np.ones(n), rng.random(n)])),
        draw(st.sampled_from([False, True, 0.2])),
    )


def attempt(left, right, weights, cure, **options):
    """The fit, or None if there is documented to be none."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", lcd.NotUniqueWarning)
        try:
            return lcd.fit_censored(left, right, weights, cure=cure, **options)
        except ValueError as problem:
            if not str(problem).startswith("No estimate exists"):
                raise
    return None


def ovarian():
    return table("ovarian")["left"].astype(float), table("ovarian")["right"]


@pytest.mark.parametrize("name", cases("censored"))
def test_is_at_least_as_likely_as_other_programs(name):
    data, case = table(name.removesuffix("_cure") if "ovarian" in name else name), EXPECTED[name]
    fit = lcd.fit_censored(data["left"], data["right"], cure=case["cure"])
    assert -1e-9 < fit.log_likelihood - case["best_known_log_likelihood"] < 1e-4
    assert_allclose(fit.cdf(case["at"]), case["cdf"], atol=2e-3)


@pytest.mark.slow
@given(mixes())
@settings(max_examples=150)
def test_any_mix_meets_the_first_order_conditions(mix):
    if not (fit := attempt(*mix, trace=True)):
        return
    left, right, weights, cure = mix
    weights, ends, exact = weights / weights.sum(), np.r_[left, right], left == right
    ends = ends[np.isfinite(ends)]
    t = np.r_[
        ends,
        fit.knots,
        fit.ppf((1 - fit.cure) * np.r_[np.geomspace(1e-15, 0.5, 30), 1 - np.geomspace(1e-15, 0.5, 30)]),
    ]
    nodes, mass = quadrature(t, 1)
    mass *= fit.pdf(nodes)
    inside = (left[~exact, None] < nodes) & (nodes < right[~exact, None])
    chance = inside @ mass + fit.cure * np.isinf(right[~exact])
    assert fit.converged
    assert mass.sum() + fit.cure == pytest.approx(1, abs=1e-9)
    assert np.all(np.diff(np.diff(fit.logpdf(fit.knots)) / np.diff(fit.knots)) < 0)
    likelihood = weights[exact] @ fit.logpdf(left[exact]) + weights[~exact] @ np.log(chance)
    assert fit.log_likelihood == pytest.approx(likelihood, abs=1e-8)
    assert np.diff([-INF, *(step.objective for step in fit.trace)]).min() > -1e-11
    points, expected = (
        np.r_[nodes, left[exact]],
        np.r_[(weights[~exact] / chance) @ inside * mass, weights[exact]],
    )
    assert (excess(nodes, mass / mass.sum(), t) - excess(points, expected / expected.sum(), t)).max() < 1e-6
    if cure is True:
        assert expected.sum() == pytest.approx(1 - fit.cure, abs=1e-7)


@given(mixes())
@settings(max_examples=30)
@pytest.mark.filterwarnings("ignore::lcd_widgets.ConvergenceWarning")
def test_em_never_falls_and_never_beats_the_default(mix):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(em, "MAX_ITERATIONS", 150)
        if fit := attempt(*mix, method="em", trace=True):
            assert np.diff([-INF, *(step.objective for step in fit.trace)]).min() > -1e-11
            assert fit.log_likelihood <= attempt(*mix).log_likelihood + 1e-7


@given(mixes(), st.sampled_from([1 / 365.25, 86400, 1e-12]))
def test_units_do_not_matter(mix, unit):
    left, right, weights, cure = mix
    if fit := attempt(*mix):
        scaled = attempt(left * unit, right * unit, weights, cure)
        shift = np.average(left == right, weights=weights) * np.log(unit)
        assert scaled.log_likelihood + shift == pytest.approx(fit.log_likelihood, abs=1e-7)


@pytest.mark.parametrize("method", ["accelerated", "em"])
def test_exact_rows_give_the_uncensored_fit(method):
    x = table("normal40")["x"]
    assert_allclose(
        lcd.fit_censored(x, x, method=method).logpdf(x), lcd.fit_log_concave(x).logpdf(x), atol=1e-8
    )


@pytest.mark.parametrize("method", ["accelerated", "em"])
def test_the_ovarian_cure_fraction(method):
    fit = lcd.fit_censored(*ovarian(), cure=True, method=method)
    assert round(fit.cure, 4) == 0.4944
    assert fit.cure_range == (fit.cure, fit.cure)
    assert (fit.mean(), fit.ppf(0.6), fit.sf(1e9)) == (INF, INF, pytest.approx(fit.cure))
    assert np.isinf(fit.rvs(4000, rng=0)).mean() == pytest.approx(fit.cure, abs=0.03)
    profile = fit.cure_profile([0, 0.4, fit.cure, 0.6])
    assert profile[0] == pytest.approx(EXPECTED["ovarian"]["best_known_log_likelihood"], abs=1e-8)
    assert profile[2] == pytest.approx(fit.log_likelihood, abs=1e-9)
    assert profile.argmax() == 2


def test_says_when_cure_cannot_be_told_from_the_tail():
    x = np.random.default_rng(0).gamma(3, size=200)
    early = lcd.fit_censored(np.minimum(x, 3), np.where(x > 3, INF, x), cure=True)
    assert "cannot tell cure from a late tail" in early.summary()
    assert "cannot tell" not in lcd.fit_censored(*ovarian(), cure=True).summary()
    fit = lcd.fit_censored(
        np.minimum(np.floor(2 * x) / 2, 4), np.where(x > 4, INF, np.ceil(2 * x) / 2), cure=True
    )
    low, high = fit.cure_range
    assert low < high == pytest.approx(np.mean(x > 4))
    assert "cannot tell cure from a late tail" in fit.summary()
    assert_allclose(fit.cure_profile([low, (low + high) / 2, high]), fit.log_likelihood, atol=1e-7)


def test_em_makes_each_of_the_three_reductions():
    left, right = [0, 2, 2, 3, 3, 2, 4, 1], [4, 3, 4, 4, 5, 9, 5, INF]
    fit = lcd.fit_censored(left, right, method="em", trace=True)
    ends = [(step.spline.domain) for step in solution_of(fit).steps if step.kind == "reduce"]
    assert ends[0][1] == 9
    assert fit.support() == (2, 5)
    padded = lcd.fit_censored(left, right, method="em", pseudo_weight=0.01)
    assert padded.support() == (0, INF)
    assert padded.log_likelihood < fit.log_likelihood


def test_the_stopping_bound_bounds_the_change():
    data = table("breast_cosmesis")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(em, "MAX_ITERATIONS", 5)
        with pytest.warns(lcd.ConvergenceWarning, match="accelerated"):
            fit = lcd.fit_censored(data["left"], data["right"], method="em", trace=True)
    nodes, weights = quadrature(np.arange(0, 2000, 0.5), 1)
    for step in solution_of(fit).steps[2::2]:
        change = weights @ np.abs(np.exp(step.spline(nodes)) - np.exp(step.before(nodes)))
        assert change * 0.999 < step.gap < 4 * change


@pytest.mark.parametrize("method", ["accelerated", "em"])
def test_one_interval_far_beyond_a_thousand_others(method):
    left = np.r_[np.random.default_rng(0).gamma(3, size=1000), 1e7]
    fit = lcd.fit_censored(left, left + 1, method=method)
    assert fit.logpdf(1e7) < -900
    assert fit.log_likelihood == pytest.approx(np.mean(fit.logpdf(left + 0.5)), abs=1e-8)
    assert fit.mean() == pytest.approx(left.mean() + 0.5, rel=1e-7)


@pytest.mark.parametrize(
    ("left", "right", "cure", "likelihood"),
    [
        ([0, 1, -INF], [5, 4, 3], False, 0),
        ([1, 2, 3], [INF] * 3, True, 0),
        ([-INF] * 2, [1, 2], 0.2, np.log(0.8)),
        ([0, 0, 0, 1], [1, 1, 1, 3], False, -stats.entropy([3, 1])),
        ([-INF, 1], [1, INF], True, np.log(0.5)),
        ([0, 1], [1, INF], 0.7, np.log(0.21) / 2),
    ],
)
def test_where_many_estimates_exist_one_is_given_with_a_warning(left, right, cure, likelihood):
    with pytest.warns(lcd.NotUniqueWarning, match="not unique"):
        fit = lcd.fit_censored(left, right, cure=cure)
    assert fit.log_likelihood == pytest.approx(likelihood, abs=1e-12)
    assert fit.cdf(fit.ppf(0.1)) == pytest.approx(0.1)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("left", "right", "options", "cause"),
    [
        ([2, 1, 2], [2, 3, INF], {}, "single distinct exact value, 2, and every other row contains it"),
        ([2, 5], [2, INF], {"cure": True}, "may be cured"),
        ([2, 5], [2, INF], {"cure": 0.1}, "may be cured"),
        ([-INF, 2], [1, INF], {}, "escapes to ±∞"),
        ([-INF, 2], [1, INF], {"method": "em"}, "escapes to ±∞"),
        ([-INF], [INF], {}, "say nothing"),
        ([1, 5], [2, 4], {}, "row 1 .* left is greater than right"),
        ([1, np.nan], [2, 4], {}, "NaN .* row 1"),
        ([1, INF], [2, INF], {}, "row 1 .* same infinity"),
        ([1, 2], [2], {}, "unequal lengths"),
        ([1, 2], [1, 3], {"cure": 1.0}, "less than 1"),
    ],
)
def test_errors_name_the_cause(left, right, options, cause):
    with pytest.raises(ValueError, match=cause):
        lcd.fit_censored(left, right, **options)


def test_turnbull_keeps_exact_values_apart_from_intervals():
    assert lcd.turnbull([2, 3, 1], [2, 3, 3], [1, 5, 5]).sf(2.5) == pytest.approx(5 / 6)


@given(st.integers(0, 999))
def test_turnbull_is_kaplan_meier_on_right_censored_data(seed):
    rng = np.random.default_rng(seed)
    time, censored = rng.integers(0, 9, 15).astype(float), rng.random(15) < 0.4
    theirs, t = stats.ecdf(stats.CensoredData.right_censored(time, censored)).sf, np.arange(-1, 10, 0.5)
    assert_allclose(lcd.turnbull(time, np.where(censored, INF, time)).sf(t), theirs.evaluate(t), atol=1e-12)


@given(mixes())
def test_no_point_could_use_more_of_turnbulls_mass(mix):
    left, right, weights, _ = mix
    estimate, t = lcd.turnbull(left, right, weights), np.r_[left + 1e-9, right]

    def contains(points):
        return ((left[:, None] < points) | (left == right)[:, None] & (left[:, None] == points)) & (
            points <= right[:, None]
        )

    assert estimate.mass.sum() == pytest.approx(1)
    assert (
        (weights / weights.sum() / (contains(estimate.right) @ estimate.mass)) @ contains(t)
    ).max() < 1 + 1e-7
