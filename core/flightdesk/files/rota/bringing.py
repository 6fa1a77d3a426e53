"""Turning a rota sheet that has been read into a rota to check, or into an office's own."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping
from typing import NamedTuple

from flightdesk.files.rota.meanings import LEAVE, NEW, SKIP, CodeBook, UnderstoodRota, understand
from flightdesk.files.rota.sheet import Hints, RotaSheet
from flightdesk.model.errors import InputError
from flightdesk.model.stretch import Stretch
from flightdesk.model.wording import count, listing
from flightdesk.office.people import also_known_as, find_person, has_begun
from flightdesk.office.records import key_of
from flightdesk.office.rota import CODES, FIRST_DAY, OfficeRota, Place, turns_in
from flightdesk.office.rota_wording import short_codes
from flightdesk.office.seating import Post, RotaEntry, with_entries
from flightdesk.office.timeline import Timeline
from flightdesk.office.wording import day_title
from flightdesk.rota.people import Member, Wish
from flightdesk.rota.problem import Duty, Rota, RotaProblem


class Answers(NamedTuple):
    """What the manager says that unknown codes and names mean."""

    codes: Mapping[str, str] = {}
    names: Mapping[str, str] = {}


def hints_of(timeline: Timeline, stretch: Stretch) -> Hints:
    """What the office knows of names and turns. The first date is left for the manager to give."""
    names = [name for p in timeline.people.values() for name in (p.name, *p.other_names)]
    turns = [turn.name for turn in turns_in(timeline, stretch)]
    return Hints(names, turns, zone=timeline.turn_clock(stretch.first).zone)


def code_book(timeline: Timeline, stretch: Stretch) -> CodeBook:
    """The codes that can be typed into the office's rota."""
    turns = turns_in(timeline, stretch)
    short = {code: turn for turn, code in short_codes(turn.name for turn in turns).items()}
    return CodeBook(turns, _known_codes(timeline, stretch) | short, {})


def understand_in(timeline: Timeline, sheet: RotaSheet, answers: Answers) -> UnderstoodRota:
    """Match the sheet's codes and names to the office's turns and people.

    The office's remembered answers count too. If it has no people yet, all names are new.
    """
    people = timeline.people.values()
    names = {other: timeline.people[key].name for other, key in timeline.ids_by_name().items()}
    codes = _known_codes(timeline, sheet.stretch) | {key_of(c): m for c, m in answers.codes.items()}
    return understand(
        sheet,
        turns_in(timeline, sheet.stretch),
        [person.name for person in people] or None,
        codes,
        names | dict(answers.names),
    )


def _known_codes(timeline: Timeline, stretch: Stretch) -> dict[str, str]:
    """The codes that the office remembers, except those of turns that are gone."""
    book = CodeBook(turns_in(timeline, stretch), {}, {})
    return {code: m for code, m in timeline.setting(CODES, {}).items() if book.meanings(m)}


def brought(
    timeline: Timeline, sheet: RotaSheet, answers: Answers, now: int | None
) -> tuple[Timeline, list[str]]:
    """The timeline with the sheet's people on their shifts, and remarks for the user."""
    understood = understand_in(timeline, sheet, answers)
    understood.require_answers()
    timeline, ids = timeline.with_people(understood.duties)
    for name, answer in answers.names.items():
        if answer not in (NEW, SKIP):
            timeline = also_known_as(timeline, find_person(timeline, answer).id, name)
    entries = {
        (ids[name], date): RotaEntry(posts, date in understood.leave.get(name, ()) or None)
        for name, days in understood.duties.items()
        for date, posts in days.items()
    }
    rota = OfficeRota(timeline, sheet.stretch, now)
    remarks = [*sheet.remarks, *_leave_the_past(rota, entries)]
    unnamed = {p.name for p in rota.people if p.id not in ids.values() and rota.rota.of(p.id)}
    if unnamed and len(ids) > 1:
        remarks.append(
            f"Those whom it does not name keep their shifts: {listing(sorted(unnamed))}."
        )
    codes = timeline.setting(CODES, {}) | {key_of(c): m for c, m in answers.codes.items()}
    first = timeline.setting(FIRST_DAY) or sheet.stretch.first
    timeline = with_entries(rota.timeline, entries, now)
    return timeline.with_values({CODES: codes or None, FIRST_DAY: first}), remarks


def _leave_the_past(rota: OfficeRota, entries: dict[Place, RotaEntry]) -> list[str]:
    """Remove the days already worked from `entries`, with a note where the sheet differs."""
    differing = []
    for place in [
        p for p in entries if p in rota.shifts and has_begun(rota.shifts[p][0], rota.now)
    ]:
        turns = sorted(post.turn for post in entries.pop(place).posts)
        if turns != sorted(duty.turn for duty in rota.duties[place]):
            differing.append(f"{rota.timeline.people[place[0]].name} on {day_title(place[1])}")
    told = f"The past stands, so {count(len(differing), 'day')} stayed as worked"
    return [f"{told}: {listing(differing, 6)}."] * bool(differing)


def pasted_entries(book: CodeBook, codes: Mapping[Place, str]) -> dict[Place, RotaEntry]:
    """The rota entries for codes that were typed or pasted.

    Any code but leave pins its day. A blank removes the turn, the leave and the pin.
    """
    entries = {}
    for place, code in codes.items():
        if (meanings := book.meanings(code)) is None:
            raise InputError(f"{code!r} is not a code here. Type {book.describe_choices()}.")
        posts, is_blank = [m for m in meanings if isinstance(m, Post)], not code.strip()
        is_away = LEAVE in meanings
        entries[place] = RotaEntry(posts, None if posts else is_away, not (is_blank or is_away))
    return entries


def rota_to_check(problem: RotaProblem, understood: UnderstoodRota) -> tuple[RotaProblem, Rota]:
    """The problem and the rota to check a sheet by.

    The problem gains the sheet's leave and new people, and its duties before and after the period.
    """
    ids = {member.name: member.id for member in problem.people}
    new = [Member(name, name) for name in understood.duties if name not in ids]
    ids |= {member.name: member.id for member in new}
    duties = [Duty(ids[name], date, post.turn) for name, date, post in understood.posts()]
    held, last = understood.sheet.stretch, problem.dates[-1]
    if held.first > last or held.last < problem.first:
        raise InputError(
            f"The rota is for {held.first} to {held.last}, and not for {problem.first} to {last}."
        )
    people = tuple(
        dataclasses.replace(
            member,
            wishes=member.wishes
            + tuple(Wish(d, "leave") for d in understood.leave.get(member.name, ())),
        )
        for member in (*problem.people, *new)
    )
    problem = dataclasses.replace(
        problem,
        people=people,
        around=tuple(duty for duty in duties if not problem.covers(duty.date)),
        days_before=max((problem.first - held.first).days, 0),
        days_after=max((held.last - last).days, 0),
    )
    return problem, Rota(tuple(duty for duty in duties if problem.covers(duty.date)))
