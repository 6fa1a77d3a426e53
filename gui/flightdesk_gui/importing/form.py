"""The import dialog's reading options."""

import datetime
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QDate, QLocale, QSignalBlocker, Qt, QTime, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QCompleter,
    QDateEdit,
    QFormLayout,
    QLabel,
    QTimeEdit,
    QWidget,
)

from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.schedule.reading import Findings, shortened
from flightdesk_gui.importing.remembered import zone_names
from flightdesk_gui.importing.words import CHOICES, LABELS
from flightdesk_gui.widgets import label

_TIPS = {
    "clock": "Local times are converted to UTC by each airport's time zone.",
    "zones": "Dispatch zones can be derived from the two airports of each flight.",
    "times": "What a time that is only a number, such as 605, means.",
    "durations": "What a duration that is only a number, such as 2.25, means.",
    "date_order": "What a date such as 05/06/2024 means.",
}
_MOST_SHOWN = 30


class SettingsForm(QWidget):
    """The reading options: sheet, date, carrier, clock and the rarer ones."""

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


class AirportZonesForm(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, QComboBox] = {}
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)

    def zones(self, before: Mapping[str, str]) -> dict[str, str]:
        chosen = {code: box.itemText(box.currentIndex()) for code, box in self.boxes.items()}
        return {code: zone for code, zone in {**before, **chosen}.items() if zone}

    def display(self, airports: list[str], zones: Mapping[str, str]) -> None:
        if airports[:_MOST_SHOWN] == list(self.boxes):
            return  # the user may be typing in one
        while self.boxes:
            self._form.removeRow(self.boxes.popitem()[1])
        for code in airports[:_MOST_SHOWN]:
            box = self.boxes[code] = _ZoneBox(code)
            box.setCurrentIndex(max(box.findText(zones.get(code, "")), 0))
            box.currentIndexChanged.connect(self.changed)
            self._form.addRow(label(shortened(code, 14)), box)


class _ZoneBox(QComboBox):
    def __init__(self, code: str) -> None:
        super().__init__(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self.setAccessibleName(f"Time zone of {code}")
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(15)
        self.addItems(["", *zone_names()])
        if (edit := self.lineEdit()) and (completer := self.completer()):
            edit.setPlaceholderText("Type a city in its zone")
            completer.setFilterMode(Qt.MatchFlag.MatchContains)
            completer.setCompletionMode(QCompleter.CompletionMode.PopupCompletion)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the form must not move an airport


def _heading(text: str, space_above: int = 0) -> QLabel:
    label = QLabel(text)
    label.setProperty("role", "heading")
    label.setContentsMargins(0, space_above, 0, 0)
    return label
