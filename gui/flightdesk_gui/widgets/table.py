"""A table of answers. Ctrl+C copies all of it, for a spreadsheet."""

import csv
import io
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QTableView

from flightdesk.files.tables.csv_text import guarded
from flightdesk.model.flight import Flight
from flightdesk_gui.theme import colours
from flightdesk_gui.widgets import Index, Role, plain_table, tip

_ROOT = QModelIndex()
_MOST_MEASURED = 100  # rows


@dataclass(frozen=True)
class Column:
    title: str
    tip: str = ""
    number: bool = False
    stretch: bool = False
    optional: bool = False
    """Whether the column is hidden while it is empty."""


@dataclass(frozen=True)
class Cell:
    text: str = ""
    ink: str = ""
    """The text's colour, as the name of a field of Colours."""
    tip: str = ""
    drawing: object = None
    """Data for the column's delegate to draw."""


Row = Sequence[Cell | str | float]


class _Model(QAbstractTableModel):
    def __init__(self, columns: Sequence[Column], parent: QTableView) -> None:
        super().__init__(parent)
        self.columns = columns
        self.rows: list[list[Cell]] = []

    def show(self, rows: list[list[Cell]]) -> None:
        """Replace the rows. If their number is the same, the selection and any typing stay."""
        if len(rows) != len(self.rows):
            self.beginResetModel()
            self.rows = rows
            self.endResetModel()
            return
        before, self.rows = self.rows, rows
        for row, (was, now) in enumerate(zip(before, rows, strict=True)):
            if was != now:
                self.dataChanged.emit(self.index(row, 0), self.index(row, len(now) - 1))

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        column = self.columns[section]
        answers: dict[int, object] = {
            Role.DisplayRole: column.title,
            Role.ToolTipRole: column.tip or None,
            Role.TextAlignmentRole: _alignment(column),
        }
        return answers.get(role)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        cell = self.rows[index.row()][index.column()]
        match role:
            case Role.DisplayRole:
                return cell.text
            case Role.UserRole:
                return cell.drawing
            case Role.ToolTipRole if cell.tip:
                return tip(cell.tip)
            case Role.TextAlignmentRole:
                return _alignment(self.columns[index.column()])
            case Role.ForegroundRole if cell.ink:
                return QColor(getattr(colours(), cell.ink))
        return None


def _cell(content: Cell | str | float) -> Cell:
    if isinstance(content, Cell):
        return content
    return Cell(content if isinstance(content, str) else f"{content:,}")


def _for_spreadsheet(column: Column, text: str) -> str:
    """A cell's text for pasting: guarded against formulas, and without thousands separators.

    Where the comma is the decimal mark, 1,200 would be pasted as 1.2.
    """
    return guarded(text.replace(",", "") if column.number and text[:1].isdigit() else text)


def _alignment(column: Column) -> Qt.AlignmentFlag:
    side = Qt.AlignmentFlag.AlignRight if column.number else Qt.AlignmentFlag.AlignLeft
    return side | Qt.AlignmentFlag.AlignVCenter


def route(flight: Flight) -> str:
    return "–".join(filter(None, (flight.origin, flight.destination)))


class Table(QTableView):
    row_changed = Signal()

    def __init__(self, name: str, columns: Sequence[Column]) -> None:
        super().__init__()
        self._model = _Model(columns, self)
        self._widest: dict[int, tuple[int, int]] = {}
        self.setModel(self._model)
        self.setAlternatingRowColors(True)
        plain_table(self, name)
        self.setSortingEnabled(False)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        header = self.horizontalHeader()
        header.setResizeContentsPrecision(_MOST_MEASURED)
        for place, column in enumerate(columns):
            if column.stretch:
                header.setSectionResizeMode(place, QHeaderView.ResizeMode.Stretch)
        self.selectionModel().selectionChanged.connect(self.row_changed)
        self.show_rows([])

    @property
    def row(self) -> int | None:
        """The selected row's index, or None."""
        return next((index.row() for index in self.selectionModel().selectedRows()), None)

    def show_rows(self, rows: Sequence[Row]) -> None:
        cells = [list(map(_cell, row)) for row in rows]
        self._model.show(cells)
        for place, column in enumerate(self._model.columns):
            if column.optional:
                self.setColumnHidden(place, not any(row[place].text for row in cells))
            if not column.stretch:  # Qt's own measuring is slow, so it waits for a change
                texts = {row[place].text for row in cells[:_MOST_MEASURED]}
                widest = (
                    len(cells),
                    max(map(self.fontMetrics().horizontalAdvance, texts), default=0),
                )
                if widest != self._widest.get(place):
                    self._widest[place] = widest
                    self.setColumnWidth(place, self._width_for(place))

    def whole_width(self) -> int:
        """The width at which no cell is cut short."""
        columns = sum(map(self._width_for, range(len(self._model.columns))))
        return columns + self.verticalScrollBar().sizeHint().width()

    def _width_for(self, place: int) -> int:
        hints = self.sizeHintForColumn(place), self.horizontalHeader().sectionSizeHint(place)
        return min(max(hints) + 10, 220)

    def texts(self) -> list[list[str]]:
        return [[cell.text for cell in row] for row in self._model.rows]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if not event.matches(QKeySequence.StandardKey.Copy):
            super().keyPressEvent(event)
            return
        text = io.StringIO()
        titles = [column.title for column in self._model.columns]
        rows = [map(_for_spreadsheet, self._model.columns, row) for row in self.texts()]
        csv.writer(text, "excel-tab", lineterminator="\n").writerows([titles, *rows])
        QGuiApplication.clipboard().setText(text.getvalue())
