"""Paints what lies along the time axis: flights, workload curves, heat strips and shifts."""

from PySide6.QtCore import QLineF, QPointF, QRectF
from PySide6.QtGui import QPainter, QTransform

from flightdesk.model.plan import NO_DESK
from flightdesk_gui.chart.drawing import (
    CENTRE,
    SMOOTH,
    Marks,
    ink,
    pen,
    rounded,
    typeset,
    write,
)
from flightdesk_gui.chart.frame import HEADER, Frame
from flightdesk_gui.chart.paint_bars import BarPainter
from flightdesk_gui.chart.paint_overload import paint_overload
from flightdesk_gui.chart.rows import Row
from flightdesk_gui.theme import blend

BADGE = 13  # pixels high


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
            paint_overload(painter, in_units, self.scene.overload(row.desk), colours.alert)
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
        for piece in desk.stints if self.marks.selection else ():
            if piece.flight in self.marks.selection:
                outline = pen(self.colours.series[1], 1.6)
                rounded(self.painter, frame.bar(row, 0, piece), None, outline)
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
