"""Short tables such as the desks, workload and people files, however a spreadsheet saved them."""

import csv
import io
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from flightdesk.files.cells.text import composed, header_key
from flightdesk.files.schedule.reading import Findings
from flightdesk.files.tables import content
from flightdesk.files.tables.content import SEPARATORS, trimmed
from flightdesk.files.tables.encoding import find_encoding
from flightdesk.model.errors import InputError

_TITLE_ROWS = 10
_NOTE = re.compile(r"#(?!\d|N/A|[A-Z/0]+[!?])")  # #1 is a name, and #REF! a formula's error

Warn = Callable[[str], None]


class TableRow(NamedTuple):
    number: int
    """The row's number, counted from 1 as in a spreadsheet."""
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def read_rows(path: str | Path) -> list[TableRow]:
    """The rows that are not blank, of a text file or of a workbook's first sheet with any."""
    with naming(str(path)):
        return next(filter(None, (rows for _, rows in _sheets(path))), [])


def _sheets(path: str | Path) -> Iterator[tuple[str, list[TableRow]]]:
    data = content.load(Path(path))
    if not content.is_workbook(data):
        yield "", rows_of_text(data.decode(find_encoding(data, None, Findings())))
        return
    from flightdesk.files.tables.workbook import Workbook

    book = Workbook(data)
    for name in book.visible:
        yield name, _numbered(list(book.grid(name).rows(lambda _: None)))


def _numbered(rows: list[list[str]]) -> list[TableRow]:
    numbered = (
        TableRow(n, [composed(trimmed(cell)) for cell in row]) for n, row in enumerate(rows, 1)
    )
    kept = [row for row in numbered if not _is_blank_or_note(row)]
    margin = min((next(k for k, cell in enumerate(row.cells) if cell) for row in kept), default=0)
    return [TableRow(number, cells[margin:]) for number, cells in kept]


def _is_blank_or_note(row: TableRow) -> bool:
    """Whether the row is blank or a comment.

    A # beside other cells is not a comment: it may head the rows' numbers, and #desk may be a
    header.
    """
    filled = [cell for cell in row.cells if cell]
    if not filled or re.match(r"#+\s|```", filled[0]):
        return True
    return len(filled) == 1 and bool(_NOTE.match(filled[0]))


def read_sheets(path: str | Path) -> dict[str, list[TableRow]]:
    """The rows of each sheet that is not hidden. A text file's one sheet has no name."""
    return dict(_sheets(path))


def rows_of_text(text: str) -> list[TableRow]:
    """Parse separated text into rows. It is never split at spaces: a line may be just 'Desk 1'."""
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    marks = SEPARATORS
    if declared := re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text):
        text, marks = text[declared.end() :], declared[1]
    lines = [line for line in text.splitlines() if not re.match(r"\s*#(?![,;\t\d])", line)]
    first = re.search(f"[{re.escape(marks)}]", "".join(lines))
    # Tags may be parted by other marks than the cells, so the mark that comes first wins a tie.
    mark = max(
        marks, key=lambda m: (sum(m in line for line in lines), bool(first and m == first[0]))
    )
    try:
        rows = list(csv.reader(io.StringIO(text, None), delimiter=mark, skipinitialspace=True))
        if all(len(row) <= 1 for row in rows):  # saved after being opened with the wrong mark
            rows = [next(csv.reader(row or [""], delimiter=mark)) for row in rows]
    except csv.Error as error:
        raise InputError(f"It is not a table: {error}.") from error
    return _numbered(rows)


def find_header(
    rows: list[TableRow], spellings: Mapping[str, Collection[str]]
) -> tuple[int, dict[str, int]]:
    """How many rows come before the first entry, titles too, and each field's column."""
    field_of = {spelling: field for field, known in spellings.items() for spelling in known}
    best: tuple[int, dict[str, int]] = 0, {}
    for place, row in enumerate(rows[:_TITLE_ROWS]):
        columns: dict[str, int] = {}
        for column, cell in enumerate(row.cells):
            if field := field_of.get(header_key(cell)):
                columns.setdefault(field, column)
        # Below the first row, one known word is more likely an entry than a header.
        if len(columns) > max(len(best[1]), place > 0):
            best = place + 1, columns
    return best


def entry_rows(rows: list[TableRow], header: TableRow | None = None) -> list[TableRow]:
    """The rows without comments (#) and without a header that is repeated on each page."""
    return [
        row
        for row in rows
        if not _NOTE.match(next(filter(None, row.cells)))
        and not (header and sum(map(bool, row.cells)) > 1 and row.cells == header.cells)
    ]


@contextmanager
def in_row(where: str, row: TableRow) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}, row {row.number}: {error}") from error


@contextmanager
def naming(where: str) -> Iterator[None]:
    """Put `where` before the message of an error that does not name it."""
    try:
        yield
    except InputError as error:
        if where not in str(error):
            error.args = (f"{where}: {error}",)
        raise
