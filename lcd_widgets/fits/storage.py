"""Fits as plain JSON. docs/data.md describes the format; a change to it needs a new VERSION and a migration."""

from __future__ import annotations

import json
import math
import os
import secrets
from pathlib import Path
from typing import Any

import numpy as np

from ..solver.censored.rows import Rows
from ..solver.sample import Sample
from ..solver.spline import Array, Spline
from ..solver.steps import Step
from .censored import CensoredFit
from .fit import Fit, SampleFit
from .models import MODELS
from .observations import Size
from .ratio import RatioFit
from .smoothed import SmoothedFit

FORMAT, VERSION = "lcd-widgets fit", 1
SPLINES = ("spline", "before", "proposal")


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


def headline(fit: Fit) -> dict[str, Any]:
    """What a reader of the file, or of the command line's output, wants first."""
    facts = {"model": fit._model, "n": fit.n, "log_likelihood": fit.log_likelihood}
    if isinstance(fit, RatioFit):
        facts["log_likelihood_ratio"] = fit.log_likelihood_ratio
    if isinstance(fit, CensoredFit):
        facts |= {"cure": fit.cure, "cure_range": fit.cure_range}
    return plain(
        facts
        | {
            "knots": fit.knots,
            "converged": fit.converged,
            "optimality_gap": fit.optimality_gap,
            "options": fit._options,
        }
    )


def as_json(fit: Fit | SmoothedFit) -> str:
    bandwidth, fit = (fit.bandwidth, fit._fit) if isinstance(fit, SmoothedFit) else (None, fit)
    if isinstance(fit, CensoredFit):
        data = dict(zip(("left", "right", "weights"), fit._rows.columns(), strict=True))
    else:
        assert isinstance(fit, SampleFit)
        data = {"x": fit._sample.points, "weights": fit._sample.weights}
    steps = [{name: getattr(step, name) for name in Step.__slots__} for step in fit._steps]
    for step in steps:
        step.update({name: step[name]._asdict() for name in SPLINES if step[name]})
    rest = {
        "bandwidth": bandwidth,
        "counted": fit._size.counted,
        "traced": fit._traced,
        "steps": steps,
        "data": data,
    }
    return (
        json.dumps({"format": FORMAT, "version": VERSION, **headline(fit), **plain(rest)}, allow_nan=False)
        + "\n"
    )


def write_atomically(path: str | os.PathLike[str], text: str) -> None:
    """The file is either as it was or complete, whatever happens on the way."""
    target = Path(path).expanduser().resolve()
    draft = target.with_name(f".lcd-{secrets.token_hex(6)}.tmp")
    try:
        with draft.open("x", encoding="utf-8") as file:
            if target.is_file():
                draft.chmod(target.stat().st_mode)
            file.write(text)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as problem:
        raise OSError(problem.errno, problem.strerror, os.fspath(path)) from None
    finally:
        draft.unlink(missing_ok=True)


def load_fit(path: str | os.PathLike[str]) -> Any:
    """Read what `fit.save` wrote."""
    return from_json(Path(path).expanduser().read_bytes())


def from_json(content: bytes) -> Fit | SmoothedFit:
    try:
        saved = json.loads(content)
    except (ValueError, RecursionError) as problem:
        raise ValueError(
            f"This is not a saved fit, or it is damaged: it is not valid JSON ({problem})."
        ) from None
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise ValueError("This is JSON, but not a fit that lcd-widgets saved.")
    if isinstance(version := saved.get("version"), int) and version > VERSION:
        raise ValueError(
            f"This fit was saved in format version {version}, by a newer lcd-widgets; this one reads up to "
            f"version {VERSION}. Upgrade lcd-widgets."
        )
    try:
        _require(version == VERSION, "it has no valid version")
        with np.errstate(all="ignore"):
            fit = _rebuild(saved)
        return fit if saved["bandwidth"] is None else fit.smoothed(saved["bandwidth"])
    except KeyError as problem:
        raise ValueError(f"This saved fit is damaged: {str(problem)[:40]} is missing or unknown.") from None
    except (ValueError, TypeError, IndexError, AttributeError, ArithmeticError) as problem:
        raise ValueError(f"This saved fit is damaged: {str(problem).rstrip('.')[:200]}.") from None


def _require(holds: Any, fault: str) -> None:
    if not holds:
        raise ValueError(fault)


def _numbers(values: Any) -> Array:
    array = np.array(values, dtype=float)
    _require(array.ndim == 1 and not np.isnan(array).any(), "a list of numbers holds something else")
    return array


def _spline(saved: Any) -> Spline:
    nodes, values, (left, right) = _numbers(saved["nodes"]), _numbers(saved["values"]), saved["tails"]
    _require(len(nodes) == len(values) > 1 and (np.diff(nodes) > 0).all(), "a curve's nodes are not in order")
    return Spline(nodes.tolist(), values.tolist(), (bool(left), bool(right)))


def _step(saved: Any) -> Step:
    splines = {name: _spline(saved[name]) for name in SPLINES if name == "spline" or saved[name] is not None}
    numbers = {name: float(saved[name]) for name in ("objective", "fraction", "gap")}
    lists = {name: _numbers(saved[name]).tolist() for name in ("changed", "gains")}
    fields: dict[str, Any] = {**splines, **numbers, **lists}
    return Step(str(saved["kind"]), count=int(saved["count"]), feasible=bool(saved["feasible"]), **fields)


def _rebuild(saved: Any) -> Fit:
    model, data, options = MODELS[saved["model"]], saved["data"], saved["options"]
    _require(options["method"] in model.methods, "its method is unknown")
    _require(
        all(isinstance(options[name], int | float) for name in model.parameters), "an option is not a number"
    )
    _require(set(options) <= {*model.parameters, "method", "start"}, "it has an unknown option")
    _require(isinstance(saved["n"], int | float) and 0 < saved["n"] < math.inf, "n is not a sample size")
    weights = _numbers(data["weights"])
    _require((weights > 0).all() and abs(weights.sum() - 1) < 1e-9, "its weights do not sum to one")
    observations: Any
    if model.result is CensoredFit:
        observations = Rows(_numbers(data["left"]), _numbers(data["right"]), weights, normalise=False)
    else:
        observations = Sample(_numbers(data["x"]), weights)
        _require((np.diff(observations.points) > 0).all(), "its data are not in order")
    result: Any = model.result
    fit = result(
        list(map(_step, saved["steps"])),
        observations,
        Size(saved["n"], bool(saved["counted"])),
        options,
        traced=bool(saved["traced"]),
    )
    name = "log_likelihood_ratio" if isinstance(fit, RatioFit) else "log_likelihood"
    _require(
        math.isclose(getattr(fit, name), float(saved[name]), rel_tol=1e-9, abs_tol=1e-9),
        "its curve and data do not give its likelihood",
    )
    mass = math.exp(fit._measure.log_total) + fit._cure
    _require(abs(mass - 1) < 1e-4 or not fit.converged, "its density does not integrate to one")
    return fit
