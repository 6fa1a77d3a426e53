"""A week's workbook: an overview, and a sheet for each day's roster. It is not read back."""

from collections.abc import Callable

from flightdesk.files.schedule.formats.opening import WEEK_SHEET
from flightdesk.files.tables import styles
from flightdesk.files.tables.book import Book, CellValue, Sheet, without_empty_columns
from flightdesk.model.figures import Figures
from flightdesk.model.plan import NO_DESK
from flightdesk.model.stints import Stint
from flightdesk.model.units import from_units
from flightdesk.model.workload import release_due
from flightdesk.office.records import Shift
from flightdesk.office.week import Week, WeekDay
from flightdesk.office.wording import day_title
from flightdesk.project import Project
from flightdesk.project.dispatcher_page import PageTime, describe_day, page_title
from flightdesk.project.wording import (
    describe_hours,
    describe_loads,
    describe_rules,
    describe_steadiness,
    load_hours,
    release_cells,
    release_headers,
)

DAY_WIDTH = 12
_DAY_HEADERS = (
    *("Day", "Flights", "From the day before", "Busiest desk", "Lightest desk"),
    *("Recurring", "On their desks", "Handovers", "Broken rules"),
)
_HEAT = {"type": "2_color_scale", "min_color": "#FFFBEA", "max_color": "#F0883E"}


def week_workbook_bytes(week: Week) -> bytes:
    first, last = week.days[0].date, week.days[-1].date
    is_utc = all(plan.problem.schedule.utc for plan in week.plans)
    clock = "Times in UTC" if is_utc else "Times as in the schedule"
    book = Book(f"{first} to {last}. {clock}", first)
    overview, midnight = book.sheet("Overview"), book.midnight
    sheets = [book.sheet(f"{day.date:%a} {day.date}") for day in week.days]
    _fill_overview(overview, week, sheets)
    for day, sheet in zip(week.days, sheets, strict=True):
        book.midnight = midnight and midnight + (day.date - first).days
        _fill_day(sheet, day)
    book.sheet(WEEK_SHEET).worksheet.hide()
    return book.finish()


def _fill_overview(sheet: Sheet, week: Week, day_sheets: list[Sheet]) -> None:
    sheet.title("Dispatch roster for the week")
    sheet.paragraph(f"{sheet.book.caption}. {week.describe()}", styles.NOTE)
    if week.plans:
        problem = week.plans[0].problem
        rules = "; ".join(describe_rules(problem)) or "none"
        sheet.paragraph(f"Rules: {rules}. Loads: {describe_loads(problem.loads)}.", styles.NOTE)
    for day in week.days:
        if day.reason:
            sheet.paragraph(f"{day_title(day.date)} has no plan. {day.reason}", styles.WARNING)
    if week.short_rests:
        sheet.heading(f"Rest under {week.rest:g} hours")
    for rest in week.short_rests:
        sheet.paragraph(str(rest), styles.WARNING)
    sheet.heading("Days")
    rows = sheet.table(
        *without_empty_columns(_DAY_HEADERS, (_day_row(week, day) for day in week.days))
    )
    for row, day, target in zip(rows, week.days, day_sheets, strict=True):
        sheet.link(row, 0, day_title(day.date), target)
    if week.plans:
        _write_desks_by_day(sheet, week)
    sheet.widths = {column: max(width, DAY_WIDTH) for column, width in sheet.widths.items()}


def _day_row(week: Week, day: WeekDay) -> list[CellValue]:
    if not (figures := week.day_figures(day)):
        return [day_title(day.date), *[None] * (len(_DAY_HEADERS) - 1)]
    steady = (figures.recurring, figures.kept) if figures.recurring else (None, None)
    sizes = (figures.flights, figures.carried or None, figures.busiest, figures.lightest)
    faults = figures.handovers or None, figures.broken_rules or None
    return [day_title(day.date), *sizes, *steady, *faults]


def _write_desks_by_day(sheet: Sheet, week: Week) -> None:
    headers = ["Desk", *(day_title(day.date) for day in week.days)]

    def table(cell: Callable[[Shift], CellValue]) -> list[list[CellValue]]:
        return [
            [
                name,
                *(
                    cell(s) if s and day.planned else None
                    for s, day in zip(row, week.days, strict=True)
                ),
            ]
            for name, row in week.shifts_by_desk.items()
        ]

    sheet.heading("Peak workload")
    peaks = table(lambda shift: week.figures.peaks[shift.id])
    rows = sheet.table(headers, peaks, number_style=styles.CENTRED)
    sheet.worksheet.conditional_format(rows[0], 1, rows[-1], len(week.days), _HEAT)
    people = table(week.timeline.person_name)
    if any(any(row[1:]) for row in people):
        sheet.heading("Dispatchers")
        sheet.table(headers, people)


def _fill_day(sheet: Sheet, day: WeekDay) -> None:
    project, figures = day.planned, day.figures
    if not (project and figures):
        sheet.title(f"{day.date:%A} {day.date}")
        sheet.paragraph(f"No plan. {day.reason}", styles.WARNING)
        sheet.widths[0] = 90
        return
    sheet.title(describe_day(project.problem.schedule))
    steady = describe_steadiness(project.problem, project.plan)
    sheet.paragraph(f"Busiest desk {figures.busiest:,}. {steady}".strip())
    for note in day.notes:
        sheet.paragraph(note, styles.NOTE)
    for violation in figures.violations[:20]:
        sheet.paragraph(violation.message, styles.WARNING)
    sheet.heading("Desks")
    _write_desks(sheet, project, figures)
    sheet.heading("Flights")
    _write_flights(sheet, project, figures)


def _write_desks(sheet: Sheet, project: Project, figures: Figures) -> None:
    problem = project.problem
    rows = (
        [
            desk.name,
            desk.dispatcher,
            describe_hours(desk, project.office_clock) if desk.has_hours else None,
            sum(not problem.flights[flight].carried for flight in held.flights),
            held.peak,
            load_hours(held),
            *releases,
        ]
        for desk, held, releases in zip(
            problem.desks, figures.desks, release_cells(figures), strict=True
        )
    )
    hours = f"Hours ({city})" if (city := project.office_clock.label) else "Hours"
    headers = ("Desk", "Dispatcher", hours, "Flights", "Peak", "Load-hours")
    sheet.table(*without_empty_columns((*headers, *release_headers(figures)), rows))


def _write_flights(sheet: Sheet, project: Project, figures: Figures) -> None:
    """A row for each desk's part of each flight, so that a filter on a desk shows all its work."""
    columns = _flight_columns(project)
    stints = [stint for desk in figures.desks for stint in desk.stints]
    rows = ([cell(stint) for cell in columns.values()] for stint in stints)
    headers, table = without_empty_columns(list(columns), rows)
    if written := sheet.table(headers, table):
        sheet.worksheet.autofilter(written[0] - 1, 0, written[-1], len(headers) - 1)
        sheet.worksheet.repeat_rows(written[0] - 1)
        sheet.worksheet.set_h_pagebreaks([written[0] - 2])


def _flight_columns(project: Project) -> dict[str, Callable[[Stint], CellValue]]:
    problem, flights = project.problem, project.flights

    def who(desk: int | None, nobody: str) -> str:
        return (
            "" if desk is None else nobody if desk == NO_DESK else page_title(problem.desks[desk])
        )

    def time(minute: int | None) -> CellValue:
        return None if minute is None else PageTime(minute)

    def remark(stint: Stint) -> str:
        usual = problem.usual.get(stint.flight, stint.desk) if stint.source is None else stint.desk
        if flights[stint.flight].carried:
            return "day before"
        return "" if usual == stint.desk else f"was on {problem.desks[usual].name}"

    return {
        "Desk": lambda s: problem.desks[s.desk].name,
        "Dispatcher": lambda s: problem.desks[s.desk].dispatcher,
        "Flight": lambda s: flights[s.flight].name,
        "From": lambda s: flights[s.flight].origin,
        "To": lambda s: flights[s.flight].destination,
        "Release due": lambda s: time(release_due(problem, s)),
        "Departs": lambda s: PageTime(flights[s.flight].departure),
        "Arrives": lambda s: PageTime(flights[s.flight].arrival),
        "Load": lambda s: from_units(s.profile.high),
        "Taken over": lambda s: time(None if s.source is None else s.profile.start),
        "From whom": lambda s: who(s.source, "the day before"),
        "Handed over": lambda s: time(None if s.target is None else s.profile.end + 1),
        "To whom": lambda s: who(s.target, "the next day"),
        "Remark": remark,
    }
