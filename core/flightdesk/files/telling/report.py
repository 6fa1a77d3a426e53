"""The director's report and a flight's record, as JSON and as a workbook."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import compress
from pathlib import Path
from typing import Any

from flightdesk.files.atomic import write_file
from flightdesk.files.office.history import FlightRecord, without_collecting
from flightdesk.files.tables import styles
from flightdesk.files.tables.book import LAST_ROW, Book, Sheet
from flightdesk.model.errors import InputError
from flightdesk.office.record.log import LogRow
from flightdesk.office.record.report import Holder, Report, ReportLine, ShiftTally
from flightdesk.office.record.wording import ReportTable, describe_report, figures_table, log_table
from flightdesk.office.records import Shift, format_instant
from flightdesk.office.wording import describe_instant, describe_stretch

Json = dict[str, Any]
PLANNED, FLOWN = "#A9B7C9", styles.ACCENT
CHART_ROWS, CHART_WIDTH, FIGURE_WIDTH = 16, 480, 10.5
STYLED_ROWS = 500  # the log's first rows, which set its columns' widths
_CHARTS = (
    ("Peak workload", "Peak", "Planned peak"),
    ("Minutes above the alert level", "Minutes above", "Planned minutes above"),
)


def report_json(report: Report) -> Json:
    return {
        "date": report.stretch.first.isoformat(),
        "days": report.stretch.days,
        "alert": report.alert,
        "now": None if report.now is None else format_instant(report.now),
        "total": _line(report.whole),
        "people": list(map(_line, report.people)),
        "turns": list(map(_line, report.turns)),
        "dates": list(map(_line, report.days)),
        "log": _log(report.log),
    }


def flight_json(record: FlightRecord) -> Json:
    """A flight's record. With an instant, `at` lists the holdings of that minute."""
    answer = {"holdings": list(map(_holding, record.holders)), "log": _log(record.log)}
    if (instant := record.instant) is not None:
        answer["at"] = [_holding(h) for h in record.holders if h.since <= instant < h.until]
    return answer


def _line(line: ReportLine) -> Json:
    return {"name": line.name, **_tally(line.flown), "planned": _tally(line.planned)}


def _tally(tally: ShiftTally) -> Json:
    return {
        "shifts": tally.shifts,
        "duty_hours": round(tally.duty_minutes / 60, 2),
        "overtime_hours": round(tally.overtime_minutes / 60, 2),
        "releases": tally.releases,
        "peak": tally.peak,
        "minutes_above_alert": tally.minutes_above,
        "handed_over": tally.handed_over,
        "taken_over": tally.taken_over,
    }


def _holding(holder: Holder) -> Json:
    leg = holder.leg
    return {
        "flight": leg.name,
        "origin": leg.origin,
        "destination": leg.destination,
        "departure": format_instant(leg.departure),
        "shift": holder.shift,
        "desk": holder.desk,
        "dispatcher": holder.dispatcher,
        "from": format_instant(holder.since),
        "until": format_instant(holder.until),
    }


def _log(entries: Iterable[LogRow]) -> list[Json]:
    return [entry._asdict() | {"at": format_instant(entry.at)} for entry in entries]


def require_workbook(path: Path) -> None:
    if path.suffix.lower() != ".xlsx":
        raise InputError(f"That is written as a workbook, so {path.name} must end in .xlsx.")


@without_collecting()
def save_report(path: Path, report: Report) -> None:
    require_workbook(path)
    book = Book(describe_stretch(report.stretch), report.stretch.first)
    book.workbook.set_properties({"title": "Dispatch report"})
    summary = book.sheet("Summary")
    summary.title("Dispatch report")
    summary.paragraph(describe_report(report), styles.NOTE)
    summary.heading("By turn")
    turns = _figures(report, "Turn", [*report.turns, report.whole])
    rows = _fill(summary, turns, has_total=True)
    days, people = book.sheet("By day"), book.sheet("By person")
    by_day = _figures(report, "Date", report.days)
    by_person = _figures(report, "Person", report.people)
    day_rows, person_rows = _fill(days, by_day, frozen=True), _fill(people, by_person, frozen=True)
    is_ever_above = report.whole.flown.minutes_above or report.whole.planned.minutes_above
    charts = []
    for title, *series in _CHARTS if is_ever_above else _CHARTS[:1]:
        charts.append(_chart(summary, turns, rows[:-1], f"{title}, by turn", series))
        charts.append(_chart(days, by_day, day_rows, f"{title}, by day", series))
    hours = _chart(people, by_person, person_rows, "Duty hours", ["Duty hours", "Planned hours"])
    hours.set_size({"width": 2 * CHART_WIDTH + 10, "height": 300})
    for place, chart in enumerate((*charts, hours)):
        top, left = summary.row + 1 + place // 2 * CHART_ROWS, place % 2 * (CHART_WIDTH + 10)
        summary.worksheet.insert_chart(top, 0, chart, {"x_offset": left})
    summary.upright = True
    summary.worksheet.fit_to_pages(1, 1)
    book.sheet("Shifts").table(*_shifts_table(report), frozen=True)
    if report.log:
        _fill_log(book.sheet("Log"), report)
    write_file(path, book.finish())


def _figures(report: Report, first_header: str, lines: Iterable[ReportLine]) -> ReportTable:
    """The table of figures. Before anything is flown, the redundant planned columns are cut."""
    headers, rows = figures_table(first_header, lines)
    kept = [report.has_begun or not header.startswith("Planned") for header in headers]
    return ReportTable(tuple(compress(headers, kept)), [tuple(compress(r, kept)) for r in rows])


def _fill(sheet: Sheet, table: ReportTable, frozen: bool = False, has_total: bool = False) -> range:
    total = {len(table.rows) - 1: styles.STRONG} if has_total else None
    rows = sheet.table(*table, frozen=frozen, row_styles=total)
    top = rows.start - 1
    sheet.worksheet.set_row(top, 46)
    for column, header in enumerate(table.headers[1:], 1):
        sheet.write(top, column, header, {**styles.HEADER, **styles.RIGHT, "text_wrap": True})
        sheet.widths[column] = FIGURE_WIDTH
    if frozen:
        sheet.worksheet.autofilter(top, 0, rows.stop - 1, len(table.headers) - 1)
    return rows


def _chart(sheet: Sheet, table: ReportTable, rows: range, title: str, series: list[str]) -> Any:
    def cells(column: int) -> list[object]:
        return [sheet.worksheet.name, rows.start, column, max(rows.stop - 1, rows.start), column]

    chart = sheet.book.workbook.add_chart({"type": "column"})
    flown, planned = series
    both = ("Planned", planned, PLANNED), ("Flown", flown, FLOWN)
    for name, header, colour in both if planned in table.headers else [("Planned", flown, FLOWN)]:
        values = cells(table.headers.index(header))
        chart.add_series(
            {"name": name, "categories": cells(0), "values": values, "fill": {"color": colour}}
        )
    chart.set_title({"name": title, "name_font": {"size": 12}})
    chart.set_legend({"position": "bottom"})
    chart.set_y_axis({"min": 0, "major_gridlines": {"visible": True, "line": {"color": "#E3E7EC"}}})
    chart.set_size({"width": CHART_WIDTH, "height": 300})
    return chart


def _shifts_table(report: Report) -> ReportTable:
    """The duty times, as they must be kept on record."""

    def hours(shift: Shift) -> tuple[str, ...]:
        ends = shift.opens, shift.closes
        return tuple("" if m is None else describe_instant(report.timeline, m) for m in ends)

    headers = (
        *("Date", "Desk", "Person", "Opens", "Closes", "Duty hours", "Overtime hours"),
        *("Releases", "Peak", "Minutes above", "Handed over", "Taken over"),
    )
    return ReportTable(
        headers,
        [
            (
                *(shift.date.isoformat(), shift.name, person, *hours(shift)),
                *(round(tally.duty_minutes / 60, 2), round(tally.overtime_minutes / 60, 2)),
                *tally[3:],
            )
            for shift, person, tally in report.flown
        ],
    )


def _fill_log(sheet: Sheet, report: Report) -> None:
    entries = report.log[: LAST_ROW - 1]
    if len(entries) < len(report.log):
        sheet.paragraph("The log is longer than a sheet: take fewer days.", styles.WARNING)
    headers, rows = log_table(report.timeline, entries)
    sheet.table(headers, rows[:STYLED_ROWS], frozen=True)
    sheet.continue_table(rows[STYLED_ROWS:])
