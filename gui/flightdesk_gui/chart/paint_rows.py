"""Paints what lies along the time axis: hours, workload curves and the strip of people on duty."""

from itertools import pairwise

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QTransform

from flightdesk.editing.moves import stints_of
from flightdesk.model.plan import NO_DESK
from flightdesk_gui.chart.drawing import (
    CENTRE,
    LEFT,
    RIGHT,
    SMOOTH,
    Marks,
    ink,
    pen,
    rounded,
    typeset,
    write,
)
from flightdesk_gui.chart.frame import AXIS, CHEVRON, HEADER, Frame
from flightdesk_gui.chart.on_duty import OnDuty, Run, format_share
from flightdesk_gui.chart.paint_bars import BarPainter
from flightdesk_gui.chart.rows import TURN_BAND, Row
from flightdesk_gui.theme import blend

MOST_TRACED = 12  # selected flights whose handovers get lines
BADGE = 13  # pixels high
CREWS = 13  # pixels below the curves, for the number on duty


class RowPainter:
    def __init__(self, painter: QPainter, frame: Frame, marks: Marks) -> None:
        self.painter, self.frame, self.marks = painter, frame, marks
        self.scene, self.colours = frame.scene, frame.scene.colours
        self._bars = BarPainter(painter, frame, marks)
        self._curve_pen = pen(blend(self.colours.surface, self.colours.accent, 0.7))
        self._curve_fill = blend(self.colours.surface, self.colours.accent, 0.14)

    def paint(self, row: Row) -> None:
        if not row.lanes:
            return
        if row.is_strip:
            self._strip(row)
        self._shifts(row)
        if self.marks.probe and self.marks.probe[0] == row.desk:
            self._upright(row, self.marks.probe[1], self.colours.text)
        if not row.is_strip:
            if row.desk != NO_DESK:
                self._curve(row)
            self._bars.paint(row)

    def _curve(self, row: Row) -> None:
        painter, frame, colours = self.painter, self.frame, self.colours
        floor, ceiling = frame.level_y(row, 0), frame.level_y(row, self.scene.ceiling)
        placed = QTransform(frame.scale, 0, 0, ceiling - floor, frame.x(0), floor)
        painter.setRenderHint(SMOOTH, False)
        painter.setPen(self._curve_pen)
        painter.setBrush(self._curve_fill)
        painter.drawPolygon(placed.map(self.scene.curve(row.desk)))
        overloaded = self.scene.is_overloaded(row.desk)
        if overloaded:
            in_units = QTransform(placed).scale(1, 1 / self.scene.ceiling)
            _paint_overload(painter, in_units, self.scene.overload(row.desk), colours.alert)
        if self.scene.cap is not None and self.scene.cap <= self.scene.ceiling:
            y = frame.level_y(row, self.scene.cap)
            painter.setPen(pen(colours.bad, dashed=True))
            painter.drawLine(QLineF(HEADER, y, frame.width, y))
        painter.setRenderHint(SMOOTH)
        peak, text = frame.peak_point(row), f"{self.scene.figures.desks[row.desk].peak:,}"
        fill = colours.bad if overloaded else colours.accent
        if row.curve_height < BADGE:  # it would hide flights, and the header has the number
            rounded(painter, QRectF(peak.x() - 2, peak.y() - 2, 5, 5), fill)
            return
        badge = QRectF(0, 0, typeset(text, 10, True).width + 8, BADGE)
        badge.moveCenter(QPointF(peak.x(), min(peak.y() + 2, floor - 7)))
        rounded(painter, badge, fill)
        write(painter, badge, text, colours.on_accent, 10, CENTRE, bold=True)

    def _strip(self, row: Row) -> None:
        frame, desk = self.frame, self.scene.figures.desks[row.desk]
        left, right = frame.x(desk.workload.minutes[0]), frame.x(desk.workload.minutes[-1])
        gap = 1 if row.height < 14 else 2
        box = QRectF(left, frame.y(row.top) + gap - 1, right - left, row.height - 2 * gap + 1)
        self.painter.drawImage(box, self.scene.heat(row.desk))
        for stint in desk.stints if self.marks.selection else ():
            if stint.flight in self.marks.selection:
                outline = pen(self.colours.series[1], 1.6)
                rounded(self.painter, frame.bar(row, 0, stint), None, outline)
        mark = QRectF(round(frame.x(desk.workload.peak_minute or 0)) - 1, box.y(), 3, box.height())
        self.painter.fillRect(mark.adjusted(-1, 0, 1, 0), ink(self.colours.surface))
        overloaded = self.scene.is_overloaded(row.desk)  # the mark may hide all of a short excess
        self.painter.fillRect(
            mark, ink(self.colours.alert if overloaded else self.colours.series[1])
        )

    def _shifts(self, row: Row) -> None:
        if self.scene.staffing is None:
            return
        frame, colours, found = self.frame, self.colours, self.scene.shifts(row.desk)
        for shift in found.shifts[1:]:
            self._upright(row, shift.start, colours.muted)
        if not row.shift_height:
            return
        top, height = frame.y(row.top) + 3, row.shift_height - 3
        if found.reason:
            box = QRectF(HEADER + 6, top, frame.width - HEADER - 12, height)
            write(self.painter, box, found.reason, colours.warning, 10)
        for shift in found.shifts:
            left, right = frame.x(shift.start) + 1, frame.x(shift.end) - 1
            box = QRectF(left, top, right - left, height)
            rounded(self.painter, box, blend(colours.surface, colours.muted, 0.18))
            who = self.scene.dispatcher(row.desk, shift.number) or f"Shift {shift.number}"
            hours = "–".join(map(self.scene.clock.format, (shift.start, shift.end)))
            room = box.intersected(frame.body.adjusted(0, -height, 0, height)).adjusted(6, 0, -2, 0)
            write(self.painter, room, f"{who}  ·  {hours}", colours.text, 10)

    def _upright(self, row: Row, minute: int, colour: str) -> None:
        x, band = round(self.frame.x(minute)) + 0.5, self.frame.band(row)
        self.painter.setPen(pen(colour, dashed=True))
        self.painter.drawLine(QLineF(x, band.top() + row.shift_height, x, band.bottom()))


def paint_closed_hours(painter: QPainter, frame: Frame, row: Row) -> None:
    if row.desk == NO_DESK:
        return
    scene = frame.scene
    before, after = _closed(frame, row)
    for box in (before, after):
        if box.width() > 0:
            painter.fillRect(box, ink(scene.colours.closed))


def paint_strip_caption(painter: QPainter, frame: Frame, row: Row) -> None:
    """Write a heat strip's dispatcher and hours in its closed hours: its header has no room."""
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


def _closed(frame: Frame, row: Row) -> tuple[QRectF, QRectF]:
    """The visible rectangles of the time before a desk opens, and after it closes."""
    span, top = frame.scene.problem.desks[row.desk].span, frame.y(row.top)
    opens, closes = (round(min(max(frame.x(minute), HEADER), frame.width)) for minute in span)
    return (
        QRectF(HEADER, top, opens - HEADER, row.height),
        QRectF(closes, top, frame.width - closes, row.height),
    )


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
    """A line from each stint of a selected flight to the next, which may be out of sight."""
    if marks.preview or len(marks.selection) > MOST_TRACED:
        return
    painter.setPen(pen(frame.scene.colours.text, 1.2, dashed=True))
    for flight in marks.selection:
        for given, taken in pairwise(map(frame.box_of, stints_of(frame.scene.project, flight))):
            ends = (given.bottom(), taken.top())
            if taken.top() < given.top():
                ends = (given.top(), taken.bottom())
            first, last = (min(max(y, 0), frame.height) for y in ends)
            painter.drawLine(QLineF(taken.left(), first, taken.left(), last))


def paint_on_duty(painter: QPainter, frame: Frame, duty: OnDuty) -> None:
    """The strip above the rows: the workload for each person on duty, and the busiest desk."""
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


def _paint_overload(painter: QPainter, placed: QTransform, runs: list[Run], colour: str) -> None:
    """Fill the runs of minutes above the alert level, down to the curve's baseline.

    Each is at least a pixel wide, or a small excess would not be seen.
    """
    for start, end, level in runs:
        box = placed.mapRect(QRectF(start, 0, end - start, level))
        painter.fillRect(box.toAlignedRect(), ink(colour))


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
    most = float(duty.each[duty.place(duty.hardest)])
    rise = plot.height() / max(float(duty.each.max()), scene.ceiling)
    placed = QTransform(frame.scale, 0, 0, -rise, frame.x(0), plot.bottom())
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(blend(colours.surface, colours.accent, 0.5))
    painter.drawPolygon(placed.map(duty.outline_of_each))
    _paint_overload(painter, placed, duty.above(duty.each, scene.alert), colours.alert)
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
