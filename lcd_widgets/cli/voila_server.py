"""Voila, with our rules for what a query may choose, for what comes first, and for how long a kernel lives.

A visitor gets the tour, which needs no kernel, or else the first picture at once (`widgets/opening.py`) and the
controls when a kernel has started. Kernels start in turns, so that a class that arrives together sees pictures first.
"""

from __future__ import annotations

import asyncio
import contextlib
import gzip
import re
import secrets
import time
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import Any

from jupyter_server.base.handlers import JupyterHandler
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado.ioloop import IOLoop
from tornado.iostream import StreamClosedError
from tornado.web import HTTPError
from traitlets.config import Config
from voila.app import Voila
from voila.tornado.handler import TornadoVoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

from ..inference.resampling.cores import usable_cores
from ..plots.drawing import assets
from ..widgets import opening
from ..widgets.served import wants_tour

KEPT = 600  # seconds for which a kernel waits for a page that has lost its connection
UNCLAIMED = 120  # seconds for which it waits for a page to connect at all; a link's preview never does
GOING_AWAY = 1001  # a WebSocket's code for closing
HEAD_START = 0.5  # seconds that a browser gets to draw before its kernel starts
LONGEST_WAIT = 20  # seconds for which kernels wait for first pictures
LONGEST_TURN = 5  # seconds for which one starting kernel holds up the next
THEMES = (b"light", b"dark", b"JupyterLab Light", b"JupyterLab Dark")

_drawing: set[str] = set()  # a ticket for each page that has yet to draw its first picture
_painter = ThreadPoolExecutor(1)
# Kernels that start together would all be late, and would leave no core for the server and the first pictures.
_turns = asyncio.Semaphore(max(usable_cores() - 1, 1))


class Kernels(AsyncMappingKernelManager):
    """Counts a kernel's time from when its page was last connected.

    Jupyter counts from the kernel's last work, which would end it at once after a quiet quarter of an hour.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self._deadlines: dict[str, float] = {}

    def notify_disconnect(self, kernel_id: str) -> None:
        super().notify_disconnect(kernel_id)
        if kernel_id in self:
            self._deadlines[kernel_id] = time.monotonic() + KEPT

    def remove_kernel(self, kernel_id: str) -> Any:
        self._deadlines.pop(kernel_id, None)
        return super().remove_kernel(kernel_id)

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        if time.monotonic() >= self._deadlines.get(kernel_id, 0):
            await super().cull_kernel_if_idle(kernel_id)  # which spares a kernel that is connected or busy


class Channels(VoilaKernelWebsocketHandler):
    def on_close(self) -> None:
        """A browser says so if its page is going away. A connection that is lost says nothing."""
        super().on_close()
        if self.close_code == GOING_AWAY:
            # A moment later, since the page's own request to end its kernel usually arrives.
            IOLoop.current().call_later(1, _end, self.kernel_manager, self.kernel_id)


async def _end(kernels: Any, kernel_id: str | None) -> None:
    with contextlib.suppress(KeyError, HTTPError):  # the page's own request may have come first
        if kernel_id in kernels:
            await kernels.shutdown_kernel(kernel_id)


class Page(TornadoVoilaHandler):
    """Sends what needs no kernel first, and ends the kernel of a visitor who did not wait for it."""

    left = False  # the visitor, before the page was complete
    kernel_id: str | None = None

    def on_connection_close(self) -> None:
        self.left = True
        super().on_connection_close()

    def write(self, chunk: Any) -> None:
        """Voila tells only the page which kernel it has started."""
        if isinstance(chunk, str) and (found := re.search(r'"kernelId": "([\w-]+)"', chunk)):
            self.kernel_id = found[1]
        super().write(chunk)

    async def get(self, path: str | None = None) -> None:
        # Reading the token sets its cookie. Without it, a closing page's request to end its kernel is refused.
        _ = self.xsrf_token
        arguments = self.request.arguments
        arguments.pop("template", None)
        if any(theme not in THEMES for theme in arguments.get("theme", [])):
            del arguments["theme"]
        if path:
            await super().get(path)
            return
        dark = b"dark" in b"".join(arguments.get("theme", [])).lower()
        if wants_tour(self.request.query):
            self.set_header("Cache-Control", "no-cache")
            self.write(opening.tour_page(dark=dark))
            return
        if not dark:
            loop = asyncio.get_running_loop()
            if top := await loop.run_in_executor(_painter, opening.top_of_page, self.request.query):
                # Browsers take the head and the body that follow as part of this same page.
                self.set_header("Cache-Control", "no-store")
                await self._send_ahead(top)
        await _turns.acquire()
        if self.left:
            _turns.release()
            return
        starting = asyncio.ensure_future(super().get(path))
        await asyncio.wait([starting], timeout=LONGEST_TURN)
        _turns.release()
        await starting
        if self.left:
            await _end(self.kernel_manager, self.kernel_id)

    async def _send_ahead(self, html: str) -> None:
        """Send it, and let browsers draw it before Voila and its kernel keep the machine busy."""
        ticket = secrets.token_hex(8)
        deadline = time.monotonic() + LONGEST_WAIT
        _drawing.add(ticket)
        IOLoop.current().call_later(LONGEST_WAIT, _drawing.discard, ticket)
        self.write(html.replace(opening.TICKET, ticket))
        with contextlib.suppress(StreamClosedError):
            await self.flush()
        await asyncio.sleep(HEAD_START)
        while len(_drawing) > 1 and time.monotonic() < deadline and not self.left:  # a class has come at once
            await asyncio.sleep(HEAD_START / 5)
        if self.left:
            _drawing.discard(ticket)


class Drawn(JupyterHandler):
    """A page reports here that it has drawn its first picture."""

    def get(self, ticket: str) -> None:
        _drawing.discard(ticket)
        self.set_status(204)


class BokehScript(JupyterHandler):
    def get(self) -> None:
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.set_header("Cache-Control", "max-age=31536000, immutable")
        packed = "gzip" in self.request.headers.get("Accept-Encoding", "")
        self.set_header("Vary", "Accept-Encoding")
        if packed:
            self.set_header("Content-Encoding", "gzip")
        self.write(_gzipped_bokeh() if packed else assets.bokeh_script())


@cache
def _gzipped_bokeh() -> bytes:
    return gzip.compress(assets.bokeh_script().encode(), 5)


class Server(Voila):
    def init_handlers(self) -> list[Any]:
        ours = {TornadoVoilaHandler: Page, VoilaKernelWebsocketHandler: Channels}
        added = [(f"/{re.escape(opening.bokeh_address())}", BokehScript), (rf"/{opening.DRAWN}(\w+)", Drawn)]
        return added + [
            (route, ours.get(handler, handler), *options)
            for route, handler, *options in super().init_handlers()
        ]


def server_of(notebook: str) -> Server:
    server = Server.instance()
    server.update_config(
        Config(
            MappingKernelManager={"cull_idle_timeout": UNCLAIMED, "cull_interval": 10},
            VoilaConfiguration={"multi_kernel_manager_class": Kernels, "allow_template_override": "NO"},
        )
    )
    server.initialize([notebook, "--template=lcd-widgets"])
    opening.tour_page(dark=False)  # so that the first visitor waits for neither
    _gzipped_bokeh()
    return server
