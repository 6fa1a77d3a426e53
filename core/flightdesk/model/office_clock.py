"""The clock on the office's wall, beside the plan's own."""

import datetime
from dataclasses import dataclass

from flightdesk.model.clock import format_time
from flightdesk.model.errors import InputError
from flightdesk.model.schedule import Schedule
from flightdesk.model.timezones import load_zone

_MINUTE = datetime.timedelta(minutes=1)
_YEAR_OF_UNDATED_DAYS = 2026


@dataclass(frozen=True)
class OfficeClock:
    """Without a zone it is the plan's clock. Without a date it keeps standard time."""

    zone: str = ""
    date: datetime.date | None = None

    @classmethod
    def of(cls, schedule: Schedule, zone: str) -> "OfficeClock":
        """A schedule that is not known to be on UTC has only its own clock."""
        return cls(zone if schedule.utc else "", schedule.date)

    def to_office(self, minute: int) -> int:
        if not self.zone:
            return minute
        if self.date is None:
            return minute + self._standard_offset
        moment = self._moment(minute, datetime.UTC).astimezone(load_zone(self.zone))
        return minute + _offset(moment)

    def to_plan(self, minute: int) -> int:
        if not self.zone:
            return minute
        if self.date is None:
            return minute - self._standard_offset
        return minute - _offset(self._moment(minute, load_zone(self.zone)))

    def format(self, minute: int) -> str:
        return format_time(self.to_office(minute))

    @property
    def label(self) -> str:
        """'Chicago', or '' for the plan's clock."""
        return self.zone.rpartition("/")[2].replace("_", " ")

    def _moment(self, minute: int, zone: datetime.tzinfo) -> datetime.datetime:
        assert self.date
        return datetime.datetime.combine(self.date, datetime.time(), zone) + minute * _MINUTE

    @property
    def _standard_offset(self) -> int:
        zone = load_zone(self.zone)
        seasons = (datetime.datetime(_YEAR_OF_UNDATED_DAYS, m, 15, tzinfo=zone) for m in (1, 7))
        return min(map(_offset, seasons))


def require_utc(schedule: Schedule, zone: str) -> None:
    if zone and not schedule.utc:
        raise InputError(
            f"Hours in {zone} cannot be set against this schedule, whose times are not known to "
            "be UTC. Say that they are (--clock utc), or give the hours on the schedule's own "
            "clock, with no office zone."
        )


def _offset(moment: datetime.datetime) -> int:
    return (moment.utcoffset() or datetime.timedelta()) // _MINUTE
