"""The roster workbook: its sheets in order, and those that are never read back."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from flightdesk.analysis.shift_list import ShiftList, ShiftRow, list_shifts, with_hours_fixed
from flightdesk.analysis.shifts import NO_COMPLIANCE, Staffing
from flightdesk.files.project.fields import Fields
from flightdesk.files.roster.desk_cells import is_staffed
from flightdesk.files.roster.desks_sheet import STAFF_SHEET, desk_list, fill_staff
from flightdesk.files.roster.duty_columns import duty_columns, used_loads
from flightdesk.files.roster.flights_sheet import FLIGHTS_SHEET, fill_flights
from flightdesk.files.roster.saved_workbook import fingerprint, setup_cells
from flightdesk.files.roster.summary_sheet import fill_staffed_summary, fill_summary
from flightdesk.files.schedule.columns.header_row import SETUP_SHEET
from flightdesk.files.tables import styles
from flightdesk.files.tables.book import (
    Book,
    CellValue,
    Duration,
    Sheet,
    column_width,
    without_empty_columns,
)
from flightdesk.files.tables.short import TableRow
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures, evaluate
from flightdesk.model.plan import NO_DESK
from flightdesk.model.problem import Problem
from flightdesk.model.units import format_load, from_units
from flightdesk.project import Project
from flightdesk.project.dispatcher_page import (
    DispatcherPage,
    PageTime,
    dispatcher_page,
    page_caption,
)
from flightdesk.project.log import HANDED_OVER, LogEntry

# Which of the schedule's own columns go on paper. A page has room for few.


MOST_EXTRAS = 3
ROOM = 60  # characters, for them all

_SUBJECT = (
    "tail|reg|rego|registration|aircraft|acft|ac|equipment|equip|eqpt?|fleet|subfleet|gate|stand"
    "|matricula|immatriculation|kennzeichen|aeronave|equipamento|avion|flugzeug"
)
_DETAIL = "number|num|no|nr|id|code|type?|model|iata|icao|dep|departure|origin|arr|arrival|dest"
# The whole header must be about these, or LATE_AIRCRAFT_DELAY and Region would pass.
_AIRCRAFT_OR_GATE = re.compile(f"type|(?:{_DETAIL})*(?:{_SUBJECT})(?:{_SUBJECT}|{_DETAIL})*")


def printed_extras(problem: Problem) -> list[str]:
    """All of a few columns, and of many those that name the aircraft or the gate."""
    widths: dict[str, float] = {}
    for flight in problem.flights:
        for header, text in flight.extras.items():
            if text:
                widths[header] = max(widths.get(header) or column_width(header), column_width(text))
    printed: list[str] = []
    for header in widths if len(widths) <= MOST_EXTRAS else filter(_names_aircraft_or_gate, widths):
        if sum(widths[each] for each in (*printed, header)) <= ROOM:
            printed.append(header)
    return printed[:MOST_EXTRAS]


def _names_aircraft_or_gate(header: str) -> bool:
    letters = re.sub("[^a-z]", "", unicodedata.normalize("NFKD", header[:40]).lower())
    return bool(_AIRCRAFT_OR_GATE.fullmatch(letters))


# A dispatcher's page as a sheet.


EMPTY_WIDTH = 70  # characters, for the text of a page without a table
ONE_PAGE, ONE_PAGE_ON_ITS_SIDE = 70, 45  # rows that stay legible when they are shrunk to fit


def fill_desk(sheet: Sheet, page: DispatcherPage) -> None:
    sheet.title(page.title)
    if page.duty:
        sheet.paragraph(page.duty, styles.STRONG)
    for fact in page.facts:
        sheet.paragraph(fact, styles.PLAIN if page.sections else styles.WARNING)
    is_one_table = len(page.sections) == 1
    if not is_one_table:
        sheet.worksheet.repeat_rows(0)
    for section in page.sections:
        if section.title:
            sheet.heading(section.title)
        else:
            sheet.row += 1
        marked = dict.fromkeys(section.at_peak, styles.MARKED)
        sheet.table(section.headers, section.rows, frozen=is_one_table, row_styles=marked)
    if page.notes:
        sheet.heading("Notes")
    for note in page.notes:
        sheet.paragraph(note)
    if page.foot:
        sheet.row += 1
        sheet.paragraph(page.foot, styles.NOTE)
    if not page.sections:
        sheet.widths[0] = EMPTY_WIDTH
    if page.broken_rules:
        sheet.heading("Broken rules")
    for message in page.broken_rules:
        sheet.paragraph(message, styles.WARNING)
    if sheet.row <= ONE_PAGE:
        sheet.worksheet.fit_to_pages(1, 1)
        sheet.upright = sheet.row > ONE_PAGE_ON_ITS_SIDE


# The heat map: each desk's highest workload in each hour.


def fill_heat_map(sheet: Sheet, figures: Figures, alert: float | None = None) -> None:
    problem = figures.problem
    first = min((profile.start for profile in problem.profiles), default=0)
    last = max((profile.end for profile in problem.profiles), default=0)
    hours = range(first // 60 * 60, last + 1, 60)
    sheet.title("Workload by hour")
    red = "" if alert is None else f" Red is above the alert level of {format_load(alert)}."
    sheet.paragraph(f"Each desk's highest workload in the hour that starts then.{red}", styles.NOTE)
    sheet.row += 1
    table: list[list[CellValue]] = [
        [desk.name, *(from_units(its.workload.highest(hour, hour + 59)) for hour in hours)]
        for desk, its in zip(problem.desks, figures.desks, strict=True)
    ]
    headers = ["Desk", *map(_label, hours)]
    hidden_zero = {**styles.CENTRED, "num_format": "General;General;"}
    rows = sheet.table(headers, table, frozen=True, number_style=hidden_zero)
    for column in range(1, len(headers)):
        cells = [headers[column], "00", *(str(row[column]) for row in table)]
        sheet.widths[column] = max(map(len, cells)) + 1.5
    sheet.worksheet.freeze_panes(rows[0], 1)
    if alert is not None:
        look = sheet.book.format({"bg_color": "#C62828", "font_color": "#FFFFFF", "bold": True})
        above = {"type": "cell", "criteria": ">", "value": alert, "stop_if_true": True}
        sheet.worksheet.conditional_format(
            rows[0], 1, rows[-1], len(hours), above | {"format": look}
        )
    scale = {"type": "3_color_scale", "min_type": "num", "min_value": 0, "mid_type": "percent"}
    colours = {"min_color": "#FFFFFF", "mid_color": "#FEE391", "max_color": "#F0883E"}
    sheet.worksheet.conditional_format(rows[0], 1, rows[-1], len(hours), scale | colours)


def _label(hour: int) -> str:
    """'23', '00+1', '01': only midnight names its day, which keeps the columns narrow."""
    return format_time(hour % DAY or hour).replace(":00", "")


# The log of the day: each change and each handover, with its time.


LOG_SHEET = "Log"


def fill_log(sheet: Sheet, project: Project, figures: Figures) -> None:
    clock, now = project.office_clock, project.now
    sheet.title("Log of the day")
    until = "" if now is None else f" up to {PageTime(now)}"
    sheet.paragraph(f"Changes and handovers{until}. This sheet is not read back.", styles.NOTE)
    sheet.row += 1
    entries = sorted((*_closing_handovers(project, figures), *project.log), key=lambda e: e.minute)
    rows: list[list[CellValue]] = [
        [
            PageTime(entry.minute),
            PageTime(clock.to_office(entry.minute)) if clock.zone else None,
            entry.kind,
            entry.flight,
            None if entry.departure is None else PageTime(entry.departure),
            entry.source,
            entry.target,
            entry.details,
        ]
        for entry in entries
    ]
    time = "Time (Z)" if project.problem.schedule.utc else "Time"
    headers = (time, clock.label, "What", "Flight", "Scheduled", "Desk", "To desk", "Details")
    sheet.table(*without_empty_columns(headers, rows), frozen=True)


def _closing_handovers(project: Project, figures: Figures) -> Iterator[LogEntry]:
    """Those that happened as planned, and so have no entry of their own."""
    desks, now = project.problem.desks, project.now
    logged = {(e.minute, e.flight, e.departure) for e in project.log if e.kind == HANDED_OVER}
    for place, minute, source, target in figures.handovers:
        flight = project.flights[place]
        if now is None or minute > now or (minute, flight.name, flight.departure) in logged:
            continue
        taker = "nobody" if target == NO_DESK else desks[target].name
        details = "at closing" if minute == desks[source].closes else ""
        yield LogEntry.about(
            minute, HANDED_OVER, flight, source=desks[source].name, target=taker, details=details
        )


# The list of shifts, and the flights that change hands between them.


SHIFTS_SHEET = "Shifts"
_SHIFT = ("Desk", "Shift", "Dispatcher", "Start", "End", "Hours", "Flights", "Peak", "Hands over")
_HANDOVER = ("Desk", "At", "Leaving", "Taking over")
_FLIGHT = ("Flight", "From", "To", "Departs", "Arrives", "Load")
_OPENS_GROUP = {"top": 1, "top_color": styles.INK}


def add_shift_sheets(book: Book, figures: Figures, staffing: Staffing) -> dict[str, list[int]]:
    """Returns each desk's shifts as `Staffing.hours` has them, for names typed in later."""
    shifts = list_shifts(figures, staffing)
    _fill_shifts(book.sheet(SHIFTS_SHEET), shifts, staffing)
    _fill_handovers(book.sheet("Handovers"), shifts, figures.problem)
    hours: dict[str, list[int]] = {}
    for desk, shift, _ in shifts.rows:
        hours.setdefault(desk, [shift.start]).append(shift.end)
    return hours


def with_shift_names(project: Project, rows: Sequence[TableRow], hours: Fields) -> Project:
    """The dispatchers as the sheet now names them, each tied to the `hours` that it shows."""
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


def workbook_bytes(project: Project) -> bytes:
    problem = project.problem
    figures = evaluate(problem, project.plan)
    book = Book(page_caption(project), problem.schedule.date)
    layout: dict[str, object] = {}
    # Our own sheets come first, so that no desk can take one of their names.
    summary = book.sheet("Summary")
    staff = book.sheet(STAFF_SHEET) if is_staffed(problem.desks) else None
    flights, heat, setup = map(book.sheet, (FLIGHTS_SHEET, "Workload", SETUP_SHEET))
    if project.log:
        fill_log(book.sheet(LOG_SHEET), project, figures)
    if project.staffing and not problem.has_hours:
        layout["shifts"] = add_shift_sheets(book, figures, project.staffing)
    pages = [book.sheet(desk.name) for desk in problem.desks]

    extras = printed_extras(problem)
    for place, sheet in enumerate(pages):
        fill_desk(sheet, dispatcher_page(project, figures, place, extras))
    if staff:
        rows = fill_staff(staff, project, figures, pages)
        fill_staffed_summary(summary, project, figures, staff, rows)
        unread = (summary, *pages)
        layout["pages"] = {page.worksheet.name: fingerprint(page.texts()) for page in unread}
    else:
        rows = fill_summary(summary, project, figures, pages)
    if columns := duty_columns(project) | used_loads(project):
        layout["duty_columns"] = True
    fill_flights(flights, project, columns, desk_list(staff or summary, rows), extras)
    fill_heat_map(heat, figures, project.alert_level)
    for row, text in enumerate(setup_cells(project, layout)):
        setup.write(row, 0, text)
    setup.worksheet.hide()
    return book.finish()
