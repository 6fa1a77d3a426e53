"""Paints what follows the pointer during a drag: the flights, and what dropping them would do."""

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter

from flightdesk_gui.chart.drawing import font, metrics, pen, rounded, write
from flightdesk_gui.chart.frame import HEADER, Frame
from flightdesk_gui.editing.pieces import is_later
from flightdesk_gui.editing.preview import MovePreview

MOST_GHOSTS = 12
MOST_REASONS = 3
CARD_WIDTH = 340
GHOST_HEIGHT = 16


def paint_drag(
    painter: QPainter, frame: Frame, preview: MovePreview, pointer: QPointF, target: int | None
) -> None:
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    scene, colours = frame.scene, frame.scene.colours
    ghosts = preview.pieces[:MOST_GHOSTS]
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
        lines.append((refusal, colours.bad))
    else:
        lines.append((f"{scene.desk_name(target)}: {preview.summary(target)}", colours.text))
        lines += [(reason, colours.bad) for reason in preview.broken(target)[:MOST_REASONS]]
        pinned = scene.problem.pins
        if pins := [p.flight for p in preview.pieces if p.flight in pinned and not is_later(p)]:
            lines.append((f"The pin of {scene.problem.names(pins)} goes along.", colours.warning))
    if preview.best is not None:
        best = (
            f"★ Best: {scene.desk_name(preview.best)}, peak {preview.outcome(preview.best).peaks}"
        )
        lines.append(("★ The best desk" if preview.best == target else best, colours.good))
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
