"""What weather and ground stops do to flights, and what lifting them gives back."""

from collections.abc import Sequence
from dataclasses import replace

from flightdesk.live.flights import (
    holder_name,
    retimed,
    retiming_entry,
    times_of,
    with_live_flights_changed,
)
from flightdesk.live.gaps import with_gaps_filled
from flightdesk.live.now import logged, now_of
from flightdesk.model.airports import same_airport
from flightdesk.model.disruption import Disruption
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.loads import LoadModel
from flightdesk.model.progress import ExtraWork, Hold, Times
from flightdesk.model.wording import listing
from flightdesk.project import Project
from flightdesk.project.log import LogEntry


def declare(project: Project, disruption: Disruption) -> Project:
    """Put the disruption in force. It replaces one of its kind and airport that it overlaps."""
    now = now_of(project)
    in_force = with_declared(project.disruptions, disruption, project.flights, now)
    entry = LogEntry(now, disruption.kind, details=disruption.describe())
    return _with_disruptions(logged(project, [entry]), in_force, disruption.airport)


def lift(project: Project, airport: str) -> Project:
    """End all disruptions at the airport."""
    now, lifted = now_of(project), at_airport(project.disruptions, airport)
    entries = (LogEntry(now, "Lifted", details=disruption.title) for disruption in lifted)
    in_force = [disruption for disruption in project.disruptions if disruption not in lifted]
    return _with_disruptions(logged(project, entries), in_force, airport)


def _with_disruptions(project: Project, in_force: Sequence[Disruption], airport: str) -> Project:
    now, flights = now_of(project), project.flights
    settled = {
        place: disrupted(flight, in_force, project.problem.loads, now)
        for place, flight in enumerate(flights)
        if touches(flight, airport)
    }
    entries = [
        retiming_entry(now, flights[place], flight, holder_name(project, place))
        for place, flight in settled.items()
        if times_of(flight) != times_of(flights[place])
    ]
    held = {place for place, flight in settled.items() if flight.progress.hold}
    project = with_live_flights_changed(project, settled)
    project = replace(project, disruptions=tuple(in_force), edited=project.edited | held)
    return with_gaps_filled(logged(project, entries))


def with_declared(
    in_force: Sequence[Disruption], new: Disruption, flights: Sequence[Flight], now: int
) -> list[Disruption]:
    """The disruptions that are in force once `new` is declared."""
    if new.until <= now:
        raise InputError(f"{new.title} would be over already, and the past stands.")
    if not any(touches(flight, new.airport) for flight in flights):
        raise InputError(f"No flight leaves from {new.airport} or goes there.")

    def gives_way(old: Disruption) -> bool:
        is_alike = old.is_stop == new.is_stop and same_airport(old.airport, new.airport)
        return is_alike and old.since <= new.until and new.since <= old.until

    return [*(old for old in in_force if not gives_way(old)), new]


def at_airport(in_force: Sequence[Disruption], airport: str) -> list[Disruption]:
    if found := [d for d in in_force if same_airport(d.airport, airport)]:
        return found
    known = listing(dict.fromkeys(disruption.title for disruption in in_force))
    raise InputError(
        f"There is nothing to lift at {airport}." + f" There is: {known}." * bool(known)
    )


def touches(flight: Flight, airport: str) -> bool:
    return any(same_airport(own, airport) for own in flight.airports)


def disrupted(flight: Flight, in_force: Sequence[Disruption], loads: LoadModel, now: int) -> Flight:
    """The flight with the delays and extra work of exactly the disruptions `in_force`.

    The effects of any others are undone, except for what is already past.
    """
    times, progress = times_of(flight), flight.progress
    if flight.cancelled or progress.arrived is not None or times[1] < now:
        return flight
    # Times set after a disruption delayed the flight are its own: lifting does not undo them.
    own = progress.hold.own if progress.hold and progress.hold.held == times else times
    has_left = progress.departed is not None or times[0] < now
    late = times[0] - own[0] if has_left else max(now - own[0], 0)
    free = own[0] + late, max(own[1] + late, now)
    held = _held(flight, free, in_force, has_left)
    causes = [d for d in in_force if d.percent and any(_meets(d, flight, t) for t in (own, held))]
    work = _extra_work(flight, causes, loads, now)
    progress = progress._replace(hold=Hold(own, held) if held != free else None, extra_work=work)
    flight = replace(flight, progress=progress)
    return flight if held == times else retimed(flight, held, loads, now)


def _held(flight: Flight, times: Times, in_force: Sequence[Disruption], has_left: bool) -> Times:
    """The flight's times as the disruptions delay them.

    Weather is applied first, since its delay may push the flight into a ground stop.
    """
    departure, arrival = times
    for disruption in sorted(in_force, key=lambda d: (d.is_stop, d.since)):
        late = 0
        if disruption.is_stop:
            is_caught = disruption.since <= departure and touches(flight, disruption.airport)
            late = disruption.until - departure if is_caught and not has_left else 0
        elif disruption.delay and _meets(disruption, flight, times):
            if not has_left:
                late = flight.departure + disruption.delay - departure
            elif same_airport(flight.destination, disruption.airport):
                arrival = max(arrival, flight.arrival + disruption.delay)
        departure, arrival = departure + max(late, 0), arrival + max(late, 0)
    return departure, arrival


def _meets(disruption: Disruption, flight: Flight, times: Times) -> bool:
    ends = [*zip((flight.origin, flight.destination), times, strict=True)]
    ends += [(flight.destination, times[0])] * disruption.is_stop
    return any(
        disruption.since <= minute < disruption.until and same_airport(airport, disruption.airport)
        for airport, minute in ends
    )


def _extra_work(
    flight: Flight, causes: Sequence[Disruption], loads: LoadModel, now: int
) -> tuple[ExtraWork, ...]:
    """The flight's extra work under these disruptions. Work from a lifted one ends now."""
    due, kept = {(d.title, d.percent): None for d in causes}, []
    for work in flight.progress.extra_work:
        if not work.percent or work.until is not None:
            kept.append(work)
        elif (work.cause, work.percent) in due:
            kept.append(work)
            del due[work.cause, work.percent]
        elif max(work.since, loads.profile(flight).start) < now:
            kept.append(work._replace(until=now))
    return (*kept, *(ExtraWork(cause, now, percent=percent) for cause, percent in due))
