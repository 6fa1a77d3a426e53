"""Releases and flights in the air: the figures that an office's agreement limits."""

from bisect import bisect_left
from collections.abc import Iterable
from typing import NamedTuple

from flightdesk.model.day import Day
from flightdesk.model.loads import Profile
from flightdesk.model.stints import Stint
from flightdesk.model.workload import Workload

HOUR = 60


class ReleaseFigures(NamedTuple):
    releases: int
    in_busiest_hour: int
    """The most that are due within any 60 minutes."""
    most_airborne: int
    """From departure through arrival, as they are now expected."""


def release_due(day: Day, stint: Stint) -> int | None:
    """The minute at which the flight's release is due, if this desk is the one that makes it."""
    due = day.loads.release_due(day.flights[stint.flight])
    if due is None:
        return None
    whole = day.flights[stint.flight].departure - day.loads.lead_time
    return due if stint.profile.start <= max(due - 1, whole) <= stint.profile.end else None


def release_figures(day: Day, stints: Iterable[Stint]) -> ReleaseFigures:
    dues, airborne = [], []
    for stint in stints:
        flight = day.flights[stint.flight]
        if (due := release_due(day, stint)) is not None:
            dues.append(due)
        departure, arrival = flight.expected or (flight.departure, flight.arrival)
        first, last = max(departure, stint.profile.start), min(arrival, stint.profile.end)
        if first <= last and not flight.cancelled:
            airborne.append(Profile(first, last, last, 1, 1))
    dues.sort()
    hours = (bisect_left(dues, due + HOUR) - place for place, due in enumerate(dues))
    return ReleaseFigures(len(dues), max(hours, default=0), Workload.of(airborne).peak)
