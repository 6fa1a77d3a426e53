"""A diversion, a release that is done, a flight that was in no schedule, and a note."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from statistics import median_low

from flightdesk.live.changes import holder_name, with_flights_changed
from flightdesk.live.cover import covered
from flightdesk.live.flight_news import added_at, diverted, times_of
from flightdesk.live.now import logged, now_of
from flightdesk.live.revised import with_flights_added
from flightdesk.model.airports import find_airport, likely_minutes, same_airport
from flightdesk.model.clock import format_time
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.project import Project
from flightdesk.project.log import LogEntry

LONGEST_NOTE = 1000
_SOONEST_ELSEWHERE = 30  # minutes, where nobody says when a diverted flight lands


def divert(project: Project, place: int, airport: str = "", arrival: int | None = None) -> Project:
    """Without an airport it returns to where it came from."""
    now, flight = now_of(project), project.flights[place]
    airport = airport.strip().upper() or flight.origin
    if flight.cancelled or flight.progress.arrived is not None:
        raise InputError(f"{flight.name} {'is cancelled' if flight.cancelled else 'has arrived'}.")
    if (departure := times_of(flight)[0]) > now:
        raise InputError(
            f"{flight.name} leaves at {project.office_clock.format(departure)}, so it can neither "
            "divert nor return yet."
        )
    if not airport:
        raise InputError(f"The schedule does not say where {flight.name} came from: name it.")
    if arrival is None:
        is_return = same_airport(airport, flight.origin)
        usual = 2 * now - departure if is_return else times_of(flight)[1]
        arrival = max(usual, now + _SOONEST_ELSEWHERE)
    elif arrival <= departure:
        raise InputError(f"{flight.name} cannot land before it has left.")
    changed = diverted(flight, airport, arrival, project.problem.loads, now)
    kind = "Returned" if same_airport(airport, flight.origin) else "Diverted"
    details = f"{flight.destination} → {airport}, arrives {format_time(arrival)}".lstrip()
    entry = LogEntry.about(now, kind, flight, source=holder_name(project, place), details=details)
    project = replace(
        with_flights_changed(project, {place: changed}), edited=project.edited | {place}
    )
    return covered(logged(project, [entry]))


def mark_released(project: Project, places: Iterable[int]) -> Project:
    """Their planning is over from now on, and no delay brings it back."""
    now, changed = now_of(project), {}
    for place in places:
        flight = project.flights[place]
        if flight.cancelled:
            raise InputError(f"{flight.name} is cancelled, so it needs no release.")
        if flight.progress.released is None:
            if (departure := times_of(flight)[0]) < now:
                left = project.office_clock.format(departure)
                raise InputError(f"{flight.name} left at {left}. If it has not, delay it first.")
            changed[place] = replace(flight, progress=flight.progress._replace(released=now))
    entries = [
        LogEntry.about(now, "Released", flight, source=holder_name(project, place))
        for place, flight in changed.items()
    ]
    return logged(with_flights_changed(project, changed), entries)


def add_flight(
    project: Project,
    name: str,
    route: tuple[str, str],
    departure: int,
    arrival: int | None = None,
) -> Project:
    """A ferry or an extra section. It gets a desk, whose work on it starts no earlier than now."""
    now, name = now_of(project), " ".join(name.split())
    if not name:
        raise InputError("The flight needs a name, such as XA9001.")
    origin, destination = (airport.strip().upper() for airport in route)
    flight = like_others(project.flights, name, (origin, destination), departure, arrival)
    if flight.arrival < now:
        raise InputError(f"{name} would have landed already, and the past stands.")
    for other in project.flights:
        if (other.name.casefold(), other.departure) == (name.casefold(), departure):
            raise InputError(f"{other.name} is in the plan already, at that very time.")
    return covered(with_flights_added(project, [added_at(flight, project.problem.loads, now)]))


def like_others(
    others: Sequence[Flight], name: str, route: tuple[str, str], departure: int, arrival: int | None
) -> Flight:
    """A new flight, with the load, zone and qualifications of the others on its route."""
    twins = [flight for flight in others if (flight.origin, flight.destination) == route]
    if arrival is None:
        arrival = departure + _usual_minutes(twins if all(route) else (), route)
    load = median_low([flight.load for flight in twins or others] or [1])
    flight = Flight(name, departure, arrival, load, origin=route[0], destination=route[1])
    if twins and all(route):
        return replace(flight, zone=twins[0].zone, requires=twins[0].requires)
    return flight


def _usual_minutes(twins: Sequence[Flight], route: tuple[str, str]) -> int:
    if twins:
        return median_low(flight.arrival - flight.departure for flight in twins)
    origin, destination = map(find_airport, route)
    if origin is None or destination is None:
        raise InputError("Give its arrival, or two airports whose distance is known.")
    return round(likely_minutes(origin, destination))


def note(
    project: Project, text: str, flight: int | None = None, desk: int | None = None
) -> Project:
    """A supervisor's note, in the log."""
    now, text = now_of(project), checked_note(text)
    source = "" if desk is None else project.problem.desks[desk].name
    if flight is None:
        return logged(project, [LogEntry(now, "Note", source=source, details=text)])
    about, source = project.flights[flight], holder_name(project, flight)
    return logged(project, [LogEntry.about(now, "Note", about, source=source, details=text)])


def checked_note(text: str) -> str:
    """On one line, and without the characters that no sheet can hold."""
    text = " ".join("".join(c if c.isprintable() else " " for c in text).split())
    if not text:
        raise InputError("The note is empty.")
    if len(text) > LONGEST_NOTE:
        raise InputError(f"A note may have {LONGEST_NOTE:,} characters, not {len(text):,}.")
    return text
