"""Copying flights to a spreadsheet's cells, and pasting them from there."""

import csv
import io
import re
from collections.abc import Sequence
from dataclasses import replace

from flightdesk.files.schedule.clean import clean_table
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.tables.csv_text import guarded, unguarded
from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError
from flightdesk.model.flight import Flight
from flightdesk.model.wording import count
from flightdesk.project import Project
from flightdesk_gui.flights.columns import FlightColumn, TypedCell

Rows = list[list[str]]

_TIME = re.compile(r"\s*(\d{1,2}[:.h]\d\d|\d{3,4}(?![\d-]))")
_LAYOUTS = (  # of whole rows without a header: the table's order, and the clean CSV's
    ("flight", "departure", "arrival", "load", "desk", "origin", "destination", "zone"),
    ("flight", "origin", "destination", "departure", "arrival", "load"),
)


def copied(project: Project, places: Sequence[int]) -> str:
    """These flights as tab-separated text, in the clean CSV's columns, guarded against formulas."""
    problem, desks = project.problem, project.desk_names
    schedule = replace(problem.schedule, flights=tuple(problem.flights[p] for p in places))
    pinned = {row for row, place in enumerate(places) if place in problem.pins}
    headers, rows = clean_table(schedule, [desks[place] for place in places], pinned)
    return tabbed([list(map(guarded, row)) for row in (headers, *rows)])


def rows_of(text: str) -> Rows:
    try:
        rows = list(csv.reader(io.StringIO(text.strip("\r\n")), csv.excel_tab))
    except csv.Error as error:
        raise InputError(f"The clipboard does not hold a spreadsheet's cells: {error}.") from None
    if not rows:
        raise InputError("The clipboard holds no cells. Copy some in a spreadsheet first.")
    return rows


def whole_flights(rows: Rows, project: Project) -> tuple[Flight, ...]:
    """The pasted flights on the project's clock, or () if the rows are only loose cells."""
    from flightdesk.files.schedule.reader import read_text  # slow to import

    header = _header_for(rows)
    if header is None:
        return ()
    pasted = read_text(tabbed([*header, *rows]), ReadOptions(clock="as-written")).schedule
    ours = project.problem.schedule.date
    days = (pasted.date - ours).days if pasted.date and ours else 0
    # The next day's flights carry on from this one; any other date is a different day's copy.
    return tuple(_later(flight, days * DAY if days == 1 else 0) for flight in pasted.flights)


def cells(rows: Rows, places: Sequence[int], columns: Sequence[FlightColumn]) -> list[TypedCell]:
    """The cells that a pasted block fills. `places` and `columns` start at its top left."""
    columns = [*columns[:1], *(column for column in columns[1:] if not column.derive)]
    if len(rows) > len(places) or max(map(len, rows)) > len(columns):
        raise InputError(
            f"The {count(len(rows), 'row')} of cells do not fit from here. Click the cell where "
            "they start, or copy whole flights with their header row to add them."
        )
    return [
        (place, column, unguarded(text))
        for place, row in zip(places, rows, strict=False)
        for column, text in zip(columns, row, strict=False)
    ]


def _header_for(rows: Rows) -> Rows | None:
    """The header rows to put above pasted rows: [] if they have one, None for loose cells."""
    times = [[bool(_TIME.match(cell) or ":" in cell) for cell in row] for row in rows[:2]]
    if len(times) > 1 and not any(times[0]) and any(times[1]) and len(times[0]) > 1:
        return []
    for layout in _LAYOUTS:
        at = layout.index("departure")
        if times[0][at : at + 2] == [True, True] and ":" not in rows[0][0]:
            width = max(map(len, rows))
            return [[*layout, *(f"Column {n + 1}" for n in range(len(layout), width))][:width]]
    return None


def _later(flight: Flight, minutes: int) -> Flight:
    planning_end = None if flight.planning_end is None else flight.planning_end + minutes
    departure, arrival = flight.departure + minutes, flight.arrival + minutes
    return replace(flight, departure=departure, arrival=arrival, planning_end=planning_end)


def tabbed(rows: Rows) -> str:
    text = io.StringIO()
    csv.writer(text, csv.excel_tab, lineterminator="\n").writerows(rows)
    return text.getvalue()
