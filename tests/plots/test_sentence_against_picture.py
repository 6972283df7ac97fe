"""The picture proves the sentence: for every model, method, start and kind of beat."""

import copy
import functools
from unittest import mock

import numpy as np
import pytest
from judge import RULES, Given, Objection, judge
from samples import KINDS, sample
from screens import screens_of
from test_every_model import ways

import lcd_widgets as lcd
from lcd_widgets.data import bundled
from lcd_widgets.fits.fit import solution_of
from lcd_widgets.fits.models import MODELS
from lcd_widgets.plots.drawing.scene import FRAMING
from lcd_widgets.plots.models.censored.narration import ACCELERATED, EM
from lcd_widgets.plots.models.log_concave.narration import ICMA
from lcd_widgets.plots.models.mixture.narration import LISTING
from lcd_widgets.plots.models.ratio.narration import RATIO
from lcd_widgets.plots.models.table import VIEWS
from lcd_widgets.plots.stepping.listings import PRUNING
from lcd_widgets.solver.censored import em
from lcd_widgets.solver.log_concave import icma
from lcd_widgets.solver.mixture import em as mixture_em

pytestmark = pytest.mark.filterwarnings(
    "ignore::lcd_widgets.ConvergenceWarning", "ignore::lcd_widgets.NotUniqueWarning"
)

WAYS = [way for model in MODELS.values() for way in ways(model)]
# Rows whose likelihood has two peaks.
LEFT = [-2.0, 8.0, 1.0, 0.0, 2.0, 5.0, 1.0]
RIGHT = [np.inf, np.inf, 12.0, 19.0, 2.0, 5.0, 11.0]


def runs_of(fit, columns, weights, m_steps=3, entry=None):
    """The screens of the run and of its first M-steps, each with what the user knows."""
    solution = solution_of(fit)
    replay = VIEWS[solution.model.name].replay(solution)
    sign = 1 if "ratio" in solution.model.name else -1
    yield screens_of(replay.scene()), Given(sign, columns[0], columns[-1], weights, entry)
    for inner in replay.first_m_steps(m_steps).values():
        yield screens_of(inner.scene()), Given(sign)


def random_runs(model, way, seed):
    columns, weights, options = sample(model, seed)
    return runs_of(model.function(*columns, weights=weights, trace=True, **options, **way), columns, weights)


@pytest.mark.parametrize("method", ["accelerated", "em"])
def test_rare_events_get_a_survival_axis_on_which_the_curve_falls(method):
    left, weights = np.array([120.0, 340, 610, 870, 1000]), np.array([1, 1, 1, 1, 1e5])
    right = np.append(left[:-1], np.inf)
    fit = lcd.fit_censored(left, right, weights, method=method, trace=True)
    (screens, _), *m_steps = runs_of(fit, (left, right), weights)
    assert screens[-1].apart("survival", 1.0, fit.sf(1000)) > 100
    assert bool(m_steps) == (method == "em")


def verdicts(runs):
    """The objections, the beats that were judged, and the rules that they met."""
    objections, beats, rules = [], set(), set()
    for screens, given in runs:
        lines = [screen.frame["line"] for screen in screens]
        assert [lines[0], lines[-1]] == [line for line in lines if line in FRAMING] == list(FRAMING)
        for screen in (each for calm in screens for each in (calm, calm.in_all_panels())):
            frame = screen.frame
            beats.add(frame["line"])
            try:
                rules |= judge(screen, given)
            except Objection as objection:
                objections.append(
                    f"{objection} | {', '.join(screen.views)} | step {frame['step']}: {screen.words}"
                )
    return objections, beats, rules


@functools.cache
def random_verdicts(name, way):
    slow = {"icma": (1, 3), "em": (3, 5, 9)}.get(dict(way)["method"])  # these runs are long
    seeds = slow or range(len(KINDS))
    return verdicts(run for seed in seeds for run in random_runs(MODELS[name], dict(way), seed))


@functools.cache
def example_runs(name, **way):
    dataset = bundled.load(name)
    model = MODELS[dataset.model]
    fit = model.function(dataset.unnamed, **dataset.options, **way, trace=True)
    columns = [model.data.columns(dataset.observations)[name] for name in model.data.names[:-1]]
    return list(runs_of(fit, columns, np.ones(len(columns[0])), entry=dataset.observations.entry))


@pytest.mark.parametrize(("model", "way"), WAYS)
@pytest.mark.slow
def test_random_samples(model, way):
    objections, _, _ = random_verdicts(model.name, tuple(way.items()))
    assert objections == []


@functools.cache
def rare_verdicts():
    """Beats and wordings that random samples seldom reach."""
    runs = [*example_runs("teaching_entry")]
    for fit, columns, options in (
        (lcd.fit_censored, (LEFT, RIGHT), {"cure": True}),  # the second start wins
        (lcd.fit_censored, (LEFT, RIGHT), {"cure": True, "method": "em"}),
        (lcd.fit_censored, ([0, 1], [2, 3]), {}),  # all rows share a point
        (MODELS["gamma-ratio"].function, ([0.1, 0.2, 0.3, 0.4, 3],), {"shape": 2}),  # a small mean
        (MODELS["gaussian-ratio"].function, ([-1, -0.3, 0, 0.3, 1],), {}),  # no signal
        (lcd.fit_log_concave, ([-3, -2.9, -1, -0.1, 0.1, 1, 2.9, 3],), {"start": "feasible"}),  # twin knots
        (lcd.fit_log_concave, ([0, 1, 1, 1, 2],), {"method": "icma"}),  # nothing to pool
        (lcd.fit_log_concave, ([0, 1, 2],), {"method": "icma"}),  # the start is the optimum
        (lcd.fit_mixture, ([0, 1, 2],), {"n_components": 1}),
        (lcd.fit_mixture, (np.r_[[0] * 12, np.geomspace(0.3, 9, 40)],), {}),  # a collapse
    ):
        arrays = np.array(columns, float)
        runs += runs_of(fit(*arrays, **options, trace=True), arrays, np.ones(arrays.shape[1]))
    with mock.patch.object(icma, "MAX_ITERATIONS", 3), mock.patch.object(em, "MAX_ITERATIONS", 3):
        runs += random_runs(MODELS["log-concave"], {"method": "icma"}, 0)
        runs += random_runs(MODELS["censored"], {"method": "em"}, 0)
    with mock.patch.object(mixture_em, "MOST_ITERATIONS", 1):
        runs += random_runs(MODELS["mixture"], {}, 0)
    return verdicts(runs)


@pytest.mark.slow
def test_em_with_a_fixed_cure():
    objections, _, _ = verdicts(random_runs(MODELS["censored"], {"method": "em"}, 4))
    assert objections == []


@pytest.mark.slow
def test_rare_beats():
    objections, _, _ = rare_verdicts()
    assert objections == []


@pytest.mark.slow
def test_every_line_of_every_listing_and_every_rule_is_met():
    _, met, rules = rare_verdicts()
    for model, way in (each.values for each in WAYS):
        _, beats, used = random_verdicts(model.name, tuple(way.items()))
        met, rules = met | beats, rules | used
    listings = (PRUNING, ICMA, RATIO, ACCELERATED, EM, LISTING)
    assert {beat for listing in listings for line in listing for beat in line.beats.split()} == met - {
        *FRAMING
    }
    assert {pattern.pattern for pattern in RULES.keys() - rules} == set()


@pytest.mark.parametrize(
    ("name", "way"),
    [
        ("reliability", {}),
        ("gumbel25", {}),
        ("gumbel25", {"method": "textbook"}),
        ("gumbel25", {"start": "unconstrained"}),
        ("breast_cosmesis", {"method": "em"}),
        ("leukemia_z", {}),
        ("leukemia_chisq", {}),
        ("teaching", {}),
        ("teaching_waits", {}),
        ("teaching_em", {}),
        ("channing", {}),
        ("channing", {"method": "em"}),
        ("teaching_signal", {}),
        ("teaching_gamma", {}),
        ("teaching_mixture", {}),
        ("old_faithful", {}),
    ],
)
@pytest.mark.slow
def test_examples(name, way):
    objections, _, _ = verdicts(example_runs(name, **way))
    assert objections == []


def step_of(name, step, **way):
    screens, _ = example_runs(name, **way)[0]
    return [screen for screen in screens if screen.frame["step"] == step]


@pytest.mark.parametrize("step", [12, 22, 33])
def test_a_proposal_a_part_step_and_a_drop_have_a_frame_each(step):
    beats = step_of("reliability", step, method="textbook")
    assert [screen.frame["line"] for screen in beats] == ["drop_proposal", "part", "drop"]
    assert "bends upward" in beats[0].frame["title"]


def test_knots_that_nearly_coincide_are_magnified():
    entering, leaving = (
        step_of("gumbel25", 8, method="textbook")[0],
        step_of("gumbel25", 9, method="textbook")[0],
    )
    assert "0.00016 away" in entering.frame["text"]
    assert "width ×" in entering.note("gain")
    assert "width ×" in leaving.note("kinks")


def test_an_m_step_says_that_gain_and_score_are_its_own():
    (outer, _), _, _, (third, _) = example_runs("breast_cosmesis", method="em")
    assert outer[0].views["rows"]["title"].endswith(" of 95)")
    assert third[1].frame["title"] == "Inside M-step 3"
    assert "EM's own" in third[1].frame["text"]
    assert "nowhere above zero" in third[-2].frame["text"]
    assert third[-2].views["gain"]["title"].startswith("M-step's H(t)")
    assert "all weight beyond" in third[-2]["density_text_before"][2][0]


def scaled(layer, by, column=-1):
    def spoil(screen):
        screen.layers[layer] = columns = list(screen[layer])
        columns[column] = by * columns[column]

    return spoil


def reworded(old, new):
    return lambda screen: screen.frame.update(text=screen.frame["text"].replace(old, new))


def with_axis(view, y):
    return lambda screen: screen.frame["axes"][view].update(y=y)


def with_companion(view):
    return lambda screen: screen.frame.update(calm=[screen.frame["calm"][0], view])


def without(layer):
    return lambda screen: screen.layers.pop(layer)


def object_to(example, line, spoil, complaint, *, calm):
    way = {"gumbel25": {"method": "textbook"}, "breast_cosmesis": {"method": "em"}}.get(example, {})
    screens, given = example_runs(example, **way)[0]
    fitting = [screen for screen in screens if screen.frame["line"] == line]
    screen = fitting[-1 if line == "drop_proposal" else 0]
    screen = copy.copy(screen) if calm else screen.in_all_panels()
    screen.frame, screen.layers, screen.tool = map(copy.deepcopy, (screen.frame, screen.layers, screen.tool))
    judge(screen, given)
    spoil(screen)
    with pytest.raises(Objection, match=complaint):
        judge(screen, given)


@pytest.mark.parametrize(
    ("example", "line", "spoil", "complaint"),
    [
        ("gumbel25", "add", scaled("gain_entering", 1.1, 0), "peak is elsewhere"),
        ("gumbel25", "add", with_axis("gain", [-99, 99]), "peak is too low"),
        ("gumbel25", "add", scaled("gap", 1.3), "does not integrate"),
        ("gumbel25", "add", scaled("cdf", 0.9), "not fit's CDF"),
        ("gumbel25", "add", lambda screen: screen.frame.update(line="newton"), "another line"),
        ("gumbel25", "add", lambda screen: screen.frame.update(focus=[]), "no area"),
        ("gumbel25", "optimal", scaled("gain", -1), "above zero"),
        ("gumbel25", "optimal", reworded("No allowed", "All is well. No allowed"), "no rule reads"),
        ("gumbel25", "newton_proposal", reworded("upward", "downward"), "is allowed"),
        ("gumbel25", "drop_proposal", scaled("kinks_wrong", 0.01), "too short"),
        ("gumbel25", "drop_proposal", lambda screen: screen.frame.update(focus=[]), "no bend"),
        ("gumbel25", "drop_proposal", lambda screen: screen.frame.update(notes={}), "does not say"),
        ("gumbel25", "drop_proposal", lambda screen: screen.tool.update(stop=0.01), "not zero at the stop"),
        ("gumbel25", "newton", scaled("objective_now", 1.1), "rises otherwise"),
        ("breast_cosmesis", "sum", scaled("spread", 0.8), "do not add up"),
    ],
)
def test_the_judge_objects_to_a_spoilt_frame_among_all_panels(example, line, spoil, complaint):
    object_to(example, line, spoil, complaint, calm=False)


@pytest.mark.parametrize(
    ("example", "line", "spoil", "complaint"),
    [
        ("teaching_waits", "question", reworded("upward", "downward"), "is allowed"),
        ("teaching_waits", "question", with_companion("gain"), "values are not shown"),
        ("teaching_waits", "start", scaled("held", 1.01, 0), "others are held"),
        ("teaching_waits", "start", scaled("held", 0.5), "off the strip"),
        ("teaching_waits", "add", with_companion("density"), "peak is off the screen"),
        ("teaching_waits", "add", scaled("released", 1.01, 0), "another is released"),
        ("teaching_waits", "add", reworded("a bend", "a kink"), "bend and score"),
        ("teaching_waits", "newton", without("free"), "free are not the knots"),
        ("teaching_waits", "newton_proposal", scaled("plane_proposal", -0.1, 0), "behind a wall"),
        ("teaching_waits", "drop_proposal", scaled("plane_proposal", -1), "not behind the wall"),
        ("teaching_waits", "part", with_companion("density"), "no wall is seen"),
        ("teaching_waits", "drop", without("held_again"), "no constraint is held again"),
        ("teaching_waits", "optimal", with_companion("kinks"), "gain is not shown"),
        ("teaching_waits", "answer", scaled("density", 1.02), "another share lies between"),
        ("teaching_waits", "answer", scaled("density", 1.1, 0), "peak is elsewhere"),
        ("teaching_signal", "optimal", scaled("gaps", 9, 0), "gap"),
        ("teaching_signal", "answer", scaled("signal", 0.9, 1), "shaded area is another"),
        ("teaching_mixture", "answer", scaled("part0", 0.9), "another mass"),
        ("teaching_mixture", "answer", scaled("part1", 1.1, 0), "another mass|peak is elsewhere"),
        ("breast_cosmesis", "answer", scaled("survival", 0.9), "off the survival curve"),
        ("breast_cosmesis", "answer", scaled("survival_mark", 0.9), "another share"),
    ],
)
def test_the_judge_objects_to_a_spoilt_calm_frame(example, line, spoil, complaint):
    object_to(example, line, spoil, complaint, calm=True)
