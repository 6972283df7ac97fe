"""The names by which a user asks for a view."""

from __future__ import annotations

import re
from collections.abc import Collection

# By the views' names. The first spelling is the one that an error offers.
SPELLINGS = {
    "pdf": ("density",),
    "logpdf": ("log-density",),
    "cdf": ("cdf", "distribution", "distribution function", "ecdf"),
    "sf": ("survival", "survival function", "survivor"),
    "hazard": ("hazard", "hazard rate"),
    "qq": ("qq", "qq plot", "quantile-quantile"),
    "knot_gain": ("H", "H(t)", "gain"),
    "log_ratio": ("log-ratio", "theta", "θ"),
    "fdr": ("fdr", "local fdr"),
    "evidence": ("test", "null", "null distribution"),
    "roc": ("roc", "roc curve"),
}


def spelled(view: str) -> str:
    return SPELLINGS.get(view, (view,))[0]


def chosen(kind: str | None, views: Collection[str], usual: str) -> str:
    """The view that `kind` names, whatever its capitals, spaces and dashes."""
    if kind is None:
        return usual
    for view in views:
        if _letters(str(kind)) in map(_letters, (view, *SPELLINGS.get(view, ()))):
            return view
    offered = ", ".join(repr(spelled(view)) for view in views)
    raise ValueError(f"This result has no plot of the kind {kind!r}. It has {offered}.")


def _letters(name: str) -> str:
    return re.sub(r"[\W_]", "", name.lower())
