"""Censored data as reliability, epidemiology, chemistry and official statistics record them, and their floors.

Nothing here uses the package. A design takes a generator, a count of units and a share of events, and returns
left ends, right ends and counts.
"""

import numpy as np
from scipy import optimize, special, stats

INF = np.inf
SLACK = 1e-3  # in the total log-likelihood, which at 10⁸ rows is itself computed to about 10⁻⁶


def early_times(rng, count):
    """Of the events before time 1, with a hazard that falls, is level, or rises."""
    return rng.random(count) ** (1 / rng.choice([0.6, 1, 1, 1.5, 3, 6]))


def events_among(rng, units, share):
    return int(np.clip(rng.poisson(units * share), 2, min(300, units // 2)))


def with_survivors(events, censored, counts):
    return (
        np.r_[events, censored],
        np.r_[events, np.full(len(censored), INF)],
        np.r_[np.ones(len(events)), counts],
    )


def life_test(rng, units, share):
    """One end of test, or an end at the last failure."""
    events = early_times(rng, events_among(rng, units, share))
    return with_survivors(events, [rng.choice([1, events.max()])], [units])


def warranty(rng, units, share):
    """Monthly sales cohorts, each followed until today."""
    ages = np.arange(1, 25) / 24
    return with_survivors(
        early_times(rng, events_among(rng, units, share)), ages, rng.multinomial(units, ages / 12.5)
    )


def fleet(rng, units, share):
    """Every survivor is a row of its own."""
    units = min(units, rng.choice([500, 3000, 30_000]))
    return with_survivors(
        early_times(rng, events_among(rng, units, share)), 1.1 * rng.random(units), np.ones(units)
    )


def binned(rng, units, share, edges):
    counts = np.histogram(early_times(rng, max(rng.poisson(units * share), 2)), edges)[0]
    return edges, np.r_[edges[1:], INF], np.r_[counts, units]


def readouts(rng, units, share):
    return binned(rng, units, share, np.array([0, 0.024, 0.168, 0.5, 1]))


def life_table(rng, units, share):
    """Yearly counts of events, and of those lost in each year."""
    edges = np.linspace(0, 1, 11)
    left, right, counts = binned(rng, units // 2, 2 * share, edges)
    lost = rng.multinomial(units // 2, np.full(9, 1 / 9))
    return np.r_[left, edges[1:-1]], np.r_[right, np.full(9, INF)], np.r_[counts, lost]


def screening(rng, units, share):
    """Cases are found between two visits, and the others were last seen at one."""
    events = early_times(rng, events_among(rng, units, share))
    left = np.maximum(events - 0.2 * rng.random(len(events)), 0)
    last_visits = np.linspace(0.3, 1.2, 30)
    _, _, counts = with_survivors(events, last_visits, rng.multinomial(units, np.full(30, 1 / 30)))
    return np.r_[left, last_visits], np.r_[left + 0.2, np.full(30, INF)], counts


def serosurvey(rng, units, share):
    """One test each, in eight age groups."""
    ages, tested = np.arange(1, 9) / 8, units // 8
    positive = rng.binomial(tested, np.minimum(2 * share * ages ** rng.choice([1, 2, 4]), 0.9))
    positive[-1] += 1
    return np.r_[0 * ages, ages], np.r_[ages, np.full(8, INF)], np.r_[positive, tested - positive]


def non_detects(rng, units, share, lowest=0.0):
    """One to three detection limits."""
    limits = np.array([1, 0.5, 2])[: rng.integers(1, 4)]
    found = limits.min() * np.exp(rng.exponential(rng.uniform(0.1, 0.8), events_among(rng, units, share)))
    blanks = rng.multinomial(units, np.full(len(limits), 1 / len(limits)))
    return (
        np.r_[found, np.full(len(limits), lowest)],
        np.r_[found, limits],
        np.r_[np.ones(len(found)), blanks],
    )


def log_non_detects(rng, units, share):
    """The same on the scale of logarithms, which is open to the left."""
    left, right, counts = non_detects(rng, units, share)
    with np.errstate(divide="ignore"):
        return np.log(left), np.log(right), counts


def size_classes(rng, units, share):
    """Firms by their employees: nearly all are in the first class, and the last is open."""
    edges = np.array([0, 1, 2, 5, 10, 25.0])
    counts = rng.multinomial(max(int(units * share), 4), rng.dirichlet([8, 4, 2, 1, 0.5]))
    return edges, np.r_[edges[1:], INF], np.r_[units, counts]


def gauge(rng, units, share):
    """Parts that pass are only counted, and those out of tolerance on either side are measured."""
    count = events_among(rng, units, share)
    found = rng.choice([-1, 1], count, p=[0.3, 0.7]) * (1 + rng.exponential(0.15, count))
    return np.r_[found, -1], np.r_[found, 1], np.r_[np.ones(count), units]


DESIGNS = {
    design.__name__.replace("_", " "): design
    for design in (
        *(life_test, warranty, fleet, readouts),
        *(life_table, screening, serosurvey),
        *(non_detects, log_non_detects, size_classes, gauge),
    )
}


def drawn(name, seed):
    """Rows in some unit, and the cure to fit them with. Shares of events run from 10⁻⁶ to 0.3."""
    rng = np.random.default_rng([seed, list(DESIGNS).index(name)])
    share = 10 ** rng.uniform(-6, -0.5)
    units = int(min(max(10 ** rng.uniform(0.5, 2.3) / share, 40), 1e8))
    left, right, counts = DESIGNS[name](rng, units, share)
    unit, kept = 10.0 ** rng.integers(-3, 5), counts > 0
    cure = (
        (False, True, False, 0.3)[seed % 4]
        if (right[kept] == INF).any() and name != "size classes"
        else False
    )
    return (unit * left[kept], unit * right[kept], counts[kept].astype(float)), cure


def total_log_likelihood(logpdf, logcdf, logsf, left, right, counts):
    """Each interval's probability comes from the nearer tail."""
    exact = left == right
    low, high = left[~exact], right[~exact]
    with np.errstate(all="ignore"):
        above, beyond = logsf(low), np.where(high == INF, -INF, logsf(high))
        under, below = logcdf(low), np.where(high == INF, 0, logcdf(high))
        logs = np.where(
            above < below, above + np.log1p(-np.exp(beyond - above)), below + np.log1p(-np.exp(under - below))
        )
        return np.nan_to_num(counts[exact] @ logpdf(left[exact]) + counts[~exact] @ logs, nan=-INF)


def _gumbel_logcdf(z):
    return np.log(-np.expm1(-np.exp(z)))


# The log-density, log-CDF and log-survival of z. The Gumbel law is that of minima, and then of maxima.
STANDARD = {
    "normal": (
        lambda z: -z * z / 2 - np.log(2 * np.pi) / 2,
        special.log_ndtr,
        lambda z: special.log_ndtr(-z),
    ),
    "logistic": (
        lambda z: special.log_expit(z) + special.log_expit(-z),
        special.log_expit,
        lambda z: special.log_expit(-z),
    ),
    "least": (lambda z: z - np.exp(z), _gumbel_logcdf, lambda z: -np.exp(z)),
    "greatest": (lambda z: -z - np.exp(-z), lambda z: -np.exp(-z), lambda z: _gumbel_logcdf(-z)),
}


def _families(positive):
    """Functions from two free parameters to a law's three logarithms. Weibull and gamma have a shape of 1 or more."""

    def shifted(pdf, cdf, sf):
        def law(a, b):
            return (
                lambda x: pdf(np.exp(b) * x + a) + b,
                lambda x: cdf(np.exp(b) * x + a),
                lambda x: sf(np.exp(b) * x + a),
            )

        return law

    def weibull(a, b):
        pdf, cdf, sf = shifted(*STANDARD["least"])(a, b * b)
        return lambda x: pdf(np.log(x)) - np.log(x), lambda x: cdf(np.log(x)), lambda x: sf(np.log(x))

    def gamma(a, b):
        shape = 1 + b * b
        rate = np.exp(a / shape)
        return (
            lambda x: stats.gamma._logpdf(rate * x, shape) + np.log(rate),
            lambda x: np.log(special.gammainc(shape, rate * x)),
            lambda x: np.log(special.gammaincc(shape, rate * x)),
        )

    return [*(shifted(*each) for each in STANDARD.values()), *[weibull, gamma] * positive]


def floor(left, right, counts, cure):
    """The total log-likelihood of the best parametric law found. An estimated cure is tried at two values."""
    ends = np.r_[left, right]
    unit = np.abs(ends[np.isfinite(ends)]).max()
    left, right = left / unit, right / unit
    survivors = counts[right == INF].sum() / counts.sum()
    best = -INF
    for cured in (0.0, 1 - min(2 * (1 - survivors), 1)) if cure is True else (float(cure),):
        for family in _families(bool(left.min() >= 0)):

            def loss(parameters, family=family, cured=cured):
                pdf, cdf, sf = family(*parameters)
                rest = np.log1p(-cured)
                logs = (
                    lambda x: pdf(x) + rest,
                    lambda x: cdf(x) + rest,
                    lambda x: np.logaddexp(sf(x) + rest, np.log(cured)),
                )
                return min(-total_log_likelihood(*logs, left, right, counts), 1e300)

            with np.errstate(all="ignore"):
                start = min(
                    ((a, b) for a in (-14, -9, -5, -2, 0, 2, 5, 12) for b in (-1, 0.3, 1.5, 3)), key=loss
                )
                found = optimize.minimize(
                    loss, start, method="Nelder-Mead", options={"xatol": 1e-4, "fatol": 1e-5}
                )
            best = max(best, -found.fun)
    return best - counts[left == right].sum() * np.log(unit)
