"""Paints a frame of the chart: the rows, and the time axis and desk headers that stay in place."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QPainter

from flightdesk.model.clock import DAY
from flightdesk.model.plan import NO_DESK
from flightdesk_gui.chart.drawing import (
    CENTRE,
    Marks,
    typeset,
    write,
)
from flightdesk_gui.chart.frame import AXIS, CHEVRON, HEADER, Frame
from flightdesk_gui.chart.paint_headers import paint_header
from flightdesk_gui.chart.paint_hours import (
    paint_closed_hours,
    paint_handover_paths,
    paint_headings,
    paint_strip_caption,
)
from flightdesk_gui.chart.paint_on_duty import paint_on_duty
from flightdesk_gui.chart.paint_rows import RowPainter
from flightdesk_gui.chart.rows import Row
from flightdesk_gui.theme import blend

TICK_STEPS = (5, 10, 15, 30, 60, 120, 180, 240, 360, 720, DAY)
TICK_ROOM = 72  # pixels
NO_FLIGHTS = "No flights yet. Add one from the Edit menu, or paste rows from a spreadsheet."


def paint_chart(painter: QPainter, frame: Frame, marks: Marks) -> None:
    colours, rows, ticks = frame.scene.colours, frame.rows, _ticks(frame)
    painter.save()
    painter.fillRect(0, 0, frame.width, frame.height, QColor(colours.surface))
    painter.setClipRect(QRectF(0, frame.head, frame.width, frame.height - frame.head))
    has_hours = frame.scene.problem.has_hours
    for row in rows:
        if tint := _tint(frame, row, marks):
            painter.fillRect(frame.band(row), tint)
        if has_hours:
            paint_closed_hours(painter, frame, row)
    bottom = min(frame.y(frame.scene.height), frame.height)
    for minute in ticks:
        painter.fillRect(round(frame.x(minute)), AXIS, 1, bottom - AXIS, QColor(colours.grid))
    for row in rows:
        if not row.is_strip:
            painter.fillRect(0, frame.y(row.bottom) - 1, frame.width, 1, QColor(colours.border))
    painter.fillRect(HEADER - 1, AXIS, 1, bottom - AXIS, QColor(colours.border))
    paint_headings(painter, frame)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for row in rows:
        paint_header(painter, frame, row, marks)
    painter.setClipRect(frame.body)
    row_painter = RowPainter(painter, frame, marks)
    for row in rows:
        if has_hours:
            paint_strip_caption(painter, frame, row)
        row_painter.paint(row)
    if frame.scene.has_pieces:
        paint_handover_paths(painter, frame, marks)
    if not frame.scene.problem.flights:
        write(painter, frame.body, NO_FLIGHTS, colours.muted, 13, CENTRE)
    painter.restore()
    _axis(painter, frame, ticks)
    if frame.scene.on_duty:
        paint_on_duty(painter, frame, frame.scene.on_duty)


def _ticks(frame: Frame) -> range:
    """Round times on the clock shown."""
    step = next((step for step in TICK_STEPS if step * frame.scale >= TICK_ROOM), 2 * DAY)
    first = int(frame.first) + 1
    first += -(first + frame.scene.clock.offset(first)) % step
    return range(first, int(frame.minute(frame.width)) + 1, step)


def _axis(painter: QPainter, frame: Frame, ticks: range) -> None:
    colours, clock = frame.scene.colours, frame.scene.clock
    painter.fillRect(0, AXIS - 1, frame.width, 1, QColor(colours.border))
    write(painter, QRectF(CHEVRON, 0, HEADER - 2 * CHEVRON, AXIS), "Desk and peak", colours.muted)
    for minute in ticks:
        text, x = clock.format(minute), frame.x(minute)
        half = typeset(text, 11).width / 2 + 2
        if x + half < frame.width:
            write(painter, QRectF(x - half, 0, 2 * half, AXIS), text, colours.muted, 11, CENTRE)


def _tint(frame: Frame, row: Row, marks: Marks) -> QColor | None:
    colours, preview = frame.scene.colours, marks.preview
    if preview and marks.target == row.desk and preview.moves_to(row.desk):
        amiss = preview.refusal(row.desk) or preview.broken(row.desk)
        return QColor(colours.bad_soft if amiss else colours.accent_soft)
    if preview and row.desk != NO_DESK and preview.refusal(row.desk):
        return QColor(colours.closed)
    if preview and preview.best == row.desk:
        return blend(colours.surface, colours.good_soft, 0.8)
    if row.desk == NO_DESK:
        return blend(colours.surface, colours.warning_soft, 0.35)
    if not preview and marks.desk == row.desk:
        return blend(colours.surface, colours.accent_soft, 1 if row.is_strip else 0.35)
    return None
