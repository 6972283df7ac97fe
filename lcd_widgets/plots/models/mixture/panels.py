"""The figures of a mixture. A component has a colour, and also its number and a dash."""

from __future__ import annotations

from ...drawing.figures import DATA, FIT, OTHER, REFERENCE, THIRD, Layer, View
from ...stepping import panels

COLOURS = (OTHER, THIRD, "#2aa198", "#ee6677", "#7f8cff", "#999933")
DASHES = ("solid", "dashed", "dashdot") * 2


def lines(prefix: str, count: int) -> list[Layer]:
    return [
        layer
        for k in range(count)
        for layer in (
            Layer(f"{prefix}{k}", "line", COLOURS[k], f"component {k + 1}", dash=DASHES[k], in_key=True),
            Layer(f"{prefix}{k}_name", "text", COLOURS[k], size=16),
        )
    ]


def _befores(prefix: str, count: int) -> list[Layer]:
    return [
        Layer(f"{prefix}{k}_before", "line", COLOURS[k], "before", size=2.5, alpha=0.4) for k in range(count)
    ]


def density(count: int) -> View:
    layers = (
        panels.HISTOGRAM,
        *(Layer(f"bars{k}", "bars", COLOURS[k], alpha=0.3) for k in range(count)),
        Layer("sum", "line", FIT, "their sum", size=6, alpha=0.55),
        *_befores("part", count),
        *lines("part", count),
        panels.truth("true_density"),
    )
    return View("density", "Log-concave mixture", "density", layers)


def gaussian(count: int) -> View:
    layers = (
        Layer("all_bars", "bars", DATA, "data", alpha=0.3),
        Layer("gaussian_sum", "line", REFERENCE, "their sum", size=6, alpha=0.7),
        *lines("gaussian", count),
    )
    return View("gaussian", "Gaussian mixture, for comparison", "density", layers)


def shares(count: int, width: float) -> View:
    layers = (
        Layer("unshared", "segments", DATA, "a value", size=width, alpha=0.6),
        *(Layer(f"share{k}", "segments", COLOURS[k], f"share of {k + 1}", size=width) for k in range(count)),
        Layer("share_before", "dash", DATA, "before", size=16, alpha=0, in_key=True),
        Layer("pointed", "inverted_triangle", FIT, size=13),
    )
    return View(
        "shares",
        "Each value's shares",
        "share",
        layers,
        hint="One bar for each value, cut by its posteriors.",
    )


def curves(count: int) -> View:
    knots = (Layer(f"knots{k}", "circle", COLOURS[k], size=8) for k in range(count))
    return View(
        "curve", "Log-densities", "log-density", (*_befores("log", count), *lines("log", count), *knots)
    )
