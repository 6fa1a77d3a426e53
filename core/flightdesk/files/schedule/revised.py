"""A newer version of a plan's schedule, read from any file."""

from dataclasses import replace
from pathlib import Path

from flightdesk.files.opening import is_project_file, open_project
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.progress import Times
from flightdesk.model.schedule import Schedule
from flightdesk.model.stretch import ONE_DAY


def read_revised(
    path: Path, options: ReadOptions, estimates: bool
) -> tuple[Schedule, tuple[Times | None, ...]]:
    """The flights that are not marked cancelled, and with `estimates` their expected times.

    A file that has the day before too then gives that day's later flights, marked `carried`.
    """
    if is_project_file(path):
        return open_project(path, options).problem.schedule, ()
    from flightdesk.files.schedule.days import ScheduleFile

    file = ScheduleFile(path, replace(options, skip_cancelled=True, estimates=estimates))
    schedule, expected = file.listing(options.date)
    if not (estimates and schedule.date and schedule.date - ONE_DAY in file.dates()):
        return schedule, tuple(expected)
    try:
        earlier = file.listing(schedule.date - ONE_DAY)
    except InputError:  # a fault in yesterday's rows must not hold up today's news
        return schedule, tuple(expected)
    pairs = zip(earlier.schedule.flights, earlier.expected, strict=True)
    late = [
        _a_day_earlier(f, times) for f, times in pairs if max(f.arrival, *times or (0,)) >= DAY // 2
    ]
    schedule = replace(schedule, flights=(*schedule.flights, *late))
    return schedule, (*expected, *(flight.expected for flight in late))


def _a_day_earlier(flight: Flight, times: Times | None) -> Flight:
    """Yesterday's flight on today's clock, with only the fields that news of its times needs."""
    return Flight(
        flight.name,
        flight.departure - DAY,
        flight.arrival - DAY,
        origin=flight.origin,
        destination=flight.destination,
        expected=times and (times[0] - DAY, times[1] - DAY),
        carried=True,
    )
