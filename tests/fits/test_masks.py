"""Whatever takes points keeps their mask, and never looks under it."""

from functools import cache, partial

import numpy as np
import pytest

import lcd_widgets as lcd

X = np.random.default_rng(0).normal(0.4, 1, 40)
MASK = np.array([[False, True], [True, False]])
CURVES = ("pdf", "logpdf", "cdf", "sf", "logcdf", "logsf", "hazard", "ppf", "isf", "restricted_mean")


@cache
def methods():
    fit, ratio, roc = lcd.fit_log_concave(X), lcd.fit_gaussian_ratio(X), lcd.roc_curve(X, X + 1)
    censored, estimate = lcd.fit_censored(X, event=X < 1), lcd.turnbull(X, event=X < 1)
    resamples = lcd.bootstrap(fit, n_resamples=5, rng=0)
    return [
        *(getattr(each, name) for each in (fit, fit.smoothed(), ratio, censored) for name in CURVES),
        *(fit.interval, fit.integrated_cdf, fit.knot_gain, ratio.log_ratio, ratio.local_fdr),
        *(censored.cure_profile, estimate.sf, estimate.cdf, estimate.restricted_mean),
        *(roc, roc.bootstrap(n_resamples=5, rng=0).band),
        *(partial(resamples.band, name) for name in ("pdf", "sf", "ppf")),
        *(partial(lcd.confidence_interval, fit, name) for name in ("pdf", "cdf", "sf", "ppf")),
        partial(lcd.confidence_interval, censored, "restricted_mean"),
    ]


def arrays_in(result):
    return result if isinstance(result, tuple) else (result,)


@pytest.mark.parametrize("hidden", [-999.0, np.inf, "missing"])
def test_the_mask_is_kept(hidden):
    cells = np.array([[0.1, hidden], [hidden, 0.2]], dtype=object if isinstance(hidden, str) else float)
    for method in methods():
        results = arrays_in(method(np.ma.array(cells, mask=MASK)))
        for result, plain in zip(results, arrays_in(method([0.1, 0.2])), strict=True):
            assert np.array_equal(result.mask, MASK), method
            assert result.compressed() == pytest.approx(plain), method


def test_all_may_be_masked():
    for method in methods():
        assert all(each is np.ma.masked for each in arrays_in(method(np.ma.masked))), method
        assert all(each.mask.all() for each in arrays_in(method(np.ma.masked_all(2)))), method


def test_masked_durations():
    fit = lcd.fit_log_concave(np.array([1, 2, 4, 7], "m8[D]"))
    with pytest.warns(lcd.ReadingWarning, match="taken in days"):
        result = fit.cdf(np.ma.array(np.array([48, 5], "m8[h]"), mask=[False, True]))
    assert result.tolist() == [fit.cdf(2), None]


def test_posteriors():
    fit = lcd.fit_mixture(np.r_[X, X + 9])
    result = fit.posterior(np.ma.array([[0.1, np.inf], [-999, 9]], mask=MASK))
    assert np.array_equal(result.mask, np.stack([MASK, MASK], axis=-1))
    assert result[~MASK].tolist() == fit.posterior([0.1, 9]).tolist()
    assert fit.posterior(np.ma.masked).mask.all()
