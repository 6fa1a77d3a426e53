"""The flights to be covered, and every turn that the terms allow for them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from flightdesk.analysis.staffing.daily import consecutive_days
from flightdesk.analysis.staffing.terms import Terms
from flightdesk.model.clock import DAY, HORIZON
from flightdesk.model.desk import Desk
from flightdesk.model.problem import Problem
from flightdesk.model.rules import MaxMoves
from flightdesk.model.turns import on_another_day
from flightdesk.solve.duty.instance import DutyInstance
from flightdesk.solve.instance import Ints


class Seat(NamedTuple):
    """A desk's place among the turns, by which it is known again when their sizes change."""

    turn: int
    number: int
    day: int


class Office:
    """Minutes count from the first start, as in `instance`. A staffing is each turn's size."""

    def __init__(self, problem: Problem, terms: Terms) -> None:
        self.terms = terms
        self.tags = frozenset(tag.upper() for flight in problem.flights for tag in flight.requires)
        self.day = on_desks(problem, (Desk("Anybody", self.tags),))
        self.days, self.day_count = consecutive_days(self.day) if terms.daily else (self.day, 1)
        self.instance = DutyInstance(self.days)
        self._active = _sums_before(_active_minutes(self.instance))
        turns = sorted(self._daily_turns() if terms.daily else self._turns())
        self.opens, self.lengths = np.array(turns, np.int64).reshape(-1, 2).T
        self._days = np.arange(-4, 5) if terms.daily else np.zeros(1, np.int64)
        self._openings = self.opens + DAY * self._days[:, None]

    def open_at(self, minute: int) -> Ints:
        """How many desks a person of each turn adds then. This and the next count other days."""
        return self.open_between(minute, minute)

    def open_between(self, last_opening: int, minute: int) -> Ints:
        """Those that open by the first of these minutes and close after the second."""
        among = (self._openings <= last_opening) & (minute < self._openings + self.lengths)
        desks: Ints = among.sum(axis=0)
        return desks

    def starting_between(self, first: int, last: int) -> Ints:
        """Those that may start a flight in one of these minutes."""
        briefing = self.instance.limits.briefing
        return self.open_between(last - briefing, first) * (self.lengths > briefing)

    @cached_property
    def changes(self) -> Ints:
        """The first minute of each period in which no turn opens, closes or ends its briefing."""
        ends = (0, self.instance.limits.briefing, self.lengths)
        minutes = np.unique(np.concatenate([(self._openings + end).ravel() for end in ends]))
        return np.concatenate([[0], minutes[(minutes > 0) & (minutes < self.instance.horizon)]])

    def minutes(self, sizes: Ints) -> int:
        return int(sizes @ self.lengths)

    def desks(self, sizes: Ints) -> dict[Seat, Desk]:
        """Each has every qualification. Other days' desks come last."""
        desks = {}
        for rank, turn in enumerate(np.flatnonzero(sizes).tolist()):
            opens = int(self.opens[turn]) + self.instance.origin
            closes = opens + int(self.lengths[turn])
            for number in range(sizes[turn]):
                name = f"Turn {_letters(rank)} {number + 1}"
                desks[Seat(turn, number, 0)] = Desk(name, self.tags, opens, closes)
        for seat, desk in list(desks.items()):
            for day in filter(None, self._days.tolist()):
                opens, closes = (minute + day * DAY for minute in desk.span)
                if self._is_of_use(opens - self.instance.origin, closes - opens):
                    desks[seat._replace(day=day)] = on_another_day(desk, day, opens, closes)
        return desks

    def _turns(self) -> Iterator[tuple[int, int]]:
        origin, clock = self.instance.origin, self.terms.clock
        days = range(origin // DAY - 2, (origin + self.instance.horizon) // DAY + 2)
        for opens in {clock.to_plan(day * DAY + at) for day in days for at in self.terms.starts}:
            for length in self.terms.lengths:
                if self._is_of_use(opens - origin, length):
                    yield opens - origin, length

    def _daily_turns(self) -> Iterator[tuple[int, int]]:
        """Each turn belongs to the day of whose flying it sees most."""
        own = np.arange(self.instance.flights) < len(self.day.flights)
        seen = _sums_before(_active_minutes(self.instance, own))
        for start in self.terms.starts:
            first = (self.terms.clock.to_plan(start) - self.instance.origin) % DAY
            for length in self.terms.lengths:
                openings = range(first - DAY, first + 3 * DAY, DAY)
                opens = max(openings, key=lambda minute: _within(seen, minute, length))
                if self._is_of_use(opens, length):
                    yield opens, length

    def _is_of_use(self, opens: int, length: int) -> bool:
        in_reach = -HORIZON <= opens + self.instance.origin <= HORIZON - length
        return in_reach and _within(self._active, opens, length) > 0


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


def _within(sums: Ints, first: int, length: int) -> int:
    before, through = sums[np.clip([first, first + length], 0, len(sums) - 1)]
    return int(through - before)


def _letters(rank: int) -> str:
    """A to Z, then AA."""
    return (_letters(rank // 26 - 1) if rank >= 26 else "") + chr(ord("A") + rank % 26)
