"""The editor of the office's workload."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QDialog,
    QHeaderView,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from flightdesk.files.cells.text import can_parse
from flightdesk.files.workload import (
    known_conditions,
    read_workload,
    with_known_columns,
    write_workload,
)
from flightdesk.model.clock import DAY
from flightdesk.model.conditions import parse_condition
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.loads import LoadModel
from flightdesk.model.wording import listing
from flightdesk.model.workload_table import (
    STARTING_TABLE,
    WorkloadRow,
    WorkloadTable,
    column_names,
    count_matches,
    missing_columns,
)
from flightdesk_gui import file_dialogs
from flightdesk_gui.theme import colours
from flightdesk_gui.widgets import (
    STRETCH,
    column,
    commit_typing,
    describe,
    label,
    plain_table,
    row,
    set_tone,
    tip,
)
from flightdesk_gui.widgets.controls import resize_within_screen
from flightdesk_gui.widgets.fields import NumberBox, push_button

WHEN, PLANNING, FOLLOWING, MATCHES = range(4)
HEADERS = {
    "When": "A condition on any column of the schedule.",
    "Planning, min": "Minutes of work before the release.",
    "Following, min/h": "Minutes of work an hour, from the start of planning through the arrival.",
    "Flights": "How many of this day's flights the row matches.",
}
EVERY_FLIGHT = "Every flight"
NUMBER_WIDTH = 125

SIZE = QSize(720, 500)
FILES = "Workload tables (*.csv *.tsv *.txt *.xlsx)"
MEANING = (
    "Load is counted in minutes of work an hour, so 60 is flat out. The first row is every "
    "flight's. Each later row that matches adds to it (+20), multiplies it (x1.5) or replaces it "
    "(20)."
)
EXAMPLES = "Conditions: international · airport = ASE EGE · miles > 1500 and departure >= 22:00."
NOT_MEASURED = "These minutes are a starting point, not a measurement. Put in your office's own."


class WorkloadDialog(QDialog):
    def __init__(self, loads: LoadModel, flights: Sequence[Flight], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("The office's workload")
        self.table = WorkloadRows(flights)
        self.lead_time, self.release = NumberBox(1, DAY, "min"), NumberBox(0, DAY, "min")
        describe(self.lead_time, "Planning starts", "Minutes before departure.")
        describe(self.release, "The release is due", "Minutes before departure.")
        self.lead_time.setValue(loads.lead_time)
        self.release.setValue(loads.release)
        self.message = label(wrap=True)
        self.add = _button("&Add a row", self.table.add_row)
        self.remove = _button("&Remove", self.table.remove_row)
        self.up = _button("&Up", partial(self.table.move_row, -1))
        self.down = _button("&Down", partial(self.table.move_row, 1))
        self.open_file = _button("&Open a table…", self._open)
        self.save_file = _button("&Save the table…", self._save)
        self.ok = _button("Use this workload", self.accept, "primary")
        self._lay_out(f"{EXAMPLES}\nColumns: {listing(column_names(flights), 30)}.")
        for changed in (self.table.edited, self.lead_time.valueChanged, self.release.valueChanged):
            changed.connect(self._judge)
        self.table.currentCellChanged.connect(self._enable)
        self.table.show_rows((loads.workload or STARTING_TABLE).rows)
        self.table.setFocus()
        resize_within_screen(self, SIZE)

    @property
    def loads(self) -> LoadModel:
        return LoadModel(False, self.lead_time.whole, self.table.table(), self.release.whole)

    def accept(self) -> None:
        commit_typing()
        if self._judge():
            super().accept()

    def _lay_out(self, hints: str) -> None:
        times = row(
            *(label("Planning starts"), self.lead_time, label("and the release is due")),
            *(self.release, label("before departure."), STRETCH),
        )
        starting = _button("S&tarting values", lambda: self.table.show_rows(STARTING_TABLE.rows))
        ending = (STRETCH, self.ok, _button("Cancel", self.reject))
        layout = column(
            label(MEANING, "muted", wrap=True),
            times,
            self.table,
            row(self.add, self.remove, self.up, self.down, STRETCH, starting),
            label(hints, "caption", wrap=True),
            self.message,
            row(self.open_file, self.save_file, *ending),
            spacing=10,
            margins=(14, 12, 14, 12),
        )
        self.setLayout(layout)

    def _judge(self) -> bool:
        """Say what is wrong or doubtful. Returns whether the table can be used."""
        faults = self.table.count_matches()
        try:
            is_starting = self.loads.workload == STARTING_TABLE
        except InputError as error:
            self._say("bad", str(error))
            return False
        self._say("warning" if faults else "", faults[0] if faults else NOT_MEASURED * is_starting)
        return True

    def _enable(self) -> None:
        place = self.table.currentRow()
        self.remove.setEnabled(place > 0)
        self.up.setEnabled(place > 1)
        self.down.setEnabled(0 < place < self.table.rowCount() - 1)

    def _say(self, tone: str, text: str) -> None:
        set_tone(self.message, tone)
        self.message.setText(text)
        self._enable()

    def _open(self) -> None:
        if path := file_dialogs.ask_to_open(self, "Open a workload table", FILES):
            try:
                table, warnings = read_workload(path)
            except InputError as error:
                self._say("bad", str(error))
                return
            self.table.show_rows(table.rows)
            if warnings:
                self._say("warning", " ".join(warnings))

    def _save(self) -> None:
        if self._judge() and (
            path := file_dialogs.ask_to_save(self, "Save the workload table", "workload", "csv")
        ):
            try:
                write_workload(path, self.table.table())
            except InputError as error:
                self._say("bad", str(error))
            else:
                self._say("good", f"Saved {path}")


class WorkloadRows(QTableWidget):
    """The workload's rows, each with the number of flights that it matches. Blank rows are
    ignored."""

    edited = Signal()

    def __init__(self, flights: Sequence[Flight]) -> None:
        super().__init__(0, len(HEADERS))
        self._flights = flights
        self.setProperty("role", "cells")
        plain_table(self, "Workload")
        self.setSortingEnabled(False)  # later rows act on the earlier ones
        self.setTabKeyNavigation(True)
        self.setSelectionMode(QTableWidget.SelectionMode.SingleSelection)
        self.setEditTriggers(self.editTriggers() | QTableWidget.EditTrigger.SelectedClicked)
        self.verticalHeader().show()
        for place, (title, meaning) in enumerate(HEADERS.items()):
            header = QTableWidgetItem(title)
            header.setToolTip(tip(meaning))
            self.setHorizontalHeaderItem(place, header)
            self.setColumnWidth(place, NUMBER_WIDTH)
        self.horizontalHeader().setSectionResizeMode(WHEN, QHeaderView.ResizeMode.Stretch)
        self.itemChanged.connect(self.edited)

    @property
    def rows(self) -> list[WorkloadRow]:
        def typed(place: int) -> WorkloadRow:
            when, *minutes = (self._cell(place, k).text().strip() for k in range(MATCHES))
            return WorkloadRow(when if place else "", *minutes)

        return [typed(place) for place in range(self.rowCount())]

    def table(self) -> WorkloadTable:
        rows = self.rows
        for place, entry in enumerate(rows):
            try:
                if any(entry) or not place:
                    entry.check(is_base=not place)
            except InputError as error:
                raise InputError(f"Row {place + 1}: {error}") from error
        return with_known_columns(WorkloadTable(tuple(filter(any, rows))), self._flights)

    def show_rows(self, rows: Sequence[WorkloadRow], current: int = 0) -> None:
        with QSignalBlocker(self):
            self.setRowCount(len(rows))
            for place, entry in enumerate(rows):
                for field, text in enumerate((*entry, "")):
                    is_base = (place, field) == (0, WHEN)
                    cell = QTableWidgetItem(EVERY_FLIGHT if is_base else text)
                    if is_base or field == MATCHES:
                        cell.setFlags(cell.flags() & ~Qt.ItemFlag.ItemIsEditable)
                    self.setItem(place, field, cell)
        self.setCurrentCell(current, WHEN if current else PLANNING)
        self.edited.emit()

    def add_row(self) -> None:
        self.show_rows([*self.rows, WorkloadRow()], self.rowCount())
        self.setFocus()
        self.edit(self.currentIndex())

    def remove_row(self) -> None:
        rows, place = self.rows, self.currentRow()
        del rows[place]
        self.show_rows(rows, min(place, len(rows) - 1))

    def move_row(self, by: int) -> None:
        rows, place = self.rows, self.currentRow()
        rows.insert(place + by, rows.pop(place))
        self.show_rows(rows, place + by)

    def count_matches(self) -> list[str]:
        """Fill in the Flights column. Returns a message for each row with an unknown column."""
        faults = []
        judged = self._matches([entry.when for entry in self.rows])
        with QSignalBlocker(self):
            for place, entry in enumerate(self.rows):
                text, ink, fault = judged[entry.when] if any(entry) else ("", "muted", "")
                self._cell(place, MATCHES).setText(text)
                self._cell(place, MATCHES).setForeground(QColor(getattr(colours(), ink)))
                faults += [f"Row {place + 1}: {fault}"] * bool(fault)
        return faults

    def _matches(self, typed: Sequence[str]) -> dict[str, tuple[str, str, str]]:
        """For each condition: its count as text, that text's colour, and any fault.

        Conditions are judged alone, so that the count shows before the minutes are typed.
        """
        judged = dict.fromkeys(typed, ("not understood", "bad", ""))
        understood = [when for when in judged if can_parse(parse_condition, when)]
        known = known_conditions(understood, self._flights)
        found = missing_columns(known, self._flights), count_matches(known, self._flights)
        for when, fault, matches in zip(understood, *found, strict=True):
            if fault or not matches:
                judged[when] = "no such column" if fault else "none", "warning", fault
            else:
                judged[when] = f"{matches:,}", "text", ""
        return judged

    def _cell(self, place: int, column: int) -> QTableWidgetItem:
        cell = self.item(place, column)
        assert cell is not None
        return cell


def _button(text: str, run: Callable[[], object], role: str = "") -> QPushButton:
    made = push_button(text, role)
    made.clicked.connect(lambda: run())
    return made
