"""A desk's own page."""

from collections.abc import Sequence

from flightdesk.files.roster import styles
from flightdesk.files.roster.book import Cell, Sheet, Time, without_empty_columns
from flightdesk.model.clock import format_time
from flightdesk.model.figures import DeskFigures, Figures
from flightdesk.model.problem import Problem
from flightdesk.model.tags import format_tags
from flightdesk.model.units import from_units
from flightdesk.model.wording import count
from flightdesk.project.wording import landmarks

_HEADERS = (
    *("Flight", "From", "To", "Departs", "Arrives", "Load", "Planning ends", "Then", "Desk load"),
    *("Zone", "Requires", "Pinned"),
)


def fill_desk(sheet: Sheet, figures: Figures, place: int, extras: Sequence[str]) -> None:
    problem, desk = figures.problem, figures.desks[place]
    sheet.title(problem.desks[place].name)
    if not (minutes := landmarks(desk)):
        sheet.paragraph("No flights.", styles.WARNING)
        return
    peak, opens, closes = minutes
    tags = format_tags(problem.desks[place].tags)
    sheet.paragraph(
        f"{count(len(desk.flights), 'flight')}, {format_time(opens)} to {format_time(closes)}. "
        f"Peak workload {desk.peak:,} at {format_time(peak)}."
        + (f" Qualified for {tags}." if tags else "")
    )
    sheet.row += 1
    rows = (_row(problem, desk, flight, extras) for flight in desk.flights)
    at_peak = (row for row, flight in enumerate(desk.flights) if problem.profiles[flight].at(peak))
    sheet.table(
        *without_empty_columns((*_HEADERS, *extras), rows),
        frozen=True,
        row_styles=dict.fromkeys(at_peak, styles.MARKED),
    )
    sheet.row += 1
    legend = "Shaded flights make the peak. Desk load is the desk's workload as the flight departs."
    sheet.paragraph(legend, styles.NOTE)
    if desk.violations:
        sheet.heading("Broken rules")
    for violation in desk.violations:
        sheet.paragraph(violation.message, styles.WARNING)


def _row(problem: Problem, desk: DeskFigures, place: int, extras: Sequence[str]) -> list[Cell]:
    flight, profile = problem.flights[place], problem.profiles[place]
    eases = profile.low != profile.high and profile.planning_end < profile.end
    return [
        flight.name,
        flight.origin,
        flight.destination,
        Time(flight.departure),
        Time(flight.arrival),
        from_units(profile.high),
        Time(profile.planning_end) if eases else None,
        from_units(profile.low) if eases else None,
        from_units(desk.workload.at(flight.departure)),
        flight.zone,
        format_tags(flight.requires),
        "yes" if place in problem.pins else "",
        *(flight.extras.get(header) for header in extras),
    ]
