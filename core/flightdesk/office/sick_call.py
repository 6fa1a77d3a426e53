"""The legal ways to cover an open shift, best first; and swaps between two people."""

from __future__ import annotations

import dataclasses
import datetime
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Literal, NamedTuple, get_args

from msgspec.structs import replace

from flightdesk import live
from flightdesk.model.clock import DAY, format_time
from flightdesk.model.errors import InputError
from flightdesk.model.figures import Figures, evaluate
from flightdesk.model.stretch import Stretch
from flightdesk.model.tags import format_tags, missing_tags
from flightdesk.office.holdings import clipped, refitted, spliced
from flightdesk.office.people import day_of, has_begun, vacated, with_days
from flightdesk.office.recording import recorded
from flightdesk.office.records import FOREVER, Holding, Shift, midnight
from flightdesk.office.rota import OfficeRota, Place, tags_held, turn_of_shift
from flightdesk.office.seating import Post, RotaEntry, with_entries, with_pins
from flightdesk.office.timeline import Timeline, free_id
from flightdesk.office.views import day_view
from flightdesk.office.wording import day_title
from flightdesk.rota.check import breaches
from flightdesk.rota.cost import missed_wishes, tally
from flightdesk.rota.findings import Finding
from flightdesk.rota.problem import Duty
from flightdesk.rota.wording import describe

_HARD_RULES = ("coverage", "hours", "qualifications")
Way = Literal["spare", "day off", "swap", "overtime", "close"]
"""The ways to cover a shift, from the least trouble to the most."""
OVERTIME_STEP = 30
_OF_THE_PERIOD = ("min_hours", "max_hours", "max_weekends", "turn_count")
_SWAPS_OFFERED, _OVERTIMES_OFFERED = 5, 3


class Closing(NamedTuple):
    """The outcome of closing a shift, so that others take its flights."""

    timeline: Timeline
    flights: int
    peaks: tuple[float, float]
    """The highest peak among the desks that take any of the flights, before and after."""
    broken: int
    """How many more rules the day then breaks, such as a cap on the workload."""


@dataclass(frozen=True)
class CoverStep:
    """What one person does for a cover."""

    person: str
    date: datetime.date
    gives_up: str = ""
    takes: str = ""
    """`gives_up` and `takes` are the names of turns."""
    overtime: tuple[int, int] | None = None
    """The instants between which they stay on, or come early."""


@dataclass(frozen=True)
class Cover:
    way: Way
    shift: Shift
    steps: tuple[CoverStep, ...]
    minutes: int
    """The extra minutes that its people work, added up."""
    total: int
    """The most minutes that any of its people then works in the period."""
    wishes: int
    """The weight of the wishes that it misses, less that of those it meets."""
    apply: Callable[[], Timeline] = field(compare=False, repr=False)
    closing: Closing | None = field(default=None, compare=False, repr=False)
    """The outcome of closing the desk, if the cover closes it for some or all of its hours."""

    @property
    def rank(self) -> tuple[float, ...]:
        load = (self.closing.broken, self.closing.peaks[1]) if self.closing else (-1, 0)
        way = get_args(Way).index("close" if self.closing else self.way)
        longest = max((s.overtime[1] - s.overtime[0] for s in self.steps if s.overtime), default=0)
        moved = sum(bool(step.gives_up) and step.gives_up != step.takes for step in self.steps)
        return way, *load, longest, self.wishes, moved, self.total


def first_sick_day(
    timeline: Timeline, person: str, today: datetime.date, now: int | None
) -> datetime.date:
    """Today, or the date of the shift that the person is on, which after midnight is yesterday."""
    own = (shift for shift in timeline.shifts.values() if shift.person == person)
    return next((shift.date for shift in own if now is not None and shift.is_open(now)), today)


def off_sick(rota: OfficeRota, person: str, days: Stretch) -> tuple[Timeline, list[Shift]]:
    """Mark the person sick, and return the shifts that fall open. One who is at work goes home
    now."""
    timeline, now, opened, sick = rota.timeline, rota.now, [], []
    for date in days.dates:
        own = rota.shifts.get((person, date), ())
        for shift in own:
            if not has_begun(shift, now):
                opened.append(vacated(shift))
            elif now is not None and shift.is_open(now):
                timeline, _, rest = parted(timeline, shift, now)
                opened.append(rest)
        if not any(has_begun(shift, now) for shift in own):
            sick.append(replace(day_of(timeline, person, date), sick=True, spare=(), pinned=False))
    if not opened and not sick:
        name = timeline.people[person].name
        raise InputError(f"{name}'s shift on {day_title(days.last)} is over. Choose a later day.")
    return with_days(timeline.with_records(opened), sick), opened


def covers(rota: OfficeRota, shift: Shift, absent: str = "") -> list[Cover]:
    """The covers for what is left of an open shift, best first.

    `absent` is the person who had the shift, and who may work a later one in return.
    """
    if rota.now is not None and has_begun(shift, rota.now):
        if not shift.is_open(rota.now):
            return []
        timeline, _, shift = parted(rota.timeline, shift, rota.now)
        rota = rota.after(timeline)
    return sorted(_CoverSearch(rota, shift, absent).covers(), key=lambda cover: cover.rank)


def swapped(rota: OfficeRota, first: Place, second: Place) -> Timeline:
    """Swap two people's duties on both dates. Raises InputError if either would not be legal."""
    (one, _), (other, _) = first, second
    if one == other:
        raise InputError("A swap takes two people.")
    entries = {}
    for date in {first[1], second[1]}:
        for taker, giver in ((one, other), (other, one)):
            posts = [
                Post(turn_of_shift(s), s.name)
                for s in rota.shifts.get((giver, date), ())
                if not s.overtime
            ]
            entries[taker, date] = RotaEntry(
                [*posts, *map(Post, rota.day(giver, date).spare)], pinned=True
            )
    if not any(entry.posts for entry in entries.values()):
        raise InputError("Neither of them has a shift to swap then.")
    after = rota.after(with_entries(rota.timeline, entries, rota.now))
    limits = _LimitChecker(rota)
    faults = [
        describe(rota.problem, f)
        for p in (one, other)
        for f in limits.faults(p, after.rota.of(p), (first[1], second[1]))
    ]
    known = {(misfit.shift.id, misfit.shift.person) for misfit in rota.misfits}
    faults += (
        f"{after.timeline.person_name(m.shift)} lacks {format_tags(m.tags)} for {m.shift.name}."
        for m in after.misfits
        if (m.shift.id, m.shift.person) not in known
    )
    if faults:
        raise InputError(f"They cannot swap. {' '.join(faults)}")
    return after.timeline


def parted(timeline: Timeline, shift: Shift, minute: int) -> tuple[Timeline, Shift, Shift]:
    """Split a shift at that minute. The second part keeps its flights, and has no person."""
    key, stem = free_id(shift.id, timeline.shifts), shift.name.partition(" from ")[0]
    name = f"{stem} from {format_time(timeline.wall_time(minute) % DAY)}"
    first = replace(shift, closes=minute, hands_to="")
    second = replace(shift, id=key, name=name, opens=minute, person="", overtime=False)
    legs = []
    for leg in timeline.legs.values():
        holdings = leg.holdings
        for held in clipped((h for h in holdings if h.shift == shift.id), since=minute):
            taken = Holding(key, held.since, held.until)
            holdings = spliced(holdings, (taken,), held.since, held.until)
        if holdings is not leg.holdings:
            legs.append(replace(leg, holdings=holdings))
    return timeline.with_records((first, second, *legs)), first, second


def closed(timeline: Timeline, shift: Shift, now: int | None) -> Closing:
    """Close a shift that has not begun. Raises InputError if others cannot take all its flights."""
    flights = sum(any(h.shift == shift.id for h in leg.holdings) for leg in timeline.legs.values())
    if not flights:
        return Closing(timeline.with_records([replace(shift, absent=True)]), 0, (0, 0), 0)
    # A day before the shift opens, none of its flights has started.
    dawn = shift.span[0] - DAY
    minute = dawn if now is None else max(now, dawn)
    view = day_view(timeline, shift.date, minute)
    place = next(k for k, desk in enumerate(view.problem.desks) if desk.id == shift.id)
    before = live.at_time(dataclasses.replace(view, log=()), minute - midnight(shift.date))
    after = live.go_home(before, {place})
    was, then = evaluate(before.problem, before.plan), evaluate(after.problem, after.plan)
    if _hard_faults(then) > _hard_faults(was):
        raise InputError(f"Nobody else on duty may take all the flights of {shift.name}.")
    old = dict(zip((desk.id for desk in before.problem.desks), was.desks, strict=True))
    pairs = [(old[d.id], new) for d, new in zip(after.problem.desks, then.desks, strict=True)]
    takers = [(a.peak, b.peak) for a, b in pairs if a.work_units != b.work_units] or [(0, 0)]
    peaks = max(a for a, _ in takers), max(b for _, b in takers)
    timeline = refitted(timeline, recorded(timeline, before, after, by_hand=False), now)
    return Closing(timeline, flights, peaks, max(len(then.violations) - len(was.violations), 0))


def _hard_faults(figures: Figures) -> int:
    return len(figures.unassigned) + sum(v.rule in _HARD_RULES for v in figures.violations)


class _LimitChecker:
    """Finds the limits that new duties would break. One that is broken already must not get
    worse."""

    def __init__(self, rota: OfficeRota) -> None:
        self._rota, self._problem = rota.rota, dataclasses.replace(rota.problem, pinned=())
        self._known: dict[str, list[Finding]] = {}

    def faults(
        self, person: str, duties: Iterable[Duty], taken: Collection[datetime.date]
    ) -> list[Finding]:
        """The limits that these duties newly break. `taken` are the dates of the new shifts."""
        member = self._problem.member(person)
        if person not in self._known:
            self._known[person] = breaches(self._problem, member, self._rota.of(person))
        known = [
            f
            for f in self._known[person]
            if f.kind in _OF_THE_PERIOD or not {f.date, f.since} & {*taken}
        ]
        return [f for f in breaches(self._problem, member, duties) if not _is_old(f, known)]


def _is_old(finding: Finding, known: Sequence[Finding]) -> bool:
    is_of_period = finding.kind in _OF_THE_PERIOD
    return finding in known or any(
        is_of_period
        and (old.kind, old.turn) == (finding.kind, finding.turn)
        and abs(finding.actual - finding.limit) <= abs(old.actual - old.limit)
        for old in known
    )


class _CoverSearch:
    def __init__(self, rota: OfficeRota, shift: Shift, absent: str) -> None:
        self._rota, self._shift, self._absent, self._limits = (
            rota,
            shift,
            absent,
            _LimitChecker(rota),
        )
        self._timeline, self._problem, self._date = rota.timeline, rota.problem, shift.date
        self._now = -FOREVER if rota.now is None else rota.now
        self._held = tags_held(rota.timeline, rota.stretch, self._now)
        self._others = [person.id for person in rota.people if person.id != absent]

    def covers(self) -> Iterator[Cover]:
        direct = list(self._stand_ins(self._shift))
        for step in direct:
            yield self._cover("spare" if step.gives_up else "day off", (step, self._shift))
        able = {step.person for step in direct}
        swaps = [*self._chains(able), *self._trades(able)]
        yield from sorted(swaps, key=lambda cover: cover.rank)[:_SWAPS_OFFERED]
        yield from self._overtimes()
        with suppress(InputError):
            closing = closed(self._timeline, self._shift, self._rota.now)
            yield Cover("close", self._shift, (), 0, 0, 0, lambda: closing.timeline, closing)

    def _stand_ins(self, shift: Shift) -> Iterator[CoverStep]:
        """A step for each person who has no desk that day, and may take this shift."""
        for person in self._others:
            spare = self._rota.day(person, shift.date).spare
            if (person, shift.date) not in self._rota.shifts and self._may_leave(spare, shift):
                step = CoverStep(
                    person, shift.date, spare[0] if spare else "", turn_of_shift(shift)
                )
                if self._is_legal((step, shift)):
                    yield step

    def _may_leave(self, spare: Sequence[str], shift: Shift) -> bool:
        """Whether a spare is free for the shift: not once another turn of theirs has begun."""
        needs = (
            self._problem.need(shift.date, turn) for turn in spare if turn != turn_of_shift(shift)
        )
        if self._rota.now is None:
            return True
        shown = self._timeline.wall_time(self._now) - midnight(shift.date)
        return all(need is None or need.opens >= shown for need in needs)

    def _chains(self, able: set[str]) -> Iterator[Cover]:
        """Covers in which someone moves over from another turn, and a third person replaces them.

        The third is not among the people `able` to take the open shift directly.
        """
        for person in self._others:
            if (own := self._only_shift(person, self._date)) and own.turn != self._shift.turn:
                move = (
                    CoverStep(person, self._date, turn_of_shift(own), turn_of_shift(self._shift)),
                    self._shift,
                )
                if self._is_legal(move):
                    steps = (step for step in self._stand_ins(own) if step.person not in able)
                    chains = (self._cover("swap", move, (step, own)) for step in steps)
                    yield from sorted(chains, key=lambda cover: cover.rank)[:1]

    def _trades(self, able: set[str]) -> Iterator[Cover]:
        """Covers in which someone comes in, and the absent person takes a later shift of theirs.

        They are for people who are not `able` simply to add the open shift, as with no hours to
        spare.
        """
        if not self._absent:
            return
        later = [
            date
            for date in self._rota.stretch.dates
            if date > self._date and (self._absent, date) not in self._rota.duties
        ]
        for person in self._others:
            if person not in able and (person, self._date) not in self._rota.duties:
                yield from islice(self._trades_with(person, later), 1)

    def _trades_with(self, person: str, dates: Iterable[datetime.date]) -> Iterator[Cover]:
        comes = CoverStep(person, self._date, "", turn_of_shift(self._shift)), self._shift
        for own in filter(None, (self._only_shift(person, date) for date in dates)):
            rests = CoverStep(person, own.date, turn_of_shift(own)), own
            repays = CoverStep(self._absent, own.date, "", turn_of_shift(own)), own
            if self._is_legal(comes, rests) and self._is_legal(repays):
                yield self._cover("swap", comes, rests, repays)

    def _only_shift(self, person: str, date: datetime.date) -> Shift | None:
        own = self._rota.shifts.get((person, date), ())
        return own[0] if len(own) == 1 and own[0].span[0] >= self._now else None

    def _overtimes(self) -> Iterator[Cover]:
        """Covers by overtime: by one person, or by one who stays on and one who comes early.

        For any hours that the overtime does not reach, the desk closes.
        """
        opens, closes = self._shift.span
        stay, early = (self._longest(is_staying) for is_staying in (True, False))
        for step in (*stay[:_OVERTIMES_OFFERED], *early[:_OVERTIMES_OFFERED]):
            if step.overtime == (opens, closes):
                yield self._overtime([step])
        steps = [*stay[:1], *early[:1]]
        until, since = (
            (_span(stay[0])[1] if stay else opens),
            (_span(early[0])[0] if early else closes),
        )
        if until < since and steps:
            with suppress(InputError):
                yield self._overtime(steps, (until, since))
        elif len(steps) == 2:
            middle = opens + (closes - opens) // 2 // OVERTIME_STEP * OVERTIME_STEP
            if opens < (middle := min(max(middle, since), until)) < closes:
                halves = zip(steps, ((opens, middle), (middle, closes)), strict=True)
                yield self._overtime([dataclasses.replace(s, overtime=h) for s, h in halves])

    def _longest(self, is_staying: bool) -> list[CoverStep]:
        """The longest legal overtime of each person on an adjoining shift, longest first."""
        opens, closes = self._shift.span
        found: list[CoverStep] = []
        for (person, date), own in self._rota.shifts.items():
            adjoins = own[-1].closes == opens if is_staying else own[0].opens == closes
            is_free = not any(shift.overtime for shift in own) and date in self._rota.stretch
            if adjoins and is_free and person in self._others:
                lengths = [
                    closes - opens,
                    *reversed(range(OVERTIME_STEP, closes - opens, OVERTIME_STEP)),
                ]
                spans = (
                    (opens, opens + n) if is_staying else (closes - n, closes) for n in lengths
                )
                steps = (CoverStep(person, date, overtime=span) for span in spans)
                found += islice((s for s in steps if self._is_legal((s, self._shift))), 1)
        return sorted(found, key=lambda s: (_span(s)[0] - _span(s)[1], self._minutes(s.person)))

    def _overtime(self, steps: Sequence[CoverStep], gap: tuple[int, int] | None = None) -> Cover:
        def with_overtime() -> tuple[Timeline, Shift]:
            """The timeline with the overtime worked, and the part of the shift that nobody has."""
            timeline, parts = self._timeline, [self._shift]
            for minute in sorted({m for step in steps for m in _span(step)} - {*self._shift.span}):
                timeline, *parts[-1:] = parted(timeline, parts[-1], minute)
            people = {step.overtime: step.person for step in steps}
            worked = [
                replace(p, person=people[p.span], overtime=True) for p in parts if p.span != gap
            ]
            timeline = with_pins(
                timeline.with_records(worked), [(s.person, s.date) for s in steps], True
            )
            return timeline, next((part for part in parts if part.span == gap), self._shift)

        closing = closed(*with_overtime(), self._rota.now) if gap else None
        moves = [(step, self._shift) for step in steps]
        apply = (lambda: closing.timeline) if closing else (lambda: with_overtime()[0])
        return dataclasses.replace(self._cover("overtime", *moves), apply=apply, closing=closing)

    def _cover(self, way: Way, *moves: tuple[CoverStep, Shift]) -> Cover:
        minutes = wishes = total = 0
        for person in {step.person for step, _ in moves}:
            member, before = self._problem.member(person), self._rota.rota.of(person)
            after = self._duties_after([move for move in moves if move[0].person == person])
            worked = tally(self._problem, after).minutes
            minutes, total = minutes + worked - self._minutes(person), max(total, worked)
            for sign, duties in ((1, after), (-1, before)):
                wishes += sign * sum(w.weight for w in missed_wishes(self._problem, member, duties))
        steps = tuple(step for step, _ in moves)
        return Cover(
            way, self._shift, steps, minutes, total, wishes, partial(self._with_steps, moves)
        )

    def _with_steps(self, moves: Sequence[tuple[CoverStep, Shift]]) -> Timeline:
        entries = {
            (step.person, step.date): RotaEntry(
                [Post(step.takes, shift.name)] * bool(step.takes), pinned=True
            )
            for step, shift in moves
        }
        return with_entries(self._timeline, entries, self._rota.now)

    def _is_legal(self, *moves: tuple[CoverStep, Shift]) -> bool:
        """Whether one person is qualified for these moves, and stays within their limits."""
        person = moves[0][0].person
        for step, shift in moves:
            tags = self._timeline.tags_of(replace(shift, person=person))
            needs = (shift.tags, *self._held.get(shift.id, ()))
            if (step.takes or step.overtime) and any(missing_tags(n, tags) for n in needs):
                return False
        taken = [step.date for step, _ in moves if step.takes or step.overtime]
        return not self._limits.faults(person, self._duties_after(moves), taken)

    def _duties_after(self, moves: Sequence[tuple[CoverStep, Shift]]) -> list[Duty]:
        duties = list(self._rota.rota.of(moves[0][0].person))
        for step, shift in moves:
            own = [duty for duty in duties if duty.date == step.date]
            duties = [duty for duty in duties if duty.date != step.date]
            if step.overtime:
                duties += [*own[1:], self._lengthened(own[0], step)]
            elif step.takes and step.takes == step.gives_up:
                duties += own
            elif step.takes:
                duties.append(
                    Duty(step.person, step.date, step.takes, self._rota.wall_hours(shift))
                )
        return duties

    def _lengthened(self, duty: Duty, step: CoverStep) -> Duty:
        shift = self._rota.shifts[step.person, step.date][0]
        minutes = (*shift.span, *_span(step))
        longer = replace(shift, opens=min(minutes), closes=max(minutes))
        return dataclasses.replace(duty, hours=self._rota.wall_hours(longer))

    def _minutes(self, person: str) -> int:
        return tally(self._problem, self._rota.rota.of(person)).minutes


def _span(step: CoverStep) -> tuple[int, int]:
    assert step.overtime
    return step.overtime
