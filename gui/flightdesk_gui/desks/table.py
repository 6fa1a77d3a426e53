"""The desk table. During a drag its bars show what each peak would become."""

from PySide6.QtCore import QPoint, QRectF, QSortFilterProxyModel, Qt, QTimer
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import (
    QHeaderView,
    QStyle,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
)

from flightdesk_gui import theme
from flightdesk_gui.chart.drawing import RIGHT, metrics, rounded, write
from flightdesk_gui.desks.model import FLIGHTS, HEADERS, NAME, ORDER, PEAK, WORK, DeskModel
from flightdesk_gui.editing.editor import Editor
from flightdesk_gui.editing.preview import MovePreview
from flightdesk_gui.widgets import Index, plain_table

BAR_HEIGHT = 10
FRAME_MS = 30
WIDEST_NAME = 150


class DeskTable(QTableView):
    def __init__(self, editor: Editor) -> None:
        super().__init__()
        self._editor = editor
        self._preview: MovePreview | None = None
        self._next_frame = QTimer(self, singleShot=True, interval=FRAME_MS)
        self._next_frame.timeout.connect(self._draw_preview)
        self._sorted = QSortFilterProxyModel(self)
        self._sorted.setSourceModel(DeskModel(editor))
        self._sorted.setSortRole(ORDER)
        self.setModel(self._sorted)
        self._bars = PeakBars(editor, self._sorted)
        self.setItemDelegateForColumn(PEAK, self._bars)
        plain_table(self, "Desks")
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # names tend to differ at the end
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.horizontalHeader().setSectionResizeMode(PEAK, QHeaderView.ResizeMode.Stretch)
        self.selectionModel().selectionChanged.connect(self._share_choice)
        self.customContextMenuRequested.connect(self._show_menu)
        editor.desk_chosen.connect(self._follow_choice)
        editor.document.changed.connect(self._fit_columns)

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
        left, width = self.columnViewportPosition(PEAK), self.columnWidth(PEAK)
        self.viewport().update(left, 0, width, self.height())

    def _fit_columns(self) -> None:
        measure = self.fontMetrics().horizontalAdvance
        longest = max((desk.name for desk in self._editor.document.problem.desks), key=len)
        self.setColumnWidth(NAME, min(measure(f"⚠ {longest}") + 14, WIDEST_NAME))
        for column in (FLIGHTS, WORK):
            self.setColumnWidth(column, measure(HEADERS[column][0]) + 14)
        if self._bars.measure():
            self._repaint_bars()

    def _share_choice(self) -> None:
        for index in self.selectionModel().selectedRows():
            self._editor.choose_desk(self._sorted.mapToSource(index).row())

    def _follow_choice(self) -> None:
        if (desk := self._editor.desk) is None:
            self.clearSelection()
        else:
            self.setCurrentIndex(
                self._sorted.mapFromSource(self._sorted.sourceModel().index(desk, 0))
            )

    def _show_menu(self, at: QPoint) -> None:
        self._editor.show_desk_menu(self.viewport().mapToGlobal(at))


class PeakBars(QStyledItemDelegate):
    def __init__(self, editor: Editor, rows: QSortFilterProxyModel) -> None:
        super().__init__(rows)
        self._document, self._rows = editor.document, rows
        self.preview: MovePreview | None = None
        self._longest = self._number_width = 1.0

    def measure(self) -> bool:
        """The scale that the bars share, and the room that their numbers need. True if new."""
        before = (self._longest, self._number_width)
        peaks = [desk.peak for desk in self._document.figures.desks]
        if self.preview:
            peaks.append(self.preview.highest_peak)
        self._longest = max(peaks) or 1
        self._number_width = (
            metrics(12).horizontalAdvance("0" * max(len(f"{p:,}") for p in peaks)) + 8
        )
        return before != (self._longest, self._number_width)

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        colours, desk = theme.colours(), self._rows.mapToSource(index).row()
        now = peak = self._document.figures.desks[desk].peak
        ink, added = colours.text, theme.blend(colours.surface, colours.accent, 0.35).name()
        if self.preview:
            outcome = self.preview.outcome(desk)
            peak = outcome.peak
            if outcome.broken or desk == self.preview.best:
                ink = added = colours.bad if outcome.broken else colours.good
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, QColor(colours.accent_soft))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        cell = QRectF(option.rect).adjusted(3, 0, -3, 0)
        write(painter, cell, f"{peak:,}", ink, 12, RIGHT)
        room, top = cell.width() - self._number_width, cell.center().y() - BAR_HEIGHT / 2
        kept = theme.blend(colours.surface, colours.accent, 0.72)
        growth = peak if peak > now else 0
        for level, fill in ((self._longest, colours.grid), (growth, added), (min(now, peak), kept)):
            if width := room * min(level / self._longest, 1):
                rounded(painter, QRectF(cell.left(), top, width, BAR_HEIGHT), fill)
        painter.restore()
