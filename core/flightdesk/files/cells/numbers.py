"""Loads, distances and yes-or-no marks, as people and spreadsheets write them."""

import re
from functools import lru_cache

from flightdesk.files.cells.text import plain
from flightdesk.model.errors import InputError
from flightdesk.model.units import from_units, require_load, to_units

_DECIMAL = re.compile(r"[+-]?(\d{1,12}([.,]\d*)?|[.,]\d+)(E[+-]?\d{1,2})?", re.ASCII)
_GROUPED = re.compile(r"([1-9]\d{0,2}([,. '’])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", re.ASCII)
_DISTANCE = re.compile(r"(.*?) ?(KM|NMI?|MI|MILES?|SM)?")
_YES = {"YES", "Y", "X", "1", "TRUE", "T", "PINNED", "PIN", "✓", "✔", "JA", "OUI", "SI", "SÍ"}
_YES |= {"SIM", "WAHR", "VRAI", "VERDADERO", "ДА", "是"}
_NO = {"", "NO", "N", "0", "FALSE", "F", "-", ".", "NEIN", "NON", "FALSCH", "FAUX", "FALSO"}
_NO |= {"NÃO", "NAO", "NEE", "НЕТ", "否"}


def as_whole(text: str) -> str:
    """Turn "1.0" into "1", since a table of floats writes whole numbers that way."""
    return re.sub(r"^(\d+)[.,]0$", r"\1", text)


def parse_number(text: str) -> float:
    """Parse a number that has a decimal point or a decimal comma."""
    text = plain(text)
    if _DECIMAL.fullmatch(text):
        return float(text.replace(",", "."))
    if grouped := _GROUPED.fullmatch(text):
        return _ungrouped(grouped)
    raise InputError("This is not a number. Write one such as 12 or 1.5.")


@lru_cache(maxsize=4096)
def parse_load(text: str) -> float:
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", plain(text)):
        raise InputError("The comma could mark thousands or decimals. Write 1200 or 1.2.")
    number = parse_number(text)
    require_load("The load", int(number) if number.is_integer() else number)
    return from_units(to_units(number))


@lru_cache(maxsize=4096)
def parse_distance(text: str) -> tuple[float, str]:
    """The number, and the unit written beside it or "". 2,330 and 2.330 are both thousands."""
    match = _DISTANCE.fullmatch(plain(text))
    assert match  # every part is optional
    grouped = _GROUPED.fullmatch(match[1])
    distance = _ungrouped(grouped) if grouped else parse_number(match[1])
    if not 0 <= distance <= 25_000:
        raise InputError("A distance must be from 0 to 25,000.")
    return distance, {"": "", "KM": "km", "NM": "nm"}.get((match[2] or "")[:2], "miles")


@lru_cache(maxsize=64)
def parse_mark(text: str) -> bool:
    text = plain(text)
    if text not in _YES and text not in _NO:
        raise InputError("Write yes, or leave the cell empty for no.")
    return text in _YES


def _ungrouped(match: re.Match[str]) -> float:
    return float(f"{match[1].replace(match[2], '')}.{match[3] or 0}")
