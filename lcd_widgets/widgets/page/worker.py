"""Work that may take long: it runs beside the page, shows its progress, and can be cancelled."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, TypeVar

import ipywidgets

from ...progress import Meter, checkpoint
from .controls import Text, reveal
from .unattended import unattended

T = TypeVar("T")
Report = Callable[[int, int], None]
QUIET, TICK = 0.4, 0.2  # seconds before a bar appears, and between its moves
LAST_STEP = 5  # seconds that a cancelled job is given to reach its next checkpoint


class _CancelledError(Exception):
    pass


class _Job:
    def __init__(self) -> None:
        self.cancelled, self.finished = threading.Event(), threading.Event()
        self.deliver: Callable[[], None] | None = None
        self.awaited = True  # `run` is still waiting, and will deliver the result itself
        self.meter = Meter()

    def check(self) -> None:
        if self.cancelled.is_set():
            raise _CancelledError


class Worker(ipywidgets.HBox):
    """One job at a time. A new one cancels the old, whose result is then never delivered."""

    def __init__(self, lock: Any, on_problem: Callable[[str], None], patience: float = QUIET) -> None:
        """Workers that change the same page share the `lock`, under which results are delivered.

        The page waits `patience` seconds for a result before it shows a progress bar and goes on. Where
        nobody watches, it waits for as long as it takes.
        """
        self._patience = patience
        self._lock = lock
        self._on_problem = on_problem
        self._job: _Job | None = None
        self._threads: list[threading.Thread] = []  # those of cancelled jobs too
        self._label, self.bar = Text("note"), ipywidgets.FloatProgress(max=1)
        self.button = ipywidgets.Button(description="Cancel")
        super().__init__([self._label, self.bar, self.button])
        self.add_class("lcd-worker")
        self.button.on_click(self._cancelled_by_user)
        reveal(self, False)

    def run(
        self, what: str, work: Callable[[Report], T], done: Callable[[T], None], *, later: bool = False
    ) -> None:
        """A job for `later` is not waited for. It begins after a pause, in which another may well replace it."""
        with self._lock:
            if self.comm is None:  # closed
                return
            self.cancel()
            self._job = job = _Job()
            self.bar.value = 0
            thread = threading.Thread(target=self._work, args=(job, work, done, later), daemon=True)
            ticker = threading.Thread(target=self._tick, args=(job, what, later), daemon=True)
            self._threads = [*filter(threading.Thread.is_alive, self._threads), thread, ticker]
            thread.start()
            ticker.start()
        job.finished.wait(None if unattended() else 0 if later else self._patience)
        with self._lock:
            job.awaited = False
            if job.deliver:
                self._deliver(job)
            elif job is self._job and not later:
                self._label.say(what)
                reveal(self, True)

    def _tick(self, job: _Job, what: str, later: bool) -> None:
        """Moves the bar. It never waits for the lock, which whoever waits in `join` may hold."""
        if job.finished.wait(QUIET * (1 + later)):
            return
        while not (job.cancelled.is_set() or job.finished.is_set()):
            if self._lock.acquire(blocking=False):
                if job is self._job:
                    self._label.say(what)
                    self.bar.value = job.meter.share
                    reveal(self, True)
                self._lock.release()
            job.finished.wait(TICK)

    @property
    def busy(self) -> bool:
        return self._job is not None

    def cancel(self) -> None:
        with self._lock:
            if self._job:
                self._job.cancelled.set()
            self._job = None
            reveal(self, False)

    def wait(self) -> None:
        """Until the current job, and any that it starts, has been delivered."""
        while True:
            with self._lock:
                job = self._job
            if not job:
                return
            job.cancelled.wait()  # which delivery sets too

    def join(self) -> None:
        """After `cancel`, wait for the threads to end."""
        for thread in self._threads:
            if thread is not threading.current_thread():
                thread.join(LAST_STEP)

    def _cancelled_by_user(self, _: Any) -> None:
        with self._lock:
            if self._job:
                self.cancel()
                self._on_problem("Cancelled.")

    def _work(self, job: _Job, work: Callable[[Report], T], done: Callable[[T], None], later: bool) -> None:
        def report(count: int, total: int) -> None:
            job.check()
            job.meter.report(count, total)

        checkpoint.set(job.check)
        try:
            job.cancelled.wait(TICK * later)
            job.check()
            result = work(report)
            job.deliver = lambda: done(result)
        except _CancelledError:
            pass
        except Exception as problem:
            expected = isinstance(problem, ValueError)
            text = str(problem) if expected else f"This failed unexpectedly: {problem!r}."
            job.deliver = lambda: self._on_problem(text)
        checkpoint.set(None)
        job.finished.set()
        if job.cancelled.is_set():
            return  # without the lock, which whoever waits in `join` may hold
        with self._lock:
            if not job.awaited:
                self._deliver(job)

    def _deliver(self, job: _Job) -> None:
        if job is self._job and job.deliver:
            self.cancel()
            job.deliver()
