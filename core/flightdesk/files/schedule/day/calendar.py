"""On which days a row flies: by its date, or by its period and days of operation."""

import datetime
import re
from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from flightdesk.files.cells import dates
from flightdesk.files.cells.numbers import parse_mark, parse_number
from flightdesk.files.cells.times import TimeStamp, date_text, parse_stamp
from flightdesk.files.cells.weekdays import EVERY_DAY, parse_weekdays
from flightdesk.files.schedule.columns.table import CellError
from flightdesk.files.schedule.options import PERIOD_FIELDS, WEEKDAYS, ReadOptions
from flightdesk.files.schedule.reading import Findings
from flightdesk.model.errors import InputError

T = TypeVar("T")

# The cells of a period that may be at fault, so that the others can be read without them.
_SUSPECTS = (
    ("days", "week_rate", *WEEKDAYS),
    ("period", "effective", "discontinued"),
    ("effective",),
    ("discontinued",),
)
_MISSING = {"", "NA", "N/A", "NULL", "NAN", "NAT"}


class OperatingPeriod(NamedTuple):
    first: datetime.date
    last: datetime.date
    weekdays: frozenset[int]
    week_rate: int = 1

    def includes(self, day: datetime.date) -> bool:
        is_within = self.first <= day <= self.last
        if self.last < self.first:  # a winter season, written without its years
            is_within = not self.last < day < self.first
        if not is_within or day.isoweekday() not in self.weekdays:
            return False
        return (day - self.first).days // 7 % self.week_rate == 0

    def ordinals(self, earliest: int, latest: int) -> set[int]:
        """The period's days from `earliest` to `latest`. All are `date.toordinal` numbers."""
        first, last = self.first.toordinal(), self.last.toordinal()
        spans = [(first, last)] if first <= last else [(first - 365, last), (first, last + 365)]
        step, found = 7 * self.week_rate, set[int]()
        for start, end in spans:
            start = max(start, earliest)
            for weekday in self.weekdays:
                flown = first + (weekday - self.first.isoweekday()) % 7
                found.update(range(start + (flown - start) % step, min(end, latest) + 1, step))
        return found


@dataclass(frozen=True)
class WritingStyle:
    """How this file writes its dates and times."""

    notation: str
    order: str
    year: int
    month: int = 0
    """The month of a file that gives only the days of the month."""

    def date(self, text: str) -> datetime.date:
        return dates.parse_date(text, self.order, self.year)

    def stamp(self, text: str) -> TimeStamp:
        return parse_stamp(text, self.notation, self.order, self.year)


def is_zero_date(date: datetime.date) -> bool:
    """Whether the date is a calendar's day zero, which programs put before a time with no date."""
    return date.year <= 1904 or date in (datetime.date(1970, 1, 1), datetime.date(1970, 1, 2))


def days_of(
    cells: Mapping[str, str], style: WritingStyle
) -> datetime.date | OperatingPeriod | None:
    """The row's date or period, from its calendar cells by field. None where they give no day."""

    def read(field: str, parse: Callable[[str], T]) -> T:
        try:
            return parse(cells.get(field, ""))
        except InputError as error:
            raise CellError(field, str(error)) from None

    if "date" in cells:
        return None if cells["date"].upper() in _MISSING else read("date", style.date)
    if "month" in cells or style.month:
        year = read("year", _whole) if "year" in cells else style.year
        month = style.month or dates.month_number(cells["month"]) or read("month", _whole)
        year += 2000 * (year < 100)
        return read("day", lambda day: style.date(f"{year}-{month}-{_whole(day)}"))
    departure = cells.get("departure", "")
    try:
        stamp = style.stamp(departure)
        date, weekday = stamp.date, stamp.weekday
    except InputError:  # reported with the row's other times, if its day is wanted
        written = (date_text(departure), departure, re.split(r"(?<=\d)T| (?=\S*$)", departure)[0])
        date = next(filter(None, (dates.read_date(text, style.order) for text in written)), None)
        weekday = 0
    if date and not is_zero_date(date):
        return date
    if not weekday and not cells.keys() & set(PERIOD_FIELDS):
        return None

    def end(text: str, open_end: datetime.date) -> datetime.date:
        return open_end if dates.is_open_end(text) else style.date(text)

    if "period" in cells:
        texts: tuple[str, ...] = read("period", dates.parse_period)
        first = read("period", lambda _: style.date(texts[0]))
        last = read("period", lambda _: end(texts[1], datetime.date.max))
    else:
        texts = (cells.get("effective", ""),)
        first = read("effective", lambda text: end(text, datetime.date.min))
        last = read("discontinued", lambda text: end(text, datetime.date.max))
    if last < first and not any(map(_lacks_year, texts)):
        raise CellError(
            "period" if "period" in cells else "discontinued",
            f"The period ends before it starts, on {first}. Correct one of its dates.",
        )
    weekdays = frozenset({weekday}) if weekday else EVERY_DAY
    if "days" in cells:
        weekdays = read("days", parse_weekdays)
    if "monday" in cells:
        weekdays = frozenset(day for day in EVERY_DAY if read(WEEKDAYS[day - 1], _flies))
    return OperatingPeriod(
        first, last, weekdays, read("week_rate", lambda text: _whole(text or "1") or 1)
    )


def is_of_other_days(cells: Mapping[str, str], style: WritingStyle, day: datetime.date) -> bool:
    """Whether the readable calendar cells of a faulty row show that it does not fly on `day`."""
    for left_out in _SUSPECTS:
        with suppress(InputError):
            found = days_of({k: v for k, v in cells.items() if k not in left_out}, style)
            if isinstance(found, OperatingPeriod) and not found.includes(day):
                is_one_end = left_out in (("effective",), ("discontinued",))
                return not (is_one_end and _lies_between_the_ends(cells, style, day))
    with suppress(InputError):  # 31 April is no day, but it is not in March
        earlier = {k: re.sub(r"(?<!\d)(29|3[01])(?!\d)", "28", v) for k, v in cells.items()}
        found = days_of(earlier, style)
        return isinstance(found, datetime.date) and abs((found - day).days) > 4
    return False


def _lies_between_the_ends(
    cells: Mapping[str, str], style: WritingStyle, day: datetime.date
) -> bool:
    """Whether the day is in the period if its two dates were swapped."""
    with suppress(InputError):
        return (
            style.date(cells.get("discontinued", ""))
            <= day
            <= style.date(cells.get("effective", ""))
        )
    return False


def date_orders(
    texts: Collection[str], has_periods: bool, options: ReadOptions, findings: Findings
) -> tuple[str, ...]:
    """The file's possible date orders: "dmy", "mdy", or both if a lone date could be either."""
    if options.date_order != "auto":
        return (options.date_order,)
    readings = {
        order: [dates.read_date(text, order) for text in texts if dates.order_matters(text)]
        for order in ("dmy", "mdy")
    }
    if readings["dmy"] == readings["mdy"]:
        return ("dmy",)
    example = min(text for text in texts if dates.order_matters(text))
    valid = {order: [date for date in found if date] for order, found in readings.items()}
    if len(valid["dmy"]) != len(valid["mdy"]):
        return (max(valid, key=lambda order: len(valid[order])),)
    if "." in example:
        return ("dmy",)
    spans = {order: (max(found) - min(found)).days for order, found in valid.items()}
    near, far = sorted(spans, key=spans.__getitem__)
    if not has_periods and not spans[far]:
        likely = ("mdy", "dmy") if example.upper().endswith(("AM", "PM")) else ("dmy", "mdy")
        return tuple(order for order in valid if options.date == valid[order][0]) or likely
    if has_periods or spans[near] > 11 or None in readings[near]:
        raise InputError(
            f"In a date such as {example}, the day or the month could come first. "
            "Give --date-order dmy or --date-order mdy."
        )
    findings.note(
        f"{example} was read as {dates.read_date(example, near)}, which makes the file's days "
        "follow each other; --date-order changes that."
    )
    return (near,)


def _lacks_year(text: str) -> bool:
    return any(
        date.year == dates.NO_YEAR
        for order in ("dmy", "mdy")
        if (date := dates.read_date(text, order))
    )


def _whole(text: str) -> int:
    number = parse_number(text)
    if not number.is_integer() or number < 0:
        raise InputError("Write a whole number.")
    return int(number)


def _flies(text: str) -> bool:
    """Whether a cell in a weekday's column says yes: by a mark, or the day's number or initial."""
    is_day = len(text) == 1 and text.upper() in "234567MTWS"
    return is_day or parse_mark(text)
