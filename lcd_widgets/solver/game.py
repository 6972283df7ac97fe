"""The active-set method, with a student choosing the knots."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from . import active_set
from .active_set import Candidate
from .log_concave.setting import LogConcave
from .ratio.setting import Ratio
from .spline import Spline
from .steps import Step


class Round(NamedTuple):
    chosen: Candidate
    step: Step  # from where the round began to where it ended; `changed` are the knots that left
    rise: float
    pick: Candidate | None  # the algorithm's own choice
    pick_rise: float


class Game:
    def __init__(self, setting: LogConcave | Ratio) -> None:
        self.setting = setting
        start = (
            setting.start()
            if isinstance(setting, Ratio)
            else active_set.best_on_nodes(setting, setting.linear_start())
        )
        self.start = Step("start", start, setting.newton(start).objective)
        self.rounds: list[Round] = []
        self._blur = float(np.ptp(setting.sample.points)) / 400

    @property
    def now(self) -> Step:
        return self.rounds[-1].step if self.rounds else self.start

    def helpful(self) -> list[Candidate]:
        """The best knot of each piece in which one would help; none at the optimum."""
        least = self.setting.tolerance * self.setting.scale
        return [
            found for found in self.setting.candidates(self.now.spline, thorough=True) if found.gain > least
        ]

    def place(self, t: float) -> float | None:
        """The permitted place that is nearest to t; of those that a click cannot tell apart, the best."""
        setting, spline, points = self.setting, self.now.spline, self.setting.sample.points
        if isinstance(setting, LogConcave):
            places, clearance = points, 0.0
        else:  # in each gap, its candidate if it has one, and else its middle
            places, peaks = points[:-1] + np.diff(points) / 2, setting.peaks(spline)[0]
            places[points.searchsorted(peaks[peaks > points[0]]) - 1] = peaks[peaks > points[0]]
            places, clearance = np.append(places, [0.0] * setting.flat_start), 1e-7 * setting.scale
        nodes = np.array(spline.nodes)
        after = np.clip(nodes.searchsorted(places), 1, len(nodes) - 1)
        places = places[np.minimum(places - nodes[after - 1], nodes[after] - places) > clearance]
        if not len(places):
            return None
        distance = np.abs(places - t)
        near = np.sort(places[distance <= max(distance.min(), self._blur)])
        return near.item(setting.gain(spline, near).argmax())

    def play(self, t: float) -> None:
        if (knot := self.place(t)) is None:
            return
        before, pick = self.now, max(self.helpful(), default=None)
        chosen = Candidate(self.setting.gain(before.spline, np.array([knot])).item(), knot)
        step = self._continue(before.spline, chosen)
        theirs = self._continue(before.spline, pick).objective if pick else before.objective
        self.rounds.append(
            Round(chosen, step, step.objective - before.objective, pick, theirs - before.objective)
        )

    def _continue(self, spline: Spline, new: Candidate) -> Step:
        """A textbook round. Knots may then slide a little, or no clicks could ever hit the optimum."""
        steps = list(active_set.settle(self.setting, spline, [new]))
        for _ in range(20):
            if not (
                moves := list(filter(self._is_slight, self.setting.rearrange(steps[-1].spline, slide=True)))
            ):
                break
            steps += [*moves, *active_set.settle(self.setting, moves[-1].spline)]
        left = [knot for step in steps if step.kind == "drop" for knot in step.changed]
        return Step("drop" if left else "add", steps[-1].spline, steps[-1].objective, spline, changed=left)

    def _is_slight(self, step: Step) -> bool:
        """A slide that leaves the student's choices recognisable: each knot stays in its gap, or nearly in place."""
        assert step.before
        old, new, points = step.before.knots, step.spline.knots, self.setting.sample.points
        if step.kind != "slide" or len(old) != len(new):
            return step.kind != "slide"
        return bool(
            np.all(
                (points.searchsorted(old) == points.searchsorted(new)) | (np.abs(old - new) < 4 * self._blur)
            )
        )
