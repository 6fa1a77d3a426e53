"""The first page: the figures, the settings, any broken rules, and the desks with their chart."""

from collections.abc import Sequence

from flightdesk.analysis.hours import format_hours
from flightdesk.files.roster.desks_sheet import PEAK_COLUMN
from flightdesk.files.tables import styles
from flightdesk.files.tables.book import CellValue, Sheet, without_empty_columns
from flightdesk.model.figures import DeskFigures, Figures
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.tags import format_tags
from flightdesk.model.turns import DayTurn, daily_pattern, turn_name, turns_of
from flightdesk.model.wording import count, listing
from flightdesk.project import Project
from flightdesk.project.dispatcher_page import PageTime, page_title
from flightdesk.project.wording import (
    AIM_NAMES,
    describe_flights,
    describe_handovers,
    describe_hours,
    describe_loads,
    describe_rules,
    describe_steadiness,
    describe_table,
    landmarks,
    load_hours,
    reading_notes,
    release_cells,
    release_headers,
    verdict,
)

MOST_VIOLATIONS = 200
CHART_ROWS = 13
COLUMN_WIDTH = 11
_HEADERS = ("Desk", "Flights", "Peak", "Peak at", "Opens", "Closes", "Load-hours", "Tags")
_TURN_HEADERS = (
    *("Turn", "Hours", "Hours Z", "People", "Busiest", "Lightest"),
    *("Flights", "Taken over", "Handed over"),
)


def fill_summary(
    sheet: Sheet, project: Project, figures: Figures, desk_sheets: Sequence[Sheet]
) -> range:
    """Write the Summary sheet, and return the rows whose first cells name the desks."""
    chart_row = _write_head(sheet, project, figures)
    rows = _write_desks(sheet, figures, desk_sheets)
    _add_chart(sheet, chart_row, sheet, rows, _HEADERS.index("Peak"))
    _write_violations(sheet, figures)
    return rows


def _write_head(sheet: Sheet, project: Project, figures: Figures) -> int:
    """Write the title, figures and settings. Return the first row left free for the chart."""
    problem = project.problem
    sheet.upright = True
    sheet.title("Dispatch roster")
    size = f"{describe_flights(problem)} on {count(len(problem.desks), 'desk')}"
    sheet.paragraph(f"{size}. {sheet.book.caption}.", styles.NOTE)
    _write_figures(sheet, project, figures)
    _write_settings(sheet, project)
    sheet.heading("Peak workload by desk")
    chart_row = sheet.row
    sheet.row += CHART_ROWS + 1
    return chart_row


def _write_figures(sheet: Sheet, project: Project, figures: Figures) -> None:
    sheet.heading("Figures")
    (_write_duty if project.problem.has_hours else _write_peaks)(sheet, figures)
    if quality := verdict(project, figures):
        sheet.fact("Quality", quality)
    if steady := describe_steadiness(project.problem, project.plan):
        sheet.fact("Steady desks", steady)
    if figures.violations:
        sheet.fact("Broken rules", f"{len(figures.violations):,}, listed below", styles.WARNING)
    else:
        sheet.fact("Broken rules", "None")


def _write_duty(sheet: Sheet, figures: Figures) -> None:
    desks = figures.problem.desks
    busiest = (
        d for d, held in zip(desks, figures.desks, strict=True) if held.peak == figures.busiest
    )
    sheet.fact("Busiest desk", f"{figures.busiest:,} ({listing(map(page_title, busiest), 3)})")
    desks = daily_pattern(desks)  # desks that repeat another day's are paid on that day
    minutes = sum(d.closes - d.opens for d in desks if d.opens is not None and d.closes is not None)
    named = {desk.dispatcher.casefold() for desk in desks} - {""}
    people = f", {count(len(named), 'dispatcher')} named" if named else ""
    sheet.fact("On duty", f"{count(len(desks), 'shift')}, {format_hours(minutes)} in all{people}")
    sheet.fact("Handovers", describe_handovers(figures))


def _write_peaks(sheet: Sheet, figures: Figures) -> None:
    penalty = f", plus {figures.penalty:,} in penalties" if figures.penalty else ""
    sheet.fact("Total", f"{figures.total:,} (the sum of the desks' peaks){penalty}")
    sheet.fact("Busiest desk", f"{figures.busiest:,}")
    sheet.fact("Spread", f"{figures.spread:,} (the highest peak minus the lowest)")


def _write_settings(sheet: Sheet, project: Project) -> None:
    problem = project.problem
    sheet.heading("Settings")
    sheet.fact("Rules", "\n".join(describe_rules(problem)) or "None")
    sheet.fact("Loads", describe_loads(problem.loads).capitalize())
    if problem.loads.workload:
        sheet.fact("Workload", "\n".join(describe_table(problem.loads.workload)))
    if project.staffing and not problem.has_hours:
        sheet.fact("Shifts", project.staffing.rules.describe())
    sheet.fact("Aim", AIM_NAMES[project.options.objective])
    if notes := reading_notes(project):
        sheet.fact("Schedule", " ".join(notes))


def _write_desks(sheet: Sheet, figures: Figures, desk_sheets: Sequence[Sheet]) -> range:
    desks = figures.problem.desks
    table = (
        [
            desk.name,
            len(figures.problem.own(held.flights)),
            held.peak,
            *_times(held),
            load_hours(held),
            format_tags(desk.tags),
            *releases,
        ]
        for desk, held, releases in zip(desks, figures.desks, release_cells(figures), strict=True)
    )
    rows = sheet.table(*without_empty_columns((*_HEADERS, *release_headers(figures)), table))
    sheet.worksheet.repeat_rows(rows[0] - 1)
    sheet.widths = {column: max(width, COLUMN_WIDTH) for column, width in sheet.widths.items()}
    for row, desk, target in zip(rows, desks, desk_sheets, strict=True):
        sheet.link(row, 0, desk.name, target)
    return rows


def _times(desk: DeskFigures) -> list[CellValue]:
    minutes = landmarks(desk)
    return [PageTime(minute) for minute in minutes] if minutes else [None] * 3


def _add_chart(sheet: Sheet, top: int, desks: Sheet, rows: range, peaks: int) -> None:
    def column(place: int) -> list[object]:
        return [desks.worksheet.name, rows[0], place, rows[-1], place]

    chart = sheet.book.workbook.add_chart({"type": "column"})
    chart.add_series(
        {
            "name": "Peak workload",
            "categories": column(0),
            "values": column(peaks),
            "fill": {"color": styles.ACCENT},
            "gap": 50,
            "data_labels": {"value": len(rows) <= 24, "font": {"size": 9}},
        }
    )
    chart.set_title({"none": True})
    chart.set_legend({"none": True})
    chart.set_chartarea({"border": {"none": True}})
    chart.set_x_axis({"num_font": {"size": 9}})
    grid = {"visible": True, "line": {"color": "#E2E6EC"}}
    chart.set_y_axis({"min": 0, "major_gridlines": grid, "line": {"none": True}})
    chart.set_size({"width": int(sum(sheet.widths.values()) * 7), "height": CHART_ROWS * 20})
    sheet.worksheet.insert_chart(top, 0, chart, {"description": "Each desk's peak workload"})


def _write_violations(sheet: Sheet, figures: Figures) -> None:
    if not figures.violations:
        return
    sheet.heading("Broken rules")
    for violation in figures.violations[:MOST_VIOLATIONS]:
        sheet.paragraph(violation.message, styles.WARNING)
    if (more := len(figures.violations) - MOST_VIOLATIONS) > 0:
        sheet.paragraph(f"And {more:,} more, on the desks' own sheets.", styles.WARNING)


def fill_summary_by_turn(
    sheet: Sheet, project: Project, figures: Figures, desks_sheet: Sheet, rows: range
) -> None:
    """Write the Summary sheet with a table of turns. The chart uses `rows` of `desks_sheet`."""
    chart_row = _write_head(sheet, project, figures)
    sheet.title("Turns", styles.HEADING)
    table = (_turn_row(project, figures, turn) for turn in turns_of(project.problem.desks))
    sheet.table(*without_empty_columns(_TURN_HEADERS, table))
    _add_chart(sheet, chart_row, desks_sheet, rows, PEAK_COLUMN)
    _write_violations(sheet, figures)


def _turn_row(project: Project, figures: Figures, turn: DayTurn) -> list[CellValue]:
    desks = [project.problem.desks[place] for place in turn.desks]
    held = [figures.desks[place] for place in turn.desks]
    clock = project.office_clock
    return [
        turn_name(desks) or listing((desk.name for desk in desks), 1),
        f"{describe_hours(desks[0], clock)} {clock.label}".strip(),
        describe_hours(desks[0], OfficeClock()) if clock.zone else None,
        len(desks),
        max(desk.peak for desk in held),
        min(desk.peak for desk in held),
        sum(len(desk.flights) for desk in held),
        sum(len(desk.taken_over) for desk in held),
        sum(len(desk.handed_on) for desk in held),
    ]
