"""Reading a rota, in any layout, from a workbook, a text file or pasted text."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from flightdesk.files.rota.layouts.grids import day_columns, find_blocks, read_across, read_down
from flightdesk.files.rota.layouts.lists import find_columns, read_events, read_listed, read_page
from flightdesk.files.rota.sheet import Hints, RotaSheet, legend_of
from flightdesk.files.tables import content
from flightdesk.files.tables.short import TableRow, naming, read_sheets, rows_of_text
from flightdesk.model.errors import InputError
from flightdesk.model.wording import listing
from flightdesk.office.records import key_of

OWN_SHEET = "Flightdesk rota"
"""The sheet to read in a workbook that Flightdesk wrote."""
MOST_DAYS = 400
_NO_ROTA = (
    "No rota was found in it. A rota has people down and days across; days down and posts "
    "across; a row for each shift, with name, date and turn; or one person's calendar."
)


class SeveralRotas(InputError):
    def __init__(self, message: str, sheets: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.sheets = sheets


def read_sheet(path: str | Path, hints: Hints) -> RotaSheet:
    with naming(str(path)):
        data = content.load(Path(path))
        if data.lstrip(b"\xef\xbb\xbf \r\n")[:15].upper() == b"BEGIN:VCALENDAR":
            return _whole(read_events(data, hints))
        return _of_sheets(read_sheets(path), hints)


def paste_sheet(text: str, hints: Hints) -> RotaSheet:
    with naming("What was pasted"):
        return _of_sheets({"": rows_of_text(text)}, hints)


def _of_sheets(sheets: Mapping[str, list[TableRow]], hints: Hints) -> RotaSheet:
    wanted = [name for name in sheets if key_of(name) == key_of(hints.sheet or OWN_SHEET)]
    if hints.sheet and not wanted:
        raise InputError(f"It has no sheet {hints.sheet!r}, only {listing(map(repr, sheets))}.")
    found = {}
    for name in wanted or sheets:
        with naming(f"sheet {name!r}" if len(sheets) > 1 else ""):
            if (sheet := _of_rows(sheets[name], hints)) and any(e.code for e in sheet.entries):
                found[name] = sheet
    if not found:
        raise InputError(_NO_ROTA)
    rota = _joined(found)
    codes = {key_of(entry.code) for entry in rota.entries} - {""}
    rows = (row for each in sheets.values() for row in each)
    rota.legend = legend_of(rows, codes, set(map(key_of, rota.names)))
    if not wanted and (others := [name for name in sheets if name not in found and sheets[name]]):
        rota.remarks.append(f"No rota was found on {listing(map(repr, others))}.")
    return _whole(rota)


def _of_rows(rows: list[TableRow], hints: Hints) -> RotaSheet | None:
    if page := read_page(rows, hints):
        return page
    blocks, header = find_blocks(rows, hints), find_columns(rows)
    if header and not (blocks and blocks[0].headers[0].number <= rows[header[0] - 1].number):
        return read_listed(rows, *header, hints)
    if blocks := [block for block in blocks if block.rows]:
        return read_across(blocks, hints)
    columns = day_columns(rows)
    return read_down(rows, columns, hints) if columns else None


def _joined(sheets: Mapping[str, RotaSheet]) -> RotaSheet:
    """One rota from a sheet for each month or team. Two sheets with the same person and day are
    versions, and the user must choose."""
    whole = RotaSheet(next(iter(sheets.values())).layout)
    taken: dict[object, str] = {}
    for name, sheet in sheets.items():
        for entry in sheet.entries:
            if (other := taken.setdefault((key_of(entry.name), entry.date), name)) != name:
                raise SeveralRotas(
                    f"The sheets {other!r} and {name!r} both have {entry.name} on {entry.date}. "
                    "Choose one (--sheet).",
                    list(sheets),
                )
            place = f"{entry.place} of {name!r}" if len(sheets) > 1 else entry.place
            whole.entries.append(entry._replace(place=place))
        whole.dates |= sheet.dates
        whole.remarks += sheet.remarks
    return whole


def _whole(sheet: RotaSheet) -> RotaSheet:
    if not sheet.entries:
        raise InputError(_NO_ROTA)
    if (stretch := sheet.stretch).days > MOST_DAYS:
        raise InputError(
            f"Its dates run from {stretch.first} to {stretch.last}, which is more than "
            f"{MOST_DAYS} days. Check those two."
        )
    return sheet
