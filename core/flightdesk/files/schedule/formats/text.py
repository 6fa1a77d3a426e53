"""CSV and other text, with its separator found."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import islice, pairwise

from flightdesk.files.schedule.columns.header_row import header_score
from flightdesk.files.schedule.formats.ssim import is_ssim, ssim_grid
from flightdesk.files.schedule.reading import Findings
from flightdesk.files.tables.content import HEAD_ROWS, SEPARATORS, Grid, OnShareRead
from flightdesk.files.tables.encoding import find_encoding
from flightdesk.model.errors import InputError

Splitter = Callable[[Iterable[str]], Iterator[list[str]]]

_BOTH_TIMES = 4  # the `header_score` of a row that names both times
_EXPORT = "Export the schedule as CSV, xlsx or SSIM."
_TELEX_LINES = r"(?:[^\n,;\t]*\n){0,6}"  # addresses come first
# The message for each kind of text that is not a table, by a pattern for how it starts.
_NO_TABLES = {
    r"(?i)<[?!]|<(html|table|head|body|meta|div|style|workbook)\b": (
        "This is a web page or XML, whatever its name says. "
        "Open it in a spreadsheet and save it as xlsx or CSV."
    ),
    r"<[A-Za-z][^<>]*>\s*<.*(</|/>)": f"This is XML, not a table. {_EXPORT}",
    r'\[?\s*\{\s*"|\[\s*\[': f"This is JSON, not a table. {_EXPORT}",
    r"BEGIN:VCALENDAR": f"This is a calendar (iCalendar), not a table. {_EXPORT}",
    r"UNA:\+|U[NI]B\+": f"This is an EDIFACT message, not a table. {_EXPORT}",
    rf"{_TELEX_LINES}(SSM|ASM|SCR|SMA|SIR|SAL|MVT|DIV) *\r?\n(?![^\n]*[,;\t])[^\n]{{1,40}}\n": (
        f"This is an IATA telex message, which tells of changes or slots. {_EXPORT}"
    ),
}


def text_grid(data: bytes, chosen_encoding: str | None, findings: Findings) -> Grid:
    encoding = find_encoding(data, chosen_encoding, findings)
    lines = partial(_lines, data, encoding)
    start = data[:4000].decode(encoding, "ignore").lstrip("\ufeff \t\r\n")
    _refuse_other_formats(start)
    if is_ssim(start):
        return ssim_grid(data.decode(encoding), findings)

    def grid(split: Splitter, spaced: bool = False) -> Grid:
        return Grid(lambda progress: split(lines(progress)), spaced=spaced)

    best = max((grid(partial(_separated, mark)) for mark in SEPARATORS), key=_quality)
    fields, regular_rows = _quality(best)
    if fields or regular_rows * 2 > sum(map(any, best.head)):
        return best
    gaps = (r"\s{2,}", r"\s+(?![AaPp][Mm]\b|\+\d\b)")
    spaced = [grid(partial(_spaced, re.compile(gap)), spaced=True) for gap in gaps]
    best = max([best, *spaced], key=lambda grid: _quality(grid)[::-1])
    cuts = _find_cuts(list(islice(lines(lambda _: None), HEAD_ROWS)))
    aligned = grid(partial(_cut_lines, cuts), spaced=True)
    fields, regular_rows = _quality(aligned)
    return aligned if fields >= _BOTH_TIMES and regular_rows > _quality(best)[1] else best


def _lines(data: bytes, encoding: str, progress: OnShareRead) -> Iterator[str]:
    stream = io.BytesIO(data)
    text = io.TextIOWrapper(stream, encoding, newline=None)
    while lines := text.readlines(250_000):
        lines[-1] = lines[-1].rstrip("\x1a\0")  # old systems' end-of-file marks
        yield from lines
        progress(stream.tell() / len(data))


def _refuse_other_formats(start: str) -> None:
    for pattern, message in _NO_TABLES.items():
        if re.match(pattern, start, re.DOTALL):
            raise InputError(message)


def _separated(separator: str, lines: Iterable[str]) -> Iterator[list[str]]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            # A spreadsheet that opened the file with the wrong separator saves each line as a cell.
            is_line = len(row) == 1 and row[0].count(separator) > 1 and "\n" not in row[0]
            yield next(csv.reader(row, delimiter=separator)) if is_line else row
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"A cell that starts on line {start} never ends. Close its quotation mark."
        ) from None


def _quality(grid: Grid) -> tuple[int, int]:
    """How many fields its best header names, and how many rows are equally wide."""
    try:
        rows = [row for row in grid.head if len(row) > 1]
    except InputError:
        return 0, 0
    fields = max(map(header_score, rows[:30]), default=0)
    return fields if fields > 1 else 0, max(Counter(map(len, rows)).values(), default=0)


def _spaced(gap: re.Pattern[str], lines: Iterable[str]) -> Iterator[list[str]]:
    return (gap.split(line.strip()) for line in lines)


def _find_cuts(lines: list[str]) -> list[int]:
    """Where to cut text whose columns are lined up with spaces: the positions between the header's
    names that nearly all the lines below leave blank."""
    lines = [line.expandtabs() for line in lines]
    header = max(lines[:30], key=lambda line: header_score(line.split()), default="")
    if header_score(header.split()) < 2:
        return []
    below = [line for line in lines[lines.index(header) :] if re.search(r"\d", line)]

    def blanks(start: int, end: int) -> int:
        return sum(not line[start:end].strip() for line in below)

    cuts = []
    for left, right in pairwise(re.finditer(r"\S+", header[:1000])):
        gap = range(left.end(), right.start())
        cut = max(reversed(gap), key=lambda place: blanks(place, place + 1))
        is_one_name = len(gap) == 1 and len(below) in (blanks(*left.span()), blanks(*right.span()))
        if blanks(cut, cut + 1) >= 0.8 * len(below) and not is_one_name:
            cuts.append(cut)
        elif len(gap) > 1:
            return []  # the lines do not keep to the header's columns
    return cuts


def _cut_lines(cuts: list[int], lines: Iterable[str]) -> Iterator[list[str]]:
    """Split lines at `cuts`. A line that crosses a cut, as a title does, splits at wide gaps."""
    for line in (line.expandtabs() for line in lines):
        if any(line[cut : cut + 1].strip() for cut in cuts):
            yield re.split(r"\s{2,}", line.strip())
        else:
            yield [line[start:end] for start, end in pairwise([0, *cuts, len(line)])]
