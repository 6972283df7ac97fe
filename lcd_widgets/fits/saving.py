"""Writing fits as plain JSON.

docs/data.md describes the format; a change to what a model already writes needs a new VERSION, and a migration in
`loading.py`.
"""

from __future__ import annotations

import json
import math
import os
import secrets
from pathlib import Path
from typing import Any

import numpy as np

from ..solver.steps import Step
from .solution import Solution

FORMAT, VERSION = "lcd-widgets fit", 2
PLAIN_VERSION = 1  # for a fit with no entry, rounding or bounds, so that older releases still open it
SPLINES = ("spline", "before", "proposal")
SUMS = ("parts", "parts_before")  # lists of splines, written only for a density that is a sum


def plain(value: Any) -> Any:
    """JSON has no infinity, so it is written as the text "inf" or "-inf"."""
    if isinstance(value, np.ndarray):
        return value.tolist() if np.isfinite(value).all() else plain(value.tolist())
    if isinstance(value, dict):
        return {name: plain(item) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    value = value.item() if isinstance(value, np.generic) else value
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value


def headline(fit: Any, solution: Solution) -> dict[str, Any]:
    """What a reader of the file, or of the command line's output, wants first."""
    names = ("n", "log_likelihood", *solution.model.figures, "knots", "converged", "optimality_gap")
    figures = {name: getattr(fit, name) for name in names}
    if unit := solution.observations.unit:
        figures["unit"] = unit
    figures |= {name: fact for name, fact in solution.observations.facts.items() if name != "entry"}
    if (entry := solution.observations.entry) is not None:
        figures["earliest_entry"] = entry.min()
    return plain({"model": solution.model.name, **figures, "options": solution.options})


def _fields(step: Step) -> dict[str, Any]:
    fields = {name: getattr(step, name) for name in Step.__slots__ if name not in SUMS}
    fields |= {name: fields[name]._asdict() for name in SPLINES if fields[name]}
    return fields | {name: [part._asdict() for part in getattr(step, name)] for name in SUMS if step.parts}


def as_json(fit: Any, solution: Solution, bandwidth: float | None = None) -> str:
    rest = {
        "bandwidth": bandwidth,
        "counted": solution.size.counted,
        "traced": solution.traced,
        "steps": list(map(_fields, solution.steps)),
        "data": solution.model.data.columns(solution.observations),
    }
    version = VERSION if solution.observations.facts else PLAIN_VERSION
    content = {"format": FORMAT, "version": version, **headline(fit, solution), **plain(rest)}
    return json.dumps(content, allow_nan=False) + "\n"


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """The file is either as it was or complete, whatever happens on the way."""
    target = Path(path).expanduser().resolve()
    draft = target.with_name(f".lcd-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("xb") as file:
            if target.is_file():
                draft.chmod(target.stat().st_mode)
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as problem:
        raise OSError(problem.errno, problem.strerror, os.fspath(path)) from None
    finally:
        draft.unlink(missing_ok=True)
