"""Recognising columns by their cells, where their headers are unknown.

If a file's airports, days or periods were ignored, the wrong flights would be read.
"""

import re
from collections.abc import Callable

from flightdesk.files.cells.dates import OF_THE_EXPORT, is_date, read_date
from flightdesk.files.cells.flights import AIRLINE_CODE, split_route
from flightdesk.files.cells.numbers import as_whole
from flightdesk.files.cells.text import squashed
from flightdesk.files.cells.times import date_text
from flightdesk.files.cells.weekdays import weekday_number
from flightdesk.files.schedule.columns.content import (
    column_of,
    is_code,
    is_day,
    is_named_days,
    is_pattern,
    is_period,
    mostly,
)
from flightdesk.files.schedule.columns.meaning import meaning_of
from flightdesk.files.schedule.options import FIELDS, WEEKDAYS, ReadOptions
from flightdesk.files.schedule.reading import Findings
from flightdesk.files.tables.content import HEAD_ROWS
from flightdesk.model.airports import find_airport
from flightdesk.model.errors import InputError

_OFFSET = re.compile(r"[+-](?!00)[01]\d:?(00|30|45)|(America|Europe|Asia|Africa|Australia)/\S+")
_ENDS = ("origin", "destination")
_DESIGNATOR = re.compile(rf"({AIRLINE_CODE}) ?\d{{1,4}}[A-Z]?")
_LETTERED = re.compile(r"[A-Z]{2,3} ?\d{1,4}[A-Z]?")
# Headers of codes that are not this flight's name, or its airline's.
_OF_OTHER_THINGS = re.compile(
    r"tail|reg|craft|\ba/?c\b|typ|tipo|eq|fleet|model|matr|gate|stand|term|crew|desk|zone|class"
    r"|stat|country|next|prev|onward|bound|link|share"
)
# The days' initials from Monday, in English, German, Dutch, Portuguese and the other Latin tongues.
_WEEKS = ("1234567", "mtwtfss", "mdmdfss", "mdwdvzz", "stqqssd", "lmmjvsd", "lmxjvsd", "lmmgvsd")


def weekday_columns(headers: list[str]) -> dict[int, str]:
    """Weekdays by column, where seven headers run as M T W T F S S, Sun to Sat or Day1 to Day7."""
    names = [re.sub(r"^(day|d)(?=\d)", "", squashed(header)) for header in headers]
    initials = "".join(n[0] if 0 < len(n) < 3 or weekday_number(n.upper()) else " " for n in names)
    for week in _WEEKS:
        if (start := initials.find(week)) >= 0:
            return dict(enumerate(WEEKDAYS, start))
        if (start := initials.find(week[-1] + week[:-1])) >= 0:
            return dict(enumerate((WEEKDAYS[-1], *WEEKDAYS[:-1]), start))
    return {}


class UnnamedColumns:
    """Adds to `columns` the fields that unused columns' cells reveal, with a note for each."""

    def __init__(
        self,
        columns: dict[str, int],
        headers: list[str],
        sample: list[list[str]],
        options: ReadOptions,
        findings: Findings,
    ) -> None:
        self._columns, self._headers, self._sample = columns, headers, sample
        self._options, self._findings = options, findings

    def find_airports(self) -> None:
        if "route" in self._columns or all(map(self._is_coded, _ENDS)):
            return
        places = self._free(_is_airport)
        for field, end in (("origin", "dep"), ("destination", "arr")):
            hinted = [place for place in places if meaning_of(self._headers[place]).end == end]
            if hinted and not self._is_coded(field):
                self._take(field, hinted[0])
        missing = [field for field in _ENDS if not self._has(field)]
        free = self._free(_is_airport)
        ends = [{*self._cells(p)} for p in free + [self._columns[f] for f in _ENDS if self._has(f)]]
        # PAX and SAT are airports too, but only a flight's two ends have codes in common.
        if len(ends) == 2 and ends[0] & ends[1] - {""}:
            for field, place in zip(missing, free, strict=True):
                self._take(field, place)
        elif len(missing) == 2 and (routes := self._free(_is_route)):
            self._take("route", routes[0])

    def find_names(self) -> None:
        if not self._has("flight") and (
            names := list(filter(self._names_flights, self._free(bool)))
        ):
            self._take("flight", names[0])
        if self._has("carrier") or not self._has("flight"):
            return
        flight = self._columns["flight"]
        if not mostly(_is_number, self._cells(flight)):
            return
        for place in self._free(lambda cell: is_code(cell) and len(cell) < 4):
            meaning = meaning_of(self._headers[place])
            is_before = place == flight - 1 and mostly(lambda c: len(c) == 2, self._cells(place))
            if "carrier" in meaning.ideas or (is_before and self._may_name(place)):
                self._take("carrier", place)
                return

    def _names_flights(self, place: int) -> bool:
        """Whether the column holds flight names. Aircraft types look like them, but repeat."""
        cells, meaning = self._cells(place), meaning_of(self._headers[place])
        if not self._may_name(place):
            return False
        if {"flight", "number"} <= meaning.ideas and not meaning.is_known:
            return mostly(lambda cell: bool(_is_number(cell) or _DESIGNATOR.fullmatch(cell)), cells)
        is_varied = len({*cells}) > max(1, min(len(cells) / 2, 20))
        return is_varied and mostly(lambda cell: bool(_LETTERED.fullmatch(cell)), cells)

    def _may_name(self, place: int) -> bool:
        header = self._headers[place]
        return bool(header) and not _OF_OTHER_THINGS.search(header.lower())

    def find_calendar(self) -> None:
        if self._has("date", "month") or mostly(lambda c: bool(date_text(c)), self._departures()):
            return
        days = self._free(lambda c: is_pattern(c) or is_named_days(c))
        days = list(filter(self._may_vary, days))
        if days and not self._has("days", "monday"):
            self._take("days", days[0])
        periods = [p for p in self._free(is_period) if self._options.date or self._may_vary(p)]
        if periods and not self._has("period", "effective", "discontinued"):
            self._take("period", periods[0])
        dates = [p for p in self._free(is_day) if not OF_THE_EXPORT.search(self._headers[p])]
        if self._has("days", "monday", "effective", "discontinued", "period"):
            self._find_period(dates)
        else:
            self._find_date(dates)

    def find_offsets(self) -> None:
        for field, end in (("departure_offset", "dep"), ("arrival_offset", "arr")):
            for place in self._free(lambda cell: bool(_OFFSET.fullmatch(cell))):
                if meaning_of(self._headers[place]).end == end and not self._has(field):
                    self._take(field, place)

    def _find_period(self, dates: list[int]) -> None:
        ends = ("effective", "discontinued")
        missing = [] if self._has("period") else [end for end in ends if not self._has(end)]
        if len(dates) == len(missing):
            for field, place in zip(missing, dates, strict=True):
                self._take(field, place)
        elif dates and missing:
            self._doubt(dates[0], missing[0])

    def _find_date(self, dates: list[int]) -> None:
        """Take a column of dates as the flights' date if it has the wanted day; otherwise warn.

        Dates under an unknown header could be of anything.
        """
        several = list(filter(self._may_vary, dates))
        if not several:
            return
        cells = filter(is_date, self._cells(several[0]))
        found = {read_date(cell, order) for cell in cells for order in ("dmy", "mdy")} - {None}
        if self._options.date in found:
            self._take("date", several[0])
        else:
            self._doubt(several[0], "date")

    def _take(self, field: str, place: int) -> None:
        if field not in self._options.columns:
            self._columns[field] = place
            # Dates could be those of anything, and a wrong guess would leave flights out.
            is_date_field = field in ("date", "effective", "discontinued", "period")
            say = self._findings.doubt if is_date_field else self._findings.note
            say(
                f'Column {place + 1} "{self._headers[place]}" was read as "{FIELDS[field]}", '
                f"by its cells. If it is not, give --column {field}=."
            )

    def _doubt(self, place: int, field: str) -> None:
        if field not in self._options.columns:
            self._findings.doubt(
                f'Column {place + 1} "{self._headers[place]}" holds dates, which were not used. '
                f"If they say when the flights fly, give --column {field}={place + 1}."
            )

    def _free(self, test: Callable[[str], bool]) -> list[int]:
        taken = self._columns.values()
        places = (place for place in range(len(self._headers)) if place not in taken)
        return [place for place in places if mostly(test, self._cells(place))]

    def _may_vary(self, place: int) -> bool:
        """Whether the column's sample varies, or the file is long enough to vary further down."""
        return len({*self._cells(place)} - {""}) > 1 or 2 * len(self._sample) > HEAD_ROWS

    def _has(self, *fields: str) -> bool:
        return any(field in self._columns for field in fields)

    def _is_coded(self, field: str) -> bool:
        return field in self._columns and mostly(is_code, self._cells(self._columns[field]))

    def _departures(self) -> list[str]:
        return self._cells(self._columns["departure"]) if self._has("departure") else []

    def _cells(self, place: int) -> list[str]:
        return column_of(self._sample, place)


def _is_number(cell: str) -> bool:
    return bool(re.fullmatch(r"\d{1,4}[A-Z]?", as_whole(cell)))


def _is_airport(cell: str) -> bool:
    return bool(re.fullmatch("[A-Z]{3,4}", cell) and find_airport(cell))


def _is_route(cell: str) -> bool:
    try:
        return cell.isupper() and all(map(_is_airport, split_route(cell)))
    except InputError:
        return False
