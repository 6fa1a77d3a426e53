"""Paints the strip above the rows: the workload for each person on duty, and the busiest desk."""

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QTransform

from flightdesk_gui.chart.drawing import CENTRE, SMOOTH, ink, pen, rounded, typeset, write
from flightdesk_gui.chart.frame import AXIS, CHEVRON, HEADER, Frame
from flightdesk_gui.chart.on_duty import OnDuty, format_share
from flightdesk_gui.chart.paint_overload import paint_overload
from flightdesk_gui.theme import blend

CREWS = 13  # pixels below the curves, for the number on duty


def paint_on_duty(painter: QPainter, frame: Frame, duty: OnDuty) -> None:
    box = QRectF(HEADER, AXIS, frame.width - HEADER, frame.head - AXIS - 1)
    painter.save()
    painter.fillRect(0, frame.head - 1, frame.width, 1, ink(frame.scene.colours.muted))
    _key(painter, frame, box)
    painter.setClipRect(box)
    plot = box.adjusted(0, 3, 0, -CREWS)
    _curves(painter, frame, duty, plot)
    _crews(painter, frame, duty, QRectF(box.left(), plot.bottom(), box.width(), CREWS))
    _gaps(painter, frame, duty, box)
    painter.restore()


def _key(painter: QPainter, frame: Frame, box: QRectF) -> None:
    colours = frame.scene.colours
    line = QRectF(CHEVRON, box.top() + 2, HEADER - CHEVRON - 4, 15)
    painter.fillRect(QRectF(7, line.top() + 3, 10, 10), blend(colours.surface, colours.accent, 0.5))
    write(painter, line, "Workload a person", colours.text, bold=True)
    if frame.scene.has_plan:
        painter.fillRect(QRectF(7, line.top() + 22, 10, 1), ink(colours.text))
        write(painter, line.translated(0, 15), "Busiest desk", colours.muted)
    line.moveBottom(box.bottom())
    write(painter, line, "People on duty", colours.muted)


def _curves(painter: QPainter, frame: Frame, duty: OnDuty, plot: QRectF) -> None:
    scene, colours = frame.scene, frame.scene.colours
    most = float(duty.each.max())
    rise = plot.height() / max(most, scene.ceiling)
    placed = QTransform(frame.scale, 0, 0, -rise, frame.x(0), plot.bottom())
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(blend(colours.surface, colours.accent, 0.5))
    painter.drawPolygon(placed.map(duty.outline_of_each))
    paint_overload(painter, placed, duty.above(duty.each, scene.alert), colours.alert)
    if scene.has_plan:
        painter.setPen(pen(blend(colours.surface, colours.text, 0.75)))
        painter.drawPolyline(placed.map(scene.busiest_outline))
        painter.setPen(pen(colours.alert, 2))
        for start, end, level in scene.busiest_overload:
            painter.drawLine(placed.map(QLineF(start, level, end, level)))
    if most:
        text = f"{format_share(most)} each at {scene.clock.format(duty.hardest)}"
        at = placed.map(QPointF(duty.hardest, most))
        badge = QRectF(0, max(at.y() - 15, plot.top()), typeset(text, 10, True).width + 10, 14)
        fits_before = at.x() - 5 - badge.width() > plot.left()
        badge.moveLeft(at.x() - 5 - badge.width() if fits_before else at.x() + 5)
        if plot.left() <= at.x() <= plot.right():
            painter.setRenderHint(SMOOTH)
            rounded(painter, badge, colours.bad if most > scene.alert else colours.accent)
            write(painter, badge, text, colours.on_accent, 10, CENTRE, bold=True)
            painter.setRenderHint(SMOOTH, False)


def _crews(painter: QPainter, frame: Frame, duty: OnDuty, line: QRectF) -> None:
    colours = frame.scene.colours
    for start, end, people in duty.crews:
        box = _between(frame, start, end, line).adjusted(1, 1, 0, 0)
        if people and box.width() > 0:
            painter.fillRect(box, ink(colours.grid))
            if typeset(text := f"{people:,.0f}", 10).width <= box.width():
                write(painter, box, text, colours.text, 10, CENTRE)


def _gaps(painter: QPainter, frame: Frame, duty: OnDuty, strip: QRectF) -> None:
    colours, text = frame.scene.colours, "Nobody on duty"
    for start, end in duty.gaps:
        if (box := _between(frame, start, end, strip)).width() > 0:
            painter.fillRect(box, ink(colours.bad_soft))
            painter.fillRect(box.adjusted(0, box.height() - 3, 1, 0), ink(colours.bad))
            if typeset(text, 10, True).width <= box.width():
                write(painter, box, text, colours.bad, 10, CENTRE, bold=True)


def _between(frame: Frame, start: int, end: int, within: QRectF) -> QRectF:
    left, right = max(frame.x(start), within.left()), min(frame.x(end), within.right())
    return QRectF(round(left), within.top(), round(right) - round(left), within.height())
