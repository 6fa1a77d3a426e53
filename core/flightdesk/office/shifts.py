"""From turns to the shifts of each date, and from one day's desks back to turns."""

from __future__ import annotations

import dataclasses
import datetime
from collections.abc import Iterable, Sequence

from msgspec.structs import asdict, replace

from flightdesk.model.clock import DAY
from flightdesk.model.desk import Desk
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.turn_table import Turn, TurnDesk, hours_on, staffed_on
from flightdesk.model.turns import turn_name, turns_of
from flightdesk.office.records import Shift, TurnTable, key_of, midnight, shift_id
from flightdesk.office.timeline import Timeline

_HOUR = 60


def staffed(timeline: Timeline, dates: Iterable[datetime.date]) -> Timeline:
    """The timeline with any missing shifts added that the turns give these dates."""
    timeline, due = _due_shifts(timeline, dates)
    return timeline.with_records(shift for key, shift in due.items() if key not in timeline.shifts)


def with_turns(
    timeline: Timeline, turns: Sequence[Turn], since: datetime.date, now: int | None, zone: str = ""
) -> Timeline:
    """Put these turns in force from that date on. The legs' holdings are left for `refitted`."""
    turns = without_repeats(turns)
    later = [table for table in timeline.turn_tables.values() if table.since > since]
    known = timeline.turn_table(since)
    if (turns, zone) == (known.turns, known.zone) and not later:
        return timeline
    changed = timeline.with_records([TurnTable(str(since), since, turns, zone)], later)
    return restaffed(timeline, changed, now)


def restaffed(before: Timeline, after: Timeline, now: int | None) -> Timeline:
    """`after`, with its shifts updated for turns or a zone that differ from those of `before`.

    A shift that has begun is kept, and so is whatever was changed by hand in another.
    """
    dates = {shift.date for shift in after.shifts.values()}
    was = _due_shifts(before, dates)[1]
    after, due = _due_shifts(after, dates)
    kept, gone = [], []
    for key in sorted(was.keys() | due.keys()):
        old, new, shift = was.get(key), due.get(key), after.shifts.get(key)
        if old == new or any(s and _has_begun(s, now) for s in (shift, old and new)):
            continue
        if new is None:
            gone += [shift] if shift else []
        elif shift is None:
            kept.append(_from_now_on(new, now))
        elif old:
            by_hand = {name: v for name, v in asdict(shift).items() if v != getattr(old, name)}
            if by_hand.keys() & {"opens", "closes"}:
                by_hand |= {"opens": shift.opens, "closes": shift.closes}
            kept.append(replace(new, **by_hand))
    return after.with_records(kept, gone)


def _has_begun(shift: Shift, now: int | None) -> bool:
    opens = midnight(shift.date) if shift.opens is None else shift.opens
    return now is not None and opens < now


def _from_now_on(shift: Shift, now: int | None) -> Shift:
    """A new turn's shift, without the hours before now: it cannot have been worked already."""
    if now is None or not _has_begun(shift, now):
        return shift
    return replace(shift, opens=now) if shift.is_open(now) else replace(shift, absent=True)


def _due_shifts(
    timeline: Timeline, dates: Iterable[datetime.date]
) -> tuple[Timeline, dict[str, Shift]]:
    """The timeline with the people that the turns name, and these dates' shifts by id.

    Shifts before the date of the first turn table get no person.
    """
    first = min((table.since for table in timeline.turn_tables.values()), default=None)
    due = {}
    for date in sorted(dates):
        desks = list(staffed_on(timeline.turns_on(date), date))
        timeline, people = timeline.with_people(desk.dispatcher for _, desk in desks)
        clock, is_named = timeline.turn_clock(date), first is not None and date >= first
        hours = {id(turn): hours_on(turn, clock) for turn in timeline.turns_on(date)}
        for turn, desk in desks:
            opens, closes = (m if m is None else midnight(date) + m for m in hours[id(turn)])
            key, person = key_of(desk.name), people[desk.dispatcher] * is_named
            person *= bool(person) and timeline.people[person].is_on_staff(date)
            due[shift_id(date, key)] = Shift(
                *(shift_id(date, key), date, key, desk.name, turn.name, opens, closes),
                *(person, desk.tags, key_of(desk.hands_to)),
            )
    return timeline, due


def turns_of_desks(desks: Sequence[Desk], clock: OfficeClock) -> tuple[Turn, ...]:
    """The turns that give one day's desks on every day."""
    desks, turns = on_the_wall(desks, clock), []
    for opens, closes, places in sorted(turns_of(desks), key=lambda turn: turn.desks):
        members = [desks[place] for place in places]
        positions = tuple(TurnDesk(d.name, d.tags, d.dispatcher, d.hands_to) for d in members)
        turns.append(Turn(turn_name(members) or members[0].name, opens, closes, positions))
    return tuple(turns)


def on_the_wall(desks: Sequence[Desk], clock: OfficeClock) -> tuple[Desk, ...]:
    """The desks with their hours on the office's clock.

    On the night the clocks go forward, 02:00 shows as 03:00. It was meant as 02:00 where another
    desk opens or closes at that hour on the day before or after.
    """
    minutes = {m for desk in desks for m in (desk.opens, desk.closes) if m is not None}
    wall = {minute: clock.to_office(minute) for minute in minutes}
    usual = {shown % DAY for shown in wall.values()}
    for minute, shown in wall.items():
        is_after_jump = shown - clock.to_office(minute - _HOUR) > _HOUR
        if is_after_jump and (shown - _HOUR) % DAY in usual:
            wall[minute] -= _HOUR

    def shown_as(minute: int | None) -> int | None:
        return None if minute is None else wall[minute]

    return tuple(
        dataclasses.replace(desk, opens=shown_as(desk.opens), closes=shown_as(desk.closes))
        for desk in desks
    )


def repeated_desks(turns: Sequence[Turn]) -> dict[str, tuple[str, int]]:
    """Find the turns that a day's file lists twice, such as 'Last night' and 'Night'.

    Returns, by the name of each desk of a copy, the original's name and the copy's offset in days.
    """
    copies: dict[str, tuple[str, int]] = {}
    for turn in turns:
        if turn.opens is None or turn.closes is None or not (days := turn.opens // DAY):
            continue
        hours = turn.opens - days * DAY, turn.closes - days * DAY, turn.date
        twins = (d for t in turns if (t.opens, t.closes, t.date) == hours for d in t.desks)
        free = (twin for twin in twins if (twin.name, days) not in copies.values())
        copies |= {d.name: (twin.name, days) for d, twin in zip(turn.desks, free, strict=False)}
    return copies


def without_repeats(turns: Sequence[Turn]) -> tuple[Turn, ...]:
    copies = repeated_desks(turns)

    def own(turn: Turn) -> Turn:
        desks = (
            dataclasses.replace(desk, hands_to=copies.get(desk.hands_to, (desk.hands_to,))[0])
            for desk in turn.desks
            if desk.name not in copies
        )
        return dataclasses.replace(turn, desks=tuple(desks))

    return tuple(turn for turn in map(own, turns) if turn.desks or turn.date)
