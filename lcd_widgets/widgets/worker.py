"""Work that may take long: it runs beside the page, shows its progress, and can be cancelled."""

from __future__ import annotations

import threading
from collections.abc import Callable
from typing import Any, TypeVar

import ipywidgets

from ..solver.steps import checkpoint
from .controls import Text, reveal

T = TypeVar("T")
Report = Callable[[int, int], None]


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

        The page waits `patience` seconds for a result before it shows a progress bar and goes on.
        """
        self._patience = patience
        self._lock, self._on_problem = lock, on_problem
        self._job: _Job | None = None
        self._label, self.bar = Text("note"), ipywidgets.FloatProgress(max=1)
        self.button = ipywidgets.Button(description="Cancel")
        super().__init__([self._label, self.bar, self.button])
        self.add_class("lcd-worker")
        self.button.on_click(self._cancelled_by_user)
        reveal(self, False)

    def run(self, what: str, work: Callable[[Report], T], done: Callable[[T], None]) -> None:
        with self._lock:
            self.cancel()
            self._job = job = _Job()
            self.bar.value = 0
        threading.Thread(target=self._work, args=(job, work, done), daemon=True).start()
        job.finished.wait(self._patience)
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
        with self._lock:
            if not job.awaited:
                self._deliver(job)

    def _deliver(self, job: _Job) -> None:
        if job is self._job and job.deliver:
            self.cancel()
            job.deliver()
