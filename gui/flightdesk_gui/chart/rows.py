"""The chart's rows: a desk each, with overlapping flights in lanes, under their turn's heading."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from heapq import heappop, heappush
from typing import NamedTuple

from flightdesk.model.desk import Desk
from flightdesk.model.plan import NO_DESK
from flightdesk.model.stints import Stint
from flightdesk.model.turns import turns_of

Lanes = list[tuple[Stint, ...]]

PADDING = 4
SHIFT_BAND = 18
TURN_BAND = 20
LEAST_OPEN_ROW = 44  # the header's two lines
LEAST_FITTED_ROW = 34
LEAST_STRIP, MOST_STRIP = 8, 38
WAITING_SHARE = 0.55  # the most of the view for the No desk row, so that desks show below it


class Sizes(NamedTuple):
    least_lane: int
    most_lane: int
    curve: int


LABELLED = Sizes(14, 40, 26)
DENSITIES = {"labelled": LABELLED, "compact": Sizes(4, 9, 16), "strips": Sizes(14, 14, 26)}
WHOLE_TURNS = "turns"
"""The density, for desks with hours, at which any one turn fits the view."""


class Group(NamedTuple):
    """The desks of one turn, or all the desks where they are not grouped by turn."""

    desks: Sequence[int]
    band: int = 0
    """The height of its heading."""


@dataclass(slots=True)
class Row:
    desk: int
    """The desk's index, or NO_DESK for the row of flights without a desk."""
    lanes: Lanes
    height: int
    lane_height: int = 0
    """0 for a heat strip, which draws no lanes."""
    curve_height: int = 0
    shift_height: int = 0
    padding: int = PADDING
    is_squeezed: bool = False
    """Whether the row was shrunk, perhaps losing its labels, so that its turn fits the view."""
    top: int = 0

    @property
    def is_strip(self) -> bool:
        return not self.lane_height

    @property
    def bottom(self) -> int:
        return self.top + self.height

    @property
    def lanes_top(self) -> int:
        return self.top + self.shift_height + self.padding

    @property
    def curve_top(self) -> int:
        return self.bottom - self.curve_height


class Heading(NamedTuple):
    desks: Sequence[int]
    top: int
    bottom: int
    """The bottom of the turn's last row."""


class Stack(NamedTuple):
    rows: list[Row]
    headings: list[Heading]


def pack(stints: Sequence[Stint]) -> Lanes:
    """Pack stints, sorted by start, into lanes: each takes the topmost lane that is free."""
    lanes: list[list[Stint]] = []
    free: list[int] = []
    busy: list[tuple[int, int]] = []
    for stint in stints:
        while busy and busy[0][0] < stint.profile.start:
            heappush(free, heappop(busy)[1])
        lane = heappop(free) if free else len(lanes)
        if lane == len(lanes):
            lanes.append([])
        lanes[lane].append(stint)
        heappush(busy, (stint.profile.end, lane))
    return [tuple(lane) for lane in lanes]


def grouped(desks: Sequence[Desk], by_turn: bool = True) -> list[Group]:
    """Group desks by turn, in order of opening.

    The groups get no headings where most desks have hours of their own.
    """
    if not by_turn or not any(desk.has_hours for desk in desks):
        return [Group(range(len(desks)))]
    turns = turns_of(desks)
    shared = 2 * sum(len(turn.desks) == 1 for turn in turns) <= len(desks)
    return [Group(turn.desks, TURN_BAND * shared) for turn in turns]


@dataclass(frozen=True)
class Stacker:
    """Sizes the rows for a view of `room` pixels."""

    waiting: Lanes
    desks: Sequence[Lanes]
    groups: Sequence[Group]
    room: int
    shift_band: int = 0

    def stack(self, density: str, toggled: Collection[int]) -> Stack:
        if density == WHOLE_TURNS:
            return self._whole_turns(toggled)
        strips = {d for d in range(len(self.desks)) if (density == "strips") != (d in toggled)}
        return self._filling(strips, DENSITIES[density])

    def _filling(self, strips: Collection[int], sizes: Sizes) -> Stack:
        """Stack the rows, with lanes and strips as tall as the room allows."""
        desks, room = self.desks, self.room - sum(group.band for group in self.groups)
        opened = [lanes for desk, lanes in enumerate(desks) if desk not in strips]
        strip = min(max(room / len(desks), LEAST_STRIP), MOST_STRIP)
        lane_count = len(self.waiting) + sum(map(len, opened))
        curve = _clamp(2 * room // (lane_count + 3 * len(desks)), sizes.curve, 3 * sizes.curve)
        around = self.shift_band + 2 * PADDING + curve
        spare = room - int(len(strips) * strip) - len(opened) * around - 2 * PADDING
        lane = _clamp(spare // max(lane_count, 1), sizes.least_lane, sizes.most_lane)

        def row(desk: int, _group: Group) -> Row:
            if desk in strips:
                return Row(desk, desks[desk], int((desk + 1) * strip) - int(desk * strip))
            return self._open(desk, lane, curve)

        return self._stacked(row, lane)

    def _whole_turns(self, toggled: Collection[int]) -> Stack:
        """Stack the rows so that any one turn fits the view.

        Squeezed rows share their turn's room equally, so that a drop moves none of them.
        """

        def share(group: Group) -> int:
            return (self.room - group.band) // len(group.desks)

        def labelled(desk: int) -> Row:
            return self._open(desk, LABELLED.least_lane, LABELLED.curve)

        def fits(group: Group) -> bool:
            return sum(labelled(desk).height for desk in group.desks) + group.band <= self.room

        roomy = {desk for group in self.groups if fits(group) for desk in group.desks}
        if len(roomy) == len(self.desks):
            return self._filling(toggled, LABELLED)
        least = min(map(share, self.groups))

        def row(desk: int, group: Group) -> Row:
            if (desk in toggled) != (desk in roomy and least >= LEAST_FITTED_ROW):
                return labelled(desk)
            if least < LEAST_FITTED_ROW or desk in roomy:
                return Row(desk, self.desks[desk], _clamp(least, LEAST_STRIP, MOST_STRIP))
            # A small turn has few desks because each holds more.
            return self._squeezed(desk, min(share(group), 2 * least))

        return self._stacked(row, LABELLED.least_lane)

    def _open(self, desk: int, lane: int, curve: int) -> Row:
        lanes, band = self.desks[desk], self.shift_band
        if not lanes:
            return Row(desk, lanes, LEAST_OPEN_ROW, lane)
        height = max(band + len(lanes) * lane + 2 * PADDING + curve, LEAST_OPEN_ROW)
        return Row(desk, lanes, height, lane, curve, band)

    def _squeezed(self, desk: int, height: int) -> Row:
        lanes, curve, padding = self.desks[desk], min(height // 4, LABELLED.curve), 2
        lane = _clamp((height - curve - padding) // max(len(lanes), 1), 2, LABELLED.least_lane)
        height = max(height, len(lanes) * lane + curve + padding)
        return Row(desk, lanes, height, lane, curve, padding=padding, is_squeezed=True)

    def _stacked(self, row_of: Callable[[int, Group], Row], lane: int) -> Stack:
        rows, headings, top = [], [], 0
        if waiting := self.waiting:
            thin = _clamp(int(self.room * WAITING_SHARE) // len(waiting), 2, lane)
            top = max(len(waiting) * thin + 2 * PADDING, LEAST_OPEN_ROW)
            rows.append(Row(NO_DESK, waiting, top, thin))
        for group in self.groups:
            first, top = top, top + group.band
            for desk in group.desks:
                rows.append(row := row_of(desk, group))
                row.top, top = top, top + row.height
            if group.band:
                headings.append(Heading(group.desks, first, top))
        return Stack(rows, headings)


def _clamp(value: int, least: int, most: int) -> int:
    return min(max(value, least), most)
