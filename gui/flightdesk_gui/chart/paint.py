"""Paints a frame of the chart: the rows, and the time axis and desk headers that stay in place."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QPainter

from flightdesk.model.clock import DAY
from flightdesk.model.plan import NO_DESK
from flightdesk.model.wording import count
from flightdesk_gui.chart.drawing import (
    CENTRE,
    RIGHT,
    Marks,
    typeset,
    warning_sign,
    write,
    write_name,
)
from flightdesk_gui.chart.frame import AXIS, CHEVRON, HEADER, Frame
from flightdesk_gui.chart.paint_rows import RowPainter
from flightdesk_gui.chart.rows import LEAST_OPEN_ROW, Row
from flightdesk_gui.theme import blend

TICK_STEPS = (5, 10, 15, 30, 60, 120, 180, 240, 360, 720, DAY)
TICK_ROOM = 72  # pixels
NO_FLIGHTS = "No flights yet. Add one from the Edit menu, or paste rows from a spreadsheet."


def paint_chart(painter: QPainter, frame: Frame, marks: Marks) -> None:
    colours, rows, ticks = frame.scene.colours, frame.rows, _ticks(frame)
    painter.save()
    painter.fillRect(0, 0, frame.width, frame.height, QColor(colours.surface))
    painter.setClipRect(QRectF(0, AXIS, frame.width, frame.height - AXIS))
    for row in rows:
        if tint := _tint(frame, row, marks):
            painter.fillRect(frame.band(row), tint)
    bottom = min(frame.y(frame.scene.height), frame.height)
    for minute in ticks:
        painter.fillRect(round(frame.x(minute)), AXIS, 1, bottom - AXIS, QColor(colours.grid))
    for row in rows:
        if not row.is_strip:
            painter.fillRect(0, frame.y(row.bottom) - 1, frame.width, 1, QColor(colours.border))
    painter.fillRect(HEADER - 1, AXIS, 1, bottom - AXIS, QColor(colours.border))
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    for row in rows:
        _header(painter, frame, row, marks)
    painter.setClipRect(frame.body)
    row_painter = RowPainter(painter, frame, marks)
    for row in rows:
        row_painter.paint(row)
    if not frame.scene.problem.flights:
        write(painter, frame.body, NO_FLIGHTS, colours.muted, 13, CENTRE)
    painter.restore()
    _axis(painter, frame, ticks)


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
        return QColor(colours.bad_soft if preview.broken(row.desk) else colours.accent_soft)
    if preview and preview.best == row.desk:
        return blend(colours.surface, colours.good_soft, 0.8)
    if row.desk == NO_DESK:
        return blend(colours.surface, colours.warning_soft, 0.35)
    if not preview and marks.desk == row.desk:
        return blend(colours.surface, colours.accent_soft, 1 if row.is_strip else 0.35)
    return None


def _header(painter: QPainter, frame: Frame, row: Row, marks: Marks) -> None:
    scene, colours, band = frame.scene, frame.scene.colours, frame.band(row)
    peak, note, ink = _status(frame, row, marks)
    warned = ink == colours.bad
    if row.is_strip:
        pixels = 9 if scene.thinnest_row < 10 else min(scene.thinnest_row, 12)
        line = QRectF(CHEVRON, band.top(), HEADER - CHEVRON - 8, row.height)
        line.setWidth(line.width() - write(painter, line, peak, ink, pixels, RIGHT) - 4)
        write_name(painter, line, scene.desk_name(row.desk), colours.text, pixels)
        if warned:
            sign = QPointF(11, line.center().y())
            warning_sign(painter, sign, pixels - 1, colours.bad, colours.surface)
        else:
            _chevron(painter, QPointF(11, line.center().y()), row, colours.muted)
        return
    # The text stays in sight for as long as any of a tall row does.
    top = min(max(band.top(), AXIS), band.bottom() - LEAST_OPEN_ROW) + 4
    line = QRectF(CHEVRON, top, HEADER - CHEVRON - 8, 18)
    if row.desk != NO_DESK:
        _chevron(painter, QPointF(11, line.center().y()), row, colours.muted)
    if warned:
        warning_sign(painter, QPointF(11, top + 27), 11, colours.bad, colours.surface)
    below = line.translated(0, 18)
    if marks.preview and row.desk != NO_DESK:
        below.setLeft(below.left() + write(painter, below, peak, ink, 12, bold=True) + 6)
        if row.height >= LEAST_OPEN_ROW + 16:
            below = line.translated(0, 35)
    else:
        line.setWidth(
            line.width() - write(painter, line, peak, colours.accent, 13, RIGHT, True) - 4
        )
    write_name(painter, line, scene.desk_name(row.desk), colours.text, 12, bold=True)
    write(painter, below, note, colours.muted if ink == colours.text else ink)


def _status(frame: Frame, row: Row, marks: Marks) -> tuple[str, str, str]:
    """The peak as text, a note on the desk, and their colour."""
    scene, colours, preview = frame.scene, frame.scene.colours, marks.preview
    if row.desk == NO_DESK:
        return "", count(len(scene.figures.unassigned), "flight"), colours.warning
    if preview:
        outcome = preview.outcome(row.desk)
        if outcome.broken:
            return outcome.peaks, "Breaks a rule", colours.bad
        if row.desk == preview.best:
            return f"★ {outcome.peaks}", "Best desk", colours.good
        return outcome.peaks, "" if preview.moves_to(row.desk) else "From here", colours.text
    desk = scene.figures.desks[row.desk]
    peak = f"{desk.peak:,}" if desk.flights else ""
    if broken := scene.broken(row.desk):
        return (
            peak,
            count(len(broken), "broken rule") if desk.flights else "No flights",
            colours.bad,
        )
    return peak, count(len(desk.flights), "flight"), colours.text


def _chevron(painter: QPainter, at: QPointF, row: Row, colour: str) -> None:
    write(
        painter,
        QRectF(at.x() - 8, at.y() - 9, 16, 17),
        "▸" if row.is_strip else "▾",
        colour,
        11,
        CENTRE,
    )
