"""The `lcd-widgets` command."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence

from .serve import serve


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="lcd-widgets", description="Serve the dashboard. Ctrl-C stops it.")
    parser.add_argument("--port", type=int, help="default: 8866, or the next free one")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    options = parser.parse_args(arguments)
    try:
        serve(options.port, browser=not options.no_browser)
    except (ValueError, OSError) as problem:
        print(f"lcd-widgets: {problem}", file=sys.stderr)
        return 1
    return 0
