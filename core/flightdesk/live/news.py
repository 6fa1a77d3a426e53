"""Applying news that refers to flights and desks by name, as the command line and API give it."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from flightdesk.live import (
    disruptions,
    events,
)
from flightdesk.live.desks import come_early, go_home, stay_on, take_break, with_relief
from flightdesk.live.events import Event, next_time
from flightdesk.live.flights import (
    add_flight,
    cancel,
    delay,
    delayed,
    divert,
    holder_name,
    mark_released,
    one_part_each,
    require_delay,
)
from flightdesk.live.gaps import with_gaps_filled
from flightdesk.live.now import logged, now_of
from flightdesk.live.revised import with_revised_schedule
from flightdesk.model.clock import format_time
from flightdesk.model.errors import InputError
from flightdesk.model.progress import Times
from flightdesk.model.schedule import Schedule
from flightdesk.model.wording import listing
from flightdesk.project import Project
from flightdesk.project.log import LogEntry

NEEDS_AN_OFFICE = (
    "Messages name dated flights, and those that fit none wait in a list, so they need an office. "
    "Keep this day in one first."
)
LONGEST_NOTE = 1000


@dataclass(frozen=True)
class News:
    revised: Schedule | None = None
    expected: Sequence[Times | None] = ()
    delays: Mapping[str, int] = field(default_factory=dict)
    cancelled: Sequence[str] = ()
    opened: Sequence[str] = ()
    closed: Sequence[str] = ()
    trust: bool = False
    """Whether the revised schedule is whole, however many flights it lacks."""
    events: Sequence[Event] = ()
    messages: Sequence[str] = ()
    """The texts of movement messages, which only an office takes."""
    dismissed: Sequence[str] = ()
    """The ids of waiting messages to forget."""


def with_news(project: Project, news: News) -> Project:
    """The project with all the news applied.

    Typed news wins over the revised schedule, and reliefs open before anyone goes home.
    """
    if news.messages:
        raise InputError(NEEDS_AN_OFFICE)
    if news.revised:
        project = with_revised_schedule(project, news.revised, news.expected, news.trust)
    for name, minutes in news.delays.items():
        project = delay(project, [find_flight(project, name)], minutes)
    project = cancel(project, [find_flight(project, name) for name in news.cancelled])
    for name in news.opened:
        project = with_relief(project, name)
    for event in news.events:
        project = with_event(project, event)
    if news.closed:
        project = go_home(project, {find_desk(project, name) for name in news.closed})
    return with_gaps_filled(project)


def with_event(project: Project, event: Event) -> Project:
    now = now_of(project)
    match event:
        case events.Break(who, minutes, at):
            since = next_time(at, now) if at else now
            return take_break(project, find_desk(project, who), minutes, since)
        case events.StayOn(minutes=minutes):
            return stay_on(project, find_worker(project, event), minutes)
        case events.ComeEarly(minutes=minutes):
            return come_early(project, find_worker(project, event), minutes)
        case events.Diversion() | events.Released():
            return with_flight_event(project, event, find_flight(project, event.flight))
        case events.ExtraFlight(name, origin, destination):
            return add_flight(project, name, (origin, destination), *event.times(now))
        case events.Weather() | events.GroundStop():
            return disruptions.declare(project, event.at(now))
        case events.Lift(airport):
            return disruptions.lift(project, airport)
        case events.Note(text, name, who):
            flight = find_flight(project, name) if name else None
            return with_note(project, text, flight, find_desk(project, who) if who else None)
    raise InputError(f"{event!r} is none of flightdesk.events.")


def with_flight_event(
    project: Project, event: events.Diversion | events.Released, place: int
) -> Project:
    if isinstance(event, events.Released):
        return mark_released(project, [place])
    earliest = now_of(project) - events.BEGUN_WITHIN
    arrival = next_time(event.arrival, earliest) if event.arrival else None
    return divert(project, place, event.airport, arrival)


def find_worker(project: Project, event: events.Overtime) -> int:
    """The index of the desk that the overtime is for. One that closes just now may stay on."""
    is_staying = isinstance(event, events.StayOn)
    return find_desk(replace(project, now=now_of(project) - is_staying), event.who)


def schedule_with_news(project: Project, news: News) -> Schedule:
    """The schedule with delays and cancellations that are known before the day."""
    flights = list(project.flights)
    for name, minutes in news.delays.items():
        require_delay(minutes)
        place = find_flight(project, name)
        flights[place] = delayed(flights[place], minutes, project.problem.loads, None)
    gone = {find_flight(project, name) for name in news.cancelled}
    kept = tuple(flight for place, flight in enumerate(flights) if place not in gone)
    return replace(project.problem.schedule, flights=kept)


def find_flight(project: Project, text: str) -> int:
    """The index of the flight named 'AA12' or 'AA12@14:05'.

    Of several with that name, those that have yet to land are preferred. Raises InputError if no
    flight matches, or several still do.
    """
    flights, wanted = project.flights, name_key(text)
    legs = [f"{flight.name}@{format_time(flight.departure)}" for flight in flights]
    found = [
        f
        for f, flight in enumerate(flights)
        if wanted in (name_key(flight.name), name_key(legs[f]))
    ]
    if len(found) > 1 and (now := project.now) is not None:
        found = [f for f in found if project.problem.profiles[f].end >= now] or found
    if len(found := one_part_each(project, found[::-1])[::-1]) == 1:
        return found[0]
    if found:
        raise InputError(f"{text} has several legs: say {listing(legs[f] for f in found)}.")
    stem = wanted.partition("@")[0]
    alike = [leg for leg in legs if stem and name_key(leg).startswith(stem)]
    hint = f" There are {listing(alike)}." if len(alike) > 1 else ""
    hint = f" Did you mean {alike[0]}?" if len(alike) == 1 else hint
    raise InputError(f"There is no flight {text!r} in the plan.{hint}")


def find_desk(project: Project, text: str) -> int:
    """The index of a desk, by its name or its dispatcher's.

    The earliest match that has not closed wins, so at dawn 'Night 1' is last night's.
    """
    desks, wanted, now = project.problem.desks, name_key(text), now_of(project)
    named = [
        k for k, desk in enumerate(desks) if wanted in (name_key(desk.name), name_key(desk.repeats))
    ]
    staffed = [k for k, desk in enumerate(desks) if wanted == name_key(desk.dispatcher)]
    ahead = [k for k in named or staffed if wanted and desks[k].span[1] > now]
    if ahead:
        return min(ahead, key=lambda k: desks[k].span)
    return staffed[-1] if wanted and staffed and not named else project.problem.place_of(text)


def name_key(name: str) -> str:
    return re.sub(r"\s", "", name).casefold()


def with_note(
    project: Project, text: str, flight: int | None = None, desk: int | None = None
) -> Project:
    """Add a supervisor's note to the log."""
    now, text = now_of(project), checked_note(text)
    source = "" if desk is None else project.problem.desks[desk].name
    if flight is None:
        return logged(project, [LogEntry(now, "Note", source=source, details=text)])
    about, source = project.flights[flight], holder_name(project, flight)
    return logged(project, [LogEntry.about(now, "Note", about, source=source, details=text)])


def checked_note(text: str) -> str:
    """The note on one line, and without the characters that no sheet can hold."""
    text = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    if not text:
        raise InputError("The note is empty.")
    if len(text) > LONGEST_NOTE:
        raise InputError(f"A note may have {LONGEST_NOTE:,} characters, not {len(text):,}.")
    return text
