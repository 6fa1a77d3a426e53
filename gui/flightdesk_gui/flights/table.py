"""The flight table: the document's flights, filtered, sorted and selected."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import Any

from PySide6.QtCore import (
    QAbstractTableModel,
    QItemSelection,
    QItemSelectionModel,
    QModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QFocusEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QLineEdit,
    QStyledItemDelegate,
    QTableView,
    QWidget,
)

from flightdesk.model.errors import InputError
from flightdesk.model.plan import NO_DESK
from flightdesk.project import Project
from flightdesk_gui import theme
from flightdesk_gui.document import Document
from flightdesk_gui.flights.columns import DESK, TAKERS, FlightColumn, columns_of, with_cells
from flightdesk_gui.widgets import Index, Role, plain_table, runs, tip

ON_THE_CHART = frozenset({"name", "departure", "arrival", "desk", "origin", "destination"})

ANSWERED = frozenset({Role.DisplayRole, Role.EditRole, Role.ToolTipRole, Role.ForegroundRole})
ZULU_COLUMNS = ("departure", "arrival", "expected departure", "expected arrival")
FEW = 50  # rows, which are cheaper to paint again one by one
FILTERS = {
    "all": "All flights",
    "selected": "Selected",
    "waiting": "No desk",
    "broken": "Breaking a rule",
    "pinned": "Pinned",
}
READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
FLAGS = READ_ONLY | Qt.ItemFlag.ItemIsEditable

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


class FlightTable(QTableView):
    focused = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._syncing = self._refused = False
        self._fitted = document.problem
        self._widths: dict[int, int] = {}
        self._columns: tuple[FlightColumn, ...] = ()
        self.flights = FlightModel(document)
        self.setModel(self.flights)
        self.setItemDelegate(KeepTyping(self))
        self.setProperty("role", "cells")
        plain_table(self, "Flights")
        # With the table's own selection model, the header would scan every selected row.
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
        """The width at which "Taken over by" is in sight; 0 where there is no such column."""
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
        """Keep Tab in a refused cell, or moving on would wipe the reason before it is read."""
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
        """Widen columns whose text is longer than ever. Until then, a width set by hand stays."""
        self._fitted, self._columns = self._document.problem, self.flights.columns
        for number, column in enumerate(self.flights.columns):
            if (width := self._width_for(column)) > self._widths.get(number, 0):
                self._widths[number] = width
                self.setColumnWidth(number, width)

    def _width_for(self, column: FlightColumn) -> int:
        """A column's width, from a sample that has the newest row, with room for later typing."""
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


class KeepTyping(QStyledItemDelegate):
    """A delegate that keeps what is being typed when the model changes, as during a solve."""

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if not (isinstance(editor, QLineEdit) and editor.isModified()):
            super().setEditorData(editor, index)


class FlightModel(QAbstractTableModel):
    """The document's flights as rows, filtered and sorted."""

    refused = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self.places: list[int] = []
        """The index of each row's flight."""
        self.found_elsewhere = False
        """Whether the rows were found only in columns that are out of sight."""
        self._text = ""
        self._on_show: Collection[str] = ()
        self._only = "all"
        self._sorting = (-1, Qt.SortOrder.AscendingOrder)
        self._broken: dict[int, list[str]] = {}
        self._typing = False
        self._project = document.project
        self.columns = columns_of(document.project)
        self._follow()
        document.changed.connect(self._follow)

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.places)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        is_derived = index.isValid() and self.columns[index.column()].derive
        return READ_ONLY if is_derived or self._document.is_read_only else FLAGS

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical or section >= len(self.columns):
            return None
        column = self.columns[section]
        if role == Role.ToolTipRole:
            return tip(column.meaning)
        beside_local = column.key in ZULU_COLUMNS and self._project.office_clock.zone
        return column.title + " Z" * bool(beside_local) if role == Role.DisplayRole else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in ANSWERED:
            return None
        if role in (Role.DisplayRole, Role.EditRole):
            place, column = self.places[index.row()], self.columns[index.column()]
            text = column.text(self._document.project, place)
            if role == Role.DisplayRole and column is DESK:
                return text + " ·pin" * (place in self._document.problem.pins) or "–"
            warned = role == Role.DisplayRole and not index.column() and place in self._broken
            return f"⚠ {text}" if warned else text
        if role == Role.ForegroundRole and self.places[index.row()] in self._broken:
            return QColor(theme.colours().bad)
        if role == Role.ToolTipRole:
            broken = self._broken.get(self.places[index.row()], ())
            return tip(self.data(index, Role.EditRole), *broken)
        return None

    def setData(self, index: Index, value: Any, _role: int = Role.EditRole) -> bool:
        place, column = self.places[index.row()], self.columns[index.column()]
        document = self._document
        self._typing = True
        try:
            edited = with_cells(document.project, [(place, column, str(value))])
            document.change(f"Edit {document.problem.flights[place].name}", edited)
        except InputError as error:
            self.refused.emit(str(error))
            return False
        finally:
            self._typing = False
        return True

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self._sorting = (column, order)
        self._follow()

    def filter(self, text: str, only: str, on_show: Collection[str]) -> None:
        """List only the flights that match `text` and `only`, a key of FILTERS.

        The text is looked for in the columns `on_show` and those on the chart, and in the others
        only if that finds nothing.
        """
        self._text, self._only, self._on_show = text.strip(), only, ON_THE_CHART.union(on_show)
        self._follow()

    def _follow(self) -> None:
        before, was_broken, now = self._project, self._broken, self._document.project
        self._project, self._broken = now, defaultdict(list)
        for desk in self._document.figures.desks:
            for violation in desk.violations:
                for flight in violation.flights:
                    self._broken[flight].append(violation.message)
        only_moved = before.problem is now.problem and before.office_zone == now.office_zone
        only_moved &= bool(before.plan.takeovers) == bool(now.plan.takeovers)
        if not self._typing:  # a row stays in its place while it is being typed in
            columns = self.columns if only_moved else columns_of(now)
            places = self._arranged(columns)
            if (columns, places) != (self.columns, self.places):
                self.beginResetModel()
                self.columns, self.places = columns, places
                self.endResetModel()
                return
        stretches = [(0, len(self.places) - 1)] if self.places else []
        if only_moved:
            pairs = enumerate(zip(before.plan.desk_of, now.plan.desk_of, strict=True))
            touched = {f for f, (a, b) in pairs if a != b} | was_broken.keys() ^ self._broken.keys()
            touched |= {f for f, _ in before.plan.takeovers.items() ^ now.plan.takeovers.items()}
            if len(touched) <= FEW:
                stretches = list(runs(row for row, f in enumerate(self.places) if f in touched))
        for first, last in stretches:
            self.dataChanged.emit(self.index(first, 0), self.index(last, len(self.columns) - 1))

    def _arranged(self, columns: tuple[FlightColumn, ...]) -> list[int]:
        project, (by, order) = self._document.project, self._sorting
        places, self.found_elsewhere = self._chosen(), False
        if self._text:
            seen = _find(
                project, self._text, places, [c for c in columns if c.key in self._on_show]
            )
            places = seen or _find(project, self._text, places, columns)
            self.found_elsewhere = bool(places and not seen)
        if 0 <= by < len(columns):
            descending = order == Qt.SortOrder.DescendingOrder
            places.sort(key=lambda place: columns[by].order(project, place), reverse=descending)
        return places

    def _chosen(self) -> list[int]:
        document = self._document
        desk_of = document.project.plan.desk_of
        match self._only:
            case "selected":
                return sorted(document.selection)
            case "waiting":
                return [place for place, desk in enumerate(desk_of) if desk == NO_DESK]
            case "broken":
                return sorted(self._broken)
            case "pinned":
                return sorted(document.problem.pins)
        return list(range(len(desk_of)))


def _find(
    project: Project, text: str, places: list[int], columns: Sequence[FlightColumn]
) -> list[int]:
    """The flights that have every word in one of the columns."""
    names = [" ".join(desk.name.casefold().split()) for desk in project.problem.desks]
    desk, words = _split_off_desk(text.casefold().split(), names)
    if desk:
        wanted = names.index(desk) if desk in names else None
        places = [place for place in places if project.plan.desk_of[place] == wanted]
    for word in words:
        places = [p for p in places if any(_holds(c, c.text(project, p), word) for c in columns)]
    return places


def _split_off_desk(words: list[str], names: Collection[str]) -> tuple[str, list[str]]:
    """Take a desk's name out of the search words, and return it (or '') with the other words.

    'Desk 5' is one name: it must match neither Desk 55, nor any flight with a desk and a 5.
    """
    stems = {name.rpartition(" ")[0] for name in names if name[-1:].isdigit()}
    for length in range(len(words), 1, -1):
        for first in range(len(words) - length + 1):
            *stem, last = phrase = words[first : first + length]
            if " ".join(phrase) in names or (last.isdigit() and " ".join(stem) in stems):
                return " ".join(phrase), words[:first] + words[first + length :]
    return "", words


def _holds(column: FlightColumn, cell: str, word: str) -> bool:
    """Whether a cell matches a word: anywhere in a flight's name, else at a word's start."""
    cell = cell.casefold()
    if word not in cell:
        return False
    if column.key == "name" or word[0] in "+-":
        return True
    return f" {word}" in f" {cell}" or (":" in word and cell.startswith(f"0{word}"))
