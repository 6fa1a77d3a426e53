"""Converting between the plan's clock and the office's wall clock, and loading time zones."""

import datetime
from dataclasses import dataclass
from functools import cache, lru_cache
from importlib.resources import files
from zoneinfo import ZoneInfo

from flightdesk.model.clock import DAY, format_time
from flightdesk.model.errors import InputError
from flightdesk.model.schedule import Schedule

_MINUTE = datetime.timedelta(minutes=1)


@dataclass(frozen=True)
class OfficeClock:
    """Converts minutes between the plan's clock and the office's wall clock.

    Without a zone the two are the same. Without a date the wall keeps standard time.
    """

    zone: str = ""
    date: datetime.date | None = None

    @classmethod
    def of(cls, schedule: Schedule, zone: str) -> "OfficeClock":
        """The office's clock for a schedule. `zone` is ignored unless the schedule is on UTC."""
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

    def next_showing(self, time: int, after: int) -> int:
        """The first plan minute after `after` at which the wall clock shows `time`.

        A time on a later day (+1) is not matched before that day. When the clocks go back, both
        showings of the repeated hour count.
        """
        days = max((self.to_office(after) - time) // DAY, 0)
        shown = range(time + days * DAY, time + (days + 3) * DAY, DAY)
        minutes = (m for on_wall in shown for m in (self.to_plan(on_wall), self._again(on_wall)))
        return next(minute for minute in minutes if minute > after)

    def format(self, minute: int) -> str:
        return format_time(self.to_office(minute))

    @property
    def label(self) -> str:
        """The zone's city, such as 'Chicago', or '' without a zone."""
        return self.zone.rpartition("/")[2].replace("_", " ")

    def _again(self, minute: int) -> int:
        """Like `to_plan`, but in an hour that the wall shows twice it gives the second."""
        if not (self.zone and self.date):
            return self.to_plan(minute)
        second = self._moment(minute, load_zone(self.zone)).replace(fold=1)
        return minute - _offset(second)

    def _moment(self, minute: int, zone: datetime.tzinfo) -> datetime.datetime:
        assert self.date
        return datetime.datetime.combine(self.date, datetime.time(), zone) + minute * _MINUTE

    @property
    def _standard_offset(self) -> int:
        return standard_offset(self.zone, datetime.date.today())


def require_utc(schedule: Schedule, zone: str) -> None:
    if zone and not schedule.utc:
        raise InputError(
            f"Hours in {zone} cannot be set against this schedule, whose times are not known to "
            "be UTC. Say that they are (--clock utc), or which zone they are in "
            "(--schedule-zone), or give the hours on the schedule's own clock, with no office zone."
        )


@cache
def zone_names() -> dict[str, str]:
    """Every zone's name, by its case-folded form."""
    names = files("tzdata").joinpath("zones").read_text(encoding="utf-8").split()
    return {name.casefold(): name for name in names}


@cache
def load_zone(name: str) -> ZoneInfo:
    """Load a time zone from the packaged tzdata, so that every system gives the same answer."""
    key = zone_names().get(name.strip().replace(" ", "_").casefold())
    if key is None:
        raise InputError(f"There is no time zone {name!r}. Write one such as America/Chicago.")
    with (files("tzdata") / "zoneinfo" / key).open("rb") as data:
        return ZoneInfo.from_file(data, key)


@lru_cache(maxsize=64)
def standard_offset(zone: str, today: datetime.date) -> int:
    """The zone's winter offset from UTC in the year ahead, in minutes.

    A lower offset that lasts only a few weeks, as in Ramadan, is ignored.
    """
    first = datetime.datetime.combine(today, datetime.time(12), load_zone(zone))
    return sorted(_offset(first + datetime.timedelta(weeks=week)) for week in range(52))[8]


def _offset(moment: datetime.datetime) -> int:
    return (moment.utcoffset() or datetime.timedelta()) // _MINUTE
