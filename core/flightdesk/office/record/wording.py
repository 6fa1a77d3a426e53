"""The report's and the log's tables, which the terminal, the workbook and the window all show."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from flightdesk.office.record.log import LogRow
from flightdesk.office.record.report import Holder, Report, ReportLine, describe_leg
from flightdesk.office.records import midnight, moment_of
from flightdesk.office.timeline import Timeline
from flightdesk.office.wording import describe_instant, describe_stretch

Row = tuple[str | int | float, ...]
FIGURES = (
    *("Shifts", "Duty hours", "Planned hours", "Overtime hours", "Releases", "Planned releases"),
    *("Peak", "Planned peak", "Minutes above", "Planned above"),
    *("Handed over", "Planned handovers", "Taken over"),
)
LOG_HEADERS = ("When", "By", "Change", "What", "About", "Before", "After")


class ReportTable(NamedTuple):
    headers: tuple[str, ...]
    rows: list[Row]


def figures_table(first_header: str, lines: Iterable[ReportLine]) -> ReportTable:
    return ReportTable((first_header, *FIGURES), list(map(_figures, lines)))


def _figures(line: ReportLine) -> Row:
    def hours(minutes: int) -> float:
        return minutes // 60 if minutes % 60 == 0 else round(minutes / 60, 2)

    name, flown, planned = line
    return (
        *(name, flown.shifts, hours(flown.duty_minutes), hours(planned.duty_minutes)),
        *(hours(flown.overtime_minutes), flown.releases, planned.releases),
        *(flown.peak, planned.peak, flown.minutes_above, planned.minutes_above),
        *(flown.handed_over, planned.handed_over, flown.taken_over),
    )


def log_table(timeline: Timeline, entries: Iterable[LogRow]) -> ReportTable:
    rows: list[Row] = [
        (describe_instant(timeline, e.at), e.author, e.title, e.what, e.about, e.before, e.after)
        for e in entries
    ]
    return ReportTable(LOG_HEADERS, rows)


def holders_table(timeline: Timeline, holders: Iterable[Holder]) -> ReportTable:
    def when(instant: int) -> str:
        zulu = f" ({moment_of(instant):%H:%M} Z)" if timeline.wall_time(instant) != instant else ""
        return describe_instant(timeline, instant) + zulu

    rows: list[Row] = [
        (
            describe_leg(h.leg) + ", cancelled" * h.leg.cancelled,
            describe_instant(timeline, h.leg.departure),
            *(h.desk or "nobody", h.dispatcher, when(h.since), when(h.until)),
        )
        for h in holders
    ]
    return ReportTable(("Flight", "Scheduled", "Desk", "Dispatcher", "From", "Until"), rows)


def describe_report(report: Report) -> str:
    """What its figures mean."""
    timeline, stretch = report.timeline, report.stretch
    alert = "No alert level is set"
    if report.alert is not None:
        alert = f"Minutes above are above the alert level of {report.alert:g}"
    ahead = ""
    if report.now is None or report.now < midnight(stretch.first):
        ahead = " Nothing has been flown yet, so all is as it is now planned."
    elif any(worked.shift.span[1] > report.now for worked in report.flown):
        ahead = f" After {describe_instant(timeline, report.now)}, all is as it is now planned."
    return (
        f"The shifts of {describe_stretch(stretch)}. {alert}. Planned is the plan before the "
        f"day's news.{ahead}"
    )
