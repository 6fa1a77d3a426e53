"""What happens on the day: delays, cancellations, and people who go or come."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace

from flightdesk.live.cover import covered
from flightdesk.live.flight_news import delayed, ended, retiming_entry
from flightdesk.live.now import logged, now_of
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.flight import Flight
from flightdesk.model.revise import on_other_desks
from flightdesk.model.stints import route
from flightdesk.model.turns import turn_desks
from flightdesk.project import Project
from flightdesk.project.log import CANCELLED, LogEntry

RELIEF_TURN = 8 * 60


def delay(project: Project, flights: Iterable[int], minutes: int) -> Project:
    """They run `minutes` behind their scheduled times; 0 puts them back on time."""
    require_delay(minutes)
    now, changed = now_of(project), {}
    for place in _with_other_parts(project, flights):
        flight = project.flights[place]
        if flight.cancelled:
            raise InputError(f"{flight.name} is cancelled, so it cannot be delayed.")
        if (landed := flight.progress.arrived) is not None:
            raise InputError(f"{flight.name} is known to have arrived at {format_time(landed)}.")
        if (late := delayed(flight, minutes, project.problem.loads, now)) != flight:
            changed[place] = late
    entries = [
        retiming_entry(now, project.flights[place], changed[place], holder_name(project, place))
        for place in one_part_each(project, changed)
    ]
    project = replace(with_flights_changed(project, changed), edited=project.edited | {*changed})
    return covered(logged(project, entries))


def require_delay(minutes: int) -> None:
    require_whole("A delay, in minutes,", minutes, -DAY, 2 * DAY)


def cancel(project: Project, flights: Iterable[int]) -> Project:
    """Those on which no work has begun leave the plan, so later flights' places shift."""
    now, problem = now_of(project), project.problem
    places = problem.in_time_order(
        f for f in _with_other_parts(project, flights) if not project.flights[f].cancelled
    )
    for place in places:
        if (end := problem.profiles[place].end) < now:
            raise InputError(
                f"{project.flights[place].name} landed at {format_time(end)}, so it cannot be "
                "cancelled. If it has not left, delay it first."
            )
    entries = [
        LogEntry.about(now, CANCELLED, project.flights[place], source=holder_name(project, place))
        for place in one_part_each(project, places)
    ]
    begun = [place for place in places if problem.profiles[place].start < now]
    project = with_flights_changed(
        project, {place: ended(project.flights[place], problem.loads, now) for place in begun}
    )
    if gone := {*places} - {*begun}:
        project = project.without_flights(gone)
    return logged(project, entries)


def one_part_each(project: Project, places: Iterable[int]) -> list[int]:
    """A flight of the day before may be carried in parts, one for each desk that holds it."""
    firsts: dict[object, int] = {}
    for place in places:
        firsts.setdefault(_whole(project, place), place)
    return list(firsts.values())


def _with_other_parts(project: Project, places: Iterable[int]) -> list[int]:
    given = dict.fromkeys(places)
    wholes, now = {_whole(project, place) for place in given}, now_of(project)
    others = (
        place
        for place, profile in enumerate(project.problem.profiles)
        if project.flights[place].carried
        and profile.end >= now
        and _whole(project, place) in wholes
    )
    return list(given | dict.fromkeys(others))


def _whole(project: Project, place: int) -> object:
    flight = project.flights[place]
    return (flight.name, flight.origin, flight.departure) if flight.carried else place


def go_home(project: Project, places: Collection[int]) -> Project:
    """The desks close now, and others take their flights. One that has yet to open is removed."""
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
    return covered(logged(_with_desks(project, tuple(desks)), entries), project)


def open_relief(
    project: Project,
    name: str = "",
    closes: int | None = None,
    dispatcher: str = "",
    tags: Iterable[str] = (),
) -> Project:
    """One more desk, from now on. Where every desk closes, it does too: after a turn of 8 hours.

    It takes the flights that have nobody. Advice then brings it others.
    """
    return covered(with_relief(project, name, closes, dispatcher, tags))


def with_relief(
    project: Project,
    name: str = "",
    closes: int | None = None,
    dispatcher: str = "",
    tags: Iterable[str] = (),
) -> Project:
    """The desk alone, without any flights."""
    now, desks = now_of(project), project.problem.desks
    if closes is None and all(desk.closes is not None for desk in desks):
        closes = now + RELIEF_TURN
    relief = Desk(name.strip() or "Relief", frozenset(tags), now, closes, dispatcher)
    if not name.strip():
        (relief,) = turn_desks(relief, 1, desks)
    entry = LogEntry(now, "Relief opened", target=relief.name, details=relief.dispatcher)
    return logged(_with_desks(project, (*desks, relief)), [entry])


def with_flights_changed(project: Project, changed: Mapping[int, Flight]) -> Project:
    if not changed:
        return project
    flights = tuple(changed.get(place, flight) for place, flight in enumerate(project.flights))
    schedule = replace(project.problem.schedule, flights=flights)
    return replace(project, problem=replace(project.problem, schedule=schedule))


def holder_name(project: Project, flight: int) -> str:
    """The desk that has the flight now, had it last, or is to start it."""
    stints = route(project.problem, project.plan, flight)
    begun = [stint for stint in stints if stint.profile.start <= now_of(project)]
    return project.problem.desks[(begun or stints[:1])[-1].desk].name if stints else ""


def _with_desks(project: Project, desks: tuple[Desk, ...]) -> Project:
    problem, plan = on_other_desks(project.problem, project.plan, desks)
    rostered = project.rostered or project.problem.desks
    return replace(project, problem=problem, plan=plan, rostered=rostered)


# A dispatcher takes a break, stays on, or comes early.


LONGEST_BREAK, MOST_OVERTIME = 4 * 60, 12 * 60


def take_break(project: Project, place: int, minutes: int, since: int | None = None) -> Project:
    """From now, or from `since`. Others hold the desk's flights meanwhile, and give them back."""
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
    return covered(logged(_with_desk(project, place, away), [entry]))


def stay_on(project: Project, place: int, minutes: int) -> Project:
    """The desk closes this much later, and keeps its flights until then."""
    desk = _for_overtime(project, place, minutes)
    if (closes := desk.span[1]) < now_of(project):
        closed = project.office_clock.format(closes)
        raise InputError(f"{desk.name} closed at {closed} already. Open a relief desk instead.")
    longer = _with_desk(project, place, replace(desk, closes=closes + minutes))
    return _on_overtime(longer, "Stays on", desk, (closes, closes + minutes))


def come_early(project: Project, place: int, minutes: int) -> Project:
    """The desk opens this much sooner. Advice then brings it flights."""
    desk, time = _for_overtime(project, place, minutes), project.office_clock.format
    if (opens := desk.span[0]) - minutes < (now := now_of(project)):
        most = f"{opens - now} minutes early at most" if opens > now else "no earlier"
        raise InputError(f"{desk.name} opens at {time(opens)}, so by now it can be {most}.")
    longer = _with_desk(project, place, replace(desk, opens=opens - minutes))
    return _on_overtime(longer, "Comes early", desk, (opens, opens - minutes))


def _for_overtime(project: Project, place: int, minutes: int) -> Desk:
    require_whole("Overtime, in minutes,", minutes, 1, MOST_OVERTIME)
    desk = project.problem.desks[place]
    if desk.opens is None or desk.closes is None:
        raise InputError(f"{desk.name} has no hours, so it can have no overtime.")
    return desk


def _on_overtime(project: Project, kind: str, desk: Desk, times: tuple[int, int]) -> Project:
    details = " → ".join(map(format_time, times))
    entry = LogEntry(now_of(project), kind, source=desk.name, details=details)
    return covered(logged(project, [entry]))


def _with_desk(project: Project, place: int, desk: Desk) -> Project:
    """Later days take the desks as they were rostered."""
    desks = project.problem.desks
    problem = replace(project.problem, desks=(*desks[:place], desk, *desks[place + 1 :]))
    return replace(project, problem=problem, rostered=project.rostered or desks)
