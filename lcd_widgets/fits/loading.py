"""Reading what `saving.py` wrote, in this release or an earlier one."""

from __future__ import annotations

import math
import os
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..observations.durations import SECONDS_IN
from ..observations.observations import Observations, Size
from ..observations.recording import with_facts
from ..solver.spline import Array, Spline
from ..solver.steps import Step
from .fit import Fit, SmoothedFit, solution_of
from .model import Model, Type
from .models import MODELS
from .parsing import parsed
from .saving import FORMAT, PLAIN_VERSION, SPLINES, SUMS, VERSION


def load_fit(path: str | os.PathLike[str]) -> Any:
    """Read a fit that was saved, by this release or an earlier one.

    Parameters
    ----------
    path : str or path-like
        A file that a fit's `save` wrote.

    Returns
    -------
    Fit or SmoothedFit
        The same fit, with its data and any trace.

    Raises
    ------
    ValueError
        If the file is damaged or from a newer release. The likelihood and the mass are computed again to
        find out.

    Examples
    --------
    >>> import lcd_widgets as lcd
    >>> lcd.fit_log_concave([1, 2, 2, 3, 7]).save("fit.json")
    >>> lcd.load_fit("fit.json").support()
    (1.0, 7.0)
    """
    return from_json(Path(path).expanduser().read_bytes())


def is_saved_fit(content: bytes) -> bool:
    """As opposed to a table, which may be JSON too."""
    return content[:200].lstrip().startswith(b"{") and f'"{FORMAT}"'.encode() in content


def from_json(content: bytes) -> Fit | SmoothedFit:
    saved = parsed(content)
    if not isinstance(saved, dict) or saved.get("format") != FORMAT:
        raise ValueError("This is JSON, but not a fit that lcd-widgets saved.")
    if isinstance(version := saved.get("version"), int) and version > VERSION:
        raise ValueError(
            f"This fit was saved in format version {version}, by a newer lcd-widgets; this one reads up to "
            f"version {VERSION}. Upgrade lcd-widgets."
        )
    try:
        _require(version in (PLAIN_VERSION, VERSION), "it has no valid version")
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
    array = np.asarray(values, dtype=float)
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
    fields |= {name: list(map(_spline, saved.get(name, ()))) for name in SUMS}
    return Step(str(saved["kind"]), count=int(saved["count"]), feasible=bool(saved["feasible"]), **fields)


def _require_options(model: Model, options: Any) -> None:
    _require(options["method"] in model.methods, "its method is unknown")
    for parameter in model.parameters:
        value = options[parameter.name]
        if parameter.type is Type.CHOICE:
            _require(value in parameter.choices, f"its {parameter.name} is unknown")
        else:
            _require(isinstance(value, int | float), "an option is not a number")
    _require(len(options) == len(model.parameters) + 1, "it has an unknown option")


def _observations(saved: Any, model: Model) -> Observations:
    _require(isinstance(saved["n"], int | float) and 0 < saved["n"] < math.inf, "n is not a sample size")
    *ends, weights = (_numbers(saved["data"][name]) for name in model.data.names)
    _require((weights > 0).all() and abs(weights.sum() - 1) < 1e-9, "its weights do not sum to one")
    _require(all(len(end) == len(weights) for end in ends), "its data are not in order")
    _require(model.data.censored or (np.diff(ends[0]) > 0).all(), "its data are not in order")
    _require(saved.get("unit") in (None, *SECONDS_IN), "its unit is unknown")
    size = Size(saved["n"], bool(saved["counted"]))
    facts = {name: saved.get(name) for name in ("rounded", "resolution", "bounds")}
    observations = Observations(ends[0], ends[-1], weights, stated_size=size)
    observations = with_facts(observations, entry=saved["data"].get("entry"), **facts)
    _require(model.data.censored or not observations.censored, "its model cannot take entry or rounding")
    return replace(observations, unit=saved.get("unit"))


def _rebuild(saved: Any) -> Fit:
    _require(saved["model"] in MODELS, "its model is unknown, unless to a newer lcd-widgets")
    model = MODELS[saved["model"]]
    _require_options(model, saved["options"])
    steps = list(map(_step, saved["steps"]))
    observations = _observations(saved, model)
    fit = model.result(model.solution(model, observations, saved["options"], steps, bool(saved["traced"])))
    _require(
        math.isclose(
            getattr(fit, model.likelihood), float(saved[model.likelihood]), rel_tol=1e-9, abs_tol=1e-9
        ),
        "its curve and data do not give its likelihood",
    )
    law = solution_of(fit).law
    mass = math.exp(law.log_below(np.array([np.inf])).item()) + law.cure
    _require(abs(mass - 1) < 1e-4 or not fit.converged, "its density does not integrate to one")
    return fit
