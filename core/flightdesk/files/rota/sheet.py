"""What a rota sheet says, before anyone knows what its codes mean."""

from __future__ import annotations

import datetime
import re
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from flightdesk.files.cells.turns import hours_in_name
from flightdesk.files.rota import words
from flightdesk.files.tables.short import TableRow
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import Stretch
from flightdesk.office.records import key_of

ACROSS, DOWN = "people down and days across", "days down and people across"
POSTS_DOWN, POSTS_ACROSS = "posts down and days across", "days down and posts across"
SHIFT_LIST, CALENDAR = "a row for each shift", "one person's calendar"

_EQUATION = re.compile(
    r"(?:^|[,;|\n] *| {2,}|: )([^\s=:,;]{1,8}) ?(?:=|: | [-–] ) ?([^=,;|\n]+?)(?=$|[,;|\n]| {2,})"
)
_MOST_CELLS = 4  # a code, its name, a start and an end


@dataclass(frozen=True)
class Hints:
    """What the office already knows, used to tell people from posts and to complete dates."""

    names: Collection[str] = ()
    turns: Collection[str] = ()
    first: datetime.date | None = None
    """The first date, for a sheet that does not give its month or its year."""
    zone: str = ""
    """The office's time zone, for a calendar's events."""
    sheet: str = ""

    @cached_property
    def _name_keys(self) -> set[str]:
        return set(map(key_of, self.names))

    @cached_property
    def _turn_keys(self) -> set[str]:
        return set(map(key_of, self.turns))

    def is_name(self, text: str) -> bool:
        return key_of(text) in self._name_keys

    def is_turn(self, text: str) -> bool:
        """Whether the text names a turn, or one of its numbered desks."""
        key = key_of(text)
        return key in self._turn_keys or key.rstrip("0123456789 ") in self._turn_keys


class SheetEntry(NamedTuple):
    name: str
    date: datetime.date
    code: str
    place: str
    """Where the entry is in the sheet, such as 'row 7'."""


@dataclass
class RotaSheet:
    layout: str
    entries: list[SheetEntry] = field(default_factory=list)
    """Each person's code on each date. A blank cell gives an empty code: the person is off."""
    dates: set[datetime.date] = field(default_factory=set)
    legend: dict[str, str] = field(default_factory=dict)
    """What the sheet itself says of a code, by the code's key."""
    remarks: list[str] = field(default_factory=list)
    """Notes for the user on what was skipped, or assumed from outside the sheet."""

    @property
    def names(self) -> list[str]:
        spellings: dict[str, str] = {}
        for entry in self.entries:
            spellings.setdefault(key_of(entry.name), entry.name)
        return list(spellings.values())

    @property
    def dates_of_all(self) -> list[datetime.date]:
        """The dates on which a person without an entry is off. A grid of people needs none."""
        if self.layout in (ACROSS, DOWN):
            return []
        return self.stretch.dates if self.layout in (SHIFT_LIST, CALENDAR) else sorted(self.dates)

    @property
    def stretch(self) -> Stretch:
        return Stretch.through(min(self.dates), max(self.dates))


class UnknownDates(InputError):
    """The sheet does not say which dates it is about. It can be read once the first is given."""

    def __init__(self, doubt: str) -> None:
        super().__init__(f"{doubt} Give its first day (--date).")


def is_legend_row(row: TableRow, codes: Collection[str]) -> bool:
    """Whether the row explains codes, as a legend's rows do. `codes` are `key_of` keys."""
    filled = [cell for cell in row.cells if cell]
    if all("=" in cell[1:] for cell in filled):
        return True
    if not 1 < len(filled) <= _MOST_CELLS or key_of(filled[0]) not in codes:
        return False
    is_beside = row.cell(0) == filled[0] != filled[1]
    is_of_shifts = key_of(filled[1]) in codes or words.is_time(filled[0])
    return _explains(filled[1]) and (is_beside or not is_of_shifts)


def _explains(cell: str) -> bool:
    is_hours = bool(hours_in_name(cell)) or (":" in cell and words.is_time(cell))
    return is_hours or cell == "=" or (len(cell) > 2 and not words.is_number(cell))


def legend_of(
    rows: Iterable[TableRow], codes: Collection[str], names: Collection[str]
) -> dict[str, str]:
    """What the sheet says its codes mean, wherever it says so. A code explained in two ways is left
    out. `codes` and `names` are keys."""
    found: dict[str, set[str]] = {}
    for row in rows:
        for code, text in _pairs(row, codes, names):
            found.setdefault(code, set()).add(" ".join(text.split()))
    return {code: texts.pop() for code, texts in found.items() if len(texts) == 1}


def _pairs(
    row: TableRow, codes: Collection[str], names: Collection[str]
) -> Iterator[tuple[str, str]]:
    for column, cell in enumerate(row.cells):
        yield from ((key_of(c), text) for c, text in _EQUATION.findall(cell) if key_of(c) in codes)
        key, after = key_of(cell), row.cells[column + 1 : column + _MOST_CELLS]
        is_apart = column == 0 or not row.cells[column - 1]
        if key in codes and key not in names and is_apart and after and _explains(after[0]):
            own = after[: after.index("")] if "" in after else after
            if key_of(after[0]) not in codes:
                yield key, words.joined_code([c for c in own if c != "="])
