"""The turns among one day's desks, and the other days' turns that the day needs beside them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from heapq import heappop, heappush
from itertools import count, islice
from typing import NamedTuple

from flightdesk.model.clock import DAY, HORIZON
from flightdesk.model.desk import MAX_DESKS, Desk
from flightdesk.model.errors import require_whole
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.problem import Problem
from flightdesk.model.wording import listing

UNCOVERED = "Some flights start while no desk of this day is open"
TOO_FEW = "In some hours the day's own desks are too few for the rules"
_DAYS_AROUND = (-1, 1, -2, 2, 3)


class DayTurn(NamedTuple):
    """A group of desks with the same hours, given by their indexes."""

    opens: int | None
    closes: int | None
    desks: tuple[int, ...]


def turns_of(desks: Sequence[Desk]) -> list[DayTurn]:
    """The desks grouped by their hours, in order of opening. Those without hours come first."""
    places: dict[tuple[int | None, int | None], list[int]] = {}
    for place in sorted(range(len(desks)), key=lambda place: desks[place].span):
        places.setdefault((desks[place].opens, desks[place].closes), []).append(place)
    return [DayTurn(*hours, tuple(members)) for hours, members in places.items()]


def turn_name(desks: Iterable[Desk]) -> str:
    """The desks' shared name without its number: 'Morning' for Morning 1 to 9; else ''."""
    names = set()
    for desk in desks:
        own = desk.repeats if desk.repeats and desk.name.startswith(desk.repeats) else desk.name
        names.add(own.rstrip("0123456789").strip() + desk.name.removeprefix(own))
    return names.pop() if len(names) == 1 else ""


def turn_desks(first: Desk, number: int, beside: Iterable[Desk] = ()) -> tuple[Desk, ...]:
    """`number` desks like `first`, called 'Morning 1' and so on with numbers that are free."""
    require_whole("The number of desks", number, 1, MAX_DESKS)
    taken = {desk.name.casefold() for desk in beside}
    free = (name for n in count(1) if (name := f"{first.name} {n}").casefold() not in taken)
    return tuple(replace(first, name=name) for name in islice(free, number))


def closing_after(opens: int, closes: int) -> int:
    """The closing, moved to the next day if it is at or before the opening."""
    return closes if closes > opens else opens + (closes - opens - 1) % DAY + 1


def daily_pattern(desks: Iterable[Desk]) -> tuple[Desk, ...]:
    """The desks without those that were added from other days."""
    return tuple(desk for desk in desks if not desk.repeats)


def name_on_another_day(name: str, days: int) -> str:
    when = {-1: "day before", 1: "next day"}.get(days, f"day {days:+d}")
    return f"{name} ({when})" if days else name


def on_another_day(desk: Desk, days: int, opens: int, closes: int) -> Desk:
    """The desk's repeat that many days away. It is another shift, so it has no dispatcher."""
    name = name_on_another_day(desk.name, days)
    return replace(desk, name=name, opens=opens, closes=closes, dispatcher="", repeats=desk.name)


def repeated_turns(problem: Problem, clock: OfficeClock) -> tuple[Desk, ...]:
    """The other days' desks that are open when a flight starts and none of this day's is."""
    return needed_turns(problem, _other_days(problem.desks, clock)) if problem.has_hours else ()


def next_turns_like(problem: Problem, earlier: Problem, clock: OfficeClock) -> tuple[Desk, ...]:
    """The next day's desks that the earlier plan had and that this day's flights last into.

    A daily pattern relies on them, even if one of the day's own desks is open for every flight.
    """
    had = {desk.name.casefold() for desk in earlier.desks if desk.repeats}
    own = {desk.name: desk.span for desk in problem.desks}
    last = max((profile.end for profile in problem.profiles), default=-HORIZON)
    return tuple(
        desk
        for desk in _other_days(problem.desks, clock)
        if desk.name.casefold() in had and own[desk.repeats] < desk.span and desk.span[0] <= last
    )


def overlapping_turns(problem: Problem, clock: OfficeClock) -> list[tuple[Desk, ...]]:
    """The other days' turns that overlap both this day's desks and its flights.

    Those that reach furthest into the day come first. Where the day before's work is counted, its
    turns are left out, since they would come without that work.
    """
    own = [desk.span for desk in daily_pattern(problem.desks) if desk.has_hours]
    if not (own and problem.flights):
        return []
    opening = min(opens for opens, _ in own)
    if max(opens for opens, _ in own) - opening >= DAY:
        return []  # the desks list other days' turns already, which must not count twice
    first = max(opening, min(profile.start for profile in problem.profiles))
    end = min(
        max(closes for _, closes in own), max(profile.end for profile in problem.profiles) + 1
    )
    is_joined = any(flight.carried for flight in problem.flights)

    def overlap(desk: Desk) -> int:
        return min(desk.span[1], end) - max(desk.span[0], first)

    others = [
        desk
        for desk in _other_days(problem.desks, clock)
        if overlap(desk) > 0 and not (is_joined and desk.span[0] < opening)
    ]
    turns = (tuple(others[place] for place in turn.desks) for turn in turns_of(others))
    return sorted(turns, key=lambda turn: -overlap(turn[0]))


def needed_turns(problem: Problem, others: Sequence[Desk]) -> tuple[Desk, ...]:
    """The desks among `others` that the day needs because none of its own is open.

    They are open when such a flight starts, or must take a flight over from another added desk.
    """
    added: list[Desk] = []
    spans = {desk.span for desk in problem.desks}
    last_closing = max((closes for _, closes in spans), default=0)
    minutes = sorted({profile.start for profile in problem.profiles})
    while minutes:
        minute = heappop(minutes)
        if not any(opens <= minute < closes for opens, closes in spans):
            needed = [desk for desk in others if desk.is_open(minute)]
            spans.update(desk.span for desk in needed)
            added += needed
            for closes in {desk.span[1] for desk in needed}:
                if closes < last_closing and any(
                    p.start < closes <= p.end for p in problem.profiles
                ):
                    heappush(minutes, closes)
    return tuple(added)


def describe_repeats(added: Sequence[Desk], why: str = UNCOVERED) -> str:
    groups = ([added[place] for place in turn.desks] for turn in turns_of(added))
    names = listing(turn_name(desks) or listing(d.name for d in desks) for desks in groups)
    return f"{why}, so these were added: {names}."


def _other_days(desks: Sequence[Desk], clock: OfficeClock) -> list[Desk]:
    """The desks' repeats on the days around, at the same hours of the office's wall clock."""
    taken = {desk.name.casefold() for desk in desks}
    others = []
    for days in _DAYS_AROUND:
        for desk in daily_pattern(desks):
            if desk.opens is not None and desk.closes is not None:
                opens, closes = (clock.to_plan(clock.to_office(m) + days * DAY) for m in desk.span)
                if -HORIZON <= opens < closes <= HORIZON:
                    others.append(on_another_day(desk, days, opens, closes))
    return [desk for desk in others if desk.name.casefold() not in taken]
