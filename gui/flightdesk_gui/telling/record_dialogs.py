"""Looking back: who had a flight, and the director's report."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QPushButton, QSpinBox, QTabWidget, QWidget

from flightdesk.files.office.history import FlightRecord
from flightdesk.files.office.office import StoredOffice
from flightdesk.files.telling.report import save_report
from flightdesk.office.record import wording
from flightdesk.office.record.report import MOST_REPORTED_DAYS, Report, describe_holders_at
from flightdesk.office.wording import describe_stretch
from flightdesk_gui import file_dialogs
from flightdesk_gui.document import Document
from flightdesk_gui.office.bar import DateBox
from flightdesk_gui.telling.errands import Errands
from flightdesk_gui.widgets import STRETCH, Part, column, commit_typing, label, row, set_tone
from flightdesk_gui.widgets.controls import resize_within_screen
from flightdesk_gui.widgets.fields import boxed
from flightdesk_gui.widgets.table import Cell, Column, Table

MOST_LOG_ROWS = 5000
_SHORT = {
    **{"Duty hours": "Hours", "Overtime hours": "Overtime", "Minutes above": "Min above"},
    **{header: "(plan)" for header in wording.FIGURES if header.startswith("Planned")},
}


def _log_table() -> Table:
    return Table("Log", [Column(h, stretch=h in ("Before", "After")) for h in wording.LOG_HEADERS])


def _with_tips(rows: Sequence[wording.Row]) -> list[list[Cell]]:
    return [[Cell(str(cell), tip=str(cell)) for cell in cells] for cells in rows]


class _RecordDialog(QDialog):
    """A non-modal dialog that reads from whichever office is open."""

    def __init__(self, title: str, document: Document, errands: Errands, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._document, self._errands = document, errands
        self.date, self.answer = DateBox(), label(wrap=True)
        self.date.setAccessibleName("Date")
        self.answer.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)

    def _lay_out(self, size: QSize, *parts: Part, more: Sequence[QWidget] = ()) -> None:
        close = QPushButton("Close", autoDefault=False)
        close.clicked.connect(self.reject)
        foot = row(STRETCH, *more, close)
        self.setLayout(column(*parts, foot, spacing=8, margins=(14, 12, 14, 12)))
        resize_within_screen(self, size)

    def _ask(self, work: Callable[[StoredOffice], object], then: Callable[[Any], object]) -> None:
        if session := self._document.office:
            self._say("Reading…")
            self._errands.ask(session, work, then, self._refuse)

    def _refuse(self, reason: str) -> None:
        self._say(reason, "bad")

    def _say(self, text: str, tone: str = "") -> None:
        self.answer.setText(text)
        set_tone(self.answer, tone)


class SearchDialog(_RecordDialog):
    def __init__(self, document: Document, errands: Errands, parent: QWidget) -> None:
        super().__init__("Who had a flight?", document, errands, parent)
        self.flight = QLineEdit(placeholderText="XA12")
        self.flight.setAccessibleName("Flight")
        self.time = QLineEdit(placeholderText="any time")
        self.time.setAccessibleName("Time")
        self.time.setToolTip("14:10 on the office's clock, or 18:10Z.")
        self.find_button = QPushButton("&Find", default=True)
        headers = ("Flight", "Scheduled", "Desk", "Dispatcher", "From", "Until")
        self.holders = Table("Who had it", [Column(h, stretch=h == "Until") for h in headers])
        self.log = _log_table()
        asking = row(
            *(label("Who had"), self.flight, label("on"), self.date, label("at"), self.time),
            *(self.find_button, STRETCH),
        )
        tables = boxed(self.holders), label("What happened to it"), boxed(self.log)
        self._lay_out(QSize(1000, 520), asking, self.answer, *tables)
        self.setTabOrder(self.flight, self.date)
        self.setTabOrder(self.date, self.time)
        self.find_button.clicked.connect(self.search)

    def search(self) -> None:
        self.date.interpretText()
        name, date, at = self.flight.text().strip(), self.date.day, self.time.text().strip()
        self.holders.show_rows([])
        self.log.show_rows([])
        if name:
            self._ask(lambda office: office.history.flight(name, date, 1, at or None), self._show)
        else:
            self._say("Type a flight's name or number.")

    def _show(self, record: FlightRecord) -> None:
        timeline, instant = record.timeline, record.instant
        self.holders.show_rows(wording.holders_table(timeline, record.holders).rows)
        self.log.show_rows(_with_tips(wording.log_table(timeline, record.log).rows))
        if instant is None:
            self._say("" if record.holders else f"{record.legs[0].name} was on no desk.")
            return
        self._say(describe_holders_at(timeline, record.legs, instant))
        for place, holder in enumerate(record.holders):
            if holder.since <= instant < holder.until:
                self.holders.selectRow(place)


class ReportDialog(_RecordDialog):
    def __init__(self, document: Document, errands: Errands, parent: QWidget) -> None:
        super().__init__("Report", document, errands, parent)
        self._report: Report | None = None
        self.days = QSpinBox(minimum=1, maximum=MOST_REPORTED_DAYS)
        self.days.setAccessibleName("Days")
        self.show_button = QPushButton("&Show", default=True)
        self.save_button = QPushButton("Save as a &workbook with charts…", autoDefault=False)
        figures = [Column(_SHORT.get(h, h), h, number=True) for h in wording.FIGURES]
        self.tables = {
            first: Table(f"By {first.lower()}", [Column(first), *figures])
            for first in ("Turn", "Person", "Day")
        }
        self.log = _log_table()
        tabs = QTabWidget()
        tabs.setAccessibleName("The report's tables")
        for table in (*self.tables.values(), self.log):
            tabs.addTab(table, table.accessibleName())
        asking = row(label("From"), self.date, label("Days"), self.days, self.show_button, STRETCH)
        self._lay_out(QSize(1180, 620), asking, self.answer, boxed(tabs), more=[self.save_button])
        self.show_button.clicked.connect(self.read)
        self.save_button.clicked.connect(self._save)

    def read(self) -> None:
        commit_typing()
        first, days = self.date.day, self.days.value()

        def work(office: StoredOffice) -> tuple[Report, wording.ReportTable]:
            report = office.report(first, days)
            return report, wording.log_table(report.timeline, report.log[-MOST_LOG_ROWS:])

        self.save_button.setEnabled(False)
        for table in (*self.tables.values(), self.log):
            table.show_rows([])
        self._ask(work, lambda answer: self._show(*answer))

    def _show(self, report: Report, log: wording.ReportTable) -> None:
        self._report = report
        lines = [*report.turns, report.whole], report.people, report.days
        for (first, table), own in zip(self.tables.items(), lines, strict=True):
            table.show_rows(wording.figures_table(first, own).rows)
        self.log.show_rows(_with_tips(log.rows))
        cut = f" The log shows its last {MOST_LOG_ROWS:,} entries; the workbook has all."
        self._say(wording.describe_report(report) + cut * (len(report.log) > MOST_LOG_ROWS))
        self.save_button.setEnabled(True)

    def _save(self) -> None:
        if (report := self._report) is None:
            return
        name = f"Report {describe_stretch(report.stretch)}"
        if path := file_dialogs.ask_to_save(self, "Save the report", name, "xlsx"):
            self._say("Saving…")
            self._errands.run(
                lambda: save_report(path, report), lambda _: self._saved(path), self._refuse
            )

    def _saved(self, path: Path) -> None:
        self._say(f"Saved {path}.", "good")
