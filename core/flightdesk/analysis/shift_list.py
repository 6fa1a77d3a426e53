"""All of a plan's shifts with their dispatchers: what the terminal, window and roster list."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple

from flightdesk.analysis.hours import format_hours
from flightdesk.analysis.shifts import SplitShift, Staffing, plan_shifts
from flightdesk.model.clock import format_time
from flightdesk.model.figures import Figures
from flightdesk.model.wording import count, listing


class ShiftRow(NamedTuple):
    desk: str
    shift: SplitShift
    dispatcher: str


@dataclass(frozen=True)
class ShiftList:
    rows: tuple[ShiftRow, ...]
    """The shifts desk by desk, in order of time, so each is followed by its relief."""
    uncovered: Mapping[str, str]
    """By desk name, why the desk has no shifts or its shifts do not cover its flights."""
    unassigned: int

    @property
    def handed_over(self) -> int:
        return sum(len(row.shift.handed_over) for row in self.rows)

    @property
    def summary(self) -> str:
        hours = format_hours(sum(row.shift.length for row in self.rows))
        return (
            f"{count(len(self.rows), 'shift')}, {hours} in all, "
            f"{count(self.handed_over, 'flight')} handed over"
        )

    @property
    def warnings(self) -> list[str]:
        warnings = [f"{desk}: {reason}" for desk, reason in self.uncovered.items()]
        if self.unassigned:
            warnings.append(f"No desk, and so no shift, for {count(self.unassigned, 'flight')}.")
        return [*warnings, *self._double_bookings()]

    def _double_bookings(self) -> Iterator[str]:
        latest: dict[str, ShiftRow] = {}
        for row in sorted(self.rows, key=lambda row: row.shift.start):
            if not row.dispatcher:
                continue
            before = latest.setdefault(row.dispatcher.casefold(), row)
            if before is not row and row.shift.start < before.shift.end:
                desks = listing((before.desk, row.desk))
                yield f"{row.dispatcher} is at both {desks} at {format_time(row.shift.start)}."
            latest[row.dispatcher.casefold()] = max(before, row, key=lambda row: row.shift.end)


def list_shifts(
    figures: Figures, staffing: Staffing, go_on: Callable[[int], bool] | None = None
) -> ShiftList:
    """Split every desk into shifts, and list those with their dispatchers.

    `go_on` is called with the number of desks done, and ends the list there by returning False.
    """
    names = (desk.name for desk in figures.problem.desks)
    desks = dict(
        zip(names, plan_shifts(figures, staffing.rules, staffing.hours, go_on), strict=False)
    )
    rows = (
        ShiftRow(name, shift, staffing.dispatcher(name, shift.number))
        for name, desk in desks.items()
        for shift in desk.shifts
    )
    uncovered = {name: desk.reason for name, desk in desks.items() if desk.reason}
    return ShiftList(tuple(rows), uncovered, len(figures.unassigned))


def with_hours_fixed(figures: Figures, staffing: Staffing) -> Staffing:
    """`staffing` with the present shift hours fixed for each desk that has dispatchers' names.

    Later edits then cannot move a named dispatcher's hours.
    """
    named = {desk for desk, _ in staffing.dispatchers}
    hours = dict(staffing.hours)
    for desk, shift, _ in list_shifts(figures, staffing).rows:
        if desk in named and desk not in staffing.hours:
            hours[desk] = (*hours.get(desk, (shift.start,)), shift.end)
    return replace(staffing, hours=hours)
