"""The density ratios. Their check also asks whether the centre of the data matches the reference.

Signal is supposed to lie in the tails, so the centre shows the distribution of the noise: the empirical null
of Efron (JASA 99, 2004). We move and stretch the reference to fit the data's central cells alone.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import minimize
from scipy.special import chdtri, xlogy

from ...fits.ratio import RatioSolution
from ...solver.measures.measure import quietly
from ...solver.spline import Array
from ..diagnosis.advice import Remedy
from ..diagnosis.alternatives import distribution_of
from ..diagnosis.evidence import Effort, Examination, Finding
from .record import Inference

# Signal reaches into the centre too, so a small mismatch is no finding. These are judgements.
SHIFT = 0.3  # in the reference's standard deviations
STRETCH = 1.25  # of a normal reference; the square of it for a gamma one, whose values are squares
RISK = 0.005
REACH = 1.0  # the centre goes this many times the quartiles' distance from the median
CELLS = 12  # in the centre
FEWEST = 30  # observations


class RatioInference(Inference):
    def examine(self, effort: Effort) -> Examination:
        examination = super().examine(effort)
        if not (centre := mismatch(self.solution)):
            return examination
        # A wrong reference disturbs the fit everywhere, so that only a heap is still a finding of its own.
        heaps = [each for each in examination.findings if each.kind == "heap"]
        return examination._replace(findings=[*heaps, _finding(self.solution, centre)])

    def own_remedies(self, findings: list[Finding]) -> list[Remedy]:
        if not (centre := mismatch(self.solution)):
            return []
        aside = self.without_heaps(findings).aside
        return [Remedy(aside, False, self.solution.model, centre.options, "take the empirical reference")]


class Centre(NamedTuple):
    low: float
    high: float
    options: dict[str, Any]  # of the fit function, for the empirical reference


@quietly
def mismatch(solution: RatioSolution) -> Centre | None:
    """None if the reference will do."""
    sample = solution.data
    reference = solution.reference
    lower, median, upper = sample.quantiles(np.array([0.25, 0.5, 0.75])).tolist()
    if solution.size.n < FEWEST or lower == upper:
        return None
    anchored = reference.lower > -np.inf  # then it can be stretched, but not shifted
    low = reference.lower if anchored else median - REACH * (upper - lower)
    high = median + REACH * (upper - lower)
    edges, shares = _cells(sample.points, sample.cdf, np.linspace(low, high, CELLS + 1))
    if anchored:
        shares = np.r_[1 - sample.tail[sample.points.searchsorted(edges[0])], shares]
        edges = np.r_[low, edges]
    plain = distribution_of(reference)
    origin = reference.lower if anchored else reference.mean
    unit = reference.deviation

    def loss(move: Array) -> float:
        """`move` holds the logarithm of the stretch and, unless anchored, the shift in deviations."""
        shift = 0.0 if anchored else move[1] * unit
        masses = np.diff(plain.cdf(origin + (edges - origin - shift) / np.exp(move[0]))) + 1e-300
        return float(-xlogy(shares, masses / masses.sum()).sum())

    log_stretch = np.log((upper - lower) / np.ptp(plain.ppf([0.25, 0.75])))
    start = [log_stretch] if anchored else [log_stretch, (median - origin) / unit]
    # Flat data would call for an endless stretch.
    bounds = [(log_stretch - 1, log_stretch + 1), ((low - origin) / unit, (high - origin) / unit)]
    best = minimize(loss, start, bounds=bounds[: len(start)])
    stretch = float(np.exp(best.x[0]))
    shift = 0.0 if anchored else float(best.x[1] * unit)
    # The share in the centre is evidence too: a reference can be far off, yet just as flat there.
    inside = float(np.ptp(plain.cdf(edges[[0, -1]])))
    gain = 2 * solution.size.n * (loss(0 * best.x) - best.fun)
    clear = gain > chdtri(len(start), RISK) or not 0.5 < inside / shares.sum() < 2
    large = abs(shift) > SHIFT * unit or abs(np.log(stretch)) > np.log(STRETCH) * (1 + anchored)
    return Centre(low, high, solution.moved(shift, stretch)) if clear and large else None


def _cells(points: Array, cdf: Array, wanted: Array) -> tuple[Array, Array]:
    """Edges halfway between neighbouring values, since rounded data would otherwise fill the cells unevenly."""
    after = np.unique(np.clip(points.searchsorted(wanted, "right"), 1, len(points) - 1))
    return (points[after - 1] + points[after]) / 2, np.diff(cdf[after - 1])


def _finding(solution: RatioSolution, centre: Centre) -> Finding:
    empirical = replace(solution, options=centre.options)
    text = (
        f"The centre of the data looks like {empirical.against}, not like the reference {solution.against}. "
        "The share of signal and the false discovery rates assume the reference, and so mislead."
    )
    return Finding(centre.low, centre.high, text, "reference")
