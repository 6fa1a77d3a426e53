"""Each row's times as they are written, counted from midnight of the plan's day."""

import datetime
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from flightdesk.files.cells.dates import SPREADSHEET_EPOCH, is_date
from flightdesk.files.cells.flights import diversion_in, diverted_airport, split_route
from flightdesk.files.cells.text import plain
from flightdesk.files.cells.times import (
    TimeStamp,
    date_text,
    is_date_alone,
    parse_days_later,
    parse_duration,
)
from flightdesk.files.schedule.clock.marks import (
    LOCAL,
    Clock,
    count_minutes,
    parse_clock,
    parse_minutes_ahead,
)
from flightdesk.files.schedule.columns.meaning import meaning_of
from flightdesk.files.schedule.columns.table import CellError, ScheduleRow, require_shape
from flightdesk.files.schedule.day.calendar import is_zero_date
from flightdesk.files.schedule.day.notation import duration_notation
from flightdesk.files.schedule.day.selection import SelectedRows
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.schedule.reading import Findings, rows_named
from flightdesk.model.airports import find_airport, likely_minutes
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import ONE_DAY

_END_OF_DAY = re.compile(r"24[:.]?00(:00)?")


@dataclass(slots=True)
class LegTime:
    minute: int
    day_given: bool
    """Whether the file gives the time's day. If not, that follows from the departure."""
    in_cell: Clock
    """The clock that the cell itself names."""
    in_row: Clock = None
    """The clock that another column of the row names."""
    clock: Clock = None
    """The clock that it was found to be on."""
    weekday: int = 0
    is_falsely_utc: bool = False
    """Whether the file marks it UTC though it is local."""


@dataclass(slots=True)
class WrittenLeg:
    row: ScheduleRow
    origin: str
    destination: str
    departure: LegTime
    arrival: LegTime | None
    duration: int | None
    planning_end: LegTime | None
    diverted_to: str = ""
    """The diversion's airport, or "". The scheduled arrival is still `destination`'s."""

    @property
    def may_lack_arrival(self) -> bool:
        """Whether the arrival is 00:00, which some systems write when they do not know it."""
        return bool(
            self.arrival and self.arrival.minute % DAY == 0 and "24" not in self.row["arrival"][:2]
        )

    def ends(self) -> Iterator[tuple[str, LegTime, str]]:
        """Each written time's field and moment, and its airport."""
        yield "departure", self.departure, self.origin
        if self.arrival:
            yield "arrival", self.arrival, self.destination


def read_legs(day: SelectedRows, options: ReadOptions, findings: Findings) -> list[WrittenLeg]:
    if not day.rows:
        return []
    reader = _LegReader(day, options, findings)
    legs = []
    for row in day.rows:
        with row.checked(findings):
            require_shape(row)
            legs.append(reader.leg(row))
    if diverted := [leg.row.number for leg in legs if leg.diverted_to]:
        findings.note(
            f"In {rows_named(diverted)}, the flight was diverted, and has the new airport as its "
            "destination."
        )
    if any(row["departure_day"].strip("+0") for row in day.rows) and reader.adds_departure_days:
        column = day.rows[0].table.label("departure_day")
        findings.note(f"Legs leave as many days after their flight's day as {column} says.")
    if reader.moves_early_flights or reader.cuts_at_day_start:
        findings.note(f"The day runs from {format_time(options.day_start)} on the file's clock.")
    elif options.day_start:
        findings.note("The file gives each flight's day itself, so --day-start has no effect.")
    return legs


class _LegReader:
    def __init__(self, day: SelectedRows, options: ReadOptions, findings: Findings) -> None:
        self._day, self._options = day, options
        table = day.rows[0].table
        self._durations = _durations(day.rows, options, findings)
        times = {row[name] for row in day.rows for name in ("departure", "arrival")}
        self._dated = any(map(date_text, times))
        self._zero = _zero_date(times, day) if self._dated else SPREADSHEET_EPOCH
        clock_columns = ("time_mode", "departure_offset", "arrival_offset")
        self._read_offset: Callable[[str], Clock] = parse_clock
        offsets = {row[name] for name in clock_columns if name in table.columns for row in day.rows}
        if table.meaning("departure_offset").unit == "minutes" or count_minutes(offsets):
            self._read_offset = parse_minutes_ahead
        self._has_clock_columns = any(name in table.columns for name in clock_columns)
        is_converted = table.is_own and table.meaning("departure").clock == "utc"
        self.moves_early_flights = bool(options.day_start) and not (day.is_cut_out or is_converted)
        self.cuts_at_day_start = bool(options.day_start and day.is_cut_out and options.date)
        is_read = not table.is_own and "diverted_to" not in options.columns
        self._diversion_remarks = _remarks_on_diversions(day.rows) if is_read else []
        self._has_diversions = "diverted_to" in table.columns or bool(self._diversion_remarks)
        # A departure's own date has the days counted in already.
        self.adds_departure_days = not self._dated and table.meaning("date").end != "dep"

    def leg(self, row: ScheduleRow) -> WrittenLeg:
        days = row.read("departure_day", parse_days_later) if row["departure_day"] else 0
        departure = self._moment(row, "departure", row.day)
        shift, day_start = 0, self._options.day_start
        if days and self.adds_departure_days and not departure.day_given:
            shift = days * DAY
        elif self.moves_early_flights and 0 <= departure.minute < day_start:
            shift = DAY
        arrival = self._arrival(row, departure) if "arrival" in row.table.columns else None
        planning_end = self._moment(row, "planning_end", row.day) if row["planning_end"] else None
        for moment in filter(None, (departure, arrival, planning_end)):
            moment.minute += shift
        if (
            arrival
            and days
            and shift
            and (row["arrival_date"] or not row["arrival_day"])
            and arrival.day_given
        ):
            arrival.minute -= shift  # its own date, or its +1, counts from the flight's day
        if self._has_clock_columns:
            departure.in_row = self._clock_in_row(row, "departure_offset")
            if arrival:
                arrival.in_row = self._clock_in_row(row, "arrival_offset")
        origin, destination = row["origin"], row["destination"]
        if row["route"]:
            origin, destination = row.read("route", split_route)
        duration = self._duration(row, required=arrival is None)
        leg = WrittenLeg(row, origin, destination, departure, arrival, duration, planning_end)
        if self._has_diversions:
            leg.diverted_to = self._diversion(row, destination)
        return leg

    def _diversion(self, row: ScheduleRow, destination: str) -> str:
        remarks = (diversion_in(row.cells[place]) for place in self._diversion_remarks)
        airport = diverted_airport(row["diverted_to"]) or next(filter(None, remarks), "")
        is_planned = (find_airport(airport) or airport) == (
            find_airport(destination) or destination
        )
        return "" if is_planned else airport

    def _arrival(self, row: ScheduleRow, departure: LegTime) -> LegTime | None:
        if not row["arrival"] and row["duration"] and self._durations:
            return None
        if row["arrival_date"]:
            date = row.read("arrival_date", self._day.style.date)
            if self._day.start is None:
                raise CellError("arrival_date", "Give the departure's date too, or --date.")
            return replace(self._moment(row, "arrival", date), day_given=True)
        arrival = self._moment(row, "arrival", row.day)
        if arrival.weekday and departure.weekday and not arrival.day_given:
            days = (arrival.weekday - departure.weekday + 1) % 7 - 1
            return replace(arrival, minute=arrival.minute + days * DAY, day_given=True)
        if "arrival_day" in row.table.columns and _END_OF_DAY.fullmatch(row["arrival"]):
            # SSIM counts 2400 to the day that it ends, and others to the next. Either way it is
            # the first midnight after the departure.
            return replace(arrival, day_given=False)
        if row["arrival_day"] and not arrival.day_given:
            days = row.read("arrival_day", parse_days_later)
            if row.table.meaning("day").end == "dep" and "month" not in row.table.columns:
                days -= row.read("day", parse_days_later)  # both count from the same first day
            elif days > 0 and row["departure_day"]:
                days = max(days - row.read("departure_day", parse_days_later), 0)
            listed = self._minutes_to(row.day)
            leaves = listed if departure.minute - listed == DAY else departure.minute // DAY * DAY
            # Many systems write 0 whatever the day, so an arrival that cannot be then is inferred.
            return replace(
                arrival, minute=arrival.minute % DAY + leaves + days * DAY, day_given=bool(days)
            )
        return arrival

    def _moment(self, row: ScheduleRow, field: str, date: datetime.date | None) -> LegTime:
        stamp = row.read(field, self._stamp)
        if stamp.date and date and abs((stamp.date - date).days) > 300:
            stamp = self._in_nearest_year(row, field, date)
        minute, day_given = stamp.minute, stamp.day_given
        if stamp.date and is_zero_date(stamp.date):
            days = max((stamp.date - self._zero).days, 0)
            minute, day_given = minute + days * DAY, day_given or days > 0
        elif stamp.date:
            if self._day.start is None:
                raise CellError(field, "Give the departure a date too, or take this one away.")
            days_apart = abs((stamp.date - date).days) if date and not row.table.is_own else 0
            if days_apart > (1 if field == "departure" else 7):
                raise CellError(field, f"The row is listed under {date}. Correct one date.")
            date, day_given = stamp.date, True
        clock = stamp.letters or (LOCAL if stamp.local else stamp.offset)
        return LegTime(minute + self._minutes_to(date), day_given, clock, weekday=stamp.weekday)

    def _in_nearest_year(self, row: ScheduleRow, field: str, date: datetime.date) -> TimeStamp:
        """Parse a time such as "01:10 1 Jan" in the year nearest `date`, if it gives no year."""
        stamps = [row.read(field, self._stamp)]
        for year in range(date.year - 1, date.year + 2):
            with suppress(InputError):
                stamps.append(replace(self._day.style, year=year).stamp(row[field]))
        return min(stamps, key=lambda stamp: abs((stamp.date or date) - date))

    def _stamp(self, text: str) -> TimeStamp:
        style = self._day.style
        if len(text) >= 8 and (
            is_date_alone(plain(text)) or (text.isdecimal() and len(text) == 8 and is_date(text))
        ):
            if not self._dated:
                raise InputError("This is a date with no time. Write one such as 2024-05-06 06:05.")
            return TimeStamp(0, style.date(text))  # spreadsheets leave midnight out
        try:
            return style.stamp(text)
        except InputError as error:
            if style.notation == "hhmm" and re.fullmatch(r"[1-9]\d{0,3}", text):
                raise InputError(f"{error} If times count minutes, give --times minutes.") from None
            raise

    def _minutes_to(self, date: datetime.date | None) -> int:
        return (date - self._day.start).days * DAY if date and self._day.start else 0

    def _duration(self, row: ScheduleRow, required: bool) -> int | None:
        if not self._durations:
            return None
        try:
            return row.read("duration", lambda text: parse_duration(text, self._durations))
        except InputError:
            if required:
                raise
            return None

    def _clock_in_row(self, row: ScheduleRow, field: str) -> Clock:
        """The clock that the row's offset column, or else its time mode, gives.

        In UTC mode the offset is ignored, because it then describes the airport and not the time.
        """
        mode = row.read("time_mode", parse_clock)
        return mode if mode == 0 or not row[field] else row.read(field, self._read_offset)


def _remarks_on_diversions(rows: list[ScheduleRow]) -> list[int]:
    """The places of the columns of status or remarks that name a diversion's airport."""
    return [
        place
        for place, meaning in enumerate(map(meaning_of, rows[0].table.header.names))
        if meaning.ideas & {"status", "remarks"}
        and any(map(diversion_in, {row.cells[place] for row in rows}))
    ]


def _durations(rows: list[ScheduleRow], options: ReadOptions, findings: Findings) -> str:
    """The notation of the duration column; "" where there is none to use."""
    table = rows[0].table
    if "duration" not in table.columns:
        return ""
    cells = Counter(row["duration"] for row in rows)
    is_needed = "arrival" not in table.columns or not all(row["arrival"] for row in rows)
    unit = table.meaning("duration").unit
    ends = ((row["duration"], row["origin"], row["destination"]) for row in rows[:200])
    likely = {
        cell: likely_minutes(origin, destination)
        for cell, start, end in ends
        if (origin := find_airport(start)) and (destination := find_airport(end))
    }
    try:
        return duration_notation(
            cells, options.durations, unit, likely, findings if is_needed else Findings()
        )
    except InputError:
        if is_needed:
            raise
        return ""


def _zero_date(times: set[str], day: SelectedRows) -> datetime.date:
    """The dummy date, such as 1899-12-30, that stands for the plan's own day.

    If some times have no date, those are the plan's day, and a later dummy date is the next day.
    """
    found = set()
    for text in times:
        with suppress(InputError):
            found.add(day.style.stamp(text).date)
    zero = min((date for date in found if date and is_zero_date(date)), default=SPREADSHEET_EPOCH)
    return zero - ONE_DAY if None in found and zero > SPREADSHEET_EPOCH else zero
