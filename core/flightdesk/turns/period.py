"""The legs that turns are designed for, day by day, and the people whom they need."""

from __future__ import annotations

import datetime
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np
from msgspec.structs import replace

from flightdesk.analysis.staffing.candidates import Openings, on_desks
from flightdesk.analysis.staffing.needs import Demand, DeskNeed, strongest
from flightdesk.model.clock import DAY
from flightdesk.model.desk import Desk
from flightdesk.model.progress import NO_PROGRESS
from flightdesk.model.stretch import MARGIN, ONE_DAY, Stretch
from flightdesk.model.units import to_units
from flightdesk.office.records import Leg, midnight
from flightdesk.office.timeline import Timeline
from flightdesk.office.views import project_of, whole_leg
from flightdesk.solve.clock import Clock
from flightdesk.solve.duty.filling import Filling, fill
from flightdesk.solve.duty.instance import DutyInstance
from flightdesk.solve.duty.parameters import USUAL
from flightdesk.solve.instance import Ints
from flightdesk.turns.terms import WEEK, TurnTerms

_BARELY = 1e-6  # the share of a desk that a need for "at least somebody" fills


class Effort(NamedTuple):
    """How hard to try to fill a day: until it has so many successes, or so many failures."""

    patience: int
    """The search effort to spend on one flight that will not fit."""
    one_relief: bool = False
    successes: int = 1
    failures: int = 1


class PeriodDay(Openings):
    """A date's legs, with the later ones that are worked at the same time.

    `spans` has the instants at which each column opens, and those at which it closes.
    """

    def __init__(
        self, timeline: Timeline, date: datetime.date, legs: Sequence[Leg], spans: Ints
    ) -> None:
        self.date = date
        problem = project_of(timeline, date, (), [whole_leg(timeline, leg) for leg in legs]).problem
        self.tags = frozenset(tag.upper() for flight in problem.flights for tag in flight.requires)
        self.problem = on_desks(problem, (Desk("Anybody", self.tags),))
        instance = DutyInstance(self.problem)
        self.zero = midnight(date) + instance.origin
        """The instant on the timeline that is minute 0 of `instance`."""
        opens, closes = spans - self.zero
        super().__init__(instance, opens, closes)
        self._demand = Demand(self)

    def needs(self, cap: float | None = None, tag: str = "") -> list[DeskNeed]:
        """The day's needs, with `minute` as an instant on the timeline.

        They are under `cap`, or else the office's own. With a `tag`, only flights that require it
        count.
        """
        instance, demand = self.instance, self._demand
        grains = instance.max_load if cap is None else to_units(cap) // instance.grain
        if tag:
            flights = [tag in map(str.upper, flight.requires) for flight in self.problem.flights]
            demand = Demand(self, np.array(flights))
        needs = demand.rough_needs(grains)
        return [need._replace(minute=need.minute + self.zero) for need in needs]

    def shifts(self, sizes: Ints) -> Iterator[tuple[int, int, int]]:
        """Yield (column, opening, closing) for each staffed shift during the day's flights."""
        is_met = (sizes > 0) & (self._closings > 0) & (self._openings < self.instance.horizon)
        for row, column in np.argwhere(is_met).tolist():
            span = (int(m[row, column]) for m in (self._openings, self._closings))
            opens, closes = (minute + self.instance.origin for minute in span)
            yield column, opens, closes

    def fill(
        self, desks: tuple[Desk, ...], effort: Effort, seeds: Iterable[int], clock: Clock
    ) -> Filling:
        instance = DutyInstance(on_desks(self.problem, desks))
        patience = int(effort.patience * min(instance.flights / USUAL.large_day, 1))
        outcomes: Counter[bool] = Counter()
        for seed in seeds:
            filling = fill(
                instance, instance.max_load, patience, seed, clock, None, effort.one_relief
            )
            outcomes[filling.fits] += 1
            if outcomes[True] == effort.successes or outcomes[False] == effort.failures:
                break
        return filling


def days_of(timeline: Timeline, spans: Callable[[datetime.date], Ints]) -> list[PeriodDay]:
    """A PeriodDay for each date that has legs.

    Each also has the later legs that begin before its own last one lands, so that all legs active
    at any one minute are together in some day.
    """
    days = []
    for date in sorted({leg.date for leg in timeline.legs.values()}):
        own = timeline.legs_in(Stretch(date))
        until = max(timeline.span(leg)[1] for leg in own)
        later = timeline.legs_in(Stretch(date + ONE_DAY, MARGIN))
        beside = [leg for leg in later if timeline.span(leg)[0] < until]
        days.append(PeriodDay(timeline, date, own + beside, spans(date)))
    return days


class DesignPeriod:
    def __init__(self, source: Timeline, stretch: Stretch, terms: TurnTerms) -> None:
        self.stretch, self.terms = stretch, terms
        own = _unplanned(source, stretch)
        self.edges = _edge_legs(source, stretch, own)
        """The legs of the days around the period that are worked at the same time as its own."""
        self.timeline = Timeline(settings=source.settings).with_records([*own, *self.edges])
        """A timeline with only the legs: no plan and no turns."""
        lengths = np.array([hours.length for hours in terms.choices]) + terms.shifts.overlap
        self.costs: Ints = np.repeat(lengths, terms.cycle) * (WEEK // terms.cycle)
        """The minutes a week that are paid for one person in each column."""
        self.known_turns = source.turns_on(stretch.last)
        """The turns that the office works now, whose names the new turns keep."""
        self._spans: dict[datetime.date, Ints] = {}

    @cached_property
    def days(self) -> list[PeriodDay]:
        return days_of(self.timeline, self.spans_around)

    def needs(self, cap: float | None = None) -> list[DeskNeed]:
        """The needs that every staffing under the terms must meet."""
        flown = strongest([need for day in self.days for need in day.needs(cap)])
        spare = self.terms.spare
        flown = [need._replace(filled=max(need.filled, _BARELY) + spare) for need in flown]
        return strongest([*flown, *self.floors, *self._of_fixed_turns()])

    @cached_property
    def floors(self) -> list[DeskNeed]:
        """The needs that come from `terms.on_duty`, the fewest people on duty."""
        terms, needs = self.terms, []
        changes = {hours.start for hours in terms.on_duty}
        changes |= {(hours.start + hours.length) % DAY for hours in terms.choices}
        for date in self.stretch.dates if terms.on_duty else ():
            opens, closes = self.spans_around(date)
            for minute in sorted(changes):
                asked = (people for hours, people in terms.on_duty.items() if hours.holds(minute))
                if people := max(asked, default=0):
                    instant = midnight(date) + self.timeline.clock(date).to_plan(minute)
                    there = ((opens <= instant) & (instant < closes)).sum(axis=0)
                    needs.append(DeskNeed(there, people, instant))
        return needs

    def _of_fixed_turns(self) -> Iterator[DeskNeed]:
        terms = self.terms
        for date in self.stretch.dates:
            for hours in terms.fixed:
                choice, alone = terms.choices.index(hours), np.zeros_like(self.costs)
                alone[choice * terms.cycle + date.weekday() % terms.cycle] = 1
                yield DeskNeed(alone, 1, int(self._spans_on(date)[0, choice]))

    def spans_around(self, date: datetime.date) -> Ints:
        """The instants at which each column opens, and closes, in the week around that date."""
        dates = sorted(Stretch(date).widened(WEEK // 2).dates, key=datetime.date.weekday)
        spans = np.stack([self._spans_on(each) for each in dates], axis=1)
        if self.terms.cycle == 1:
            return spans
        return spans.transpose(0, 2, 1).reshape(2, 1, -1)

    def _spans_on(self, date: datetime.date) -> Ints:
        if date not in self._spans:
            clock, overlap = self.timeline.clock(date), self.terms.shifts.overlap
            on_wall = (opening_hours(*hours, overlap) for hours in self.terms.choices)
            spans = np.array([[clock.to_plan(minute) for minute in span] for span in on_wall]).T
            spans[1] = np.maximum(spans[1], spans[0] + 1)
            self._spans[date] = spans + midnight(date)
        return self._spans[date]


def opening_hours(start: int, length: int, overlap: int) -> tuple[int, int]:
    """A turn's opening and closing with its overlap, in minutes from its date's midnight.

    A turn belongs to the date on which its people come.
    """
    opens = (start - overlap) % DAY
    return opens, opens + overlap + length


def _unplanned(source: Timeline, stretch: Stretch) -> list[Leg]:
    """The legs as they are scheduled, with no desk."""
    legs = (leg for leg in source.legs_in(stretch) if not leg.cancelled)
    return [
        replace(leg, holdings=(), pinned=False, expected=None, start=None, progress=NO_PROGRESS)
        for leg in legs
    ]


def _edge_legs(source: Timeline, stretch: Stretch, own: Sequence[Leg]) -> list[Leg]:
    """The legs of the day before and the day after that overlap the period's own legs.

    Where the schedule lacks that day, a day of the period stands in. In a period of a week or more,
    the day after it has the same weekday as one within it, so the day before adds nothing.
    """
    if not own:
        return []
    spans = [source.span(leg) for leg in own]
    since, until = min(start for start, _ in spans), max(end for _, end in spans)
    sides = [(stretch.last + ONE_DAY, WEEK)]
    if stretch.days < WEEK:
        sides = [(stretch.last + ONE_DAY, 1), (stretch.first - ONE_DAY, -1)]
    edges = []
    for date, days in sides:
        like = (leg for leg in own if (date - leg.date).days == days)
        for leg in _unplanned(source, Stretch(date)) or [_later(leg, days) for leg in like]:
            start, end = source.span(leg)
            edges += [leg] * (since < end and start < until)
    return edges


def _later(leg: Leg, days: int) -> Leg:
    return replace(
        leg,
        id=f"{leg.id}/{days:+}",
        date=leg.date + days * ONE_DAY,
        departure=leg.departure + days * DAY,
        arrival=leg.arrival + days * DAY,
        planning_end=leg.planning_end and leg.planning_end + days * DAY,
    )
