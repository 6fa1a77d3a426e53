"""Lengths of time: a block time, and the days between departure and arrival."""

import re
from functools import lru_cache

from flightdesk.files.intake.cells.numbers import parse_mark, plain
from flightdesk.files.intake.cells.times import NUMBER, minutes_of, parse_stamp
from flightdesk.model.errors import InputError

_WITH_UNITS = re.compile(
    r"(?:PT)?(?:(\d{1,3}(?:[.,]\d+)?) ?(?:H|HRS?|HOURS?|STD)\.?,? ?)?"
    r"(?:(\d{1,4}) ?(?:M|MN|MINS?|MINUTES?|')\.?)?(?: ?0+S)?",
    re.ASCII,
)
_ADVICE = "This is not a duration. Write one such as 2:25, 2h 25m or 145 for minutes."


@lru_cache(maxsize=4096)
def parse_duration(text: str, notation: str) -> int:
    """In minutes. `notation` says what a bare number means."""
    text = re.sub(r"^(\d\d?)\+(\d\d)$", r"\1:\2", plain(text))  # flight plans write 2+25
    try:
        if NUMBER.fullmatch(text):
            minutes = minutes_of(text.replace(",", "."), notation)
        elif match := _WITH_UNITS.fullmatch(text):
            minutes = round(float((match[1] or "0").replace(",", ".")) * 60) + int(match[2] or 0)
        else:
            stamp = parse_stamp(text)
            minutes = 0 if stamp.date and stamp.date.year > 1904 else stamp.minute
    except InputError:
        raise InputError(_ADVICE) from None
    if minutes <= 0:
        raise InputError(_ADVICE)
    return minutes


def parse_days_later(text: str) -> int:
    """+1, 0 or -1; also a mark that means the next day, or P or A for the previous one."""
    if plain(text) in ("P", "A"):
        return -1
    if match := re.fullmatch(r"\(?([+-]?[0-3])(?:[.,]0+)? ?(?:D|DAYS?)?\)?", plain(text)):
        return int(match[1])
    try:
        return int(parse_mark(text))
    except InputError:
        raise InputError("Write the days after the departure's day: 0, +1 or -1.") from None


def parse_delay(text: str) -> int:
    """Minutes late, from 45, -5.0, +0:45 or 1h 5m."""
    sign, length = (-1 if plain(text).startswith("-") else 1), plain(text).lstrip("+- ")
    is_zero = re.fullmatch(r"0[0:.,]* ?(M|MINS?)?", length)
    return 0 if is_zero else sign * parse_duration(length, "minutes")
