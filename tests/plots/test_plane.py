"""The plane agrees with the solver: its contours, walls, shading and path, read as the browser gets them."""

import copy
import functools
import itertools

import numpy as np
import pytest
from judge.rules import is_place
from samples import KINDS, sample
from screens import screens_of

from lcd_widgets.data import bundled
from lcd_widgets.fits.fit import solution_of
from lcd_widgets.fits.models import MODELS
from lcd_widgets.plots.models.table import VIEWS

pytestmark = pytest.mark.filterwarnings(
    "ignore::lcd_widgets.ConvergenceWarning", "ignore::lcd_widgets.NotUniqueWarning"
)

WAYS = [
    *itertools.product(("log-concave", "gaussian-ratio", "gamma-ratio"), ("textbook", "active-set")),
    ("censored", "em"),
    ("mixture", None),
]
ODD = {
    "two values": [0, 1],
    "three values": [0, 1, 1, 1, 2],
    "four values and a drop": np.repeat([0, 6, 7, 9], [2, 4, 3, 2]),
    "twins": [1, 2, 2 + 1e-12, 2 + 2e-12, 3, 3.5, 7],
    "a far outlier": [0.1, 0.5, 0.7, 1, 1.1, 1.6, 2, 500],
    "many decades": np.geomspace(1e-12, 50, 14),
    "a spike": np.r_[[1.0] * 500, 0.2, 0.9, 1.5, 4],
    "huge units": 1e90 * np.array([1, 2, 2.5, 2.7, 3, 5, 9]),
    "minute units": 1e-90 * np.array([1, 2, 2.5, 2.7, 3, 5, 9]),
}


class Map:
    """A frame's plane. A point becomes a curve as under the viewer's hand, but in double precision."""

    def __init__(self, replay, beat, screen):
        self.beat, self.screen, self.setting = beat, screen, replay.setting
        self.corners = replay.planes[beat.index].corners
        self.values = np.array([corner.values for corner in self.corners])
        self.origin, self.inverse = np.array(screen.tool["origin"]), np.array(screen.tool["inverse"])
        self.pixel, self.box = np.array(screen.pixel("plane")), np.array(screen.axes("plane"))
        labels = [screen.settings("plane")[label] for label in ("xLabel", "yLabel")]
        self.names = [label.partition(" bend at ")[2] for label in labels[: len(self.origin)]]

    def points(self, layer):
        return np.column_stack(self.screen[layer][:2])

    def lines(self, layer):
        points = self.points(layer)
        parts = np.split(points, np.flatnonzero(np.isnan(points[:, 0])))
        return [line for part in parts if len(line := part[~np.isnan(part[:, 0])])]

    def shows(self, points):
        return ((self.box[:, 0] <= points) & (points <= self.box[:, 1])).all(axis=-1)

    def curve(self, point):
        shares = (point[: len(self.origin)] - self.origin) @ self.inverse
        return self.corners[0].with_values(
            (self.values[0] + shares @ (self.values[1:] - self.values[0])).tolist()
        )

    def score(self, point):
        return self.setting.newton(self.curve(point)).objective

    def bends(self, point):
        return np.array(self.curve(point).kinks(self.setting.sign))

    def clearances(self, point):
        """For each bend that varies on the plane, how many pixels the point is on the allowed side of its zero."""
        corner = self.box[:, 0]
        changes = [self.bends(corner + 100 * step) - self.bends(corner) for step in np.diag(self.pixel)]
        slopes = np.hypot(*changes) / 100
        varies = slopes > 1e-7 * slopes.max()
        return self.bends(point)[varies] / slopes[varies]

    def off_level(self, point, level):
        """How many pixels from the point the score has this level."""
        rises = [self.score(point + step / 2) - self.score(point - step / 2) for step in np.diag(self.pixel)]
        return abs(self.score(point) - level) / np.hypot(*rises)


def maps_of(replay):
    screens = screens_of(replay.scene())[1:-1]
    pairs = zip(replay.beats, screens, strict=True)
    return [Map(replay, beat, screen) for beat, screen in pairs if screen.frame["calm"][1] == "plane"]


def replays_of(fit):
    """Those that may have planes: the run's own, or its first M-steps."""
    solution = solution_of(fit)
    replay = VIEWS[solution.model.name].replay(solution)
    return list(replay.first_m_steps(3).values()) if replay.iterations else [replay]


def random_replays(name, method, seed):
    columns, weights, options = sample(MODELS[name], seed)
    way = {"method": method} if method else {}
    return replays_of(MODELS[name].function(*columns, weights=weights, trace=True, **options, **way))


@functools.cache
def example_replays(name, **way):
    dataset = bundled.load(name)
    model = MODELS[dataset.model]
    return replays_of(model.function(dataset.unnamed, **dataset.options, **way, trace=True))


def check_hill(plane):
    if len(plane.origin) == 1:
        hill = plane.points("plane_hill")
        for point in np.r_[hill, (hill[1:] + hill[:-1]) / 2][::3]:
            if plane.shows(point):
                near = [plane.score(point + step * plane.pixel) for step in (-1.5, 0, 1.5)]
                assert abs(np.clip(point[1], min(near), max(near)) - point[1]) < plane.pixel[1], (
                    "the hill is another"
                )
        return
    seen = 0
    for line in plane.lines("plane_contours"):
        places = np.r_[line, (line[1:] + line[:-1]) / 2]
        if len(shown := places[plane.shows(places)]) > 0:
            shown, seen = shown[:: 1 + len(shown) // 25], seen + 1
            level = np.median([plane.score(point) for point in shown])
            worst = max(plane.off_level(point, level) for point in shown)
            assert worst < 2, "a contour is not level"
    assert seen >= 2, "too few contours are seen"


def is_filled(outline, point):
    """By the winding number, as a canvas decides it."""
    around = (outline - point) @ [1, 1j]
    return round(np.angle(np.roll(around, -1) / around).sum() / (2 * np.pi)) != 0


def check_walls(plane):
    walls = plane.lines("plane_walls") if "plane_walls" in plane.screen.layers else []
    for wall in walls:
        ends = np.array([plane.clearances(end) for end in wall])
        assert len(wall) == 2
        assert np.abs(ends).max(axis=0).min() < 0.5, "no bend is zero along a wall"
    corners = np.array([plane.clearances(np.array(corner)) for corner in itertools.product(*plane.box)])
    assert len(walls) >= ((corners.min(axis=0) < -1) & (corners.max(axis=0) > 1)).sum(), "a wall is missing"
    outline = (plane.points("plane_forbidden") - plane.box[:, 0]) / plane.pixel
    for share in np.random.default_rng(0).uniform(size=(40, 2)):
        point = plane.box[:, 0] + share * np.diff(plane.box).ravel()
        if abs(clearance := plane.clearances(point).min()) > 0.5:
            shaded = len(outline) and is_filled(outline, (point - plane.box[:, 0]) / plane.pixel)
            assert shaded == (clearance < 0), "the shading is not what is forbidden"


def check_path(plane):
    beat, sign = plane.beat, plane.setting.sign
    stations = [("plane_now", 0, beat.spline), ("plane_proposal", 0, beat.proposal)]
    if len(plane.origin) == 2:
        stations += [("plane_path", 1, beat.step.before), ("plane_path", 2, beat.spline)]
        stations += [("plane_ahead", 1, beat.proposal)]
    nodes = np.array(plane.corners[0].nodes)
    assert len(set(plane.names)) == len(plane.names), "two axes have one name"
    for layer, j, spline in (each for each in stations if each[2]):
        point = plane.points(layer)[j]
        assert plane.shows(point), "a point is off the plane"
        bends = np.array(spline.with_knots(nodes).kinks(sign))
        for axis, name in enumerate(plane.names):
            named = bends[is_place(name, nodes[1:-1])]
            assert np.abs(named - point[axis]).min() < 0.5 * plane.pixel[axis], "a point is not at its bend"
        pixel = sum(
            np.abs(plane.curve(point + step)(nodes) - plane.curve(point)(nodes))
            for step in np.diag(plane.pixel)
        )
        assert np.abs(plane.curve(point)(nodes) - spline(nodes)).max() < pixel.max(), (
            "a point is another curve"
        )
        if len(plane.origin) == 1:
            assert abs(point[1] - plane.setting.newton(spline).objective) < plane.pixel[1], (
                "it has another score"
            )


def check_corners(plane):
    """What the hand blends."""
    screen = plane.screen
    for corner, sent in zip(plane.corners, screen.tool["corners"], strict=True):
        x, y = screen.unpack(sent)["curve"]
        inside = np.clip(x, *corner.domain)
        assert screen.apart("curve", y, corner(inside)) < 1, "a corner is another curve"


def check(maps):
    grounds = set()
    for plane in maps:
        check_path(plane)
        if id(plane.corners) not in grounds:
            grounds.add(id(plane.corners))
            check_corners(plane)
            check_walls(plane)
            check_hill(plane)


@pytest.mark.parametrize(("name", "method"), WAYS)
@pytest.mark.slow
def test_random_samples(name, method):
    replays = [replay for seed in range(len(KINDS)) for replay in random_replays(name, method, seed)]
    moves = mapped = 0
    for replay in replays:
        maps, steps = maps_of(replay), replay.steps
        check(maps)
        rising = {
            j
            for j in replay.shown
            if steps[j].proposal and steps[j].objective - steps[j - 1].objective > 1e-9
        }
        moves, mapped = moves + len(rising), mapped + len(rising & {plane.beat.index for plane in maps})
    assert mapped > 0.75 * moves


@pytest.mark.parametrize(
    ("name", "way"),
    [
        ("teaching", {}),
        ("reliability", {"method": "textbook"}),
        ("gumbel25", {"start": "unconstrained"}),
        ("gumbel25", {"method": "textbook"}),
        ("teaching_signal", {}),
        ("teaching_gamma", {}),
        ("leukemia_z", {}),
        ("leukemia_chisq", {}),
        ("breast_cosmesis", {"method": "em"}),
        ("old_faithful", {}),
    ],
)
@pytest.mark.slow
def test_examples(name, way):
    for replay in example_replays(name, **way):
        check(maps_of(replay))


@pytest.mark.parametrize("method", ["textbook", "active-set"])
@pytest.mark.parametrize("name", ["log-concave", "gaussian-ratio", "gamma-ratio"])
@pytest.mark.parametrize("kind", ODD)
@pytest.mark.slow
def test_odd_data(kind, name, method):
    """No crash, no warning, nothing but numbers in the JSON, and no false map."""
    x = np.array(ODD[kind], float)
    unit = x.max() / 5 if "units" in kind else 1.0
    options = {"gaussian-ratio": {"scale": unit}, "gamma-ratio": {"shape": 2, "rate": 1 / unit}}.get(name, {})
    x += unit * (x.min() == 0)
    (replay,) = replays_of(MODELS[name].function(x, method=method, trace=True, **options))
    check(maps_of(replay))


@functools.cache
def teaching_maps():
    (replay,) = example_replays("teaching_waits")
    return maps_of(replay)


def test_the_path_goes_to_a_wall_and_along_it():
    maps = teaching_maps()
    check(maps)
    lines = [plane.beat.name for plane in maps]
    assert lines == [
        *["newton_proposal", "newton"] * 2,
        "drop_proposal",
        "part",
        "drop",
        "newton_proposal",
        "newton",
    ]
    last = maps[-1]
    start, hit, end = last.points("plane_path") / last.pixel
    assert min(start[1], abs(end[0] - hit[0])) > 20
    assert max(abs(hit[1]), abs(end[1])) < 0.01
    best = last.points("plane_now")[0]
    assert all(last.score(best + step * last.pixel) < last.score(best) for step in ([1, 0], [-1, 0], [0, 1]))


@pytest.mark.parametrize(
    ("position", "layer", "shift", "complaint"),
    [
        (0, "plane_hill", (0, 4), "hill is another"),
        (5, "plane_contours", (6, 0), "not level"),
        (5, "plane_walls", (0, 2), "no bend is zero"),
        (5, "plane_forbidden", (0, 40), "not what is forbidden"),
        (5, "plane_path", (2, 0), "not at its bend"),
        (5, "plane_proposal", (0, 2), "not at its bend"),
    ],
)
def test_a_layer_that_is_some_pixels_off_is_noticed(position, layer, shift, complaint):
    plane = copy.copy(teaching_maps()[position])
    plane.screen = copy.copy(plane.screen)
    plane.screen.layers = plane.screen.layers | {layer: list((plane.points(layer) + shift * plane.pixel).T)}
    with pytest.raises(AssertionError, match=complaint):
        check([plane])
