"""The flights to be staffed, and the candidates: every shift that the terms allow for them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import groupby, product
from typing import NamedTuple

import numpy as np

from flightdesk.analysis.designing import require_rules_across_days
from flightdesk.analysis.staffing.design import letters
from flightdesk.analysis.staffing.terms import ShiftTerms
from flightdesk.model.clock import DAY, HORIZON
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.problem import Problem
from flightdesk.model.rules import MaxMoves
from flightdesk.model.schedule import MAX_FLIGHTS
from flightdesk.model.turns import on_another_day
from flightdesk.solve.duty.filling import Squeeze
from flightdesk.solve.duty.instance import DutyInstance
from flightdesk.solve.instance import Ints

DAYS = 3  # a daily pattern is planned on this many days, so that one has both neighbours
LARGE_DAY = 5_000  # flights; two such days show every overlap, in much less time and memory
MOST_CANDIDATES = 4_000  # if a set for each zone would be more, the zones share one set


class Openings:
    """The hours at which each candidate shift is open, for the flights of one instance.

    Minutes count as in `instance`. `opens` and `closes` have a column for each candidate, and a row
    for each day that it is worked.
    """

    zones: Ints | None = None
    """The one zone whose flights each candidate starts, where that is settled beforehand."""

    def __init__(self, instance: DutyInstance, opens: Ints, closes: Ints) -> None:
        self.instance, self._openings, self._closings = instance, opens, closes

    def open_at(self, minute: int) -> Ints:
        """For each candidate, how many of its days' shifts are open at this minute."""
        return self.open_between(minute, minute)

    def open_between(self, last_opening: int, minute: int) -> Ints:
        """For each candidate, how many shifts open by `last_opening` and outlast `minute`."""
        among = (self._openings <= last_opening) & (minute < self._closings)
        desks: Ints = among.sum(axis=0)
        return desks

    def starting_between(self, first: int, last: int) -> Ints:
        """For each candidate, how many of its shifts may start a flight from `first` to `last`."""
        briefing = self.instance.limits.briefing
        return self.open_between(last - briefing, first) * (
            self._closings - self._openings > briefing
        ).any(axis=0)

    def desks_for(self, squeeze: Squeeze) -> Ints:
        """For each candidate, how many desks one more person on it would add at the squeeze."""
        minute, instance = squeeze.minute, self.instance
        if self.zones is not None and minute <= (start := instance.start[squeeze.flight]):
            in_zone: Ints = self.zones == instance.zone[squeeze.flight]
            return self.starting_between(start, start) * in_zone
        return self.starting_between(minute, minute) if squeeze.starting else self.open_at(minute)

    @cached_property
    def changes(self) -> Ints:
        """Minute 0, and those at which a candidate opens, ends its briefing or closes.

        They part the day into *periods*.
        """
        briefed = self._openings + self.instance.limits.briefing
        minutes = np.unique([self._openings, briefed, self._closings])
        return np.concatenate([[0], minutes[(minutes > 0) & (minutes < self.instance.horizon)]])


class Seat(NamedTuple):
    """Identifies a desk in a staffing, so that it can be found again when the sizes change."""

    candidate: int
    number: int
    day: int


class Candidates(Openings):
    """Every shift that the terms allow for a day's flights.

    Under the rule of one zone a desk, each shift is a candidate once for each zone.

    A shift keeps its hours on the wall clock. On the night when the clocks change, the time that is
    worked (`lengths`) therefore differs from the length that the terms allow (`wall_lengths`).
    """

    def __init__(self, problem: Problem, terms: ShiftTerms) -> None:
        self.terms = terms
        self.tags = frozenset(tag.upper() for flight in problem.flights for tag in flight.requires)
        self.day = on_desks(problem, (Desk("Anybody", self.tags),))
        self.days, self.day_count = _consecutive_days(self.day) if terms.daily else (self.day, 1)
        self.instance = DutyInstance(self.days)
        self._active = _sums_before(_active_minutes(self.instance))
        shifts = sorted(set(self._daily_shifts() if terms.daily else self._shifts()))
        zones = int(self.instance.zone.max()) + 1 if self.instance.limits.one_zone else 1
        if zones * len(shifts) > MOST_CANDIDATES:
            zones = 1
        self.turn_of, zone_of = np.divmod(np.arange(len(shifts) * zones), zones)
        """`turn_of` is each candidate's turn: candidates with the same hours make one turn."""
        self.zones = zone_of if zones > 1 else None
        starts, self.wall_lengths = np.array(shifts, np.int64).reshape(-1, 2)[self.turn_of].T
        self._days = np.arange(-4, 5) if terms.daily else np.zeros(1, np.int64)
        on_wall = starts + DAY * self._days[:, None]
        to_minute = np.vectorize(self._minute, otypes=[np.int64])
        opens, closes = to_minute(on_wall - terms.overlap), to_minute(on_wall + self.wall_lengths)
        super().__init__(self.instance, opens, closes)
        self.lengths: Ints = (self._closings - self._openings)[len(self._days) // 2]

    def minutes(self, sizes: Ints) -> int:
        return int(sizes @ self.lengths)

    def desks(self, sizes: Ints) -> dict[Seat, Desk]:
        """The desks of a staffing, each with every qualification. Other days' desks come last."""
        desks = {}
        worked = groupby(np.flatnonzero(sizes).tolist(), lambda candidate: self.turn_of[candidate])
        for rank, (_, alike) in enumerate(worked):
            seats = (Seat(candidate, n, 0) for candidate in alike for n in range(sizes[candidate]))
            for number, seat in enumerate(seats, 1):
                name = f"Turn {letters(rank)} {number}"
                desks[seat] = Desk(name, self.tags, *self._span(seat.candidate, 0))
        for seat, desk in list(desks.items()):
            for day in filter(None, self._days.tolist()):
                opens, closes = self._span(seat.candidate, day)
                if self._is_of_use(opens - self.instance.origin, closes - self.instance.origin):
                    desks[seat._replace(day=day)] = on_another_day(desk, day, opens, closes)
        return desks

    def _span(self, candidate: int, day: int) -> tuple[int, int]:
        """A candidate's opening and closing on that day, in minutes on the plan's clock."""
        at, origin = (day - self._days[0], candidate), self.instance.origin
        return int(self._openings[at]) + origin, int(self._closings[at]) + origin

    def _minute(self, on_wall: int) -> int:
        return self.terms.clock.to_plan(int(on_wall)) - self.instance.origin

    def _hours(self, start: int, length: int) -> tuple[int, int]:
        return self._minute(start - self.terms.overlap), self._minute(start + length)

    def _shifts(self) -> Iterator[tuple[int, int]]:
        """Yield the wall-clock start and length of each allowed shift that meets a flight."""
        origin = self.instance.origin
        days = range(origin // DAY - 2, (origin + self.instance.horizon) // DAY + 2)
        for day, at, length in product(days, self.terms.starts, self.terms.lengths):
            if self._is_of_use(*self._hours(day * DAY + at, length)):
                yield day * DAY + at, length

    def _daily_shifts(self) -> Iterator[tuple[int, int]]:
        """Like `_shifts`, for a daily pattern: each shift once, where it meets the most flying."""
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
    """The problem on other desks, without the pins, usual desks and move limit of its own."""
    rules = tuple(rule for rule in problem.rules if not isinstance(rule, MaxMoves))
    return replace(problem, desks=desks, rules=rules, pins={}, usual={})


def _consecutive_days(problem: Problem) -> tuple[Problem, int]:
    """The problem with its flights repeated on the following days, and the number of days."""
    require_rules_across_days(problem, "A daily pattern")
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
