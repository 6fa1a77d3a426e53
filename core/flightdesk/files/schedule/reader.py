"""Reading one day of a schedule: the stages, in order."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from flightdesk.files.schedule.clock.conversion import ConvertedLeg, put_on_one_clock
from flightdesk.files.schedule.clock.decision import decide_clock
from flightdesk.files.schedule.clock.estimates import expected_times
from flightdesk.files.schedule.clock.lengths import check_lengths, overlong
from flightdesk.files.schedule.columns.table import find_table
from flightdesk.files.schedule.day.left_out import flown_rows, warn_of_unused
from flightdesk.files.schedule.day.listing import ListedFile
from flightdesk.files.schedule.day.scan import scan_table
from flightdesk.files.schedule.day.selection import SelectedRows, refuse_without_date, select_day
from flightdesk.files.schedule.day.times import read_legs
from flightdesk.files.schedule.flights import FlightEntry, make_flights
from flightdesk.files.schedule.formats.opening import open_grid
from flightdesk.files.schedule.formats.text import text_grid
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.schedule.reading import Findings, ScheduleReading, rows_named
from flightdesk.files.schedule.repeats import each_flight_once
from flightdesk.files.tables.content import Grid, OnShareRead
from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.schedule import Schedule
from flightdesk.model.wording import count

LONGEST_DAY = 36 * 60  # departures on several dates count as one day if they lie within this span
LONGEST_PLAN = 2 * DAY  # one date's departures around the world can take nearly this long
_BAD_ROWS_SHOWN = 20
_DEFAULTS = ReadOptions()


def read_schedule(
    path: Path | str,
    options: ReadOptions = _DEFAULTS,
    on_progress: Callable[[float], None] | None = None,
) -> ScheduleReading:
    """Read one day of a schedule. `on_progress` gets the share done, and may raise to give up."""
    findings = Findings()
    return read_grid(open_grid(Path(path), options, findings), options, findings, on_progress)


def read_text(text: str, options: ReadOptions = _DEFAULTS) -> ScheduleReading:
    """Read cells that were pasted."""
    findings = Findings()
    grid = text_grid(text.encode(errors="replace"), "utf-8", findings)
    return read_grid(grid, options, findings, None)


def read_grid(
    grid: Grid, options: ReadOptions, findings: Findings, on_progress: OnShareRead | None
) -> ScheduleReading:
    """Read one day of a grid. `findings` keeps what was learned, even if the file is refused."""
    return read_day(scan_grid(grid, options, findings, on_progress), options, findings)


def scan_grid(
    grid: Grid, options: ReadOptions, findings: Findings, on_progress: OnShareRead | None
) -> ListedFile:
    """Make the slow pass over the whole file. Its result serves for any of the file's dates."""
    table = find_table(grid, options, findings)
    scan = scan_table(table, options.carrier or "", on_progress or (lambda _: None))
    return ListedFile(scan, options, findings)


def read_day(file: ListedFile, options: ReadOptions, findings: Findings) -> ScheduleReading:
    """Read one day of a scanned file.

    `options` must be those of the scan, apart from the date. `findings` is a copy of the scan's.
    """
    scan, table = file.scan, file.scan.table
    day = select_day(file, options, findings)
    is_dated = bool(findings.dates) and not findings.has_periods
    warn_of_unused(day.rows, is_dated, options, findings)
    day = replace(day, rows=flown_rows(day.rows, options, findings))
    entries, utc = [], False
    retyped: list[str] = []
    expected: list[tuple[int, int] | None] = []
    if legs := read_legs(day, options, findings):
        utc = decide_clock(legs, day, [text for _, text in scan.remarks], options, findings)
        timed, converter = put_on_one_clock(legs, day, utc, options, findings)
        if timed:
            before = len(findings.doubts)
            check_lengths(timed, utc, options.clock == "as-written", findings)
            if table.is_own and overlong(timed):
                retyped = findings.doubts[before:]
            _check_span(timed, day, options, findings)
            entries = each_flight_once(make_flights(timed, options, findings), findings)
        if entries and options.estimates:
            expected = expected_times([entry.timed for entry in entries], day, converter, findings)
    if table.is_own:
        findings.doubts[:] = retyped  # the others were settled when its flights were first read
    _settle_bad_rows(len(entries), options, findings)
    reading = _reading(entries, day, utc, findings)
    reading = replace(reading, options=options, expected=tuple(expected or [None] * len(entries)))
    return _in_utc(reading, options.schedule_zone) if options.schedule_zone else reading


def _check_span(
    timed: list[ConvertedLeg], day: SelectedRows, options: ReadOptions, findings: Findings
) -> None:
    departures = [each.departure for each in timed]
    span = max(departures) - min(departures)
    if options.date or not day.is_cut_out:
        _check_single_day(timed, span, findings)
        return
    if span > LONGEST_DAY:
        refuse_without_date(findings)
    findings.note(
        f"The departures on {count(len(findings.dates), 'date')} lie within {LONGEST_DAY // 60} "
        "hours, so they make one day; --date takes a single date.",
        f"{count(len(findings.dates), 'date')} as one day",
    )


def _check_single_day(timed: list[ConvertedLeg], span: int, findings: Findings) -> None:
    by_time = sorted(timed, key=lambda each: each.leg.departure.minute)
    first, last = by_time[0].leg, by_time[-1].leg
    hours = (span := min(span, last.departure.minute - first.departure.minute)) // 60
    if span <= LONGEST_PLAN:
        return
    spread = (
        f"The departures span {hours} hours, from row {first.row.number} to row {last.row.number}"
    )
    table = first.row.table
    # A saved plan always opens, and so do the later legs of flights that began on the day.
    if not table.is_own and "departure_day" not in table.columns:
        raise InputError(
            f"{spread}. A plan is one day, with departures within {LONGEST_PLAN // 60} hours. "
            "Correct the times, or give each row its date and choose one with --date."
        )
    findings.doubt(f"{spread}, but are planned as one day.")


def _settle_bad_rows(good: int, options: ReadOptions, findings: Findings) -> None:
    bad = findings.bad_rows
    bad.sort()
    if bad and not (options.skip_bad_rows and good):
        lines = [f"{count(len(bad), 'row')} cannot be read:", *map(str, bad[:_BAD_ROWS_SHOWN])]
        if len(bad) > _BAD_ROWS_SHOWN:
            lines.append(f"… and {len(bad) - _BAD_ROWS_SHOWN:,} more.")
        if good:
            lines.append(f"Correct the file, or read the other {good:,} with --skip-bad-rows.")
        raise InputError("\n".join(lines))
    if not good:
        raise InputError("The file has no flights.")
    if bad:
        findings.doubt(
            f"Left out {rows_named([row.number for row in bad])} that could not be read.",
            f"{count(len(bad), 'bad row')} left out",
        )
        findings.notes += map(str, bad[:_BAD_ROWS_SHOWN])


def _reading(
    entries: list[FlightEntry], day: SelectedRows, utc: bool, findings: Findings
) -> ScheduleReading:
    date = day.start if day.is_certain else None
    schedule = Schedule(tuple(entry.flight for entry in entries), date, utc, tuple(findings.notes))
    flights = count(len(entries), "flight") + (f" on {date}" if date else "")
    return ScheduleReading(
        schedule,
        tuple(entry.desk for entry in entries),
        frozenset(place for place, entry in enumerate(entries) if entry.pinned and entry.desk),
        " · ".join([flights, *findings.headlines]),
        tuple(findings.doubts),
        dates=day.dates,
        headers=tuple(findings.headers),
    )


def _in_utc(reading: ScheduleReading, zone: str) -> ScheduleReading:
    """Convert a reading whose times are all on one zone's wall clock to UTC.

    In UTC, lengths and rest are right even on the nights when the clocks change.
    """
    schedule = reading.schedule
    if schedule.utc:
        raise InputError(f"The file marks its times as UTC, so they are not in {zone}.")
    if schedule.date is None:
        raise InputError(f"Times in {zone} need their date, for summer time: give --date.")
    clock = OfficeClock(zone, schedule.date)

    def moved(first: int, later: int) -> tuple[int, int]:
        return clock.to_plan(first), max(clock.to_plan(later), clock.to_plan(first) + 1)

    def converted(flight: Flight) -> Flight:
        departure, arrival = moved(flight.departure, flight.arrival)
        end = flight.planning_end
        end = None if end is None else max(clock.to_plan(end), departure)
        return replace(flight, departure=departure, arrival=arrival, planning_end=end)

    notes = (*schedule.notes, f"The times are on the clock of {zone}, and were put on UTC.")
    return replace(
        reading,
        schedule=replace(
            schedule, flights=tuple(map(converted, schedule.flights)), utc=True, notes=notes
        ),
        expected=tuple(times and moved(*times) for times in reading.expected),
    )
