"""Paints what desks' hours add to the rows: closed hours, turns' headings, and handovers' paths."""

from itertools import pairwise

from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QPainter

from flightdesk.model.plan import NO_DESK
from flightdesk_gui.chart.drawing import LEFT, RIGHT, Marks, ink, pen, typeset, write
from flightdesk_gui.chart.frame import HEADER, Frame
from flightdesk_gui.chart.rows import TURN_BAND, Row
from flightdesk_gui.editing.pieces import pieces_of

MOST_TRACED = 12  # selected flights


def paint_closed_hours(painter: QPainter, frame: Frame, row: Row) -> None:
    if row.desk == NO_DESK:
        return
    scene = frame.scene
    before, after = _closed(frame, row)
    for box in (before, after):
        if box.width() > 0:
            painter.fillRect(box, ink(scene.colours.closed))


def paint_strip_caption(painter: QPainter, frame: Frame, row: Row) -> None:
    """A strip's header has one line, so the dispatcher and hours stand in its closed hours."""
    scene = frame.scene
    if not row.is_strip or row.height < 11:
        return
    zulu = "" if scene.headings else scene.zulu_hours(row.desk)
    text = "  ·  ".join(filter(None, (*scene.duty_of(row.desk), zulu)))
    before, after = (box.adjusted(6, 0, -6, 0) for box in _closed(frame, row))
    for box, align in ((before, RIGHT), (after, LEFT)):
        if typeset(text, 10).width <= box.width():
            write(painter, box, text, scene.colours.muted, 10, align)
            return


def paint_headings(painter: QPainter, frame: Frame) -> None:
    scene, colours = frame.scene, frame.scene.colours
    for heading in scene.headings:
        box = QRectF(0, frame.y(heading.top), frame.width, TURN_BAND)
        if box.bottom() > frame.head and box.top() < frame.height:
            painter.fillRect(box, ink(colours.border))
            title, remarks = scene.describe_turn(heading.desks)
            box.adjust(7, 0, -7, 0)
            box.setLeft(box.left() + write(painter, box, title, colours.text, 12, bold=True) + 14)
            write(painter, box, "  ·  ".join(remarks), colours.text)


def paint_handover_paths(painter: QPainter, frame: Frame, marks: Marks) -> None:
    """A line from each piece of a selected flight to the next, which may be out of sight."""
    if marks.preview or len(marks.selection) > MOST_TRACED:
        return
    painter.setPen(pen(frame.scene.colours.text, 1.2, dashed=True))
    for flight in marks.selection:
        for given, taken in pairwise(map(frame.box_of, pieces_of(frame.scene.project, flight))):
            ends = (given.bottom(), taken.top())
            if taken.top() < given.top():
                ends = (given.top(), taken.bottom())
            first, last = (min(max(y, 0), frame.height) for y in ends)
            painter.drawLine(QLineF(taken.left(), first, taken.left(), last))


def _closed(frame: Frame, row: Row) -> tuple[QRectF, QRectF]:
    """What is in sight of the time before a desk opens, and after it closes."""
    span, top = frame.scene.problem.desks[row.desk].span, frame.y(row.top)
    opens, closes = (round(min(max(frame.x(minute), HEADER), frame.width)) for minute in span)
    return (
        QRectF(HEADER, top, opens - HEADER, row.height),
        QRectF(closes, top, frame.width - closes, row.height),
    )
