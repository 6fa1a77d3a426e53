"""What a file says outright about its clock."""

import re
from functools import lru_cache
from zoneinfo import ZoneInfo

from flightdesk.files.intake.cells.numbers import plain
from flightdesk.files.intake.cells.times import parse_offset
from flightdesk.files.intake.cells.zone_letters import SHARED
from flightdesk.model.errors import InputError
from flightdesk.model.timezones import load_zone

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


def count_minutes(offsets: set[str]) -> bool:
    """-300 is three hours, unless it stands beside an offset that can only be minutes, as -420."""
    numbers = [int(text) for text in offsets if re.fullmatch(r"[+-]?[1-9]\d\d?", text, re.ASCII)]
    return any(number % 60 == 0 and abs(number) % 100 for number in numbers)


def parse_minutes_ahead(text: str) -> Clock:
    is_minutes = re.fullmatch(r"[+-]?\d{1,3}", text, re.ASCII) and int(text) % 15 == 0
    return int(text) if is_minutes else parse_clock(text)
