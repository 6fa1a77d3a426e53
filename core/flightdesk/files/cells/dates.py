"""Calendar dates, in figures or with the month's name."""

import datetime
import re
from collections.abc import Collection
from functools import lru_cache

from flightdesk.files.cells.numbers import as_whole
from flightdesk.files.cells.text import plain, without_accents
from flightdesk.files.cells.weekdays import weekday_number
from flightdesk.model.errors import InputError

SPREADSHEET_EPOCH = datetime.date(1899, 12, 30)
SERIAL_DAYS = range(20_000, 80_000)  # 1954 to 2119, as a spreadsheet counts
NO_YEAR = 2400  # a leap year that stands in where dates have none

OF_THE_EXPORT = re.compile(
    r"print|generat|creat|export|revis|issue|updat|modif|regist|\brun\b|\bas (of|at)\b|stand\b"
    r"|erstellt",
    re.IGNORECASE,
)
"""Words beside a date that say when the file was made, and not when its flights fly."""

_MONTH_NAMES = (
    "JANUARY JANUAR JANVIER ENERO JANEIRO GENNAIO JANUARI ЯНВАРЯ",
    "FEBRUARY FEBRUAR FEVRIER FEBRERO FEVEREIRO FEBBRAIO FEBRUARI ФЕВРАЛЯ",
    "MARCH MARZ MRZ MARS MARZO MARCO MAART MRT МАРТА",
    "APRIL AVRIL ABRIL APRILE АПРЕЛЯ",
    "MAY MAI MAYO MAIO MAGGIO MEI MAJ МАЯ",
    "JUNE JUNI JUIN JUNIO JUNHO GIUGNO ИЮНЯ",
    "JULY JULI JUILLET JULIO JULHO LUGLIO ИЮЛЯ",
    "AUGUST AOUT AGOSTO AUGUSTUS АВГУСТА",
    "SEPTEMBER SEPTEMBRE SEPTIEMBRE SETEMBRO SETTEMBRE СЕНТЯБРЯ",
    "OCTOBER OKTOBER OCTOBRE OCTUBRE OUTUBRO OTTOBRE ОКТЯБРЯ",
    "NOVEMBER NOVEMBRE NOVIEMBRE NOVEMBRO НОЯБРЯ",
    "DECEMBER DEZEMBER DECEMBRE DICIEMBRE DEZEMBRO DICEMBRE ДЕКАБРЯ",
)
_WEEKDAY = re.compile(
    r"^(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*\.?,? ?|^(?:MO|DI|MI|DO|FR|SA|SO|TU|WE|TH|SU)\b\.?,? ?"
    r"|,? \(?(?:MON|TUE|WED|THU|FRI|SAT|SUN)[A-Z]*\)?$"
)
_CLOCK = re.compile(r"(?:T|,? )\d{1,2}:\d\d(?::\d\d(?:\.\d+)?)? ?(?:[AP]M|Z|UTC|[+-][\d:]{2,5})?$")
_YEAR_FIRST = re.compile(r"(\d{4})(?:[-/.年] ?(\d\d?)[-/.月] ?(\d\d?)[.日]?|(\d\d)(\d\d))")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)")
_PERIOD_GAP = re.compile(
    r" ?(?:[-/~至]|\b(?:TO|UNTIL|BIS|AU|AL?|ATE|HASTA|T/M|TOT|ПО)\b|\.\.) ?| |(?<=^.{7})"
)
_NO_YEAR = re.compile(r"\d\d?/\d\d?|\d\d?\.\d\d?\.")
_DAY, _MONTH = r"(?P<day>\d\d?)(?:ST|ND|RD|TH)?", r"(?P<month>[A-ZА-Я]{3,10})"
_GAP, _YEAR = r"(?:[-/., ]{0,2}| DE )", r"(?P<year>\d{4}|\d\d)"
_NAMED = (
    re.compile(f"{_DAY}{_GAP}{_MONTH}(?:{_GAP}{_YEAR})?"),
    re.compile(f"{_MONTH}[-/., ]{{1,2}}{_DAY}(?:[-/., ]{{1,2}}{_YEAR})?"),
    re.compile(rf"(?P<year>\d{{4}}){_GAP}{_MONTH}{_GAP}{_DAY}"),
)


@lru_cache(maxsize=4096)
def parse_date(text: str, order: str = "dmy", year: int | None = None) -> datetime.date:
    """Parse a date, ignoring any time after it.

    `order` ("dmy" or "mdy") decides what 05/06/2024 means, and `year` completes a date such as
    06MAY.
    """
    text = _date_part(text, year)
    if match := _YEAR_FIRST.fullmatch(text):
        return _date(match[1], int(match[2] or match[4]), match[3] or match[5])
    if match := _YEAR_LAST.fullmatch(text):
        day, month = (match[1], match[3]) if order == "dmy" else (match[3], match[1])
        if match[4] == "1899":  # a spreadsheet's day zero, in December whatever the order
            month, day = sorted((day, month))
        return _date(match[4], int(month), day)
    if (match := re.fullmatch(r"(\d{5})(?:[.,]\d+)?", text)) and int(match[1]) in SERIAL_DAYS:
        return SPREADSHEET_EPOCH + datetime.timedelta(int(match[1]))
    for pattern in _NAMED:
        if (match := pattern.fullmatch(text)) and (number := month_number(match["month"])):
            if not match["year"] and year is None:
                raise InputError("This date has no year. Give the day to plan with --date.")
            return _date(match["year"] or str(year), number, match["day"])
    raise InputError("This is not a date. Write one such as 2024-05-06 or 06MAY24.")


def _date_part(text: str, year: int | None) -> str:
    text = _WEEKDAY.sub("", _CLOCK.sub("", without_accents(as_whole(plain(text)))))
    if year and _NO_YEAR.fullmatch(text):
        return f"{text}/{year}" if "/" in text else f"{text}{year}"
    return text


def _date(year: str, month: int, day: str) -> datetime.date:
    if year == "1900" and not month * int(day):  # Excel shows a time with no date on 0 January
        return datetime.date(1899, 12, 31)
    century = 0 if len(year) > 2 else 2000 if int(year) < 70 else 1900
    try:
        date = datetime.date(century + int(year), month, int(day))
    except ValueError:
        raise InputError("There is no such date. Check its day and month.") from None
    # Periods use the years 1 and 9999 for "always". Clamp them, so adding days cannot overflow.
    return min(max(date, datetime.date(1800, 1, 1)), datetime.date(2999, 12, 31))


def month_number(name: str) -> int | None:
    """A month's number, from its name or first three or more letters, in several languages."""
    name = without_accents(plain(name))
    found = [
        number
        for number, names in enumerate(_MONTH_NAMES, 1)
        if any(known.startswith(name) for known in names.split())
    ]
    return found[0] if len(found) == 1 and len(name) >= 3 else None


def parse_period(text: str) -> tuple[str, str]:
    """The two dates of '01APR24-26OCT24', as text."""
    text = re.sub(r"^(?:FROM|VOM|VON|DU|DEL?|DAL|VAN|С) ", "", without_accents(plain(text)))
    for gap in _PERIOD_GAP.finditer(text[:60]):
        first, last = text[: gap.start()], text[gap.end() :]
        if is_date(first) and (is_date(last) or is_open_end(last)):
            return first, last
    raise InputError("This is not a period. Write one such as 01APR24-26OCT24.")


def is_date(text: str) -> bool:
    return any(read_date(text, order) for order in ("dmy", "mdy"))


def read_date(text: str, order: str) -> datetime.date | None:
    """As `parse_date`, but None for what is no date, and NO_YEAR for a missing year."""
    try:
        return parse_date(text, order, NO_YEAR)
    except InputError:
        return None


def is_open_end(text: str) -> bool:
    return plain(text) in ("", "-", "00XXX00", "00XXX", "UFN", "OPEN")


def order_matters(text: str) -> bool:
    return bool(_YEAR_LAST.fullmatch(_date_part(text, NO_YEAR)))


def is_date_or_weekday(text: str) -> bool:
    """Whether the text is a date, a weekday, or both, as 'Mon 9'. A bare number is neither."""
    if not text or len(text) > 40 or re.fullmatch(r"\d{1,7}(?:[.,]\d+)?", text):
        return False
    name = re.sub(r"^\d\d?\s+|\s+\d\d?(?:st|nd|rd|th)?$", "", text).upper()
    return (len(name) > 1 and bool(weekday_number(name))) or is_date(text)


def parse_day(text: str, order: str) -> datetime.date:
    """Parse a date that has a year. Raise InputError if it can be read in two ways.

    `order` comes from `date_order`, and is '' if unknown.
    """
    try:
        readings = {parse_date(text, each) for each in ([order] if order else ["dmy", "mdy"])}
    except InputError as error:
        lack = "has no year" if is_date(text) and not re.search(r"\d{4}", text) else "is not one"
        raise InputError(f"the date {text!r} {lack}. Write it as 2024-05-06.") from error
    if len(readings) > 1:
        first, second = sorted(readings)
        raise InputError(f"the date {text!r} may be {first} or {second}. Write it in that form.")
    return readings.pop()


def date_order(texts: Collection[str]) -> str:
    """'dmy' or 'mdy' for a column of dates, or '' where it reads as well either way."""
    open_to_doubt = [text for text in set(texts) if order_matters(text)]
    readings: dict[str, list[datetime.date]] = {}
    for order in ("dmy", "mdy"):
        dates = [date for text in open_to_doubt if (date := read_date(text, order))]
        readings[order] = dates
    day_first, month_first = readings.values()
    if day_first == month_first:
        return "dmy"
    if len(day_first) != len(month_first):
        return max(readings, key=lambda order: len(readings[order]))
    # Staff are listed for days that lie close together, not for the same day of each month.
    spans = {order: (max(dates) - min(dates)).days for order, dates in readings.items()}
    closer = min(spans, key=spans.__getitem__)
    return closer if max(spans.values()) > 2 * spans[closer] else ""
