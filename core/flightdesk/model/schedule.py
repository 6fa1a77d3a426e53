"""A day's flights on one clock."""

import datetime
from dataclasses import dataclass
from functools import cached_property

from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight, FlightNames

MAX_FLIGHTS = 30_000
MOST_WITH_CARRIED = 3 * MAX_FLIGHTS  # each holding that another day leaves counts as a flight


@dataclass(frozen=True)
class Schedule:
    flights: tuple[Flight, ...]
    date: datetime.date | None = None
    """The day whose midnight is minute 0, where it is known."""
    utc: bool = False
    """Whether the clock is known to be UTC."""
    notes: tuple[str, ...] = ()
    """What was assumed in reading the file, a sentence each."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "flights", tuple(self.flights))
        if len(self.flights) > MAX_FLIGHTS:
            own = sum(not flight.carried for flight in self.flights)
            if own > MAX_FLIGHTS or len(self.flights) > MOST_WITH_CARRIED:
                raise InputError(
                    f"A plan holds at most {MAX_FLIGHTS:,} flights, not {len(self.flights):,}."
                )

    @cached_property
    def flight_names(self) -> FlightNames:
        return FlightNames(flight.name for flight in self.flights)
