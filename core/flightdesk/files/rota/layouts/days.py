"""The days that head a rota's columns or rows: dates, days of the month, or weekdays."""

from __future__ import annotations

import datetime
import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from flightdesk.files.cells.dates import (
    NO_YEAR,
    OF_THE_EXPORT,
    date_order,
    month_number,
    parse_date,
    read_date,
)
from flightdesk.files.cells.text import narrow
from flightdesk.files.cells.weekdays import weekday_number
from flightdesk.files.rota.sheet import Hints, UnknownDates
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import ONE_DAY

_INITIALS = {"M": {0}, "T": {1, 3}, "W": {2}, "F": {4}, "S": {5, 6}, "D": {1, 3}}
_DATE_WITHIN = re.compile(
    r"\d{4}-\d\d-\d\d|\d\d?[./-]\d\d?[./-]\d{4}|\d\d?(?:st|nd|rd|th|\.)? ?[^\W\d]{3,10}\.?,? ?\d{4}"
    r"|[^\W\d]{3,10}\.? \d\d?(?:st|nd|rd|th)?,? \d{4}"
)
_LONGEST_STEP = 7  # days from one column to the next: some sheets leave the weekends out


class DayMark(NamedTuple):
    """What a day's header cells say: a date, a day of the month, or the possible weekdays."""

    text: str
    date: str = ""
    """A date as it is written, perhaps without its year."""
    day: int = 0
    weekdays: frozenset[int] = frozenset()

    def joined(self, other: DayMark) -> DayMark:
        return DayMark(
            f"{self.text} {other.text}",
            self.date or other.date,
            self.day or other.day,
            self.weekdays or other.weekdays,
        )

    def allows(self, date: datetime.date) -> bool:
        return self.day in (0, date.day) and (not self.weekdays or date.weekday() in self.weekdays)


@lru_cache(maxsize=4096)
def mark_of(cell: str) -> DayMark | None:
    text = " ".join(narrow(cell).split())
    if not text or len(text) > 40:
        return None
    if match := re.fullmatch(r"(?i)(\d\d?)(?:st|nd|rd|th|[.,]0*)?", text):
        return DayMark(text, day=int(match[1])) if 1 <= int(match[1]) <= 31 else None
    if weekdays := _weekdays(text):
        return DayMark(text, weekdays=weekdays)
    words = re.findall(r"[^\W\d]+", text)
    named = (_weekdays(word) for word in words if len(word) > 1 and not month_number(word))
    weekdays = next(filter(None, named), frozenset())
    is_date = any(read_date(text, order) for order in ("dmy", "mdy"))
    if is_date and not re.search(r"\d:\d", re.sub(r"0?0:00(:00)?|12:00(:00)? AM", "", text)):
        return DayMark(text, text, weekdays=weekdays)
    match = re.fullmatch(
        r"(?i)[^\W\d]+[., ]*(\d\d?)(?:st|nd|rd|th|\.)?|(\d\d?)[., ]*[^\W\d]+", text
    )
    if match and weekdays:
        return DayMark(text, day=int(match[1] or match[2]), weekdays=weekdays)
    return None


def _weekdays(word: str) -> frozenset[int]:
    word = word.upper().rstrip(".")
    if word in _INITIALS:
        return frozenset(_INITIALS[word])
    number = weekday_number(word) if word.isalpha() else 0
    return frozenset({number - 1} if number else ())


def are_days(marks: Sequence[DayMark]) -> bool:
    """Whether the marks follow each other as days do. Codes such as M and S, or totals, do not."""
    # 2/3 may also mean 2 of 3 staffed
    if all(re.fullmatch(r"\d\d?/\d\d?", mark.text) for mark in marks):
        return any(_are_close(marks, order) for order in ("dmy", "mdy"))
    steps = [_follows(a, b) for a, b in pairwise(marks) if a != b]
    is_terse = all(len(mark.text) < 3 for mark in marks)
    return len(steps) >= (4 if is_terse else 1) and sum(steps) >= 0.75 * len(steps)


def _are_close(marks: Sequence[DayMark], order: str) -> bool:
    dates = [date for mark in marks if (date := read_date(mark.text, order))]
    steps = [(b - a).days % 366 for a, b in pairwise(dates) if a != b]
    return len(steps) > 1 and all(step <= _LONGEST_STEP for step in steps)


def _follows(first: DayMark, second: DayMark) -> bool:
    if first.date and second.date:
        return True
    if first.day and second.day:
        return second.day == first.day + 1 or (first.day >= 28 and second.day == 1)
    return any((day + 1) % 7 in second.weekdays for day in first.weekdays) or bool(
        (first.date and second.day) or (first.day and second.date)
    )


class DateFinder:
    """Gives the days of one sheet their dates, block after block."""

    def __init__(self, hints: Hints, marks: Sequence[DayMark], remarks: list[str]) -> None:
        self._given, self._remarks = hints.first, remarks
        self._last: datetime.date | None = None
        self._year: int | None = None
        self._months: list[int] = []
        self._written = [mark.date for mark in marks if mark.date]
        self._order = date_order([_with_year(text) for text in self._written])

    def dates(self, marks: Sequence[DayMark], titles: Sequence[str]) -> list[datetime.date | None]:
        """The date of each mark in a block. None for a day that the month lacks, as 31 in April."""
        titles = [title for title in titles if not OF_THE_EXPORT.search(title)]
        years = [int(y) for y in re.findall(r"(?<![\d:])(?:19|20)\d\d(?![\d:])", " ".join(titles))]
        self._year = years[0] if years else self._year
        self._months = months = _months_in(" ".join(titles))
        if len(years) == 1 and months and months[0] > months[-1]:  # December to January 2026
            text = " ".join(titles)
            self._year = years[0] - (len(_months_in(text.partition(str(years[0]))[0])) > 1)
        found: list[datetime.date | None] = []
        for mark in marks:
            if mark.date:
                date: datetime.date | None = self._date_written(mark)
            else:
                date = self._next(mark) if found else self._first(marks, titles)
            if date and not mark.allows(date):
                raise InputError(f"The day {mark.text!r} would be {date}, which is a {date:%A}.")
            self._last = date or self._last
            found.append(date)
        return found

    def _date_written(self, mark: DayMark) -> datetime.date:
        orders = [self._order] if self._order else ["dmy", "mdy"]
        readings = set()
        for order in orders:
            if date := read_date(mark.date, order):
                readings.add(self._completed(date) if date.year == NO_YEAR else date)
        if len(readings) > 1:
            readings = {date for date in readings if mark.allows(date)} or readings
        if len(readings) > 1 and self._given in readings:
            self._order = next(o for o in orders if self._reads_as_given(mark, o))
            return self._date_written(mark)
        if len(readings) > 1:
            raise UnknownDates(f"The date {mark.text!r} may be {min(readings)} or {max(readings)}.")
        if not readings:
            raise InputError(
                f"{mark.text!r} is not a date like the others. Write it as 2024-05-06."
            )
        return readings.pop()

    def _reads_as_given(self, mark: DayMark, order: str) -> bool:
        assert self._given
        return parse_date(mark.date, order, self._given.year) == self._given

    def _completed(self, date: datetime.date) -> datetime.date:
        # January's page may start in December
        if self._last is None and self._year and self._months:
            years, near = (
                [self._year - 1, self._year],
                datetime.date(self._year, self._months[0], 15),
            )
        elif self._last is None and self._year:
            years, near = [self._year], datetime.date(self._year, 1, 1)
        elif known := self._last or self._given:
            years, near = [known.year - 1, known.year, known.year + 1], known
        else:
            raise UnknownDates("Its dates have no year.")
        dates = (read_date(f"{year}-{date.month}-{date.day}", "dmy") for year in years)
        if not (found := min(filter(None, dates), key=lambda d: abs(d - near), default=None)):
            raise InputError(f"There is no {date.day} {date:%B} in {near.year}.")
        return found

    def _next(self, mark: DayMark) -> datetime.date | None:
        assert self._last
        ahead = (self._last + days * ONE_DAY for days in range(1, _LONGEST_STEP + 1))
        by_number = DayMark(mark.text, day=mark.day) if mark.day else mark
        return next((date for date in ahead if by_number.allows(date)), None)

    def _first(self, marks: Sequence[DayMark], titles: Sequence[str]) -> datetime.date:
        mark = marks[0]
        if date := next(filter(None, self._by_titles(marks, titles)), None):
            return date
        if self._last and (date := self._next(mark)):
            return date
        if self._last or self._given is None:
            raise UnknownDates(f"It does not say which date {mark.text!r} is.")
        given = self._given
        before = (given - days * ONE_DAY for days in range(31 if mark.day else 1))
        date = next((d for d in before if mark.day in (0, d.day)), None)
        if date is None or not mark.allows(date):
            raise UnknownDates(f"It begins with {mark.text!r}, and {given} is a {given:%A}.")
        self._remarks.append(f"It does not say its dates, so {mark.text!r} was taken as {date}.")
        return date

    def _by_titles(
        self, marks: Sequence[DayMark], titles: Sequence[str]
    ) -> Iterator[datetime.date | None]:
        mark, text = marks[0], " ".join(titles)
        is_end = bool(re.search(r"(?i)\bending\b|\bw/e\b", text))
        for written in _DATE_WITHIN.findall(text):
            readings = {date for o in ("dmy", "mdy") if (date := read_date(written, o))}
            readings = {date - is_end * (len(marks) - 1) * ONE_DAY for date in readings}
            if len(fitting := [date for date in readings if mark.allows(date)]) == 1:
                yield fitting[0]
        if not (mark.day and (months := self._months)):
            return
        first = self._completed(datetime.date(NO_YEAR, months[0], 1))
        numbers = [each.day for each in marks]
        # A month's page may open with the last days of the month before.
        if len(set(months)) == 1 and 1 in numbers[1:7] and len(numbers) > 27:
            first = (first - ONE_DAY).replace(day=1)
        yield read_date(f"{first.year}-{first.month}-{mark.day}", "dmy")


def _months_in(title: str) -> list[int]:
    months = [m for word in re.findall(r"[^\W\d]{3,}", title) if (m := month_number(word))]
    if numeric := re.search(r"\b\d{4}-(\d\d)\b(?![-/])|(?<![\d./])(\d\d?)[./]\d{4}\b", title):
        months.append(int(numeric[1] or numeric[2]))
    return [month for month in months if 1 <= month <= 12]


def _with_year(text: str) -> str:
    """Add a stand-in year, so that `date_order` can tell 3/10 from 10/3."""
    if match := re.search(r"(?<![\d/.-])(\d\d?)[/.](\d\d?)\.?(?![\d/.])", text):
        return f"{match[1]}/{match[2]}/{NO_YEAR}"
    return text
