"""Long work off the UI thread. Solving goes on in a worker process, which the thread drives."""

import logging
import threading
from collections.abc import Callable
from queue import SimpleQueue
from typing import Any

from PySide6.QtCore import QObject, QThread, Signal

from flightdesk.model.errors import InputError
from flightdesk.model.plan import Plan
from flightdesk.model.problem import Problem
from flightdesk.solve.options import SolveOptions
from flightdesk.solve.result import ShouldStop
from flightdesk.solve.worker import SolverProcess

Job = Callable[[Callable[[Any], None], ShouldStop], object]
"""Called with a function that reports progress, and one that tells whether to stop."""

log = logging.getLogger(__name__)


class JobThread(QThread):
    """Runs one job at a time. Its owner calls `shutdown` before letting go of it."""

    reported = Signal(object)
    succeeded = Signal(object)
    failed = Signal(str)
    busy_changed = Signal(bool)
    _ended = Signal(object, str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.busy = False
        self._jobs: SimpleQueue[Job | None] = SimpleQueue()
        self._waiting: list[Job] = []
        self._stop = threading.Event()
        self._closed = False
        self._ended.connect(self._deliver)

    def submit(self, job: Job) -> bool:
        """Start `job`, unless one is running. It ends in one `succeeded` or one `failed`."""
        if self.busy or self._closed:
            return False
        self.busy = True
        self._stop.clear()
        self.busy_changed.emit(True)
        self._jobs.put(job)
        self.start()
        return True

    def submit_in_order(self, job: Job) -> None:
        """Start `job` now, or when the running job and those that wait before it have ended."""
        if not self.submit(job):
            self._waiting.append(job)

    def stop(self) -> None:
        self._stop.set()

    def shutdown(self) -> None:
        self._closed = True
        self.stop()
        self._jobs.put(None)
        self._release()
        self.wait()

    def run(self) -> None:
        while job := self._jobs.get():
            try:
                self._ended.emit(job(self.reported.emit, self._stop.is_set), "")
            except InputError as error:
                self._ended.emit(None, str(error))
            except Exception as error:
                log.exception("A background job failed")
                self._ended.emit(None, f"Something unexpected went wrong: {error!r}")

    def _release(self) -> None:
        """Unblock the running job at shutdown. For subclasses to override."""

    def _deliver(self, result: object, error: str) -> None:
        self.busy = False
        if self._closed:
            return
        self.busy_changed.emit(False)
        if error:
            self.failed.emit(error)
        else:
            self.succeeded.emit(result)
        if self._waiting and self.submit(self._waiting[0]):
            del self._waiting[0]


class SolverThread(JobThread):
    """A job thread with a solver process. A job may call `process.solve` itself, many times."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.process = SolverProcess()

    def warm(self) -> None:
        """Start the worker early, so that the first solve does not wait for it."""
        if not self.busy and not self._closed:
            self.process.start()

    def solve(self, problem: Problem, options: SolveOptions, start: Plan | None = None) -> bool:
        """Start a solve, unless busy. `reported` emits each Progress, `succeeded` the Result."""
        return self.submit(
            lambda report, should_stop: self.process.solve(
                problem, options, start=start, on_progress=report, should_stop=should_stop
            )
        )

    def shutdown(self) -> None:
        super().shutdown()
        self.process.close()  # a job that had not begun may have started the worker again

    def _release(self) -> None:
        self.process.close()
