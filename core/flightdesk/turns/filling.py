"""Filling a staffing with flights: quickly day by day, and then with the office's own planner."""

from __future__ import annotations

import dataclasses
import datetime
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from flightdesk.analysis.staffing.needs import DeskNeed
from flightdesk.model.desk import Desk
from flightdesk.model.stretch import Stretch
from flightdesk.model.turn_table import Turn, TurnDesk
from flightdesk.office.day_problem import PlanRequest
from flightdesk.office.planning import CORES
from flightdesk.office.shifts import with_turns
from flightdesk.office.timeline import Timeline
from flightdesk.solve.clock import Clock
from flightdesk.solve.duty.filling import Filling
from flightdesk.solve.instance import Ints
from flightdesk.turns.accepting import for_hours, named, plan_up_to_the_cap
from flightdesk.turns.period import DesignPeriod, Effort, PeriodDay, opening_hours
from flightdesk.turns.terms import WEEK


class QualifiedSizes(NamedTuple):
    sizes: Ints
    """The people in each column."""
    qualified: Mapping[str, Ints] | None = None
    """For each tag, how many of each turn's first desks have it. None gives all desks all tags."""

    def tags(self, choice: int, number: int, every: frozenset[str]) -> frozenset[str]:
        if self.qualified is None:
            return every
        return frozenset(tag for tag, people in self.qualified.items() if number < people[choice])


class Proof(NamedTuple):
    """The period as planned on some turns, or else None and the dates that got no plan."""

    timeline: Timeline | None
    failed: Sequence[datetime.date] = ()


class PeriodFiller:
    def __init__(self, period: DesignPeriod, seed: int, clock: Clock) -> None:
        self._period, self._clock = period, clock
        self._seeds = np.random.default_rng(seed)
        self._tried: dict[tuple[datetime.date, tuple[Desk, ...], Effort], Filling] = {}
        self.tags = frozenset(period.terms.qualified).union(*(day.tags for day in period.days))

    def squeezes(self, staffing: QualifiedSizes, effort: Effort) -> list[DeskNeed]:
        """For each day that a quick search cannot fill, a need that would make room."""
        days = self._period.days
        seeds = self._seeds.integers(2**31, size=len(days)).tolist()
        with ThreadPoolExecutor(CORES, "trials") as cores:
            found = cores.map(partial(self._squeeze, staffing, effort), days, seeds)
            return [need for needs in found for need in needs]

    def _squeeze(
        self, staffing: QualifiedSizes, effort: Effort, day: PeriodDay, seed: int
    ) -> list[DeskNeed]:
        desks, sizes = self._desks(day, staffing), staffing.sizes
        if (key := (day.date, desks, effort)) not in self._tried:
            self._tried[key] = day.fill(desks, effort, count(seed), self._clock)
        _, fits, squeeze = self._tried[key]
        if squeeze is None:
            return [] if fits else eased(day, sizes, 1)
        there = day.desks_for(squeeze)
        return [DeskNeed(there, int(there @ sizes) + squeeze.desks, day.zero + squeeze.minute)]

    def _desks(self, day: PeriodDay, staffing: QualifiedSizes) -> tuple[Desk, ...]:
        cycle, desks = self._period.terms.cycle, list[Desk]()
        for column, opens, closes in day.shifts(staffing.sizes):
            for number in range(staffing.sizes[column]):
                tags = staffing.tags(column // cycle, number, self.tags)
                desks.append(Desk(str(len(desks)), tags, opens, closes))
        return tuple(desks)

    def turns(self, staffing: QualifiedSizes) -> tuple[Turn, ...]:
        """The staffing as named turns, by start time. A turn's first desks work most often."""
        terms, turns = self._period.terms, list[Turn]()
        people = np.tile(staffing.sizes.reshape(-1, terms.cycle), WEEK // terms.cycle)
        for choice in np.flatnonzero(people.any(axis=1)).tolist():
            desks = tuple(
                TurnDesk(
                    "",
                    staffing.tags(choice, number, self.tags),
                    weekdays=frozenset(np.flatnonzero(people[choice] > number).tolist()),
                )
                for number in range(people[choice].max())
            )
            hours = opening_hours(*terms.choices[choice], terms.shifts.overlap)
            turns.append(Turn("", *hours, desks))
        return named(turns, self._period.known_turns)

    def prove(self, turns: Sequence[Turn], seconds: float) -> Proof:
        """Plan the period on these turns. The legs beside it are planned too, then taken away."""
        period, clock = self._period, self._clock
        dates = [day.date for day in period.days]
        timeline = with_turns(for_hours(period.timeline), turns, period.stretch.first, None)
        options = dataclasses.replace(
            timeline.set_up.options,
            time_limit=max(seconds, 0.01) / len(dates),
            seed=int(self._seeds.integers(2**32)),
        )
        request = PlanRequest(Stretch.through(dates[0], dates[-1]))
        run = plan_up_to_the_cap(timeline, request, options, should_stop=clock.is_over)
        if run.failures:
            clock.check()
            return Proof(None, list(run.failures))
        return Proof(run.timeline.with_records((), period.edges))


def eased(day: PeriodDay, sizes: Ints, places: int) -> list[DeskNeed]:
    """Needs for one more person than `sizes` has, at the day's `places` tightest times."""
    needs = sorted(day.needs(), key=lambda need: -need.filled / max(int(need.weights @ sizes), 1))
    return [need._replace(filled=int(need.weights @ sizes) + 1) for need in needs[:places]]
