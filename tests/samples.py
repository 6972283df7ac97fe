"""Random data of several awkward kinds, for any model."""

import numpy as np

KINDS = ("skewed", "rounded", "weighted", "outlier", "tiny units", "offset", "large")


def sample(model, seed):
    """Columns, weights and options. The seed also picks the kind of sample."""
    rng, kind = np.random.default_rng(seed), KINDS[seed % len(KINDS)]
    n = 250 if kind == "large" else rng.integers(8, 40)
    x = rng.gamma(rng.uniform(1, 4), size=n) * rng.choice([0.5, 1.2], n)
    x = np.ceil(2 * x) / 2 if kind == "rounded" else x
    x[0] *= 1 + 8 * x.max() / x[0] * (kind == "outlier")
    weights = np.ones(n)
    if kind == "weighted":
        weights = rng.integers(1, 5, n) * rng.choice([1, 0.37])
    unit = 3.7e-6 if kind == "tiny units" else 1.0
    offset = 2e6 if kind == "offset" and "shape" not in [each.name for each in model.parameters] else 0.0
    cure = (True, False, False, True, 0.2, False)[seed % 6]
    known = {"loc": offset + 2 * unit, "scale": unit, "shape": 2.0, "rate": 1.5 / unit, "cure": cure}
    options = {each.name: known[each.name] for each in model.parameters if each.name in known}
    columns = [x]
    if model.data.censored:
        form = rng.choice(4, n, p=rng.dirichlet([2, 4, 2, 1]))  # exact, interval, open right, open left
        low, high = x * rng.uniform(0.4, 1, n), x * rng.uniform(1, 1.8, n)
        if kind == "rounded":
            low, high = np.ceil(x) - 1, np.ceil(x)
        form[:3] = 1, 1, 2
        columns = [np.choose(form, [x, low, low, -np.inf]), np.choose(form, [x, high, np.inf, high])]
    return [offset + unit * column for column in columns], weights, options
