"""A server with one core, whose kernels go wrong as a link's `fault` says."""

import contextlib
import os

import pages

SITECUSTOMIZE = """
import os, pathlib, sys, time
from urllib.parse import parse_qs

os.sched_getaffinity = lambda _: {0}
[fault] = parse_qs(os.environ.get("QUERY_STRING", "")).get("fault", [""])

def in_the_cell(event, arguments):
    if event == "import" and arguments[0] == "lcd_widgets.widgets.served":
        if fault == "dies":
            os._exit(1)
        raise ImportError("A library is broken.")

if fault == "launch":
    os._exit(1)
if fault in ("dies", "raises"):
    sys.addaudithook(in_the_cell)
if fault == "stalls":  # until it is killed
    time.sleep(300)
"""


@contextlib.contextmanager
def dashboard(folder, *arguments):
    """What it prints goes to the file `server.terminal`."""
    (folder / "sitecustomize.py").write_text(SITECUSTOMIZE)
    path = os.pathsep.join(filter(None, [str(folder), os.environ.get("PYTHONPATH")]))
    terminal = folder / "terminal.txt"
    with (
        terminal.open("w") as stderr,
        pages.dashboard(*arguments, env={**os.environ, "PYTHONPATH": path}, stderr=stderr) as server,
    ):
        server.terminal = terminal
        yield server
