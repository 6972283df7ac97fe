import json
import os
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import lcd_widgets as lcd

X, INF = np.array([0.3, 0.9, 1.0, 1.4, 2.2, 2.3, 6.0]), np.inf
LEFT, RIGHT = [-INF, 1, 2, 2, 3, 5], [1, 1, 3, 4, INF, INF]
KINDS = {
    "log_concave": lambda: lcd.fit_log_concave(X, [1, 2, 3, 1, 1, 2, 1], method="textbook", trace=True),
    "binned": lambda: lcd.fit_log_concave(X, X**0.5, grid=5),
    "smoothed": lambda: lcd.fit_log_concave(X).smoothed(),
    "gaussian_ratio": lambda: lcd.fit_gaussian_ratio(X, loc=1, scale=0.8),
    "gamma_ratio": lambda: lcd.fit_gamma_ratio([0, *X], shape=0.5, rate=2),
    "censored": lambda: lcd.fit_censored(LEFT, RIGHT, pseudo_weight=0.01),
    "cure": lambda: lcd.fit_censored(LEFT, RIGHT, cure=True, trace=True),
    "fixed_cure": lambda: lcd.fit_censored(LEFT, RIGHT, cure=0.3, method="em"),
}
SAVED = Path(__file__).parents[1] / "saved"  # as written by each released format; never write them again


def behaviour(fit):
    t = np.linspace(-1, 8, 19)
    return np.r_[fit.logpdf(t), fit.cdf(t), fit.ppf([0.1, 0.5]), fit.mean(), fit.rvs(3, rng=0)]


@pytest.mark.parametrize("kind", KINDS)
def test_a_fit_comes_back_exactly(kind, tmp_path):
    fit = KINDS[kind]()
    fit.save(tmp_path / "fit.json")
    json.loads((tmp_path / "fit.json").read_text(), parse_constant=pytest.fail)
    loaded = lcd.load_fit(tmp_path / "fit.json")
    assert (type(loaded), repr(loaded)) == (type(fit), repr(fit))
    assert_array_equal(behaviour(loaded), behaviour(fit))
    loaded.save(tmp_path / "again.json")
    assert (tmp_path / "again.json").read_text() == (tmp_path / "fit.json").read_text()


@pytest.mark.parametrize("kind", KINDS)
def test_files_of_version_one_open(kind):
    loaded = lcd.load_fit(SAVED / "1" / f"{kind}.json")
    assert_allclose(behaviour(loaded), behaviour(KINDS[kind]()), atol=1e-3)
    assert lcd.explore(loaded).fit.converged


def test_a_saved_mixture_opens():
    loaded = lcd.load_fit(SAVED / "1-mixture" / "mixture.json")
    assert loaded.proportions == pytest.approx([0.542, 0.458], abs=0.001)
    assert loaded.components[1].mean() > 6
    assert lcd.explore(loaded).fit.converged


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[:200], "not valid JSON"),
        (lambda text: "[1, 2]", "not a fit"),
        (lambda text: text.replace('"version": 1', '"version": 3'), "version 3, by a newer"),
        (lambda text: text.replace('"steps"', '"stops"'), "'steps' is missing"),
        (lambda text: text.replace('"x": [0.3', '"x": [0.4'), "do not give its likelihood"),
        (lambda text: text.replace('"x": [0.3', '"x": [null'), "damaged"),
        (lambda text: text.replace('"textbook"', '"__import__"'), "method is unknown"),
    ],
)
def test_a_damaged_or_newer_file_is_refused(damage, cause, tmp_path):
    (tmp_path / "fit.json").write_text(damage((SAVED / "1" / "log_concave.json").read_text()))
    with pytest.raises(ValueError, match=cause):
        lcd.load_fit(tmp_path / "fit.json")


def test_a_failed_save_leaves_the_old_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "fit.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"No space.*fit\.json"):
        KINDS["binned"]().save(tmp_path / "fit.json")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
