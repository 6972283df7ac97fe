"""Makes first pictures beside the server's loop, each one once however many visitors ask for it."""

from __future__ import annotations

import asyncio
import multiprocessing
import os
import signal
import threading
import traceback
from concurrent.futures import BrokenExecutor, Executor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import lru_cache

from ...widgets import opening
from .terminal import report

REMEMBERED = 128  # pictures, of up to about 0.6 MB each


class Painters:
    def __init__(self, processes: int) -> None:
        """With no processes a thread paints, which is enough for one user. A class needs every core."""
        self._processes = processes
        self._pool: Executor = ThreadPoolExecutor(1)
        if processes:
            self._pool = ProcessPoolExecutor(
                processes, multiprocessing.get_context("spawn"), _follow_the_server
            )
        self._painting = lru_cache(REMEMBERED)(lambda subject: asyncio.ensure_future(self._paint(subject)))

    async def picture(self, query: str) -> str:
        """As HTML. It is empty if the picture is left to the visitor's kernel."""
        subject = opening.subject_of(query)
        return await asyncio.shield(self._painting(subject)) if subject else ""

    async def prepare(self) -> None:
        """Paint the usual links, a few at a time so that a visitor need not wait for all."""
        queries = iter(opening.USUAL_LINKS)

        async def work() -> None:
            for query in queries:
                await self.picture(query)

        await asyncio.gather(*(work() for _ in range(self._processes)))
        report("The examples' first pictures are ready.")

    def close(self) -> None:
        self._pool.shutdown(cancel_futures=True)

    async def _paint(self, subject: opening.Subject) -> str:
        try:
            return await asyncio.get_running_loop().run_in_executor(self._pool, opening.picture, subject)
        except BrokenExecutor:  # a process was killed, as for lack of memory
            if isinstance(self._pool, ProcessPoolExecutor):
                self._pool = ThreadPoolExecutor(1)
            return await self._paint(subject)
        except Exception:  # the visitor's kernel may still succeed, or else the page will say so
            traceback.print_exc()
            return ""


def _follow_the_server() -> None:
    """Leave Ctrl-C to the server, and end with it even if it is killed."""

    def end_with_it() -> None:
        if server := multiprocessing.parent_process():
            server.join()
            os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=end_with_it, daemon=True).start()
