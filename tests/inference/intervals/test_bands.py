import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from oracles import table
from scipy import stats

import lcd_widgets as lcd


def test_the_band_of_the_cdf_has_about_the_binomial_width():
    fit = lcd.fit_log_concave(stats.norm.ppf((np.arange(400) + 0.5) / 400))
    fits = lcd.bootstrap(fit, n_resamples=399, rng=0)
    low, high = fits.band("cdf", 0)
    assert 0.7 < (high - low) / (2 * 1.96 * 0.5 / 20) < 1.1
    assert_allclose(fits.band("sf", 0), (1 - high, 1 - low))
    for curve, x in (("pdf", [-1, 1]), ("hazard", [-1, 1]), ("ppf", [0.1, 0.5])):
        wide, narrow = fits.band(curve, x), fits.band(curve, x, 0.5)
        assert np.all(np.diff([wide.low, narrow.low, narrow.high, wide.high], axis=0) > 0)
        assert np.all((wide.low < getattr(fit, curve)(x)) & (getattr(fit, curve)(x) < wide.high))


@pytest.mark.slow
def test_the_cure_interval_is_near_greenwoods():
    data = table("ovarian")
    fit = lcd.fit_censored(data["left"], data["right"], cure=True)
    fits = lcd.bootstrap(fit, n_resamples=99, rng=0, workers=2)
    assert_allclose(fits.cure_interval(), 0.4967 + 1.96 * 0.105 * np.array([-1, 1]), atol=0.08)
    assert fits.band("ppf", 0.5).high == np.inf


@pytest.mark.filterwarnings("ignore:The bootstrap's intervals are too narrow")
def test_tiny_samples_and_any_workers():
    fit = lcd.fit_log_concave([0, 1, 3])
    alone, shared = (lcd.bootstrap(fit, n_resamples=40, rng=3, workers=workers) for workers in (1, map))
    assert_array_equal(alone.band("pdf", [0.5, 2]), shared.band("pdf", [0.5, 2]))
    with pytest.raises(ValueError, match="confidence_level"):
        alone.band("pdf", 1, 95)
