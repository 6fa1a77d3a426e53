"""Rota sheets with a row for each shift, and one person's calendar."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterator, Sequence
from typing import Any

from flightdesk.files.cells.dates import is_date
from flightdesk.files.cells.text import narrow
from flightdesk.files.cells.turns import hours_in_name, says_absent, says_at_work
from flightdesk.files.rota import words
from flightdesk.files.rota.layouts.days import DateFinder, DayMark, mark_of
from flightdesk.files.rota.layouts.grids import names_in
from flightdesk.files.rota.sheet import CALENDAR, SHIFT_LIST, Hints, RotaSheet, SheetEntry
from flightdesk.files.tables.short import TableRow, entry_rows, find_header
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import load_zone
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk.model.wording import count

UNNAMED = "(no name)"
_DAY_AND_CODE = re.compile(r"(\d\d?)[.:]?\s+(\S.*)", re.DOTALL)

_SPELLINGS = {
    "name": words.NAME,
    "first name": words.FIRST_NAME,
    "last name": words.LAST_NAME,
    "post": words.POST,
    "date": words.DATE,
    "day": words.DAY,
    "start": words.START,
    "end": words.END,
    "last date": words.LAST_DATE,
    "hours": words.HOURS,
    "status": words.STATUS,
}
_DATE_AND_TIME = re.compile(r"(.{6,}?)[T, ]+(\d\d?:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?)")
_LONGEST_LEAVE = 366


def find_columns(rows: Sequence[TableRow]) -> tuple[int, dict[str, int]] | None:
    """How many rows come before the first shift, and each field's column."""
    above, columns = find_header([TableRow(n, list(map(narrow, c))) for n, c in rows], _SPELLINGS)
    has_day, has_code = (
        bool(columns.keys() & fields)
        for fields in ({"date", "day", "start"}, {"post", "start", "hours"})
    )
    if not (has_day and has_code and len(columns) > 1):
        return None
    has_name = columns.keys() & {"name", "last name"}
    if not has_name and not columns.keys() & {"date", "day"}:
        return None
    others = sum(map(bool, rows[above - 1].cells)) - len(columns)
    return (above, columns) if has_name or "start" in columns or others < 2 else None


def read_listed(
    rows: Sequence[TableRow], above: int, columns: dict[str, int], hints: Hints
) -> RotaSheet:
    """Read a sheet that has a row for each shift."""
    is_named = bool(columns.keys() & {"name", "last name"})
    sheet = RotaSheet(SHIFT_LIST if is_named else CALENDAR)
    titles = [cell for row in rows[: above - 1] for cell in row.cells if cell]
    listed = entry_rows(list(rows[above:]), rows[above - 1])
    shifts = [_ListedShift(row, columns) for row in listed if not _is_aside(row, hints)]
    marks = [shift.mark() for shift in shifts]
    calendar, unnamed = DateFinder(hints, marks, sheet.remarks), []
    days = list(dict.fromkeys(marks))
    dates = dict(zip(days, calendar.dates(days, titles), strict=True))
    for shift, mark in zip(shifts, marks, strict=True):
        if (date := dates[mark]) is None:
            raise InputError(f"Row {shift.row.number} has {mark.text!r}, which is no day here.")
        names = shift.names(hints) if is_named else [_owner_of(titles, hints)]
        unnamed += [shift.row.number] * (not names)
        for day in shift.dates(date, calendar):
            sheet.dates.add(day)
            sheet.entries += (
                SheetEntry(n, day, shift.code(), f"row {shift.row.number}") for n in names
            )
    if unnamed:
        sheet.remarks.append(f"{count(len(unnamed), 'row')} named nobody, first row {unnamed[0]}.")
    return sheet


class _ListedShift:
    def __init__(self, row: TableRow, columns: dict[str, int]) -> None:
        self.row = row
        self._cells = {field: row.cell(columns.get(field)) for field in _SPELLINGS}
        for time, date in (("start", "date"), ("end", "last date"), ("date", "date")):
            text = self._cells[time]
            if match := _DATE_AND_TIME.fullmatch(text):
                own = {date: self._cells[date] or match[1], time: match[2]}
                self._cells |= {"date": match[1]} if time == date else own
            elif time != date and len(text) > 5 and is_date(text):
                self._cells |= {date: self._cells[date] or text, time: ""}
        if bool(self._cells["start"]) != bool(self._cells["end"]) and "end" in columns:
            # A workbook shows midnight as the bare date.
            bare = [t for t in ("start", "end") if row.cell(columns.get(t)) and not self._cells[t]]
            self._cells |= dict.fromkeys(bare, "00:00")

    def mark(self) -> DayMark:
        text = self._cells["date"] or self._cells["day"]
        if not (mark := mark_of(text)):
            fault = f"{text!r} is not a date" if text else "the date is missing"
            raise InputError(f"Row {self.row.number}: {fault}. Write one such as 2024-05-06.")
        weekday = self._cells["date"] and mark_of(self._cells["day"])
        return mark.joined(weekday) if weekday and weekday.weekdays else mark

    def names(self, hints: Hints) -> list[str]:
        cells = self._cells
        name = cells["name"] or f"{cells['first name']} {cells['last name']}".strip()
        names = names_in(name, hints)
        return names if all(map(hints.is_name, names)) else [" ".join(name.split())]

    def code(self) -> str:
        cells = self._cells
        hours = cells["hours"] if hours_in_name(cells["hours"]) or not cells["post"] else ""
        times = [cells["start"], cells["end"]] if cells["start"] else [hours]
        code, status = words.joined_code([cells["post"], *times]), cells["status"]
        if says_absent(status, with_codes=True):
            return status
        return code if not status or says_at_work(status) else f"{code} ({status})".strip()

    def dates(self, first: datetime.date, calendar: DateFinder) -> list[datetime.date]:
        """The dates that the row covers.

        Leave may run from one date to another. A night shift ends on the next date, but covers only
        its first.
        """
        if not (text := self._cells["last date"]):
            return [first]
        mark = mark_of(text)
        last = calendar.dates([mark], [])[0] if mark and mark.date else None
        if last is None or not 0 <= (last - first).days <= _LONGEST_LEAVE:
            raise InputError(
                f"Row {self.row.number} ends on {text!r}, which cannot follow {first}."
            )
        if self._cells["end"] and last - first <= ONE_DAY:
            return [first]
        if last - first == ONE_DAY and not says_absent(self.code(), with_codes=True):
            raise InputError(
                f"Row {self.row.number} may be one night or two shifts. Give it a start and an "
                "end time, or give each shift a row with one date."
            )
        return Stretch.through(first, last).dates


def _is_aside(row: TableRow, hints: Hints) -> bool:
    filled = [cell for cell in row.cells if cell]
    is_footer = len(filled) == 1 and not mark_of(filled[0])
    is_total = words.says_totals(filled[0]) and all(map(words.is_number, filled[1:]))
    return not hints.is_name(filled[0]) and (is_total or is_footer)


def _owner_of(titles: Sequence[str], hints: Hints) -> str:
    """The one known person whom the titles name. Otherwise UNNAMED, which the manager is asked
    about."""
    text = " ".join(" ".join(titles).split())
    named = [n for n in hints.names if re.search(rf"(?i)(?<!\w){re.escape(n)}(?!\w)", text)]
    named = [name for name in named if not any(name != other and name in other for other in named)]
    return named[0] if len(named) == 1 else UNNAMED


def read_page(rows: Sequence[TableRow], hints: Hints) -> RotaSheet | None:
    """Read a month's calendar page. None unless seven weekdays head rows of days and codes."""
    top = next((k for k, row in enumerate(rows) if _weekdays(row)), None)
    if top is None or top + 1 == len(rows):
        return None
    weekdays, body = _weekdays(rows[top]), rows[top + 1 :]
    weeks = [k for k, row in enumerate(body) if _days(row, weekdays)]
    is_beside_names = any(
        cell for row in body for cell in row.cells[: min(weekdays)] if not cell.isdigit()
    )
    if not weeks or weeks[0] or is_beside_names:
        return None
    days: list[tuple[DayMark, str, int]] = []
    for start, end in zip(weeks, [*weeks[1:], len(body)], strict=True):
        below = body[start + 1 : end if end < len(body) else start + 2]
        for column, (mark, code) in _days(body[start], weekdays).items():
            text = " ".join(" ".join([code, *(row.cell(column) for row in below)]).split())
            days.append((mark.joined(weekdays[column]), text, body[start].number))
    sheet, marks = RotaSheet(CALENDAR), [mark for mark, _, _ in days]
    titles = [cell for row in rows[:top] for cell in row.cells if cell]
    dates = DateFinder(hints, marks, sheet.remarks).dates(marks, titles)
    for date, (mark, code, number) in zip(dates, days, strict=True):
        if date is None:
            raise InputError(f"Row {number} has {mark.text!r}, which is no day here.")
        sheet.dates.add(date)
        sheet.entries.append(SheetEntry(_owner_of(titles, hints), date, code, f"row {number}"))
    return sheet


def _weekdays(row: TableRow) -> dict[int, DayMark]:
    marks = {k: m for k, cell in enumerate(row.cells) if (m := mark_of(cell)) and m.weekdays}
    return marks if len(marks) == 7 and not any(m.day or m.date for m in marks.values()) else {}


def _days(row: TableRow, weekdays: dict[int, DayMark]) -> dict[int, tuple[DayMark, str]]:
    days = {}
    for column in weekdays:
        if cell := row.cell(column):
            both = _DAY_AND_CODE.fullmatch(cell)
            mark = mark_of(both[1] if both else cell)
            if not mark or not (mark.day or mark.date):
                return {}
            days[column] = mark, both[2] if both else ""
    return days


def read_events(data: bytes, hints: Hints) -> RotaSheet:
    """Read one person's iCalendar file."""
    import icalendar

    sheet = RotaSheet(CALENDAR)
    try:
        calendar = icalendar.Calendar.from_ical(data)
        titles = (str(calendar.get(key, "")) for key in ("NAME", "X-WR-CALNAME"))
        owner = _owner_of([re.sub(r"\\(.)", r"\1", title) for title in titles], hints)  # unescaped
        for number, event in enumerate(calendar.walk("VEVENT"), 1):
            if str(event.get("STATUS", "")).upper() != "CANCELLED":
                place = f"event {number}"
                sheet.entries += (
                    SheetEntry(owner, *day, place) for day in _event_days(event, hints)
                )
    except InputError:
        raise
    except (ValueError, KeyError, TypeError) as error:
        raise InputError(f"The calendar is damaged ({error}). Export it again.") from error
    sheet.dates = {entry.date for entry in sheet.entries}
    return sheet


def _event_days(event: Any, hints: Hints) -> Iterator[tuple[datetime.date, str]]:
    title, start, end = " ".join(str(event.get("SUMMARY", "")).split()), event.start, event.end
    if "RRULE" in event or "RDATE" in event:
        raise InputError(
            f"The event {title!r} repeats. Give that line as the person's rotation, or export "
            "each shift as an event of its own."
        )
    if not isinstance(start, datetime.datetime):
        days = Stretch.through(start, max(start, end - ONE_DAY))
        yield from ((date, title) for date in days.dates)
        return
    if start.tzinfo:
        zone = load_zone(hints.zone) if hints.zone else start.tzinfo
        start, end = start.astimezone(zone), end.astimezone(zone)
    yield start.date(), f"{title} {start:%H:%M}-{end:%H:%M}".strip()
