"""Opening an office from a file, a server, the example or a backup, or making a new one."""

import datetime
import lzma
import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from flightdesk.files.office import OFFICE_SUFFIX, Address, ServerAddress, address_of
from flightdesk.files.office.database import Damaged, Unavailable, restore
from flightdesk.files.office.keeping import keep_as_office
from flightdesk.files.office.office import StoredOffice
from flightdesk.files.office.server import NeedsPassword, keep_password
from flightdesk.files.project import load_project
from flightdesk.model.errors import InputError
from flightdesk.model.notes import sentence_of
from flightdesk.office.changes import Change
from flightdesk.office.recording import date_of
from flightdesk.office.records import midnight
from flightdesk.office.timeline import real_instant
from flightdesk.project import Project
from flightdesk_gui import file_dialogs, preferences
from flightdesk_gui.document import Document
from flightdesk_gui.importing.words import in_window_words
from flightdesk_gui.live.dialogs import Question, form, text_field
from flightdesk_gui.notice import Notice
from flightdesk_gui.office.dialogs import with_date_and_zone
from flightdesk_gui.office.link import Link, Opener, Snapshot
from flightdesk_gui.office.session import Session
from flightdesk_gui.shell.filing import Filing
from flightdesk_gui.widgets import column, label
from flightdesk_resources.examples import OFFICE

Warn = Callable[[str], None]
OPENING, KEEPING = "Opening", "Keeping"
RESTORE = "Restore the backup"
SERVER_EXAMPLE = "postgresql://account@host/database"


class Opening(QObject):
    """Opens or creates an office. The window keeps what it shows until the office is read."""

    began = Signal(object)
    """Emitted with the new Session."""
    kept = Signal(str)
    """Emitted after `began` for a new office, with any warnings as one text."""

    def __init__(self, document: Document, filing: Filing, notice: Notice, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._filing = document, filing
        self._notice, self._window = notice, window
        self._link: Link | None = None
        self._path: Address = Path()
        self._now: int | None = None
        self._warnings: list[str] = []
        self._left, self._is_new = document.project, False
        self._then: Callable[[], object] | None = None

    @property
    def is_busy(self) -> bool:
        return self._link is not None

    def open(self, path: Address, backup: Path | None = None) -> None:
        """Open an office. With `backup`, that file is first restored in its place."""
        if not self._filing.may_discard():
            return
        now = preferences.live_time(path)

        def opener(warn: Warn) -> tuple[StoredOffice, datetime.date]:
            if backup and isinstance(path, Path) and (aside := restore(path, backup)):
                warn(f"{backup.name} was put back. The damaged file is kept as {aside.name}.")
            office = StoredOffice(path, tell=warn)
            if isinstance(path, ServerAddress) and path.password and not keep_password(path):
                warn("This system has no keyring, so the password will be asked for again.")
            if now is None:
                return office, office.today()
            set_up = office.store.timeline()
            is_rehearsal = set_up.created is not None and now < set_up.created
            at = max(now, set_up.past or now) if is_rehearsal else real_instant(set_up.is_utc)
            return office, office.store.nearest_date(set_up.date_at(at))

        if backup and self._document.office:  # its link must not write to the restored file
            self._filing.close()
        self._start(path, opener, now, OPENING)

    def open_example(self, then: Callable[[], object]) -> None:
        """Open the example office, which is unpacked the first time and then keeps its edits."""
        path = preferences.own_folder() / "example" / f"Example office{OFFICE_SUFFIX}"
        if self._filing.may_discard():
            self._start(path, partial(_open_example, path), None, OPENING, then)

    def ask_for_server(self) -> None:
        ask_for_server(self._window, "Open an office on a server", "Open", self.open)

    def keep(self, then: Callable[[], object] | None = None) -> None:
        if (day := with_date_and_zone(self._window, self._document.project)) and (
            path := self._ask_name()
        ):
            now = None if day.now is None else day.now + midnight(date_of(day))
            self._start(path, partial(_new_office, path, lambda: [day]), now, KEEPING, then)

    def bring_in(self, paths: Sequence[Path]) -> None:
        """Add project files to the open office, or else make a new office of them."""

        def add(office: StoredOffice) -> Change:
            return office.bring_in(_dated_projects(paths))

        if session := self._document.office:
            names = paths[0].name if len(paths) == 1 else f"{len(paths)} projects"
            session.update(f"Bring in {names}", add)
        elif self._filing.may_discard() and (path := self._ask_name()):
            opener = partial(_new_office, path, partial(_dated_projects, paths))
            self._start(path, opener, None, KEEPING)

    def offer_backup(self, title: str, error: InputError, path: Address) -> None:
        text = str(error).partition(" Its newest backup")[0]
        offers: dict[str, Callable[[], object]] = {}
        if isinstance(error, Damaged) and error.backup:
            text += f" Its newest backup is {error.backup.name}, without the changes made since."
            offers[RESTORE] = partial(self.open, path, error.backup)
        elif path == preferences.usual_office() and not self._document.office:
            offers["Start without it"] = preferences.forget_office
        elif isinstance(error, Unavailable):
            offers["Try again"] = partial(self.open, path)
        self._notice.tell("bad", title, in_window_words(text), offers)

    def shutdown(self) -> None:
        if link := self._link:
            self._link = None
            link.shutdown()
            link.deleteLater()

    def _ask_name(self) -> Path | None:
        title, name = "Keep as an office", "office"
        return file_dialogs.ask_to_save(self._window, title, name, OFFICE_SUFFIX[1:], False)

    def _start(
        self,
        path: Address,
        opener: Opener,
        now: int | None,
        doing: str,
        then: Callable[[], object] | None = None,
    ) -> None:
        self.shutdown()
        self._path, self._now, self._then = path, now, then
        self._warnings, self._left = [], self._document.project
        self._is_new = doing == KEEPING
        self._link = link = Link(opener, self)
        link.read.connect(self._begin)
        link.failed.connect(self._fail)
        link.troubled.connect(self._fail)
        link.warned.connect(self._warn)
        self._notice.tell("", f"{doing}…", str(path))
        link.start()

    def _warn(self, text: str) -> None:
        text = in_window_words(sentence_of(text).words)
        if self._link:
            self._warnings.append(text)
        else:
            self._notice.tell("warning", "Please check", text)

    def _fail(self, error: InputError | None) -> None:
        if error and self._link and self.sender() is self._link:
            self.shutdown()
            if isinstance(error, NeedsPassword):
                self._notice.dismiss()
                ask_for_password(self._window, error.address, self.open)
            else:
                self.offer_backup("Cannot open", error, self._path)

    def _begin(self, snapshot: Snapshot) -> None:
        if (link := self._link) is None or self.sender() is not link:
            return
        link.read.disconnect(self._begin)
        is_edited = not self._document.office and self._document.project.plan != self._left.plan
        if is_edited and not self._filing.may_discard():
            self.shutdown()
            self._notice.dismiss()
            return
        self._link = None
        session = Session(self._document, link, snapshot, self._now)
        self._filing.begin_office(session, self._path)
        self.began.emit(session)
        if self._is_new:
            self.kept.emit(" ".join(self._warnings))
        elif self._warnings:
            self._notice.tell("warning", "Please check", " ".join(self._warnings))
        if self._then:
            self._then()


def _open_example(path: Path, warn: Warn) -> tuple[StoredOffice, datetime.date]:
    if not path.exists():
        unfinished = path.with_suffix(f".{os.getpid()}")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            unfinished.write_bytes(lzma.decompress(OFFICE.packed.read_bytes()))
            unfinished.replace(path)
        except OSError as error:
            raise InputError(f"Cannot write {path}: {error.strerror}.") from error
    return StoredOffice(path, tell=warn), OFFICE.first


def _new_office(
    path: Path, read: Callable[[], list[Project]], warn: Warn
) -> tuple[StoredOffice, datetime.date]:
    days, office = read(), StoredOffice(path, create=True, tell=warn)
    keep_as_office(office, days, warn)
    return office, min(map(date_of, days))


def _dated_projects(paths: Sequence[Path]) -> list[Project]:
    days = list(map(load_project, paths))
    for path, day in zip(paths, days, strict=True):
        if day.problem.schedule.date is None:
            raise InputError(
                f"{path.name} has no date. Open it and give it one with Office › Keep as an office."
            )
    return days


def ask_for_server(
    window: QWidget, title: str, verb: str, act: Callable[[Address], object]
) -> None:
    known = (str(a) for a in file_dialogs.recent_files() if isinstance(a, ServerAddress))
    field = text_field(SERVER_EXAMPLE)
    field.setText(next(known, ""))
    field.setMinimumWidth(field.fontMetrics().horizontalAdvance(SERVER_EXAMPLE) + 90)

    def answer() -> None:
        if not isinstance(address := address_of(field.text()), ServerAddress):
            raise InputError(f"Write the address as {SERVER_EXAMPLE}.")
        act(address)

    remark = label("If the server wants a password, you are asked for it next.", "muted")
    Question(window, title, verb, column(form({"Address": field}), remark), answer).open()


def ask_for_password(
    window: QWidget, address: ServerAddress, act: Callable[[Address], object]
) -> None:
    field = text_field("")
    field.setEchoMode(QLineEdit.EchoMode.Password)
    asks = "did not take that password" if address.password else "needs a password"
    remark = label("It is kept in this system's keyring, if there is one.", "muted")
    body = column(label(f"{address} {asks}.", wrap=True), form({"Password": field}), remark)
    Question(
        window, "Password", "Connect", body, lambda: act(ServerAddress(str(address), field.text()))
    ).open()


def ask_where_to_copy(window: QWidget, source: Address, act: Callable[[Address], object]) -> None:
    """Ask for a server to copy a file's office to, or a file for a server's, and call `act`."""
    if not isinstance(source, ServerAddress):
        ask_for_server(window, "Copy the office to an empty database", "Copy", act)
    elif path := file_dialogs.ask_to_save(
        window, "Copy the office", source.name, OFFICE_SUFFIX[1:], False
    ):
        act(path)
