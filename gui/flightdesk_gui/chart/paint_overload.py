"""Paints the minutes in which a workload is above the alert level."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QTransform

from flightdesk_gui.chart.drawing import ink
from flightdesk_gui.chart.on_duty import Stretch


def paint_overload(
    painter: QPainter, placed: QTransform, stretches: list[Stretch], colour: str
) -> None:
    """Down to the floor and at least a pixel wide, or a small excess would not be seen."""
    for start, end, level in stretches:
        box = placed.mapRect(QRectF(start, 0, end - start, level))
        painter.fillRect(box.toAlignedRect(), ink(colour))
