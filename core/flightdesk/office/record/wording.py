"""The report's and the log's tables, which the terminal, the workbook and the window all show."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from flightdesk.office.record.log import LogRow
from flightdesk.office.record.report import Holder, Report, ReportLine, describe_leg
from flightdesk.office.records import moment_of
from flightdesk.office.timeline import Timeline
from flightdesk.office.wording import describe_instant, describe_stretch

Row = tuple[str | int | float, ...]
FIGURES = (
    *("Shifts", "Duty hours", "Planned hours", "Overtime hours", "Releases", "Planned releases"),
    *("Peak", "Planned peak", "Minutes above", "Planned minutes above"),
    *("Handed over", "Planned to hand over", "Taken over"),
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
    """A few sentences on what the report's figures mean."""
    timeline, stretch = report.timeline, report.stretch
    parts = [f"The shifts of {describe_stretch(stretch)}."]
    if report.alert is None:
        parts.append("No alert level is set, so no minute counts as above it.")
    else:
        parts.append(f"“Above” means a workload over the alert level of {report.alert:g}.")
    if report.now is None or not report.has_begun:
        return " ".join([*parts, "Nothing has been flown yet, so all is as it is now planned."])
    parts.append("A planned figure is the one from before the day's news.")
    if any(worked.shift.span[1] > report.now for worked in report.flown):
        parts.append(f"After {describe_instant(timeline, report.now)}, all is as now planned.")
    return " ".join(parts)
