"""A user's program against release 610e1dd. Each function returns what that user could see.

Run as a script with that release installed, it prints `610e1dd.json`. Both files stay for good: only a
corrected wrong result may change them.
"""

import contextlib
import inspect
import io
import json
import sys
import tempfile
import warnings
from pathlib import Path
from unittest import mock

import numpy as np
import openpyxl

import lcd_widgets as lcd
from lcd_widgets.cli import main

INF = np.inf
X = np.array([0.31, 0.92, 1.0, 1.43, 1.7, 2.2, 2.35, 2.9, 3.8, 6.0])
Y = np.array([1.9, 2.6, 3.1, 3.3, 4.4, 5.2, 7.5])
COUNTS = [1, 2, 3, 1, 1, 2, 1, 4, 1, 1]
LEFT = [0, 1, 2, 2, 3, 1.5, 2.5, 4, 5, 6]
RIGHT = [1, 1, 3, 4, INF, 1.5, 2.5, 4, INF, INF]
AT, LEVELS = [-1, 0.5, 1.2, 2.6, 4.5], [0.05, 0.3, 0.55]
FUNCTIONS = [
    "bootstrap",
    "example",
    "explore",
    "fit_censored",
    "fit_gamma_ratio",
    "fit_gaussian_ratio",
    "fit_log_concave",
    "load_fit",
    "log_concavity_test",
    "roc_curve",
    "save_handout",
    "tail_inflation_test",
    "turnbull",
    "two_sample_test",
]
EXAMPLES = [
    "reliability",
    "gumbel25",
    "star_radial_velocity",
    "star_rotational_velocity",
    "pancreas_log_ca199",
    "leukemia_z",
    "leukemia_chisq",
    "breast_cosmesis",
    "ovarian",
]
PARTS = {}


def part(function):
    PARTS[function.__name__] = function
    return function


def plain(value):
    return json.loads(json.dumps(value, default=lambda item: item.tolist()))


def distribution(fit):
    return {
        **{name: getattr(fit, name)(x=AT) for name in ("logpdf", "pdf", "cdf", "sf", "hazard")},
        **{name: getattr(fit, name)() for name in ("mean", "var", "std", "support")},
        "ppf": fit.ppf(q=LEVELS),
        "rvs": [fit.rvs(size=3, rng=1), fit.rvs(2, random_state=2), fit.rvs(rng=3)],
        "type": type(fit).__name__,
        "repr": repr(fit).split(":")[0],
    }


def everything(fit):
    seen = distribution(fit)
    for name in ("knots", "n", "log_likelihood", "converged", "log_likelihood_ratio", "cure", "cure_range"):
        if hasattr(fit, name):
            seen[name] = getattr(fit, name)
    for name, argument in (("mode", {}), ("log_ratio", {"x": AT}), ("cure_profile", {"cure": [0.1, 0.3]})):
        if hasattr(fit, name):
            seen[name] = getattr(fit, name)(**argument)
    lines = fit.summary().splitlines()
    return {
        **seen,
        "optimality_gap is small": fit.optimality_gap < 1e-3,
        "integrated_cdf": fit.integrated_cdf(t=AT),
        "knot_gain": fit.knot_gain(t=AT),
        "smoothed": distribution(fit.smoothed(bandwidth=0.4)),
        "summary": {"title": lines[0], **dict.fromkeys((line[2:24].strip() for line in lines[1:]), True)},
        "trace": fit.trace and [fit.trace[0].kind, fit.trace[-1].kind],
    }


def steps(fit):
    return [
        [step.kind, step.knots, step.objective, step.curve(AT), step.proposal and step.proposal(AT)]
        for step in fit.trace
    ]


def outcome(result):
    return [result.statistic, result.pvalue, result.null_distribution]


@part
def signatures():
    """A parameter's position, if it has one, and its default, if it has one."""
    seen = {}
    for name in FUNCTIONS:
        seen[name] = {}
        for position, parameter in enumerate(inspect.signature(getattr(lcd, name)).parameters.values()):
            entry = seen[name][parameter.name] = {}
            if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
                entry["position"] = position
            if parameter.default is not parameter.empty:
                entry["default"] = parameter.default
    names = [*FUNCTIONS, "ConvergenceWarning", "NotUniqueWarning"]
    return {**seen, "exported": [name in lcd.__all__ for name in names]}


@part
def log_concave():
    smoothed = lcd.fit_log_concave(X).smoothed()
    return {
        "plain": everything(lcd.fit_log_concave(X)),
        "counts": everything(lcd.fit_log_concave(x=X, weights=COUNTS, trace=True)),
        "fractions": everything(lcd.fit_log_concave(X, X**0.5)),
        "grid count": everything(lcd.fit_log_concave(X, grid=5)),
        "grid points": everything(lcd.fit_log_concave(X, grid=[0, 1, 2, 4, 7])),
        "icma": lcd.fit_log_concave(X, method="icma").log_likelihood,
        "smoothed": {**distribution(smoothed), "bandwidth": smoothed.bandwidth, "mode": smoothed.mode()},
        **{
            start: steps(lcd.fit_log_concave(X, COUNTS, method="textbook", start=start, trace=True))
            for start in ("linear", "feasible", "unconstrained")
        },
    }


@part
def ratios():
    return {
        "gaussian": everything(lcd.fit_gaussian_ratio(X)),
        "gaussian, moved": everything(lcd.fit_gaussian_ratio(X, COUNTS, loc=2, scale=0.8, trace=True)),
        "gaussian, textbook": lcd.fit_gaussian_ratio(X, loc=2, method="textbook").log_likelihood,
        "gamma": everything(lcd.fit_gamma_ratio(X, shape=2)),
        "gamma, rate": everything(lcd.fit_gamma_ratio(X, weights=COUNTS, shape=3, rate=3, trace=True)),
        "gamma, textbook": lcd.fit_gamma_ratio(X, shape=3, rate=3, method="textbook").log_likelihood,
    }


@part
def censored():
    free = lcd.turnbull(left=LEFT, right=RIGHT, weights=COUNTS)
    em = lcd.fit_censored(LEFT, RIGHT, method="em", trace=True)
    return {
        "plain": everything(lcd.fit_censored(LEFT, RIGHT)),
        "cure": everything(lcd.fit_censored(left=LEFT, right=RIGHT, weights=COUNTS, cure=True, trace=True)),
        "fixed cure": everything(lcd.fit_censored(LEFT, RIGHT, cure=0.1)),
        "pseudo": everything(lcd.fit_censored([-INF, *LEFT], [2, *RIGHT], pseudo_weight=0.01)),
        "em": [em.log_likelihood, steps(em)[:5]],
        "turnbull": [free.left, free.right, free.mass, free.sf(x=AT), free.cdf(x=AT), repr(free)],
    }


@part
def warnings_and_errors():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        lcd.fit_censored([1, 2], [INF, INF])
    refused = []
    for call in (
        lambda: lcd.fit_log_concave([1, 1]),
        lambda: lcd.fit_log_concave([1, np.nan]),
        lambda: lcd.fit_log_concave(X, method="em"),
        lambda: lcd.fit_gamma_ratio([-1, 2], shape=1),
        lambda: lcd.fit_censored([2], [1]),
        lambda: lcd.fit_gaussian_ratio(X).smoothed(),
        lambda: lcd.tail_inflation_test(lcd.fit_log_concave(X)),
        lambda: lcd.example("none"),
        lambda: lcd.explore(link="example=none"),
    ):
        try:
            call()
            refused.append(False)
        except ValueError:
            refused.append(True)
    return {
        "not unique": [note.category is lcd.NotUniqueWarning for note in caught],
        "classes": [issubclass(kind, UserWarning) for kind in (lcd.ConvergenceWarning, lcd.NotUniqueWarning)],
        "refused": refused,
    }


@part
def inference():
    told = []
    common = {"n_resamples": 19, "rng": 1}
    two = lcd.two_sample_test(x=X, y=Y, **common, workers=map, progress=lambda *counts: told.append(counts))
    bands = lcd.bootstrap(fit=lcd.fit_log_concave(X, COUNTS), **common)
    band = bands.band(curve="cdf", x=AT, confidence_level=0.8)
    seen = {
        "shape": outcome(lcd.log_concavity_test(x=X, **common)),
        "shape, counts": outcome(lcd.log_concavity_test(np.arange(10), weights=COUNTS, **common)),
        "tails": outcome(lcd.tail_inflation_test(fit=lcd.fit_gaussian_ratio(X, loc=2), **common, workers=2)),
        "two": [*outcome(two), two.statistic_location, told[-1]],
        "two, smooth": outcome(lcd.two_sample_test(X, Y, smooth=True, **common)),
        "bands": [band.low, band.high, bands.band("ppf", LEVELS), repr(bands)],
        "other bands": [bands.band(curve, AT[:4]) for curve in ("pdf", "sf", "hazard")],
        "cure": lcd.bootstrap(lcd.fit_censored(LEFT, RIGHT, COUNTS, cure=True), **common).cure_interval(0.5),
    }
    for smooth in (False, True):
        roc = lcd.roc_curve(controls=X, cases=Y, smooth=smooth)
        curves = roc.bootstrap(**common, workers=1, progress=None)
        seen[f"roc, smooth={smooth}"] = [
            roc(false_positive_rate=LEVELS),
            roc.area,
            curves.band(false_positive_rate=LEVELS, confidence_level=0.8),
            curves.area_interval(confidence_level=0.8),
        ]
    return seen


@part
def examples():
    return {
        name: {
            title: [len(column), column[0], column[-1]] for title, column in lcd.example(name=name).items()
        }
        for name in EXAMPLES
    }


@part
def files():
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "fit.json")
        lcd.fit_log_concave(X, trace=True).save(path=path)
        seen = {"keys": dict.fromkeys(json.loads(path.read_text()), True)}
        seen["loaded"] = everything(lcd.load_fit(path=path))
        lcd.fit_log_concave(X).smoothed().save(str(path))
        seen["smoothed"] = distribution(lcd.load_fit(str(path)))
        for name, run in (("fit", lcd.fit_log_concave(X)), ("explorer", lcd.explore(X))):
            lcd.save_handout(run=run, path=path)
            seen[f"handout of a {name}"] = path.read_text(encoding="utf-8")[:15]
        path.write_text("x\n1\n2\n4\n")
        seen["explore"] = [
            lcd.explore(data=data).fit.log_likelihood
            for data in (path, str(path), X, list(X), {"x": X}, lcd.fit_gamma_ratio(X, shape=2))
        ]
    return seen


LINKS = [
    *(f"example={name}" for name in EXAMPLES if name != "breast_cosmesis"),
    "example=breast_cosmesis&method=accelerated",
    "step=12",
    "model=gaussian-ratio&method=active-set&loc=0.1&scale=1.5",
    "model=gamma-ratio&method=active-set&shape=0.7&rate=0.25",
    "model=censored&method=accelerated&cure=true",
    "example=gumbel25&model=log-concave&method=icma&step=4",
    "example=gumbel25&start=unconstrained&step=2&race=true&tab=step&mode=watch",
    "example=gumbel25&start=feasible&method=active-set&mode=turn",
    "example=gumbel25&mode=points",
    "example=gumbel25&model=censored&method=accelerated",
    "example=gumbel25&tab=check",
    "example=ovarian&cure=false&method=accelerated&pseudo_weight=true",
    "example=ovarian&cure=fixed&fixed_cure=0.15&method=em&step=3",
    "family=gumbel&true_location=1&true_scale=2&n=50&seed=7",
    "family=normal&shift=1&stretch=2&tab=compare",
    "family=beta&true_a=3&true_b=1.5",
    "family=laplace&token=abc&utm_source=mail",
    "family=student&true_degrees=5",
    "family=lognormal&true_sigma=0.5",
    "family=bimodal&true_distance=3&true_share=0.3",
    "family=shifted&true_share=0.2&true_strength=2",
    "family=widened",
    "family=inflated",
    *(
        f"family=gamma&true_shape=4.5&n=100&scheme={scheme}&intensity=0.4&cured=0.2&method=accelerated"
        for scheme in ("right", "inspections", "status", "bins")
    ),
]


@part
def links():
    seen = {}
    for link in LINKS:
        explorer = lcd.explore(link=link)
        fit, method = explorer.fit, explorer.fit.summary().split("method")[1].split()[0]
        step = explorer.step if "step=" in link else fit.trace[explorer.step].kind
        seen[link] = [type(fit).__name__, fit.n, fit.log_likelihood, method, step]
    explorer = lcd.explore(link="example=gumbel25")
    explorer.step = 3
    return {**seen, "set": [explorer.step, explorer.fit.trace[explorer.step].kind]}


TABLE = "x;k;e;r;arm\n0,5;1;1;1;a\n1,25;2;1;3;b\n2;1;0;2;a\n2,5;1;1;4;a\n3;3;1;3,5;b\n7;1;0;;a\n"
COMMANDS = [
    (TABLE, "--column x"),
    (TABLE, "--column 1 --weights k --model log-concave"),
    (TABLE, "--column x --group arm --level a"),
    (TABLE, "--column x --model gaussian-ratio --loc 1 --scale 2"),
    (TABLE, "--column x --model gamma-ratio --shape 2 --rate 1.5"),
    (TABLE, "--column x --model censored"),
    (TABLE, "--time x --event e"),
    (TABLE, "--time x --event e --cure"),
    (TABLE, "--time x --event e --event-value 0"),
    (TABLE, "--left x --right r --separator semicolon --decimal comma --header --encoding utf-8"),
    ("1,5\n2,25\n4,5\n", "--separator none --decimal , --no-header"),
    ("x\n<1\n2\n2.5\n4+\n3-5\n", "--open-left zero"),
    ("x\n<1\n2\n2.5\n4+\n3-5\n", "--open-left infinite"),
    ("time,event\n1,1\n2,1\n3,0\n4,1\n6,0\n", ""),
    ("value,count\n1,3\n2,8\n3,4\n5,1\n", ""),
]


def command(*arguments):
    output = io.StringIO()
    with contextlib.redirect_stdout(output), contextlib.redirect_stderr(io.StringIO()):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
    return status, output.getvalue()


def printed(*arguments):
    result = json.loads(command("fit", *arguments, "--json")[1])
    return {**result, "optimality_gap": result["optimality_gap"] < 1e-6}


@part
def commands():
    with tempfile.TemporaryDirectory() as folder:
        path, seen = Path(folder, "data"), {}
        for number, (text, flags) in enumerate(COMMANDS):
            path.write_text(text)
            seen[f"{number} {flags}"] = printed(path, *flags.split())
        with mock.patch.object(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"1\n2\n4\n"))):
            seen["standard input"] = printed("-")
        seen["summary"] = command("fit", path)[1].splitlines()[0]
        seen["statuses"] = [command("fit", path, *flags)[0] for flags in ([], ["--column", "z"], ["--z"])]
        book = openpyxl.Workbook()
        sheet = book.create_sheet("second")
        for row in ("x", 1, 2, 4.5):
            sheet.append([row])
        book.save(path)
        seen["sheet"] = printed(path, "--sheet", "second")
        seen["lessons"] = command("lessons", Path(folder, "lessons"))[0]
        seen["copied"] = {lesson.name: True for lesson in sorted(Path(folder, "lessons").iterdir())}
    seen["serve"] = {flag: flag in command("--help")[1] for flag in ("--port", "--host", "--no-browser")}
    return seen


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(plain(function()))}" for name, function in PARTS.items())
    print("{\n" + ",\n".join(lines) + "\n}")
