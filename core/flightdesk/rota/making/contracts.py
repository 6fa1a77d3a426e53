"""One person's limits, pins and known days, in the terms that the kernels use."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError
from flightdesk.rota.check import longest_run
from flightdesk.rota.cost import tally
from flightdesk.rota.findings import Kind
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

# The limits on the order of a person's days, as a table of which state follows which.
#
# A state holds all that the days so far mean for the next: the run, the end of the last duty, the
# days since a day off and the week's hours. Hours, weekends and turns over the month are not in it;
# the pricing counts those.


Span = tuple[int, int]
"""True minutes from a day's start, where day `d` starts `d` × 1440 into the period."""
ILLEGAL = -1
_LONG_AGO = -100 * DAY
_UNKNOWN = 10_000  # the length of a run whose start is not known


class Rules(NamedTuple):
    """In minutes and days. 0 is no minimum, and None no maximum."""

    rest: int
    longest_duty: int | None
    day_off: int | None
    week_minutes: int | None
    min_run: int
    max_run: int | None
    min_off: int
    earliest: int
    """No duty opens sooner in its day."""


class State(NamedTuple):
    works: bool | None = None
    """On the day before. None where that is not known."""
    run: int = 0
    """Days in a row like it, counted only as far as a limit cares."""
    is_open: bool = True
    """Whether that run began with the known days, and so need not reach a minimum."""
    began: int = _LONG_AGO
    ended: int = _LONG_AGO
    """The last duty."""
    busy: int = 0
    """Days since the last day off that is sure to count."""
    week: int = 0


class Calendar(NamedTuple):
    weekday: int
    """Of the period's first day."""
    spans: tuple[tuple[Span | None, ...], ...]
    """By day and choice. Choice 0 is the day off; any other without a span cannot be worked."""
    after: tuple[Span | None, ...]
    """The known days that follow the period."""
    counts_yesterday: bool
    """Whether the day before the period counts towards the limit on weekends."""
    waived: frozenset[tuple[Kind, int]] = frozenset()
    """Limits that may be broken on a day. The day after the period stands for all that follow."""


class Automaton(NamedTuple):
    follows: NDArray[np.int16]
    """By day, state and choice: the next day's state, or `ILLEGAL`."""
    new_weekend: NDArray[np.uint8]
    """By day and state: whether to work is to begin a weekend."""
    starts: dict[State, int]


def state_after(rules: Rules, before: Sequence[Span | None], weekday: int) -> State:
    """At the period's start, which is on `weekday`. What the known days broke is past mending."""
    state = State()
    for day, span in enumerate(before, -len(before)):
        state, _ = _step(rules, state, span, (weekday + day) % WEEK == WEEK - 1)
    return state


def build(rules: Rules, calendar: Calendar, starts: Sequence[State]) -> Automaton:
    layers = [{state: number for number, state in enumerate(dict.fromkeys(starts))}]
    tables = []
    for day in range(len(calendar.spans)):
        table, reached = _one_day(rules, calendar, day, layers[-1])
        tables.append(table)
        layers.append(reached)
    merged = np.array([0 if _ends_well(rules, calendar, s) else ILLEGAL for s in layers[-1]], int)
    rows = []
    for day in reversed(range(len(tables))):
        # States with the same future become one, which makes the pricing several times quicker.
        follows = np.append(merged, ILLEGAL)[tables[day]]
        begins = [_begins_weekend(calendar, day, state) for state in layers[day]]
        merged, distinct = _merge(follows, begins)
        rows.append(distinct)
    shape = (len(rows), max(1, *map(len, rows)), len(calendar.spans[0]) + 1)
    packed = np.full(shape, ILLEGAL, np.int16)
    for day, distinct in enumerate(reversed(rows)):
        packed[day, : len(distinct)] = np.reshape(distinct, (-1, shape[2]))
    first = {state: int(merged[number]) for state, number in layers[0].items()}
    return Automaton(packed[:, :, :-1], (packed[:, :, -1] == 1).astype(np.uint8), first)


def _one_day(
    rules: Rules, calendar: Calendar, day: int, states: dict[State, int]
) -> tuple[NDArray[np.int_], dict[State, int]]:
    spans = calendar.spans[day]
    distinct = list(dict.fromkeys(spans))
    ends_week = (calendar.weekday + day) % WEEK == WEEK - 1
    reached: dict[State, int] = {}
    table = np.full((len(states), len(distinct) + 1), ILLEGAL)
    for state, number in states.items():
        for place, span in enumerate(distinct):
            following, broken = _step(rules, state, span, ends_week)
            if not broken or all((kind, day) in calendar.waived for kind, _ in broken):
                table[number, place] = reached.setdefault(following, len(reached))
    places = [
        distinct.index(span) if span or not choice else -1 for choice, span in enumerate(spans)
    ]
    return table[:, places], reached


def _merge(
    follows: NDArray[np.int_], begins: list[bool]
) -> tuple[NDArray[np.int_], list[tuple[int, ...]]]:
    distinct: dict[tuple[int, ...], int] = {}
    numbers = [
        distinct.setdefault((*row, begin), len(distinct)) if max(row) > ILLEGAL else ILLEGAL
        for row, begin in zip(follows.tolist(), begins, strict=True)
    ]
    return np.array(numbers, int), list(distinct)


def _begins_weekend(calendar: Calendar, day: int, state: State) -> bool:
    weekday = (calendar.weekday + day) % WEEK
    is_counted = bool(state.works) and (day > 0 or calendar.counts_yesterday)
    return weekday == SATURDAY or (weekday > SATURDAY and not is_counted)


def _ends_well(rules: Rules, calendar: Calendar, state: State) -> bool:
    """Whether the known days after the period break nothing in which the period has a part."""
    days = len(calendar.spans)
    excused: set[Kind] = {kind for kind, day in calendar.waived if day == days}
    for past_end, span in enumerate(calendar.after):
        if not state.week:
            excused.add("week_hours")
        ends_week = (calendar.weekday + days + past_end) % WEEK == WEEK - 1
        state, broken = _step(rules, state, span, ends_week)
        if any(reach > past_end and kind not in excused for kind, reach in broken):
            return False
        if span:
            excused.add("rest")
    return True


@lru_cache(maxsize=200_000)
def _step(
    rules: Rules, state: State, span: Span | None, ends_week: bool
) -> tuple[State, tuple[tuple[Kind, int], ...]]:
    """The next state, and each limit that the day breaks, with how many days back that reaches."""
    broken: list[tuple[Kind, int]] = []
    works = span is not None
    run, is_open = _run(rules, state, works, broken)
    began, ended, busy, week = state.began, state.ended, state.busy, state.week
    if span:
        opens, closes = span
        gap = opens - ended
        if gap < rules.rest:
            broken.append(("rest", _UNKNOWN))
        began = began if gap <= 0 and began != _LONG_AGO else opens
        if rules.longest_duty is not None and closes - began > rules.longest_duty:
            broken.append(("longest_duty", int(began != opens)))
        ended = max(ended, closes)
        if rules.day_off is not None:
            busy = 1 if not state.works and gap >= rules.day_off else busy + 1
            if busy >= WEEK:
                broken.append(("day_off", busy - 1))
        if rules.week_minutes is not None:
            week = min(week + closes - opens, rules.week_minutes + 1)
            if week > rules.week_minutes:
                broken.append(("week_hours", _UNKNOWN))
    elif busy:
        busy += 1
    least_gap = DAY + rules.earliest - ended
    if not works and least_gap >= (rules.day_off or 0):
        busy = 0
    is_forgotten = least_gap >= max(rules.rest, 1, rules.day_off or 0)
    ended = _LONG_AGO if is_forgotten else ended - DAY
    may_go_on = works and least_gap <= 0 and not rules.rest and rules.longest_duty is not None
    began = max(began - DAY, -3 * DAY) if may_go_on else _LONG_AGO
    following = State(works, run, is_open, began, ended, min(busy, WEEK), 0 if ends_week else week)
    return following, tuple(broken)


def _run(
    rules: Rules, state: State, works: bool, broken: list[tuple[Kind, int]]
) -> tuple[int, bool]:
    if state.works in (works, None):
        run, is_open = state.run + 1, state.is_open
    else:
        run, is_open = 1, False
        if not state.is_open and state.run < (rules.min_run if state.works else rules.min_off):
            broken.append(("min_run" if state.works else "min_off", state.run + 1))
    least = rules.min_run if works else rules.min_off
    most = rules.max_run if works else None
    if most is not None and run > most:
        broken.append(("max_run", run - 1))
    return min(run, max(least, most or 0)), is_open and run < least


_DAYS_THAT_MATTER = 14  # after the period; a longer run of work or rest is never cut short by it


@dataclass(frozen=True)
class Contract:
    """The limits on hours, weekends and turns are what the known days before have left of them."""

    member: Member
    rules: Rules
    calendar: Calendar
    before: tuple[Span | None, ...]
    allowed: Array
    """By day and choice."""
    minutes: Array
    given: Mapping[tuple[int, int], tuple[Duty, ...]]
    """By day and choice: the pinned or published duties that it stands for, hours and all."""
    min_minutes: int
    max_minutes: int | None
    max_weekends: int | None
    most: tuple[int, ...]
    """By choice."""
    past_nights: int
    past_weekends: int

    @property
    def start(self) -> State:
        return state_after(self.rules, self.before, self.calendar.weekday)


class Drafter:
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
        """`ignored` may name pins, leave, tags and turns, to find out what stands in the way."""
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
        rules = Rules(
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
        """Two pins on one day count as one long duty on the first one's turn."""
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
    """People with the same limits on the order of their days share an automaton."""
    starts = [contract.start for contract in contracts]
    groups: dict[tuple[Rules, Calendar], list[int]] = {}
    for person, contract in enumerate(contracts):
        groups.setdefault((contract.rules, contract.calendar), []).append(person)
    automata = [build(*key, [starts[person] for person in group]) for key, group in groups.items()]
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
    """The unit is the longest that divides the lengths of all the person's turns."""
    minutes = contract.minutes * contract.allowed
    possible = int(minutes.max(axis=1).sum())
    most = possible if contract.max_minutes is None else min(contract.max_minutes, possible)
    if not contract.min_minutes and most == possible:
        return np.zeros_like(minutes), 0, 0
    unit = math.gcd(*np.unique(minutes).tolist()) or 1
    return minutes // unit, -(-contract.min_minutes // unit), most // unit
