"""Who is on duty at one instant, and their slips. The window, the board and the terminal show
it."""

from __future__ import annotations

import datetime
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from flightdesk.model.errors import InputError
from flightdesk.model.units import from_units
from flightdesk.model.wording import listing
from flightdesk.office.changes import Change
from flightdesk.office.recording import brought_in, date_of
from flightdesk.office.records import Remark, Shift, key_of, midnight
from flightdesk.office.telling.slips import NOTICE, LastTold, Slip, SlipMaker, last_told
from flightdesk.office.timeline import Timeline
from flightdesk.office.views import in_listed_order
from flightdesk.office.work import (
    Held,
    ShiftWork,
    hours_of,
    person_or_desk,
    shifts_during,
    workload_of,
)
from flightdesk.project import Project

AHEAD = 120  # minutes
PACKING_UP = 30  # minutes after closing in which someone who went home still has a slip


class OnDuty(NamedTuple):
    shift: Shift
    dispatcher: str
    load: float
    load_ahead: float
    """The highest workload in the next two hours."""
    releases: tuple[Held, ...]
    """The releases due in the next two hours, the earliest first."""
    flights: tuple[Held, ...]
    """All of the shift's holdings that are not over yet."""
    goes_home: int | None
    back_at: int | None
    """The end of the break that they are on."""


@dataclass(frozen=True)
class DutyBriefing:
    timeline: Timeline
    now: int
    titles: Sequence[Change]
    """All the office's changes, without their edits and notes."""
    changes: Sequence[Change]
    """The changes that someone may not have heard of, with their edits."""

    @property
    def seen(self) -> int:
        return len(self.titles)

    @cached_property
    def work(self) -> ShiftWork:
        return ShiftWork.around(self.timeline, self.now)

    @cached_property
    def on_duty(self) -> list[OnDuty]:
        return on_duty(self.work, self.now)

    @cached_property
    def coming_on(self) -> list[OnDuty]:
        return coming_on(self.work, self.now)

    @cached_property
    def told(self) -> dict[str, LastTold]:
        return last_told(self.titles, ("tell", "print"))

    @cached_property
    def slips(self) -> list[Slip]:
        """The slips of those who have yet to be told."""
        shifts = shifts_to_tell(self.timeline, self.now)
        slips = (self._slip_maker.slip(s, self.told.get(s.id), self.now) for s in shifts)
        return [slip for slip in slips if slip.steps]

    def worked_out(self) -> DutyBriefing:
        """Fill the caches and return self. A thread calls this, so the window need not wait."""
        _ = self.on_duty, self.coming_on, self.slips, self.work.names
        return self

    def sheets_of(self, date: datetime.date) -> list[Shift]:
        """The shifts to print a sheet for: that date's, and last night's while still at work."""
        shifts = (shift for shift in self.timeline.shifts.values() if not shift.absent)
        is_today = self.timeline.date_at(self.now) == date
        at_work = {duty.shift.id for duty in self.on_duty} if is_today else set()
        return in_listed_order(
            self.timeline, (s for s in shifts if s.date == date or s.id in at_work)
        )

    def sheets_due(self, date: datetime.date) -> list[Shift]:
        """The shifts that are not over, and whose sheet was never printed or has changed since."""
        return [s for s in self.sheets_of(date) if s.span[1] > self.now and self._needs_sheet(s)]

    def _needs_sheet(self, shift: Shift) -> bool:
        mark = self._printed.get(shift.id)
        return mark is None or bool(self._slip_maker.slip(shift, mark, self.now).steps)

    def slips_of(self, names: Sequence[str]) -> list[Slip]:
        """The slips of these dispatchers or desks; of everyone if `names` is empty."""
        timeline, slips = self.timeline, self.slips

        def keys(shift: Shift) -> set[str]:
            return {key_of(shift.name), key_of(person_or_desk(timeline, shift.id))}

        for name in names:
            if not any(key_of(name) in keys(slip.shift) for slip in slips):
                untold = listing(person_or_desk(timeline, slip.shift.id) for slip in slips)
                hint = f"Yet to be told: {untold}." if untold else "Everyone has been told."
                raise InputError(f"There is no slip for {name!r}. {hint}")
        return [slip for slip in slips if not names or keys(slip.shift) & set(map(key_of, names))]

    @cached_property
    def _printed(self) -> dict[str, LastTold]:
        return last_told(self.titles, ("print",))

    @cached_property
    def _slip_maker(self) -> SlipMaker:
        return SlipMaker(self.timeline, self.changes)


def briefing_of_day(project: Project) -> DutyBriefing:
    """The briefing of a dated day in Live. It has no changes, and so no slips."""
    now = midnight(date_of(project)) + (project.now or 0)
    return DutyBriefing(brought_in(Timeline(), project), now, (), ())


def on_duty(work: ShiftWork, now: int) -> list[OnDuty]:
    """The shifts at work now, sorted by dispatcher. Shifts with no person come last."""
    return _duties_by_name(work, [s for s in _near(work.timeline, now) if _is_at_work(s, now)], now)


def coming_on(work: ShiftWork, now: int) -> list[OnDuty]:
    """The shifts that open in the next two hours."""
    near = _near(work.timeline, now)
    return _duties_by_name(work, [s for s in near if now < s.span[0] <= now + AHEAD], now)


def _near(timeline: Timeline, now: int) -> list[Shift]:
    return in_listed_order(timeline, shifts_during(timeline, now, now + AHEAD + 1))


def _is_at_work(shift: Shift, now: int) -> bool:
    opens, closes = hours_of(shift)
    return opens <= now < closes


def _duties_by_name(work: ShiftWork, shifts: list[Shift], now: int) -> list[OnDuty]:
    found = [_duty_of(work, shift, now) for shift in shifts]
    return sorted(found, key=lambda duty: (not duty.dispatcher, duty.dispatcher.casefold()))


def _duty_of(work: ShiftWork, shift: Shift, now: int) -> OnDuty:
    held = [own for own in work.of(shift, with_next_day=True) if own.until > now]
    load = workload_of(held)
    due = (own for own in held if own.is_to_release(now) and (own.release or 0) <= now + AHEAD)
    return OnDuty(
        shift,
        work.timeline.person_name(shift),
        from_units(load.at(now)),
        from_units(load.highest(now, now + AHEAD)),
        tuple(sorted(due, key=lambda own: own.release or 0)),
        tuple(held),
        _end_of_duty(work.timeline, shift),
        next((until for since, until in shift.breaks if since <= now < until), None),
    )


def _end_of_duty(timeline: Timeline, shift: Shift) -> int | None:
    """When the shift's person goes home, counting any shift that they go straight on to."""
    own = (s for s in timeline.shifts.values() if s.person == shift.person != "" and not s.absent)
    end = shift.closes
    for later in sorted(own, key=lambda s: s.span):
        if end is not None and later.closes is not None and later.span[0] <= end < later.closes:
            end = later.closes
    return end


def remarks_for(
    timeline: Timeline, shifts: set[str], legs: set[str], since: int, until: int
) -> list[Remark]:
    """The notes on these shifts and legs, and those for everyone that were made in that time."""

    def concerns(remark: Remark) -> bool:
        if remark.leg or remark.shift:
            return remark.leg in legs or remark.shift in shifts
        return since <= remark.at <= until

    return sorted(filter(concerns, timeline.remarks.values()), key=lambda remark: remark.at)


def shifts_to_tell(timeline: Timeline, now: int) -> list[Shift]:
    """The shifts that may have a slip now. For a desk that never closes, that is today's alone."""
    near = shifts_during(timeline, now - PACKING_UP, now + NOTICE)
    own = (s for s in near if s.opens is not None or hours_of(s)[0] <= now < hours_of(s)[1])
    return in_listed_order(timeline, own)
