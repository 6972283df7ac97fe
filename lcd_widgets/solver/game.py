"""The active-set method, with a student choosing the knots.

The method is that of Dümbgen, Hüsler and Rufibach (arXiv 0707.4643), which adds the knot of greatest
gain. Any knot with a positive gain raises the objective too, and one without is dropped again, so no
choice can do harm. Each round is played twice, to compare the student's knot with the method's.

A model joins in by a subclass of `Game` that says where to start and where a knot may sit.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from typing import Generic, NamedTuple, Protocol, TypeVar, cast

import numpy as np

from . import active_set
from .sample import Sample
from .setting import Candidate, Setting
from .spline import Array, Spline
from .steps import Step

# These are judgements of what plays well. None changes the optimum.
DISTINCT_CLICKS = 400  # across the data's range: a pixel or two each, on a figure of ordinary size
SLIGHT_SLIDE = 4  # how far a knot may slide out of its gap, in the widths of one click
MOST_REARRANGEMENTS = 20  # after one choice, so that a click is answered promptly

SomeSetting = TypeVar("SomeSetting", bound=Setting, covariant=True)


class Judge(Protocol):
    """What the game needs of a setting beyond what the loop does."""

    sample: Sample

    def gain(self, spline: Spline, t: Array) -> Array:
        """The gain from a knot at each of the increasing points t."""


class Round(NamedTuple):
    """One choice and its outcome. A rise is that of the objective."""

    chosen: Candidate
    step: Step  # from where the round began to where it ended; `changed` are the knots that left
    rise: float
    pick: Candidate | None  # the algorithm's own choice
    pick_rise: float


class Game(ABC, Generic[SomeSetting]):
    """The rounds played so far, on a setting that is also a `Judge`."""

    def __init__(self, setting: SomeSetting) -> None:
        self.setting = setting
        self._judge = cast(Judge, setting)
        self._points = self._judge.sample.points
        self._click_width = float(np.ptp(self._points)) / DISTINCT_CLICKS
        start = self.first_spline()
        self.start = Step("start", start, setting.newton(start).objective)
        self.rounds: list[Round] = []

    @abstractmethod
    def first_spline(self) -> Spline:
        """A feasible spline that is optimal on its own knots."""

    @abstractmethod
    def places(self, spline: Spline) -> Array:
        """Where a knot may sit. Places that are taken need not be left out."""

    def clearance(self) -> float:
        """The distance from a node up to which a place counts as taken."""
        return 0.0

    @property
    def now(self) -> Step:
        """Where the latest round ended."""
        return self.rounds[-1].step if self.rounds else self.start

    def helpful(self) -> list[Candidate]:
        """The best knot of each piece in which one would help; none at the optimum."""
        least = self.setting.tolerance * self.setting.scale
        candidates = self.setting.candidates(self.now.spline, thorough=True)
        return [found for found in candidates if found.gain > least]

    def place(self, t: float) -> float | None:
        """The permitted place that is nearest to t; of those that a click cannot tell apart, the best."""
        spline = self.now.spline
        places = self.places(spline)
        nodes = np.array(spline.nodes)
        after = np.clip(nodes.searchsorted(places), 1, len(nodes) - 1)
        to_nearest_node = np.minimum(places - nodes[after - 1], nodes[after] - places)
        places = places[to_nearest_node > self.clearance()]
        if not len(places):
            return None
        distance = np.abs(places - t)
        near = np.sort(places[distance <= max(distance.min(), self._click_width)])
        return near.item(self._judge.gain(spline, near).argmax())

    def play(self, t: float) -> None:
        """Play a round with a knot near t, if any place is free."""
        knot = self.place(t)
        if knot is None:
            return
        before = self.now
        pick = max(self.helpful(), default=None)
        chosen = Candidate(self._judge.gain(before.spline, np.array([knot])).item(), knot)
        step = self._continue(before.spline, chosen)
        after_pick = self._continue(before.spline, pick) if pick else before
        rise = step.objective - before.objective
        pick_rise = after_pick.objective - before.objective
        self.rounds.append(Round(chosen, step, rise, pick, pick_rise))

    def _continue(self, spline: Spline, new: Candidate) -> Step:
        """A textbook round. Knots may then slide a little, or no clicks could ever hit the optimum."""
        steps = list(active_set.settle(self.setting, spline, [new]))
        for _ in range(MOST_REARRANGEMENTS):
            offered = self.setting.rearrange(steps[-1].spline, slide=True)
            moves = [move for move in offered if self._is_slight(move)]
            if not moves:
                break
            steps += moves
            steps += active_set.settle(self.setting, moves[-1].spline)
        dropped = [knot for step in steps if step.kind == "drop" for knot in step.changed]
        kind = "drop" if dropped else "add"
        return Step(kind, steps[-1].spline, steps[-1].objective, spline, changed=dropped)

    def _is_slight(self, step: Step) -> bool:
        """Whether a move leaves the choices recognisable: each knot stays in its gap, or nearly in place."""
        if step.kind != "slide":
            return True
        assert step.before
        old = step.before.knots
        new = step.spline.knots
        if len(old) != len(new):
            return False
        same_gap = self._points.searchsorted(old) == self._points.searchsorted(new)
        nearly_in_place = np.abs(old - new) < SLIGHT_SLIDE * self._click_width
        return bool(np.all(same_gap | nearly_in_place))
