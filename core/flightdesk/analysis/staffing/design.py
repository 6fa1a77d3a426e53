"""A day's designed shifts with their plan, and what is proved about them."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from flightdesk.analysis.designing import Design
from flightdesk.model.desk import Desk
from flightdesk.model.plan import Plan
from flightdesk.model.turns import daily_pattern, turn_name, turns_of


class StaffedTurn(NamedTuple):
    name: str
    opens: int
    closes: int
    people: int
    qualified: dict[str, int]
    """For each qualification, how many of the turn's people need it."""


class Price(NamedTuple):
    """A workload cap, with a lower bound on the paid hours under it."""

    cap: float
    hours: float


@dataclass(frozen=True)
class ShiftDesign(Design):
    """A day's designed shifts, as desks, with their plan and bounds.

    Where the number of people is given, `hours_bound` holds only for plans whose busiest desk is as
    light as this one's.
    """

    subject = "shifts"
    aim: str
    """What is minimised: `hours`, or `busiest` where the number of people is given."""
    desks: tuple[Desk, ...] = ()
    """The shifts. With a daily pattern, also other days' shifts that the day's flights need."""
    plan: Plan | None = None
    busiest: float | None = None
    """The busiest desk's peak over all the days that were planned. One day may be lighter."""
    busiest_bound: float | None = None
    """A lower bound on `busiest`: on any turns if the people are given, or else on these desks."""
    days: int = 1
    """The number of days in a row that were planned on these shifts."""
    curve: tuple[Price, ...] = ()

    @property
    def people(self) -> int:
        return len(daily_pattern(self.desks))

    @property
    def hours(self) -> float | None:
        spans = (desk.span for desk in daily_pattern(self.desks))
        return in_hours(sum(closes - opens for opens, closes in spans)) if self.plan else None

    @property
    def lower_bound(self) -> float | None:
        return self.hours_bound if self.aim == "hours" else self.busiest_bound

    @property
    def has_plan(self) -> bool:
        return self.plan is not None

    @property
    def meets_bound(self) -> bool:
        return (self.hours if self.aim == "hours" else self.busiest) == self.lower_bound

    @property
    def turns(self) -> list[StaffedTurn]:
        pattern, turns = daily_pattern(self.desks), []
        for turn in turns_of(pattern):
            desks = [pattern[place] for place in turn.desks]
            tags = Counter(sorted(tag for desk in desks for tag in desk.tags))
            turns.append(StaffedTurn(turn_name(desks), *desks[0].span, len(desks), dict(tags)))
        return turns


def in_hours(minutes: float) -> float:
    """Minutes as hours: an int if they are whole."""
    return int(minutes // 60) if minutes % 60 == 0 else minutes / 60


def letters(rank: int) -> str:
    """A turn's name by its place: A to Z, then AA."""
    return (letters(rank // 26 - 1) if rank >= 26 else "") + chr(ord("A") + rank % 26)
