"""The check and its advice, for data that entered late, were rounded, or lie within bounds."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

import lcd_widgets as lcd
from lcd_widgets.fits.fit import solution_of
from lcd_widgets.fits.laws import SplineLaw
from lcd_widgets.inference.diagnosis import values
from lcd_widgets.inference.diagnosis.advice import Remedy, remedies
from lcd_widgets.inference.diagnosis.classes import Classes
from lcd_widgets.inference.diagnosis.evidence import Finding
from lcd_widgets.inference.diagnosis.follow_up import follow_up_of
from lcd_widgets.inference.models import censored
from lcd_widgets.observations.observations import Observations
from lcd_widgets.plots.checking.verdict import Checking, Choices
from lcd_widgets.solver.spline import Spline

EXPONENTIAL = SplineLaw(Spline([0.0, 1.0], [0.0, -1.0], (False, True)))


def checked(fit, n_resamples=19):
    return lcd.check(fit, n_resamples=n_resamples, rng=0)


def design_of(*data, **facts):
    return follow_up_of(solution_of(lcd.fit_censored(*data, **facts)).observations)


def entrants(x, rng, latest=1.0):
    entry = rng.uniform(0, latest, len(x))
    return x[x > entry], entry[x > entry]


def two_groups(rng, n):
    return rng.choice([0.7, 1.9], n) + rng.normal(0, 0.15, n)


def up(x):
    return np.ceil(4 * x) / 4


def test_a_simulated_row_keeps_its_entry_and_is_drawn_beyond_it():
    rng = np.random.default_rng(0)
    entry = rng.uniform(0, 3, 1000)
    drawn = design_of(entry + rng.gamma(3, size=1000), entry=entry).drawn(EXPONENTIAL, 1000, rng)
    assert np.array_equal(np.sort(drawn.entry), np.sort(entry))
    assert stats.kstest(drawn.left - drawn.entry, "expon").pvalue > 0.01  # it has no memory


def test_late_entrants_are_followed_as_long_as_in_the_data():
    rng = np.random.default_rng(0)
    entry, wait = rng.uniform(0, 3, 1000), rng.exponential(size=1000)
    design = design_of(entry + np.minimum(wait, 1), event=wait <= 1, entry=entry)
    drawn = design.drawn(EXPONENTIAL, 1000, rng)
    still_open = drawn.right == np.inf
    assert (drawn.left - drawn.entry)[still_open] == pytest.approx(1, abs=0.05)
    assert stats.binomtest(int(drawn.weights @ still_open), 1000, np.exp(-1)).pvalue > 0.01


@pytest.mark.parametrize(("way", "rounding"), [("up", np.ceil), ("down", np.floor), ("nearest", np.round)])
def test_draws_are_rounded_as_the_data_were(way, rounding):
    rng = np.random.default_rng(0)
    x = rng.exponential(3, 200)
    _, stated = values.on_stated_grid(solution_of(lcd.fit_censored(rounding(x), rounded=way)).observations)
    assert stated.onto_values(x) == pytest.approx(rounding(x))
    low, high = design_of(rounding(x), entry=0 * x, rounded=way).classes.around(x)
    assert np.array([low, high]) == pytest.approx(np.array(stated.around(rounding(x))))
    assert rounding((low + high) / 2) == pytest.approx(rounding(x))


def test_classes_fill_an_empty_stretch_and_may_not_overlap():
    never = np.full(3, -np.inf)
    classes = Classes.of(np.array([-np.inf, 1, 5]), np.array([1.0, 2, 6]), never)
    low, high = classes.around(np.array([-7, 2, 3.5, 8.2]))
    assert (low.tolist(), high.tolist()) == ([-np.inf, 1, 3, 8], [1, 2, 4, 9])
    assert Classes.of(np.array([0.0, 1, 5]), np.array([1.5, 2, 6]), never) is None


def test_the_expected_events_are_the_hazard_times_the_rows_at_risk():
    entry, time, event = np.array([0, 0, 1.5, 2.5]), np.array([1.0, 2, 3, 4]), np.array([1, 0, 1, 1])
    design = design_of(time, event=event, entry=entry)
    tally = design.tally(design.prepared(), stats.expon())
    at_risk = [np.sum((entry < end) & (end <= time)) for end in tally.places[2:]]
    assert 4 * tally.expected[1:] == pytest.approx(at_risk * stats.expon.cdf(np.diff(tally.places[1:])))
    assert tally.places[1:][tally.observed > 0].tolist() == [1, 3, 4]


def test_refits_have_the_entries_and_the_bounds(monkeypatch):
    rng = np.random.default_rng(0)
    x, entry = entrants(rng.uniform(0, 2, 60), rng)
    given = []
    monkeypatch.setattr(
        censored, "fit_censored", lambda each, cure: given.append(each) or lcd.fit_censored(each)
    )
    checked(lcd.fit_censored(np.minimum(x, entry + 1), event=x < entry + 1, entry=entry, bounds=(0, 2)), 3)
    assert len(given) == 4
    for each in given:
        assert np.array_equal(np.sort(each.entry), np.sort(entry))
        assert each.bounds == (0, 2)
        assert each.left.max() < 2


def test_values_are_drawn_within_the_bounds():
    x = stats.norm(0.5, 0.15).ppf(np.arange(0.5, 200) / 200)

    def support(**facts):
        solution = solution_of(lcd.fit_log_concave(x, **facts))
        source, _ = values.by_concave_fits(solution, values.cells_of(solution.data, None), None, 200)
        assert source.measure.log_total == pytest.approx(0, abs=1e-12)
        return source.support()

    assert support() == (-np.inf, np.inf)
    assert support(bounds=(0, 1)) == (0, 1)
    assert support(bounds=(0, None)) == (0, np.inf)


RECORDS = {
    "entry": lambda x, entry, limit: {"left": x, "entry": entry},
    "entry, censored": lambda x, entry, limit: {
        "left": np.minimum(x, limit),
        "event": x <= limit,
        "entry": entry,
    },
    "entry, classes": lambda x, entry, limit: {"left": up(x) - 0.25, "right": up(x), "entry": entry},
    "entry, tied": lambda x, entry, limit: {"left": up(x), "entry": up(entry)},
    "entry, rounded": lambda x, entry, limit: {"left": up(x), "entry": entry, "rounded": "up"},
    "rounded": lambda x, entry, limit: {"left": up(x), "rounded": "up"},
    "rounded, censored": lambda x, entry, limit: {
        "left": up(np.minimum(x, limit)),
        "event": x <= limit,
        "rounded": "up",
    },
    "rounded, below a limit": lambda x, entry, limit: {
        "left": np.where(x < 0.4, -np.inf, up(x)),
        "right": np.where(x < 0.4, 0.4, up(x)),
        "rounded": "up",
    },
    "bounds, censored": lambda x, entry, limit: {
        "left": np.minimum(x, limit),
        "event": x <= limit,
        "bounds": (0, 5),
    },
}


@pytest.mark.slow
@pytest.mark.parametrize("record", RECORDS)
def test_two_groups_are_found_and_one_passes(record):
    rng = np.random.default_rng(0)

    def result(x):
        x, entry = entrants(x, rng, 1.0 if "entry" in record else 0.0)
        return checked(lcd.fit_censored(**RECORDS[record](x, entry, entry + rng.uniform(1, 3, len(x)))))

    good, bad = result(rng.weibull(2, 300)), result(two_groups(rng, 300))
    assert good.pvalue > 0.05 >= bad.pvalue
    assert any(each.low < 1.5 and each.high > 0.6 for each in bad.findings)


@pytest.mark.slow
@pytest.mark.parametrize("way", ["up", "down"])
def test_the_end_of_a_study_on_the_grid_is_no_finding(way):
    x = np.random.default_rng(0).exponential(8, 5000)
    times = {"up": np.ceil, "down": np.floor}[way](np.minimum(x, 6))
    assert checked(lcd.fit_censored(times, event=x < 6, rounded=way)).findings == []


@pytest.mark.slow
def test_entries_that_were_rounded_up_too_are_no_finding():
    rng = np.random.default_rng(0)
    x, entry = entrants(rng.exponential(size=3000), rng)
    result = checked(lcd.fit_censored(up(x), entry=up(entry), rounded="up"))
    assert result.findings == []
    assert "entries are taken as rounded too" in result.summary()


def test_the_summary_says_whose_law_it_is():
    rng = np.random.default_rng(0)
    entry = np.r_[60, rng.uniform(60, 70, 39)]
    fit = lcd.fit_censored(entry + rng.gamma(3, size=40), entry=entry)
    assert "the law is that of those who reached 60" in checked(fit, 3).summary()


def test_a_coarse_grid_is_named_until_the_rounding_is_stated():
    x = np.ceil(np.random.default_rng(0).exponential(4, 1000))
    fit = lcd.fit_log_concave(x)
    result = checked(fit)
    assert "rounded=" in result.summary()
    for page in (Checking(fit), Checking(fit, result=result)):
        assert "rounded=" in page._verdict(Choices()).text
    summary = checked(lcd.fit_censored(x, rounded="up")).summary()
    assert "rounded=" not in summary
    assert "Rounded: up, in steps of 1." in summary


def test_what_cannot_be_simulated_is_refused_with_the_reason():
    rng = np.random.default_rng(0)
    x = rng.gamma(3, size=40)
    off_grid = checked(lcd.fit_censored(x, rounded="nearest", resolution=1))
    overlapping = checked(lcd.fit_censored(x, x + 1, entry=x / 2))
    assert off_grid.pvalue is overlapping.pvalue is None
    assert "do not lie on one grid with steps of 1" in off_grid.summary()
    assert "overlapping intervals" in overlapping.summary()
    assert "those who reached" in overlapping.summary()


def test_the_logarithm_takes_entries_cells_and_bounds_along():
    recorded = Observations(
        np.array([2.0, 4, 5]),
        np.array([2, 4, np.inf]),
        entry=np.array([0, 3.5, 1]),
        rounded="up",
        resolution=1.0,
        bounds=(0.0, 9.0),
    )
    after = Remedy(logarithm=True).applied(recorded)
    assert np.exp(after.left) == pytest.approx([1, 3.5, 4.5])
    assert np.exp(after.right) == pytest.approx([2, 4, np.inf])
    assert np.exp(after.entry) == pytest.approx([1e-3, 3.5, 1])
    assert (after.bounds, after.rounded) == ((-np.inf, np.log(9)), None)
    assert Remedy(logarithm=True).applied(replace(recorded, entry=None)).entry is None


def test_a_model_that_cannot_take_the_bounds_is_not_tried():
    x = np.random.default_rng(0).standard_t(3, 100)
    found = [Finding(2, 3, "", "heavy tail"), Finding(0, 1, "", "second group")]

    def models(**facts):
        tried = remedies(solution_of(lcd.fit_log_concave(x, **facts)), found, {}, Remedy(), [])
        return {each.model.name for each in tried if each.model}

    assert models() == {"gaussian-ratio", "mixture"}
    assert models(bounds=(-50, 50)) == {"mixture"}


def arguments_in(advice):
    return re.search(r"\((?:with )?(.*)\): the check", advice.text)[1]


@pytest.mark.slow
def test_the_advice_to_estimate_cure_repeats_the_facts_and_runs():
    rng = np.random.default_rng(0)
    x, entry = entrants(np.where(rng.random(300) < 0.4, np.inf, rng.weibull(3, 300)), rng)
    limit = entry + rng.uniform(1, 4, len(x))
    time, event = up(np.minimum(x, limit)), x <= limit
    result = checked(lcd.fit_censored(time, event=event, entry=entry, rounded="up"), 29)
    (advice,) = (each for each in result.advice if "cure=True" in each.text)
    names = {"lcd": lcd, "time": time, "event": event, "entry": entry}
    again = eval(f"lcd.fit_censored(time, event=event, {arguments_in(advice)})", names)
    assert again.log_likelihood == pytest.approx(advice.fits[""].log_likelihood)
    assert again.cure == pytest.approx(0.4, abs=0.1)


@pytest.mark.slow
def test_the_advice_to_take_logarithms_repeats_the_facts_and_runs():
    rng = np.random.default_rng(0)
    x, entry = entrants(rng.lognormal(0, 1.5, 500), rng)
    entry[:50] = 0
    result = checked(lcd.fit_censored(x, entry=entry, bounds=(0, 1000)), 29)
    (advice,) = (each for each in result.advice if "logarithm" in each.text)
    again = eval(
        f"lcd.fit_censored(np.log(x), {arguments_in(advice)})", {"lcd": lcd, "np": np, "x": x, "entry": entry}
    )
    assert again.log_likelihood == pytest.approx(advice.fits[""].log_likelihood)
    assert "bounds=(None, 6.9" in advice.text


@pytest.mark.slow
def test_the_logarithm_of_rounded_and_censored_times_can_be_advised():
    rng = np.random.default_rng(0)
    x, limit = rng.lognormal(0, 1.2, 400), rng.uniform(0, 20, 400)
    result = checked(lcd.fit_censored(up(np.minimum(x, limit)), event=x <= limit, rounded="up"), 29)
    (advice,) = (each for each in result.advice if "logarithm of the ends of each value's cell" in each.text)
    assert advice.fits[""].cdf([-1, 0, 1]) == pytest.approx(stats.norm(0, 1.2).cdf([-1, 0, 1]), abs=0.06)
