"""Where things are in a desks file: its headers, their time zone, and the rows that list desks."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import NamedTuple

from flightdesk.files.cells.dates import is_date, is_date_or_weekday
from flightdesk.files.cells.text import header_key, narrow
from flightdesk.files.cells.turns import RANGE
from flightdesk.files.cells.weekdays import weekday_number
from flightdesk.files.tables.csv_text import unguarded
from flightdesk.files.tables.short import TableRow, entry_rows, find_header, in_row
from flightdesk.model.errors import InputError
from flightdesk.model.office_clock import load_zone

_TOP_ROWS = 15
_WHAT_TO_DO = (
    "A desks file has a row for each turn, with the columns desk, count, opens and closes; or for "
    "each shift, with name, date, opens and closes. To use the rota itself, choose Bring a rota in "
    "an office's People view, or give it to 'flightdesk rota' with --check or --bring."
)

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
TIMES = ("opens", "closes", "hours")

_TURN_HEADERS = "turn, shift, shift name, shift type, shift code, duty, schicht, dienst, turno"
_SPELLINGS = {
    field: spellings.split(", ")
    for field, spellings in {
        "desk": f"desk, desks, desk name, position, mesa, puesto, poste, {_TURN_HEADERS}",
        "name": "name",
        "first name": "first name, firstname, given name, forename, vorname, prénom",
        "last name": "last name, lastname, surname, family name, nachname, apellido, apellidos",
        "tags": "tags, tag, qualifications, qualification",
        "count": "count, number, quantity, qty, people, headcount, number of desks, how many, "
        "anzahl, cantidad, nombre de postes",
        "opens": "opens, open, opening, opens at, start, starts, start time, shift start, from, "
        "begin, begins, on duty, time in, von, beginn, inicio, início, début",
        "closes": "closes, close, closing, closes at, end, ends, end time, shift end, to, until, "
        "finish, off duty, time out, bis, ende, fin, fim",
        "hours": "hours, time, times, shift time, shift times, shift hours, working hours",
        "dispatcher": "dispatcher, dispatchers, dispatcher name, person, who, employee, initials, "
        "employee name, full name, names, staff, staff name, staff member, member, team member, "
        "assigned to, despachador, mitarbeiter",
        "hands_to": "hands to, handsto, hand to, hands over to, handover, handover to, relief, "
        "relieved by",
        "date": "date, shift date, start date, work date, datum, fecha",
        "days": "day, days, weekday, weekdays, day of week, wochentag",
        "status": "status, availability, available, attendance, present, active, working",
        "absence": "absence, absent, leave, sick, off, time off",
    }.items()
} | {day: [day] for day in WEEKDAYS}
_CLOCK = re.compile(r"\d\d?:\d\d")
_ZONE = re.compile(r"\(\s*(?:(?P<zone>[A-Z]\w+(?:/[A-Z][\w+-]+)+)|(?i:z|zulu|utc|gmt))\s*\)")
_TOTAL = re.compile(r"(\w+ )?(sub ?)?totale?s?|sum|summe|gesamt|suma")


class DesksLayout(NamedTuple):
    headers: list[str]
    """The header row's cells; empty if the file has no headers."""
    columns: dict[str, int]
    tags: slice
    rows: list[TableRow]
    zone: str | None
    """The time zone that the headers name."""

    def cell(self, row: TableRow, field: str) -> str:
        return row.cell(self.columns.get(field))

    def header(self, field: str) -> str:
        return header_key(TableRow(0, self.headers).cell(self.columns.get(field)))

    @property
    def names_turns(self) -> bool:
        """Whether the names' header is a word such as 'shift', so that hours are expected."""
        return self.header("desk") in _TURN_HEADERS.split(", ")

    def other_columns(self) -> list[int]:
        """The columns that hold something but are no known field."""
        places = range(max((len(row.cells) for row in self.rows), default=0))
        known = {*self.columns.values(), *places[self.tags]}
        return [k for k in places if k not in known and any(row.cell(k) for row in self.rows)]


def find_layout(rows: list[TableRow], where: str, utc: bool) -> DesksLayout:
    rows = [TableRow(number, list(map(unguarded, cells))) for number, cells in rows]
    above, columns = find_header(
        [TableRow(n, list(map(narrow, cells))) for n, cells in rows], _SPELLINGS
    )
    header = (
        TableRow(rows[above - 1].number, list(map(narrow, rows[above - 1].cells)))
        if above
        else None
    )
    if header and _has_headers(columns):
        layout = DesksLayout(
            header.cells, columns, slice(0, 0), entry_rows(rows[above:], header), None
        )
        layout = _with_meanings_settled(layout)
        _refuse_rota(rows, where, _says_who_and_when(layout), _gives_people_by_weekday(layout))
        _refuse_unnamed_columns(layout, where)
        with in_row(where, header):
            layout = layout._replace(tags=_tag_columns(layout), zone=_zone(layout, utc))
    else:
        if header and header_key(rows[0].cells[0]) in ("tags", "qualifications", "count"):
            raise InputError(f"{where} has no column with the desks' names: call it 'desk'.")
        columns = _unheaded_columns(rows)
        tags = slice(0, 0) if len(columns) > 1 else slice(1, None)
        layout = DesksLayout([], columns, tags, entry_rows(rows), None)
        _refuse_rota(rows, where, {"desk", "opens"} <= columns.keys(), False)
    return layout._replace(rows=_without_units_and_totals(layout))


def _has_headers(columns: dict[str, int]) -> bool:
    """Whether the known words found in a row make it a header row.

    One is not enough, unless it heads the names: a turn may be called Day.
    """
    fields = columns.keys()
    is_named = fields & {"desk", "name", "first name", "last name"}
    return bool(is_named or (fields & {*TIMES, "dispatcher"} and len(fields) > 1))


def _with_meanings_settled(layout: DesksLayout) -> DesksLayout:
    """Decide what ambiguous headers mean, from their cells or the headers beside them."""
    columns = layout.columns

    def all_are(field: str, test: Callable[[str], object]) -> bool:
        cells = [cell for row in layout.rows if (cell := layout.cell(row, field))]
        return bool(cells) and all(map(test, cells))

    for column, header in enumerate(layout.headers):
        if header_key(header).isalpha() and (day := weekday_number(header_key(header).upper())):
            columns.setdefault(WEEKDAYS[day - 1], column)
    if layout.header("tags") == "tag" and all_are("tags", is_date_or_weekday):  # German for day
        columns["days"] = columns.pop("tags")
    is_plural = layout.header("dispatcher") in ("dispatchers", "staff")
    if (
        is_plural
        and "count" not in columns
        and all_are("dispatcher", re.compile(r"\d\d?").fullmatch)
    ):
        columns["count"] = columns.pop("dispatcher")
    if "name" in columns and len(columns.keys() & {"first name", "last name"}) == 1:
        columns["last name" if "first name" in columns else "first name"] = columns.pop("name")
    if "name" in columns and "desk" not in columns:
        columns["desk"] = columns.pop("name")
    elif "name" in columns:
        desk, person = columns["desk"], columns.pop("name")
        if not (columns.keys() & TIMES or layout.names_turns):
            desk, person = sorted((desk, person))
        columns["desk"] = desk
        columns.setdefault("dispatcher", person)
    return layout


def _refuse_rota(
    rows: list[TableRow], where: str, may_run_down: bool, may_run_across: bool
) -> None:
    """Raise InputError if the file is a rota, whose names, codes and days would pass for desks.

    A desks file may have days down the side if it lists shifts (`may_run_down`), and across if it
    counts people by weekday (`may_run_across`).
    """
    if rows and rows[0].cells[0].upper() == "BEGIN:VCALENDAR":
        raise rota_error(where, "kept as a calendar")
    if not may_run_across and any(_has_days_across(row.cells) for row in rows[:_TOP_ROWS]):
        raise rota_error(where, "with a column for each day")
    if not may_run_down and any(_has_days_down(rows, column) for column in range(3)):
        raise rota_error(where, "with a row for each day")


def rota_error(where: str, kind: str) -> InputError:
    return InputError(f"{where} seems to be a rota, {kind}. {_WHAT_TO_DO}")


def _has_days_across(cells: list[str]) -> bool:
    """Whether a row's cells are days, as in a rota's header.

    Three days alone prove nothing, because a shift's row may have a weekday and two dates.
    """
    days = {
        cell
        for cell in cells
        if is_date_or_weekday(cell) and ":" not in cell.replace("00:00:00", "")
    }
    filled = [cell for cell in cells if cell]
    initials = "".join(cell.upper() for cell in filled if len(cell) == 1)
    dates = set(filter(is_date, days))
    # Two dates may be a title's period.
    fill_the_row = len(days) >= len(filled) - 2 and (len(dates) > 2 or len(days - dates) > 1)
    return len(days) > 3 or fill_the_row or _counts_days(filled) or "MTWTF" in initials


def _counts_days(cells: list[str]) -> bool:
    """Whether the cells have a week or more of a month's days, one after the other."""
    numbers = [int(cell) for cell in cells if cell.isdecimal() and len(cell) < 3]
    steps = [after == day + 1 or (day >= 28 and after == 1) for day, after in pairwise(numbers)]
    return any(all(steps[first : first + 6]) for first in range(len(steps) - 5))


def _has_days_down(rows: list[TableRow], column: int) -> bool:
    cells = [row.cell(column) for row in rows if sum(map(bool, row.cells)) > 1]
    days = sum(map(is_date_or_weekday, cells))
    is_headed_as_days = bool(cells) and cells[0].casefold() in ("day", "date")
    return (days > 1 and 2 * days >= len(cells)) or (
        is_headed_as_days and (days > 0 or _counts_days(cells))
    )


def _says_who_and_when(layout: DesksLayout) -> bool:
    """Whether there is a column of desks, people, counts or hours.

    If so, rows with dates are a list of shifts, and not a rota with posts across.
    """
    return bool(layout.columns.keys() & {"desk", "dispatcher", "last name", "count", *TIMES})


def _gives_people_by_weekday(layout: DesksLayout) -> bool:
    """Whether the weekday columns hold numbers of people. A rota's hold hours or codes."""
    if not layout.rows:
        return True
    cells = {narrow(layout.cell(row, day)) for row in layout.rows for day in WEEKDAYS} - {""}
    if not cells or sum(map(is_date_or_weekday, layout.headers)) > len(WEEKDAYS):
        return False
    numbers = [cell for cell in cells if re.fullmatch(r"(0|[1-9]\d{0,2})([.,]0*)?", cell)]
    if layout.columns.keys() & {"opens", "closes"}:
        return any(layout.cell(row, "opens") for row in layout.rows) and not any(
            map(_CLOCK.match, cells)
        )
    lists_people = layout.header("desk") in ("name", "")
    most = max((float(number.replace(",", ".")) for number in numbers), default=0)
    return 2 * len(numbers) > len(cells) and (most <= 1 or not lists_people)


def _refuse_unnamed_columns(layout: DesksLayout, where: str) -> None:
    """Refuse unknown columns that may hold hours, tags or people: the plan would be wrong."""
    known = layout.columns.values()
    unknown = [k for k, cell in enumerate(layout.headers) if header_key(cell) and k not in known]
    for column in () if {"opens", "closes"} <= layout.columns.keys() else unknown:
        if any(_CLOCK.match(row.cell(column)) for row in layout.rows):
            raise InputError(
                f"{where} has times under {layout.headers[column]!r}: call the columns with the "
                "hours 'opens' and 'closes'."
            )
    if unknown and len(layout.columns) == 1 and not layout.names_turns:
        raise InputError(
            f"{where} has several columns, and {layout.headers[unknown[0]]!r} is not a known one: "
            "call the one with the tags 'tags', and the one with the people 'dispatcher'."
        )


def _tag_columns(layout: DesksLayout) -> slice:
    """The columns that hold tags. Tags in the last column may run on over unquoted commas."""
    if "tags" not in layout.columns and len(layout.headers) > 1:
        return slice(0, 0)
    first = layout.columns.get("tags", 1)
    return slice(first, first + 1 if any(layout.headers[first + 1 :]) else None)


def _zone(layout: DesksLayout, utc: bool) -> str | None:
    """The zone in a header such as 'opens (America/Chicago)' or 'opens (UTC)', or None.

    It overrides the office's zone.
    """
    headers = (layout.headers[layout.columns[f]] for f in TIMES if f in layout.columns)
    named = {match["zone"] or "UTC" for match in map(_ZONE.search, headers) if match}
    if len(named) > 1:
        raise InputError(f"the hours are in {' and '.join(sorted(named))}. Give all in one zone.")
    zone = next(iter(named), None)
    if zone is None or zone == "UTC":
        return zone
    if not utc:
        raise InputError(
            f"the hours are in {zone}, and the schedule's times are not known to be "
            "UTC. Say that they are (--clock utc), or take the zone out of the header."
        )
    return load_zone(zone).key


def _unheaded_columns(rows: list[TableRow]) -> dict[str, int]:
    """The columns of a file without headers: a name and then tags; or a name, perhaps a count, two
    times, and perhaps a dispatcher."""
    for row in rows:
        times = [column for column, cell in enumerate(row.cells) if _CLOCK.match(cell)]
        if times:
            columns = {"opens": times[0], "closes": times[1]} if times[1:] else {"hours": times[0]}
            for column, cell in enumerate(row.cells):
                if is_date_or_weekday(cell) and all(
                    is_date_or_weekday(other.cell(column)) for other in rows
                ):
                    columns.setdefault("days", column)
                elif 0 < column < times[0] and cell.isdigit():
                    columns.setdefault("count", column)
                elif column < times[0]:
                    columns.setdefault("dispatcher" if "desk" in columns else "desk", column)
            after = times[:2][-1] + 1
            return columns if after in columns.values() else {"dispatcher": after} | columns
    return {"desk": 0}


def _without_units_and_totals(layout: DesksLayout) -> list[TableRow]:
    """The rows without a row of units or of totals, which would pass for an all-day desk."""

    def has_digits(row: TableRow, *fields: str) -> bool:
        return any(re.search(r"\d", layout.cell(row, field)) for field in fields)

    rows = layout.rows
    if len(layout.columns) == 1:
        return rows
    names = ("desk", "dispatcher", "last name")
    name = next((field for field in names if field in layout.columns), "desk")
    if rows and layout.columns.keys() & TIMES and not layout.cell(rows[0], name):
        rows = rows if has_digits(rows[0], "count", *TIMES) else rows[1:]
    return [
        row
        for row in rows
        if not _TOTAL.fullmatch(header_key(layout.cell(row, name) or row.cells[0]))
        or has_digits(row, "opens", "closes")
        or RANGE.fullmatch(layout.cell(row, "hours"))
    ]
