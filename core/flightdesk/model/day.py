"""The flights and the desks: all that a rule is judged against."""

from collections.abc import Iterable, Mapping
from functools import cached_property

from flightdesk.model.desk import Desk
from flightdesk.model.flight import Flight
from flightdesk.model.loads import LoadModel, Profile
from flightdesk.model.schedule import Schedule
from flightdesk.model.wording import listing


class Day:
    """A `Problem` is a day with its rules, and gives these attributes their values."""

    schedule: Schedule
    desks: tuple[Desk, ...]
    loads: LoadModel
    pins: Mapping[int, int]

    @property
    def flights(self) -> tuple[Flight, ...]:
        return self.schedule.flights

    @cached_property
    def profiles(self) -> tuple[Profile, ...]:
        return tuple(map(self.loads.profile, self.flights))

    def in_time_order(self, flights: Iterable[int]) -> tuple[int, ...]:
        profiles = self.profiles
        return tuple(sorted(flights, key=lambda flight: (profiles[flight].start, flight)))

    def names(self, flights: Iterable[int]) -> str:
        return listing(self.flights[flight].name for flight in flights)
