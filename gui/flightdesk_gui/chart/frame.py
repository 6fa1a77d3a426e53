"""The part of a scene that is in sight, and what lies under a point of it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from math import floor
from typing import Literal, NamedTuple

from PySide6.QtCore import QPointF, QRectF

from flightdesk.editing.moves import is_later, stint_at
from flightdesk.model.plan import NO_DESK
from flightdesk.model.stints import Stint
from flightdesk_gui.chart.rows import TURN_BAND, Row
from flightdesk_gui.chart.scene import Scene

HEADER = 156
AXIS = 24
CHEVRON = 22
PEAK_REACH = 13  # pixels around a peak's marker that count as the peak


class Hit(NamedTuple):
    part: Literal[
        "nothing", "chevron", "header", "flight", "workload", "shift", "turn", "on duty", "now"
    ]
    desk: int = NO_DESK
    which: int = 0
    """By `part`: a flight's index, a minute, a shift's number, or a heading's index."""
    since: int | None = None
    """For a flight's later stint, its first minute."""


@dataclass(frozen=True)
class Frame:
    scene: Scene
    width: int
    height: int
    first: float
    """The minute at the headers' edge."""
    scale: float
    """Pixels a minute."""
    top: int = 0

    def x(self, minute: float) -> float:
        return HEADER + (minute - self.first) * self.scale

    def minute(self, x: float) -> float:
        return self.first + (x - HEADER) / self.scale

    def y(self, depth: int) -> int:
        return self.head + depth - self.top

    @cached_property
    def head(self) -> int:
        """The height of the axis and the on-duty strip, which do not scroll with the rows."""
        return AXIS + self.scene.strip_height

    @cached_property
    def body(self) -> QRectF:
        return QRectF(HEADER, self.head, self.width - HEADER, self.height - self.head)

    @property
    def rows(self) -> list[Row]:
        return self.scene.rows_between(self.top, self.top + self.height - self.head - 1)

    def band(self, row: Row) -> QRectF:
        return QRectF(0, self.y(row.top), self.width, row.height)

    def row_at(self, y: float) -> Row | None:
        depth = y - self.head + self.top
        rows = self.scene.rows_between(depth, depth) if self.head <= y < self.height else []
        return rows[0] if rows else None

    def bar(self, row: Row, lane: int, stint: Stint) -> QRectF:
        profile = stint.profile
        width = max((profile.end + 1 - profile.start) * self.scale - 1, 2)
        if row.is_strip:
            return QRectF(self.x(profile.start), self.y(row.top) + 1, width, row.height - 2)
        gap = 0 if row.lane_height < 3 else 1 if row.lane_height < 18 else 3
        top = self.y(row.lanes_top + lane * row.lane_height)
        return QRectF(round(self.x(profile.start)), top, round(width), row.lane_height - gap)

    def box_of(self, stint: Stint) -> QRectF:
        row = self.scene.row_of(stint.desk)
        lane = next(lane for lane, stints in enumerate(row.lanes) if stint in stints)
        return self.bar(row, lane, stint)

    def bar_of(self, flight: int, minute: int | None = None) -> QRectF:
        """The rectangle of the flight's stint at `minute`, or else of its first stint."""
        return self.box_of(stint_at(self.scene.project, flight, minute))

    def lanes(self, row: Row, within: QRectF) -> range:
        top = self.y(row.lanes_top)
        return range(
            max(int((within.top() - top) // row.lane_height), 0),
            min(int((within.bottom() - top) // row.lane_height) + 1, len(row.lanes)),
        )

    def stints(self, row: Row, within: QRectF) -> Iterator[Stint]:
        """The stints in an open row that touch a rectangle."""
        first, last = self.minute(within.left()) - 1, self.minute(within.right())
        for lane in self.lanes(row, within):
            for stint in row.lanes[lane]:
                if stint.profile.start <= last and stint.profile.end >= first:
                    yield stint

    def peak_point(self, row: Row) -> QPointF:
        desk = self.scene.figures.desks[row.desk]
        x = self.x(desk.workload.peak_minute or 0)
        if row.is_strip:
            return QPointF(x, self.band(row).center().y())
        return QPointF(x, self.level_y(row, desk.peak_units))

    def level_y(self, row: Row, units: int) -> float:
        return self.y(row.bottom) - 1 - (row.curve_height - 4) * units / self.scene.ceiling

    def hit(self, point: QPointF) -> Hit:
        row = self.row_at(point.y())
        if row is None:
            return self._hit_outside_rows(point)
        if point.x() < HEADER:
            folds = point.x() < CHEVRON and row.desk != NO_DESK
            return Hit("chevron" if folds else "header", row.desk)
        minute, depth = floor(self.minute(point.x())), point.y() - self.head + self.top
        if row.lanes and (row.is_strip or depth >= row.curve_top) and row.desk != NO_DESK:
            if abs(self.peak_point(row).x() - point.x()) <= PEAK_REACH:
                minute = self.scene.figures.desks[row.desk].workload.peak_minute or 0
            return Hit("workload", row.desk, minute)
        if depth < row.top + row.shift_height:
            for shift in self.scene.shifts(row.desk).shifts:
                if shift.start <= minute < shift.end:
                    return Hit("shift", row.desk, shift.number)
        for reach in () if row.is_strip else (0, 2):  # a thin bar may be missed by a little
            for stint in self.stints(row, QRectF(point.x() - reach, point.y(), 2 * reach, 0)):
                since = stint.profile.start if is_later(stint) else None
                return Hit("flight", row.desk, stint.flight, since)
        return Hit("nothing", row.desk)

    def _hit_outside_rows(self, point: QPointF) -> Hit:
        if point.y() >= self.head:
            for place, heading in enumerate(self.scene.headings):
                if 0 <= point.y() - self.y(heading.top) < TURN_BAND:
                    return Hit("turn", which=place)
        elif point.y() >= AXIS and (duty := self.scene.on_duty):
            at_hardest = point.x() < HEADER or abs(self.x(duty.hardest) - point.x()) <= 3
            minute = duty.hardest if at_hardest else floor(self.minute(point.x()))
            return Hit("on duty", which=minute)
        return Hit("nothing")
