"""The ratio solver's closed forms against quadrature, and its Newton sweep against a dense solution."""

import math
from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

from lcd_widgets.solver.measures import truncated
from lcd_widgets.solver.measures.measure import Measure
from lcd_widgets.solver.measures.tilted import Gamma, Gaussian
from lcd_widgets.solver.ratio.expansion import newton_step
from lcd_widgets.solver.ratio.gamma import GammaRatio
from lcd_widgets.solver.ratio.gaussian import GaussianRatio
from lcd_widgets.solver.sample import Sample
from lcd_widgets.solver.spline import Spline

INF = math.inf


def integral(function, low, high):
    return integrate.quad(function, low, high, epsabs=0, epsrel=1e-12, limit=200)[0]


def log_density_of(reference):
    if isinstance(reference, Gaussian):
        return lambda x: stats.norm.logpdf(x, reference.loc, reference.scale)
    return lambda x: stats.gamma.logpdf(x, reference.shape, scale=1 / reference.rate)


@pytest.mark.parametrize(
    ("reference", "slope", "low", "high", "closed"),
    [
        (Gaussian(1, 2), 0.5, -INF, 0.3, True),
        (Gaussian(1, 2), -0.5, 0.3, INF, True),
        (Gaussian(0, 1), 0.0, -0.02, 0.01, True),
        (Gaussian(0, 1), 1.0, -9.0, -8.0, True),
        (Gaussian(0, 1), 1.0, 2.0, 2.00001, False),
        (Gaussian(0, 1), -30.0, 1.0, 2.0, False),
        (Gamma(0.5, 0.5), 0.0, 0.0, 0.7, True),
        (Gamma(0.5, 0.5), 0.4, 30.0, INF, True),
        (Gamma(3, 2), 0.5, 1.0, 1.1, True),
        (Gamma(60, 1), 0.1, 50.0, 70.0, True),
        (Gamma(3, 1), 0.0, 1e-5, 2e-5, False),
        (Gamma(3, 1), 1.0, 1.0, 2.0, False),
        (Gamma(3, 1), 4.0, 1.0, 2.0, False),
    ],
)
def test_the_moments_of_a_piece(reference, slope, low, high, closed, monkeypatch):
    at = low if low > -INF else high
    log_density = log_density_of(reference)

    def moment(power, centre):
        return integral(
            lambda x: (x - centre) ** power * np.exp(slope * (x - at) - 1 + log_density(x)), low, high
        )

    mass = moment(0, at)
    mean = moment(1, at) / mass
    if closed:
        monkeypatch.setattr(type(reference), "moments", None)  # no falling back on quadrature
    found = reference.piece_moments(at, -1.0, slope, low, high)
    assert_allclose(found[:2], [mass, mean], rtol=1e-10)
    assert_allclose(found[2], moment(2, at + mean) / mass, rtol=1e-7)


def test_a_closed_form_declines_where_it_would_cancel():
    assert truncated.gaussian(2.0, 2.00001) is None
    assert truncated.gaussian(50.0, INF) is None
    assert truncated.gamma(3.0, 1e-5, 2e-5) is None
    assert truncated.gamma(3.0, 900.0, INF) is None


@pytest.mark.parametrize("reference", [Gaussian(1, 2), Gamma(0.5, 0.5), Gamma(7, 3)])
def test_the_log_density_at_one_point(reference):
    assert reference.log_density_at(1.7) == pytest.approx(log_density_of(reference)(1.7), rel=1e-13)


@pytest.mark.parametrize("reference", [Gaussian(1, 2), Gamma(0.5, 1), Gamma(3, 2)])
def test_the_gain_and_its_peaks(reference):
    knots = [1.0, 2.5]
    spline = Spline([-30.0, *knots, 40.0], [-0.2, -0.2, 0.1, 18.0], (True, True))
    # Data at the spline's own quantiles make h turn in many gaps.
    measure = Measure(spline, reference)
    levels = (np.arange(40) + 0.5) / 40
    total = math.exp(measure.log_total)
    points = measure.quantile(total * levels, total * (1 - levels))
    spline = spline.shifted(-measure.log_total)
    kind = GaussianRatio if isinstance(reference, Gaussian) else GammaRatio
    setting = kind(Sample(points, np.full(40, 1 / 40)), reference)
    log_density = log_density_of(reference)

    def above(t, power):
        cuts = [t, *(knot for knot in knots if knot > t), INF]
        return sum(
            integral(lambda x: (x - t) ** power * math.exp(spline.at(x) + log_density(x)), low, high)
            for low, high in pairwise(cuts)
        )

    def h(places):
        return np.array([np.maximum(points - t, 0).mean() - above(t, 1) for t in places])

    t = np.array([0.3, 1.8, 6.0])
    assert_allclose(setting.gain(spline, t), h(t) - np.interp(t, knots, h(knots)), atol=1e-11)
    peaks, _ = setting.peaks(spline)
    assert_allclose([above(peak, 0) for peak in peaks[-39::6]], np.arange(39, 0, -6) / 40, atol=1e-11)


@pytest.mark.parametrize("flat_start", [False, True])
@pytest.mark.parametrize("bounded", [False, True])
@pytest.mark.parametrize("penalties", [[INF, INF], [0.3, INF], [0.0, 40.0]])
def test_the_sweep_solves_newtons_system(penalties, bounded, flat_start):
    rng = np.random.default_rng(2)
    mass, u, variance = rng.uniform(0.1, 0.9, (3, 3))
    gradient = rng.normal(size=6)
    terms = list(zip(mass, u, 1 - u, variance, gradient[::2], gradient[1::2], strict=True))
    difference = np.diff(np.eye(6), axis=0)  # of neighbouring ends: along a piece, then across a knot
    curvature = np.zeros((6, 6))
    for j in range(3):
        means = np.zeros(6)
        means[2 * j : 2 * j + 2] = u[j], 1 - u[j]
        along = difference[2 * j]
        curvature += mass[j] * (np.outer(means, means) + variance[j] * np.outer(along, along))
    held = {0: 0.0} if flat_start else {}
    for j, penalty in zip((1, 3), penalties, strict=True):
        if penalty == INF:
            held[j] = 0.0
        else:
            curvature += penalty * np.outer(difference[j], difference[j])

    def by_lagrange():
        constraints = difference[list(held)]
        system = np.block([[curvature, constraints.T], [constraints, np.zeros((len(held), len(held)))]])
        return np.linalg.solve(system, np.r_[gradient, list(held.values())])[:6]

    room = INF
    if bounded:
        room = held[4] = difference[4] @ by_lagrange() - 0.5
    steps, decrement = newton_step(terms, penalties, flat_start=flat_start, room=room)
    assert_allclose(steps, by_lagrange(), rtol=1e-11)
    assert decrement == pytest.approx(gradient @ by_lagrange(), rel=1e-11)
