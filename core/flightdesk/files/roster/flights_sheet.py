"""The All flights sheet: the clean CSV with typed cells, which opens again as the same plan."""

from collections.abc import Sequence
from itertools import accumulate

from flightdesk.files.roster import duty_columns as duty
from flightdesk.files.schedule.clean import clean_table
from flightdesk.files.tables import styles
from flightdesk.files.tables.book import (
    LAST_ROW,
    WIDEST_COLUMN,
    CellValue,
    EditableTime,
    Sheet,
    column_width,
    filled_columns,
)
from flightdesk.model.flight import Flight
from flightdesk.project import Project

FLIGHTS_SHEET = "All flights"
FILTER_BUTTON = 3.5  # characters
LEGIBLE_WIDTH = 150  # characters that a page on its side holds in type of about 8 points
_TIMES = ("departure", "arrival", "planning_end")
_LOADS = ("load", "post_load")
_DESK_CHOICE = {
    "validate": "list",
    "error_type": "warning",
    "error_message": "The roster has no such desk. Flightdesk will take it as a new one.",
}
_LISTED_DESK = {
    "validate": "list",
    "error_type": "warning",
    "error_message": "Add it to the desks too.",
}
_TIME_HINT = {"validate": "any", "input_message": "For the next day, type 01:30+1."}


def fill_flights(
    sheet: Sheet, project: Project, ours: duty.ColumnValues, desk_list: str, extras: Sequence[str]
) -> None:
    """Write the All flights sheet, with the duty columns `ours`.

    `desk_list` is the range that the desk column offers. `extras` are the schedule's own columns to
    print.
    """
    headers, table, clean = _table(project, ours, extras)
    _prepare_for_typing(sheet, headers, ours, desk_list)
    written = sheet.table(headers, table, frozen=True)
    sheet.worksheet.freeze_panes(1, 1)
    if not written:
        return
    shown = {*filled_columns(table), *map(headers.index, ("desk", "pinned", *ours))}
    if duty.USED_LOADS[0] in ours:  # the schedule's own loads are kept, but would mislead
        shown -= {k for k, header in enumerate(headers) if header in (*_LOADS, "planning_end")}
    columns = enumerate(zip(headers, *table, strict=True))
    sheet.widths = {
        k: _width(header, cells) if k in shown else 0 for k, (header, *cells) in columns
    }
    sheet.worksheet.autofilter(0, 0, written[-1], len(headers) - 1)
    _limit_printing(sheet, needed=clean, wanted=len(extras))


def _table(
    project: Project, ours: duty.ColumnValues, extras: Sequence[str]
) -> tuple[list[str], list[list[CellValue]], int]:
    """The headers, the rows, and how many columns come before the schedule's own."""
    problem = duty.with_columns(project, ours).problem
    headers, rows = clean_table(problem.schedule, project.desk_names, tuple(problem.pins))
    clean = len(headers) - len({header for flight in problem.flights for header in flight.extras})
    bare = [header.removesuffix("_utc") for header in headers[:clean]]
    beside = {header: bare.index(field) for header in ours if (field := _beside(header))}

    def rank(k: int) -> tuple[int, int]:
        """A sort key that puts unprinted columns last, because a print area is one block."""
        if k < clean or headers[k] in beside:
            return 0, beside.get(headers[k], k)
        return 1 if headers[k] in extras and headers[k] not in ours else 2, k

    order = sorted(range(len(headers)), key=rank)
    table = []
    for place, (flight, row) in enumerate(zip(problem.flights, rows, strict=True)):
        values = _real_values(flight) | {header: cells[place] for header, cells in ours.items()}
        table.append([values.get(headers[k], row[k]) for k in order])
    return [headers[k] for k in order], table, clean + len(beside) * bool(rows)


def _beside(header: str) -> str:
    """The clean column after which one of the duty columns is printed; '' for none."""
    if header in duty.EXPECTED:
        return header.removeprefix("expected_")
    if header in duty.USED_LOADS:
        return "load"
    is_handover = header.startswith((duty.TAKER, duty.TAKEN_AT))
    return "desk" if is_handover or header == duty.CANCELLED else ""


def _real_values(flight: Flight) -> dict[str, CellValue]:
    minutes = {header: getattr(flight, header) for header in _TIMES}
    times = {h: None if minute is None else EditableTime(minute) for h, minute in minutes.items()}
    loads = {header: getattr(flight, header) for header in _LOADS}
    return {**times, **{f"{header}_utc": time for header, time in times.items()}, **loads}


def _width(header: CellValue, cells: Sequence[CellValue]) -> float:
    """A column's width. It is tighter than on other sheets, because width shrinks the print."""
    longest = max((str(cell) for cell in cells if cell is not None), key=len, default="")
    return max(min(len(str(header)) + FILTER_BUTTON, WIDEST_COLUMN), column_width(longest) - 1)


def _prepare_for_typing(
    sheet: Sheet, headers: Sequence[str], ours: duty.ColumnValues, desk_list: str
) -> None:
    """Set formats and validation on whole columns, so that added rows behave like the others."""
    for column, header in enumerate(headers):
        cells = (1, column, LAST_ROW, column)
        if header.removesuffix("_utc") in _TIMES or (header in ours and duty.holds_times(header)):
            sheet.column_styles[column] = {**styles.EDITABLE_TIME, **styles.RIGHT}
            sheet.worksheet.data_validation(*cells, _TIME_HINT)
        elif header not in (*_LOADS, *duty.USED_LOADS):
            sheet.column_styles[column] = {**styles.TEXT, **styles.LEFT}
        if header == "desk" or (header in ours and header.startswith(duty.TAKER)):
            choice = _LISTED_DESK if duty.TAKER in ours else _DESK_CHOICE
            sheet.worksheet.data_validation(*cells, choice | {"source": f"={desk_list}"})
            if duty.TAKER in ours:
                sheet.editable.add(column)


def _limit_printing(sheet: Sheet, needed: int, wanted: int) -> None:
    """Print the first `needed` columns, and as many of the next `wanted` as stay legible."""
    edges = accumulate(sheet.widths[column] for column in range(needed + wanted))
    sheet.printed_columns = max(needed, sum(edge <= LEGIBLE_WIDTH for edge in edges))
