"""The small file that lists desks: a row for each desk, or for each turn with its count."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from flightdesk.files.desks_layout import RANGE, find_layout, in_row, narrow
from flightdesk.files.intake.cells.times import parse_time
from flightdesk.files.short_table import Row, read_rows, rows_of_text
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.desk import MAX_DESKS, Desk
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.tags import parse_tags
from flightdesk.model.turns import closing_after, turn_desks
from flightdesk.model.wording import count, listing

_SHARE_OF_A_DAY = re.compile(r"[01]([.,][0-9]+)?")
_PLAN_CLOCK = OfficeClock()


def read_desks(
    path: str | Path, clock: OfficeClock = _PLAN_CLOCK, utc: bool = True
) -> tuple[Desk, ...]:
    """The file's hours are on `clock`, unless its headers name a zone. `utc` is the schedule's."""
    return desks_of_rows(_rows_of_file(path), clock, str(path), utc)


def zone_of_desks(path: str | Path, utc: bool = True) -> str:
    """The time zone that the file's headers name, or ''."""
    return find_layout(_rows_of_file(path), _PLAN_CLOCK, str(path), utc).clock.zone


def _rows_of_file(path: str | Path) -> list[Row]:
    try:
        return read_rows(path)
    except InputError as error:
        raise InputError(error if str(path) in str(error) else f"{path}: {error}") from error


def paste_desks(text: str, clock: OfficeClock = _PLAN_CLOCK, utc: bool = True) -> tuple[Desk, ...]:
    return desks_of_rows(rows_of_text(text), clock, "What was pasted", utc)


def parse_hour(text: str) -> int:
    """A time as people type a turn's: '6', '0600', '6 pm' or '06:00+1'."""
    return parse_time(re.sub(r"^(\d\d?)(?=([+-]\d)?$)", r"\1:00", text.strip()))


def parse_turn_hours(opens: str, closes: str, clock: OfficeClock) -> tuple[int | None, int | None]:
    """Both on the plan's clock; None for a desk without hours."""
    if not opens and not closes:
        return None, None
    if all(_SHARE_OF_A_DAY.fullmatch(text) for text in (opens, closes)) and len(opens + closes) > 2:
        opens, closes = (_share_as_time(text) for text in (opens, closes))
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


def _share_as_time(text: str) -> str:
    """A time cell that lost its format. Alone 0.25 might be 00:25, but no turn is so short."""
    return format_time(round(float(text.replace(",", ".")) * DAY))


def desks_of_rows(rows: list[Row], clock: OfficeClock, where: str, utc: bool) -> tuple[Desk, ...]:
    columns, tags, rows, clock = find_layout(rows, clock, where, utc)
    desks: dict[str, Desk] = {}
    turns: dict[str, list[Desk]] = {}
    made: list[tuple[Row, tuple[Desk, ...]]] = []
    for row in rows:
        with in_row(where, row):
            made.append((row, _desks_of(row, columns, tags, clock, turns)))
            for desk in made[-1][1]:
                if desks.setdefault(desk.name.casefold(), desk) is not desk:
                    raise InputError(f"{desk.name!r} is listed twice.")
            if len(desks) > MAX_DESKS:
                break
    if not rows:
        raise InputError(f"{where} lists no desks. Give each desk or turn a row, with its name.")
    if not 1 <= len(desks) <= MAX_DESKS:
        raise InputError(f"{where} must list from 1 to {MAX_DESKS:,} desks, not {len(desks):,}.")
    for row, its in made:
        if relief := " ".join(row.cell(columns.get("hands_to")).split()):
            with in_row(where, row):
                desks |= {d.name.casefold(): d for d in _handing_to(its, relief, desks, turns)}
    return tuple(desks.values())


def _desks_of(
    row: Row, columns: dict[str, int], tags: slice, clock: OfficeClock, turns: dict[str, list[Desk]]
) -> tuple[Desk, ...]:
    """Counted desks are added to `turns`, so that a second row of a turn numbers on."""

    def cell(field: str) -> str:
        return row.cell(columns.get(field))

    name = " ".join(cell("desk").split()) if "desk" in columns else "Desk"
    if not name:
        raise InputError("the desk has no name.")
    opens, closes = narrow(cell("opens")), narrow(cell("closes"))
    if cell("hours") and not (opens or closes):
        if not (both := RANGE.fullmatch(narrow(cell("hours")))):
            raise InputError(f"the hours are {cell('hours')!r}. Write them as 06:00-14:00.")
        opens, closes = both.groups()
    held = parse_tags(" ".join(row.cells[tags]))
    desk = Desk(name, held, *parse_turn_hours(opens, closes, clock))
    number = _count(cell("count"))
    if "desk" in columns and (number is None or (number == 1 and name[-1].isdigit())):
        if ";" in cell("dispatcher"):
            return _with_people((desk,), cell("dispatcher"))
        return (replace(desk, dispatcher=cell("dispatcher")),)
    turn = turns.setdefault(name.casefold(), [])
    desks = () if number == 0 else turn_desks(desk, number or 1, turn)
    turn += desks
    return _with_people(desks, cell("dispatcher"))


def _count(text: str) -> int | None:
    if not text:
        return None
    number = narrow(text).replace(",", ".")
    if (
        re.fullmatch(r"[0-9]{1,9}(\.0*|(\.[0-9]+)?[eE]\+?0?[0-9])?", number)
        and float(number) % 1 == 0
    ):
        return int(float(number))
    raise InputError(f"the count is {text!r}. Write a whole number, such as 9.")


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
