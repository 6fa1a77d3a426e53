"""Bars drawn in a table's column, so that they line up with their rows however many there are."""

from dataclasses import dataclass
from typing import NamedTuple

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen
from PySide6.QtWidgets import QStyledItemDelegate, QStyleOptionViewItem

from flightdesk_gui.theme import blend, colours
from flightdesk_gui.widgets import Index


class CellBar(NamedTuple):
    """A bar in a table cell. `start` and `end` are fractions of the column's width."""

    start: float
    end: float
    strength: float
    """The share of accent colour in the bar's fill, from 0 to 1."""


@dataclass(frozen=True)
class CellBars:
    bars: tuple[CellBar, ...]
    """Later ones are drawn over earlier ones."""
    limit: float | None = None


def bar_colour(strength: float) -> QColor:
    return blend(colours().surface, colours().accent, strength)


class BarsDelegate(QStyledItemDelegate):
    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        drawing: CellBars | None = index.data(Qt.ItemDataRole.UserRole)
        if drawing is None:
            return
        area = QRectF(option.rect).adjusted(10, 7, -10, -7)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        for start, end, strength in drawing.bars:
            left, width = area.left() + start * area.width(), (end - start) * area.width()
            painter.setBrush(bar_colour(strength))
            painter.drawRoundedRect(QRectF(left, area.top(), width - 1, area.height()), 2, 2)
        if drawing.limit is not None:
            x = area.left() + drawing.limit * area.width()
            painter.setPen(QPen(QColor(colours().bad), 1.5, c=Qt.PenCapStyle.FlatCap))
            painter.drawLine(QLineF(x, option.rect.top(), x, option.rect.bottom() + 1))
        painter.restore()
