"""The advice for a front end that cannot draw shows where a widget has failed, and nowhere else."""

import pages

WORKING = """
import ipywidgets
import lcd_widgets as lcd
from IPython.display import display
around = ipywidgets.Output()
display(around)
with around:
    display(lcd.explore(show=["curve"]))"""
# What a kernel with ipywidgets 7 asks of a front end for 8.
FAILING = """
import traitlets
class Old(lcd.Explorer):
    _model_module_version = traitlets.Unicode("1.5.0").tag(sync=True)
Old(show=["curve"])"""


def test_only_the_widget_that_fails_shows_the_way_out(visitor, tmp_path):
    pages.write_notebook(tmp_path / "two.ipynb", WORKING, FAILING)
    with pages.voila(tmp_path / "two.ipynb") as server:
        visitor.open(server.url)
        working, failing = visitor.page.locator(".jp-Cell").all()
        failing.get_by_text('pip install "ipywidgets>=8.1"').wait_for()
        advice = working.locator(".lcd-way-out")
        assert advice.count() == 1
        assert advice.locator("../..").is_hidden()  # with its row

        # The manager for ipywidgets 7 marks every output so, and leaves only text where it has failed.
        output = advice.locator("../../preceding-sibling::*[1]").locator("> .jp-OutputArea-output")
        output.evaluate("(node) => node.classList.add('jupyter-widgets')")
        assert advice.locator("../..").is_hidden()
        output.evaluate("(node) => node.replaceChildren('Loading widget...')")
        advice.evaluate("(node) => node.getAnimations()[0].finish()")
        assert advice.is_visible()
        visitor.page.goto("about:blank")
    visitor.outside.clear()  # a plain Voila asks for icon fonts
