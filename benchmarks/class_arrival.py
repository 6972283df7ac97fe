"""A class arrives at once: how long until the server has sent each their first picture, and their controls?

The visitors are light clients on loopback, so that thirty browsers do not hide the server's own time. Each reads its
page as it arrives, and fetches the script that the picture needs. Every case has a fresh server.
"""

import argparse
import contextlib
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import psutil

from lcd_widgets.data.bundled import EXAMPLES

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))
import pages
from light_visitor import LightVisitor

CASES = {
    "tour": lambda _: "",
    "dashboard": lambda _: "upload=true",
    "link": lambda _: "family=gumbel&n=200&seed=1&step=3",
    "examples": lambda number: f"example={list(EXAMPLES)[number % len(EXAMPLES)]}",
    "seeds": lambda number: f"family=gumbel&n=200&seed={number}",
}


@contextlib.contextmanager
def server_for_a_class(size):
    flags = ["--public-host", "127.0.0.1", "--max-visitors", str(size)]
    with tempfile.NamedTemporaryFile() as terminal, pages.dashboard(*flags, stderr=terminal) as server:
        printed = Path(terminal.name).read_bytes
        pages.wait_until(lambda: b"pictures are ready" in printed(), "the examples are not painted", 120)
        yield server


def visit(url):
    """The times of the first picture and of the controls. The tour has no controls."""
    visitor = LightVisitor(url)
    if url.endswith("?"):
        visitor.sees_tour()
        return time.perf_counter(), None
    picture = time.perf_counter() if visitor.sees_picture() else None
    assert '"kernelId": "' in visitor.reads_all(), "no controls came"
    controls = time.perf_counter()
    return picture or controls, controls


def arrival(query_of, size):
    with server_for_a_class(size) as server, ThreadPoolExecutor(size) as threads:
        start = time.perf_counter()
        urls = [f"{server.url}?{query_of(number)}" for number in range(size)]
        pictures, controls = zip(*threads.map(visit, urls), strict=True)
        process = psutil.Process(server.pid)
        memory = sum(each.memory_full_info().pss for each in [process, *process.children()])
    waits = (
        f"{min(controls) - start:.0f} to {max(controls) - start:.0f} s" if all(controls) else "none needed"
    )
    return f"{max(pictures) - start:.1f} s | {waits} | {memory / 1e9:.1f} GB"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(CASES))
    parser.add_argument("--size", type=int, default=30)
    options = parser.parse_args()
    print("| All open | Last first picture | Controls | Memory |\n|---|---|---|---|")
    for name in options.cases or CASES:
        print(f"| {name} | {arrival(CASES[name], options.size)} |", flush=True)


if __name__ == "__main__":
    main()
