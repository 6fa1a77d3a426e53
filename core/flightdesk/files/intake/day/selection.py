"""Which rows make the day to plan."""

import datetime
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import NoReturn

from flightdesk.files.intake.cells import dates
from flightdesk.files.intake.cells.dates import NO_YEAR
from flightdesk.files.intake.cells.notation import time_notation
from flightdesk.files.intake.cells.times import date_text
from flightdesk.files.intake.columns.content import column_of
from flightdesk.files.intake.columns.table import CellError, Row
from flightdesk.files.intake.day.calendar import (
    Conventions,
    Period,
    date_orders,
    days_of,
    is_of_other_days,
)
from flightdesk.files.intake.day.dates_held import dates_held, is_before_day_start
from flightdesk.files.intake.day.hidden_days import (
    group_by_headings,
    refuse_hidden_days,
    title_date,
)
from flightdesk.files.intake.day.scan import FOOTER, Key, Scan
from flightdesk.files.intake.fields import PERIOD_FIELDS
from flightdesk.files.intake.findings import Findings, rows_named, shortened
from flightdesk.files.intake.options import ReadOptions
from flightdesk.files.intake.tables.grid import trimmed
from flightdesk.model.errors import InputError
from flightdesk.model.schedule import MAX_FLIGHTS
from flightdesk.model.wording import listing

ONE_DAY = datetime.timedelta(1)

Days = datetime.date | Period | InputError | None


@dataclass(frozen=True)
class Day:
    rows: list[Row]
    style: Conventions
    start: datetime.date | None
    """The date from whose midnight the rows' dates count."""
    possible_dates: tuple[datetime.date, ...]
    """What the date may be where it is not certain; none where the file gives no hint."""
    is_cut_out: bool
    """Whether the file has other days too."""
    is_certain: bool
    dates: tuple[datetime.date, ...]
    """All those that the file has flights for."""


def select_day(scan: Scan, options: ReadOptions, findings: Findings) -> Day:
    group_by_headings(scan, findings)
    groups = _of_carrier(scan, options.carrier, findings)
    cells = {
        key: dict(zip(scan.key_fields, map(trimmed, key), strict=True)) for _, key in scan.groups
    }
    texts = _date_texts(scan, list(cells.values()))
    findings.has_periods = bool(set(scan.key_fields) & set(PERIOD_FIELDS))
    orders = date_orders(texts, findings.has_periods, options, findings)
    unit = scan.table.meaning("departure").unit
    notation = time_notation(scan.times, options.times, unit, findings)
    style = Conventions(notation, orders[0], options.date.year if options.date else NO_YEAR)
    days = {key: _days(cells[key], style) for key in groups}
    findings.dates = _dates(set(filter(None, days.values())))
    if not findings.dates:
        refuse_hidden_days(scan)
    periods = {found for found in days.values() if isinstance(found, Period)}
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
    unread = [key for key in groups if wanted and isinstance(days[key], InputError)]
    elsewhen = [
        key for key in unread if all(is_of_other_days(cells[key], style, d) for d in wanted)
    ]
    _pass_over_other_days(groups, elsewhen, findings)
    rows = _rows(scan, groups, days, wanted, findings)
    if day_start:
        rows = [
            row
            for row in rows
            if is_before_day_start(row, style, day_start) == (row.day == wanted[1])
        ]
    held = dates_held(_listed(scan, groups, days), style, start, day_start)
    if options.date and (findings.dates or periods) and options.date not in held:
        _refuse_date(options.date, findings)
    _report_remarks(scan, findings)
    possible = _possible_dates(scan, start, orders, options, findings)
    return Day(rows, style, start, possible, is_cut_out, possible == (start,), held)


def refuse_without_date(findings: Findings) -> NoReturn:
    findings.needs_date = True
    raise InputError(
        "The file covers more than one day. Choose the day with --date YYYY-MM-DD. "
        + _has_dates(findings)
    )


def _refuse_date(date: datetime.date, findings: Findings) -> NoReturn:
    findings.needs_date = True
    unread = f"\n{min(findings.bad_rows)}" if findings.bad_rows else ""
    raise InputError(f"The file has no flights on {date}. {_has_dates(findings)}{unread}")


def _listed(
    scan: Scan, groups: dict[Key, list[tuple[int, str]]], days: dict[Key, Days]
) -> Iterator[tuple[datetime.date | Period, Iterator[Row]]]:
    for key, packed in groups.items():
        if isinstance(found := days[key], datetime.date | Period):
            yield found, scan.rows(packed, None if isinstance(found, Period) else found)


def _pass_over_other_days(
    groups: dict[Key, list[tuple[int, str]]], keys: list[Key], findings: Findings
) -> None:
    if numbers := [number for key in keys for number, _ in groups.pop(key)]:
        findings.doubt(
            f"The dates or days of {rows_named(numbers)} cannot be read. What can be read of "
            "them is not of this day, so they were passed over."
        )


def _report_remarks(scan: Scan, findings: Findings) -> None:
    # A word or two might be the name of a flight whose times were forgotten.
    terse = [row for row in scan.remarks if len(row[1].split()) <= 2 and row[0] not in scan.footer]
    terse = [row for row in terse if not FOOTER.match(row[1])]
    for rows, say in ((terse, findings.doubt), (sorted({*scan.remarks} - {*terse}), findings.note)):
        if rows:
            numbers = rows_named([number for number, _ in rows])
            say(f'Passed over as no flight: {numbers}, "{shortened(rows[0][1])}".')


def _of_carrier(
    scan: Scan, wanted: str | None, findings: Findings
) -> dict[Key, list[tuple[int, str]]]:
    findings.carriers = sorted({airline for airline, _ in scan.groups} - {""})
    if wanted and wanted not in findings.carriers:
        known = listing(findings.carriers, 30)
        raise InputError(
            f"The file has no flights of the carrier {wanted}. "
            + (
                f"It has {known}."
                if known
                else "It names no carriers: try --column carrier=HEADER."
            )
        )
    if wanted:
        findings.note(f"Took only the flights of {wanted}.", f"carrier {wanted}")
        unknown = [n for (airline, _), rows in scan.groups.items() if not airline for n, _ in rows]
        if unknown:
            findings.doubt(f"Left out {rows_named(unknown)} with no carrier.")
    groups: dict[Key, list[tuple[int, str]]] = {}
    for (airline, key), packed in scan.groups.items():
        if not wanted or airline == wanted:
            groups.setdefault(key, []).extend(packed)
    return groups


def _date_texts(scan: Scan, keys: list[dict[str, str]]) -> set[str]:
    texts = {
        cells.get(name, "") for cells in keys for name in ("date", "effective", "discontinued")
    }
    for period in {cells.get("period", "") for cells in keys} - {""}:
        with suppress(InputError):
            texts.update(dates.parse_period(period))
    texts.update(date_text(time) for time in scan.times if not re.match(r"\d{4}-", time))
    if (place := scan.table.columns.get("arrival_date")) is not None:
        texts.update(column_of(scan.table.grid.head[scan.table.header.end :], place))
    return {text for text in texts if not re.search(r"\b(1899|190[04])\b", text)} - {""}


def _days(cells: dict[str, str], style: Conventions) -> Days:
    try:
        return days_of(cells, style)
    except InputError as error:
        return error


def _dates(days: set[datetime.date | Period | InputError]) -> list[datetime.date]:
    """Every date that the file names: those of its rows, and the ends of its periods."""
    found = {day for day in days if isinstance(day, datetime.date)}
    found.update(end for day in days if isinstance(day, Period) for end in day[:2])
    return sorted(found - {datetime.date.min, datetime.date.max})


def _rows(
    scan: Scan,
    groups: dict[Key, list[tuple[int, str]]],
    days: dict[Key, Days],
    wanted: list[datetime.date],
    findings: Findings,
) -> list[Row]:
    chosen: list[tuple[datetime.date | None, list[tuple[int, str]]]] = []
    for key, packed in groups.items():
        found = days[key]
        if found is None and len(findings.dates) > 1:
            field = scan.key_fields[0]
            found = CellError(field, "The file has several days, so write this row's date too.")
        if isinstance(found, InputError):
            for row in scan.rows(packed, None):
                findings.bad_rows.append(row.fault(found))
                if len(findings.bad_rows) > MAX_FLIGHTS:
                    raise InputError(f"Too many rows cannot be read. {min(findings.bad_rows)}")
        elif isinstance(found, Period):
            flown = [(day, packed) for day in wanted if found.includes(day)]
            chosen += flown if wanted else [(None, packed)]
        elif found is None or not wanted or found in wanted:
            chosen.append((found, packed))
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


def _has_dates(findings: Findings) -> str:
    names = [str(date).removeprefix(f"{NO_YEAR}-") for date in findings.dates]
    if not names:
        return "Its flights repeat every week."
    if findings.has_periods:
        return f"Its periods run from {names[0]} to {names[-1]}."
    if len(names) > 31:
        return f"It has {len(names)} dates, from {names[0]} to {names[-1]}."
    return f"It has {listing(names, 31)}."
