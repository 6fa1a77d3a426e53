"""The editor of the office's workload."""

from collections.abc import Callable, Sequence
from functools import partial

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QPushButton, QWidget

from flightdesk.files.workload_file import read_workload, write_workload
from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.loads import LoadModel
from flightdesk.model.wording import listing
from flightdesk.model.workload_table import STARTING_TABLE, column_names
from flightdesk_gui import file_dialogs
from flightdesk_gui.widgets import STRETCH, column, commit_typing, describe, label, row, set_tone
from flightdesk_gui.widgets.fields import NumberBox, push_button
from flightdesk_gui.widgets.screen import resize_within_screen
from flightdesk_gui.workload.rows import RowTable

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
        self.table = RowTable(flights)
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


def _button(text: str, run: Callable[[], object], role: str = "") -> QPushButton:
    made = push_button(text, role)
    made.clicked.connect(lambda: run())
    return made
