"""Cells in a form that can be compared, however they were typed."""

import re
import unicodedata
from collections.abc import Callable

from flightdesk.model.errors import InputError

_DASHES = str.maketrans(dict.fromkeys("−–—‑‐", "-"))

_BLANKS = {"", "NA", "N/A", "#N/A", "NULL", "NONE", "NAN", "NAT", "\\N"}


def plain(text: str) -> str:
    """The text in capitals, with ordinary digits and dashes, and single spaces."""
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
    """Turn full-width digits and brackets into ordinary ones. Names should stay as written."""
    return unicodedata.normalize("NFKC", text)


def header_key(cell: str) -> str:
    """A header as lower-case words, without any bracketed part: 'Hands_To (desk)' is 'hands to'."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"\(.*?\)", "", cell))
    return " ".join(re.findall(r"[^\W_]+", words.casefold()))


def squashed(header: str) -> str:
    """The header in lower case, without accents, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", without_accents(header.casefold()).replace("ı", "i"))


def name_key(name: str) -> str:
    """A key for comparing names, which ignores case, spacing and how accents are encoded."""
    return " ".join(composed(name).split()).casefold()


def composed(text: str) -> str:
    """The text with each accented letter as one character (NFC). Some systems use two."""
    return unicodedata.normalize("NFC", text)


def can_parse(parse: Callable[[str], object], text: str) -> bool:
    try:
        parse(text)
    except InputError:
        return False
    return True
