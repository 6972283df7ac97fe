"""The slider that a frame offers under its sentence. The player works it, with no help from Python."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...solver.spline import Array
from ..drawing.scene import Layers
from .beats import Beat
from .narration import Vocabulary
from .plane import Plane


def scrub(beat: Beat, ends: Sequence[Layers], words: Vocabulary) -> dict[str, Any]:
    """From a curve to its proposal. `words` has what to say before the stop, at it, and beyond it."""
    stop = beat.step.fraction if beat.step.kind == "drop" else None
    return {
        "kind": "scrub",
        "label": "Towards the proposal",
        "keys": ends,
        "at": beat.step.fraction if beat.moved else 0.0,
        "stop": stop,
        "words": ["allowed", "a bend is flat, so the step stops here", f"it bends {words.wrong_way}"],
    }


def drag(plane: Plane, corners: Sequence[Layers], words: Vocabulary) -> dict[str, Any]:
    """For a hand on the plane. A point's offset from `origin`, times `inverse`, gives its shares of the corners."""
    return {
        "corners": corners,
        "origin": plane.places[0].tolist(),
        "inverse": np.linalg.inv(plane.sides).tolist(),
        "sign": words.sign,
    }


def choose(label: str, keys: Sequence[Layers], captions: Sequence[str], at: int) -> dict[str, Any]:
    """One picture of several, each with its caption. It starts on the one numbered `at`."""
    return {"kind": "choose", "label": label, "keys": keys, "captions": captions, "at": at / (len(keys) - 1)}


def film(label: str, keys: Sequence[Layers]) -> dict[str, Any]:
    """Pictures that blend into each other when the frame is entered, and end on the frame's own."""
    return {"kind": "scrub", "label": label, "keys": keys, "at": 1.0, "stop": None, "plays": True}


def probe(beat: Beat, t: Array, gain: Array, words: Vocabulary, views: list[str]) -> dict[str, Any] | None:
    """A place t to move. It starts at H's peak or, where H has none, at its lowest. `views` show its area."""
    if np.isnan(gain).all():
        return None
    start = t[np.nanargmin(gain) if beat.name == "optimal" else np.nanargmax(gain)]
    if beat.coming:
        _, start = max(zip(beat.coming.gains, beat.coming.changed, strict=True))
    return {
        "kind": "probe",
        "label": "Try a bend at t",
        "at": float(start),
        "symbol": words.gain,
        "sign": words.sign,
        "views": views,
    }
