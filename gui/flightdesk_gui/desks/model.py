"""A row for each desk."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QColor

from flightdesk.model.figures import DeskFigures
from flightdesk.project.wording import load_hours
from flightdesk_gui import theme
from flightdesk_gui.editing.editor import Editor
from flightdesk_gui.flights.model import ANSWERED, FLAGS
from flightdesk_gui.widgets import Index, Role, runs, tip

NAME, PEAK, FLIGHTS, WORK = range(4)
ORDER = Role.UserRole
ALIGNMENT = Role.TextAlignmentRole
ALIGNMENTS = [
    int(side | Qt.AlignmentFlag.AlignVCenter)
    for side in (Qt.AlignmentFlag.AlignLeft,) * 2 + (Qt.AlignmentFlag.AlignRight,) * 2
]
ROLES = ANSWERED | {ALIGNMENT, ORDER}
READ_ONLY = FLAGS & ~Qt.ItemFlag.ItemIsEditable
HEADERS = (
    ("Desk", "Double-click a name to change it."),
    ("Peak workload", "The highest sum of the loads that the desk has at one time."),
    ("Flights", "How many the desk has in the day."),
    ("Load-hours", "The day's work: a load of 10 for 2 hours makes 20 load-hours."),
)


class DeskModel(QAbstractTableModel):
    def __init__(self, editor: Editor) -> None:
        super().__init__(editor)
        self._editor, self._document = editor, editor.document
        self._rows: list[tuple[str, DeskFigures, bool]] = []
        self._follow()
        self._document.changed.connect(self._follow)

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self._rows)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(HEADERS)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return FLAGS if index.column() == NAME else READ_ONLY

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        title, meaning = HEADERS[section]
        answers: dict[int, Any] = {Role.DisplayRole: title, Role.ToolTipRole: tip(meaning)}
        return ALIGNMENTS[section] if role == ALIGNMENT else answers.get(role)

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in ROLES:
            return None
        place, column = index.row(), index.column()
        if role == ALIGNMENT:
            return ALIGNMENTS[column]
        if place >= len(self._document.figures.desks):  # asked between a change and the reset
            return None
        desk, name = self._document.figures.desks[place], self._document.problem.desks[place].name
        broken = desk.violations if self._has_plan else ()
        if role == Role.DisplayRole:
            name = f"⚠ {name}" if broken else name
            return (name, f"{desk.peak:,}", f"{len(desk.flights):,}", f"{load_hours(desk):,}")[
                column
            ]
        if role == ORDER:
            return float((place, desk.peak, len(desk.flights), desk.work)[column])
        if role == Role.EditRole:
            return name
        if role == Role.ToolTipRole:
            return tip(*(violation.message for violation in broken[:8]), title=name)
        if role == Role.ForegroundRole and broken and column == NAME:
            return QColor(theme.colours().bad)
        return None

    def setData(self, index: Index, value: Any, _role: int = Role.EditRole) -> bool:
        return self._editor.rename_desk(index.row(), str(value))

    def _follow(self) -> None:
        """Only the rows that changed are painted again."""
        document, before = self._document, self._rows
        self._has_plan = has_plan = document.project.has_plan
        desks = zip(document.problem.desks, document.figures.desks, strict=True)
        rows = [(desk.name, figures, has_plan) for desk, figures in desks]
        if len(rows) != len(before):
            self.beginResetModel()
            self._rows = rows
            self.endResetModel()
            return
        self._rows = rows
        changed = [row for row in range(len(rows)) if rows[row] != before[row]]
        for first, last in runs(changed):
            self.dataChanged.emit(self.index(first, NAME), self.index(last, WORK))
