"""The censored likelihood can have two local maxima, and the start on the narrowest support finds the higher."""

import numpy as np
import pytest
from scipy.integrate import quad

import lcd_widgets as lcd
from lcd_widgets.solver.censored import accelerated

# Found by a search of random rows. With cure, (8, ∞) can be explained by a long support or by cure alone.
LEFT = [-2.0, 8.0, 1.0, 0.0, 2.0, 5.0, 1.0]
RIGHT = [np.inf, np.inf, 12.0, 19.0, 2.0, 5.0, 11.0]


def log_likelihood(density, support, cure):
    """By quadrature of the density, with none of the solver's integrals."""
    low, high = support

    def mass(left, right):
        left, right = max(left, low), min(right, high)
        return quad(density, left, right, epsabs=1e-12)[0] if left < right else 0.0

    assert mass(low, high) + cure == pytest.approx(1, abs=1e-8)
    chances = [
        density(left) if left == right else mass(left, right) + (cure if right == np.inf else 0.0)
        for left, right in zip(LEFT, RIGHT, strict=True)
    ]
    return np.log(chances).mean()


def test_the_second_start_finds_the_higher_maximum():
    fit = lcd.fit_censored(LEFT, RIGHT, cure=True, trace=True)
    reached = log_likelihood(fit.pdf, fit.support(), fit.cure)
    # In closed form: uniform on [2, 5] with cure q has the likelihood q·(1 − q)³·((1 − q)/3)², largest at q = 1/6.
    assert reached == pytest.approx(np.log(1 / 6 * (5 / 6) ** 5 / 9) / 7, abs=1e-8)
    assert fit.log_likelihood == pytest.approx(reached, abs=1e-8)
    assert fit.support() == (2, 5)
    assert [step.kind for step in fit.trace][-2:] == ["restart", "optimal"]


def test_the_first_start_alone_converges_to_a_lower_maximum(monkeypatch):
    """If this fails, the rows no longer need the second start, and the test above needs new ones."""
    both = lcd.fit_censored(LEFT, RIGHT, cure=True)
    monkeypatch.setattr(accelerated, "narrow_start", lambda setting, wide: None)
    first = lcd.fit_censored(LEFT, RIGHT, cure=True)
    assert first.converged
    assert log_likelihood(first.pdf, first.support(), first.cure) < both.log_likelihood - 0.04
