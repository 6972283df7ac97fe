"""A user's program against release c82cb7c, for what `program_610e1dd.py` does not cover.

With that release installed and `tests` on the path, `python -m release.program_c82cb7c` prints
`c82cb7c.json`. Both files stay for good: only a corrected wrong result may change them.

Left out are all wording, mixtures that stop at the cap on iterations, censored fits with very rare events,
and intervals that start at −∞.
"""

import contextlib
import inspect
import itertools
import json
import pickle
import tempfile
import warnings
from collections import Counter
from pathlib import Path

import bokeh.plotting
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
from release.program_610e1dd import AT, COUNTS, LEFT, RIGHT, X, Y, command, distribution, plain
from scipy import stats

import lcd_widgets as lcd

SHARES = (np.arange(40) + 0.5) / 40
GAMMA = stats.gamma(3).ppf(SHARES).round(2)
GROUPS = np.r_[GAMMA, GAMMA[::2] + 12]
HEAPED = np.r_[GAMMA, [2.0] * 60]
TIME, EVENT = np.minimum(GAMMA, 5), (GAMMA < 5) & (np.arange(40) % 5 != 2)
DAYS = np.array([3, 5, 8, 9, 13, 21], dtype="timedelta64[D]")
FLAGS = [1, 1, 0, 1, 1, 0]
SEEDED = {"n_resamples": 39, "rng": 1}
SAVED = Path(__file__).parents[1] / "saved" / "1-c82cb7c"
PARTS = {}


def part(function):
    PARTS[function.__name__] = function
    return function


def fits():
    return {
        "log-concave": lcd.fit_log_concave(GAMMA, trace=True),
        "gaussian": lcd.fit_gaussian_ratio(X, loc=2),
        "gamma": lcd.fit_gamma_ratio(X, shape=3, rate=3),
        "censored": lcd.fit_censored(TIME, event=EVENT),
        "cure": lcd.fit_censored(LEFT, RIGHT, COUNTS, cure=True),
        "mixture": lcd.fit_mixture(GROUPS, trace=True),
        "durations": lcd.fit_log_concave(DAYS),
    }


def refused(function, *arguments, **keywords):
    try:
        function(*arguments, **keywords)
    except ValueError:
        return True
    return False


def doubted(call):
    """The call's result, and whether it gave a `ReadingWarning`."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = call()
    return [result, any(issubclass(note.category, lcd.ReadingWarning) for note in caught)]


def brief(fit):
    return [type(fit).__name__, fit.n, fit.log_likelihood, fit.unit]


def kinds(fit):
    """The number of steps, and each run of one kind with its length."""
    runs = itertools.groupby(step.kind for step in fit.trace)
    return [len(fit.trace), " ".join(f"{kind}*{len(list(run))}" for kind, run in runs)]


def opened(*arguments, **keywords):
    return contextlib.closing(lcd.explore(*arguments, **keywords))


FUNCTIONS = (
    "bootstrap check confidence_interval example explore fit_censored fit_gamma_ratio fit_gaussian_ratio "
    "fit_log_concave fit_mixture load_fit log_concavity_test plot roc_curve save_handout tail_inflation_test "
    "turnbull two_sample_test"
)
LAW = "pdf logpdf cdf logcdf sf logsf ppf isf hazard rvs mean median var std support interval save"
METHODS = {
    "Fit": f"{LAW} integrated_cdf knot_gain smoothed summary",
    "SmoothedFit": f"{LAW} mode",
    "LogConcaveFit": "mode",
    "CensoredFit": "mode cure_profile",
    "MixtureFit": "mode posterior",
    "RatioFit": "log_ratio local_fdr",
    "Turnbull": "cdf sf",
    "Bootstrap": "band cure_interval",
    "RocCurve": "__call__ bootstrap",
    "RocBootstrap": "band area_interval",
    "Check": "summary",
    "Plot": "save",
    "Explorer": "close",
}
CLASSES = (
    "Advice Bootstrap CensoredFit Check ConvergenceWarning Finding Fit GammaRatioFit GaussianRatioFit Interval "
    "LogConcaveFit MixtureFit MonteCarloResult NotUniqueWarning RatioFit ReadingWarning RocBootstrap RocCurve "
    "SmoothedFit Step Turnbull TwoSampleResult"
)


def signature(function):
    """A parameter's position, if it has one, and its default, if it has one."""
    seen = {}
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        entry = seen[parameter.name] = {}
        if parameter.kind is parameter.POSITIONAL_OR_KEYWORD:
            entry["position"] = position
        if parameter.default is not parameter.empty:
            entry["default"] = parameter.default
    return seen


@part
def names():
    classes = {name: getattr(lcd, name) for name in CLASSES.split()} | {"UserWarning": UserWarning}
    return {
        "exported": {name: name in lcd.__all__ for name in f"{FUNCTIONS} {CLASSES}".split()},
        "functions": {name: signature(getattr(lcd, name)) for name in FUNCTIONS.split()},
        "methods": {
            owner: {name: signature(getattr(getattr(lcd, owner), name)) for name in methods.split()}
            for owner, methods in METHODS.items()
        },
        "ancestors": {
            name: {other: True for other in classes if other != name and issubclass(kind, classes[other])}
            for name, kind in classes.items()
        },
        "version": isinstance(lcd.__version__, str),
    }


@part
def distributions():
    seen, laws = {}, fits()
    for name, fit in {**laws, "smoothed": laws["log-concave"].smoothed()}.items():
        seen[name] = {
            "logcdf": fit.logcdf(AT),
            "logsf": fit.logsf(AT),
            "isf": fit.isf([0.5, 0.9]),
            "median": fit.median(),
            "interval": fit.interval(confidence=0.2),
            "unit": fit.unit,
        }
        if isinstance(fit, lcd.RatioFit):
            seen[name] |= {"signal_share": fit.signal_share, "local_fdr": fit.local_fdr(x=AT[1:])}
    return {**seen, "step": isinstance(laws["log-concave"].trace[0], lcd.Step)}


@part
def mixtures():
    seen = {}
    for name, fit in {
        "two": lcd.fit_mixture(GROUPS, trace=True),
        "one": lcd.fit_mixture(X, COUNTS, n_components=1, trace=True),
        "three": lcd.fit_mixture(np.r_[GROUPS, GAMMA + 30], n_components=3, method="em", trace=True),
        "counts": lcd.fit_mixture(x=GROUPS, weights=COUNTS * 6, trace=True),
    }.items():
        seen[name] = {
            **distribution(fit),
            **{
                key: getattr(fit, key) for key in ("n", "log_likelihood", "knots", "proportions", "converged")
            },
            "components": [
                [*brief(each), each.mean(), each.knot_gain(each.mean())] for each in fit.components
            ],
            "posterior": fit.posterior(x=[1.2, 4.5]),
            "mode": fit.mode(),
            "integrated_cdf": fit.integrated_cdf(AT),
            "smoothed": fit.smoothed(0.4).pdf(AT),
            "steps": kinds(fit),
            "last step": [fit.trace[-1].objective, fit.trace[-1].curve(AT[1:]), fit.trace[-1].knots],
            "summary": isinstance(fit.summary(), str),
        }
    return {**seen, "refused": refused(lcd.fit_mixture, GROUPS, n_components=0)}


def places(findings):
    return [[each["kind"], each["low"], each["high"], isinstance(each["text"], str)] for each in findings]


@part
def checks():
    seen, laws, told = {}, fits(), []
    laws |= {"two groups": lcd.fit_log_concave(GROUPS), "heap": lcd.fit_log_concave(HEAPED)}
    for name in ("log-concave", "gaussian", "gamma", "censored", "mixture", "two groups", "heap"):
        result = lcd.check(
            fit=laws[name], **SEEDED, workers=map, progress=lambda *counts: told.append(counts)
        )
        seen[name] = {
            "types": [
                isinstance(result, lcd.Check) and isinstance(result.summary(), str),
                all(isinstance(each, lcd.Finding) for each in result.findings),
                all(isinstance(each, lcd.Advice) and isinstance(each.text, str) for each in result.advice),
            ],
            "pvalue": result.pvalue,
            "findings": [[each.kind, each.low, each.high, bool(each.text)] for each in result.findings],
            "advice": {
                f"{key}: {type(fit).__name__}": [each.pvalue, fit.n]
                for each in reversed(result.advice)
                for key, fit in each.fits.items()
            },
        }
    return {**seen, "progress": bool(told)}


@part
def intervals():
    laws, at = fits(), [1.5, 2.5, 3.5]
    exact, censored = laws["log-concave"], laws["censored"]
    seen = {
        f"{name}, {what}": lcd.confidence_interval(laws[name], what, x)
        for name in ("log-concave", "censored", "mixture")
        for what, x in (("cdf", at), ("sf", at), ("ppf", [0.4, 0.5]))
    }
    mean = lcd.confidence_interval(fit=exact, what="mean", confidence_level=0.8)
    return {
        **seen,
        "ratio": [lcd.confidence_interval(laws[name], "cdf", at) for name in ("gaussian", "gamma")],
        "mean": [isinstance(mean, lcd.Interval), mean.low, mean.high],
        "pdf": lcd.confidence_interval(exact, "pdf", x=at),
        "mode": lcd.confidence_interval(exact, "mode"),
        "restricted_mean": lcd.confidence_interval(censored, "restricted_mean", 4),
        "cure": lcd.confidence_interval(laws["cure"], "cure"),
        "refused": [
            refused(lcd.confidence_interval, *arguments)
            for arguments in ((exact, "cdf"), (exact, "none"), (exact, "cure"), (censored, "mean"))
        ],
    }


@part
def two_samples():
    weights = (COUNTS, None)
    roc, weighted = lcd.roc_curve(X, Y, weights=weights), lcd.two_sample_test(X, Y, weights=weights, **SEEDED)
    first, second = (TIME[::2], EVENT[::2]), (1.5 * TIME[1::2], EVENT[1::2])
    seen = {
        "roc": [roc.area, roc.empirical_area, roc.empirical_curve, roc.unit, isinstance(roc, lcd.RocCurve)],
        "cutoff": [getattr(roc.best_cutoff, name) for name in ("value", "sensitivity", "specificity")],
        "weighted": [weighted.statistic, weighted.pvalue, weighted.logrank, weighted.unit],
    }
    for name, make in {
        "pairs": lambda time, event: (time, event),
        "CensoredData": lambda time, event: stats.CensoredData.right_censored(time, ~event),
        "fits": lambda time, event: lcd.fit_censored(time, event=event),
    }.items():
        result = lcd.two_sample_test(make(*first), make(*second), n_resamples=3, rng=1)
        seen[name] = [result.statistic, result.pvalue, result.logrank.statistic, result.logrank.pvalue]
    return seen


@part
def containers():
    values = [1, 2, 2, 3, 3, 3, 5]
    exact = {
        "Counter": Counter(values),
        "dict": dict(Counter(values)),
        "value_counts": pd.Series(values).value_counts(),
        "unique_counts": np.unique_counts(values),
        "pandas": pd.Series(values),
        "pandas table": pd.DataFrame({"x": values}),
        "polars": pl.Series(values),
        "polars table": pl.DataFrame({"x": values}),
        "pyarrow": pa.array(values),
        "pyarrow table": pa.table({"x": values}),
    }
    bins = pd.cut(pd.Series(GAMMA), [0, 1, 2, 3, 5, 9])
    censored = {
        "pair": (TIME, EVENT),
        "CensoredData": stats.CensoredData([1, 2, 2.5, 4], right=[3], interval=[[1, 3]]),
        "cut": bins,
        "counts of cut": bins.value_counts(),
    }
    return {
        **{name: brief(lcd.fit_log_concave(data)) for name, data in exact.items()},
        **{
            name: [brief(lcd.fit_censored(data)), lcd.turnbull(data).sf(3)] for name, data in censored.items()
        },
        "event": lcd.turnbull(TIME, event=EVENT).sf(AT),
    }


@part
def durations():
    fit, series, day = lcd.fit_log_concave(DAYS), pd.Series(X), np.timedelta64(1, "D")
    two = lcd.two_sample_test(DAYS, DAYS + 4 * day, **SEEDED)
    return {
        **{
            unit: brief(lcd.fit_log_concave(np.array([3, 5, 8, 13], dtype=f"timedelta64[{unit}]")))
            for unit in ("W", "D", "h", "m", "s", "ms", "us", "ns")
        },
        "pandas": brief(lcd.fit_log_concave(pd.Series(pd.to_timedelta(X, unit="h")))),
        "censored": brief(lcd.fit_censored(DAYS, event=FLAGS)),
        "units": [fit.smoothed().unit, lcd.roc_curve(DAYS, DAYS + 4 * day).unit, two.unit],
        "location": two.statistic_location,
        "at a number": doubted(lambda: fit.sf(10)),
        "at a duration": doubted(lambda: fit.sf(np.timedelta64(240, "h"))),
        "ratio": doubted(lambda: brief(lcd.fit_gamma_ratio(DAYS, shape=2, rate=0.5))),
        "Boolean weights": doubted(lambda: brief(lcd.fit_log_concave(X, X > 1))),
        "labels out of order": doubted(lambda: brief(lcd.fit_log_concave(series, pd.Series(COUNTS)[::-1]))),
    }


@part
def plots():
    laws = fits()
    fit, ratio, every = laws["log-concave"], laws["gaussian"], "density log-density cdf survival hazard qq"
    results = {
        "log-concave": (fit, f"{every} H pdf logpdf sf Log_Density"),
        "smoothed": (fit.smoothed(), every),
        "ratio": (ratio, "density log-ratio fdr H"),
        "censored": (laws["censored"], f"{every} H"),
        "mixture": (laws["mixture"], "density cdf"),
        "check": (lcd.check(fit, **SEEDED), "density test"),
        "turnbull": (lcd.turnbull(LEFT, RIGHT), "survival cdf"),
        "test": (lcd.log_concavity_test(X, **SEEDED), "test"),
        "roc": (lcd.roc_curve(X, Y), "roc"),
    }
    seen = {}
    for name, (result, offered) in results.items():
        seen[name] = {"card": 0 < len(result._repr_html_().encode()) < 50_000}
        for kind in (None, *offered.split()):
            figure = lcd.plot(result, kind).figure
            seen[name][kind or "default"] = isinstance(figure, bokeh.plotting.figure) and bool(
                figure.renderers
            )
    first, own = lcd.plot(result=fit, kind="cdf", band=True, label="before"), bokeh.plotting.figure()
    seen["band"] = len(first.figure.renderers) > len(lcd.plot(fit, "cdf").figure.renderers)
    second = lcd.plot(fit.smoothed(), figure=first.figure, label="after")
    labels = [item.label.value for legend in first.figure.legend for item in legend.items]
    seen["overlay"] = [
        isinstance(first, lcd.Plot),
        second.figure is first.figure,
        {"before", "after"} <= {*labels},
    ]
    seen["own figure"] = lcd.plot(fit, figure=own).figure is own and bool(own.renderers)
    seen["refused"] = [refused(lcd.plot, fit, "none"), refused(lcd.plot, fit, "roc")]
    with tempfile.TemporaryDirectory() as folder:
        first.figure.title.text = "Waiting times"
        first.save(path := Path(folder, "plot.html"))
        page = path.read_text(encoding="utf-8")
    return {**seen, "saved": ["<html" in page.lower(), "Waiting times" in page]}


TABLE = "x,k,e,r,arm\n0.5,1,1,1,a\n1.25,2,1,3,b\n2,1,0,2,a\n2.5,1,1,4,a\n3,3,1,3.5,b\n7,1,0,,a\n4,2,1,5,b\n"
MARKED = "t,e\n1,x\n2,x\n3,\n4,x\n5,x\n7,\n"
LIMITS = "x,flag,lod\n1,1,1\n2,0,1\n2.5,0,1\n3,0,1\n5,0,1\n"
UNDETECTED = "x,lod\nND,1.5\n2,1\n2.5,1\n3,1\n5,1\n"
CODED = "x\n1\n2\n2.5\n4\n-999\n"
READINGS = [
    (TABLE, {"column": "x", "weights": 2}),
    (TABLE, {"left": "x", "right": "r"}),
    ("t,e\n1,1\n2,2\n3,0\n4,1\n6,0\n", {"time": "t", "event": "e", "event_value": [1, 2]}),
    (TABLE, {"column": "x", "skip": [2, 3]}),
    (MARKED, {"time": "t", "event": "e", "event_value": "x", "unmarked": "missing"}),
    (LIMITS, {"column": "x", "below": "flag"}),
    (UNDETECTED, {"column": "x", "limit": 0.5}),
    ("x\n<1\n2\n2.5\n4+\n3-5\n", {"open_left": "infinite"}),
    (CODED, {}),
    (CODED, {"missing": -999}),
    ("1,5\n2,25\n4,5\n", {"separator": "none", "decimal": "comma", "header": False, "encoding": "utf-8"}),
]
MORE_READINGS = [  # only for the command, which is quicker than an explorer
    (TABLE, {"time": "x", "event": "e", "event_value": 1}),
    (TABLE, {"column": "x", "group": "arm", "level": "b"}),
    (MARKED, {"time": "t", "event": "e", "event_value": "x", "unmarked": "kept"}),
    (UNDETECTED, {"column": "x", "limit": "lod"}),
    ("x\n<1\n2\n2.5\n4+\n3-5\n", {"open_left": "zero"}),
    (CODED, {"missing": "none", "skip": "none"}),
]


def explored(*arguments, **keywords):
    with opened(*arguments, show=["cdf"], **keywords) as explorer:
        return brief(explorer.fit)


@part
def explore_keywords():
    seen = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "data")
        for number, (text, keywords) in enumerate(READINGS):
            path.write_text(text)
            seen[f"{number} {keywords}"] = doubted(lambda keywords=keywords: explored(path, **keywords))
        path.write_text(TABLE)
        seen["versus"] = explored(path, column="x", group="arm", level="a", versus="b")
        with pd.ExcelWriter(path := Path(folder, "data.xlsx"), engine="openpyxl") as book:
            for name, values in (("first", X), ("second", Y)):
                pd.DataFrame({"x": values}).to_excel(book, sheet_name=name, index=False)
        seen["sheet"] = explored(path, sheet="second")
    return {
        **seen,
        "versus a column": explored({"a": X, "b": X + 1}, column="a", versus="b"),
        "pair": explored((DAYS, FLAGS)),
        "Counter": explored(Counter([1, 2, 2, 3, 3, 3, 5])),
        "mixture": explored(lcd.fit_mixture(GROUPS)),
    }


VIEWS = (
    "curve slope density log_density cdf gap closeup kinks objective distance gain log_gain rows spread "
    "survival race"
)
CONTROLS = "model method start loc scale shape rate n_components cure fixed_cure pseudo_weight mode iteration"
SIMULATION = "family n seed scheme intensity cured shift stretch"
SLIDERS = {
    "gumbel": {"location": 1, "scale": 2},
    "gamma": {"shape": 4},
    "beta": {"a": 3, "b": 2},
    "student": {"degrees": 5},
    "lognormal": {"sigma": 0.5},
    "skewed_groups": {"distance": 10, "share": 0.5},
    "widened": {"strength": 4},
}
SHOWN = {
    "example=teaching": f"{VIEWS} example {CONTROLS}",
    "example=teaching_gaussian": "curve",
    "example=teaching_gamma": "curve",
    "example=teaching_censored": VIEWS,
    "example=teaching_mixture": VIEWS,
    "example=teaching_em&step=3": "curve",
    **{
        f"family={family}&n=40&seed=3" + "".join(f"&true_{key}={value}" for key, value in sliders.items()): (
            f"curve {SIMULATION} " + " ".join(f"true_{key}" for key in sliders)
        )
        for family, sliders in SLIDERS.items()
    },
}
LINKS = [
    "",
    "example=old_faithful&n_components=2",
    "example=gumbel25&model=mixture&method=em&n_components=1",
    "?example=teaching&amp;step=1&step=2&method=&theme=dark",
]


def state(explorer):
    """A run that opens finished is at -1, however long it is."""
    step = explorer.step
    return [*brief(explorer.fit), -1 if step == len(explorer.fit.trace) - 1 else step]


@part
def dashboard():
    seen = {}
    for link, show in [*SHOWN.items(), *((link, "") for link in LINKS)]:
        with opened(link=link, show=show.split()) as explorer:
            seen[f"{link} showing {show}"] = state(explorer)
    with opened(link="example=gumbel25") as explorer:
        seen["step"] = [isinstance(explorer, lcd.Explorer)]
        for step in (0, 4, -1, -2):
            explorer.step = step
            seen["step"].append([explorer.step, explorer.fit.trace[explorer.step].kind])
    seen["closed"] = brief(explorer.fit)
    seen["refused"] = [
        refused(lcd.explore, show=["none"]),
        refused(lcd.explore, link="tab=check", show=["curve"]),
        refused(lcd.explore, link="metod=icma"),
        refused(lcd.explore, link="example=teaching&seed=1"),
    ]
    return seen


CONCAVE = (lcd.fit_log_concave, ("active-set", "textbook", "icma"))
BEYOND_ICMA = (lcd.fit_log_concave, ("active-set", "textbook"))  # it takes seconds, and does not converge
GAUSSIAN = (lcd.fit_gaussian_ratio, ("active-set", "textbook"))
GAMMA_RATIO = (lcd.fit_gamma_ratio, ("active-set", "textbook"))
CENSORED = (lcd.fit_censored, ("accelerated", "em"))
MIXTURE = (lcd.fit_mixture, ("em",))
EXAMPLES = {
    "teaching": (*CONCAVE, {}),
    "teaching_gaussian": (*GAUSSIAN, {}),
    "teaching_gamma": (*GAMMA_RATIO, {"shape": 2}),
    "teaching_censored": (*CENSORED, {}),
    "teaching_em": (*CENSORED, {}),
    "teaching_mixture": (*MIXTURE, {}),
    "reliability": (*BEYOND_ICMA, {}),
    "gumbel25": (*CONCAVE, {}),
    "star_radial_velocity": (*BEYOND_ICMA, {}),
    "star_rotational_velocity": (*BEYOND_ICMA, {}),
    "pancreas_log_ca199": (*BEYOND_ICMA, {}),
    "leukemia_z": (*GAUSSIAN, {}),
    "leukemia_chisq": (*GAMMA_RATIO, {"shape": 0.5, "rate": 0.5}),
    "breast_cosmesis": (*CENSORED, {}),
    "ovarian": (*CENSORED, {"cure": True}),
    "old_faithful": (*MIXTURE, {}),
}


@part
def example_runs():
    seen = {}
    for name, (function, methods, options) in EXAMPLES.items():
        data = lcd.example(name)
        seen[name] = {title: [len(column), column[0], column[-1]] for title, column in data.items()}
        columns = [data[title] for title in ("x", "left", "right") if title in data]
        for method in methods:
            fit = function(*columns, method=method, trace=True, **options)
            if method == "icma":  # how soon it ends depends on the processor's rounding
                seen[name][method] = [step.kind for step in (*fit.trace[:40], fit.trace[-1])]
            else:
                seen[name][method] = kinds(fit)
    return seen


def flags_of(keywords):
    for key, value in keywords.items():
        text = ",".join(map(str, value)) if isinstance(value, list) else value
        yield f"--no-{key}" if value is False else f"--{key.replace('_', '-')}={text}"


def printed(*arguments):
    """The JSON, with its sentences reduced to their presence."""
    result = json.loads(command(*arguments, "--json")[1])
    reading = result["reading"]
    reading["doubts"] = bool(reading["doubts"])
    reading["left_out"] = sorted(itertools.chain(*reading["left_out"].values()))
    if "optimality_gap" in result:
        result["optimality_gap"] = result["optimality_gap"] < 1e-3
    if "verdict" in result:
        result["verdict"] = isinstance(result["verdict"], str)
        result["findings"] = places(result["findings"])
        result["advice"] = [[isinstance(each["text"], str), each["pvalue"]] for each in result["advice"][:1]]
    return result


FIT_FLAGS = (
    "json strict column weights left right time event below group limit level model loc scale shape rate cure "
    "components sheet encoding separator decimal header no-header event-value unmarked missing skip open-left"
)


@part
def commands():
    seen = {}
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        path = Path("data")
        for number, (text, keywords) in enumerate(READINGS + MORE_READINGS):
            path.write_text(text)
            seen[f"{number} {keywords}"] = printed("fit", path, *flags_of(keywords))
        path.write_text(CODED)
        seen["strict"] = [command("fit", path, "--strict", *flags)[0] for flags in ([], ["--missing=-999"])]
        for name, values, line in (
            ("mixture", GROUPS, "fit --model mixture"),
            ("components", GAMMA, "fit --model mixture --components 1"),
            ("signal", X, "fit --model gaussian-ratio --loc 2"),
            ("check passes", GAMMA, "check"),
            ("check fails", GROUPS, "check --resamples 39 --seed 1 --workers 1"),
            ("check of a ratio", X, "check --model gamma-ratio --shape 3 --rate 3 --resamples 19"),
        ):
            np.savetxt(path, values, fmt="%.2f", header="x", comments="")
            seen[name] = printed(*line.split(), path)
        np.savetxt(path, GROUPS, fmt="%.2f")
        status, text = command("check", path, "--resamples", 39)
        seen["check in words"] = [status, bool(text), command("check", "absent")[0]]
        seen["lessons"] = command("lessons")[0]
        seen["copied"] = {lesson.name: True for lesson in sorted(Path("lcd-lessons").iterdir())}
    for name, flags in (("fit", FIT_FLAGS), ("check", f"{FIT_FLAGS} resamples seed workers")):
        words = command(name, "--help")[1].replace(",", " ").split()
        seen[f"flags of {name}"] = {flag: f"--{flag}" in words for flag in flags.split()}
    status, text = command("--version")
    return {**seen, "version": [status, lcd.__version__ in text]}


def curves(fit):
    return [type(fit).__name__, fit.unit, fit.cdf([1.2, 4.5, 10]), fit.median()]


@part
def pickles():
    """Within one release only, since a pickle names the modules of its classes."""
    laws, seen = fits(), {}
    for name, fit in {**laws, "smoothed": laws["durations"].smoothed()}.items():
        copy = pickle.loads(pickle.dumps(fit))
        seen[name] = [plain(curves(copy)) == plain(curves(fit)), bool(getattr(copy, "trace", None))]
    return seen


@part
def saved_files():
    seen = {}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "fit.json")
        for name, fit in fits().items():
            fit.save(path)
            seen[name] = [dict.fromkeys(json.loads(path.read_text()), True), curves(lcd.load_fit(path))]
    for name in ("durations", "censored_durations", "smoothed_durations", "signal_share", "untraced_mixture"):
        seen[f"{name}.json"] = curves(lcd.load_fit(SAVED / f"{name}.json"))
    return seen


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(plain(function()))}" for name, function in PARTS.items())
    print("{\n" + ",\n".join(lines) + "\n}")
