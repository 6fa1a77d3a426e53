"""Watches the schedule file. It polls, since network drives send no notice of a change."""

from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from flightdesk.model.errors import InputError
from flightdesk.project import Project
from flightdesk.project.log import LogEntry
from flightdesk.project.source import Source
from flightdesk_gui.document import Document
from flightdesk_gui.job_threads import JobThread
from flightdesk_gui.live.versions import Stamp, Version, doubt_about, read_version, stamp_of

POLL_MS = 1000
RETRY_POLLS = 5  # a file that another program holds open is freed with no change of its stamp


class Offer(NamedTuple):
    version: Version | None
    changes: tuple[LogEntry, ...] = ()
    doubt: str = ""
    """Why the file cannot be read, or may not be whole."""


class Watcher(QObject):
    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.offer: Offer | None = None
        self.source: Source | None = None
        """While it is watched."""
        self._whole: Version | None = None
        self._seen: Stamp = None
        self._waited = self._round = 0
        self._is_read = False
        self.reader = JobThread(self)
        self.reader.succeeded.connect(self._take)
        self.reader.failed.connect(lambda reason: self._show(Offer(None, doubt=reason)))
        self._timer = QTimer(self, interval=POLL_MS)
        self._timer.timeout.connect(self.poll)

    def watch(self, source: Source | None) -> None:
        """The file as it is now counts as a new version."""
        self.source, self._whole, self._seen, self._is_read = source, None, None, False
        self._round += 1
        self._show(None)
        if source:
            self._timer.start()
            self.poll()
        else:
            self._timer.stop()

    def settle(self, version: Version | None) -> None:
        """The manager has taken this version, or has let the offer go."""
        self._whole = version or self._whole
        if version is None or (self.offer and self.offer.version is version):
            self._show(None)

    def poll(self) -> None:
        """A file is read only once it has stayed the same from one poll to the next."""
        if self.source is None:
            return
        stamp, self._waited = stamp_of(Path(self.source.path)), self._waited + 1
        failed = self.offer is not None and self.offer.version is None
        if stamp != self._seen:
            self._seen, self._is_read = stamp, False
        elif not self._is_read or (failed and self._waited >= RETRY_POLLS):
            asked = self.source, self._whole, self._document.project
            mark = self._round, stamp
            self._is_read = self.reader.submit(lambda *_: (mark, _offer(*asked)))
            self._waited = 0

    def shutdown(self) -> None:
        self._timer.stop()
        self.reader.shutdown()

    def _take(self, answer: tuple[tuple[int, Stamp], Offer]) -> None:
        mark, offer = answer
        if self.source and mark == (self._round, stamp_of(Path(self.source.path))):
            if not offer.doubt:
                self._whole = offer.version
            self._show(offer if offer.changes or offer.version is None else None)

    def _show(self, offer: Offer | None) -> None:
        if offer != self.offer:
            self.offer = offer
            self.changed.emit()


def _offer(source: Source, earlier: Version | None, project: Project) -> Offer:
    try:
        version = read_version(source)
        changes = version.laid_over(project).log[len(project.log) :]
    except InputError as error:
        return Offer(None, doubt=str(error))
    return Offer(version, changes, doubt_about(version, earlier, project))
