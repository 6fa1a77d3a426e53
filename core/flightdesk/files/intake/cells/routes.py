"""Both airports in one cell."""

import re

from flightdesk.model.errors import InputError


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
