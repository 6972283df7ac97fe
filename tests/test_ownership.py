"""Results own their data: neither the caller's arrays nor those that they hand out can change them."""

import numpy as np
import pytest
from numpy.testing import assert_equal

import lcd_widgets as lcd

SEEDED = {"n_resamples": 3, "rng": 0}
AT = np.linspace(0.5, 6, 7)


def of_fit(fit):
    curves = fit.pdf(AT), fit.knot_gain(AT), lcd.bootstrap(fit, **SEEDED).band("cdf", AT).low
    return [fit.knots, fit.log_likelihood, *curves, *(step.knots.tolist() for step in fit.trace)]


def of_roc(curve):
    band = curve.bootstrap(**SEEDED).band([0.2, 0.5])
    return [curve.area, curve.empirical_area, curve.best_cutoff, *curve.empirical_curve, *band]


def of_test(result):
    return [result.pvalue, result.null_distribution.tolist()]  # a plain record, which its user may sort


RESULTS = {  # how to make one from two columns and weights, and what to ask it
    "fit_log_concave": (lambda x, y, w: lcd.fit_log_concave(x, w, trace=True), of_fit),
    "fit_log_concave, grid": (lambda x, y, w: lcd.fit_log_concave(x, w, grid=x, trace=True), of_fit),
    "fit_gaussian_ratio": (lambda x, y, w: lcd.fit_gaussian_ratio(x, w, loc=2, trace=True), of_fit),
    "fit_gamma_ratio": (lambda x, y, w: lcd.fit_gamma_ratio(x, w, shape=2, trace=True), of_fit),
    "fit_censored": (lambda x, y, w: lcd.fit_censored(x, y, w, trace=True), of_fit),
    "fit_censored, exact": (lambda x, y, w: lcd.fit_censored(x, x, w, trace=True), of_fit),
    "fit_mixture": (
        lambda x, y, w: lcd.fit_mixture(x, w, n_components=1),
        lambda fit: [fit.knots, fit.proportions, fit.posterior(AT), fit.components[0].pdf(AT)],
    ),
    "turnbull": (lcd.turnbull, lambda found: [found.left, found.right, found.mass, found.sf(AT)]),
    "bootstrap": (
        lambda x, y, w: lcd.bootstrap(lcd.fit_log_concave(x, w), **SEEDED),
        lambda fits: [*fits.band("cdf", AT)],
    ),
    "roc_curve": (lambda x, y, w: lcd.roc_curve(x, y, weights=(w, w)), of_roc),
    "two_sample_test": (lambda x, y, w: lcd.two_sample_test(x, y, weights=(w, w), **SEEDED), of_test),
}
WEIGHTS = {
    "none": lambda: None,
    "counts": lambda: 1.0 + np.arange(20) % 3,
    "shares": lambda: np.full(20, 0.05),
}


def arrays(weights):
    x = np.sort(np.random.default_rng(0).gamma(3, size=20))  # in order, so that nothing needs a copy
    return x, x + 1, WEIGHTS[weights]()


def spoil(things):
    for thing in things:
        if isinstance(thing, np.ndarray) and thing.flags.writeable:
            thing.flat = np.arange(thing.size)[::-1] ** 2


@pytest.mark.slow
@pytest.mark.parametrize("weights", WEIGHTS)
@pytest.mark.parametrize("name", RESULTS)
def test_a_result_cannot_be_changed_from_outside(name, weights):
    make, ask = RESULTS[name]
    expected, given = ask(make(*arrays(weights))), arrays(weights)
    result = make(*given)
    assert_equal(given, arrays(weights))
    assert all(array.flags.writeable for array in given if array is not None)
    spoil(given)
    assert_equal(answers := ask(result), expected)
    spoil(answers)
    assert_equal(ask(result), expected)
