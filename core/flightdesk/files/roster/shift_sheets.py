"""The Shifts and Handovers sheets, for all-day desks that were split into shifts."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from flightdesk.analysis.shift_list import ShiftList, ShiftRow, list_shifts, with_hours_fixed
from flightdesk.analysis.shifts import NO_COMPLIANCE, Staffing
from flightdesk.files.project.fields import Fields
from flightdesk.files.tables import styles
from flightdesk.files.tables.book import Book, CellValue, Duration, Sheet, without_empty_columns
from flightdesk.files.tables.short import TableRow
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures, evaluate
from flightdesk.model.problem import Problem
from flightdesk.model.units import from_units
from flightdesk.project import Project
from flightdesk.project.dispatcher_page import PageTime

SHIFTS_SHEET = "Shifts"
_SHIFT = ("Desk", "Shift", "Dispatcher", "Start", "End", "Hours", "Flights", "Peak", "Handed over")
_HANDOVER = ("Desk", "At", "Leaving", "Taking over")
_FLIGHT = ("Flight", "From", "To", "Departs", "Arrives", "Load")
_OPENS_GROUP = {"top": 1, "top_color": styles.INK}


def add_shift_sheets(book: Book, figures: Figures, staffing: Staffing) -> dict[str, list[int]]:
    """Add the Shifts and Handovers sheets, and return each desk's hours as in `Staffing.hours`.

    Names that are typed into the sheet later are tied to these hours.
    """
    shifts = list_shifts(figures, staffing)
    _fill_shifts(book.sheet(SHIFTS_SHEET), shifts, staffing)
    _fill_handovers(book.sheet("Handovers"), shifts, figures.problem)
    hours: dict[str, list[int]] = {}
    for desk, shift, _ in shifts.rows:
        hours.setdefault(desk, [shift.start]).append(shift.end)
    return hours


def _fill_shifts(sheet: Sheet, shifts: ShiftList, staffing: Staffing) -> None:
    sheet.title("Shifts")
    sheet.paragraph(f"{staffing.rules.describe()}: {shifts.summary}.")
    sheet.row += 1
    rows: list[list[CellValue]] = [
        [
            *(desk, shift.number, dispatcher, PageTime(shift.start), PageTime(shift.end)),
            *(Duration(shift.length), len(shift.flights), shift.peak, len(shift.handed_over)),
        ]
        for desk, shift, dispatcher in shifts.rows
    ]
    firsts = (place for place, row in enumerate(shifts.rows) if row.shift.number == 1)
    sheet.table(_SHIFT, rows, frozen=True, row_styles=dict.fromkeys(firsts, _OPENS_GROUP))
    named = _SHIFT.index("Dispatcher")
    sheet.widths[named] = max(sheet.widths[named], 22)  # room to write a name by hand
    sheet.row += 1
    for warning in shifts.warnings:
        sheet.paragraph(warning, styles.WARNING)
    sheet.paragraph(NO_COMPLIANCE, styles.NOTE)


def _fill_handovers(sheet: Sheet, shifts: ShiftList, problem: Problem) -> None:
    sheet.title("Handovers")
    rows: list[list[CellValue]] = []
    firsts = []
    for leaving, taking in pairwise(shifts.rows):
        if leaving.desk == taking.desk:
            firsts.append(len(rows))
            minute = leaving.shift.end
            handover: list[CellValue] = [
                leaving.desk,
                PageTime(minute),
                _who(leaving),
                _who(taking),
            ]
            flights = [_flight(problem, flight, minute) for flight in leaving.shift.handed_over]
            nothing: list[CellValue] = ["(none)", *[None] * (len(_FLIGHT) - 1)]
            rows += ([*handover, *flight] for flight in flights or [nothing])
    if not rows:
        sheet.paragraph("No desk has a second shift.")
        return
    sheet.paragraph("The flights that change hands, each with its load at that time.", styles.NOTE)
    sheet.row += 1
    sheet.table(
        *without_empty_columns((*_HANDOVER, *_FLIGHT), rows),
        frozen=True,
        row_styles=dict.fromkeys(firsts, _OPENS_GROUP),
    )


def _who(row: ShiftRow) -> str:
    return row.dispatcher or f"Shift {row.shift.number}"


def _flight(problem: Problem, place: int, minute: int) -> list[CellValue]:
    flight, load = problem.flights[place], from_units(problem.profiles[place].at(minute))
    times = PageTime(flight.departure), PageTime(flight.arrival)
    return [flight.name, flight.origin, flight.destination, *times, load]


def with_shift_names(project: Project, rows: Sequence[TableRow], hours: Fields) -> Project:
    """The project with the dispatchers that the Shifts sheet now names.

    A changed name fixes its desk's shifts at the `hours` that the sheet was written with.
    """
    staffing, desks = project.staffing, {desk.name for desk in project.problem.desks}
    header = next((row for row in rows if {*_SHIFT[:3]} <= {*row.cells}), None)
    if staffing is None or header is None:
        return project
    for row in (row for row in rows if row.number > header.number):
        desk, shift, name = (row.cell(header.cells.index(title)) for title in _SHIFT[:3])
        if desk in desks and shift.isdecimal():
            if name != staffing.dispatcher(desk, int(shift)):
                shown = {desk: hours.each(desk, int)} if hours.has(desk) else {}
                staffing = replace(staffing, hours=shown | dict(staffing.hours))
                staffing = staffing.with_dispatcher(desk, int(shift), name)
        elif name:
            raise InputError(
                f'Sheet "{SHIFTS_SHEET}", row {row.number}: {name} needs the desk and the number '
                "of a shift that the roster has."
            )
    if staffing is not project.staffing and not hours.values:  # release 1.0 did not keep them
        staffing = with_hours_fixed(evaluate(project.problem, project.plan), staffing)
    return replace(project, staffing=staffing)
