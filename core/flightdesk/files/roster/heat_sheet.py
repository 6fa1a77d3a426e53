"""The heat map: each desk's highest workload in each hour."""

from flightdesk.files.roster import styles
from flightdesk.files.roster.book import Cell, Sheet
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.figures import Figures
from flightdesk.model.units import format_load, from_units


def fill_heat_map(sheet: Sheet, figures: Figures, alert: float | None = None) -> None:
    problem = figures.problem
    first = min((profile.start for profile in problem.profiles), default=0)
    last = max((profile.end for profile in problem.profiles), default=0)
    hours = range(first // 60 * 60, last + 1, 60)
    sheet.title("Workload by hour")
    red = "" if alert is None else f" Red is above the alert level of {format_load(alert)}."
    sheet.paragraph(f"Each desk's highest workload in the hour that starts then.{red}", styles.NOTE)
    sheet.row += 1
    table: list[list[Cell]] = [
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
