"""Shape-constrained density estimation that you can watch."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING, Any

from .fits.censored import fit_censored
from .fits.log_concave import fit_log_concave
from .fits.notes import ConvergenceWarning, NotUniqueWarning
from .fits.ratio import fit_gamma_ratio, fit_gaussian_ratio
from .fits.storage import load_fit
from .fits.turnbull import turnbull
from .inference.bands import bootstrap
from .inference.roc import roc_curve
from .inference.shape import log_concavity_test
from .inference.tail_inflation import tail_inflation_test
from .inference.two_sample import two_sample_test

if TYPE_CHECKING:
    from .widgets.explorer import Explorer

__all__ = [
    "ConvergenceWarning",
    "NotUniqueWarning",
    "bootstrap",
    "example",
    "explore",
    "fit_censored",
    "fit_gamma_ratio",
    "fit_gaussian_ratio",
    "fit_log_concave",
    "load_fit",
    "log_concavity_test",
    "roc_curve",
    "save_handout",
    "tail_inflation_test",
    "turnbull",
    "two_sample_test",
]


def explore(data: Any = None, *, link: str = "") -> Explorer:
    """The dashboard, on an array, a Series, a DataFrame, a path or a fit, or else on a bundled example.

    `link` sets its controls, as in "example=gumbel25&method=icma&step=4". The result's `step` can be read
    and set, and its `fit` is the fit on screen.
    """
    from .widgets.explorer import Explorer  # Bokeh and ipywidgets load only now

    return Explorer(data, link=link)


def save_handout(run: Any, path: str | os.PathLike[str]) -> None:
    """Write an explorer's current run, or a fit's, as one HTML file that needs no Python and no network."""
    from .fits.storage import write_atomically
    from .widgets.explorer import Explorer
    from .widgets.exports import page

    write_atomically(path, page((run if isinstance(run, Explorer) else Explorer(run))._run))


def example(name: str) -> dict[str, Any]:
    """The columns of a bundled data set. The dashboard and the manual give its credit."""
    from .data import bundled

    return bundled.columns(name)
