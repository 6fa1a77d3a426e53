"""The short tables that a manager keeps beside the schedule, however a spreadsheet saved them."""

import csv
import io
import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize

from flightdesk.files.schedule.formats.text import find_encoding
from flightdesk.files.schedule.reading import Findings
from flightdesk.files.tables import content
from flightdesk.files.tables.content import trimmed
from flightdesk.model.errors import InputError

_SEPARATORS = "\t;|,"  # on a tie the earlier wins: a comma may be part of a cell
_TITLE_ROWS = 10
_NOTE = re.compile(r"#(?!\d|N/A|[A-Z/0]+[!?])")  # #1 is a name, and #REF! a formula's error


class TableRow(NamedTuple):
    number: int
    """As a spreadsheet counts, from 1."""
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


def read_rows(path: str | Path) -> list[TableRow]:
    """The rows that are not blank, of a text file or of a workbook's first sheet with any."""
    return next(filter(None, (rows for _, rows in _sheets(path))), [])


def read_sheets(path: str | Path) -> dict[str, list[TableRow]]:
    """Those of each sheet that is not hidden. A text file's one sheet has no name."""
    return dict(_sheets(path))


def _sheets(path: str | Path) -> Iterator[tuple[str, list[TableRow]]]:
    data = content.load(Path(path))
    if not content.is_workbook(data):
        yield "", rows_of_text(data.decode(find_encoding(data, None, Findings())))
        return
    from flightdesk.files.tables.workbook import Workbook

    book = Workbook(data)
    for name in book.visible:
        yield name, _numbered(list(book.grid(name).rows(lambda _: None)))


def rows_of_text(text: str) -> list[TableRow]:
    """The schedules' reader will not do: it takes the space in a bare 'Desk 1' for a separator."""
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    marks = _SEPARATORS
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


def entries(rows: list[TableRow], header: TableRow | None = None) -> list[TableRow]:
    """Without rows that a # has turned into notes, or a header that is repeated on each page."""
    return [
        row
        for row in rows
        if not _NOTE.match(next(filter(None, row.cells)))
        and not (header and sum(map(bool, row.cells)) > 1 and row.cells == header.cells)
    ]


def header_key(cell: str) -> str:
    """'Hands_To (desk)' is 'hands to'."""
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", re.sub(r"\(.*?\)", "", cell))
    return " ".join(re.findall(r"[^\W_]+", words.casefold()))


def _is_blank_or_note(row: TableRow) -> bool:
    """A # beside other cells may head the rows' numbers, and #desk may be a header."""
    filled = [cell for cell in row.cells if cell]
    if not filled or re.match(r"#+\s|```", filled[0]):
        return True
    return len(filled) == 1 and bool(_NOTE.match(filled[0]))


def _numbered(rows: list[list[str]]) -> list[TableRow]:
    numbered = (
        TableRow(n, [normalize("NFC", trimmed(cell)) for cell in row])
        for n, row in enumerate(rows, 1)
    )
    kept = [row for row in numbered if not _is_blank_or_note(row)]
    margin = min((next(k for k, cell in enumerate(row.cells) if cell) for row in kept), default=0)
    return [TableRow(number, cells[margin:]) for number, cells in kept]
