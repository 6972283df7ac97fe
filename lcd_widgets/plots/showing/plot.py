"""What `plot` returns. Bokeh and Matplotlib each load only when a figure needs them."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from ...fits.saving import write_atomically
from ...notes import warn_caller
from .results import chart_of

PICTURES = (".pdf", ".svg", ".png")
OTHER_PICTURES = (".jpg", ".jpeg", ".eps", ".ps", ".tif", ".tiff", ".gif", ".webp")


class Plot:
    """What `plot` returns. As a cell's last line, it shows its figure as that is then.

    Attributes
    ----------
    figure : bokeh.plotting.figure or matplotlib.figure.Figure
        To restyle, to add to, or to pass to `plot` with another result. It is Matplotlib's if `ax` was given.
    """

    def __init__(self, figure: Any, ax: Any = None) -> None:
        self.figure = figure
        self._ax = ax

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the figure as it is now, with no browser and no display.

        Parameters
        ----------
        path : str or path-like
            Its ending gives the format. A ".pdf", ".svg" or ".png" is 85 mm wide, for one column of a paper,
            unless `ax` was given: then it is the whole figure of those axes. An ".html" file, of under 1 MB,
            needs no Python and no network. Each shows the data, thinned if they are many.
        """
        suffix = Path(path).suffix.lower()
        if suffix in PICTURES:
            write_atomically(path, self._as_bytes(suffix))
        elif self._ax is not None:
            raise ValueError(
                f"A plot on Matplotlib axes is saved as .pdf, .svg or .png, not as {Path(path).name!r}. "
                "Its figure.savefig writes other pictures; for HTML, plot without ax."
            )
        elif suffix in OTHER_PICTURES:
            raise ValueError(
                f"A plot is saved as HTML, PDF, SVG or PNG, not as {suffix}. End the name in .pdf, say."
            )
        else:
            from . import embedding

            write_atomically(path, embedding.page(self.figure))

    def _as_bytes(self, suffix: str) -> bytes:
        from . import paper

        if self._ax is not None:
            return paper.as_bytes(self.figure, suffix)
        from . import canvas

        if missing := canvas.not_followed(self.figure):
            warn_caller(
                f"The picture is saved without Bokeh's {', '.join(missing)}. "
                "Save it as .html, or plot with ax= and add them there.",
                UserWarning,
            )
        return paper.chart_bytes(canvas.chart_in(self.figure), suffix)

    def _repr_html_(self) -> str | None:
        if self._ax is not None:  # Matplotlib shows its own figures
            return None
        from . import embedding

        return embedding.output(self.figure)

    def __repr__(self) -> str:
        title = getattr(self.figure.title, "text", "") if self._ax is None else self._ax.get_title()
        return f"<Plot: {title}>"


def plot_of(
    result: Any, kind: str | None, band: bool, figure: Any, label: str | None, ax: Any = None
) -> Plot:
    if not isinstance(band, bool):
        raise ValueError(f"band must be True or False, not {band!r}. The band's level is 95%.")
    if ax is None:
        return _with_bokeh(result, kind, band, figure.figure if isinstance(figure, Plot) else figure, label)
    if figure is not None:
        raise ValueError("Give either ax, for Matplotlib, or figure, for Bokeh, but not both.")
    return _with_matplotlib(result, kind, band, ax, label)


def figure_bytes(
    result: Any, suffix: str, kind: str | None = None, *, band: bool = False, x_label: str = ""
) -> bytes:
    """The content of a result's figure for one column of a paper. `suffix` is one of PICTURES."""
    if suffix.lower() not in PICTURES:
        raise ValueError(f"A figure is written as .pdf, .svg or .png, not as {suffix!r}.")
    from . import paper

    chart = chart_of(result, kind, band)
    return paper.chart_bytes(chart._replace(x_label=x_label or chart.x_label), suffix.lower())


def _with_bokeh(result: Any, kind: str | None, band: bool, figure: Any, label: str | None) -> Plot:
    from bokeh import models

    from . import canvas

    if figure is not None and not isinstance(figure, models.Plot):
        raise ValueError(
            f"figure must be a Bokeh figure, such as another plot's .figure, not a {type(figure).__name__}. "
            "Matplotlib's axes are given as ax."
        )
    if kind is None and figure is not None:
        kind = next(iter(canvas.kinds_in(figure)), None)
    chart = chart_of(result, kind, band)
    if figure is None:
        figure = canvas.new_figure(chart)
    canvas.draw(figure, chart, label)
    return Plot(figure)


def _with_matplotlib(result: Any, kind: str | None, band: bool, ax: Any, label: str | None) -> Plot:
    from matplotlib.axes import Axes

    from . import matplotlib_axes

    if not isinstance(ax, Axes):
        raise ValueError(
            f"ax must be one Matplotlib Axes, as from fig, ax = plt.subplots(), not a {type(ax).__name__}."
        )
    if kind is None:
        kind = next(iter(matplotlib_axes.kinds_in(ax)), None)
    chart = chart_of(result, kind, band, matplotlib_axes.letters_across(ax))
    matplotlib_axes.add_result(ax, chart, label)
    return Plot(ax.figure.figure, ax)  # the whole figure, if the axes are in a subfigure
