"""The files that a user takes away from a comparison of two samples."""

from __future__ import annotations

import numpy as np

from ..inference.resampling import resamples_for
from ..plots.checking.comparing import Comparison
from .exports import IMPORTS, as_csv, literal


def both_curves(comparison: Comparison) -> str:
    pooled, fits = np.concatenate(comparison.pair.values), comparison.pair.fits
    columns = {"x": (x := np.linspace(pooled.min(), pooled.max(), 501))}
    for name, fit in zip(comparison.names, fits, strict=True):
        columns |= {f"pdf of {name}": fit.pdf(x), f"cdf of {name}": fit.cdf(x)}
    return as_csv(columns)


def roc(comparison: Comparison) -> str:
    rates = np.linspace(0, 1, 501)
    return as_csv(
        {"false positive rate": rates, "true positive rate": comparison.pair.true_positive_rate(rates)}
    )


def comparison_code(comparison: Comparison) -> str:
    count, smooth = resamples_for(sum(map(len, comparison.pair.values))), comparison.pair.smooth
    return "\n".join(
        [
            IMPORTS,
            *(
                f"{name} = {literal(column)}"
                for name, column in zip("xy", comparison.pair.values, strict=True)
            ),
            f"\nprint(lcd.two_sample_test(x, y, smooth={smooth}, n_resamples={count}, rng=0))",
            f"print(lcd.roc_curve(x, y, smooth={smooth}))\n",
        ]
    )
