"""Log-concave fits without their data or checks, for replicates."""

from __future__ import annotations

from ...fits.laws import SmoothedLaw, SplineLaw
from ...solver.log_concave import setting as log_concave
from ...solver.measures.smoothing import matching_bandwidth
from ...solver.sample import Sample


def concave_law(sample: Sample) -> SplineLaw:
    return SplineLaw(log_concave.best_fit(sample).spline)


def fitted_law(sample: Sample, n: float, smooth: bool) -> SplineLaw | SmoothedLaw:
    law = concave_law(sample)
    return smoothed_to_match(law, sample, n) if smooth else law


def smoothed_to_match(law: SplineLaw, sample: Sample, n: float) -> SmoothedLaw:
    return law.smoothed(matching_bandwidth(sample, n, law.mean_and_variance()[1]))


def unsmoothed(law: SplineLaw | SmoothedLaw) -> SplineLaw:
    return law.plain if isinstance(law, SmoothedLaw) else law
