"""What happens to flights on the day: delays, cancellations, diversions, releases and extras."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from statistics import median_low

from flightdesk.live.gaps import with_gaps_filled
from flightdesk.live.now import logged, now_of
from flightdesk.model.airports import find_airport, likely_minutes, same_airport
from flightdesk.model.clock import DAY, HORIZON, format_time
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.flight import Flight
from flightdesk.model.loads import LoadModel
from flightdesk.model.progress import DIVERSION, ExtraWork
from flightdesk.model.revise import renumbered
from flightdesk.model.stints import route
from flightdesk.model.units import from_units
from flightdesk.project import Project
from flightdesk.project.log import CANCELLED, LogEntry

_SOONEST_ELSEWHERE = 30  # least minutes until a diverted flight lands, if no arrival is given
DIVERSION_WORK = 20  # minutes: an estimate, which nobody has measured
URGENT_WITHIN = 30  # the minutes in which such work is done


def delay(project: Project, flights: Iterable[int], minutes: int) -> Project:
    """Set these flights `minutes` behind their scheduled times; 0 puts them back on time."""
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
    project = replace(
        with_live_flights_changed(project, changed), edited=project.edited | {*changed}
    )
    return with_gaps_filled(logged(project, entries))


def require_delay(minutes: int) -> None:
    require_whole("A delay, in minutes,", minutes, -DAY, 2 * DAY)


def cancel(project: Project, flights: Iterable[int]) -> Project:
    """Cancel these flights. Those that have not begun are removed, so later indexes shift."""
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
    project = with_live_flights_changed(
        project, {place: ended(project.flights[place], problem.loads, now) for place in begun}
    )
    if gone := {*places} - {*begun}:
        project = project.without_flights(gone)
    return logged(project, entries)


def divert(project: Project, place: int, airport: str = "", arrival: int | None = None) -> Project:
    """Divert the flight. Without an airport it returns to where it came from."""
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
        with_live_flights_changed(project, {place: changed}), edited=project.edited | {place}
    )
    return with_gaps_filled(logged(project, [entry]))


def mark_released(project: Project, places: Iterable[int]) -> Project:
    """Mark these flights as released now. Their planning ends, and no delay resumes it."""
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
    return logged(with_live_flights_changed(project, changed), entries)


def add_flight(
    project: Project,
    name: str,
    route: tuple[str, str],
    departure: int,
    arrival: int | None = None,
) -> Project:
    """Add a ferry or an extra section, and give it a desk. Work on it starts no sooner than now."""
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
    return with_gaps_filled(
        with_live_flights_added(project, [added_at(flight, project.problem.loads, now)])
    )


def with_live_flights_added(project: Project, added: Sequence[Flight]) -> Project:
    """Add these flights, with no desk yet."""
    now, problem = now_of(project), project.problem
    if not added:
        return project
    schedule = replace(problem.schedule, flights=(*problem.flights, *added))
    same = {place: place for place in range(len(problem.flights))}
    problem, plan = renumbered(problem, project.plan, schedule, same)
    project, _ = replace(project, problem=problem, plan=plan).with_repeated_turns()
    return logged(project, (LogEntry.about(now, "New", flight) for flight in added))


def with_live_flights_changed(project: Project, changed: Mapping[int, Flight]) -> Project:
    if not changed:
        return project
    flights = tuple(changed.get(place, flight) for place, flight in enumerate(project.flights))
    schedule = replace(project.problem.schedule, flights=flights)
    return replace(project, problem=replace(project.problem, schedule=schedule))


def times_of(flight: Flight) -> tuple[int, int]:
    return flight.expected or (flight.departure, flight.arrival)


def retimed(flight: Flight, times: tuple[int, int], loads: LoadModel, now: int | None) -> Flight:
    """The flight with these expected times. If it is brought forward, work on it starts earlier
    too, but never in the past."""
    times = flight.progress.correcting(times)
    start, scheduled = loads.profile(flight).start, (flight.departure, flight.arrival)
    watch, earlier = flight.watch, times[0] - loads.lead_time_of(flight)
    if now is not None:
        earlier = max(earlier, now)
    if earlier < start and not flight.carried:
        watch = earlier, watch[1] if watch else HORIZON
    if watch and flight.carried and watch[1] >= times_of(flight)[1]:
        watch = watch[0], HORIZON  # its last part lasts until it lands, whenever that is
    starts_early = watch and watch[0] < flight.departure - loads.lead_time_of(flight)
    is_as_scheduled = times == scheduled and not starts_early
    new = replace(flight, expected=None if is_as_scheduled else times, watch=watch)
    return new if now is None else loads.with_past_planning(flight, new, now)


def delayed(flight: Flight, minutes: int, loads: LoadModel, now: int | None) -> Flight:
    """The flight, `minutes` behind its schedule.

    If both its old and its new departure are past, only its arrival moves.
    """
    departure, arrival = flight.departure + minutes, flight.arrival + minutes
    left = times_of(flight)[0]
    if now is not None and max(departure, left) < now and left < arrival:
        departure = left
    return retimed(flight, (departure, arrival), loads, now)


def diverted(flight: Flight, airport: str, arrival: int, loads: LoadModel, now: int) -> Flight:
    """The flight bound for that airport, with the urgent work that this makes. Without a workload
    table, that work doubles its load."""
    progress, departure = flight.progress, times_of(flight)[0]
    if not same_airport(airport, flight.destination):
        load = DIVERSION_WORK * 60 // URGENT_WITHIN if loads.workload else flight.load
        work = ExtraWork(DIVERSION, now, now + URGENT_WITHIN, load=load)
        progress = progress._replace(
            diverted_from=progress.diverted_from or flight.destination,
            extra_work=(*progress.extra_work, work),
        )
        flight = replace(flight, destination=airport, progress=progress)
    return retimed(flight, (departure, arrival), loads, now)


def added_at(flight: Flight, loads: LoadModel, now: int) -> Flight:
    """The flight, marked as added now. Its work starts no sooner, and makes up missed planning."""
    start, planning_end, _, high, low = loads.profile(flight)
    if start >= now:
        return replace(flight, progress=flight.progress._replace(is_added=True))
    missed = (high - low) * (min(planning_end + 1, now) - start) * (now < flight.departure)
    minutes = min(URGENT_WITHIN, max(flight.departure - now, 10))
    work = ExtraWork("Release", now, now + minutes, load=from_units(missed // minutes))
    caught_up = (work,) if loads.workload and work.load else ()
    progress = flight.progress._replace(is_added=True, extra_work=caught_up)
    return replace(flight, watch=(now, HORIZON), progress=progress)


def ended(flight: Flight, loads: LoadModel, now: int) -> Flight:
    """The flight as cancelled now, after work on it has begun. It stays in the plan up to now."""
    return replace(flight, watch=(loads.profile(flight).start, now - 1), cancelled=True)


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


def retiming_entry(now: int, old: Flight, new: Flight, desk: str) -> LogEntry:
    (left, landed), (leaves, lands) = times_of(old), times_of(new)
    ends = ("departs", left, leaves), ("arrives", landed, lands)
    details = ", ".join(
        f"{end} {format_time(a)} → {format_time(b)}" for end, a, b in ends if a != b
    )
    is_later = lands > landed and lands > new.arrival
    return LogEntry.about(
        now, "Delayed" if is_later else "Retimed", new, source=desk, details=details
    )


def holder_name(project: Project, flight: int) -> str:
    """The name of the desk that has the flight now, had it last, or is to start it; else ''."""
    stints = route(project.problem, project.plan, flight)
    begun = [stint for stint in stints if stint.profile.start <= now_of(project)]
    return project.problem.desks[(begun or stints[:1])[-1].desk].name if stints else ""


def one_part_each(project: Project, places: Iterable[int]) -> list[int]:
    """These flight indexes with only one for each leg, as a carried leg may have several parts."""
    firsts: dict[object, int] = {}
    for place in places:
        firsts.setdefault(_leg_key(project, place), place)
    return list(firsts.values())


def _with_other_parts(project: Project, places: Iterable[int]) -> list[int]:
    given = dict.fromkeys(places)
    legs, now = {_leg_key(project, place) for place in given}, now_of(project)
    others = (
        place
        for place, profile in enumerate(project.problem.profiles)
        if project.flights[place].carried
        and profile.end >= now
        and _leg_key(project, place) in legs
    )
    return list(given | dict.fromkeys(others))


def _leg_key(project: Project, place: int) -> object:
    flight = project.flights[place]
    return (flight.name, flight.origin, flight.departure) if flight.carried else place


def _usual_minutes(twins: Sequence[Flight], route: tuple[str, str]) -> int:
    if twins:
        return median_low(flight.arrival - flight.departure for flight in twins)
    origin, destination = map(find_airport, route)
    if origin is None or destination is None:
        raise InputError("Give its arrival, or two airports whose distance is known.")
    return round(likely_minutes(origin, destination))
