"""A method in a few lines of pseudo-code, with the formula behind each line."""

from __future__ import annotations

from typing import NamedTuple


class Line(NamedTuple):
    beats: str  # the names of those that it describes
    code: str  # indented by spaces
    formula: str = ""


Listing = tuple[Line, ...]


def active_set(curve: str, shape: str, gain: str, objective: str, definition: str, *more: Line) -> Listing:
    return (
        Line("start", f"start with a {shape} {curve}", f"L({curve}) = {objective} + 1"),
        Line(
            "newton_proposal drop_proposal",
            f"propose a better {curve} on its knots",
            f"Newton: {curve} + (−∇²L)⁻¹ ∇L",
        ),
        Line("part", f"  not {shape}? go part way,", "share = least old bend / (old − new bend)"),
        Line("drop", "  hold that bend flat, repeat"),
        Line("newton", f"  {shape}? go all the way"),
        *more,
        Line("add", f"{gain}(t) > 0? release t, repeat", f"{gain}(t) = {definition}"),
        Line("optimal stopped", "otherwise stop", f"{gain} ≤ 0, and {gain} = 0 at the knots"),
    )


LOG_CONCAVE = active_set("φ", "concave", "H", "Σ wᵢ φ(xᵢ) − ∫ exp φ", "∫ᵗ (fit's CDF − data's CDF)")
PRUNING = (
    Line("unconstrained", "fit φ with a knot at every value", LOG_CONCAVE[0].formula),
    Line("prune", "  drop upward bends, fit again"),
    LOG_CONCAVE[0]._replace(code="go on from this concave φ", formula=""),
    *LOG_CONCAVE[1:],
)
