"""An office's people: their terms, leave and wishes, and their joining and leaving the staff."""

from __future__ import annotations

import dataclasses
import datetime
import re
from collections import defaultdict
from collections.abc import Iterable

from msgspec.structs import replace

from flightdesk.model.errors import InputError
from flightdesk.model.wording import listing
from flightdesk.office.records import Person, PersonDay, Shift, key_of, shift_id
from flightdesk.office.timeline import Timeline, free_id
from flightdesk.rota.people import Member, Wish


def in_order(people: Iterable[Person]) -> list[Person]:
    """The people by name, with P2 before P10."""

    def rank(person: Person) -> list[str]:
        return [
            part.zfill(9) if part.isdecimal() else part
            for part in re.split(r"(\d+)", key_of(person.name))
        ]

    return sorted(people, key=rank)


def find_person(timeline: Timeline, name: str) -> Person:
    if key := timeline.ids_by_name().get(key_of(name)):
        return timeline.people[key]
    known = listing(person.name for person in in_order(timeline.people.values()))
    raise InputError(f"Nobody is called {name!r}." + f" There is {known}." * bool(known))


def day_of(timeline: Timeline, person: str, date: datetime.date) -> PersonDay:
    key = shift_id(date, person)
    return timeline.person_days.get(key) or PersonDay(key, date, person)


def with_days(timeline: Timeline, days: Iterable[PersonDay]) -> Timeline:
    """Store these days. One that is blank is removed."""
    kept, blank = list[PersonDay](), list[PersonDay]()
    for day in days:
        if day != timeline.person_days.get(day.id):
            (blank if day == PersonDay(day.id, day.date, day.person) else kept).append(day)
    return timeline.with_records(kept, filter(timeline.has, blank))


def on_leave(day: PersonDay, is_away: bool) -> PersonDay:
    """The day with or without leave. Ending leave ends sickness too."""
    others = tuple(wish for wish in day.wishes if wish.kind != "leave")
    if not is_away:
        return replace(day, wishes=others, sick=False)
    return day if day.is_away else replace(day, wishes=(*others, Wish(day.date, "leave")))


def with_members(timeline: Timeline, members: Iterable[Member]) -> Timeline:
    """Give these people their terms, adding those who are new. Nobody else is touched."""
    members = list(members)
    timeline, ids = timeline.with_people(member.name for member in members)
    people = []
    for member in members:
        known = timeline.people[ids[member.name]]
        first, last = member.first_day or known.first_day, member.last_day or known.last_day
        people.append(replace(known, terms=member.terms, first_day=first, last_day=last))
    return timeline.with_records(people)


def with_wishes(timeline: Timeline, members: Iterable[Member]) -> Timeline:
    """Store the members' wishes, replacing earlier ones on the same dates. Leave is kept."""
    days = []
    for member in members:
        person, by_date = find_person(timeline, member.name), defaultdict(list)
        for wish in member.wishes:
            by_date[wish.date].append(wish)
        for date, wishes in by_date.items():
            known = day_of(timeline, person.id, date)
            day = replace(known, wishes=tuple(wishes))
            days.append(on_leave(day, True) if known.is_away else day)
    return with_days(timeline, days)


def with_wish(
    timeline: Timeline, places: Iterable[tuple[str, datetime.date]], wish: Wish | None
) -> Timeline:
    """Set a wish on these people's dates, in place of one for that turn. None clears all but
    leave."""

    def wished(day: PersonDay) -> PersonDay:
        kept = [w for w in day.wishes if w.kind == "leave" or (wish and w.turn != wish.turn)]
        return replace(
            day, wishes=(*kept, *([dataclasses.replace(wish, date=day.date)] if wish else []))
        )

    return with_days(timeline, (wished(day_of(timeline, *place)) for place in places))


def with_person(timeline: Timeline, person: Person, now: int | None) -> Timeline:
    """Store a changed person, or a new one if the id is empty.

    Their shifts that lie outside their dates on the staff, and have not begun, become open.
    """
    name, known = " ".join(person.name.split()), timeline.people.get(person.id)
    if not name:
        raise InputError("A person needs a name.")
    if any(key_of(p.name) == key_of(name) and p is not known for p in timeline.people.values()):
        raise InputError(f"There is a {name} already. Give this person another name.")
    first, last = person.first_day or datetime.date.min, person.last_day or datetime.date.max
    if last < first:
        raise InputError(f"{name}'s last day, {last}, is before the first, {first}.")
    names = (*person.other_names, *([known.name] if known else []))
    others = tuple({key_of(n): n for n in names if key_of(n) != key_of(name)}.values())
    key = person.id or free_id(key_of(name), timeline.people)
    timeline = timeline.with_records([replace(person, id=key, name=name, other_names=others)])
    lost = [
        vacated(shift)
        for shift in timeline.shifts.values()
        if shift.person == key and not person.is_on_staff(shift.date) and not has_begun(shift, now)
    ]
    days = (d for d in timeline.person_days.values() if d.person == key)
    cleared = [replace(d, spare=(), pinned=False) for d in days if not person.is_on_staff(d.date)]
    return with_days(timeline.with_records(lost), cleared)


def also_known_as(timeline: Timeline, person: str, name: str) -> Timeline:
    known = timeline.people[person]
    if timeline.ids_by_name().get(key_of(name)) == person:
        return timeline
    return timeline.with_records([replace(known, other_names=(*known.other_names, name))])


def vacated(shift: Shift) -> Shift:
    return replace(shift, person="", overtime=False)


def has_begun(shift: Shift, now: int | None) -> bool:
    return now is not None and shift.span[0] < now
