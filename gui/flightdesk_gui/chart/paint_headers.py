"""Paints a row's header: the desk, who works it when, and its peak."""

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QPainter

from flightdesk.model.desk import Desk
from flightdesk.model.plan import NO_DESK
from flightdesk.model.units import to_units
from flightdesk.model.wording import count
from flightdesk_gui.chart.drawing import (
    CENTRE,
    RIGHT,
    Marks,
    warning_sign,
    write,
    write_name,
)
from flightdesk_gui.chart.frame import CHEVRON, HEADER, Frame
from flightdesk_gui.chart.rows import LEAST_OPEN_ROW, Row

LINE = 14  # pixels, in the header of a desk with hours
Status = tuple[str, str, str]
"""The peak as text, a note on the desk, and their colour."""


def paint_header(painter: QPainter, frame: Frame, row: Row, marks: Marks) -> None:
    said = status(frame, row, marks)
    red = frame.scene.colours.bad if _is_overloaded(frame, row, marks) else ""
    if row.is_strip:
        _strip_header(painter, frame, row, said, red)
    elif any(frame.scene.duty_of(row.desk)):
        _header_with_duty(painter, frame, row, said, red, marks.preview is not None)
    else:
        _plain_header(painter, frame, row, said, red, marks.preview is not None)


def status(frame: Frame, row: Row, marks: Marks) -> Status:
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
        is_empty = not desk.stints and not scene.problem.desks[row.desk].has_hours
        return peak, "No flights" if is_empty else count(len(broken), "broken rule"), colours.bad
    if taken := len(desk.taken_over):
        return peak, f"{len(desk.stints) - taken:,} + {taken:,} taken over", colours.text
    return peak, count(len(desk.stints), "flight"), colours.text


def _strip_header(painter: QPainter, frame: Frame, row: Row, said: Status, red: str) -> None:
    scene, colours, (peak, _, ink) = frame.scene, frame.scene.colours, said
    pixels = 9 if scene.thinnest_row < 10 else min(scene.thinnest_row, 12)
    line = QRectF(CHEVRON, frame.y(row.top), HEADER - CHEVRON - 8, row.height)
    used = write(painter, line, peak, red or ink, pixels, RIGHT, bool(red))
    write_name(
        painter, line.adjusted(0, 0, -used - 4, 0), scene.desk_name(row.desk), colours.text, pixels
    )
    corner = QPointF(11, line.center().y())
    if ink == colours.bad:
        warning_sign(painter, corner, pixels - 1, colours.bad, colours.surface)
    else:
        _chevron(painter, corner, row, colours.muted)


def _plain_header(
    painter: QPainter, frame: Frame, row: Row, said: Status, red: str, is_dragging: bool
) -> None:
    """Paint the header of a row with no hours or dispatcher.

    The text stays visible for as long as any of a tall row does.
    """
    scene, colours, band, (peak, note, ink) = (
        frame.scene,
        frame.scene.colours,
        frame.band(row),
        said,
    )
    top = min(max(band.top(), frame.head), band.bottom() - LEAST_OPEN_ROW) + 4
    line = QRectF(CHEVRON, top, HEADER - CHEVRON - 8, 18)
    if row.desk != NO_DESK:
        _chevron(painter, QPointF(11, line.center().y()), row, colours.muted)
    if ink == colours.bad:
        warning_sign(painter, QPointF(11, top + 27), 11, colours.bad, colours.surface)
    below = line.translated(0, 18)
    if is_dragging and row.desk != NO_DESK:
        below.setLeft(below.left() + write(painter, below, peak, red or ink, 12, bold=True) + 6)
        if row.height >= LEAST_OPEN_ROW + 16:
            below = line.translated(0, 35)
    else:
        used = write(painter, line, peak, red or colours.accent, 13, RIGHT, True)
        line.setWidth(line.width() - used - 4)
    write_name(painter, line, scene.desk_name(row.desk), colours.text, 12, bold=True)
    write(painter, below, note, colours.muted if ink == colours.text else ink)


def _header_with_duty(
    painter: QPainter, frame: Frame, row: Row, said: Status, red: str, is_dragging: bool
) -> None:
    """Paint a header with the dispatcher and hours, in as many lines as fit.

    A drag's result or a broken rule comes first.
    """
    scene, colours, band = frame.scene, frame.scene.colours, frame.band(row)
    (peak, note, ink), (dispatcher, hours) = said, scene.duty_of(row.desk)
    name, other_day = _name_and_day(scene.problem.desks[row.desk])
    lines = [(dispatcher, colours.text)]
    lines += [(text, colours.muted) for text in (other_day, hours, scene.zulu_hours(row.desk))]
    if is_dragging:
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
    if not is_dragging:
        used = write(painter, line, peak, red or colours.accent, 13, RIGHT, True)
        line.setWidth(line.width() - used - 4)
    name_ink = colours.muted if ink == colours.muted else colours.text
    write_name(painter, line, name, name_ink, 12, bold=True)


def _name_and_day(desk: Desk) -> tuple[str, str]:
    """Split a name such as 'Night 1 (day before)', too long for one line, into its two parts."""
    if desk.repeats and desk.name.startswith(f"{desk.repeats} ("):
        has_weekday = desk.id and desk.opens is not None  # in its hours, in an office
        return desk.repeats, "" if has_weekday else desk.name.removeprefix(desk.repeats).strip()
    return desk.name, ""


def _is_overloaded(frame: Frame, row: Row, marks: Marks) -> bool:
    """Whether the desk is above the alert level or, during a drag, would be after the drop."""
    preview = marks.preview
    if not preview or row.desk == NO_DESK or not preview.is_tried(row.desk):
        return frame.scene.is_overloaded(row.desk)
    peak = to_units(preview.after(row.desk).peak)
    return peak > frame.scene.alert and not preview.refusal(row.desk)


def _chevron(painter: QPainter, at: QPointF, row: Row, colour: str) -> None:
    sign = "▸" if row.is_strip or row.is_squeezed else "▾"
    write(painter, QRectF(at.x() - 8, at.y() - 9, 16, 17), sign, colour, 11, CENTRE)
