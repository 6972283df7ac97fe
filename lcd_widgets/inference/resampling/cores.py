"""How many cores this process may use. On a hub or in a container that is far fewer than the host has."""

from __future__ import annotations

import math
import os
from pathlib import Path

CGROUP = Path("/sys/fs/cgroup")
# A quota is so many microseconds of work in each period. Linux's two versions of control groups keep
# the two numbers in one file and in two.
QUOTA_FILES = (("cpu.max",), ("cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"))


def usable_cores() -> int:
    allowed = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(allowed, _quota() or allowed)


def _quota() -> int | None:
    """The container's limit in cores, rounded up, if it has one."""
    for names in QUOTA_FILES:
        try:
            work, period = map(int, " ".join((CGROUP / name).read_text() for name in names).split())
        except (OSError, ValueError):  # no such file, or "max" for no limit
            continue
        if work > 0:
            return math.ceil(work / period)
    return None
