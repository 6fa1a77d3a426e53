"""A file's bytes, and the grid of text cells that any table becomes."""

import gzip
import io
import os
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

from flightdesk.model.errors import InputError
from flightdesk.model.wording import listing

MEGABYTE = 1_000_000
MAX_FILE_BYTES = 400 * MEGABYTE
MAX_WORKBOOK_BYTES = 200 * MEGABYTE  # unpacked

ZIP, OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
CUT_IT_DOWN = "Export fewer days or columns."

_FOREIGN = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"PAR1": "a Parquet file",
    b"SQLite format": "a database",
    b"{\\rtf": "a word processor's document",
    b"7z\xbc\xaf": "a 7z archive",
    b"Rar!": "a RAR archive",
}

HEAD_ROWS = 200

OnShareRead = Callable[[float], None]

SEPARATORS = "\t;|,"  # on a tie the earlier wins: a comma may be part of a cell


def load(path: Path) -> bytes:
    """The file's bytes; of a zip or gzip archive, those of the one file in it. The content decides
    the kind of file, because exports are often misnamed."""
    try:
        _require_size(path.stat().st_size)
        with path.open("rb") as file:
            data = _read_limited(file)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}.") from None
    except OSError as error:
        reason = "it is a folder" if os.path.isdir(path) else error.strerror or error  # noqa: PTH112
        raise InputError(f"Cannot read {path}: {reason}.") from None
    try:
        data = _unpacked(data)
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError) as error:
        raise InputError(f"The file is damaged or locked ({error}). Export it again.") from None
    for start, kind in _FOREIGN.items():
        if data.startswith(start):
            raise InputError(f"This is {kind}. Export the schedule as CSV, xlsx or SSIM.")
    return data


def _require_size(size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(
            f"The file is larger than the limit of {MAX_FILE_BYTES // MEGABYTE} MB. {CUT_IT_DOWN}"
        )


def _read_limited(file: io.BufferedIOBase) -> bytes:
    data = io.BytesIO()
    while chunk := file.read(8 * MEGABYTE):
        data.write(chunk)
        _require_size(data.tell())
    return data.getvalue()


def _unpacked(data: bytes) -> bytes:
    if data.startswith(b"\x1f\x8b"):
        return _read_limited(gzip.GzipFile(fileobj=io.BytesIO(data)))
    if not data.startswith(ZIP):
        return data
    archive = zipfile.ZipFile(io.BytesIO(data))
    if {"word/document.xml", "ppt/presentation.xml"} & set(archive.namelist()):
        raise InputError(
            "This is a Word or PowerPoint document. Copy its table into a spreadsheet, and save "
            "that as xlsx or CSV."
        )
    if {"[Content_Types].xml", "mimetype"} & set(archive.namelist()):
        return data
    members = [
        member
        for member in archive.infolist()
        if not member.is_dir()
        and not any(part in member.filename.lower() for part in ("readme", "__macosx", ".ds_store"))
    ]
    if len(members) != 1:
        names = listing(member.filename for member in members) or "no schedule"
        raise InputError(f"The archive holds {names}. Unpack it and open one file.")
    _require_size(members[0].file_size)
    return archive.read(members[0])


def is_workbook(data: bytes) -> bool:
    return data.startswith((ZIP, OLE))


@dataclass(frozen=True)
class Grid:
    rows: Callable[[OnShareRead], Iterator[list[str]]]
    """Goes through every row, blank ones too, and reports the share done now and then."""
    sheet: str = ""
    spaced: bool = False
    """Whether only spaces separate the cells, so that an empty cell shifts the later ones."""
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
