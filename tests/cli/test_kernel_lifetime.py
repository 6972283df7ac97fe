import asyncio
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from types import SimpleNamespace

import pytest

from lcd_widgets.cli.server import kernels as lifetime


@pytest.mark.served
def test_a_kernel_waits_ten_minutes_for_its_page_however_long_it_was_idle(monkeypatch, tmp_path):
    clock = SimpleNamespace(now=1000.0)
    monkeypatch.setattr(lifetime, "time", SimpleNamespace(monotonic=lambda: clock.now))

    async def survives(kernels, kernel_id, seconds):
        clock.now += seconds
        kernels.get_kernel(kernel_id).last_activity -= timedelta(hours=1)
        await kernels.cull_kernel_if_idle(kernel_id)
        return kernel_id in kernels

    async def story():
        options = {"cull_idle_timeout": lifetime.UNCLAIMED, "cull_busy": True}
        kernels = lifetime.Kernels(root_dir=str(tmp_path), connection_dir=str(tmp_path), **options)
        try:
            kernel_id = await kernels.start_kernel()
            kernels.notify_connect(kernel_id)
            assert await survives(kernels, kernel_id, 3600)
            kernels.notify_disconnect(kernel_id)
            assert await survives(kernels, kernel_id, 599)
            assert not await survives(kernels, kernel_id, 2)
        finally:
            await kernels.shutdown_all(now=True)

    with ThreadPoolExecutor(1) as thread:  # Playwright may have a loop running in this one
        thread.submit(asyncio.run, story()).result()
