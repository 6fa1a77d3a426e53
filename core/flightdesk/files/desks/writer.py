"""Writing a desks file, with one row for the desks of a turn that are alike."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from flightdesk.files.atomic import require_writable, write_file
from flightdesk.files.desks.layout import WEEKDAYS
from flightdesk.files.tables.csv_text import csv_text
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.tags import format_tags
from flightdesk.model.turn_table import Turn, turn_of
from flightdesk.model.turns import daily_pattern


def write_desks(path: str | Path, desks: Sequence[Desk], clock: OfficeClock) -> None:
    """Write a desks file, without desks that repeat another day's. Headers name the zone."""
    _write(path, ["count"], list(_rows(daily_pattern(desks), clock)), clock.zone)


def _write(path: str | Path, counts: Sequence[str], rows: Sequence[list[str]], zone: str) -> None:
    """Write the rows as CSV. Tags, dispatcher and hands_to get a column only if a row has them."""
    require_desks_writable(path)
    hours = [f"{end} ({zone})" if zone else end for end in ("opens", "closes")]
    middle = [*hours, *counts] if len(counts) > 1 else [*counts, *hours]
    headers = ["desk", *middle, "tags", "dispatcher", "hands_to"]
    used = [k for k in range(len(headers)) if k <= len(middle) or any(row[k] for row in rows)]
    text = csv_text(([row[column] for column in used] for row in (headers, *rows)), "\r\n")
    # Without the byte-order mark, Excel misreads the names.
    write_file(path, text.encode("utf-8" if text.isascii() else "utf-8-sig"))


def _rows(desks: Sequence[Desk], clock: OfficeClock) -> Iterator[list[str]]:
    """Yield a row for each run of like desks.

    A row gets a count only if reading it back would number its desks as they are named.
    """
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


def write_turns(path: str | Path, turns: Sequence[Turn], zone: str) -> None:
    """Write a desks file with a count for each weekday. Hours are on the wall clock of `zone`."""
    _write(path, WEEKDAYS, [row for turn in turns for row in _turn_rows(turn)], zone)


def _turn_rows(turn: Turn) -> Iterator[list[str]]:
    assert turn.opens is not None and turn.closes is not None
    closes = turn.closes if turn.closes - turn.opens == DAY else turn.closes % DAY
    hours = format_time(turn.opens), format_time(closes)
    for rest, alike in groupby(
        turn.desks, lambda d: (format_tags(d.tags), d.dispatcher, d.hands_to)
    ):
        people = replace(turn, desks=tuple(alike)).people
        yield [turn.name, *hours, *map(str, people), *rest]


def require_desks_writable(path: str | Path) -> None:
    if Path(path).suffix.lower() != ".csv":
        raise InputError(f"A desks file is written as .csv, and {path} is not.")
    require_writable(path)
