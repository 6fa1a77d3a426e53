"""One person's limits, pins and known days, in the terms that the kernels use."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache

import numpy as np

from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError
from flightdesk.rota.check import longest_run
from flightdesk.rota.cost import tally
from flightdesk.rota.findings import Kind
from flightdesk.rota.making.automaton import (
    Calendar,
    OrderLimits,
    Span,
    State,
    automaton_of,
    state_after,
)
from flightdesk.rota.making.kernel.arrays import TERMS, UNLIMITED, Array, Staff
from flightdesk.rota.people import OFF, Member
from flightdesk.rota.problem import (
    SATURDAY,
    WEEK,
    Duty,
    RotaProblem,
    in_minutes,
    is_night,
    quota_of,
    weekend_of,
)

_DAYS_THAT_MATTER = 14  # known days after the period; it cuts no longer run of work or rest short


@dataclass(frozen=True)
class Contract:
    """What one person may work. The four-week limits are reduced by what past days have used."""

    member: Member
    rules: OrderLimits
    calendar: Calendar
    before: tuple[Span | None, ...]
    allowed: Array
    """By day and choice: whether the person may take that choice."""
    minutes: Array
    given: Mapping[tuple[int, int], tuple[Duty, ...]]
    """By day and choice: the pinned or published duties that it stands for, with their hours."""
    min_minutes: int
    max_minutes: int | None
    max_weekends: int | None
    most: tuple[int, ...]
    """By choice: how often the person may take it."""
    past_nights: int
    past_weekends: int

    @property
    def start(self) -> State:
        return state_after(self.rules, self.before, self.calendar.weekday)


class ContractMaker:
    """Makes the contracts of one problem. `choices` is `OFF` and then the turns."""

    def __init__(self, problem: RotaProblem, choices: Sequence[str]) -> None:
        self._problem, self._choices = problem, choices
        self._needs = [[problem.need(date, turn) for turn in choices] for date in problem.dates]
        self._spans = tuple(
            tuple(self._span(day, (n.opens, n.closes)) if n else None for n in needs)
            for day, needs in enumerate(self._needs)
        )
        self._minutes = np.array([[s[1] - s[0] if s else 0 for s in day] for day in self._spans])
        self._qualified = cache(self._turns_for)

    def contract(
        self, member: Member, published: Sequence[Duty] = (), ignored: frozenset[Kind] = frozenset()
    ) -> Contract:
        """The member's contract.

        `ignored` may hold "pinned", "leave", "tags" and "turns", to find out which stands in the
        way.
        """
        problem, terms = self._problem, member.terms
        allowed = self._allowed(member, ignored)
        given = self._given([duty for duty in published if duty.hours], one_a_day=False)
        if "pinned" not in ignored:
            pins = self._given(problem.pins_of(member.id), one_a_day=True)
            for day, choice in pins:
                allowed[day] = np.arange(len(self._choices)) == choice
            given |= pins
        spans, minutes = [list(day) for day in self._spans], self._minutes.copy()
        for (day, choice), duties in given.items():
            spans[day][choice] = self._whole_span(day, duties)
            minutes[day, choice] = tally(problem, duties).minutes
        before = self._known(member, range(-problem.days_before, 0))
        last = problem.days + min(problem.days_after, _DAYS_THAT_MATTER)
        after = self._known(member, range(problem.days, last))
        quota = quota_of(problem, member)
        past = [d for d in problem.around_of(member.id) if problem.day(d.date) in quota.days]
        past = [duty for duty in past if duty.turn != OFF]
        timed = [(duty.date, hours) for duty in past if (hours := problem.hours_of(duty))]
        worked = sum(end - start for start, end in (problem.span(*pair) for pair in timed))
        weekends = len({weekend_of(duty.date) for duty in past} - {None})
        every_span = [span for day in (*spans, before, after) for span in day if span]
        limits = problem.limits
        rules = OrderLimits(
            in_minutes(limits.rest),
            _limit(limits.longest_duty),
            _limit(limits.day_off),
            _limit(limits.week_hours),
            terms.min_run or 0,
            longest_run(problem, member),
            terms.min_off or 0,
            min((opens for opens, _ in every_span), default=0),
        )
        most = tuple(
            max(quota.most[turn] - sum(duty.turn == turn for duty in past), 0)
            if quota.most.get(turn)
            else UNLIMITED
            for turn in self._choices
        )
        return Contract(
            member,
            rules,
            Calendar(problem.first.weekday(), tuple(map(tuple, spans)), after, -1 in quota.days),
            before,
            allowed,
            minutes,
            given,
            max(quota.min_minutes - worked, 0),
            None if quota.max_minutes is None else max(quota.max_minutes - worked, 0),
            None if quota.max_weekends is None else max(quota.max_weekends - weekends, 0),
            most,
            sum(is_night(hours) for _, hours in timed),
            weekends,
        )

    def _allowed(self, member: Member, ignored: frozenset[Kind]) -> Array:
        terms, leave = member.terms, member.leave
        allowed = np.array([[bool(span) for span in day] for day in self._spans])
        if "turns" not in ignored:
            allowed &= [terms.allows(turn) for turn in self._choices]
        for day, date in enumerate(self._problem.dates):
            if "tags" not in ignored:
                allowed[day] &= self._qualified(day, terms.tags_on(date))
            if (date in leave and "leave" not in ignored) or not member.is_on_staff(date):
                allowed[day] = False
        allowed[:, 0] = True
        return allowed

    def _turns_for(self, day: int, tags: frozenset[str]) -> Array:
        return np.array([bool(need and need.tags <= tags) for need in self._needs[day]])

    def _given(
        self, duties: Sequence[Duty], one_a_day: bool
    ) -> dict[tuple[int, int], tuple[Duty, ...]]:
        """The duties by (day, choice).

        With `one_a_day`, two duties on one day count as one long duty on the first one's turn.
        """
        given: dict[tuple[int, int], tuple[Duty, ...]] = {}
        first: dict[int, str] = {}
        for duty in sorted(dict.fromkeys(duties), key=lambda duty: duty.turn == OFF):
            day = self._problem.day(duty.date)
            turn = first.setdefault(day, duty.turn) if one_a_day else duty.turn
            if turn in self._choices and self._problem.covers(duty.date):
                key = day, self._choices.index(turn)
                given[key] = (*given.get(key, ()), *([duty] if duty.turn != OFF else []))
        return given

    def _known(self, member: Member, days: range) -> tuple[Span | None, ...]:
        duties = [(self._problem.day(d.date), d) for d in self._problem.around_of(member.id)]
        return tuple(
            self._whole_span(day, [duty for on, duty in duties if on == day]) for day in days
        )

    def _whole_span(self, day: int, duties: Sequence[Duty]) -> Span | None:
        spans = []
        for duty in duties:
            if hours := self._problem.hours_of(duty):
                spans.append(self._span(day, hours))
            elif duty.turn != OFF:
                name = self._problem.member(duty.person).name
                raise InputError(
                    f"{name} has {duty.turn} on {duty.date}, but there is no such turn."
                )
        return (min(s[0] for s in spans), max(s[1] for s in spans)) if spans else None

    def _span(self, day: int, hours: tuple[int, int]) -> Span:
        opens, closes = self._problem.span(self._problem.date(day), hours)
        return opens - day * DAY, closes - day * DAY


def _limit(hours: float | None) -> int | None:
    return None if hours is None else in_minutes(hours)


def staff_of(contracts: Sequence[Contract]) -> Staff:
    """The contracts as the kernels' arrays. People with equal order limits share an automaton."""
    starts = [contract.start for contract in contracts]
    groups: dict[tuple[OrderLimits, Calendar], list[int]] = {}
    for person, contract in enumerate(contracts):
        groups.setdefault((contract.rules, contract.calendar), []).append(person)
    automata = [
        automaton_of(*key, [starts[person] for person in group]) for key, group in groups.items()
    ]
    days, choices = contracts[0].allowed.shape
    states = max(automaton.follows.shape[1] for automaton in automata)
    staff = Staff(
        np.zeros(len(contracts), TERMS),
        np.full((len(automata), days, states, choices), -1, np.int16),
        np.zeros((len(automata), days, states), np.uint8),
        np.zeros((len(contracts), days, choices), np.int32),
        np.zeros((len(contracts), days, choices), np.int16),
        np.array([contract.most for contract in contracts], np.int32),
    )
    for number, ((_, calendar), group) in enumerate(groups.items()):
        follows, new_weekend, first = automata[number]
        staff.follows[number, :, : follows.shape[1]] = follows
        staff.new_weekend[number, :, : follows.shape[1]] = new_weekend
        staff.alike[group] = [[spans.index(span) for span in spans] for spans in calendar.spans]
        counted = range(calendar.weekday, calendar.weekday + days)
        weekends = len({day // WEEK for day in counted if day % WEEK >= SATURDAY})
        for person in group:
            contract = contracts[person]
            staff.units[person], least, most = _in_units(contract)
            limit = contract.max_weekends
            limit = UNLIMITED if limit is None or limit >= weekends else limit
            past = contract.past_nights, contract.past_weekends
            staff.terms[person] = (number, first[starts[person]], least, most, limit, *past)
    return staff


def _in_units(contract: Contract) -> tuple[Array, int, int]:
    """The length of each choice, and the least and most hours, all in a common unit.

    The unit is the longest that divides the lengths of all the person's turns. All are 0 if the
    limits on hours cannot bind.
    """
    minutes = contract.minutes * contract.allowed
    possible = int(minutes.max(axis=1).sum())
    most = possible if contract.max_minutes is None else min(contract.max_minutes, possible)
    if not contract.min_minutes and most == possible:
        return np.zeros_like(minutes), 0, 0
    unit = math.gcd(*np.unique(minutes).tolist()) or 1
    return minutes // unit, -(-contract.min_minutes // unit), most // unit
