"""Putting people on shifts. Each keeps a usual desk as far as possible."""

from __future__ import annotations

import datetime
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from flightdesk.model.errors import InputError
from flightdesk.model.stretch import ONE_DAY, Stretch
from flightdesk.model.tags import missing_tags
from flightdesk.office.people import day_of, has_begun, on_leave, vacated, with_days
from flightdesk.office.records import FOREVER, PersonDay, Shift, key_of
from flightdesk.office.rota import (
    FIRST_DAY,
    OfficeRota,
    Place,
    dates_of_overtime,
    tags_held,
    turn_of_shift,
)
from flightdesk.office.shifts import staffed
from flightdesk.office.timeline import Timeline
from flightdesk.office.wording import day_title
from flightdesk.rota.problem import Rota


class Post(NamedTuple):
    turn: str
    desk: str = ""
    """The desk's name, or '' for any desk of the turn."""


class RotaEntry(NamedTuple):
    """What one person is to have on one date. None leaves `leave` or `pinned` as it is."""

    posts: Sequence[Post] = ()
    leave: bool | None = None
    pinned: bool | None = None


def with_entries(
    timeline: Timeline, entries: Mapping[Place, RotaEntry], now: int | None
) -> Timeline:
    """Seat people as these entries say. Whoever stays on a turn keeps the desk. Beyond a turn's
    desks people are spare, and a spare takes a desk that falls free."""
    if not entries:
        return timeline
    by_date: defaultdict[datetime.date, dict[str, RotaEntry]] = defaultdict(dict)
    for (person, date), entry in entries.items():
        by_date[date][person] = entry
    timeline = staffed(timeline, by_date)
    seating = _Seating(timeline, Stretch.through(min(by_date), max(by_date)), now)
    for date in sorted(by_date):
        seating.seat(date, by_date[date])
    return with_days(timeline.with_records(seating.shifts.values()), seating.days.values())


def with_rota(rota: OfficeRota, made: Rota) -> Timeline:
    """The timeline with the rota `made` stored in it. Days that are unchanged are not touched."""
    turns: defaultdict[Place, list[str]] = defaultdict(list)
    for duty in made.duties:
        turns[duty.person, duty.date] += [duty.turn] * bool(duty.turn)
    entries = {
        place: RotaEntry([Post(turn) for turn in turns[place]])
        for place in ((p.id, date) for p in rota.people for date in rota.stretch.dates)
        if sorted(turns[place]) != sorted(duty.turn for duty in rota.duties.get(place, ()))
    }
    timeline = with_entries(rota.timeline, entries, rota.now)
    return timeline.with_values({FIRST_DAY: rota.stretch.first})


def with_pins(timeline: Timeline, places: Iterable[Place], pinned: bool) -> Timeline:
    return with_days(timeline, (replace(day_of(timeline, *p), pinned=pinned) for p in places))


class _Seating:
    def __init__(self, timeline: Timeline, stretch: Stretch, now: int | None) -> None:
        self._timeline, self._now = timeline, now
        self.shifts: dict[str, Shift] = {}
        self.days: dict[Place, PersonDay] = {}
        """`shifts` and `days` have only the records that changed."""
        self._held = tags_held(timeline, stretch, -FOREVER if now is None else now)
        self._on: defaultdict[datetime.date, list[str]] = defaultdict(list)
        self._spare: defaultdict[datetime.date, list[str]] = defaultdict(list)
        self._sat: defaultdict[str, Counter[str]] = defaultdict(Counter)
        """By desk, how often each person has it."""
        self._sitter: dict[tuple[str, datetime.date], str] = {}
        duty_dates = dates_of_overtime(timeline)
        for shift in sorted(timeline.shifts.values(), key=lambda s: (len(s.id), s.id)):
            if not shift.absent:
                self._on[duty_dates.get(shift.id, shift.date)].append(shift.id)
                self._count(shift, 1)
        for day in timeline.person_days.values():
            self._spare[day.date] += [day.person] * bool(day.spare)

    def seat(self, date: datetime.date, entries: Mapping[str, RotaEntry]) -> None:
        waiting: list[tuple[str, Post]] = []
        own = defaultdict(list)
        for shift in map(self._shift, self._on[date]):
            own[shift.person].append(shift)
        for person, entry in entries.items():
            self._require_turns(date, entry.posts)
            waiting += ((person, post) for post in self._unseated(own[person], entry.posts))
            day = replace(self._day(person, date), spare=())
            day = day if entry.leave is None else on_leave(day, entry.leave)
            self.days[person, date] = (
                day if entry.pinned is None else replace(day, pinned=entry.pinned)
            )
        for person in self._spare[date]:
            if person not in entries:
                day = self._day(person, date)
                waiting += ((person, Post(turn)) for turn in day.spare)
                self.days[person, date] = replace(day, spare=())
        for turn in dict.fromkeys(post.turn for _, post in waiting):
            self._fill(date, turn, [each for each in waiting if each[1].turn == turn])

    def _require_turns(self, date: datetime.date, posts: Sequence[Post]) -> None:
        known = {turn.name for turn in self._timeline.turns_on(date)}
        for post in posts:
            if post.turn not in known and post.turn not in map(
                turn_of_shift, map(self._shift, self._on[date])
            ):
                raise InputError(f"There is no turn {post.turn} on {day_title(date)}.")

    def _unseated(self, shifts: Sequence[Shift], posts: Sequence[Post]) -> list[Post]:
        """Takes the person off the shifts that no post asks for, and returns the posts left to
        seat."""
        left, lost = list(posts), []
        for shift in shifts:
            fitting = (
                p for p in left if p.turn == turn_of_shift(shift) and _is_at(p, shift) is not False
            )
            if not shift.overtime and (post := next(fitting, None)):
                left.remove(post)
            else:
                lost.append(shift)
        if not left and all(shift.overtime for shift in lost) and posts:
            return []
        for shift in lost:
            if has_begun(shift, self._now):
                raise InputError(
                    f"{self._timeline.person_name(shift)}'s shift on {day_title(shift.date)} has "
                    "begun, and the past stands. For someone who goes home, take a sick call."
                )
            self._put(vacated(shift))
        return left

    def _fill(self, date: datetime.date, turn: str, waiting: list[tuple[str, Post]]) -> None:
        shifts = (s for s in map(self._shift, self._on[date]) if s.date == date and not s.person)
        free = [shift for shift in shifts if turn_of_shift(shift) == turn]
        pairs = sorted(
            (self._rank(person, post, shift), k, j)
            for k, (person, post) in enumerate(waiting)
            for j, shift in enumerate(free)
        )
        seated: dict[str, int] = {}
        for _, k, j in pairs:
            if (person := waiting[k][0]) not in seated and not self._shift(free[j].id).person:
                seated[person] = k
                self._put(replace(free[j], person=person))
        for k, (person, _) in enumerate(waiting):
            if seated.get(person) != k:
                day = self._day(person, date)
                self.days[person, date] = replace(day, spare=(*day.spare, turn))

    def _rank(self, person: str, post: Post, shift: Shift) -> tuple[int, ...]:
        """A sort key for seating the person at this shift's desk, lowest first.

        In order, it prefers the named desk, one that they are qualified for, one that needs tags,
        yesterday's, their usual one, and the one that fewest people sit at.
        """
        tags = self._timeline.tags_of(replace(shift, person=person))
        needs = {shift.tags, *self._held.get(shift.id, ())}
        sat = self._sat[shift.desk]
        return (
            not _is_at(post, shift),
            any(missing_tags(needed, tags) for needed in needs),
            not any(needs),
            self._sitter.get((shift.desk, shift.date - ONE_DAY)) != person,
            -sat[person],
            len(+sat),
        )

    def _shift(self, key: str) -> Shift:
        return self.shifts.get(key) or self._timeline.shifts[key]

    def _day(self, person: str, date: datetime.date) -> PersonDay:
        return self.days.get((person, date)) or day_of(self._timeline, person, date)

    def _put(self, shift: Shift) -> None:
        self._count(self._shift(shift.id), -1)
        self._count(shift, 1)
        self.shifts[shift.id] = shift

    def _count(self, shift: Shift, times: int) -> None:
        self._sitter[shift.desk, shift.date] = shift.person
        if shift.person:
            self._sat[shift.desk][shift.person] += times


def _is_at(post: Post, shift: Shift) -> bool | None:
    """Whether the shift is at the post's desk. None where the post names no desk."""
    return key_of(post.desk) == key_of(shift.name) if post.desk else None
