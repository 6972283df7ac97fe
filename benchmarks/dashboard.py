"""Time the dashboard in headless Chromium, and measure a kernel's memory."""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import psutil
from playwright.sync_api import sync_playwright

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import pages

QUIET = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
BARE_PAGE = """
from bokeh.io import output_notebook
from bokeh.plotting import figure
from bokeh.resources import INLINE
from jupyter_bokeh import BokehModel
output_notebook(INLINE, hide_banner=True)
plot = figure()
plot.line([0, 1], [0, 1])
BokehModel(plot)"""
PAINTED = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
STEPS = f"""async (node) => {{
    const times = [];
    node.player.move(-Infinity);
    while (node.player.position < node.player.scene.frames.length - 1) {{
        await new Promise((done) => setTimeout(done, 300));
        const start = performance.now();
        node.dispatchEvent(new KeyboardEvent("keydown", {{key: "ArrowRight"}}));
        await {PAINTED};
        times.push(performance.now() - start);
    }}
    return times;
}}"""
# Each frame of the screen brings a new place on a circle, until the time is up.
CIRCLING = """async (grip, milliseconds) => {
    const {player} = grip.closest(".lcd-player"), box = grip.getBoundingClientRect(), start = performance.now();
    const painted = new Set(), {figure} = player.panels[0];
    figure.view.repainted.connect(() => painted.add(figure.poured.get("curve")));
    for (let angle = 0; performance.now() - start < milliseconds; angle += 0.1) {
        const clientX = box.left + box.width * (0.6 + 0.2 * Math.cos(angle));
        const clientY = box.top + box.height * (0.4 + 0.2 * Math.sin(angle));
        grip.dispatchEvent(new PointerEvent("pointermove", {clientX, clientY, pointerId: 1}));
        await new Promise(requestAnimationFrame);
    }
    return (1000 * painted.size) / (performance.now() - start);
}"""
OPENINGS = {"the tour": "", "a link": "?example=teaching_waits"}
SLIDER = f"""async (handle, key) => {{
    const {{player}} = document.querySelector(".lcd-player"), old = player.scene, start = performance.now();
    handle.dispatchEvent(new KeyboardEvent("keydown", {{key, bubbles: true}}));
    while (player.scene === old) await new Promise((done) => setTimeout(done, 1));
    await {PAINTED};
    return performance.now() - start;
}}"""
WHOLE_RUN = 'document.querySelector(".lcd-player").player.scene.frames.length > 1'
SLIDERS = {
    "log-concave": "family=gumbel",
    "Gaussian tails": "family=shifted",
    "gamma tails": "family=inflated",
    "censored": "family=gamma&scheme=inspections",
    "mixture": "family=skewed_groups",
}


def megabytes(process):
    return process.memory_info().rss / 1e6


def first_plot(browser, url):
    visitor = pages.Visitor(browser)
    start = time.perf_counter()
    visitor.page.goto(url, wait_until="commit")
    visitor.page.locator("canvas").first.wait_for(state="attached")
    visitor.page.evaluate(PAINTED)
    seconds = time.perf_counter() - start
    visitor.page.locator(".lcd-opening").wait_for(state="detached")
    live = time.perf_counter() - start
    visitor.page.goto("about:blank")
    visitor.context.close()
    time.sleep(1.5)  # while its kernel ends
    return seconds, live


def opening(browser):
    with tempfile.TemporaryDirectory() as folder:
        pages.write_notebook(notebook := Path(folder, "bare.ipynb"), BARE_PAGE)
        with pages.voila(notebook, **QUIET) as bare, pages.dashboard(**QUIET) as ours:
            urls = [*(ours.url + query for query in OPENINGS.values()), bare.url]
            times = [[first_plot(browser, url) for url in urls] for _ in range(4)]
    *our_times, (bare_time, _) = np.median(times[1:], axis=0)
    print(f"First plot of a bare page: {bare_time:.2f} s")
    for name, (first, live) in zip(OPENINGS, our_times, strict=True):
        print(
            f"Of {name}: {first:.2f} s, ratio {first / bare_time:.2f}; its controls work after {live:.2f} s"
        )


def stepping(browser):
    with pages.dashboard(**QUIET) as server:
        visitor = pages.Visitor(browser)
        for name, query in {**OPENINGS, "all panels": "?example=teaching_waits&view=all"}.items():
            times = visitor.open(server.url + query).player().evaluate(STEPS)
            print(f"A step, {name}: median {np.median(times):.0f} ms, at most {max(times):.0f}")
        visitor.context.close()


def plane(browser):
    with pages.dashboard(**QUIET) as server:
        visitor = pages.Visitor(browser)
        for example in ("teaching_waits", "reliability"):
            visitor.open(f"{server.url}?example={example}").go(visitor.beats().index("part"))
            grip = visitor.player().get_by_role("application")
            grip.hover()
            visitor.page.mouse.down()
            print(f"A drag on the plane, {example}: {grip.evaluate(CIRCLING, 3000):.0f} frames a second")
            visitor.page.mouse.up()
        visitor.context.close()


def sliding(browser):
    with pages.dashboard(**QUIET) as server:
        for name, link in SLIDERS.items():
            visitor = pages.Visitor(browser).open(f"{server.url}?{link}&n=1000&seed=0")
            handle, times = visitor.control("seed").locator(".noUi-handle"), []
            for _ in range(12):
                times.append(handle.evaluate(SLIDER, "ArrowRight"))
                visitor.page.wait_for_function(WHOLE_RUN)
                time.sleep(0.5)
            print(
                f"A slider at n = 1,000, {name}: median {np.median(times):.0f} ms, at most {max(times[1:]):.0f}"
            )
            visitor.page.goto("about:blank")
            visitor.context.close()


def refitting(browser):
    with pages.dashboard(**QUIET) as server:
        visitor = pages.Visitor(browser).open(f"{server.url}?family=gumbel&n=1000&seed=0")
        time.sleep(2)
        kernel, handle = (
            psutil.Process(server.pid).children()[-1],
            visitor.control("seed").locator(".noUi-handle"),
        )
        memory = []
        for count in range(600):
            handle.evaluate(SLIDER, "ArrowLeft" if count // 99 % 2 else "ArrowRight")
            memory.append(megabytes(kernel))
        print(f"The kernel after 100 refits: {memory[99]:.1f} MB; after 500 more: {memory[-1]:.1f} MB")
        dragging(visitor, handle)
        visitor.context.close()


def dragging(visitor, handle):
    visitor.player().evaluate("""({player}) => {
        const show = player.show.bind(player);
        window.shown = [];
        player.show = (...scene) => { shown.push(performance.now()); show(...scene); };
    }""")
    box, mouse = handle.bounding_box(), visitor.page.mouse
    mouse.move(box["x"] + 5, box["y"] + 5)
    mouse.down()
    mouse.move(box["x"] + 85, box["y"] + 5, steps=80)
    mouse.up()
    released = visitor.page.evaluate("performance.now()")
    time.sleep(3)
    shown = np.array(visitor.page.evaluate("shown"))
    print(
        f"A drag through 80 positions: {len(shown)} refits, {np.sum(shown > released)} of them after the release"
    )


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parts = {part.__name__: part for part in (opening, stepping, plane, sliding, refitting)}
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    options = parser.parse_args()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=pages.chromium(), args=pages.FLAGS)
        for name in options.parts or parts:
            print(f"{name}, at a load of {psutil.getloadavg()[0]:.1f}")
            parts[name](browser)


if __name__ == "__main__":
    main()
