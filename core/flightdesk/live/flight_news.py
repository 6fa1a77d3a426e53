"""What a delay or a cancellation does to one flight."""

from dataclasses import replace

from flightdesk.model.airports import same_airport
from flightdesk.model.clock import HORIZON, format_time
from flightdesk.model.flight import Flight
from flightdesk.model.loads import LoadModel
from flightdesk.model.progress import ExtraWork
from flightdesk.model.units import from_units
from flightdesk.project.log import LogEntry

DIVERSION = "Diversion"
DIVERSION_WORK = 20  # minutes: an estimate, which nobody has measured
URGENT_WITHIN = 30  # the minutes in which such work is done


def times_of(flight: Flight) -> tuple[int, int]:
    return flight.expected or (flight.departure, flight.arrival)


def retimed(flight: Flight, times: tuple[int, int], loads: LoadModel, now: int | None) -> Flight:
    """Work on a flight that is brought forward starts earlier too, but never in the past."""
    times = flight.progress.correcting(times)
    start, scheduled = loads.profile(flight).start, (flight.departure, flight.arrival)
    watch, earlier = flight.watch, times[0] - loads.lead_time
    if now is not None:
        earlier = max(earlier, now)
    if earlier < start and not flight.carried:
        watch = earlier, watch[1] if watch else HORIZON
    if watch and flight.carried and watch[1] >= times_of(flight)[1]:
        watch = watch[0], HORIZON  # its last part lasts until it lands, whenever that is
    starts_early = watch and watch[0] < flight.departure - loads.lead_time
    is_as_scheduled = times == scheduled and not starts_early
    return replace(flight, expected=None if is_as_scheduled else times, watch=watch)


def delayed(flight: Flight, minutes: int, loads: LoadModel, now: int | None) -> Flight:
    """From its scheduled times. One that would have left by now all the same only lands later."""
    departure, arrival = flight.departure + minutes, flight.arrival + minutes
    left = times_of(flight)[0]
    if now is not None and max(departure, left) < now and left < arrival:
        departure = left
    return retimed(flight, (departure, arrival), loads, now)


def diverted(flight: Flight, airport: str, arrival: int, loads: LoadModel, now: int) -> Flight:
    """A new airport makes work at once. Without a workload table, that doubles its load."""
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
    """Work on it starts now at the earliest, and the planning that it has missed is caught up."""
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
    """A cancelled flight on which work has begun stays in the plan, up to now."""
    return replace(flight, watch=(loads.profile(flight).start, now - 1), cancelled=True)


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
