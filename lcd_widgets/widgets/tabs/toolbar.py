"""The tabs, and the menu of things to take away."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import anywidget
import traitlets

from ...plots.drawing.assets import script
from ..page.stage import static
from ..page.worker import Worker


class Offer(NamedTuple):
    file_name: str | None  # None for a link, whose query `make` returns
    make: Callable[[], str | bytes]


class Toolbar(anywidget.AnyWidget):
    _esm = script("dom") + static("toolbar.js")

    tabs = traitlets.List(traitlets.Unicode()).tag(sync=True)
    tab = traitlets.Int().tag(sync=True)
    offers = traitlets.List(traitlets.Unicode()).tag(sync=True)

    def __init__(self, tabs: Sequence[str], lock: Any) -> None:
        super().__init__(tabs=list(tabs))
        self.worker = Worker(lock, self._refuse)
        self._asked = None  # the id of the last request
        self._offers: Mapping[str, Offer] = {}
        self.on_msg(self._deliver)

    def offer(self, offers: Mapping[str, Offer]) -> None:
        self._offers, self.offers = offers, list(offers)

    def _deliver(self, _: Any, request: dict[str, Any], buffers: Any) -> None:
        if not (offer := self._offers.get(request["title"])):
            return
        self._asked = request["id"]

        def send(made: str | bytes) -> None:
            reply = {"name": offer.file_name} if offer.file_name else {"query": made}
            content = made if isinstance(made, bytes) else made.encode("utf-8", "replace")
            self.send({"id": request["id"], **reply}, [content])

        self.worker.run("Making the file…", lambda _: offer.make(), send)

    def _refuse(self, problem: str) -> None:
        self.send({"id": self._asked, "problem": problem})
