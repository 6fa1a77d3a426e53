"""Unsaved work is copied aside as it changes, so that it outlives a crash or a kill."""

import os
import time
import uuid
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, Qt, QTimer, Signal

from flightdesk.files.project import PROJECT_SUFFIX, save_project
from flightdesk.model.errors import InputError
from flightdesk.project import Project
from flightdesk_gui.document import Document
from flightdesk_gui.job_threads import JobThread
from flightdesk_gui.preferences import own_folder

DELAY = 1500  # ms from a change to its copy
PULSE = 60  # seconds between a window's signs of life, for windows on other machines
MISSED_PULSES = 5


class Copy:
    """One window's autosave file. Its lock shows whether that window is still open."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._note = path.with_suffix(".source")
        self.lock = QLockFile(str(path.with_suffix(".lock")))
        self.lock.setStaleLockTime(0)  # stale only once its process is gone

    @property
    def source(self) -> Path | None:
        """The file that the work was opened from."""
        with suppress(OSError, ValueError):
            return Path(text) if (text := self._note.read_text(encoding="utf-8")) else None
        return None

    def write(self, project: Project, source: Path | None) -> None:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            if not self.lock.isLocked():
                self.lock.tryLock(0)
            self._note.write_text(str(source or ""), encoding="utf-8", errors="replace")
        except OSError as error:
            raise InputError(f"Cannot write in {self.path.parent}: {error.strerror}.") from error
        save_project(self.path, project)

    def pulse(self) -> None:
        with suppress(OSError):
            os.utime(self._note)

    def is_left_behind(self) -> bool:
        free = self.lock.tryLock(0) or (
            self._has_lost_its_window() and self.lock.removeStaleLockFile() and self.lock.tryLock(0)
        )
        if free:
            self.lock.unlock()
        return free

    def _has_lost_its_window(self) -> bool:
        """Whether the lock file is unwritten, or its window has stopped giving signs of life.

        Qt judges only a lock that names this machine, and will not remove one that is held.
        """
        try:
            lines = self.path.with_suffix(".lock").read_text("utf-8", "replace").splitlines()
            if len(lines) < 3 or not lines[0].isdecimal():  # process, program and machine
                return True  # a power cut or a full disk left it unwritten
            last_sign = max(p.stat().st_mtime for p in (self.path, self._note) if p.exists())
        except (OSError, ValueError):
            return False
        return time.time() - last_sign > MISSED_PULSES * PULSE

    def remove(self) -> None:
        for path in (self.path, self._note):
            with suppress(OSError):
                path.unlink()
        self.lock.unlock()


class Recovery(QObject):
    failed = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._folder = own_folder() / "recovery"
        self.copy = Copy(self._folder / f"{uuid.uuid4().hex}{PROJECT_SUFFIX}")
        self.source: Path | None = None
        self._warned = False
        self._writer = JobThread(self)
        self._writer.failed.connect(self._warn)
        self._timer = QTimer(self, interval=DELAY, singleShot=True)
        self._timer.timeout.connect(self.autosave)
        self._pulse = QTimer(self, interval=1000 * PULSE)
        self._pulse.timeout.connect(lambda: self._writer.submit(lambda *_: self.copy.pulse()))
        self._pulse.start()
        document.changed.connect(self._schedule)
        document.undo_stack.cleanChanged.connect(self._schedule)

    def left_behind(self) -> Copy | None:
        """The newest copy whose window is gone."""
        with suppress(OSError):
            paths = self._folder.glob(f"[!.]*{PROJECT_SUFFIX}")
            for path in sorted(paths, key=lambda path: -path.stat().st_mtime):
                if path != self.copy.path and (copy := Copy(path)).is_left_behind():
                    return copy
        return None

    def take_over(self, copy: Copy) -> None:
        """Make a recovered copy this window's own, so that the work is never without one."""
        earlier, self.copy = self.copy, copy
        copy.lock.tryLock(0)
        copy.pulse()
        if not self._writer.submit(lambda *_: earlier.remove()):
            once = Qt.ConnectionType.SingleShotConnection
            self._writer.busy_changed.connect(lambda _: earlier.remove(), once)

    def autosave(self) -> None:
        copy, project, source = self.copy, self._document.project, self.source
        saved = self._document.undo_stack.isClean()
        if not self._writer.submit(
            lambda *_: copy.remove() if saved else copy.write(project, source)
        ):
            self._schedule()

    def shutdown(self) -> None:
        """Stop autosaving and delete the copy, once the user has saved or discarded the work."""
        self._timer.timeout.disconnect()
        self._pulse.stop()
        self._writer.shutdown()
        self.copy.remove()

    def _schedule(self) -> None:
        if not self._timer.isActive():  # steady editing must not put the copy off for ever
            self._timer.start()

    def _warn(self, reason: str) -> None:
        if not self._warned:
            self._warned = True
            self.failed.emit(reason)
