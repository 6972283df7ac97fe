"""Each method in a few lines of pseudo-code, with the formula behind each line."""

from __future__ import annotations

from typing import NamedTuple


class Line(NamedTuple):
    kinds: str  # of the steps that it describes
    code: str  # indented by spaces
    formula: str = ""


Listing = tuple[Line, ...]


def _active_set(curve: str, shape: str, gain: str, objective: str, definition: str, *more: Line) -> Listing:
    return (
        Line("start unconstrained prune", f"start with a {shape} {curve}", f"L({curve}) = {objective} + 1"),
        Line("newton", f"propose the best {curve} on its knots", f"Newton: {curve} + (−∇²L)⁻¹ ∇L"),
        Line(
            "drop",
            f"  not {shape}? go part way, drop a knot, propose again",
            "share = least old kink / (old − new kink)",
        ),
        *more,
        Line("add", f"{gain}(t) > 0? add a knot at its peak, propose again", f"{gain}(t) = {definition}"),
        Line("optimal stopped", "otherwise stop", f"{gain} ≤ 0, and {gain} = 0 at the knots"),
    )


LOG_CONCAVE = _active_set("φ", "concave", "H", "Σ wᵢ φ(xᵢ) − ∫ exp φ", "∫ᵗ (fit's CDF − data's CDF)")
RATIO = _active_set(
    "θ",
    "convex",
    "h",
    "Σ wᵢ θ(xᵢ) − ∫ exp θ dM",
    "Σ wᵢ (xᵢ − t)₊ − ∫ (x − t)₊ dP",
    Line("merge slide", "  merge knots in one gap; if fast, slide them", "at a knot, fit's CDF = data's CDF"),
)
_CENSORED_OBJECTIVE = "Σ wᵢ log P(row i) − ∫ exp φ − cure"
_PRESSURE = "g(t) = Σ wᵢ / P(row i), over rows that hold t"
ACCELERATED = _active_set(
    "φ",
    "concave",
    "H",
    _CENSORED_OBJECTIVE,
    "∫ᵗ (fit's CDF − E-step's CDF)",
    Line("slide", "  slide the knots"),
    Line("reduce extend restart", "  move the support's ends", _PRESSURE + "; widen where g > 1"),
)
ICMA = (
    Line("start", "start with equal slopes s"),
    Line("propose", "repeat: move each slope on its own", "yⱼ = sⱼ + (∂L/∂sⱼ) / dⱼ, dⱼ = −∂²L/∂sⱼ²"),
    Line("pool", "  pool slopes that rise; go towards the result", "least Σ dⱼ (sⱼ − yⱼ)² with s₁ ≥ s₂ ≥ …"),
    Line("optimal stopped", "until nothing would help", "H ≤ 0, and H = 0 at the knots"),
)
EM = (
    Line("start", "start with a concave φ", f"L = {_CENSORED_OBJECTIVE} + 1"),
    Line(
        "expect", "repeat: E: spread each row over its interval", "weight at t: g(t) exp φ(t); " + _PRESSURE
    ),
    Line("maximise", "  M: fit φ to the weights; update the cure", "Σ wᵢ / P(row i) = 1, over open rows"),
    Line("reduce extend", "  cut ends that earn too little", "cut a cell if, without it, g ≤ 1 there"),
    Line("optimal stopped", "until the density stops moving", "∫ |new − old| < 10⁻⁶"),
)
