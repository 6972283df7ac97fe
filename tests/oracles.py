"""Reference cases, and judgements made by quadrature from a fit's log-density alone."""

import json
from importlib.resources import files
from pathlib import Path

import numpy as np

CASES = Path(__file__).with_name("cases")
EXPECTED = json.loads((CASES / "expected.json").read_text())
NODES, NODE_WEIGHTS = np.polynomial.legendre.leggauss(30)


def cases(kind):
    return [name for name, case in EXPECTED.items() if case["kind"] == kind]


def table(name):
    path = CASES / f"{name}.csv"
    if not path.exists():
        path = files("lcd_widgets.data") / "examples" / f"{name}.csv"
    return np.genfromtxt(path, delimiter=",", names=True, dtype=None, encoding="utf-8")


def quadrature(edges, parts=8):
    """Nodes and weights that integrate a function which is smooth between the edges."""
    edges = np.unique(edges)
    edges = np.append(np.linspace(edges[:-1], edges[1:], parts, endpoint=False).T.ravel(), edges[-1])
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (1 + NODES)).ravel(), (half * NODE_WEIGHTS).ravel()


def excess(points, weights, t):
    """Σ weights (points − t)₊ for each t."""
    return np.maximum(points - np.asarray(t)[:, None], 0) @ weights
