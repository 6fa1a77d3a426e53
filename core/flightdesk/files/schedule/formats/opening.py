"""From a file to the one grid that holds its schedule."""

from collections.abc import Callable
from pathlib import Path

from flightdesk.files.schedule.columns.header_row import (
    find_header,
    header_score,
    is_flightdesk_header,
)
from flightdesk.files.schedule.columns.mapping import find_columns, has_both_times_in_one, lacking
from flightdesk.files.schedule.columns.meaning import meaning_of
from flightdesk.files.schedule.columns.no_schedule import airport_columns, time_columns
from flightdesk.files.schedule.formats.text import text_grid
from flightdesk.files.schedule.options import TIMES, ReadOptions
from flightdesk.files.schedule.reading import Findings
from flightdesk.files.tables import content
from flightdesk.files.tables.content import Grid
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
    from flightdesk.files.tables.workbook import Workbook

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
        grid = _best(_readable(book.visible, book.grid, findings), options, findings)
    findings.sheet = grid.sheet
    if len(book.names) > 1:
        findings.note(f'Read the sheet "{grid.sheet}".', f'sheet "{grid.sheet}"')
    return grid


def _named(wanted: str, names: list[str]) -> str:
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    raise InputError(f'There is no sheet "{wanted}". The workbook has {_quoted(names)}.')


def _readable(names: list[str], grid_of: Callable[[str], Grid], findings: Findings) -> list[Grid]:
    """The grids of the sheets that can be read, with a warning for each other sheet.

    If one fails and no readable sheet has times, its error is raised.
    """
    grids, faults = [], []
    for name in names:
        try:
            grids.append(grid_of(name))
        except InputError as error:
            faults.append(error)
    if faults and not any(time_columns(grid.head) or _names_times(grid) for grid in grids):
        raise faults[0]
    for fault in faults:
        findings.doubt(f"A sheet was passed over. {fault}")
    return grids


def _names_times(grid: Grid) -> bool:
    return any(meaning_of(name).field in TIMES for name in find_header(grid.head, {}).names)


def _best(grids: list[Grid], options: ReadOptions, findings: Findings) -> Grid:
    """A roster's all-flights sheet, or the only sheet with flights, or else the likeliest."""
    if not grids:
        raise InputError("The workbook has no flights: it has no sheet with cells.")
    for grid in grids:
        if is_flightdesk_header(find_header(grid.head, options.columns).names):
            return grid
    schedules = [grid for grid in grids if _has_both_times(grid, options)]
    if len(schedules) > 1:
        names = _quoted([grid.sheet for grid in schedules])
        raise InputError(f"The sheets {names} all hold flights. Choose one with --sheet.")
    best = schedules[0] if schedules else max(grids, key=_likeness)
    # A sheet of shifts has two times too, and the flights' own headers may be unknown.
    rivals = [grid.sheet for grid in grids if grid is not best and _looks_like_flights(grid)]
    if rivals and schedules:
        findings.doubt(
            f'The sheet "{best.sheet}" was read, but there are airports and times in '
            f"{_quoted(rivals)} too. If the flights are there, give --sheet."
        )
    return best


def _has_both_times(grid: Grid, options: ReadOptions) -> bool:
    header = find_header(grid.head, options.columns)
    sample = [row for row in grid.head[header.end :] if any(row)]
    try:
        columns = find_columns(header.names, sample, options, Findings())
    except InputError:
        return False  # it lacks a column that the user named
    return bool(sample) and (not lacking(columns) or has_both_times_in_one(columns, sample))


def _looks_like_flights(grid: Grid) -> bool:
    return len(time_columns(grid.head)) > 1 and len(airport_columns(grid.head)) > 1


def _likeness(grid: Grid) -> tuple[int, ...]:
    """How like a schedule it is: by its times, then by its headers, and only then by its size."""
    return (
        _looks_like_flights(grid),
        min(len(time_columns(grid.head)), 2),
        header_score(find_header(grid.head, {}).names),
        sum(sum(map(bool, row)) for row in grid.head),
    )


def _quoted(names: list[str]) -> str:
    return listing(f'"{name}"' for name in names)
