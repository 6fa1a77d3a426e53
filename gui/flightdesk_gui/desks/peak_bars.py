"""A bar for each desk's peak. During a drag it shows what the peak would become."""

from PySide6.QtCore import QRectF, QSortFilterProxyModel
from PySide6.QtGui import QColor, QPainter
from PySide6.QtWidgets import QStyle, QStyledItemDelegate, QStyleOptionViewItem

from flightdesk_gui import theme
from flightdesk_gui.chart.drawing import RIGHT, metrics, rounded, write
from flightdesk_gui.editing.editor import Editor
from flightdesk_gui.editing.preview import MovePreview
from flightdesk_gui.widgets import Index

BAR_HEIGHT = 10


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
            now, peak = outcome.peak_before, outcome.peak
            if outcome.broken or desk == self.preview.best:
                ink = added = colours.bad if outcome.broken else colours.good
        kept = theme.blend(colours.surface, colours.accent, 0.72).name()
        if (alert := self._document.project.alert_level) is not None and peak > alert:
            ink, added = colours.bad, theme.blend(colours.surface, colours.alert, 0.55).name()
            kept = colours.alert if now > alert else kept
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, QColor(colours.accent_soft))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        cell = QRectF(option.rect).adjusted(3, 0, -3, 0)
        write(painter, cell, f"{peak:,}", ink, 12, RIGHT)
        room, top = cell.width() - self._number_width, cell.center().y() - BAR_HEIGHT / 2
        growth = peak if peak > now else 0
        for level, fill in ((self._longest, colours.grid), (growth, added), (min(now, peak), kept)):
            if width := room * min(level / self._longest, 1):
                rounded(painter, QRectF(cell.left(), top, width, BAR_HEIGHT), fill)
        painter.restore()
