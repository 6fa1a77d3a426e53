"""The grid of flights, whose selection is the document's."""

from PySide6.QtCore import QItemSelection, QItemSelectionModel, Qt, Signal
from PySide6.QtGui import QFocusEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QLineEdit,
    QStyledItemDelegate,
    QTableView,
    QWidget,
)

from flightdesk_gui.document import Document
from flightdesk_gui.flights.columns import DESK, TAKERS, Column
from flightdesk_gui.flights.model import FlightModel
from flightdesk_gui.widgets import Index, plain_table, runs

Select = QItemSelectionModel.SelectionFlag
Hint = QAbstractItemDelegate.EndEditHint
TABBING = (Hint.EditNextItem, Hint.EditPreviousItem)
WIDEST = 170
SAMPLE_ROWS = 60
TYPICAL = {
    "name": "XX0000",
    "arrival": "00:00+1",
    "desk": "Desk 00 ·pin",
    "takers": "Afternoon 00 at 00:00",
}


class KeepTyping(QStyledItemDelegate):
    """A plan that arrives from the solver must not wipe what is being typed."""

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if not (isinstance(editor, QLineEdit) and editor.isModified()):
            super().setEditorData(editor, index)


class FlightTable(QTableView):
    focused = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._syncing = self._refused = False
        self._fitted = document.problem
        self._widths: dict[int, int] = {}
        self._columns: tuple[Column, ...] = ()
        self.flights = FlightModel(document)
        self.setModel(self.flights)
        self.setItemDelegate(KeepTyping(self))
        self.setProperty("role", "cells")
        plain_table(self, "Flights")
        # Sharing the table's, the header would ask every selected row whether its column is whole.
        self.horizontalHeader().setSelectionModel(QItemSelectionModel(self.flights, self))
        self.selectionModel().selectionChanged.connect(self._share_selection)
        self.flights.modelReset.connect(self._show_selection)
        document.selection_changed.connect(self._follow_selection)
        self.flights.refused.connect(self._note_refusal)
        document.changed.connect(self._follow_texts)
        document.opened.connect(self._start_afresh)

    def columns_on_show(self) -> list[str]:
        first, last = (self.columnAt(x) for x in (0, self.viewport().width() - 1))
        return [c.key for c in self.flights.columns[max(first, 0) : last + 1 or None]]

    def wanted_width(self) -> int:
        """At which the takers are in sight; 0 where there are none."""
        columns = self.flights.columns
        if TAKERS not in columns:
            return 0
        widths = map(self.columnWidth, range(columns.index(TAKERS) + 1))
        return sum(widths) + self.verticalScrollBar().sizeHint().width()

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        self.focused.emit()

    def edit_flight(self, place: int) -> None:
        index = self.flights.index(self.flights.places.index(place), 0)
        self.setFocus(Qt.FocusReason.OtherFocusReason)
        self.setCurrentIndex(index)
        self.edit(index)

    def closeEditor(self, editor: QWidget, hint: Hint) -> None:
        """Tab stays in a refused cell, or the next one would wipe the reason unread."""
        refused, self._refused = self._refused, False
        if refused and isinstance(editor, QLineEdit) and hint in TABBING:
            editor.selectAll()
        else:
            super().closeEditor(editor, hint)

    def _note_refusal(self) -> None:
        self._refused = True

    def _share_selection(self) -> None:
        if not self._syncing:
            ranges, places = self.selectionModel().selection(), self.flights.places
            spans = (ranges.at(i) for i in range(ranges.count()))
            self._syncing = True
            self._document.select(p for s in spans for p in places[s.top() : s.bottom() + 1])
            self._syncing = False

    def _follow_selection(self) -> None:
        if not self._syncing and (rows := self._show_selection()):
            current = self.flights.index(rows[0], max(self.currentIndex().column(), 0))
            self.selectionModel().setCurrentIndex(current, Select.NoUpdate)
            self.scrollTo(current)

    def _show_selection(self) -> list[int]:
        model, chosen = self.flights, self._document.selection
        rows = [row for row, place in enumerate(model.places) if place in chosen] if chosen else []
        selection = QItemSelection()
        for first, last in runs(rows):
            selection.select(model.index(first, 0), model.index(last, len(model.columns) - 1))
        self._syncing = True
        self.selectionModel().select(selection, Select.ClearAndSelect)
        self._syncing = False
        return rows

    def _start_afresh(self) -> None:
        self._widths.clear()
        self._widen_columns()
        self.scrollToTop()

    def _follow_texts(self) -> None:
        was, now = self._fitted, self._document.problem
        shifted = self.flights.columns[: len(self._columns)] != self._columns
        if shifted:
            self._widths.clear()
        if shifted or was.flights is not now.flights or was.desks is not now.desks:
            self._widen_columns()

    def _widen_columns(self) -> None:
        """A width set by hand stays until the column has a longer text than ever."""
        self._fitted, self._columns = self._document.problem, self.flights.columns
        for number, column in enumerate(self.flights.columns):
            if (width := self._width_for(column)) > self._widths.get(number, 0):
                self._widths[number] = width
                self.setColumnWidth(number, width)

    def _width_for(self, column: Column) -> int:
        """From a sample that has the newest row, and with room for what may be typed later."""
        project = self._document.project
        flights = len(project.problem.flights)
        sample = range(flights - 1, -1, -(flights // SAMPLE_ROWS + 1))
        title = self.flights.headerData(self._columns.index(column), Qt.Orientation.Horizontal)
        texts = {title, TYPICAL.get(column.key, "")}
        if column is DESK:
            texts.add(max((desk.name for desk in project.problem.desks), key=len))
        texts.update(column.text(project, place) for place in sample)
        measure = self.fontMetrics().horizontalAdvance
        mark = measure("⚠ ") if column.key == "name" else 0
        return min(max(map(measure, texts)) + mark + 14, WIDEST)
