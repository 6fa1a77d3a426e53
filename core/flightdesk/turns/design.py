"""Turns with the plan that proves them, and what is known about their hours."""

from __future__ import annotations

import datetime
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

from flightdesk.analysis.designing import Design
from flightdesk.analysis.staffing.design import in_hours
from flightdesk.model.stretch import Stretch
from flightdesk.model.turn_table import Turn
from flightdesk.office.timeline import Timeline
from flightdesk.office.week import Week


class TradeOff(NamedTuple):
    """The hours a week under one other setting. These turns were not filled with flights."""

    setting: float
    hours: float
    """The weekly hours of the cheapest turns that were found to meet each minute's need."""


class StaffedHour(NamedTuple):
    """The people needed and on duty in an hour's tightest minute."""

    since: int
    needed: int
    on_duty: int


@dataclass(frozen=True)
class TurnDesign(Design):
    """Designed turns, with the plan that proves them. Hours are per week."""

    subject = "turns"
    stretch: Stretch
    turns: tuple[Turn, ...] = ()
    timeline: Timeline | None = None
    """The period's legs, planned on these turns."""
    by_turns: tuple[TradeOff, ...] = ()
    by_cap: tuple[TradeOff, ...] = ()

    @property
    def hours(self) -> float | None:
        return weekly_hours(self.turns) if self.timeline else None

    @cached_property
    def week(self) -> Week:
        assert self.timeline
        return Week(self.timeline, self.stretch)

    @property
    def empty_dates(self) -> list[datetime.date]:
        """The period's dates without flights. Their weekdays may have nobody on duty."""
        flown = {leg.date for leg in self.week.figures.legs}
        return [date for date in self.stretch.dates if date not in flown]

    @property
    def has_plan(self) -> bool:
        return self.timeline is not None

    @property
    def meets_bound(self) -> bool:
        return self.hours == self.hours_bound


@dataclass(frozen=True)
class WeekTrial:
    """The outcome of trying a set of turns on a stretch of days."""

    stretch: Stretch
    as_flown: bool
    hours: tuple[StaffedHour, ...]
    unfilled: tuple[int, ...] = ()
    """The instants at which no plan was found, although no hour is short."""

    @property
    def short(self) -> list[StaffedHour]:
        """The hours that need more people than there are, so that no plan can exist."""
        return [hour for hour in self.hours if hour.needed > hour.on_duty]

    @property
    def idle_hours(self) -> int:
        """The paid hours of people who are on duty beyond each hour's need."""
        return sum(max(hour.on_duty - hour.needed, 0) for hour in self.hours)

    @property
    def verdict(self) -> Literal["holds", "short", "unfilled"]:
        return "short" if self.short else "unfilled" if self.unfilled else "holds"


def weekly_hours(turns: Iterable[Turn]) -> float:
    """The paid hours in one week of these turns, without the rows for single dates."""
    return in_hours(
        sum(
            (turn.closes - turn.opens) * sum(turn.people)
            for turn in turns
            if turn.opens is not None and turn.closes is not None and not turn.date
        )
    )
