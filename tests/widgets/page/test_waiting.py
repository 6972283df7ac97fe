"""Long work has a bar that moves and can be cancelled. These tests wait for events, and time nothing."""

import io
import json
import sys
import threading

import pytest

import lcd_widgets as lcd
from lcd_widgets import progress
from lcd_widgets.cli import bar
from lcd_widgets.data.reading.formats import files
from lcd_widgets.data.reading.table import Format
from lcd_widgets.plots.checking.verdict import Checking
from lcd_widgets.plots.stepping.replay import Replay
from lcd_widgets.widgets import fitter
from lcd_widgets.widgets.tabs import exports

PATIENT = 60  # seconds, after which a test has failed


def endless(*_, **__):
    while True:
        progress.pause()
        threading.Event().wait(0.01)


def moves_and_is_cancelled(worker):
    values, moved = [], threading.Event()
    worker.bar.observe(lambda change: values.append(change.new) or (len(values) > 1 and moved.set()), "value")
    assert moved.wait(PATIENT)
    assert values == sorted(values)
    assert worker.layout.display != "none"
    job = worker._job
    worker.button.click()
    assert job.finished.wait(PATIENT)
    assert worker.layout.display == "none"


def test_a_download(monkeypatch):
    explorer, sent = lcd.explore(), []
    monkeypatch.setattr(exports, "sample", endless)
    monkeypatch.setattr(explorer._toolbar, "send", lambda reply, *_: sent.append(reply))
    explorer._toolbar._deliver(None, {"title": "A sample from the fit (CSV)", "id": 7}, None)
    moves_and_is_cancelled(explorer._toolbar.worker)
    assert sent == [{"id": 7, "problem": "Cancelled."}]


def test_opening_an_m_step(monkeypatch):
    explorer = lcd.explore(link="example=teaching_em")
    before = explorer._stage.scene
    monkeypatch.setattr(Replay, "scene", endless)
    explorer._steps.open.click()
    moves_and_is_cancelled(explorer._steps.worker)
    assert explorer._stage.scene == before
    assert not explorer._steps.in_m_step


@pytest.mark.slow
def test_drawing_the_check(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(Checking, "scene", endless)
        tab = lcd.explore(link="example=gumbel25&tab=check")._tabs.analyses["Check my data"]
        moves_and_is_cancelled(tab.painter)
    tab.again.click()
    tab.wait()
    assert json.loads(tab.stage.scene)["frames"][0]["title"] == "No evidence against log-concavity"


def test_reading_has_checkpoints():
    def refuse():
        raise InterruptedError

    token = progress.checkpoint.set(refuse)
    with pytest.raises(InterruptedError):
        files.read(b"1.5\n" * 10, Format())
    progress.checkpoint.reset(token)


@pytest.mark.parametrize(
    "link", ["family=gumbel", "family=shifted", "family=gamma&scheme=inspections", "family=skewed_groups"]
)
@pytest.mark.slow
def test_a_slider_shows_the_result_first_and_then_the_run(link, monkeypatch):
    monkeypatch.setattr(fitter, "BRISK", -1)
    explorer, scenes = lcd.explore(link=f"{link}&n=50"), []
    explorer._stage.observe(lambda change: scenes.append(json.loads(change.new)), "scene")
    explorer._data.simulation.seed.value += 1
    explorer._fitter.worker.wait()
    first, second = scenes
    assert [frame["title"] for frame in first["frames"]] == ["The new fit"]
    assert first["panels"] == second["panels"]
    assert explorer.step == len(explorer.fit.trace) - 1 == second["frames"][-1]["step"]


def test_the_bar_at_a_terminal(monkeypatch):
    moved = threading.Event()

    class Terminal(io.StringIO):
        def isatty(self):
            return True

        def flush(self):
            if "#" * (bar.WIDTH // 2) in self.getvalue():
                moved.set()

    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with bar.bar("Testing") as report:
        report(1, 2)
        assert moved.wait(PATIENT)
    *_, drawn, wiped, rest = terminal.getvalue().split("\r")
    assert drawn.startswith("Testing [")
    assert (wiped, rest) == (" " * len(drawn), "")
