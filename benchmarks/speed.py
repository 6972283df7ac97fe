"""Time the fits and the resampling, beside NumPy's sort, and beside logcondens where R has it.

Both get the same data as we do, and all times are the processor's. Prints Markdown tables.
The figure adds two programs whose times were recorded elsewhere. They are scaled by how logcondens
runs here against how it ran there.
"""

import argparse
import shutil
import subprocess
import tempfile
import time
import tracemalloc
from functools import partial
from pathlib import Path

import numpy as np

import lcd_widgets as lcd

# Milliseconds on one machine, with default settings
RECORDED = {
    "logcondens": {100: 5.1, 10**3: 40, 10**4: 360, 10**5: 4000, 10**6: 23_000},
    "cnmlcd": {100: 3.8, 10**3: 10, 10**4: 46, 10**5: 310, 10**6: 6600},
    "logconcens": {100: 0.18, 10**3: 1.1, 10**4: 18, 10**5: 300, 10**6: 5600},
}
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
# Each ratio model's fit, and a way to draw n values of which some are signal
RATIOS = {
    "Gaussian": (
        lcd.fit_gaussian_ratio,
        lambda rng, n: np.r_[rng.normal(1.5, 1.1, int(n**0.5)), rng.normal(size=n - int(n**0.5))],
    ),
    "gamma": (
        partial(lcd.fit_gamma_ratio, shape=0.5, rate=0.5),
        lambda rng, n: rng.chisquare(1, n) * np.where(np.arange(n) < 0.15 * n, 2, 1),
    ),
}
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


def span(values):
    return "" if np.isnan(values).any() else f"{cell(min(values))} to {cell(max(values))}"


def median_time(call, samples):
    """The median, since logcondens now and then takes ten times as long on one sample as on the others."""
    return np.median([milliseconds(call, x) for x in samples])


def logcondens(samples):
    """Its median time, and the most by which its log-likelihood exceeds ours. Both are NaN without R."""
    printed = in_r(R_FIT, samples)
    if printed is None:
        return np.nan, np.nan
    times, likelihoods = printed.T
    ours = [lcd.fit_log_concave(x).log_likelihood for x in samples]
    return np.median(times), np.max(likelihoods - ours)


def exact():
    """The log-concave fit beside logcondens and a sort, shape by shape."""
    heading = ["Sample", "ours", "in sorts", "logcondens", "ratio", "its lead in log-likelihood"]
    for n in (100, 10**3, 10**4, 10**5):
        rows = {}
        for name, draw in (FAMILIES | BEYOND).items():
            samples = [draw(rng, n) for rng in seeds(n)]
            ours = median_time(lcd.fit_log_concave, samples)
            theirs, lead = logcondens(samples)
            rows[name] = [ours, ours / median_time(np.sort, samples), theirs, theirs / ours, lead]
        ranges = map(span, np.transpose([rows[name] for name in FAMILIES]))
        table(
            f"Log-concave fit of {n:,} values, ms",
            heading,
            [*([name, *row] for name, row in rows.items()), ["all that are log-concave", *ranges]],
        )


def large(n=10**6):
    """Time and memory at a size for which logcondens is too slow."""
    rows = []
    for name, draw in SHAPES.items():
        x = draw(np.random.default_rng(0), n)
        ours = milliseconds(lcd.fit_log_concave, x)
        tracemalloc.start()
        lcd.fit_log_concave(x)
        _, peak = tracemalloc.get_traced_memory()
        tracemalloc.stop()
        rows.append([name, ours, ours / milliseconds(np.sort, x), peak / x.nbytes])
    table(f"Log-concave fit of {n:,} values", ["Sample", "ms", "in sorts", "peak memory, in inputs"], rows)


def huge():
    large(10**7)


def resample_times(draw):
    """Microseconds for a single fit, and for one resample of each of four methods."""
    samples = [draw(np.random.default_rng(seed), RESAMPLED_SIZE) for seed in range(10)]
    x, y = samples[:2]
    jobs = [
        (lcd.bootstrap, lcd.fit_log_concave(x)),
        (lcd.log_concavity_test, x),
        (lcd.two_sample_test, x, y),
        (lcd.roc_curve(x, y).bootstrap,),
    ]
    single = median_time(lcd.fit_log_concave, samples)
    each = [milliseconds(*job, n_resamples=RESAMPLES, rng=0) / RESAMPLES for job in jobs]
    return 1000 * np.array([single, *each])


def resampling():
    jobs = ["a single fit", "bootstrap", "log-concavity test", "two-sample test", "ROC bootstrap"]
    times = np.transpose([resample_times(draw) for draw in FAMILIES.values()])
    table(
        f"One resample among {RESAMPLES} at n = {RESAMPLED_SIZE}, over {', '.join(FAMILIES)}",
        ["Job", "µs", "in single fits"],
        [[job, span(each), span(each / times[0])] for job, each in zip(jobs, times, strict=True)],
    )


def ratios():
    rows = []
    for name, (fit, draw) in RATIOS.items():
        for n in (400, 10**4, 10**5):
            samples = [draw(rng, n) for rng in seeds(n)]
            ours = median_time(fit, samples)
            rows.append([name, n, ours, ours / median_time(np.sort, samples)])
    table("Ratio fits", ["Reference", "n", "ms", "in sorts"], rows)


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


def times_by_size():
    """Every program's milliseconds for a normal sample."""
    times = {name: {} for name in ("lcd-widgets", *RECORDED)}
    for n, there in RECORDED["logcondens"].items():
        samples = [rng.normal(size=n) for rng in seeds(n)]
        times["lcd-widgets"][n] = median_time(lcd.fit_log_concave, samples)
        here, _ = logcondens(samples)
        for name, recorded in RECORDED.items():
            times[name][n] = recorded[n] * here / there
    return times


def plot(path):
    from matplotlib.figure import Figure

    times = times_by_size()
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
    parts = {part.__name__: part for part in (exact, large, huge, resampling, two_samples, ratios)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(parts)}; by default all")
    parser.add_argument("--plot", metavar="FILE", help="draw the time against n, in place of the tables")
    options = parser.parse_args()
    if unknown := set(options.parts) - set(parts):
        parser.error(f"There is no part {min(unknown)}. Choose from {', '.join(parts)}.")
    if in_r("", [np.zeros(1)]) is None:
        print("logcondens is not installed (Debian: r-cran-logcondens), so its columns stay empty.")
    if options.plot:
        plot(options.plot)
        return
    for name in options.parts or parts:
        parts[name]()


if __name__ == "__main__":
    main()
