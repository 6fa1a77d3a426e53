"""Slips and who is on duty, put into words. Times are on the office's clock."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby

from flightdesk.model.clock import DAY, format_time
from flightdesk.model.wording import listing
from flightdesk.office.records import Remark, Shift, moment_of
from flightdesk.office.telling.briefing import DutyBriefing, OnDuty
from flightdesk.office.telling.slips import Slip, SlipItem
from flightdesk.office.timeline import Timeline
from flightdesk.office.wording import describe_instant
from flightdesk.office.work import ShiftWork, person_and_desk, person_or_desk
from flightdesk.project.dispatcher_page import DispatcherPage


def format_wall_time(timeline: Timeline, instant: int) -> str:
    """An instant as a time of day on the office's clock: '14:20'."""
    return format_time(timeline.wall_time(instant) % DAY)


def clock_name(timeline: Timeline, instant: int) -> str:
    """The name of the office's clock: 'Chicago', 'UTC', or '' for a schedule's own clock."""
    return timeline.clock(moment_of(instant).date()).label or "UTC" * timeline.is_utc


def describe_now(timeline: Timeline, now: int) -> str:
    """An instant on both clocks: 'Mon 14 Jan 06:30 Chicago (12:30 Z)'."""
    zulu = f"({format_time(now % DAY)} Z)" * (timeline.wall_time(now) != now)
    return " ".join(
        filter(None, (describe_instant(timeline, now), clock_name(timeline, now), zulu))
    )


def describe_shift_hours(timeline: Timeline, shift: Shift) -> str:
    opens, closes = (
        "" if m is None else format_wall_time(timeline, m) for m in (shift.opens, shift.closes)
    )
    if opens and closes:
        return f"{opens}–{closes}"
    return f"from {opens}" if opens else f"until {closes}" if closes else "all day"


def slip_lines(work: ShiftWork, slip: Slip) -> list[str]:
    """The slip's lines, such as 'From 14:20 take XA12 from P07; give XA40 to P11.'

    The moves of one minute share a line.
    """
    lines = []
    for at, steps in groupby(slip.steps, lambda s: s.at if s.kind in ("take", "give") else None):
        if at is None:
            lines += [_step(work, slip.shift, step) for step in steps]
        else:
            lines.append(
                f"From {format_wall_time(work.timeline, at)} {'; '.join(_moves(work, steps))}"
            )
    return [f"{line}." for line in lines]


def _moves(work: ShiftWork, steps: Iterable[SlipItem]) -> Iterator[str]:
    legs: defaultdict[tuple[str, str | None], list[str]] = defaultdict(list)
    for step in steps:
        legs[step.kind, step.other].append(work.names.shown(step.leg.name) if step.leg else "")
    for (kind, other), names in legs.items():
        flights, whom = listing(names, len(names)), person_or_desk(work.timeline, other)
        if kind == "take":
            yield f"take {flights} from {whom}" if other else f"take {flights}"
        else:
            yield f"give {flights} to {whom}" if other else f"ask the supervisor who has {flights}"


def _step(work: ShiftWork, shift: Shift, step: SlipItem) -> str:
    timeline, leg = work.timeline, step.leg
    if leg is None:
        breaks = (
            f"{format_wall_time(timeline, a)}–{format_wall_time(timeline, b)}"
            for a, b in shift.breaks
        )
        hours = ", with a break ".join((describe_shift_hours(timeline, shift), *breaks))
        if step.kind == "person":
            return f"{shift.name} is now yours, {hours}: ask for its sheet"
        return f"Your hours are now {hours}"
    name, other = work.names.shown(leg.name), person_or_desk(timeline, step.other)
    return {
        "keep": f"{name} is no longer to be handed over",
        "not coming": f"{name} no longer comes to you, but is with {other}",
        "cancelled": f"{name} is cancelled",
        "retimed": f"{name} now departs at {format_wall_time(timeline, leg.times[0])}",
        "rerouted": f"{name} now goes to {leg.destination}",
    }[step.kind]


def slip_page(briefing: DutyBriefing, slip: Slip) -> DispatcherPage:
    timeline = briefing.timeline
    title = f"Slip for {person_and_desk(timeline, slip.shift)}"
    lines = tuple(slip_lines(briefing.work, slip))
    return DispatcherPage(title, describe_now(timeline, briefing.now), lines, (), ())


def describe_releases(timeline: Timeline, duty: OnDuty) -> str:
    """The number of releases due and the time of the next, as '3, next 14:35'; or ''."""
    if not duty.releases:
        return ""
    return f"{len(duty.releases)}, next {format_wall_time(timeline, duty.releases[0].release or 0)}"


def describe_home(timeline: Timeline, duty: OnDuty) -> str:
    return "" if duty.goes_home is None else format_wall_time(timeline, duty.goes_home)


def describe_break(timeline: Timeline, duty: OnDuty) -> str:
    return (
        ""
        if duty.back_at is None
        else f"on a break until {format_wall_time(timeline, duty.back_at)}"
    )


def describe_remark(work: ShiftWork, remark: Remark) -> str:
    leg, shift = work.timeline.legs.get(remark.leg), work.timeline.shifts.get(remark.shift)
    about = f" {work.names.shown(leg.name)}" if leg else f" {shift.name}" if shift else ""
    return f"{format_wall_time(work.timeline, remark.at)}{about}: {remark.text}"
