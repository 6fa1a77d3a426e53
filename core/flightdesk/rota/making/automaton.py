"""The limits on the order of a person's days, as a table of which state follows which.

A state holds all that the days so far mean for the next: the run, the end of the last duty, the
days since a day off and the week's hours. Hours, weekends and turns over the month are not in it;
the pricing counts those.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from flightdesk.model.clock import DAY
from flightdesk.rota.findings import Kind
from flightdesk.rota.problem import (
    SATURDAY,
    WEEK,
)

Span = tuple[int, int]
"""A duty's opening and closing, in elapsed minutes from the start of its day.

Day `d` starts `d` × 1440 minutes into the period, even if the clocks change.
"""
ILLEGAL = -1
_LONG_AGO = -100 * DAY
_UNKNOWN = 10_000  # the length of a run whose start is not known


class OrderLimits(NamedTuple):
    """One person's limits on the order of their days, in minutes and days.

    0 is no minimum, and None no maximum.
    """

    rest: int
    longest_duty: int | None
    day_off: int | None
    week_minutes: int | None
    min_run: int
    max_run: int | None
    min_off: int
    earliest: int
    """The earliest minute of its day at which any duty opens."""


class State(NamedTuple):
    works: bool | None = None
    """Whether the person worked on the day before. None where that is not known."""
    run: int = 0
    """The length of the present run of work or days off, counted only as far as a limit cares."""
    is_open: bool = True
    """Whether that run goes back to the first known day, and so need not reach a minimum."""
    began: int = _LONG_AGO
    ended: int = _LONG_AGO
    """`began` and `ended` are the last duty's, in minutes from this day's start."""
    busy: int = 0
    """Days since the last day off that is sure to count."""
    week: int = 0


class Calendar(NamedTuple):
    weekday: int
    """The weekday of the period's first day."""
    spans: tuple[tuple[Span | None, ...], ...]
    """The hours by day and choice. Choice 0 is the day off; any other None cannot be worked."""
    after: tuple[Span | None, ...]
    """The hours worked on each known day after the period, or None for a day off."""
    counts_yesterday: bool
    """Whether the day before the period counts towards the limit on weekends."""
    waived: frozenset[tuple[Kind, int]] = frozenset()
    """The (limit, day) pairs that may be broken. The day after the period stands for all later."""


class Automaton(NamedTuple):
    follows: NDArray[np.int16]
    """By day, state and choice: the next day's state, or `ILLEGAL`."""
    new_weekend: NDArray[np.uint8]
    """By day and state: whether working that day adds one to the weekends worked."""
    starts: dict[State, int]


def state_after(rules: OrderLimits, before: Sequence[Span | None], weekday: int) -> State:
    """The state at the period's start, on `weekday`, after the known days `before`.

    Limits that those days broke are ignored, since they are past mending.
    """
    state = State()
    for day, span in enumerate(before, -len(before)):
        state, _ = _step(rules, state, span, (weekday + day) % WEEK == WEEK - 1)
    return state


def automaton_of(rules: OrderLimits, calendar: Calendar, starts: Sequence[State]) -> Automaton:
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
    rules: OrderLimits, calendar: Calendar, day: int, states: dict[State, int]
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


def _ends_well(rules: OrderLimits, calendar: Calendar, state: State) -> bool:
    """Whether a period that ends in this state breaks no limit with the known days after it.

    Limits that those days break by themselves do not count.
    """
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
    rules: OrderLimits, state: State, span: Span | None, ends_week: bool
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
    rules: OrderLimits, state: State, works: bool, broken: list[tuple[Kind, int]]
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
