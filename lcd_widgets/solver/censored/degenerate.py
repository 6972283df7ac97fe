"""Censored data for which there is no estimate, or one that the data barely determine.

The cases are those of Theorem 2.1 and Lemmas 3.1 to 3.3 of Dümbgen, Rufibach and Schuhmacher (2014). We add
a fixed cure fraction to Lemma 3.2, and one case that only rows open to the left can produce.
"""

from __future__ import annotations

import math

import numpy as np
from scipy.special import xlogy

from ..spline import Spline
from .expectation import Cure
from .rows import Rows

# All of these are chosen.
NEGLIGIBLE_MASS = 1e-12  # what rounding may leave of a mass that should be zero
LONGEST = 4  # in units of the rows' scale: bounds a uniform estimate that the rows leave free
TIE = 1e-10  # a log-likelihood this near to that of escaped mass does not beat it


def require_estimate(rows: Rows, cure: Cure) -> None:
    """Refuse rows whose likelihood is unbounded (Theorem 2.1, Lemmas 3.2 and 3.3), or constant."""
    if len(rows.ends) == 0:
        raise ValueError("Every row runs from −∞ to ∞, so the data say nothing. Give some rows a finite end.")
    if (
        not cure
        and rows.latest_start in rows.left[rows.weights < 0]
        and rows.latest_start in rows.exact.points
    ):
        raise ValueError(
            f"No estimate exists: the last event, at {rows.latest_start:g}, came at the very moment of its "
            "entry, so an ever higher hazard there is ever more likely. If the times are rounded, say so with "
            "rounded=."
        )
    rows = rows.seen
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
    low, high = rows.latest_start, rows.earliest_end
    finite = 1 - (cure or 0)
    if low > high or (
        low == high and rows.late
    ):  # with late entries, the shape before that point matters too
        return None
    if low < high:  # Lemma 3.1: any density on the common part gives every row probability one
        reason = f"every row contains ({low:g}, {high:g}]"
        if high == np.inf:
            reason = f"every row is right-censored, which says only that the values lie beyond {low:g}"
        return _linear(rows, low, high, finite), reason
    # Lemma 3.2: the rows meet in one point, and only the mass on either side of it matters.
    below = rows.weights[rows.right == low].sum()
    beyond = rows.left == low
    bounded = rows.weights[beyond & (rows.right < np.inf)].sum()
    unbounded = rows.weights[beyond].sum() - bounded
    # The mass p to the left maximises below·log p + bounded·log(finite − p) + unbounded·log(1 − p).
    # It is the smaller root of a quadratic, in the form that does not cancel. Without cure it is (3.1).
    total = below + bounded + unbounded
    linear = below * (1 + finite) + bounded + unbounded * finite
    mass = 2 * below * finite / (linear + math.sqrt(max(linear**2 - 4 * total * below * finite, 0)))
    room_left = low - rows.left[rows.left < low].max()
    room_right = rows.right[rows.right > low].min() - low
    if cure is None and room_right == np.inf:
        finite = mass
    rest = max(finite - mass, 0) if finite - mass > NEGLIGIBLE_MASS else 0.0
    length = min(room_left / mass, room_right / rest if rest else np.inf, LONGEST * rows.scale)
    reason = f"the rows say only how much probability lies on either side of {low:g}"
    start = max(low - mass * length, low - room_left)
    stop = min(low + rest * length, low + room_right)
    return _linear(rows, start, stop, finite), reason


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
    escaped = xlogy(before, share) + xlogy(after, 1 - share)  # the log-likelihood in that limit
    if likelihood <= escaped + TIE * rows.information and share < 1 - cure:
        raise ValueError(
            "No estimate exists: every row is open on one side, and values are no more often found below late "
            "limits than below early ones. An ever wider density, whose mass escapes to ±∞, is ever more likely. "
            "If the values cannot be negative, use 0 for left instead of −∞."
        )
