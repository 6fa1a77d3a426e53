"""Cells in a form that can be compared, however they were typed."""

import re
import unicodedata
from collections.abc import Callable

from flightdesk.model.errors import InputError

_DASHES = str.maketrans(dict.fromkeys("−–—‑‐", "-"))

_BLANKS = {"", "NA", "N/A", "#N/A", "NULL", "NONE", "NAN", "NAT", "\\N"}


def plain(text: str) -> str:
    """In capitals, with ordinary digits, dashes and single spaces."""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).translate(_DASHES)
        text = "".join(str(unicodedata.decimal(letter, letter)) for letter in text)
    return " ".join(text.upper().split())


def is_blank(text: str) -> bool:
    """Whether it is empty, or holds what programs write for an empty cell."""
    return text.upper().strip("-–: ") in _BLANKS


def without_accents(text: str) -> str:
    if text.isascii():
        return text
    return "".join(c for c in unicodedata.normalize("NFD", text) if not unicodedata.combining(c))


def narrow(text: str) -> str:
    """Full-width digits and brackets as the usual ones. Not for names, which stay as written."""
    return unicodedata.normalize("NFKC", text)


def header_key(cell: str) -> str:
    """'Hands_To (desk)' is 'hands to'."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"\(.*?\)", "", cell))
    return " ".join(re.findall(r"[^\W_]+", words.casefold()))


def squashed(header: str) -> str:
    """Without case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", without_accents(header.casefold()).replace("ı", "i"))


def name_key(name: str) -> str:
    """Case, spacing and the way an accent is encoded do not tell two names apart."""
    return " ".join(composed(name).split()).casefold()


def composed(text: str) -> str:
    """With each accented letter as one character. Some systems write the accent apart."""
    return unicodedata.normalize("NFC", text)


def can_parse(parse: Callable[[str], object], text: str) -> bool:
    try:
        parse(text)
    except InputError:
        return False
    return True
