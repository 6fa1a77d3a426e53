"""What happens to desks on the day: people go home, relieve, take a break or work overtime."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from flightdesk.live.gaps import with_gaps_filled
from flightdesk.live.now import logged, now_of
from flightdesk.model.clock import format_time
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.revise import on_other_desks
from flightdesk.model.turns import turn_desks
from flightdesk.project import Project
from flightdesk.project.log import LogEntry

RELIEF_MINUTES = 8 * 60
LONGEST_BREAK, MOST_OVERTIME = 4 * 60, 12 * 60


def go_home(project: Project, places: Collection[int]) -> Project:
    """Close these desks now; others take their flights. One that has yet to open is removed."""
    now, problem = now_of(project), project.problem
    desks, entries = [], []
    for place, desk in enumerate(problem.desks):
        opens, closes = desk.span
        if place not in places:
            loses_relief = problem.reliefs[place] in places and closes >= now
            desks.append(replace(desk, hands_to="") if loses_relief else desk)
            continue
        if closes <= now:
            raise InputError(f"{desk.name} closed at {format_time(closes)} already.")
        if opens < now:
            desks.append(replace(desk, closes=now, hands_to=""))
        kind = "Went home" if opens < now else "Absent"
        entries.append(LogEntry(now, kind, source=desk.name, details=desk.dispatcher))
    if not any(desk.span[1] > now for desk in desks):
        raise InputError("That would leave nobody on duty: open a relief desk first.")
    return with_gaps_filled(logged(_with_desks(project, tuple(desks)), entries), project)


def open_relief(
    project: Project,
    name: str = "",
    closes: int | None = None,
    dispatcher: str = "",
    tags: Iterable[str] = (),
) -> Project:
    """Open one more desk from now on, and give it the flights that have nobody.

    Without `closes`, it closes after 8 hours if every other desk has a closing time. Advice then
    brings it other flights.
    """
    return with_gaps_filled(with_relief(project, name, closes, dispatcher, tags))


def with_relief(
    project: Project,
    name: str = "",
    closes: int | None = None,
    dispatcher: str = "",
    tags: Iterable[str] = (),
) -> Project:
    """Like `open_relief`, but it gives the new desk no flights."""
    now, desks = now_of(project), project.problem.desks
    if closes is None and all(desk.closes is not None for desk in desks):
        closes = now + RELIEF_MINUTES
    relief = Desk(name.strip() or "Relief", frozenset(tags), now, closes, dispatcher)
    if not name.strip():
        (relief,) = turn_desks(relief, 1, desks)
    entry = LogEntry(now, "Relief opened", target=relief.name, details=relief.dispatcher)
    return logged(_with_desks(project, (*desks, relief)), [entry])


def take_break(project: Project, place: int, minutes: int, since: int | None = None) -> Project:
    """Give a desk a break from now or from `since`. Others hold its flights and give them back."""
    require_whole("A break, in minutes,", minutes, 1, LONGEST_BREAK)
    now, desk, time = now_of(project), project.problem.desks[place], project.office_clock.format
    since = now if since is None else since
    until = since + minutes
    if since < now:
        raise InputError(f"The break cannot begin at {time(since)}: the past stands.")
    if not desk.is_open(since):
        raise InputError(f"{desk.name} is closed at {time(since)}.")
    if not desk.is_open(until):
        raise InputError(f"{desk.name} closes at {time(desk.span[1])}, before the break is over.")
    if not desk.is_there(since, until):
        raise InputError(f"{desk.name} has a break then already.")
    if not any(d is not desk and d.is_there(since, until) for d in project.problem.desks):
        raise InputError(
            f"Nobody else is on duty from {time(since)} to {time(until)}. Choose another time, or "
            "open a relief desk first."
        )
    away = replace(desk, breaks=tuple(sorted((*desk.breaks, (since, until)))))
    hours = f"{format_time(since)}–{format_time(until)}"
    entry = LogEntry(now, "Break", source=desk.name, details=hours)
    return with_gaps_filled(logged(_with_desk(project, place, away), [entry]))


def stay_on(project: Project, place: int, minutes: int) -> Project:
    """Make the desk close `minutes` later. It keeps its flights until then."""
    desk = _for_overtime(project, place, minutes)
    if (closes := desk.span[1]) < now_of(project):
        closed = project.office_clock.format(closes)
        raise InputError(f"{desk.name} closed at {closed} already. Open a relief desk instead.")
    longer = _with_desk(project, place, replace(desk, closes=closes + minutes))
    return _on_overtime(longer, "Stays on", desk, (closes, closes + minutes))


def come_early(project: Project, place: int, minutes: int) -> Project:
    """Make the desk open `minutes` sooner. Advice then brings it flights."""
    desk, time = _for_overtime(project, place, minutes), project.office_clock.format
    if (opens := desk.span[0]) - minutes < (now := now_of(project)):
        most = f"{opens - now} minutes early at most" if opens > now else "no earlier"
        raise InputError(f"{desk.name} opens at {time(opens)}, so by now it can be {most}.")
    longer = _with_desk(project, place, replace(desk, opens=opens - minutes))
    return _on_overtime(longer, "Comes early", desk, (opens, opens - minutes))


def _with_desks(project: Project, desks: tuple[Desk, ...]) -> Project:
    problem, plan = on_other_desks(project.problem, project.plan, desks)
    rostered = project.rostered or project.problem.desks
    return replace(project, problem=problem, plan=plan, rostered=rostered)


def _for_overtime(project: Project, place: int, minutes: int) -> Desk:
    require_whole("Overtime, in minutes,", minutes, 1, MOST_OVERTIME)
    desk = project.problem.desks[place]
    if desk.opens is None or desk.closes is None:
        raise InputError(f"{desk.name} has no hours, so it can have no overtime.")
    return desk


def _on_overtime(project: Project, kind: str, desk: Desk, times: tuple[int, int]) -> Project:
    details = " → ".join(map(format_time, times))
    entry = LogEntry(now_of(project), kind, source=desk.name, details=details)
    return with_gaps_filled(logged(project, [entry]))


def _with_desk(project: Project, place: int, desk: Desk) -> Project:
    """Replace a desk. The desks as rostered are kept, since later days start from those."""
    desks = project.problem.desks
    problem = replace(project.problem, desks=(*desks[:place], desk, *desks[place + 1 :]))
    return replace(project, problem=problem, rostered=project.rostered or desks)
