"""Each person's shifts as an iCalendar file.

Every date has one event, whose UID follows from the office, the person and the date. So a newer
file updates what an older one put into a calendar, even where a shift has become a day off.
"""

from __future__ import annotations

import datetime
import re
import uuid
from collections.abc import Iterator, Sequence
from pathlib import Path

import icalendar

from flightdesk.files.atomic import write_file
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import ONE_DAY
from flightdesk.office.records import Person, midnight, moment_of
from flightdesk.office.rota import OfficeRota
from flightdesk.office.rota_wording import LEAVE, rows_on
from flightdesk.office.timeline import real_instant
from flightdesk.rota.problem import Duty

_RESERVED = re.compile(r"(?i)(con|prn|aux|nul|com\d|lpt\d)(\..*)?")  # by Windows
_FIRST_VERSION = midnight(datetime.date(2020, 1, 1))


def write_calendar(path: str | Path, rota: OfficeRota, person: str) -> None:
    calendar = icalendar.Calendar()
    calendar.add("prodid", "-//Flightdesk//Rota//EN")
    calendar.add("version", "2.0")
    for key in ("name", "x-wr-calname"):  # the standard's, and the one that most programs read
        calendar.add(key, icalendar.vText(f"Rota: {rota.timeline.people[person].name}"))
    for date in rota.stretch.dates:
        for event in _events(rota, person, date):
            calendar.add_component(event)
    write_file(path, calendar.to_ical())


def write_calendars(folder: str | Path, rota: OfficeRota) -> list[Path]:
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from error
    paths = [Path(folder, f"{name}.ics") for name in _file_names(rota.people)]
    for path, person in zip(paths, rota.people, strict=True):
        write_calendar(path, rota, person.id)
    return paths


def _file_names(people: Sequence[Person]) -> list[str]:
    """A file name for each person, valid on every system and unlike the others."""
    names: dict[str, str] = {}
    for person in people:
        stem = re.sub(r'[\x00-\x1f<>:"/\\|?*]', "_", person.name)[:60].strip(". ") or "_"
        name = stem = f"_{stem}" if _RESERVED.fullmatch(stem) else stem
        while name.casefold() in names:
            name = f"{stem} ({len(names) + 1})" if name == stem else f"{name}_"
        names[name.casefold()] = name
    return list(names.values())


def _events(rota: OfficeRota, person: str, date: datetime.date) -> Iterator[icalendar.Event]:
    rows, now = rows_on(rota, person, date), real_instant()
    desks = [shift for shift in rota.shifts.get((person, date), ()) if not shift.overtime]
    duties: Sequence[Duty | None] = rota.duties.get((person, date)) or [None]
    for place, duty in enumerate(duties):
        event, key = icalendar.Event(), f"{rota.timeline.created}/{person}/{date}/{place}"
        event.add("uid", f"{uuid.uuid5(uuid.NAMESPACE_OID, key)}@flightdesk")
        event.add("dtstamp", moment_of(now))
        event.add("sequence", max(now - _FIRST_VERSION, 0))  # a later file always wins
        if duty and (hours := rota.problem.hours_of(duty)):
            event.add("summary", desks[place].name if place < len(desks) else duty.turn)
            event.add("description", "\n".join(f"{row.desk}, {row.hours}" for row in rows))
            start, end = (_moment(rota, date, minute) for minute in hours)
            event.add("dtstart", start)
            event.add("dtend", end)
        else:
            event.add("summary", LEAVE if rota.day(person, date).is_away else "Off")
            event.add("dtstart", date)
            event.add("dtend", date + ONE_DAY)
            event.add("transp", "TRANSPARENT")
        yield event


def _moment(rota: OfficeRota, date: datetime.date, minute: int) -> datetime.datetime:
    """A minute of a turn's date as a datetime: in UTC if the timeline is, and otherwise naive."""
    timeline = rota.timeline
    moment = moment_of(midnight(date) + timeline.turn_clock(date).to_plan(minute))
    return moment if timeline.is_utc else moment.replace(tzinfo=None)
