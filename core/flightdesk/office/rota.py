"""Some days of an office as a rota: the problem that the checker and the solver take."""

from __future__ import annotations

import dataclasses
import datetime
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache

import msgspec

from flightdesk.model.clock import DAY
from flightdesk.model.desk import Desk
from flightdesk.model.office_clock import OfficeClock
from flightdesk.model.requirements import required_tags
from flightdesk.model.stretch import MARGIN, ONE_DAY, Stretch
from flightdesk.model.tags import format_tags, missing_tags
from flightdesk.model.turn_table import Turn, staffed_on
from flightdesk.model.wording import count
from flightdesk.office.people import day_of, has_begun, in_order
from flightdesk.office.records import FOREVER, Person, PersonDay, Shift, midnight
from flightdesk.office.shifts import staffed
from flightdesk.office.timeline import Timeline
from flightdesk.office.views import flight_of, whole_leg
from flightdesk.office.wording import day_title
from flightdesk.rota.people import OFF, Member, Qualification, Terms, Wish
from flightdesk.rota.problem import (
    FOUR_WEEKS,
    WEEK,
    Duty,
    DutyLimits,
    Need,
    Rota,
    RotaProblem,
    needs_of,
)

LIMITS, CODES, FIRST_DAY = "rota-limits", "rota-codes", "rota-first-day"
"""The office's settings: its limits, what its sheets' codes mean, and where its periods begin."""

Place = tuple[str, datetime.date]
"""A person's id and a date."""


def limits_of(timeline: Timeline) -> DutyLimits:
    """The office's duty limits. Their `rest` is the setting that the week's overview uses too."""
    stored = {"rest": timeline.set_up.rest} | timeline.setting(LIMITS, {})
    return msgspec.convert(stored, DutyLimits)


def with_limits(timeline: Timeline, limits: DutyLimits) -> Timeline:
    usual = dataclasses.asdict(DutyLimits())
    own = {name: v for name, v in dataclasses.asdict(limits).items() if v != usual[name]}
    rest = own.pop("rest", None)
    return timeline.with_values(
        {LIMITS: own or None, "rest": None if rest is None else round(rest, 2)}
    )


def period_of(timeline: Timeline, date: datetime.date) -> Stretch:
    """The four weeks that include the date, in step with the last rota made or brought in."""
    known = timeline.setting(FIRST_DAY)
    first = datetime.date.fromisoformat(known) if known else date - date.weekday() * ONE_DAY
    return Stretch(date - (date - first).days % FOUR_WEEKS * ONE_DAY, FOUR_WEEKS)


def with_days_around(stretch: Stretch) -> Stretch:
    """The days to load for a rota: a week on each side, and enough before to count four weeks."""
    before = max(WEEK, FOUR_WEEKS - stretch.days) - MARGIN
    return Stretch.through(
        stretch.first - before * ONE_DAY, stretch.last + (WEEK - MARGIN) * ONE_DAY
    )


@dataclass(frozen=True)
class Misfit:
    """A shift that holds flights for which its person is not qualified."""

    shift: Shift
    tags: frozenset[str]
    flights: int


class OfficeRota:
    """A stretch of a timeline seen as a rota. What is past at `now` is pinned.

    `timeline` should have `with_days_around(stretch)`.
    """

    def __init__(self, timeline: Timeline, stretch: Stretch, now: int | None = None) -> None:
        self.timeline, self.stretch, self.now = _staffed(timeline, stretch), stretch, now
        self.given = timeline
        """The timeline without the shifts that the period's turns add."""
        self._wide = with_days_around(stretch).widened()

    def after(self, timeline: Timeline) -> OfficeRota:
        """The same days of an edited timeline."""
        return OfficeRota(timeline, self.stretch, self.now)

    @cached_property
    def shifts(self) -> Mapping[Place, Sequence[Shift]]:
        """The shifts by person and date, in order of time. Those that nobody works are under ''."""
        found, dates = defaultdict(list), set(self._wide.dates)
        duty_dates = dates_of_overtime(self.timeline)
        for shift in self.timeline.shifts.values():
            if not shift.absent and shift.opens is not None and shift.date in dates:
                found[shift.person, duty_dates.get(shift.id, shift.date)].append(shift)
        for own in found.values():
            if len(own) > 1:
                own.sort(key=lambda shift: (shift.span, shift.id))
        return dict(found)

    @cached_property
    def duties(self) -> Mapping[Place, Sequence[Duty]]:
        """The duties by person and date, in the period and the days around it."""
        found = {place: self._duties(own) for place, own in self.shifts.items() if place[0]}
        for day in self.timeline.person_days.values():
            if day.spare and day.date in self._wide:
                spare = [Duty(day.person, day.date, turn) for turn in day.spare]
                found[day.person, day.date] = found.get((day.person, day.date), []) + spare
        return found

    @cached_property
    def rota(self) -> Rota:
        own = (duties for (_, date), duties in self.duties.items() if date in self.stretch)
        return Rota(tuple(duty for duties in own for duty in duties))

    @cached_property
    def people(self) -> list[Person]:
        """The people who are on the staff in the period, or work in it."""
        first, last = self.stretch.first, self.stretch.last
        return in_order(
            person
            for person in self.timeline.people.values()
            if ((person.first_day or first) <= last and first <= (person.last_day or last))
            or self.rota.of(person.id)
        )

    @cached_property
    def problem(self) -> RotaProblem:
        stretch, worked = self.stretch, {date for _, date in self.duties}

        def known(date: datetime.date, step: datetime.timedelta) -> int:
            return next(days for days in range(FOREVER) if date + (days + 1) * step not in worked)

        around = (duties for (_, date), duties in self.duties.items() if date not in stretch)
        return RotaProblem(
            stretch.first,
            stretch.days,
            tuple(self._members()),
            tuple(self._needs()),
            limits_of(self.timeline),
            tuple(self._pins()),
            tuple(duty for duties in around for duty in duties),
            known(stretch.first, -ONE_DAY),
            known(stretch.last, ONE_DAY),
            self.timeline.turn_clock(stretch.first).zone,
        )

    @cached_property
    def misfits(self) -> list[Misfit]:
        """The shifts whose person is not qualified for a flight that is still to be flown."""
        timeline, now = self.timeline, -FOREVER if self.now is None else self.now
        lacking: defaultdict[str, list[frozenset[str]]] = defaultdict(list)
        for key, needs in tags_held(timeline, self.stretch, now).items():
            if (shift := timeline.shifts[key]).person and shift.date in self.stretch:
                missing = (missing_tags(tags, timeline.tags_of(shift)) for tags in needs)
                lacking[key] += filter(None, missing)
        return [
            Misfit(timeline.shifts[key], frozenset().union(*tags), len(tags))
            for key, tags in sorted(lacking.items())
            if tags
        ]

    def describe_misfit(self, misfit: Misfit) -> str:
        shift = misfit.shift
        return (
            f"{self.timeline.person_name(shift)} lacks {format_tags(misfit.tags)} for "
            f"{count(misfit.flights, 'flight')} of {shift.name} on {day_title(shift.date)}. "
            "Re-plan that day."
        )

    def day(self, person: str, date: datetime.date) -> PersonDay:
        return day_of(self.timeline, person, date)

    def wall_hours(self, shift: Shift) -> tuple[int, int]:
        """The shift's hours, in minutes from its date's midnight on the clock of the turns."""
        return _on_wall(self._zones[shift.date], shift.date, shift.span)

    @cached_property
    def _zones(self) -> Mapping[datetime.date, str]:
        return {date: self.timeline.turn_clock(date).zone for date in self._wide.dates}

    @cached_property
    def _turns(self) -> Mapping[tuple[datetime.date, str], Need]:
        needs = (
            need
            for date in self._wide.dates
            for need in needs_of(self.timeline.turns_on(date), [date])
        )
        return {(need.date, need.turn): need for need in needs}

    @cached_property
    def _usual_spans(self) -> Mapping[tuple[datetime.date, str], tuple[int, int]]:
        return {key: _in_utc(self._zones[key[0]], need) for key, need in self._turns.items()}

    def _duties(self, shifts: Sequence[Shift]) -> list[Duty]:
        """One person's shifts of one date as duties. Overtime lengthens the duty that it
        adjoins."""
        first = shifts[0]
        if len(shifts) == 1 and first.span == self._usual_spans.get((first.date, first.turn)):
            return [Duty(first.person, first.date, first.turn)]
        ends = {minute for shift in shifts if not shift.overtime for minute in shift.span}
        own = [shift for shift in shifts if not (shift.overtime and ends & {*shift.span})]
        duties = []
        for shift in own:
            span = opens, closes = shift.span
            for extra in shifts if len(own) < len(shifts) else ():
                if extra not in own and (extra.span[0] == closes or extra.span[1] == opens):
                    span = min(span[0], extra.span[0]), max(span[1], extra.span[1])
            hours = _on_wall(self._zones[shift.date], shift.date, span)
            is_usual = span == self._usual_spans.get((shift.date, turn_of_shift(shift)))
            duties.append(
                Duty(shift.person, shift.date, turn_of_shift(shift), None if is_usual else hours)
            )
        return duties

    def _needs(self) -> Iterator[Need]:
        """The people that each turn needs, by the shifts that it really has on each date."""
        shifts = [s for own in self.shifts.values() for s in own if not s.overtime]
        counts = Counter((shift.date, turn_of_shift(shift)) for shift in shifts)
        for key, need in self._turns.items():
            yield (
                need if need.count == counts[key] else dataclasses.replace(need, count=counts[key])
            )
        added = {(s.date, turn_of_shift(s)): s for s in shifts}
        for key in sorted(added.keys() - self._turns.keys()):
            if added[key].closes is not None:
                yield Need(*key, *self.wall_hours(added[key]), counts[key], added[key].tags)

    def _members(self) -> Iterator[Member]:
        wishes: defaultdict[str, list[Wish]] = defaultdict(list)
        for day in self.timeline.person_days.values():
            wishes[day.person] += (*day.wishes, *[Wish(day.date, "leave")] * day.sick)
        tags = sorted({tag for need in self._turns.values() for tag in need.tags})
        # a person without terms has every desk's tags
        unknown = Terms(tuple(map(Qualification, tags)))
        for p in self.people:
            yield Member(
                p.id, p.name, p.terms or unknown, tuple(wishes[p.id]), p.first_day, p.last_day
            )

    def _pins(self) -> Iterator[Duty]:
        pinned = {(d.person, d.date) for d in self.timeline.person_days.values() if d.pinned}
        if self.now is not None:
            today = self.timeline.date_at(self.now)
            pinned |= {(p.id, d) for p in self.people for d in self.stretch.dates if d < today}
            pinned |= {place for place, own in self.shifts.items() if has_begun(own[0], self.now)}
        listed = {person.id for person in self.people}
        for person, date in sorted(pinned):
            if date in self.stretch and person in listed:
                yield from self.duties.get((person, date)) or [Duty(person, date, OFF)]


def _staffed(timeline: Timeline, stretch: Stretch) -> Timeline:
    """Like `staffed`, but it saves time by skipping the dates that have all their shifts."""
    have = Counter(shift.date for shift in timeline.shifts.values() if shift.turn)
    due = {date: len(list(staffed_on(timeline.turns_on(date), date))) for date in stretch.dates}
    return staffed(timeline, [date for date in stretch.dates if have[date] != due[date]])


def without_the_rota(timeline: Timeline, desks: Sequence[Desk]) -> tuple[Desk, ...]:
    """A view's desks without the people that a rota put there, for storing them as turns."""
    if timeline.setting(FIRST_DAY) is None:
        return tuple(desks)
    pairs = ((desk, timeline.shifts.get(desk.id)) for desk in desks)
    return tuple(
        dataclasses.replace(d, dispatcher="", tags=s.tags if s else d.tags) for d, s in pairs
    )


def dates_of_overtime(timeline: Timeline) -> dict[str, datetime.date]:
    """By overtime shift, the date of the duty that it lengthens, which may be the day before."""
    shifts = timeline.shifts.values()
    extra = [shift for shift in shifts if shift.overtime and shift.person]
    people = {shift.person for shift in extra}
    own = (s for s in shifts if s.person in people and not (s.overtime or s.absent))
    ends = {(shift.person, minute): shift.date for shift in own for minute in shift.span}
    return {s.id: ends[s.person, m] for s in extra for m in s.span if (s.person, m) in ends}


def turn_of_shift(shift: Shift) -> str:
    """The shift's turn. A desk that was added for one day is a turn of its own."""
    return shift.turn or shift.name


def turns_in(timeline: Timeline, stretch: Stretch) -> list[Turn]:
    tables = {timeline.turn_table(date).id: timeline.turns_on(date) for date in stretch.dates}
    return [turn for turns in tables.values() for turn in turns]


def tags_held(timeline: Timeline, stretch: Stretch, since: int) -> dict[str, list[frozenset[str]]]:
    """By shift id, the required tags of each leg that it holds after `since` and that has any."""
    standing, near = timeline.set_up.problem.requirements, stretch.widened(1)
    held = defaultdict(list)
    for leg in timeline.legs.values():
        if (standing or leg.requires) and leg.date in near:
            tags = leg.requires
            if standing:
                flight = flight_of(timeline, whole_leg(timeline, leg), midnight(leg.date))
                tags |= required_tags(standing, flight)
            for holding in leg.holdings if tags else ():
                if holding.shift and holding.until > since:
                    held[holding.shift].append(tags)
    return dict(held)


@lru_cache(maxsize=4096)
def _on_wall(zone: str, date: datetime.date, span: tuple[int, int]) -> tuple[int, int]:
    clock, zero = OfficeClock(zone, date), midnight(date)
    opens = span[0] - zero
    return clock.to_office(opens), clock.to_office(min(span[1] - zero, opens + DAY))


@lru_cache(maxsize=4096)
def _in_utc(zone: str, need: Need) -> tuple[int, int]:
    clock, zero = OfficeClock(zone, need.date), midnight(need.date)
    return zero + clock.to_plan(need.opens), zero + clock.to_plan(need.closes)
