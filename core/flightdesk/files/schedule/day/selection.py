"""Which rows make the day to plan."""

import datetime
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NoReturn

from flightdesk.files.cells.dates import NO_YEAR
from flightdesk.files.cells.flights import is_undecided
from flightdesk.files.cells.text import is_blank
from flightdesk.files.schedule.columns.table import CellError, ScheduleRow
from flightdesk.files.schedule.day.calendar import (
    OperatingPeriod,
    WritingStyle,
    date_orders,
    is_of_other_days,
    is_zero_date,
)
from flightdesk.files.schedule.day.listing import (
    ListedFile,
    RowsByDay,
    refuse_hidden_days,
    title_date,
)
from flightdesk.files.schedule.day.scan import FOOTER, Packed, Scan
from flightdesk.files.schedule.options import TIMES, ReadOptions
from flightdesk.files.schedule.reading import Findings, rows_named, shortened
from flightdesk.model.errors import InputError
from flightdesk.model.schedule import MAX_FLIGHTS
from flightdesk.model.stretch import ONE_DAY
from flightdesk.model.wording import listing

_YEAR = 366

_DAYS_TO_ARRIVE = 2  # across the date line


@dataclass(frozen=True)
class SelectedRows:
    rows: list[ScheduleRow]
    style: WritingStyle
    start: datetime.date | None
    """The date from whose midnight the rows' dates count."""
    possible_dates: tuple[datetime.date, ...]
    """What the date may be where it is not certain; none where the file gives no hint."""
    is_cut_out: bool
    """Whether the file has other days too."""
    is_certain: bool
    dates: tuple[datetime.date, ...]
    """All the dates that the file has flights for."""


def select_day(file: ListedFile, options: ReadOptions, findings: Findings) -> SelectedRows:
    scan = file.scan
    orders = date_orders(file.date_texts, findings.has_periods, options, findings)
    style = WritingStyle(file.notation, orders[0], options.date.year if options.date else NO_YEAR)
    if file.lacks_month:
        style = _with_month(style, file, options.date, findings)
    by_day = file.by_day(style)
    findings.dates = list(by_day.dates)
    if not findings.dates:
        refuse_hidden_days(scan)
    periods = [days for days in by_day.listed if isinstance(days, OperatingPeriod)]
    weekly = len(periods) > 1 or bool(periods and findings.dates)
    is_cut_out = weekly or len(findings.dates) > 1
    is_long = weekly or (is_cut_out and findings.dates[-1] - findings.dates[0] > 2 * ONE_DAY)
    if is_long and not options.date:
        refuse_without_date(findings)
    start = options.date or next(iter(findings.dates), None)
    day_start = options.day_start if is_cut_out and options.date else 0
    wanted = [options.date] if options.date else []
    if options.date and day_start:
        wanted.append(options.date + ONE_DAY)
    _report_undated(scan, by_day, style, wanted, findings)
    rows = _rows(scan, by_day, wanted, findings)
    if day_start:
        rows = [
            row
            for row in rows
            if _is_before_day_start(row, style, day_start) == (row.day == wanted[1])
        ]
    held = _dates_held(_listed(scan, by_day), style, start, day_start)
    if options.date and (findings.dates or periods) and options.date not in held:
        _refuse_date(options.date, findings)
    _report_remarks(scan, findings)
    if unscheduled := [row.number for row in rows if row.number in scan.unscheduled]:
        findings.doubt(
            f"There are no scheduled times in {rows_named(unscheduled)}, so the actual or "
            "estimated ones were used."
        )
    possible = _possible_dates(scan, start, orders, options, findings)
    return SelectedRows(rows, style, start, possible, is_cut_out, possible == (start,), held)


def _with_month(
    style: WritingStyle, file: ListedFile, date: datetime.date | None, findings: Findings
) -> WritingStyle:
    lack = f"The column {file.scan.table.label('day')} gives the day, but no month"
    if date:
        findings.doubt(f"{lack}. The file was taken to be of {date:%Y-%m}.")
        return replace(style, month=date.month)
    if len({key[0].strip() for _, key in file.scan.groups}) > 1:
        findings.needs_date = True
        raise InputError(f"{lack}. Choose the day with --date YYYY-MM-DD.")
    return style


def refuse_without_date(findings: Findings) -> NoReturn:
    findings.needs_date = True
    raise InputError(
        "The file covers more than one day. Choose the day with --date YYYY-MM-DD. "
        + _has_dates(findings)
    )


def _has_dates(findings: Findings) -> str:
    names = [str(date).removeprefix(f"{NO_YEAR}-") for date in findings.dates]
    if not names:
        return "Its flights repeat every week."
    if findings.has_periods:
        return f"Its periods run from {names[0]} to {names[-1]}."
    if len(names) > 31:
        return f"It has {len(names)} dates, from {names[0]} to {names[-1]}."
    return f"It has {listing(names, 31)}."


def _report_undated(
    scan: Scan,
    by_day: RowsByDay,
    style: WritingStyle,
    wanted: list[datetime.date],
    findings: Findings,
) -> None:
    """Report rows whose day is missing or unreadable. Each blocks only the days it may be on."""
    elsewhen: list[int] = []
    undecided: list[int] = []
    for row, error, is_ruled_out in _undated(scan, by_day, style, wanted):
        if is_ruled_out or _arrives_far_from(row, style, wanted):
            elsewhen.append(row.number)
        elif by_day.listed and _has_no_day_yet(row, error):
            undecided.append(row.number)
        else:
            findings.bad_rows.append(row.fault(error))
            if len(findings.bad_rows) > MAX_FLIGHTS:
                raise InputError(f"Too many rows cannot be read. {min(findings.bad_rows)}")
    if elsewhen:
        findings.doubt(
            f"The dates or days of {rows_named(elsewhen)} cannot be read. What can be read of "
            "them is not of this day, so they were passed over."
        )
    if undecided:
        findings.doubt(
            f"Left out {rows_named(undecided)} with no date yet. Write in the date of any that "
            "flies on this day."
        )


def _undated(
    scan: Scan, by_day: RowsByDay, style: WritingStyle, wanted: list[datetime.date]
) -> Iterator[tuple[ScheduleRow, InputError, bool]]:
    """Each undated row, its fault, and whether its other calendar cells rule the wanted days
    out."""
    for cells, error, packed in by_day.unread:
        is_ruled_out = bool(wanted) and all(is_of_other_days(cells, style, day) for day in wanted)
        for row in scan.rows(packed, None):
            yield row, error, is_ruled_out
    if len(by_day.dates) > 1:
        advice = "The file has several days, so write this row's date too."
        for row in scan.rows(by_day.listed.get(None, []), None):
            yield row, CellError(scan.key_fields[0], advice), False


def _arrives_far_from(row: ScheduleRow, style: WritingStyle, wanted: list[datetime.date]) -> bool:
    with suppress(InputError):
        written = row["arrival_date"]
        date = style.date(written) if written else style.stamp(row["arrival"]).date
        if wanted and date and not is_zero_date(date):
            return all(abs((date - day).days) > _DAYS_TO_ARRIVE for day in wanted)
    return False


def _has_no_day_yet(row: ScheduleRow, error: InputError) -> bool:
    """Whether its date is TBA. A period with an undecided end does fly, so that stays a fault."""
    field = error.field if isinstance(error, CellError) else ""
    if field == "departure":
        return is_undecided(row[field]) or all(is_blank(row[name]) for name in TIMES)
    return field != "discontinued" and is_undecided(row[field])


def _rows(
    scan: Scan, by_day: RowsByDay, wanted: list[datetime.date], findings: Findings
) -> list[ScheduleRow]:
    chosen: list[tuple[datetime.date | None, Packed]] = []
    for days, packed in by_day.listed.items():
        if isinstance(days, OperatingPeriod):
            flown = [(day, packed) for day in wanted if days.includes(day)]
            chosen += flown if wanted else [(None, packed)]
        elif (not wanted or days in wanted) if days else len(by_day.dates) <= 1:
            chosen.append((days, packed))
    total = sum(len(packed) for _, packed in chosen)
    if total > MAX_FLIGHTS * max(len(wanted), 1):
        if not wanted and len(findings.dates) > 1:
            refuse_without_date(findings)
        raise InputError(
            f"A plan holds at most {MAX_FLIGHTS:,} flights, and this day has {total:,}. "
            "Choose one airline with --carrier, or split the file."
        )
    rows = [row for day, packed in chosen for row in scan.rows(packed, day)]
    return sorted(rows, key=lambda row: row.number)


def _is_before_day_start(row: ScheduleRow, style: WritingStyle, day_start: int) -> bool:
    """Whether a row belongs to the day before the one that it is listed under."""
    try:
        stamp = style.stamp(row["departure"])
    except InputError:
        return False  # it is reported on its own day
    is_later = stamp.date and row.day and (stamp.date - row.day).days == 1
    return stamp.minute < day_start and not is_later and row["departure_day"].strip("+0") == ""


def _dates_held(
    listed: Iterable[tuple[datetime.date | OperatingPeriod, Iterable[ScheduleRow]]],
    style: WritingStyle,
    around: datetime.date | None,
    day_start: int,
) -> tuple[datetime.date, ...]:
    """The dates for which the file has flights. `listed` has the rows of each date or period.

    A period may have no end, so it counts only within a year of `around`.
    """
    days_back: dict[datetime.date | OperatingPeriod, set[int]] = defaultdict(set)
    for days, rows in listed:
        days_back[days] |= _days_back(rows, style, day_start) if day_start else {0}
    held: set[int] = set()
    for days, backs in days_back.items():
        if not isinstance(days, OperatingPeriod):
            ordinals = {days.toordinal()} if days.year != NO_YEAR else set()
        elif around:
            ordinals = days.ordinals(around.toordinal() - _YEAR, around.toordinal() + _YEAR)
        else:
            continue
        for back in backs:
            held |= {ordinal - back for ordinal in ordinals} if back else ordinals
    return tuple(map(datetime.date.fromordinal, sorted(held)))


def _days_back(rows: Iterable[ScheduleRow], style: WritingStyle, day_start: int) -> set[int]:
    found: set[int] = set()
    for row in rows:
        found.add(_is_before_day_start(row, style, day_start))
        if len(found) == 2:
            break
    return found


def _listed(
    scan: Scan, by_day: RowsByDay
) -> Iterator[tuple[datetime.date | OperatingPeriod, Iterator[ScheduleRow]]]:
    for days, packed in by_day.listed.items():
        if days:
            yield days, scan.rows(packed, None if isinstance(days, OperatingPeriod) else days)


def _refuse_date(date: datetime.date, findings: Findings) -> NoReturn:
    findings.needs_date = True
    unread = f"\n{min(findings.bad_rows)}" if findings.bad_rows else ""
    raise InputError(f"The file has no flights on {date}. {_has_dates(findings)}{unread}")


def _report_remarks(scan: Scan, findings: Findings) -> None:
    # A word or two might be the name of a flight whose times were forgotten.
    terse = [row for row in scan.remarks if len(row[1].split()) <= 2 and row[0] not in scan.footer]
    terse = [row for row in terse if not FOOTER.match(row[1])]
    for rows, say in ((terse, findings.doubt), (sorted({*scan.remarks} - {*terse}), findings.note)):
        if rows:
            numbers = rows_named([number for number, _ in rows])
            say(f'Passed over as no flight: {numbers}, "{shortened(rows[0][1])}".')


def _possible_dates(
    scan: Scan,
    start: datetime.date | None,
    orders: tuple[str, ...],
    options: ReadOptions,
    findings: Findings,
) -> tuple[datetime.date, ...]:
    if options.date:
        in_title = () if findings.dates or findings.has_periods else title_date(scan)
        if in_title and options.date not in in_title:
            findings.doubt(f"The file's title dates it {in_title[0]}, not {options.date}.")
        return (options.date,)
    if start is None:
        return title_date(scan)
    if start.year == NO_YEAR:
        findings.note("The dates have no year, so the plan has no date; --date gives it one.")
        return ()
    if len(orders) == 1:
        return (start,)
    other = start.replace(month=start.day, day=start.month)
    findings.doubt(f"The date could be {start} or {other}, so the plan has none. Give --date.")
    return start, other
