"""Do these values depart from their reference?"""

from __future__ import annotations

from typing import Any

from ....inference import alternatives
from ....inference.resampling import MonteCarloResult, resamples_for
from ....inference.tail_inflation import tail_inflation_test
from ...checking import evidence
from ...checking.check import Choices, SampleChecking, Verdict, yardstick
from ...drawing.scene import Layers
from ...drawing.words import amount


class RatioChecking(SampleChecking):
    drawn, statistic = "samples from the reference", "likelihood ratio statistic"
    labels = tuple((f"{name}_normal", "reference") for name in ("pdf", "logpdf", "cdf", "hazard"))

    def _test(self, columns: tuple[Any, ...], progress: Any) -> MonteCarloResult:
        return tail_inflation_test(
            self.fit, n_resamples=resamples_for(self.fit.n, 300), rng=0, progress=progress
        )

    def _alternatives(self, choices: Choices) -> Layers:
        return yardstick(alternatives.distribution_of(self.solution.reference), self.grid)

    def _judge(self, test: MonteCarloResult) -> Verdict:
        found = f"The likelihood ratio statistic is {amount(test.statistic, 3)}; {evidence.tally(test, self.drawn)}."
        if test.pvalue <= evidence.LEVEL:
            causes = "Inflated tails would do this, and so would a wrongly chosen reference."
            return Verdict("The data depart from the reference", f"{found} {causes}", True)
        caution = f"That does not show there is none: a rare or weak signal can hide among {self.fit.n:,.0f} values."
        return Verdict("No evidence of tail inflation", f"{found} {caution}", False)
