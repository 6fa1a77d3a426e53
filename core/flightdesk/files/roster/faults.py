"""Finding the row of a flight's cell that cannot be read."""

from pathlib import Path

from flightdesk.files.intake.clean import unguarded
from flightdesk.files.roster.flights_sheet import FLIGHTS_SHEET
from flightdesk.files.roster.saved_workbook import SavedWorkbook
from flightdesk.files.roster.staff import FlightCellError
from flightdesk.files.short_table import read_rows


def place_of_fault(path: str | Path, book: SavedWorkbook | None, fault: FlightCellError) -> str:
    """The file, and the sheet and row as far as they can be told."""
    if book:
        rows = book.rows(FLIGHTS_SHEET) or []
    else:
        rows = read_rows(path) if Path(path).is_file() else []  # a pipe can be read only once
    where = f'{path}, sheet "{FLIGHTS_SHEET}"' if book and rows else str(path)
    header = next((row.cells for row in rows if fault.header in row.cells), None)
    if header is None:
        return where
    alike = [row for row in rows if unguarded(row.cell(header.index(fault.header))) == fault.text]
    named = [row for row in alike if fault.flight in map(unguarded, row.cells)]
    return f"{where}, row {(named or alike)[0].number}" if alike else where
