"""Reading and writing the desks file, which has a row for each desk or each turn."""

import csv
import datetime
import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from flightdesk.files.atomic import atomic_write, require_writable
from flightdesk.files.cells.turns import parse_hour, parse_turn_hours
from flightdesk.files.desks_layout import find_layout, in_row
from flightdesk.files.desks_rows import DesksRow, read_entries
from flightdesk.files.schedule.clean import guarded
from flightdesk.files.tables.short import TableRow, read_rows, rows_of_text
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.desk import MAX_DESKS, Desk
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.tags import format_tags
from flightdesk.model.turn_table import (
    EVERY_DAY,
    Turn,
    TurnDesk,
    desks_on,
    staffed_on,
    turn_of,
    varies_by_day,
)
from flightdesk.model.turns import daily_pattern
from flightdesk.model.wording import count, listing

# A desks file's entries as turns: their numbered desks, their people, and who relieves whom.


def turns_of_entries(entries: Sequence[DesksRow], where: str) -> tuple[Turn, ...]:
    by_date: dict[datetime.date | None, list[DesksRow]] = defaultdict(list)
    for entry in _with_shared_names_counted(entries):
        by_date[entry.date].append(entry)
    usual = [entry for entry in by_date.pop(None, []) if not entry.absence]
    turns = _turns_of_day(usual, (), where)
    dated: list[Turn] = []
    for of_date in by_date.values():
        filled = [
            _own_desk(entry, turns, where) if entry.absence else _like_usual(entry, usual)
            for entry in of_date
        ]
        dated += _turns_of_day(filled, turns, where)
    if not any(turn.desks for turn in (*turns, *dated)):
        raise InputError(f"{where} must list from 1 to {MAX_DESKS:,} desks, not 0.")
    return (*turns, *dated)


def _with_shared_names_counted(entries: Sequence[DesksRow]) -> list[DesksRow]:
    """Two people who are both on Early sit at Early 1 and Early 2."""
    people: dict[tuple[str, datetime.date | None], set[str]] = defaultdict(set)
    for entry in entries:
        if entry.dispatchers and not entry.absence and turn_of(entry.name) == entry.name:
            people[entry.name.casefold(), entry.date].add(entry.dispatchers)
    shared = {name for (name, _), listed in people.items() if len(listed) > 1}
    return [replace(e, is_counted=True) if e.name.casefold() in shared else e for e in entries]


def _own_desk(absence: DesksRow, usual: Sequence[Turn], where: str) -> DesksRow:
    """One person's absence takes their own desk away, and not their whole turn."""
    if not (person := absence.dispatchers):
        return absence
    desks = [desk for turn in usual for desk in turn.desks]
    if own := next((desk for desk in desks if desk.dispatcher == person), None):
        return replace(absence, name=own.name)
    if sum(turn_of(desk.name).casefold() == absence.name.casefold() for desk in desks) > 1:
        with in_row(where, absence.row):
            raise InputError(
                f"{person} is absent, but has no desk in {absence.name}. Name the desk, such as "
                f"{absence.name} 2, or give that date's count."
            )
    return replace(absence, name=absence.name or person)


def _like_usual(entry: DesksRow, usual: Sequence[DesksRow]) -> DesksRow:
    """A dated row without hours changes only the people of its turn."""
    if entry.opens is None:
        for other in usual:
            if other.name.casefold() in (entry.name.casefold(), turn_of(entry.name).casefold()):
                tags = entry.tags or other.tags
                return replace(entry, opens=other.opens, closes=other.closes, tags=tags)
    return entry


def _turns_of_day(entries: Sequence[DesksRow], usual: Sequence[Turn], where: str) -> list[Turn]:
    """Those of one date, or the undated ones."""
    turns: list[Turn] = []
    numbered: dict[tuple[str, int], int] = {}
    staffed: dict[str, set[int]] = defaultdict(set)
    for entry in entries:
        with in_row(where, entry.row):
            desks = () if entry.absence else _with_dispatchers(_desks(entry, numbered), entry)
            for desk in desks:
                if staffed[desk.name.casefold()] & desk.weekdays:
                    raise InputError(f"{desk.name!r} is listed twice.")
                staffed[desk.name.casefold()] |= desk.weekdays
        if len(staffed) > MAX_DESKS:
            raise InputError(
                f"{where} must list from 1 to {MAX_DESKS:,} desks, not {len(staffed):,}."
            )
        turns.append(Turn(entry.name, entry.opens, entry.closes, desks, entry.date))
    if any(entry.relief for entry in entries):
        takers = _by_name((*usual, *turns), turns[0].date)
        for place, entry in enumerate(entries):
            if entry.relief:
                with in_row(where, entry.row):
                    desks = tuple(_handing_to(turns[place], entry.relief, takers))
                turns[place] = replace(turns[place], desks=desks)
    return turns


def _desks(entry: DesksRow, numbered: dict[tuple[str, int], int]) -> tuple[TurnDesk, ...]:
    """The twelfth is staffed on the weekdays with twelve people. A turn's second row numbers on."""
    name, people = entry.name, entry.people
    if not (weekdays := frozenset(day for day in EVERY_DAY if people[day])):
        return ()
    if not entry.is_counted:
        return (TurnDesk(name, entry.tags, weekdays=weekdays),)
    most = max(people)
    require_whole("The number of desks", most, 1, MAX_DESKS)
    before = max(numbered.get((name.casefold(), day), 0) for day in weekdays)
    numbered |= {(name.casefold(), day): before + most for day in weekdays}
    return tuple(
        TurnDesk(
            f"{name} {before + number}",
            entry.tags,
            weekdays=frozenset(day for day in weekdays if people[day] >= number),
        )
        for number in range(1, most + 1)
    )


def _with_dispatchers(desks: tuple[TurnDesk, ...], entry: DesksRow) -> tuple[TurnDesk, ...]:
    text = entry.dispatchers
    if not entry.is_counted:
        mark = r"[;/|\n]" if ";" in text else ";"
    else:
        mark = r"[;/|\n]" if len(desks) == 1 or re.search(r"[;/|\n]", text) else ","
    people = [" ".join(person.split()) for person in re.split(mark, text) if person.strip()]
    if len(people) > len(desks):
        raise InputError(f"it names {len(people)} dispatchers for {count(len(desks), 'desk')}.")
    named = (replace(desk, dispatcher=who) for desk, who in zip(desks, people, strict=False))
    return (*named, *desks[len(people) :])


def _by_name(turns: Sequence[Turn], date: datetime.date | None) -> dict[str, list[TurnDesk]]:
    """The desks that a relief's name may mean: one desk, or else a whole turn."""
    of_turn: dict[str, list[TurnDesk]] = defaultdict(list)
    for turn, desk in staffed_on(turns, date):
        of_turn[turn.name.casefold()].append(desk)
    named = {desk.name.casefold(): [desk] for desks in of_turn.values() for desk in desks}
    return dict(of_turn) | named


def _handing_to(givers: Turn, relief: str, named: dict[str, list[TurnDesk]]) -> Iterator[TurnDesk]:
    """Where the relief is a whole turn, its desks are dealt out."""
    if not (takers := named.get(relief.casefold())):
        known = listing(dict.fromkeys(desk.name for desks in named.values() for desk in desks))
        raise InputError(f"it hands to {relief!r}, which is not a desk. The desks are {known}.")
    for place, giver in enumerate(givers.desks):
        taker = takers[place % len(takers)]
        if givers.closes is None:
            raise InputError(f"{giver.name} never closes, so it hands to nobody. Give it hours.")
        if taker is giver:
            raise InputError(f"{giver.name} cannot hand its flights to itself.")
        yield replace(giver, hands_to=taker.name)


__all__ = [
    "Warn",
    "desks_of_day",
    "parse_hour",
    "parse_turn_hours",
    "paste_desks",
    "read_desks",
    "read_turns",
    "zone_of_desks",
]

Warn = Callable[[str], None]

_PLAN_CLOCK = OfficeClock()
_PASTED = "What was pasted"


def read_turns(
    path: str | Path, utc: bool = True, warn: Warn | None = None
) -> tuple[tuple[Turn, ...], str | None]:
    """A turn for each row, with its hours as written, and the zone that the headers name.

    `utc` says whether the schedule's times are UTC. `warn` is told what was not used.
    """
    return _turns(_rows_of_file(path), str(path), utc, warn)


def read_desks(
    path: str | Path, clock: OfficeClock = _PLAN_CLOCK, utc: bool = True, warn: Warn | None = None
) -> tuple[Desk, ...]:
    """Those of `clock.date`. The file's hours are on `clock`, unless its headers name a zone."""
    turns, zone = read_turns(path, utc, warn)
    return desks_of_day(turns, _in_zone(clock, zone), str(path))


def paste_desks(
    text: str, clock: OfficeClock = _PLAN_CLOCK, utc: bool = True, warn: Warn | None = None
) -> tuple[Desk, ...]:
    turns, zone = _turns(rows_of_text(text), _PASTED, utc, warn)
    return desks_of_day(turns, _in_zone(clock, zone), _PASTED)


def zone_of_desks(path: str | Path, utc: bool = True) -> str:
    """The time zone other than UTC that the file's headers name, or ''."""
    return _in_zone(_PLAN_CLOCK, find_layout(_rows_of_file(path), str(path), utc).zone).zone


def desks_of_day(turns: Sequence[Turn], clock: OfficeClock, where: str) -> tuple[Desk, ...]:
    """Like `desks_on`, but refuses a day that is unknown or has nobody. `where` names the file."""
    dates = {turn.date for turn in turns}
    if clock.date is None and len(dates) == 1:
        turns = [replace(turn, date=None) for turn in turns]  # the file is about one day
    if clock.date is None and varies_by_day(turns):
        raise InputError(
            f"{where} has other desks from day to day, and the schedule has no date. "
            "Give the day to plan (--date)."
        )
    if desks := desks_on(turns, clock):
        return desks
    listed = sorted(date for date in dates if date)
    span = " to ".join(dict.fromkeys(map(str, listed[:1] + listed[-1:])))
    raise InputError(
        f"{where} has nobody on duty on {clock.date:%A %Y-%m-%d}. "
        + (f"It has rows for {span}. " if listed else "")
        + "Add that day's staff, or plan another day (--date)."
    )


def _turns(
    rows: list[TableRow], where: str, utc: bool, warn: Warn | None
) -> tuple[tuple[Turn, ...], str | None]:
    layout = find_layout(rows, where, utc)
    entries, doubts = read_entries(layout, where)
    turns = turns_of_entries(entries, where)
    if warn:
        for doubt in doubts:
            warn(doubt)
    return turns, layout.zone


def _rows_of_file(path: str | Path) -> list[TableRow]:
    try:
        return read_rows(path)
    except InputError as error:
        raise InputError(error if str(path) in str(error) else f"{path}: {error}") from error


def _in_zone(clock: OfficeClock, zone: str | None) -> OfficeClock:
    return clock if zone is None else replace(clock, zone="" if zone == "UTC" else zone)


# Writing a desks file, with a row for the desks of a turn that are alike.


WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")


def require_desks_writable(path: str | Path) -> None:
    if Path(path).suffix.lower() != ".csv":
        raise InputError(f"A desks file is written as .csv, and {path} is not.")
    require_writable(path)


def write_desks(path: str | Path, desks: Sequence[Desk], clock: OfficeClock) -> None:
    """Other days' desks are left out. The headers name the clock's zone, for the reader."""
    _write(path, ["count"], list(_rows(daily_pattern(desks), clock)), clock.zone)


def write_turns(path: str | Path, turns: Sequence[Turn], zone: str) -> None:
    """With the people of each weekday. Their hours are on the wall clock of that zone."""
    _write(path, WEEKDAYS, [row for turn in turns for row in _turn_rows(turn)], zone)


def _write(path: str | Path, counts: Sequence[str], rows: Sequence[list[str]], zone: str) -> None:
    """Of the last three columns, only those in use."""
    require_desks_writable(path)
    hours = [f"{end} ({zone})" if zone else end for end in ("opens", "closes")]
    middle = [*hours, *counts] if len(counts) > 1 else [*counts, *hours]
    headers = ["desk", *middle, "tags", "dispatcher", "hands_to"]
    used = [k for k in range(len(headers)) if k <= len(middle) or any(row[k] for row in rows)]
    table = [[guarded(row[column]) for column in used] for row in (headers, *rows)]
    encoding = "utf-8" if str(table).isascii() else "utf-8-sig"  # or Excel misreads the names
    with (
        atomic_write(path) as temporary,
        temporary.open("w", newline="", encoding=encoding) as file,
    ):
        csv.writer(file).writerows(table)


def _turn_rows(turn: Turn) -> Iterator[list[str]]:
    assert turn.opens is not None and turn.closes is not None
    closes = turn.closes if turn.closes - turn.opens == DAY else turn.closes % DAY
    hours = format_time(turn.opens), format_time(closes)
    for rest, alike in groupby(
        turn.desks, lambda d: (format_tags(d.tags), d.dispatcher, d.hands_to)
    ):
        people = replace(turn, desks=tuple(alike)).people
        yield [turn.name, *hours, *map(str, people), *rest]


def _rows(desks: Sequence[Desk], clock: OfficeClock) -> Iterator[list[str]]:
    """A row with a count numbers its desks on from the rows above, so only such names get one."""
    numbers: dict[str, int] = {}

    def cells(desk: Desk) -> tuple[str | bool, ...]:
        stem = turn_of(desk.name)
        is_next = desk.name == f"{stem} {numbers.get(stem, 0) + 1}" and not stem[-1].isdigit()
        if counted := is_next and not re.search(r"[;/|]", desk.dispatcher):
            numbers[stem] = numbers.get(stem, 0) + 1
        hours = ("" if at is None else clock.format(at) for at in (desk.opens, desk.closes))
        name = stem if counted else desk.name
        return counted, name, *hours, format_tags(desk.tags), desk.dispatcher, desk.hands_to

    for (counted, name, *rest), alike in groupby(desks, cells):
        yield [str(name), str(len(list(alike))) if counted else "", *map(str, rest)]
