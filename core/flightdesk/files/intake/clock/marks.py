"""What a file says outright about its clock."""

import re
from functools import lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from flightdesk.files.intake.cells.numbers import plain
from flightdesk.files.intake.cells.times import parse_offset
from flightdesk.model.errors import InputError

LOCAL = "local"

Clock = int | ZoneInfo | str | None
"""Minutes ahead of UTC, a time zone, LOCAL for the airport's own zone, or None where unsaid."""


@lru_cache(maxsize=1024)
def parse_clock(text: str) -> Clock:
    word = plain(text)
    if not word:
        return None
    if word in ("L", "LT", "LOC", "LOCAL", "LOCAL TIME"):
        return LOCAL
    if re.fullmatch(r"[A-Za-z]{2,12}(/[\w+-]{2,30}){1,2}", text, re.ASCII):
        try:
            return ZoneInfo(text)
        except (ZoneInfoNotFoundError, ValueError, OSError):
            raise InputError("There is no such time zone. Write one like Europe/Paris.") from None
    return 0 if word == "U" else parse_offset(text)


def count_minutes(offsets: set[str]) -> bool:
    """-300 is three hours, unless it stands beside an offset that can only be minutes, as -420."""
    numbers = [int(text) for text in offsets if re.fullmatch(r"[+-]?[1-9]\d\d?", text, re.ASCII)]
    return any(number % 60 == 0 and abs(number) % 100 for number in numbers)


def parse_minutes_ahead(text: str) -> Clock:
    is_minutes = re.fullmatch(r"[+-]?\d{1,3}", text, re.ASCII) and int(text) % 15 == 0
    return int(text) if is_minutes else parse_clock(text)


def clock_in_words(lines: list[str]) -> Clock:
    """From a title or footer such as "All times UTC"."""
    found: set[Clock] = set()
    for line in lines:
        for clock, names in ((0, r"(UTC|GMT|ZULU|Z)(?! ?[+-] ?\d)"), (LOCAL, "(LOCAL|LT|LOKAL)")):
            pattern = rf"(TIMES?|ZEITEN|MODE|ZONE)\W+((ARE|IN|SHOWN|GIVEN|AS)\W+)*{names}\b"
            pattern += rf"|\b{names} TIMES\b|(?<!\d )\({names}( TIME)?\)|\bIN {names}\b"
            if re.search(pattern, plain(line[:300])):
                found.add(clock)
    return found.pop() if len(found) == 1 else None
