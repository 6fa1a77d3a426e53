"""The rest that each dispatcher gets between turns, over several days."""

import datetime
from collections import defaultdict
from collections.abc import Iterable
from typing import NamedTuple

from flightdesk.analysis.hours import format_hours
from flightdesk.model.clock import DAY
from flightdesk.model.desk import Desk
from flightdesk.project.project import Project

LONGEST_TURN = 10 * 60  # desks that follow each other at once are one turn, up to this


class Shift(NamedTuple):
    opens: int
    """In minutes on a clock that runs through all the days."""
    closes: int
    date: datetime.date
    desk: Desk


class ShortRest(NamedTuple):
    before: Shift
    after: Shift

    @property
    def dispatcher(self) -> str:
        return self.after.desk.dispatcher

    @property
    def minutes(self) -> int:
        """0 where the turns overlap."""
        return max(self.after.opens - self.before.closes, 0)

    def __str__(self) -> str:
        first, second = (f"{its.desk.name} on {its.date:%a} {its.date}" for its in self)
        rest = f"only {format_hours(self.minutes)} of rest" if self.minutes else "no rest"
        return f"{self.dispatcher} has {rest} between {first} and {second}."


def short_rests(days: Iterable[Project], hours: float) -> list[ShortRest]:
    """Those under `hours`, in order of time. Only named desks with hours on dated days count."""
    short = []
    for shifts in _shifts_by_person(days):
        latest, began = shifts[0], shifts[0].opens
        for shift in shifts[1:]:
            is_same_turn = shift.opens == latest.closes and shift.closes - began <= LONGEST_TURN
            if not is_same_turn:
                began = shift.opens
                if shift.opens - latest.closes < round(hours * 60):
                    short.append(ShortRest(latest, shift))
            latest = max(latest, shift, key=lambda its: its.closes)
    return sorted(short, key=lambda rest: rest.after.opens)


def _shifts_by_person(days: Iterable[Project]) -> list[list[Shift]]:
    """A night that two days both list counts once."""
    people: defaultdict[str, dict[tuple[int, int], Shift]] = defaultdict(dict)
    for day in days:
        if date := day.problem.schedule.date:
            midnight = date.toordinal() * DAY
            for desk in day.problem.desks:
                if desk.dispatcher and desk.opens is not None and desk.closes is not None:
                    span = midnight + desk.opens, midnight + desk.closes
                    people[desk.dispatcher.casefold()].setdefault(span, Shift(*span, date, desk))
    return [[shifts[span] for span in sorted(shifts)] for shifts in people.values()]
