"""From a file to the one grid that holds its schedule."""

from pathlib import Path

from flightdesk.files.intake.columns.header_row import find_header, is_flightdesk_header
from flightdesk.files.intake.columns.mapping import find_columns, lacking
from flightdesk.files.intake.columns.split_times import has_both_times_in_one
from flightdesk.files.intake.findings import Findings
from flightdesk.files.intake.options import ReadOptions
from flightdesk.files.intake.tables import content
from flightdesk.files.intake.tables.grid import Grid
from flightdesk.files.intake.tables.text import text_grid
from flightdesk.model.errors import InputError
from flightdesk.model.wording import listing

WEEK_SHEET = "Flightdesk week"


def open_grid(path: Path, options: ReadOptions, findings: Findings) -> Grid:
    data = content.load(path)
    if content.is_workbook(data):
        return _sheet(data, options, findings)
    if options.sheet:
        findings.note("The file is not a workbook, so --sheet has no effect.")
    return text_grid(data, options.encoding, findings)


def _sheet(data: bytes, options: ReadOptions, findings: Findings) -> Grid:
    from flightdesk.files.intake.tables.workbook import Workbook

    book = Workbook(data)
    if WEEK_SHEET in book.names:
        raise InputError(
            "This is a week's workbook, which is not read back. Open the day's project, which "
            "was written beside it."
        )
    findings.sheets = book.names
    if options.sheet:
        grid = book.grid(_named(options.sheet, book.names))
    else:
        grid = _best([book.grid(name) for name in book.visible], options)
    findings.sheet = grid.sheet
    if len(book.names) > 1:
        findings.note(f'Read the sheet "{grid.sheet}".', f'sheet "{grid.sheet}"')
    return grid


def _named(wanted: str, names: list[str]) -> str:
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    raise InputError(f'There is no sheet "{wanted}". The workbook has {_quoted(names)}.')


def _best(grids: list[Grid], options: ReadOptions) -> Grid:
    """A roster's all-flights sheet, or the only sheet with flights, or else the fullest."""
    schedules = []
    for grid in grids:
        header = find_header(grid.head, options.columns)
        if is_flightdesk_header(header.names):
            return grid
        sample = [row for row in grid.head[header.end :] if any(row)]
        try:
            columns = find_columns(header.names, sample, options, Findings())
        except InputError:
            continue  # it lacks a column that the user named
        if sample and (not lacking(columns) or has_both_times_in_one(columns, sample)):
            schedules.append(grid)
    if len(schedules) > 1:
        names = _quoted([grid.sheet for grid in schedules])
        raise InputError(f"The sheets {names} all hold flights. Choose one with --sheet.")
    if not grids:
        raise InputError("The workbook has no flights: it has no sheet with cells.")
    return max(schedules or grids, key=lambda grid: sum(sum(map(bool, row)) for row in grid.head))


def _quoted(names: list[str]) -> str:
    return listing(f'"{name}"' for name in names)
