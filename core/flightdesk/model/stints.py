"""Who holds a flight when: from the desk that starts it, through each handover."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from flightdesk.model.loads import Profile
from flightdesk.model.plan import NO_DESK, Plan, Takeover

if TYPE_CHECKING:
    from flightdesk.model.problem import Problem


class Stint(NamedTuple):
    """One desk's part of one flight."""

    flight: int
    desk: int
    profile: Profile
    """The flight's load, cut to the minutes in which this desk holds it."""
    source: int | None = None
    """The desk that handed it over; NO_DESK for the day before; None where it starts here."""
    target: int | None = None
    """The desk that takes it next; NO_DESK for nobody; None where it ends here."""


class Handover(NamedTuple):
    flight: int
    minute: int
    source: int
    target: int
    """The desk that takes the flight, or NO_DESK for nobody.

    NO_DESK breaks a rule before `Problem.last_closing`. From then on it means that the flight
    passes to the next day.
    """


def is_stranded(problem: Problem, stint: Stint) -> bool:
    """Whether nobody takes the flight after this stint, though the day is not over."""
    return stint.target == NO_DESK and stint.profile.end + 1 < problem.last_closing


def first_stint(problem: Problem, flight: int, desk: int) -> Stint:
    """The stint in which this desk holds the whole flight."""
    return Stint(
        flight, desk, problem.profiles[flight], NO_DESK if flight in problem.inherited else None
    )


def route(problem: Problem, plan: Plan, flight: int) -> list[Stint]:
    """The flight's stints in order. Takeovers that no longer fit the hours are passed over."""
    if plan.desk_of[flight] == NO_DESK:
        return []
    stints = [first_stint(problem, flight, plan.desk_of[flight])]
    takeovers = plan.takeovers.get(flight, ())
    while handover := _next_handover(problem, stints[-1], takeovers):
        (minute, target), held = handover, stints.pop()
        profile = held.profile
        stints.append(Stint(flight, held.desk, profile.until(minute - 1), held.source, target))
        if target == NO_DESK:
            break
        stints.append(Stint(flight, target, profile.since(minute), held.desk))
    return [_from_opening(problem, stint) for stint in stints] if problem.has_hours else stints


def _from_opening(problem: Problem, stint: Stint) -> Stint:
    """The stint, cut to begin when its desk opens if it begins while no desk is open."""
    opens, profile = problem.desks[stint.desk].opens, stint.profile
    if opens is None or not profile.start < opens <= profile.end:
        return stint
    return (
        stint._replace(profile=profile.since(opens))
        if problem.is_unstaffed(profile.start)
        else stint
    )


def unheld_before(problem: Problem, stint: Stint) -> int | None:
    """The minute from which nobody had the flight until this stint, if there was such a time."""
    if stint.profile.start != problem.desks[stint.desk].opens:
        return None
    giver = None if stint.source in (None, NO_DESK) else stint.source
    since = problem.profiles[stint.flight].start if giver is None else problem.desks[giver].span[1]
    return since if since < stint.profile.start else None


def stints_by_desk(problem: Problem, plan: Plan) -> list[tuple[Stint, ...]]:
    desks: list[list[Stint]] = [[] for _ in problem.desks]
    for flight in range(len(problem.flights)):
        for stint in route(problem, plan, flight):
            desks[stint.desk].append(stint)
    return [in_time_order(stints) for stints in desks]


def in_time_order(stints: Iterable[Stint]) -> tuple[Stint, ...]:
    return tuple(sorted(stints, key=lambda stint: (stint.profile.start, stint.flight)))


def takeovers_of(problem: Problem, stints: Sequence[Stint]) -> tuple[Takeover, ...]:
    """The takeovers that give a flight this route."""
    takeovers = []
    for stint in stints:
        if stint.target is not None and stint.target != NO_DESK:
            minute = stint.profile.end + 1
            by_closing = minute == problem.desks[stint.desk].closes
            usual = by_closing and problem.reliefs[stint.desk] in (None, stint.target)
            usual = usual and problem.desks[stint.target].is_open(minute)  # a relief may come late
            takeovers.append(Takeover(stint.target, None if usual else minute))
    return tuple(takeovers)


def holders(problem: Problem, plan: Plan, flight: int) -> list[int]:
    return [stint.desk for stint in route(problem, plan, flight)]


def moves_between(problem: Problem, base: Plan, plan: Plan) -> list[int]:
    """The flights that left a desk which held them in `base`. Filling in a taker is no move."""
    moved = set(plan.moves_from(base))
    for flight in base.takeovers.keys() - moved:
        before = holders(problem, base, flight)
        if holders(problem, plan, flight)[: len(before)] != before:
            moved.add(flight)
    return sorted(moved)


def _next_handover(
    problem: Problem, held: Stint, takeovers: Sequence[Takeover]
) -> tuple[int, int] | None:
    first, last, closes = held.profile.start, held.profile.end, problem.desks[held.desk].closes
    if closes is not None and not first < closes <= last:
        closes = None
    if timed := [
        (minute, desk)
        for desk, minute in takeovers
        if minute is not None
        and first < minute <= (last if closes is None else closes)
        and desk != held.desk
    ]:
        return min(timed)
    if closes is None:
        return None
    if (relief := problem.reliefs[held.desk]) is not None:
        return closes, relief
    takers = (d for d, minute in takeovers if minute is None and problem.desks[d].is_open(closes))
    return closes, next(takers, NO_DESK)
