import os

import pytest

from lcd_widgets.inference.resampling import cores, replicates


@pytest.fixture
def cgroup(monkeypatch, tmp_path):
    """A host with 64 cores, of which this process may run on 8."""
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(8)), raising=False)
    monkeypatch.setattr(cores, "CGROUP", tmp_path)
    (tmp_path / "cpu").mkdir()
    return tmp_path


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({}, 8),
        ({"cpu.max": "max 100000\n"}, 8),
        ({"cpu.max": "250000 100000\n"}, 3),
        ({"cpu.max": "3200000 100000\n"}, 8),
        ({"cpu/cpu.cfs_quota_us": "-1\n", "cpu/cpu.cfs_period_us": "100000\n"}, 8),
        ({"cpu/cpu.cfs_quota_us": "200000\n", "cpu/cpu.cfs_period_us": "100000\n"}, 2),
    ],
)
def test_affinity_and_quota_limit_the_cores(cgroup, files, expected):
    for name, text in files.items():
        (cgroup / name).write_text(text)
    assert cores.usable_cores() == expected


def test_half_a_core_starts_no_processes(cgroup):
    (cgroup / "cpu.max").write_text("50000 100000\n")
    assert replicates.replicate(lambda _: os.getpid(), 3, 0, -1, None) == [os.getpid()] * 3
