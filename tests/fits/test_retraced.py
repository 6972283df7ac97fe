"""A fit can be run again for its steps, and stays the fit that it was."""

import numpy as np
import pytest

import lcd_widgets as lcd
from lcd_widgets.fits.fit import solution_of

RNG = np.random.default_rng(0)
X, SHARES = RNG.gamma(3, size=300), RNG.uniform(0.1, 1, size=300)
FITS = {
    "grid": lambda: lcd.fit_log_concave(X, grid=13),
    "fractional weights": lambda: lcd.fit_log_concave(X, SHARES, method="textbook"),
    "gaussian": lambda: lcd.fit_gaussian_ratio(X, SHARES, loc=3),
    "gamma": lambda: lcd.fit_gamma_ratio(X, shape=2),
    "censored": lambda: lcd.fit_censored(np.floor(X), np.where(X > 5, np.inf, np.ceil(X)), SHARES, cure=0.05),
}


@pytest.mark.parametrize("saved", [False, True])
@pytest.mark.parametrize("name", FITS)
def test_a_retraced_fit_is_the_same_fit_with_its_steps(name, saved, tmp_path):
    fit = FITS[name]()
    if saved:
        fit.save(tmp_path / "fit.json")
        fit = lcd.load_fit(tmp_path / "fit.json")
    again = solution_of(fit).retraced()
    assert type(again) is type(fit)
    assert (again.n, again.log_likelihood) == (fit.n, fit.log_likelihood)
    assert solution_of(again).options == solution_of(fit).options
    assert fit.trace is None
    assert len(again.trace) > 1
