"""Rows of text cells, whatever the file was."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice

HEAD_ROWS = 200

Progress = Callable[[float], None]


@dataclass(frozen=True)
class Grid:
    rows: Callable[[Progress], Iterator[list[str]]]
    """Goes through every row, blank ones too, and reports the share done now and then."""
    sheet: str = ""
    spaced: bool = False
    """Whether only spaces part the cells, so that an empty cell moves the later ones."""
    is_text: bool = True
    hidden_rows: Callable[[], set[int]] = set
    """Gives the numbers, from 1, of the rows that a spreadsheet does not show."""

    @cached_property
    def head(self) -> list[list[str]]:
        first = islice(self.rows(lambda _: None), HEAD_ROWS)
        return [[trimmed(cell) for cell in row] for row in first]


def trimmed(cell: str) -> str:
    cell = cell.strip()
    if not cell.isascii():
        return cell.strip("\ufeff\u200b\u200e\u200f").strip()
    if cell.startswith('="') and cell.endswith('"'):  # how exports keep Excel from dropping zeros
        return cell[2:-1].strip()
    return cell
