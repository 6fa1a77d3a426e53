"""Paints a frame of the chart: its background and axis, the time now, and a drag."""

from collections.abc import Iterator

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from flightdesk.editing.moves import is_later
from flightdesk.editing.preview import MovePreview
from flightdesk.model.clock import DAY
from flightdesk.model.plan import NO_DESK
from flightdesk_gui.chart.drawing import (
    CENTRE,
    SMOOTH,
    Marks,
    font,
    ink,
    metrics,
    pen,
    rounded,
    typeset,
    write,
)
from flightdesk_gui.chart.frame import AXIS, CHEVRON, HEADER, Frame
from flightdesk_gui.chart.paint_bars import BarPainter
from flightdesk_gui.chart.paint_headers import paint_header
from flightdesk_gui.chart.paint_rows import (
    RowPainter,
    paint_closed_hours,
    paint_handover_paths,
    paint_headings,
    paint_on_duty,
    paint_strip_caption,
)
from flightdesk_gui.chart.rows import Row
from flightdesk_gui.theme import blend

TICK_STEPS = (5, 10, 15, 30, 60, 120, 180, 240, 360, 720, DAY)
TICK_ROOM = 72  # pixels
NO_FLIGHTS = "No flights yet. Add one from the Edit menu, or paste rows from a spreadsheet."
VEIL = 135  # the alpha, of 255, of the overlay that dims the past
REACH = 3  # pixels beside the now line within which it can be grabbed
MOST_GHOSTS = 12
MOST_REASONS = 3
CARD_WIDTH = 340
GHOST_HEIGHT = 16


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
    if frame.scene.has_handovers:
        paint_handover_paths(painter, frame, marks)
    if not frame.scene.problem.flights:
        write(painter, frame.body, NO_FLIGHTS, colours.muted, 13, CENTRE)
    painter.restore()
    _axis(painter, frame, ticks)
    if frame.scene.on_duty:
        paint_on_duty(painter, frame, frame.scene.on_duty)


def _ticks(frame: Frame) -> range:
    """The minutes of the axis's ticks, which are round times on the clock shown."""
    step = next((step for step in TICK_STEPS if step * frame.scale >= TICK_ROOM), 2 * DAY)
    first = int(frame.first) + 1
    first += -(first + frame.scene.clock.offset(first)) % step
    return range(first, int(frame.minute(frame.width)) + 1, step)


def _axis(painter: QPainter, frame: Frame, ticks: range) -> None:
    colours = frame.scene.colours
    painter.fillRect(0, AXIS - 1, frame.width, 1, QColor(colours.border))
    write(painter, QRectF(CHEVRON, 0, HEADER - 2 * CHEVRON, AXIS), "Desk and peak", colours.muted)
    for text, box in _tick_labels(frame, ticks):
        write(painter, box, text, colours.muted, 11, CENTRE)


def _tick_labels(frame: Frame, ticks: range) -> Iterator[tuple[str, QRectF]]:
    for minute in ticks:
        text, x = frame.scene.clock.format(minute), frame.x(minute)
        half = typeset(text, 11).width / 2 + 2
        if x + half < frame.width:
            yield text, QRectF(x - half, 0, 2 * half, AXIS)


def _tint(frame: Frame, row: Row, marks: Marks) -> QColor | None:
    colours, preview = frame.scene.colours, marks.preview
    if preview and marks.target == row.desk and preview.moves_to(row.desk):
        amiss = preview.refusal(row.desk) or preview.broken(row.desk)
        return QColor(colours.bad_soft if amiss else colours.accent_soft)
    if preview and row.desk != NO_DESK and preview.refusal(row.desk):
        return QColor(colours.closed)
    if marks.best == row.desk:
        return blend(colours.surface, colours.good_soft, 0.8)
    if row.desk == NO_DESK:
        return blend(colours.surface, colours.warning_soft, 0.35)
    if not preview and marks.desk == row.desk:
        return blend(colours.surface, colours.accent_soft, 1 if row.is_strip else 0.35)
    return None


def paint_now(painter: QPainter, frame: Frame, now: int) -> None:
    """Paint the now line with its handle, and dim the past."""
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
        painter.setClipping(False)
        painter.fillRect(x - 1, AXIS - 2, 2, frame.height, ink(colours.text))
        painter.setClipRect(frame.body)
        paint_headings(painter, frame)  # again, so that the line strikes out no word
        painter.restore()
    handle = _now_handle(frame, now)
    for _, box in _tick_labels(frame, _ticks(frame)):
        if box.intersects(handle):  # half a time would be misread
            painter.fillRect(box.adjusted(0, 0, 0, -2), ink(colours.surface))
    painter.setRenderHint(SMOOTH)
    rounded(painter, handle, colours.text)
    write(painter, handle, _now_caption(frame, now), colours.surface, 11, CENTRE, bold=True)


def is_on_now(frame: Frame, now: int, point: QPointF) -> bool:
    """Whether a point grabs the now line or its handle. A flight under the line comes first."""
    if _now_handle(frame, now).adjusted(0, -3, 0, 2).contains(point):
        return True
    near = point.x() >= HEADER and abs(frame.x(now) - point.x()) <= REACH
    return near and frame.hit(point).part != "flight"


def _now_handle(frame: Frame, now: int) -> QRectF:
    """The rectangle of the now line's label, which stays visible when the line is not."""
    width = typeset(_now_caption(frame, now), 11, True).width + 14
    left = min(max(frame.x(now) - width / 2, HEADER), frame.width - width)
    return QRectF(round(left), 3, width, AXIS - 5)


def _now_caption(frame: Frame, now: int) -> str:
    return f"◂ Now {frame.scene.clock.format(now)} ▸"


def paint_drag(
    painter: QPainter, frame: Frame, preview: MovePreview, pointer: QPointF, target: int | None
) -> None:
    """Paint the dragged flights at the pointer, and a card on what dropping them would do."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    scene, colours = frame.scene, frame.scene.colours
    ghosts = preview.stints[:MOST_GHOSTS]
    top = pointer.y() - len(ghosts) * GHOST_HEIGHT / 2
    for flight, _, profile, _, _ in ghosts:  # they keep their times, wherever the pointer is
        left, right = max(frame.x(profile.start), HEADER), frame.x(profile.end + 1)
        if left < right:
            box = QRectF(left, top, right - left, GHOST_HEIGHT - 1)
            rounded(
                painter,
                box,
                scene.colouring.of_flight[flight].planning.color(),
                pen(colours.text, 1.4),
            )
            name = scene.cache.names.shown(scene.problem.flights[flight].name)
            write(painter, box.adjusted(3, 0, 0, 0), name, colours.text, 10)
        top += GHOST_HEIGHT
    _card(painter, frame, QPointF(pointer.x() + 14, top + 8), verdict(frame, preview, target))


def verdict(frame: Frame, preview: MovePreview, target: int | None) -> list[tuple[str, str]]:
    """What dropping on `target` would do, as (text, colour) lines for the drag's card."""
    scene, colours = frame.scene, frame.scene.colours
    lines = []
    if target is None or not preview.moves_to(target):
        lines.append(("Drop on another desk, or press Esc", colours.muted))
    elif refusal := preview.refusal(target):
        lines.append((refusal.reason, colours.bad))
    else:
        lines.append((f"{scene.desk_name(target)}: {preview.summary(target)}", colours.text))
        lines += [(reason, colours.bad) for reason in preview.broken(target)[:MOST_REASONS]]
        pinned = scene.problem.pins
        if pins := [s.flight for s in preview.stints if s.flight in pinned and not is_later(s)]:
            lines.append((f"The pin of {scene.problem.names(pins)} goes along.", colours.warning))
    if not preview.untried and (best := preview.best) is not None:
        other = f"★ Best: {scene.desk_name(best)}, peak {preview.after(best).peaks}"
        lines.append(("★ The best desk" if best == target else other, colours.good))
    return lines


def _card(painter: QPainter, frame: Frame, at: QPointF, lines: list[tuple[str, str]]) -> None:
    wrap, room = int(Qt.TextFlag.TextWordWrap), QRectF(0, 0, CARD_WIDTH, 1000)
    boxes = [metrics(12).boundingRect(room, wrap, text) for text, _ in lines]
    width, height = max(b.width() for b in boxes) + 22, sum(b.height() + 3 for b in boxes) + 13
    x = max(min(at.x(), frame.width - width - 4), HEADER + 4)
    y = at.y() if at.y() + height < frame.height else min(at.y(), frame.height) - height - 34
    colours = frame.scene.colours
    rounded(painter, QRectF(x + 1, y + 2, width, height), QColor(0, 0, 0, 40))
    rounded(painter, QRectF(x, y, width, height), colours.surface, pen(colours.muted))
    painter.setFont(font(12))
    y += 8
    for (text, colour), box in zip(lines, boxes, strict=True):
        painter.setPen(QColor(colour))
        painter.drawText(QRectF(x + 10, y, CARD_WIDTH, box.height()), wrap, text)
        y += box.height() + 3
