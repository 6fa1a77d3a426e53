"""Logs and shows unexpected errors, and autosaves the work, without ending the program."""

import logging
import sys
from contextlib import suppress
from logging.handlers import RotatingFileHandler
from types import TracebackType
from typing import Protocol, Self

from PySide6.QtCore import QObject, Qt, Signal

from flightdesk.model.errors import InputError
from flightdesk_gui.notice import Notice
from flightdesk_gui.preferences import own_folder

LOG_BYTES = 1_000_000

log = logging.getLogger("flightdesk_gui")


class _Work(Protocol):
    def autosave(self) -> None: ...


class ErrorReporter(QObject):
    _caught = Signal(str, str)

    def __init__(self, notice: Notice, work: _Work) -> None:
        super().__init__(notice)
        self._notice, self._work = notice, work
        self._handler: logging.Handler = logging.NullHandler()
        self._where = ""
        # Queued, because the error may come from another thread or from the middle of painting.
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)

    def __enter__(self) -> Self:
        with suppress(OSError):  # a read-only profile is no reason not to start
            path = own_folder() / "flightdesk.log"
            path.parent.mkdir(parents=True, exist_ok=True)
            self._handler = RotatingFileHandler(path, "a", LOG_BYTES, 1, "utf-8")
            self._where = f" The details are in {path}."
        self._handler.setFormatter(logging.Formatter("%(asctime)s %(name)s: %(message)s"))
        logging.getLogger().addHandler(self._handler)
        self._earlier_hook, sys.excepthook = sys.excepthook, self._catch
        return self

    def __exit__(self, *_: object) -> None:
        sys.excepthook = self._earlier_hook
        logging.getLogger().removeHandler(self._handler)
        self._handler.close()

    def _catch(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        if isinstance(error, InputError):
            self._caught.emit("That cannot be done", str(error))
            return
        log.error("Unexpected error", exc_info=(kind, error, trace))
        text = f"{kind.__name__}: {error}. Your work is still here.{self._where}"
        self._caught.emit("Something went wrong", text)

    def _show(self, title: str, text: str) -> None:
        if text != self._notice.text.text():  # an error in painting would otherwise never end
            self._notice.tell("bad", title, text)
            self._work.autosave()
