"""Voila, with our routes and our rules.

A visitor gets the tour, which needs no kernel, or else the first picture at once (`widgets/opening.py`) and the
controls when a kernel has started. Kernels start in turns, so that a class that arrives together sees pictures first.
"""

from __future__ import annotations

import gzip
import re
import threading
import webbrowser
from functools import cache
from typing import Any

from jupyter_server.base.handlers import JupyterHandler
from tornado.ioloop import IOLoop, PeriodicCallback
from tornado.web import RequestHandler
from traitlets.config import Config
from voila.app import Voila
from voila.tornado.handler import TornadoVoilaHandler
from voila.tornado.kernel_websocket_handler import VoilaKernelWebsocketHandler

from ...inference.resampling.cores import usable_cores
from ...plots.drawing import assets
from ...widgets import opening
from ...widgets.page.front_end import mismatch
from .addresses import Host
from .gate import Refusal, Strangers
from .kernels import UNCLAIMED, Channels, Kernels
from .line import Line
from .painters import Painters
from .terminal import report
from .visit import Drawn, Page

MOST_PAINTERS = 4  # processes, each as large as a kernel
CHECK_KERNELS = 500  # milliseconds between looks for dead kernels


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


class AddSlash(RequestHandler):
    """A page's own addresses are relative, so its path must end in a slash."""

    def get(self) -> None:
        query = self.request.query
        self.redirect(self.settings["base_url"] + (f"?{query}" if query else ""))


class Server(Voila):
    max_visitors: int
    public_host: Host | None = None
    beyond_loopback = False  # whether it listens where other machines can reach it

    def init_settings(self) -> dict[str, Any]:
        settings = super().init_settings()
        shared = self.beyond_loopback or self.public_host is not None
        self._painters = Painters(min(usable_cores(), MOST_PAINTERS, self.max_visitors) if shared else 0)
        if shared:
            IOLoop.current().add_callback(self._painters.prepare)
        PeriodicCallback(self.kernel_manager.remove_dead, CHECK_KERNELS).start()
        settings["painters"] = self._painters
        settings["line"] = Line(self.max_visitors, usable_cores(), self.kernel_manager.running)
        settings["mismatch"] = mismatch()
        if settings["mismatch"]:
            report(settings["mismatch"])
        if self.public_host:
            # Jupyter compares Origin with Host, which a proxy may have changed. `Strangers` has checked both.
            settings["allow_origin_pat"] = rf"https?://{re.escape(self.public_host.name)}(:\d+)?$"
        return settings

    def init_handlers(self) -> list[Any]:
        base = re.escape(self.base_url)
        routes: list[Any] = []
        if self.public_host or not self.beyond_loopback:  # or else we cannot know the names that visitors use
            routes.append((Strangers(self.public_host), Refusal))
        if self.base_url != "/":
            routes.append((base.removesuffix("/"), AddSlash))
        routes.append((base + re.escape(opening.bokeh_address()), BokehScript))
        routes.append((rf"{base}{opening.DRAWN}([\w-]+)", Drawn))
        ours = {TornadoVoilaHandler: Page, VoilaKernelWebsocketHandler: Channels}
        for route, handler, *options in super().init_handlers():
            routes.append((route, ours.get(handler, handler), *options))
        return routes

    def launch_browser(self) -> None:
        """Voila's own would put the base URL in twice."""
        threading.Thread(target=webbrowser.open, args=(self.connection_url, self.webbrowser_open_new)).start()

    def stop(self) -> None:
        super().stop()
        self._painters.close()


def server_of(notebook: str) -> Server:
    server = Server.instance()
    server.update_config(
        Config(
            KernelManager={"autorestart": False},
            MappingKernelManager={"cull_idle_timeout": UNCLAIMED, "cull_interval": 10},
            VoilaConfiguration={"multi_kernel_manager_class": Kernels, "allow_template_override": "NO"},
        )
    )
    server.initialize([notebook, "--template=lcd-widgets"])
    opening.tour_page(dark=False)  # so that the first visitor waits for neither
    _gzipped_bokeh()
    return server
