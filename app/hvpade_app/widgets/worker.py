"""Slow work on one background thread, where the latest request wins."""

import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from hvpade._base import BadInputError, Progress, quietly

# One visitor's work is bounded: one job at a time, and none for longer than this.
LONGEST_SECONDS = 600
# A job waits this long, so that a slider in motion does not share the processor with it.
_SETTLE_SECONDS = 0.15
# The browser is usually on the same machine, and paints more slowly beside a job.
_PAINT_SECONDS = 0.4
_REPORT_SECONDS = 0.2


class _Cancelled(BaseException):
    """Raised in a job's progress callback; no `except Exception` on the way can swallow it."""


@dataclass(eq=False)
class Job:
    """Work, and what to do with its outcome. Once it is `cancelled`, none of these is called."""

    work: Callable[[Progress], Any]
    on_result: Callable[[Any], None]
    on_error: Callable[[Exception], None]
    on_progress: Progress = lambda done, total: None
    cancelled: bool = False


class Worker:
    """Runs jobs in turn, on a thread that lives only while there are any.

    Outcomes are delivered under `lock`. Whoever cancels a job under the same lock therefore
    knows that its result will never be shown.
    """

    def __init__(self, lock: threading.RLock) -> None:
        self._lock = lock
        self._waiting: list[Job] = []
        self._start_at = 0.0
        self._idle = threading.Event()
        self._idle.set()

    def submit(self, job: Job, *, after_paint: bool = False) -> None:
        """Queue a job, to start `after_paint` of figures that have just been sent."""
        with self._lock:
            self._waiting = [*(other for other in self._waiting if not other.cancelled), job]
            self._start_at = time.monotonic() + (_PAINT_SECONDS if after_paint else _SETTLE_SECONDS)
            if self._idle.is_set():
                self._idle.clear()
                threading.Thread(target=self._serve, name="hvpade worker", daemon=True).start()

    def wait(self, timeout: float | None = None) -> bool:
        """Block until no work is left; False if `timeout` seconds pass first."""
        return self._idle.wait(timeout)

    def _serve(self) -> None:
        while True:
            while (pause := self._start_at - time.monotonic()) > 0:
                time.sleep(pause)
            with self._lock:
                if not self._waiting:
                    self._idle.set()
                    return
                job = self._waiting.pop(0)
            if not job.cancelled:
                self._run(job)

    def _run(self, job: Job) -> None:
        started = reported = time.monotonic()

        def progress(done: int, total: int) -> None:
            nonlocal reported
            # Waiting for the lock leaves the processor to a callback that is running.
            with self._lock:
                if job.cancelled:
                    raise _Cancelled
            now = time.monotonic()
            if now - started > LONGEST_SECONDS:
                raise BadInputError(
                    f"The work was stopped after {LONGEST_SECONDS / 60:g} minutes. Ask for less, "
                    "or run it from Python."
                )
            if now - reported > _REPORT_SECONDS:
                reported = now
                self._deliver(job, job.on_progress, done, total)

        try:
            with quietly():
                self._deliver(job, job.on_result, job.work(progress))
        except _Cancelled:
            pass
        except Exception as error:
            self._deliver(job, job.on_error, error)

    def _deliver(self, job: Job, callback: Callable[..., None], *outcome: Any) -> None:
        with self._lock:
            if not job.cancelled:
                callback(*outcome)
