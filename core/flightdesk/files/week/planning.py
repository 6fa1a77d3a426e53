"""Several days of a schedule file, laid on a timeline with their set-up, and planned."""

from __future__ import annotations

import dataclasses
import datetime
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace

from flightdesk.files.desks import read_turns
from flightdesk.files.schedule.days import ScheduleFile
from flightdesk.files.schedule.options import ReadOptions
from flightdesk.files.setting_up import with_desks_and_settings
from flightdesk.model.desk import Desk
from flightdesk.model.errors import InputError
from flightdesk.model.notes import is_warning
from flightdesk.model.stretch import MOST_DAYS, ONE_DAY, Stretch
from flightdesk.model.turn_table import desks_on
from flightdesk.model.turns import daily_pattern
from flightdesk.office import like as likeness
from flightdesk.office.day_problem import PlanRequest
from flightdesk.office.holdings import refitted
from flightdesk.office.planning import SolveDay, plan_stretch
from flightdesk.office.recording import brought_in, date_of
from flightdesk.office.records import Holding, Leg, key_of, midnight
from flightdesk.office.schedule import ListedDay, with_schedule
from flightdesk.office.shifts import restaffed, turns_of_desks, with_turns
from flightdesk.office.timeline import UTC, Timeline
from flightdesk.office.views import day_alone
from flightdesk.office.week import Week
from flightdesk.project import Project
from flightdesk.project.settings import Value
from flightdesk.solve.result import OnProgress, ShouldStop

if TYPE_CHECKING:
    from flightdesk.files.office.store import Store

Tell = Callable[[str], None]


@dataclass(frozen=True)
class SetUp:
    """The set-up that a command gives. All else comes from `like`, or stays as the office has
    it."""

    settings: Mapping[str, Value] = field(default_factory=dict)
    desks: Path | tuple[Desk, ...] | None = None
    count: int | None = None
    like: Project | None = None


def plan_days(
    timeline: Timeline,
    file: ScheduleFile,
    stretch: Stretch,
    given: SetUp,
    tell: Tell,
    trust: bool = False,
    solve_day: SolveDay | None = None,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Week:
    """Add the file's days to the timeline, or revise those that it has, and plan the stretch."""
    days, unread = read_days(file, stretch.dates)
    first, like = next(iter(days.values()), None) or file.day(stretch.first), given.like
    tell_notes(days.values(), first, tell)
    is_joined = like and likeness.follows(first, like) and date_of(first) == stretch.first
    if (
        like
        and is_joined
        and not timeline.legs
        and like.problem.schedule.utc == first.problem.schedule.utc
    ):
        timeline = brought_in(timeline, like)
    before = timeline
    timeline = with_set_up(timeline, first, given, tell)
    timeline = refitted(before, with_days(timeline, days.values(), trust), timeline.now())
    ahead = _with_next_day(timeline, file, stretch.last + ONE_DAY)
    request = PlanRequest(stretch, False, timeline.now(), homes=_homes(timeline, first, like))
    run = plan_stretch(ahead, request, solve_day, on_progress, should_stop)
    looked_at = (leg for key, leg in ahead.legs.items() if key not in timeline.legs)
    return Week(run.timeline.with_records((), looked_at), stretch, run, unread)


def _with_next_day(timeline: Timeline, file: ScheduleFile, date: datetime.date) -> Timeline:
    """Add that day's flights for the look-ahead, if the file has them and the timeline does not."""
    if not timeline.legs_in(Stretch(date)):
        with suppress(InputError):
            return with_schedule(timeline, [ListedDay(file.day(date).problem.schedule)], None)
    return timeline


def _homes(timeline: Timeline, first: Project, like: Project | None) -> dict[str, str]:
    """The usual desks of the first day's legs, from an earlier plan of any date or none."""
    if like is None:
        return {}
    problem = dataclasses.replace(first.problem, desks=like.problem.desks, pins={})
    legs, homes = _legs_of(timeline, first), {}
    for place, desk in likeness.desks_in_earlier(problem, like).items():
        if leg := legs[place]:
            home = like.problem.desks[desk]
            homes[leg.id] = key_of(home.repeats or home.name)
    return homes


def _legs_of(timeline: Timeline, day: Project) -> list[Leg | None]:
    """The timeline's leg for each of the day's flights."""
    date = date_of(day)
    legs = {(leg.name, leg.origin, leg.departure): leg for leg in timeline.legs_in(Stretch(date))}
    return [legs.get((f.name, f.origin, f.departure + midnight(date))) for f in day.flights]


def read_days(
    file: ScheduleFile, dates: Iterable[datetime.date]
) -> tuple[dict[datetime.date, Project], dict[datetime.date, str]]:
    """The days that can be read, and for each of the others the reason."""
    days, unread = {}, {}
    for date in dates:
        try:
            days[date] = file.day(date)
        except InputError as error:
            unread[date] = str(error)
    return days, unread


def tell_notes(days: Iterable[Project], first: Project, tell: Tell) -> None:
    """Tell the first day's notes, then the warnings that only other days have, with dates."""
    for note in first.problem.schedule.notes:
        tell(note)
    for day in days:
        for note in day.problem.schedule.notes:
            if is_warning(note) and note not in first.problem.schedule.notes:
                tell(f"{date_of(day)}: {note}")


def with_days(timeline: Timeline, days: Iterable[Project], trust: bool = False) -> Timeline:
    """The timeline with these days' flights, their pins, and their file as its source."""
    days, now = list(days), timeline.now()
    changed = with_schedule(timeline, [ListedDay(day.problem.schedule) for day in days], now, trust)
    if days and (source := days[0].source):
        changed = changed.with_source(source)
    pinned = [leg for day in days if day.problem.pins for leg in _pinned_legs(changed, day)]
    return refitted(timeline, changed.with_records(pinned), now)


def _pinned_legs(timeline: Timeline, day: Project) -> Iterable[Leg]:
    date, legs = date_of(day), _legs_of(timeline, day)
    for place, desk in day.problem.pins.items():
        flight, name = day.flights[place], day.problem.desks[desk].name
        leg = legs[place]
        if leg and not leg.holdings:
            start, end = timeline.span(leg)
            shifts = (
                s for s in timeline.shifts.values() if s.desk == key_of(name) and s.is_open(start)
            )
            if not (shift := min(shifts, key=lambda s: s.date != date, default=None)):
                raise InputError(
                    f"{flight.name} of {date} is pinned to {name}, which is not open then."
                )
            yield replace(leg, pinned=True, holdings=(Holding(shift.id, start, end),))


def with_set_up(timeline: Timeline, day: Project, given: SetUp, tell: Tell) -> Timeline:
    """The timeline with the given set-up from that day on. The day's flights show which columns the
    workload table may name."""
    date, now, has_turns = date_of(day), timeline.now(), bool(timeline.turn_tables)
    base = given.like or (_own_set_up(timeline, date) if has_turns else None)
    day, notes = likeness.with_set_up_of(day, base) if base else (day, [])
    day, more = with_desks_and_settings(day, given.settings, given.desks, given.count)
    for note in (*notes, *more):
        tell(note)
    has_new_desks = given.desks is not None or given.count is not None or given.like is not None
    if not (has_new_desks or has_turns or day.has_desks):
        raise InputError("The schedule names no desks: say how many with --desks M.")
    if not (base or "objective" in given.settings):
        day = _with_steady_aim(day)
    changed = timeline.with_set_up_of(day)
    if not timeline.settings:
        changed = changed.with_values({UTC: day.problem.schedule.utc})
    changed = restaffed(timeline, changed, now)
    if isinstance(given.desks, Path) and given.count is None:
        turns, zone = read_turns(given.desks, day.problem.schedule.utc)
        return with_turns(changed, turns, date, now, "" if zone == day.office_zone else zone or "")
    if has_new_desks or not has_turns:
        desks = daily_pattern(day.problem.desks) or day.problem.desks
        return with_turns(changed, turns_of_desks(desks, day.office_clock), date, now)
    return changed


def _own_set_up(timeline: Timeline, date: datetime.date) -> Project:
    set_up = timeline.set_up
    desks = desks_on(timeline.turns_on(date), timeline.turn_clock(date)) or set_up.problem.desks
    schedule = dataclasses.replace(set_up.problem.schedule, date=date)
    problem = dataclasses.replace(set_up.problem, schedule=schedule, desks=desks)
    return dataclasses.replace(set_up, problem=problem)


def _with_steady_aim(day: Project) -> Project:
    """Aim for balance: the lowest total may leave desks uneven, and the next day would then have to
    move many flights to come within the slack."""
    if day.problem.has_hours or day.options.method != "auto":
        return day
    return dataclasses.replace(day, options=dataclasses.replace(day.options, objective="balanced"))


def with_set_up_from(timeline: Timeline, date: datetime.date, given: SetUp, tell: Tell) -> Timeline:
    """As `with_set_up`, from a day that the timeline already has."""
    day = likeness.own_flights(day_alone(timeline, date))
    bare = dataclasses.replace(day, problem=dataclasses.replace(day.problem, pins={}, usual={}))
    return refitted(timeline, with_set_up(timeline, bare, given, tell), timeline.now())


def read_revised_days(
    path: Path,
    options: ReadOptions,
    store: Store,
    today: datetime.date,
    days: int | None,
    tell: Tell,
) -> list[ListedDay]:
    """The file's days that the office has, from the day before `today` on; or those asked for.

    A file without dates is taken to be today's.
    """
    file = ScheduleFile(
        path, dataclasses.replace(options, skip_cancelled=True), store.timeline().set_up
    )
    first, last, _ = store.extent()
    listed = file.dates()
    if options.date or not listed:
        dates = Stretch.checked(options.date or today, days or 1).dates
    else:
        known = [date for date in listed if first and last and first <= date <= last]
        dates = [date for date in known if date >= today - ONE_DAY or not options.estimates][
            :MOST_DAYS
        ]
    if not dates:
        raise InputError(
            f"{path} is for {listed[0]} to {listed[-1]}, and has no day to revise. "
            "'week' adds new days."
        )
    revised = [file.listing(date) for date in dates]
    for note in dict.fromkeys(note for day in revised for note in day.schedule.notes):
        if is_warning(note):
            tell(note)
    return revised
