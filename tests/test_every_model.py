"""What holds for every model in the table, and for each of its methods. A new model gets all of it."""

import itertools
import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from oracles import quadrature
from pictures import drawn, words_in

import lcd_widgets as lcd
from lcd_widgets.cli import main
from lcd_widgets.fits.fit import solution_of
from lcd_widgets.fits.model import Type
from lcd_widgets.fits.models import MODELS
from lcd_widgets.plots.models.table import VIEWS
from lcd_widgets.widgets.tabs import exports

RNG = np.random.default_rng(3)
X = np.sort(np.r_[RNG.gamma(3, 0.3, 20), RNG.gamma(20, 0.25, 12)]).round(3)
COUNTS = RNG.integers(1, 4, len(X))
LEVELS = np.array([1e-9, 0.01, 0.3, 0.5, 0.8, 0.999])

every_model = pytest.mark.parametrize("model", MODELS.values(), ids=MODELS)


def columns_for(model):
    if not model.data.censored:
        return [X]
    kind = np.arange(len(X)) % 4  # exact, exact, an interval, open to the right
    return [np.where(kind < 2, X, 0.7 * X), np.choose(kind, [X, X, 1.3 * X, np.inf])]


def options_for(model, unit=1.0):
    numbers = (each for each in model.parameters if each.type is Type.NUMBER)
    return {each.name: (each.suggested or each.default) * unit**each.unit for each in numbers}


def fit_of(model, **more):
    return model.function(*columns_for(model), **options_for(model), **more)


def ways(model):
    """Each method, with each value of the choices that steer it."""
    for method in model.methods:
        steering = [each for each in model.parameters if method in each.methods]
        for values in itertools.product(*(each.choices for each in steering)):
            options = {"method": method, **{each.name: v for each, v in zip(steering, values, strict=True)}}
            yield pytest.param(model, options, id="-".join([model.name, *options.values()]))


def test_every_model_has_views():
    assert list(VIEWS) == list(MODELS)


@every_model
def test_the_record_describes_the_function(model):
    fit = fit_of(model)
    assert getattr(lcd, model.function.__name__) is model.function
    assert type(fit) is getattr(lcd, model.result.__name__)
    defaults = {each.name: each.default for each in model.parameters}
    assert solution_of(fit).options == {**defaults, "method": model.default_method, **options_for(model)}


@every_model
def test_the_mass_is_one(model):
    fit = fit_of(model)
    tails = np.geomspace(1e-14, 0.5, 60)
    nodes, weights = quadrature([*fit.knots, *fit.ppf(tails), *fit.ppf(1 - tails)])
    mass = weights * fit.pdf(nodes)
    assert mass.sum() == pytest.approx(1, abs=1e-9)
    assert mass @ nodes == pytest.approx(fit.mean(), abs=1e-8)
    assert mass @ (nodes - fit.mean()) ** 2 == pytest.approx(fit.var(), abs=1e-7)


@every_model
def test_cdf_and_ppf_undo_each_other(model):
    fit = fit_of(model)
    assert_allclose(fit.cdf(fit.ppf(LEVELS)), LEVELS, rtol=1e-6)
    x = X[3:-3][fit.pdf(X[3:-3] - 1e-9) > 0]  # the far end of a gap has the level of its near end
    assert_allclose(fit.ppf(fit.cdf(x)), x, rtol=1e-9)
    assert_allclose(fit.cdf(X) + fit.sf(X), 1, rtol=1e-9)


@every_model
@pytest.mark.parametrize("bandwidth", [None, 0.3])
def test_the_other_habits_of_scipy_agree_with_cdf_and_sf(model, bandwidth):
    fit = fit_of(model).smoothed(bandwidth) if bandwidth else fit_of(model)
    assert_allclose(np.exp(fit.logcdf(X)), fit.cdf(X), rtol=1e-8)
    assert_allclose(np.exp(fit.logsf(X)), fit.sf(X), rtol=1e-8)
    assert_allclose(fit.sf(fit.isf(LEVELS)), LEVELS, rtol=1e-5)
    assert_allclose(fit.cdf([fit.median(), *fit.interval(0.9)]), [0.5, 0.05, 0.95], rtol=1e-7)
    if fit.support()[1] == np.inf:
        far = fit.isf(1e-200)
        assert_allclose([fit.logsf(far), fit.logcdf(far)], [np.log(1e-200), -1e-200], rtol=1e-7)


@every_model
def test_whole_weights_are_counts_and_only_proportions_matter(model):
    repeated = model.function(
        *(np.repeat(column, COUNTS) for column in columns_for(model)), **options_for(model)
    )
    counted, scaled = fit_of(model, weights=COUNTS), fit_of(model, weights=COUNTS / 7)
    assert counted.n == repeated.n == COUNTS.sum()
    assert scaled.n == pytest.approx(COUNTS.sum() ** 2 / (COUNTS @ COUNTS))
    for fit in (counted, scaled):
        assert_allclose(fit.cdf(X), repeated.cdf(X), atol=1e-6)


@every_model
@pytest.mark.parametrize("unit", [1e-9, 1e7])
def test_a_change_of_units_changes_nothing_else(model, unit):
    fit = model.function(*(unit * column for column in columns_for(model)), **options_for(model, unit))
    assert fit.converged
    assert_allclose(fit.cdf(unit * X), fit_of(model).cdf(X), atol=1e-6)


@every_model
def test_a_saved_fit_comes_back_whole(model, tmp_path):
    fit = fit_of(model, weights=COUNTS, trace=True)
    fit.save(tmp_path / "fit.json")
    loaded = lcd.load_fit(tmp_path / "fit.json")
    assert (type(loaded), loaded.summary()) == (type(fit), fit.summary())
    assert_array_equal(loaded.logpdf(X), fit.logpdf(X))
    assert [(step.kind, *step.curve(X)) for step in loaded.trace] == [
        (step.kind, *step.curve(X)) for step in fit.trace
    ]


@every_model
@pytest.mark.parametrize(
    ("spoil", "more", "cause"),
    [
        (lambda column: [], {}, "no data"),
        (lambda column: [np.nan, *column[1:]], {}, r"NaN.* row 0"),
        (lambda column: [*column[:2], "two", *column[3:]], {}, r"text.* row 2"),
        (lambda column: np.c_[column, column], {}, "one-dimensional"),
        (list, {"weights": COUNTS[1:]}, "unequal lengths"),
        (list, {"weights": -COUNTS}, r"negative.* row 0"),
        (list, {"weights": 0 * COUNTS}, "all weights are zero"),
    ],
)
def test_bad_input_is_refused_with_its_cause(model, spoil, more, cause):
    with pytest.raises(ValueError, match=cause):
        model.function(*map(spoil, columns_for(model)), **options_for(model), **more)


@pytest.mark.slow
@pytest.mark.parametrize(("model", "options"), [way for model in MODELS.values() for way in ways(model)])
@pytest.mark.filterwarnings("ignore::lcd_widgets.ConvergenceWarning")
def test_every_step_has_a_sentence_and_a_line_of_pseudo_code(model, options):
    solution = solution_of(fit_of(model, **options, trace=True))
    replay = VIEWS[model.name].replay(solution)
    for run in (replay, *replay.first_m_steps(1).values()):
        scene = run.scene()
        assert {frame["kind"] for frame in scene.frames} == {step.kind for step in run.steps}
        for frame in scene.frames:
            assert frame["title"]
            assert frame["text"].endswith((".", "?"))
            lines = sum(frame["line"] in line.beats.split() for line in scene.extras["listing"])
            assert lines == (frame["line"] not in ("question", "answer"))


@every_model
def test_the_command_a_link_and_generated_code_give_the_fit(model, tmp_path, capsys):
    fit, options = fit_of(model), options_for(model)
    path = tmp_path / "data.csv"
    np.savetxt(
        path,
        np.transpose(columns_for(model)),
        delimiter=",",
        header=",".join(model.data.names[:-1]),
        comments="",
    )
    flags = [f"{each.flag}={options[each.name]}" for each in model.parameters if each.name in options]
    assert main(["fit", str(path), "--model", model.name, *flags, "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["log_likelihood"] == fit.log_likelihood
    settings = {"model": model.name, "method": model.default_method, **options}
    explorer = lcd.explore(path, link="&".join(f"{key}={value}" for key, value in settings.items()))
    assert explorer.fit.log_likelihood == pytest.approx(fit.log_likelihood, abs=1e-12)
    exec(exports.code(explorer._fitter.run), names := {})
    assert names["fit"].summary() == explorer.fit.summary()


@every_model
def test_a_fit_its_smoothing_and_its_check_show_themselves(model):
    fit = fit_of(model)
    for result in (fit.smoothed(0.3), lcd.check(fit, n_resamples=9, rng=0), pickle.loads(pickle.dumps(fit))):
        card = result._repr_html_()
        assert len(card.encode()) < 50_000
        assert {"fit", "smoothed"} & set(words_in(card))
    assert model.title in card


@every_model
@pytest.mark.parametrize("bandwidth", [None, 0.3])
@pytest.mark.slow
def test_plot_draws_the_curves_of_the_fit_with_the_data(model, bandwidth):
    fit = fit_of(model).smoothed(bandwidth) if bandwidth else fit_of(model)
    data = {
        "pdf": "histogram",
        "logpdf": "log_histogram",
        "cdf": "ecdf",
        "sf": "unconstrained",
        "hazard": "rug",
    }
    for kind, layer in data.items():
        plot = lcd.plot(fit, kind)
        x, y = drawn(plot, kind).values()
        seen = (y > plot.figure.y_range.start) & (y < plot.figure.y_range.end)
        assert seen.sum() > 50
        assert_allclose(y[seen], getattr(fit, kind)(x[seen]))
        assert drawn(plot, layer)
    assert np.corrcoef(*drawn(lcd.plot(fit, "qq"), "qq").values())[0, 1] > 0.8
    assert lcd.plot(fit).figure.renderers


@every_model
def test_plot_draws_the_models_own_curves_and_the_band(model):
    fit = fit_of(model)
    for kind in VIEWS[model.name].checking.own_curves:
        x, y = drawn(lcd.plot(fit, kind), kind).values()
        assert_allclose(y, getattr(fit, kind)(x), atol=1e-9)
    x, *limits = drawn(lcd.plot(fit, "cdf", band=True), "cdf_band").values()
    assert_allclose(limits, lcd.confidence_interval(fit, "cdf", x))
