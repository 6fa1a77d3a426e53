"""A queue of jobs, mostly on the office's store, that run in order off the UI thread."""

from collections import deque
from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QObject

from flightdesk.files.office.office import StoredOffice
from flightdesk_gui.job_threads import JobThread
from flightdesk_gui.office.session import Session


class _Errand(NamedTuple):
    work: Callable[[], object]
    then: Callable[[Any], object]
    otherwise: Callable[[str], object]


class Errands(QObject):
    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._thread, self._waiting = JobThread(self), deque[_Errand]()
        self._thread.succeeded.connect(self._succeed)
        self._thread.failed.connect(self._fail)

    @property
    def is_busy(self) -> bool:
        return bool(self._waiting)

    def run(
        self,
        work: Callable[[], object],
        then: Callable[[Any], object],
        otherwise: Callable[[str], object],
    ) -> None:
        self._waiting.append(_Errand(work, then, otherwise))
        if len(self._waiting) == 1:
            self._start()

    def ask(
        self,
        session: Session,
        work: Callable[[StoredOffice], object],
        then: Callable[[Any], object],
        otherwise: Callable[[str], object],
    ) -> None:
        """Queue `work` on the office, to run once the window's own changes are stored."""
        link = session.link

        def in_office() -> object:
            link.settle()
            return work(link.file)

        self.run(in_office, then, otherwise)

    def shutdown(self) -> None:
        self._thread.shutdown()

    def _start(self) -> None:
        if self._waiting:
            work = self._waiting[0].work
            self._thread.submit(lambda *_: work())

    def _succeed(self, answer: object) -> None:
        errand = self._waiting.popleft()
        self._start()
        errand.then(answer)

    def _fail(self, reason: str) -> None:
        errand = self._waiting.popleft()
        self._start()
        errand.otherwise(reason)
