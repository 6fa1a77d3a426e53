"""The sheets of an xlsx, xlsb, xls or ods workbook."""

import datetime
import io
import re
import struct
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import partial, reduce
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from flightdesk.files.cells.dates import SERIAL_DAYS, SPREADSHEET_EPOCH
from flightdesk.files.tables.content import (
    CUT_IT_DOWN,
    MAX_WORKBOOK_BYTES,
    MEGABYTE,
    ZIP,
    Grid,
    OnShareRead,
)
from flightdesk.model.errors import InputError
from flightdesk.model.wording import listing

_XLSX_ROW = re.compile(rb"<(?:\w+:)?row\b([^>]*)>")
_XLS_SHEET = b"\x09\x08\x10\x00\x00\x06\x10\x00"  # the record that begins a worksheet
_XLS_ROW = re.compile(rb"\x08\x02\x10\x00(.{16})", re.DOTALL)
_XLS_HIDDEN = 0x20
_ODS = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"

MAX_SHEET_CELLS = 20_000_000

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c\b[^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>\s*<(?!/)')
_EXCEL_DAY_ZERO = datetime.datetime(1899, 12, 31)
# In an ods file a time past 24:00 stays text, even one that counts from the calendar's start.
# LibreOffice writes a moment just before the hour with the minutes "0-1".
_LONG_TIME = re.compile(r"(-?)PT(\d{1,7})H0?(-?\d\d?)M(\d\d(?:\.\d+)?)S")


class Workbook:
    def __init__(self, data: bytes) -> None:
        with _as_input_error():
            _require_size(data)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self._data = data
        self.names = [sheet.name for sheet in sheets]
        self.visible = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]

    def grid(self, name: str) -> Grid:
        with _as_input_error():
            if self._data.startswith(ZIP):
                _require_extent(self._data, name)
            sheet = self._book.get_sheet_by_name(name)
            values = sheet.to_python(skip_empty_area=False)
        # A cell merged downwards, such as a date beside its flights, counts in each of its rows.
        for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
            for row in values[top + 1 : bottom + 1]:
                row[left : left + 1] = values[top][left : left + 1]

        def rows(progress: OnShareRead) -> Iterator[list[str]]:
            for place, row in enumerate(values):
                yield [_text(cell) for cell in row]
                if place % 2000 == 0:
                    progress(place / len(values))

        hidden = partial(hidden_rows, self._data, self.names.index(name), name, len(values))
        return Grid(rows, name, is_text=False, hidden_rows=hidden)


@contextmanager
def _as_input_error() -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise InputError("The workbook has a password. Save a copy without one.") from None
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # calamine's panics are not Exceptions
        raise InputError(
            f"This is not a workbook, or it is damaged ({error}). Save it again as xlsx or CSV."
        ) from None


def _require_size(data: bytes) -> None:
    size = len(data)
    if data.startswith(ZIP):
        archive = zipfile.ZipFile(io.BytesIO(data))
        size = sum(part.file_size for part in archive.infolist())
    if size > MAX_WORKBOOK_BYTES:
        raise InputError(
            f"Unpacked, the workbook is larger than the limit of {MAX_WORKBOOK_BYTES // MEGABYTE} "
            f"MB. Save the sheet as CSV. {CUT_IT_DOWN}"
        )


def _require_extent(data: bytes, name: str) -> None:
    """Refuse an xlsx sheet whose values lie so far out that loading it would take all memory.

    A sheet is held as a full rectangle, so one stray value is enough. Cells that are only formatted
    widen the extent that the sheet declares, but cost nothing.
    """
    archive = zipfile.ZipFile(io.BytesIO(data))
    try:
        part = archive.open(_xlsx_part(archive, name))
    except KeyError:
        return  # not xlsx
    with part as sheet:
        start = sheet.read(4000)
        corner = re.search(rb'dimension ref="\w+:([A-Z]+)(\d+)"', start)
        if corner and _column_number(corner[1]) * int(corner[2]) <= MAX_SHEET_CELLS:
            return
        cells = _FILLED_CELL.findall(start + sheet.read())
    lowest = max(cells, key=lambda cell: int(cell[1]), default=(b"A", b"1"))
    widest = max(cells, key=lambda cell: (len(cell[0]), cell[0]), default=lowest)
    if _column_number(widest[0]) * int(lowest[1]) > MAX_SHEET_CELLS:
        far = listing(dict.fromkeys(b"".join(cell).decode() for cell in (lowest, widest)))
        raise InputError(
            f'The sheet "{name}" has values as far out as {far}, beyond the limit of '
            f"{MAX_SHEET_CELLS:,} cells. Delete the stray cells, or save it as CSV."
        )


def _xlsx_part(archive: zipfile.ZipFile, name: str) -> str:
    """The path in the archive of the sheet of this name."""
    sheets = ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet")
    links = {
        s.get("name"): value for s in sheets for key, value in s.items() if key.endswith("}id")
    }
    relations = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    target = {link.get("Id"): link.get("Target", "") for link in relations}[links[name]]
    return target[1:] if target.startswith("/") else f"xl/{target}"


def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: 26 * number + letter - 64, letters, 0)


def _text(value: object) -> str:
    if isinstance(value, str):
        match = _LONG_TIME.fullmatch(value) if value.startswith(("PT", "-PT")) else None
        if not match:
            return value
        seconds = round(int(match[2]) * 3600 + int(match[3]) * 60 + float(match[4]))
        value = datetime.timedelta(seconds=-seconds if match[1] else seconds)
        if value.days in SERIAL_DAYS:
            value += datetime.datetime.combine(SPREADSHEET_EPOCH, datetime.time())
    if isinstance(value, float):
        return str(int(value)) if value.is_integer() and value < 1e20 else f"{value:.13g}"
    if type(value) is datetime.date:
        value = datetime.datetime.combine(value, datetime.time())
    if isinstance(value, datetime.datetime):
        if value.year <= 1900:  # a time past 24:00, which a spreadsheet holds as a very early date
            return _elapsed(value - _EXCEL_DAY_ZERO)
        value += datetime.timedelta(seconds=0.5)
        return value.isoformat(" ", "seconds").removesuffix(":00").removesuffix(" 00:00")
    if isinstance(value, datetime.time):
        return _elapsed(datetime.datetime.combine(_EXCEL_DAY_ZERO, value) - _EXCEL_DAY_ZERO)
    if isinstance(value, datetime.timedelta):
        return _elapsed(value)
    return str(value).upper()


def _elapsed(time: datetime.timedelta) -> str:
    minutes = round(time.total_seconds()) // 60
    days = min(minutes // 1440, 0)
    hour, minute = divmod(minutes - days * 1440, 60)
    return f"{hour:02d}:{minute:02d}{days or ''}"


def hidden_rows(data: bytes, place: int, name: str, height: int) -> set[int]:
    """The numbers, from 1, of the rows that a filter or a user has hidden in one worksheet.
    Calamine gives their cells like any others."""
    if not data.startswith(ZIP):
        return _in_xls(data, place)
    with suppress(KeyError, ValueError, zipfile.BadZipFile, ElementTree.ParseError):
        archive = zipfile.ZipFile(io.BytesIO(data))
        if "content.xml" in archive.namelist():
            return _in_ods(archive.read("content.xml"), name, height)
        return _in_xlsx(archive, name)
    return set()  # xlsb


def _in_xls(data: bytes, place: int) -> set[int]:
    """The hidden rows of an xls sheet, found by searching: sheets are written one after another."""
    sheet = b"".join(data.split(_XLS_SHEET)[place + 1 : place + 2])
    rows = (struct.unpack("<H10xB3x", record) for record in _XLS_ROW.findall(sheet))
    return {index + 1 for index, flags in rows if flags & _XLS_HIDDEN}


def _in_ods(content: bytes, name: str, height: int) -> set[int]:
    hidden: set[int] = set()
    if not re.search(rb"table:visibility=.(collapse|filter)", content):
        return hidden
    for table in ElementTree.fromstring(content).iter(f"{_ODS}table"):
        number = 1
        for row in table.iter(f"{_ODS}table-row") if table.get(f"{_ODS}name") == name else ():
            after = number + int(row.get(f"{_ODS}number-rows-repeated", 1))
            if row.get(f"{_ODS}visibility", "visible") != "visible":
                hidden.update(range(number, min(after, height + 1)))
            number = after
    return hidden


def _in_xlsx(archive: zipfile.ZipFile, name: str) -> set[int]:
    sheet = archive.read(_xlsx_part(archive, name))
    hidden, number = set(), 0
    for attributes in _XLSX_ROW.findall(sheet) if b"hidden=" in sheet else ():
        given = re.search(rb"\br=.(\d+)", attributes)
        number = int(given[1]) if given else number + 1
        if re.search(rb"\bhidden=.(1|true)", attributes):
            hidden.add(number)
    return hidden
