"""Times of day, zone letters and lengths of time, as cells write them."""

import datetime
import re
from functools import lru_cache
from typing import NamedTuple

from flightdesk.files.cells.dates import SERIAL_DAYS, SPREADSHEET_EPOCH, is_date, parse_date
from flightdesk.files.cells.numbers import parse_mark
from flightdesk.files.cells.text import plain
from flightdesk.files.cells.weekdays import weekday_number
from flightdesk.model.clock import DAY, HORIZON
from flightdesk.model.errors import InputError

_BY_HOURS = {
    -10: "HST",
    -9: "AKST",
    -8: "PST AKDT",
    -7: "MST PDT",
    -6: "MDT",
    -5: "EST CDT COT PET",
    -4: "EDT CLT",
    -3.5: "NST",
    -3: "ADT BRT ART CLST",
    -2.5: "NDT",
    0: "Z UTC GMT ZULU UT WET",
    1: "WEST CET MEZ WAT",
    2: "CEST MESZ EET SAST CAT",
    3: "EEST MSK EAT TRT IDT",
    4: "GST",
    5: "PKT",
    5.75: "NPT",
    7: "ICT WIB",
    8: "SGT HKT PHT MYT AWST WITA",
    9: "JST KST",
    9.5: "ACST",
    10: "AEST",
    10.5: "ACDT",
    11: "AEDT",
    12: "NZST",
    13: "NZDT",
}
OFFSETS = {name: round(hours * 60) for hours, names in _BY_HOURS.items() for name in names.split()}
"""Minutes ahead of UTC, by zone letters. Letters in SHARED have their most common meaning."""

LOCAL_MARKS = ("L", "LT", "LCL", "LOC", "LOCAL")

SHARED = (
    *("PST", "MST", "CST", "EST", "CDT", "EDT", "IST", "BST", "AST", "GST", "SST"),
    *("ET", "CT", "MT", "PT"),
)
"""Zone letters that name different offsets in different places or seasons."""

NUMBER = re.compile(r"-?\d{1,19}(?:[.,]\d{1,20})?", re.ASCII)
UNIX_EPOCH = datetime.date(1970, 1, 1)

_LETTERS = "|".join([*OFFSETS, *LOCAL_MARKS, *SHARED])
_OFFSET = r"[+-]\d\d?:\d\d|[+-]\d{4}"
_TIME = re.compile(
    rf"""(?:(?P<date>.{{5,40}}?)(?:[T_]|,?[ ]|[ ]-[ ]|[ ]AT[ ]|(?<=[A-Z]\d{{4}}):))??
    (?:(?P<hour>\d{{1,3}})(?:[:.]|[ ]?H[ ]?)(?P<minute>\d\d)(?:[:.](?P<second>\d\d(?:[.,]\d+)?))?
      |(?P<hhmm>\d{{3,4}})(?P<ss>\d\d)??|(?P<whole>\d\d?)(?=[ ]?[APH]))
    [ ]?(?:(?!(?:{_LETTERS})\b)(?P<half>[AP])(?:\.?[ ]?M\.?)?|H|HRS|UHR)?
    [ ]?(?:\(?(?P<zone>{_LETTERS})\)?)?
    [ ]?(?P<offset>{_OFFSET}|(?<=UTC|GMT)[+-]\d\d?|[+-]\d\d(?!\d))?
    [ ]?(?:[(\[/]?[DJ]?(?P<days>[+-][ ]?\d)[ ]?(?:D|DAYS?)?[)\]]?|\(?(?P<next>\+|ND|NEXT[ ]DAY)\)?)?
    [ ]?(?P<zulu>Z)?""",
    re.VERBOSE | re.ASCII,
)
# Other orders of a date and a time, and how each becomes the usual one.
_REWRITES = (
    (re.compile(r"^([A-Z ]+ \d\d?) (\d\d:[\d:]+(?: [A-Z]+)?) (\d{4})$"), r"\1 \3 \2"),
    (re.compile(r"^(\d\d?:[\d:]+(?: ?[AP]M|Z)?),? (\d\d?[ /.-]?\w+[\w /.-]+)$"), r"\2 \1"),
    (re.compile(r"^(\d\d[A-Z]{3}\d\d)(\d{4}Z?)$"), r"\1 \2"),
    (re.compile(r"(Z|[+-]\d\d:?\d\d) ?(?:\[[\w/]+\]|\([A-Z ]+ TIME\))$"), r"\1"),
)
_WEEKDAY_FIRST = re.compile(r"(?P<day>[^\W\d]{2,12})[.,]* (?P<time>\d.{2,20})")
_WEEKDAY_LAST = re.compile(r"(?P<time>\d.{2,20}) \(?(?P<day>[^\W\d]{2,12})\.?\)?")
_ELAPSED = re.compile(r"(-?\d) DAYS?,? \+?(\d\d?:\d\d(?::\d\d)?)")
_NOT_A_TIME = "This is not a time. Write one such as 06:05, 0605, 6:05 PM or 00:20+1."

_WITH_UNITS = re.compile(
    r"(?:PT)?(?:(\d{1,3}(?:[.,]\d+)?) ?(?:H|HRS?|HOURS?|STD)\.?,? ?)?"
    r"(?:(\d{1,4}) ?(?:M|MN|MINS?|MINUTES?|')\.?)?(?: ?0+S)?",
    re.ASCII,
)
_NOT_A_DURATION = "This is not a duration. Write one such as 2:25, 2h 25m or 145 for minutes."


def parse_time(text: str) -> int:
    """The minutes after midnight of one typed time. A bare number is HHMM."""
    number = plain(text)
    is_fraction = re.fullmatch(r"[0-2][.,]\d{3,}", number)
    stamp = parse_stamp(text, "days" if is_fraction else "hhmm")
    if stamp.date and stamp.date.year > 1904:
        raise InputError("Leave the date out. For the next day, write a time such as 00:20+1.")
    if stamp.offset:
        raise InputError("Leave the UTC offset out, and write the time on the plan's clock.")
    return stamp.minute


class TimeStamp(NamedTuple):
    minute: int
    """Minutes after midnight, including any +1 day."""
    date: datetime.date | None = None
    offset: int | None = None
    """Minutes ahead of UTC, where the cell says."""
    local: bool = False
    """Whether the cell says that it is local time."""
    day_given: bool = False
    """Whether the cell says which day it is on, as +1 and 25:10 do."""
    letters: str = ""
    """Zone letters whose meaning depends on the airport."""
    weekday: int = 0
    """Monday is 1, where the cell names a day of the week and no date."""


@lru_cache(maxsize=32768)
def parse_stamp(
    text: str, notation: str = "hhmm", order: str = "dmy", year: int | None = None
) -> TimeStamp:
    """Parse a cell's time, with any date, offset or weekday that it gives.

    `notation` says what a bare number means; `order` and `year` are as in `parse_date`.
    """
    text = plain(text)
    if not text:
        raise InputError("The time is missing. Write one such as 06:05.")
    if NUMBER.fullmatch(text):
        stamp = _from_number(text.replace(",", "."), notation)
    elif elapsed := _ELAPSED.fullmatch(text):
        stamp = TimeStamp(int(elapsed[1]) * DAY + parse_stamp(elapsed[2]).minute, day_given=True)
    elif text in ("NOON", "MIDNIGHT"):
        stamp = TimeStamp(DAY // 2 if text == "NOON" else 0)
    elif (named := _beside_weekday(text)) and not date_text(named[1]):
        stamp = parse_stamp(named[1], notation)._replace(weekday=named[0])
    elif (match := _match(text)) and not is_date_alone(text):
        stamp = _from_match(match, order, year)
    else:
        raise InputError(_NOT_A_TIME)
    if abs(stamp.minute) > HORIZON:
        raise InputError(f"A time may lie at most {HORIZON // DAY} days from the plan's day.")
    return stamp


def _from_number(text: str, notation: str) -> TimeStamp:
    number = float(text)
    digits = text.partition(".")[0]
    if len(digits) in (12, 14) and digits.startswith(("19", "20")):
        return TimeStamp(_minutes(int(digits[8:10]), int(digits[10:12])), parse_date(digits[:8]))
    if len(digits) in (9, 10, 13, 16, 19) and number > 0:
        seconds = int(digits[:10])  # the longer ones count thousandths of a second, or less
        if seconds > 2e9 and seconds % 60:  # past 2033, and not on the minute
            raise InputError("This may be YYMMDDHHMM. Write the year with four digits.")
        days, minute = divmod((seconds + 1) // 60, DAY)
        return TimeStamp(minute, UNIX_EPOCH + datetime.timedelta(days), offset=0)
    if notation == "days" and int(number) in SERIAL_DAYS:
        days, minute = divmod(round(number * DAY), DAY)
        return TimeStamp(minute, SPREADSHEET_EPOCH + datetime.timedelta(days))
    minute = _minutes_of(text, notation)
    return TimeStamp(minute, day_given=not 0 <= minute < DAY)


def _minutes(hour: int, minute: int) -> int:
    if minute > 59:
        raise InputError("The minutes of a time run from 00 to 59. Correct it.")
    return hour * 60 + minute


def _minutes_of(number: str, notation: str) -> int:
    """A bare number, with a decimal point if any, as minutes. With no notation it is refused."""
    whole, _, part = number.partition(".")
    per_unit = {"minutes": 1, "hours": 60, "days": DAY, "seconds": 1 / 60}.get(notation)
    if per_unit:
        return round(float(number) * per_unit)
    if whole.startswith("-") or not notation:
        raise InputError(_NOT_A_TIME)
    if notation == "hhmmss":
        return _minutes(*divmod(int(whole) // 100, 100))
    if notation == "hh.mm" or len(part) == 2 >= len(whole):
        if len(part.rstrip("0")) > 2:
            raise InputError(_NOT_A_TIME)
        return _minutes(int(whole), int(part.ljust(2, "0")[:2]))
    if part.strip("0") or int(whole) >= 4800:
        raise InputError(_NOT_A_TIME)
    return _minutes(*divmod(int(whole), 100))


def _beside_weekday(text: str) -> tuple[int, str] | None:
    """The weekday's number and the time's text in "Tue 07:00" or "07:00 (Tue)"; else None."""
    match = _WEEKDAY_FIRST.fullmatch(text) or _WEEKDAY_LAST.fullmatch(text)
    weekday = weekday_number(match["day"]) if match else 0
    return (weekday, match["time"]) if match and weekday and _match(match["time"]) else None


def _match(text: str) -> re.Match[str] | None:
    if len(text) >= 100:
        return None
    for pattern, usual in _REWRITES if len(text) > 10 else ():
        text = pattern.sub(usual, text)
    match = _TIME.fullmatch(text)
    return None if match and ":" in (match["date"] or "") else match


@lru_cache(maxsize=32768)
def date_text(text: str) -> str:
    """The date in a cell that holds a date and a time; else ""."""
    match = _match(plain(text[:100])) if len(text) > 9 else None
    date = match["date"] or "" if match else ""
    return "" if weekday_number(date) else date


@lru_cache(maxsize=32768)
def is_date_alone(text: str) -> bool:
    """Whether the text is a date with no time: '6 May 2024' is not 20:24 on 6 May."""
    return ":" not in text and not NUMBER.fullmatch(text) and len(text) > 8 and is_date(text)


def _from_match(match: re.Match[str], order: str, year: int | None) -> TimeStamp:
    if match["hhmm"]:
        hour, minute = divmod(int(match["hhmm"]), 100)
    else:
        hour, minute = int(match["hour"] or match["whole"]), int(match["minute"] or 0)
    if match["half"]:
        if hour > 23 or (hour > 12 and match["half"] == "A") or (not hour and match["half"] == "P"):
            raise InputError("With AM or PM the hour runs from 1 to 12.")
        hour = hour % 12 + (12 if match["half"] == "P" else 0)
    second = float((match["second"] or match["ss"] or "0").replace(",", "."))
    if second >= 60 or (match["ss"] and not match["date"]):
        raise InputError(_NOT_A_TIME)
    date = parse_date(match["date"], order, year) if match["date"] else None
    zone = match["zone"] or match["zulu"]
    offset = OFFSETS.get(zone)
    days = int(match["days"].replace(" ", "")) if match["days"] else int(bool(match["next"]))
    if match["offset"]:
        if not (date or zone or match["second"]) and not _is_plainly_offset(match["offset"]):
            raise InputError("The end could be days, an offset or a second time. Write 06:05+1.")
        offset = parse_offset(match["offset"])
    minutes = _minutes(hour, minute) + days * DAY + (second >= 59)  # 06:04:59.99 is rounding
    day_given = bool(match["days"] or match["next"]) or hour >= 24
    letters = zone if zone in SHARED and not match["offset"] else ""
    is_local = zone in LOCAL_MARKS or bool(letters and offset is None)
    return TimeStamp(minutes, date, offset, is_local, day_given, letters)


def _is_plainly_offset(offset: str) -> bool:
    """Whether what follows a time is surely a UTC offset.

    It is not in 06:05+01, which may be tomorrow, or in 06:05-08:30, which is two times.
    """
    return len(offset) > 3 and (offset[0] == "+" or offset.endswith("00"))


def parse_offset(text: str) -> int:
    """Minutes ahead of UTC, from -04:00, -0400, -400, -4, 5.5, UTC+2, EDT, -240 or -14400."""
    text = plain(text).replace(" ", "")
    if text in OFFSETS:
        return OFFSETS[text]
    match = re.fullmatch(r"(?:UTC|GMT)?([+-]?)(\d{1,5})(?:([:.,])(\d\d?)(?::00)?)?", text, re.ASCII)
    if match:
        whole, part = int(match[2]), match[4] or "0"
        if match[3] == ":" or (whole <= 14 and part in ("30", "45")):
            minutes = whole * 60 + int(part)
        elif whole <= 14:
            minutes = round(float(f"{whole}.{part}") * 60)
        elif whole >= 3600:
            minutes = whole // 60
        elif len(match[2]) == 4 or whole % 100 in (0, 30, 45):
            minutes = whole // 100 * 60 + whole % 100
        else:
            minutes = whole
        if minutes % 15 == 0 and minutes <= 14 * 60:
            return -minutes if match[1] == "-" else minutes
    raise InputError("This is not a UTC offset. Write one such as -04:00, or America/New_York.")


@lru_cache(maxsize=4096)
def parse_duration(text: str, notation: str) -> int:
    """Parse a duration as minutes. `notation` says what a bare number means."""
    text = re.sub(r"^(\d\d?)\+(\d\d)$", r"\1:\2", plain(text))  # flight plans write 2+25
    try:
        if NUMBER.fullmatch(text):
            minutes = _minutes_of(text.replace(",", "."), notation)
        elif match := _WITH_UNITS.fullmatch(text):
            minutes = round(float((match[1] or "0").replace(",", ".")) * 60) + int(match[2] or 0)
        else:
            stamp = parse_stamp(text)
            minutes = 0 if stamp.date and stamp.date.year > 1904 else stamp.minute
    except InputError:
        raise InputError(_NOT_A_DURATION) from None
    if minutes <= 0:
        raise InputError(_NOT_A_DURATION)
    return minutes


def parse_days_later(text: str) -> int:
    """Parse a day offset such as +1, 0 or -1. A yes means +1, and P or A means -1."""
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
