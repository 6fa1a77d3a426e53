"""Paints the line between the past, which is dimmed, and the rest of the day."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from flightdesk_gui.chart.drawing import CENTRE, SMOOTH, Marks, ink, rounded, typeset, write
from flightdesk_gui.chart.frame import AXIS, HEADER, Frame
from flightdesk_gui.chart.paint_bars import BarPainter
from flightdesk_gui.chart.paint_hours import paint_headings

VEIL = 135  # of 255
REACH = 3  # pixels beside the line that still take hold of it


def handle_of(frame: Frame, now: int) -> QRectF:
    """It stays in sight when the line is not."""
    width = typeset(_caption(frame, now), 11, True).width + 14
    left = min(max(frame.x(now) - width / 2, HEADER), frame.width - width)
    return QRectF(round(left), 3, width, AXIS - 5)


def is_on_now(frame: Frame, now: int, point: QPointF) -> bool:
    """A flight under the line is still there to be dragged."""
    if handle_of(frame, now).adjusted(0, -3, 0, 2).contains(point):
        return True
    near = point.x() >= HEADER and abs(frame.x(now) - point.x()) <= REACH
    return near and frame.hit(point).part != "flight"


def paint_now(painter: QPainter, frame: Frame, now: int) -> None:
    colours, x = frame.scene.colours, round(frame.x(now))
    if x >= HEADER:
        veil = QColor(colours.surface)
        veil.setAlpha(VEIL)
        painter.fillRect(HEADER, AXIS, x - HEADER, frame.height - AXIS, veil)
        painter.save()
        painter.setClipRect(frame.body.intersected(QRectF(0, 0, x, frame.height)))
        bars = BarPainter(painter, frame, Marks())
        for row in frame.rows:
            bars.name_again(row, now)
        paint_headings(painter, frame)
        painter.restore()
        painter.fillRect(x - 1, AXIS - 2, 2, frame.height, ink(colours.text))
    handle = handle_of(frame, now)
    painter.setRenderHint(SMOOTH)
    rounded(painter, handle, colours.text)
    write(painter, handle, _caption(frame, now), colours.surface, 11, CENTRE, bold=True)


def _caption(frame: Frame, now: int) -> str:
    return f"◂ Now {frame.scene.clock.format(now)} ▸"
