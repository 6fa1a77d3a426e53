"""A newer version of the day's schedule, laid over a day that is being flown."""

import operator
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from flightdesk.live.flights import (
    cancel,
    holder_name,
    one_part_each,
    retimed,
    retiming_entry,
    times_of,
    with_live_flights_added,
    with_live_flights_changed,
)
from flightdesk.live.gaps import with_gaps_filled
from flightdesk.live.now import logged, now_of
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.progress import Times
from flightdesk.model.revise import match_flights
from flightdesk.model.schedule import Schedule
from flightdesk.project import Project
from flightdesk.project.log import CANCELLED, LogEntry
from flightdesk.project.revision import OVERWRITES, differences

MOST_MISSING = 0.25  # of the flights that have yet to land
FEW = 5  # flights, which may go at once however small the day
_SURELY_ANOTHER_FILE = 5
"""If the plan has this many flights or more, a file that matches none of them is refused."""


class CutShort(InputError):
    """Raised when a revised schedule lacks so many flights that it may be incomplete."""


def with_revised_schedule(
    project: Project, schedule: Schedule, expected: Sequence[Times | None] = (), trust: bool = False
) -> Project:
    """Apply a revised schedule to the day. `expected` are its actual and estimated times.

    The plan keeps its own scheduled times beside them. A flight that the file lacks is cancelled,
    unless it has landed or was added on the day. A cancelled flight stays cancelled, and a typed
    delay stays if the file knows nothing of it. Each change is logged; there may be none.

    Without `trust`, a file that lacks so many flights that it seems cut short is refused.
    """
    _require_same_day(project.problem.schedule, schedule)
    now, profiles = now_of(project), project.problem.profiles
    times = expected or [None] * len(schedule.flights)
    every = [
        replace(f, expected=t or f.expected) for f, t in zip(schedule.flights, times, strict=True)
    ]
    listed = [flight for flight in every if not flight.carried]
    project = _with_last_nights_news(project, [flight for flight in every if flight.carried])
    schedule = replace(schedule, flights=tuple(listed))
    own = [place for place, flight in enumerate(project.flights) if not flight.carried]
    matches = match_flights([project.flights[place] for place in own], schedule.flights)
    if not matches and len(own) >= _SURELY_ANOTHER_FILE:
        raise InputError(_describe_stranger(project.flights[own[0]], schedule))
    found = {own[old] for old in matches.values()}
    if not trust:
        ahead = (f for f in own if profiles[f].end >= now and not project.flights[f].cancelled)
        require_whole_file([place in found for place in ahead])
    project = _updated(project, {own[old]: listed[new] for new, old in matches.items()})
    missing = {place for place in {*own} - found if not project.flights[place].progress.is_added}
    project = cancel(project, (place for place in missing if profiles[place].end >= now))
    project = _extended(project, [f for new, f in enumerate(listed) if new not in matches])
    return with_gaps_filled(project)


def require_whole_file(is_listed: Sequence[bool]) -> None:
    """Refuses a file that seems cut short, since it would cancel all the flights after the cut.

    `is_listed` says, for each flight that has yet to land and in file order, whether the file has
    it.
    """
    if _lacks_too_many(is_listed, patience=2) or _missing_at_end(is_listed) > _most(is_listed):
        raise CutShort(
            f"The revised schedule lacks {is_listed.count(False):,} of the {len(is_listed):,} "
            "flights to come, so it may be cut short. If they are all cancelled, say so with "
            "--trust-file."
        )


def doubt_about_copy(ahead: Sequence[tuple[str, bool]], is_torn: bool, bad_rows: str) -> str:
    """Why a file that another program may be writing seems incomplete, or ''.

    This is stricter than `require_whole_file`, since the file can simply be read again. `ahead` has
    each flight's name, and whether the file lists it.
    """
    is_listed = [listed for _, listed in ahead]
    if is_torn:
        return "It stops in the middle of a line."
    if bad_rows and not all(is_listed):
        return bad_rows
    if at_the_end := _missing_at_end(is_listed):
        return f"It stops before {ahead[-at_the_end][0]}."
    if _lacks_too_many(is_listed, patience=1):
        return f"It lacks {is_listed.count(False):,} of the {len(ahead):,} flights to come."
    return ""


def flights_to_come(known: Sequence[Flight], new: Schedule, now: int) -> list[tuple[str, bool]]:
    """The names of the flights that have yet to land, and whether the new schedule has each."""
    kept = set(match_flights(known, new.flights).values())
    return [(f.name, place in kept) for place, f in enumerate(known) if times_of(f)[1] >= now]


def _most(is_listed: Sequence[bool]) -> float:
    return max(MOST_MISSING * len(is_listed), FEW)


def _lacks_too_many(is_listed: Sequence[bool], patience: int) -> bool:
    return is_listed.count(False) > patience * _most(is_listed)


def _missing_at_end(is_listed: Sequence[bool]) -> int:
    return len(list(takewhile(operator.not_, reversed(is_listed))))


def _require_same_day(old: Schedule, new: Schedule) -> None:
    if old.date and new.date and old.date != new.date:
        raise InputError(f"The revised schedule is for {new.date}, and the plan for {old.date}.")


def _with_last_nights_news(project: Project, listed: Sequence[Flight]) -> Project:
    """Give the flights carried from the day before their newly listed times, in every part."""
    news = {(f.name, f.origin, f.departure): f.expected for f in listed if f.expected}
    now, changed = now_of(project), {}
    for place, old in enumerate(project.flights):
        times = news.get((old.name, old.origin, old.departure))
        if old.carried and not old.cancelled and times and times != times_of(old):
            changed[place] = retimed(old, times, project.problem.loads, now)
    entries = [
        retiming_entry(now, project.flights[place], changed[place], holder_name(project, place))
        for place in one_part_each(project, changed)
    ]
    return logged(with_live_flights_changed(project, changed), entries)


def _describe_stranger(example: Flight, schedule: Schedule) -> str:
    theirs = f", and the file {schedule.flights[0].name}" if schedule.flights else ""
    return (
        "The revised schedule has none of the plan's flights, so it would cancel them all. "
        f"Flights match by name: the plan has {example.name}{theirs}."
    )


def _updated(project: Project, listed: dict[int, Flight]) -> Project:
    changed = {}
    for place in project.problem.in_time_order(listed):
        if (flight := _as_listed(project, place, listed[place])) != project.flights[place]:
            changed[place] = flight
    entries = [entry for place, new in changed.items() for entry in _entries(project, place, new)]
    overwritten = {p for p, new in changed.items() if times_of(new) != times_of(project.flights[p])}
    project = replace(
        with_live_flights_changed(project, changed), edited=project.edited - overwritten
    )
    return logged(project, entries)


def _as_listed(project: Project, place: int, listed: Flight) -> Flight:
    old, now = project.flights[place], now_of(project)
    if old.cancelled:
        return old
    times = times_of(listed)
    if place in project.edited and times == (old.departure, old.arrival):
        times = times_of(old)
    if max(times[1], project.problem.profiles[place].end) >= now:
        old = _with_details(old, listed)
    return old if times == times_of(old) else retimed(old, times, project.problem.loads, now)


def _with_details(old: Flight, listed: Flight) -> Flight:
    """`old` with the listed flight's details, except its times. Details not listed are kept."""
    planning_end = listed.planning_end
    if planning_end is not None:
        planning_end += old.departure - listed.departure
    return replace(
        old,
        name=listed.name,
        load=listed.load,
        planning_end=planning_end,
        post_load=listed.post_load,
        origin=listed.origin or old.origin,
        destination=("" if old.progress.diverted_from else listed.destination) or old.destination,
        zone=listed.zone or old.zone,
        requires=listed.requires or old.requires,
        extras={**old.extras, **listed.extras},
    )


def _entries(project: Project, place: int, new: Flight) -> Iterator[LogEntry]:
    old, now, desk = project.flights[place], now_of(project), holder_name(project, place)
    if times_of(old) != times_of(new):
        entry = retiming_entry(now, old, new, desk)
        mark = f" ({OVERWRITES})" if place in project.edited else ""
        yield entry._replace(details=entry.details + mark)
    # Skip the extra columns: they hold the estimates too, which would be logged twice.
    if found := differences(replace(old, extras={}, expected=new.expected), new):
        details = ", ".join(map(str, found))
        yield LogEntry.about(now, found[0].kind, new, source=desk, details=details)


def _extended(project: Project, listed: list[Flight]) -> Project:
    now, problem = now_of(project), project.problem
    cancelled = {
        (entry.flight, entry.departure) for entry in project.log if entry.kind == CANCELLED
    }
    added = [
        retimed(replace(flight, expected=None), times_of(flight), problem.loads, now)
        for flight in listed
        if (flight.name, flight.departure) not in cancelled
    ]
    return with_live_flights_added(project, added)
