"""What the server tells whoever started it."""

from __future__ import annotations

import sys


def report(sentence: str) -> None:
    print(f"lcd-widgets: {sentence}", file=sys.stderr, flush=True)
