import json
import re

import numpy as np
import pytest
from scipy import stats

import lcd_widgets as lcd
from lcd_widgets.cli import main
from lcd_widgets.fits.solver_data import sample_of
from lcd_widgets.inference.rounding import Rounding
from lcd_widgets.observations.observations import Observations


def checked(x, *rest, function=lcd.fit_log_concave, **options):
    return lcd.check(function(x, *rest, **options), n_resamples=99, rng=0)


def some(rng, share, plain, odd):
    return np.where(rng.random(len(plain)) < share, odd, plain)


@pytest.mark.parametrize(
    ("draw", "kind", "place"),
    [
        (lambda rng: some(rng, 0.1, rng.gamma(2, size=500), 0), "heap", 0),
        (lambda rng: some(rng, 0.1, rng.normal(9, 1, 500), 0), "heap", 0),
        (lambda rng: some(rng, 0.1, rng.normal(size=500), rng.normal(1, 0.03, 500)), "spike", 1),
        (lambda rng: (x := rng.normal(size=600))[np.abs(x) > 0.15], "hole", 0),
        (lambda rng: some(rng, 0.5, rng.normal(size=500), rng.normal(4, 1, 500)), "second group", 2),
        (lambda rng: np.r_[rng.lognormal(size=500), 15], "heavy tail", 15),
    ],
)
@pytest.mark.slow
def test_a_fault_is_named_and_located(draw, kind, place):
    result = checked(draw(np.random.default_rng(1)))
    first = result.findings[0]
    assert result.pvalue <= 0.05
    assert first.kind == kind
    assert first.low <= place <= first.high
    assert first.text in result.summary()


def test_data_that_fit_need_few_resamples_and_get_no_advice():
    done = []
    fit = lcd.fit_log_concave(np.random.default_rng(0).normal(size=1000))
    result = lcd.check(fit, rng=0, progress=lambda count, _: done.append(count))
    assert result.pvalue > 0.05
    assert done[-1] <= 100
    assert result.findings == result.advice == []


def test_workers_do_not_change_the_result():
    fit = lcd.fit_log_concave(np.random.default_rng(3).laplace(size=80))
    assert lcd.check(fit, rng=1).pvalue == lcd.check(fit, rng=1, workers=2).pvalue


@pytest.mark.slow
def test_advice_was_tried():
    rng = np.random.default_rng(0)
    x = some(rng, 0.1, rng.lognormal(size=500), 0)
    advice = checked(x).advice[0]
    assert advice.text.startswith("Set the heap at 0 aside, then take the logarithm")
    assert advice.fits[""].log_likelihood == pytest.approx(
        lcd.fit_log_concave(np.log(x[x > 0])).log_likelihood
    )


@pytest.mark.slow
def test_a_logarithm_that_does_not_help_is_not_advised():
    rng = np.random.default_rng(0)
    result = checked(some(rng, 0.5, rng.normal(10, 1, 400), rng.normal(16, 1, 400)))
    assert result.findings
    assert not any("logarithm" in advice.text for advice in result.advice)


def test_rounding_errors_do_not_change_the_verdict():
    rng = np.random.default_rng(0)
    start = rng.uniform(10, 100, 300).round(1)
    x = (start + rng.normal(2, 0.1, 300)).round(1) - start
    assert len(set(x)) > 2 * len(set(x.round(1)))
    assert checked(x).pvalue == pytest.approx(checked(x.round(1)).pvalue, abs=0.05)
    noisy, clean = (lcd.log_concavity_test(each, n_resamples=99, rng=0).pvalue for each in (x, x.round(1)))
    assert noisy == pytest.approx(clean, abs=0.05)
    assert noisy > 0.05


def test_significant_digits_are_told_from_a_lattice():
    x = np.array([float(f"{value:.1e}") for value in np.random.default_rng(0).exponential(size=100)])
    sample = sample_of(Observations.exact(x))
    low, high = Rounding.for_cells(sample, 100 * sample.weights).around(np.array([0.23, 1.0, -2.3]))
    assert (low, high) == (pytest.approx([0.225, 0.995, -2.35]), pytest.approx([0.235, 1.05, -2.25]))
    assert checked(x).pvalue > 0.05
    assert checked(2.54 * x).pvalue > 0.05


def test_a_heap_at_the_edge_of_a_small_sample_is_found():
    rng = np.random.default_rng(0)
    assert checked(np.r_[np.zeros(10), rng.gamma(2, size=90)]).findings[0].kind == "heap"


def right_censored(x, rng):
    end = rng.uniform(0, 3, len(x))
    return np.minimum(x, end), np.where(x <= end, x, np.inf)


def inspected(x, rng):
    time = rng.uniform(0, 3, len(x))
    return np.where(x <= time, 0, time), np.where(x <= time, time, np.inf)


DESIGNS = {
    "right": right_censored,
    "whole units": lambda x, rng: tuple(np.ceil(8 * end) for end in right_censored(x, rng)),
    "below, from zero": lambda x, rng: (np.where(x < 0.3, 0, x), np.maximum(x, 0.3)),
    "below, from −∞": lambda x, rng: (np.where(x < 0.3, -np.inf, x), np.maximum(x, 0.3)),
    "bins": lambda x, rng: (np.floor(4 * x) / 4, np.floor(4 * x + 1) / 4),
    "one inspection": inspected,
}


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.slow
def test_censored_rows_are_tested_where_their_censoring_can_be_repeated(design):
    rng = np.random.default_rng(2)
    two = some(rng, 0.5, rng.normal(0.5, 0.1, 400), rng.normal(2.2, 0.1, 400))
    good, bad = (
        lcd.check(lcd.fit_censored(*DESIGNS[design](x, rng)), n_resamples=29, rng=0)
        for x in (rng.weibull(2, 400), two)
    )
    assert good.pvalue > 0.05 >= bad.pvalue
    assert bad.findings[0].low < 2.5 * (8 if design == "whole units" else 1)


@pytest.mark.slow
def test_a_plateau_is_answered_by_a_cure_fraction():
    rng = np.random.default_rng(0)
    rows = right_censored(some(rng, 0.4, 0.6 * rng.weibull(3, 200), np.inf), rng)
    result = lcd.check(lcd.fit_censored(*rows), n_resamples=29, rng=0)
    (advice,) = (each for each in result.advice if "Estimate a cure fraction (cure=True)" in each.text)
    assert advice.fits[""].cure == pytest.approx(0.4, abs=0.1)


def test_overlapping_intervals_get_a_statement():
    rows = lcd.example("breast_cosmesis")
    result = lcd.check(lcd.fit_censored(rows["left"], rows["right"]))
    assert result.pvalue is None
    assert "no test" in result.summary()
    assert "overlapping intervals" in result.summary()


def test_signal_share_and_rates_are_those_of_the_mixture():
    rng = np.random.default_rng(0)
    fit = lcd.fit_gaussian_ratio(some(rng, 0.1, rng.normal(size=20_000), rng.normal(3.5, 1, 20_000)))
    x = np.array([0, 2, 2.5, 3, 4])
    null = 0.9 * stats.norm.pdf(x)
    assert fit.signal_share == pytest.approx(0.1, abs=0.015)
    assert fit.local_fdr(x) == pytest.approx(null / (null + 0.1 * stats.norm.pdf(x, 3.5)), abs=0.06)
    assert np.isscalar(fit.local_fdr(1))
    gamma = lcd.fit_gamma_ratio(rng.chisquare(1, 5000), shape=0.5, rate=0.5)
    assert 0 <= gamma.signal_share < 0.03


@pytest.mark.slow
@pytest.mark.parametrize(
    ("x", "options", "right"),
    [
        (stats.norm(0.3, 2), {}, {"loc": 0.3, "scale": 2}),
        (stats.norm(1, 1), {}, {"loc": 1, "scale": 1}),
        (stats.chi2(1, 0, 3), {"shape": 0.5, "rate": 0.5}, {"shape": 0.5, "rate": 1 / 6}),
    ],
)
def test_a_wrong_reference_is_found_and_replaced(x, options, right):
    function = lcd.fit_gamma_ratio if options else lcd.fit_gaussian_ratio
    result = lcd.check(function(x.rvs(2000, 0), **options), n_resamples=19, rng=0)
    assert [finding.kind for finding in result.findings] == ["reference"]
    assert result.advice[0].fits[""]._solution.model.defining(
        result.advice[0].fits[""]._solution.options
    ) == pytest.approx(right, rel=0.15, abs=0.1 * (not options))


def test_rounded_gamma_data_with_zeros_pass():
    x = np.random.default_rng(0).chisquare(1, 300).round(1)
    assert checked(x, function=lcd.fit_gamma_ratio, shape=0.5, rate=0.5).findings == []


def test_signal_is_not_taken_for_a_wrong_reference():
    rng = np.random.default_rng(0)
    x = some(rng, 0.1, rng.normal(size=2000), rng.normal(3, 1, 2000))
    assert lcd.check(lcd.fit_gaussian_ratio(x), n_resamples=19, rng=0).findings == []


@pytest.mark.slow
def test_the_command_splits_by_a_group_column(tmp_path, capsys):
    rng = np.random.default_rng(0)
    sex = rng.choice(["f", "m"], 300)
    heights = rng.normal(size=300) + 5 * (sex == "m")
    path = tmp_path / "people.csv"
    path.write_text(
        "height,sex\n" + "".join(f"{x:.3f},{label}\n" for x, label in zip(heights, sex, strict=True))
    )
    assert main(["check", str(path), "--json", "--resamples", "99"]) == 0
    report = json.loads(capsys.readouterr().out)
    assert report["pvalue"] <= 0.05
    assert report["findings"][0]["low"] < 2.5 < report["findings"][0]["high"]
    assert report["advice"][0]["text"].startswith("Split by 'sex'")
    assert report["reading"]["rows_used"] == 300


@pytest.mark.slow
@pytest.mark.parametrize("shape", ["exponential", "laplace", "uniform"])
def test_false_alarms_are_rare_on_the_border(shape):
    rng = np.random.default_rng(0)
    alarms = sum(
        lcd.check(lcd.fit_log_concave(getattr(rng, shape)(size=60)), n_resamples=59, rng=rng).pvalue <= 0.05
        for _ in range(100)
    )
    assert alarms <= 9  # a true rate of 4% exceeds this once in 150 times


def test_two_heaps_share_one_hint_and_one_step():
    result = checked(np.r_[np.random.default_rng(0).gamma(3, 20, 300), [0] * 40, [100] * 30])
    assert [finding.kind for finding in result.findings] == ["heap", "heap"]
    assert result.summary().count("It may be a code") == 1
    assert result.advice[0].text.startswith("Set the heaps at 0 and 100 aside: ")


def test_a_pvalue_above_the_tally_is_explained():
    result = checked(np.random.default_rng(3).gumbel(size=50))
    worse, drawn = (int(re.search(words, result.summary())[1]) for words in (r"(\d+) fitted", r"Of (\d+)"))
    assert result.pvalue > (worse + 1) / (drawn + 1)
    assert "with a safety margin" in result.summary()
