"""The all-flights sheet: the clean CSV with real values, which opens again as the same plan."""

from flightdesk.files.intake.clean import clean_table
from flightdesk.files.roster.book import Cell, Sheet, Time, filled_columns
from flightdesk.model.flight import Flight
from flightdesk.project import Project

FLIGHTS_SHEET = "All flights"
FILTER_BUTTON = 1  # characters


def fill_flights(sheet: Sheet, project: Project, desk_list: str) -> None:
    """`desk_list` is the range of cells from which the desk column offers its choices."""
    problem = project.problem
    headers, rows = clean_table(problem.schedule, project.desk_names, tuple(problem.pins))
    table = []
    for flight, row in zip(problem.flights, rows, strict=True):
        values = _real_values(flight)
        table.append([values.get(header, text) for header, text in zip(headers, row, strict=True)])
    written = sheet.table(headers, table, frozen=True)
    sheet.worksheet.freeze_panes(1, 1)
    if not written:
        return
    desk = headers.index("desk")
    shown = {*filled_columns(table), desk, headers.index("pinned")}
    sheet.widths = {
        k: width + FILTER_BUTTON if k in shown else 0 for k, width in sheet.widths.items()
    }
    sheet.worksheet.autofilter(0, 0, written[-1], len(headers) - 1)
    choices = {"validate": "list", "source": f"={desk_list}", "error_type": "warning"}
    warning = {
        "error_message": "The roster has no such desk. Flightdesk will take it as a new one."
    }
    sheet.worksheet.data_validation(written[0], desk, written[-1], desk, choices | warning)


def _real_values(flight: Flight) -> dict[str, Cell]:
    times = {
        "departure": Time(flight.departure),
        "arrival": Time(flight.arrival),
        "planning_end": None if flight.planning_end is None else Time(flight.planning_end),
    }
    loads = {"load": flight.load, "post_load": flight.post_load}
    return {**times, **{f"{header}_utc": time for header, time in times.items()}, **loads}
