"""What a step of a mixture's EM shows, said with its own numbers."""

from __future__ import annotations

from ....fits.mixture import COLLAPSING
from ....solver.mixture import em
from ....solver.steps import Step
from ...drawing.scene import Story
from ...drawing.words import Places, amount, listed, percent
from ...stepping.beats import Beat
from ...stepping.listings import Line
from ...stepping.m_steps import InnerNarrator

LISTING = (
    Line("start", "start from a rough mixture", "f = Σ πₖ fₖ"),
    Line("expect", "E: share out each value", "share of k = πₖ fₖ(x) / f(x)"),
    Line("maximise", "M: fit each component to its shares", "the active-set method; πₖ = their total"),
    Line(
        "settled stopped",
        "repeat until little is gained",
        f"{em.LEAST_GAIN:g}, or {em.MOST_ITERATIONS} iterations",
    ),
)
TERMS = {
    "mixture": "a density that is a sum, with one term for each group",
    "component": "one group's term: its density times its proportion",
    "posterior": "the chance that a value came from a component",
    "E-step": "share out each value among the components",
    "M-step": "fit one component to its shares, as if they were data",
}


def _masses(masses: list[float]) -> str:
    return listed([percent(mass) for mass in masses])


def start(masses: list[float]) -> Story:
    if len(masses) == 1:
        return "One component", "It takes every value whole, so there is nothing to share out."
    return "Start from a rough mixture", (
        f"Nobody has told us which value belongs to which group. As a first guess, the components hold "
        f"{_masses(masses)} of the mass."
    )


def first_shares(place: str, k: int, share: float) -> Story:
    return "E-step: share out the values", (
        "Each value takes the components' colours, in proportion to their heights above it. These shares are its "
        f"posteriors. The most divided value, at {place}, gives {percent(share)} to component {k + 1}."
    )


def later_shares(place: str, k: int, old: float, new: float) -> Story:
    moved = f"goes from {percent(old)} to {percent(new)}"
    return "E-step: share out the values again", (
        "The components have changed, and so the shares do. "
        + (
            f"They change most at {place}, where that of component {k + 1} {moved}."
            if abs(new - old) >= 0.01
            else "None changes by as much as a hundredth."
        )
    )


def refit(k: int, old: float, new: float, rise: float) -> Story:
    change = (
        f"goes from {percent(old)} to {percent(new)}"
        if percent(old) != percent(new)
        else f"stays at {percent(new)}"
    )
    gain = f"rises by {amount(rise)}" if rise > 1e-9 else "changes by no more than rounding"
    return f"M-step: refit component {k + 1}", (
        f"The bars hold only its shares, and it becomes the log-concave fit to them. Its mass {change}. "
        f"The score {gain}."
    )


def end(step: Step, masses: list[float], asked_for: int) -> Story:
    if step.kind == "stopped":
        return "Stopped before a collapse", COLLAPSING
    if asked_for == 1:
        return "This is the single fit", "With one component, the mixture is the log-concave fit itself."
    if step.count == 0:
        return (
            "This is the single fit",
            "No mixture was found that is more likely than one log-concave density.",
        )
    rule = "The last iteration gained next to nothing"
    if step.gap >= em.LEAST_GAIN:
        rule = "Longer runs only drift, so this is the last iteration"
    return "EM stops here", (
        f"{rule}. The components hold {_masses(masses)} of the mass. No optimum is certified: another start could "
        "end elsewhere."
    )


class ComponentNarrator(InnerNarrator):
    def __init__(self, places: Places, iteration: int, k: int) -> None:
        super().__init__(places, iteration)
        self.k = k

    def _start(self, beat: Beat) -> Story:
        return f"Inside M-step {self.iteration}, for component {self.k + 1}", (
            "Its shares of the values are the data now, and the search starts from its last log-density."
        )
