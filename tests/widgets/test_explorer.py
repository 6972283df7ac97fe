"""The explorer, driven through its widgets without a browser."""

import json

import numpy as np
import pytest

import lcd_widgets as lcd
from lcd_widgets.data import bundled, censoring, simulate
from lcd_widgets.plots.drawing.words import Places


def frames(explorer):
    return json.loads(explorer._stage.scene)["frames"]


def test_a_real_example_opens_fitted_and_with_its_credit():
    explorer = lcd.explore(link="example=reliability")
    assert explorer.fit.n == 786
    assert explorer.fit.trace[explorer.step].kind == "optimal"
    assert "Rufibach" in explorer._data.about.value
    assert "GPL" in explorer._data.about.value


def test_the_step_can_be_set_and_stays_within_the_trace():
    explorer = lcd.explore()
    last = len(explorer.fit.trace) - 1
    for wanted, got in [(3, 3), (10_000, last), (0, 0), (-1, last)]:
        explorer.step = wanted
        assert explorer.step == explorer._stage.step == got


def test_the_words_come_from_the_step():
    explorer = lcd.explore(link="example=reliability")
    trace, places = explorer.fit.trace, Places(59)
    assert {"add", "part", "drop"} <= {frame["line"] for frame in frames(explorer)}
    for frame in frames(explorer)[1:]:
        before, step = trace[frame["step"] - 1], trace[frame["step"]]
        if frame["line"] in ("add", "drop"):
            [knot] = np.setxor1d(before.knots, step.knots)
            assert places(knot) in frame["title"] or f"{knot:.2f}" in frame["title"]  # beside a close knot
        if step.kind == "drop" and frame["line"] == "part":
            x = np.setdiff1d(before.knots, step.knots)
            share = (step.curve(x) - before.curve(x)) / (step.proposal(x) - before.curve(x))
            assert f"Go {share[0]:.0%} of the way" in frame["title"]


@pytest.mark.slow
def test_a_million_values_send_no_more_than_a_few_thousand_can():
    rng = np.random.default_rng(0)
    explorer = lcd.explore(rng.normal(size=1_000_000))
    assert explorer.fit.converged
    assert len(explorer._stage.scene) < len(lcd.explore(rng.normal(size=5000))._stage.scene)


@pytest.mark.parametrize("name", bundled.EXAMPLES)
@pytest.mark.slow
def test_every_example_is_drawn(name):
    explorer = lcd.explore()
    explorer._data.example.value = name
    explorer._fitter.worker.wait()
    assert not explorer._model.problem.value
    assert frames(explorer)[-1]["kind"] in ("optimal", "settled")
    low, high = json.loads(explorer._stage.scene)["axes"]["curve"]["y"]
    heights = explorer.fit.trace[-1].curve(explorer.fit.knots)
    assert low < heights.min() <= heights.max() < high


@pytest.mark.parametrize("name", simulate.FAMILIES)
def test_every_family_draws_from_its_true_distribution(name):
    defaults = {parameter.name: parameter.default for parameter in simulate.FAMILIES[name].parameters}
    dataset = simulate.simulate(name, defaults, 5000, 1)
    assert (
        np.abs(np.sort(dataset.truth.cdf(dataset.observations.left)) - np.linspace(0, 1, 5000)).max() < 0.025
    )


def test_a_refusal_leaves_the_last_picture():
    explorer = lcd.explore(np.arange(20_000.0))
    scene, fit = explorer._stage.scene, explorer.fit
    explorer._model.controls["start"].value = "unconstrained"
    explorer._fitter.worker.wait()
    assert "too slow" in explorer._model.problem.value
    with pytest.warns(lcd.ReadingWarning, match="an earlier fit"):
        assert (explorer._stage.scene, explorer.fit) == (scene, fit)
    explorer._model.controls["start"].value = "linear"
    explorer._fitter.worker.wait()
    assert not explorer._model.problem.value


@pytest.mark.parametrize(
    "x", [[0, 1], 1.7e9 + np.arange(9.0) ** 2, 1e-12 * np.arange(9.0) ** 2, [0, 1, 2, 1e12]]
)
def test_awkward_data_are_drawn_on_finite_axes(x):
    for axes in json.loads(lcd.explore(x, skip="none")._stage.scene)["axes"].values():
        assert axes["x"][0] < axes["x"][1]
        assert axes["y"][0] < axes["y"][1]


def test_a_model_brings_a_suitable_example_but_keeps_the_users_data():
    explorer = lcd.explore()
    explorer._model.model.value = "gamma-ratio"
    explorer._fitter.worker.wait()
    assert explorer._data.example.value == "teaching_gamma"
    assert not any("concav" in frame["text"] for frame in frames(explorer))
    own = lcd.explore([-1, 0.5, 4])
    own._model.model.value = "gaussian-ratio"
    own._fitter.worker.wait()
    assert own.fit.log_likelihood_ratio == pytest.approx(
        lcd.fit_gaussian_ratio([-1, 0.5, 4]).log_likelihood_ratio
    )
    own._model.model.value = "gamma-ratio"
    own._fitter.worker.wait()
    assert "negative value" in own._model.problem.value


@pytest.mark.slow
def test_a_slider_keeps_the_users_reference():
    explorer = lcd.explore()
    explorer._data.source.value = "simulate"
    explorer._model.model.value = "gaussian-ratio"
    explorer._model.controls["scale"].value = 0.8
    explorer._data.simulation.seed.value = 5
    explorer._fitter.worker.wait()
    assert "0.8²" in explorer.fit.summary()


@pytest.mark.slow
def test_a_fit_is_explored_as_it_was_made():
    fit = lcd.fit_gamma_ratio([1, 1, 1, 2, 9, 30], shape=2, rate=1.5)
    shown = lcd.explore(fit).fit
    assert (shown.n, shown.log_likelihood) == (6, pytest.approx(fit.log_likelihood))


@pytest.mark.parametrize("family", ["gamma", "normal"])
@pytest.mark.parametrize("scheme", censoring.SCHEMES)
@pytest.mark.slow
def test_every_censoring_scheme_is_fitted_near_its_truth_and_drawn(scheme, family):
    defaults = {parameter.name: parameter.default for parameter in simulate.FAMILIES[family].parameters}
    dataset = censoring.censor(
        simulate.simulate(family, defaults, 1500, 1), censoring.Censoring(scheme, 0.5, 0.2), 1
    )
    fit = lcd.fit_censored(dataset.observations.left, dataset.observations.right, cure=True)
    t = np.linspace(*dataset.truth.bulk, 50)
    assert np.abs(fit.cdf(t) - dataset.truth.cdf(t)).max() < 0.08
    assert frames(lcd.explore(fit))[-1]["kind"] == "optimal"


@pytest.mark.parametrize("method", ["em", "accelerated"])
@pytest.mark.parametrize("cure", [False, True, 0.3])
@pytest.mark.parametrize(
    "rows", [([1, 2], [np.inf] * 2), ([0, 1], [1, 2]), ([1, 2, 4], [1, 2, 4]), ([-np.inf, 2, 3], [1, 2, 1e9])]
)
@pytest.mark.filterwarnings("ignore::lcd_widgets.NotUniqueWarning", "ignore::lcd_widgets.ConvergenceWarning")
@pytest.mark.slow
def test_awkward_censored_data_are_drawn(rows, cure, method):
    for axes in json.loads(lcd.explore(lcd.fit_censored(*rows, cure=cure, method=method))._stage.scene)[
        "axes"
    ].values():
        assert axes["x"][0] < axes["x"][1] < 1e4
