"""The thread that talks to the office's store, so that the window never waits for it."""

import datetime
import logging
import threading
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from time import monotonic
from typing import NamedTuple

from PySide6.QtCore import QObject, QThread, Signal

from flightdesk.files.office.database import Damaged, Unavailable, Unsure
from flightdesk.files.office.office import BOARD, StoredOffice
from flightdesk.files.office.store import Extent, Store
from flightdesk.files.telling.outlets import Outlets
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import Stretch
from flightdesk.office.changes import Change
from flightdesk.office.timeline import Timeline

POLL_SECONDS = 0.5
BACKUP_SECONDS = 600  # between looks at whether today has its backup
PUBLISH_SECONDS = 60  # so that the board of a quiet hour is not taken for a stale one
Opener = Callable[[Callable[[str], None]], tuple[StoredOffice, datetime.date]]
"""Called with a function that shows a warning. Returns the office and the date to show."""

log = logging.getLogger(__name__)


@dataclass(eq=False)
class Write:
    """A change on its way to the store, and afterwards a step that can be undone."""

    title: str
    shown: Change | None
    """The change as the window already shows it, or None if it is shown only once stored."""
    make: Callable[[StoredOffice], Change] | None = None
    """Makes and stores the change in the link's thread, if it needs days that are not loaded."""
    stored: Change | None = None
    """The change as the store recorded it, once it has."""
    unsure: Change | None = None
    """What `make` had sent when the server went away. It must not be made a second time."""


class Snapshot(NamedTuple):
    """The days around one date, as the store had them."""

    date: datetime.date
    """The date that was asked for. The days before and after it can be shown too."""
    timeline: Timeline
    extent: Extent
    may_write: bool = True

    @property
    def days(self) -> Stretch:
        return Stretch(self.date).widened(1)


class Link(QThread):
    """The thread that reads and writes the office's store.

    Writes are stored in order, and the signals come in the order in which things happened.
    """

    read = Signal(object)
    stored = Signal(object)
    refused = Signal(object, str)
    troubled = Signal(object)
    """Emitted with the error that blocks reading or writing, and with None once it is over."""
    failed = Signal(object)
    """The error with which the office could not be opened."""
    warned = Signal(str)

    def __init__(self, opener: Opener, parent: QObject) -> None:
        super().__init__(parent)
        self._opener = opener
        self.file: StoredOffice
        self._date = datetime.date.min
        self._writes: deque[Write] = deque()
        self._wake, self._settled = threading.Event(), threading.Condition()
        self._is_stale, self._is_closing = True, False
        self._count = 0
        self._last: tuple[int, Snapshot] | None = None
        self._trouble = ""
        self._backup_due = self._publish_due = 0.0
        self._published = -1
        self.rehearsed: int | None = None
        """The time in Live, where that is not the clock's."""

    def write(self, write: Write) -> None:
        self._writes.append(write)
        self._wake.set()

    def load(self, date: datetime.date) -> None:
        self._date, self._is_stale = date, True
        self._wake.set()

    def settle(self, seconds: float | None = None) -> bool:
        """Wait for the queued writes, unless an error blocks them. Returns True if none is left."""
        with self._settled:
            self._settled.wait_for(
                lambda: not self._writes or self._trouble or self._is_closing, seconds
            )
        return not self._writes

    @property
    def unstored(self) -> int:
        return len(self._writes)

    def shutdown(self) -> None:
        self._is_closing = True
        self._wake.set()
        self.wait()

    def run(self) -> None:
        try:
            self.file, self._date = self._opener(self.warned.emit)
        except Exception as error:
            self.failed.emit(_explained(error))
            return
        with self.file:
            while not self._is_closing:
                self._wake.clear()
                self._write_and_read()
                self._wake.wait(POLL_SECONDS)
            if self._count != self._published and not self._trouble:
                self._publish()
            if not self._trouble:
                self.file.duties.give_up(BOARD)
        with self._settled:
            self._settled.notify_all()

    def _write_and_read(self) -> None:
        """Store the queued writes, then read any news. Reading goes on even if writing fails."""
        trouble: InputError | None = None
        for step in (self._write_all, self._read_if_stale):
            try:
                step(self.file.store)
            except Exception as error:
                trouble = trouble or _explained(error)
        if str(trouble or "") != self._trouble:
            self._trouble = str(trouble or "")
            self.troubled.emit(trouble)
        with self._settled:
            self._settled.notify_all()
        if not (trouble or self._writes):
            self._publish()
        if not trouble and monotonic() >= self._backup_due:
            self._back_up()

    def _write_all(self, store: Store) -> None:
        while self._writes:
            write, reason = self._writes[0], ""
            try:
                self._commit(store, write)
            except Unsure as error:
                write.unsure = error.change
                raise Unavailable(str(error.__cause__)) from error
            except (Unavailable, Damaged):
                raise
            except Exception as error:
                self._is_stale, reason = True, str(_explained(error))
            self._writes.popleft()
            if reason:
                self.refused.emit(write, reason)
            else:
                self.stored.emit(write)

    def _commit(self, store: Store, write: Write) -> None:
        if write.unsure:
            write.stored, self._is_stale = store.commit(write.unsure), True
        elif write.make:
            write.stored, self._is_stale = write.make(self.file), True
        elif write.shown:
            write.stored = store.commit(write.shown)
            if write.stored.number == self._count + 1:  # or another writer got in between
                self._count += 1

    def _read_if_stale(self, store: Store) -> None:
        if (count := store.count()) == self._count and not self._is_stale:
            return
        last = None if self._is_stale else self._last
        self._is_stale, self._count = False, -1  # so that a failure is tried again
        date = self._date
        days = Stretch(date).widened(1)
        if last and last[1].date == date:
            count, timeline = store.caught_up(last[1].timeline, last[0], days)
        else:
            timeline = store.timeline(days)
        snapshot = Snapshot(date, timeline, store.extent(), store.account()[1])
        self._count, self._last = count, (count, snapshot)
        self.read.emit(snapshot)

    def _publish(self) -> None:
        """Write the board and the feed, if they are due and this window has that duty.

        An office that has neither never asks for the duty.
        """
        if not (self._last and self._last[1].may_write and _has_outlets(self._last[1].timeline)):
            return
        if not self.file.duties.has(BOARD):
            return
        if self._count != self._published or monotonic() >= self._publish_due:
            self._published, self._publish_due = self._count, monotonic() + PUBLISH_SECONDS
            try:
                if self.file.teller.publish(self.rehearsed):
                    self.file.duties.give_up(BOARD)
            except Exception as error:  # the office must go on without its board
                self.warned.emit(str(_explained(error)))

    def _back_up(self) -> None:
        self._backup_due = monotonic() + BACKUP_SECONDS
        try:
            self.file.store.database.back_up()
        except InputError as error:
            self.warned.emit(str(error))


def _has_outlets(timeline: Timeline) -> bool:
    try:
        outlets = Outlets.of(timeline)
    except InputError:
        return True  # publishing warns of it
    return bool(outlets.board or outlets.feed)


def _explained(error: Exception) -> InputError:
    if isinstance(error, InputError):
        return error
    log.error("The office's store failed", exc_info=error)
    return InputError(f"Something unexpected went wrong: {error!r}")
