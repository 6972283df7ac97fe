"""Resamples that are fitted in batches give what one fit after another gives."""

import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate

import lcd_widgets as lcd
from lcd_widgets.fits.fit import solution_of
from lcd_widgets.fits.laws import SplineLaw
from lcd_widgets.inference.comparison.area_under_roc import chance_of_order
from lcd_widgets.inference.resampling import refits, replicates
from lcd_widgets.solver.measures.measure import Measure
from lcd_widgets.solver.spline import Spline

X, Y = np.random.default_rng(0).gamma(2, size=(2, 40))
RUNS = {
    "bootstrap": lambda **effort: lcd.bootstrap(lcd.fit_log_concave(X), **effort).band("cdf", X),
    "shape": lambda **effort: lcd.log_concavity_test(X, **effort).null_distribution,
    "two samples": lambda **effort: lcd.two_sample_test(X, Y, **effort).null_distribution,
    "ROC": lambda **effort: lcd.roc_curve(X, Y).bootstrap(**effort).area_interval(),
    "check": lambda **effort: lcd.check(lcd.fit_log_concave(X**4), **effort).pvalue,
}


def generators(seed, count):
    entropy = np.random.default_rng(seed).integers(2**63, size=2).tolist()
    return [np.random.default_rng([*entropy, number]) for number in range(count)]


@pytest.mark.parametrize("name", RUNS)
@pytest.mark.slow
def test_batches_change_neither_results_nor_progress(name, monkeypatch):
    told = []
    alone = RUNS[name](n_resamples=510, rng=1, progress=lambda *counts: told.append(counts))
    assert told == [(done, 510) for done in range(1, 511)]
    with ThreadPoolExecutor(2) as pool:
        assert_array_equal(RUNS[name](n_resamples=510, rng=1, workers=pool.map), alone)
    monkeypatch.setattr("lcd_widgets.solver.log_concave.batch.loop.MOST_POINTS", 0)
    assert_allclose(RUNS[name](n_resamples=510, rng=1), alone, atol=1e-8)


@pytest.mark.parametrize("entropy", [[2**62 + 5, 2**40], [7, 2**32], [0, 2**32 - 1]])
def test_a_replicate_has_the_generator_of_its_seeds(entropy):
    task = replicates.Batched(lambda rngs: [rng.random() for rng in rngs], 2)
    expected = [np.random.default_rng([*entropy, number]).random() for number in range(3)]
    assert replicates._parcel(task, entropy, range(3)) == expected


def test_an_early_stop_comes_within_a_batch():
    task = replicates.Batched(lambda rngs: [rng.random() for rng in rngs], 25)
    results = replicates.replicate(task, 999, 0, 1, None, enough=lambda done: len(done) > 25)
    assert results == [rng.random() for rng in generators(0, 30)]


def test_the_bootstrap_refits_each_multinomial_draw():
    x = np.sort(X)
    draws = [rng.multinomial(40, np.full(40, 1 / 40)) for rng in generators(2, 19)]
    curves = [lcd.fit_log_concave(x, counts).cdf(x) for counts in draws]
    band = lcd.bootstrap(lcd.fit_log_concave(x), n_resamples=19, rng=2).band("cdf", x, 0.9)
    assert_allclose(band, [np.min(curves, axis=0), np.max(curves, axis=0)], atol=1e-8)


@pytest.mark.parametrize("fit", [lcd.fit_log_concave, lcd.fit_gaussian_ratio, lcd.fit_mixture])
def test_draws_are_those_of_the_law(fit):
    law = solution_of(fit(np.r_[X, Y + 9])).law
    assert_allclose(refits.draws(law, 7, generators(0, 3)), [law.draw(7, rng) for rng in generators(0, 3)])


@pytest.mark.parametrize("tails", [(False, False), (True, True)])
@pytest.mark.parametrize("unit", [1e-80, 1.0, 1e80])
def test_draws_come_from_flat_steep_and_endless_pieces(tails, unit):
    spline = Spline([unit * node for node in (0, 1, 3, 4, 900)], [-2, 0, 0, -1e-9, -2000], tails)
    law = SplineLaw(spline.shifted(-Measure(spline).log_total))
    expected = [law.draw(5000, rng) for rng in generators(0, 2)]
    assert_allclose(refits.draws(law, 5000, generators(0, 2)), expected, atol=1e-8 * unit)


def test_variances_are_those_of_the_fits():
    fits = [lcd.fit_log_concave(x) for x in (X, 1e9 + Y, 1e-60 * X, [0, 1], np.append(X, 1e7))]
    found = refits.variances([None, *(solution_of(fit).spline for fit in fits), None])
    assert_allclose(found, [0, *(fit.var() for fit in fits), 0], rtol=1e-9)
    assert_array_equal(refits.variances([None]), [0])


@pytest.mark.parametrize("other", [Y, X, X + 3, X + 100, -X, [1, 2], [0.5, 0.50001, 3, 3.00002]])
@pytest.mark.parametrize("one", [X, [0, 4]])
def test_the_chance_of_order_is_the_integral(one, other):
    first, second = lcd.fit_log_concave(one), lcd.fit_log_concave(other)
    knots = np.clip(np.r_[first.knots, second.knots], *first.support())
    area, _ = integrate.quad(lambda t: first.pdf(t) * second.sf(t), *first.support(), points=knots)
    found = chance_of_order(solution_of(first).spline, solution_of(second).spline)
    assert found == pytest.approx(area, abs=1e-9)


@pytest.mark.slow
def test_a_large_sample_is_resampled_one_at_a_time():
    x = np.random.default_rng(0).normal(size=50_000)
    tracemalloc.start()
    lcd.log_concavity_test(x, n_resamples=30, rng=0)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 30 * x.nbytes


def test_a_far_outlier_does_not_make_the_rest_one_rounded_value():
    assert lcd.log_concavity_test(np.append(X, 1e7), n_resamples=99, rng=0).pvalue == 0.01
