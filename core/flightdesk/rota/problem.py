"""A period's needs, people and limits, and a rota for them."""

from __future__ import annotations

import datetime
import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

from flightdesk.model.clock import DAY
from flightdesk.model.errors import InputError, require_whole
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.turn_table import Turn, TurnDesk, staffed_on
from flightdesk.rota.people import OFF, Member

WEEK, FOUR_WEEKS = 7, 28
SATURDAY = 5
DEAD_OF_NIGHT = 2 * 60
LEEWAY = 12 * 60  # shifts are whole, so a share of four weeks' hours cannot be met to the minute


@dataclass(frozen=True)
class DutyLimits:
    """An office's limits for everyone. None is no limit, and all but `max_run` are in hours."""

    rest: float = 8
    """The least rest between two duties."""
    longest_duty: float | None = None
    """The longest time on duty. Shifts that follow each other at once are one duty."""
    max_run: int | None = None
    """The most working days in a row."""
    day_off: float | None = None
    """Any seven days must have a date with no shift, within a break of at least this length."""
    week_hours: float | None = None
    """The most hours from Monday to Sunday."""

    def __post_init__(self) -> None:
        _require_hours("The rest", self.rest, 72)
        for what, hours, most in (
            ("The longest duty", self.longest_duty, 48),
            ("The day off", self.day_off, 72),
            ("A week's hours", self.week_hours, 168),
        ):
            if hours is not None:
                _require_hours(what, hours, most)
        if self.max_run is not None:
            require_whole("The most days in a row", self.max_run, 1, 366)


def in_minutes(hours: float) -> int:
    return round(hours * 60)


def _require_hours(what: str, hours: object, most: int) -> None:
    if isinstance(hours, bool) or not isinstance(hours, int | float) or not 0 <= hours <= most:
        raise InputError(f"{what} must be from 0 to {most} hours, not {hours!r}.")


US_DOMESTIC = DutyLimits(rest=8, longest_duty=10, day_off=24)
"""Limits modelled on 14 CFR 121.465. Keeping them is no proof of compliance."""
PRESETS = {"us-domestic": US_DOMESTIC}


def limits_from(preset: str | None, **given: float | None) -> DutyLimits:
    """The preset's limits, or the defaults, overridden by each `given` one that is not None."""
    if preset is not None and preset not in PRESETS:
        raise InputError(f"The limits must be {' or '.join(PRESETS)}, not {preset!r}.")
    changed: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    return replace(PRESETS[preset] if preset else DutyLimits(), **changed)


@dataclass(frozen=True)
class Need:
    """How many people a turn needs on a date. With none it can still be worked, as a spare."""

    date: datetime.date
    turn: str
    opens: int
    closes: int
    """Like `opens`, in wall-clock minutes from the date's midnight, so a night closes past 1440."""
    count: int = 1
    tags: frozenset[str] = frozenset()


@dataclass(frozen=True)
class Duty:
    """One person on one turn on one date."""

    person: str
    """The member's id."""
    date: datetime.date
    turn: str
    hours: tuple[int, int] | None = None
    """(opens, closes) as in a Need, if not the turn's: for someone who stays on or comes early."""


@dataclass(frozen=True)
class Rota:
    duties: tuple[Duty, ...] = ()

    def of(self, person: str) -> tuple[Duty, ...]:
        return self._by_person.get(person, ())

    @cached_property
    def _by_person(self) -> Mapping[str, tuple[Duty, ...]]:
        return _by_person(self.duties)


@dataclass(frozen=True)
class RotaProblem:
    first: datetime.date
    days: int
    people: tuple[Member, ...]
    needs: tuple[Need, ...]
    """Each turn's need by date. Those outside the period only give hours for `around`."""
    limits: DutyLimits = field(default_factory=DutyLimits)
    pinned: tuple[Duty, ...] = ()
    """Duties of the period that must stay. One whose turn is `OFF` pins a day off."""
    around: tuple[Duty, ...] = ()
    """The duties of the known days before and after the period."""
    days_before: int = 0
    days_after: int = 0
    """How many days are known on each side. On those, whoever has no duty is off."""
    zone: str = ""
    """The wall clock's time zone. With one, a night when the clocks change has its true length."""

    @cached_property
    def dates(self) -> tuple[datetime.date, ...]:
        return tuple(self.date(day) for day in range(self.days))

    def date(self, day: int) -> datetime.date:
        return self.first + datetime.timedelta(days=day)

    def day(self, date: datetime.date) -> int:
        """A date's index in the period: 0 for the first date."""
        return (date - self.first).days

    def covers(self, date: datetime.date) -> bool:
        return 0 <= self.day(date) < self.days

    def member(self, person: str) -> Member:
        return self._members[person]

    def need(self, date: datetime.date, turn: str) -> Need | None:
        return self._needs.get((date, turn))

    @cached_property
    def turns(self) -> tuple[str, ...]:
        """The names of the period's turns, in the order of the desks file."""
        return tuple(dict.fromkeys(need.turn for need in self.needs if self.covers(need.date)))

    def pins_of(self, person: str) -> tuple[Duty, ...]:
        return self._pins.get(person, ())

    def around_of(self, person: str) -> tuple[Duty, ...]:
        """The person's duties on the known days before and after the period."""
        return self._around.get(person, ())

    def hours_of(self, duty: Duty) -> tuple[int, int] | None:
        """A duty's wall-clock hours: its own, or else its turn's. None for an unknown turn.

        If the turn does not exist on that date, its hours are taken from another date.
        """
        need = self.need(duty.date, duty.turn) or self._usual.get(duty.turn)
        return duty.hours or ((need.opens, need.closes) if need else None)

    def span(self, date: datetime.date, hours: tuple[int, int]) -> tuple[int, int]:
        """Wall-clock hours of a date, as true minutes from the start of the period."""
        start = self.day(date) * DAY
        if not self.zone:
            return start + hours[0], start + hours[1]
        start -= _in_utc(self.zone, self.first, 0)
        opens, closes = (start + _in_utc(self.zone, date, minute) for minute in hours)
        return opens, max(closes, opens + 1)

    def line_of(self, member: Member) -> tuple[Duty, ...]:
        """The duties that the member's rotation gives in the period, less leave."""
        leave = member.leave
        return tuple(
            Duty(member.id, date, turn)
            for date in self.dates
            if (turn := member.terms.rotation_on(date)) != OFF
            and date not in leave
            and member.is_on_staff(date)
        )

    @cached_property
    def _members(self) -> Mapping[str, Member]:
        return {member.id: member for member in self.people}

    @cached_property
    def _needs(self) -> Mapping[tuple[datetime.date, str], Need]:
        return {(need.date, need.turn): need for need in self.needs}

    @cached_property
    def _usual(self) -> Mapping[str, Need]:
        return {need.turn: need for need in reversed(self.needs)}

    @cached_property
    def _pins(self) -> Mapping[str, tuple[Duty, ...]]:
        return _by_person(pin for pin in self.pinned if self.covers(pin.date))

    @cached_property
    def _around(self) -> Mapping[str, tuple[Duty, ...]]:
        known = range(-self.days_before, self.days + self.days_after)
        outside = (duty for duty in self.around if not self.covers(duty.date))
        return _by_person(duty for duty in outside if self.day(duty.date) in known)


def is_night(hours: tuple[int, int]) -> bool:
    """Whether a turn is worked at 02:00, on its own date or the next."""
    opens, closes = hours
    return opens <= DEAD_OF_NIGHT < closes or closes > DAY + DEAD_OF_NIGHT


def needs_of(turns: Iterable[Turn], dates: Iterable[datetime.date]) -> tuple[Need, ...]:
    """The need of each turn on each date. A need's tags are those that all its desks share."""
    turns = tuple(turns)
    if turns and all(turn.opens is None for turn in turns):
        raise InputError("The desks have no hours. A rota needs turns that open and close.")
    needs = []
    for date in dates:
        today = {turn.name: turn for turn in turns if turn.date is None}
        today |= {turn.name: turn for turn in turns if turn.date == date}
        staffed: defaultdict[str, list[TurnDesk]] = defaultdict(list)
        for turn, desk in staffed_on(turns, date):
            staffed[turn.name].append(desk)
        needs += [_need(turn, date, staffed[name]) for name, turn in today.items()]
    return tuple(needs)


def _need(turn: Turn, date: datetime.date, staffed: list[TurnDesk]) -> Need:
    if turn.opens is None or turn.closes is None:
        raise InputError(f"{turn.name} has no hours. A rota needs turns that open and close.")
    tags = [desk.tags for desk in staffed or turn.desks] or [frozenset()]
    shared = frozenset(tag.upper() for tag in frozenset.intersection(*tags))
    return Need(date, turn.name, turn.opens, turn.closes, len(staffed), shared)


def _by_person(duties: Iterable[Duty]) -> dict[str, tuple[Duty, ...]]:
    grouped: defaultdict[str, list[Duty]] = defaultdict(list)
    for duty in sorted(duties, key=lambda duty: duty.date):
        grouped[duty.person].append(duty)
    return {person: tuple(own) for person, own in grouped.items()}


@lru_cache(maxsize=8192)
def _in_utc(zone: str, date: datetime.date, minute: int) -> int:
    return OfficeClock(zone, date).to_plan(minute)


class Quota(NamedTuple):
    """A person's four-week limits, as they apply to a period of any length."""

    days: range
    """The days that count: the period, and known days before it until there are four weeks."""
    min_minutes: int
    max_minutes: int | None
    max_weekends: int | None
    most: Mapping[str, int]
    """By turn, the most times that it may be worked."""


def quota_of(problem: RotaProblem, member: Member) -> Quota:
    """A member's four-week limits, scaled to the days that count and rounded in their favour."""
    terms = member.terms
    days = range(-min(problem.days_before, max(FOUR_WEEKS - problem.days, 0)), problem.days)
    share = max(len(days), WEEK) / FOUR_WEEKS
    on_staff = len(days)
    if member.first_day or member.last_day:
        on_staff = sum(member.is_on_staff(problem.date(day)) for day in days)
    least = in_minutes(terms.min_hours or 0)
    if on_staff != FOUR_WEEKS:
        least = max(least * on_staff // FOUR_WEEKS - LEEWAY, 0)
    return Quota(
        days,
        least,
        None if terms.max_hours is None else _most_minutes(in_minutes(terms.max_hours), share),
        None if terms.max_weekends is None else math.ceil(terms.max_weekends * share),
        {a.turn: math.ceil(a.most * share) for a in terms.turns if a.most is not None},
    )


def weekend_of(date: datetime.date) -> int | None:
    """A number that a Saturday shares with its Sunday, and None on other days."""
    return (date.toordinal() - 1) // WEEK if date.weekday() >= SATURDAY else None


def _most_minutes(in_four_weeks: int, share: float) -> int:
    most = math.ceil(in_four_weeks * share) + (LEEWAY if in_four_weeks else 0)
    return most if share > 1 else min(most, in_four_weeks)
