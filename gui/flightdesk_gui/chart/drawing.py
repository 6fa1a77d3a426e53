"""What the chart's painters share."""

from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter, QPen, QPolygonF, QStaticText

from flightdesk.editing.preview import MovePreview

LEFT, CENTRE, RIGHT = 0.0, 0.5, 1.0
SMOOTH = QPainter.RenderHint.Antialiasing


class Line(NamedTuple):
    text: QStaticText
    width: float
    height: float


@dataclass(frozen=True)
class Marks:
    """The selection and drag state to paint over the chart. An exported chart has none."""

    selection: frozenset[int] = frozenset()
    desk: int | None = None
    probe: tuple[int, int] | None = None
    """The desk and minute whose flights are shown."""
    preview: MovePreview | None = None
    target: int | None = None
    """The desk under the drag."""
    best: int | None = None
    """The best desk for the drag, once all have been tried."""


@cache
def font(pixels: int, bold: bool = False) -> QFont:
    made = QFont()
    made.setPixelSize(pixels)
    made.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return made


@cache
def metrics(pixels: int, bold: bool = False) -> QFontMetricsF:
    return QFontMetricsF(font(pixels, bold))


@cache
def ink(colour: str) -> QColor:
    return QColor(colour)


@lru_cache(maxsize=8192)
def typeset(text: str, pixels: int, bold: bool = False) -> Line:
    """Lay out a line of text. Cached, because that costs more than drawing it."""
    text, measure = text.replace("\n", " "), metrics(pixels, bold)
    static = QStaticText(text)
    static.setTextFormat(Qt.TextFormat.PlainText)
    return Line(static, measure.horizontalAdvance(text), measure.height())


def pen(colour: QColor | str, width: float = 1, dashed: bool = False) -> QPen:
    return QPen(QColor(colour), width, Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine)


def write(
    painter: QPainter,
    box: QRectF,
    text: str,
    colour: str,
    pixels: int = 11,
    align: float = LEFT,
    bold: bool = False,
) -> float:
    """Draw one line of text, elided to fit the box, and return its width."""
    x, y, room, height = box.x(), box.y(), box.width(), box.height()
    line = typeset(text, pixels, bold)
    if line.width > room:
        short = metrics(pixels, bold).elidedText(text, Qt.TextElideMode.ElideRight, room)
        line = typeset(short, pixels, bold)
    painter.setFont(font(pixels, bold))
    painter.setPen(ink(colour))
    left, top = x + (room - line.width) * align, y + (height - line.height) / 2
    painter.drawStaticText(QPointF(round(left), round(top)), line.text)
    return line.width


def write_name(
    painter: QPainter, box: QRectF, name: str, colour: str, pixels: int, bold: bool = False
) -> None:
    """Draw a name, elided in the middle, since desks' names tend to differ at the end."""
    if typeset(name, pixels, bold).width > box.width():
        name = metrics(pixels, bold).elidedText(name, Qt.TextElideMode.ElideMiddle, box.width())
    write(painter, box, name, colour, pixels, bold=bold)


def rounded(
    painter: QPainter, box: QRectF, fill: QColor | str | None, outline: QPen | None = None
) -> None:
    painter.setPen(outline or Qt.PenStyle.NoPen)
    painter.setBrush(Qt.BrushStyle.NoBrush if fill is None else QColor(fill))
    radius = min(box.height() / 4, 4)
    painter.drawRoundedRect(box, radius, radius)


def warning_sign(painter: QPainter, at: QPointF, size: float, fill: str, mark: str) -> None:
    """Draw a warning triangle, so that a warning does not depend on seeing red."""
    half = size / 2
    corners = (QPointF(0, -half), QPointF(half * 1.1, half), QPointF(-half * 1.1, half))
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(fill))
    painter.drawPolygon(QPolygonF([at + corner for corner in corners]))
    painter.setPen(pen(mark, size / 8))
    painter.drawLine(at + QPointF(0, -half * 0.25), at + QPointF(0, half * 0.25))
    painter.drawPoint(at + QPointF(0, half * 0.68))
