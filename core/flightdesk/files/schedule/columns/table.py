"""A grid whose columns are known, and its rows by field."""

import datetime
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TypeVar

from flightdesk.files.cells.numbers import is_blank
from flightdesk.files.schedule.columns.content import column_of, is_time, mostly, suggest_columns
from flightdesk.files.schedule.columns.header_row import (
    Header,
    find_header,
    is_written_by_flightdesk,
)
from flightdesk.files.schedule.columns.mapping import (
    find_columns,
    has_both_times_in_one,
    headers_named,
    joins,
    lacking,
    rewritten,
    split_pair,
)
from flightdesk.files.schedule.columns.meaning import PLAIN, Meaning, meaning_of, squashed
from flightdesk.files.schedule.options import TIMES, ReadOptions
from flightdesk.files.schedule.reading import BadRow, Findings, shortened
from flightdesk.files.tables.content import HEAD_ROWS, Grid
from flightdesk.model.airports import find_airport
from flightdesk.model.errors import InputError
from flightdesk.model.wording import listing

# A table that lacks a flight's two times: what it seems to be instead, and what to do.


_BOARD = (
    "This seems to be an airport's board, with one time for each flight. A plan needs both the "
    "departure and the arrival: add the other time or a block time, or export the airline's "
    "own schedule."
)


def explain_missing(
    missing: list[str], headers: list[str], sample: list[list[str]], findings: Findings
) -> str:
    choices = dict.fromkeys(missing, "HEADER_OR_NUMBER")
    choices |= {name: str(place + 1) for name, place in findings.suggested.items()}
    flags = " ".join(f"--column {name}={column}" for name, column in choices.items())
    if missing == ["arrival"] and "arrival" not in findings.suggested:
        flags += ", or --column duration=HEADER_OR_NUMBER for a time from gate to gate"
    what = " or ".join(missing) + " time" + (" (or a duration)" if missing == ["arrival"] else "")
    known = headers_named(headers)
    sentences = (
        _which_sheet(findings),
        _seems_to_be(headers, sample),
        f"No column was found for the {what}.",
        f"The columns are {known}." if known else "The file has no header row.",
        f"Say which is which, as in: {flags}",
    )
    return " ".join(filter(None, sentences))


def refuse_board(columns: Mapping[str, int], sample: list[list[str]]) -> None:
    """Some boards have a column for each time, and fill one of them in each row."""
    if "duration" in columns:
        return
    given = [
        tuple(columns[name] < len(row) and not is_blank(row[columns[name]]) for name in TIMES)
        for row in sample
    ]
    if (True, True) not in given and (True, False) in given and (False, True) in given:
        raise InputError(_BOARD)


def time_columns(sample: list[list[str]]) -> list[int]:
    """The places of the columns whose cells could be nothing but times of day."""
    return _places(sample, lambda cell: bool(re.search(r"\d:\d\d", cell)) and is_time(cell))


def airport_columns(sample: list[list[str]]) -> list[int]:
    return _places(sample, lambda cell: cell.isupper() and find_airport(cell) is not None)


def _places(sample: list[list[str]], test: Callable[[str], bool]) -> list[int]:
    width = max(map(len, sample), default=0)
    return [place for place in range(width) if mostly(test, column_of(sample, place))]


def _which_sheet(findings: Findings) -> str:
    others = listing(f'"{name}"' for name in findings.sheets if name != findings.sheet)
    read = f'The sheet "{findings.sheet}" was read; choose another with --sheet: {others}.'
    return read if others else ""


def _seems_to_be(headers: list[str], sample: list[list[str]]) -> str:
    words = set(map(squashed, headers))
    if not sample:
        return "This seems to be plain text, not a table. Export the schedule as CSV, xlsx or SSIM."
    meanings = list(map(meaning_of, headers))
    airports = {*airport_columns(sample)}
    airports |= {p for p, m in enumerate(meanings) if m.field in ("origin", "destination")}
    if not airports and words & {"opens", "closes", "shift", "dispatcher", "employee"}:
        return "This seems to be a list of desks or staff. Open the flight schedule first."
    times = {*time_columns(sample)}
    times |= {p for p, m in enumerate(meanings) if m.field in (*TIMES, "time?")}
    if len(times) < 2 and words & {"lat", "latitude"} and words & {"lon", "lng", "longitude"}:
        return "This seems to be a list of positions. A schedule has a row for each flight."
    # A board's estimated and actual times are those of the same end.
    planned = [p for p in times if p >= len(meanings) or meanings[p].status >= PLAIN]
    if len(planned) == 1 and len(airports) == 1:
        return _BOARD
    if len(planned) == 1:
        return "Each flight seems to have only one time."
    if not times and airports and not _places(sample, _is_hhmm):
        return "This seems to be a list of routes or airports, with no times."
    return ""


def _is_hhmm(cell: str) -> bool:
    return bool(re.fullmatch(r"[0-2]?\d[.h]?[0-5]\d[A-Z]?", cell))


T = TypeVar("T")


class CellError(InputError):
    def __init__(self, field: str, advice: str) -> None:
        super().__init__(advice)
        self.field = field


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

    def meaning(self, field: str) -> Meaning:
        return meaning_of(self.header.names[self.columns[field]] if field in self.columns else "")

    def stand_ins(self) -> dict[int, list[int]]:
        """By the place of a scheduled time, those of its actual and then its estimated ones."""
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
    """At least one for each header."""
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
        findings.suggested = suggest_columns(sample, columns)
        raise InputError(explain_missing(missing, header.names, sample, findings))
    if not is_own:
        refuse_board(columns, sample)
    if columns["departure"] == columns.get("arrival"):
        raise InputError("The departure and the arrival cannot be the same column.")
    rewrites = [] if is_own else joins(columns, header.names, sample)
    return ScheduleTable(rewritten(grid, rewrites), header, columns, is_own)


def require_shape(row: ScheduleRow) -> None:
    """A cell too many or too few moves the later ones under the wrong headers."""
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
