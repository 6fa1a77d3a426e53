"""Trying new turns, and today's for comparison, on the design period and later weeks."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from flightdesk.model.errors import require_whole
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk.model.turn_table import Turn
from flightdesk.office.timeline import Timeline
from flightdesk.solve.clock import Interrupted
from flightdesk.solve.result import ShouldStop
from flightdesk.turns.accepting import hours_of
from flightdesk.turns.design import WeekTrial
from flightdesk.turns.terms import WEEK

MOST_WEEKS = 52
Load = Callable[[Stretch, bool], Timeline]
"""A function (stretch, as flown) that loads the legs of those days and the days beside them."""


class Review(NamedTuple):
    """The trials of the new turns and of today's. Each begins with the period as scheduled."""

    new: tuple[WeekTrial, ...] = ()
    today: tuple[WeekTrial, ...] = ()


def todays_turns(timeline: Timeline, stretch: Stretch) -> tuple[Turn, ...]:
    """The turns that are worked at the stretch's end; none where some desk never closes."""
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
    """Try `turns` and today's turns on the stretch, under the timeline's settings.

    With `weeks`, that many later weeks are tried too, and every stretch also as it was flown. A
    stop keeps the trials so far.
    """
    from flightdesk.turns.trying import try_turns  # it loads numba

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
            own = source.legs_in(days)
            if not own or (as_flown and not any(leg.expected for leg in own)):
                continue
            if days != stretch:  # the schedule may end within the week
                days = Stretch.through(days.first, max(leg.date for leg in own))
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
