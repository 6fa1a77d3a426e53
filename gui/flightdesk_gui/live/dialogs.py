"""A form in a dialog, and what Live says before the whole day is planned again."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from flightdesk.model.errors import InputError
from flightdesk.model.wording import count
from flightdesk.project import Project
from flightdesk_gui.widgets import Part, column, label, set_tone

Button = QDialogButtonBox.StandardButton
AFRESH = "Plan the whole day again"
LIST_SIZE = QSize(900, 520)


class Question(QDialog):
    """A dialog that calls `act` on OK. If that raises InputError, it stays open and says why."""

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
        # "Cancel" could be read as cancelling a flight
        buttons.button(Button.Cancel).setText("Not now")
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
            self._grow()
        else:
            super().accept()

    def _grow(self) -> None:
        """Make room for wrapped text, which Qt does not do once a window is open."""
        self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))


def form(fields: Mapping[str, QWidget]) -> QFormLayout:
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
