"""The import dialog: what the file holds, what was made of it, and the means to change that."""

from dataclasses import replace

from PySide6.QtCore import (
    QSize,
    Qt,
    QTimer,
    Signal,
)
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QProgressBar,
    QScrollArea,
    QSplitter,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from flightdesk.files.schedule.clean import clean_table
from flightdesk.files.schedule.options import FIELDS, ReadOptions
from flightdesk.files.schedule.reading import ScheduleReading
from flightdesk.model.notes import sentence_of
from flightdesk.model.schedule import Schedule
from flightdesk.model.wording import count
from flightdesk_gui.importing.attempt import Attempt
from flightdesk_gui.importing.form import SettingsForm
from flightdesk_gui.importing.tables import ColumnTable, TextTable
from flightdesk_gui.importing.words import in_window_words
from flightdesk_gui.widgets.controls import resize_within_screen

_FLIGHTS, _BAD_ROWS, _NOTES = range(3)
_TYPING_PAUSE_MS = 250
_PREVIEW = 2000


class ImportDialog(QDialog):
    """Shows how a file was read, and lets the user change the options.

    It reads nothing itself: it emits `retry`, and gets the outcome through `display`.
    """

    retry = Signal(object)

    def __init__(self, first: Attempt, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {first.path.name}")
        self.attempt = first
        self.form, self.columns = SettingsForm(), ColumnTable()
        self.flights, self.bad_rows = TextTable("Flights as read"), TextTable("Bad rows", lines=2)
        self.notes = QPlainTextEdit(readOnly=True)
        self.message = QLabel(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.progress = QProgressBar(maximum=100, textVisible=False)
        self._banner, self._tabs = QFrame(), QTabWidget()
        self._buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.skip_button = self._buttons.addButton("", QDialogButtonBox.ButtonRole.ActionRole)
        self.skip_button.clicked.connect(self._import_without_cancelled)
        self._is_answered = False
        self.import_button = self._buttons.addButton("", QDialogButtonBox.ButtonRole.AcceptRole)
        self._buttons.button(QDialogButtonBox.StandardButton.Cancel).setIcon(QIcon())
        self._pause = QTimer(self, singleShot=True, interval=_TYPING_PAUSE_MS)
        self._pause.timeout.connect(lambda: self.retry.emit(self._options()))
        self._buttons.accepted.connect(self.accept)
        self._buttons.rejected.connect(self.reject)
        self.form.changed.connect(self._changed)
        self.columns.changed.connect(self._changed)
        self._lay_out()
        self.display(first)

    def display(self, attempt: Attempt) -> None:
        if self._pause.isActive():
            return  # the user has already moved on
        self.attempt, reading, findings = attempt, attempt.reading, attempt.findings
        self.form.display(attempt.options, findings)
        self.columns.display(findings, attempt.options.columns)
        self._show_flights(reading)
        bad_rows = [(*row[:3], in_window_words(row.advice)) for row in sorted(findings.bad_rows)]
        self.bad_rows.fill(["Row", "Column", "Value", "What to do"], bad_rows)
        self.notes.setPlainText("\n".join(map(in_window_words, findings.notes)))
        self._tabs.setTabText(_BAD_ROWS, f"Bad rows ({len(bad_rows):,})")
        self._tabs.setTabText(_NOTES, f"What was assumed ({len(findings.notes)})")
        if bad_rows or self._tabs.currentIndex() == _BAD_ROWS:
            self._tabs.setCurrentIndex(_BAD_ROWS if bad_rows else _FLIGHTS)
        self._show_state(attempt)
        self.progress.hide()
        self._side.setFixedWidth(
            self.form.sizeHint().width() + self._side.verticalScrollBar().sizeHint().width()
        )
        if self._is_answered and reading:
            self.accept()

    def _import_without_cancelled(self) -> None:
        self.form.skip_cancelled.setChecked(True)
        self._is_answered = True

    def _changed(self) -> None:
        self._is_answered = False
        self.skip_button.setEnabled(False)
        self.import_button.setEnabled(False)
        self.progress.setValue(0)
        self.progress.show()
        self._pause.start()

    def _options(self) -> ReadOptions:
        options = self.form.options(self.attempt.options)
        is_same_sheet = options.sheet in (self.attempt.options.sheet, self.attempt.findings.sheet)
        return replace(options, columns=dict(self.columns.chosen) if is_same_sheet else {})

    def _show_flights(self, reading: ScheduleReading | None) -> None:
        schedule = reading.schedule if reading else Schedule(())
        first = replace(schedule, flights=schedule.flights[:_PREVIEW])
        headers, rows = clean_table(first, *((reading.desks, reading.pinned) if reading else ()))
        shown = [place for place in range(len(headers)) if any(row[place] for row in rows)]
        self.flights.fill(
            [_title(headers[place]) for place in shown],
            [[row[place] for place in shown] for row in rows],
        )
        part = f"first {_PREVIEW:,} of " if len(schedule.flights) > _PREVIEW else ""
        self._tabs.setTabText(_FLIGHTS, f"Flights as read ({part}{len(schedule.flights):,})")

    def _show_state(self, attempt: Attempt) -> None:
        reading, bad = attempt.reading, attempt.findings.bad_rows
        if reading is None:
            tone, lines, action = "bad", attempt.problem.splitlines()[:2], "Import"
        else:
            tone, lines = "warning" if reading.doubts else "good", [reading.summary]
            lines += [sentence_of(doubt).words for doubt in reading.doubts[:3]]
            if len(attempt.findings.dates) > 1 and attempt.options.date:
                lines.append(
                    "The file covers more than one day. Check that this is the one to plan."
                )
            if not any(attempt.findings.headers):
                lines.append("The file has no header row. Check what each column is used as.")
            total = len(reading.schedule.flights)
            action = (
                f"Import the {count(total, 'good row')}"
                if bad
                else f"Import {count(total, 'flight')}"
            )
        self.message.setText("\n".join(lines))
        self._banner.setProperty("tone", tone)
        self._banner.style().polish(self._banner)
        self.import_button.setText(action)
        self.import_button.setEnabled(reading is not None)
        self.import_button.setDefault(True)
        cancelled = 0 if attempt.options.skip_cancelled else attempt.findings.cancelled
        self.skip_button.setText(f"Import without the {cancelled:,} cancelled")
        self.skip_button.setVisible(cancelled > 0)
        self.skip_button.setEnabled(True)

    def _lay_out(self) -> None:
        self._banner.setProperty("role", "banner")
        QVBoxLayout(self._banner).addWidget(self.message)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.notes.setAccessibleName("What was assumed")
        for page in (self.flights, self.bad_rows, self.notes):
            self._tabs.addTab(page, "")
        tables = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        tables.addWidget(self.columns)
        tables.addWidget(self._tabs)
        tables.setSizes([1000, 1000])
        middle, bottom, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        # The form scrolls, so that the buttons stay on a small screen.
        self._side = QScrollArea(widgetResizable=True)
        self._side.setFrameShape(QFrame.Shape.NoFrame)
        self._side.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._side.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._side.setWidget(self.form)
        middle.addWidget(self._side)
        middle.addWidget(tables, 1)
        self.progress.setFixedSize(260, 6)
        self.progress.setAccessibleName("Reading the file")
        bottom.addWidget(self.progress)
        bottom.addWidget(self._buttons, 1)
        layout.setSpacing(10)
        layout.addWidget(self._banner)
        layout.addLayout(middle, 1)
        layout.addLayout(bottom)
        resize_within_screen(self, QSize(1180, 660))


def _title(header: str) -> str:
    name = header.removesuffix("_utc")
    return FIELDS.get(name, header) + (" (UTC)" if name != header and name in FIELDS else "")
