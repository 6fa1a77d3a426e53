"""Whether a flight flies, and whether it stops on the way."""

import re
from functools import lru_cache

from flightdesk.files.intake.cells.dates import without_accents
from flightdesk.files.intake.cells.numbers import is_blank, parse_mark, plain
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
_NONSTOP = re.compile(r"0+(?:[.,]0+)?(?: STOPS?)?|NON.?STOP|DIRE\w+|NO|N|SEM .*|SIN .*|SANS .*")


@lru_cache(maxsize=8192)
def says_cancelled(text: str, with_codes: bool = False) -> bool:
    words = without_accents(plain(text[:80]))
    return bool(_CANCELLED.fullmatch(words) or (with_codes and _CODES.fullmatch(words)))


@lru_cache(maxsize=1024)
def says_flying(text: str) -> bool:
    return is_blank(text) or bool(_FLYING.fullmatch(without_accents(plain(text[:80]))))


@lru_cache(maxsize=1024)
def is_marked_cancelled(text: str) -> bool:
    """In a column of cancellations, anything but a no marks one: a yes, a code or a reason."""
    if says_flying(text) or re.fullmatch(r"0[.,]0+|NOT? CANCEL.*", plain(text)):
        return False
    try:
        return parse_mark(text)
    except InputError:
        return True


def has_stops(text: str) -> bool:
    """From their number, or the airports where they are."""
    return not is_blank(text) and not _NONSTOP.fullmatch(plain(text))
