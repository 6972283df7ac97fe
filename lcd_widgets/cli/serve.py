"""Serve the dashboard. Ctrl-C stops it."""

from __future__ import annotations

import argparse
import ipaddress
import os
import shutil
import socket
import sys
import tempfile
from pathlib import Path

from ..data.reading.formats import files

DEFAULT_PORT = 8866


def notebooks() -> Path:
    """The notebooks: inside an installed package, or beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    return package / "notebooks" if (package / "notebooks").is_dir() else package.parent / "notebooks"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", nargs="?", help="open the dashboard on this CSV, text or Excel file, or saved fit"
    )
    parser.add_argument("--port", type=int, help=f"default: {DEFAULT_PORT}, or the next free one")
    parser.add_argument(
        "--host", default="127.0.0.1", help="default: this machine only. Others need no password"
    )
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(options: argparse.Namespace) -> None:
    """The kernels inherit the environment, which is how `widgets.served` learns of the file."""
    from .voila_server import server_of  # slow to import, and the other commands do without it

    os.environ.pop("LCD_WIDGETS_FILE", None)
    if options.file is not None:
        files.content_of(options.file)  # what cannot be opened is reported here, not on the page
        os.environ["LCD_WIDGETS_FILE"] = str(Path(options.file).expanduser().resolve())
    host, port = options.host, options.port
    if port is not None and not 0 < port < 65536:
        raise ValueError(f"--port must be between 1 and 65535, not {port}.")
    shared = not ipaddress.ip_address(_address_if_free(host, port or 0)).is_loopback
    if shared:
        print(
            f"lcd-widgets: anyone who can reach {host} can use this server's memory and processors, and see any file "
            "that it was started on. There is no password and no encryption.",
            file=sys.stderr,
        )
    # A kernel's matrices are tiny, and there may be many kernels.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Our page template, and a kernel that is this very Python whatever kernels the user has registered.
    paths = [str(Path(__file__).with_name("jupyter")), os.environ.get("JUPYTER_PATH", "")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, paths))
    # Voila serves some of the files beside its notebook, so the notebook gets a folder to itself.
    with tempfile.TemporaryDirectory(prefix="lcd-widgets-") as folder:
        app = server_of(shutil.copy(notebooks() / "dashboard.ipynb", folder))
        app.ip = host
        app.open_browser = not options.no_browser
        app.port, app.port_retries = (DEFAULT_PORT, 50) if port is None else (port, 0)
        # Refusing other Host headers keeps web sites from reaching a loopback server by DNS rebinding.
        app.tornado_settings = {"allow_remote_access": shared}
        app.start()


def _address_if_free(host: str, port: int) -> str:
    try:
        with socket.create_server(
            (host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET
        ) as probe:
            return probe.getsockname()[0]
    except OSError as problem:
        reason = os.strerror(problem.errno) if problem.errno and problem.errno > 0 else str(problem)
        raise ValueError(
            f"Cannot listen on {host}, port {port or DEFAULT_PORT}: {reason}. Choose another --port or --host."
        ) from None
