"""A heap at an extreme is probably a limit, and a mixture names its heap."""

import numpy as np
import pytest

import lcd_widgets as lcd
from lcd_widgets.inference.diagnosis.advice import remedy_of
from lcd_widgets.inference.resampling import replicates
from lcd_widgets.notes import collected
from lcd_widgets.widgets.tab_switching import CHECK
from lcd_widgets.widgets.tabs import exports

X = np.random.default_rng(0).normal(25, 6, 200)
CAPPED = np.minimum(X, 30)
LOG_NORMAL = np.random.default_rng(0).lognormal(0, 1.5, 200)


def checked(fit):
    return lcd.check(fit, n_resamples=99, rng=0)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("x", "facts", "words"),
    [
        (CAPPED, {"bounds": (0, None)}, "30 as right-censored"),
        (CAPPED.round(1), {"rounded": "nearest"}, "30 as right-censored"),
        (np.maximum(X, 20), {}, "20 as left-censored"),
        (np.clip(X, 20, 30), {}, "(that or less) and that at 30 as right-censored"),
        (np.maximum(LOG_NORMAL, 0.4), {}, "left-censored (that or less), then take the logarithm"),
        (np.r_[CAPPED, [0] * 30], {}, "at 0 aside, then treat the heap at 30"),
    ],
)
def test_censoring_comes_first_with_code_that_runs(x, facts, words):
    result = checked((lcd.fit_censored if "rounded" in facts else lcd.fit_log_concave)(x, **facts))
    advice, names = result.advice[0], {"x": x, "np": np, "lcd": lcd}
    assert words in advice.text
    assert remedy_of(advice).code in result.summary()
    exec(remedy_of(advice).code, names)
    assert names["fit"].log_likelihood == pytest.approx(advice.fits[""].log_likelihood)


@pytest.mark.slow
def test_zeros_may_be_real():
    result = checked(lcd.fit_log_concave(np.maximum(X - 20, 0)))
    assert "real zeros" in result.findings[0].text
    assert result.advice[0].text.startswith("Set the heap at 0 aside")
    assert "left-censored" in result.advice[-1].text


@pytest.mark.slow
def test_a_heap_inside_the_data_or_on_a_bound_is_no_limit():
    for fit in lcd.fit_log_concave(np.r_[X, [27] * 40]), lcd.fit_log_concave(CAPPED, bounds=(0, 30)):
        summary = checked(fit).summary()
        assert "A heap" in summary
        assert "censored" not in summary


@pytest.mark.slow
def test_the_button_refits_as_censored_and_keeps_the_facts(monkeypatch):
    monkeypatch.setattr(replicates, "PAGE_RESAMPLES", 99)
    explorer = lcd.explore(CAPPED, bounds=(0, None), link="tab=check")
    explorer._fitter.worker.wait()
    tab = explorer._tabs.analyses[CHECK]
    tab.wait()
    tab.next_step.buttons.children[0].click()
    explorer._fitter.worker.wait()
    expected = lcd.fit_censored(CAPPED, event=CAPPED < 30, bounds=(0, None))
    assert explorer.fit.log_likelihood == pytest.approx(expected.log_likelihood)
    assert "0 to ∞" in explorer.fit.summary()
    names = {}
    exec(exports.code(explorer._fitter.run), names)
    assert names["fit"].log_likelihood == pytest.approx(expected.log_likelihood)
    explorer.close()


@pytest.mark.parametrize("seed", range(4))
def test_a_mixture_names_its_heap(seed):
    with collected() as notes:
        fit = lcd.fit_mixture(np.r_[np.zeros(60), np.random.default_rng(seed).gamma(2, size=140)])
    for text in " ".join(notes), fit.summary():
        assert "heap at 0: 60 values (30%)" in text
        assert "overlap" not in text


def test_rounding_is_no_heap_for_a_mixture():
    with collected() as notes:
        lcd.fit_mixture(X.round())
    assert "heap" not in " ".join(notes)
