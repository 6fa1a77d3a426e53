"""Keeps the advice up to date with the plan and the time, off the UI thread."""

from PySide6.QtCore import QObject, QTimer, Signal

from flightdesk.live import Advice, advise
from flightdesk.project import Project
from flightdesk_gui.document import Document
from flightdesk_gui.job_threads import JobThread

MOST_MOVES = 6
SETTLE_MS = 120


class Adviser(QObject):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.advice: Advice | None = None
        """None while there is none that fits the plan."""
        self.failure = ""
        self._advised: Project | None = None
        self._thread = JobThread(self)
        self._thread.succeeded.connect(self._take)
        self._thread.failed.connect(self._fail)
        self._settle = QTimer(self, singleShot=True, interval=SETTLE_MS)
        self._settle.timeout.connect(self._ask)
        document.changed.connect(self._withdraw)
        document.time_changed.connect(self._follow_time)

    @property
    def is_current(self) -> bool:
        return self._advised is self._document.project

    def shutdown(self) -> None:
        self._settle.stop()
        self._thread.shutdown()

    def _withdraw(self) -> None:
        if self.advice or self._document.project.now is not None:
            self.advice, self.failure = None, ""
            self._settle.start()
            self.changed.emit()

    def _follow_time(self) -> None:
        """Advice that is a minute old can still be taken."""
        advised = self._advised.now if self._advised else None
        if advised is not None and self._document.project.now == advised + 1:
            self._settle.start()
        else:
            self._withdraw()

    def _ask(self) -> None:
        project, figures = self._document.project, self._document.figures
        if project.now is not None and not self._thread.submit(
            lambda *_: (project, advise(project, MOST_MOVES, figures))
        ):
            self._settle.start()

    def _take(self, answer: tuple[Project, Advice]) -> None:
        if answer[0] is self._document.project:
            self._advised, self.advice = answer
            self.changed.emit()

    def _fail(self, reason: str) -> None:
        self.advice, self.failure = None, reason
        self.changed.emit()
