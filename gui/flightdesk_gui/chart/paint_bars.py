"""Paints a row's flights. There are hundreds in a frame, so each lane is laid out only once."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QStaticText

from flightdesk.model.flight import Flight
from flightdesk_gui.chart.drawing import (
    SMOOTH,
    Marks,
    font,
    ink,
    metrics,
    pen,
    rounded,
    typeset,
    warning_sign,
)
from flightdesk_gui.chart.frame import HEADER, Frame
from flightdesk_gui.chart.rows import Row

LEAST_LABELLED = 12  # pixels of a lane's height
LEAST_ELIDED = 70  # pixels; a name cut shorter could be taken for another
AIRPORT_ENDING = re.compile(r"(?<=\d)-[A-Z]{3,4}$")
SIGN, PIN = 13, 10  # pixels that each takes before the label
NEAR, CLEAR = 3, 9  # pixels from a label outside to its own bar, and at least to anything else

Label = tuple[QPointF, QStaticText]


class Bar(NamedTuple):
    """Placed from the top of its row's lanes, as if the chart were not scrolled."""

    flight: int
    left: float
    right: float
    box: QRectF
    fills: tuple[tuple[QRectF, QBrush], ...]
    label: Label | None
    beside: Label | None = None
    """For a bar that is too short to hold its label."""


class BarPainter:
    def __init__(self, painter: QPainter, frame: Frame, marks: Marks) -> None:
        self.painter, self.frame, self.marks = painter, frame, marks
        self.scene = scene = frame.scene
        self._unscrolled = Frame(scene, frame.width, frame.height, scene.span[0], frame.scale)
        self._scrolled = round(HEADER - frame.x(scene.span[0]))
        self._marked = scene.flagged.union(marks.selection, scene.problem.pins)
        self._ink = QColor(scene.colours.text)
        self._lanes: dict[object, list[Bar]] = scene.day.kept_for(frame.scale)

    def paint(self, row: Row) -> None:
        painter, left = self.painter, HEADER + self._scrolled
        right = self.frame.width + self._scrolled
        bars = [
            bar
            for lane in self.frame.lanes(row, self.frame.body)
            for bar in self._lane(row, lane)
            if bar.right >= left and bar.left <= right
        ]
        labelled = row.lane_height >= LEAST_LABELLED
        painter.save()
        painter.translate(-self._scrolled, self.frame.y(row.lanes_top))
        self._fill(bars, labelled)
        if labelled:
            painter.setPen(self._ink)
            painter.setFont(font(_text_size(row)))
            for bar in bars:
                whole = bar.left >= left
                inside = bar.label if whole else self._label(row, bar.flight, bar.box, left)
                if label := inside or bar.beside:
                    painter.drawStaticText(*label)
        painter.setRenderHint(SMOOTH)
        for bar in bars:
            if bar.flight in self._marked:
                self._mark(bar, max(bar.left, left), labelled)
        painter.restore()

    def _fill(self, bars: list[Bar], round_off: bool) -> None:
        painter = self.painter
        painter.setRenderHint(SMOOTH, round_off)
        painter.setPen(Qt.PenStyle.NoPen)
        for bar in bars:
            for part, brush in bar.fills:
                if round_off:
                    painter.setBrush(brush)
                    painter.drawRoundedRect(part, 3.0, 3.0)
                else:
                    painter.fillRect(part, brush)

    def _lane(self, row: Row, lane: int) -> list[Bar]:
        flights, flagged, pins = row.lanes[lane], self.scene.flagged, self.scene.problem.pins
        signs = tuple((f in flagged, f in pins) for f in flights) if flagged or pins else ()
        key = (flights, lane, row.lane_height, signs)
        if key not in self._lanes:
            bars = [self._bar(row, lane, flight) for flight in flights]
            labelled = row.lane_height >= LEAST_LABELLED
            self._lanes[key] = list(self._labelled_beside(row, bars)) if labelled else bars
        return self._lanes[key]

    def _labelled_beside(self, row: Row, bars: list[Bar]) -> Iterator[Bar]:
        """After a bar that has no label, or else before it, where the lane is free."""
        taken, end = float(HEADER - CLEAR), self._unscrolled.x(self.scene.span[1]) + CLEAR
        for bar, following in zip(bars, [*(bar.left for bar in bars[1:]), end], strict=True):
            free_from, taken, beside = taken, bar.right, None
            if bar.label is None:
                short = _wordings(self.scene.problem.flights[bar.flight])[1]
                text, width, height = typeset(short, _text_size(row))
                top = round(bar.box.center().y() - height / 2)
                if bar.right + NEAR + width + CLEAR <= following:
                    beside, taken = (QPointF(bar.right + NEAR, top), text), bar.right + NEAR + width
                elif free_from + CLEAR + width + NEAR <= bar.left:
                    beside = QPointF(round(bar.left - NEAR - width), top), text
            yield bar._replace(beside=beside) if beside else bar

    def _bar(self, row: Row, lane: int, flight: int) -> Bar:
        problem, frame = self.scene.problem, self._unscrolled
        paint, profile = self.scene.colouring.of_flight[flight], problem.profiles[flight]
        box = frame.bar(row, lane, flight).translated(0, -frame.y(row.lanes_top))
        fills = [(box, paint.planning)]
        if profile.planning_end < profile.end:
            planning = QRectF(box)
            planning.setRight(min(round(frame.x(profile.planning_end + 1)), box.right()))
            fills = [(box, paint.rest), (planning, paint.planning)]
        if problem.loads.lead_time:  # a gap at the departure
            x = round(frame.x(problem.flights[flight].departure))
            fills.append(
                (QRectF(x, box.y(), 1, box.height()), QBrush(ink(self.scene.colours.surface)))
            )
        left = box.left()
        label = self._label(row, flight, box, left) if row.lane_height >= LEAST_LABELLED else None
        return Bar(flight, left, box.right(), box, tuple(fills), label)

    def _label(self, row: Row, place: int, box: QRectF, left: float) -> Label | None:
        """The longest wording that fits between `left` and the bar's end."""
        scene, flight = self.scene, self.scene.problem.flights[place]
        left += 3 + SIGN * (place in scene.flagged) + PIN * (place in scene.problem.pins)
        (full, short), room = _wordings(flight), box.right() - left - 1
        size = _text_size(row)
        for wording in (full, short):
            if wording is short and room > LEAST_ELIDED:
                wording = metrics(size).elidedText(short, Qt.TextElideMode.ElideRight, room)
            text, width, height = typeset(wording, size)
            if width <= room:
                return QPointF(left, round(box.y() + (box.height() - height) / 2)), text
        return None

    def _mark(self, bar: Bar, left: float, labelled: bool) -> None:
        painter, colours, box = self.painter, self.scene.colours, bar.box
        flagged, middle = bar.flight in self.scene.flagged, box.center().y()
        if flagged and labelled and left + SIGN + 2 < bar.right:
            warning_sign(painter, QPointF(left + 9, middle), 9, colours.bad, colours.surface)
            left += SIGN
        if bar.flight in self.scene.problem.pins:
            if labelled and left + PIN < bar.right:
                painter.setPen(pen(self._ink, 1.2))
                painter.setBrush(self._ink)
                painter.drawEllipse(QPointF(left + 7, middle - 2), 2, 2)
                painter.drawLine(QLineF(left + 7, middle, left + 7, middle + 4))
            else:
                painter.fillRect(QRectF(box.x(), box.y(), 3, box.height()), self._ink)
        if bar.flight in self.marks.selection and self.marks.preview:
            veil = QColor(colours.surface)
            veil.setAlpha(150)
            rounded(painter, box, veil, pen(colours.muted, dashed=True))
        elif bar.flight in self.marks.selection:
            rounded(painter, box, None, pen(self._ink, 1.8))
        elif flagged:
            rounded(painter, box.adjusted(0.5, 0.5, -0.5, -0.5), None, pen(colours.bad))


def _wordings(flight: Flight) -> tuple[str, str]:
    """The full label and the short one."""
    short, route = AIRPORT_ENDING.sub("", flight.name), f"{flight.origin}–{flight.destination}"
    if flight.name.startswith(f"{flight.origin}-{flight.destination} "):  # named by its route
        return flight.name, route
    return f"{short}  {route}" if flight.origin else flight.name, short


def _text_size(row: Row) -> int:
    return 10 if row.lane_height < 19 else 12
