"""Trying turns on some weeks, new ones beside today's."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np
from msgspec.structs import replace

from flightdesk.analysis.staffing.hiring import PATIENT
from flightdesk.model.desk import Desk
from flightdesk.model.errors import require_whole
from flightdesk.model.progress import NO_PROGRESS
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk.model.turn_table import Turn
from flightdesk.office.records import Shift, midnight
from flightdesk.office.shifts import staffed, with_turns
from flightdesk.office.timeline import Timeline
from flightdesk.solve.clock import Clock, Interrupted
from flightdesk.solve.instance import Ints
from flightdesk.solve.result import ShouldStop
from flightdesk.turns.accepting import hours_of
from flightdesk.turns.design import Hour
from flightdesk.turns.period import Effort, Window, windows_of
from flightdesk.turns.terms import WEEK

# Whether given turns hold on some days: where they are short, and where people are to spare.


HOUR = 60
Verdict = Literal["holds", "short", "unfilled"]


@dataclass(frozen=True)
class WeekTrial:
    stretch: Stretch
    as_flown: bool
    hours: tuple[Hour, ...]
    unfilled: tuple[int, ...] = ()
    """The instants at which no plan was found, although no hour is short."""

    @property
    def short(self) -> list[Hour]:
        """In these it is proved that there is no plan."""
        return [hour for hour in self.hours if hour.needed > hour.on_duty]

    @property
    def idle_hours(self) -> int:
        """Those of all the people beyond each hour's need."""
        return sum(max(hour.on_duty - hour.needed, 0) for hour in self.hours)

    @property
    def verdict(self) -> Verdict:
        return "short" if self.short else "unfilled" if self.unfilled else "holds"


def try_turns(
    source: Timeline,
    stretch: Stretch,
    turns: Sequence[Turn],
    zone: str = "",
    as_flown: bool = False,
    should_stop: ShouldStop | None = None,
    is_planned: bool = False,
) -> WeekTrial:
    """On the legs of these days, as scheduled or with their delays. The turns have hours.

    With `is_planned`, a plan is known, and none is looked for.
    """
    timeline = _bare(source, stretch, as_flown)
    if not timeline.legs:
        return WeekTrial(stretch, as_flown, ())
    worked = with_turns(timeline, turns, stretch.first, None, zone)
    shifts = list(staffed(worked, stretch.widened().dates).shifts.values())
    marks = _hour_marks(timeline, stretch)
    spans = np.array([*(s.span for s in shifts), *((mark, mark + HOUR) for mark in marks)])
    sizes = (np.arange(len(spans)) < len(shifts)).astype(np.int64)
    windows = windows_of(timeline, lambda _: spans.T[:, None])
    hours = _hours(windows, spans[: len(shifts)], sizes, marks)
    if (trial := WeekTrial(stretch, as_flown, hours)).short or is_planned:
        return trial
    clock = Clock(math.inf, should_stop)
    own = [window for window in windows if window.date in stretch]
    return WeekTrial(stretch, as_flown, hours, tuple(_unfilled(own, shifts, sizes, clock)))


def has_delays(timeline: Timeline, stretch: Stretch) -> bool:
    return any(leg.expected for leg in timeline.legs_in(stretch))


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
    """The hours of its dates, and earlier or later ones in which no other day has work."""
    own = [timeline.span(leg) for leg in timeline.legs_in(stretch)]
    first, end = midnight(stretch.first), midnight(stretch.last + ONE_DAY)
    if not timeline.legs_in(Stretch(stretch.first - ONE_DAY)):
        first = min(first, *(since for since, _ in own))
    if not timeline.legs_in(Stretch(stretch.last + ONE_DAY)):
        end = max(end, *(until for _, until in own))
    return range(first - timeline.wall_time(first) % HOUR, end, HOUR)


def _hours(windows: Sequence[Window], spans: Ints, sizes: Ints, marks: range) -> tuple[Hour, ...]:
    opens, closes = spans.T
    hours = [Hour(mark, 0, int(((opens <= mark) & (mark < closes)).sum())) for mark in marks]
    for need in (need for window in windows for need in window.needs()):
        if 0 <= (place := (need.minute - marks.start) // HOUR) < len(hours):
            found = Hour(marks[place], need.desks, int(need.turns @ sizes))
            hours[place] = min(found, hours[place], key=lambda hour: hour.on_duty - hour.needed)
    return tuple(hours)


def _unfilled(
    windows: Sequence[Window], shifts: Sequence[Shift], sizes: Ints, clock: Clock
) -> Iterator[int]:
    for window in windows:
        desks = tuple(
            Desk(shifts[column].id, shifts[column].tags, opens, closes)
            for column, opens, closes in window.shifts(sizes)
        )
        if not desks:
            yield window.zero
        elif not (filling := window.fill(desks, Effort(PATIENT, failures=3), count(), clock)).fits:
            yield window.zero + (filling.squeeze.minute if filling.squeeze else 0)


if TYPE_CHECKING:
    pass

MOST_WEEKS = 52
Load = Callable[[Stretch, bool], Timeline]
"""Gives the legs of some days and those beside them: as scheduled, or as they were flown."""


class Review(NamedTuple):
    """Each begins with the period as scheduled, where there are such turns."""

    new: tuple[WeekTrial, ...] = ()
    today: tuple[WeekTrial, ...] = ()


def todays_turns(timeline: Timeline, stretch: Stretch) -> tuple[Turn, ...]:
    """None where some desk never closes."""
    turns = tuple(turn for turn in timeline.turns_on(stretch.last) if turn.desks or turn.date)
    return turns if all(hours_of(turn) for turn in turns if turn.desks) else ()


def require_weeks(weeks: int | None) -> None:
    if weeks is not None:
        require_whole("The number of weeks to try", weeks, 0, MOST_WEEKS)


def review(
    timeline: Timeline,
    stretch: Stretch,
    turns: Sequence[Turn],
    load: Load,
    weeks: int | None = None,
    should_stop: ShouldStop | None = None,
) -> Review:
    """Under the timeline's settings. With `weeks`, so many later ones are tried too, and all of
    them also as they were flown. Stop keeps those so far."""
    pass  # these load numba

    require_weeks(weeks)
    today, zone = todays_turns(timeline, stretch), timeline.turn_table(stretch.last).zone
    new, old = list[WeekTrial](), list[WeekTrial]()
    with suppress(Interrupted):
        for days, as_flown in _occasions(stretch, weeks):
            if should_stop and should_stop():
                break
            is_period = (days, as_flown) == (stretch, False)
            legs = timeline.legs if is_period else load(days, as_flown).legs
            source = Timeline(legs, settings=timeline.settings)
            if not source.legs_in(days) or (as_flown and not has_delays(source, days)):
                continue
            if days != stretch:  # the schedule may end within the week
                days = Stretch.through(days.first, max(leg.date for leg in source.legs_in(days)))
            if turns:
                new.append(try_turns(source, days, turns, "", as_flown, should_stop, is_period))
            if today:
                old.append(try_turns(source, days, today, zone, as_flown, should_stop))
    return Review(tuple(new), tuple(old))


def _occasions(stretch: Stretch, weeks: int | None) -> Iterator[tuple[Stretch, bool]]:
    later = (Stretch(stretch.last + (1 + WEEK * k) * ONE_DAY, WEEK) for k in range(weeks or 0))
    for days in (stretch, *later):
        yield days, False
        if weeks is not None:
            yield days, True
