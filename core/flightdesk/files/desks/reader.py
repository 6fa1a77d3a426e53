"""Reading a desks file as turns, with their numbered desks, their people and their reliefs."""

import datetime
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from flightdesk.files.desks.layout import find_layout
from flightdesk.files.desks.rows import DesksEntry, read_entries
from flightdesk.files.tables.short import TableRow, Warn, in_row, read_rows, rows_of_text
from flightdesk.model.desk import MAX_DESKS, Desk
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.turn_table import (
    EVERY_DAY,
    Turn,
    TurnDesk,
    desks_on,
    staffed_on,
    turn_of,
    varies_by_day,
)
from flightdesk.model.wording import count, listing

_PLAN_CLOCK = OfficeClock()
_PASTED = "What was pasted"


def read_turns(
    path: str | Path, utc: bool = True, warn: Warn | None = None
) -> tuple[tuple[Turn, ...], str | None]:
    """A turn for each row, with its hours as written, and the zone that the headers name.

    `utc` says whether the schedule's times are UTC. `warn` is told what was not used.
    """
    return _turns(read_rows(path), str(path), utc, warn)


def _turns(
    rows: list[TableRow], where: str, utc: bool, warn: Warn | None
) -> tuple[tuple[Turn, ...], str | None]:
    layout = find_layout(rows, where, utc)
    entries, doubts = read_entries(layout, where)
    turns = _turns_of_entries(entries, where)
    if warn:
        for doubt in doubts:
            warn(doubt)
    return turns, layout.zone


def _turns_of_entries(entries: Sequence[DesksEntry], where: str) -> tuple[Turn, ...]:
    by_date: dict[datetime.date | None, list[DesksEntry]] = defaultdict(list)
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


def _with_shared_names_counted(entries: Sequence[DesksEntry]) -> list[DesksEntry]:
    """Mark entries for numbering if people share one: two on Early get Early 1 and Early 2."""
    people: dict[tuple[str, datetime.date | None], set[str]] = defaultdict(set)
    for entry in entries:
        if entry.dispatchers and not entry.absence and turn_of(entry.name) == entry.name:
            people[entry.name.casefold(), entry.date].add(entry.dispatchers)
    shared = {name for (name, _), listed in people.items() if len(listed) > 1}
    return [replace(e, is_counted=True) if e.name.casefold() in shared else e for e in entries]


def _turns_of_day(entries: Sequence[DesksEntry], usual: Sequence[Turn], where: str) -> list[Turn]:
    """The turns of one date's entries, or of the undated ones."""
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


def _with_dispatchers(desks: tuple[TurnDesk, ...], entry: DesksEntry) -> tuple[TurnDesk, ...]:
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


def _desks(entry: DesksEntry, numbered: dict[tuple[str, int], int]) -> tuple[TurnDesk, ...]:
    """The entry's desks. Desk 12 is staffed on the weekdays with at least 12 people. A second row
    of the same turn goes on with the numbers."""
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


def _by_name(turns: Sequence[Turn], date: datetime.date | None) -> dict[str, list[TurnDesk]]:
    """The desks that a relief's name may mean: one desk, or else a whole turn."""
    of_turn: dict[str, list[TurnDesk]] = defaultdict(list)
    for turn, desk in staffed_on(turns, date):
        of_turn[turn.name.casefold()].append(desk)
    named = {desk.name.casefold(): [desk] for desks in of_turn.values() for desk in desks}
    return dict(of_turn) | named


def _handing_to(givers: Turn, relief: str, named: dict[str, list[TurnDesk]]) -> Iterator[TurnDesk]:
    """The turn's desks with their relief. If that is a whole turn, its desks are dealt out."""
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


def _own_desk(absence: DesksEntry, usual: Sequence[Turn], where: str) -> DesksEntry:
    """Point one person's absence at their own desk, so that it does not remove their whole turn."""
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


def _like_usual(entry: DesksEntry, usual: Sequence[DesksEntry]) -> DesksEntry:
    """Give a dated entry without hours the hours of its usual turn, and its tags if it has none."""
    if entry.opens is None:
        for other in usual:
            if other.name.casefold() in (entry.name.casefold(), turn_of(entry.name).casefold()):
                tags = entry.tags or other.tags
                return replace(entry, opens=other.opens, closes=other.closes, tags=tags)
    return entry


def read_desks(
    path: str | Path, clock: OfficeClock = _PLAN_CLOCK, utc: bool = True, warn: Warn | None = None
) -> tuple[Desk, ...]:
    """The desks of `clock.date`. The hours are on `clock`, unless the headers name a zone."""
    turns, zone = read_turns(path, utc, warn)
    return _desks_of_day(turns, _in_zone(clock, zone), str(path))


def _desks_of_day(turns: Sequence[Turn], clock: OfficeClock, where: str) -> tuple[Desk, ...]:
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


def _in_zone(clock: OfficeClock, zone: str | None) -> OfficeClock:
    return clock if zone is None else replace(clock, zone="" if zone == "UTC" else zone)


def paste_desks(
    text: str, clock: OfficeClock = _PLAN_CLOCK, utc: bool = True, warn: Warn | None = None
) -> tuple[Desk, ...]:
    turns, zone = _turns(rows_of_text(text), _PASTED, utc, warn)
    return _desks_of_day(turns, _in_zone(clock, zone), _PASTED)


def zone_of_desks(path: str | Path, utc: bool = True) -> str:
    """The time zone other than UTC that the file's headers name, or ''."""
    return _in_zone(_PLAN_CLOCK, find_layout(read_rows(path), str(path), utc).zone).zone
