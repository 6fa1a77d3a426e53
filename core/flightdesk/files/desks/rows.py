"""What each row of a desks file says, and what in the file could not be used."""

import datetime
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, dropwhile

from flightdesk.files.cells.dates import date_order, is_date, is_date_or_weekday, parse_day
from flightdesk.files.cells.text import narrow
from flightdesk.files.cells.turns import (
    RANGE,
    hours_in_name,
    is_plainly_a_turn,
    parse_count,
    parse_people,
    parse_turn_hours,
    parse_yes,
    says_absent,
    says_at_work,
)
from flightdesk.files.cells.weekdays import parse_weekdays
from flightdesk.files.desks.layout import TIMES, WEEKDAYS, DesksLayout, rota_error
from flightdesk.files.tables.short import TableRow, in_row
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.tags import parse_tags
from flightdesk.model.turn_table import EVERY_DAY, turn_of
from flightdesk.model.wording import listing

_DATE_AND_TIME = re.compile(r"(.{6,}?)(?:T|,? )(\d\d?:\d\d.*)")


@dataclass(frozen=True)
class DesksEntry:
    """One row of a desks file, parsed, before its desks are numbered."""

    row: TableRow
    name: str
    date: datetime.date | None
    people: tuple[int, ...]
    """The number of people on each weekday, from Monday."""
    is_counted: bool = False
    """Whether its desks are numbered. Otherwise it is a single desk, which keeps its name."""
    opens: int | None = None
    closes: int | None = None
    tags: frozenset[str] = frozenset()
    dispatchers: str = ""
    relief: str = ""
    absence: str = ""
    """The word that marks the row as an absence, if it is one."""


def read_entries(layout: DesksLayout, where: str) -> tuple[list[DesksEntry], list[str]]:
    """The entries, and warnings about what they leave out or assume."""
    if not layout.rows:
        raise InputError(f"{where} lists no desks. Give each desk or turn a row, with its name.")
    reader = _Reader(layout)
    entries = []
    for row in layout.rows:
        with in_row(where, row):
            entries.append(reader.entry(row))
    entries = _without_lost_minutes(_with_hours_in_names(entries, layout))
    at_work = [entry for entry in entries if not entry.absence]
    is_list_of_shifts = all(entry.date and not entry.is_counted for entry in at_work)
    if at_work and is_list_of_shifts and layout.names_turns and not _any_hours(at_work):
        raise rota_error(where, "with a row for each shift but not its hours")
    doubts = chain(
        reader.doubts(),
        _absences(entries),
        _doubts_of_hours(entries, layout),
        _doubts_of_afternoons(entries),
        _doubts_of_dates(entries),
    )
    return entries, [f"{where}: {doubt}" for doubt in doubts]


class _Reader:
    """Turns rows into entries, and notes the columns used, so that a warning can name the rest."""

    def __init__(self, layout: DesksLayout) -> None:
        self._layout = layout
        self._others = layout.other_columns()
        self._used: set[int | None] = set()
        self._unknown_status: list[str] = []
        self._order = date_order([self._day_text(row) for row in layout.rows])

    def entry(self, row: TableRow) -> DesksEntry:
        person, is_named = self._person(row), "desk" in self._layout.columns
        name = " ".join(self._take(row, "desk").split()) if is_named else "Desk"
        date, weekdays = self._days(row)
        if absence := self._absence(row, person):
            # An absence replaces the usual row of the same name. If no desk is named, the name is
            # ''.
            name = name if is_named and name != absence else ""
            return DesksEntry(row, name, date, (0,) * 7, dispatchers=person, absence=absence)
        if not name:
            raise InputError("the desk has no name.")
        opens, closes = self._hours(row)
        Desk(name, opens=opens, closes=closes)  # refuses hours that no desk can have
        people = self._people(row)
        is_single = people is None or (max(people) == 1 and self._keeps_name(name))
        return DesksEntry(
            row,
            name,
            date,
            tuple(n * (day in weekdays) for day, n in enumerate(people or (1,) * 7)),
            not (is_named and is_single),
            opens,
            closes,
            parse_tags(" ".join(row.cells[self._layout.tags])),
            person,
            " ".join(self._take(row, "hands_to").split()),
        )

    def doubts(self) -> Iterator[str]:
        layout = self._layout
        columns = {*self._others, *layout.columns.values()} - {layout.columns.get("tags")}
        unused = [
            repr(header) if (header := TableRow(0, layout.headers).cell(k)) else f"number {k + 1}"
            for k in sorted(k for k in columns if k is not None and k not in self._used)
            if any(row.cell(k) for row in layout.rows)
        ]
        if unused:
            yield (
                f"{'the columns' if unused[1:] else 'the column'} {listing(unused)} "
                f"{'are' if unused[1:] else 'is'} not used. To have one read, head it desk, count, "
                "opens, closes, dispatcher, hands_to, tags, date, days or status."
            )
        if self._unknown_status:
            yield (
                f"people are taken to be on duty with {listing(self._unknown_status, 4)}. "
                "Write 'off' for those who are not."
            )

    def _take(self, row: TableRow, field: str) -> str:
        if cell := self._layout.cell(row, field):
            self._used.add(self._layout.columns[field])
        return cell

    def _keeps_name(self, name: str) -> bool:
        """Whether a count of 1 leaves the name unnumbered: for 'Morning 3' or a person's row."""
        is_marked = self._layout.header("desk") == "name" and "count" not in self._layout.columns
        return name[-1].isdigit() or is_marked

    def _person(self, row: TableRow) -> str:
        whole = self._take(row, "dispatcher")
        return whole or f"{self._take(row, 'first name')} {self._take(row, 'last name')}".strip()

    def _day_text(self, row: TableRow) -> str:
        """The row's date as text: from under 'date', under 'day', or before the opening time."""
        days = self._layout.cell(row, "days")
        stamp = _DATE_AND_TIME.fullmatch(self._layout.cell(row, "opens"))
        stamped = stamp[1] if stamp and _is_real_date(stamp[1]) else ""
        return self._take(row, "date") or (days if _is_real_date(days) else stamped)

    def _days(self, row: TableRow) -> tuple[datetime.date | None, frozenset[int]]:
        text, days = self._day_text(row), self._take(row, "days")
        if text and (is_date(text) or not is_date_or_weekday(text)):
            return parse_day(text, self._order), EVERY_DAY
        if not (days := days or text):
            return None, EVERY_DAY
        try:
            # A lone number may count the days of a week, of a month, or those worked.
            weekdays = parse_weekdays("?" if days.isdecimal() and len(days) < 3 else days)
        except InputError as error:
            raise InputError(
                f"the days are {days!r}. Write weekdays as Mon-Fri, or a date as 2024-05-06."
            ) from error
        return None, frozenset(day - 1 for day in weekdays)

    def _absence(self, row: TableRow, person: str) -> str:
        """The cell that says that the row's person is away, or ''."""
        layout = self._layout
        times = [cell for field in TIMES if (cell := layout.cell(row, field))]
        is_timed = any(re.search(r"\d", cell) for cell in times)
        in_place_of_hours = [*times, layout.cell(row, "desk")] if person and not is_timed else times
        for cell in in_place_of_hours:
            if says_absent(cell, with_codes=cell in times or layout.names_turns):
                self._used.update(k for k, other in enumerate(row.cells) if other == cell)
                return cell
        if not layout.cell(row, "count"):
            for column in self._others:  # such as notes
                if says_absent(row.cell(column)):
                    return row.cell(column)
        return self._status(row, "status", is_timed) or self._status(row, "absence", is_timed)

    def _status(self, row: TableRow, field: str, is_timed: bool) -> str:
        text = self._take(row, field)
        if not text or says_at_work(text):
            return ""
        said = f"{self._layout.header(field)} {text!r}"
        is_yes = None if (field, text.casefold()) == ("status", "x") else parse_yes(text)
        if is_yes is not None:
            return f"{self._layout.header(field)}: {text}" if is_yes == (field == "absence") else ""
        lacks_hours = not is_timed and self._layout.columns.keys() & TIMES
        if says_absent(text, with_codes=text.casefold() != "x") or lacks_hours:
            return text
        self._unknown_status.append(f"{said} (row {row.number})")
        return ""

    def _hours(self, row: TableRow) -> tuple[int | None, int | None]:
        opens, closes = (narrow(self._take(row, field)) for field in ("opens", "closes"))
        if not (opens or closes) and (both := self._take(row, "hours")):
            if not (match := RANGE.fullmatch(narrow(both))):
                raise InputError(f"the hours are {both!r}. Write them as 06:00-14:00.")
            opens, closes = match.groups()
        first, last = (_DATE_AND_TIME.fullmatch(text) for text in (opens, closes))
        if first and last and _is_real_date(first[1]):
            began, ended = (parse_day(stamp[1], self._order) for stamp in (first, last))
            days = (ended - began).days
            opens, closes = first[2], last[2] + (f"{days:+d}" if days else "")
        return parse_turn_hours(opens, closes, OfficeClock())

    def _people(self, row: TableRow) -> tuple[int, ...] | None:
        """The number of people on each weekday, or None if the row gives none.

        The count column fills in for weekdays whose cells are empty.
        """
        by_day = [parse_people(self._take(row, day)) for day in WEEKDAYS]
        number = parse_count(self._take(row, "count")) if None in by_day else None
        if number is None and not self._layout.columns.keys() & WEEKDAYS:
            return None
        if number is None and by_day == [None] * 7 and self._layout.header("desk") != "name":
            return None
        return tuple((number or 0) if people is None else people for people in by_day)


def _is_real_date(text: str) -> bool:
    """Whether the text is a date, and not the day zero that spreadsheets put before a bare time."""
    return is_date(text) and not re.search("1899|190[04]", text)


def _any_hours(entries: list[DesksEntry]) -> bool:
    return any(entry.opens is not None for entry in entries)


def _with_hours_in_names(entries: list[DesksEntry], layout: DesksLayout) -> list[DesksEntry]:
    """Take hours from names such as 'Early 06-14', if the file gives no other hours."""
    is_plain = layout.names_turns or any(is_plainly_a_turn(entry.name) for entry in entries)
    if _any_hours(entries) or not is_plain:
        return entries
    found = ((entry, hours_in_name(entry.name)) for entry in entries)
    return [replace(e, opens=hours[0], closes=hours[1]) if hours else e for e, hours in found]


def _without_lost_minutes(entries: list[DesksEntry]) -> list[DesksEntry]:
    """Move a closing such as 23:59 on by a minute, if another desk opens at that next minute."""
    openings = {entry.opens % DAY for entry in entries if entry.opens is not None}

    def mended(entry: DesksEntry) -> DesksEntry:
        closes = entry.closes
        if closes is None or closes % 30 != 29 or closes % DAY in openings:
            return entry
        return replace(entry, closes=closes + 1) if (closes + 1) % DAY in openings else entry

    return list(map(mended, entries))


def _absences(entries: list[DesksEntry]) -> Iterator[str]:
    """Warn of undated absences. Dated ones get no warning: a month's list has hundreds."""
    away = [
        f"{entry.dispatchers or entry.name} ({entry.absence}, row {entry.row.number})"
        for entry in entries
        if entry.absence and not entry.date
    ]
    if away:
        yield f"these are absent and get no desk: {listing(away, 6)}."


def _doubts_of_hours(entries: list[DesksEntry], layout: DesksLayout) -> Iterator[str]:
    """Warn of rows without hours, which may be headings or days off and not all-day desks."""
    at_work = [entry for entry in entries if any(entry.people)]
    timed = {
        entry.name.casefold() for entry in at_work if entry.opens is not None and not entry.date
    }
    is_timed = _any_hours(at_work)

    def is_in_doubt(entry: DesksEntry) -> bool:
        if entry.opens is not None or (
            entry.date and timed & {entry.name.casefold(), turn_of(entry.name).casefold()}
        ):
            return False
        if hours_in_name(entry.name) or is_plainly_a_turn(entry.name):
            return True
        return layout.names_turns or (is_timed and not entry.is_counted and not entry.tags)

    if endless := [f"{e.name!r} (row {e.row.number})" for e in at_work if is_in_doubt(e)]:
        yield (
            f"there are no hours for {listing(endless, 4)}, so such a desk never closes. If it "
            "should, give its hours under 'opens' and 'closes'. Start a remark with #."
        )


def _doubts_of_afternoons(entries: list[DesksEntry]) -> Iterator[str]:
    """Warn once of hours such as 9 to 5, which last twenty hours unless the 5 says pm."""
    for entry in entries:
        opens, closes = entry.opens or 0, entry.closes or 0
        if opens <= DAY // 2 and closes > DAY and 16 * 60 <= closes - opens < DAY - 60:
            yield (
                f"{entry.name!r} (row {entry.row.number}) is open from {format_time(opens)} to "
                f"{format_time(closes)}. If it closes in the afternoon, write pm."
            )
            return


def _doubts_of_dates(entries: list[DesksEntry]) -> Iterator[str]:
    """Warn of undated rows below a dated one, and of a file that looks like one person's rota.

    A date may have been written once, in a merged cell, for all the rows below it.
    """
    below_a_date = dropwhile(lambda entry: not entry.date, entries)
    if undated := [str(entry.row.number) for entry in below_a_date if not entry.date]:
        yield (
            f"a row without a date holds on every day (row {listing(undated, 4)}). If that is "
            "meant, move it above the dated rows; if not, give it its date."
        )
    dates = [entry.date for entry in entries for _ in range(min(max(entry.people), 2))]
    if len(dates) > 2 and len(set(dates) - {None}) == len(dates):
        yield "each date has one desk, as in one person's rota. List the others' shifts too."
