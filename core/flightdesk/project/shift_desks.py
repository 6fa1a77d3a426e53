"""Turning a split of all-day desks into shifts into desks with hours."""

from dataclasses import replace
from itertools import pairwise

from flightdesk.analysis.shifts import Staffing, require_all_day_desks, shift_boundaries
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.figures import evaluate
from flightdesk.model.plan import NO_DESK, Plan, Takeover
from flightdesk.model.problem import Problem
from flightdesk.project.project import Project


def as_desks_with_hours(project: Project, staffing: Staffing) -> Project:
    """Each shift becomes a desk, with its dispatcher, and takes what the one before it leaves."""
    problem = project.problem
    require_all_day_desks(problem)
    desks: list[Desk] = []
    desk_of = [NO_DESK] * len(problem.flights)
    takeovers = {}
    for desk, its in zip(problem.desks, evaluate(problem, project.plan).desks, strict=True):
        first = len(desks)
        desks += _shifts_of(problem, desk, its.flights, staffing)
        for flight in its.flights:
            start, _, end, _, _ = problem.profiles[flight]
            spans = ((place, *desks[place].span) for place in range(first, len(desks)))
            held = [place for place, opens, closes in spans if opens <= end and start < closes]
            desk_of[flight] = held[0]
            if held[1:]:
                takeovers[flight] = tuple(map(Takeover, held[1:]))
    if not desks:
        raise InputError("No flight has a desk yet: solve first, or open a roster.")
    pins = {flight: desk_of[flight] for flight in problem.pins if desk_of[flight] != NO_DESK}
    return replace(
        project,
        problem=replace(problem, desks=tuple(desks), pins=pins, usual={}),
        plan=Plan(tuple(desk_of), takeovers),
        staffing=None,
        lower_bound=None,
        solver_plan=None,
    )


def _shifts_of(
    problem: Problem, desk: Desk, flights: tuple[int, ...], staffing: Staffing
) -> list[Desk]:
    if not flights:
        return []
    # A desk with hours is closed in its closing minute, so that must follow the last arrival.
    spans = tuple((problem.profiles[f].start, problem.profiles[f].end + 1) for f in flights)
    if named := staffing.hours.get(desk.name):
        opens, closes = spans[0][0], max(end for _, end in spans)
        boundaries = (min(named[0], opens), *named[1:-1], max(named[-1], closes))
    else:
        boundaries = shift_boundaries(spans, staffing.rules)
    return [
        Desk(f"{desk.name} shift {n}", desk.tags, *hours, staffing.dispatcher(desk.name, n))
        for n, hours in enumerate(pairwise(boundaries), 1)
    ]
