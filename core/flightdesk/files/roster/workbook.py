"""The workbook's sheets, in order."""

from flightdesk.files.roster.book import Book
from flightdesk.files.roster.desk_sheet import fill_desk
from flightdesk.files.roster.flights_sheet import FLIGHTS_SHEET, fill_flights
from flightdesk.files.roster.heat_sheet import fill_heat_map
from flightdesk.files.roster.printed_columns import printed_extras
from flightdesk.files.roster.setup_sheet import SETUP_SHEET, setup_cells
from flightdesk.files.roster.shift_sheets import add_shift_sheets
from flightdesk.files.roster.summary_sheet import fill_summary
from flightdesk.model.figures import evaluate
from flightdesk.model.schedule import Schedule
from flightdesk.project import Project


def workbook_bytes(project: Project) -> bytes:
    problem = project.problem
    figures = evaluate(problem, project.plan)
    book = Book(_caption(problem.schedule), problem.schedule.date)
    # Our own sheets come first, so that no desk can take one of their names.
    summary, flights, heat, setup = map(
        book.sheet, ("Summary", FLIGHTS_SHEET, "Workload", SETUP_SHEET)
    )
    if project.staffing:
        add_shift_sheets(book, figures, project.staffing)
    desks = [book.sheet(desk.name) for desk in problem.desks]

    rows = fill_summary(summary, project, figures, desks)
    desk_list = f"{summary.reference}!$A${rows[0] + 1}:$A${rows[-1] + 1}"
    extras = printed_extras(problem)
    fill_flights(flights, project, desk_list, extras)
    fill_heat_map(heat, figures)
    for row, text in enumerate(setup_cells(project)):
        setup.write(row, 0, text)
    setup.worksheet.hide()
    for place, sheet in enumerate(desks):
        fill_desk(sheet, figures, place, extras)
    return book.finish()


def _caption(schedule: Schedule) -> str:
    day = f"{schedule.date:%A} {schedule.date.isoformat()}. " if schedule.date else ""
    return day + ("Times in UTC" if schedule.utc else "Times as in the schedule")
