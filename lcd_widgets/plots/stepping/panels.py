"""The figures of the Step through screen."""

from __future__ import annotations

from ..drawing.figures import DATA, FIT, GAIN, LEAVING, OTHER, PROPOSAL, REFERENCE, THIRD, TRUTH, Layer, View
from . import strip

RUG = Layer("rug", "segments", DATA, size=1.5, alpha=0.7)
POINTS = Layer("points", "circle", THIRD, "points", size=13, alpha=0.7, in_key=True)
ZERO = Layer("zero", "horizontal", DATA, size=1.5)
GUIDES = (
    Layer("entering_guide", "vertical", GAIN, size=1.5, dash="dotted"),
    Layer("leaving_guide", "vertical", LEAVING, size=1.5, dash="dotted"),
    Layer("new_end", "vertical", LEAVING, "new end", size=2.5, dash="dashed"),
)
PROBE = Layer("probe", "vertical", DATA, size=2)


def _area(prefix: str) -> tuple[Layer, ...]:
    """The player shades these, as far as the viewer's t."""
    return (
        Layer(f"{prefix}_adds", "area", GAIN, "area that adds", alpha=0.5),
        Layer(f"{prefix}_takes", "area", OTHER, "subtracts", alpha=0.35),
        PROBE,
    )


def truth(name: str) -> Layer:
    return Layer(name, "line", TRUTH, "true", dash="dotted")


def _reference(name: str) -> Layer:
    return Layer(name, "line", REFERENCE, "reference", size=2.5, dash="dashdot")


def _moving(prefix: str) -> tuple[Layer, ...]:
    return (
        Layer(f"{prefix}_before", "line", FIT, "before", size=2, alpha=0.35),
        Layer(prefix, "line", FIT, "fit", size=4),
        Layer(f"{prefix}_proposal", "line", PROPOSAL, "proposal", dash="dashed"),
    )


def curve(title: str, y_label: str) -> View:
    marks = (
        Layer("knots", "circle", FIT, size=12),
        Layer("handles", "circle", FIT, size=22, alpha=0.35),
        Layer("handle_held", "circle", FIT, size=22),
        Layer("bend", "line", GAIN, "a bend at t", dash="dotted"),
        Layer("offending", "circle", LEAVING, "wrong bend", size=26, alpha=0),
        Layer("flat", "square", LEAVING, "flat", size=16, alpha=0),
        Layer("entering", "triangle", GAIN, "knot in", size=19),
        Layer("leaving", "x", LEAVING, "knot out", size=17),
        Layer("its_pick", "diamond", GAIN, "algorithm's pick", size=24, alpha=0),
        POINTS,
    )
    window = Layer("window", "bars", DATA, "magnified", alpha=0.4)
    layers = (window, *GUIDES, truth("true_curve"), *_moving("curve"), *marks, *strip.LAYERS)
    return View("curve", title, y_label, layers, hint="The curve that the method moves. Ticks mark the data.")


KINKS = View(
    "kinks",
    "Bends",
    "change of slope",
    (
        Layer("forbidden", "bars", LEAVING, alpha=0.1),
        Layer("forbidden_text", "text", LEAVING, size=13),
        ZERO,
        *GUIDES,
        Layer("kinks_proposal", "bars", PROPOSAL, "proposal", alpha=0.6),
        Layer("kinks_wrong", "bars", LEAVING, "wrong side", alpha=0.85),
        Layer("kinks", "bars", FIT, "fit"),
        Layer("kink_tips", "circle", FIT, size=9),
        Layer("kink_entering", "triangle", GAIN, "knot in", size=19),
        Layer("kink_flat", "square", LEAVING, "flat", size=16, alpha=0),
        Layer("kink_leaving", "x", LEAVING, "knot out", size=17),
    ),
    hint="How much the slope changes at each knot. No bar may enter the shaded side.",
)
PLANE = View(
    "plane",
    "Each point is a curve. Drag it",
    "",
    (
        Layer("plane_forbidden", "patch", LEAVING, "not allowed", alpha=0.13),
        Layer("plane_contours", "line", DATA, "equal score", size=1.2, in_key=True),
        Layer("plane_hill", "line", DATA, size=2.5),
        Layer("plane_walls", "line", LEAVING, "wall: a flat bend", size=2.5, in_key=True),
        Layer("plane_ahead", "line", PROPOSAL, dash="dashed"),
        Layer("plane_path", "line", FIT, size=4),
        Layer("plane_start", "circle", FIT, size=11, alpha=0.4),
        Layer("plane_proposal", "diamond", PROPOSAL, "proposal", size=24),
        Layer("plane_now", "circle", FIT, "fit", size=17),
    ),
    hint="A map of curves. The score is a hill on it, and each constraint a wall.",
    tab="Plane",
)
CLOSEUP = View(
    "closeup",
    "Close-up",
    "change of the curve",
    (
        *GUIDES,
        *_moving("closeup"),
        Layer("closeup_knot", "circle", FIT, size=9),
        Layer("closeup_leaving", "x", LEAVING, "knot out", size=17),
    ),
    hint="The step's bend or move, magnified.",
    wide_margin=True,
)
GAP = View(
    "gap",
    "CDF gap",
    "fit − data",
    (*_area("gap"), ZERO, *GUIDES, Layer("gap", "steps", DATA, size=1.5)),
    hint="The fit's distribution function less the data's.",
    wide_margin=True,
)


UNPOOLED = Layer("slope_unpooled", "line", LEAVING, "before pooling", size=1.5)
SLOPE = View("slope", "Its slope", "slope", (ZERO, *GUIDES, UNPOOLED, *_moving("slope")))
HISTOGRAM = Layer("histogram", "bars", DATA, "data", alpha=0.3)
DENSITY_LINE = Layer("density", "line", FIT, "fit", size=3.5)
DENSITY_PROPOSAL = Layer("density_proposal", "line", PROPOSAL, "proposal", dash="dashed")
DENSITY = View(
    "density",
    "Density",
    "density",
    (
        HISTOGRAM,
        Layer("signal", "area", GAIN, "signal", alpha=0.4),
        Layer("shortfall", "area", OTHER, "shortfall", alpha=0.35),
        Layer("noise", "line", REFERENCE, "noise", size=2),
        PROBE,
        *GUIDES,
        _reference("reference"),
        truth("true_density"),
        DENSITY_LINE,
        DENSITY_PROPOSAL,
        POINTS._replace(name="density_points"),
        Layer("density_text", "text", DATA, size=13),
        Layer("density_text_before", "text_before", DATA, size=13),
    ),
    hint="The fitted density over a histogram of the data.",
    wide_margin=True,
)
LOG_DENSITY = View(
    "log_density",
    "Log scale",
    "density",
    (
        HISTOGRAM._replace(name="log_histogram"),
        *GUIDES,
        _reference("log_reference"),
        truth("true_log_density"),
        DENSITY_LINE._replace(name="log_density"),
    ),
    own_ticks=True,
    wide_margin=True,
)
CDF = View(
    "cdf",
    "CDF",
    "probability",
    (
        *_area("cdf"),
        *GUIDES,
        Layer("ecdf", "line", DATA, "data", size=2),
        _reference("reference_cdf"),
        truth("true_cdf"),
        Layer("cdf", "line", FIT, "fit"),
    ),
    hint="The share of the fit, and of the data, that lies below each place.",
    wide_margin=True,
)
UNCONSTRAINED = (
    Layer("undetermined", "bars", DATA, alpha=0.2),
    Layer("unconstrained", "line", DATA, "no shape", size=2),
)
CURE = Layer("cure", "horizontal", REFERENCE, "cure fraction", size=2.5, dash="dashdot")


def _gain(name: str) -> tuple[Layer, ...]:
    return (
        Layer(f"{name}_area", "area", GAIN, alpha=0.2),
        ZERO,
        *GUIDES,
        PROBE,
        Layer(name, "line", GAIN, size=2.5),
        Layer(f"{name}_knots", "circle", FIT, "knots", size=8, in_key=True),
        Layer(f"{name}_candidates", "circle", GAIN, "candidates", size=7, in_key=True),
        Layer(f"{name}_peak", "diamond", GAIN, "peak", size=18, alpha=0),
        Layer(f"{name}_next", "triangle", GAIN, "next knot", size=19, alpha=0),
        Layer(f"{name}_entering", "triangle", GAIN, "knot in", size=19),
        Layer(f"{name}_probe", "circle", DATA, size=9),
    )


def gain(symbol: str, owner: str = "") -> list[View]:
    """H on a linear axis that follows the run, and on a logarithmic one that holds all of it."""
    title = f"{owner}{symbol}(t), the gain from a bend at t"
    hint = "How fast the score would rise with a new bend at t. Above zero, a knot would help."
    linear = View("gain", title, f"{symbol}(t)", _gain("gain"), hint=hint, wide_margin=True)
    logarithmic = View("log_gain", "Log axis", f"{symbol}(t), signed log", _gain("log_gain"), own_ticks=True)
    return [linear, logarithmic._replace(hint=hint, wide_margin=True)]


def _progress(prefix: str) -> tuple[Layer, ...]:
    return (
        Layer(prefix, "line", FIT, size=2),
        Layer(f"{prefix}_add", "triangle", GAIN, "knot in", size=9, in_key=True),
        Layer(f"{prefix}_drop", "x", LEAVING, "knot out", size=9, in_key=True),
        Layer(f"{prefix}_now", "circle", FIT, "this step", size=18, alpha=0),
    )


def progress(title: str = "Score", *, long: bool = False) -> list[View]:
    return [
        View("objective", title, "score", _progress("objective"), own_x_ticks=long),
        View("distance", "Still to gain", "distance to the end", _progress("distance"), True, long),
    ]
