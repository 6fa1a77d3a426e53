"""The log of the day: each change and each handover, with its time."""

from collections.abc import Iterator

from flightdesk.files.roster import styles
from flightdesk.files.roster.book import Cell, Sheet, without_empty_columns
from flightdesk.model.figures import Figures
from flightdesk.model.plan import NO_DESK
from flightdesk.project import Project
from flightdesk.project.dispatcher_page import Time
from flightdesk.project.log import HANDED_OVER, LogEntry

LOG_SHEET = "Log"


def fill_log(sheet: Sheet, project: Project, figures: Figures) -> None:
    clock, now = project.office_clock, project.now
    sheet.title("Log of the day")
    until = "" if now is None else f" up to {Time(now)}"
    sheet.paragraph(f"Changes and handovers{until}. This sheet is not read back.", styles.NOTE)
    sheet.row += 1
    entries = sorted((*_closing_handovers(project, figures), *project.log), key=lambda e: e.minute)
    rows: list[list[Cell]] = [
        [
            Time(entry.minute),
            Time(clock.to_office(entry.minute)) if clock.zone else None,
            entry.kind,
            entry.flight,
            None if entry.departure is None else Time(entry.departure),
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
