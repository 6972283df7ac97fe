"""The methods for the log-concave density, side by side on the same data."""

from __future__ import annotations

import numpy as np

from ....fits import log_concave
from ....fits.solution import Solution
from ....solver.log_concave import icma
from ....solver.log_concave.setting import solve
from ....solver.steps import run
from ...drawing.figures import DATA, FIT, OTHER, THIRD, Layer, View
from ...drawing.scales import decade_ticks, extent, padded
from ...drawing.scene import Scene
from ...drawing.thinning import early_and_late

FLOOR = 1e-12  # of the distance to the optimum, which has no logarithm once it is zero
RUNNERS = (
    Layer("race_fast", "line", FIT, "fast", size=4),
    Layer("race_linear", "line", OTHER, "line", size=2.5),
    Layer("race_feasible", "line", OTHER, "guess", size=2.5, dash="dashed"),
    Layer("race_unconstrained", "line", DATA, "unconstrained", size=2.5, dash="dotted"),
    Layer("race_icma", "line", THIRD, "ICMA", dash="dashdot"),
)
RACE = View("race", "All methods", "distance to optimum", RUNNERS, own_ticks=True, own_x_ticks=True)


def _left_out(points: int) -> str:
    """Which methods would be too slow on this sample, as a sentence."""
    if points > log_concave.MOST_POINTS_UNCONSTRAINED:
        return "ICMA and the unconstrained start are left out: they are too slow for so many values."
    if points > log_concave.MOST_POINTS_ICMA:
        return "ICMA is left out: it is too slow for so many values."
    return ""


def add_race(scene: Scene, solution: Solution) -> str:
    """Run every method, and add a view of their distances to the optimum. Returns a note on any left out."""
    setting = solution.setting()
    points = len(solution.data.points)
    runs = {"fast": solve(setting, "feasible", textbook=False)}
    for start in log_concave.STARTS:
        if start != "unconstrained" or points <= log_concave.MOST_POINTS_UNCONSTRAINED:
            runs[start] = solve(setting, start, textbook=True)
    if points <= log_concave.MOST_POINTS_ICMA:
        runs["icma"] = (step for step in icma.iterate(setting.sample) if step.kind != "propose")
    traces = {name: run(steps, keep=True) for name, steps in runs.items()}
    best = traces["fast"][-1].objective
    lines = {}
    for name, steps in traces.items():
        numbers = np.array([step.count for step in steps]) if name == "icma" else np.arange(len(steps))
        distance = np.abs(best - np.array([step.objective for step in steps]))
        drawn = early_and_late(len(steps), 300)
        lines[f"race_{name}"] = np.log10(numbers[drawn] + 1), np.log10(np.maximum(distance[drawn], FLOOR))
    across, limits = (padded(*extent(*(line[axis] for line in lines.values())), 0.04) for axis in (0, 1))
    scene.offer(RACE, beside="objective")
    ticks, x_ticks = decade_ticks(*limits), decade_ticks(*across)
    scene.axes("race", across, limits, ticks=ticks, x_ticks=x_ticks, x_label="iteration")
    scene.fix(lines)
    return _left_out(points)
