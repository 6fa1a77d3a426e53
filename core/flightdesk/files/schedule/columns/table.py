"""A grid whose columns are known, and its rows by field."""

import datetime
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from flightdesk.files.cells.text import squashed
from flightdesk.files.schedule.columns.content import suggest_columns
from flightdesk.files.schedule.columns.header_row import (
    Header,
    find_header,
    is_written_by_flightdesk,
)
from flightdesk.files.schedule.columns.mapping import (
    find_columns,
    has_both_times_in_one,
    joins,
    lacking,
    rewritten,
    split_pair,
)
from flightdesk.files.schedule.columns.meaning import HeaderMeaning, meaning_of
from flightdesk.files.schedule.columns.no_schedule import (
    explain_missing,
    refuse_board,
    refuse_desks_file,
    warn_of_staff_list,
)
from flightdesk.files.schedule.options import TIMES, ReadOptions
from flightdesk.files.schedule.reading import BadRow, Findings, shortened
from flightdesk.files.tables.content import HEAD_ROWS, Grid
from flightdesk.model.errors import InputError

T = TypeVar("T")


@dataclass(frozen=True)
class ScheduleTable:
    grid: Grid
    header: Header
    columns: dict[str, int]
    is_own: bool
    """Whether Flightdesk wrote it."""

    @property
    def titles(self) -> list[str]:
        return [" ".join(filter(None, row)) for row in self.grid.head[: self.header.start]]

    def meaning(self, field: str) -> HeaderMeaning:
        return meaning_of(self.header.names[self.columns[field]] if field in self.columns else "")

    def stand_ins(self) -> dict[int, list[int]]:
        """For each scheduled time's column, those of its actual and then estimated times."""
        meanings = list(map(meaning_of, self.header.names))
        return {
            self.columns[field]: sorted(
                (
                    place
                    for place, other in enumerate(meanings)
                    if other.field.rstrip("?") == field
                    and other.status < self.meaning(field).status
                    and other.clock == self.meaning(field).clock
                ),
                key=lambda place: meanings[place].status,
            )
            for field in TIMES
            if field in self.columns
        }

    def label(self, field: str) -> str:
        """The column, as a message names it."""
        if field not in self.columns:
            return ""
        header = " ".join(self.header.names[self.columns[field]].split())
        name = f'"{header}"' if header else str(self.columns[field] + 1)
        return name if squashed(field) in squashed(header) else f"{name} ({field})"


@dataclass(slots=True)
class ScheduleRow:
    table: ScheduleTable
    number: int
    cells: list[str]
    """The row's cells, padded so that there is at least one for each header."""
    written: int
    """How many cells the file gives it."""
    day: datetime.date | None = None
    """The day that it is listed under."""

    def __getitem__(self, field: str) -> str:
        place = self.table.columns.get(field)
        return "" if place is None else self.cells[place]

    def read(self, field: str, parse: Callable[[str], T]) -> T:
        try:
            return parse(self[field])
        except InputError as error:
            raise CellError(field, str(error)) from None

    @contextmanager
    def checked(self, findings: Findings) -> Iterator[None]:
        """Record an InputError as this row's fault, and go on."""
        try:
            yield
        except InputError as error:
            findings.bad_rows.append(self.fault(error))

    def fault(self, error: InputError) -> BadRow:
        field = error.field if isinstance(error, CellError) else ""
        return BadRow(self.number, self.table.label(field), self[field], str(error))


class CellError(InputError):
    def __init__(self, field: str, advice: str) -> None:
        super().__init__(advice)
        self.field = field


def find_table(grid: Grid, options: ReadOptions, findings: Findings) -> ScheduleTable:
    header = find_header(grid.head, options.columns)
    numbered = enumerate(grid.head[header.end :], header.end + 1)
    findings.headers = header.names
    findings.sample = [(number, row) for number, row in numbered if any(row)]
    if not findings.sample and len(grid.head) < HEAD_ROWS:
        raise InputError("The file has no flights.")
    sample = [row for _, row in findings.sample if sum(map(bool, row)) > 1]
    columns = findings.columns = find_columns(header.names, sample, options, findings)
    is_own = is_written_by_flightdesk(header.names, findings.sheets)
    if has_both_times_in_one(columns, sample):
        place, width = columns["departure"], len(header.names)
        grid = rewritten(grid, [partial(split_pair, place, width)])
        header = header._replace(names=[*header.names, header.names[place]])
        return ScheduleTable(grid, header, columns | {"arrival": width}, is_own)
    if missing := lacking(columns):
        refuse_desks_file(header.names, sample, findings)
        findings.suggested = suggest_columns(sample, columns)
        raise InputError(explain_missing(missing, header.names, sample, findings))
    if not is_own:
        refuse_board(columns, sample)
        warn_of_staff_list(columns, header.names, findings)
    if columns["departure"] == columns.get("arrival"):
        raise InputError("The departure and the arrival cannot be the same column.")
    rewrites = [] if is_own else joins(columns, header.names, sample)
    return ScheduleTable(rewritten(grid, rewrites), header, columns, is_own)


def require_shape(row: ScheduleRow) -> None:
    """Refuse a row with too many or too few cells, which would fall under the wrong headers."""
    width, grid = len(row.table.header.names), row.table.grid
    if grid.is_text and any(_hides_rows(cell, width) for cell in row.cells if "\n" in cell):
        raise InputError("A quotation mark here is never closed, and hides rows. Close it.")
    if any(row.cells[width:]) and row.table.header.end > row.table.header.start:
        raise InputError(
            f"The row has {row.written} cells under {width} headers, ending in "
            f'"{shortened(row.cells[-1])}". Put a cell that holds the separator in quotation marks.'
        )
    if grid.spaced and row.written < width and row.table.header.end > row.table.header.start:
        raise InputError(
            f"The row has {row.written} cells under {width} headers, and spaces cannot show "
            "which is empty. Fill it in, or save the file as CSV."
        )


def _hides_rows(cell: str, width: int) -> bool:
    return any(max(map(line.count, ",;\t|")) >= width - 1 for line in cell.split("\n")[1:])
