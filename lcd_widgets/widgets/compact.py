"""The compact form of an explorer, which has only the views and controls that it is told to show."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

# Of all models. A scene leaves out those that it does not have; none has "calm", so that alone gives the calm view.
VIEW_NAMES = (
    "curve", "slope", "density", "log_density", "cdf", "gap", "closeup", "kinks", "objective", "distance",
    "gain", "log_gain", "rows", "spread", "survival", "race", "plane", "calm",
)  # fmt: skip
VIEWS_IN_A_ROW = 2


def views_in(show: Sequence[str]) -> list[str]:
    return [name for name in dict.fromkeys(show) if name in VIEW_NAMES]


def controls_in(show: Sequence[str], controls: Mapping[str, Any]) -> list[Any]:
    """`controls` are all that the explorer has, by their keys in a link. Any name that is no view must be one."""
    offered = {name: control for name, control in controls.items() if name not in VIEW_NAMES}
    names = [name for name in dict.fromkeys(show) if name not in VIEW_NAMES]
    for name in names:
        if name not in offered:
            raise ValueError(
                f"There is no {name!r} to show. The views are {', '.join(VIEW_NAMES)}. "
                f"The controls for these data are {', '.join(offered)}."
            )
    return [offered[name] for name in names]
