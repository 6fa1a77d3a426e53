"""A flight's route, and whether it is cancelled, stops on the way or was diverted."""

import re
from functools import lru_cache

from flightdesk.files.cells.numbers import parse_mark
from flightdesk.files.cells.text import is_blank, plain, without_accents
from flightdesk.model.airports import find_airport
from flightdesk.model.errors import InputError

_CANCELLED = re.compile(
    r"\W*(?:(?:FLIGHT|FLT|VOL|VOO|VUELO|VOLO|FLUG|VLUCHT|РЕИС) )?"
    r"(?:(?:CANCELL?(?:ED|AD[OA]|AT[OA])|ANNUL(?:EE?|LIERT|LATO)|ANULAD[OA]|STORNIERT|GESTRICHEN"
    r"|GEANNULEERD|ОТМЕНЕНО?|ОТМЕНА|CNLD|CANX|CNCL|CXLD|NO-?OP|NOT OPERATING)\b.*|CANCEL|CANC"
    r"|(?:航班)?已?取消|欠航)"
)
_CODES = re.compile(r"\W*(?:CNL|CNX|CXL)\b.*")  # airports too
_FLYING = re.compile(
    r"(?:SCHED|SKED|PLAN|ON ?TIME|OK|ACTIV|CONFIRM|OPERAT|OPERA|FLOWN|LAND|ARRIV|DEPART|DELAY|LATE"
    r"|EARLY|BOARD|AIRBORNE|EN ?ROUTE|IN ?(?:AIR|FLIGHT)|TAXI|DIVERT|ESTIMAT|EXPECT|GATE|CHECK"
    r"|NORMAL|NEW|RETIMED|CHANGED|REALIZAD|PROGRAMAD|PREVIST|ATRASAD|RETRASAD|RETARD|PREVU"
    r"|A L.HEURE|GEPLAN|PUNKTLICH|VERSPATET|GELAND|IN ORARIO|正常|计划|延误|定刻).*"
)
_UNDECIDED = re.compile(
    r"T\.?B\.?[ACDN]\.?|TO BE \w+|PENDING|UNKNOWN|A CONFIRMAR|A DEFINIR|待定|未定"
)
_DIVERTED = re.compile(r"(?i:\W*(?:diverted|diverting|diversion|div)\W+(?:to\W+)?)(\w.*)")
_NONSTOP = re.compile(r"0+(?:[.,]0+)?(?: STOPS?)?|NON.?STOP|DIRE\w+|NO|N|SEM .*|SIN .*|SANS .*")

AIRLINE_CODE = r"[A-Z]{3}|[A-Z][A-Z\d]|\d[A-Z]"
"""A pattern for an ICAO or IATA code."""


def split_route(text: str) -> tuple[str, str]:
    """The two airports of "YYZ / YWG", "YYZ-YWG" or "YYZYWG"."""
    codes = re.split(r"\s*(?:[-–—/>→⇒_,]+|\sTO\s|\s)\s*", text.strip().upper())
    codes = re.findall(r"\(([A-Z]{3,4})(?:/\w+)?\)", text) or codes  # Toronto (YYZ) - Regina (YQR)
    if len(codes) == 1 and len(codes[0]) in (6, 8) and text.isalpha() and text.isupper():
        half = len(codes[0]) // 2
        codes = [codes[0][:half], codes[0][half:]]
    if len(codes) != 2 or not all(re.fullmatch(r"[A-Z][A-Z\d]{2,3}", code) for code in codes):
        raise InputError("Write one leg a row, with its two airports, such as YYZ-YWG.")
    return codes[0], codes[1]


@lru_cache(maxsize=8192)
def says_cancelled(text: str, with_codes: bool = False) -> bool:
    words = without_accents(plain(text[:80]))
    return bool(_CANCELLED.fullmatch(words) or (with_codes and _CODES.fullmatch(words)))


@lru_cache(maxsize=1024)
def says_flying(text: str) -> bool:
    return is_blank(text) or bool(_FLYING.fullmatch(without_accents(plain(text[:80]))))


@lru_cache(maxsize=1024)
def is_marked_cancelled(text: str) -> bool:
    """Whether a cell in a column of cancellations marks its flight as cancelled.

    Anything but a no does: a yes, a code or a reason.
    """
    if says_flying(text) or re.fullmatch(r"0[.,]0+|NOT? CANCEL.*", plain(text)):
        return False
    try:
        return parse_mark(text)
    except InputError:
        return True


def has_stops(text: str) -> bool:
    """Whether a cell says that the flight has stops, by their number or their airports."""
    return not is_blank(text) and not _NONSTOP.fullmatch(plain(text))


def is_undecided(text: str) -> bool:
    """Whether the cell says TBA, pending or the like."""
    return bool(_UNDECIDED.fullmatch(plain(text[:40])))


def diversion_in(text: str) -> str:
    """The airport of a remark such as "Diverted to DEN"; else ""."""
    match = _DIVERTED.fullmatch(text[:80])
    code = re.search(r"(?:^|\()(?!DUE|FOR|FROM)([A-Z]{3,4})\b", match[1]) if match else None
    return code[1] if code and find_airport(code[1]) else ""


def diverted_airport(text: str) -> str:
    """The airport in a column of diversions; "" where the cell holds only a yes or a no."""
    if is_blank(text) or is_undecided(text) or not re.search(r"[^\W\d]{3}", text):
        return ""
    if text.upper() == "DIVERTED" or _DIVERTED.fullmatch(text):
        return diversion_in(text)
    try:
        parse_mark(text)
    except InputError:
        return "" if re.match("NOT? ", plain(text)) else text
    return ""


@lru_cache(maxsize=16384)
def flight_number(text: str) -> str:
    """Restore a flight such as 6E123, which a spreadsheet turned into 6.00E+123 or 6000…"""
    if power := re.fullmatch(r"([1-9])(?:[.,]0+)?[Ee]\+0*(\d{1,3})", text):
        return f"{power[1]}E{power[2]}"
    return f"{text[0]}E{len(text) - 1}" if re.fullmatch(r"[1-9]0{6,}", text) else text
