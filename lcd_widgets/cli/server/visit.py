"""One visit, as one page that arrives in parts: a cover, the first picture, news of the wait, and the controls."""

from __future__ import annotations

import asyncio
import time
import traceback
import uuid
from typing import Any

from jupyter_server.base.handlers import JupyterHandler
from voila.tornado.handler import TornadoVoilaHandler

from ...widgets import opening
from ...widgets.served import wants_tour
from .kernels import WAY_OUT, chosen_id
from .line import Line
from .terminal import report

THEMES = (b"light", b"dark", b"JupyterLab Light", b"JupyterLab Dark")
WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
HEAD_START = 0.5  # seconds that a browser gets to draw before its kernel starts
PAUSE = 0.05  # seconds between looks at the line and the kernel
LONGEST_SILENCE = 10  # seconds; a proxy gives up on a page that sends nothing

WAITING = "Waiting for the controls: you are number {number} in line. Reloading would lose your place."
FULL = "The controls are full: every place is taken. Reload the page when someone has left."


class Page(TornadoVoilaHandler):
    """Sends what needs no kernel first, and ends the kernel of a visitor who did not wait for it."""

    _left = False  # the visitor, before the page was complete
    _last_sent = 0.0

    def initialize(self, **options: Any) -> None:
        super().initialize(**options)
        self._line: Line = self.settings["line"]
        self._id = str(uuid.uuid4())  # of the visitor, and of their kernel

    def on_connection_close(self) -> None:
        self._left = True
        super().on_connection_close()

    async def get(self, path: str | None = None) -> None:
        # Reading the token sets its cookie. Without it, a closing page's request to end its kernel is refused.
        _ = self.xsrf_token
        arguments = self.request.arguments
        arguments.pop("template", None)
        if any(theme not in THEMES for theme in arguments.get("theme", [])):
            del arguments["theme"]
        if path:
            self.redirect_to_file(path)
            return
        dark = b"dark" in b"".join(arguments.get("theme", [])).lower()
        if wants_tour(self.request.query):
            self.set_header("Cache-Control", "no-cache")
            self.write(opening.tour_page(dark=dark))
            return
        self.set_header("Cache-Control", "no-store")
        self.set_header("X-Accel-Buffering", "no")  # nginx would hold the first parts back
        try:
            await self._open(dark)
        finally:
            self._line.leave(self._id)

    async def _open(self, dark: bool) -> None:
        self._send(opening.cover(dark=dark))
        refusal = self.settings["mismatch"]
        if not refusal and not self._line.join(self._id):
            report(
                f"All {self._line.places} places are taken, so a visitor got no controls. See --max-visitors."
            )
            refusal = FULL
        if refusal:
            self._send(opening.last_word(refusal))
        has_picture = not dark and await self._send_picture()
        if refusal:
            return
        if has_picture:
            await asyncio.sleep(HEAD_START)
        await self._wait_for_turn()
        if not self._left:
            await self._send_controls()

    async def _send_picture(self) -> bool:
        self._line.expect_picture(self._id)
        picture = await self.settings["painters"].picture(self.request.query)
        if picture:
            self._send(picture.replace(opening.TICKET, self._id))
        else:
            self._line.has_drawn(self._id)
        return bool(picture)

    async def _wait_for_turn(self) -> None:
        told = None
        while not self._left and not self._line.take_turn(self._id):
            if (number := self._line.number_of(self._id)) != told:
                self._send(opening.news(WAITING.format(number=number)))
                told = number
            await self._pause()
        if told:
            self._send(opening.news(opening.STARTING))

    async def _send_controls(self) -> None:
        kernels = self.kernel_manager
        parts: list[str] = []
        rendering = asyncio.ensure_future(self._render_into(parts))
        while not rendering.done():
            if parts and self._id not in kernels.running:  # the first part comes once the kernel is launched
                rendering.cancel()  # Voila would wait for a dead kernel for ever
            await self._pause()
        page = "" if rendering.cancelled() else "".join(parts)
        if WIDGET_VIEW in page and not self._left:  # a cell that has failed shows no widget
            self._send(page)  # browsers take its head and body as part of the page so far
            return
        if not self._left:
            report(f"A visitor's controls could not start. {WAY_OUT}")
            self._send(opening.last_word(opening.FAILED))
        await kernels.shutdown_kernel(self._id, now=True)

    async def _render_into(self, parts: list[str]) -> None:
        """Have Voila launch the kernel, run the notebook in it and make its page."""
        chosen_id.set(self._id)
        try:
            async for part in self.get_generator():
                parts.append(part)
        except Exception:  # no kernel could be launched, so the page has no widget
            traceback.print_exc()

    async def _pause(self) -> None:
        await asyncio.sleep(PAUSE)
        if time.monotonic() - self._last_sent > LONGEST_SILENCE:
            self._send("\n")

    def _send(self, html: str) -> None:
        """It does not wait for the visitor to read, so a slow network holds up nobody else."""
        self._last_sent = time.monotonic()
        if not self._left:
            self.write(html)
            self.flush()


class Drawn(JupyterHandler):
    """A page reports here that it has drawn its first picture."""

    def get(self, ticket: str) -> None:
        self.settings["line"].has_drawn(ticket)
        self.set_status(204)
