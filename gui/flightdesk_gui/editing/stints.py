"""The stints of a handed-over flight, which a manager moves one at a time."""

from collections.abc import Iterable

from flightdesk.model.figures import DeskFigures, Figures, evaluate
from flightdesk.model.handing_over import Draft
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.stints import Stint, first_stint, is_stranded, route
from flightdesk.project import Project

Move = tuple[Stint, int]  # a stint, and the desk that it goes to

ONE_BY_ONE = 20  # more first stints than this are quicker to judge together


def is_later(stint: Stint) -> bool:
    """Whether another desk of this day hands it over."""
    return stint.source not in (None, NO_DESK)


def passed_on(desks: Iterable[DeskFigures]) -> int:
    """How many handovers these desks make to other desks."""
    return len([s for desk in desks for s in desk.stints if s.target not in (None, NO_DESK)])


def left_over(desks: Iterable[DeskFigures]) -> list[Stint]:
    """The stints after which no desk of this day takes the flight."""
    return [stint for desk in desks for stint in desk.stints if stint.target == NO_DESK]


def rest_after(problem: Problem, stranded: Stint) -> Stint:
    """The stint that waits for a taker."""
    rest = problem.profiles[stranded.flight].since(stranded.profile.end + 1)
    return Stint(stranded.flight, NO_DESK, rest, stranded.desk)


def stints_of(project: Project, flight: int) -> list[Stint]:
    """In order of time. What nobody holds is a stint on NO_DESK."""
    problem = project.problem
    stints = route(problem, project.plan, flight) or [first_stint(problem, flight, NO_DESK)]
    if is_stranded(problem, stints[-1]):
        stints.append(rest_after(problem, stints[-1]))
    return stints


def stint_at(project: Project, flight: int, minute: int | None = None) -> Stint:
    """The stint that holds this minute, or the first."""
    first, *later = stints_of(project, flight)
    begun = [stint for stint in later if minute is not None and stint.profile.start <= minute]
    return begun[-1] if begun else first


def ahead(project: Project, stint: Stint) -> Stint:
    """Of a flight under way in Live, the part from now on, as if its desk were handing it over."""
    now = project.now
    if now is None or not stint.profile.start < now <= project.problem.profiles[stint.flight].end:
        return stint
    held = stint_at(project, stint.flight, now)
    if held.desk == NO_DESK or not held.profile.start < now <= held.profile.end:
        return held
    return held._replace(profile=held.profile.since(now), source=held.desk)


def is_past(project: Project, stint: Stint) -> bool:
    return project.now is not None and stint.profile.end < project.now


def is_closed_to(problem: Problem, stint: Stint, desk: int) -> bool:
    return desk not in (NO_DESK, stint.desk) and not problem.desks[desk].is_open(
        stint.profile.start
    )


def refusal(project: Project, stint: Stint, desk: int) -> str:
    """Why the stint cannot go to this desk. Empty where it can, even if that breaks a rule."""
    problem, minute = project.problem, stint.profile.start
    if desk == stint.desk:
        return ""
    name, source = problem.flights[stint.flight].name, stint.source
    if source is not None and source != NO_DESK:
        giver, relief = problem.desks[source], problem.reliefs[source]
        if relief is not None and relief != desk and giver.closes == minute:
            return (
                f"{giver.name} hands all its flights to {problem.desks[relief].name}. Change that "
                f"in the Desks tab, or move the earlier stint of {name}."
            )
        if desk == NO_DESK:
            return f"Some desk must take {name} over from {giver.name}."
    if is_closed_to(problem, stint, desk):
        verb = "starts" if source is None else "is handed over"
        when = project.office_clock.format(minute)
        return f"{problem.desks[desk].name} is closed at {when}, when {name} {verb}."
    return ""


def drafted(figures: Figures, plan: Plan, moves: Iterable[Move]) -> Draft:
    """The plan after these moves. Later takers stay where they fit, and others fill in."""
    moves = [(stint, desk) for stint, desk in moves if stint.desk != desk]
    if len(moves) > ONE_BY_ONE and not any(is_later(stint) for stint, _ in moves):
        return _drafted_together(figures, plan, moves)
    draft = Draft(figures, plan)
    for stint, desk in moves:
        flight, minute = stint.flight, stint.profile.start
        timed = [(at, to) for to, at in plan.takeovers.get(flight, ()) if at is not None]
        draft.give(flight, desk, minute)
        for at, to in sorted(timed) if is_later(stint) else ():
            if at > minute:  # giving a later stint away forgets them
                draft.give(flight, to, at)
    return draft


def _drafted_together(figures: Figures, plan: Plan, moves: list[Move]) -> Draft:
    for desk in {desk for _, desk in moves}:
        plan = plan.moved((stint.flight for stint, to in moves if to == desk), desk)
    draft = Draft(evaluate(figures.problem, plan, figures), plan)
    draft.complete(stint.flight for stint, _ in moves)
    return draft
