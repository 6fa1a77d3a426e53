"""The days that turns are designed for and tried on, from a schedule file or from an office."""

from __future__ import annotations

import dataclasses
import datetime
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property

from flightdesk.files.office.office import StoredOffice
from flightdesk.files.schedule.days import ScheduleFile
from flightdesk.files.week.planning import (
    SetUp,
    Tell,
    read_days,
    tell_notes,
    with_days,
    with_set_up,
    with_set_up_from,
)
from flightdesk.model.clock import DAY
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.notes import warning
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk.model.turn_table import Turn
from flightdesk.office.day_problem import PlanRequest
from flightdesk.office.schedule import with_schedule
from flightdesk.office.timeline import Timeline
from flightdesk.office.week import Week
from flightdesk.project import Project
from flightdesk.solve.result import OnProgress, ShouldStop
from flightdesk.turns.accepting import accepted, first_open_date, plan_up_to_the_cap, require_open

_OF_THE_RUN = ("time-limit", "seed")
_STAND_IN = Desk("Anybody", opens=0, closes=DAY)


class FilePeriod:
    """Days of a schedule file. Its timeline has turns only where the file or `given` names
    desks."""

    def __init__(self, file: ScheduleFile, days: int | None, given: SetUp, tell: Tell) -> None:
        self._file, self.stretch = file, file.stretch(days)
        read, unread = read_days(file, self.stretch.dates)
        first = next(iter(read.values()), None) or file.day(self.stretch.first)
        tell_notes(read.values(), first, tell)
        for date, reason in unread.items():
            tell(warning(f"{date} counts as a day without flights. {reason}"))
        has_desks = given.desks is not None or (given.like or first).has_desks
        given = given if has_desks else dataclasses.replace(given, desks=(_STAND_IN,))
        set_up = with_set_up(Timeline(), first, given, tell)
        set_up = set_up if has_desks else Timeline(settings=set_up.settings)
        beside, _ = read_days(file, (self.stretch.first - ONE_DAY, self.stretch.last + ONE_DAY))
        self.timeline = with_days(set_up, map(_unpinned, (*read.values(), *beside.values())))

    def load(self, stretch: Stretch, as_flown: bool) -> Timeline:
        file, listings = self._as_flown if as_flown else self._file, []
        if file is None:
            return Timeline()
        for date in stretch.widened(1).dates:
            with suppress(InputError):
                listings.append(file.listing(date))
        return with_schedule(Timeline(settings=self.timeline.settings), listings, None)

    @cached_property
    def _as_flown(self) -> ScheduleFile | None:
        options = dataclasses.replace(self._file.options, estimates=True, skip_cancelled=True)
        try:
            return ScheduleFile(self._file.path, options)
        except InputError:
            return None


class OfficePeriod:
    """Days of a stored office."""

    def __init__(
        self,
        office: StoredOffice,
        date: datetime.date | None,
        days: int,
        given: SetUp,
        tell: Tell,
    ) -> None:
        self._office, self._given = office, given
        self.stretch = Stretch.checked(date or _usual_first_date(office, days), days)
        stored = office.for_planning(self.stretch)
        office.require_legs(stored, self.stretch)
        first, last = stored.legs_in(self.stretch)[0].date, office.store.extent().last
        if last and last < self.stretch.last:
            tell(f"Warning: the office has no flights after {last}, so later days need nobody.")
        self.timeline = stored if given == SetUp() else _with_given(stored, first, given, tell)

    def load(self, stretch: Stretch, as_flown: bool) -> Timeline:
        return self._office.store.timeline(stretch)

    def first_date(self, since: datetime.date | None) -> datetime.date:
        """The date from which new turns are to hold: the period's first, unless that has begun."""
        stored = self._office.for_planning(Stretch(since or self.stretch.first))
        if since:
            require_open(stored, since)
        return since or first_open_date(stored, self.stretch.first)

    def accept(
        self,
        turns: Sequence[Turn],
        since: datetime.date,
        on_progress: OnProgress | None = None,
        should_stop: ShouldStop | None = None,
    ) -> Week:
        before, week = self.with_turns(turns, since, None, on_progress, should_stop)
        return self._office.keep_week(before, week, "plan", "Accept turns")

    def with_turns(
        self,
        turns: Sequence[Turn],
        since: datetime.date,
        now: int | None,
        on_progress: OnProgress | None = None,
        should_stop: ShouldStop | None = None,
        through: datetime.date | None = None,
    ) -> tuple[Timeline, Week]:
        """The stored timeline, and a week planned on these turns from `since`. Nothing is stored.

        The week also has the settings that were given. `through` is the last date to plan.
        """
        office = self._office
        stretch = Stretch.through(since, max(office.store.extent().last or since, since))
        before = office.for_planning(stretch)
        timeline = dataclasses.replace(before, past=before.now(now))
        settings = {n: v for n, v in self._given.settings.items() if n not in _OF_THE_RUN}
        if settings and (legs := before.legs_in(stretch)):
            timeline = with_set_up_from(timeline, legs[0].date, SetUp(settings), lambda _: None)
        timeline = accepted(timeline, turns, since)
        # The first night is shared with the day before, whose legs may have lost their desks.
        waiting = [leg.date for leg in timeline.legs.values() if leg is not before.legs.get(leg.id)]
        last = max(min(through or stretch.last, stretch.last), since)
        stretch = Stretch.through(max(min([since, *waiting]), since - ONE_DAY), last)
        request, options = PlanRequest(stretch, False, timeline.now()), timeline.set_up.options
        run = plan_up_to_the_cap(timeline, request, options, on_progress, should_stop)
        return before, Week(run.timeline, stretch, run)


def _usual_first_date(office: StoredOffice, days: int) -> datetime.date:
    """Today, or earlier where the period would otherwise run past the office's last flights."""
    today, extent = office.today(), office.store.extent()
    if not (extent.first and extent.last):
        return today
    beyond = max(Stretch.checked(today, days).last - extent.last, datetime.timedelta())
    return max(today - beyond, extent.first)


def _with_given(stored: Timeline, date: datetime.date, given: SetUp, tell: Tell) -> Timeline:
    """A trial timeline with the given set-up. It is never stored, so its past may change."""
    return with_set_up_from(dataclasses.replace(stored, past=None, created=None), date, given, tell)


def _unpinned(day: Project) -> Project:
    return dataclasses.replace(day, problem=dataclasses.replace(day.problem, pins={}))
