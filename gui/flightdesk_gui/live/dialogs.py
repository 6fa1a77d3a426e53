"""The few questions that Live asks, and its lists of changes."""

from collections import Counter
from collections.abc import Callable, Sequence

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from flightdesk.model.errors import InputError
from flightdesk.model.wording import count, listing
from flightdesk.project import Project
from flightdesk.project.log import CANCELLED, LogEntry
from flightdesk_gui.widgets import Part, column, label, set_tone
from flightdesk_gui.widgets.controls import resize_within_screen
from flightdesk_gui.widgets.fields import boxed
from flightdesk_gui.widgets.table import Cell, Column, Row, Table

Button = QDialogButtonBox.StandardButton
AFRESH = "Plan the whole day again"
LIST_SIZE = QSize(900, 520)
INKS = {CANCELLED: "bad", "Delayed": "warning", "New": "good"}
COLUMNS = (
    Column("At"),
    Column("Change"),
    Column("Flight", optional=True),
    Column("Scheduled", "Its scheduled departure.", optional=True),
    Column("Desk", optional=True),
    Column("To desk", optional=True),
    Column("Details", stretch=True),
)


class Question(QDialog):
    """It stays open while `act` refuses the answer, and says why."""

    def __init__(
        self, parent: QWidget, title: str, verb: str, body: Part, act: Callable[[], object]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._act = act
        self.fault = label(wrap=True)
        set_tone(self.fault, "bad")
        self.fault.hide()
        buttons = QDialogButtonBox(Button.Ok | Button.Cancel)
        self.ok = buttons.button(Button.Ok)
        self.ok.setText(verb)
        buttons.button(Button.Cancel).setText("Not now")  # here, Cancel is what befalls a flight
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.setLayout(column(body, self.fault, buttons, spacing=10, margins=(14, 14, 14, 14)))
        self.setMinimumWidth(380)
        self.finished.connect(self.deleteLater)

    def accept(self) -> None:
        try:
            self._act()
        except InputError as error:
            self.fault.setText(str(error))
            self.fault.show()
        else:
            super().accept()


def form(fields: dict[str, QWidget]) -> QFormLayout:
    layout = QFormLayout()
    for caption, field in fields.items():
        field.setAccessibleName(caption)
        layout.addRow(caption, field)
    return layout


def text_field(placeholder: str) -> QLineEdit:
    return QLineEdit(placeholderText=placeholder)


def what_planning_costs(project: Project, command: str) -> str:
    text = f"{command} plans the whole day, and would move flights that have been flown."
    if project.log:
        text += f" Planning again empties the log of its {count(len(project.log), 'change')}."
    return text


def count_changes(entries: Sequence[LogEntry]) -> str:
    """'12 delayed and 1 cancelled'."""
    kinds = Counter(
        entry.kind.lower().replace("new taker", "with a new taker") for entry in entries
    )
    return listing((f"{number:,} {kind}" for kind, number in kinds.most_common()), 6)


def change_list(project: Project, entries: Sequence[LogEntry]) -> Table:
    time = project.office_clock.format

    def row_of(entry: LogEntry) -> Row:
        minute, kind, flight, departure, source, target, details = entry
        scheduled = "" if departure is None else time(departure)
        change, more = Cell(kind, INKS.get(kind, "")), Cell(details, tip=details)
        return time(minute), change, flight, scheduled, source, target, more

    table = Table("Changes", COLUMNS)
    table.show_rows([row_of(entry) for entry in entries])
    return table


def zone_note(project: Project) -> str:
    """The log's details are written on the plan's clock."""
    city = project.office_clock.label
    return f" Times are {city}'s, but those under Details are Zulu." if city else ""


def show_log(parent: QWidget, project: Project) -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle("Log of the day")
    story = label(f"The latest first. The workbook has it too.{zone_note(project)}", "muted")
    buttons = QDialogButtonBox(Button.Close)
    buttons.rejected.connect(dialog.reject)
    table = boxed(change_list(project, project.log[::-1]))
    dialog.setLayout(column(story, table, buttons, spacing=10, margins=(14, 14, 14, 14)))
    resize_within_screen(dialog, LIST_SIZE)
    dialog.finished.connect(dialog.deleteLater)
    dialog.open()
