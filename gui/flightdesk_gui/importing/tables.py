"""The import dialog's tables: the file's columns with their fields, and plain lists."""

from collections.abc import Mapping, Sequence
from functools import partial
from html import escape

from PySide6.QtCore import QAbstractTableModel, Qt, Signal
from PySide6.QtGui import QBrush, QColor, QWheelEvent
from PySide6.QtWidgets import QComboBox, QTableView, QTableWidget, QTableWidgetItem

from flightdesk.files.schedule.options import FIELDS
from flightdesk.files.schedule.reading import Findings, shortened
from flightdesk_gui.theme import colours
from flightdesk_gui.widgets import Index

Rows = Sequence[Sequence[object]]

_WIDEST = 240

_ROWS = 50
_COLUMNS = 200
_BOX_TRIM = 40  # pixels of a box's padding and arrow


class ColumnTable(QTableWidget):
    """The file's first rows, with a choice of field above each column."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        _style_table(self, "The file's columns")
        self.verticalHeader().show()
        self.boxes: list[QComboBox] = []
        self.chosen: dict[str, str] = {}
        """The columns that the user changed, in the form of `ReadOptions.columns`."""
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
        _fit_columns(self, least=124)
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


def _style_table(table: QTableView, name: str) -> None:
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


def _fit_columns(table: QTableView, least: int = 0) -> None:
    table.resizeColumnsToContents()
    for place in range(table.model().columnCount()):
        table.setColumnWidth(place, max(min(table.columnWidth(place) + 12, _WIDEST), least))


class _FieldBox(QComboBox):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling the table must not change a column's meaning


class TextTable(QTableView):
    """A read-only table. Cells are made only as they come into view, so long lists cost nothing."""

    def __init__(self, name: str, lines: int = 1) -> None:
        super().__init__()
        _style_table(self, name)
        self.setWordWrap(lines > 1)
        self.verticalHeader().setDefaultSectionSize(lines * self.fontMetrics().lineSpacing() + 8)
        self.horizontalHeader().setStretchLastSection(True)
        self._cells = _TextModel(self)
        self.setModel(self._cells)

    def fill(self, headers: list[str], rows: Rows) -> None:
        self._cells.fill(headers, rows)
        _fit_columns(self)


class _TextModel(QAbstractTableModel):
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
