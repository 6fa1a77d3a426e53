"""The log of the day: what changed while it was flown."""

from typing import NamedTuple

from flightdesk.model.flight import Flight

CANCELLED, HANDED_OVER = "Cancelled", "Handed over"


class LogEntry(NamedTuple):
    """One change on the day. It holds names, not indexes, so it outlasts its flight and desks."""

    minute: int
    kind: str
    flight: str = ""
    departure: int | None = None
    """The flight's scheduled departure, which tells legs of the same name apart."""
    source: str = ""
    target: str = ""
    details: str = ""

    @classmethod
    def about(cls, minute: int, kind: str, flight: Flight, **more: str) -> "LogEntry":
        return cls(minute, kind, flight.name, flight.departure, **more)
