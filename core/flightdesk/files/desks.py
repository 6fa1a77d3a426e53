"""The small file that lists desks: a row for each desk, or for each turn with its count."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from flightdesk.files.intake.cells.times import parse_time
from flightdesk.files.short_table import Row, find_header, header_key, read_rows, rows_of_text
from flightdesk.model.clock import DAY
from flightdesk.model.desk import MAX_DESKS, Desk
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.tags import parse_tags
from flightdesk.model.timezones import load_zone
from flightdesk.model.turns import closing_after, turn_desks
from flightdesk.model.wording import count, listing

_SPELLINGS = {
    field: spellings.split(", ")
    for field, spellings in {
        "desk": "desk, desks, desk name, turn, shift, position, mesa, puesto, poste, schicht",
        "name": "name",
        "tags": "tags, tag, qualifications, qualification",
        "count": "count, number, quantity, qty, people, headcount, number of desks, how many, "
        "anzahl, cantidad, nombre de postes",
        "opens": "opens, open, opening, opens at, start, starts, start time, shift start, from, "
        "begin, begins, on duty, von, beginn, inicio, início, début",
        "closes": "closes, close, closing, closes at, end, ends, end time, shift end, to, until, "
        "finish, off duty, bis, ende, fin, fim",
        "hours": "hours, time, times",
        "dispatcher": "dispatcher, dispatchers, dispatcher name, person, who, employee, initials, "
        "despachador",
        "hands_to": "hands to, handsto, hand to, hands over to, handover, handover to, relief, "
        "relieved by",
    }.items()
}
_CLOCK = re.compile(r"\d\d?:\d\d")
_RANGE = re.compile(r"(.*?\S)\s*(?:[–—]|\bto\b|-(?=\s|\d\d|\d:))\s*(\d.*)")
_ZONE = re.compile(r"\(\s*(?:(?P<zone>[A-Z]\w+(?:/[A-Z][\w+-]+)+)|(?i:z|zulu|utc|gmt))\s*\)")
_PLAN_CLOCK = OfficeClock()


def read_desks(
    path: str | Path, clock: OfficeClock = _PLAN_CLOCK, utc: bool = True
) -> tuple[Desk, ...]:
    """The file's hours are on `clock`, unless its headers name a zone. `utc` is the schedule's."""
    try:
        rows = read_rows(path)
    except InputError as error:
        raise InputError(error if str(path) in str(error) else f"{path}: {error}") from error
    return desks_of_rows(rows, clock, str(path), utc)


def paste_desks(text: str, clock: OfficeClock = _PLAN_CLOCK, utc: bool = True) -> tuple[Desk, ...]:
    return desks_of_rows(rows_of_text(text), clock, "What was pasted", utc)


def parse_hour(text: str) -> int:
    """A time as people type a turn's: '6', '0600', '6 pm' or '06:00+1'."""
    return parse_time(re.sub(r"^(\d\d?)(?=([+-]\d)?$)", r"\1:00", text.strip()))


def parse_turn_hours(opens: str, closes: str, clock: OfficeClock) -> tuple[int | None, int | None]:
    """Both on the plan's clock; None for a desk without hours."""
    if not opens and not closes:
        return None, None
    minutes = []
    for what, text in (("opening", opens), ("closing", closes)):
        if not text:
            raise InputError(f"the {what} time is missing. Give both times, or neither.")
        try:
            minutes.append(parse_hour(text))
        except InputError as error:
            raise InputError(f"the {what} time is {text!r}. {error}") from error
    first, end = minutes
    if first < 0 and not re.search(r"[+-]\d\W*$", closes) and end - first > DAY:
        end -= DAY  # 14:00-1 to 22:00 is no turn of 32 hours
    return clock.to_plan(first), clock.to_plan(closing_after(first, end))


def desks_of_rows(rows: list[Row], clock: OfficeClock, where: str, utc: bool) -> tuple[Desk, ...]:
    clock = _clock_in_headers(rows, clock, where, utc)
    columns, tags, rows = _layout(rows, where)
    desks: dict[str, Desk] = {}
    turns: dict[str, list[Desk]] = {}
    made: list[tuple[Row, tuple[Desk, ...]]] = []
    for row in rows:
        with _in_row(where, row):
            made.append((row, _desks_of(row, columns, tags, clock, turns)))
            for desk in made[-1][1]:
                if desks.setdefault(desk.name.casefold(), desk) is not desk:
                    raise InputError(f"{desk.name!r} is listed twice.")
            if len(desks) > MAX_DESKS:
                break
    if not 1 <= len(desks) <= MAX_DESKS:
        raise InputError(f"{where} must list from 1 to {MAX_DESKS:,} desks, not {len(desks):,}.")
    for row, its in made:
        if relief := " ".join(row.cell(columns.get("hands_to")).split()):
            with _in_row(where, row):
                desks |= {d.name.casefold(): d for d in _handing_to(its, relief, desks, turns)}
    return tuple(desks.values())


@contextmanager
def _in_row(where: str, row: Row) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}, row {row.number}: {error}") from error


def _clock_in_headers(rows: list[Row], clock: OfficeClock, where: str, utc: bool) -> OfficeClock:
    """'opens (America/Chicago)' and 'opens (UTC)' hold whatever the office's zone is."""
    above, columns = find_header(rows, _SPELLINGS)
    headers = (
        rows[above - 1].cell(columns[f]) for f in ("opens", "closes", "hours") if f in columns
    )
    if not (named := next(filter(None, map(_ZONE.search, headers)), None)):
        return clock
    with _in_row(where, rows[above - 1]):
        if named["zone"] and not utc:
            raise InputError(
                f"the hours are in {named['zone']}, and the schedule's times are not known to be "
                "UTC. Say that they are (--clock utc), or take the zone out of the header."
            )
        return replace(clock, zone=load_zone(named["zone"]).key if named["zone"] else "")


def _layout(rows: list[Row], where: str) -> tuple[dict[str, int], slice, list[Row]]:
    """Each field's column, the columns of the tags, and the rows below the header."""
    above, columns = find_header(rows, _SPELLINGS)
    timed = columns.keys() & {"opens", "closes", "hours"}
    names = sorted(columns.keys() & {"desk", "name"}, key=str if timed else columns.__getitem__)
    if not names and not (timed and len(columns) > 1):
        columns = _unheaded_columns(rows)
        return columns, slice(0, 0) if len(columns) > 1 else slice(1, None), rows
    headers = rows[above - 1].cells
    if names[1:]:
        columns.setdefault("dispatcher", columns[names[1]])
    unknown = [
        k for k, cell in enumerate(headers) if header_key(cell) and k not in columns.values()
    ]
    for column in unknown if len(timed & {"opens", "closes"}) < 2 else ():
        if any(_CLOCK.match(row.cell(column)) for row in rows[above:]):
            raise InputError(
                f"{where} has times under {headers[column]!r}: call the columns with the hours "
                "'opens' and 'closes'."
            )
    if unknown and len(columns) == 1:
        raise InputError(f"{where} has several columns: call the one with the tags 'tags'.")
    if names:
        columns["desk"] = columns[names[0]]
    # In the last column, tags may run on over unquoted commas.
    first = columns.get("tags", len(headers))
    return columns, slice(first, first + 1 if any(headers[first + 1 :]) else None), rows[above:]


def _unheaded_columns(rows: list[Row]) -> dict[str, int]:
    """A name and then tags; or a name, perhaps a count, two times, and perhaps a dispatcher."""
    for row in rows:
        times = [column for column, cell in enumerate(row.cells) if _CLOCK.match(cell)]
        if times:
            columns = {"opens": times[0], "closes": times[1]} if times[1:] else {"hours": times[0]}
            for column, cell in enumerate(row.cells[: times[0]]):
                if column and cell.isdigit():
                    columns.setdefault("count", column)
                else:
                    columns.setdefault("dispatcher" if column else "desk", column)
            return {"dispatcher": times[-1] + 1} | columns
    return {"desk": 0}


def _desks_of(
    row: Row, columns: dict[str, int], tags: slice, clock: OfficeClock, turns: dict[str, list[Desk]]
) -> tuple[Desk, ...]:
    """Counted desks are added to `turns`, so that a second row of a turn numbers on."""

    def cell(field: str) -> str:
        return row.cell(columns.get(field))

    name = cell("desk") if "desk" in columns else "Desk"
    if not name:
        raise InputError("the desk has no name.")
    opens, closes = cell("opens"), cell("closes")
    if cell("hours") and not (opens or closes):
        if not (both := _RANGE.fullmatch(cell("hours"))):
            raise InputError(f"the hours are {cell('hours')!r}. Write them as 06:00-14:00.")
        opens, closes = both.groups()
    held = parse_tags(" ".join(row.cells[tags]))
    desk = Desk(name, held, *parse_turn_hours(opens, closes, clock))
    number = _count(cell("count"))
    if "desk" in columns and (number is None or (number == 1 and name[-1].isdigit())):
        return (replace(desk, dispatcher=cell("dispatcher")),)
    turn = turns.setdefault(name.casefold(), [])
    desks = () if number == 0 else turn_desks(desk, number or 1, turn)
    turn += desks
    return _with_people(desks, cell("dispatcher"))


def _count(text: str) -> int | None:
    whole = re.fullmatch(r"([0-9]{1,9})(?:[.,]0*)?", text)
    if text and not whole:
        raise InputError(f"the count is {text!r}. Write a whole number, such as 9.")
    return int(whole[1]) if whole else None


def _with_people(desks: tuple[Desk, ...], text: str) -> tuple[Desk, ...]:
    mark = r"[;/|\n]" if len(desks) == 1 or re.search(r"[;/|\n]", text) else ","
    people = [person for person in re.split(mark, text) if person.strip()]
    if len(people) > len(desks):
        raise InputError(f"it names {len(people)} dispatchers for {count(len(desks), 'desk')}.")
    named = (replace(desk, dispatcher=who) for desk, who in zip(desks, people, strict=False))
    return (*named, *desks[len(people) :])


def _handing_to(
    givers: tuple[Desk, ...], relief: str, desks: dict[str, Desk], turns: dict[str, list[Desk]]
) -> Iterator[Desk]:
    """Where the relief is a whole turn, its desks are dealt out."""
    key = relief.casefold()
    takers = [desks[key]] if key in desks else turns.get(key)
    if not takers:
        known = listing(desk.name for desk in desks.values())
        raise InputError(f"it hands to {relief!r}, which is not a desk. The desks are {known}.")
    for place, giver in enumerate(givers):
        if not giver.has_hours:
            raise InputError(f"{giver.name} never closes, so it hands to nobody. Give it hours.")
        yield replace(giver, hands_to=takers[place % len(takers)].name)
