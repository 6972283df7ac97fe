"""What the evidence says about a fit, in plain words: a heading, a text, and whether it is a warning."""

from __future__ import annotations

import numpy as np

from ...fits.censored import CensoredFit
from ...fits.fit import Fit
from ...fits.ratio import RatioFit
from ...fits.turnbull import Turnbull
from ...inference.resampling import MonteCarloResult
from ..drawing.words import amount, percent
from .evidence import LEVEL, tally


def verdict(fit: Fit, test: MonteCarloResult | None) -> tuple[str, str, bool]:
    if isinstance(fit, CensoredFit):
        return _censored(fit)
    if test is None:
        return (
            "No verdict yet",
            "It needs the test, which compares your data with many simulated samples.",
            False,
        )
    rejected = test.pvalue <= LEVEL
    if isinstance(fit, RatioFit):
        found = (
            f"The likelihood ratio statistic is {amount(test.statistic, 3)}; "
            f"{tally(test, 'samples from the reference')}."
        )
        if rejected:
            return (
                "The data depart from the reference",
                f"{found} Inflated tails would do this, and so would a wrongly chosen reference.",
                True,
            )
        return (
            "No evidence of tail inflation",
            f"{found} That does not show there is none: a rare or weak signal can hide among {fit.n:,.0f} values.",
            False,
        )
    found = f"The fit lacks {percent(test.statistic)} of the data's variance; {tally(test, 'log-concave samples')}."
    if rejected:
        return (
            "Log-concavity is not plausible",
            f"{found} Look for a second mode, a heavy tail or outliers: the fit hides them.",
            True,
        )
    return (
        "No evidence against log-concavity",
        f"{found} That does not prove it: with {fit.n:,.0f} values, a mild departure would go unnoticed.",
        False,
    )


def _censored(fit: CensoredFit) -> tuple[str, str, bool]:
    free = Turnbull(fit._rows)
    ends = free.right[np.isfinite(free.right)]
    gap = np.abs(fit.sf(ends) - free.sf(ends)).max(initial=0.0)
    text = (
        f"There is no test of the shape for censored data. The fit's survival curve is within {amount(gap)} of the "
        f"{free._name} estimate, which assumes no shape; a long stretch on one side of it is a warning. "
    )
    return "Judge the shape by eye", text + fit._cure_caveat, bool(fit._cure_caveat)
