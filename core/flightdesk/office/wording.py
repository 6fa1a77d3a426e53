"""An office's records and notes, put into words."""

from __future__ import annotations

import datetime
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from flightdesk.model.clock import DAY, format_time
from flightdesk.model.disruption import Disruption
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.stretch import Stretch
from flightdesk.model.wording import count, listing
from flightdesk.office.records import (
    Disrupted,
    Leg,
    OfficeNote,
    Person,
    PersonDay,
    Record,
    Remark,
    Setting,
    Shift,
    Waiting,
    midnight,
    moment_of,
)
from flightdesk.office.timeline import Timeline
from flightdesk.project.log import LogEntry

_QUARTER = 15
AS_LOGGED = "as logged"
"""The kind of a note copied from a project's log. `after` has the entry's kind and details."""
BEYOND_LIMITS = "Beyond a limit"


def day_title(date: datetime.date) -> str:
    """A date as 'Mon 14 Jan'."""
    return f"{date:%a} {date.day} {date:%b}"


def describe_instant(timeline: Timeline, instant: int) -> str:
    """An instant as 'Mon 14 Jan 06:30', on the office's clock."""
    zone = timeline.setting("office-zone", "") if timeline.is_utc else ""
    day, minute = divmod(instant + _offset(zone, instant - instant % _QUARTER), DAY)
    return f"{_title_of_day(day)} {minute // 60:02d}:{minute % 60:02d}"


@lru_cache(maxsize=4096)
def _offset(zone: str, instant: int) -> int:
    """The zone's offset, cached by quarter hour: a month's log has some 200,000 times to show."""
    return OfficeClock(zone, moment_of(instant).date()).to_office(instant % DAY) - instant % DAY


@lru_cache(maxsize=256)
def _title_of_day(day: int) -> str:
    return day_title(moment_of(day * DAY).date())


def describe_stretch(stretch: Stretch) -> str:
    return f"{stretch.first} to {stretch.last}" if stretch.days > 1 else str(stretch.first)


def describe_gaps(timeline: Timeline, notes: Sequence[OfficeNote]) -> Iterator[str]:
    """A sentence for each gap, and one a day for the legs that wait for a desk."""
    waiting: defaultdict[datetime.date, list[str]] = defaultdict(list)
    for note in notes:
        leg = timeline.legs[note.leg]
        if note.after:
            since, until = (describe_instant(timeline, int(minute)) for minute in note.after)
            yield f"Nobody has {describe_record(leg)} from {since} to {until}."
        else:
            waiting[leg.date].append(leg.name)
    for date, names in waiting.items():
        yield f"{day_title(date)}: No desk for {count(len(names), 'flight')}: {listing(names)}."


def describe_record(record: Record) -> str:
    if isinstance(record, Leg | Shift):
        return f"{record.name} of {day_title(record.date)}"
    if isinstance(record, PersonDay):
        return f"The rota of {day_title(record.date)}"
    if isinstance(record, Remark):
        return f"A note of {day_title(record.date)}"
    if isinstance(record, Disrupted):
        return record.disruption.title
    if isinstance(record, Waiting):
        return "A message that waits"
    if isinstance(record, Person):
        return record.name
    return f"The setting {record.id}" if isinstance(record, Setting) else "The list of turns"


def log_entry(note: OfficeNote, date: datetime.date) -> LogEntry:
    """The note as the log of that date's view shows it."""
    zero = midnight(date)
    kind, details = (
        map(str, note.after) if note.kind == AS_LOGGED else (note.kind, _details(note, zero))
    )
    departure = None if note.departure is None else note.departure - zero
    minute = (note.at or zero) - zero
    return LogEntry(minute, kind, note.flight, departure, note.source, note.target, details)


def _details(note: OfficeNote, zero: int) -> str:
    def shown(value: int | str) -> str:
        return format_time(value - zero) if isinstance(value, int) else value

    if note.kind in ("Delayed", "Retimed"):
        ends = zip(("departs", "arrives"), note.before, note.after, strict=True)
        return ", ".join(f"{end} {shown(a)} → {shown(b)}" for end, a, b in ends if a != b)
    if note.kind in ("Weather", "Ground stop"):
        airport, *numbers = note.after
        since, until, delay, percent = map(int, numbers)
        is_stop = note.kind == "Ground stop"
        return Disruption(str(airport), since, until, delay, percent, is_stop).describe(shown)
    was, now = ("–".join(map(shown, values)) for values in (note.before, note.after))
    if note.kind in ("Handed over", "New taker"):
        return "" if note.after == (note.at,) else f"from {now}"
    return f"{was} → {now}" if was else now
