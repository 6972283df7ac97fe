"""Voila, with our rules for what a query may choose and for how long a kernel lives."""

from __future__ import annotations

import time
from typing import Any

from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from traitlets.config import Config
from voila.app import Voila
from voila.tornado.handler import TornadoVoilaHandler

KEPT = 600  # seconds for which a kernel waits for a page that has lost its connection
UNCLAIMED = 120  # seconds for which it waits for a page to connect at all; a link's preview never does
THEMES = (b"light", b"dark", b"JupyterLab Light", b"JupyterLab Dark")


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


class Page(TornadoVoilaHandler):
    async def get(self, path: str | None = None) -> None:
        # Reading the token sets its cookie. Without it, a closing page's request to end its kernel is refused.
        _ = self.xsrf_token
        arguments = self.request.arguments
        arguments.pop("template", None)
        if any(theme not in THEMES for theme in arguments.get("theme", [])):
            del arguments["theme"]
        await super().get(path)


class Server(Voila):
    def init_handlers(self) -> list[Any]:
        return [
            (route, Page if handler is TornadoVoilaHandler else handler, *options)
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
    return server
