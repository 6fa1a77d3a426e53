"""What a title or a footer says about the clock, in the languages that headers are known in."""

import re

from flightdesk.files.intake.cells.dates import without_accents
from flightdesk.files.intake.cells.numbers import plain
from flightdesk.files.intake.cells.zone_letters import OFFSETS, SHARED
from flightdesk.files.intake.clock.marks import LOCAL, Clock

ONE_CLOCK = "one clock"
"""That of a base or of a named zone, for every airport."""

_TIME = (
    r"(?:TIMES?|TIMINGS|MODE|ZONE|(?:UHR)?ZEIT(?:EN|ANGABEN)?|HEURES?|HORAIRES?|HORAS?|HORARIOS?"
    r"|ORARIO?|OR[AE]|TIJD(?:EN)?|ВРЕМ\w+|时间|時間|時刻)"
)
_LINKS = (
    r"(?:(?:ARE|IS|IN|SHOWN|GIVEN|AS|THE|SIND|SONT|EN|EXPRIMEE?S|INDIQUEE?S|SON|ESTAN|SAO|ESTAO|EM"
    r"|NO|DE|LA|DI|DA|SONO|ZIJN|УКАЗАНО|В|ПО)\W+)*"
)
_ZONES = "|".join(name for name in (*OFFSETS, *SHARED) if OFFSETS.get(name) != 0)
_BASE = r"(?:LOCAL |HOME )?BASE(?: LOCAL)?|BASIS|HOME|HUB"
# By clock, the words that name it beside a word for time, and those that need none.
_NAMES: dict[Clock, tuple[str, str]] = {
    ONE_CLOCK: (
        rf"{_BASE}|{_ZONES}|(?:UTC|GMT) ?[+-] ?0?[1-9]\d*|EASTERN|CENTRAL|MOUNTAIN|PACIFIC|BRASILIA"
        r"|МОСКОВСК\w+",
        r"BASISZEIT|BASISTIJD|LOCAL BASE|北京时间|日本時間",
    ),
    0: (r"(?:UTC|GMT|ZULU|Z|TU)(?! ?[+-] ?\d)", r"WELTZEIT|世界时|世界時"),
    LOCAL: (
        r"LOCAL(?:ES?|I)?|LOCAIS|LT|LOKALE?N?|PLAATSELIJKE|МЕСТН\w+",
        r"ORTSZEIT|LOKALZEIT|当地时间|本地时间|現地時[間刻]",
    ),
}


def clock_in_words(lines: list[str]) -> Clock:
    """From lines such as "All times UTC", "Heures locales" or "All times in base time"."""
    found: set[Clock] = set()
    for line in lines:
        text = without_accents(plain(line[:300]))
        # Chinese and Japanese put no space before a Latin word.
        text = re.sub(r"(?<=时间|時間|時刻)[^\x00-\x7f]{0,2}(?=[A-Z])", " ", text)
        for clock, (names, alone) in _NAMES.items():
            pattern = rf"{_TIME}\W+{_LINKS}(?:{names})\b|\b(?:{names})[ -]?{_TIME}\b|{alone}"
            if clock != ONE_CLOCK:
                pattern += rf"|(?<!\d )\((?:{names})\)|\b(?:IN|EN|EM) (?:{names})\b"
            if re.search(pattern, text):
                found.add(clock)
                if clock == ONE_CLOCK and not re.search(rf"\b(?:{_ZONES})\b", text):
                    break  # "local base time" is not each airport's local time
    return found.pop() if len(found) == 1 else None
