"""The log of the day: what changed while it was flown."""

from typing import NamedTuple

from flightdesk.model.flight import Flight

CANCELLED, HANDED_OVER = "Cancelled", "Handed over"


class LogEntry(NamedTuple):
    """It holds names and no places, so that it outlasts the flights and desks that it names."""

    minute: int
    kind: str
    flight: str = ""
    departure: int | None = None
    """The scheduled one, which tells legs of one name apart."""
    source: str = ""
    target: str = ""
    details: str = ""

    @classmethod
    def about(cls, minute: int, kind: str, flight: Flight, **more: str) -> "LogEntry":
        return cls(minute, kind, flight.name, flight.departure, **more)
