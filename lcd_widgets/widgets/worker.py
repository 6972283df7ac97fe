"""Work that may take long: it runs beside the page, shows its progress, and can be cancelled."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, TypeVar

import ipywidgets

from ..solver.steps import checkpoint
from .audience import unattended
from .controls import Text, reveal

T = TypeVar("T")
Report = Callable[[int, int], None]
LAST_STEP = 5  # seconds that a cancelled job is given to reach its next checkpoint


class _CancelledError(Exception):
    pass


class _Job:
    def __init__(self) -> None:
        self.cancelled, self.finished = threading.Event(), threading.Event()
        self.deliver: Callable[[], None] | None = None
        self.awaited = True

    def check(self) -> None:
        if self.cancelled.is_set():
            raise _CancelledError


class Worker(ipywidgets.HBox):
    """One job at a time. A new one cancels the old, whose result is then never delivered."""

    def __init__(self, lock: Any, on_problem: Callable[[str], None], patience: float = 0.4) -> None:
        """Workers that change the same page share the `lock`, under which results are delivered.

        The page waits `patience` seconds for a result before it shows a progress bar and goes on. Where
        nobody watches, it waits for as long as it takes.
        """
        self._patience = patience
        self._lock, self._on_problem = lock, on_problem
        self._job: _Job | None = None
        self._threads: list[threading.Thread] = []  # those of cancelled jobs too
        self._label, self.bar = Text("note"), ipywidgets.FloatProgress(max=1)
        self.button = ipywidgets.Button(description="Cancel")
        super().__init__([self._label, self.bar, self.button])
        self.add_class("lcd-worker")
        self.button.on_click(self._cancelled_by_user)
        reveal(self, False)

    def run(self, what: str, work: Callable[[Report], T], done: Callable[[T], None]) -> None:
        with self._lock:
            if self.comm is None:  # closed
                return
            self.cancel()
            self._job = job = _Job()
            self.bar.value = 0
            thread = threading.Thread(target=self._work, args=(job, work, done), daemon=True)
            self._threads = [*filter(threading.Thread.is_alive, self._threads), thread]
            thread.start()
        job.finished.wait(None if unattended() else self._patience)
        with self._lock:
            job.awaited = False
            if job.deliver:
                self._deliver(job)
            elif job is self._job:
                self._label.say(what)
                reveal(self, True)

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

    def _work(self, job: _Job, work: Callable[[Report], T], done: Callable[[T], None]) -> None:
        def report(count: int, total: int) -> None:
            job.check()
            if count / total >= self.bar.value + 0.02:
                self.bar.value = count / total

        checkpoint.set(job.check)
        try:
            result = work(report)
            job.deliver = lambda: done(result)
        except _CancelledError:
            pass
        except Exception as problem:
            text = (
                str(problem) if isinstance(problem, ValueError) else f"This failed unexpectedly: {problem!r}."
            )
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
