"""The import dialog: what the file holds, what was made of it, and the means to change that."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from html import escape
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QDate,
    QLocale,
    QModelIndex,
    QPersistentModelIndex,
    QSignalBlocker,
    QSize,
    Qt,
    QTime,
    QTimer,
    Signal,
)
from PySide6.QtGui import QBrush, QColor, QIcon, QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDateEdit,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QFrame,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QProgressBar,
    QScrollArea,
    QSplitter,
    QTableView,
    QTableWidget,
    QTableWidgetItem,
    QTabWidget,
    QTimeEdit,
    QVBoxLayout,
    QWidget,
)

from flightdesk.files.schedule.clean import clean_table
from flightdesk.files.schedule.options import FIELDS, ReadOptions
from flightdesk.files.schedule.reading import Findings, ScheduleReading, shortened
from flightdesk.model.notes import sentence_of
from flightdesk.model.schedule import Schedule
from flightdesk.model.wording import count
from flightdesk_gui.importing.airport_zones import AirportZonesForm
from flightdesk_gui.importing.attempt import Attempt
from flightdesk_gui.importing.words import CHOICES, LABELS, in_window_words
from flightdesk_gui.theme import colours
from flightdesk_gui.widgets.controls import resize_within_screen

# A table of plain text that can be looked at but not edited.


Index = QModelIndex | QPersistentModelIndex
Rows = Sequence[Sequence[object]]

_WIDEST = 240


class TextTable(QTableView):
    """Cells are made only as they come into view, so a list of every bad row costs nothing."""

    def __init__(self, name: str) -> None:
        super().__init__()
        style_table(self, name)
        self.horizontalHeader().setStretchLastSection(True)
        self._cells = _Cells(self)
        self.setModel(self._cells)

    def fill(self, headers: list[str], rows: Rows) -> None:
        self._cells.fill(headers, rows)
        fit_columns(self)


class _Cells(QAbstractTableModel):
    _headers: Sequence[str] = ()
    _rows: Rows = ()

    def fill(self, headers: list[str], rows: Rows) -> None:
        self.beginResetModel()
        self._headers, self._rows = headers, rows
        self.endResetModel()

    def rowCount(self, parent: Index | None = None) -> int:
        return len(self._rows)

    def columnCount(self, parent: Index | None = None) -> int:
        return len(self._headers)

    def data(self, index: Index, role: int = Qt.ItemDataRole.DisplayRole) -> str | None:
        text = str(self._rows[index.row()][index.column()])
        if role == Qt.ItemDataRole.ToolTipRole and len(text) > 30:
            return f"<p>{escape(shortened(text, 500))}</p>"
        return shortened(text, 300) if role == Qt.ItemDataRole.DisplayRole else None

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> str | None:
        is_name = orientation == Qt.Orientation.Horizontal and role == Qt.ItemDataRole.DisplayRole
        return self._headers[section] if is_name else None


def style_table(table: QTableView, name: str) -> None:
    table.setAccessibleName(name)
    table.setEditTriggers(QTableView.EditTrigger.NoEditTriggers)
    table.setSelectionMode(QTableView.SelectionMode.NoSelection)
    table.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
    table.setTabKeyNavigation(False)
    table.setWordWrap(False)
    table.verticalHeader().hide()
    table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 8)
    left = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
    table.horizontalHeader().setDefaultAlignment(left)
    table.horizontalHeader().setResizeContentsPrecision(50)


def fit_columns(table: QTableView, least: int = 0) -> None:
    table.resizeColumnsToContents()
    for place in range(table.model().columnCount()):
        table.setColumnWidth(place, max(min(table.columnWidth(place) + 12, _WIDEST), least))


# The file's first rows, with a choice of field above each column.


_ROWS = 50
_COLUMNS = 200
_BOX_TRIM = 40  # pixels of a box's padding and arrow


class _FieldBox(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the table must not change a column's meaning


class ColumnTable(QTableWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        style_table(self, "The file's columns")
        self.verticalHeader().show()
        self.boxes: list[QComboBox] = []
        self.chosen: dict[str, str] = {}
        """As `ReadOptions.columns`: only what the user changed."""
        self._fields: dict[int, str] = {}
        self._shown: object = None

    def display(self, findings: Findings, chosen: Mapping[str, str]) -> None:
        self.chosen = dict(chosen)
        self._fields = {place: name for name, place in findings.columns.items()}
        sample = findings.sample[:_ROWS]
        if self._shown != (findings.headers, sample):
            self._shown = findings.headers, sample
            self._build(findings.headers[:_COLUMNS], sample)
        bad = {row.number for row in findings.bad_rows}
        for place, box in enumerate(self.boxes):
            box.setCurrentIndex(box.findData(self._fields.get(place, "")))
            font = box.font()
            font.setBold(place in self._fields)
            box.setFont(font)
            needed = box.fontMetrics().horizontalAdvance(box.currentText()) + _BOX_TRIM
            self.setColumnWidth(place, max(self.columnWidth(place), needed))
            ink = QBrush() if place in self._fields else QBrush(QColor(colours().muted))
            for line, (number, _) in enumerate(sample, 1):
                item = self.item(line, place) or QTableWidgetItem()
                item.setForeground(ink)
                item.setBackground(QColor(colours().bad_soft) if number in bad else QBrush())

    def _build(self, headers: list[str], sample: list[tuple[int, list[str]]]) -> None:
        names = [header or f"Column {place}" for place, header in enumerate(headers, 1)]
        self.setColumnCount(0)
        self.setColumnCount(len(names))
        self.setRowCount(len(sample) + 1)
        self.setHorizontalHeaderLabels([shortened(name) for name in names])
        for line, (_, cells) in enumerate(sample, 1):
            for place in range(len(names)):
                text = shortened(cells[place]) if place < len(cells) else ""
                self.setItem(line, place, QTableWidgetItem(text))
        fit_columns(self, least=124)
        self.setVerticalHeaderLabels(["Use as", *(str(number) for number, _ in sample)])
        self.verticalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignCenter)
        self.boxes = []
        for place, name in enumerate(names):
            box = _FieldBox()
            box.setAccessibleName(f"Use {name} as")
            box.addItem("Keep as is", "")
            for field, label in FIELDS.items():
                box.addItem(label, field)
            box.setMaxVisibleItems(18)
            box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 40)
            box.activated.connect(partial(self._choose, place))
            self.setCellWidget(0, place, box)
            self.setRowHeight(0, box.sizeHint().height() + 2)
            self.boxes.append(box)

    def _choose(self, place: int, _index: int) -> None:
        field, before = self.boxes[place].currentData(), self._fields.get(place, "")
        if field == before:
            return
        if before:
            self.chosen[before] = ""
        self._fields = {p: name for p, name in self._fields.items() if p != place and name != field}
        if field:
            self.chosen[field] = str(place + 1)
            self._fields[place] = field
        self.changed.emit()


# The import dialog's controls: sheet, date, carrier, clock and the rarer ones.


_TIPS = {
    "clock": "Local times are converted to UTC by each airport's time zone.",
    "zones": "Dispatch zones can be derived from the two airports of each flight.",
    "times": "What a time that is only a number, such as 605, means.",
    "durations": "What a duration that is only a number, such as 2.25, means.",
    "date_order": "What a date such as 05/06/2024 means.",
}


class SettingsForm(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.boxes = {name: self._box(name) for name in ("sheet", "carrier", *CHOICES)}
        self.use_date = QCheckBox(LABELS["date"])
        self.use_date.setToolTip("The day to take from a longer file, or the date of one without.")
        self.date = QDateEdit(QDate.currentDate())
        self.date.setCalendarPopup(True)
        self.date.setLocale(QLocale(QLocale.Language.English, QLocale.Country.UnitedKingdom))
        self.date.setDisplayFormat("yyyy-MM-dd ddd")
        self.date.setAccessibleName(LABELS["date"])
        self.day_start = QTimeEdit()
        self.day_start.setDisplayFormat("HH:mm")
        self.day_start.setToolTip("Earlier departures belong to the end of the day.")
        self.day_start.setAccessibleName(LABELS["day_start"])
        self.skip_cancelled = QCheckBox(LABELS["skip_cancelled"])
        self.skip_cancelled.toggled.connect(self.changed)
        self.airports = AirportZonesForm()
        self.airports.changed.connect(self.changed)
        self.use_date.toggled.connect(self.changed)
        self.date.dateChanged.connect(self._take_date)
        self.day_start.timeChanged.connect(self.changed)
        self._lay_out()

    def options(self, base: ReadOptions) -> ReadOptions:
        chosen: dict[str, Any] = {name: box.currentData() for name, box in self.boxes.items()}
        date, start = self.date.date(), self.day_start.time()
        day = datetime.date(date.year(), date.month(), date.day())
        return replace(
            base,
            date=day if self.use_date.isChecked() else None,
            day_start=start.hour() * 60 + start.minute(),
            skip_cancelled=self.skip_cancelled.isChecked(),
            airport_zones=self.airports.zones(base.airport_zones),
            **chosen,
        )

    def display(self, options: ReadOptions, findings: Findings) -> None:
        with QSignalBlocker(self):
            sheets: dict[str | None, str] = {name: name for name in findings.sheets}
            self._fill("sheet", {None: findings.sheet or "Choose a sheet", **sheets})
            if findings.sheet and not options.sheet:
                self.boxes["sheet"].removeItem(self.boxes["sheet"].findData(findings.sheet))
            elif options.sheet:
                self.boxes["sheet"].removeItem(0)
            carriers = sorted({*findings.carriers, *filter(None, [options.carrier])})
            self._fill("carrier", {None: "All carriers", **{name: name for name in carriers}})
            for name, box in self.boxes.items():
                box.setCurrentIndex(max(box.findData(getattr(options, name)), 0))
            self._form.setRowVisible(self.boxes["sheet"], len(sheets) > 1)
            self.boxes["carrier"].setEnabled(bool(carriers))
            if day := options.date or next(iter(findings.dates), None):
                self.date.setDate(QDate(day.year, day.month, day.day))
            self.use_date.setChecked(options.date is not None)
            self.day_start.setTime(QTime(*divmod(options.day_start, 60)))
            self._show_dates(findings.dates)
            self.skip_cancelled.setChecked(options.skip_cancelled)
            self._form.setRowVisible(self.skip_cancelled, findings.cancelled > 0)
            self.airports.display(findings.unknown_airports, options.airport_zones)
            for row in (self._airports_heading, self.airports):
                self._form.setRowVisible(row, bool(findings.unknown_airports))

    def _show_dates(self, dates: list[datetime.date]) -> None:
        self._form.setRowVisible(self._dates, len(dates) > 1)
        self._dates.setText(f"{dates[0]} to {dates[-1]}" if dates else "")

    def _take_date(self) -> None:
        with QSignalBlocker(self.use_date):
            self.use_date.setChecked(True)
        self.changed.emit()

    def _box(self, name: str) -> QComboBox:
        box = QComboBox()
        box.setAccessibleName(LABELS[name])
        box.setToolTip(_TIPS.get(name, ""))
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(15)
        for value, text in CHOICES.get(name, {}).items():
            box.addItem(text, value)
        box.currentIndexChanged.connect(self.changed)
        return box

    def _fill(self, name: str, choices: dict[str | None, str]) -> None:
        self.boxes[name].clear()
        for value, text in choices.items():
            self.boxes[name].addItem(text, value)

    def _lay_out(self) -> None:
        form = self._form = QFormLayout(self)
        form.setContentsMargins(0, 0, 8, 0)
        self._dates = QLabel()
        self._dates.setProperty("role", "caption")
        self._airports_heading = _heading(LABELS["airport_zone"])
        self.airports.setContentsMargins(0, 0, 0, 10)
        form.addRow(self._airports_heading)
        form.addRow(self.airports)
        form.addRow(_heading("Which flights"))
        form.addRow(LABELS["sheet"], self.boxes["sheet"])
        self.use_date.setMinimumHeight(self.date.sizeHint().height())
        form.addRow(self.use_date, self.date)
        form.addRow("", self._dates)
        form.addRow(LABELS["day_start"], self.day_start)
        form.addRow(LABELS["carrier"], self.boxes["carrier"])
        form.addRow(self.skip_cancelled)
        form.addRow(_heading("How to read them", space_above=10))
        for name in CHOICES:
            form.addRow(LABELS[name], self.boxes[name])


def _heading(text: str, space_above: int = 0) -> QLabel:
    label = QLabel(text)
    label.setProperty("role", "heading")
    label.setContentsMargins(0, space_above, 0, 0)
    return label


_FLIGHTS, _BAD_ROWS, _NOTES = range(3)
_TYPING_PAUSE_MS = 250
_PREVIEW = 2000


class ImportDialog(QDialog):
    """It reads nothing itself: it asks with `retry`, and is shown the outcome with `display`."""

    retry = Signal(object)

    def __init__(self, first: Attempt, parent: QWidget | None) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {first.path.name}")
        self.attempt = first
        self.form, self.columns = SettingsForm(), ColumnTable()
        self.flights, self.bad_rows = TextTable("Flights as read"), TextTable("Bad rows")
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
