"""Changes to the day that keep as much of a plan as they can."""

import math
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from heapq import heapify, heappop, heappush
from itertools import groupby
from typing import Protocol

from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.rules import MaxMoves
from flightdesk.model.schedule import Schedule

_Entry = tuple[int, bool, int]  # departure, whether in the new schedule, index


class Listed(Protocol):
    """A flight or a leg, as far as matching needs it."""

    @property
    def name(self) -> str: ...
    @property
    def origin(self) -> str: ...
    @property
    def destination(self) -> str: ...
    @property
    def departure(self) -> int: ...


# The keys by which a revised flight is matched to an old one, most reliable first.
_IDENTITIES: tuple[Callable[[Listed], Hashable], ...] = (
    lambda flight: (flight.name, flight.origin, flight.destination, flight.departure),
    lambda flight: (flight.name, flight.origin, flight.destination),
    lambda flight: (flight.name, flight.origin),
    lambda flight: flight.name,
    # A renumbered flight. Without an origin it gets a unique key, and so matches nothing.
    lambda flight: (flight.origin, flight.destination, flight.departure, flight.origin or object()),
)


def carry_over(problem: Problem, plan: Plan, schedule: Schedule) -> tuple[Problem, Plan]:
    """Move a plan to a revised schedule. Matched flights keep desk and pin; new ones get none.

    A revised schedule does not list the flights carried from the day before, so they are appended
    to it.
    """
    own = [old for old, flight in enumerate(problem.flights) if not flight.carried]
    left = [old for old, flight in enumerate(problem.flights) if flight.carried]
    matches = match_flights([problem.flights[old] for old in own], schedule.flights)
    old_of = {new: own[old] for new, old in matches.items()}
    if left and not any(flight.carried for flight in schedule.flights):
        old_of |= enumerate(left, len(schedule.flights))
        flights = (*schedule.flights, *(problem.flights[old] for old in left))
        schedule = replace(schedule, flights=flights)
    return renumbered(problem, plan, schedule, old_of)


def without_flights(problem: Problem, plan: Plan, flights: Iterable[int]) -> tuple[Problem, Plan]:
    kept = sorted(set(range(len(problem.flights))) - set(flights))
    schedule = replace(problem.schedule, flights=tuple(problem.flights[old] for old in kept))
    return renumbered(problem, plan, schedule, dict(enumerate(kept)))


def close_desk(problem: Problem, plan: Plan, desk: int) -> tuple[Problem, Plan]:
    """Remove a desk. Its flights lose their desk and their pins."""
    if len(problem.desks) == 1:
        raise InputError("The only desk cannot be closed.")

    return on_other_desks(problem, plan, problem.desks[:desk] + problem.desks[desk + 1 :])


def on_other_desks(problem: Problem, plan: Plan, desks: tuple[Desk, ...]) -> tuple[Problem, Plan]:
    """Replace the desks. Flights and pins follow their desk's name, and are freed if it is gone."""
    places = {desk.name.casefold(): place for place, desk in enumerate(desks)}
    now = [places.get(desk.name.casefold(), NO_DESK) for desk in problem.desks]
    gone = {desk.name.casefold() for desk in problem.desks} - places.keys()

    def kept(ties: Mapping[int, int]) -> dict[int, int]:
        return {flight: now[desk] for flight, desk in ties.items() if now[desk] != NO_DESK}

    desks = tuple(replace(d, hands_to="") if d.hands_to.casefold() in gone else d for d in desks)
    problem = replace(problem, desks=desks, pins=kept(problem.pins), usual=kept(problem.usual))
    return problem, plan.on_desks(now.__getitem__)


def with_desk_changed(problem: Problem, place: int, desk: Desk) -> Problem:
    """Replace one desk. If it is renamed, other desks' references to it are updated."""
    old = problem.desks[place].name.casefold()

    def renamed(name: str) -> str:
        return desk.name if name.casefold() == old else name

    def following(other: Desk) -> Desk:
        return replace(other, hands_to=renamed(other.hands_to), repeats=renamed(other.repeats))

    desks = (desk if k == place else following(other) for k, other in enumerate(problem.desks))
    return replace(problem, desks=tuple(desks))


def with_move_limit(problem: Problem, plan: Plan, most: int) -> Problem:
    """The problem of improving `plan` by moving at most `most` of the flights that have a desk."""
    rules = tuple(rule for rule in problem.rules if not isinstance(rule, MaxMoves))
    # without hours, only a live day has takeovers
    base = plan if problem.has_hours else Plan(plan.desk_of)
    return replace(problem, rules=(*rules, MaxMoves(most, base)))


def renumbered(
    problem: Problem, plan: Plan, schedule: Schedule, old_of: Mapping[int, int]
) -> tuple[Problem, Plan]:
    """The problem and plan on another schedule. `old_of` maps new flight indexes to old ones."""

    def kept(ties: Mapping[int, int]) -> dict[int, int]:
        return {new: ties[old] for new, old in old_of.items() if old in ties}

    revised = replace(
        problem, schedule=schedule, pins=kept(problem.pins), usual=kept(problem.usual)
    )
    return revised, plan.for_flights(len(schedule.flights), old_of)


def match_flights(
    before: Sequence[Listed],
    after: Sequence[Listed],
    same_airports: bool = False,
    within: float = math.inf,
) -> dict[int, int]:
    """Match the flights of two schedules, and return a map from new indexes to old ones.

    Among several candidates the nearest in time wins. Flights that depart more than `within`
    minutes apart are never matched.
    """
    old_of: dict[int, int] = {}
    for identity in _IDENTITIES[:2] if same_airports else _IDENTITIES:
        namesakes: defaultdict[Hashable, list[_Entry]] = defaultdict(list)
        for is_new, flights, matched in (
            (False, before, {*old_of.values()}),
            (True, after, old_of),
        ):
            for place, flight in enumerate(flights):
                if place not in matched:
                    namesakes[identity(flight)].append((flight.departure, is_new, place))
        for entries in namesakes.values():
            for new, old in _nearest_pairs(entries) if len(entries) > 1 else ():
                if abs(after[new].departure - before[old].departure) <= within:
                    old_of[new] = old
    return old_of


def _nearest_pairs(entries: list[_Entry]) -> Iterator[tuple[int, int]]:
    """Pair new entries with old ones, nearest in time first, and yield (new, old) indexes.

    Once the entries are sorted by time, the nearest pair is always two neighbours.
    """
    line: list[_Entry] = []
    for _, same_time in groupby(sorted(entries), key=lambda entry: entry[0]):
        group = list(same_time)
        olds, news = [e for e in group if not e[1]], [e for e in group if e[1]]
        yield from ((new[2], old[2]) for new, old in zip(news, olds, strict=False))
        line += olds[len(news) :] + news[len(olds) :]
    earlier = {k: k - 1 for k in range(len(line))}
    later = {k: k + 1 for k in range(len(line))}
    gaps = [(line[k + 1][0] - line[k][0], k, k + 1) for k in range(len(line) - 1)]
    heapify(gaps)
    while gaps:
        _, left, right = heappop(gaps)
        if left in later and right in later and line[left][1] != line[right][1]:
            old, new = sorted((line[left], line[right]), key=lambda entry: entry[1])
            yield new[2], old[2]
            before, after = earlier[left], later.pop(right)
            del later[left]
            earlier[after] = before
            if before >= 0:
                later[before] = after
                if after < len(line):
                    heappush(gaps, (line[after][0] - line[before][0], before, after))
