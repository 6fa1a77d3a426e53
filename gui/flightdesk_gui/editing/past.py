"""In Live the past stands: what an edit may not change, and what is left of a piece to move."""

from collections import Counter
from dataclasses import replace

from flightdesk.live.moves import entry_for
from flightdesk.live.now import at_time, logged
from flightdesk.model.errors import InputError
from flightdesk.model.loads import Profile
from flightdesk.model.plan import NO_DESK
from flightdesk.model.stints import Stint, moves_between, stints_by_desk
from flightdesk.model.turns import daily_pattern
from flightdesk.model.wording import count
from flightdesk.project import Project
from flightdesk.project.log import LogEntry
from flightdesk_gui.editing.pieces import piece_at

AFRESH = "Plan the whole day again"


def ahead(project: Project, piece: Stint) -> Stint:
    """Of a flight under way, the part from now on, as if its desk were handing it over."""
    now = project.now
    if now is None or not piece.profile.start < now <= project.problem.profiles[piece.flight].end:
        return piece
    held = piece_at(project, piece.flight, now)
    if held.desk == NO_DESK or not held.profile.start < now <= held.profile.end:
        return held
    return held._replace(profile=held.profile.since(now), source=held.desk)


def is_past(project: Project, piece: Stint) -> bool:
    return project.now is not None and piece.profile.end < project.now


def has_begun(project: Project) -> bool:
    return project.now is not None or bool(project.log)


def what_planning_costs(project: Project, command: str) -> str:
    text = f"{command} plans the whole day, and would move flights that have been flown."
    if project.log:
        text += f" Planning again empties the log of its {count(len(project.log), 'change')}."
    return text


def unflown(project: Project) -> Project:
    """Out of Live and without its log, so that the whole day may be planned."""
    return replace(project, now=None, log=())


def with_roster_followed(before: Project, after: Project) -> Project:
    """Later days take the desks as they were before a sick call, until they are set up anew."""
    if not after.rostered or has_begun(after):
        return after
    is_same = daily_pattern(before.problem.desks) == daily_pattern(after.problem.desks)
    return after if is_same else replace(after, rostered=())


def as_live_edit(before: Project, after: Project, text: str) -> Project:
    """An edit that knows nothing of Live is held to the past, and gets its entry in the log."""
    now = before.now
    same = (before.flights, before.problem.desks, before.problem.loads) == (
        after.flights,
        after.problem.desks,
        after.problem.loads,
    )
    if now is None or (same and before.plan == after.plan):
        return after
    _require_same_past(before, after, now)
    if after.has_plan:
        after = at_time(after, now)  # other loads need an alert level of their own
    if not same:
        return logged(after, [LogEntry(now, "Edited", details=text)])
    problem, entries = after.problem, []
    for flight in moves_between(problem, before.plan, after.plan):
        if (desk := after.plan.desk_of[flight]) != NO_DESK:
            start = problem.profiles[flight].start
            entries.append(entry_for(before, flight, problem.desks[desk].name, start))
    return logged(after, entries or [LogEntry(now, "Edited", details=text)])


def at_same_time(project: Project, shown: Project) -> Project:
    """Undo and Redo leave the clock alone, unless the project has changes from later on."""
    if project.now is None or shown.now is None:
        return project
    now = max([shown.now, *(entry.minute for entry in project.log[-1:])])
    return project if now == project.now else replace(project, now=now)


def _require_same_past(before: Project, after: Project, now: int) -> None:
    by_place = len(before.problem.desks) == len(after.problem.desks)
    was, new = (_past(project, now, by_place) for project in (before, after))
    if was != new:
        name = min((was - new) + (new - was), key=lambda held: held[2])[1]
        raise InputError(
            f"That would change {name} before {before.office_clock.format(now)}, and in Live the "
            "past stands. Use the Live menu for what happens now, or switch Live off."
        )


def _past(project: Project, now: int, by_place: bool) -> Counter[tuple[object, str, Profile]]:
    """Desks are known by their places, so that one may be renamed, unless some come or go."""
    problem = project.problem
    return Counter(
        (
            desk if by_place else problem.desks[desk].name,
            problem.flights[stint.flight].name,
            stint.profile.until(now - 1),
        )
        for desk, stints in enumerate(stints_by_desk(problem, project.plan))
        for stint in stints
        if stint.profile.start < now and problem.desks[desk].is_open(stint.profile.start)
    )
