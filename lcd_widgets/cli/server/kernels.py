"""How long a kernel lives, and what happens when it dies."""

from __future__ import annotations

import time
from contextvars import ContextVar
from typing import Any

from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from jupyter_server.utils import ensure_async
from tornado.ioloop import IOLoop
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

from .terminal import report

KEPT = 600  # seconds for which a kernel waits for a page that has lost its connection
UNCLAIMED = 120  # seconds for which it waits for a page to connect at all; a link's preview never does
GOING_AWAY = 1001  # a WebSocket's code for closing
WAY_OUT = (
    "Reloading the page starts another. If that fails too, free some memory or lower --max-visitors, "
    "or mend the error above, as by installing lcd-widgets again."
)

# Voila starts a page's kernel, and tells its id only once it answers. So the page chooses the id beforehand.
chosen_id: ContextVar[str | None] = ContextVar("chosen_id", default=None)


class Kernels(AsyncMappingKernelManager):
    """Counts a kernel's time from when its page was last connected.

    Jupyter counts from the kernel's last work, which would end it at once after a quiet quarter of an hour.
    """

    def __init__(self, **options: Any) -> None:
        super().__init__(**options)
        self.running: set[str] = set()  # those that have been launched, and not been told to end
        self._deadlines: dict[str, float] = {}

    async def start_kernel(self, **options: Any) -> str:  # type: ignore[override]
        kernel_id = await super().start_kernel(kernel_id=chosen_id.get(), **options)
        self.running.add(kernel_id)
        return kernel_id

    async def shutdown_kernel(self, kernel_id: str, now: bool = False, restart: bool = False) -> None:  # type: ignore[override]
        """A page that closes asks for this in several ways, of which the first counts."""
        if kernel_id in self.running:
            self.running.remove(kernel_id)
            await super().shutdown_kernel(kernel_id, now=now, restart=restart)

    async def remove_dead(self) -> None:
        """Their pages then learn that they are gone. A restarted kernel would hold a place, and have no widgets."""
        for kernel_id in list(self.running):
            if kernel_id in self.running and not await ensure_async(self.get_kernel(kernel_id).is_alive()):
                report(f"A visitor's kernel has died. {WAY_OUT}")
                await self.shutdown_kernel(kernel_id, now=True)

    def notify_disconnect(self, kernel_id: str) -> None:
        super().notify_disconnect(kernel_id)
        if kernel_id in self:
            self._deadlines[kernel_id] = time.monotonic() + KEPT

    def remove_kernel(self, kernel_id: str) -> Any:
        self.running.discard(kernel_id)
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
            IOLoop.current().add_callback(self.kernel_manager.shutdown_kernel, self.kernel_id)
