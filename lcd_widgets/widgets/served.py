"""The dashboard as a page of its own."""

from __future__ import annotations

import os

from .explorer import Explorer


def dashboard() -> Explorer:
    """Opens on the file that was named to `lcd-widgets`, if any. A visitor has no way to name one."""
    return Explorer(os.environ.get("LCD_WIDGETS_FILE"))
