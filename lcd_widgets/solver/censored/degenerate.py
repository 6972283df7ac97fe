"""Censored data for which there is no estimate, or one that the data barely determine.

The cases are those of Theorem 2.1 and Lemmas 3.1 to 3.3 of Dümbgen, Rufibach and Schuhmacher, and the
one that rows open to the left add.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.special import xlogy

from ..spline import Spline
from .expectation import Cure
from .rows import Rows


def require_estimate(rows: Rows, cure: Cure) -> None:
    if len(rows.ends) == 0:
        raise ValueError("Every row runs from −∞ to ∞, so the data say nothing. Give some rows a finite end.")
    if len(rows.exact.points) != 1:
        return
    value = rows.exact.points.item(0)
    contains = (rows.left <= value) & (value <= rows.right)
    if not len(rows.left):
        reason = "it is the only value"
    elif contains.all():
        reason = "every other row contains it or ends at it"
    elif cure != 0 and (contains | (rows.right == np.inf)).all():
        reason = "every other row contains it or may be cured"
    else:
        return
    raise ValueError(
        f"No estimate exists: the data have a single distinct exact value, {value:g}, and {reason}. An ever "
        "narrower spike there is ever more likely. Give that value as an interval, such as its rounding."
    )


def simple_estimate(rows: Rows, cure: Cure) -> tuple[Spline, str] | None:
    """If all rows share a point: one of the many estimates, and the reason why there are many."""
    low, high, finite = rows.latest_start, rows.earliest_end, 1 - (cure or 0)
    if low > high:
        return None
    if low < high:
        reason = f"every row contains ({low:g}, {high:g}]"
        if high == np.inf:
            reason = f"every row is right-censored, which says only that the values lie beyond {low:g}"
        return _linear(rows, low, high, finite), reason
    below = rows.weights[rows.right == low].sum()
    beyond = rows.left == low
    bounded = rows.weights[beyond & (rows.right < np.inf)].sum()
    unbounded = rows.weights[beyond].sum() - bounded
    # The mass p to the left maximises below·log p + bounded·log(finite − p) + unbounded·log(1 − p).
    total, linear = below + bounded + unbounded, below * (1 + finite) + bounded + unbounded * finite
    mass = 2 * below * finite / (linear + math.sqrt(max(linear**2 - 4 * total * below * finite, 0)))
    room = low - rows.left[rows.left < low].max(), rows.right[rows.right > low].min() - low
    if cure is None and room[1] == np.inf:
        finite = mass
    rest = max(finite - mass, 0) if finite - mass > 1e-12 else 0.0
    length = min(room[0] / mass, room[1] / rest if rest else np.inf, 4 * rows.scale)
    reason = f"the rows say only how much probability lies on either side of {low:g}"
    return _linear(
        rows, max(low - mass * length, low - room[0]), min(low + rest * length, low + room[1]), finite
    ), reason


def _linear(rows: Rows, low: float, high: float, mass: float) -> Spline:
    """A uniform density, or an exponential one if an end is infinite."""
    scale = max(float(np.ptp(rows.ends)), rows.scale)
    top = math.log(mass / scale)
    if high == np.inf:
        return Spline([low, low + scale], [top, top - 1], (False, True))
    if low == -np.inf:
        return Spline([high - scale, high], [top - 1, top], (True, False))
    return Spline([float(low), float(high)], [math.log(mass / (high - low))] * 2)


def require_no_escape(rows: Rows, cure: Cure, likelihood: float) -> None:
    """If every row is half-infinite, an estimate has to beat the limit in which all mass has gone to ±∞."""
    early, late = rows.left == -np.inf, rows.right == np.inf
    if len(rows.exact.points) or cure is None or not (early | late).all():
        return
    before, after = rows.weights[early & ~late].sum(), rows.weights[late & ~early].sum()
    share = before / (before + after)
    if likelihood <= xlogy(before, share) + xlogy(after, 1 - share) + 1e-10 and share < 1 - cure:
        raise ValueError(
            "No estimate exists: every row is open on one side, and values are no more often found below late "
            "limits than below early ones. An ever wider density, whose mass escapes to ±∞, is ever more likely. "
            "If the values cannot be negative, use 0 for left instead of −∞."
        )
