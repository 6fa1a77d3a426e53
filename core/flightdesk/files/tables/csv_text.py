"""Writing CSV whose text no spreadsheet takes for a formula."""

import csv
import io
import re
from collections.abc import Iterable

# A spreadsheet would run such a cell as a formula, unless it is a plain number.
# Where it splits on semicolons or tabs it heeds no quotes, and a cell may start within ours.
_FORMULA = r"""(?='*[ "]*[=+\-@])"""
_CELL_START = r"(?:\A(?!'*[+-][\d.,:]*\Z)|(?<=[;\t\r\n]))"
_UNGUARDED = re.compile(_CELL_START + _FORMULA)
_GUARD = re.compile(f"{_CELL_START}'{_FORMULA}")


def unguarded(cell: str) -> str:
    """A clean CSV's cell without the apostrophes that kept it from being a formula."""
    return _GUARD.sub("", cell) if "'" in cell else cell


def guarded(cell: str) -> str:
    """The cell with an apostrophe before any text that a spreadsheet would take for a formula."""
    return _UNGUARDED.sub("'", cell)


def csv_text(rows: Iterable[Iterable[str]], line_end: str = "\n") -> str:
    """The rows as CSV text, with every cell guarded against being taken for a formula."""
    text = io.StringIO()
    csv.writer(text, lineterminator=line_end).writerows(map(guarded, row) for row in rows)
    return text.getvalue()
