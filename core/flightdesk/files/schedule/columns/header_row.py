"""Finding a table's header row, below any titles."""

import re
from collections.abc import Mapping
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from flightdesk.files.cells.text import squashed
from flightdesk.files.schedule.columns.meaning import meaning_of

_OWN = {"flight", "departure", "arrival", "load", "desk", "pinned"}
_OWN_MARKS = ({"planningend", "postload"}, {"plansettings"}, {"desktags"}, {"handedto"})
SETUP_SHEET = "Flightdesk settings"
_DAY_NUMBERS = set("1234567")
_VALUE = re.compile(r"[-+]?\d[\d:.,/+ -]*[A-Za-z]{0,3}")


class Header(NamedTuple):
    names: list[str]
    start: int
    """The index of the header's first row; the rows above are titles."""
    end: int
    """The index of the first row after the header. A file with no header has `start == end`."""


def find_header(head: list[list[str]], chosen: Mapping[str, str]) -> Header:
    wanted = {squashed(name) for name in chosen.values() if not name.isdecimal()} - {""}
    headers = [Header(row, place, place + 1) for place, row in enumerate(head) if _is_words(row)]
    headers += [
        Header(_joined(upper.names, lower.names), upper.start, lower.end)
        for upper, lower in pairwise(headers)
        if upper.end == lower.start
    ]

    usual_width = median([sum(map(bool, row)) for row in head if any(row)] or [0])

    def score(header: Header) -> float:
        named = sum(squashed(name) in wanted for name in header.names) if wanted else 0
        if not named and len(header.names) < usual_width and not _names_a_time(header.names):
            return 0
        # A second row that spoils no name and adds none gives units, such as "UTC" or "hh:mm".
        has_units = header.end - header.start == 2 and _is_units(head[header.start + 1])
        has_clocks = any(
            meaning.field and meaning.clock for meaning in map(meaning_of, header.names)
        )
        return header_score(header.names) + 3 * named + (has_units or has_clocks) / 2

    best = max(headers, key=score, default=None)
    return best if best and score(best) >= 2 else _by_shape(head)


def header_score(row: list[str]) -> int:
    """How many fields the row names, with the times counting double."""
    fields = {meaning_of(cell).field for cell in row if cell} - {""}
    return len(fields) + sum(name.rstrip("?") in ("departure", "arrival") for name in fields)


def is_flightdesk_header(names: list[str]) -> bool:
    """Whether the table has the columns of `convert`'s output, or of a roster."""
    return {squashed(name).removesuffix("utc") for name in names} >= _OWN


def is_written_by_flightdesk(names: list[str], sheets: list[str]) -> bool:
    """Whether the table has the clean columns, and also a column or sheet that only we write.

    The clean columns alone prove nothing, because anyone may type them.
    """
    return is_flightdesk_header(names) and (
        SETUP_SHEET in sheets or any(marks <= set(map(squashed, names)) for marks in _OWN_MARKS)
    )


def _is_words(row: list[str]) -> bool:
    row = [cell for cell in row if cell not in _DAY_NUMBERS] if {*row} >= _DAY_NUMBERS else row
    values = [cell for cell in row if _VALUE.fullmatch(cell)]
    return sum(map(bool, row)) - len(values) >= max(2, 2 * len(values)) and not any(
        ":" in value for value in values
    )


def _names_a_time(row: list[str]) -> bool:
    return any(meaning_of(cell).field.rstrip("?") in ("departure", "arrival") for cell in row)


def _is_units(row: list[str]) -> bool:
    return not header_score(row) and not re.search(r"\d", "".join(row))


def _joined(upper: list[str], lower: list[str]) -> list[str]:
    """Two header rows as one: "Departure" over "Airport" and "Time" spans both."""
    names, group = [], ""
    for place in range(max(len(upper), len(lower))):
        above, below = (row[place] if place < len(row) else "" for row in (upper, lower))
        group = above or group
        name = f"{group} {below}".strip() if squashed(below) and above != below else above
        names.append(name if above or meaning_of(name).field else below)
    return names


def _by_shape(head: list[list[str]]) -> Header:
    """Find a header that has no known names: a row of words just above the first row of values."""
    filled = [(place, row) for place, row in enumerate(head) if any(row)]
    width = max((len(row) for _, row in filled), default=0)
    above = None
    for place, row in filled:
        if sum(cell[:1].isdecimal() for cell in row) >= 2 and 2 * len(row) > width:
            if above is not None and 2 * sum(map(bool, head[above])) > len(row):
                return Header(head[above], above, above + 1)
            return Header([""] * width, place, place)
        above = place if _is_words(row) and not row[0].startswith(("%", "#")) else None
    return Header(filled[0][1], filled[0][0], filled[0][0] + 1) if filled else Header([], 0, 0)
