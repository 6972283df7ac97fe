"""What `plot` returns."""

from __future__ import annotations

import os
from pathlib import Path
from typing import Any

from bokeh import models

from ...fits.saving import write_atomically
from . import canvas, embedding
from .results import chart_of


class Plot:
    """What `plot` returns. As a cell's last line, it shows its figure as that is then.

    Attributes
    ----------
    figure : bokeh.plotting.figure
        To restyle, to add glyphs to, or to pass to `plot` with another result.
    """

    def __init__(self, figure: Any) -> None:
        self.figure = figure

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the figure as one HTML file, which needs no Python and no network.

        Parameters
        ----------
        path : str or path-like
            The file, of under 1 MB. It shows the data, thinned if they are many.
        """
        if (suffix := Path(path).suffix.lower()) in (".png", ".svg", ".pdf", ".jpg", ".jpeg", ".eps"):
            raise ValueError(
                f"A plot is saved as HTML, not as {suffix}. End the name in .html; the figure's toolbar saves a PNG."
            )
        write_atomically(path, embedding.page(self.figure))

    def _repr_html_(self) -> str:
        return embedding.output(self.figure)

    def __repr__(self) -> str:
        return f"<Plot: {getattr(self.figure.title, 'text', '')}>"


def plot_of(result: Any, kind: str | None, band: bool, figure: Any, label: str | None) -> Plot:
    if not isinstance(band, bool):
        raise ValueError(f"band must be True or False, not {band!r}. The band's level is 95%.")
    figure = figure.figure if isinstance(figure, Plot) else figure
    if figure is not None and not isinstance(figure, models.Plot):
        raise ValueError(
            f"figure must be a Bokeh figure, such as another plot's .figure, not a {type(figure).__name__}."
        )
    if kind is None and figure is not None:
        kind = next(iter(canvas.kinds_in(figure)), None)
    chart = chart_of(result, kind, band)
    if figure is None:
        figure = canvas.new_figure(chart)
    canvas.draw(figure, chart, label)
    return Plot(figure)
