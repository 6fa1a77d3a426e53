"""What one header says about its column."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import NamedTuple

from flightdesk.files.intake.cells.dates import without_accents
from flightdesk.files.intake.columns.vocabulary import PHRASES, WORDS

PLAIN = 2
_STATUS = {"actual": 0, "estimated": 1, "marketed": 1, "scheduled": 3}
_CLOCKS = ("utc", "local")
_UNITS = ("seconds", "minutes", "hours", "miles", "km", "nm")
_OFFSET = re.compile(r"(?:UTC|GMT) ?[+-] ?(?:1[0-4]|0?\d)(?::?(?:00|30|45))?(?!\d)", re.IGNORECASE)
_IDEAS = {
    without_accents(word): frozenset(ideas.split())
    for ideas, words in WORDS.items()
    for word in words.split()
}
_STATUS_WORDS = {word for word, ideas in _IDEAS.items() if ideas and ideas <= _STATUS.keys()}
_FIELDS = {
    frozenset(phrase.split()): (name, -place)
    for name, phrases in PHRASES.items()
    for place, phrase in enumerate(phrases.split(", "))
}


class Meaning(NamedTuple):
    field: str = ""
    status: int = PLAIN
    """Higher is better: actual, estimated, unsaid, scheduled."""
    fit: int = 0
    """Higher for a more usual name of the field."""
    clock: str = ""
    """One of "", "utc" and "local", or an offset such as "UTC+2"."""
    unit: str = ""
    end: str = ""
    """The end of a flight that it speaks of, "dep" or "arr", even if some word is unknown."""
    ideas: frozenset[str] = frozenset()
    """Those of its known words."""
    is_known: bool = False
    """Whether all its words are."""


def squashed(header: str) -> str:
    """Without case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", without_accents(header.casefold()).replace("ı", "i"))


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> Meaning:
    if len(header) > 60:
        return Meaning()
    header = unicodedata.normalize("NFKC", header)  # Nº and № become No
    offset = _OFFSET.search(header)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", without_accents(_OFFSET.sub(" ", header)))
    words = [squashed(word) for word in re.split(r"[\W_]+", spaced) if word]
    if words == ["off"]:  # an offset, or the time of taking off
        return Meaning("off?")
    for place in reversed(range(1, len(words))):  # "On block" is one word, and no block time
        if (pair := "".join(words[place - 1 : place + 1])) in _IDEAS:
            words[place - 1 : place + 1] = [pair]
    if words[1:] == ["sta"] and [*(_ideas(words[0]) or ())] in (["dep"], ["arr"]):
        del words[1]  # in "Dep Sta" it is the station
    first = next((place for place, word in enumerate(words) if word not in _STATUS_WORDS), 0)
    for place in (first, -1) if words else ():
        if words[place] == "in":
            words[place] = "gatein"  # "Sched In (UTC)" and "Block in", but not "Time in UTC"
    by_word = [_ideas(word) for word in words]
    ideas = frozenset().union(*filter(None, by_word))
    clock = offset[0] if offset else next((clock for clock in _CLOCKS if clock in ideas), "")
    unit = next((unit for unit in _UNITS if unit in ideas), "")
    status = next((rank for name, rank in _STATUS.items() if name in ideas), PLAIN)
    name, fit = ("", 0) if None in by_word else _field(ideas, unit)
    end = "dep" if ideas & {"dep", "from"} else "arr" if ideas & {"arr", "to"} else ""
    if {"dep", "arr"} <= ideas:  # "Arr time at origin": the first word tells
        end = next(idea for word in by_word for idea in ("dep", "arr") if idea in (word or ()))
    return Meaning(name, status, fit, clock, unit, end, ideas, None not in by_word)


def _field(ideas: frozenset[str], unit: str) -> tuple[str, int]:
    core = ideas - {*_STATUS, *_CLOCKS, *_UNITS}
    if core & {"dep", "arr"} and "time" in core:
        core -= {"base"}
    if core & {"dep", "arr"}:
        core -= {"flight", "leg"}
    if unit in ("miles", "km", "nm") and not core:
        core = frozenset({"distance"})
    if unit in ("minutes", "hours") and core == {"flight"}:
        core = frozenset({"duration"})
    return _FIELDS.get(core, ("", 0))


@cache
def _ideas(word: str) -> frozenset[str] | None:
    """Of a word, or of words run together as in CRSDEPTIME; None if any part is unknown."""
    if word in _IDEAS:
        return _IDEAS[word]
    for cut in range(len(word) - 1, 1, -1):
        start, rest = word[:cut], word[cut:]
        lone_letter = len(rest) == 1 and rest.isascii() and rest not in "zl"
        if start in _IDEAS and not lone_letter and (more := _ideas(rest)) is not None:
            return _IDEAS[start] | more
    return None
