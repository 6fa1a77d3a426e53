"""Turning designed or split shifts into desks with hours, and describing a design."""

from dataclasses import replace
from itertools import pairwise

from flightdesk.analysis.shifts import Staffing, on_shifts, require_all_day_desks, shift_boundaries
from flightdesk.analysis.staffing.design import ShiftDesign, StaffedTurn, in_hours
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures, evaluate
from flightdesk.model.plan import NO_DESK
from flightdesk.model.problem import Problem
from flightdesk.model.rules import MaxMoves
from flightdesk.model.tags import missing_tags
from flightdesk.model.turns import daily_pattern
from flightdesk.model.wording import count, listing
from flightdesk.project.project import Project
from flightdesk.project.wording import format_figure, landmarks
from flightdesk.solve.result import Result


def as_desks_with_hours(project: Project, staffing: Staffing) -> Project:
    """Turn each shift of the all-day desks into a desk with hours and its dispatcher.

    Each takes over the flights that the shift before it leaves.
    """
    problem = project.problem
    require_all_day_desks(problem)
    own = (figures.flights for figures in evaluate(problem, project.plan).desks)
    seats = zip(problem.desks, own, strict=True)
    desks, plan = on_shifts(problem, ((_shifts_of(problem, d, f, staffing), f) for d, f in seats))
    if not desks:
        raise InputError("No flight has a desk yet: solve first, or open a roster.")
    pins = {f: plan.desk_of[f] for f in problem.pins if plan.desk_of[f] != NO_DESK}
    return replace(
        project,
        problem=replace(problem, desks=desks, pins=pins, usual={}),
        plan=plan,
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


def with_design(project: Project, design: ShiftDesign) -> Project:
    """The design's desks and plan in place of the project's own, for a day that has not begun."""
    assert design.plan
    rules = tuple(rule for rule in project.problem.rules if not isinstance(rule, MaxMoves))
    desks = _with_names(design.desks, project.problem.desks)
    problem = replace(project.problem, desks=desks, rules=rules, pins={}, usual={})
    figures = evaluate(problem, design.plan)
    if figures.violations:
        raise RuntimeError(f"the designed shifts break a rule: {figures.violations[0].message}")
    options = project.options.for_hours()
    # With a fixed number of people the bound covers several days, and one day may be lighter.
    bound = design.busiest_bound if design.aim == "hours" or design.days == 1 else None
    bound = bound if options.objective == "busiest" else None
    return replace(
        project,
        problem=problem,
        plan=design.plan,
        options=options,
        staffing=None,
        now=None,
        log=(),
        rostered=(),
    ).with_result(Result("feasible", options.objective, design.plan, figures, bound))


def what_is_left_behind(before: Project, after: Project) -> str:
    """A sentence on the pins, names and log that adopting a design loses, or ''."""
    staying = {desk.dispatcher for desk in after.problem.desks}
    names = dict.fromkeys(d.dispatcher for d in before.problem.desks if d.dispatcher not in staying)
    names.pop("", None)
    pins = before.problem.own(before.problem.pins)
    lost = [count(len(pins), "pin")] * bool(pins)
    lost += [f"the names whose hours are gone ({listing(names)})"] * bool(names)
    lost += ["the day's log"] * bool(before.log)
    return f"These shifts do not keep {listing(lost)}." if lost else ""


def describe_design(design: ShiftDesign, now: Figures | None = None) -> str:
    """Describe a design that has a plan, comparing its hours with the present plan's (`now`)."""
    hours, busiest = format_figure(design.hours or 0), format_figure(design.busiest or 0)
    people = "1 person" if design.people == 1 else f"{design.people:,} people"
    parts = [
        f"{people} in {count(len(design.turns), 'turn')}: {hours} paid hours"
        f"{' a day' * (design.days > 1)}, with a busiest desk of {busiest}.",
        _compare_hours(now, design) if now else "",
        _verdict(design),
        f"{design.days} days in a row were planned on it." * (design.days > 1),
    ]
    return " ".join(filter(None, parts))


def hours_now(figures: Figures) -> float | None:
    """The paid hours of the plan's desks. An all-day desk counts from first flight to last.

    None if there is such a desk and some flights have no desk.
    """
    minutes = 0
    for desk, desk_figures in zip(figures.problem.desks, figures.desks, strict=True):
        if desk.opens is None or desk.closes is None:
            if figures.unassigned:
                return None
            _, first, last = landmarks(desk_figures) or (0, 0, 0)
            minutes += last - first
        elif not desk.repeats:
            minutes += desk.closes - desk.opens
    return in_hours(minutes) if figures.problem.has_hours else round(minutes / 60)


def _compare_hours(figures: Figures, design: ShiftDesign) -> str:
    """A sentence that compares the design's paid hours with the present plan's, or ''."""
    if not (hours := hours_now(figures)) or design.hours is None:
        return ""
    desks, change = len(daily_pattern(figures.problem.desks)), design.hours - hours
    yours = f"the {format_figure(hours)} of your {count(desks, 'shift')}"
    if not figures.problem.has_hours:
        yours = f"the {hours:,} for which your {count(desks, 'desk')} have flights"
    than = f"{format_figure(abs(change))} hours {'more' if change > 0 else 'fewer'} than"
    return f"That is {than if change else 'as many hours as'} {yours}."


def describe_qualified(turn: StaffedTurn) -> str:
    return ", ".join(f"{people} {tag}" for tag, people in turn.qualified.items())


def _verdict(design: ShiftDesign) -> str:
    bound, value = design.lower_bound, getattr(design, design.aim)
    if design.status == "optimal":
        aim = "No fewer hours" if design.aim == "hours" else "No lighter busiest desk"
        return f"{aim} can do: that is proved."
    if bound is None:
        return ""
    if design.aim == "hours":
        return f"No other shifts can save more than {format_figure(value - bound)} hours on that."
    return f"No other shifts can bring the busiest desk below {format_figure(bound)}."


def _with_names(desks: tuple[Desk, ...], before: tuple[Desk, ...]) -> tuple[Desk, ...]:
    """The desks with the dispatchers of `before`, each only at the same hours and if qualified."""
    waiting = {desk.name: desk for desk in before if desk.dispatcher}
    named = {}
    for desk in sorted(daily_pattern(desks), key=lambda desk: -len(desk.tags)):
        fitting = (old for old in waiting.values() if old.span == desk.span)
        if old := next((old for old in fitting if not missing_tags(desk.tags, old.tags)), None):
            named[desk.name] = replace(desk, dispatcher=waiting.pop(old.name).dispatcher)
    return tuple(named.get(desk.name, desk) for desk in desks)
