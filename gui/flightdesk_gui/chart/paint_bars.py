"""Paints a row's flights. There are hundreds in a frame, so each lane is laid out only once."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPolygonF, QStaticText

from flightdesk.model.stints import Stint, is_stranded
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
SIGN, PIN = 13, 10  # pixels that a warning sign and a pin take before the label
NEAR, CLEAR = 3, 9  # pixels from an outside label to its own bar, and to anything else
ARROW = 5  # pixels beyond the end of a stint, where the flight goes on at another desk

Label = tuple[QPointF, QStaticText]


class Bar(NamedTuple):
    """A stint laid out for painting: y is from the top of its row's lanes, x is unscrolled."""

    stint: Stint
    flight: int
    left: float
    right: float
    box: QRectF
    fills: tuple[tuple[QRectF, QBrush], ...]
    label: Label | None
    arrows: tuple[tuple[QPolygonF, QBrush], ...]
    beside: Label | None = None
    """The label outside the bar, where the bar is too short to hold one."""
    partners: tuple[Label, ...] = ()
    """The 'from …' and 'to …' labels of its handovers."""


class Margins:
    """The free room on both sides of a bar, which labels use up from the bar outward."""

    def __init__(self, bar: Bar, free_from: float, free_until: float, size: int) -> None:
        self._from, self._until, self._size = free_from + CLEAR, free_until - CLEAR, size
        self._middle = bar.box.center().y()
        self.left = bar.left - ARROW * (bar.stint.source is not None)
        self.right = bar.right + ARROW * (bar.stint.target is not None)

    def before(self, wording: str) -> Label | None:
        text, width, height = typeset(wording, self._size)
        if self.left - NEAR - width < self._from:
            return None
        self.left -= NEAR + width
        return QPointF(round(self.left), round(self._middle - height / 2)), text

    def after(self, wording: str) -> Label | None:
        text, width, height = typeset(wording, self._size)
        if self.right + NEAR + width > self._until:
            return None
        x, self.right = self.right + NEAR, self.right + NEAR + width
        return QPointF(round(x), round(self._middle - height / 2)), text


class BarPainter:
    def __init__(self, painter: QPainter, frame: Frame, marks: Marks) -> None:
        self.painter, self.frame, self.marks = painter, frame, marks
        self.scene = scene = frame.scene
        self._unscrolled = Frame(scene, frame.width, frame.height, scene.span[0], frame.scale)
        self._scrolled = round(HEADER - frame.x(scene.span[0]))
        self._marked = scene.flagged.union(marks.selection, scene.problem.pins)
        self._ink = QColor(scene.colours.text)
        view = (frame.scale, scene.problem.desks if scene.has_handovers else ())
        self._lanes: dict[object, list[Bar]] = scene.cache.laid_out_for(view)

    def paint(self, row: Row) -> None:
        painter, left, bars = self.painter, HEADER + self._scrolled, self._in_sight(row)
        labelled = row.lane_height >= LEAST_LABELLED
        painter.save()
        painter.translate(-self._scrolled, self.frame.y(row.lanes_top))
        self._fill(bars, labelled)
        if self.scene.has_handovers:
            self._show_handovers(row, bars)
        if labelled:
            self._name(row, bars)
        painter.setRenderHint(SMOOTH)
        for bar in bars:
            if bar.flight in self._marked:
                self._mark(bar, max(bar.left, left), labelled)
        painter.restore()

    def name_again(self, row: Row, now: int) -> None:
        """Repaint the names of flights under way, so that they are not dimmed with the past."""
        if row.lane_height >= LEAST_LABELLED:
            self.painter.save()
            self.painter.translate(-self._scrolled, self.frame.y(row.lanes_top))
            self._name(row, [bar for bar in self._in_sight(row) if bar.stint.profile.end >= now])
            self.painter.restore()

    def _in_sight(self, row: Row) -> list[Bar]:
        left, right = HEADER + self._scrolled, self.frame.width + self._scrolled
        return [
            bar
            for lane in self.frame.lanes(row, self.frame.body)
            for bar in self._lane(row, lane)
            if bar.right >= left and bar.left <= right
        ]

    def _name(self, row: Row, bars: list[Bar]) -> None:
        painter, left = self.painter, HEADER + self._scrolled
        painter.setPen(self._ink)
        painter.setFont(font(_text_size(row)))
        for bar in bars:
            inside = bar.label if bar.left >= left else self._label(row, bar.flight, bar.box, left)
            if label := inside or bar.beside:
                painter.drawStaticText(*label)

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

    def _show_handovers(self, row: Row, bars: list[Bar]) -> None:
        painter = self.painter
        painter.setRenderHint(SMOOTH)
        for bar in bars:
            for arrow, brush in bar.arrows:
                painter.setBrush(brush)
                painter.drawPolygon(arrow)
        painter.setPen(ink(self.scene.colours.muted))
        painter.setFont(font(_text_size(row)))
        for bar in bars:
            for label in bar.partners:
                painter.drawStaticText(*label)

    def _lane(self, row: Row, lane: int) -> list[Bar]:
        stints, flagged, pins = row.lanes[lane], self.scene.flagged, self.scene.problem.pins
        marked = stints if flagged or pins else ()
        signs = tuple((stint.flight in flagged, stint.flight in pins) for stint in marked)
        key = (stints, lane, row.lane_height, signs)
        if (bars := self._lanes.get(key)) is None:
            bars = [self._bar(row, lane, stint) for stint in stints]
            if row.lane_height >= LEAST_LABELLED:
                bars = list(self._labelled_beside(row, bars))
            self._lanes[key] = bars
        return bars

    def _labelled_beside(self, row: Row, bars: list[Bar]) -> Iterator[Bar]:
        """Yield the bars with outside labels where there is room: a name, then the handovers."""
        taken, end = float(HEADER - CLEAR), self._unscrolled.x(self.scene.span[1]) + CLEAR
        size = _text_size(row)
        for bar, following in zip(bars, [*(bar.left for bar in bars[1:]), end], strict=True):
            if bar.label and not bar.arrows:
                taken = bar.right
                yield bar
                continue
            margins, beside = Margins(bar, taken, following, size), None
            if bar.label is None:
                short = self._wordings(bar.flight)[2]
                beside = margins.after(short) or margins.before(short)
            giver, taker = self.scene.giver_of(bar.stint), self.scene.taker_of(bar.stint)
            partners = (
                margins.before(f"from {giver}") if giver else None,
                margins.after(f"to {taker}") if taker else None,
            )
            taken = margins.right
            yield bar._replace(beside=beside, partners=tuple(filter(None, partners)))

    def _bar(self, row: Row, lane: int, stint: Stint) -> Bar:
        problem, frame, place = self.scene.problem, self._unscrolled, stint.flight
        paint, profile = self.scene.colouring.of_flight[place], problem.profiles[place]
        box = frame.bar(row, lane, stint).translated(0, -frame.y(row.lanes_top))
        fills = [(box, paint.planning)]
        if profile.planning_end < stint.profile.start:
            fills = [(box, paint.rest)]
        elif profile.planning_end < stint.profile.end:
            planning = QRectF(box)
            planning.setRight(min(round(frame.x(profile.planning_end + 1)), box.right()))
            fills = [(box, paint.rest), (planning, paint.planning)]
        flight = problem.flights[place]
        departure = flight.departure + flight.delay
        if problem.loads.lead_time and stint.profile.start < departure <= stint.profile.end:
            x = round(frame.x(departure))  # a gap in the bar
            fills.append(
                (QRectF(x, box.y(), 1, box.height()), QBrush(ink(self.scene.colours.surface)))
            )
        if flight.expected and flight.arrival < stint.profile.end:
            overrun = QRectF(box)  # a line under what lies beyond its scheduled arrival
            overrun.setLeft(max(round(frame.x(flight.arrival + 1)), box.left()))
            overrun.setTop(box.bottom() - min(2, box.height() / 2))
            fills.append((overrun, QBrush(self._ink)))
        left = box.left()
        label = self._label(row, place, box, left) if row.lane_height >= LEAST_LABELLED else None
        return Bar(
            stint, place, left, box.right(), box, tuple(fills), label, self._arrows(stint, box)
        )

    def _arrows(self, stint: Stint, box: QRectF) -> tuple[tuple[QPolygonF, QBrush], ...]:
        """The arrows into a stint that is taken over, and out of one that is handed on."""
        if stint.source is None and stint.target is None:
            return ()
        colours, ends = self.scene.colours, []
        if stint.source is not None:
            ends.append((box.left() - ARROW, colours.text))
        if stint.target is not None:
            stranded = is_stranded(self.scene.problem, stint)
            ends.append((box.right(), colours.bad if stranded else colours.text))
        y, half = box.center().y(), min(max(box.height() / 2, 1.5), 4)
        corners = (QPointF(0, y - half), QPointF(ARROW, y), QPointF(0, y + half))
        return tuple((QPolygonF(corners).translated(x, 0), QBrush(ink(c))) for x, c in ends)

    def _label(self, row: Row, place: int, box: QRectF, left: float) -> Label | None:
        """The longest wording that fits between `left` and the bar's end."""
        scene = self.scene
        left += 3 + SIGN * (place in scene.flagged) + PIN * (place in scene.problem.pins)
        (full, middle, short), room = self._wordings(place), box.right() - left - 1
        size = _text_size(row)
        for wording in dict.fromkeys((full, middle, short)):
            if wording == short and room > LEAST_ELIDED:
                wording = metrics(size).elidedText(short, Qt.TextElideMode.ElideRight, room)
            text, width, height = typeset(wording, size)
            if width <= room:
                return QPointF(left, round(box.y() + (box.height() - height) / 2)), text
        return None

    def _wordings(self, place: int) -> tuple[str, str, str]:
        """A flight's three labels, longest first. The last omits a delay or cancellation."""
        flight = self.scene.problem.flights[place]
        name, route = (
            self.scene.cache.names.shown(flight.name),
            f"{flight.origin}–{flight.destination}",
        )
        short = AIRPORT_ENDING.sub("", name)
        if name.startswith(f"{flight.origin}-{flight.destination} "):  # named by its route
            full, short = name, route
        else:
            full = f"{short}  {route}" if flight.origin else name
        late = flight.expected[1] - flight.arrival if flight.expected else 0
        news = "  cancelled" if flight.cancelled else f"  {late:+}" if late else ""
        return full + news, short + news, short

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
        if self.marks.preview and self.marks.preview.holds(bar.stint):
            veil = QColor(colours.surface)
            veil.setAlpha(150)
            rounded(painter, box, veil, pen(colours.muted, dashed=True))
        elif bar.flight in self.marks.selection:
            rounded(painter, box, None, pen(self._ink, 1.8))
        elif flagged:
            rounded(painter, box.adjusted(0.5, 0.5, -0.5, -0.5), None, pen(colours.bad))


def _text_size(row: Row) -> int:
    return 10 if row.lane_height < 19 else 12
