"""Serve the dashboard. Ctrl-C stops it."""

from __future__ import annotations

import argparse
import ipaddress
import os
import shutil
import socket
import tempfile
from pathlib import Path

from ..data.reading.formats import files
from .server import addresses
from .server.terminal import report

DEFAULT_PORT = 8866
DEFAULT_VISITORS = 40  # a class of thirty, with room for second tabs and lost connections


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
    parser.add_argument(
        "--base-url",
        default="/",
        metavar="PATH",
        help="serve everything under this path, such as /course/stats/",
    )
    parser.add_argument(
        "--public-host",
        metavar="NAME[:PORT]",
        help="the host in visitors' addresses, as behind a proxy. Others are refused",
    )
    parser.add_argument(
        "--max-visitors",
        type=int,
        default=DEFAULT_VISITORS,
        metavar="N",
        help=f"how many pages may have controls at once, at about 120 MB each. Default: {DEFAULT_VISITORS}",
    )


def run(options: argparse.Namespace) -> None:
    """The kernels inherit the environment, which is how `widgets.served` learns of the file."""
    from .server.app import server_of  # slow to import, and the other commands do without it

    os.environ.pop("LCD_WIDGETS_FILE", None)
    if options.file is not None:
        files.content_of(options.file)  # what cannot be opened is reported here, not on the page
        os.environ["LCD_WIDGETS_FILE"] = str(Path(options.file).expanduser().resolve())
    host, port = options.host, options.port
    if port is not None and not 0 < port < 65536:
        raise ValueError(f"--port must be between 1 and 65535, not {port}.")
    if options.max_visitors < 1:
        raise ValueError(f"--max-visitors must be at least 1, not {options.max_visitors}.")
    base_url = addresses.base_url(options.base_url)
    public = None if options.public_host is None else addresses.public_host(options.public_host)
    beyond_loopback = not ipaddress.ip_address(_address_if_free(host, port or 0)).is_loopback
    if beyond_loopback or public:
        lacks = "no password and no encryption" + ("" if beyond_loopback else ", unless a proxy adds them")
        report(
            f"anyone who can reach {public or host} can use this server's memory and processors, and see any file "
            f"that it was started on. There is {lacks}."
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
        app.base_url, app.public_host, app.beyond_loopback = base_url, public, beyond_loopback
        app.max_visitors = options.max_visitors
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
