"""The survival curve of the estimate that assumes no shape."""

from __future__ import annotations

import numpy as np

from ...fits.turnbull import Turnbull, name_of, turnbull
from ...observations.observations import Observations
from . import thinning
from .scene import Layers, Range


def steps_of(estimate: Turnbull, span: Range) -> Layers:
    """Its staircase, and the boxes inside which it is not determined."""
    kept = thinning.evenly(len(estimate.mass), 400)
    after = 1 - estimate.mass.cumsum()[kept]
    left, right = np.clip(estimate.left[kept], *span), np.clip(estimate.right[kept], *span)
    finite = np.isfinite(estimate.right[kept])
    x, y = (
        thinning.staircase(right[finite], after[finite], 1.0)
        if finite.any()
        else (np.array([span[0]]), np.ones(1))
    )
    wide = finite & (left < right)
    # The data do not say where the mass beyond the last censored time lies, so the staircase ends there.
    end = span[1] if finite[-1] else left[-1]
    return {
        "unconstrained": (np.r_[span[0], x, end], np.r_[1.0, y, y[-1]]),
        "undetermined": (left[wide], right[wide], after[wide], after[wide] + estimate.mass[kept][wide]),
    }


def survival_steps(observations: Observations, span: Range) -> tuple[str, Layers]:
    """Its name and its layers."""
    estimate = turnbull(observations)
    return name_of(estimate), steps_of(estimate, span)
