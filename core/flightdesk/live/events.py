"""The events that `flightdesk.replan` and `Office.replan` take. They name flights and desks.

A time is written "14:20", on the plan's clock, and means the next such time. Where something may
have begun already, it may also lie in the last few hours.
"""

import re
from dataclasses import dataclass

from flightdesk.model.clock import DAY
from flightdesk.model.disruption import Disruption
from flightdesk.model.errors import InputError

BEGUN_WITHIN = 3 * 60


@dataclass(frozen=True)
class Break:
    """A dispatcher takes a break, from `at` or from now.

    In every event, `who` is the name of a desk or of its dispatcher.
    """

    who: str
    minutes: int
    at: str = ""


@dataclass(frozen=True)
class StayOn:
    who: str
    minutes: int
    beyond_limits: bool = False
    """Whether to record the overtime even if it breaks one of the person's limits."""


@dataclass(frozen=True)
class ComeEarly:
    who: str
    minutes: int
    beyond_limits: bool = False


@dataclass(frozen=True)
class Diversion:
    """A flight lands elsewhere. Without an airport, it returns to where it came from."""

    flight: str
    airport: str = ""
    arrival: str = ""


@dataclass(frozen=True)
class ExtraFlight:
    """A flight that is in no schedule. Without an arrival, it takes its route's usual time."""

    flight: str
    origin: str
    destination: str
    departure: str
    arrival: str = ""

    def times(self, now: int) -> tuple[int, int | None]:
        departure = next_time(self.departure, now - BEGUN_WITHIN)
        return departure, next_time(self.arrival, departure + 1) if self.arrival else None


@dataclass(frozen=True)
class Weather:
    """Weather at an airport, from `since` (now, if empty) until `until`.

    Flights that leave or reach the airport then run `delay` minutes late, take `percent` more work,
    or both.
    """

    airport: str
    since: str
    until: str
    delay: int = 0
    percent: int = 0

    def at(self, now: int) -> Disruption:
        return Disruption(*_place_and_hours(self, now), self.delay, self.percent)


@dataclass(frozen=True)
class GroundStop:
    """A ground stop: no flight leaves from the airport, or for it, from `since` until `until`."""

    airport: str
    since: str
    until: str
    percent: int = 0

    def at(self, now: int) -> Disruption:
        return Disruption(*_place_and_hours(self, now), percent=self.percent, is_stop=True)


@dataclass(frozen=True)
class Lift:
    """Ends the weather and ground stops at the airport."""

    airport: str


@dataclass(frozen=True)
class Released:
    """The flight's release is done."""

    flight: str


@dataclass(frozen=True)
class Note:
    """A supervisor's note. It may be about a flight, or for a desk."""

    text: str
    flight: str = ""
    who: str = ""


Overtime = StayOn | ComeEarly
Event = Break | Overtime | Diversion | ExtraFlight | Weather | GroundStop | Lift | Released | Note


def next_time(text: str, earliest: int) -> int:
    """Parse a time such as '14:30' into the first minute from `earliest` on that shows it."""
    found = re.fullmatch(r"([01]?\d|2[0-3]):?([0-5]\d)Z?", str(text).strip().upper(), re.ASCII)
    if not found:
        raise InputError(f"{text!r} is not a time such as 14:30.")
    return earliest + (int(found[1]) * 60 + int(found[2]) - earliest) % DAY


def _place_and_hours(event: Weather | GroundStop, now: int) -> tuple[str, int, int]:
    """The event's airport, start and end.

    The end is the next such time after now, and the start is the last such time before the end.
    """
    until = next_time(event.until, now + 1)
    since = next_time(event.since, until - DAY) if event.since else now
    return event.airport.strip().upper(), since, until


def describe_event(event: Event) -> str:
    match event:
        case Break():
            return f"{event.who} takes a break"
        case StayOn():
            return f"{event.who} stays on"
        case ComeEarly():
            return f"{event.who} comes early"
        case Diversion():
            return f"{event.flight} {f'diverts to {event.airport}' if event.airport else 'returns'}"
        case ExtraFlight():
            return f"add {event.flight}"
        case Weather():
            return f"weather at {event.airport}"
        case GroundStop():
            return f"ground stop at {event.airport}"
        case Lift():
            return f"lift {event.airport}"
        case Released():
            return f"{event.flight} is released"
        case Note():
            return "write a note"
