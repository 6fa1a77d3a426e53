"""The flights to be covered, and every turn that the terms allow for them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import product
from typing import NamedTuple

import numpy as np

from flightdesk.analysis.staffing.terms import Terms
from flightdesk.model.clock import DAY, HORIZON
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.problem import Problem
from flightdesk.model.rules import MaxMoves
from flightdesk.model.schedule import MAX_FLIGHTS
from flightdesk.model.turns import on_another_day
from flightdesk.solve.duty.instance import DutyInstance
from flightdesk.solve.instance import Ints

# When the people of each turn that may be chosen would be there, beside some flights.


class Openings:
    """Minutes count from the first start, as in `instance`.

    `opens` and `closes` have a column for each turn, and a row for each time that it is worked.
    """

    def __init__(self, instance: DutyInstance, opens: Ints, closes: Ints) -> None:
        self.instance, self._openings, self._closings = instance, opens, closes

    def open_at(self, minute: int) -> Ints:
        """How many desks a person of each turn adds then. This and the next count other days."""
        return self.open_between(minute, minute)

    def open_between(self, last_opening: int, minute: int) -> Ints:
        """Those that open by the first of these minutes and close after the second."""
        among = (self._openings <= last_opening) & (minute < self._closings)
        desks: Ints = among.sum(axis=0)
        return desks

    def starting_between(self, first: int, last: int) -> Ints:
        """Those that may start a flight in one of these minutes."""
        briefing = self.instance.limits.briefing
        return self.open_between(last - briefing, first) * (
            self._closings - self._openings > briefing
        ).any(axis=0)

    @cached_property
    def changes(self) -> Ints:
        """The first minute of each period in which no turn opens, closes or ends its briefing."""
        briefed = self._openings + self.instance.limits.briefing
        minutes = np.unique([self._openings, briefed, self._closings])
        return np.concatenate([[0], minutes[(minutes > 0) & (minutes < self.instance.horizon)]])


# A day that is flown again and again.


DAYS = 3  # so that one day has both of its neighbours
LARGE_DAY = 5_000  # flights; two such days show every overlap, in much less time and memory


def consecutive_days(problem: Problem) -> tuple[Problem, int]:
    """The day's flights, then the same on each later day; and how many days that makes."""
    if rule := next((rule for rule in problem.rules if not rule.hereditary), None):
        raise InputError(
            f"A daily pattern cannot take the rule {rule.key}, since a shift may have its flights "
            "from two days. Turn that rule off, or design one day alone."
        )
    first, last = min(p.start for p in problem.profiles), max(p.end for p in problem.profiles)
    if last - first >= DAYS * DAY or last + (DAYS + 1) * DAY > HORIZON:
        raise InputError(
            f"A daily pattern is made from one day's flights, and these span "
            f"{(last - first) // 60} hours: choose a day with --date."
        )
    days = 2 if len(problem.flights) > LARGE_DAY and last - first < 2 * DAY else DAYS
    if days * len(problem.flights) > MAX_FLIGHTS:
        raise InputError(
            f"A daily pattern is proved on {days} days in a row, and a plan holds at most "
            f"{MAX_FLIGHTS:,} flights: {len(problem.flights):,} a day are too many."
        )
    own = [flight for flight in problem.flights if not flight.carried]
    later = (_later(flight, day * DAY) for day in range(1, days) for flight in own)
    schedule = replace(problem.schedule, flights=(*problem.flights, *later))
    return replace(problem, schedule=schedule), days


def _later(flight: Flight, minutes: int) -> Flight:
    def moved(pair: tuple[int, int] | None) -> tuple[int, int] | None:
        return pair and (pair[0] + minutes, pair[1] + minutes)

    return replace(
        flight,
        departure=flight.departure + minutes,
        arrival=flight.arrival + minutes,
        planning_end=None if flight.planning_end is None else flight.planning_end + minutes,
        expected=moved(flight.expected),
        watch=moved(flight.watch),
        progress=flight.progress.later(minutes),
    )


# The flights to be covered, and every turn that the terms allow for them.


class Seat(NamedTuple):
    """A desk's place among the turns, by which it is known again when their sizes change."""

    turn: int
    number: int
    day: int


class Choices(Openings):
    """Minutes count from the first start, as in `instance`. A staffing is each turn's size.

    A turn keeps its hours on the wall. On the night when the clocks change, the time that is
    worked (`lengths`) therefore differs from the length that the terms allow (`wall_lengths`).
    """

    def __init__(self, problem: Problem, terms: Terms) -> None:
        self.terms = terms
        self.tags = frozenset(tag.upper() for flight in problem.flights for tag in flight.requires)
        self.day = on_desks(problem, (Desk("Anybody", self.tags),))
        self.days, self.day_count = consecutive_days(self.day) if terms.daily else (self.day, 1)
        self.instance = DutyInstance(self.days)
        self._active = _sums_before(_active_minutes(self.instance))
        turns = sorted(set(self._daily_turns() if terms.daily else self._turns()))
        starts, self.wall_lengths = np.array(turns, np.int64).reshape(-1, 2).T
        self._days = np.arange(-4, 5) if terms.daily else np.zeros(1, np.int64)
        on_wall = starts + DAY * self._days[:, None]
        to_minute = np.vectorize(self._minute, otypes=[np.int64])
        opens, closes = to_minute(on_wall - terms.overlap), to_minute(on_wall + self.wall_lengths)
        super().__init__(self.instance, opens, closes)
        self.lengths: Ints = (self._closings - self._openings)[len(self._days) // 2]

    def minutes(self, sizes: Ints) -> int:
        return int(sizes @ self.lengths)

    def desks(self, sizes: Ints) -> dict[Seat, Desk]:
        """Each has every qualification. Other days' desks come last."""
        desks = {}
        for rank, turn in enumerate(np.flatnonzero(sizes).tolist()):
            opens, closes = self._span(turn, 0)
            for number in range(sizes[turn]):
                name = f"Turn {letters(rank)} {number + 1}"
                desks[Seat(turn, number, 0)] = Desk(name, self.tags, opens, closes)
        for seat, desk in list(desks.items()):
            for day in filter(None, self._days.tolist()):
                opens, closes = self._span(seat.turn, day)
                if self._is_of_use(opens - self.instance.origin, closes - self.instance.origin):
                    desks[seat._replace(day=day)] = on_another_day(desk, day, opens, closes)
        return desks

    def _span(self, turn: int, day: int) -> tuple[int, int]:
        """On the plan's clock."""
        at, origin = (day - self._days[0], turn), self.instance.origin
        return int(self._openings[at]) + origin, int(self._closings[at]) + origin

    def _minute(self, on_wall: int) -> int:
        return self.terms.clock.to_plan(int(on_wall)) - self.instance.origin

    def _hours(self, start: int, length: int) -> tuple[int, int]:
        return self._minute(start - self.terms.overlap), self._minute(start + length)

    def _turns(self) -> Iterator[tuple[int, int]]:
        """Each one's start and length on the wall."""
        origin = self.instance.origin
        days = range(origin // DAY - 2, (origin + self.instance.horizon) // DAY + 2)
        for day, at, length in product(days, self.terms.starts, self.terms.lengths):
            if self._is_of_use(*self._hours(day * DAY + at, length)):
                yield day * DAY + at, length

    def _daily_turns(self) -> Iterator[tuple[int, int]]:
        """Each turn belongs to the day of whose flying it sees most."""
        own = np.arange(self.instance.flights) < len(self.day.flights)
        seen = _sums_before(_active_minutes(self.instance, own))
        for at, length in product(self.terms.starts, self.terms.lengths):
            first = at - self._minute(at) // DAY * DAY
            starts = range(first - DAY, first + 3 * DAY, DAY)
            start = max(starts, key=lambda start: _within(seen, *self._hours(start, length)))
            if self._is_of_use(*self._hours(start, length)):
                yield start, length

    def _is_of_use(self, opens: int, closes: int) -> bool:
        origin = self.instance.origin
        in_reach = opens + origin >= -HORIZON and closes + origin <= HORIZON
        return in_reach and _within(self._active, opens, closes) > 0


def on_desks(problem: Problem, desks: tuple[Desk, ...]) -> Problem:
    """Whatever tied flights to the desks before is gone."""
    rules = tuple(rule for rule in problem.rules if not isinstance(rule, MaxMoves))
    return replace(problem, desks=desks, rules=rules, pins={}, usual={})


def _active_minutes(instance: DutyInstance, flights: np.ndarray | slice = slice(None)) -> Ints:
    """How many of the flights are active in each minute."""
    started, stopped = (
        np.bincount(minutes[flights], minlength=instance.horizon + 1)
        for minutes in (instance.start, instance.stop)
    )
    return np.cumsum(started - stopped)[:-1]


def _sums_before(values: Ints) -> Ints:
    return np.concatenate([[0], np.cumsum(values)])


def _within(sums: Ints, first: int, end: int) -> int:
    before, through = sums[np.clip([first, end], 0, len(sums) - 1)]
    return int(through - before)


def letters(rank: int) -> str:
    """A to Z, then AA."""
    return (letters(rank // 26 - 1) if rank >= 26 else "") + chr(ord("A") + rank % 26)
