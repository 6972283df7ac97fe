"""Rows that came under observation late."""

from itertools import pairwise

import numpy as np
import pytest
from oracles import CASES
from scipy import integrate, optimize, stats

import lcd_widgets as lcd

INF = np.inf
METHODS = ["accelerated", "em"]


def men():
    table = np.genfromtxt(CASES / "channing.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")
    table = table[table["sex"] == "male"]
    return {"left": table["exit"], "event": table["died"], "entry": table["entry"]}


def cohort(seed, kind, n=60):
    """Entries, and a time beyond each, seen as events, at visits, or with some cured."""
    rng = np.random.default_rng(seed)
    law = [stats.weibull_min(2), stats.gamma(3), stats.expon(), stats.lognorm(0.8)][seed % 4]
    entry = rng.uniform(0, law.ppf(0.8), n)
    time = law.isf(rng.random(n) * law.sf(entry))
    if kind == "cure":
        time[rng.random(n) < 0.3] = INF
    stop = entry + rng.exponential(3 * law.std(), n)
    left, right = np.minimum(time, stop), np.where(time <= stop, time, INF)
    if kind == "visits":
        step = law.std() / 2
        left = entry + (left - entry) // step * step
        right = np.where(right < INF, left + step, INF)
    return left, right, entry


def by_quadrature(fit, left, right, entry):
    def mass(low, high):
        edges = np.unique(np.clip([low, *fit.knots, high], *np.clip([low, high], *fit.support())))
        finite = sum(integrate.quad(fit.pdf, a, b)[0] for a, b in pairwise(edges))
        return finite + fit.cure * (high == INF)

    seen = [fit.pdf(a) if a == b else mass(a, b) for a, b in zip(left, right, strict=True)]
    return np.mean(np.log(seen) - np.log([mass(each, INF) for each in entry]))


def best_weibull(left, right, entry):
    """Among those that are log-concave."""
    exact = left == right

    def loss(parameters):
        law = stats.weibull_min(1 + parameters[0] ** 2, scale=np.exp(parameters[1]))
        seen = np.where(exact, law.pdf(left), law.sf(left) - law.sf(right))
        return -np.mean(np.log(seen + 1e-300) - law.logsf(entry))

    return -optimize.minimize(loss, [0.5, 0.5], method="Nelder-Mead", options={"maxfev": 120}).fun


@pytest.mark.parametrize("method", METHODS)
def test_the_men_of_channing_house(method):
    fit = lcd.fit_censored(**men(), method=method)
    assert fit.converged
    assert fit.log_likelihood >= -2.84882  # of a general optimiser on 60 knots
    assert fit.sf([800, 900, 1000, 1100]) == pytest.approx([0.93, 0.64, 0.37, 0.13], abs=0.015)
    assert lcd.fit_censored(**{**men(), "entry": None}).sf(1000) == pytest.approx(0.70, abs=0.01)


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["events", "visits", "cure"])
@pytest.mark.parametrize("seed", range(4))
def test_the_likelihood_is_the_conditional_one_and_beats_a_weibull(seed, kind):
    left, right, entry = cohort(seed, kind, 30)
    fit = lcd.fit_censored(left, right, entry=entry, cure=kind == "cure")
    assert fit.converged
    assert fit.sf(entry.min()) == pytest.approx(1)
    assert fit.log_likelihood == pytest.approx(by_quadrature(fit, left, right, entry), abs=1e-7)
    assert fit.log_likelihood >= best_weibull(left, right, entry)


@pytest.mark.parametrize("cure", [False, True, 0.2])
def test_em_climbs_to_the_same_top(cure):
    left, right, entry = cohort(1, "cure")
    quick, slow = (
        lcd.fit_censored(left, right, entry=entry, cure=cure, method=m, trace=True) for m in METHODS
    )
    assert slow.log_likelihood == pytest.approx(quick.log_likelihood, abs=1e-5)
    assert np.diff([step.objective for step in slow.trace]).min() > -1e-12


def test_entry_before_every_row_changes_nothing():
    left, right, _ = cohort(0, "events")
    fit = lcd.fit_censored(left, right, entry=np.zeros(len(left)))
    assert fit.log_likelihood == pytest.approx(lcd.fit_censored(left, right).log_likelihood, abs=1e-9)


def test_follow_up_that_is_split_in_two_rows_gives_the_same_curve():
    left, right, entry = cohort(2, "events")
    split = (entry + left) / 2
    whole = lcd.fit_censored(left, right, entry=entry)
    parts = lcd.fit_censored([*split, *left], [*split + INF, *right], entry=[*entry, *split])
    assert parts.sf(left) == pytest.approx(whole.sf(left), abs=1e-4)
    assert 2 * parts.log_likelihood == pytest.approx(whole.log_likelihood, abs=1e-8)


def test_counts_are_repeated_rows():
    columns, counts = cohort(3, "visits", 25), np.arange(25) % 4
    left, right, entry = (column.repeat(counts) for column in columns)
    counted = lcd.fit_censored(*columns[:2], counts, entry=columns[2])
    assert counted.log_likelihood == pytest.approx(lcd.fit_censored(left, right, entry=entry).log_likelihood)


def test_a_large_sample_recovers_its_law():
    left, right, entry = cohort(0, "events", 20_000)
    fit = lcd.fit_censored(left, right, entry=entry)
    assert fit.converged
    assert fit.sf([0.5, 1, 2]) == pytest.approx(stats.weibull_min(2).sf([0.5, 1, 2]), abs=0.015)


def test_rare_failures_in_a_fleet_of_mixed_ages_beat_the_exponential():
    time, entry = np.array([120, 340, 610, 870, 700, 1000]), np.array([0, 0, 500, 500, 0, 500])
    counts = np.array([1, 1, 1, 1, 1e6, 1e6])
    fit = lcd.fit_censored(time, event=counts == 1, weights=counts, entry=entry)
    assert fit.converged
    assert fit.n * fit.log_likelihood >= 4 * np.log(4 / (counts @ (time - entry))) - 4


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ([0, 6, 0], r"row 1 .*entry, 6, is not before the row's end, 5"),
        ([0, 0], "unequal lengths"),
        ([0, np.nan, 0], "entry has NaN .* row 1"),
        ([0, 0, 9], "No estimate exists: the last event"),
    ],
)
def test_an_impossible_entry_is_named(entry, message):
    with pytest.raises(ValueError, match=message):
        lcd.fit_censored([3, 5, 9], event=[1, 0, 1], entry=entry)


def test_entries_may_be_durations():
    time, entry = np.array([3, 5, 9, 12], "m8[D]"), np.array([0, 12, 96, 120], "m8[h]")
    plain = lcd.fit_censored([3, 5, 9, 12], entry=[0, 0.5, 4, 5])
    assert lcd.fit_censored(time, entry=entry).log_likelihood == pytest.approx(plain.log_likelihood)


def test_entries_that_were_rounded_up_too_leave_no_bias():
    rng = np.random.default_rng(0)
    entry = rng.uniform(0, 8, 20_000) * (rng.random(20_000) < 0.8)
    fit = lcd.fit_censored(np.ceil(entry + rng.exponential(4, 20_000)), entry=np.ceil(entry), rounded="up")
    assert fit.sf([2, 4, 8]) == pytest.approx(stats.expon(scale=4).sf([2, 4, 8]), abs=0.012)


@pytest.mark.filterwarnings("error:The data contradict")
@pytest.mark.parametrize(("what", "x"), [("sf", 900), ("ppf", 0.5), ("restricted_mean", 1000)])
def test_a_product_limit_curve_that_falls_to_zero_early_contradicts_nothing(what, x):
    fit = lcd.fit_censored(**men())
    low, high = lcd.confidence_interval(fit, what, x)
    assert low < getattr(fit, what)(x) < high
