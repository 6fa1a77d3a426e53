"""The first page: the figures, the settings, any broken rules, and the desks with their chart."""

from collections.abc import Sequence

from flightdesk.files.roster import styles
from flightdesk.files.roster.book import Cell, Sheet, Time, without_empty_columns
from flightdesk.model.figures import DeskFigures, Figures
from flightdesk.model.tags import format_tags
from flightdesk.model.wording import count
from flightdesk.project import Project
from flightdesk.project.wording import (
    describe_loads,
    describe_rules,
    landmarks,
    load_hours,
    verdict,
)

MOST_VIOLATIONS = 200
CHART_ROWS = 13
COLUMN_WIDTH = 11
_HEADERS = ("Desk", "Flights", "Peak", "Peak at", "Opens", "Closes", "Load-hours", "Tags")


def fill_summary(
    sheet: Sheet, project: Project, figures: Figures, desk_sheets: Sequence[Sheet]
) -> range:
    """Returns the rows whose first cells name the desks."""
    problem = project.problem
    sheet.upright = True
    sheet.title("Dispatch roster")
    size = f"{count(len(problem.flights), 'flight')} on {count(len(problem.desks), 'desk')}"
    sheet.paragraph(f"{size}. {sheet.book.caption}.", styles.NOTE)
    _write_figures(sheet, project, figures)
    _write_settings(sheet, project)
    sheet.heading("Peak workload by desk")
    chart_row = sheet.row
    sheet.row += CHART_ROWS + 1
    rows = _write_desks(sheet, figures, desk_sheets)
    _add_chart(sheet, chart_row, rows)
    _write_violations(sheet, figures)
    return rows


def _write_figures(sheet: Sheet, project: Project, figures: Figures) -> None:
    sheet.heading("Figures")
    penalty = f", plus {figures.penalty:,} in penalties" if figures.penalty else ""
    sheet.fact("Total", f"{figures.total:,} (the sum of the desks' peaks){penalty}")
    sheet.fact("Busiest desk", f"{figures.busiest:,}")
    sheet.fact("Spread", f"{figures.spread:,} (the highest peak minus the lowest)")
    if quality := verdict(project, figures):
        sheet.fact("Quality", quality)
    if figures.violations:
        sheet.fact("Broken rules", f"{len(figures.violations):,}, listed below", styles.WARNING)
    else:
        sheet.fact("Broken rules", "None")


def _write_settings(sheet: Sheet, project: Project) -> None:
    problem, options = project.problem, project.options
    sheet.heading("Settings")
    sheet.fact("Rules", "\n".join(describe_rules(problem)) or "None")
    sheet.fact("Loads", describe_loads(problem.loads).capitalize())
    if project.staffing:
        sheet.fact("Shifts", project.staffing.rules.describe())
    sheet.fact(
        "Solver",
        f"Objective {options.objective}, method {options.method}, "
        f"time limit {options.time_limit:g} s, seed {options.seed}",
    )
    if problem.schedule.notes:
        sheet.fact("Schedule", " ".join(problem.schedule.notes))


def _write_desks(sheet: Sheet, figures: Figures, desk_sheets: Sequence[Sheet]) -> range:
    desks = figures.problem.desks
    table = (
        [
            desk.name,
            len(its.flights),
            its.peak,
            *_times(its),
            load_hours(its),
            format_tags(desk.tags),
        ]
        for desk, its in zip(desks, figures.desks, strict=True)
    )
    rows = sheet.table(*without_empty_columns(_HEADERS, table))
    sheet.worksheet.repeat_rows(rows[0] - 1)
    sheet.widths = {column: max(width, COLUMN_WIDTH) for column, width in sheet.widths.items()}
    for row, desk, target in zip(rows, desks, desk_sheets, strict=True):
        sheet.worksheet.write_url(row, 0, f"internal:{target.reference}!A1")
        sheet.write(
            row, 0, desk.name, {**styles.RULED, **styles.LEFT, **styles.LINK, **styles.TEXT}
        )
    return rows


def _times(desk: DeskFigures) -> list[Cell]:
    minutes = landmarks(desk)
    return [Time(minute) for minute in minutes] if minutes else [None] * 3


def _add_chart(sheet: Sheet, top: int, rows: range) -> None:
    def column(place: int) -> list[object]:
        return [sheet.worksheet.name, rows[0], place, rows[-1], place]

    chart = sheet.book.workbook.add_chart({"type": "column"})
    chart.add_series(
        {
            "name": "Peak workload",
            "categories": column(0),
            "values": column(_HEADERS.index("Peak")),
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
