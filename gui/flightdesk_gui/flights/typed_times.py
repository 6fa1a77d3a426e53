"""Which day a typed time is on. Without +1, +0 or -1, it is the nearest to the time before."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from flightdesk.files.intake.cells.times import parse_time
from flightdesk.model.clock import DAY
from flightdesk.model.flight import Flight

LONGEST_FLIGHT = 20 * 60
_SAME_DAY = re.compile(r"[+-] ?0(?!\d)")


class TypedTime(NamedTuple):
    minute: int
    has_day: bool

    def nearest(self, to: int) -> int:
        return self.minute + (0 if self.has_day else round((to - self.minute) / DAY) * DAY)


def read_time(text: str) -> TypedTime:
    minute = parse_time(text)
    return TypedTime(minute, not 0 <= minute < DAY or bool(_SAME_DAY.search(text)))


def on_their_days(flight: Flight, typed: Mapping[str, TypedTime]) -> dict[str, int]:
    """The minutes of the flight's typed times, by field."""
    leaves, lands = typed.get("departure"), typed.get("arrival")
    departure = leaves.nearest(flight.departure) if leaves else flight.departure
    delay = departure - flight.departure
    arrival = lands.nearest(flight.arrival + delay) if lands else flight.arrival
    loose_end, loose_start = (time is not None and not time.has_day for time in (lands, leaves))
    if arrival - departure > DAY >= flight.arrival - flight.departure:  # nearest, but no flight
        arrival -= DAY * loose_end
        departure += DAY * (loose_start and not loose_end)
    elif lands and arrival <= departure < lands.minute <= departure + LONGEST_FLIGHT:
        arrival = lands.minute  # a long flight, typed over a short one
    minutes = {"departure": departure, "arrival": arrival}
    if planned := typed.get("planning_end"):
        was = flight.departure if flight.planning_end is None else flight.planning_end
        minutes["planning_end"] = planned.nearest(was + departure - flight.departure)
    return {key: minutes[key] for key in typed}
