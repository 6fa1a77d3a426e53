"""What a user can say about a schedule where the file itself does not."""

import datetime
from collections.abc import Mapping
from dataclasses import dataclass, field

from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.office_clock import load_zone

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
TIMES = ("departure", "arrival")

FIELDS = {
    "flight": "Flight",
    "carrier": "Carrier",
    "origin": "Origin",
    "destination": "Destination",
    "route": "Route",
    "departure": "Departure",
    "arrival": "Arrival",
    "duration": "Duration",
    "date": "Date",
    "load": "Load",
    "distance": "Distance",
    "planning_end": "Planning end",
    "post_load": "Load after planning",
    "zone": "Zone",
    "desk": "Desk",
    "requires": "Required tags",
    "pinned": "Pinned",
    "cancelled": "Cancelled",
    "stops": "Stops",
    "diverted_to": "Diverted to",
    "other_operator": "Flown by another carrier",
    "arrival_date": "Arrival date",
    "departure_day": "Departure day (+1)",
    "arrival_day": "Arrival day (+1)",
    "departure_offset": "Departure UTC offset",
    "arrival_offset": "Arrival UTC offset",
    "time_mode": "Time mode (UTC or local)",
    "year": "Year",
    "month": "Month",
    "day": "Day of month",
    "effective": "Effective from",
    "discontinued": "Effective until",
    "period": "Period (from and until)",
    "days": "Days of operation",
    "week_rate": "Weeks between flights",
    **{weekday: f"Flies on {weekday.title()}" for weekday in WEEKDAYS},
}
"""What a column can hold: the name that `--column` takes, and its label."""

CLEAN_FIELDS = (
    "flight",
    "origin",
    "destination",
    "departure",
    "arrival",
    "load",
    "planning_end",
    "post_load",
    "zone",
    "desk",
    "requires",
    "pinned",
    "date",
)
"""The columns of the clean CSV, in order."""

PERIOD_FIELDS = ("effective", "discontinued", "period", "days", "week_rate", *WEEKDAYS)
"""The fields of a row that stands for a flight on many days."""

CLOCKS = ("auto", "local", "utc", "as-written")
NOTATIONS = ("auto", "hhmm", "minutes", "hours")
DATE_ORDERS = ("auto", "dmy", "mdy")
ZONINGS = ("faa",)


@dataclass(frozen=True)
class ReadOptions:
    date: datetime.date | None = None
    """The day to take from a longer file, or the date of a file that gives none."""
    clock: str = "auto"
    day_start: int = 0
    """When the day starts, in minutes after midnight. Earlier departures end the day before."""
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)
    """By field, the header or the number (from 1) of its column; "" for no column."""
    carrier: str | None = None
    sheet: str | None = None
    zones: str | None = None
    """How to derive dispatch zones from the airports: "faa"."""
    skip_bad_rows: bool = False
    times: str = "auto"
    """What a time that is a bare number means."""
    durations: str = "auto"
    """What a duration that is a bare number means."""
    date_order: str = "auto"
    encoding: str | None = None
    skip_cancelled: bool = False
    airport_zones: Mapping[str, str] = field(default_factory=dict, hash=False)
    """By airport code, its time zone, its UTC offset, or an airport that keeps the same time."""
    estimates: bool = False
    """Whether to read the actual and estimated times too, into `ScheduleReading.expected`."""

    schedule_zone: str | None = None
    """The time zone on whose clock all its times are, where that is not UTC."""

    def __post_init__(self) -> None:
        if self.schedule_zone is not None:
            object.__setattr__(self, "schedule_zone", load_zone(self.schedule_zone).key)
            if self.clock not in ("auto", "as-written"):
                raise InputError(f"Give the schedule's zone or the clock {self.clock}, not both.")
            object.__setattr__(self, "clock", "as-written")
        object.__setattr__(self, "carrier", (self.carrier or "").strip().upper() or None)
        zones = {code.strip().upper(): str(z).strip() for code, z in self.airport_zones.items()}
        object.__setattr__(self, "airport_zones", zones)
        _require_one_of("The clock", self.clock, CLOCKS)
        _require_one_of("The notation of times", self.times, NOTATIONS)
        _require_one_of("The notation of durations", self.durations, NOTATIONS)
        _require_one_of("The date order", self.date_order, DATE_ORDERS)
        if self.zones is not None:
            _require_one_of("The zones", self.zones, ZONINGS)
        require_whole("The day's start, in minutes,", self.day_start, 0, DAY - 1)
        if self.date is not None and type(self.date) is not datetime.date:
            raise InputError(f"The date must be a datetime.date, not {self.date!r}.")
        for name in self.columns:
            _require_one_of("A column's field", name, tuple(FIELDS))


def _require_one_of(what: str, value: str, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise InputError(f"{what} must be one of {', '.join(choices)}; not {value!r}.")
