"""What reading a file gives."""

import datetime
from dataclasses import dataclass, field

from flightdesk.files.intake.options import ReadOptions
from flightdesk.model.schedule import Schedule


@dataclass(frozen=True)
class Reading:
    schedule: Schedule
    desks: tuple[str, ...]
    """The desk name that the file gives each flight; "" for none."""
    pinned: frozenset[int]
    """The places of the flights that the file pins to their desk."""
    summary: str
    """What was read and assumed, in one line."""
    doubts: tuple[str, ...] = ()
    """Those of the schedule's notes that someone should check."""
    options: ReadOptions = field(default_factory=ReadOptions)
    """Those that it was read with."""
    dates: tuple[datetime.date, ...] = ()
    """In order, each `ReadOptions.date` for which the file has flights; none if it is undated.
    Periods count up to a year either side of the day that was read."""
    expected: tuple[tuple[int, int] | None, ...] = ()
    """Each flight's departure and arrival by its actual or estimated times, on the plan's clock.
    None where its row gives none, or `ReadOptions.estimates` is off."""
    headers: tuple[str, ...] = ()
