"""The part of a served page that watches its connection to the kernel."""

from __future__ import annotations

import anywidget
import traitlets

from ...plots.drawing.assets import script
from .stage import static


class Connection(anywidget.AnyWidget):
    """It is never displayed: its script starts as soon as the page knows of it, and adds a banner when needed.

    Once the kernel is gone it cannot be asked for a link, so the page is always told how to come back.
    """

    _esm = script("dom") + "".join(map(static, ["banner.js", "resume.js", "leaving.js", "connection.js"]))
    _css = static("banner.css")

    query = traitlets.Unicode(help="Opens the picture on screen, as nearly as a link can.").tag(sync=True)
    loss = traitlets.Unicode(help="A sentence on what that link leaves out.").tag(sync=True)
    stage_id = traitlets.Unicode(help="The stage whose step replaces the query's, if any.").tag(sync=True)
