"""Receiving a file or pasted text. It stays in this kernel's memory, and its name is only ever shown."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from ...data.reading.table import LIMIT
from ...plots.drawing.assets import script
from ..page.stage import static


class Upload(anywidget.AnyWidget):
    _esm = script("dom") + static("upload.js")

    pasting = traitlets.Bool().tag(sync=True)
    limit = traitlets.Int(LIMIT, read_only=True).tag(sync=True)

    def __init__(self, on_content: Callable[[str, bytes], None]) -> None:
        super().__init__()
        self._on_content = on_content
        self._received = bytearray()  # a file comes in parts, since the server drops a large message
        self.on_msg(self._take_part)

    def _take_part(self, _: Any, part: dict[str, Any], buffers: list[Any]) -> None:
        if part["offset"] == 0:
            self._received = bytearray()
        if part["offset"] != len(self._received) or part["offset"] + sum(map(len, buffers)) > LIMIT:
            self._received = bytearray()
            self.send({"id": part["id"], "problem": "The upload was interrupted. Try again."})
            return
        self._received += b"".join(buffers)
        self.send({"id": part["id"]})
        if part["last"]:
            content, self._received = bytes(self._received), bytearray()
            self._on_content(str(part["name"])[:100], content)
