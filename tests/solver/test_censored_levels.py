"""Large censored fits start from merged rows, and end where the plain run does."""

import numpy as np
import pytest

import lcd_widgets as lcd
from lcd_widgets.fits.fit import solution_of
from lcd_widgets.progress import checkpoint
from lcd_widgets.solver.censored import accelerated, coarse
from lcd_widgets.solver.censored.expectation import Expectation
from lcd_widgets.solver.censored.rows import Rows


def sample(scheme, n=5000, cured=0.0, seed=0):
    rng = np.random.default_rng(seed)
    x = np.where(rng.random(n) < cured, np.inf, rng.gamma(3, size=n))
    limit = rng.uniform(0, 10, n)
    before, after = rng.exponential(size=(2, n))
    left, right = {
        "right": (x, x),
        "once": (np.full(n, -np.inf), limit),
        "intervals": (np.maximum(x - before, 0), x + after),
    }[scheme]
    return np.where(x <= limit, left, limit), np.where(x <= limit, right, np.inf)


@pytest.mark.parametrize("cure", [False, True, 0.2])
@pytest.mark.parametrize("scheme", ["right", "once", "intervals"])
@pytest.mark.slow
def test_the_coarse_start_leads_as_high_as_the_plain_run(scheme, cure, monkeypatch):
    left, right = sample(scheme, cured=0.25 if cure else 0)
    fit = lcd.fit_censored(left, right, cure=cure, trace=True)
    monkeypatch.setattr(accelerated, "MANY_ROWS", len(left))
    plain = lcd.fit_censored(left, right, cure=cure, trace=True)
    assert fit.converged
    assert fit.log_likelihood >= plain.log_likelihood - 1e-7
    assert plain.trace[0].objective < plain.log_likelihood - 1e-2
    assert fit.trace[0].objective > plain.log_likelihood - 1e-3


def test_the_steps_are_on_the_rows_themselves_and_tracing_changes_nothing():
    left, right = sample("intervals")
    traced = solution_of(lcd.fit_censored(left, right, trace=True))
    assert traced.spline == solution_of(lcd.fit_censored(left, right)).spline
    objectives = [Expectation(traced.data, step.spline, 0.0).objective for step in traced.steps]
    assert [step.objective for step in traced.steps] == pytest.approx(objectives, abs=1e-12)
    assert np.diff(objectives).min() > -1e-12


@pytest.mark.parametrize("scheme", ["right", "once", "intervals"])
def test_merging_keeps_the_outermost_ends_and_the_mean_of_each_kind(scheme):
    left, right = sample(scheme)
    rows = Rows(left + 1e6, right + 1e6, np.random.default_rng(1).lognormal(size=len(left)))
    merged = coarse.coarsened(rows, coarse.LEAST_FINENESS)
    assert len(merged) < len(rows) / 8

    def summary(left, right, weights):
        for kind in (
            left == right,
            right == np.inf,
            left == -np.inf,
            (left < right) & (right - left < np.inf),
        ):
            for ends in (left[kind], right[kind]):
                if len(ends) and np.isfinite(ends[0]):
                    yield ends.min(), ends.max(), weights[kind] @ (ends - 1e6)

    for ours, theirs in zip(summary(*merged.columns()), summary(*rows.columns()), strict=True):
        assert ours == (*theirs[:2], pytest.approx(theirs[2], abs=1e-9))


def test_the_softened_start_finds_a_higher_maximum_further_out(monkeypatch):
    left, right = sample("once", 3000, cured=0.4, seed=20)  # found by a search of seeds
    fit = lcd.fit_censored(left, right, cure=True)
    monkeypatch.setattr(accelerated, "softened_start", lambda setting, spline: None)
    abrupt = lcd.fit_censored(left, right, cure=True)
    assert abrupt.converged
    assert fit.support()[1] > abrupt.support()[1]
    assert fit.log_likelihood > abrupt.log_likelihood + 1e-5


def test_a_large_likelihood_can_be_cancelled_midway():
    left, right = sample("intervals", 20_000)
    solution = solution_of(lcd.fit_censored(left, right))

    def cancel():
        raise KeyboardInterrupt

    token = checkpoint.set(cancel)
    try:
        with pytest.raises(KeyboardInterrupt):
            Expectation(solution.data, solution.spline, 0.0)
    finally:
        checkpoint.reset(token)
