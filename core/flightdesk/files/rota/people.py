"""The people file and the wishes file."""

from __future__ import annotations

import datetime
import difflib
import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from flightdesk.files.cells.dates import date_order, parse_day
from flightdesk.files.cells.numbers import parse_number
from flightdesk.files.cells.text import header_key, name_key, narrow
from flightdesk.files.rota import words
from flightdesk.files.tables.short import TableRow, Warn, entry_rows, find_header, in_row, read_rows
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import Stretch
from flightdesk.model.tags import parse_tags
from flightdesk.model.wording import listing
from flightdesk.rota.people import OFF, AllowedTurn, Member, Qualification, Terms, Wish, WishKind
from flightdesk.rota.problem import FOUR_WEEKS

_PEOPLE_HEADERS: dict[str, Collection[str]] = {
    "name": words.NAME,
    "tags": ("tags", "tag", "qualifications", "qualification", "quals", "skills"),
    "turns": ("turns", "turn", "shifts", "allowed turns", "allowed shifts"),
    "min_hours": ("min hours", "minimum hours", "hours min", "min hrs"),
    "max_hours": ("max hours", "maximum hours", "hours max", "max hrs"),
    "min_run": ("min run", "minimum run", "min days in a row", "min consecutive days"),
    "max_run": ("max run", "maximum run", "max days in a row", "max consecutive days"),
    "min_off": ("min off", "minimum off", "min days off", "minimum days off"),
    "max_weekends": ("max weekends", "maximum weekends", "weekends"),
    "rotation": ("rotation", "line", "pattern"),
    "rotation_start": ("rotation start", "line start", "pattern start", "rotation starts"),
}
_SUMS = ("total", "totals", "sum", "grand total", "subtotal", "average")
_DAY_OFF = re.compile(r"[-–—−_.]|off", re.IGNORECASE)
_LAPSING = re.compile(r"([^\s,;|<]+)\s*<\s*([^\s,;|<]*)")

MOST_WEIGHT = 10_000
_LONGEST_LEAVE = 731
_WISH_HEADERS: dict[str, Collection[str]] = {
    "name": words.NAME,
    "date": ("date", "day", "from", "first day", "start", "start date"),
    "until": ("until", "to", "through", "last day", "end", "end date"),
    "wish": ("wish", "request", "kind", "type"),
    "turn": ("turn", "shift"),
    "weight": ("weight", "cost", "points"),
}
_KINDS: dict[str, WishKind] = {
    **dict.fromkeys(("leave", "annual leave", "vacation", "holiday", "pto", "sick"), "leave"),
    **dict.fromkeys(("want", "wants", "prefer", "prefers"), "want"),
    **dict.fromkeys(("avoid", "avoids"), "avoid"),
}


def read_people(
    path: str | Path, turns: Collection[str], warn: Warn | None = None
) -> tuple[Member, ...]:
    """Read a people file. `turns` are the office's turn names. Each member's id is their name."""
    table = _HeadedTable(path, "people", _PEOPLE_HEADERS, ("name",), warn)
    starts = [table.cell(row, "rotation_start") for row in table.rows]
    lapses = [m[2] for row in table.rows for m in _LAPSING.finditer(table.cell(row, "tags"))]
    order, known = date_order([*filter(None, starts), *lapses]), Names(turns, "turn")
    people: dict[str, tuple[Member, TableRow]] = {}
    for row in table.rows:
        with in_row(table.where, row):
            if not (name := " ".join(table.cell(row, "name").split())):
                raise InputError("the name is missing.")
            if header_key(name) in _SUMS:
                raise InputError(f"{name!r} is no person. Take the row out, or start it with #.")
            if first := people.get(Names.key(name)):
                raise InputError(
                    f"{name} is in row {first[1].number} too. Give each person one row."
                )
            terms = parse_terms(partial(table.cell, row), known, order)
            people[Names.key(name)] = Member(name, name, terms), row
    if not people:
        raise InputError(f"{table.where} lists nobody. Give each person a row, with their name.")
    return tuple(member for member, _ in people.values())


class _HeadedTable:
    """A people or wishes file. Every unknown column is refused or named in a warning, because a
    limit under a misspelt header would be lost."""

    def __init__(
        self,
        path: str | Path,
        what: str,
        spellings: Mapping[str, Collection[str]],
        required: Collection[str],
        warn: Warn | None,
    ) -> None:
        self.where = str(path)
        rows = read_rows(path)
        run_together = {
            f: {*known, *(s.replace(" ", "") for s in known)} for f, known in spellings.items()
        }
        start, self._columns = find_header(rows, run_together)
        if missing := [field for field in required if field not in self._columns]:
            raise InputError(
                f"{path} has no column for {listing(missing)}. A {what} file has a header row "
                f"with {listing(spellings)}, of which it needs {listing(required)}."
            )
        header = rows[start - 1]
        self.rows = entry_rows(rows[start:], header)
        others = self._other_columns(header, run_together)
        if others and warn:
            warn(f"{path}: not used: {listing(others)}. Its columns are {listing(spellings)}.")

    def cell(self, row: TableRow, field: str) -> str:
        return row.cell(self._columns.get(field))

    def _other_columns(
        self, header: TableRow, spellings: Mapping[str, Collection[str]]
    ) -> list[str]:
        field_of = {spelling: field for field, known in spellings.items() for spelling in known}
        others = []
        for column in range(max(len(row.cells) for row in (header, *self.rows))):
            filled = next((row for row in self.rows if row.cell(column)), None)
            if column in self._columns.values() or filled is None:
                continue
            if not (title := header.cell(column)) and column > max(self._columns.values()):
                raise InputError(
                    f"{self.where}, row {filled.number}: {filled.cell(column)!r} is under no "
                    "header. Give its column one, or put a cell that has a comma in quotes."
                )
            if field := field_of.get(header_key(title)):
                raise InputError(f"{self.where} has two columns for {field}. Keep one.")
            unused = [s for s, field in field_of.items() if field not in self._columns]
            if close := difflib.get_close_matches(header_key(title), unused, 1, 0.85):
                raise InputError(
                    f"{self.where} has a column {title!r}. Call it {field_of[close[0]]} if that "
                    "is meant, and otherwise something less like it."
                )
            others.append(repr(title) if title else f"column {column + 1}")
        return others


class Names:
    """Finds a turn or a person by name. Case and spacing count only where they tell two apart."""

    def __init__(self, names: Iterable[str], what: str) -> None:
        self._what, self._exact = what, dict.fromkeys(names)
        self._by_key = {self.key(name): name for name in reversed(self._exact)}

    @staticmethod
    def key(name: str) -> str:
        return name_key(narrow(name))

    def __contains__(self, name: str) -> bool:
        return self.key(name) in self._by_key

    def find(self, name: str) -> str:
        if name in self:
            return name if name in self._exact else self._by_key[self.key(name)]
        if not name:
            raise InputError(f"the {self._what} is missing.")
        close = difflib.get_close_matches(self.key(name), self._by_key, 1, 0.8)
        hint = f"Is it {self._by_key[close[0]]}?" if close else f"Known: {listing(self._exact)}."
        raise InputError(f"there is no {self._what} {name!r}. {hint}")


def parse_terms(cell: Callable[[str], str], turns: Names, order: str) -> Terms:
    def whole(field: str, least: int = 0) -> int | None:
        return _parse_whole(field, cell(field), least, 366)

    rotation, start = _rotation(cell("rotation"), turns), cell("rotation_start")
    if rotation and _is_empty(start):
        raise InputError("the rotation needs a rotation_start, the date of its first day.")
    return Terms(
        _qualifications(cell("tags"), order),
        _allowed_turns(cell("turns"), turns),
        _hours("min_hours", cell("min_hours")),
        _hours("max_hours", cell("max_hours")),
        whole("min_run"),
        whole("max_run", least=1),
        whole("min_off"),
        whole("max_weekends"),
        rotation,
        parse_day(start, order) if rotation else None,
    )


def _parse_whole(field: str, text: str, least: int, most: int) -> int | None:
    if re.fullmatch(r"[1-9]\d?[.,]000", text) and most >= 1000:
        raise InputError(f"{field} is {text!r}, which reads two ways. Write it in digits alone.")
    try:
        amount = _parse_amount(field, text, most)
    except InputError:
        amount = -1
    if amount is not None and (amount % 1 or amount < least):
        raise InputError(
            f"{field} is {text!r}. Write a whole number from {least} to {most:,}, or nothing."
        )
    return None if amount is None else int(amount)


def _parse_amount(field: str, text: str, most: int) -> float | None:
    if _is_empty(text):
        return None
    try:
        amount = parse_number(text)
    except InputError:
        amount = -1
    if not 0 <= amount <= most:
        raise InputError(f"{field} is {text!r}. Write a number from 0 to {most:,}, or nothing.")
    return amount


def _is_empty(text: str) -> bool:
    """Whether it is blank, a dash or N/A. 'None' is not empty: as a limit, it might mean 0."""
    return bool(re.fullmatch(r"[-–—]?|n/?a|null|\\n", text, re.IGNORECASE))


def _rotation(text: str, turns: Names) -> tuple[str, ...]:
    if _is_empty(text):
        return ()
    if text not in turns and all(sign in turns or _DAY_OFF.fullmatch(sign) for sign in text):
        text = " ".join(text)  # AAA--
    if re.search(r"[;,|]\s*[;,|]", text):
        raise InputError("the rotation has a day with nothing in it. Write - for a day off.")
    days = _parts(text, turns)
    return tuple(
        OFF if day not in turns and _DAY_OFF.fullmatch(day) else turns.find(day) for day in days
    )


def _parts(text: str, turns: Names) -> list[str]:
    """Split a list of turns at separators, and at spaces that are not within a turn's name."""
    parts = []
    for group in re.split(r"[;,|\n]", re.sub(r"\s*:\s*", ":", text)):
        left = group.split()
        while left:
            starts = (" ".join(left[:count]) for count in range(len(left), 1, -1))
            name = next((s for s in starts if s in turns or s.rpartition(":")[0] in turns), left[0])
            parts.append(name)
            del left[: len(name.split())]
    return parts


def _qualifications(text: str, order: str) -> tuple[Qualification, ...]:
    """Parse tags with their lapse dates. A tag that is listed twice holds until the later date."""
    text = "" if _is_empty(text) or text.casefold() == "none" else narrow(text)
    lapses: dict[str, datetime.date | None] = {}
    for tag, date in sorted(
        (m[1].upper(), parse_day(m[2], order)) for m in _LAPSING.finditer(text)
    ):
        lapses[tag] = date
    for tag in parse_tags(_LAPSING.sub(" ", text)):
        if re.search(r"[<>≤]|\d[-/.]\d+[-/.]\d", tag):
            raise InputError(f"the tags are {text!r}. Write one that lapses as ETOPS<2008-06-30.")
        lapses[tag] = None
    return tuple(Qualification(tag, lapses[tag]) for tag in sorted(lapses))


def _allowed_turns(text: str, turns: Names) -> tuple[AllowedTurn, ...]:
    if text not in turns and (_is_empty(text) or text.casefold() in ("all", "any", "*")):
        return ()
    allowed: dict[str, int | None] = {}
    for part in _parts(text, turns):
        name, most = part, None
        if part not in turns and (match := re.fullmatch(r"(.*?)\s*:\s*([^:]*)", narrow(part))):
            name, most = match[1], _parse_whole(f"the limit on {match[1]}", match[2], 0, 366)
        if allowed.setdefault(turns.find(name), most) != most:
            raise InputError(f"the turns give two limits for {name}.")
    return tuple(AllowedTurn(turn, most) for turn, most in allowed.items())


def _hours(field: str, text: str) -> float | None:
    """Parse a number of hours, written as 160, 157.5 or 157:30. None for an empty cell."""
    text = re.sub(r"(?i)(?<=\d)\s*h(?:ours|rs)?$", "", narrow(text))
    if match := re.fullmatch(r"([0-9]{1,3}):([0-5][0-9])(?::00)?", text):
        text = str(int(match[1]) + int(match[2]) / 60)
    return _parse_amount(field, text, 24 * FOUR_WEEKS)


def cells_of(terms: Terms) -> dict[str, str]:
    """The terms as the cells that `parse_terms` reads."""
    cells = {name: "" if value is None else str(value) for name, value in vars(terms).items()}
    hours = {"min_hours": terms.min_hours, "max_hours": terms.max_hours}
    return cells | {
        "tags": " ".join(f"{q.tag}<{q.lapses}" if q.lapses else q.tag for q in terms.tags),
        "turns": ";".join(a.turn if a.most is None else f"{a.turn}:{a.most}" for a in terms.turns),
        "rotation": " ".join(turn or "-" for turn in terms.rotation),
        **{name: f"{value:g}" for name, value in hours.items() if value is not None},
    }


def read_wishes(
    path: str | Path, people: Sequence[Member], turns: Collection[str], warn: Warn | None = None
) -> tuple[Member, ...]:
    """The same people, with the file's wishes added to those that they have."""
    table = _HeadedTable(path, "wishes", _WISH_HEADERS, ("name", "date", "wish"), warn)
    dates = [table.cell(row, field) for row in table.rows for field in ("date", "until")]
    order = date_order(list(filter(None, dates)))
    names, known = Names([member.name for member in people], "person"), Names(turns, "turn")
    wishes: defaultdict[str, list[Wish]] = defaultdict(list)
    for row in table.rows:
        with in_row(table.where, row):
            cell = partial(table.cell, row)
            wishes[names.find(cell("name"))] += _wishes(cell, known, order)
    return tuple(replace(m, wishes=(*m.wishes, *wishes[m.name])) for m in people)


def _wishes(cell: Callable[[str], str], turns: Names, order: str) -> list[Wish]:
    if not (kind := _KINDS.get(header_key(narrow(cell("wish"))))):
        raise InputError(f"the wish is {cell('wish')!r}. Write leave, want or avoid.")
    if not cell("date"):
        raise InputError("the date is missing.")
    first = parse_day(cell("date"), order)
    last = first if _is_empty(cell("until")) else parse_day(cell("until"), order)
    if not 0 <= (last - first).days < _LONGEST_LEAVE:
        raise InputError(f"it runs from {first} to {last}. Check both dates.")
    turn = "" if cell("turn") not in turns and _is_empty(cell("turn")) else turns.find(cell("turn"))
    if kind == "leave" and turn:
        raise InputError(f"leave is for a whole day. Take {turn} out, or write avoid.")
    weight = None if kind == "leave" else _parse_whole("the weight", cell("weight"), 0, MOST_WEIGHT)
    dates = Stretch.through(first, last).dates
    return [Wish(date, kind, turn, 1 if weight is None else weight) for date in dates]
