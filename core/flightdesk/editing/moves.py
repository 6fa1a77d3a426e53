"""Moving flights to other desks by hand, a stint at a time. In Live only what lies ahead moves."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from flightdesk.editing.edits import with_pins_followed
from flightdesk.live.past import break_in_the_way, move_from_now
from flightdesk.model.errors import InputError
from flightdesk.model.figures import DeskFigures, Figures, evaluate
from flightdesk.model.handing_over import PlanDraft
from flightdesk.model.plan import NO_DESK, Plan
from flightdesk.model.problem import Problem
from flightdesk.model.stints import Stint, first_stint, in_time_order, is_stranded, route
from flightdesk.project import Project

StintMove = tuple[Stint, int]
"""A stint, and the desk that it goes to."""

CLOSED = "Closed"
_ONE_BY_ONE = 20  # with more moves of first stints than this, one evaluation of all is quicker


class Refusal(NamedTuple):
    reason: str
    in_short: str = ""
    """The reason in a word or two, for the desk's header. Empty if the desk is not the cause."""


def is_later(stint: Stint) -> bool:
    """Whether the stint begins with a handover from another desk of this day."""
    return stint.source not in (None, NO_DESK)


def passed_on(desks: Iterable[DeskFigures]) -> int:
    """How many handovers these desks make to other desks."""
    return len([s for desk in desks for s in desk.stints if s.target not in (None, NO_DESK)])


def left_over(desks: Iterable[DeskFigures]) -> list[Stint]:
    """The stints after which no desk of this day takes the flight."""
    return [stint for desk in desks for stint in desk.stints if stint.target == NO_DESK]


def rest_after(problem: Problem, stranded: Stint) -> Stint:
    """The rest of the flight after a stint that nobody takes over, as a stint on NO_DESK."""
    rest = problem.profiles[stranded.flight].since(stranded.profile.end + 1)
    return Stint(stranded.flight, NO_DESK, rest, stranded.desk)


def stints_of(project: Project, flight: int) -> list[Stint]:
    """The flight's stints in order of time. A part that nobody holds is a stint on NO_DESK."""
    problem = project.problem
    stints = route(problem, project.plan, flight) or [first_stint(problem, flight, NO_DESK)]
    if is_stranded(problem, stints[-1]):
        stints.append(rest_after(problem, stints[-1]))
    return stints


def stint_at(project: Project, flight: int, minute: int | None = None) -> Stint:
    """The flight's stint at this minute, or its first if the minute is None or earlier."""
    first, *later = stints_of(project, flight)
    begun = [stint for stint in later if minute is not None and stint.profile.start <= minute]
    return begun[-1] if begun else first


def moves_whole_flights(project: Project) -> bool:
    """Whether moves take whole flights, because nothing is handed over before or after one."""
    return project.now is None and not project.problem.has_hours and not project.plan.takeovers


def ahead(project: Project, stint: Stint) -> Stint:
    """The part of a stint that can still move.

    For a flight under way in Live, that is the part from now on, as if its desk were handing it
    over. Otherwise it is the whole stint.
    """
    now = project.now
    if now is None or not stint.profile.start < now <= project.problem.profiles[stint.flight].end:
        return stint
    held = stint_at(project, stint.flight, now)
    if held.desk == NO_DESK or not held.profile.start < now <= held.profile.end:
        return held
    return held._replace(profile=held.profile.since(now), source=held.desk)


def movable(project: Project, stints: Iterable[Stint]) -> tuple[Stint, ...]:
    """The parts of these stints that can still move, in order of time.

    Stints that are over are left out, unless all of them are over.
    """
    rests = [ahead(project, stint) for stint in stints]
    return in_time_order([rest for rest in rests if not _is_past(project, rest)] or rests)


def refusal(project: Project, stint: Stint, desk: int) -> Refusal | None:
    """Why the stint cannot go to this desk. None where it can, even if that breaks a rule."""
    if desk == stint.desk:
        return None
    problem, now, source = project.problem, project.now, stint.source
    name, start = problem.flights[stint.flight].name, stint.profile.start
    since = start if now is None else max(start, now)
    if _is_past(project, stint):
        ended = project.office_clock.format(stint.profile.end)
        return Refusal(f"{name} ended at {ended}, and in Live the past stands.")
    if now is not None and desk == NO_DESK:
        return Refusal(f"In Live, some desk must have {name}.")
    shut = [m for m in (start, since) if desk != NO_DESK and not problem.desks[desk].is_open(m)]
    if source is not None and source != NO_DESK:
        giver, relief = problem.desks[source], problem.reliefs[source]
        if relief is not None and relief != desk and giver.closes == start:
            return Refusal(
                f"{giver.name} hands all its flights to {problem.desks[relief].name}. Change that "
                f"in the Desks tab, or move the earlier stint of {name}.",
                CLOSED if shut else "Not the relief",
            )
        if desk == NO_DESK:
            return Refusal(f"Some desk must take {name} over from {giver.name}.")
    if shut:
        verb = "starts" if source is None and shut[0] == start else "is handed over"
        when = project.office_clock.format(shut[0])
        return Refusal(
            f"{problem.desks[desk].name} is closed at {when}, when {name} {verb}.", CLOSED
        )
    end = problem.profiles[stint.flight].end
    reason = "" if now is None else break_in_the_way(project, desk, since, end)
    return Refusal(reason, "Has a break") if reason else None


def with_moves(project: Project, figures: Figures, moves: Collection[StintMove]) -> Project:
    """Make all of these moves, or raise InputError if one is refused.

    `figures` are the project's current figures. In Live, each move is logged.
    """
    for stint, desk in moves:
        if refused := refusal(project, stint, desk):
            raise InputError(refused.reason)
    if project.now is None:
        moved = replace(project, plan=drafted(project, figures, moves).plan)
        return with_pins_followed(moved, (s.flight for s, _ in moves if not is_later(s)))

    def destination(move: StintMove) -> tuple[int, int | None]:
        stint, desk = move
        return desk, stint.profile.start if is_later(stint) else None

    for (desk, since), alike in groupby(_to_other_desks(moves), key=destination):
        project = move_from_now(project, [s.flight for s, _ in alike], desk, since, figures)
    return project


def drafted(project: Project, figures: Figures, moves: Iterable[StintMove]) -> PlanDraft:
    """The plan after these moves. Later takers stay where they fit, and others fill in."""
    plan, now, moves = project.plan, project.now, _to_other_desks(moves)
    if now is None and len(moves) > _ONE_BY_ONE and not any(is_later(s) for s, _ in moves):
        return _drafted_together(figures, plan, moves)
    draft = PlanDraft(figures, plan)
    for stint, desk in moves:
        flight, start = stint.flight, stint.profile.start
        draft.give(flight, desk, start if now is None else max(start, now))
        if now is None and is_later(stint):  # `give` forgets the later handovers at set times
            timed = [(at, to) for to, at in plan.takeovers.get(flight, ()) if at is not None]
            for at, to in sorted(timed):
                if at > start:
                    draft.give(flight, to, at)
    return draft


def _drafted_together(figures: Figures, plan: Plan, moves: list[StintMove]) -> PlanDraft:
    for desk in {desk for _, desk in moves}:
        plan = plan.moved((stint.flight for stint, to in moves if to == desk), desk)
    draft = PlanDraft(evaluate(figures.problem, plan, figures), plan)
    draft.complete(stint.flight for stint, _ in moves)
    return draft


def _to_other_desks(moves: Iterable[StintMove]) -> list[StintMove]:
    return [(stint, desk) for stint, desk in moves if stint.desk != desk]


def _is_past(project: Project, stint: Stint) -> bool:
    return project.now is not None and stint.profile.end < project.now
