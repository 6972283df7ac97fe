"""Time the fits and the resampling, beside logcondens on the same data where R has it.

The other programs' times were recorded elsewhere. They are scaled by how logcondens runs here
against how it ran there. Times measured here are the processor's. Prints Markdown tables.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
import tracemalloc
from pathlib import Path

import numpy as np

import lcd_widgets as lcd

# Milliseconds on one machine, with default settings
RECORDED = {
    "logcondens": {100: 5.1, 10**3: 40, 10**4: 360, 10**5: 4000, 10**6: 23_000},
    "cnmlcd": {100: 3.8, 10**3: 10, 10**4: 46, 10**5: 310, 10**6: 6600},
    "logconcens": {100: 0.18, 10**3: 1.1, 10**4: 18, 10**5: 300, 10**6: 5600},
}
TAIL_INFLATION = {"Gaussian": {400: 14, 10**4: 58, 10**5: 390}, "gamma": {400: 10, 10**4: 55, 10**5: 620}}
CENSORED = {100: (1400, 22), 10**3: (23_000, 840)}  # logconcens and logconPH
SHAPES = {
    "normal": lambda rng, n: rng.normal(size=n),
    "skewed: Gamma(2)": lambda rng, n: rng.gamma(2, size=n),
    "heavy-tailed: t₂": lambda rng, n: rng.standard_t(2, n),
    "tied: normal to one decimal": lambda rng, n: rng.normal(size=n).round(1),
}
# The shapes over which a figure is given as a range. The exponential is on the border of log-concavity.
FAMILIES = {
    "normal": lambda rng, n: rng.normal(size=n),
    "Gamma(1)": lambda rng, n: rng.gamma(1, size=n),
    "Gamma(2)": lambda rng, n: rng.gamma(2, size=n),
    "Gamma(5)": lambda rng, n: rng.gamma(5, size=n),
    "Weibull(1.5)": lambda rng, n: rng.weibull(1.5, n),
    "Weibull(3)": lambda rng, n: rng.weibull(3, n),
}
# Beyond that border the fit is one straight line, which logcondens finds at once: our least lead.
BEYOND = {"Gamma(0.5)": lambda rng, n: rng.gamma(0.5, size=n)}
RESAMPLES = 999
RESAMPLED_SIZE = 100
ROUND = 0.02  # seconds for which a call is repeated, since the processor's clock may tick slowly
R_FIT = f"""
    invisible(activeSetLogCon(rnorm(50)))
    clock <- function() sum(proc.time()[1:2])
    for (x in samples) {{
        seconds <- Inf
        for (i in 1:(if (length(x) > 1e4) 1 else 3)) {{
            start <- clock(); calls <- 0
            while (clock() - start < {ROUND}) {{ fit <- activeSetLogCon(x); calls <- calls + 1 }}
            seconds <- min(seconds, (clock() - start) / calls)
        }}
        mass <- sum(diff(fit$x) * J00(head(fit$phi, -1), fit$phi[-1]))
        cat(1000 * seconds, format(sum(fit$w * fit$phi) - log(mass), digits = 15), "\\n")
    }}"""
R_TEST = """
    for (which in list("MLE", c("MLE", "smooth"))) {
        runs <- if (length(which) == 1) 999 else 99
        took <- system.time(logconTwoSample(samples[[1]], samples[[2]], which = which, M = runs, display = FALSE))
        cat(1000 * sum(took[1:2]) * 999 / runs, "\\n")
    }"""


def milliseconds(call, *arguments, **options):
    """The average time of a call in the best of three rounds, or of fewer if they take over five seconds."""
    times = []
    while len(times) < 3 and sum(times) < 5:
        start, calls = time.process_time(), 0
        while time.process_time() - start < ROUND:
            call(*arguments, **options)
            calls += 1
        times.append((time.process_time() - start) / calls)
    return 1000 * min(times)


def in_release(folder, job, *arguments):
    """The numbers that a function of this file returns, when it runs on the package in that folder."""
    script = f"import speed; print(*speed.{job.__name__}(*{arguments!r}))"
    paths = os.pathsep.join(str(path.resolve()) for path in (folder, Path(__file__).parent))
    result = subprocess.run(
        [sys.executable, "-c", script],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": paths},
        stdout=subprocess.PIPE,
        text=True,
        check=True,
    )
    return np.array(result.stdout.split(), dtype=float)


def in_r(script, samples):
    """The numbers that the script prints, a row for each line; None without R or logcondens."""
    if not shutil.which("Rscript"):
        return None
    with tempfile.TemporaryDirectory() as folder:
        for index, sample in enumerate(samples):
            sample.tofile(Path(folder, str(index)))
        start = (
            f"library(logcondens); samples <- lapply(0:{len(samples) - 1}, "
            "function(i) readBin(paste(i), 'double', 1e7))"
        )
        Path(folder, "run.R").write_text(start + script)
        result = subprocess.run(["Rscript", "run.R"], cwd=folder, capture_output=True, text=True)
    return (
        None
        if result.returncode
        else np.array([line.split() for line in result.stdout.splitlines()], dtype=float)
    )


def cell(value):
    if isinstance(value, str):
        return value
    if np.isnan(value):
        return ""
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def table(title, heading, rows):
    print(f"\n{title}\n\n| {' | '.join(heading)} |\n{'|---' * len(heading)}|")
    for row in rows:
        print(f"| {' | '.join(map(cell, row))} |", flush=True)


def seeds(n):
    return [np.random.default_rng(seed) for seed in range(5 if n <= 10**4 else 3 if n <= 10**5 else 1)]


def log_concave(sizes):
    """Returns every program's time by size, and how much slower this machine is than the recording one."""
    rows, times, slowness = [], {name: {} for name in ("lcd-widgets", *RECORDED)}, {}
    for n in sizes:
        samples = [rng.normal(size=n) for rng in seeds(n)]
        ours, theirs = np.mean([milliseconds(lcd.fit_log_concave, x) for x in samples]), in_r(R_FIT, samples)
        theirs = np.full((1, 2), np.nan) if theirs is None else theirs
        slowness[n], times["lcd-widgets"][n] = theirs[:, 0].mean() / RECORDED["logcondens"][n], ours
        for name, recorded in RECORDED.items():
            times[name][n] = recorded[n] * slowness[n]
        likelihoods = (
            f"{value:.9f}" for value in (lcd.fit_log_concave(samples[0]).log_likelihood, theirs[0, 1])
        )
        rows.append(
            [
                n,
                ours,
                times["logcondens"][n],
                times["logcondens"][n] / ours,
                *likelihoods,
                times["cnmlcd"][n],
                times["logconcens"][n],
            ]
        )
    heading = [
        "n",
        "ours",
        "logcondens",
        "ratio",
        "our likelihood",
        "its likelihood",
        "cnmlcd, scaled",
        "logconcens, scaled",
    ]
    table("Log-concave fit of a normal sample, ms", heading, rows)
    return times, np.median(list(slowness.values()))


def span(values):
    return "" if np.isnan(values).any() else f"{cell(min(values))} to {cell(max(values))}"


def exact_samples(name, n):
    return [(FAMILIES | BEYOND)[name](rng, n) for rng in seeds(n)]


def exact_times(name, n):
    return [milliseconds(lcd.fit_log_concave, x) for x in exact_samples(name, n)]


def exact_leads(sizes, release):
    """The median over the samples of a shape, since logcondens now and then takes ten times as long."""
    for n in sizes:
        rows = {}
        for name in FAMILIES | BEYOND:
            ours = np.median(exact_times(name, n))
            before = np.median(in_release(release, exact_times, name, n)) if release else np.nan
            theirs = in_r(R_FIT, exact_samples(name, n))
            theirs = np.nan if theirs is None else np.median(theirs[:, 0])
            rows[name] = [ours, before, before / ours, theirs, theirs / ours]
        ranges = map(span, np.transpose([rows[name] for name in FAMILIES]))
        table(
            f"Log-concave fit of {n:,} values, ms",
            ["Sample", "ours", "the release", "ratio", "logcondens", "ratio"],
            [*([name, *row] for name, row in rows.items()), ["all that are log-concave", *ranges]],
        )


def resample_times(name):
    """Microseconds for a single fit, and for one resample of each of four methods."""
    samples = [FAMILIES[name](np.random.default_rng(seed), RESAMPLED_SIZE) for seed in range(20)]
    x, y = samples[:2]
    jobs = [
        (lcd.bootstrap, lcd.fit_log_concave(x)),
        (lcd.log_concavity_test, x),
        (lcd.two_sample_test, x, y),
        (lcd.roc_curve(x, y).bootstrap,),
    ]
    single = np.mean([milliseconds(lcd.fit_log_concave, sample) for sample in samples])
    each = [milliseconds(*job, n_resamples=RESAMPLES, rng=0) / RESAMPLES for job in jobs]
    return 1000 * np.array([single, *each])


def resampling(release):
    now, before = [], []
    for name in FAMILIES:
        now.append(resample_times(name))
        before.append(in_release(release, resample_times, name) if release else now[-1] * np.nan)
    jobs = ["a single fit", "bootstrap", "log-concavity test", "two-sample test", "ROC bootstrap"]
    now, before = np.transpose(now), np.transpose(before)
    table(
        f"One resample among {RESAMPLES} at n = {RESAMPLED_SIZE}, µs, over {', '.join(FAMILIES)}",
        ["Job", "ours", "the release", "ratio", "ours, in single fits of the release"],
        [
            [job, span(ours), span(theirs), span(theirs / ours), span(ours / before[0])]
            for job, ours, theirs in zip(jobs, now, before, strict=True)
        ],
    )


def shapes(sizes):
    rows = [
        [
            name,
            *(np.mean([milliseconds(lcd.fit_log_concave, draw(rng, n)) for rng in seeds(n)]) for n in sizes),
        ]
        for name, draw in SHAPES.items()
    ]
    table("Other shapes, ms", ["Sample", *(f"{n:,}" for n in sizes)], rows)
    x = np.random.default_rng(0).normal(size=10 * sizes[-1])
    large, small = milliseconds(lcd.fit_log_concave, x), milliseconds(lcd.fit_log_concave, x[: sizes[-1]])
    tracemalloc.start()
    lcd.fit_log_concave(x)
    peak = tracemalloc.get_traced_memory()[1] / x.nbytes
    tracemalloc.stop()
    print(
        f"\nn = {len(x):,}: {large:,.0f} ms, {large / small:.1f} times a tenth of "
        f"it; peak memory {peak:.1f} times the input."
    )


def ratios(slowness):
    def gaussian(rng, n):
        x = rng.normal(size=n)
        x[: int(n**0.5)] = rng.normal(1.5, 1.1, int(n**0.5))
        return milliseconds(lcd.fit_gaussian_ratio, x)

    def gamma(rng, n):
        return milliseconds(
            lcd.fit_gamma_ratio,
            rng.chisquare(1, n) * np.where(np.arange(n) < 0.15 * n, 2, 1),
            shape=0.5,
            rate=0.5,
        )

    rows = []
    for (name, recorded), job in zip(TAIL_INFLATION.items(), (gaussian, gamma), strict=True):
        for n, theirs in recorded.items():
            ours = np.mean([job(rng, n) for rng in seeds(n)])
            rows.append([name, n, ours, theirs * slowness, theirs * slowness / ours])
    table("Ratio fits, ms", ["Reference", "n", "ours", "TailInflation, scaled", "ratio"], rows)


def censored(sizes, slowness):
    def job(rng, n):
        x = rng.gamma(3, size=n)
        return milliseconds(
            lcd.fit_censored, np.maximum(x - rng.exponential(size=n), 0), x + rng.exponential(size=n)
        )

    rows, before = [], np.nan
    for n in sizes:
        ours, (em, compiled) = (
            np.mean([job(rng, n) for rng in seeds(n)]),
            slowness * np.array(CENSORED.get(n, [np.nan] * 2)),
        )
        rows.append([n, ours, ours / before, em, em / ours, compiled, compiled / ours])
        before = ours
    table(
        "Censored fit, ms",
        ["n", "ours", "times the size before", "logconcens, scaled", "ratio", "logconPH, scaled", "ratio"],
        rows,
    )


def two_samples():
    data = np.genfromtxt(
        Path(__file__).parents[1] / "tests/cases/two_samples.csv",
        delimiter=",",
        names=True,
        dtype=None,
        encoding="utf-8",
    )
    samples = [data["x"][data["group"] == group] for group in "ab"]
    theirs = in_r(R_TEST, samples)
    rows = []
    for name, other in zip(
        ("plain", "smoothed"), [np.nan] * 2 if theirs is None else theirs[:, 0], strict=True
    ):
        ours = milliseconds(lcd.two_sample_test, *samples, smooth=name == "smoothed", rng=0)
        rows.append([name, ours, other, other / ours])
    table("Two-sample test, 999 permutations, ms", ["Statistic", "ours", "logcondens", "ratio"], rows)


def plot(times, path):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(6.5, 4), layout="constrained")
    axes = figure.subplots()
    for (name, by_size), style, colour in zip(
        times.items(), ("o-", "s-", "^:", "d--"), ("#0a7ac2", "#555", "#a6761d", "#a64fc4"), strict=True
    ):
        label = name if name in ("lcd-widgets", "logcondens") else f"{name} (scaled)"
        axes.loglog(list(by_size), list(by_size.values()), style, color=colour, label=label)
    axes.set(xlabel="n", ylabel="milliseconds", title="Log-concave fit of a normal sample")
    axes.legend(frameon=False)
    figure.savefig(path, dpi=100)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="leave out the largest sizes")
    parser.add_argument("--plot", metavar="FILE", help="time against n")
    parser.add_argument("--release", metavar="FOLDER", type=Path, help="an unpacked release to time as well")
    options = parser.parse_args()
    if options.release and not (options.release / "lcd_widgets").is_dir():
        parser.error(f"{options.release} has no folder lcd_widgets")
    sizes = list(RECORDED["logcondens"])[: 3 if options.quick else None]
    times, slowness = log_concave(sizes)
    if np.isnan(slowness):
        print(
            "\nlogcondens is not installed (Debian: r-cran-logcondens), so there is nothing to compare with."
        )
    else:
        print(
            "\nThe times below that are marked as scaled were multiplied by "
            f"{slowness:.2f}, the median over these sizes."
        )
    exact_leads(sizes[1:4], options.release)
    resampling(options.release)
    shapes(sizes)
    ratios(slowness)
    censored(sizes[:4], slowness)
    two_samples()
    if options.plot:
        plot(times, options.plot)


if __name__ == "__main__":
    main()
