"""The scenes in which the student acts: choosing knots, and moving data points."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...fits.fit import Fit, solution_of
from ...fits.solution import Solution
from ...solver.game import Game, Round
from ...solver.spline import Array
from ...solver.steps import Step
from ..drawing.scene import Scene
from ..drawing.words import Places, amount, counted, percent
from .beats import Beat, resting
from .narration import Narrator, inner_knots
from .progress import Progress
from .replay import Replay, Truth

Replayer = Callable[[Solution], Any]  # makes a Replay


def _at_rest(steps: list[Step], index: int) -> Beat:
    """Between a student's moves the curve is always the best on its knots."""
    beat = resting(steps, index)
    return replace(beat, name="optimal" if beat.name == "optimal" else "rest", settled=True)


def _replay_of(
    replayer: Replayer, fit: Fit, steps: list[Step], span: tuple[float, float] | None = None
) -> Replay:
    """Of other steps than the fit's own, on its data."""
    solution = solution_of(fit)
    replay = replayer(replace(solution, steps=steps, options={**solution.options, "method": "textbook"}))
    replay.fixed_span = span
    replay.beats = [_at_rest(steps, index) for index in range(len(steps))]
    return replay


def turn_scene(
    replayer: Replayer, fit: Fit, game: Game, label: str, truth: Truth | None, *, revealed: bool, asked: bool
) -> Scene:
    """The game as it stands, ready for a click. `revealed` shows the gain, and `asked` answers "am I done?"."""
    steps = [game.start, *(round.step for round in game.rounds)]
    replay = _replay_of(replayer, fit, [*steps, solution_of(fit).steps[-1]])  # the optimum only sets the axes
    scene = replay.stage(label, truth)
    narrator = replay.narrator()
    beat = replay.beats[len(steps) - 1]
    picture = replay.picture(beat if game.helpful() else replace(beat, name="optimal"))
    picture.focus, picture.tool = [], None
    picture.accompany("gain" if revealed or asked else "density")
    picture.layers |= Progress(scene, steps, x_label="round").at(len(steps) - 1)
    if not (revealed or asked):
        hidden = [name for name in picture.layers if "gain" in name and not name.endswith("gain_knots")]
        for name in hidden:
            del picture.layers[name]
        scene.extras["labels"] = {"gain_knots": f"knots; {narrator.words.gain}(t) is hidden"}
    heading = "Your turn"
    text = (
        f"Where should the {narrator.words.curve} bend {narrator.words.right_way}? Compare the fit with the "
        "data, and click a plot where the next knot should go. The solver goes on from there."
    )
    if game.rounds:
        last = game.rounds[-1]
        heading, text = _outcome(last, narrator)
        for name, place in (("entering", last.chosen), ("its_pick", last.pick)):
            if place and (name != "entering" or place.knot not in last.step.changed):
                picture.layers[name] = ([place.knot], last.step.spline([place.knot]))
    if asked:
        heading, text = _verdict(game, narrator, solution_of(fit).steps[-1].objective)
    line = "optimal" if asked and not game.helpful() else "add"
    scene.frame(0, heading, text, picture, kind=game.now.kind, line=line)
    action = _action(
        "knot", replay.span(), revealed=revealed, gain=narrator.words.gain, undo=bool(game.rounds)
    )
    scene.extras |= {"still": True, "action": action}
    return scene


def _outcome(last: Round, narrator: Narrator) -> tuple[str, str]:
    """A heading and a text on the student's last knot, beside the one that the algorithm would have picked."""
    words, at = narrator.words, narrator.at
    gain, knot = last.chosen
    if not last.pick:
        theirs = "The algorithm would have stopped."
    elif last.pick.knot == knot:
        theirs = "That is the algorithm's own pick."
    else:
        theirs = f"The algorithm's pick, {at(last.pick.knot)}, gains {amount(last.pick_rise)}."
        if last.rise > 1.001 * last.pick_rise:
            theirs += " You beat it: it goes by the steepest start, not by the end."
    if knot in last.step.changed and last.rise < 1e-12:
        return f"The knot at {at(knot)} cannot stay", (
            f"{words.gain} is {amount(gain)} there: the data would bend the "
            f"{words.curve} {words.wrong_way}, which is not "
            f"{words.shape}. Nothing is gained. {theirs}"
        )
    left = ""
    if last.step.changed:
        left = f" On the way the bend at {at(*last.step.changed)} went flat, and had to leave."
    return f"Your knot at {at(knot)} gains {amount(last.rise)}", theirs + left


def _verdict(game: Game, narrator: Narrator, best: float) -> tuple[str, str]:
    words = narrator.words
    helpful = game.helpful()
    if not helpful:
        return "Yes, you are done", (
            f"The curve is the best on its knots, and {words.gain}(t) is nowhere above zero. {words.optimum} "
            f"It took you {counted(len(game.rounds), 'round')}."
        )
    share = (game.now.objective - game.start.objective) / max(best - game.start.objective, 1e-300)
    return "Not yet", (
        f"{words.gain}(t) is still above zero in {counted(len(helpful), 'piece')}, by "
        f"up to {amount(max(helpful).gain)}, so a "
        f"knot there would help. You have come {percent(min(max(share, 0), 0.999))} of the way to the optimum."
    )


def points_scene(
    replayer: Replayer,
    fit: Fit,
    original: Fit,
    points: Array,
    label: str,
    truth: Truth | None,
    remark: str = "",
) -> Scene:
    """The fit to the moved points beside the original one, on axes that leave room for an outlier."""
    final, first = solution_of(fit).steps[-1], solution_of(original).steps[-1]
    step = Step("optimal", final.spline, final.objective, None if fit is original else first.spline)
    low, high = _replay_of(replayer, original, [first]).span()
    span = max(low - (high - low), solution_of(fit).reference.lower), high + (high - low)
    replay = _replay_of(replayer, fit, [step], span)
    replay.anchor = _replay_of(replayer, original, [first], span)
    scene = replay.stage(label, truth, [panel[:1] for panel in replay.panels()[:2]])
    at = Places(high - low)
    text = "Drag a point, click to add one, or double-click one to remove it. What does a single outlier do?"
    if fit is not original:
        text = (
            f"The mean went from {at(original.mean())} to {at(fit.mean())}, the standard deviation from "
            f"{at(original.std())} to {at(fit.std())}, and the knots from {inner_knots(first.spline)} to "
            f"{inner_knots(final.spline)}."
        )
    picture = replay.picture(replay.beats[0])
    picture.tool = None
    picture.accompany("density")
    picture.layers |= {
        "points": (points, np.full(len(points), replay.heights[0] + 0.05 * np.ptp(replay.heights))),
        "density_points": (points, np.full(len(points), 0.04 * replay.top)),
    }
    scene.frame(0, "Move the points", f"{remark} {text}".strip(), picture)
    action = _action("points", span, points=points.tolist())
    scene.extras |= {"still": True, "listing": None, "action": action}
    return scene


def _action(kind: str, span: tuple[float, float], **more: Any) -> dict[str, Any]:
    """What the player lets the student do, and where on the x axis."""
    return {"kind": kind, "span": [*map(float, span)], **more}
