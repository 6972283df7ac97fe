"""Long arrays are worked through a chunk at a time.

The temporary arrays then stay in the processor's cache, so that the time is proportional to the length. And a fit
can be cancelled between two chunks, however long a whole step takes.
"""

from __future__ import annotations

from collections.abc import Iterator

from ...progress import pause

CHUNK = 4096  # entries; empirical


def chunks(length: int) -> Iterator[slice]:
    """Slices that cover this length. There is always one, though it may be empty."""
    yield slice(0, CHUNK)
    for start in range(CHUNK, length, CHUNK):
        pause()
        yield slice(start, start + CHUNK)
