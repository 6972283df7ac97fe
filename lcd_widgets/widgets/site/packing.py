"""A run and its M-steps as one compressed text, within the room that its page has.

What does not fit is left out: first M-steps, from the last, and then steps of the run itself.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

from ...plots.drawing import handout
from ...plots.drawing.thinning import early_and_late
from ..page.parcels import packed
from .linked import Opening

MOST_M_STEPS = 10  # later ones hardly move the curve
FEWEST_STEPS = 3
KEPT = 0.85  # the share of a run's steps that each round of thinning keeps

Played = dict[str, Any]  # a scene as the player gets it


def pack(content: dict[str, Any]) -> str:
    return packed(json.dumps(content, separators=(",", ":"), allow_nan=False))


def packed_within(room: int, opening: Opening) -> str:
    """The fullest form of the run that takes at most `room` bytes."""
    for scene, m_steps in _ever_smaller(opening):
        text = pack(handout.content(scene, m_steps, opening.step, opening.view))
        if len(text) <= room:
            return text
    raise ValueError(f"Even {FEWEST_STEPS} steps of this run are too large for a page.")


def _ever_smaller(opening: Opening) -> Iterator[tuple[Played, dict[int, Played]]]:
    run = opening.run
    scene = run.scene.as_dict()
    replays = run.replay.first_m_steps(MOST_M_STEPS)
    m_steps = [(step, inner.scene(run.dataset.label).as_dict()) for step, inner in replays.items()]
    for count in range(len(m_steps), -1, -1):
        yield scene, dict(m_steps[:count])

    steps = sorted({frame["step"] for frame in scene["frames"]})
    opened = min(steps, key=lambda step: abs(step - opening.step))
    count = len(steps)
    while (count := int(KEPT * count)) >= FEWEST_STEPS:
        kept = {steps[position] for position in early_and_late(len(steps), count)}
        yield _with_steps(scene, kept | {opened}), {}


def _with_steps(scene: Played, steps: set[int]) -> Played:
    """Only the frames of these steps. An array that none of them draws is emptied, so all keep their numbers."""
    frames = [frame for frame in scene["frames"] if frame["step"] in steps]
    drawn = [scene["fixed"]]
    for frame in frames:
        tool = frame.get("tool") or {}
        drawn += [frame["data"], *tool.get("keys", ()), *tool.get("corners", ())]
    used = {
        number
        for layers in drawn
        for columns in layers.values()
        for name, number in columns.items()
        if name != "text"
    }
    arrays = [array if number in used else "" for number, array in enumerate(scene["arrays"])]
    return scene | {"frames": frames, "arrays": arrays}
