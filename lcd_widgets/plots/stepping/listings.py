"""A method in a few lines of pseudo-code, with the formula behind each line."""

from __future__ import annotations

from typing import NamedTuple


class Line(NamedTuple):
    kinds: str  # of the steps that it describes
    code: str  # indented by spaces
    formula: str = ""


Listing = tuple[Line, ...]


def active_set(curve: str, shape: str, gain: str, objective: str, definition: str, *more: Line) -> Listing:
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


LOG_CONCAVE = active_set("φ", "concave", "H", "Σ wᵢ φ(xᵢ) − ∫ exp φ", "∫ᵗ (fit's CDF − data's CDF)")
