"""Edits of flights, desks and pins, and what follows any edit. A bad edit raises InputError."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from flightdesk.model.desk import numbered_desks
from flightdesk.model.figures import evaluate
from flightdesk.model.flight import Flight
from flightdesk.model.handing_over import PlanDraft
from flightdesk.model.plan import NO_DESK
from flightdesk.model.problem import Problem
from flightdesk.model.revise import with_desk_changed
from flightdesk.model.rules import Tau
from flightdesk.model.stints import is_stranded, route
from flightdesk.project import Project


def with_problem(project: Project, **fields: Any) -> Project:
    return replace(project, problem=replace(project.problem, **fields))


def moved(project: Project, flights: Collection[int], desk: int) -> Project:
    """The project with these flights started by `desk`. Their pins move with them."""
    return with_pins_followed(replace(project, plan=project.plan.moved(flights, desk)), flights)


def with_pins_followed(project: Project, flights: Iterable[int]) -> Project:
    """Move these flights' pins to the desks that now start them.

    A pin binds the solver, not the manager.
    """
    return pinned(project, [flight for flight in flights if flight in project.problem.pins], True)


def pinned(project: Project, flights: Iterable[int], pin: bool) -> Project:
    pins = dict(project.problem.pins)
    for flight in flights:
        pins.pop(flight, None)
        if pin and (desk := project.plan.desk_of[flight]) != NO_DESK:
            pins[flight] = desk
    return project if pins == project.problem.pins else with_problem(project, pins=pins)


def with_flights_changed(project: Project, changed: Mapping[int, Flight]) -> Project:
    flights = tuple(changed.get(place, old) for place, old in enumerate(project.problem.flights))
    edited = project.edited | {p for p, new in changed.items() if new != project.flights[p]}
    schedule = replace(project.problem.schedule, flights=flights)
    return replace(with_problem(project, schedule=schedule), edited=edited)


def with_flights_added(project: Project, added: Collection[Flight]) -> Project:
    """Append these flights to the schedule, with no desk yet."""
    schedule = replace(project.problem.schedule, flights=(*project.problem.flights, *added))
    plan = replace(project.plan, desk_of=project.plan.desk_of + (NO_DESK,) * len(added))
    edited = project.edited.union(range(len(project.flights), len(schedule.flights)))
    return replace(with_problem(project, schedule=schedule), plan=plan, edited=edited)


def with_desk_count(project: Project, count: int) -> Project:
    """Add or remove desks at the end of the list. A removed desk's flights get no desk."""
    return project.with_desks(numbered_desks(count, project.problem.desks))


def with_desk_renamed(project: Project, desk: int, name: str) -> Project:
    old, name = project.problem.desks[desk], " ".join(name.split())
    staffing = project.staffing and project.staffing.with_desk_renamed(old.name, name)
    problem = with_desk_changed(project.problem, desk, replace(old, name=name))
    return replace(project, problem=problem, staffing=staffing)


def with_tau(project: Project, minutes: int | None) -> Project:
    others = tuple(rule for rule in project.problem.rules if not isinstance(rule, Tau))
    return with_problem(project, rules=others if minutes is None else (Tau(minutes), *others))


def with_takers_filled(before: Project, after: Project) -> Project:
    """`after`, with a taker for each flight that the edit has left on a desk as it closes."""
    problem, plan = after.problem, after.plan
    if not problem.has_hours:
        return after
    lasts = (last for f in _rerouted(before, after) for last in route(problem, plan, f)[-1:])
    left = [stint.flight for stint in lasts if is_stranded(problem, stint)]
    if not left:
        return after
    draft = PlanDraft(evaluate(problem, plan), plan)
    draft.complete(left)
    return replace(after, plan=draft.plan)


def _rerouted(before: Project, after: Project) -> Iterable[int]:
    """The flights whose stints may differ between `before` and `after`."""
    was, now = before.problem, after.problem
    same_hours = [desk.span for desk in was.desks] == [desk.span for desk in now.desks]
    same_work = (was.flights, was.loads) == (now.flights, now.loads)
    if same_hours and same_work and was.reliefs == now.reliefs:
        pairs = enumerate(zip(before.plan.desk_of, after.plan.desk_of, strict=True))
        return [flight for flight, (old, new) in pairs if old != new]
    return range(len(now.flights))


def same_question(old: Project, new: Project) -> bool:
    """Whether a bound for `old` still holds for `new`.

    Renaming desks or adding pins cannot make a better plan possible, so the bound survives those.
    """
    was, now = old.problem, new.problem
    return (
        old.options.has_aim_of(new.options)
        and (was.flights, was.rules, was.loads) == (now.flights, now.rules, now.loads)
        and _desk_terms(was) == _desk_terms(now)
        and was.usual == now.usual
        and was.pins.items() <= now.pins.items()
    )


def same_scale(old: Problem, new: Problem) -> bool:
    """Whether workloads are on the same scale in both, so that an alert level still applies.

    They are not with another load model, or with turns in place of all-day desks.
    """
    return (old.loads, old.has_hours) == (new.loads, new.has_hours)


def _desk_terms(problem: Problem) -> list[object]:
    """What the solver uses of each desk: its tags, hours, whether it is a repeat, and relief."""
    pairs = zip(problem.desks, problem.reliefs, strict=True)
    return [(desk.tags, desk.span, bool(desk.repeats), relief) for desk, relief in pairs]
