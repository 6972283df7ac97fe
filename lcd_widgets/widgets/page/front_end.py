"""Whether the front end can draw our widgets, and the way out if it cannot.

ipywidgets 7 and 8 each need their own widget manager in the browser. JupyterLab's comes with the package
jupyterlab_widgets, and Voila chooses between its own two by the version of that one.
"""

from __future__ import annotations

import json
import sys
from pathlib import Path

import ipywidgets
from jupyter_core.paths import jupyter_path

MANAGER = "labextensions/@jupyter-widgets/jupyterlab-manager/package.json"
FIRST_MANAGER_FOR_8 = 5
COMMAND = 'pip install "ipywidgets>=8.1" "jupyterlab_widgets>=3" anywidget'


def mismatch() -> str | None:
    """A sentence with the way out, if a server that is started from this Python cannot draw its widgets."""
    if "google.colab" in sys.modules:  # it brings its own manager
        return None
    installed, suited = _major(ipywidgets.__version__), _suited_ipywidgets()
    if suited is None or suited == min(installed, 8):
        return None
    return (
        f"The controls cannot be drawn: ipywidgets {ipywidgets.__version__} is installed, but the front end is "
        f"for ipywidgets {suited}. To mend it, run this and start the server again: {COMMAND}"
    )


def way_out() -> str:
    """What to tell someone whose front end has failed to draw a widget, wherever its server runs."""
    return mismatch() or (
        "The controls are not drawn here. Run the cell again in JupyterLab. If that does not help, run this "
        f"in the server's environment and in the kernel's, and start the server again: {COMMAND}"
    )


def _suited_ipywidgets() -> int | None:
    """7 or 8, by the first manager on Jupyter's path, which is the one that a server takes."""
    for file in map(Path, jupyter_path(MANAGER)):
        try:
            manager = _major(json.loads(file.read_bytes())["version"])
        except (OSError, ValueError, KeyError):
            continue
        return 8 if manager >= FIRST_MANAGER_FOR_8 else 7
    return None


def _major(version: str) -> int:
    return int(version.partition(".")[0])
