"""What the day before leaves on a desk: flights in the air, and the night turn's work.

They are added after the day's own flights, marked `carried` and pinned where they are. On desks
with hours each desk's part of a flight is carried by itself, so the two days cannot disagree
about who holds it. Only what yesterday's last desk handed to nobody is for today to place.
"""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from flightdesk.model.clock import DAY
from flightdesk.model.desk import Desk
from flightdesk.model.figures import evaluate
from flightdesk.model.flight import Flight
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.stints import route
from flightdesk.model.tags import missing_tags
from flightdesk.model.turns import daily_pattern, needed_turns, on_another_day
from flightdesk.model.wording import count
from flightdesk.project.project import Project

NO_DATE = (
    "The two days are not both dated, so what the earlier one leaves on the desks is not counted. "
    "Give each its date (--date) if one follows the other."
)
OTHER_CLOCK = (
    "Warning: only one of the two days is known to be on UTC, so what the day before leaves on "
    "the desks is not counted."
)


class Part(NamedTuple):
    flight: Flight
    """On today's clock."""
    desk: int
    """Today's desk that holds it, or NO_DESK where today must find one."""


def is_day_before(earlier: Project, day: Project) -> bool:
    was, now = earlier.problem.schedule.date, day.problem.schedule.date
    return was is not None and now is not None and (now - was).days == 1


def carried_count(flights: Iterable[Flight]) -> int:
    """A flight that is carried in several parts counts once."""
    return len({(f.name, f.origin, f.departure) for f in flights if f.carried})


def describe_flights(problem: Problem) -> str:
    """'548 flights', or '548 flights and 21 of the day before'."""
    own, carried = sum(not f.carried for f in problem.flights), carried_count(problem.flights)
    return count(own, "flight") + f" and {carried:,} of the day before" * bool(carried)


def without_carried(day: Project) -> Project:
    carried = {place for place, flight in enumerate(day.flights) if flight.carried}
    return day.without_flights(carried) if carried else day


def with_day_before(day: Project, earlier: Project) -> tuple[Project, list[str]]:
    """The day with the other days' turns that it needs and, where `earlier` is the day before,
    with what that leaves it; and notes on both."""
    was, now = earlier.problem.schedule, day.problem.schedule
    day, notes = without_carried(day), []
    is_joined = is_day_before(earlier, day) and was.utc == now.utc and bool(day.flights)
    if earlier.has_plan and (was.date is None) != (now.date is None):
        notes.append(NO_DATE)
    elif is_day_before(earlier, day) and was.utc != now.utc:
        notes.append(OTHER_CLOCK)
    day, turns = (_with_last_night(day, earlier) if is_joined else day).with_repeated_turns()
    notes += [turns] * bool(turns)
    parts = parts_left(earlier, day.problem) if is_joined else []
    if not parts:
        return day, notes
    flights = carried_count(part.flight for part in parts)
    notes.append(f"The day before leaves {count(flights, 'flight')} on the desks, as load.")
    day, freed = _keeping_rules(with_parts(day, parts))
    return day, notes + freed


def with_parts(day: Project, parts: list[Part]) -> Project:
    problem = day.problem
    schedule = replace(problem.schedule, flights=(*day.flights, *(part.flight for part in parts)))
    numbered = enumerate(parts, len(day.flights))
    pins = {**problem.pins, **{f: part.desk for f, part in numbered if part.desk != NO_DESK}}
    plan = Plan((*day.plan.desk_of, *(part.desk for part in parts)), day.plan.takeovers)
    return replace(day, problem=replace(problem, schedule=schedule, pins=pins), plan=plan)


def parts_left(earlier: Project, today: Problem) -> list[Part]:
    """What ends before today can give any desk more work is left out."""
    shifts = _same_shifts(earlier.problem, today)
    starts = (p.start for p, f in zip(today.profiles, today.flights, strict=True) if not f.carried)
    dawn = min(min(starts, default=0) + DAY, earlier.problem.last_closing)
    parts = []
    for place, flight in enumerate(earlier.flights):
        whole = earlier.problem.profiles[place]
        for first, last, desk in _holdings(earlier, place, today, shifts, dawn):
            is_whole = not today.has_hours and (first, last) == (whole.start, whole.end)
            part = _a_day_earlier(flight, flight.watch if is_whole else (first, last))
            parts.append(Part(part, desk if _can_hold(today, desk, part) else NO_DESK))
    return parts


def _holdings(
    earlier: Project, flight: int, today: Problem, shifts: dict[int, int], dawn: int
) -> Iterator[tuple[int, int, int]]:
    """The first and last minute, on yesterday's clock, and today's desk."""
    problem = earlier.problem
    end = problem.profiles[flight].end
    for stint in route(problem, earlier.plan, flight):
        desk, (first, _, last, _, _) = problem.desks[stint.desk], stint.profile
        is_left = stint.target == NO_DESK and last + 1 >= problem.last_closing
        is_shared = stint.desk in shifts and (is_left or last >= dawn)
        if is_shared or _is_of_next_day(problem, desk):
            yield first, end if is_left else last, shifts.get(stint.desk, NO_DESK)
        elif desk.closes is None and last >= dawn:  # a desk that today lacks
            yield max(first, dawn) if today.has_hours else first, last, NO_DESK
        elif is_left:
            names = [its.name.casefold() for its in today.desks]
            relief = desk.hands_to.casefold()
            yield last + 1, end, names.index(relief) if relief in names else NO_DESK


def _is_of_next_day(problem: Problem, desk: Desk) -> bool:
    return any(its.name == desk.repeats and its.span < desk.span for its in problem.desks)


def _same_shifts(yesterday: Problem, today: Problem) -> dict[int, int]:
    """For each of yesterday's desks that is one of today's too, its place today.

    A file may list one shift as 'Night 1' and, a day earlier, as 'Last night 1'. So desks that no
    name joins are paired in order where their hours are the same.
    """

    def overlaps(old: Desk, new: Desk) -> bool:
        named = (old.repeats or old.name).casefold() == (new.repeats or new.name).casefold()
        return named and max(old.span[0] - DAY, new.span[0]) < min(old.span[1] - DAY, new.span[1])

    def coincides(old: Desk, new: Desk) -> bool:
        people = {old.dispatcher.casefold(), new.dispatcher.casefold()} - {""}
        return (old.span[0] - DAY, old.span[1] - DAY) == new.span and len(people) < 2

    shifts: dict[int, int] = {}
    free = dict(enumerate(today.desks))
    for is_same in (overlaps, coincides):
        for place, old in enumerate(yesterday.desks):
            twins = (k for k, new in free.items() if place not in shifts and is_same(old, new))
            if (twin := next(twins, None)) is not None:
                shifts[place] = twin
                del free[twin]
    return shifts


def _with_last_night(day: Project, earlier: Project) -> Project:
    """Yesterday's late turns as they were really staffed, where today's first flights need them."""
    desks = day.problem.desks
    names = {desk.name.casefold() for desk in desks}
    turns = [
        replace(
            on_another_day(desk, -1, desk.opens - DAY, desk.closes - DAY),
            dispatcher=desk.dispatcher,
            hands_to=desk.hands_to if desk.hands_to.casefold() in names else "",
        )
        for desk in daily_pattern(earlier.problem.desks)
        if desk.opens is not None and desk.closes is not None and desk.closes > 0
    ]
    new = [desk for desk in turns if desk.name.casefold() not in names]
    return day.with_desks((*desks, *needed_turns(day.problem, new)))


def _a_day_earlier(flight: Flight, watch: tuple[int, int] | None) -> Flight:
    def both(pair: tuple[int, int] | None) -> tuple[int, int] | None:
        return None if pair is None else (pair[0] - DAY, pair[1] - DAY)

    return replace(
        flight,
        departure=flight.departure - DAY,
        arrival=flight.arrival - DAY,
        planning_end=None if flight.planning_end is None else flight.planning_end - DAY,
        expected=both(flight.expected),
        watch=both(watch),
        carried=True,
    )


def _can_hold(today: Problem, desk: int, flight: Flight) -> bool:
    if desk == NO_DESK:
        return False
    its = today.desks[desk]
    is_open = its.is_open(today.loads.profile(flight).start)
    return is_open and not missing_tags(flight.requires, its.tags)


def _keeping_rules(day: Project) -> tuple[Project, list[str]]:
    """Under a stricter rule than yesterday's, its flights alone must not make today impossible."""
    problem = day.problem
    if not (keys := {rule.key for rule in problem.rules if rule.hereditary}):
        return day, []
    own = [place for place, flight in enumerate(problem.flights) if not flight.carried]
    broken = evaluate(problem, day.plan.moved(own, NO_DESK)).violations
    freed = {flight for its in broken if its.rule in keys for flight in its.flights}
    if not freed:
        return day, []
    pins = {flight: desk for flight, desk in problem.pins.items() if flight not in freed}
    note = f"To keep today's rules, these of them may change desks: {problem.names(sorted(freed))}."
    return replace(day, problem=replace(problem, pins=pins)), [note]
