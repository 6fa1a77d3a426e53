"""What a column's first cells look like, for headers that could mean several things."""

import re
from collections.abc import Callable, Mapping
from functools import partial

from flightdesk.files.cells.dates import is_date, parse_period
from flightdesk.files.cells.flights import split_route
from flightdesk.files.cells.numbers import as_whole
from flightdesk.files.cells.text import can_parse, plain
from flightdesk.files.cells.times import NUMBER, is_date_alone, parse_days_later, parse_stamp
from flightdesk.files.cells.weekdays import parse_weekdays
from flightdesk.files.schedule.clock.marks import parse_clock

PAIR_OF_TIMES = re.compile(
    r"(\d[\d:.h]{2,7}[ a-z]{0,4}?) ?(?:[-–—/>→]+|to) ?(\d[\d:.h]{2}.*)", re.IGNORECASE
)

_SAMPLE = 30


def is_time(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell)) or can_parse(parse_stamp, cell)


def is_clock_time(cell: str) -> bool:
    """Whether the cell is a time, and not a one- or two-digit number such as an hour or a delay."""
    return is_time(cell) and (":" in cell or len(cell) > 2)


def is_pair_of_times(cell: str) -> bool:
    match = PAIR_OF_TIMES.fullmatch(cell)
    return bool(match and is_time(match[1]) and is_time(match[2]))


def is_pattern(cell: str) -> bool:
    """Whether the cell can only be days of operation, as 1.3.5.. and 1234567 can."""
    return (
        len(cell) == 7 and not re.fullmatch(r"[01.YNX-]+", cell) and can_parse(parse_weekdays, cell)
    )


def is_code(cell: str) -> bool:
    return bool(re.fullmatch(r"[A-Z][A-Z\d]{1,3}|\d[A-Z]", cell))


def is_period(cell: str) -> bool:
    return not is_date(cell) and not is_pair_of_times(cell) and can_parse(parse_period, cell)


def is_weekdays(cell: str) -> bool:
    return can_parse(parse_weekdays, cell)


def is_named_days(cell: str) -> bool:
    """Whether the cell gives days of operation in words, such as Mon-Fri or Daily."""
    return bool(re.search(r"[^\W\d]{3}|[^\W\d]{2}\W+[^\W\d]{2}", cell)) and is_weekdays(cell)


def _is_day_change(cell: str) -> bool:
    """Whether the cell is a day offset such as +1 or 0. A bare 1 or 2 could be a day instead."""
    return cell[0] in "0+-" and can_parse(parse_days_later, cell)


def _is_whole(cell: str) -> bool:
    return as_whole(cell).isdecimal()


def is_day_of_month(cell: str) -> bool:
    return bool(re.fullmatch(r"0?[1-9]|[12]\d|3[01]", as_whole(cell)))


def _is_place(cell: str) -> bool:
    return cell[0].isalpha() and not is_time(cell) and not is_date(cell)


def is_day(cell: str) -> bool:
    if NUMBER.fullmatch(cell):
        return len(as_whole(cell)) == 8 and cell.startswith("20") and is_date(cell)
    return is_date_alone(plain(cell)) or (not is_time(cell) and is_date(cell))


_DAY_READINGS = (("date", is_date), ("day", _is_whole), ("days", is_weekdays))
# A header stands for the first of its fields whose test most of the cells pass. Those not listed
# are taken at their word, so that a wrong cell is reported and not passed over.
_READINGS: dict[str, tuple[tuple[str, Callable[[str], bool]], ...]] = {
    "departure?": (("origin", _is_place), ("date", is_day), ("departure", bool)),
    "arrival?": (("destination", _is_place), ("arrival_date", is_day), ("arrival", bool)),
    "from?": (("effective", is_day), ("departure", is_time), ("origin", _is_place)),
    "to?": (("discontinued", is_day), ("arrival", is_time), ("destination", _is_place)),
    "day?": _DAY_READINGS,
    "departure_day?": (("departure_day", _is_day_change), *_DAY_READINGS),
    "departure_day": (("departure_day", partial(can_parse, parse_days_later)),),
    "time?": (("departure", is_pair_of_times), ("time?", is_time)),
    "route": (("route", partial(can_parse, split_route)),),
    "period": (("period", partial(can_parse, parse_period)),),
    "effective": (("effective", is_date), ("period", partial(can_parse, parse_period))),
    "time_mode": (("time_mode", partial(can_parse, parse_clock)),),
    "off?": (("time_mode", lambda cell: not cell[0].isdecimal() and can_parse(parse_clock, cell)),),
    "arrival_day": (
        ("arrival_date", is_date),
        ("arrival_day", partial(can_parse, parse_days_later)),
    ),
}


def field_by_content(name: str, cells: list[str]) -> str:
    """The field that a header known as `name` stands for above these cells; "" for none."""
    if name == "date" and mostly(is_day_of_month, cells):
        return "day"
    if name not in _READINGS:
        return name
    if not any(cells):
        return (
            name.rstrip("?")
            if name in ("departure?", "arrival?", "arrival_day", "departure_day")
            else ""
        )
    return next((field for field, test in _READINGS[name] if mostly(test, cells)), "")


def mostly(test: Callable[[str], bool], cells: list[str]) -> bool:
    filled = [cell for cell in cells if cell][:_SAMPLE]
    return bool(filled) and 2 * sum(map(test, filled)) >= len(filled)


def column_of(sample: list[list[str]], place: int) -> list[str]:
    return [row[place] for row in sample if place < len(row)]


def suggest_columns(sample: list[list[str]], taken: Mapping[str, int]) -> dict[str, int]:
    """Guess the columns of fields not yet `taken` from the cells alone, for the user to confirm."""
    free = [p for p in range(max(map(len, sample), default=0)) if p not in taken.values()]

    def places(test: Callable[[str], bool]) -> list[int]:
        return [place for place in free if mostly(test, column_of(sample, place))]

    times = places(lambda cell: ":" in cell and is_time(cell))
    airports = places(lambda cell: is_code(cell) and cell.isalpha() and len(cell) > 2)
    dates = places(is_day)
    others = [place for place in places(bool) if place not in times + airports + dates]
    guesses = {
        ("flight",): others,
        ("origin", "destination"): airports,
        ("departure", "arrival"): times,
        ("date",): dates,
    }
    return {
        name: place
        for names, found in guesses.items()
        for name, place in zip([name for name in names if name not in taken], found, strict=False)
    }
