"""A day that is set up like an earlier one, and keeps its recurring flights on their desks."""

from dataclasses import replace

from flightdesk.model.desk import Desk
from flightdesk.model.figures import evaluate
from flightdesk.model.handing_over import with_takers
from flightdesk.model.office_clock import OfficeClock, require_utc
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.revise import match_flights
from flightdesk.model.turns import daily_pattern, next_turns_like
from flightdesk.model.wording import count
from flightdesk.project.day_before import with_day_before, without_carried
from flightdesk.project.project import Project
from flightdesk.project.settings import SETTING_NAMES

_HOUR = 60


def with_set_up_of(day: Project, earlier: Project) -> tuple[Project, list[str]]:
    """The day with the other's desks, hours, names, rules and loads, and warnings about them."""
    if earlier.problem.has_hours:
        require_utc(day.problem.schedule, earlier.office_clock.zone)
    day = replace(without_carried(day), office_zone=earlier.office_zone)
    desks = earlier.rostered or earlier.problem.desks
    was, now = earlier.office_clock, day.office_clock
    pattern = daily_pattern(desks) or desks
    day = day.with_desks(tuple(_at_same_hours(desk, was, now) for desk in pattern))
    rules = tuple(rule for rule in earlier.problem.rules if rule.key in SETTING_NAMES)
    project = Project(
        replace(day.problem, rules=rules, loads=earlier.problem.loads, usual={}),
        day.plan,
        earlier.options,
        earlier.staffing,
        office_zone=earlier.office_zone,
        source=day.source,
        edited=day.edited,
        alert=earlier.alert,
        rest=earlier.rest,
    )
    return project, _doubts_about_hours(pattern, earlier, project)


def joined(day: Project, earlier: Project | None) -> tuple[Project, list[str]]:
    """The day with the turns that it needs, its flights' usual desks, and what the earlier plan
    leaves it; and notes on these. A flight without a desk is put on its usual one."""
    if earlier is None:
        day, note = day.with_repeated_turns()
        return day, [note] * bool(note)
    day, notes = with_day_before(day, earlier)
    if later := next_turns_like(day.problem, earlier.problem, day.office_clock):
        day = day.with_desks((*day.problem.desks, *later))
    problem = replace(day.problem, usual=usual_desks(day.problem, earlier))
    plan = _on_usual_desks(problem, day.plan)
    return replace(day, problem=problem, plan=plan, lower_bound=None, solver_plan=None), notes


def usual_desks(problem: Problem, earlier: Project) -> dict[int, int]:
    """A flight recurs where its name and airports do. Among namesakes, the nearest in time."""
    before = [place for place, flight in enumerate(earlier.flights) if not flight.carried]
    own = [place for place, flight in enumerate(problem.flights) if not flight.carried]
    old_of = match_flights(
        [earlier.flights[place] for place in before],
        [problem.flights[place] for place in own],
        same_airports=True,
    )
    places = {desk.name.casefold(): place for place, desk in enumerate(problem.desks)}
    names = [name.casefold() for name in earlier.desk_names]
    homes = {own[new]: names[before[old]] for new, old in sorted(old_of.items())}
    return {flight: places[name] for flight, name in homes.items() if name in places}


def kept_flights(problem: Problem, plan: Plan) -> int:
    """How many of the recurring flights are on their usual desks."""
    return sum(plan.desk_of[flight] == desk for flight, desk in problem.usual.items())


def describe_steadiness(problem: Problem, plan: Plan) -> str:
    """Nothing where no flight has a usual desk."""
    if not problem.usual:
        return ""
    kept, recurring = kept_flights(problem, plan), len(problem.usual)
    share = 100 * kept // recurring
    return f"{kept:,} of {count(recurring, 'recurring flight')} on their usual desks ({share}%)."


def _at_same_hours(desk: Desk, was: OfficeClock, now: OfficeClock) -> Desk:
    """06:00 on the office's wall stays 06:00 across a change of the clocks."""
    if not desk.has_hours or was == now or not was.zone:
        return desk
    opens, closes = (
        None if minute is None else now.to_plan(was.to_office(minute))
        for minute in (desk.opens, desk.closes)
    )
    return replace(desk, opens=opens, closes=closes)


def _doubts_about_hours(pattern: tuple[Desk, ...], earlier: Project, day: Project) -> list[str]:
    if not earlier.problem.has_hours:
        return []
    if earlier.problem.schedule.utc != day.problem.schedule.utc:
        return ["Warning: only one of the two days is known to be on UTC. Check the desks' hours."]
    clock = earlier.office_clock
    for minute in sorted({m for d in pattern for m in (d.opens, d.closes) if m is not None}):
        # In the hour after the clocks go forward, 03:00 may have been typed as 02:00.
        is_after_jump = clock.to_office(minute) - clock.to_office(minute - _HOUR) > _HOUR
        if is_after_jump and clock != day.office_clock:
            return [
                f"Warning: the clocks went forward in the earlier plan, whose turns change at "
                f"{clock.format(minute)}. Check that this is their hour on other days too."
            ]
    return []


def _on_usual_desks(problem: Problem, plan: Plan) -> Plan:
    desk_of = list(plan.desk_of)
    for flight, desk in problem.usual.items():
        if desk_of[flight] == NO_DESK and problem.desks[desk].is_open(problem.profiles[flight][0]):
            desk_of[flight] = desk
    plan = Plan(tuple(desk_of), plan.takeovers)
    return with_takers(evaluate(problem, plan), plan) if problem.has_hours else plan
