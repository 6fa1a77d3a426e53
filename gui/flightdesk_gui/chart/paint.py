"""Paints a frame of the chart: the axis, the desks' headers, the time now and a drag."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from flightdesk.editing.moves import is_later
from flightdesk.editing.preview import MovePreview
from flightdesk.model.clock import DAY
from flightdesk.model.desk import Desk
from flightdesk.model.plan import NO_DESK
from flightdesk.model.units import to_units
from flightdesk.model.wording import count
from flightdesk_gui.chart.drawing import (
    CENTRE,
    RIGHT,
    SMOOTH,
    Marks,
    font,
    ink,
    metrics,
    pen,
    rounded,
    typeset,
    warning_sign,
    write,
    write_name,
)
from flightdesk_gui.chart.frame import AXIS, CHEVRON, HEADER, Frame
from flightdesk_gui.chart.paint_bars import BarPainter
from flightdesk_gui.chart.paint_rows import (
    RowPainter,
    paint_closed_hours,
    paint_handover_paths,
    paint_headings,
    paint_on_duty,
    paint_strip_caption,
)
from flightdesk_gui.chart.rows import LEAST_OPEN_ROW, Row
from flightdesk_gui.theme import blend

# Paints a row's header: the desk, who works it when, and its peak.


LINE = 14  # pixels, in the header of a desk with hours


def paint_header(painter: QPainter, frame: Frame, row: Row, marks: Marks) -> None:
    scene, colours, band = frame.scene, frame.scene.colours, frame.band(row)
    peak, note, ink = status(frame, row, marks)
    warned, red = ink == colours.bad, colours.bad if _is_overloaded(frame, row, marks) else ""
    if row.is_strip:
        pixels = 9 if scene.thinnest_row < 10 else min(scene.thinnest_row, 12)
        line = QRectF(CHEVRON, band.top(), HEADER - CHEVRON - 8, row.height)
        line.setWidth(
            line.width() - write(painter, line, peak, red or ink, pixels, RIGHT, bool(red)) - 4
        )
        write_name(painter, line, scene.desk_name(row.desk), colours.text, pixels)
        if warned:
            sign = QPointF(11, line.center().y())
            warning_sign(painter, sign, pixels - 1, colours.bad, colours.surface)
        else:
            _chevron(painter, QPointF(11, line.center().y()), row, colours.muted)
        return
    if any(scene.duty_of(row.desk)):
        _header_with_duty(painter, frame, row, marks, red)
        return
    # The text stays in sight for as long as any of a tall row does.
    top = min(max(band.top(), frame.head), band.bottom() - LEAST_OPEN_ROW) + 4
    line = QRectF(CHEVRON, top, HEADER - CHEVRON - 8, 18)
    if row.desk != NO_DESK:
        _chevron(painter, QPointF(11, line.center().y()), row, colours.muted)
    if warned:
        warning_sign(painter, QPointF(11, top + 27), 11, colours.bad, colours.surface)
    below = line.translated(0, 18)
    if marks.preview and row.desk != NO_DESK:
        below.setLeft(below.left() + write(painter, below, peak, red or ink, 12, bold=True) + 6)
        if row.height >= LEAST_OPEN_ROW + 16:
            below = line.translated(0, 35)
    else:
        line.setWidth(
            line.width() - write(painter, line, peak, red or colours.accent, 13, RIGHT, True) - 4
        )
    write_name(painter, line, scene.desk_name(row.desk), colours.text, 12, bold=True)
    write(painter, below, note, colours.muted if ink == colours.text else ink)


def _header_with_duty(painter: QPainter, frame: Frame, row: Row, marks: Marks, red: str) -> None:
    """As many lines as fit. What a drag or a broken rule has to say comes first."""
    scene, colours, band = frame.scene, frame.scene.colours, frame.band(row)
    (peak, note, ink), (dispatcher, hours) = status(frame, row, marks), scene.duty_of(row.desk)
    name, other_day = _name_and_day(scene.problem.desks[row.desk])
    lines = [(dispatcher, colours.text)]
    lines += [(text, colours.muted) for text in (other_day, hours, scene.zulu_hours(row.desk))]
    if marks.preview:
        lines.insert(0, (f"{peak}  {note}", red or ink))
    elif ink == colours.bad:
        lines.insert(0, (note, ink))
    else:
        lines.append((note, colours.muted))
    lines = [line for line in lines if line[0]][: (row.height - 2) // LINE - 1]
    height = LINE * (len(lines) + 1)
    margin = min((row.height - height) // 2, 5)
    top = min(max(band.top(), frame.head), band.bottom() - height - 2 * margin) + margin
    line = QRectF(CHEVRON, top, HEADER - CHEVRON - 8, LINE)
    _chevron(painter, QPointF(11, line.center().y()), row, colours.muted)
    if ink == colours.bad:
        warning_sign(painter, QPointF(11, top + 1.5 * LINE), 11, colours.bad, colours.surface)
    for place, (text, colour) in enumerate(lines, 1):
        write(painter, line.adjusted(0, 0, 6, 0).translated(0, place * LINE), text, colour)
    if not marks.preview:
        line.setWidth(
            line.width() - write(painter, line, peak, red or colours.accent, 13, RIGHT, True) - 4
        )
    name_ink = colours.muted if ink == colours.muted else colours.text
    write_name(painter, line, name, name_ink, 12, bold=True)


def _name_and_day(desk: Desk) -> tuple[str, str]:
    """'Night 1 (day before)' is too long for one line."""
    if desk.repeats and desk.name.startswith(f"{desk.repeats} ("):
        has_weekday = desk.id and desk.opens is not None  # in its hours, in an office
        return desk.repeats, "" if has_weekday else desk.name.removeprefix(desk.repeats).strip()
    return desk.name, ""


def status(frame: Frame, row: Row, marks: Marks) -> tuple[str, str, str]:
    """The peak as text, a note on the desk, and their colour."""
    scene, colours, preview = frame.scene, frame.scene.colours, marks.preview
    if row.desk == NO_DESK:
        return "", count(len(scene.stints_on(NO_DESK)), "flight"), colours.warning
    if preview and (refusal := preview.refusal(row.desk)):
        return refusal.in_short, "", colours.muted
    if preview and not preview.is_tried(row.desk):
        return "…", "", colours.text
    if preview:
        after = preview.after(row.desk)
        if after.broken:
            return after.peaks, "Breaks a rule", colours.bad
        if row.desk == marks.best:
            return f"★ {after.peaks}", "Best desk", colours.good
        return after.peaks, "" if preview.moves_to(row.desk) else "From here", colours.text
    desk = scene.figures.desks[row.desk]
    peak = f"{desk.peak:,}" if desk.stints else ""
    if broken := scene.broken(row.desk):
        return (
            peak,
            count(len(broken), "broken rule")
            if desk.stints or scene.problem.desks[row.desk].has_hours
            else "No flights",
            colours.bad,
        )
    if taken := len(desk.stints) - len(desk.flights):  # the table counts those that it starts
        return peak, f"{len(desk.flights):,} + {taken:,} taken over", colours.text
    return peak, count(len(desk.stints), "flight"), colours.text


def _is_overloaded(frame: Frame, row: Row, marks: Marks) -> bool:
    """During a drag, as it would be after the drop."""
    preview = marks.preview
    if not preview or row.desk == NO_DESK or not preview.is_tried(row.desk):
        return frame.scene.is_overloaded(row.desk)
    peak = to_units(preview.after(row.desk).peak)
    return peak > frame.scene.alert and not preview.refusal(row.desk)


def _chevron(painter: QPainter, at: QPointF, row: Row, colour: str) -> None:
    write(
        painter,
        QRectF(at.x() - 8, at.y() - 9, 16, 17),
        "▸" if row.is_strip or row.is_squeezed else "▾",
        colour,
        11,
        CENTRE,
    )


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
    if frame.scene.has_handovers:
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
    if marks.best == row.desk:
        return blend(colours.surface, colours.good_soft, 0.8)
    if row.desk == NO_DESK:
        return blend(colours.surface, colours.warning_soft, 0.35)
    if not preview and marks.desk == row.desk:
        return blend(colours.surface, colours.accent_soft, 1 if row.is_strip else 0.35)
    return None


# Paints the line between the past, which is dimmed, and the rest of the day.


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


# Paints what follows the pointer during a drag: the flights, and what dropping them would do.


MOST_GHOSTS = 12
MOST_REASONS = 3
CARD_WIDTH = 340
GHOST_HEIGHT = 16


def paint_drag(
    painter: QPainter, frame: Frame, preview: MovePreview, pointer: QPointF, target: int | None
) -> None:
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
            name = scene.problem.flights[flight].name
            write(painter, box.adjusted(3, 0, 0, 0), name, colours.text, 10)
        top += GHOST_HEIGHT
    _card(painter, frame, QPointF(pointer.x() + 14, top + 8), verdict(frame, preview, target))


def verdict(frame: Frame, preview: MovePreview, target: int | None) -> list[tuple[str, str]]:
    """Lines of text, each with its colour."""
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
        if pins := [p.flight for p in preview.stints if p.flight in pinned and not is_later(p)]:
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
