"""The survival curve that assumes no shape, as layers."""

from __future__ import annotations

import numpy as np

from ...fits.turnbull import Turnbull, name_for
from ...solver.censored.rows import Rows
from . import thinning
from .scene import Layers


def survival_steps(rows: Rows, span: tuple[float, float]) -> tuple[str, Layers]:
    """The unconstrained estimate's name, its staircase, and the boxes inside which it is not determined."""
    estimate = Turnbull(rows)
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
    return name_for(rows), {
        "unconstrained": (np.r_[span[0], x, span[1]], np.r_[1.0, y, y[-1]]),
        "undetermined": (left[wide], right[wide], after[wide], after[wide] + estimate.mass[kept][wide]),
    }
