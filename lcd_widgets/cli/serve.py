"""Serving the dashboard notebook with Voila."""

from __future__ import annotations

import os
import shutil
import socket
import tempfile
from pathlib import Path

DEFAULT_PORT = 8866


def notebooks() -> Path:
    """The notebooks: inside an installed package, or beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "notebooks" if (package / "notebooks").is_dir() else package.parent / "notebooks"


def serve(port: int | None, *, browser: bool, host: str = "127.0.0.1") -> None:
    from voila.app import Voila

    if port is not None:
        _require_free(host, port)
    # Our page template, and a kernel that is this very Python whatever kernels the user has registered.
    paths = [str(Path(__file__).with_name("jupyter")), os.environ.get("JUPYTER_PATH", "")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, paths))
    # Voila serves some of the files beside its notebook, so the notebook gets a folder to itself.
    with tempfile.TemporaryDirectory(prefix="lcd-widgets-") as folder:
        app = Voila.instance()
        app.initialize([shutil.copy(notebooks() / "dashboard.ipynb", folder), "--template=lcd-widgets"])
        app.ip, app.open_browser = host, browser
        app.port, app.port_retries = (DEFAULT_PORT, 50) if port is None else (port, 0)
        # Refusing other Host headers keeps web sites from reaching a loopback server by DNS rebinding.
        app.tornado_settings = {"allow_remote_access": False}
        app.start()


def _require_free(host: str, port: int) -> None:
    if not 0 < port < 65536:
        raise ValueError(f"--port must be between 1 and 65535, not {port}.")
    try:
        socket.create_server((host, port)).close()
    except OSError as problem:
        reason = os.strerror(problem.errno) if problem.errno and problem.errno > 0 else str(problem)
        raise ValueError(f"Cannot listen on {host}, port {port}: {reason}. Choose another --port.") from None
