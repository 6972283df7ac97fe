"""A front end that cannot draw the widgets gives the way out, and one that can says nothing."""

import json
import sys

import ipywidgets
import pytest

import lcd_widgets as lcd
from lcd_widgets.widgets.page import displaying, front_end
from lcd_widgets.widgets.page.stage import Stage

COMMAND = 'pip install "ipywidgets>=8.1" "jupyterlab_widgets>=3" anywidget'


@pytest.fixture
def install(monkeypatch, tmp_path):
    """Puts a widget manager first on Jupyter's path, ahead of the real one."""

    def installed(widgets, manager):
        file = tmp_path / "labextensions/@jupyter-widgets/jupyterlab-manager/package.json"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps({"version": manager}))
        monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
        monkeypatch.setattr(ipywidgets, "__version__", widgets)
        return file

    return installed


@pytest.fixture
def outputs(monkeypatch):
    shown = []
    monkeypatch.setattr(displaying, "display", lambda output, raw: shown.append(output))
    return shown


@pytest.mark.parametrize(("widgets", "manager", "suited"), [("7.7.1", "5.0.16", 8), ("8.1.9", "3.1.11", 7)])
def test_a_mismatch_names_both_sides_and_the_command(install, widgets, manager, suited):
    install(widgets, manager)
    sentence = front_end.mismatch()
    assert f"ipywidgets {widgets} is installed, but the front end is for ipywidgets {suited}." in sentence
    assert sentence.endswith(COMMAND)
    assert front_end.way_out() == sentence


@pytest.mark.parametrize(("widgets", "manager"), [("7.7.1", "3.1.11"), ("8.0.0rc1", "5.0.0")])
def test_a_match_is_quiet(install, widgets, manager):
    install(widgets, manager)
    assert front_end.mismatch() is None


def test_colab_is_quiet(install, monkeypatch):
    install("7.7.1", "5.0.16")
    monkeypatch.setitem(sys.modules, "google.colab", object())
    assert front_end.mismatch() is None


def test_a_manager_that_is_missing_or_unreadable_is_no_mismatch(install, monkeypatch):
    file = install("7.7.1", "5.0.16")
    file.write_text("{")
    monkeypatch.setattr(front_end, "jupyter_path", lambda _: [file.with_name("absent"), file])
    assert front_end.mismatch() is None


@pytest.mark.parametrize("make", [lcd.explore, Stage])
def test_a_widget_carries_the_way_out_where_only_a_failure_shows_it(outputs, make):
    widget = make()
    widget._ipython_display_()
    first, second = outputs
    assert first[displaying.WIDGET_VIEW]["model_id"] == widget.model_id
    assert first["text/plain"].startswith(repr(widget))
    assert first["text/plain"].endswith(COMMAND)
    assert 'style="display: none">The controls' in second["text/html"]


def test_an_exported_or_closed_widget_gives_no_advice(outputs, monkeypatch):
    stage = Stage()
    with monkeypatch.context() as patch:
        patch.setattr(displaying, "unattended", lambda: True)
        stage._ipython_display_()
    stage.close()
    displaying.display_widget(stage)
    assert [output["text/plain"] for output in outputs] == ["Stage()", "Stage()"]
    assert [displaying.WIDGET_VIEW in output for output in outputs] == [True, False]
