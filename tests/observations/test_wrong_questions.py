"""A word when the question is wrong: the same from Python, the command line and the page, and only once."""

import json

import numpy as np
import pytest
from scipy import stats

import lcd_widgets as lcd
from lcd_widgets.cli import main
from lcd_widgets.inference.comparison.roc import pair_of
from lcd_widgets.notes import collected
from lcd_widgets.widgets.tabs import exports

TIME = np.array([12, 30, 7, 45, -365, 22, 18, 51.0])
EVENT = np.array([1, 1, 0, 1, 1, 0, 1, 1])
RIGHT = np.where(EVENT, TIME, np.inf)
RNG = np.random.default_rng(0)
X, WEIGHTS, P = RNG.normal(size=60), RNG.integers(1000, 9000, 60), RNG.random(500)
WAITS = RNG.exponential(3, 200)
KISH = WEIGHTS.sum() ** 2 / (WEIGHTS @ WEIGHTS)


def said(function, *arguments, **keywords):
    with collected() as notes:
        function(*arguments, **keywords)
    return notes


@pytest.fixture
def command(tmp_path, capsys):
    def command(columns, flags, name="fit"):
        rows = zip(*(column.tolist() for column in columns.values()), strict=True)
        (tmp_path / "data.csv").write_text("\n".join(",".join(map(str, row)) for row in [columns, *rows]))
        return main([name, str(tmp_path / "data.csv"), *flags.split()]), *capsys.readouterr()

    return command


@pytest.mark.parametrize("function", [lcd.fit_censored, lcd.turnbull])
@pytest.mark.parametrize(
    "given",
    [
        {"left": TIME, "event": EVENT},
        {"left": (TIME, EVENT)},
        {"left": TIME, "right": RIGHT},
        {"left": TIME, "right": TIME + 2},
        {"left": TIME.astype("m8[D]"), "event": EVENT},
    ],
)
def test_a_negative_time_is_named(function, given):
    with pytest.warns(lcd.ReadingWarning, match=r"negative time, -365, in row 4 \(") as caught:
        function(**given)
    assert [each.filename for each in caught] == [__file__]


def test_a_negative_time_in_other_forms():
    assert "-365" in said(lcd.fit_censored, stats.CensoredData.right_censored(TIME, EVENT == 0))[0]
    assert "-365" in said(lcd.fit_log_concave, TIME.astype("m8[D]"))[0]
    (note,) = said(lcd.two_sample_test, (abs(TIME), EVENT), (TIME, EVENT), n_resamples=3, rng=0)
    assert note.startswith("In y: There is a negative time")


@pytest.mark.parametrize("scale", [1, 100])
def test_a_time_just_below_zero_is_named(scale):
    (note,) = said(lcd.turnbull, np.r_[scale * WAITS, -0.01], event=np.ones(201))
    assert "row 200" in note


def test_values_that_may_be_negative_are_quiet():
    for values in (np.log(WAITS), np.log(20 * WAITS), 100 * (WAITS - WAITS.mean())):
        assert values.min() < 0
        assert not said(lcd.turnbull, values, event=WAITS < 6)
    assert not said(lcd.fit_log_concave, TIME)
    assert not said(lcd.fit_censored, TIME, event=EVENT, bounds=(-400, None))
    assert not said(lcd.turnbull, TIME, weights=(TIME > 0) * 1, event=EVENT)


def test_the_command_names_the_row_of_the_file(command):
    columns = {"t": np.r_[np.nan, TIME], "e": np.r_[1, EVENT]}
    status, _, notes = command(columns, "--time t --event e")
    assert status == 0
    assert notes.count("negative time, -365, in row 7") == 1


@pytest.mark.parametrize(
    ("columns", "roles", "words"),
    [
        ({"t": TIME, "e": EVENT}, {"time": "t", "event": "e"}, "negative time"),
        ({"x": X, "w": WEIGHTS}, {"column": "x", "weights": "w"}, "taken as counts"),
    ],
)
def test_the_page_says_it_too(columns, roles, words):
    with pytest.warns(lcd.ReadingWarning, match=words) as caught:
        explorer = lcd.explore(columns, **roles)
    assert sum(words in str(each.message) for each in caught) == 1
    assert explorer._fitter.model.note.value.count(words) == 1
    explorer.close()


@pytest.mark.parametrize(
    "call",
    [
        lambda w: lcd.fit_log_concave(X, w),
        lambda w: lcd.fit_mixture(X, w, n_components=1),
        lambda w: lcd.fit_gaussian_ratio(X, w),
        lambda w: lcd.fit_gamma_ratio(X**2, w, shape=0.5, rate=0.5),
        lambda w: lcd.fit_censored(X, weights=w, event=X < 1),
        lambda w: lcd.turnbull(X, X, w),
        lambda w: lcd.roc_curve(X, X + 1, weights=(w, None)),
        lambda w: lcd.two_sample_test(X, X + 1, weights=(None, w), n_resamples=3, rng=0),
        lambda w: lcd.log_concavity_test(X, weights=w, n_resamples=1, rng=0),
    ],
)
def test_survey_weights_get_one_warning_whose_advice_works(call):
    assert sum("taken as counts" in note for note in said(call, WEIGHTS)) == 1
    assert not said(call, WEIGHTS / WEIGHTS.sum())


def test_a_survey_that_fills_its_grid():
    rng = np.random.default_rng(1)
    (note,) = said(lcd.fit_log_concave, rng.integers(18, 80, 2000), rng.integers(1000, 9000, 2000))
    assert "taken as counts" in note


def test_tables_of_counts_are_quiet():
    assert not said(lcd.fit_log_concave, np.tile(np.arange(20), 3), WEIGHTS)
    for values in (np.arange(60) / 10, np.geomspace(1, 1000, 60)):
        assert not said(lcd.fit_log_concave, values, WEIGHTS)
    assert not said(lcd.fit_log_concave, dict(zip(X, WEIGHTS, strict=True)))
    edges = np.sort(X)
    assert not said(lcd.turnbull, edges[:-1], edges[1:], WEIGHTS[1:])
    weights = np.r_[np.ones(200), 50_000]
    assert not said(lcd.turnbull, np.r_[WAITS, 30], weights=weights, event=weights == 1)


def test_the_flag_says_what_the_weights_are(command):
    for flag, n, warnings in (("", WEIGHTS.sum(), 1), ("counts", WEIGHTS.sum(), 0), ("survey", KISH, 0)):
        flags = f"--column x --weights w --json {flag and '--weighting'} {flag}"
        _, output, notes = command({"x": X, "w": WEIGHTS}, flags)
        assert json.loads(output)["n"] == pytest.approx(n)
        assert notes.count("taken as counts") == warnings
    assert "no weights" in command({"x": X}, "--weighting survey")[2]
    assert (
        "cannot be counts" in command({"x": X, "w": P[:60]}, "--column x --weights w --weighting counts")[2]
    )


def test_the_control_is_kept_by_code_and_saved_fits(tmp_path):
    table = {"x": X, "w": WEIGHTS, "arm": np.repeat(["a", "b"], 30)}
    explorer = lcd.Explorer(table, reading={"column": "x", "weights": "w", "group": "arm"})
    control = explorer._data.recording.controls["weighting"]
    assert control.layout.display != "none"
    control.value = "survey"
    explorer._data.worker.wait()
    explorer._fitter.worker.wait()
    assert "counts" not in explorer._fitter.model.note.value
    assert not any(each.size.counted for each in explorer._fitter.dataset.pair)
    explorer.fit.save(tmp_path / "fit.json")
    script = {}
    exec(exports.code(explorer._fitter.run), script)
    for fit in (explorer.fit, script["fit"], lcd.load_fit(tmp_path / "fit.json")):
        assert fit.n == pytest.approx(KISH)
    explorer.close()


@pytest.mark.slow
@pytest.mark.parametrize(
    "make",
    [
        lambda: lcd.fit_censored(TIME, event=EVENT),
        lambda: lcd.fit_log_concave(X, WEIGHTS // 20),
        lambda: lcd.fit_gaussian_ratio(P[:60]),
    ],
)
def test_what_follows_a_fit_does_not_say_it_again(make):
    with collected() as notes:
        fit = make()
        lcd.bootstrap(fit, n_resamples=9, rng=0)
        lcd.check(fit, n_resamples=19, rng=0)
        lcd.compare({"a": fit, "b": fit})
        lcd.plot(fit)
    assert notes.count(notes[0]) == 1


def test_labels_and_scores():
    labels = np.arange(60) % 2
    for arguments in ((labels, X), (X, labels), (labels == 1, X), (labels + 1, X), (2 * labels - 1, X)):
        with pytest.warns(UserWarning, match=r"look like labels.*scores\[labels == case\]"):
            lcd.roc_curve(*arguments)
    with pytest.raises(ValueError, match="look like labels"):
        lcd.roc_curve(np.where(labels, "ill", "well"), X)
    assert not any("labels" in note for note in said(lcd.roc_curve, labels, np.arange(60) % 5))


def test_a_marker_that_is_lower_in_the_cases():
    with pytest.warns(UserWarning, match="lower in the cases"):
        curve = lcd.roc_curve(X + 1.5, X)
    assert f"gives {lcd.roc_curve(-X - 1.5, -X).area:.3f}" in pair_of(curve).caveat
    assert not said(lcd.roc_curve, X + 0.1, X)


@pytest.mark.slow
def test_pvalues(command):
    with pytest.warns(lcd.ReadingWarning, match=r"look like p-values.*norm\.isf"):
        lcd.fit_gaussian_ratio(P)
    with pytest.warns(lcd.ReadingWarning, match=r"look like p-values.*chi2\.isf"):
        lcd.fit_gamma_ratio(P, shape=0.5, rate=0.5)
    assert not said(lcd.fit_gaussian_ratio, stats.norm.isf(P))
    assert not said(lcd.fit_gamma_ratio, stats.chi2.isf(P, 1), shape=0.5, rate=0.5)
    assert not said(lcd.fit_gaussian_ratio, 0.5 + X / 10, loc=0.5, scale=0.1)
    assert command({"p": P}, "--model gaussian-ratio")[2].count("look like p-values") == 1
    explorer = lcd.Explorer(P[:50], link="model=gaussian-ratio")
    assert "look like p-values" in explorer._fitter.model.note.value
    explorer.close()


def test_held_out_values_are_scored_as_the_help_says():
    fit, beyond = lcd.fit_log_concave(X), [X.min() - 50, X.max() + 0.01, X.max() + 50]
    assert "fit.smoothed().logpdf" in fit.logpdf.__doc__
    assert (fit.logpdf(beyond) == -np.inf).all()
    assert np.isfinite(fit.smoothed().logpdf(beyond)).all()
    for other in (lcd.fit_censored(X, event=X < 1), lcd.fit_mixture(np.r_[X, X + 9])):
        assert np.isfinite(other.smoothed(0.3).logpdf(beyond)).all()


def test_the_keyword_says_what_the_weights_are():
    explorer = lcd.explore({"x": X, "w": WEIGHTS}, column="x", weights="w", weighting="survey")
    assert explorer.fit.n == pytest.approx(KISH)
    explorer.close()
