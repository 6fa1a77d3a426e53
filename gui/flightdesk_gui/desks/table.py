"""The desk table, with the columns of the workload or those of the staff."""

from PySide6.QtCore import QEvent, QSortFilterProxyModel, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QHeaderView, QStyledItemDelegate, QStyleOptionViewItem, QTableView

from flightdesk_gui.desks.columns import HEADERS, TYPED, Column, shown_text
from flightdesk_gui.desks.model import ORDER, DeskModel
from flightdesk_gui.desks.peak_bars import PeakBars
from flightdesk_gui.editing.editor import Editor
from flightdesk_gui.editing.preview import MovePreview
from flightdesk_gui.flights.table import KeepTyping, Select
from flightdesk_gui.widgets import Index, plain_table

Key = QKeySequence.StandardKey
OWN_KEYS = (Key.Copy, Key.Paste, Key.Delete, Key.SelectAll)
FRAME_MS = 30
WIDEST = 160
WIDEST_BESIDE_BARS = 105
ROOM_FOR = {
    Column.DISPATCHER: "Add a name… and more",
    Column.OPENS: "00:00",
    Column.HANDS_TO: "Afternoon 0",
    Column.TAGS: "ETOPS",
    Column.AIRPORTS: "00: XXX XXX XXX",
    Column.PEAK: "00000000",
}
LEFT_TO_RIGHT = (
    *TYPED[:4],
    *(Column.ZULU, *TYPED[4:], Column.HOURS),
    *(Column.PEAK, Column.FLIGHTS, Column.WORK, Column.RELEASES, Column.AIRBORNE),
    Column.AIRPORTS,
)


class _FirstInSight(QStyledItemDelegate):
    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        super().initStyleOption(option, index)
        option.textElideMode = Qt.TextElideMode.ElideRight


class DeskTable(QTableView):
    commanded = Signal(object)
    """A standard key that means the desks here, and the flights in the rest of the window."""

    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor, self._document = editor, editor.document
        self._preview: MovePreview | None = None
        self._staff = self._choosing = False
        self._fitted: object = None
        self._next_frame = QTimer(self, singleShot=True, interval=FRAME_MS)
        self._next_frame.timeout.connect(self._draw_preview)
        self.desks = DeskModel(editor.document)
        self._sorted = QSortFilterProxyModel(self)
        self._sorted.setSourceModel(self.desks)
        self._sorted.setSortRole(ORDER)
        self.setModel(self._sorted)
        self._bars = PeakBars(editor, self._sorted)
        self.setItemDelegate(KeepTyping(self))
        self.setItemDelegateForColumn(Column.PEAK, self._bars)
        self.setItemDelegateForColumn(Column.AIRPORTS, _FirstInSight(self))
        self.setProperty("role", "cells")
        plain_table(self, "Desks")
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # names tend to differ at the end
        header = self.horizontalHeader()
        for place, column in enumerate(LEFT_TO_RIGHT):
            header.moveSection(header.visualIndex(column), place)
        self.selectionModel().selectionChanged.connect(self._share_choice)
        editor.desk_chosen.connect(self._follow_choice)
        editor.document.changed.connect(self._fit_columns)
        self._fit_columns()

    def show_staff(self, staff: bool) -> None:
        self._staff = staff
        self._sorted.setDynamicSortFilter(not staff)  # a row stays put while it is typed in
        self._fit_columns()

    def whole_width(self) -> int:
        """At which no column is out of sight."""
        widths = map(self._width_for, self._columns())
        return sum(widths) + self.verticalScrollBar().sizeHint().width()

    def places(self, first_row: int = 0) -> list[int]:
        """The desks as they are listed."""
        rows = range(max(first_row, 0), self._sorted.rowCount())
        return [self._sorted.mapToSource(self._sorted.index(row, 0)).row() for row in rows]

    def selected(self) -> list[int]:
        rows = {index.row() for index in self.selectedIndexes()}
        return [place for row, place in enumerate(self.places()) if row in rows]

    def current_column(self) -> Column | None:
        index = self.currentIndex()
        return Column(index.column()) if index.isValid() and self.selectedIndexes() else None

    def reveal(self, place: int) -> None:
        self.scrollTo(self._sorted.mapFromSource(self.desks.index(place, Column.NAME)))

    def edit_name(self) -> None:
        self.setFocus()
        self.setCurrentIndex(name := self.currentIndex().siblingAtColumn(Column.NAME))
        self.edit(name)

    def event(self, event: QEvent) -> bool:
        is_offer = event.type() == QEvent.Type.ShortcutOverride
        if is_offer and isinstance(event, QKeyEvent) and any(map(event.matches, OWN_KEYS)):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if key := next(filter(event.matches, OWN_KEYS[:3]), None):
            self.commanded.emit(key)
        else:
            super().keyPressEvent(event)

    def show_preview(self, preview: MovePreview | None) -> None:
        """A frame after the chart, which is where the manager is looking."""
        self._preview = preview
        if preview and not self._bars.preview:
            self._next_frame.start()
        else:
            self._draw_preview()

    def _draw_preview(self) -> None:
        self._bars.preview = self._preview
        self._bars.measure()
        self._repaint_bars()

    def _repaint_bars(self) -> None:
        left, width = self.columnViewportPosition(Column.PEAK), self.columnWidth(Column.PEAK)
        self.viewport().update(left, 0, width, self.height())

    def _columns(self) -> list[Column]:
        """Beside the bars there is room for the dispatcher or the hours, but not for both."""
        project = self._document.project
        if self._staff:
            zulu = [Column.ZULU] * bool(project.office_clock.zone)
            routed = project.has_plan and any(flight.airports for flight in project.flights)
            return [*TYPED, *zulu, *[Column.AIRPORTS] * routed]
        third = Column.HOURS if project.problem.has_hours else Column.WORK
        if any(desk.dispatcher for desk in project.problem.desks):
            third = Column.DISPATCHER
        if project.problem.loads.workload:
            third = Column.FLIGHTS if third != Column.DISPATCHER else third
            return [Column.NAME, third, Column.PEAK, Column.RELEASES, Column.AIRBORNE]
        return [Column.NAME, third, Column.PEAK, Column.FLIGHTS]

    def _fit_columns(self) -> None:
        if self._bars.measure():
            self._repaint_bars()
        project, shown = self._document.project, self._columns()
        fitted = project.problem.desks, project.office_clock, shown
        if fitted == self._fitted:
            return
        self._fitted, header, modes = fitted, self.horizontalHeader(), QHeaderView.ResizeMode
        elastic = shown[-1] if Column.AIRPORTS in shown else Column.DISPATCHER
        for column in Column:
            stretch = column == (elastic if self._staff else Column.PEAK)
            self.setColumnHidden(column, column not in shown)
            header.setSectionResizeMode(column, modes.Stretch if stretch else modes.Interactive)
            if column in shown and not stretch:
                self.setColumnWidth(column, self._width_for(column))

    def _width_for(self, column: Column) -> int:
        project, figures = self._document.project, self._document.figures
        texts = {HEADERS[column][0], ROOM_FOR.get(column, "")}
        if column in (*TYPED, Column.ZULU, Column.HOURS):
            texts.update(shown_text(project, *desk, column) for desk in enumerate(figures.desks))
        longest = max(texts, key=len)
        width = self.fontMetrics().horizontalAdvance("⚠ " * (column == Column.NAME) + longest) + 14
        cramped = not self._staff and column != Column.HOURS and project.problem.has_hours
        return min(width, WIDEST_BESIDE_BARS if cramped else WIDEST)

    def _share_choice(self) -> None:
        if chosen := self.selected():
            self._choosing = True
            self._editor.choose_desk(
                self._editor.desk if self._editor.desk in chosen else chosen[0]
            )
            self._choosing = False

    def _follow_choice(self) -> None:
        if self._choosing:
            return
        if (desk := self._editor.desk) is None:
            self.clearSelection()
        else:
            index = self._sorted.mapFromSource(self.desks.index(desk, Column.NAME))
            self.selectionModel().setCurrentIndex(index, Select.ClearAndSelect | Select.Rows)
