"""Movement messages in the window: pasted, read from a watched folder, or unmatched."""

from __future__ import annotations

import re
import zlib
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from PySide6.QtCore import QSettings, QSize, QTimer
from PySide6.QtGui import QFontDatabase, QGuiApplication
from PySide6.QtWidgets import QDialog, QFrame, QPlainTextEdit, QWidget

from flightdesk.files.messages import Folder
from flightdesk.live.news import NEEDS_AN_OFFICE
from flightdesk.model.errors import InputError
from flightdesk.model.wording import count
from flightdesk_gui import file_dialogs
from flightdesk_gui.editor import Editor
from flightdesk_gui.job_threads import JobThread
from flightdesk_gui.live.dialogs import LIST_SIZE, Question
from flightdesk_gui.widgets import STRETCH, ShortLabel, button, column, label, row, set_tone, tip
from flightdesk_gui.widgets.controls import resize_within_screen
from flightdesk_gui.widgets.fields import boxed, push_button
from flightdesk_gui.widgets.table import Cell, Column, Table

if TYPE_CHECKING:
    from flightdesk.files.office.office import Duties
    from flightdesk.office.inbox import Receipt
    from flightdesk.office.records import Waiting
    from flightdesk_gui.office.session import Session

POLL_MS = 1000
MOST_PREFILLED = 200_000  # characters of the clipboard
PASTE_SIZE = QSize(520, 380)
EXAMPLE = "MVT\nXA603/10.N503XA.JFK\nAD1412/1431 EA1905 LGB"


class _Look(NamedTuple):
    folder: Folder
    texts: list[str]
    faults: list[str]
    stands_by: bool = False
    """True if another window on the server reads the messages, or the server is unreachable."""


def _look(folder: Folder, duties: Duties, *_: object) -> _Look:
    from flightdesk.files.office.office import MESSAGES

    if not duties.has(MESSAGES):
        return _Look(folder, [], [], stands_by=True)
    try:
        return _Look(folder, *folder.look())
    except InputError:
        duties.give_up(MESSAGES)
        raise


class Messages(QFrame):
    """The Live panel's lines on weather and on messages, with the commands for messages."""

    def __init__(self, editor: Editor, window: QWidget) -> None:
        super().__init__()
        self._editor, self._document, self._window = editor, editor.document, window
        self._session: Session | None = None
        self.folder: Folder | None = None
        self._fault = self._latest = ""
        self._stands_by = False
        self.reader = JobThread(self)
        self._timer = QTimer(self, interval=POLL_MS)
        actions = editor.actions
        actions["lift"].setIconText("Lift…")
        actions["folder"].setCheckable(True)
        self.weather, self.state = ShortLabel(""), ShortLabel("muted")
        set_tone(self.weather, "warning")
        self.lift, self.waits = (button(actions[key], "link") for key in ("lift", "waiting"))
        lines = row(self.weather, self.lift), row(self.state, self.waits)
        for line in lines:
            line.setStretch(0, 1)
        self.setLayout(column(*lines, spacing=0))
        actions.connect(messages=self.ask_for_text, folder=self._toggle, waiting=self._show_waiting)
        self._timer.timeout.connect(self.poll)
        self.reader.succeeded.connect(self._take)
        self.reader.failed.connect(self._note_fault)
        self._document.changed.connect(self._follow)
        self._document.opened.connect(self._follow)
        self._follow()

    def shutdown(self) -> None:
        self._timer.stop()
        self.reader.shutdown()

    def watch(self, path: Path | None) -> None:
        """Set the folder to read whenever Live is on, or None. It is remembered for this office."""
        if session := self._session:
            QSettings().setValue(_key(session), str(path or ""))
        self.folder, self._fault = Folder(path) if path else None, ""
        self._follow()

    def poll(self) -> None:
        if (folder := self.folder) and self._session:
            self.reader.submit(partial(_look, folder, self._session.link.file.duties))

    def ask_for_text(
        self, corrected: Sequence[Waiting] = (), parent: QWidget | None = None
    ) -> None:
        if (session := self._session) is None:
            self._editor.refused.emit(NEEDS_AN_OFFICE)
            return
        text = QPlainTextEdit(placeholderText=EXAMPLE, tabChangesFocus=True)
        text.setAccessibleName("Messages")
        text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        copied = QGuiApplication.clipboard().text()
        if corrected:
            text.setPlainText("\n\n".join(message.text for message in corrected))
        elif len(copied) <= MOST_PREFILLED and re.search(r"\b(MVT|MVA|DIV|ASM)\b", copied):
            text.setPlainText(copied)

        def act() -> None:
            if not text.toPlainText().strip():
                raise InputError("Paste the messages into the box first.")
            session.news.paste(text.toPlainText(), corrected)

        story = label(
            "IATA MVT, DIV and ASM messages, as many as you like. Times are UTC.", "muted"
        )
        dialog = Question(parent or self._window, "Messages", "Take in", column(story, text), act)
        resize_within_screen(dialog, PASTE_SIZE)
        dialog.open()
        text.setFocus()

    def _toggle(self) -> None:
        if self._session is None:
            self._editor.refused.emit(NEEDS_AN_OFFICE)
        elif self.folder:
            self.watch(None)
        else:
            self.watch(file_dialogs.ask_for_folder(self._window, "Take messages from a folder"))
        self._follow()

    def _take(self, look: _Look) -> None:
        if look.folder is self.folder and self._session:
            self._note_fault(" ".join(look.faults))
            if look.stands_by != self._stands_by:
                self._stands_by = look.stands_by
                self._follow()
            if look.texts:
                self._session.news.take(look.texts)

    def _note_fault(self, fault: str) -> None:
        if fault != self._fault:
            self._fault = fault
            if fault:
                self._editor.said.emit(fault)
            self._follow()

    def _note_receipt(self, receipt: Receipt) -> None:
        project = self._document.project
        self._latest = (
            f"{receipt.taken:,} taken at {project.office_clock.format(project.now or 0)}."
        )
        self._editor.said.emit(str(receipt))
        self._follow()

    def _show_waiting(self) -> None:
        if self._session:
            WaitingList(self._session, self, self._window).show()

    def _adopt(self, session: Session | None) -> None:
        self._session, self.folder, self._fault, self._latest = session, None, "", ""
        if session:
            session.revised.connect(self._follow)
            session.changed.connect(self._follow)
            session.received.connect(self._note_receipt)
            path = str(QSettings().value(_key(session), ""))
            self.folder = Folder(Path(path)) if path else None

    def _follow(self) -> None:
        project, actions = self._document.project, self._editor.actions
        if self._document.office is not self._session:
            self._adopt(self._document.office)
        now, waiting = project.now, len(self._session.timeline.waiting) if self._session else 0
        actions["folder"].setChecked(bool(self.folder))
        actions["waiting"].setIconText(f"{count(waiting, 'message')} unmatched…")
        if now is None or not self.folder:
            self._timer.stop()
        elif not self._timer.isActive():
            self._timer.start()
        time = project.office_clock.format
        holding = [
            f"{d.kind} {d.describe(time)}" for d in project.disruptions if d.until > (now or 0)
        ]
        self.weather.setText("; ".join(holding))
        self.weather.setToolTip(tip(*holding) if holding else "")
        watched = f"Taking messages from {self.folder.path.name}." if self.folder else ""
        if self.folder and self._stands_by:
            watched = f"Standing by: another window reads {self.folder.path.name}."
        self.state.setText(state := self._fault or f"{watched} {self._latest}".strip())
        self.state.setToolTip(tip(state) if state else "")
        set_tone(self.state, "bad" if self._fault else "")
        for part in (self.weather, self.lift):
            part.setVisible(bool(holding))
        self.state.setVisible(bool(state or waiting))
        self.waits.setVisible(bool(waiting))
        self.setHidden(not (holding or state or waiting))


class WaitingList(QDialog):
    """The list of unmatched messages.

    It is not modal, since the window takes no news from the office while a modal dialog is open.
    """

    def __init__(self, session: Session, messages: Messages, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Unmatched messages")
        self._session = session
        self._listed: list[Waiting] = []
        columns = Column("Came"), Column("Message"), Column("Why it waits", stretch=True)
        self.table = Table("Unmatched messages", columns)
        self.correct, self.dismiss = push_button("Correct…"), push_button("Dismiss")
        self.dismiss_all, close = push_button("Dismiss all"), push_button("Close")
        story = label("The latest first. Each is tried again whenever other news comes.", "muted")
        self.fault = label(wrap=True)
        set_tone(self.fault, "bad")
        buttons = row(self.correct, self.dismiss, self.dismiss_all, self.fault, STRETCH, close)
        parts = story, boxed(self.table), buttons
        self.setLayout(column(*parts, spacing=10, margins=(14, 14, 14, 14)))
        resize_within_screen(self, LIST_SIZE)
        self.correct.clicked.connect(lambda: messages.ask_for_text(self._chosen(), self))
        self.dismiss.clicked.connect(lambda: self._dismiss(self._chosen()))
        self.dismiss_all.clicked.connect(lambda: self._dismiss(self._listed))
        close.clicked.connect(self.reject)
        self.table.row_changed.connect(self._enable)
        session.changed.connect(self._follow)
        session.destroyed.connect(self.reject)
        self.finished.connect(self.deleteLater)
        self._follow()

    def _chosen(self) -> list[Waiting]:
        return [] if self.table.row is None else [self._listed[self.table.row]]

    def _dismiss(self, messages: Sequence[Waiting]) -> None:
        try:
            self._session.news.dismiss(messages)
        except InputError as error:
            self.fault.setText(str(error))

    def _follow(self) -> None:
        from flightdesk.office.inbox import in_order_of_arrival
        from flightdesk.office.wording import describe_instant

        timeline = self._session.timeline
        if (listed := in_order_of_arrival(timeline)[::-1]) != self._listed:
            self._listed = listed
            rows = [
                (
                    describe_instant(timeline, message.received),
                    Cell(message.gist[:60], tip=message.gist),
                    Cell(message.reason, tip=message.reason),
                )
                for message in listed
            ]
            self.table.show_rows(rows)
            self.table.selectRow(0)
        self._enable()

    def _enable(self) -> None:
        for each in (self.correct, self.dismiss):
            each.setEnabled(self.table.row is not None)
        self.dismiss_all.setEnabled(bool(self._listed))


def _key(session: Session) -> str:
    return f"messages/{zlib.crc32(str(session.address).encode()):08x}"
