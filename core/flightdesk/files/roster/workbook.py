"""Writing the roster workbook: the order of its sheets, and the sheets that are not read back."""

import re
import unicodedata
from collections.abc import Iterator

from flightdesk.files.roster.desk_cells import has_hours_or_names
from flightdesk.files.roster.desks_sheet import DESKS_SHEET, desk_list, fill_desks_sheet
from flightdesk.files.roster.duty_columns import duty_columns, used_loads
from flightdesk.files.roster.flights_sheet import FLIGHTS_SHEET, fill_flights
from flightdesk.files.roster.saved_workbook import fingerprint, setup_cells
from flightdesk.files.roster.shift_sheets import add_shift_sheets
from flightdesk.files.roster.summary_sheet import fill_summary, fill_summary_by_turn
from flightdesk.files.schedule.columns.header_row import SETUP_SHEET
from flightdesk.files.tables import styles
from flightdesk.files.tables.book import (
    Book,
    CellValue,
    Sheet,
    column_width,
    without_empty_columns,
)
from flightdesk.model.clock import DAY, format_time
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

MOST_EXTRAS = 3
ROOM = 60  # characters, for all printed extra columns together

_SUBJECT = (
    "tail|reg|rego|registration|aircraft|acft|ac|equipment|equip|eqpt?|fleet|subfleet|gate|stand"
    "|matricula|immatriculation|kennzeichen|aeronave|equipamento|avion|flugzeug"
)
_DETAIL = "number|num|no|nr|id|code|type?|model|iata|icao|dep|departure|origin|arr|arrival|dest"
# The whole header must be about these, or LATE_AIRCRAFT_DELAY and Region would pass.
_AIRCRAFT_OR_GATE = re.compile(f"type|(?:{_DETAIL})*(?:{_SUBJECT})(?:{_SUBJECT}|{_DETAIL})*")

EMPTY_WIDTH = 70  # characters, for the text of a page without a table
ONE_PAGE, ONE_PAGE_ON_ITS_SIDE = 70, 45  # rows that stay legible when they are shrunk to fit

LOG_SHEET = "Log"


def workbook_bytes(project: Project) -> bytes:
    problem = project.problem
    figures = evaluate(problem, project.plan)
    book = Book(page_caption(project), problem.schedule.date)
    layout: dict[str, object] = {}
    # Our own sheets come first, so that no desk can take one of their names.
    summary = book.sheet("Summary")
    desks = book.sheet(DESKS_SHEET) if has_hours_or_names(problem.desks) else None
    flights, heat, setup = map(book.sheet, (FLIGHTS_SHEET, "Workload", SETUP_SHEET))
    if project.log:
        _fill_log(book.sheet(LOG_SHEET), project, figures)
    if project.staffing and not problem.has_hours:
        layout["shifts"] = add_shift_sheets(book, figures, project.staffing)
    pages = [book.sheet(desk.name) for desk in problem.desks]

    extras = printed_extras(problem)
    for place, sheet in enumerate(pages):
        fill_desk(sheet, dispatcher_page(project, figures, place, extras))
    if desks:
        rows = fill_desks_sheet(desks, project, figures, pages)
        fill_summary_by_turn(summary, project, figures, desks, rows)
        unread = (summary, *pages)
        layout["pages"] = {page.worksheet.name: fingerprint(page.texts()) for page in unread}
    else:
        rows = fill_summary(summary, project, figures, pages)
    if columns := duty_columns(project) | used_loads(project):
        layout["duty_columns"] = True
    fill_flights(flights, project, columns, desk_list(desks or summary, rows), extras)
    _fill_heat_map(heat, figures, project.alert_level)
    for row, text in enumerate(setup_cells(project, layout)):
        setup.write(row, 0, text)
    setup.worksheet.hide()
    return book.finish()


def _fill_log(sheet: Sheet, project: Project, figures: Figures) -> None:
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
    """The handovers that happened as planned, and so have no entry in the log."""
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


def printed_extras(problem: Problem) -> list[str]:
    """Which of the schedule's own columns go on paper: all if they are few, and else those that
    name the aircraft or the gate."""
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


def fill_desk(sheet: Sheet, page: DispatcherPage) -> None:
    """Write a dispatcher's page to a sheet."""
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


def _fill_heat_map(sheet: Sheet, figures: Figures, alert: float | None = None) -> None:
    """Write the sheet that shows each desk's highest workload in each hour."""
    problem = figures.problem
    first = min((profile.start for profile in problem.profiles), default=0)
    last = max((profile.end for profile in problem.profiles), default=0)
    hours = range(first // 60 * 60, last + 1, 60)
    sheet.title("Workload by hour")
    red = "" if alert is None else f" Red is above the alert level of {format_load(alert)}."
    sheet.paragraph(f"Each desk's highest workload in the hour that starts then.{red}", styles.NOTE)
    sheet.row += 1
    table: list[list[CellValue]] = [
        [desk.name, *(from_units(held.workload.highest(hour, hour + 59)) for hour in hours)]
        for desk, held in zip(problem.desks, figures.desks, strict=True)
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
    """An hour's header, as '23', '00+1', '01'. Only midnight shows its day, to save width."""
    return format_time(hour % DAY or hour).replace(":00", "")
