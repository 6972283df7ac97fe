"""How a widget is displayed in a cell: with the way out, for a front end that cannot draw it.

A kernel cannot know its front end. On a hub the server often has an environment of its own, and VS Code brings its
own widget manager. So the advice is always sent, and only a page on which the widget has failed shows it.
"""

from __future__ import annotations

import html

import ipywidgets
from IPython.display import display

from .front_end import way_out
from .unattended import unattended

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"

# The rows of a cell's output in JupyterLab, Notebook 7 and Voila. In one, a part of the widget has failed.
BROKEN = ".jp-OutputArea-child:has(.jupyter-widgets-error-widget)"
# In the other, mere text stands for the widget. The manager for ipywidgets 7 has such a row while it loads, too.
ABSENT = ".jp-OutputArea-child:has(> .jupyter-widgets):not(:has(> .jupyter-widgets > *))"
# Show the advice after either, but give loading its time. Elsewhere, remove the advice's empty row.
STYLE = f"""
:is({BROKEN}, {ABSENT}) + * .lcd-way-out {{ display: block !important; }}
{ABSENT} + * .lcd-way-out {{ animation: lcd-patience 6s; }}
@keyframes lcd-patience {{ from, to {{ visibility: hidden; }} }}
.jp-OutputArea-child:has(> * > .lcd-way-out):not({BROKEN} + *, {ABSENT} + *) {{ display: none; }}
"""


def display_widget(widget: ipywidgets.DOMWidget) -> None:
    """Through `display`, since only then does Colab add the widget manager that anywidget has asked for."""
    if widget.comm is None:  # closed
        display({"text/plain": repr(widget)}, raw=True)
        return
    view = {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}
    if unattended():  # the readers of an exported file have nothing to mend
        display({"text/plain": repr(widget), WIDGET_VIEW: view}, raw=True)
        return
    advice = way_out()
    # A front end with no widget manager shows the plain text. One whose manager fails shows the second output.
    display({"text/plain": f"{widget!r}\n{advice}", WIDGET_VIEW: view}, raw=True)
    hidden = f'<p class="lcd-way-out" style="display: none">{html.escape(advice)}</p>'
    display({"text/html": f"<style>{STYLE}</style>{hidden}"}, raw=True)
