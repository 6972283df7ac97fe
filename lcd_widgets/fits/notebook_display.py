"""Results show themselves in a notebook, although this room may not import the one that draws."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

# Set by the package's __init__. No result holds it, so pickling is not affected.
as_html: Callable[[Any], str] | None = None


class Shown:
    def _repr_html_(self) -> str | None:
        return as_html(self) if as_html else None
