"""Is a log-concave density plausible for these values?"""

from __future__ import annotations

from typing import Any

import numpy as np

from ....inference import alternatives
from ....inference.resampling import MonteCarloResult, resamples_for
from ....inference.shape import log_concavity_test
from ...checking import evidence
from ...checking.check import Choices, SampleChecking, Verdict, yardstick
from ...drawing import thinning
from ...drawing.scene import Layers
from ...drawing.words import percent


class LogConcaveChecking(SampleChecking):
    has_choices = True
    drawn, statistic = "log-concave samples", "share of the variance that the fit lacks"

    def _test(self, columns: tuple[Any, ...], progress: Any) -> MonteCarloResult:
        x, weights = columns
        return log_concavity_test(
            x, weights=weights, n_resamples=resamples_for(self.fit.n), rng=0, progress=progress
        )

    def _alternatives(self, choices: Choices) -> Layers:
        sample, x = self.solution.data, self.grid
        layers: dict[str, Any] = {}
        if choices.kernel and choices.smoothing:
            bins = thinning.landmarks(sample, 2000)
            density = alternatives.kernel_estimate(sample, self.fit.n, x, choices.smoothing, bins)
            layers |= {
                "pdf_kernel": (x, density),
                "logpdf_kernel": (x, np.log(density + 1e-30 * density.max())),
            }
        if choices.normal:
            layers |= yardstick(alternatives.normal_fit(sample), x)
        return layers

    def _judge(self, test: MonteCarloResult) -> Verdict:
        found = f"The fit lacks {percent(test.statistic)} of the data's variance; {evidence.tally(test, self.drawn)}."
        if test.pvalue <= evidence.LEVEL:
            advice = "Look for a second mode, a heavy tail or outliers: the fit hides them."
            return Verdict("Log-concavity is not plausible", f"{found} {advice}", True)
        caution = (
            f"That does not prove it: with {self.fit.n:,.0f} values, a mild departure would go unnoticed."
        )
        return Verdict("No evidence against log-concavity", f"{found} {caution}", False)
