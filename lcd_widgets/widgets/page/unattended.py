"""Whether anybody is there to watch a progress bar."""

from __future__ import annotations

import os

from IPython import get_ipython


def unattended() -> bool:
    """Whether a program, such as nbconvert, runs this cell and keeps only what is there when the cell ends.

    Such a program tells the kernel that nobody could answer `input()`. So does Voila, whose page is live all
    the same, but it marks its kernels with a variable, whether they are preheated or not.
    """
    kernel = getattr(get_ipython(), "kernel", None)
    if not hasattr(kernel, "get_parent") or "VOILA_PREHEAT" in os.environ:
        return False
    request = kernel.get_parent()  # type: ignore[union-attr]
    return request.get("content", {}).get("allow_stdin") is False
