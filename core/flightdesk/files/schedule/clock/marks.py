"""What a file says outright about its clock, and how far a time zone is from UTC."""

import datetime
import re
from functools import lru_cache
from zoneinfo import ZoneInfo

from flightdesk.files.cells.text import plain
from flightdesk.files.cells.times import SHARED, parse_offset
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import load_zone

_MINUTE = datetime.timedelta(minutes=1)
NOON = 720

LOCAL = "local"

Clock = int | ZoneInfo | str | None
"""Minutes ahead of UTC, a time zone, LOCAL for the airport's own zone, zone letters that have yet
to be read with the airport, or None where unsaid."""


@lru_cache(maxsize=1024)
def parse_clock(text: str) -> Clock:
    word = plain(text)
    if not word:
        return None
    if word in ("L", "LT", "LOC", "LOCAL", "LOCAL TIME"):
        return LOCAL
    if word in SHARED:
        return word
    if re.fullmatch(r"[A-Za-z]{2,12}(/[\w+-]{2,30}){1,2}", text, re.ASCII):
        try:
            return load_zone(text)
        except InputError:
            raise InputError("There is no such time zone. Write one like Europe/Paris.") from None
    return 0 if word == "U" else parse_offset(text)


@lru_cache(maxsize=65536)
def offset_at(zone: ZoneInfo, date: datetime.date, minute: int, fold: int = 0) -> int:
    """Minutes ahead of UTC at a local time. In the hour that a change of the clocks skips or
    repeats, fold 0 gives the offset before the change and fold 1 the offset after it."""
    local = datetime.datetime.combine(date, datetime.time()) + minute * _MINUTE
    return (zone.utcoffset(local.replace(fold=fold)) or 0 * _MINUTE) // _MINUTE


def both_seasons(near: datetime.date | None = None) -> tuple[datetime.date, ...]:
    """A day in January and one in July: of that date's year, or else the next to come. Zones
    change their rules, and an undated schedule is yet to be flown."""
    if near:
        return datetime.date(near.year, 1, 15), datetime.date(near.year, 7, 15)
    today = datetime.date.today()
    return tuple(day.replace(year=day.year + (day < today)) for day in both_seasons(today))


def count_minutes(offsets: set[str]) -> bool:
    """Whether these UTC offsets are written as minutes.

    -300 is three hours, unless it stands beside an offset that can only be minutes, such as -420.
    """
    numbers = [int(text) for text in offsets if re.fullmatch(r"[+-]?[1-9]\d\d?", text, re.ASCII)]
    return any(number % 60 == 0 and abs(number) % 100 for number in numbers)


def parse_minutes_ahead(text: str) -> Clock:
    is_minutes = re.fullmatch(r"[+-]?\d{1,3}", text, re.ASCII) and int(text) % 15 == 0
    return int(text) if is_minutes else parse_clock(text)
