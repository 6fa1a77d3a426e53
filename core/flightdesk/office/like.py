"""Setting a single day up like an earlier one, with what the earlier one leaves on the desks."""

from __future__ import annotations

from dataclasses import replace
from functools import reduce

from flightdesk.model.desk import Desk
from flightdesk.model.figures import evaluate
from flightdesk.model.flight import Flight
from flightdesk.model.handing_over import with_takers
from flightdesk.model.notes import warning
from flightdesk.model.office_clock import require_utc
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.revise import match_flights
from flightdesk.model.stretch import Stretch
from flightdesk.model.tags import missing_tags
from flightdesk.model.turns import daily_pattern, needed_turns, next_turns_like
from flightdesk.model.wording import count
from flightdesk.office.recording import brought_in, date_of, shift_ids
from flightdesk.office.records import midnight
from flightdesk.office.rest import short_rests
from flightdesk.office.shifts import on_the_wall
from flightdesk.office.timeline import Timeline
from flightdesk.office.views import desks_of, flight_of, parts_left, places_of
from flightdesk.project import Project
from flightdesk.project.settings import SETTING_NAMES, standing_requirements

NO_DATE = (
    "The two days are not both dated, so what the earlier one leaves on the desks is not counted. "
    "Give each its date (--date) if one follows the other."
)
OTHER_CLOCK = warning(
    "only one of the two days is known to be on UTC, so what the day before leaves on "
    "the desks is not counted."
)
OTHER_HOURS = warning("only one of the two days is known to be on UTC. Check the desks' hours.")


def follows(day: Project, earlier: Project) -> bool:
    was, now = earlier.problem.schedule.date, day.problem.schedule.date
    return was is not None and now is not None and (now - was).days == 1


def own_flights(day: Project) -> Project:
    """The day without the flights that another day has left on its desks."""
    others = {place for place, flight in enumerate(day.flights) if flight.carried}
    return day.without_flights(others) if others else day


def with_set_up_of(day: Project, earlier: Project) -> tuple[Project, list[str]]:
    """The day with the other's desks, hours, names, rules and loads, and warnings about them."""
    if earlier.problem.has_hours:
        require_utc(day.problem.schedule, earlier.office_clock.zone)
    day = replace(own_flights(day), office_zone=earlier.office_zone)
    desks = earlier.rostered or earlier.problem.desks
    day = day.with_desks(_at_same_hours(daily_pattern(desks) or desks, earlier, day))
    problem = replace(
        day.problem,
        rules=tuple(rule for rule in earlier.problem.rules if rule.key in SETTING_NAMES),
        loads=earlier.problem.loads,
        usual={},
        requirements=standing_requirements(earlier),
    )
    project = Project(
        problem,
        day.plan,
        earlier.options,
        earlier.staffing,
        office_zone=earlier.office_zone,
        source=day.source,
        edited=day.edited,
        alert=earlier.alert,
        rest=earlier.rest,
    )
    is_other_clock = earlier.problem.schedule.utc != day.problem.schedule.utc
    return project, [OTHER_HOURS] * (earlier.problem.has_hours and is_other_clock)


def _at_same_hours(desks: tuple[Desk, ...], earlier: Project, day: Project) -> tuple[Desk, ...]:
    """The desks at the same wall hours on the new day, even across a change of the clocks."""
    was, now = earlier.office_clock, day.office_clock
    if was == now or not was.zone:
        return desks

    def moved(minute: int | None) -> int | None:
        return None if minute is None else now.to_plan(minute)

    return tuple(
        replace(d, opens=moved(d.opens), closes=moved(d.closes)) for d in on_the_wall(desks, was)
    )


def joined_to_earlier(day: Project, earlier: Project) -> tuple[Project, list[str]]:
    """Join the day to an earlier plan, and return it with notes on what that did.

    The day gets the turns that it needs, its flights' usual desks, and the flights that the earlier
    plan leaves it. A flight without a desk is put on its usual one.
    """
    day = own_flights(day)
    rests = _short_rests(day, earlier)
    day, notes = _with_earlier_load(day, earlier)
    notes = [*rests, *notes]
    if later := next_turns_like(day.problem, earlier.problem, day.office_clock):
        day = day.with_desks((*day.problem.desks, *later))
    problem = replace(day.problem, usual=desks_in_earlier(day.problem, earlier))
    plan = _on_usual_desks(problem, day.plan)
    return replace(day, problem=problem, plan=plan, lower_bound=None, solver_plan=None), notes


def _short_rests(day: Project, earlier: Project) -> list[str]:
    is_named = any(desk.dispatcher for desk in day.problem.desks)
    is_same_clock = earlier.problem.schedule.utc == day.problem.schedule.utc
    if not (is_named and is_same_clock and follows(day, earlier)):
        return []
    desks_alone = (p.without_flights(range(len(p.flights))) for p in (earlier, day))
    timeline = reduce(brought_in, desks_alone, Timeline())
    return [warning(str(rest)) for rest in short_rests(timeline, Stretch(date_of(day)), day.rest)]


def _with_earlier_load(day: Project, earlier: Project) -> tuple[Project, list[str]]:
    was, now = earlier.problem.schedule, day.problem.schedule
    notes = [NO_DATE] * (earlier.has_plan and (was.date is None) != (now.date is None))
    notes += [OTHER_CLOCK] * (follows(day, earlier) and was.utc != now.utc)
    is_joined = follows(day, earlier) and was.utc == now.utc and bool(day.flights)
    timeline = brought_in(Timeline(), earlier) if is_joined else None
    day, turns = (_with_last_night(day, timeline) if timeline else day).with_repeated_turns()
    notes += [turns] * bool(turns)
    if timeline is None or (joint := _with_what_is_left(day, timeline)) is day:
        return day, notes
    flights = count(len({flight.id for flight in joint.flights if flight.carried}), "flight")
    joint, freed = keeping_rules(joint)
    return joint, [*notes, f"The day before leaves {flights} on the desks, as load.", *freed]


def _with_last_night(day: Project, timeline: Timeline) -> Project:
    """Adds yesterday's late shifts as they were really staffed, where the day's flights need
    them."""
    date, desks, own = date_of(day), day.problem.desks, set(shift_ids(day))
    names = {desk.name.casefold() for desk in desks}
    shifts = [
        shift
        for shift in timeline.shifts.values()
        if (date - shift.date).days == 1 and shift.id not in own and not shift.absent
    ]
    reliefs = {desk.name.casefold(): desk.name for desk in desks}
    others = [
        replace(desk, hands_to=reliefs.get(shift.hands_to, ""))
        for shift, desk in zip(shifts, desks_of(timeline, shifts, date), strict=True)
        if desk.opens is not None and desk.closes is not None and desk.name.casefold() not in names
    ]
    return day.with_desks((*desks, *needed_turns(day.problem, others)))


def _with_what_is_left(day: Project, timeline: Timeline) -> Project:
    """Adds the parts of earlier legs that are still on the desks, after the day's own flights."""
    date, problem = date_of(day), day.problem
    timeline = timeline.with_values({"lead-time": problem.loads.lead_time})
    places = places_of(timeline, shift_ids(day), date)
    dawn = min(profile.start for profile in problem.profiles) + midnight(date)
    parts = list(parts_left(timeline, date, places, dawn, problem.has_hours))
    flights, desk_of = list(day.flights), list(day.plan.desk_of)
    for part in parts:
        flights.append(flight := flight_of(timeline, part, midnight(date)))
        desk = places[part.holdings[0].shift] if part.pinned else NO_DESK
        desk_of.append(desk if _can_hold(problem, desk, flight) else NO_DESK)
    if not parts:
        return day
    pins = {f: d for f, d in enumerate(desk_of) if f >= len(day.flights) and d != NO_DESK}
    schedule = replace(problem.schedule, flights=tuple(flights))
    problem = replace(problem, schedule=schedule, pins={**problem.pins, **pins})
    return replace(day, problem=problem, plan=Plan(tuple(desk_of), day.plan.takeovers))


def _can_hold(problem: Problem, place: int, flight: Flight) -> bool:
    if place == NO_DESK:
        return False
    desk = problem.desks[place]
    return desk.is_open(problem.loads.profile(flight).start) and not missing_tags(
        flight.requires, desk.tags
    )


def keeping_rules(day: Project) -> tuple[Project, list[str]]:
    """Unpin yesterday's flights that by themselves break a rule; return the day and a note.

    Otherwise today could have no plan.
    """
    problem = day.problem
    if not (keys := {rule.key for rule in problem.rules if rule.hereditary}):
        return day, []
    broken = evaluate(problem, day.plan.moved(problem.own(range(len(day.flights))), NO_DESK))
    freed = {
        flight for found in broken.violations if found.rule in keys for flight in found.flights
    }
    if not freed:
        return day, []
    pins = {flight: desk for flight, desk in problem.pins.items() if flight not in freed}
    note = f"To keep today's rules, these of them may change desks: {problem.names(sorted(freed))}."
    return replace(day, problem=replace(problem, pins=pins)), [note]


def desks_in_earlier(problem: Problem, earlier: Project) -> dict[int, int]:
    """By flight, the desk that had it in the earlier plan.

    A flight recurs where its name and airports do; among namesakes, the nearest in time. The days
    need no dates, and need not follow each other.
    """
    before = earlier.problem.own(range(len(earlier.flights)))
    own = problem.own(range(len(problem.flights)))
    old_of = match_flights(
        [earlier.flights[place] for place in before],
        [problem.flights[place] for place in own],
        same_airports=True,
    )
    places = {desk.name.casefold(): place for place, desk in enumerate(problem.desks)}
    names = [name.casefold() for name in earlier.desk_names]
    homes = {own[new]: names[before[old]] for new, old in sorted(old_of.items())}
    return {flight: places[name] for flight, name in homes.items() if name in places}


def _on_usual_desks(problem: Problem, plan: Plan) -> Plan:
    desk_of = list(plan.desk_of)
    for flight, desk in problem.usual.items():
        if desk_of[flight] == NO_DESK and problem.desks[desk].is_open(problem.profiles[flight][0]):
            desk_of[flight] = desk
    plan = Plan(tuple(desk_of), plan.takeovers)
    return with_takers(evaluate(problem, plan), plan) if problem.has_hours else plan
