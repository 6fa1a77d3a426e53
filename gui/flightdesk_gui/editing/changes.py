"""Each edit, as a function from a project to a project. InputError says why one is refused."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from flightdesk.model.desk import numbered_desks
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures, evaluate
from flightdesk.model.flight import Flight
from flightdesk.model.handing_over import Draft
from flightdesk.model.plan import NO_DESK
from flightdesk.model.revise import with_desk_changed
from flightdesk.model.rules import Tau
from flightdesk.model.stints import is_stranded, route
from flightdesk.project import Project
from flightdesk_gui.editing.stints import Move, drafted, is_later, refusal


def with_problem(project: Project, **fields: Any) -> Project:
    return replace(project, problem=replace(project.problem, **fields))


def moved(project: Project, flights: Collection[int], desk: int) -> Project:
    """A pin binds the solver and not the manager, so it goes along with its flight."""
    project = replace(project, plan=project.plan.moved(flights, desk))
    return pinned(project, [flight for flight in flights if flight in project.problem.pins], True)


def with_stints_moved(project: Project, figures: Figures, moves: Collection[Move]) -> Project:
    """All of them or none. `figures` are the project's."""
    for stint, desk in moves:
        if reason := refusal(project, stint, desk):
            raise InputError(reason)
    project = replace(project, plan=drafted(figures, project.plan, moves).plan)
    started = (stint.flight for stint, _ in moves if not is_later(stint))
    return pinned(project, [flight for flight in started if flight in project.problem.pins], True)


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
    """They come last in the schedule, and wait for a desk."""
    schedule = replace(project.problem.schedule, flights=(*project.problem.flights, *added))
    plan = replace(project.plan, desk_of=project.plan.desk_of + (NO_DESK,) * len(added))
    edited = project.edited.union(range(len(project.flights), len(schedule.flights)))
    return replace(with_problem(project, schedule=schedule), plan=plan, edited=edited)


def with_desk_count(project: Project, count: int) -> Project:
    """Desks are added or removed at the end. The flights of those removed wait for a desk."""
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
    draft = Draft(evaluate(problem, plan), plan)
    draft.complete(left)
    return replace(after, plan=draft.plan)


def _rerouted(before: Project, after: Project) -> Iterable[int]:
    """The flights that an edit may have sent another way."""
    was, now = before.problem, after.problem
    same_hours = [desk.span for desk in was.desks] == [desk.span for desk in now.desks]
    if same_hours and (was.flights, was.loads, was.reliefs) == (
        now.flights,
        now.loads,
        now.reliefs,
    ):
        pairs = enumerate(zip(before.plan.desk_of, after.plan.desk_of, strict=True))
        return [flight for flight, (old, new) in pairs if old != new]
    return range(len(now.flights))
