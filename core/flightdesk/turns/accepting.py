"""Putting designed turns to work in an office."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count, groupby

from msgspec import structs

from flightdesk.analysis.cap import workload_cap
from flightdesk.analysis.staffing.design import letters
from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError
from flightdesk.model.rules import WholeReleases
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk.model.tags import format_tags, missing_tags
from flightdesk.model.turn_table import Turn, TurnDesk, turn_of
from flightdesk.model.wording import listing
from flightdesk.office.day_problem import PlanRequest
from flightdesk.office.holdings import refitted
from flightdesk.office.planning import Planned, plan_stretch
from flightdesk.office.records import FOREVER, Shift, midnight
from flightdesk.office.shifts import staffed, with_turns
from flightdesk.office.timeline import Timeline
from flightdesk.solve.options import MAX_SLACK, SolveOptions
from flightdesk.solve.result import OnProgress, ShouldStop


def named(turns: Sequence[Turn], known: Sequence[Turn]) -> tuple[Turn, ...]:
    """The new turns with names, each split into a row for each set of qualifications.

    A turn with the hours of a `known` one keeps its name and its people. No name moves to other
    hours, or the people who were put on its shifts would move with it.
    """
    taken = {turn_of(turn.name).casefold().removeprefix("turn ") for turn in known}
    fresh = (name for name in map(letters, count()) if name.casefold() not in taken)
    rows: list[Turn] = []
    for turn in turns:
        before = [old for old in known if not old.date and hours_of(old) == hours_of(turn)]
        plainest = min(before, key=lambda old: len(old.desks[0].tags), default=None)
        rows += _rows(turn, turn_of(plainest.name) if plainest else next(fresh), before, rows)
    return tuple(rows)


def hours_of(turn: Turn) -> tuple[int, int] | None:
    """A turn's opening minute of the day and its length, or None without hours or desks."""
    if turn.opens is None or turn.closes is None or not turn.desks:
        return None
    return turn.opens % DAY, turn.closes - turn.opens


def _rows(turn: Turn, name: str, before: Sequence[Turn], above: Sequence[Turn]) -> Iterator[Turn]:
    people = [desk for old in before for desk in old.desks if desk.dispatcher]
    groups = [(tags, list(desks)) for tags, desks in groupby(turn.desks, lambda desk: desk.tags)]
    used = {row.name.casefold() for row in above}
    for place, (tags, desks) in enumerate(groups):
        title = name if place == len(groups) - 1 else f"{name} {format_tags(tags)}"
        alike = (turn_of(old.name) for old in before if old.desks[0].tags == tags)
        title = next((old for old in alike if old != name), title)
        title = next(t for k in count() if (t := title + "'" * k).casefold() not in used)
        used.add(title.casefold())
        own = (
            replace(desk, name=f"{title} {number}", dispatcher=_person(desk, people))
            for number, desk in enumerate(desks, 1)
        )
        yield replace(turn, name=title, desks=tuple(own))


def _person(desk: TurnDesk, people: list[TurnDesk]) -> str:
    """Remove from `people` the first with the desk's tags and weekdays; return the name or ""."""
    for old in people:
        if desk.weekdays <= old.weekdays and not missing_tags(desk.tags, old.tags):
            people.remove(old)
            return old.dispatcher
    return ""


def first_open_date(
    timeline: Timeline, wanted: datetime.date, now: int | None = None
) -> datetime.date:
    """`wanted`, or tomorrow if `wanted` has already begun."""
    now = timeline.now(now)
    return wanted if now is None else max(wanted, timeline.date_at(now) + datetime.timedelta(1))


def require_open(timeline: Timeline, since: datetime.date) -> None:
    if since < (first := first_open_date(timeline, since)):
        raise InputError(f"{since} has begun, so new turns can hold from {first} at the earliest.")


def accepted(timeline: Timeline, turns: Sequence[Turn], since: datetime.date) -> Timeline:
    """The timeline with these turns from `since` on. Legs that lose their desks wait for a plan."""
    require_open(timeline, since)
    now = timeline.now()
    changed = with_turns(for_hours(timeline), turns, since, now)
    changed = staffed(changed, Stretch(since).widened(1).dates)
    return refitted(timeline, changed.with_records(_bridging(changed, turns, since, now)), now)


def _bridging(
    timeline: Timeline, turns: Sequence[Turn], since: datetime.date, now: int | None
) -> Iterator[Shift]:
    """Short shifts for the night before the first day, where the old turns have fewer people then
    than the new ones were designed with."""
    eve = since - ONE_DAY
    as_designed = with_turns(Timeline(settings=timeline.settings), turns, since, None)
    wanted = list(staffed(as_designed, (eve, since)).shifts.values())
    there = [shift for shift in timeline.shifts.values() if shift.opens is not None]
    first = max(midnight(since) + timeline.clock(since).to_plan(0), now or -FOREVER)
    rules = timeline.set_up.problem.rules
    early = timeline.lead_time * any(isinstance(rule, WholeReleases) for rule in rules)

    def is_short(instant: int) -> bool:
        return sum(s.is_open(instant) for s in there) < sum(s.is_open(instant) for s in wanted)

    for shift in sorted(wanted, key=lambda shift: (-len(shift.tags), shift.span[1])):
        if shift.date == eve and shift.id not in timeline.shifts:
            opens, closes = shift.span
            changes = {first, *(instant for other in (*there, *wanted) for instant in other.span)}
            short = [m for m in changes if max(opens, first) <= m < closes and is_short(m)]
            if short:
                opens = max(opens, min(short) - early, now or -FOREVER)
                there.append(structs.replace(shift, opens=opens))
                yield there[-1]


def plan_up_to_the_cap(
    timeline: Timeline,
    request: PlanRequest,
    options: SolveOptions,
    on_progress: OnProgress | None = None,
    should_stop: ShouldStop | None = None,
) -> Planned:
    """Plan a stretch, letting the busiest desk rise as far as the workload cap.

    Designed turns have little to spare, so no time goes on looking for a lighter busiest desk. The
    options are for this run, and the timeline keeps its own.
    """
    set_up = timeline.set_up
    options = replace(options, slack=MAX_SLACK) if workload_cap(set_up.problem) else options
    asked = timeline.with_set_up_of(replace(set_up, options=options))
    run = plan_stretch(asked, request, None, on_progress, should_stop)
    return replace(run, timeline=run.timeline.with_set_up_of(set_up))


def for_hours(timeline: Timeline) -> Timeline:
    set_up = timeline.set_up
    return timeline.with_set_up_of(replace(set_up, options=set_up.options.for_hours()))


def what_is_not_kept(before: Sequence[Turn], after: Sequence[Turn]) -> str:
    """A sentence on the names, reliefs and dated rows that the new turns drop, or ''."""
    staying = {desk.dispatcher for turn in after for desk in turn.desks} | {""}
    desks = [desk for turn in before for desk in turn.desks]
    names = dict.fromkeys(desk.dispatcher for desk in desks if desk.dispatcher not in staying)
    lost = [f"the names whose hours are gone ({listing(names)})"] * bool(names)
    lost += ["the named reliefs"] * any(desk.hands_to for desk in desks)
    lost += ["the rows for single dates"] * any(turn.date for turn in before)
    return f"These turns do not keep {listing(lost)}." if lost else ""
