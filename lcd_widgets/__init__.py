"""Shape-constrained density estimation that you can watch.

The ``fit_*`` functions return distributions in the manner of `scipy.stats`, and `explore` opens the
dashboard. Input that has no answer raises a `ValueError` that names the cause.
"""

from __future__ import annotations

import datetime
import os
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from .fits import notebook_display as _shown
from .fits.censored import CensoredFit, fit_censored
from .fits.fit import Fit, SmoothedFit, Step
from .fits.loading import load_fit
from .fits.log_concave import LogConcaveFit, fit_log_concave
from .fits.mixture import MixtureFit, fit_mixture
from .fits.ratio import GammaRatioFit, GaussianRatioFit, RatioFit, fit_gamma_ratio, fit_gaussian_ratio
from .fits.turnbull import Turnbull, turnbull
from .inference.bootstrap import Bootstrap, bootstrap
from .inference.check import Check, check
from .inference.comparison.compare import Comparison, compare
from .inference.comparison.roc import RocBootstrap, RocCurve, roc_curve
from .inference.comparison.two_sample import TwoSampleResult, two_sample_test
from .inference.confidence import confidence_interval
from .inference.diagnosis.advice import Advice
from .inference.diagnosis.evidence import Finding
from .inference.diagnosis.log_concavity import log_concavity_test
from .inference.diagnosis.tail_inflation import tail_inflation_test
from .inference.intervals.bootstrap_bands import Interval
from .inference.resampling.replicates import MonteCarloResult
from .notes import ConvergenceWarning, NotUniqueWarning, ReadingWarning
from .version import __version__ as __version__

if TYPE_CHECKING:
    from .plots.showing.plot import Plot
    from .widgets.explorer import Explorer

__all__ = [
    "Advice",
    "Bootstrap",
    "CensoredFit",
    "Check",
    "Comparison",
    "ConvergenceWarning",
    "Finding",
    "Fit",
    "GammaRatioFit",
    "GaussianRatioFit",
    "Interval",
    "LogConcaveFit",
    "MixtureFit",
    "MonteCarloResult",
    "NotUniqueWarning",
    "RatioFit",
    "ReadingWarning",
    "RocBootstrap",
    "RocCurve",
    "SmoothedFit",
    "Step",
    "Turnbull",
    "TwoSampleResult",
    "bootstrap",
    "check",
    "compare",
    "confidence_interval",
    "example",
    "explore",
    "fit_censored",
    "fit_gamma_ratio",
    "fit_gaussian_ratio",
    "fit_log_concave",
    "fit_mixture",
    "load_fit",
    "log_concavity_test",
    "plot",
    "roc_curve",
    "save_handout",
    "tail_inflation_test",
    "turnbull",
    "two_sample_test",
]


def __getattr__(name: str) -> Any:
    """`Explorer` and `Plot` are public too, but load Bokeh, so they wait until they are asked for."""
    if name == "Plot":
        from .plots.showing.plot import Plot

        return Plot
    if name == "Explorer":
        from .widgets.explorer import Explorer

        return Explorer
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def _card(result: Any) -> str:
    from .plots.showing.cards import card  # the views load only when a notebook asks for a picture

    return card(result)


_shown.as_html = _card


def plot(
    result: Any,
    kind: str | None = None,
    *,
    band: bool = False,
    figure: Any = None,
    label: str | None = None,
    ax: Any = None,
) -> Plot:
    """Draw one figure of a result, with its data. As a cell's last line, it shows itself.

    Parameters
    ----------
    result : Fit, SmoothedFit, Turnbull, Check, Comparison, MonteCarloResult or RocCurve
        What to draw. A check is drawn as its fit, with the findings marked.
    kind : str, optional
        For a fit: "density", "log-density", "cdf", "survival", "hazard", "qq" or "H"; for a ratio fit also
        "log-ratio" and "fdr"; for a check also "test". Names such as "pdf", "logpdf" and "sf" work too.
        The default is what suits the result.
    band : bool, default False
        Add the pointwise 95% band of `confidence_interval`. Where none holds, a `ValueError` says why.
    figure : bokeh.plotting.figure, optional
        Draw into this one, in a new colour. If it is another plot's `figure`, that plot's kind is the default.
    label : str, optional
        The curve's name in the legend.
    ax : matplotlib.axes.Axes, optional
        Draw on these axes instead, in the current style and the next colour of their cycle. A title, labels
        and limits that they have stay. If they hold another result, its kind is the default.

    Returns
    -------
    Plot
        Its `figure` is the Bokeh figure, or with `ax` Matplotlib's. Its `save` writes PDF, SVG, PNG or HTML.

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> fit = lcd.fit_log_concave(lcd.example("gumbel25")["x"])
    >>> first = lcd.plot(fit, "cdf", band=True)
    >>> both = lcd.plot(fit.smoothed(), figure=first.figure)
    >>> both.figure.title.text = "Plain and smoothed"
    >>> both.save("cdf.html")
    """
    from .plots.showing.plot import plot_of  # Bokeh or Matplotlib loads only now

    return plot_of(result, kind, band, figure, label, ax)


def explore(
    data: Any = None,
    *,
    link: str = "",
    show: Sequence[str] = (),
    column: str | int | None = None,
    left: str | int | None = None,
    right: str | int | None = None,
    time: str | int | None = None,
    event: str | int | None = None,
    kind: str | int | None = None,
    kind_codes: str | Mapping[str, str | float | Sequence[str | float]] | None = None,
    positive: str | int | None = None,
    tested: str | int | None = None,
    event_count: str | int | None = None,
    censored_count: str | int | None = None,
    start: str | int | None = None,
    end: str | int | None = None,
    until: str | datetime.date | None = None,
    dates: str | None = None,
    below: str | int | None = None,
    limit: str | float | None = None,
    weights: str | int | None = None,
    group: str | int | None = None,
    level: str | float | None = None,
    versus: str | float | None = None,
    event_value: str | float | Sequence[str | float] | None = None,
    unmarked: str | None = None,
    open_left: str | None = None,
    missing: str | float | Sequence[float] | None = None,
    skip: str | int | Sequence[int] | None = None,
    entry: str | int | None = None,
    rounded: str | None = None,
    resolution: float | None = None,
    bounds: tuple[float | None, float | None] | None = None,
    lower_bound: float | None = None,
    upper_bound: float | None = None,
    weighting: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    header: bool | None = None,
) -> Explorer:
    """Open the dashboard. As a cell's last line, the result shows itself.

    Parameters
    ----------
    data : array_like, Series, DataFrame, dict, path or Fit, optional
        What to fit. Without it, the dashboard opens at the first step of a teaching example.
    link : str, optional
        Sets the controls, in the words of a link's query: "example=gumbel25&method=icma&step=4". With
        "view=all", a run is shown in four panels instead of one large figure.
    show : sequence of str, optional
        Gives the compact form, which has only these views and controls, and opens at step 0 unless the link
        has a step. "calm" is the large figure with its companion, as in ``["calm", "method"]``. Or pick views,
        for a panel each: "curve", "slope", "density", "log_density", "cdf", "gap", "closeup", "plane", "kinks"
        (the bends), "objective" (the score), "distance", "gain", "log_gain", "rows", "spread", "survival" and
        "race"; those that the model lacks are left out. A control is named by its key in a link, such as
        "method", "seed" or "mode", and "iteration" is the one that opens an M-step.
    column, left, right, time, event : str or int, optional
        The columns of the sample, by name or by position from 1: one of values, an interval's two ends, or a
        time and an event flag. These keywords and those below match the flags of ``lcd-widgets fit``. Unless
        the sample is named, all columns are guessed.
    kind : str or int, optional
        The column that says exact, left, right or interval. It goes with `time`, or with `left` and `right`.
    kind_codes : dict or str, optional
        What that column has in place of those words: ``{"right": 0, "exact": 1}`` or "right=0,exact=1".
    positive, tested : str or int, optional
        For rows that were inspected once, at `time`: the column that says whether the event had happened by
        then. With `tested`, the two columns count those who were positive and those who were inspected.
    event_count, censored_count : str or int, optional
        The columns of a life table that count the events and the censored at each `time`.
    start, end : str or int, optional
        Two columns of dates, which give a time in days. They go with `event`, or with `until`.
    until : date or str, optional
        The closing date, such as "2022-09-30", on which the rows with a blank `end` are censored.
    dates : {"day-first", "month-first"}, optional
        How to read a date such as 03/02/2021, if its column does not settle that.
    below, limit : str or number, optional
        The column that marks values that are only detection limits; and the limit for cells such as "ND",
        as a number or a column.
    weights, group : str or int, optional
        The column of weights or counts, and that of groups.
    level, versus : str or number, optional
        The one group to fit; and the second sample, which is another group or, without groups, a column.
    event_value : str, number or list, optional
        What means an event in the column `event` or `positive`.
    unmarked : {"kept", "missing"}, optional
        What becomes of blank rows, if `event` marks only some.
    open_left : {"zero", "infinite"}, optional
        What an open left end means.
    missing, skip : number, list or "none", optional
        Numbers that stand for a missing value; and rows to leave out, numbered as in the preview.
    entry : str or int, optional
        The column that says when each row came under observation.
    rounded, resolution, bounds : optional
        As in `fit_censored`, for any data. A fit keeps its own, unless these replace them.
    lower_bound, upper_bound : float, optional
        The two ends of `bounds`, one at a time.
    weighting : {"counts", "survey"}, optional
        What whole weights are. Survey weights are divided by their sum, and so give Kish's effective size.
    sheet, encoding, separator, decimal : str, optional
        How a file is written. `decimal` is "point" or "comma".
    header : bool, optional
        Whether a file's first row has the names of the columns.

    Returns
    -------
    Explorer
        A widget. Its `fit` is the fit on screen, and its `step` can be read and set.

    Warns
    -----
    ReadingWarning
        For each doubt about how to read the table, with the keywords that settle it. Also if the data have
        no fit until a control is changed, so that the dashboard opens on an example.

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> explorer = lcd.explore(link="example=gumbel25")
    >>> explorer.step = 1
    >>> explorer.fit.trace[explorer.step].kind
    'add'
    >>> lcd.explore(link="example=gumbel25", show=["curve", "gain", "method"]).step
    0
    >>> trial = {"t": [3, 5, 8, 9, 14], "e": [1, 0, 1, 1, 0]}
    >>> lcd.explore(trial, time="t", event="e", event_value=1).fit.n
    5
    """
    arguments = dict(locals())
    from .widgets.explorer import Explorer, warn_of_doubts  # Bokeh and ipywidgets load only now
    from .widgets.panels.table_choices import FACT_KEYWORDS, KEYWORDS

    reading = {name: arguments[name] for name in (*KEYWORDS, *FACT_KEYWORDS)}
    explorer = Explorer(data, link=link, show=show, reading=reading)
    warn_of_doubts(explorer)
    return explorer


def save_handout(run: Any, path: str | os.PathLike[str]) -> None:
    """Write a run as one HTML file, which steps through it with no Python and no network.

    Parameters
    ----------
    run : Explorer or Fit
        An explorer, whose current run is taken, or anything else that `explore` takes.
    path : str or path-like
        The file, of about 2 MB. It shows the data, thinned if they are many.

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> lcd.save_handout(lcd.explore(link="example=gumbel25"), "gumbel.html")
    """
    from .fits.saving import write_atomically
    from .widgets.explorer import explorer_of, handout_of, warn_of_doubts

    explorer = explorer_of(run)
    warn_of_doubts(explorer)
    write_atomically(path, handout_of(explorer))


def example(name: str) -> dict[str, Any]:
    """Load a bundled data set. The dashboard and the manual give its credit.

    Parameters
    ----------
    name : str
        Such as "reliability", "gumbel25", "leukemia_z" or "ovarian". The error for an unknown name lists all.

    Returns
    -------
    dict of str to ndarray
        The columns: "x" and perhaps "group", or "left", "right" and perhaps "entry" for censored data.

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> len(lcd.example("reliability")["x"])
    786
    """
    from .data import bundled

    return bundled.columns(name)
