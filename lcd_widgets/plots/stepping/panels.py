"""The figures of the Step through screen."""

from __future__ import annotations

from ..drawing.figures import DATA, FIT, GAIN, LEAVING, PROPOSAL, REFERENCE, THIRD, TRUTH, Layer, View

RUG = Layer("rug", "segments", DATA, size=1.5, alpha=0.7)
POINTS = Layer("points", "circle", THIRD, "points", size=13, alpha=0.7)
ZERO = Layer("zero", "horizontal", DATA, size=1.5)
GUIDES = (
    Layer("entering_guide", "vertical", GAIN, size=1.5, dash="dotted"),
    Layer("leaving_guide", "vertical", LEAVING, size=1.5, dash="dotted"),
    Layer("new_end", "vertical", LEAVING, "new end", size=2.5, dash="dashed"),
)


def truth(name: str) -> Layer:
    return Layer(name, "line", TRUTH, "true", dash="dotted")


def _reference(name: str) -> Layer:
    return Layer(name, "line", REFERENCE, "reference", size=2.5, dash="dashdot")


def _moving(prefix: str) -> tuple[Layer, ...]:
    return (
        Layer(f"{prefix}_before", "line", FIT, "before", size=2, alpha=0.35),
        Layer(prefix, "line", FIT, "now", size=3.5),
        Layer(f"{prefix}_proposal", "line", PROPOSAL, "proposal", dash="dashed"),
    )


def curve(title: str, y_label: str) -> View:
    marks = (
        Layer("knots", "circle", FIT, size=9),
        Layer("entering", "triangle", GAIN, "knot in", size=19),
        Layer("leaving", "x", LEAVING, "knot out", size=17),
        Layer("its_pick", "diamond", GAIN, "algorithm's pick", size=24, alpha=0),
        POINTS,
    )
    return View("curve", title, y_label, (RUG, *GUIDES, truth("true_curve"), *_moving("curve"), *marks))


UNPOOLED = Layer("slope_unpooled", "line", LEAVING, "before pooling", size=1.5)
SLOPE = View("slope", "Its slope", "slope", (ZERO, *GUIDES, UNPOOLED, *_moving("slope")))
HISTOGRAM = Layer("histogram", "bars", DATA, "data", alpha=0.3)
DENSITY_LINE = Layer("density", "line", FIT, "fit", size=3.5)
DENSITY = View(
    "density",
    "Density",
    "density",
    (
        HISTOGRAM,
        *GUIDES,
        _reference("reference"),
        truth("true_density"),
        DENSITY_LINE,
        POINTS._replace(name="density_points"),
    ),
)
LOG_DENSITY = View(
    "log_density",
    "On a log scale",
    "density",
    (
        HISTOGRAM._replace(name="log_histogram"),
        *GUIDES,
        _reference("log_reference"),
        truth("true_log_density"),
        DENSITY_LINE._replace(name="log_density"),
    ),
    own_ticks=True,
)
CDF = View(
    "cdf",
    "CDF",
    "probability",
    (
        *GUIDES,
        Layer("ecdf", "line", DATA, "data", size=2),
        _reference("reference_cdf"),
        truth("true_cdf"),
        Layer("cdf", "line", FIT, "fit"),
    ),
)


SPREAD = View(
    "spread",
    "Their sum",
    "density",
    (
        Layer("spread", "bars", PROPOSAL, "E-step's weights", alpha=0.4),
        *GUIDES,
        truth("true_density"),
        DENSITY_LINE,
    ),
)
UNCONSTRAINED = (
    Layer("undetermined", "bars", DATA, alpha=0.2),
    Layer("unconstrained", "line", DATA, "no shape", size=2),
)
CURE = Layer("cure", "horizontal", REFERENCE, "cure fraction", size=2.5, dash="dashdot")
SURVIVAL = View(
    "survival",
    "Survival",
    "probability",
    (*UNCONSTRAINED, CURE, truth("true_survival"), Layer("survival", "line", FIT, "fit", size=3.5)),
)


def rows(count: str) -> View:
    layers = (
        Layer("intervals", "segments", DATA, "interval", size=1.5),
        Layer("exact", "circle", DATA, "exact", size=8),
        Layer("ridges", "patch", PROPOSAL, "E-step's spread", alpha=0.55),
        Layer("cured", "bars", REFERENCE, "cured", alpha=0.8),
        *GUIDES,
    )
    return View("rows", f"Rows{count}", "rows, in order", layers, own_ticks=True)


def gain(symbol: str) -> View:
    layers = (
        Layer("gain_area", "area", GAIN, "would help", alpha=0.25),
        ZERO,
        *GUIDES,
        Layer("gain", "line", GAIN, size=2.5),
        Layer("gain_knots", "circle", FIT, "knots", size=8),
        Layer("gain_candidates", "circle", GAIN, "candidates", size=7),
        Layer("gain_peak", "diamond", GAIN, "maximum", size=16, alpha=0),
        Layer("gain_entering", "triangle", GAIN, "knot in", size=19),
    )
    return View(
        "gain", f"Gain from a knot at t, {symbol}(t)", f"{symbol}(t), signed log", layers, own_ticks=True
    )


def _progress(prefix: str) -> tuple[Layer, ...]:
    return (
        Layer(prefix, "line", FIT, size=2),
        Layer(f"{prefix}_add", "triangle", GAIN, "knot in", size=9),
        Layer(f"{prefix}_drop", "x", LEAVING, "knot out", size=9),
        Layer(f"{prefix}_now", "circle", FIT, "this step", size=18, alpha=0),
    )


def progress(*, long: bool = False) -> list[View]:
    return [
        View("objective", "Objective", "objective", _progress("objective"), own_x_ticks=long),
        View("distance", "Still to gain", "distance to the end", _progress("distance"), True, long),
    ]
