"""A file's rows, listed under their dates or periods. It is made once and serves every date."""

import datetime
import re
from bisect import bisect
from collections import defaultdict
from contextlib import suppress
from typing import NamedTuple

from flightdesk.files.cells import dates
from flightdesk.files.cells.dates import NO_YEAR, OF_THE_EXPORT, read_date
from flightdesk.files.cells.text import plain, without_accents
from flightdesk.files.cells.times import date_text
from flightdesk.files.cells.weekdays import weekday_number
from flightdesk.files.schedule.columns.content import column_of, is_day_of_month
from flightdesk.files.schedule.day.calendar import OperatingPeriod, WritingStyle, days_of
from flightdesk.files.schedule.day.notation import time_notation
from flightdesk.files.schedule.day.scan import FOOTER, Key, Packed, Scan
from flightdesk.files.schedule.options import PERIOD_FIELDS, ReadOptions
from flightdesk.files.schedule.reading import Findings, rows_named, shortened
from flightdesk.files.tables.content import trimmed
from flightdesk.model.errors import InputError
from flightdesk.model.wording import count, listing

_DATE = re.compile(
    r"(?<![\w./-])(?=(\d{4}[-/.年]\d\d?[-/.月]\d\d?|\d\d? de [^\W\d]{4,10}(?: de \d{4})?"
    r"|\d\d?[./-]\d\d?[./-]\d{2,4}"
    r"|\d\d?(?:\.|st|nd|rd|th)?[ -]?[^\W\d]{3,9}(?:[ -]?\d{4}|-?\d\d)?\b"
    r"|[^\W\d]{3,9} \d\d?\b(?:, \d{4})?))"
)
_NUMBERED_DAY = re.compile(r"\bday \d+\b", re.IGNORECASE)


class Unread(NamedTuple):
    """Rows whose calendar cells cannot be read."""

    cells: dict[str, str]
    error: InputError
    rows: Packed


class RowsByDay(NamedTuple):
    listed: dict[datetime.date | OperatingPeriod | None, Packed]
    """The rows by their date or period. The key None has the rows that give no day."""
    unread: list[Unread]
    dates: list[datetime.date]
    """Every date that the file names: those of its rows, and the ends of its periods."""


class ListedFile:
    def __init__(self, scan: Scan, options: ReadOptions, findings: Findings) -> None:
        _group_by_headings(scan, findings)
        self.scan = scan
        self._groups = _of_carrier(scan, options.carrier, findings)
        self._cells = {
            key: dict(zip(scan.key_fields, map(trimmed, key), strict=True))
            for _, key in scan.groups
        }
        self.date_texts = _date_texts(scan, list(self._cells.values()))
        findings.has_periods = bool(set(scan.key_fields) & set(PERIOD_FIELDS))
        unit = scan.table.meaning("departure").unit
        self.notation = time_notation(scan.times, options.times, unit, findings)
        self.lacks_month = _lacks_month(scan, list(self._cells.values()))
        if scan.name_headings:
            findings.note(
                f"Flights take their names from {count(scan.name_headings, 'heading row')}."
            )
        self._by_style: dict[WritingStyle, RowsByDay] = {}

    def by_day(self, style: WritingStyle) -> RowsByDay:
        """The rows by day, cached for each style.

        The style can vary, because the date that is asked for may supply the year or settle 05/06.
        """
        if style not in self._by_style:
            self._by_style[style] = self._sorted(style)
        return self._by_style[style]

    def _sorted(self, style: WritingStyle) -> RowsByDay:
        listed: dict[datetime.date | OperatingPeriod | None, Packed] = defaultdict(list)
        unread = []
        for key, packed in self._groups.items():
            try:
                days = days_of(self._cells[key], style)
            except InputError as error:
                unread.append(Unread(self._cells[key], error, packed))
            else:
                listed[days] += packed
        named = {days for days in listed if isinstance(days, datetime.date)}
        named.update(
            end for days in listed if isinstance(days, OperatingPeriod) for end in days[:2]
        )
        open_ends = {datetime.date.min, datetime.date.max}
        return RowsByDay(dict(listed), unread, sorted(named - open_ends))


def _group_by_headings(scan: Scan, findings: Findings) -> None:
    """Where rows such as "Monday 6 May" head the days, list each flight under the one above it."""
    between = _headings_between(scan) if scan.key_fields == ["departure"] else []
    if not between or any(map(date_text, scan.times)):
        return
    headings = [row for row in scan.above if _names_a_day(row[1])][-1:] + between
    if len(headings) == len(between) or any(FOOTER.match(text) for _, text in between):
        return
    for field, days_in in (("date", _dates_in), ("days", _weekdays_in)):
        days = [days_in(text) for _, text in headings]
        if all(len(found) == 1 for found in days):
            _regroup(scan, field, [number for number, _ in headings], [found[0] for found in days])
            scan.remarks = [row for row in scan.remarks if row not in headings]
            findings.note(f"Flights take their days from {count(len(days), 'heading row')}.")
            return


def _headings_between(scan: Scan) -> list[tuple[int, str]]:
    return [row for row in scan.remarks if scan.first < row[0] < scan.last and _names_a_day(row[1])]


def _names_a_day(text: str) -> bool:
    return bool(_dates_in(text) or _weekdays_in(text) or _NUMBERED_DAY.search(text))


def _dates_in(text: str) -> list[str]:
    if OF_THE_EXPORT.search(text):
        return []
    found = _DATE.findall(text[:300])
    return [text for text in found if read_date(text, "dmy") or read_date(text, "mdy")]


def _weekdays_in(text: str) -> list[str]:
    """The weekday names in the text. Short forms do not count: SAT and MAR are airports too."""
    words = re.findall("[A-ZА-Я]{5,}", without_accents(plain(text[:300])))
    return [] if OF_THE_EXPORT.search(text) else list(filter(weekday_number, words))


def _regroup(scan: Scan, field: str, starts: list[int], days: list[str]) -> None:
    groups, scan.groups, scan.key_fields = scan.groups, defaultdict(list), [field]
    for (airline, _), packed in groups.items():
        scan.groups[airline, (days[0],)] += []  # another carrier than the wanted one has no rows
        for row in packed:
            scan.groups[airline, (days[bisect(starts, row[0]) - 1],)].append(row)


def _of_carrier(scan: Scan, wanted: str | None, findings: Findings) -> dict[Key, Packed]:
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
    groups: dict[Key, Packed] = {}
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


def _lacks_month(scan: Scan, keys: list[dict[str, str]]) -> bool:
    """Whether rows are dated by the day of the month alone. Under "Day", 1 to 7 may be weekdays."""
    if scan.key_fields != ["day", "departure"] or any(map(date_text, scan.times)):
        return False
    days = {
        float(cells["day"].replace(",", ".")) for cells in keys if is_day_of_month(cells["day"])
    }
    is_said = bool(scan.table.meaning("day").ideas & {"date", "month"})
    return bool(days) and (is_said or (len(days) > 1 and max(days) > 7))


def title_date(scan: Scan) -> tuple[datetime.date, ...]:
    """The possible readings of the one date in the titles; none if they have no or several
    dates."""
    texts = {text for _, title in scan.above for text in _dates_in(title)}
    if len(texts) != 1:
        return ()
    text = texts.pop()
    found = {read_date(text, order) for order in (("dmy",) if "." in text else ("dmy", "mdy"))}
    return tuple(sorted(date for date in found if date and date.year != NO_YEAR))


def refuse_hidden_days(scan: Scan) -> None:
    """Refuse a file without dates that seems to hold several days, rather than read them as one."""
    table = scan.table
    if headings := _headings_between(scan):
        number, text = headings[0]
        raise InputError(
            f'Row {number}, "{shortened(text)}", seems to start another day. '
            "Give each flight its date in a column, or keep one day in the file."
        )
    if "day" in scan.key_fields and len({key[0].strip() for _, key in scan.groups}) > 1:
        raise InputError(
            f"The column {table.label('day')} holds several days, but no month. Write whole dates "
            f"in it; or give --column days={table.columns['day'] + 1} if 1 is Monday, or "
            "--column day= to read all rows as one day."
        )
