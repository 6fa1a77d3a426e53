"""A workbook written from the top down, in which users' text stays text."""

import datetime
import io
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import count
from typing import Any

from flightdesk.files.cells.dates import SPREADSHEET_EPOCH
from flightdesk.files.tables import styles
from flightdesk.files.tables.styles import Style
from flightdesk.model.clock import DAY
from flightdesk.project.dispatcher_page import PageTime

LAST_ROW = 1_048_575
MAX_SHEET_NAME = 31
MAX_CELL_TEXT = 32_767
WIDEST_COLUMN = 40
LINE_HEIGHT = 15
PORTRAIT_WIDTH = 105  # characters; a wider sheet prints on its side


class EditableTime(PageTime):
    """A time that is read back. It counts from the plan's midnight, as a typed one does."""


@dataclass(frozen=True, slots=True)
class Duration:
    """A length of time, written as a real time value and shown as '9:30'."""

    minutes: int

    def __str__(self) -> str:
        return f"{self.minutes // 60}:{self.minutes % 60:02d}"


CellValue = str | int | float | PageTime | Duration | None


class Book:
    def __init__(self, caption: str, date: datetime.date | None) -> None:
        import xlsxwriter  # slow to import, and reading a roster needs none of it

        self._content = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._content, {"in_memory": True})
        self.workbook.set_properties({"title": "Dispatch roster"})
        self.caption = caption
        self.midnight = (date - SPREADSHEET_EPOCH).days if date and date.year > 1900 else 0
        self._names = {"history"}  # Excel keeps this one for itself
        self._formats: dict[frozenset[tuple[str, object]], Any] = {}
        self._sheets: list[Sheet] = []

    def sheet(self, name: str) -> "Sheet":
        """A new sheet, under the nearest name that Excel allows."""
        worksheet = self.workbook.add_worksheet(self._free_name(name))
        worksheet.hide_gridlines(2)
        worksheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        worksheet.fit_to_pages(1, 0)
        worksheet.set_margins(0.5, 0.5, 0.6, 0.7)
        worksheet.set_footer(f"&L{self.caption}&C&A&RPage &P of &N")
        self._sheets.append(Sheet(self, worksheet))
        return self._sheets[-1]

    def format(self, style: Style) -> Any:
        key = frozenset(style.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(dict(style))
        return self._formats[key]

    def finish(self) -> bytes:
        for sheet in self._sheets:
            sheet.lay_out()
        self.workbook.close()
        return self._content.getvalue()

    def _free_name(self, wanted: str) -> str:
        # Characters beyond the basic plane count twice in Excel's limit, so they go too.
        stem = re.sub(r"[\[\]:*?/\\]|[^ -\ud7ff\ue000-\ufffd]", "_", wanted).strip("' ") or "_"
        suffixes = ("" if number == 1 else f" ({number})" for number in count(1))
        names = (stem[: MAX_SHEET_NAME - len(end)].rstrip("' ") + end for end in suffixes)
        name = next(name for name in names if name.lower() not in self._names)
        self._names.add(name.lower())
        return name


class Sheet:
    """A worksheet that is written from the top down. `row` is the next free row.

    Columns are as wide as the tables in them need.
    """

    def __init__(self, book: Book, worksheet: Any) -> None:
        self.book, self.worksheet, self.row = book, worksheet, 0
        self.widths: dict[int, float] = {}
        self.column_styles: dict[int, Style] = {}
        self.printed_columns: int | None = None  # how many, from the left; None for all
        self.editable: set[int] = set()  # the columns whose cells are tinted as editable
        self.upright = False
        self._texts: list[str] = []
        self._paragraphs: list[tuple[int, int, str, Style]] = []

    @property
    def reference(self) -> str:
        """The sheet's name as formulas and links write it."""
        return "'{}'".format(self.worksheet.name.replace("'", "''"))

    def texts(self) -> list[str]:
        """All that was written as text."""
        return [*self._texts, *(text for _, _, text, _ in self._paragraphs)]

    def link(self, row: int, column: int, text: str, target: "Sheet") -> None:
        self.worksheet.write_url(row, column, f"internal:{target.reference}!A1")
        self.write(row, column, text, {**styles.RULED, **styles.LEFT, **styles.LINK, **styles.TEXT})

    def title(self, text: str, style: Style = styles.TITLE) -> None:
        self.write(self.row, 0, text, style)
        self.worksheet.set_row(self.row, 26 if style is styles.TITLE else 19)
        self.row += 1

    def heading(self, text: str) -> None:
        self.row += 1
        self.title(text, styles.HEADING)

    def paragraph(self, text: str, style: Style = styles.PLAIN, column: int = 0) -> None:
        """Write a row of text that wraps across the width of the sheet's tables."""
        self._paragraphs.append((self.row, column, text, {**styles.WRAPPED, **style}))
        self.row += 1

    def fact(self, label: str, text: str, style: Style = styles.PLAIN) -> None:
        self.write(self.row, 0, label, {**styles.STRONG, "valign": "top"})
        self._widen(0, label)
        self.paragraph(text, style, column=1)

    def table(
        self,
        headers: Sequence[str],
        rows: Sequence[Sequence[CellValue]],
        *,
        frozen: bool = False,
        row_styles: Mapping[int, Style] | None = None,
        number_style: Style = styles.PLAIN,
    ) -> range:
        """Write a table, and return the range of its rows below the header.

        A `frozen` header stays in view, and also heads every printed page.
        """
        top = self.row
        for column, (header, *cells) in enumerate(zip(headers, *rows, strict=True)):
            numeric = not all(isinstance(cell, str | None) for cell in cells)
            align = {**styles.RIGHT, **number_style} if numeric else styles.LEFT
            body = {**styles.RULED, **self.column_styles.get(column, styles.PLAIN), **align}
            if column in self.editable:
                body |= styles.EDITABLE
            self.write(top, column, header, {**styles.HEADER, **align})
            for place, cell in enumerate(cells):
                own = row_styles.get(place, styles.PLAIN) if row_styles else styles.PLAIN
                self.write(top + 1 + place, column, cell, {**body, **own})
            self._widen(column, max((str(c) for c in (header, *cells) if c is not None), key=len))
        if frozen:
            self.worksheet.freeze_panes(top + 1, 0)
            self.worksheet.repeat_rows(top)
        self.row += len(rows) + 1
        return range(top + 1, self.row)

    def continue_table(self, rows: Iterable[Sequence[object]]) -> None:
        """Add rows of plain text to the last table. This is much faster than `table`."""
        look = self.book.format({**styles.RULED, **styles.LEFT})
        for cells in rows:
            for column, cell in enumerate(cells):
                self._write_text(self.row, column, str(cell), look)
            self.row += 1

    def write(self, row: int, column: int, cell: CellValue, style: Style = styles.PLAIN) -> None:
        if isinstance(cell, EditableTime):
            value = cell.minute / DAY if 0 <= cell.minute < 2 * DAY else str(cell)
            self.write(row, column, value, {**style, **styles.EDITABLE_TIME})
        elif isinstance(cell, PageTime):
            self._write_time(row, column, cell, style)
        elif isinstance(cell, Duration):
            self.write(row, column, cell.minutes / DAY, {**style, "num_format": "[h]:mm"})
        elif isinstance(cell, int | float):
            self.worksheet.write_number(row, column, cell, self.book.format(style))
        elif cell:
            self._write_text(row, column, cell, self.book.format(style))
        else:
            self.worksheet.write_blank(row, column, None, self.book.format(style))

    def lay_out(self) -> None:
        """Set what depends on all the tables: widths, wrapped text and the page's orientation."""
        for column, width in self.widths.items():
            style = self.column_styles.get(column)
            look = self.book.format(style) if style else None
            self.worksheet.set_column(column, column, width or None, look, {"hidden": not width})
        printed = [self.widths[column] for column in sorted(self.widths)][: self.printed_columns]
        if len(printed) < len(self.widths):
            self.worksheet.print_area(0, 0, self.row - 1, len(printed) - 1)
        if sum(printed) > PORTRAIT_WIDTH and not self.upright:
            self.worksheet.set_landscape()
        for row, first, text, style in self._paragraphs:
            columns = range(first, max(len(self.widths), first + 2))
            room = int(sum(self.widths.get(column, 9) for column in columns))
            self.worksheet.merge_range(row, first, row, columns[-1], "", self.book.format(style))
            self.write(row, first, text, style)
            # Excel does not fit the height of merged cells by itself.
            self.worksheet.set_row(row, min(LINE_HEIGHT * _lines(text, room), 409))

    def _widen(self, column: int, text: str) -> None:
        self.widths[column] = max(self.widths.get(column, 0), column_width(text))

    def _write_time(self, row: int, column: int, time: PageTime, style: Style) -> None:
        value = self.book.midnight + time.minute / DAY
        days = time.minute // DAY
        shown = f'hh:mm"{days:+d}"' if days else "hh:mm"
        # Excel has no negative times, so without a date the evening before stays text.
        self.write(row, column, value if value >= 0 else str(time), {**style, "num_format": shown})

    def _write_text(self, row: int, column: int, text: str, cell_format: Any) -> None:
        text = text[:MAX_CELL_TEXT].encode("utf-8", "replace").decode()
        self._texts.append(text)
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter would pass such a string into the file as its own markup.
            self.worksheet.write_rich_string(row, column, text[0], text[1], text[2:], cell_format)
        else:
            self.worksheet.write_string(row, column, text, cell_format)


def column_width(text: str) -> float:
    return min(len(text) * 1.1 + 4, WIDEST_COLUMN)


def _lines(text: str, room: int) -> int:
    return sum(len(textwrap.wrap(line, room)) or 1 for line in text.split("\n"))


def filled_columns(rows: Iterable[Sequence[CellValue]]) -> list[int]:
    columns = enumerate(zip(*rows, strict=True))
    return [place for place, cells in columns if any(cell not in (None, "") for cell in cells)]


def without_empty_columns(
    headers: Sequence[str], rows: Iterable[Sequence[CellValue]]
) -> tuple[list[str], list[list[CellValue]]]:
    rows = list(rows)
    kept = filled_columns(rows)
    return [headers[k] for k in kept], [[row[k] for k in kept] for row in rows]
