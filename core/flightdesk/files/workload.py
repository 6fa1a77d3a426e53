"""The office's workload table as a small file: when, planning, following."""

import re
from collections.abc import Sequence
from pathlib import Path

from flightdesk.files.atomic import write_file
from flightdesk.files.schedule.columns.meaning import meaning_of
from flightdesk.files.tables.csv_text import csv_text, unguarded
from flightdesk.files.tables.short import TableRow, entry_rows, find_header, in_row, read_rows
from flightdesk.model.conditions import COLUMNS, Clause, column_key, own_columns, parse_condition
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.notes import warning
from flightdesk.model.workload_table import WorkloadRow, WorkloadTable, parse_effect

_SPELLINGS = {
    field: spellings.split(", ")
    for field, spellings in {
        "when": "when, if, condition, conditions, rule, case, flights, applies to",
        "planning": "planning, plan, planning minutes, planning min, planning mins, planning time, "
        "release, release minutes",
        "following": "following, follow, following minutes, following min, following mins, "
        "following load, flight following, monitoring, watch, flight watch",
    }.items()
}
_EVERY_FLIGHT = ("all", "all flights", "every flight", "always", "base", "default", "any", "*", "-")
_SYNONYMS = {"distance": "miles", "name": "flight", "from": "origin", "to": "destination"}


def read_workload(path: str | Path) -> tuple[WorkloadTable, list[str]]:
    """Read a workload file. Return the table, and warnings about it."""
    columns, width, rows = _layout(read_rows(path), str(path))
    made: list[WorkloadRow] = []
    for row in rows:
        with in_row(str(path), row):
            made.append(_row(row, columns, width))
            made[-1].check(is_base=len(made) == 1)

    if not made:
        raise InputError(f"{path} has no rows. The first gives every flight's minutes: ,10,2")
    unconditional = [
        warning(f"In {path}, row {row.number} has no condition, so it changes every flight.")
        for row, read in zip(rows[1:], made[1:], strict=True)
        if not read.when and not row.cell(columns.get("when"))
    ]
    return WorkloadTable(tuple(made)), [*_lost_signs(made, rows, str(path)), *unconditional[:1]]


def write_workload(path: str | Path, table: WorkloadTable) -> None:
    """Write the table as CSV. Effects are in words: spreadsheets turn +20 and =20 into 20."""
    rows = [(row.when or "all", *map(_in_words, row[1:])) for row in table.rows[1:]]
    text = csv_text([WorkloadRow._fields, table.rows[0], *rows])
    write_file(path, text.encode("utf-8-sig", "replace"))


def with_known_columns(table: WorkloadTable, flights: Sequence[Flight]) -> WorkloadTable:
    known = known_conditions([row.when for row in table.rows], flights)
    rows = (row._replace(when=when) for row, when in zip(table.rows, known, strict=True))
    return WorkloadTable(tuple(rows))


def known_conditions(conditions: Sequence[str], flights: Sequence[Flight]) -> list[str]:
    """The conditions with the schedule's headers replaced by fields: 'Dest = ASE' becomes
    'destination = ASE', unless the flights have a column of their own called Dest."""
    taken = own_columns(flights) | COLUMNS.keys()

    def known(clause: Clause) -> Clause:
        field = meaning_of(clause.column).field or clause.column.casefold()
        field = _SYNONYMS.get(field, field)
        if field not in COLUMNS or column_key(clause.column) in taken:
            return clause
        return clause._replace(column=field)

    def renamed(condition: str) -> str:
        clauses = parse_condition(condition)
        new = tuple(map(known, clauses))
        return condition if new == clauses else " and ".join(map(str, new))

    return list(map(renamed, conditions))


def _layout(rows: list[TableRow], where: str) -> tuple[dict[str, int], int, list[TableRow]]:
    """Each field's column, how many columns there are, and the rows below the header."""
    above, columns = find_header(rows, _SPELLINGS)
    if len(columns) > 1 and {"planning", "following"} <= columns.keys():
        headers = rows[above - 1].cells
        if "when" not in columns and 0 not in columns.values():
            columns["when"] = 0
        return columns, len(headers), entry_rows(rows[above:], rows[above - 1])
    rows = entry_rows(rows)
    first = [cell for cell in rows[0].cells if cell] if rows else []
    if len(columns) > 1 or not (first and re.match(r"\d", first[-1])):
        raise InputError(f"{where} needs the headers when, planning and following.")
    has_conditions = len(rows[0].cells) > 2 or not re.match(r"\d", rows[0].cells[0])
    fields = WorkloadRow._fields[0 if has_conditions else 1 :]
    return {field: column for column, field in enumerate(fields)}, len(fields), rows


def _row(row: TableRow, columns: dict[str, int], width: int) -> WorkloadRow:
    if any(row.cells[width:]):
        raise InputError(
            f"it has more cells than the {width} columns. Part a condition's values with spaces, "
            "and write decimals with a point."
        )
    when, planning, following = (row.cell(columns.get(field)) for field in WorkloadRow._fields)
    when = unguarded(when)
    return WorkloadRow("" if when.casefold() in _EVERY_FLIGHT else when, planning, following)


def _lost_signs(made: list[WorkloadRow], rows: list[TableRow], where: str) -> list[str]:
    cells = [(row.number, cell) for row, read in zip(rows, made, strict=True) for cell in read[1:]]
    bare = [(n, cell) for n, cell in cells[2:] if re.fullmatch(r"[\d.,]+", cell)]
    if not bare or any("+" in cell for _, cell in cells):
        return []
    number, cell = bare[0]
    return [
        warning(
            f"In {where}, row {number}, {cell} replaces the minutes above it. A spreadsheet "
            f"drops a plus sign, so write 'add {cell}' if it should add, or else 'set {cell}'."
        )
    ]


def _in_words(text: str) -> str:
    sign, number = parse_effect(text)
    if (sign, number) == ("+", 0):
        return text and "add 0"
    word = {"x": "times", "=": "set"}.get(sign, "add" if number > 0 else "minus")
    return f"{word} {abs(number) if sign == '+' else max(number, 0):g}"
