"""Whether given turns hold on some days: where they are short, and where people are to spare."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np
from msgspec.structs import replace

from flightdesk.analysis.staffing.hiring import PATIENT
from flightdesk.model.desk import Desk
from flightdesk.model.progress import NO_PROGRESS
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk.model.turn_table import Turn
from flightdesk.office.records import Shift, midnight
from flightdesk.office.shifts import staffed, with_turns
from flightdesk.office.timeline import Timeline
from flightdesk.solve.clock import Clock
from flightdesk.solve.instance import Ints
from flightdesk.solve.result import ShouldStop
from flightdesk.turns.design import StaffedHour, WeekTrial
from flightdesk.turns.period import Effort, PeriodDay, days_of

HOUR = 60


def try_turns(
    source: Timeline,
    stretch: Stretch,
    turns: Sequence[Turn],
    zone: str = "",
    as_flown: bool = False,
    should_stop: ShouldStop | None = None,
    is_planned: bool = False,
) -> WeekTrial:
    """Try the turns, which must have hours, on the stretch's legs: as scheduled or as flown.

    With `is_planned`, a plan is known to exist, and none is looked for.
    """
    timeline = _bare(source, stretch, as_flown)
    if not timeline.legs:
        return WeekTrial(stretch, as_flown, ())
    worked = with_turns(timeline, turns, stretch.first, None, zone)
    shifts = list(staffed(worked, stretch.widened().dates).shifts.values())
    marks = _hour_marks(timeline, stretch)
    spans = np.array([*(s.span for s in shifts), *((mark, mark + HOUR) for mark in marks)])
    sizes = (np.arange(len(spans)) < len(shifts)).astype(np.int64)
    days = days_of(timeline, lambda _: spans.T[:, None])
    hours = _hours(days, spans[: len(shifts)], sizes, marks)
    if (trial := WeekTrial(stretch, as_flown, hours)).short or is_planned:
        return trial
    clock = Clock(math.inf, should_stop)
    own = [day for day in days if day.date in stretch]
    return WeekTrial(stretch, as_flown, hours, tuple(_unfilled(own, shifts, sizes, clock)))


def _bare(source: Timeline, stretch: Stretch, as_flown: bool) -> Timeline:
    """The days' legs with no desks, and those beside them, which share some of their hours."""
    legs = (leg for leg in source.legs_in(stretch.widened(1)) if not leg.cancelled)
    bare = Timeline(settings=source.settings).with_records(
        replace(
            leg,
            holdings=(),
            pinned=False,
            start=None,
            expected=(as_flown and leg.expected) or None,
            progress=leg.progress if as_flown else NO_PROGRESS,
        )
        for leg in legs
    )
    return bare if bare.legs_in(stretch) else Timeline()


def _hour_marks(timeline: Timeline, stretch: Stretch) -> range:
    """The instant at which each hour of the stretch begins.

    Where the day before or after has no legs, the range extends to cover the stretch's own legs.
    """
    own = [timeline.span(leg) for leg in timeline.legs_in(stretch)]
    first, end = midnight(stretch.first), midnight(stretch.last + ONE_DAY)
    if not timeline.legs_in(Stretch(stretch.first - ONE_DAY)):
        first = min(first, *(since for since, _ in own))
    if not timeline.legs_in(Stretch(stretch.last + ONE_DAY)):
        end = max(end, *(until for _, until in own))
    return range(first - timeline.wall_time(first) % HOUR, end, HOUR)


def _hours(
    days: Sequence[PeriodDay], spans: Ints, sizes: Ints, marks: range
) -> tuple[StaffedHour, ...]:
    opens, closes = spans.T
    hours = [StaffedHour(mark, 0, int(((opens <= mark) & (mark < closes)).sum())) for mark in marks]
    for need in (need for day in days for need in day.needs()):
        if 0 <= (place := (need.minute - marks.start) // HOUR) < len(hours):
            found = StaffedHour(marks[place], need.desks, int(need.weights @ sizes))
            hours[place] = min(found, hours[place], key=lambda hour: hour.on_duty - hour.needed)
    return tuple(hours)


def _unfilled(
    days: Sequence[PeriodDay], shifts: Sequence[Shift], sizes: Ints, clock: Clock
) -> Iterator[int]:
    for day in days:
        desks = tuple(
            Desk(shifts[column].id, shifts[column].tags, opens, closes)
            for column, opens, closes in day.shifts(sizes)
        )
        if not desks:
            yield day.zero
        elif not (filling := day.fill(desks, Effort(PATIENT, failures=3), count(), clock)).fits:
            yield day.zero + (filling.squeeze.minute if filling.squeeze else 0)
