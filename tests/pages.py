"""Servers on loopback, and a headless Chromium that can reach nothing else."""

import contextlib
import json
import os
import shutil
import signal
import socket
import subprocess
import sys
import time
import urllib.request
from urllib.parse import urlsplit

FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
PUBLIC_NAME = "stats.test"  # to the browser, another name for loopback
ONLY_LOOPBACK = f"MAP {PUBLIC_NAME} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
FLAGS += ["--no-proxy-server", f"--host-resolver-rules={ONLY_LOOPBACK}"]


def chromium():
    names = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome")
    return next(filter(None, map(shutil.which, names)), None)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


def wait_until(condition, failure, seconds=60):
    """Gives the condition's first true value."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, failure
        time.sleep(0.05)
    return value


@contextlib.contextmanager
def server(command, port, **options):
    """Run a server until the block ends, and then stop it as Ctrl-C does."""
    process = subprocess.Popen(command, stdin=subprocess.DEVNULL, **options)
    try:
        deadline = time.monotonic() + 90
        while True:
            with contextlib.suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
                break
            assert process.poll() is None, "the server has exited"
            assert time.monotonic() < deadline, "the server did not start"
            time.sleep(0.1)
        process.url = f"http://127.0.0.1:{port}/"
        yield process
    finally:
        process.send_signal(signal.SIGINT)
        try:
            process.wait(30)
        except subprocess.TimeoutExpired:
            process.kill()


def dashboard(*arguments, command=(sys.executable, "-m", "lcd_widgets"), **options):
    port = free_port()
    return server([*command, *arguments, "--port", str(port), "--no-browser"], port, **options)


def voila(notebook, **options):
    """A plain Voila. It can miss the end of a cell with an `Output`, and looks again only when its time is up."""
    port = free_port()
    command = [sys.executable, "-m", "voila", notebook, "--no-browser", "--Voila.ip=127.0.0.1"]
    return server([*command, f"--port={port}", "--VoilaExecutor.timeout=30"], port, **options)


def jupyterlab(folder, **options):
    port, settings = free_port(), folder / ".jupyter"
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "-y", "--ip=127.0.0.1"]
    command += [f"--port={port}", "--IdentityProvider.token=", "--LabApp.expose_app_in_browser=True"]
    command += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    environment = {**os.environ, "JUPYTER_CONFIG_DIR": str(settings), "JUPYTER_DATA_DIR": str(settings)}
    return server(command, port, cwd=folder, env=environment, **options)


def notebook_7(folder):
    port, settings = free_port(), folder / ".jupyter"
    command = [sys.executable, "-m", "notebook", "--no-browser", "--allow-root", "-y", "--ip=127.0.0.1"]
    command += [
        f"--port={port}",
        "--IdentityProvider.token=",
        "--JupyterNotebookApp.expose_app_in_browser=True",
    ]
    environment = {**os.environ, "JUPYTER_CONFIG_DIR": str(settings), "JUPYTER_DATA_DIR": str(settings)}
    return server(command, port, cwd=folder, env=environment)


def write_notebook(path, *sources):
    cell = {"cell_type": "code", "execution_count": None, "metadata": {}, "outputs": []}
    cells = [{**cell, "id": f"cell{i}", "source": source} for i, source in enumerate(sources)]
    kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
    path.write_text(
        json.dumps({"cells": cells, "metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5})
    )


def status_of(url, data=None, **headers):
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    try:
        return opener.open(urllib.request.Request(url, data, headers=headers), timeout=60).status
    except urllib.error.HTTPError as refusal:
        return refusal.code


class Visitor:
    """A browser window that records script errors, and requests to other hosts, which `FLAGS` make fail."""

    def __init__(self, browser, width=1366, height=768, **device):
        size = {"width": width, "height": height}
        self.context = browser.new_context(viewport=size, reduced_motion="reduce", **device)
        self.errors, self.outside = [], []
        self.context.on("request", self._record)
        self.page = self.context.new_page()
        self.page.set_default_timeout(60_000)
        self.page.on("pageerror", lambda error: self.errors.append(f"{error}\n{error.stack}"))

    def _record(self, request):
        if urlsplit(request.url).hostname not in ("127.0.0.1", PUBLIC_NAME, None):
            self.outside.append(request.url)

    def unfold(self):
        self.page.get_by_text("Method and algorithm").click()
        self.page.locator(".jupyter-widget-Collapse-open:visible").wait_for()

    def open(self, url):
        self.page.goto(url)
        self.player().wait_for()
        self.page.locator(".lcd-opening").wait_for(state="detached")
        return self

    def player(self, index=0):
        return self.page.locator(".lcd-player[data-drawn]:visible").nth(index)

    def story(self, index=0):
        return self.player(index).locator(".lcd-story").inner_text()

    def drawn(self, layer, column="y", index=0):
        """The numbers that Bokeh holds for a layer of a figure on screen."""
        script = """(node, [layer, column]) => node.player.panels
            .flatMap((panel) => panel.figure?.plot.renderers ?? []).filter(({name}) => name === layer)
            .flatMap((renderer) => [...renderer.data_source.data[column]])"""
        return self.player(index).evaluate(script, [layer, column])

    def kinds(self, index=0):
        return self.player(index).evaluate("(node) => node.player.scene.frames.map((frame) => frame.kind)")

    def beats(self, index=0):
        return self.player(index).evaluate("(node) => node.player.scene.frames.map((frame) => frame.line)")

    def views(self, index=0):
        return self.player(index).evaluate("(node) => node.player.panels.map((panel) => panel.chosen.name)")

    def go(self, position, index=0):
        self.player(index).get_by_role("slider", name="Step").fill(str(position))
        self.settle(index)

    def press(self, name, index=0):
        self.player(index).get_by_role("button", name=name, exact=True).click()
        self.settle(index)

    def settle(self, index=0):
        self.player(index).evaluate("(node) => node.player.draw()")
        self.page.evaluate(
            "() => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"
        )

    @contextlib.contextmanager
    def new_scene(self, index=0):
        """Wait, after the block, until the kernel has sent another scene and it is drawn."""
        node = self.player(index).element_handle()
        node.evaluate("(node) => { node.oldScene = node.player.scene; }")
        yield
        self.page.wait_for_function("(node) => node.player.scene !== node.oldScene", arg=node)
        self.settle(index)

    def control(self, label):
        exact = self.page.get_by_text(label, exact=True)
        return (
            self.page.locator(".widget-inline-hbox:visible")
            .filter(has=self.page.locator("label").and_(exact))
            .first
        )

    def select(self, label, option):
        self.control(label).locator("select").select_option(label=option)

    def choose(self, label, option):
        with self.new_scene():
            self.select(label, option)

    def upload(self, path):
        with self.new_scene():
            self.page.get_by_label("Data file").first.set_input_files(path)

    def answer(self, label):
        with self.new_scene():
            self.page.locator(".lcd-question").get_by_role("button", name=label).click()

    def take(self, title):
        self.page.get_by_text("Take away").click()
        self.page.get_by_role("button", name=title).click()

    def download(self, title):
        with self.page.expect_download() as download:
            self.take(title)
        return download.value.path()

    def nudge(self, label, key="ArrowRight"):
        with self.new_scene():
            self.control(label).locator(".noUi-handle").press(key)

    def fits_without_scrolling(self):
        script = """() => [...document.querySelectorAll(".lcd-side, .lcd-main")].every((node) => {
            const box = node.getBoundingClientRect();
            return box.bottom <= innerHeight && box.right <= innerWidth;
        })"""
        return self.page.evaluate(script)

    def tab(self, name):
        self.page.get_by_role("tab", name=name).click()

    def verdict(self, heading):
        self.page.locator(".lcd-player[data-drawn]:visible .lcd-story", has_text=heading).wait_for()
        self.settle()
        return self.story()

    def pixel_of(self, x, y=None, panel=0):
        """Where a point of a figure is in the window. Without `y`, it is halfway up."""
        script = """(node, [x, y, panel]) => {
            const {canvas, figure} = node.player.panels[panel], box = canvas.getBoundingClientRect();
            const down = y === null ? box.height / 2 : figure.view.frame.y_scale.compute(y);
            return [box.left + figure.scale.compute(x), box.top + down];
        }"""
        return self.player().evaluate(script, [x, y, panel])

    def drag(self, start, end):
        mouse = self.page.mouse
        mouse.move(*start)
        mouse.down()
        mouse.move(*end, steps=3)
        mouse.up()
        self.settle()

    def key(self, *names):
        for name in names:
            self.page.keyboard.press(name)
        self.settle()

    def readout(self):
        return self.player().locator("output").inner_text()

    def act(self, name):
        with self.new_scene():
            self.player().get_by_role("button", name=name).click()
